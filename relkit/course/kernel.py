"""Running notebooks on the Python that relkit is installed in."""

import os
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import zmq
from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from relkit.course.lessons import CourseError, read_notebook

KERNEL = "python3"
CELL_SECONDS = 600
# Left over in a shell, these would change what a lesson shows.
_NOT_INHERITED = ("RELKIT_SEED", "RELKIT_SOLUTIONS", "MPLBACKEND")


class CourseKernels(KernelSpecManager):
    """Jupyter's kernels, except that `python3` is always this Python.

    A kernel of that name in the user's own Jupyter folder would otherwise win, and it has no relkit.
    """

    def find_kernel_specs(self) -> dict[str, str]:
        return super().find_kernel_specs() | {KERNEL: str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() == KERNEL:
            return KernelSpec(resource_dir=str(RESOURCES), **get_kernel_dict())
        return super().get_kernel_spec(kernel_name)


class _WakefulChannel(AsyncZMQSocketChannel):
    """An Output widget sends while a cell's reply is awaited, which can use up the signal that it came."""

    def send(self, msg: dict[str, Any]) -> None:
        super().send(msg)
        if self.socket is not None:
            self.socket.get(zmq.EVENTS)  # wakes whoever waits, if there is something to read


class CourseKernelManager(AsyncKernelManager):
    """Starts the kernels of `CourseKernels`."""

    def _kernel_spec_manager_default(self) -> KernelSpecManager:
        return CourseKernels()

    def client(self, **options: Any) -> Any:
        client: Any = super().client(**options)
        client.shell_channel_class = _WakefulChannel
        return client


def run_notebook(
    path: Path,
    environment: Mapping[str, str] | None = None,
    after_cell: Callable[[], object] = lambda: None,
    kernel_options: Sequence[str] = (),
) -> NotebookNode:
    """Run a notebook top to bottom in a new kernel, in its own folder. The file is left as it is."""
    notebook = read_notebook(path)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    running = 0

    def starting(cell_index: int, **_: Any) -> None:
        nonlocal running
        running = cell_index

    client = NotebookClient(
        notebook,
        kernel_name=KERNEL,
        kernel_manager_class=CourseKernelManager,
        extra_arguments=["--HistoryManager.hist_file=:memory:", *kernel_options],
        timeout=CELL_SECONDS,
        startup_timeout=180,
        record_timing=False,
        coalesce_streams=True,
        on_cell_start=starting,
        on_cell_executed=lambda **_: after_cell(),
    )
    inherited = {name: value for name, value in os.environ.items() if name not in _NOT_INHERITED}
    try:
        client.execute(
            cwd=str(path.resolve().parent),
            env=inherited | {"RELKIT_PROGRESS": "off"} | dict(environment or {}),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    except CellExecutionError as error:
        problem = re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
    except CellTimeoutError:
        problem = f"it was still running after {CELL_SECONDS} seconds"
    except DeadKernelError:
        problem = "the kernel died"
    else:
        return notebook
    source = "".join(f"\n    {line}" for line in notebook.cells[running].source.splitlines()[:12])
    raise CourseError(f"{path.name} failed at cell {running + 1}: {problem}{source}")

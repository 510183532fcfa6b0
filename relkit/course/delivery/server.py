"""The Jupyter server extension that installing the course turns on. It leaves other notebooks alone."""

import subprocess
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import Any

from relkit.course.lessons import CHECK, code_of, course_folder, notebooks_in
from relkit.course.saving import strip_widgets


def is_lesson(path: str, notebook: dict[str, Any]) -> bool:
    """A lesson is known by its first cell's check, by its exercises, or by its name and import."""
    code = "\n".join(code_of(notebook))
    names = tuple(lesson.stem for lesson in notebooks_in(course_folder()))
    asks = any(call in code for call in (CHECK, "rk.exercise(", "rk.question("))
    return asks or (PurePosixPath(path).name.startswith(names) and "import relkit" in code)


def before_saving_lesson(model: dict[str, Any], path: str, contents_manager: Any, **_: Any) -> None:
    if model.get("type") == "notebook" and model.get("content") and is_lesson(path, model["content"]):
        strip_widgets(model["content"])
        _prepare_for_pulls(contents_manager, (Path(contents_manager.root_dir) / path.strip("/")).parent)


def _prepare_for_pulls(contents_manager: Any, folder: Path) -> None:
    if folder.name == "notebooks" and find_spec("nbgitpuller"):
        from relkit.course.delivery.merging import prepare_clone

        try:
            if (folder.parent / ".git").is_dir():
                prepare_clone(folder.parent)
        except (OSError, subprocess.CalledProcessError) as error:
            contents_manager.log.warning("Lessons in %s will be merged by lines: %s", folder, error)


def load(server: Any) -> None:
    contents = server.contents_manager
    contents.register_pre_save_hook(before_saving_lesson)  # beside any hook that is configured
    # Lessons that were saved before this extension was installed are about to be pulled too.
    for first in notebooks_in(course_folder())[:1]:
        for lesson in Path(server.root_dir).glob(f"*/notebooks/{first.name}"):
            _prepare_for_pulls(contents, lesson.parent)

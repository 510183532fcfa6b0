"""Where the lessons are, what they are called, and how one is read from disk."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nbformat import NotebookNode

CHECK = "rk.check_lesson()"  # in the first code cell of every lesson


class CourseError(Exception):
    """Something the user can put right. The command prints it without a traceback."""


def course_folder() -> Path:
    """The lessons and their data: inside the installed package, or beside it in a checkout."""
    here = Path(__file__).resolve().parent
    installed = here / "notebooks"
    return installed if installed.is_dir() else here.parents[1] / "notebooks"


def notebooks_in(folder: Path) -> list[Path]:
    """The notebooks directly inside a folder, in order of name."""
    return sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))


def shipped_lessons() -> list[Path]:
    """The course's lessons, in teaching order."""
    lessons = notebooks_in(course_folder())
    if not lessons:
        raise CourseError(f"There are no lessons in {course_folder()}; install relkit again.")
    return lessons


def find_lessons(wanted: Iterable[str]) -> list[Path]:
    """The notebooks meant by numbers, names, paths and folders; every shipped lesson if none is given."""
    found = [path.resolve() for name in wanted for path in _find(name)]
    return list(dict.fromkeys(found)) or shipped_lessons()


def _find(name: str) -> list[Path]:
    path = Path(name).expanduser()
    if path.is_dir() and notebooks_in(path):
        return notebooks_in(path)
    for candidate in (path, Path(f"{path}.ipynb")):
        if candidate.is_file():
            return [candidate]
    # A mistyped path must never fall back on the shipped lesson: the instructor's edits would be lost.
    if re.search(r"[/\\]", name) or (path.suffix and not (course_folder() / name).is_file()):
        raise CourseError(f"There is no notebook at {name}; check the path.")

    lessons = shipped_lessons()
    key = name.lower().removesuffix(".ipynb").replace(" ", "-")
    if key.isdecimal():
        matches = [lesson for lesson in lessons if lesson.stem.startswith(f"{int(key):02d}-")]
    else:
        exact = [lesson for lesson in lessons if key in (lesson.stem, lesson.stem.partition("-")[2])]
        matches = exact or [lesson for lesson in lessons if key and key in lesson.stem]
    if len(matches) == 1:
        return matches
    if not matches and path.is_dir():
        raise CourseError(f"The folder {name} holds no notebooks.")
    choices = ", ".join(lesson.stem for lesson in matches or lessons)
    if matches:
        raise CourseError(f"{name!r} could mean several lessons; choose one of {choices}.")
    raise CourseError(f"There is no lesson {name!r}; give a notebook's path or one of {choices}.")


def read_notebook(path: Path) -> NotebookNode:
    """A notebook in the current format, in which every cell has an id of its own."""
    import nbformat  # slow to load, and a running lesson does not need it

    try:
        content = json.loads(path.read_bytes())
        if content["nbformat"] == 4:
            content["nbformat_minor"] = max(content.get("nbformat_minor", 0), 5)
            _fill_ids(content["cells"])
        notebook = nbformat.convert(nbformat.reader.reads(json.dumps(content)), 4)
        for cell in notebook.cells:
            cell.setdefault("metadata", {})
            if cell.cell_type == "code":
                cell.setdefault("outputs", [])
                cell.setdefault("execution_count", None)
            if not isinstance(cell.source, str):
                raise TypeError
    except OSError as error:
        raise CourseError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise CourseError(f"{path} is not a Jupyter notebook, or was not saved as UTF-8.") from None
    except json.JSONDecodeError as error:
        raise CourseError(
            f"{path} is not a Jupyter notebook, or is damaged at line {error.lineno}."
        ) from None
    except (ValueError, TypeError, KeyError, AttributeError, nbformat.ValidationError):
        raise CourseError(f"{path} is not a Jupyter notebook, or is damaged.") from None
    return notebook


def _fill_ids(cells: list[dict]) -> None:
    """Keep the ids that cells have. nbformat would fill the gaps at random, which makes diffs."""
    taken = {cell.get("id") for cell in cells}
    spare = (name for n in range(1, 2 * len(cells) + 1) if (name := f"cell-{n}") not in taken)
    seen = set()
    for cell in cells:
        if not cell.get("id") or cell["id"] in seen:
            cell["id"] = next(spare)
        seen.add(cell["id"])


def sources_in(path: Path, kind: str) -> list[str]:
    """The text of each "code" or "markdown" cell. nbformat would take seconds to load in a lesson."""
    try:
        return _sources(json.loads(path.read_bytes()), kind)
    except (OSError, ValueError, TypeError, KeyError):  # an older format, or a fault that needs naming
        return _sources(read_notebook(path), kind)


def code_of(notebook: dict[str, Any]) -> list[str]:
    """The source of each code cell."""
    return _sources(notebook, "code")


def _sources(notebook: dict[str, Any], kind: str) -> list[str]:
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == kind]


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def is_folded(cell: NotebookNode) -> bool:
    """Whether JupyterLab shows the cell's output without its code."""
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def title_of(path: Path) -> str:
    """A lesson's first heading, such as "02 · The constant failure rate"; failing that, its file's name."""
    for text in sources_in(path, "markdown"):
        if heading := re.search(r"^# +(.+?) *$", text, re.M):
            return heading[1]
    return path.stem

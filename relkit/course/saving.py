"""Saving notebooks and handouts so that what is on disk can always be read."""

import glob
import os
from pathlib import Path
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Leave the still form of each explorer and answer box in place of its widgets.

    Widgets need the kernel that made them. Saved, they reopen as "model not found".
    """
    notebook.get("metadata", {}).pop("widgets", None)
    for cell in notebook.get("cells", ()):
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def before_save(model: dict[str, Any], **_: Any) -> None:
    """The pre-save hook of a server that is the course's alone: `relkit lab`'s, or Binder's."""
    if model.get("type") == "notebook" and model.get("content"):
        strip_widgets(model["content"])


def as_bytes(notebook: dict[str, Any]) -> bytes:
    """A notebook's file, laid out as Jupyter does."""
    from nbformat.v4 import writes

    return (writes(notebook) + "\n").encode("utf-8", "backslashreplace")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a full disk or Ctrl-C never leaves half of it."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path) -> None:
    """Clear away what `write_whole` left when its process was killed."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.*.part"):
        draft.unlink()

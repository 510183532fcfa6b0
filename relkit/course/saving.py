"""Saving notebooks and handouts so that what is on disk can always be read."""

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
    """The Jupyter server's pre-save hook."""
    if model.get("type") == "notebook" and model.get("content"):
        strip_widgets(model["content"])


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a full disk or Ctrl-C never leaves half of it."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

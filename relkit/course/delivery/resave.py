"""For authors: `make lessons` runs lessons again and saves their outputs.

Nothing that depends on the time or the machine is saved, so an unchanged lesson gives no diff.
"""

import argparse
import base64
import io
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from nbformat import NotebookNode
from PIL import Image

from relkit.course.kernel import KERNEL, run_notebook
from relkit.course.lessons import CourseError, find_lessons, read_notebook
from relkit.course.saving import as_bytes, strip_widgets, write_whole

_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": KERNEL},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
_IN_HTML = re.compile(r"data:image/png;base64,[\w+/=]+")
_EDITOR_METADATA = ("execution", "ExecuteTime", "trusted", "collapsed", "scrolled", "vscode", "pycharm")


def resave(path: Path) -> bool:
    """Run a notebook and save it; true if the file changed. A failing cell leaves the file alone."""
    before = path.read_bytes()
    saved = read_notebook(path)
    notebook = run_notebook(path)
    strip_widgets(notebook)
    notebook.metadata.update(_METADATA)
    for metadata in (notebook.metadata, *(cell.metadata for cell in notebook.cells)):
        for key in _EDITOR_METADATA:
            metadata.pop(key, None)
    if path.read_bytes() != before:
        raise CourseError(f"{path.name} was edited while it ran, so it was left alone; run this again.")
    for old, new in zip(saved.cells, notebook.cells, strict=True):
        _keep_unchanged_pictures(old, new)
    after = as_bytes(notebook)
    if after != before:
        write_whole(path, after)
    return after != before


def _keep_unchanged_pictures(old: NotebookNode, new: NotebookNode) -> None:
    """Another version of matplotlib or zlib writes the same pixels as different bytes."""
    for saved, fresh in zip(_pictures(old), _pictures(new), strict=False):
        if _pixels(saved["image/png"]) == _pixels(fresh["image/png"]):
            fresh["image/png"] = saved["image/png"]
            if "text/html" in fresh and (copy := _IN_HTML.search(saved.get("text/html", ""))):
                fresh["text/html"] = _IN_HTML.sub(copy[0], fresh["text/html"], count=1)


def _pictures(cell: NotebookNode) -> Iterator[NotebookNode]:
    return (output.data for output in cell.get("outputs", ()) if "image/png" in output.get("data", {}))


def _pixels(png: str) -> object:
    try:
        with Image.open(io.BytesIO(base64.b64decode(png))) as image:
            return image.size, image.convert("RGBA").tobytes()
    except (OSError, ValueError):
        return png


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m relkit.course.delivery.resave", description=__doc__)
    parser.add_argument("lessons", nargs="*", metavar="LESSON", help="a number, name, notebook or folder")
    try:
        paths = find_lessons(parser.parse_args(arguments).lessons)
    except CourseError as error:
        print(error, file=sys.stderr)
        return 1
    failed = False
    for path in paths:
        try:
            print(f"{path.name}: {'saved' if resave(path) else 'unchanged'}", flush=True)
        except (CourseError, OSError) as error:
            print(error, file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

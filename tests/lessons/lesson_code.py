"""The functions and values that a lesson defines, so that a test can try them on other data."""

from contextlib import chdir
from types import SimpleNamespace

from relkit.course.lessons import course_folder, read_notebook


def names_in(number):
    """Run the lesson's code, without its questions and exercises."""
    (path,), names = course_folder().glob(f"{number}-*.ipynb"), {}
    with chdir(path.parent):
        for cell in read_notebook(path).cells:
            if cell.cell_type == "code" and not any(
                f"rk.{x}(" in cell.source for x in ("question", "exercise")
            ):
                exec(cell.source, names)
    return SimpleNamespace(**names)

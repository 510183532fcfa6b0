"""The functions that a lesson shows, taken from its notebook so that they can be tried on other data."""

import ast
from types import SimpleNamespace

from relkit.course.lessons import course_folder, is_folded, read_notebook


def functions_of(lesson):
    """Only the imports and the definitions are run, as when a student copies a function."""
    names = {}
    for cell in read_notebook(course_folder() / f"{lesson}.ipynb").cells:
        if cell.cell_type == "code" and not is_folded(cell):
            module = ast.parse(cell.source)
            module.body = [
                x for x in module.body if isinstance(x, ast.Import | ast.ImportFrom | ast.FunctionDef)
            ]
            exec(compile(module, lesson, "exec"), names)
    return SimpleNamespace(**names)

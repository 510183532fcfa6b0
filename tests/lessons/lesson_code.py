"""What a lesson defines, taken from its notebook so that a test can try it on other data."""

import ast
from contextlib import chdir
from types import SimpleNamespace

from relkit.course.lessons import course_folder, is_folded, read_notebook

IMPORTS = ast.Import | ast.ImportFrom


def _code_cells(lesson):
    (path,) = course_folder().glob(f"{lesson}*.ipynb")
    return [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]


def _run(cells, kinds, names):
    for cell in cells:
        statements = [node for node in ast.parse(cell.source).body if isinstance(node, kinds)]
        exec(compile(ast.Module(statements, []), "lesson", "exec"), names)
    return names


def names_in(lesson):
    """Run the lesson's code, without its questions and exercises."""
    asks = ("rk.question(", "rk.exercise(")
    cells = [cell for cell in _code_cells(lesson) if not any(call in cell.source for call in asks)]
    with chdir(course_folder()):
        return SimpleNamespace(**_run(cells, ast.stmt, {}))


def functions_of(lesson, folded=False):
    """Run only the imports and the definitions, as when a student copies a function."""
    cells = [cell for cell in _code_cells(lesson) if folded or not is_folded(cell)]
    return SimpleNamespace(**_run(cells, IMPORTS | ast.FunctionDef, {}))


def explorer(lesson, cell_id):
    """Run only the imports and that cell, so it must use no variable from another."""
    cells = _code_cells(lesson)
    names = _run(cells, IMPORTS, {})
    (source,) = [cell.source for cell in cells if cell.id == cell_id]
    *definitions, last = map(ast.unparse, ast.parse(source).body)
    exec("\n".join(definitions), names)
    return eval(last, names)

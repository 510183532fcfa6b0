"""An explorer taken from its lesson, so that a test can set its controls and read its picture."""

import ast

import numpy as np
from scipy import integrate, optimize

import relkit as rk
from relkit.course.lessons import course_folder, read_notebook


def explorer(lesson, cell_id):
    """Only that cell is run, so it must use no variable from another cell."""
    (path,) = course_folder().glob(f"{lesson}-*.ipynb")
    (source,) = [cell.source for cell in read_notebook(path).cells if cell.id == cell_id]
    *definitions, last = ast.parse(source).body
    names = {"rk": rk, "np": np, "integrate": integrate, "optimize": optimize}
    exec("\n".join(map(ast.unparse, definitions)), names)
    return eval(ast.unparse(last), names)

"""The functions that a lesson defines, for testing without running the lesson."""

import ast

import numpy as np

import relkit as rk
from relkit.course.lessons import course_folder, read_notebook


def functions_of(lesson, **names):
    """A namespace with the lesson's functions. `names` gives the other variables that they use."""
    names |= {"rk": rk, "np": np}
    for cell in read_notebook(course_folder() / f"{lesson}.ipynb").cells:
        if cell.cell_type == "code":
            for node in ast.parse(cell.source).body:
                if isinstance(node, ast.FunctionDef):
                    exec(ast.unparse(node), names)
    return names

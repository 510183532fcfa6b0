"""Whether the installed package has the names that a lesson uses.

On a hub, lessons and their exercises arrive by git, while the package stays as it was installed.
"""

import ast
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import relkit
from relkit.course.exercises.feedback import running_shell
from relkit.course.lessons import CourseError, notebooks_in, sources_in
from relkit.course.version import version


def check_lesson() -> None:
    """Say so if the notebook that calls this uses a name that the installed relkit lacks.

    >>> check_lesson()
    """
    if lacking := dict.fromkeys(missing(_calling_notebook())):
        print(
            f"This lesson needs a newer relkit: it uses {', '.join(lacking)}, "
            f"which version {version()} lacks.\n"
            "Upgrade the course, or on a hub ask your instructor to, and restart the kernel. "
            "(If you typed that name yourself, check its spelling.)",
            file=sys.stderr,
        )


def _calling_notebook() -> list[str]:
    """The code of the notebook here that holds the running cell; none if several do."""
    running = getattr(running_shell(), "parent_header", {}).get("content", {}).get("code", "").strip()
    found = []
    for path in notebooks_in(Path()) if running else ():
        with suppress(CourseError):
            code = sources_in(path, "code")
            found += [code] * (running in map(str.strip, code))
    return found[0] if len(found) == 1 else []


def missing(cells: list[str]) -> Iterator[str]:
    """The names such as `rk.fit.weibull` in this code that relkit lacks."""
    for source in cells:
        with suppress(SyntaxError, ValueError):
            for node in ast.walk(ast.parse(source)):
                owner = _find(node.value) if isinstance(node, ast.Attribute) else None
                if isinstance(node, ast.Attribute) and owner is not None and not hasattr(owner, node.attr):
                    yield ast.unparse(node)


def _find(node: ast.AST) -> object:
    """What `rk` or a name inside it stands for; None for anything else."""
    if isinstance(node, ast.Attribute):
        return getattr(_find(node.value), node.attr, None)
    return relkit if isinstance(node, ast.Name) and node.id == "rk" else None

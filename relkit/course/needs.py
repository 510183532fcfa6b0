"""Whether the installed package has all that a lesson uses.

On a hub, lessons arrive by git while the package stays as it was installed. What a lesson needs is read from
its own code, so there is no number for an author to keep up.
"""

from __future__ import annotations

import ast
import inspect
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import relkit
from relkit.course.exercises.feedback import running_shell
from relkit.course.lessons import CHECK, CourseError, notebooks_in, sources_in
from relkit.course.version import version

if TYPE_CHECKING:
    from nbformat import NotebookNode

# Release 0.1.0 has no `check_lesson`, so the lesson must speak for itself.
LINES = (
    'assert hasattr(rk, "check_lesson"), "This lesson needs a newer relkit: upgrade the course."\n' + CHECK
)


def check_lesson() -> None:
    """Say so if the notebook that calls this uses something that the installed relkit lacks.

    >>> check_lesson()
    """
    lacking = [name for path, code in _callers() for name in missing(code, path.parent)]
    if lacking:
        print(
            f"This lesson needs a newer relkit: it uses {', '.join(dict.fromkeys(lacking))}, "
            f"which version {version()} lacks.\n"
            "Upgrade the course, or on a hub ask your instructor to, and restart the kernel. "
            "(If you typed that name yourself, check its spelling.)",
            file=sys.stderr,
        )


def add_check(notebook: NotebookNode) -> None:
    """Put the check after the imports of a lesson's first code cell, unless it is there."""
    first = next((cell for cell in notebook.cells if cell.cell_type == "code"), None)
    if first and CHECK not in first.source:
        imports = r"^import relkit as rk$(\nfrom relkit.*)*"
        first.source = re.sub(imports, rf"\g<0>\n\n{LINES}", first.source, count=1, flags=re.M)


def _callers() -> list[tuple[Path, list[str]]]:
    """The notebook here that holds the running cell, and its code. Not every editor tells its name."""
    request: dict = getattr(running_shell(), "parent_header", {})
    running = request.get("content", {}).get("code", "").strip()
    named = Path(os.environ.get("JPY_SESSION_NAME", "")).name
    found = []
    for path in sorted(notebooks_in(Path()), key=lambda path: path.name != named) if running else ():
        with suppress(CourseError):
            code = sources_in(path, "code")
            if running in map(str.strip, code):
                found.append((path.absolute(), code))
                if path.name == named:
                    break
    return found


def missing(cells: list[str], folder: Path) -> Iterator[str]:
    """The functions, arguments, exercises, questions and methods in this code that relkit lacks."""
    nodes: list[ast.AST] = []
    for source in cells:
        with suppress(SyntaxError, ValueError):
            nodes += ast.walk(ast.parse(source))
    local = "\n".join([*cells, *_texts(folder.glob("*.py"))])
    own = re.findall(r"""define\w*\(\s*["'](.+?)["']""", local)
    new_methods = _new_methods(folder.parent / "relkit")
    for node in nodes:
        if isinstance(node, ast.Attribute):
            owner = _find(node.value) if _is_relkit(node.value) else None
            if owner is not None and not hasattr(owner, node.attr):
                yield ast.unparse(node)
            elif node.attr in new_methods:
                yield f".{node.attr}()"
        elif isinstance(node, ast.Call) and _is_relkit(node.func) and callable(function := _find(node.func)):
            name = ast.unparse(node.func)
            for keyword in filter(None, (each.arg for each in node.keywords)):
                try:
                    inspect.signature(function).bind_partial(**{keyword: None})
                except TypeError:
                    yield f"{name}({keyword}=)"
            if name in ("rk.exercise", "rk.question") and node.args:
                known = getattr(relkit, f"{name[3:]}_names")() + own
                if isinstance(node.args[0], ast.Constant) and node.args[0].value not in known:
                    yield f"the {name[3:]} {node.args[0].value!r}"


def _is_relkit(node: ast.AST) -> bool:
    return bool(re.fullmatch(r"rk(\.\w+)*", ast.unparse(node)))


def _find(node: ast.AST) -> object:
    """What a name such as `rk.fit.weibull` stands for; None if there is no such thing."""
    return getattr(_find(node.value), node.attr, None) if isinstance(node, ast.Attribute) else relkit


def _new_methods(pulled: Path) -> set[str]:
    """Those that only the source beside the lessons defines. Code does not show whose method it calls."""
    installed = Path(relkit.__file__).parent
    if not pulled.is_dir() or pulled.samefile(installed):
        return set()
    new, old = (
        set(re.findall(r"^    def (\w+)\(self", "\n".join(_texts(package.glob("*.py"))), re.M))
        for package in (pulled, installed)
    )
    return new - old


def _texts(paths: Iterable[Path]) -> Iterator[str]:
    for path in paths:
        with suppress(OSError):
            yield path.read_text(encoding="utf-8", errors="replace")

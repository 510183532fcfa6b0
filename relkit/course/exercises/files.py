"""The practice folders: `practice/` beside the running notebook, and the installed course's.

`lesson*.py` holds exercises and `lesson*.md` questions. A student may have scripts and notes of those very
names, so a file counts only if its text shows what it is.
"""

import importlib
import re
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from relkit.course.lessons import course_folder

from .draws import digest

FOLDER = "practice"
_SHOWS_WHAT_IT_IS = {
    ".py": r"""^ *@(\w+\.)*define\(\s*f?["']|^from relkit\.course\.exercises import (\([^)]*|.*)\bdefine\b""",
    ".md": r"^#+ *`?[\w.]+-[\w.-]+`? *$[\s\S]*^\s*[-*] *\[[ xX]?\].*\s+>",
}


class FileFault(ValueError):
    """A mistake in a practice file. A notebook shows the sentence, and no traceback."""

    def __init__(self, path: Path, line: int | None, what: str) -> None:
        sentence = " ".join(what.split())
        sentence += "." * (not sentence.endswith((".", "?")))
        super().__init__(f"{FOLDER}/{path.name}, line {line or 1}: {sentence}")

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class Source(NamedTuple):
    """A practice file, as it is on disk now."""

    path: Path
    text: str


def here() -> Path:
    """The folder of the running notebook."""
    try:
        return Path.cwd()
    except OSError:  # it was deleted under the kernel
        return Path()


def sources_in(folder: Path, suffix: str) -> list[Source]:
    """The files of exercises (".py") or of questions (".md") that belong to a folder of notebooks."""
    found = []
    for path in sorted((folder / FOLDER).glob(f"lesson*{suffix}")):
        with suppress(OSError):
            content = path.read_bytes()
            try:
                text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            except UnicodeDecodeError:
                text = content.decode("cp1252", "replace")
            text = text.replace("\r\n", "\n")
            is_spare = re.search(r"-updated(-\d+)?$", path.stem)  # put beside an edited file, which wins
            if not is_spare and re.search(_SHOWS_WHAT_IT_IS[suffix], text, re.M):
                found.append(Source(path, text))
    return found


def sources(suffix: str) -> list[Source]:
    """The installed files, then those here, so that a later file wins a name from an earlier one."""
    installed, local = sources_in(course_folder(), suffix), sources_in(here(), suffix)
    unchanged = {source.text for source in installed} & {source.text for source in local}
    ordered = [source for source in installed if source.text not in unchanged] + local

    def strength(source: Source) -> tuple[bool, bool]:
        is_own = source in local and source.text not in unchanged
        return is_own, not re.fullmatch(r"lesson\d+", source.path.stem)

    return sorted(ordered, key=strength)


def _package(folder: Path) -> str:
    """A package for `from . import …` in this practice folder, which falls back on the installed one."""
    name = f"relkit_practice_{digest(str(folder)):x}"
    if name not in sys.modules:
        sys.modules[name] = ModuleType(name)
        sys.modules[name].__path__ = [str(folder), str(course_folder() / FOLDER)]
    return name


def practice_module(name: str) -> ModuleType:
    """A module that exercises share, such as the design study's plant."""
    return importlib.import_module(f"{_package(here() / FOLDER)}.{name}")


def run(source: Source) -> None:
    """Run a file of exercises."""
    package = _package(source.path.parent)
    module = ModuleType(f"{package}.{source.path.stem}")
    module.__package__, module.__file__ = package, str(source.path)
    sys.modules[module.__name__] = module
    try:
        exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise located(error, source.path) from None


def located(error: BaseException, path: Path, line: int = 1) -> FileFault:
    """The error at the last line of a practice file that it passed through; failing that, at `line`."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    what = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        places, what = [*places, (error.filename or "", error.lineno)], error.msg
    elif type(error) in (ValueError, TypeError):
        what = str(error)
    inside = [(Path(file), number) for file, number in places if Path(file).parent.name == FOLDER]
    return FileFault(*(inside[-1] if inside else (path, line)), what)

"""`relkit handouts`: lessons as PDF and HTML, made with no network.

A lesson is run, and flattened to a `Chapter` of plain HTML (chapter.py, markup.py). pandoc translates its
formulas (formulas.py). web.py makes it a page, and pdf.py sets it with Typst. build.py writes the files.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from relkit.course.exercises.draws import digest
from relkit.course.lessons import CourseError, find_lessons

_EXTRA = ("bs4", "html5lib", "pypandoc", "tqdm", "typst")


@dataclass(frozen=True)
class Edition:
    """What a set of handouts shows."""

    solutions: bool = False
    seed: int | str | None = None
    code: bool = True

    def file_name(self, stem: str, extension: str) -> str:
        """Editions have names of their own, so that a key never takes the place of the students' copy."""
        seed = "" if self.seed is None else f"-seed-{_in_file_name(str(self.seed))}"
        return f"{stem}{seed}{'-no-code' * (not self.code)}{'-solutions' * self.solutions}.{extension}"

    @property
    def note(self) -> str:
        """What tells this edition from the others on paper."""
        seed = [] if self.seed is None else [f"Exercise set {self.seed}"]
        return " · ".join(seed + ["With solutions"] * self.solutions)

    @property
    def environment(self) -> dict[str, str]:
        """What tells the lessons' exercises which edition to show."""
        seed = {} if self.seed is None else {"RELKIT_SEED": str(self.seed)}
        return seed | ({"RELKIT_SOLUTIONS": "1"} if self.solutions else {})


def _in_file_name(seed: str) -> str:
    """A name that has to be altered to suit a file gets a tag, so that no two share their files."""
    safe = "-".join(re.findall(r"\w+", seed))[:40]
    return seed if re.fullmatch(r"\w{1,40}", seed) else f"{safe}-{digest(seed):016x}"[:-10].lstrip("-")


def make_handouts(lessons: Sequence[str], out: Path, edition: Edition) -> list[Path]:
    """Write the handouts and return their paths. If any lesson fails, nothing is written."""
    if missing := [module for module in _EXTRA if find_spec(module) is None]:
        raise CourseError(
            f"Handouts need the handouts extra (missing: {', '.join(missing)}); in the course's repository, "
            'run pip install ".[handouts]", or from anywhere, '
            'pip install "relkit-course[handouts] @ git+URL" with the repository\'s URL.'
        )
    if edition.seed == "" or (isinstance(edition.seed, int) and edition.seed < 0):
        raise CourseError(f"--seed must be a whole number from 0 up, or a name, got {edition.seed!r}.")
    from relkit.course.handouts.build import build

    return build(find_lessons(lessons), out.expanduser(), edition)

"""Which edition of the handouts is made, and what its files are called."""

import re
from dataclasses import dataclass

from relkit.course.exercises.draws import digest

LIVE = "application/vnd.relkit.live+json"  # the part of an output that only a web page uses


@dataclass(frozen=True)
class Edition:
    """What a set of handouts shows."""

    solutions: bool = False
    seed: int | str | None = None
    code: bool = True
    slides: bool = False
    exam: bool = False
    paper: str = ""  # the letters of one exam paper, which stand in place of its seed

    def file_name(self, stem: str, extension: str) -> str:
        """Editions have names of their own, so that a key never takes the place of the students' copy."""
        if self.exam:
            return f"{stem}-exam-{self.paper}{'-solutions' * self.solutions}.{extension}"
        seed = "" if self.seed is None else f"-seed-{_in_file_name(str(self.seed))}"
        kind = "-no-code" * (not self.code) + "-slides" * self.slides + "-solutions" * self.solutions
        return f"{stem}{seed}{kind}.{extension}"

    @property
    def note(self) -> str:
        """What tells this edition from the others on paper."""
        seed = [] if self.seed is None else [f"Exercise set {self.seed}"]
        return " · ".join([f"Paper {self.paper}"] * self.exam + seed + ["With solutions"] * self.solutions)

    @property
    def environment(self) -> dict[str, str]:
        """What tells the lessons' exercises which edition to show."""
        seed = {} if self.seed is None else {"RELKIT_SEED": str(self.seed)}
        return seed | ({"RELKIT_SOLUTIONS": "1"} if self.solutions else {})


def _in_file_name(seed: str) -> str:
    """A name that has to be altered to suit a file gets a tag, so that no two share their files."""
    safe = "-".join(re.findall(r"\w+", seed))[:40]
    return seed if re.fullmatch(r"\w{1,40}", seed) else f"{safe}-{digest(seed):016x}"[:-10].lstrip("-")

"""Coming back next week: what is solved so far, and mixed problems to keep it so."""

import random
from collections import Counter
from dataclasses import dataclass
from numbers import Integral

from relkit.course.lessons import shipped_lessons, title_of

from . import record
from .feedback import running_shell
from .interface import Exercise, exercise
from .questions import question_names
from .registry import exercise_names
from .writing import listed, quoted, to_plain

_DEMONSTRATION = "02-router-mission"  # lesson 00 borrows it, so it does not show that lesson 02 was reached


def _lesson(name: str) -> str:
    return name.partition("-")[0]


@dataclass(frozen=True, repr=False)
class Progress:
    """The names of the exercises and questions that are `solved`, `missed` and `untried`."""

    solved: list[str]
    missed: list[str]
    untried: list[str]
    _trouble: str

    def _rows(self) -> list[tuple[str, ...]]:
        titles = {_lesson(path.name): title_of(path) for path in shipped_lessons()}
        counts = [Counter(map(_lesson, names)) for names in (self.solved, self.missed, self.untried)]
        return [
            (titles.get(lesson, lesson), *(str(count[lesson]) for count in counts))
            for lesson in sorted(set().union(*counts))
        ]

    def _remarks(self) -> list[str]:
        remarks = []
        for kind, names, again in [
            ("exercises", exercise_names(), "`rk.review()` sets these first, with new numbers."),
            ("questions", question_names(), "Try one again with `rk.question(name)`."),
        ]:
            if missed := [quoted(name) for name in names if name in self.missed]:
                remarks.append(f"**Missed {kind}:** {listed(missed)}. {again}")
        return remarks + [self._trouble] * bool(self._trouble)

    def _repr_markdown_(self) -> str:
        table = ["| Lesson | Solved | Missed | Untried |", "|:--|--:|--:|--:|"]
        table += [f"| {' | '.join(row)} |" for row in self._rows()]
        return "\n\n".join(["\n".join(table), *self._remarks()])

    def __repr__(self) -> str:
        rows = [("Lesson", "Solved", "Missed", "Untried"), *self._rows()]
        width = max(len(row[0]) for row in rows)
        table = [row[0].ljust(width) + "".join(cell.rjust(9) for cell in row[1:]) for row in rows]
        return "\n".join([*table, *map(to_plain, self._remarks())])


def progress() -> Progress:
    """What you have solved, missed and not yet tried, by lesson. The latest try counts.

    >>> "11-repaired-pair" in progress().solved + progress().missed + progress().untried
    True
    """
    results, trouble = record.results()
    names = sorted(question_names() + exercise_names(), key=_lesson)
    solved, missed, untried = (
        [name for name in names if results.get(name) == result] for result in ("solved", "missed", None)
    )
    return Progress(solved, missed, untried, trouble)


class Review(tuple[Exercise, ...]):
    """Exercises without their titles. Display it to get a box for each, or take one, as in `problems[0]`."""

    def _repr_markdown_(self) -> str:
        return "\n\n".join(problem._repr_markdown_() for problem in self)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(*self) if running_shell() else print(self)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self))


def review(n: int = 5, seed: int | str | None = None) -> Review:
    """`n` problems with new numbers: those you missed, then a mix from the lessons that you have reached.

    Nothing says which lesson a problem is from, since choosing the method is half of the work.

    >>> len(review(3, seed=1))
    3
    """
    if isinstance(n, bool) or not isinstance(n, Integral) or n < 1:
        raise ValueError(f"n must be a whole number of problems, 1 or more, got {n!r}")
    if isinstance(seed, bool) or not isinstance(seed, Integral | str | None):
        raise TypeError(f"seed must be a whole number or text, got {seed!r}")
    chance = random.Random(None if seed is None else str(seed))
    results = record.results()[0]
    visited = ("00" if name == _DEMONSTRATION else _lesson(name) for name in results)
    reached = max(filter(str.isdigit, visited), default="99")

    names = exercise_names()
    chance.shuffle(names)
    chosen: list[Exercise] = []
    while names and len(chosen) < n:
        taken = Counter(_lesson(problem.name) for problem in chosen)
        name = min(
            names,
            key=lambda x: (results.get(x) != "missed", max(_lesson(x), reached), taken[_lesson(x)]),
        )
        names.remove(name)
        problem = exercise(name)
        if not problem._problem.stands_alone:
            continue
        fresh = problem._other_numbers(chance)
        if results.get(name) == "missed" or (fresh and not problem._problem.steps):
            problem._begin(*fresh or (None, problem._problem))
            problem._place_in_review = len(chosen) + 1
            chosen.append(problem)
    return Review(chosen)

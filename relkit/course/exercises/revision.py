"""Coming back next week: what is solved so far, what to do next, and mixed problems to keep it so."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral

from relkit.course.lessons import CourseError, course_folder, notebooks_in, title_of

from . import record
from .feedback import running_shell
from .files import FileFault, here
from .interface import Exercise, Question, exercise, question
from .record import Work
from .registry import exercise_names, faults, lesson_of, question_names
from .writing import listed, quoted, to_plain

_COLUMNS = ("Solved", "Started", "Missed", "Untried")


def _titles() -> dict[str, str]:
    """Each lesson's title by its number: that of the notebook here, or else of the installed one."""
    titles: dict[str, str] = {}
    for path in (*notebooks_in(here()), *notebooks_in(course_folder())):
        with suppress(CourseError):
            titles[lesson_of(path.stem)] = titles.get(lesson_of(path.stem)) or title_of(path)
    return titles


def _steps_done(work: Work) -> str:
    done = max((box.done for box in work.boxes.values()), key=sum, default=[])
    return f" ({sum(done)} of {len(done)} steps done)" if any(done) and not done[-1] else ""


@dataclass(frozen=True, repr=False)
class Progress:
    """The names of the exercises and questions that are `solved`, `started`, `missed` and `untried`."""

    solved: list[str]
    started: list[str]
    missed: list[str]
    untried: list[str]
    _record: dict[str, Work]
    _trouble: list[str]

    def _rows(self, titles: dict[str, str]) -> list[tuple[str, ...]]:
        counts = [Counter(map(lesson_of, x)) for x in (self.solved, self.started, self.missed, self.untried)]
        return [
            (titles.get(lesson, lesson), *(str(count[lesson]) for count in counts))
            for lesson in sorted(set().union(*counts))
        ]

    def _next(self, titles: dict[str, str]) -> str:
        """What was left unfinished last; or else what is untried, from the latest lesson onwards."""
        by_date = sorted(self.solved + self.started + self.missed, key=lambda name: self._record[name].date)
        latest = lesson_of(by_date[-1]) if by_date else ""
        unfinished = [name for name in reversed(by_date) if name not in self.solved]
        names = unfinished or sorted(self.untried, key=lambda name: lesson_of(name) < latest)
        if not names:
            return "**Next:** you have solved everything. `rk.review()` helps you to remember it."
        verb = "finish" if names[0] in self.started else "correct" if unfinished else "try"
        lesson = titles.get(lesson_of(names[0]))
        return f"**Next:** {verb} {quoted(names[0])}" + (f", in lesson {lesson}." if lesson else ".")

    def _remarks(self, titles: dict[str, str]) -> list[str]:
        remarks = [self._next(titles)]
        for label, names, more in [
            ("Started", self.started, ""),
            ("Missed", self.missed, " `rk.review()` brings these back first."),
        ]:
            if names:
                items = listed(quoted(name) + _steps_done(self._record[name]) for name in names)
                remarks.append(f"**{label}:** {items}.{more}")
        return remarks + self._trouble

    def _repr_markdown_(self) -> str:
        titles = _titles()
        rows = [("Lesson", *_COLUMNS), (":--", *["--:"] * len(_COLUMNS)), *self._rows(titles)]
        return "\n\n".join([*self._remarks(titles), "\n".join(f"| {' | '.join(row)} |" for row in rows)])

    def __repr__(self) -> str:
        titles = _titles()
        rows = [("Lesson", *_COLUMNS), *self._rows(titles)]
        width = max(len(row[0]) for row in rows)
        table = [row[0].ljust(width) + "".join(cell.rjust(9) for cell in row[1:]) for row in rows]
        return "\n".join([*map(to_plain, self._remarks(titles)), *table])


def progress() -> Progress:
    """What to do next, and what you have solved, started, missed and not yet tried. The latest try counts.

    >>> "11-repaired-pair" in progress().solved + progress().missed + progress().untried
    True
    """
    saved, trouble = record.current()
    states = {name: work.result or ("started" if work.date else "untried") for name, work in saved.items()}
    names = sorted(question_names() + exercise_names(), key=lesson_of)
    solved, started, missed, untried = (
        [name for name in names if states.get(name, "untried") == column.lower()] for column in _COLUMNS
    )
    return Progress(solved, started, missed, untried, saved, [trouble] * bool(trouble) + faults())


class Review(tuple[Exercise, ...]):
    """Exercises without their titles. Display it to get a box for each, or take one, as in `problems[0]`.

    The `questions` that were missed are shown after them.
    """

    questions: tuple[Question, ...] = ()

    def _repr_markdown_(self) -> str:
        return "\n\n".join(item._repr_markdown_() for item in (*self, *self.questions))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(*self, *self.questions) if running_shell() and (self or self.questions) else print(self)

    def __repr__(self) -> str:
        nothing = "There is nothing to review yet: solve some of a lesson's exercises first."
        return "\n\n".join(map(repr, (*self, *self.questions))) or nothing


def review(n: int = 5, seed: int | str | None = None) -> Review:
    """`n` problems with new numbers, from the lessons you have worked: those missed, then the oldest.

    Nothing says which lesson a problem is from, since choosing the method is half of the work.

    >>> len(review(1, seed=1))
    1
    """
    if isinstance(n, bool) or not isinstance(n, Integral) or n < 1:
        raise ValueError(f"n must be a whole number of problems, 1 or more, got {n!r}")
    if isinstance(seed, bool) or not isinstance(seed, Integral | str | None):
        raise TypeError(f"seed must be a whole number or text, got {seed!r}")
    rng = random.Random(None if seed is None else str(seed))
    tried = {name: work for name, work in record.current()[0].items() if work.result or work.date}
    worked = set(map(lesson_of, tried))
    names = [name for name in exercise_names() if lesson_of(name) in worked or not worked]
    rng.shuffle(names)
    chosen: list[Exercise] = []

    def urgency(name: str) -> tuple[bool, bool, str, int]:
        work = tried.get(name, Work())
        same_lesson = sum(lesson_of(problem.name) == lesson_of(name) for problem in chosen)
        return work.result != "missed", name not in tried, work.date, same_lesson

    while names and len(chosen) < n:
        names.remove(name := min(names, key=urgency))
        with suppress(FileFault):
            attempt = (problem := exercise(name))._attempt
            fresh = attempt.other_numbers(rng)
            if attempt.problem.stands_alone and (name in tried or (fresh and not attempt.last)):
                attempt.usual, attempt.number = fresh or attempt.usual, len(chosen) + 1
                attempt.begin(*attempt.usual)
                chosen.append(problem)
    problems = Review(chosen)
    missed = [name for name in question_names() if tried.get(name, Work()).result == "missed"]
    problems.questions = tuple(map(question, missed[: int(n)]))
    return problems

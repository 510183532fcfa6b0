"""An exercise as the student meets it: a statement, `check`, `hint` and `solution`."""

import os
import random
from numbers import Integral
from typing import Any

from . import record
from .feedback import MISSES, OPENINGS, Note, Verdict, is_blank, running_shell
from .marks import Mark
from .problems import Problem
from .registry import Recipe, build, find
from .writing import quoted, tidy, to_plain

UNANSWERED = (
    "*Not answered yet: put your answer in place of the dots, or ask for `.hint()` or `.solution()`.*"
)


class Exercise:
    """One problem with its numbers fixed. Display it to read the statement, and to get a box to answer in.

    >>> exercise("02-router-mission", seed=3).seed
    3
    """

    def __init__(
        self, name: str, seed: int | str | None, problem: Problem, recipe: Recipe | None = None
    ) -> None:
        self.name = name
        self._recipe = recipe
        self._place_in_review: int | None = None
        self._begin(seed, problem)

    def _begin(self, seed: int | str | None, problem: Problem) -> None:
        self.seed, self._problem = seed, problem
        self._hints_given = self._steps_done = 0
        self._settled = False  # once solved or shown, these numbers say no more about the student

    @property
    def answer(self) -> Any:
        """The right answer: a number, or a sympy expression."""
        return self._problem.exact_answer()

    def check(self, value: Any = ..., *more: Any) -> Verdict:
        """Mark `value`, show the feedback, and return true if it is right.

        Text is read as mathematics is written: `"78.3%"`, `"6.3 days"`, `"e^(-0.2)"` or `"3/(2λ)"`.

        >>> router = exercise("02-router-mission")
        >>> right = router.check("89.8%")
        ✓ Correct.
        """
        if more:  # an unquoted decimal comma
            value = (value, *more)
        verdict = Verdict(False, UNANSWERED) if is_blank(value) else self._judge(value)
        verdict.show()
        return verdict

    def hint(self) -> Note:
        """Show the next hint. After the last one, show them all together."""
        hints = self._hints()
        if self._hints_given < len(hints):
            note = Note(hints[self._hints_given])
            self._hints_given += 1
        else:
            note = Note("\n\n".join(["**No more hints.** `.solution()` shows the working.", *hints]))
        note.show()
        return note

    def solution(self) -> Note:
        """Show the working, with this exercise's own numbers."""
        note = Note(self._give_up())
        note.show()
        return note

    def _judge(self, value: Any) -> Verdict:
        mark = self._mark(value)
        trouble = ""
        if not self._settled and (mark.kind == "right" or mark.kind in MISSES):
            self._settled = mark.kind == "right"
            trouble = record.keep(self.name, solved=self._settled)
        message = " ".join(filter(None, [OPENINGS[mark.kind], mark.reading, tidy(mark.remark)]))
        return Verdict(mark.kind == "right", message + trouble)

    def _mark(self, value: Any) -> Mark:
        """The mark for the answer, or for a step towards it. The step that is due gets the first say."""
        parts = [*self._problem.steps, self._problem]
        order = sorted(range(len(parts)), key=lambda i: i != self._steps_done)
        marks = {i: parts[i].judge(value) for i in order}
        if marks[len(parts) - 1].kind == "right":
            self._steps_done = len(parts) - 1
            return marks[len(parts) - 1]
        for i, mark in marks.items():
            if i < self._steps_done and marks[self._steps_done].kind == "mistake":
                continue  # an earlier step's value can be a known slip in this one
            if mark.kind == "right":
                self._steps_done = max(self._steps_done, i + 1)
                due = parts[self._steps_done].instruction()
                return Mark("step", f"That is step {i + 1}. Step {self._steps_done + 1}: {due}", mark.reading)
        due_mark, last = marks[self._steps_done], marks[len(parts) - 1]
        if due_mark.kind in ("wrong", "unreadable") and last.kind in ("mistake", "close"):
            return Mark(last.kind, f"As the last step: {tidy(last.remark)}", last.reading)
        return due_mark

    def _hints(self) -> list[str]:
        hints = self._problem.hints
        return [f"**Hint {i} of {len(hints)}.** {tidy(hint)}" for i, hint in enumerate(hints, 1)]

    def _working(self) -> str:
        return f"**Solution.** {tidy(self._problem.solution)}"

    def _give_up(self) -> str:
        """The working. To need it is a miss, so that `review` brings the exercise back."""
        trouble = "" if self._settled else record.keep(self.name, solved=False)
        self._settled = True
        source = f"\n\nThis is exercise {quoted(self.name)}." if self._place_in_review else ""
        return self._working() + source + trouble

    def _other_numbers(self, chance: random.Random) -> tuple[int, Problem] | None:
        """A seed that changes the statement, and its problem; None if there are no numbers to change."""
        for seed in (
            chance.sample(range(1, 10_000), 12) if self._recipe and self._problem.stands_alone else ()
        ):
            problem = build(self.name, self._recipe, seed)  # type: ignore[arg-type]
            if problem.statement != self._problem.statement:
                return seed, problem
        return None

    def _repr_markdown_(self) -> str:
        problem = self._problem
        seed = "" if self.seed is None else f", seed {quoted(str(self.seed))}"
        heading = f"**Exercise · {problem.title}** (`{self.name}`{seed})"
        if self._place_in_review:  # a title or a name would give the lesson away
            heading = f"**Problem {self._place_in_review}**"
        asks = [part.instruction() for part in (*problem.steps, problem)]
        listed = "\n".join(f"{i}. {ask}" for i, ask in enumerate(asks, 1)) if problem.steps else asks[0]
        return "\n\n".join([heading, tidy(problem.statement), listed, *[self._working()] * is_key()])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not is_live():
            return {}
        from .boxes import ExerciseBox

        return ExerciseBox(self).view()

    def __repr__(self) -> str:
        return to_plain(self._repr_markdown_())


def is_key() -> bool:
    """Whether this is the edition that prints the solutions."""
    return os.environ.get("RELKIT_SOLUTIONS") == "1"


def is_live() -> bool:
    """Whether there is a notebook to show widgets in."""
    return hasattr(running_shell(), "kernel")


def exercise(name: str, seed: int | str | None = None) -> Exercise:
    """The exercise called `name`. A `seed` gives the same problem with new numbers.

    The seed is a whole number, or text such as a student's name, and gives the same numbers on every
    machine. With none, the environment variable RELKIT_SEED is used if it is set.

    >>> router = exercise("02-router-mission")
    >>> round(router.answer, 4)
    0.8976
    >>> exercise("02-router-mission", seed=1).answer == router.answer
    False
    """
    recipe, seed = find(name), chosen_seed(seed)
    return Exercise(name, seed, build(name, recipe, seed), recipe)


def chosen_seed(seed: Any) -> int | str | None:
    """The seed that was given, or else the edition's."""
    if seed is None:
        return _edition_seed()
    if isinstance(seed, Integral) and not isinstance(seed, bool):
        return int(seed)
    if not isinstance(seed, str):
        raise TypeError(f"seed must be a whole number or text, got {seed!r}")
    return seed


def read_seed(text: str) -> int | str:
    """The seed that text on a command line means: a whole number if it is one, and otherwise a name.

    >>> read_seed("007"), read_seed(" Ada Lovelace ")
    (7, 'Ada Lovelace')
    """
    try:
        return int(text)
    except ValueError:
        return text.strip()


def _edition_seed() -> int | str | None:
    text = os.environ.get("RELKIT_SEED", "").strip()
    return read_seed(text) if text else None

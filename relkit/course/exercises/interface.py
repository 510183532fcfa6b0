"""An exercise as the student meets it: a statement, `check`, `hint` and `solution`."""

import os
from numbers import Integral
from typing import Any

from .expressions import Unreadable
from .feedback import Note, Verdict
from .problems import Mark, Problem
from .registry import build, find
from .writing import quoted, tidy, to_plain

OPENINGS = {
    "right": "**✓ Correct.**",
    "mistake": "**✗ Not yet.**",
    "wrong": "**✗ Not yet.**",
    "close": "**✗ Close.**",
    "unreadable": "**Not marked.**",
}
UNANSWERED = (
    "*Not answered yet: put your answer in place of the dots, or ask for `.hint()` or `.solution()`.*"
)


class Exercise:
    """One problem with its numbers fixed. Display it to read the statement.

    >>> exercise("02-router-mission", seed=3).seed
    3
    """

    def __init__(self, name: str, seed: int | str | None, problem: Problem) -> None:
        self.name = name
        self.seed = seed
        self._problem = problem
        self._hints_given = 0

    @property
    def answer(self) -> Any:
        """The right answer: a number, or a sympy expression."""
        return self._problem.exact_answer()

    def check(self, value: Any = ..., *more: Any) -> Verdict:
        """Mark `value`, show the feedback, and return true if it is right.

        Numbers may be typed as text, such as `"78.3%"`, `"0,783"`, `"1/3"` or `"6.3 days"`.

        >>> router = exercise("02-router-mission")
        >>> right = router.check("89.8%")
        ✓ Correct.
        """
        if more:  # an unquoted decimal comma
            value = (value, *more)
        if value is ... or value is None or (isinstance(value, str) and value.strip() in ("", "...", "…")):
            verdict = Verdict(False, UNANSWERED)
        else:
            try:
                mark = self._problem.mark(value)
            except Unreadable as reason:
                mark = Mark("unreadable", str(reason))
            verdict = Verdict(mark.kind == "right", f"{OPENINGS[mark.kind]} {tidy(mark.remark)}".strip())
        verdict.show()
        return verdict

    def hint(self) -> Note:
        """Show the next hint. After the last one, show them all together."""
        hints = [tidy(hint) for hint in self._problem.hints]
        texts = [f"**Hint {i} of {len(hints)}.** {hint}" for i, hint in enumerate(hints, 1)]
        if self._hints_given < len(texts):
            note = Note(texts[self._hints_given])
            self._hints_given += 1
        else:
            note = Note("\n\n".join(["**No more hints.** `.solution()` shows the working.", *texts]))
        note.show()
        return note

    def solution(self) -> Note:
        """Show the working, with this exercise's own numbers."""
        note = Note(self._working())
        note.show()
        return note

    def _working(self) -> str:
        return f"**Solution.** {tidy(self._problem.solution)}"

    def _repr_markdown_(self) -> str:
        problem = self._problem
        seed = "" if self.seed is None else f", seed {quoted(str(self.seed))}"
        parts = [f"**Exercise · {problem.title}** (`{self.name}`{seed})"]
        parts += [tidy(problem.statement), problem.instruction()]
        if os.environ.get("RELKIT_SOLUTIONS") == "1":
            parts.append(self._working())
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return to_plain(self._repr_markdown_())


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
    recipe = find(name)
    if seed is None:
        seed = _edition_seed()
    elif isinstance(seed, Integral) and not isinstance(seed, bool):
        seed = int(seed)
    elif not isinstance(seed, str):
        raise TypeError(f"seed must be a whole number or text, got {seed!r}")
    return Exercise(name, seed, build(name, recipe, seed))


def _edition_seed() -> int | None:
    text = os.environ.get("RELKIT_SEED", "").strip()
    try:
        return int(text) if text else None
    except ValueError:
        raise ValueError(f"RELKIT_SEED must be a whole number or unset, got {text!r}") from None

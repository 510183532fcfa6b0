"""Exercises and questions as a notebook or a program meets them."""

import os
from numbers import Integral
from typing import Any

from .attempts import Attempt, asks, digits_wanted, hints, working
from .feedback import Note, Verdict, is_blank, running_shell
from .problems import Choice, Problem
from .questions import MultipleChoice
from .registry import Recipe, Seed, build, find, find_question
from .writing import tidy, to_plain

UNANSWERED = (
    "*Not answered yet: put your answer in place of the dots, or ask for `.hint()` or `.solution()`.*"
)
TO_ANSWER = "\n\n*To answer here, choose Run ▸ Run All Cells.*"  # ends the form that a saved notebook shows


class Exercise:
    """One problem with its numbers fixed. Display it to read the statement, and to get a box to answer in.

    >>> exercise("02-router-mission", seed=3).seed
    3
    """

    def __init__(self, name: str, seed: Seed, problem: Problem, recipe: Recipe | None = None) -> None:
        self.name = name
        self._attempt = Attempt(name, seed, problem, recipe)

    @property
    def seed(self) -> Seed:
        return self._attempt.seed

    @property
    def _problem(self) -> Problem:
        return self._attempt.problem

    @property
    def answer(self) -> Any:
        """The right answer: a number, or a sympy expression."""
        return self._problem.exact_answer()

    def check(self, value: Any = ..., *more: Any, step: int | None = None) -> Verdict:
        """Mark `value`, show the feedback, and return true if it is right.

        Text is read as mathematics is written: `"78.3%"`, `"6.3 days"`, `"e^(-0.2)"` or `"3/(2λ)"`.
        `step` counts from 1. Without it, the value is taken for the final answer or for the step that is
        due, and only the final answer gives true.

        >>> router = exercise("02-router-mission")
        >>> right = router.check("89.8%")
        ✓ Correct.
        """
        steps = len(self._problem.parts)
        if isinstance(step, bool) or not (
            step is None or (isinstance(step, Integral) and 1 <= step <= steps)
        ):
            raise ValueError(f"step must be a whole number from 1 to {steps}, got {step!r}")
        if more:  # an unquoted decimal comma
            value = (value, *more)
        if is_blank(value):
            verdict = Verdict(False, UNANSWERED)
        elif step is None:
            verdict = self._attempt.submit_unplaced(value)
        else:
            verdict = self._attempt.submit(value, int(step) - 1)
        verdict.show()
        return verdict

    def hint(self) -> Note:
        """Show the next hint. After the last one, show them all together."""
        texts = hints(self._problem)
        if self._attempt.hints_given < len(texts):
            note = Note(texts[self._attempt.hints_given])
            self._attempt.hints_given += 1
        else:
            note = Note("\n\n".join(["**No more hints.** `.solution()` shows the working.", *texts]))
        note.show()
        return note

    def solution(self) -> Note:
        """Show the working, with this exercise's own numbers."""
        note = Note(self._attempt.give_up())
        note.show()
        return note

    def _text(self) -> str:
        problem = self._problem
        steps = [
            f"{ask} The options are: {'; '.join(part.options)}." if isinstance(part, Choice) else ask
            for ask, part in zip(asks(problem), problem.parts, strict=True)
        ]
        parts = [self._attempt.heading(), tidy(problem.statement), *steps, digits_wanted(problem)]
        return "\n\n".join(filter(None, [*parts, working(problem) * is_key()]))

    def _repr_markdown_(self) -> str:
        return self._text() + TO_ANSWER

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not is_live():
            return {}
        from .boxes import ExerciseBox

        # A saved notebook holds the lesson's own numbers, whatever the box goes on to restore.
        still = {"text/markdown": self._repr_markdown_(), "text/plain": repr(self)}
        return still | ExerciseBox(self._attempt).view()

    def __repr__(self) -> str:
        return to_plain(self._text())


class Question(MultipleChoice):
    """A question with one right option. Display it to read it, and to get options to click."""

    def check(self, letter: Any = ...) -> Verdict:
        """Show the reply to the option with this letter, and return true if it is the right one."""
        verdict = self.submit(letter)
        verdict.show()
        return verdict

    def _text(self) -> str:
        options = [f"({letter}) {tidy(option.text)}" for letter, option in self.choices.items()]
        parts = [self.stem, "\\\n".join(options)]
        if is_key():
            replies = {letter: " ".join(option.reply.split()) for letter, option in self.choices.items()}
            parts.append(f"**Answer: ({self.answer}).** {replies.pop(self.answer)}")
            parts += [f"*To ({letter}):* {reply}" for letter, reply in replies.items()]
        return "\n\n".join(parts)

    def _repr_markdown_(self) -> str:
        return self._text() + TO_ANSWER

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not is_live():
            return {}
        from .boxes import QuestionBox

        return QuestionBox(self).view()

    def __repr__(self) -> str:
        return to_plain(self._text().replace("\\\n", "\n"))


def question(name: str) -> Question:
    """The question called `name`. Click an option, or give its letter to `.check`."""
    found = find_question(name)
    return Question(name, found.text, found.offered, found.guess)


def is_key() -> bool:
    """Whether this is the edition that prints the solutions."""
    return os.environ.get("RELKIT_SOLUTIONS") == "1"


def is_live() -> bool:
    """Whether there is a notebook to show widgets in."""
    return hasattr(running_shell(), "kernel")


def exercise(name: str, seed: Seed = None) -> Exercise:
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


def chosen_seed(seed: Any) -> Seed:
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

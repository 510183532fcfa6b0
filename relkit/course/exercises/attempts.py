"""A student's work on one exercise: its numbers, each step's entry and mark, and what goes on the record."""

import random
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from . import record
from .feedback import MISSES, OPENINGS, Verdict
from .marks import Mark
from .problems import NUMBER_AMONG_WORDS, Choice, Problem, words_of
from .quantities import Count, Probability, Quantity
from .registry import Recipe, Seed, build, random_seeds, variants
from .writing import quoted, tidy

WRONG_CHOICE = "That number is right, but your choice at step {} is not. Change it, and check this again."
TWO_FIELDS = "Give your choice at step {}, and only the number here."
AFTER_SOLUTION = "This counts as solved once you get it without the solution."


def digits_wanted(problem: Problem) -> str:
    """The sentence on digits, which a box says once."""
    numbers = [part for part in problem.parts if isinstance(part, Quantity) and not isinstance(part, Count)]
    text = "Do not round while you calculate. " * (len(numbers) > 1) + "Give three significant digits."
    if any(isinstance(part, Probability) for part in numbers):
        text += " In a probability such as 0.99…, count them after the nines."
    return text * bool(numbers)


def asks(problem: Problem) -> list[str]:
    """The words of each step, numbered if there are several."""
    label = "**Step {}.** " if problem.steps else ""
    return [label.format(i) + part.instruction() for i, part in enumerate(problem.parts, 1)]


def hints(problem: Problem) -> list[str]:
    return [f"**Hint {i} of {len(problem.hints)}.** {tidy(hint)}" for i, hint in enumerate(problem.hints, 1)]


def working(problem: Problem) -> str:
    return f"**Solution.** {tidy(problem.solution)}"


class Attempt:
    """Steps are counted from 0 here. `number` is the problem's place in a review, if it is in one."""

    def __init__(self, name: str, seed: Seed, problem: Problem, recipe: Recipe | None = None) -> None:
        self.name, self.recipe, self.usual = name, recipe, (seed, problem)
        self.number: int | None = None
        self.begin(seed, problem)

    def begin(self, seed: Seed, problem: Problem) -> None:
        self.seed, self.problem, self.last = seed, problem, len(problem.steps)
        self.entries = [""] * len(problem.parts)
        self.marks: dict[int, Mark] = {}
        self.hints_given = 0
        self.ended = ""  # once "solved" or "shown", these numbers say no more about the student

    def is_done(self, step: int) -> bool:
        return step in self.marks and self.marks[step].kind == "right"

    @property
    def due(self) -> int:
        """The step after the furthest that is done."""
        return min(max(filter(self.is_done, self.marks), default=-1) + 1, self.last)

    def heading(self) -> str:
        if self.number:  # a title or a name would give the lesson away
            return f"**Problem {self.number}**"
        seed = "" if self.seed is None else f", seed {quoted(str(self.seed))}"
        return f"**Exercise · {self.problem.title}** (`{self.name}`{seed})"

    # Marking

    def submit(self, value: Any, step: int) -> Verdict:
        """Mark an entry against one step, and keep it."""
        return self._keep(value, step, self._mark(value, step))

    def submit_unplaced(self, value: Any) -> Verdict:
        """Take an entry for the final answer or for the step that is due, and say which."""
        if not self.last:
            return self.submit(value, 0)
        step, final = self.due, self._mark(value, self.last)
        mark = self._mark(value, step)
        if (
            final.kind == "right"
            or (mark.kind == "unreadable" and final.kind != "unreadable")
            or (mark.kind == "wrong" and final.kind in ("mistake", "close", "half", "sound"))
        ):
            step, mark = self.last, final
        elif mark.kind == "wrong":
            for later in range(step + 1, self.last):
                if self._mark(value, later).kind == "right":
                    return Verdict(False, f"{OPENINGS['unreadable']} For that step, add `step={later + 1}`.")
        which = f"That is step {step + 1}." if mark.kind == "right" else f"Taken as step {step + 1}."
        verdict = self._keep(value, step, replace(mark, reading=f"{which} {mark.reading}".strip()))
        if verdict and step < self.last:
            return Verdict(False, f"{verdict.message} Step {self.due + 1}: {self._due_words()}")
        return verdict

    def _due_words(self) -> str:
        return self.problem.parts[self.due].instruction()

    def _mark(self, value: Any, step: int) -> Mark:
        part = self.problem.parts[step]
        for i, choice in enumerate(self.problem.parts):
            if step == self.last and isinstance(choice, Choice) and isinstance(part, Quantity):
                if isinstance(value, str) and (both := _choice_with_number(value, choice, i, part)):
                    return both
                if i in self.marks and self.marks[i].kind in MISSES and part.judge(value).kind == "right":
                    return Mark("half", WRONG_CHOICE.format(i + 1))
        return part.judge(value)

    def _keep(self, value: Any, step: int, mark: Mark) -> Verdict:
        trouble = ""
        if mark.kind != "unreadable":
            self.entries[step], self.marks[step] = _as_text(value), mark
            solves = mark.kind == "right" and step == self.last
            result = "" if self.ended else "solved" if solves else "missed" if mark.kind in MISSES else ""
            self.ended = self.ended or "solved" * solves
            trouble = self._record(result, mark.slip if result else "")
        return Verdict(mark.kind == "right", self.reply(step, mark) + trouble)

    def reply(self, step: int, mark: Mark) -> str:
        kind = "step" if mark.kind == "right" and step < self.last else mark.kind
        return " ".join(filter(None, [OPENINGS[kind], mark.reading, tidy(mark.remark)]))

    def give_up(self) -> str:
        """The working. To need it is a miss, so that `review` brings the exercise back."""
        trouble = ""
        if not self.ended:
            is_usual = self.seed == self.usual[0] and not self.number
            was_solved = is_usual and record.saved_work(self.name).result == "solved"
            self.ended = "solved" if was_solved else "shown"
            trouble = "" if was_solved else self._record("missed")
        source = f"\n\nThis is exercise {quoted(self.name)}." if self.number else ""
        return working(self.problem) + source + trouble

    # Other numbers, and the record

    def other_numbers(self, rng: random.Random) -> tuple[Seed, Problem] | None:
        """A seed that changes the statement, and its problem; None if there are no numbers to change."""
        found = variants(self.name, self.recipe, random_seeds(rng)) if self.recipe else ()
        return next((pair for pair in found if pair[1].statement != self.problem.statement), None)

    def restart(self, seed: Seed, problem: Problem) -> None:
        self.begin(seed, problem)
        record.keep(record.News(self.name, place=self._place))
        if seed != self.usual[0]:
            self._record("")

    @property
    def _place(self) -> str | None:
        return None if self.number else "" if self.usual[0] is None else str(self.usual[0])

    def _record(self, result: str, slip: str = "") -> str:
        done = [self.is_done(step) for step in range(self.last + 1)]
        box = record.Box(self.seed, list(self.entries), done, self.ended)
        return record.keep(record.News(self.name, result, slip, self._place, box))

    def restore(self) -> None:
        """Take up the work that the record holds. Its entries are marked again, and not recorded again."""
        box = None if self._place is None or self.marks else record.saved_box(self.name, self._place)
        if box is None or len(box.entries) != len(self.entries):
            return
        if box.seed != self.seed and self.recipe:
            with suppress(ValueError):
                self.begin(box.seed, build(self.name, self.recipe, box.seed))
        if str(box.seed) == str(self.seed) and len(box.entries) == len(self.entries):
            self.entries, self.ended = list(box.entries), box.ended
            for step, entry in enumerate(box.entries):
                mark = self._mark(entry, step) if entry else None
                # An entry that only now is right, after a change of choice, must be checked to count.
                if mark and (mark.kind != "right" or box.done[step : step + 1] != [False]):
                    self.marks[step] = mark


def _choice_with_number(text: str, choice: Choice, step: int, part: Quantity) -> Mark | None:
    """The mark for an entry such as "the filter: 0.905"; None if it names no option."""
    number = re.search(NUMBER_AMONG_WORDS, text, re.ASCII)
    named = words_of(re.sub(r"[\d.]+(?:e-?\d+)?", " ", text)) - words_of(part.unit) - {"a", "e", "r", "f"}
    if not number or not any(named & words for words, _ in choice.names):
        return None
    option = choice.meant(re.sub(r"\b[RFA] ?=", "", text.replace(number[0], " ")))
    if option is None:
        return Mark("unreadable", TWO_FIELDS.format(step + 1))
    return part.judge(number[0].rstrip(" ,;)")) if option == choice.answer else choice.mark(option)


def _as_text(value: Any) -> str:
    """An entry from code, as it would be typed in the box."""
    if isinstance(value, list | tuple):
        return ",".join(map(_as_text, value))
    return str(getattr(value, "rhs", value)).strip("[]" * hasattr(value, "shape"))

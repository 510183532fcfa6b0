"""A sheet of working: its lines, the names that they give, and the sums for series and parallel."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from string import ascii_lowercase
from typing import NamedTuple

from relkit.display import rules
from relkit.display.captions import clipped
from relkit.display.rules import Counted, Rule
from relkit.display.terms import ONE, Chance, Term, term

SYSTEM = ""  # the name of the last step
LONGEST_FORMULA = 70  # a longer one is referred to by its symbol


class TooLong(Exception):
    """The working needs less detail."""


@dataclass(eq=False)
class Step:
    """One line: `symbol` = each of `sides` = the chance. Its `subjects` all have this same working."""

    symbol: Term
    chance: Chance
    sides: Sequence[Term] = ()
    subjects: list[tuple[str, str]] = field(default_factory=list)  # each name, and how it is worked out


class Operand(NamedTuple):
    """A block, or `copies` of it, whose chance of working is known."""

    name: str
    step: Step
    copies: int = 1


ALWAYS, NEVER = Operand("1", Step(ONE, Chance(1, 0))), Operand("0", Step(term(0), Chance(0, 1)))


def listed(names: Sequence[str], most: int = 6) -> str:
    if len(names) > most:
        names = [*names[:3], f"{len(names) - 3:,} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


class Sheet:
    """The steps to one chance: R, or a three-state system's chance of failing "open" or "short".

    A short needs a path, as working does. So does not being open, which is why an open is a complement.
    """

    def __init__(self, mode: str, labels: set[str], most_lines: int, most_suppositions: int) -> None:
        self.mode, self.most_lines, self.most_suppositions = mode, most_lines, most_suppositions
        self.steps: dict[Hashable, Step] = {}
        self.suppositions: list[str] = []
        self.age: Term | None = None  # the time, where it is not that of the whole working
        self.symbols: set[str] = set()
        self.visits = 0
        spellings = (letter + str(lap or "") for lap in count() for letter in ascii_lowercase)
        self.letters = (letter for letter in spellings if letter not in labels)

    def stated(self, works: Term) -> Term:
        """What this sheet states, from the chance of working; and the other way about."""
        return works.complement() if self.mode == "open" else works

    def result(self, step: Step) -> Term:
        return (step.chance.opposite() if self.mode == "open" else step.chance).written()

    def _symbol(self, name: str) -> Term:
        """R with the name as its subscript, or with a letter where the name cannot serve as one."""
        age = f"({self.age.text})" if self.age else ""
        if name and (not re.fullmatch(r"[A-Za-z0-9]+( [A-Za-z0-9]+)*", name) or len(name) > 14):
            name = next(self.letters)
        while name and name + age in self.symbols:
            name = next(self.letters)
        self.symbols.add(name + age)
        below = [part for part in (self.mode[:1], name) if part]
        tex = ",".join(part if len(part) == 1 or part.isdigit() else rf"\text{{{part}}}" for part in below)
        letter = "q" if self.mode else "R"
        return Term(
            letter + (f"_{{{tex}}}" if tex else "") + (f"({self.age.unbroken})" if self.age else ""),
            letter + (f"[{','.join(below)}]" if below else "") + age,
        )

    def write(
        self, key: Hashable, name: str | None, words: str, work: Callable[[], tuple[Sequence[Term], Chance]]
    ) -> Operand:
        """Add a line, or add `name` to the line that has this `key` already."""
        self.visits += 1
        if self.visits > 10 * self.most_lines:
            raise TooLong
        name = next(self.letters) if name is None else name
        key = key, self.age, tuple(self.suppositions), name == SYSTEM
        if key not in self.steps:
            if len(self.steps) >= self.most_lines:
                raise TooLong
            sides, chance = work()
            self.steps[key] = Step(self._symbol(name), chance, [self.stated(side) for side in sides])
        if self.suppositions:
            words += f", with {listed(self.suppositions)}"
        self.steps[key].subjects.append((name, words))
        return Operand(name, self.steps[key])

    def quote(self, key: Hashable, name: str | None, rule: Rule, chance: Callable[[], Chance]) -> Operand:
        return self.write(key, name, rule.words, lambda: (rule.sides, chance()))

    def apply(
        self,
        key: Hashable,
        name: str | None,
        words: str,
        steps: Sequence[Step],
        formula: Callable[..., Term | None],
        chance: Callable[[], Chance],
    ) -> Operand:
        """A line that puts earlier results into a formula, first as symbols and then as values."""

        def work() -> tuple[Sequence[Term], Chance]:
            pairs = [self._both(step) for step in steps]
            sides = [formula(*terms) for terms in zip(*pairs, strict=True)]
            return [side for side in sides if side], chance()

        return self.write((key, *steps), name, words, work)

    def _both(self, step: Step) -> tuple[Term, Term]:
        if step in (ALWAYS.step, NEVER.step):
            return step.symbol, step.symbol
        value = self.result(step)
        value = value if len(value.text) <= LONGEST_FORMULA else step.symbol
        return self.stated(step.symbol), self.stated(value)

    def join(
        self,
        kind: str | int,
        parts: Sequence[Operand],
        name: str | None,
        chance: Callable[[], Chance] | None = None,
    ) -> Operand:
        """Parts in "series" or "parallel", or of which a number must work."""
        copies: Counter[Step] = Counter()
        for part in parts:
            copies[part.step] += part.copies

        def formula(*terms: Term) -> Term | None:
            counted: Counted = list(zip(terms, copies.values(), strict=True))
            if isinstance(kind, int):
                return rules.at_least(kind, counted)
            return rules.series(counted) if kind == "series" else rules.parallel(counted)

        def combined() -> Chance:
            yes, no = 1, 0
            for step in copies.elements():
                each = step.chance if kind == "series" else step.chance.opposite()
                yes, no = yes * each.yes, no + yes * each.no
            return Chance(yes, no) if kind == "series" else Chance(no, yes)

        names = [clipped(p.name, 40) + f" and {p.copies - 1:,} more like it" * (p.copies > 1) for p in parts]
        words = f"{listed(names)} in {kind}" if copies.total() > 1 else f"{names[0]} alone"
        if isinstance(kind, int):
            words = f"at least {kind} of {listed(names)}"
            if formula(*(step.symbol for step in copies)) is None:
                words += (
                    ", by the binomial sum" if len(copies) == 1 else ", summed over the ways that can happen"
                )
        return self.apply((kind, *copies.values()), name, words, list(copies), formula, chance or combined)

    @contextmanager
    def supposing(self, pivot: Operand, works: bool) -> Iterator[None]:
        if len(self.suppositions) >= self.most_suppositions:
            raise TooLong
        self.suppositions.append(f"{clipped(pivot.name, 40)} {self._state(works)}")
        try:
            yield
        finally:
            self.suppositions.pop()

    def _state(self, works: bool) -> str:
        states = {"": ("failed", "working"), "open": ("open", "not open"), "short": ("not short", "short")}
        return states[self.mode][works]

    def condition(self, pivot: Operand, if_works: Operand, if_failed: Operand, name: str | None) -> Operand:
        p, a, b = (operand.step.chance for operand in (pivot, if_works, if_failed))
        chance = Chance(p.yes * a.yes + p.no * b.yes, p.yes * a.no + p.no * b.no)
        words = f"by conditioning on {clipped(pivot.name, 40)}"
        steps = [pivot.step, if_works.step, if_failed.step]
        return self.apply("condition", name, words, steps, rules.conditioned, lambda: chance)

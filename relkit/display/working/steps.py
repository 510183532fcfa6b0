"""A sheet of working: its lines, the names that they give, and the sums for series and parallel."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from string import ascii_lowercase
from typing import NamedTuple

from relkit.display.diagrams.captions import clipped
from relkit.display.working import formulas
from relkit.display.working.formulas import Counted
from relkit.display.working.output import Line, tidy
from relkit.display.working.terms import ONE, Probability, Term, is_numeric, term

SYSTEM = ""  # the name of the last step
MOST_LINES = 40
LONGEST_FORMULA = 70  # a longer one is referred to by its symbol


class TooLong(Exception):
    """The working needs less detail."""


@dataclass(eq=False)
class Step:
    """One line: each of `symbols` = each of `sides` = `result`. Its `subjects` all have this working."""

    probability: Probability
    result: Term
    sides: Sequence[Term] = ()
    age: Term | None = None
    symbols: dict[str, Term] = field(default_factory=dict)  # for each subject that is referred to
    subjects: list[tuple[str, str]] = field(default_factory=list)  # each name, and how it is worked out
    is_group: bool = False


class Operand(NamedTuple):
    """A block, or `copies` of it, whose probability of working is known."""

    name: str
    step: Step
    copies: int = 1


ALWAYS = Operand("1", Step(Probability(1, 0), replace(ONE, complement_of=term(0))))
NEVER = Operand("0", Step(Probability(0, 1), replace(term(0), complement_of=ONE)))


def in_order(names: Iterable[str]) -> list[str]:
    """Each name once. Blocks that have only a number go by it, and come first."""
    return sorted(dict.fromkeys(names), key=lambda name: int(name) if name.isdecimal() else math.inf)


def listed(names: Sequence[str], most: int = 6) -> str:
    if len(names) > most:
        names = [*names[:3], f"{len(names) - 3:,} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


class Sheet:
    """The steps to one probability: R, or a three-state system's probability of failing "open" or "short".

    A short needs a path, as working does. So does not being open, which is why an open is a complement.
    """

    def __init__(self, mode: str, labels: set[str], most_conditions: int) -> None:
        self.mode, self.most_conditions = mode, most_conditions
        self.steps: dict[Hashable, Step] = {}
        self.conditions: list[str] = []
        self.age: Term | None = None  # the time, where it is not that of the whole working
        self.symbols: set[str] = set()
        self.visits = 0
        spellings = (letter + str(lap or "") for lap in count() for letter in ascii_lowercase)
        self.letters: Iterator[str] = (letter for letter in spellings if letter not in labels)

    def stated(self, works: Term) -> Term:
        """What this sheet states, from the probability of working; and the other way about."""
        return works.complement() if self.mode == "open" else works

    def _symbol(self, name: str, step: Step) -> Term:
        """R with the name as its subscript, or with a letter where the name cannot serve as one."""
        if name in step.symbols:
            return step.symbols[name]
        short, age = name, f"({step.age.text})" if step.age else ""
        if name and not formulas.can_subscript(name):
            short = next(self.letters)
        while short and short + age in self.symbols:
            short = next(self.letters)
        self.symbols.add(short + age)
        symbol = formulas.subscripted("q" if self.mode else "R", self.mode[:1], short)
        step.symbols[name] = (
            Term(f"{symbol.tex}({step.age.unbroken})", symbol.text + age) if step.age else symbol
        )
        return step.symbols[name]

    def lines(self) -> tuple[Line, ...]:
        return tuple(map(self._line, self.steps.values()))

    def _line(self, step: Step) -> Line:
        """A step's subjects in words, and their symbols; of many, only those that other lines use."""
        ways: dict[str, list[str]] = {}
        for name, words in dict.fromkeys(step.subjects):
            ways.setdefault(words, []).append(clipped(name, 40) or "System")
        age = f" at age {step.age.text}" if step.age else ""
        first, *others = (
            listed(in_order(names)) + age + (f" ({'each ' * (len(names) > 1)}{words})" if words else "")
            for words, names in ways.items()
        )
        names = next(iter(ways.values()))
        if all(re.fullmatch(r"[A-Za-z]?\d*", name) for name in names):
            first = f"{'Group' if step.is_group else 'Part'}{'s' * (len(names) > 1)} {first}"
        names = in_order(name for name, _ in step.subjects)
        symbols = [self._symbol(name, step) for name in names if len(names) <= 6 or name in step.symbols]
        words = first + (f", and likewise {listed(others, 4)}" if others else "")
        return tidy(words, symbols, [*step.sides, step.result])

    def write(
        self,
        key: Hashable,
        name: str | None,
        words: str,
        work: Callable[[], tuple[Sequence[Term], Probability]],
    ) -> Operand:
        """Add a line, or add `name` to the line that has this `key` already."""
        self.visits += 1
        if self.visits > 10 * MOST_LINES:
            raise TooLong
        name = next(self.letters) if name is None else name
        key = key, self.age, tuple(self.conditions), name == SYSTEM
        if key not in self.steps:
            if len(self.steps) >= MOST_LINES:
                raise TooLong
            sides, probability = work()
            sides = [self.stated(side) for side in sides]
            result = (probability.opposite() if self.mode == "open" else probability).written()
            # sympy's arrangement of a formula is worth showing only where it is a real simplification.
            filled = len(sides) > 1 and not re.search(r"[Rq]\[|integral", sides[-1].text)
            filled = filled and "Piecewise" not in result.text
            if not is_numeric(*probability) and filled and _length(sides[-1]) < _length(result) + 4:
                result = sides[-1]
            self.steps[key] = Step(probability, result, sides, self.age)
            self._symbol(name, self.steps[key])
        if self.conditions:
            words += f", with {listed(self.conditions)}"
        self.steps[key].subjects.append((name, words))
        return Operand(name, self.steps[key])

    def apply(
        self,
        key: Hashable,
        name: str | None,
        words: str,
        parts: Sequence[Operand],
        formula: Callable[[Counted], Term | None],
        probability: Callable[[], Probability],
        spell_out: bool = True,
    ) -> Operand:
        """A line that puts earlier results into a formula, first as symbols and then as values."""

        def work() -> tuple[Sequence[Term], Probability]:
            symbols = [(self._term(part, False), part.copies) for part in (parts if spell_out else merged)]
            sides = formula(symbols), formula([(self._term(part, True), part.copies) for part in merged])
            return [side for side in sides if side], probability()

        aged = isinstance(key, tuple)
        merged = parts if aged or key == "condition" else _merged(parts)
        result = self.write((key, *((p.step, p.copies) for p in merged)), name, words, work)
        result.step.is_group = not aged
        return result

    def _term(self, part: Operand, as_value: bool) -> Term:
        if part in (ALWAYS, NEVER):
            return part.step.result
        short = as_value and len(part.step.result.text) <= LONGEST_FORMULA
        return self.stated(part.step.result if short else self._symbol(part.name, part.step))

    def join(
        self,
        kind: str | int,
        parts: Sequence[Operand],
        name: str | None,
        probability: Callable[[], Probability] | None = None,
    ) -> Operand:
        """Parts in "series" or "parallel", or of which a number must work."""

        def formula(counted: Counted) -> Term | None:
            if isinstance(kind, int):
                return formulas.at_least(kind, counted)
            return formulas.series(counted) if kind == "series" else formulas.parallel(counted)

        names = [clipped(p.name, 40) + f" and {p.copies - 1:,} more like it" * (p.copies > 1) for p in parts]
        words = f"{listed(names)} in {kind}" if len(parts) > 1 or parts[0].copies > 1 else f"{names[0]} alone"
        if isinstance(kind, int):
            words, kinds = f"at least {kind} of {listed(names)}", _merged(parts)
            if formula([(term(2), part.copies) for part in kinds]) is None:
                words += ", summed over all the ways"
        spell_out = len(parts) <= 4 and not isinstance(kind, int)
        probability = probability or (lambda: joined(str(kind), [part.step.probability for part in parts]))
        return self.apply(kind, name, words, parts, formula, probability, spell_out)

    @contextmanager
    def given(self, pivot: Operand, works: bool) -> Iterator[None]:
        if len(self.conditions) >= self.most_conditions:
            raise TooLong
        states = {"": ("failed", "working"), "open": ("open", "not open"), "short": ("not short", "short")}
        self.conditions.append(f"{clipped(pivot.name, 40)} {states[self.mode][works]}")
        try:
            yield
        finally:
            self.conditions.pop()

    def condition(self, pivot: Operand, if_works: Operand, if_failed: Operand, name: str | None) -> Operand:
        p, a, b = (operand.step.probability for operand in (pivot, if_works, if_failed))
        probability = Probability(p.yes * a.yes + p.no * b.yes, p.yes * a.no + p.no * b.no)
        words = f"by conditioning on {clipped(pivot.name, 40)}"

        def formula(counted: Counted) -> Term:
            weight, *cases = (each for each, _ in counted)
            return self.stated(formulas.conditioned(weight, *map(self.stated, cases)))

        return self.apply(
            "condition", name, words, [pivot, if_works, if_failed], formula, lambda: probability
        )


def joined(kind: str, probabilities: Iterable[Probability]) -> Probability:
    """The probability for parts in "series" or in "parallel"."""
    yes, no = 1, 0
    for one in probabilities if kind == "series" else map(Probability.opposite, probabilities):
        yes, no = yes * one.yes, no + yes * one.no
    every = Probability(yes, no if is_numeric(yes) else 1 - yes)
    return every if kind == "series" else every.opposite()


def _merged(parts: Sequence[Operand]) -> list[Operand]:
    """Equal parts as copies of the first of them."""
    copies: Counter[Step] = Counter()
    first = {part.step: part for part in reversed(parts)}
    for part in parts:
        copies[part.step] += part.copies
    return [first[step]._replace(copies=count) for step, count in copies.items()]


def _length(formula: Term) -> int:
    return len(formula.text.replace(" ", ""))

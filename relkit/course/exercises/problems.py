"""The kinds of problem, and how each marks an answer: a quantity, a probability, a count, a formula."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, ClassVar, Self

from .formulas import ROUNDED, Ranges, Samples, sample, samples
from .marks import Mark, diagnosed, settle
from .notation import read
from .reading import Number, readings
from .spelling import Unreadable
from .units import conversion
from .writing import listed, tex, tex_symbol, tidy

TOLERANCE = 5e-3  # the most that rounding to three significant digits can change a number
NEAR = 2e-2
UNIT_RATIOS = {24: "days and hours", 12: "years and months", 365: "years and days", 8760: "years and hours"}
UNKNOWN = "I cannot tell what went wrong from that value: go over your working, or ask for a `.hint()`."
NEAR_MISS = (
    "That is near the answer but too far to accept, and the value alone does not show why. "
    "Go over each step with all your calculator's digits, or ask for a `.hint()`."
)


@dataclass(frozen=True, kw_only=True)
class Problem(ABC):
    """What every problem has. Its texts are Markdown, and `ask` names the thing to enter.

    `mistakes` and `diagnoses` both pair a wrong value with its reply. A seed's numbers are drawn again
    until its mistakes can be told apart, while diagnoses have no say in a draw.
    """

    title: str
    statement: str
    ask: str
    answer: Any
    mistakes: Sequence[tuple[Any, str]] = ()
    diagnoses: Sequence[tuple[Any, str]] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    steps: Sequence["Problem"] = ()
    hints: Sequence[str] = ()
    solution: str
    stands_alone: bool = True  # a stage of the design study does not: it needs the records of its seed
    placeholder: ClassVar[str] = "a number, or its working"

    def __post_init__(self) -> None:
        if isinstance(self.hints, str):
            raise TypeError("hints must be a list of texts, got one text; put it in square brackets")
        for pair in (*self.mistakes, *self.diagnoses):
            if not (isinstance(pair, (tuple, list)) and len(pair) == 2 and isinstance(pair[1], str)):
                raise TypeError(f"each of mistakes must be a (value, diagnosis) pair, got {pair!r}")

    @classmethod
    def step(cls, ask: str, answer: Any, **more: Any) -> Self:
        """A value on the way to another problem's answer, for its `steps`."""
        return cls(title="", statement="", solution="", ask=ask, answer=answer, **more)

    @abstractmethod
    def instruction(self) -> str:
        """The sentence that says exactly what to enter."""

    @abstractmethod
    def mark(self, value: Any) -> Mark:
        """Judge `value`, or raise Unreadable."""

    @abstractmethod
    def confusable(self, first: Any, second: Any) -> bool:
        """Whether one entry could be taken for both of these values."""

    def judge(self, value: Any) -> Mark:
        """The mark for anything at all that a student enters."""
        try:
            return self.mark(value)
        except Unreadable as reason:
            mark = Mark("unreadable", str(reason))
        text = value.lower() if isinstance(value, str) else ""
        named = [word for word in self.words if re.search(rf"(?<!\w){re.escape(word.lower())}", text)]
        if not named:
            return mark
        if number := re.search(r"(?<![\w.])[\d.]*\d.*", re.sub("|".join(map(re.escape, named)), "", text)):
            with suppress(Unreadable):  # "the filter: 0.905"
                return self.mark(number[0].rstrip(" ,;)").partition(" (")[0])
        return Mark("half", self.words[min(named, key=lambda word: text.index(word.lower()))])

    def exact_answer(self) -> Any:
        return self.answer

    def clash(self) -> str | None:
        """A description of two values among the answer and the mistakes that cannot be told apart."""
        labelled = [(self.answer, "the answer")]
        labelled += [(value, f"mistake {i}") for i, (value, _) in enumerate(self.mistakes, 1)]
        for (a, first), (b, second) in combinations(labelled, 2):
            if self.confusable(a, b):
                return f"{first} ({a}) cannot be told from {second} ({b})"
        return None


def _places(x: float, digits: int) -> int:
    """The decimal places that show `digits` significant digits of x."""
    return digits - 1 - math.floor(math.log10(abs(x))) if x else 0


@dataclass(frozen=True, kw_only=True)
class Quantity(Problem):
    """A problem whose answer is a number of `unit`, right to about three significant digits.

    >>> life = Quantity(title="Fan", statement="λ = 0.003 per hour.", ask="the MTTF", unit="hours",
    ...                 answer=1 / 0.003, solution="MTTF = 1/λ.")
    >>> life.mark(333).kind, life.mark("13.9 days").kind, life.mark(330).kind
    ('right', 'right', 'close')
    """

    unit: str = ""
    percent: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for value in (self.answer, *(value for value, _ in self.mistakes)):
            if not hasattr(value, "__float__"):
                raise TypeError(f"the answer and each mistake's value must be numbers, got {value!r}")
            if not math.isfinite(value):
                raise ValueError(f"the answer and each mistake's value must be finite, got {value}")

    def exact_answer(self) -> Any:
        return float(self.answer)

    def instruction(self) -> str:
        unit = f" {self.unit}" if self.unit.startswith("per ") else f" in {self.unit}" if self.unit else ""
        return f"Enter {self.ask}{unit}, to at least three significant digits."

    def size(self, target: float) -> float:
        """The magnitude against which an error in `target` is judged."""
        return abs(target)

    def places(self, target: float) -> int:
        """The fewest decimal places to which `target` may be rounded."""
        return _places(target, 3)

    def matches(self, x: float, target: float) -> bool:
        error = abs(x - target)
        rounded = round(x, self.places(target)) == x and error <= self._half_digit(target)
        return rounded or error <= TOLERANCE * self.size(target)

    def interval(self, target: float) -> tuple[float, float]:
        """The range of numbers that are taken for `target`, for markers that can only compare.

        A last digit of 5 may be rounded either way.
        """
        places, margin = self.places(target), TOLERANCE * self.size(target)
        down, up = (round(target + tie * 10.0**-places, places) for tie in (-1e-7, 1e-7))
        return min(down, target - margin), max(up, target + margin)

    def _half_digit(self, target: float) -> float:
        return 0.500001 * 10.0 ** -self.places(target) if target else 0.0

    def confusable(self, first: Any, second: Any) -> bool:
        a, b = float(first), float(second)
        return abs(a - b) <= sum(max(TOLERANCE * self.size(x), self._half_digit(x)) for x in (a, b)) * 2

    def mark(self, value: Any) -> Mark:
        numbers = readings(value, self.unit, self.percent, f"{self.title} {self.statement} {self.ask}")
        if any(number.doubts for number in numbers) or len(numbers) == 1:
            return settle([(self.mark_number(x.value), self._shown(x), x.doubts) for x in numbers])
        # A comma may mark decimals or thousands, and the size of the answer tells which.
        size = math.log(abs(self.answer) or 1.0)
        numbers.sort(key=lambda x: abs(math.log(abs(x.value) or 1e-300) - size))
        marks = {x.value: self.mark_number(x.value) for x in numbers}
        best = min(marks, key=lambda x: ("right", "mistake", "close", "wrong").index(marks[x].kind))
        others = listed(f"{x:.12g}" for x in marks if x != best)
        return replace(marks[best], reading=f"I read your entry as {best:.12g}, not {others}.")

    def _shown(self, number: Number) -> str:
        unit = rf"\text{{ {self.unit}}}" if r"\text" in number.latex and self.unit else ""
        return number.latex and f"{number.latex} = {tex(number.value, 6)}{unit}"

    def mark_number(self, x: float) -> Mark:
        answer = float(self.answer)
        if self.matches(x, answer):
            return Mark("right")
        mark = self._known(lambda value: self.matches(x, value), (*self.diagnoses, *self.mistakes))
        if mark and any(self.matches(x, value) for value, _ in self.mistakes):
            return mark
        if self._coarse(x, answer, least=1):
            either = (
                mark and f"If you have only cut your answer short, give more digits. If not: {mark.remark}"
            )
            return Mark("close", either or self.more_digits())
        if mark:
            return mark
        # Two digits say little, so they are taken for a mistake only if they cannot be a near miss.
        if abs(x - answer) <= NEAR * self.size(answer):
            return Mark("close", NEAR_MISS)
        rough = self._known(lambda value: self._coarse(x, value, 2), (*self.mistakes, *self.diagnoses))
        return rough or Mark("wrong", self.implausible(x) or UNKNOWN)

    def _known(self, fits: Callable[[float], bool], pairs: Sequence[tuple[Any, str]]) -> Mark | None:
        return diagnosed(text for value, text in pairs if math.isfinite(value) and fits(float(value)))

    def _coarse(self, x: float, target: float, least: int) -> bool:
        """Whether x is `target` rounded too far, though to `least` significant digits or more."""
        coarser = range(_places(target, least), self.places(target))
        return abs(x - target) <= 0.1 * abs(target) and any(round(target, p) == x for p in coarser)

    def more_digits(self) -> str:
        return "That is rounded too far to tell: give more digits, at least three significant ones."

    def implausible(self, x: float) -> str | None:
        """What can be said about a wrong number without knowing how it came about."""
        answer = float(self.answer)
        if x < 0 < answer:
            return "The answer cannot be negative: look for a lost minus sign."
        if x > 0 and answer > 0:
            timed = conversion("hours", self.unit) or conversion("per hour", self.unit)
            if timed and abs(math.log(answer)) > 0.1 and self.matches(x, 1 / answer):
                return "That looks upside down: a rate and a mean time are each the reciprocal of the other."
            for ratio, units in UNIT_RATIOS.items() if timed else ():
                if self.matches(x, answer * ratio) or self.matches(x, answer / ratio):
                    return (
                        f"That is out by a factor of {ratio}, as if {units} were mixed up: "
                        "check the unit of every time and rate."
                    )
            power = math.log10(x) - math.log10(answer)
            if round(power) and abs(power - round(power)) <= math.log10(1 + TOLERANCE):
                return "You seem to be out by a power of ten: check your exponents and your units."
        return None


@dataclass(frozen=True, kw_only=True)
class Probability(Quantity):
    """A problem whose answer is a probability. Near 1, it is the distance from 1 that is judged.

    >>> pair = Probability(title="Pair", statement="Two units of 0.967.", ask="the reliability",
    ...                    answer=1 - 0.033**2, solution="1 - F².")
    >>> pair.mark("99.89%").kind, pair.mark(1.0).kind
    ('right', 'close')
    """

    percent: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.answer <= 1:
            raise ValueError(f"the answer of a Probability must lie between 0 and 1, got {self.answer}")

    def instruction(self) -> str:
        return (
            f"Enter {self.ask}, as a number between 0 and 1, "
            "to at least three significant digits after any leading nines."
        )

    def size(self, target: float) -> float:
        return min(target, 1 - target) if 0 <= target <= 1 else abs(target)

    def places(self, target: float) -> int:
        if target == 1:
            return 15
        return max(_places(target, 3), _places(1 - target, 2) if 0 < target < 1 else 0)

    def _coarse(self, x: float, target: float, least: int) -> bool:
        """Near 1, digits that are cut off, as in 0.998 for 0.99854, are also too few."""
        nines = range(2, self.places(target)) if 0.9 < target < 1 and least == 1 else ()
        cut_off = any(math.floor(target * 10**p) / 10**p == x for p in nines)
        return cut_off or super()._coarse(x, target, least)

    def more_digits(self) -> str:
        if self.answer < 0.9:
            return super().more_digits()
        return (
            "That has too few digits to tell. Near 1 it is the chance of failure, $1 - R$, that matters: "
            "give more digits, three after the leading nines."
        )

    def implausible(self, x: float) -> str | None:
        if 1 < x <= 100:
            return "A probability cannot exceed 1. Check your signs, or write a percentage as in `25%`."
        if not 0 <= x <= 1:
            return "A probability lies between 0 and 1: check your signs and your formula."
        if self.matches(x, 1 - float(self.answer)):
            return "That looks like the probability of the opposite event. Read again which one is asked for."
        return super().implausible(x)


@dataclass(frozen=True, kw_only=True)
class Count(Quantity):
    """A problem whose answer is a whole number of `unit`, which must be exact.

    >>> pumps = Count(title="Pumps", statement="...", ask="the number of pumps", unit="pumps", answer=4,
    ...               mistakes=[(3, "That counts the spares only.")], solution="...")
    >>> pumps.mark("4 pumps").kind, pumps.mark(3).remark
    ('right', 'That counts the spares only.')
    """

    unit: str = "units"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.answer != int(self.answer):
            raise ValueError(f"the answer of a Count must be a whole number, got {self.answer}")

    def exact_answer(self) -> Any:
        return int(self.answer)

    def instruction(self) -> str:
        return f"Enter {self.ask}, as a whole number."

    def confusable(self, first: Any, second: Any) -> bool:
        return bool(first == second)

    def interval(self, target: float) -> tuple[float, float]:
        return super().interval(target) if target % 1 else (target, target)

    def mark_number(self, x: float) -> Mark:
        if abs(x - self.answer) < 1e-9:
            return Mark("right")
        for pairs in (
            self.mistakes,
            self.diagnoses,
        ):  # a count that is not whole is the value before rounding
            if mark := self._known(lambda v: abs(x - v) < 1e-9 or (v % 1 > 0 and self.matches(x, v)), pairs):
                return mark
        if abs(x - round(x)) >= 1e-9:
            return Mark("wrong", "The answer is a whole number: decide which way the goal makes you round.")
        return Mark("wrong", UNKNOWN)


@dataclass(frozen=True, kw_only=True)
class Formula(Problem):
    """A problem whose answer is a formula in `symbols`, in any equivalent form.

    The answer and the mistakes are text or sympy expressions. Formulas are compared with every symbol
    between 0.1 and 0.9; for other ranges, give `symbols` as `{name: (low, high)}`.

    >>> median = Formula(title="Median", statement="...", ask="the median life", symbols=["lam"],
    ...                  answer="log(2)/lam", solution="...")
    >>> median.mark("-ln(1/2)/λ").kind, median.mark("1/lambda").kind
    ('right', 'wrong')
    """

    symbols: Sequence[str] | Ranges
    placeholder: ClassVar[str] = "a formula, as you would write it"

    def __post_init__(self) -> None:
        super().__post_init__()
        for formula in (self.answer, *(value for value, _ in (*self.mistakes, *self.diagnoses))):
            try:
                finite = sample(formula, self.ranges).is_finite
            except Unreadable as reason:
                raise ValueError(f"the formula {formula!r} cannot be used. {reason}") from None
            if not finite and formula not in [value for value, _ in self.diagnoses]:
                raise ValueError(f"the formula {formula!r} must be finite over the ranges {self.ranges}")

    @property
    def ranges(self) -> Ranges:
        if isinstance(self.symbols, Mapping):
            return self.symbols
        names = self.symbols.replace(",", " ").split() if isinstance(self.symbols, str) else self.symbols
        return dict.fromkeys(map(str, names), (0.1, 0.9))

    def exact_answer(self) -> Any:
        return (
            self.answer
            if not isinstance(self.answer, str)
            else read(self.answer, self.ranges)[0].expression.to_sympy()
        )

    def instruction(self) -> str:
        names = list(self.ranges)
        shown = [f"${tex_symbol(x)}$" + (f" (typed `{x}`)" if tex_symbol(x) != x else "") for x in names]
        return f"Enter {self.ask} as a formula in {listed(shown)}."

    def in_numbers(self, kind: type[Quantity], values: Mapping[str, float], **texts: str) -> Quantity:
        """The same problem with a value for each symbol, under its own `statement`, `ask` and `unit`."""

        def evaluated(formula: str) -> float:
            return read(formula, self.ranges)[0].expression.value(values)

        answer = evaluated(self.answer)
        given = listed(f"${tex_symbol(name)} = {tex(value)}$" for name, value in values.items())
        result = f"${tex(answer)}$ {texts.get('unit', '')}".strip()
        return kind(
            title=f"{self.title}, in numbers",
            answer=answer,
            mistakes=[(evaluated(formula), reply) for formula, reply in self.mistakes],
            diagnoses=[(evaluated(formula), reply) for formula, reply in self.diagnoses],
            hints=self.hints,
            solution=f"{tidy(self.solution)}\n\nWith {given}, {texts['ask']} is {result}.",
            **texts,  # type: ignore[arg-type]
        )

    def confusable(self, first: Any, second: Any) -> bool:
        return Samples(sample(first, self.ranges).values, 4 * ROUNDED).agree(sample(second, self.ranges))

    def mark(self, value: Any) -> Mark:
        return settle([(self._mark_values(x), x.latex, x.doubts) for x in samples(value, self.ranges)])

    def _mark_values(self, given: Samples) -> Mark:
        answer = sample(self.answer, self.ranges)
        if given.agree(answer):
            return Mark("right")
        for pairs in (self.mistakes, self.diagnoses):
            if mark := diagnosed(text for value, text in pairs if given.agree(sample(value, self.ranges))):
                return mark
        if not given.is_finite:
            return Mark(
                "wrong",
                "Your formula has no finite real value at some of the points where I tried it: "
                "look for a division by zero, a runaway power or the logarithm of a negative.",
            )
        if len(set(given.values)) == 1 < len(set(answer.values)):
            names = listed([f"${tex_symbol(name)}$" for name in self.ranges])
            return Mark("wrong", f"That is just a number, ${tex(given.values[0])}$: keep {names} in it.")
        ratio = given.values[0] / answer.values[0] if answer.values[0] else 0
        likenesses: dict[str, Callable[[float], float]] = {
            "The sign is wrong: look for a lost minus.": lambda x: -x,
            "That is one minus what is asked for: see which event you have described.": lambda x: 1 - x,
            "That is upside down: it is the reciprocal of what is asked for.": lambda x: 1 / x if x else 0,
            "That has the right form, but is out by a constant factor.": lambda x: ratio * x,
        }
        for remark, change in likenesses.items():
            if given.agree(Samples([change(x) for x in answer.values], answer.tolerance)):
                return Mark("wrong", remark)
        return Mark("wrong", "Try your formula on a limiting case that you know, or ask for a `.hint()`.")

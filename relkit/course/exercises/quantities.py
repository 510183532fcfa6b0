"""Problems whose answer is a number: a quantity, a probability, a count.

Each marks by a table of `Rule`s, so that a web page can give the same reply from the same table.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

from .marks import Mark, diagnosed, settle
from .problems import Problem
from .reading import LIMITS, Number, readings
from .units import is_timed
from .writing import listed, tex, tidy

TOLERANCE = 5e-3  # the most that rounding to three significant digits can change a number
NEAR = 2e-2
UNIT_RATIOS = {24: "days and hours", 12: "years and months", 365: "years and days", 8760: "years and hours"}
UNKNOWN = "I cannot tell what went wrong from that value: check your working, or ask for a `.hint()`."
NEAR_MISS = (
    "That is near the answer but too far to accept, and the value alone does not show why. "
    "Do each step again with all your calculator's digits, or ask for a `.hint()`."
)
NOT_WHOLE = "The answer is a whole number: decide which way the goal makes you round."
BEST_FIRST = ("right", "sound", "mistake", "close", "wrong", "unreadable")


class Rule(NamedTuple):
    """The mark for numbers from `low` to `high`."""

    low: float
    high: float
    kind: str
    remark: str = ""


def _exactly(x: float, kind: str, remark: str = "") -> Rule:
    return Rule(x - 1e-12 * abs(x), x + 1e-12 * abs(x), kind, remark)


def _places(x: float, digits: int) -> int:
    """The decimal places that show `digits` significant digits of x."""
    return digits - 1 - math.floor(math.log10(abs(x))) if x else 0


def _rounded(x: float, places: int) -> set[float]:
    """A last digit of 5 may be rounded either way."""
    return {round(x + tie * 10.0**-places, places) for tie in (-1e-7, 1e-7)} if x else {0.0}


@dataclass(frozen=True, kw_only=True)
class Quantity(Problem):
    """A problem whose answer is a number of `unit`, right to about three significant digits.

    `approximations` are the values of other sound methods, which are accepted with their remarks.
    `not_asked` are sound too, but the statement asks for another: they earn neither a tick nor a cross.
    With a `limit` of "at least" or "at most", an entry may say so.

    >>> life = Quantity(title="Fan", statement="λ = 0.003 per hour.", ask="the MTTF", unit="hours",
    ...                 answer=1 / 0.003, solution="MTTF = 1/λ.")
    >>> life.mark(333).kind, life.mark("13.9 days").kind, life.mark(330).kind
    ('right', 'right', 'close')
    """

    unit: str = ""
    approximations: Sequence[tuple[Any, str]] = ()
    not_asked: Sequence[tuple[Any, str]] = ()
    limit: str = ""
    other_steps: Sequence[tuple[Any, str]] = field(default=(), repr=False)  # filled in by `among`
    percent: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for value in (self.answer, *(value for value, _ in (*self.mistakes, *self.approximations))):
            if not hasattr(value, "__float__"):
                raise TypeError(f"the answer and each mistake's value must be numbers, got {value!r}")
            if not math.isfinite(value):
                raise ValueError(f"the answer and each mistake's value must be finite, got {value}")
        if self.limit not in ("", *LIMITS):
            raise ValueError(f'limit must be "at least" or "at most", got {self.limit!r}')

    def exact_answer(self) -> Any:
        return float(self.answer)

    def instruction(self) -> str:
        unit = f" {self.unit}" if self.unit.startswith("per ") else f" in {self.unit}" if self.unit else ""
        return f"Enter {self.ask if unit else self.ask.rstrip(',')}{unit}."

    def among(self, parts: Sequence[Problem]) -> Self:
        others = [
            (part.answer, f"That is the value for step {i}. Read again what this step asks for.")
            for i, part in enumerate(parts, 1)
            if isinstance(part, Quantity) and not self.is_answer(part.answer)
        ]
        return replace(self, other_steps=others)

    # How near is near enough

    def size(self, target: float) -> float:
        """The magnitude against which an error in `target` is judged."""
        return abs(target)

    def places(self, target: float) -> int:
        """The fewest decimal places to which `target` may be rounded."""
        return _places(target, 3)

    def is_answer(self, x: float) -> bool:
        return math.isclose(x, self.answer, rel_tol=1e-11)

    def interval(self, target: float) -> tuple[float, float]:
        """The range of numbers that are taken for `target`, for markers that can only compare."""
        rounded, margin = _rounded(target, self.places(target)), TOLERANCE * self.size(target)
        return min(*rounded, target - margin), max(*rounded, target + margin)

    def matches(self, x: float, target: float) -> bool:
        return any(rule.low <= x <= rule.high for rule in self._around(target, ""))

    def confusable(self, first: Any, second: Any) -> bool:
        a, b = float(first), float(second)
        half_digits = [0.500001 * 10.0 ** -self.places(x) if x else 0.0 for x in (a, b)]
        return abs(a - b) <= 2 * sum(map(max, (TOLERANCE * self.size(x) for x in (a, b)), half_digits))

    def hidden_slips(self) -> list[str]:
        answer = float(self.answer)
        low, high = self.interval(answer)
        return [
            reply
            for value, reply in _finite(self.mistakes, self.diagnoses, self.not_asked)
            if low <= value <= high or any(low <= x <= high for x in _rounded(value, self.places(value)))
        ]

    # Marking

    def uncertain(self) -> Sequence[tuple[str, str]]:
        thousands = r"^€? ?[1-9]\d{0,2}\.\d{3}(?![\d.,]|[eE][-+\d])[ €A-Za-z]*$"
        advice = "I read a point as a decimal point. Write thousands with no mark, as in `12500`."
        return [*super().uncertain(), *[(thousands, advice)] * (float(self.answer) >= 1000)]

    def mark(self, value: Any) -> Mark:
        about = f"{self.title} {self.statement} {self.ask}"
        numbers = readings(value, self.unit, self.percent, about, self.limit)
        marks = [self.mark_number(self._meant(number)) for number in numbers]
        if any(number.ambiguities for number in numbers) or len(numbers) == 1:
            return settle([(m, self._shown(x), x.ambiguities) for m, x in zip(marks, numbers, strict=True)])
        # A comma may mark decimals or thousands, and the size of the answer tells which.
        size = math.log(abs(self.answer) or 1.0)
        mark, best = min(
            zip(marks, numbers, strict=True),
            key=lambda pair: (
                BEST_FIRST.index(pair[0].kind),
                abs(math.log(abs(pair[1].value) or 1e-300) - size),
            ),
        )
        others = listed(f"{x.value:.12g}" for x in numbers if x is not best)
        return replace(mark, reading=f"I read your entry as {best.value:.12g}, not {others}.")

    def _meant(self, number: Number) -> float:
        """The answer itself, if the entry is the answer rightly rounded in another unit."""
        typed, answer = number.value / number.factor, float(self.answer) / number.factor
        roundings = (float(f"{answer:.{digits}g}") for digits in range(3, 10) if number.factor != 1)
        return float(self.answer) if any(math.isclose(typed, x) for x in roundings) else number.value

    def _shown(self, number: Number) -> str:
        unit = rf"\text{{ {self.unit}}}" if r"\text" in number.latex and self.unit else ""
        return number.latex and f"{number.latex} = {tex(number.value, 6)}{unit}"

    def mark_number(self, x: float) -> Mark:
        """The first group of rules that holds x decides. If several slips in it do, all are named."""
        for group in self.rules:
            if fits := [rule for rule in group if rule.low <= x <= rule.high]:
                named = diagnosed(rule.remark for rule in fits if fits[0].kind == rule.kind == "mistake")
                return named or Mark(fits[0].kind, fits[0].remark)
        return Mark("wrong", UNKNOWN)

    @cached_property
    def rules(self) -> list[list[Rule]]:
        answer, margin = float(self.answer), NEAR * self.size(float(self.answer))
        slips = _finite(self.mistakes, self.diagnoses)
        known = [rule for value, reply in slips for rule in self._around(value, "mistake", reply)]
        known += [rule for x, reply in _finite(self.not_asked) for rule in self._around(x, "sound", reply)]
        return [
            list(self._accepted()),
            [rule for x in self._too_few_digits(answer, least=1) for rule in self._cut_short(x, known)],
            known,
            [rule for x, reply in _finite(self.other_steps) for rule in self._around(x, "wrong", reply)],
            # Two digits say little, so they are taken for a slip only if they cannot be a near miss.
            [Rule(answer - margin, answer + margin, "close", NEAR_MISS)],
            [_exactly(x, "mistake", reply) for value, reply in slips for x in self._too_few_digits(value, 2)],
            list(self._unforeseen()),
        ]

    def _around(self, target: float, kind: str, remark: str = "") -> list[Rule]:
        margin = TOLERANCE * self.size(target)
        roundings = [_exactly(x, kind, remark) for x in _rounded(target, self.places(target))]
        return [Rule(target - margin, target + margin, kind, remark), *roundings]

    def _accepted(self) -> Iterator[Rule]:
        """The answer rightly rounded; and what is near a sound value, but nearer to no other known one."""
        answer = float(self.answer)
        for places in range(self.places(answer), self.places(answer) + 10):
            yield from (_exactly(x, "right") for x in _rounded(answer, places))
        exact = f"The course's own method gives ${tex(answer)}$."
        sound = [(answer, ""), *((x, f"{tidy(text)} {exact}") for x, text in _finite(self.approximations))]
        wrong = _finite(self.mistakes, self.diagnoses, self.not_asked, self.other_steps)
        for target, remark in sound:
            others = [x for x, _ in sound + wrong if not math.isclose(x, target, rel_tol=1e-11)]
            low = max((x + target) / 2 for x in [-math.inf, *others] if x < target)
            high = min((x + target) / 2 for x in [math.inf, *others] if x > target)
            for rule in self._around(target, "right", remark):
                if max(rule.low, low) <= min(rule.high, high):
                    yield rule._replace(low=max(rule.low, low), high=min(rule.high, high))

    def _too_few_digits(self, target: float, least: int) -> list[float]:
        """`target` rounded too far, though to `least` significant digits or more."""
        coarser = (round(target, places) for places in range(_places(target, least), self.places(target)))
        return [x for x in coarser if abs(x - target) <= 0.1 * abs(target)]

    def _cut_short(self, x: float, known: list[Rule]) -> Iterator[Rule]:
        """The rule for the answer with too few digits, unless that is plainly one of the `mistakes`."""
        if not any(self.matches(x, value) for value, _ in _finite(self.mistakes)):
            slip = diagnosed(rule.remark for rule in known if rule.low <= x <= rule.high)
            either = slip and f"If you only cut your answer short, give more digits. If not: {slip.remark}"
            yield _exactly(x, "close", either or self.more_digits())

    def more_digits(self) -> str:
        return "That is rounded too far to tell: give more digits, at least three significant ones."

    def _unforeseen(self) -> Iterator[Rule]:
        """What can be said about a wrong number without knowing how it came about."""
        if (answer := float(self.answer)) <= 0:
            return
        yield Rule(-math.inf, -1e-300, "wrong", "The answer cannot be negative: look for a lost minus sign.")
        if is_timed(self.unit):
            if abs(math.log(answer)) > 0.1:
                remark = (
                    "That looks upside down: a rate and a mean time are each the reciprocal of the other."
                )
                yield from self._around(1 / answer, "wrong", remark)
            for ratio, units in UNIT_RATIOS.items():
                remark = f"That is wrong by a factor of {ratio}, as if {units} were mixed up: "
                for value in (answer * ratio, answer / ratio):
                    yield from self._around(value, "wrong", remark + "check the unit of every time and rate.")
        remark = "You seem to be wrong by a power of ten: check your exponents and your units."
        for value in (answer * 10.0**power for power in range(-12, 13) if power):
            yield Rule(value / (1 + TOLERANCE), value * (1 + TOLERANCE), "wrong", remark)


def _finite(*lists: Sequence[tuple[Any, str]]) -> list[tuple[float, str]]:
    return [(float(value), text) for pairs in lists for value, text in pairs if math.isfinite(value)]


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

    def size(self, target: float) -> float:
        return min(target, 1 - target) if 0 <= target <= 1 else abs(target)

    def places(self, target: float) -> int:
        if target == 1:
            return 15
        return max(_places(target, 3), _places(1 - target, 2) if 0 < target < 1 else 0)

    def _too_few_digits(self, target: float, least: int) -> list[float]:
        """Near 1, digits that are cut off, as in 0.998 for 0.99854, are also too few."""
        nines = range(2, self.places(target)) if 0.9 < target < 1 and least == 1 else ()
        return [math.floor(target * 10**p) / 10**p for p in nines] + super()._too_few_digits(target, least)

    def more_digits(self) -> str:
        if self.answer < 0.9:
            return super().more_digits()
        return (
            "That has too few digits to tell. Near 1 it is the chance of failure, $1 - R$, that matters: "
            "give more digits, three after the leading nines."
        )

    def _unforeseen(self) -> Iterator[Rule]:
        answer, above_1 = float(self.answer), math.nextafter(1, 2)
        low, high = self.interval(answer)
        if 100 * low > 1:
            remark = "A probability cannot exceed 1. If that is a percentage, write it with its sign, `%`."
            yield Rule(100 * low * (1 - 1e-12), 100 * high * (1 + 1e-12), "unreadable", remark)
        remark = "A probability cannot exceed 1. Check your signs, or write a percentage as in `25%`."
        yield Rule(above_1, 100, "wrong", remark)
        remark = "A probability lies between 0 and 1: check your signs and your formula."
        yield from (Rule(-math.inf, -1e-300, "wrong", remark), Rule(above_1, math.inf, "wrong", remark))
        remark = "That looks like the probability of the opposite event. Read again which one is asked for."
        yield from self._around(1 - answer, "wrong", remark)
        yield from super()._unforeseen()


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
        return f"Enter {self.ask.rstrip(',')}, as a whole number."

    def confusable(self, first: Any, second: Any) -> bool:
        return bool(first == second)

    def interval(self, target: float) -> tuple[float, float]:
        return super().interval(target) if target % 1 else (target, target)

    def _around(self, target: float, kind: str, remark: str = "") -> list[Rule]:
        """A slip's value that is not whole is the value before rounding."""
        return super()._around(target, kind, remark) if target % 1 else [_exactly(target, kind, remark)]

    def _meant(self, number: Number) -> float:
        return number.value

    @cached_property
    def rules(self) -> list[list[Rule]]:
        groups = [
            ("right", [(self.answer, ""), *self.approximations]),
            ("mistake", self.mistakes),
            ("mistake", self.diagnoses),
            ("sound", self.not_asked),
            ("wrong", self.other_steps),
        ]
        return [
            [rule for value, reply in _finite(pairs) for rule in self._around(value, kind, reply)]
            for kind, pairs in groups
        ]

    def mark_number(self, x: float) -> Mark:
        mark = super().mark_number(x)
        return Mark("wrong", NOT_WHOLE) if mark.remark == UNKNOWN and x % 1 else mark

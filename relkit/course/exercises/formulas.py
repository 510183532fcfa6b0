"""The problem whose answer is a formula."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from .marks import Mark, diagnosed, settle
from .notation import read
from .problems import Problem
from .quantities import Quantity
from .samples import ROUNDED, Ranges, Samples, sample, samples
from .spelling import Unreadable
from .writing import listed, tex, tex_symbol, tidy

NOT_FINITE = (
    "Your formula has no finite real value at some of the points where I tried it: "
    "look for a division by zero, a very large power or the logarithm of a negative number."
)
JUST_A_NUMBER = "That is just a number: keep the symbols in your formula."
FACTOR = "That has the right form, but is wrong by a constant factor."
FEW_DIGITS = "That has the right form, and its constant is near. Give it exactly, or with more digits."
UNKNOWN = "Try your formula on a limiting case that you know, or ask for a `.hint()`."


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
        return f"Enter {self.ask.rstrip(',')} as a formula in {listed(shown)}."

    def in_numbers(self, kind: type[Quantity], values: Mapping[str, float], **texts: Any) -> Quantity:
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
            **texts,
        )

    def confusable(self, first: Any, second: Any) -> bool:
        a, b = (sample(formula, self.ranges).values for formula in (first, second))
        return all(math.isclose(x, y, rel_tol=4 * ROUNDED, abs_tol=1e-13) for x, y in zip(a, b, strict=True))

    def mark(self, value: Any) -> Mark:
        return settle([(self._mark_values(x), x.latex, x.ambiguities) for x in samples(value, self.ranges)])

    @cached_property
    def rules(self) -> list[list[tuple[Samples, str, str]]]:
        """Groups of formulas, each with its kind of mark and its remark. The first that fits decides."""
        answer = sample(self.answer, self.ranges)
        likenesses: dict[str, Callable[[float], float]] = {
            "The sign is wrong: look for a lost minus.": lambda x: -x,
            "That is one minus what is asked for: see which event you have described.": lambda x: 1 - x,
            "That is upside down: it is the reciprocal of what is asked for.": lambda x: 1 / x if x else 0,
        }
        return [
            [(answer, "right", "")],
            [(sample(value, self.ranges), "mistake", text) for value, text in self.mistakes],
            [(sample(value, self.ranges), "mistake", text) for value, text in self.diagnoses],
            [(Samples([*map(change, answer.values)]), "wrong", text) for text, change in likenesses.items()],
        ]

    def _mark_values(self, given: Samples) -> Mark:
        for group in self.rules:
            if fits := [(kind, remark) for known, kind, remark in group if given.agree(known)]:
                return diagnosed(remark for kind, remark in fits if kind == "mistake") or Mark(*fits[0])
        answer = self.rules[0][0][0]
        if not given.is_finite:
            return Mark("wrong", NOT_FINITE)
        if len(set(given.values)) == 1 < len(set(answer.values)):
            return Mark("wrong", JUST_A_NUMBER)
        ratio = given.values[0] / answer.values[0] if answer.values[0] else 0
        if not given.agree(Samples([ratio * x for x in answer.values])):
            return Mark("wrong", UNKNOWN)
        return (
            Mark("close", FEW_DIGITS) if any(given.slack) and abs(ratio - 1) < 0.02 else Mark("wrong", FACTOR)
        )

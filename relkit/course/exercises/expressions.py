"""An entry once it has been read: its value, its LaTeX, and its sympy form.

Values are worked out in floats, so a tower of powers overflows at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any

from .spelling import Unreadable
from .writing import tex_symbol

DEEPEST = 60
TOO_DEEP = "That is nested too deeply for me to read: please simplify it."

# What each kind of expression means. `m` is the math module, or sympy.
_MEANINGS: dict[str, Any] = {
    "sum": lambda m, *terms: sum(terms),
    "product": lambda m, *factors: math.prod(factors),
    "minus": lambda m, x: -x,
    "over": lambda m, x, y: x / y,
    "power": lambda m, x, y: x**y,
    "root": lambda m, n, x: x ** (1 / n),
    "percent": lambda m, x: x / 100,
    "exp": lambda m, x: m.exp(x),
    "ln": lambda m, x: m.log(x),
    "log10": lambda m, x: m.log(x, 10),
    "log2": lambda m, x: m.log(x, 2),
    "sqrt": lambda m, x: m.sqrt(x),
    "cbrt": lambda m, x: m.cbrt(x),
    "gamma": lambda m, x: m.gamma(x),
    "normcdf": lambda m, x: m.erfc(-x / m.sqrt(2)) / 2,
    "norminv": lambda m, x: NormalDist().inv_cdf(x),
    "factorial": lambda m, x: m.gamma(x + 1),
    "binom": lambda m, n, k: m.gamma(n + 1) / m.gamma(k + 1) / m.gamma(n - k + 1),
}
_LAYOUTS = {
    "over": r"\frac{%s}{%s}",
    "root": r"\sqrt[{%s}]{%s}",
    "binom": r"\binom{%s}{%s}",
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "exp": r"\exp\left(%s\right)",
    "ln": r"\ln\left(%s\right)",
    "log10": r"\log_{10}\left(%s\right)",
    "log2": r"\log_{2}\left(%s\right)",
    "gamma": r"\Gamma\left(%s\right)",
    "normcdf": r"\Phi\left(%s\right)",
    "norminv": r"\Phi^{-1}\left(%s\right)",
}


@dataclass(frozen=True)
class Expression:
    """A number, symbol or constant with its `text`, or one of the meanings above with its `parts`."""

    kind: str
    parts: tuple[Expression, ...] = ()
    text: str = ""
    depth: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", 1 + max((part.depth for part in self.parts), default=0))
        if self.depth > DEEPEST:
            raise Unreadable(TOO_DEEP)

    @staticmethod
    def joined(kind: str, parts: Sequence[Expression]) -> Expression:
        return Expression(kind, tuple(parts)) if len(parts) > 1 else parts[0]

    def negated(self, negative: bool) -> Expression:
        return Expression("minus", (self,)) if negative else self

    def leaves(self, kind: str) -> Iterator[str]:
        """The text of each number, or of each symbol."""
        if self.kind == kind:
            yield self.text
        for part in self.parts:
            yield from part.leaves(kind)

    def _work_out(self, module: Any, leaf: Callable[[Expression], Any]) -> Any:
        if not self.parts:
            return leaf(self)
        return _MEANINGS[self.kind](module, *(part._work_out(module, leaf) for part in self.parts))

    def value(self, point: Mapping[str, float]) -> float:
        """The value with these numbers for the symbols, or NaN where there is no real one."""
        known = {"e": math.e, "pi": math.pi, **point}
        try:
            return float(self._work_out(math, lambda x: known[x.text] if x.text in known else float(x.text)))
        except (ArithmeticError, ValueError, TypeError):
            return math.nan

    def to_sympy(self) -> Any:
        """In positive symbols. Only for an author's formula: sympy would work out 9^9^9 exactly."""
        import sympy

        def leaf(x: Expression) -> Any:
            if x.kind == "constant":
                return sympy.E if x.text == "e" else sympy.pi
            return sympy.Rational(x.text) if x.kind == "number" else sympy.Symbol(x.text, positive=True)

        return self._work_out(sympy, leaf)

    def latex(self) -> str:
        """Typeset as it was read, with nothing simplified."""
        if self.kind == "number":
            digits, _, power = self.text.lower().partition("e")
            return digits + (rf" \times 10^{{{int(power)}}}" if power else "")
        if not self.parts:
            return r"\pi" if self.text == "pi" else tex_symbol(self.text)
        if self.kind in _LAYOUTS:
            return _LAYOUTS[self.kind] % tuple(part.latex() for part in self.parts)
        first, *rest = self.parts
        if self.kind == "minus":
            return "-" + first._enclosed("sum", "minus")
        if self.kind == "sum":
            terms = [part._enclosed("sum") for part in rest]
            return first.latex() + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in terms)
        if self.kind == "product":
            text = first._enclosed("sum", "minus")
            for factor in (part._enclosed("sum", "minus") for part in rest):
                text += (
                    r" \times " if factor[0] in "0123456789." or factor.startswith(r"\frac") else " "
                ) + factor
            return text
        bare = not first.parts and not (first.kind == "number" and "e" in first.text.lower())
        base = first.latex() if bare else first._enclosed(first.kind)
        return base + (f"^{{{rest[0].latex()}}}" if rest else "!" if self.kind == "factorial" else r"\%")

    def _enclosed(self, *kinds: str) -> str:
        return rf"\left({self.latex()}\right)" if self.kind in kinds else self.latex()

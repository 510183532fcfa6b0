"""Arithmetic that is written down and not worked out, as LaTeX and as plain text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from operator import add, mul
from typing import Any, NamedTuple

import sympy as sp

from relkit.display.text import latex_number, number
from relkit.display.text.equations import typeset

# How tightly a term binds. The last is for a reliability of 1, which stays in a product as ONE does not.
SUM, PRODUCT, POWER, ATOM, WRITTEN_OUT = range(5)
BREAK = "\n"  # marks where LaTeX may run on to another line


@dataclass(frozen=True)
class Term:
    """A piece of a formula. Python's operators join terms exactly as written, adding brackets."""

    tex: str
    text: str
    binds: int = ATOM
    complement_of: Term | None = field(default=None, compare=False)
    negative_of: Term | None = field(default=None, compare=False)

    def at_least(self, binds: int) -> Term:
        if self.binds >= binds:
            return self
        left, right = "[]" if "(" in self.tex and "[" not in self.tex else "()"
        if r"\dfrac" in self.tex:  # not \left and \right, which a new line cannot come between
            left, right = rf"\biggl{left}", rf"\biggr{right}"
        return Term(left + self.tex + right, f"({self.text})")

    @property
    def unbroken(self) -> str:
        return self.tex.replace(BREAK, " ")

    def __add__(self, other: Term) -> Term:
        if other.negative_of:
            other = other.negative_of.at_least(PRODUCT)
            return Term(f"{self.tex}{BREAK}- {other.tex}", f"{self.text} - {other.text}", SUM)
        return Term(f"{self.tex}{BREAK}+ {other.tex}", f"{self.text} + {other.text}", SUM)

    def __sub__(self, other: Term) -> Term:
        other = other.at_least(PRODUCT)
        return Term(f"{self.tex} - {other.tex}", f"{self.text} - {other.text}", SUM)

    def __neg__(self) -> Term:
        inner = self.at_least(PRODUCT)
        return Term(f"-{inner.tex}", f"-{inner.text}", SUM, negative_of=self)

    def __mul__(self, other: Term) -> Term:
        if ONE in (self, other):
            return other if self == ONE else self
        a, b = self.at_least(PRODUCT), other.at_least(PRODUCT)
        bracket = re.match(r"[(\[]|\\biggl", b.tex)
        if re.match(r"\d|\\dfrac", b.tex) or bracket and a.tex[-1].isdigit():
            sign = f"{BREAK}\\times "
        else:
            sign = BREAK if bracket else r"\,"
        return Term(a.tex + sign + b.tex, f"{a.text} × {b.text}", PRODUCT)

    def __truediv__(self, other: Term) -> Term:
        """With a stroke, as in an exponent."""
        if other == ONE:
            return self
        a, b = self.at_least(PRODUCT), other.at_least(POWER)
        return Term(f"{a.tex}/{b.tex}", f"{a.text}/{b.text}", PRODUCT)

    def over(self, other: Term) -> Term:
        """As a built-up fraction."""
        if other == ONE:
            return self
        return Term(rf"\dfrac{{{self.unbroken}}}{{{other.unbroken}}}", (self / other).text, PRODUCT)

    def __pow__(self, power: Term | int) -> Term:
        power = term(power)
        if power.text in ("0", "1"):
            return self if power == ONE else ONE
        base = self.at_least(ATOM)
        return Term(f"{base.tex}^{{{power.unbroken}}}", f"{base.text}^{power.at_least(ATOM).text}", POWER)

    def complement(self) -> Term:
        """1 − x, or y where x is 1 − y."""
        if self.complement_of:
            return self.complement_of
        difference = ONE - self
        return Term(difference.tex, difference.text, SUM, self)


ONE = Term("1", "1")


def term(value: Any, digits: int = 6) -> Term:
    """A number or a sympy formula."""
    if isinstance(value, Term):
        return value
    if isinstance(value, sp.Basic) and not isinstance(value, sp.Float | sp.Integer):
        tex, text = typeset(value, digits)
        binds = SUM if value.is_Add or text[0] == "-" else ATOM if value.is_Symbol else PRODUCT
        return Term(tex, text.replace("**", "^"), binds)
    tex, text = latex_number(value, digits), number(value, digits)
    return Term(tex, text, SUM if value < 0 else PRODUCT if "e" in text else ATOM)


def as_text(value: Any) -> str:
    return term(value).text


def total(terms: Iterable[Term]) -> Term:
    return reduce(add, terms)


def product(terms: Iterable[Term]) -> Term:
    return reduce(mul, terms, ONE)


def is_numeric(*values: Any) -> bool:
    return not any(isinstance(value, sp.Basic) and value.free_symbols for value in values)


class Probability(NamedTuple):
    """A probability and its complement, so that neither is lost beside 1."""

    yes: Any
    no: Any

    def opposite(self) -> Probability:
        return Probability(self.no, self.yes)

    def written(self) -> Term:
        """Six digits, or more so that the complement keeps four; 1 − 2.5e-9 when very near 1."""
        if not is_numeric(*self):
            formula = sp.sympify(self.yes)
            small = sp.count_ops(formula) < 60 and all(n <= 12 for n in formula.atoms(sp.Integer))
            forms = [formula, formula.expand()] if small and formula.is_polynomial() else [formula]
            return min(map(term, forms), key=lambda form: len(form.text))
        yes, no = map(float, self)
        if 0 < no < 0.99995e-5:
            return term(no, 4).complement()
        if yes == 1:
            return Term("1", "1", WRITTEN_OUT)
        return term(yes, 6 + sum(0 < no < edge for edge in (0.99995e-3, 0.99995e-4)))

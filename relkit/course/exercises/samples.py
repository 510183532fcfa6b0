"""Formulas, typed or from sympy, compared by their values at fixed points."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .draws import digest
from .notation import read
from .reading import is_sympy, readings
from .spelling import Unreadable, canonical
from .writing import listed, quoted

POINTS = 8
EXACT = 1e-8
ROUNDED = 5e-3  # the most that decimals may change a formula, as in 0.693/lam
LAST_DIGIT = 0.9  # how far a decimal may be from what it stands for: it may be rounded, or cut off

Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Samples:
    """A formula's values at the fixed points, and the `slack` that the last digits of its decimals leave."""

    values: Sequence[float]
    slack: Sequence[float] = (0.0,) * POINTS
    latex: str = ""
    ambiguities: frozenset[str] = frozenset()

    @property
    def is_finite(self) -> bool:
        return all(map(math.isfinite, self.values))

    def agree(self, other: "Samples") -> bool:
        return all(
            abs(a - b) <= 1e-13 + EXACT * abs(b) + min(x + y, ROUNDED * abs(b))
            for a, b, x, y in zip(self.values, other.values, self.slack, other.slack, strict=True)
        )


def points_in(ranges: Ranges) -> list[dict[str, float]]:
    return [{name: _point(name, bounds, i) for name, bounds in ranges.items()} for i in range(POINTS)]


def samples(formula: Any, ranges: Ranges) -> list[Samples]:
    """The values of text, a sympy expression or a number: a set for each distinct reading."""
    points = points_in(ranges)
    if isinstance(formula, (list, tuple)) and len(formula) == 1 and is_sympy(formula[0]):
        formula = formula[0]  # what sympy.solve returns
    if is_sympy(formula):
        return [_sample_sympy(formula, ranges, points)]
    if not isinstance(formula, str):
        try:
            return [Samples([readings(formula, "", False)[0].value] * POINTS)]
        except Unreadable:
            raise Unreadable(
                "I need one formula, as a sympy expression or as text in quotes, "
                f"but that is of type {quoted(type(formula).__name__)}."
            ) from None
    found: list[Samples] = []
    for expression, ambiguities in read(formula, ranges):
        decimals = {text: _nudged(text) for text in expression.leaves("number") if not text.isdigit()}
        values = [expression.value(point) for point in points]
        nudged = [[expression.value(point | {text: x}) for point in points] for text, x in decimals.items()]
        new = Samples(values, _slack(values, nudged), expression.latex(), ambiguities)
        if not found or (new.is_finite and not any(new.agree(old) for old in found)):
            found.append(new)
    return found


def _nudged(decimal: str) -> float:
    """The furthest number that a decimal may stand for."""
    digits, _, power = decimal.lower().partition("e")
    return float(decimal) + LAST_DIGIT * float(f"1e{int(power or 0) - len(digits.partition('.')[2])}")


def _slack(values: list[float], nudged: list[list[float]]) -> list[float]:
    changes = ([abs(other[i] - value) for other in nudged] for i, value in enumerate(values))
    return [sum(filter(math.isfinite, each)) for each in changes]


def sample(formula: Any, ranges: Ranges) -> Samples:
    """The values of an author's formula, which is read by the strict rules of precedence."""
    return samples(formula, ranges)[0]


def _sample_sympy(formula: Any, ranges: Ranges, points: list[dict[str, float]]) -> Samples:
    import sympy
    from sympy.core.function import AppliedUndef

    expression = formula.rhs if isinstance(formula, sympy.Eq) else formula
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise Unreadable("I need a single formula, such as the right-hand side of an equation.")
    if undefined := sorted(str(call.func) for call in expression.atoms(AppliedUndef)):
        raise Unreadable(f"That still holds the function {quoted(undefined[0])}: write out its formula.")
    meanings = _match_names({str(symbol.name) for symbol in expression.free_symbols}, ranges)
    named = [{name: point[own] for name, own in meanings.items()} for point in points]
    values = [_sympy_value(expression, point) for point in named]
    decimals = {x: _nudged(sympy.sstr(x, full_prec=False)) for x in expression.atoms(sympy.Float)}
    nudged = [[_sympy_value(expression, point | {x: to}) for point in named] for x, to in decimals.items()]
    return Samples(values, _slack(values, nudged))


def _point(name: str, bounds: tuple[float, float], index: int) -> float:
    low, high = bounds
    return low + (high - low) * digest(f"{name}|{index}") / 2**64


def _match_names(names: set[str], ranges: Ranges) -> dict[str, str]:
    """Which of the exercise's symbols each name means. Case matters only where it tells two apart."""
    meanings = {}
    for name in names:
        same = [own for own in ranges if canonical(own) == canonical(name)]
        alike = same or [own for own in ranges if canonical(own).lower() == canonical(name.lower()).lower()]
        if len(alike) == 1:
            meanings[name] = alike[0]
    if unknown := sorted(names - meanings.keys()):
        raise Unreadable(
            f"Your formula uses {listed([quoted(name) for name in unknown[:5]])}, which this exercise "
            f"does not have: write it in {listed([quoted(own) for own in ranges])}."
        )
    return meanings


def _sympy_value(expression: Any, point: Mapping[Any, float]) -> float:
    """Work out a sympy expression one float at a time, so that nothing can grow without bound."""
    import sympy

    def value(node: Any) -> float:
        if node.is_Symbol:
            return point[node.name]
        if isinstance(node, (sympy.Integral, sympy.Derivative, sympy.Sum, sympy.Product, sympy.Limit)):
            raise Unreadable(
                f"That still holds an unevaluated {type(node).__name__}: carry it out with `.doit()`, "
                "on symbols made with `positive=True`."
            )
        if isinstance(node, sympy.Piecewise):
            numbers = {symbol: sympy.Float(point[symbol.name]) for symbol in node.free_symbols}
            return next((value(piece) for piece, when in node.args if when.subs(numbers)), math.nan)
        if not node.args:
            return point.get(node, float(node))
        arguments = [value(argument) for argument in node.args]
        known = {sympy.Pow: math.pow, sympy.exp: math.exp, sympy.gamma: math.gamma}
        if node.func in known:
            return float(known[node.func](*arguments))  # type: ignore[operator]
        return float(node.func(*map(sympy.Float, arguments)))

    try:
        return value(expression)
    except (ArithmeticError, ValueError, TypeError, RecursionError):
        return math.nan

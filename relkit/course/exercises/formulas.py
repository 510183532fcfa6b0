"""Formulas, typed or from sympy, compared by their values at fixed points."""

import ast
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .draws import digest
from .expressions import CONSTANTS, Unreadable, canonical, evaluate, names_in, parse, walk
from .reading import is_sympy, readings
from .writing import listed, quoted

POINTS = 8
EXACT = 1e-8
ROUNDED = 5e-3  # for a formula with decimals in it, such as 0.693/lam

Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Samples:
    """A formula's values at the fixed points, and how far they may lie from an equal formula's."""

    values: Sequence[float]
    tolerance: float

    def agree(self, other: "Samples") -> bool:
        tolerance = max(self.tolerance, other.tolerance)
        pairs = zip(self.values, other.values, strict=True)
        return all(math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-13) for a, b in pairs)


def sample(formula: Any, ranges: Ranges) -> Samples:
    """Evaluate text, a sympy expression or a number, with each symbol inside its range."""
    value: Callable[[dict[str, float]], float]
    if isinstance(formula, str):
        tree = parse(formula.rpartition("=")[2])
        names = names_in(tree) - (CONSTANTS.keys() - ranges.keys())
        decimals = any(isinstance(n, ast.Constant) and isinstance(n.value, float) for n in ast.walk(tree))
        value = lambda point: evaluate(tree, point)  # noqa: E731
    elif is_sympy(formula):
        import sympy
        from sympy.core.function import AppliedUndef

        expression = formula.rhs if isinstance(formula, sympy.Eq) else formula
        if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
            raise Unreadable("I need a single formula, such as the right-hand side of an equation.")
        names = {str(symbol.name) for symbol in expression.free_symbols}
        if undefined := sorted(str(call.func) for call in expression.atoms(AppliedUndef)):
            raise Unreadable(f"That still holds the function {quoted(undefined[0])}: write out its formula.")
        decimals = expression.has(sympy.Float)
        value = lambda point: _sympy_value(expression, point)  # noqa: E731
    elif isinstance(formula, (list, tuple)) and len(formula) == 1 and is_sympy(formula[0]):
        return sample(formula[0], ranges)  # what sympy.solve returns
    else:
        try:
            return Samples([readings(formula, "", False)[0]] * POINTS, EXACT)
        except Unreadable:
            raise Unreadable(
                "I need one formula, as a sympy expression or as text in quotes, "
                f"but that is of type {quoted(type(formula).__name__)}."
            ) from None
    meanings = _match_names(names, ranges)
    points = [{name: _point(own, ranges[own], i) for name, own in meanings.items()} for i in range(POINTS)]
    return Samples([value(point) for point in points], ROUNDED if decimals else EXACT)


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
            f"does not have: write it in {listed([quoted(own) for own in ranges])}, "
            "with `*` for every product."
        )
    return meanings


def _sympy_value(expression: Any, point: Mapping[str, float]) -> float:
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
            return float(node)
        arguments = [value(argument) for argument in node.args]
        known = {sympy.Pow: math.pow, sympy.exp: math.exp, sympy.gamma: math.gamma}
        if node.func in known:
            return float(known[node.func](*arguments))  # type: ignore[operator]
        return float(node.func(*map(sympy.Float, arguments)))

    try:
        return value(expression)
    except (ArithmeticError, ValueError, TypeError, RecursionError):
        return math.nan


def to_sympy(text: str, ranges: Ranges) -> Any:
    """An author's formula as a sympy expression in positive symbols."""
    import sympy

    values = {"e": sympy.E, "E": sympy.E, "pi": sympy.pi}
    values |= {canonical(name): sympy.Symbol(name, positive=True) for name in ranges}
    functions = {name: getattr(sympy, name) for name in ("exp", "log", "ln", "sqrt", "gamma", "factorial")}
    return walk(parse(text.rpartition("=")[2]), values, lambda x: sympy.Rational(str(x)), functions)

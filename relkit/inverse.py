"""Inverse problems: what must a parameter be, for the system to meet its goal?"""

from typing import Any

import sympy as sp

from relkit._engine import checks
from relkit._engine.root_search import checked_range, roots_of


def solve(formula: Any, goal: Any, between: Any = None) -> float:
    """The value of the formula's one symbol at which it equals `goal`.

    It is positive, unless `between=(low, high)` says otherwise. No such value, or several, is an error.

    >>> import relkit as rk
    >>> scale = sp.Symbol("scale")
    >>> round(solve(rk.Weibull(scale=scale, shape=1.5).reliability(100), 0.9), 2)
    448.28
    """
    formula = formula._sympy_() if hasattr(formula, "_sympy_") else formula
    if not isinstance(formula, sp.Expr | float | int):
        raise TypeError(
            "solve takes a formula and its goal, as in solve(Exponential(rate=x).reliability(100), 0.9), "
            f"got {checks.shown(formula)}."
        )
    symbols = sorted(getattr(formula, "free_symbols", ()), key=str)
    if len(symbols) != 1:
        raise ValueError(
            f"the formula must have one symbol, got {', '.join(map(str, symbols))}; give the others numbers."
            if symbols
            else f"the formula has no symbol, and is just {checks.shown(formula)}; "
            "write the unknown as a symbol, such as sp.Symbol('x')."
        )
    (x,), goal = symbols, checks.number("goal", checks.real("goal", goal))
    low, high = checked_range(between)
    found = roots_of(formula, x, goal, low, high)
    if len(found.roots) == 1:
        return found.roots[0]
    where = f"positive {x}" if between is None else f"{x} between {low:g} and {high:g}"
    if found.roots:
        values = ", ".join(f"{root:.6g}" for root in found.roots[:4]) + ", …" * (len(found.roots) > 4)
        raise ValueError(
            f"there are several roots, since more than one {where} gives {goal:.12g} ({values}); "
            "choose one with between=(low, high), such as (0, 1) for a probability."
        )
    if found.level:
        raise ValueError(
            f"there is no single root, since the formula only tends to {goal:.12g}, or stays at it over a "
            "whole range; choose another goal."
        )
    raise ValueError(
        f"there is no root, since no {where} gives {goal:.12g}: the formula {found.misses(goal)}; "
        "choose another goal, or another range with between=(low, high)."
    )

"""Every root of an equation in one unknown, whatever its scale.

The formula is sampled over 200 orders of magnitude. Each crossing of the goal is then closed in on, and so
is each turning point, which may hide two. Floats find the crossings, and mpmath confirms them.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.checks import AccuracyError
from relkit._engine.formula_values import positive_zeros, precisely
from relkit._engine.integrals import log_integrals

Gap = Callable[[float], float]  # the formula less the goal, and NaN where it has no value

_FAR = [18, 21, 25, 30, 40, 50, 70, 100]
_PANELS = np.array([-300, -100, -40, -16, -6, -2, 2, 6, 16, 40.0])  # for an integral, in ln(s/(end − s))
_OPEN_PANELS = np.array([-300, -150, *range(-80, 81, 5), 150, 300.0])  # for one with no end, in ln s


class Found(NamedTuple):
    roots: list[float]
    level: bool  # whether the formula lies along the goal somewhere
    least: float
    most: float

    def misses(self, goal: float) -> str:
        """How a formula with no root avoids the goal: its range, to enough digits to show that."""
        for digits in (6, 9, 12, 17):
            least, most = f"{self.least:.{digits}g}", f"{self.most:.{digits}g}"
            if not float(least) <= goal <= float(most):
                return f"runs from {least} to {most}"
        return "jumps past it"


def checked_range(between: Any) -> tuple[float, float]:
    if between is None:
        return math.ulp(0), math.inf
    ends = checks.listed("between", between, "(0, 1)")
    ends = [float(end) if end in (math.inf, -math.inf) else checks.real("between", end) for end in ends]
    if len(ends) != 2 or not checks.number("between", ends[0]) < checks.number("between", ends[1]):
        raise ValueError(f"between must be (low, high), such as (0, 1), got {checks.shown(between)}.")
    return ends[0], ends[1]


def roots_of(f: sp.Expr, x: sp.Symbol, goal: float, low: float, high: float) -> Found:
    if f.has(sp.core.function.AppliedUndef) or _depth(f) > 2:
        raise ValueError(
            "this formula has an unknown function, or integrals nested too deeply to solve; build the model "
            "from a number inside a function, and give that to scipy.optimize.brentq."
        )
    quick, rounding = _in_floats(f, [x]), 1e-14 * abs(goal)

    def rough(at: float) -> float:
        try:
            return float(quick(np.array([at]))[0]) - goal
        except AccuracyError:
            return math.nan

    with np.errstate(all="ignore"):
        if f.has(sp.Integral):
            gap, grid = _continued(rough, f, x), _grid(low, high, 2, 24)
            return _search(gap, grid, [gap(at) for at in grid], 1e4 * rounding, goal, halvings=6)
        gap, grid = _continued(_in_many_digits(f - symbolic.exact(goal), x), f, x), _grid(low, high, 12, 200)
        with suppress(_FalseCrossing, ArithmeticError, NameError, TypeError, ValueError):
            found = _search(gap, grid, quick(grid) - goal, rounding, goal)
            if len(found.roots) == 1:
                return found
        grid = _grid(low, high, 5, 80)
        return _search(gap, grid, [gap(at) for at in grid], rounding, goal)


class _FalseCrossing(Exception):
    """Floats saw a crossing that is not there."""


def _grid(low: float, high: float, per_decade: int, evenly: int) -> np.ndarray:
    """It avoids round numbers, where a formula may be 0/0."""
    steps = 10.0 ** np.array(
        [*np.linspace(-15, 15, 30 * per_decade + 1) + 0.0123, *_FAR, *(-k for k in _FAR)]
    )
    points = [0.0, *steps, *-steps]
    if 0 <= low < 1 <= high and per_decade > 2:  # a reliability has much of its range just below 1
        points += [*(1 - steps[(steps < 0.5) & (steps > 1e-12)][:: per_decade // 3])]
    points += [end for end in (low, high) if 1e-300 < abs(end) < math.inf]
    if high - low < math.inf:
        points += [*(low + (high - low) * (np.arange(evenly) + 0.4321) / evenly)]
    grid = np.unique(points)
    grid = grid[(grid >= low) & (grid <= high)]
    return grid[np.append(True, np.diff(grid) > 1e-13 * np.abs(grid[1:]))]


def _search(gap: Gap, grid: np.ndarray, gaps: Any, rounding: float, goal: float, halvings: int = 50) -> Found:
    """Gaps within `rounding` count as 0, since the formula's own constants are rounded."""
    from scipy.optimize import brentq, minimize_scalar

    points = dict(zip(grid.tolist(), map(float, gaps), strict=True))
    for i in np.flatnonzero(np.diff(np.isnan(gaps)))[:8]:  # follow it to the edge of where it has a value
        inside, outside = grid[[i + 1, i]] if np.isnan(gaps[i]) else grid[[i, i + 1]]
        for _ in range(halvings if np.isnan(gap(outside)) else 0):
            middle = float(inside + outside) / 2
            inside, outside = (inside, middle) if math.isnan(gap(middle)) else (middle, outside)
        points[float(inside)] = gap(inside)
    known = sorted((at, y) for at, y in points.items() if not math.isnan(y))
    if not known:
        raise ValueError(
            "the formula has no real value in this range; check it, or give between=(low, high)."
        )
    turns = [
        (a, c, b, y)
        for (a, before), (b, y), (c, after) in zip(known, known[1:], known[2:], strict=False)
        if y * before > 0 and y * after > 0 and abs(y) <= min(abs(before), abs(after))
        if max(abs(before), abs(after)) - abs(y) > max(1e-6 * abs(y), 1e3 * rounding)
    ]
    for a, c, _, y in sorted(turns, key=lambda turn: abs(turn[3]))[:8]:
        turn = minimize_scalar(
            lambda at, y=y: math.copysign(1, y) * gap(at),
            bounds=(a, c),
            method="bounded",
            options={"xatol": 1e-12 * (c - a)},
        )
        if not math.isnan(turn.fun):
            points[float(turn.x)] = gap(turn.x) * (abs(turn.fun) > 1e-14 * abs(y))
    known = sorted((at, y) for at, y in points.items() if not math.isnan(y))

    roots, level = list[float](), False
    clear = [-1, *(i for i, (_, y) in enumerate(known) if abs(y) > rounding), len(known)]
    for i, j in zip(clear, clear[1:], strict=False):
        on_goal = [at for at, _ in known[i + 1 : j]]
        crosses = i >= 0 and j < len(known) and (known[i][1] > 0) != (known[j][1] > 0)
        if on_goal and on_goal[-1] - on_goal[0] > 1e-3 * abs(on_goal[-1]):
            if on_goal[0] <= 0 <= on_goal[-1] and on_goal[-1] - on_goal[0] < 1e-6 and gap(0.0) == 0:
                roots.append(0.0)
            else:
                level = True
        elif crosses:
            a, b = known[i][0], known[j][0]
            ends = gap(a), gap(b)
            if not min(ends) < 0 < max(ends) or math.isnan(sum(ends)):
                raise _FalseCrossing
            root = brentq(
                lambda at: np.nan_to_num(gap(at)),
                *(a, b),
                xtol=1e-300,
                rtol=1e-15 if halvings == 50 else 1e-11,
                maxiter=500,
                disp=False,
            )
            near, far = (abs(gap(root * (1 + h)) - gap(root * (1 - h))) for h in (1e-6, 1e-4))
            tiny = 1e-6 * min(*map(abs, ends), 1 + abs(goal))
            if near < far / 2 or abs(gap(root)) < tiny:  # no jump or pole
                roots.append(float(root))
        elif on_goal:
            roots.append(min(known[i + 1 : j], key=lambda point: abs(point[1]))[0])
    values = [y + goal if abs(y + goal) > rounding else 0.0 for _, y in known]
    return Found(roots, level, min(values), max(values))


def _continued(gap: Gap, f: sp.Expr, x: sp.Symbol) -> Gap:
    """`gap`, interpolated across each point at which f is 0/0, as it is where two standby rates are equal.

    The formula's constants are rounded, so its own values near such a point are wrong, however many digits
    they are worked to. A true pole does not follow the polynomial, and is left as it is.
    """
    divisors = {sp.numer(sp.together(power.base)) for power in f.atoms(sp.Pow) if power.exp.is_negative}
    zeros = {zero for each in divisors if each.free_symbols == {x} for zero in positive_zeros(each, x)}

    @cache
    def polynomial(zero: float) -> tuple[float, Gap]:
        """How far from the zero it serves, and the polynomial: the better of a wide one and a narrow one."""
        best, least_misfit = (0.0, gap), 1e-4
        for step in zero * 0.113, zero * 0.0317:
            nodes, trial = zero + step * np.array([*range(-6, 0), *range(1, 7)]), zero + 0.7 * step
            if np.isfinite(values := [gap(at) for at in nodes]).all():
                curve = np.polynomial.Chebyshev.fit(nodes, values, nodes.size - 1)
                if (misfit := abs(curve(trial) - gap(trial)) / np.ptp(values)) < least_misfit:
                    best, least_misfit = (step, curve), misfit
        return best

    def continued(at: float) -> float:
        zero = min(zeros, key=lambda zero: abs(at - zero), default=math.nan)
        reach, curve = polynomial(zero) if abs(at / zero - 1) < 0.2 else (0, gap)
        return float(curve(at)) if abs(at - zero) < reach else gap(at)

    return continued


def _in_many_digits(f: sp.Expr, x: sp.Symbol) -> Gap:
    """f, worked to more and more digits until they agree. Only its sign matters beyond a float's range."""
    value = precisely(f, x)

    def gap(at: float) -> float:
        before = value(float(at), 30)
        for digits in (50, 120, 340):
            if (now := value(float(at), digits)) is None and before is None:
                return math.nan
            if now and before and (now == before or abs(now - before) <= 1e-9 * abs(now)):
                return math.copysign(min(max(abs(float(now)), 1e-150), 1e150), 1 if now > 0 else -1)
            before = now
        return 0.0 if now is not None and abs(now) < 1e-100 else math.nan

    return gap


def _depth(f: sp.Basic) -> int:
    if not f.has(sp.Integral):
        return 0
    return max(map(_depth, f.args)) + (len(f.limits) if isinstance(f, sp.Integral) else 0)


def _in_floats(f: sp.Expr, names: list[sp.Symbol]) -> Callable[..., np.ndarray]:
    """f on arrays of one shape, an array for each name."""
    inner = {each: sp.Dummy() for each in f.atoms(sp.Integral) if each.free_symbols <= set(names)}
    outer = f.xreplace(inner)
    inner = {each: dummy for each, dummy in inner.items() if outer.has(dummy)}
    areas = [_area(each, names) for each in inner]
    plain = sp.lambdify([*names, *inner.values()], outer, ["scipy", "numpy"], docstring_limit=0)

    def values(*arrays: np.ndarray) -> np.ndarray:
        y = np.broadcast_to(plain(*arrays, *(area(*arrays) for area in areas)), arrays[0].shape)
        return np.where(y.imag == 0, y.real, np.nan).astype(float)

    return values


def _area(integral: sp.Integral, names: list[sp.Symbol]) -> Callable[..., np.ndarray]:
    """The same for an integral of something that is never negative, as those of the subject are."""
    *others, (s, low, high) = integral.limits
    u, endless = sp.Dummy(positive=True), high == sp.oo
    inside = sp.Integral(integral.function, *others) if others else integral.function
    integrand = _in_floats(inside.xreplace({s: low + u}), [u, *names])
    length, panels = (
        _in_floats(sp.S.One if endless else high - low, names),
        _OPEN_PANELS if endless else _PANELS,
    )

    def area(*arrays: np.ndarray) -> np.ndarray:
        flat = [array.ravel() for array in arrays]
        reach = length(*flat)

        def log_f(w: np.ndarray, row: np.ndarray) -> np.ndarray:
            share = np.exp(w) if endless else 1 / (1 + np.exp(-w))
            at = reach[row, None] * share
            y = integrand(*np.broadcast_arrays(at, *(array[row, None] for array in flat)))
            if np.any(y < -1e-9 * np.abs(y[np.isfinite(y)]).max(initial=1)):
                raise AccuracyError("this integrand is negative.")
            return np.log(
                np.where((y > 0) & (y < np.inf), y, 0) * at * (1 if endless else share * np.exp(-w))
            )

        total = log_integrals(log_f, np.tile(panels, (reach.size, 1)), floor=60)
        if endless:  # it may diverge
            total[log_f(np.full((reach.size, 1), panels[-1]), np.arange(reach.size))[:, 0] > total - 25] = (
                np.nan
            )
        return np.exp(total).reshape(arrays[0].shape)

    return area

"""A user's own function of time, evaluated over the whole range of a float."""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from numpy.polynomial import chebyshev

from relkit import checks, symbolic
from relkit.numerics import NODES, TO_SERIES
from relkit.symbolic import t as TIME

# A value as ln|v|, its sign, and whether cancellation has cost it digits.
Signed = tuple[Any, Any, Any]


def own_function(what: str, f: Any) -> "Expression | Plain":
    """`f`, which is a formula in rk.t, a number or a Python function."""
    if isinstance(f, sp.Lambda):
        f = f(TIME)
    if isinstance(f, sp.Expr) and f.free_symbols:
        return Expression(f.xreplace({s: TIME for s in f.free_symbols if s.name == "t"}))
    if callable(f) and not isinstance(f, sp.Basic):
        return Plain(f)
    try:
        return Expression(symbolic.formula(checks.real(what, f)))
    except TypeError:
        raise TypeError(
            f"{what} must be a formula in rk.t or a function of time, got {checks.shown(f)}."
        ) from None


class Expression:
    """A formula in rk.t. It is evaluated through logarithms, so exp(−t²) is still known at t = 1000."""

    def __init__(self, formula: sp.Expr, scale: float = 1.0) -> None:
        self.unit = 2.0 ** round(math.log2(scale))  # logarithms are most precise near t = unit
        kinks = (sp.Heaviside, sp.Max, sp.Min, sp.Abs, sp.sign)
        self.formula = formula.rewrite(kinks, sp.Piecewise) if formula.has(*kinks) else formula
        if unknown := self.formula.atoms(sp.core.function.AppliedUndef):
            raise ValueError(
                f"the formula must be written out in rk.t, got the unknown function {unknown.pop()}."
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, (self.formula, self.unit)

    def __str__(self) -> str:
        return str(
            symbolic.decimal(symbolic.exact(self.formula)) if self.formula.has(sp.Float) else self.formula
        )

    @cached_property
    def corners(self) -> list[float]:
        """Where a piecewise formula changes from one piece to the next, or a bell curve has its peak."""
        sides = [side.lhs - side.rhs for side in self.formula.atoms(sp.core.relational.Relational)]
        sides += [bell.exp.diff(TIME) for bell in self.formula.atoms(sp.exp)]
        sides = [side for side in sides if side.has(TIME)]
        polynomials = [sp.Poly(side, TIME).all_coeffs() for side in sides if side.is_polynomial(TIME)]
        roots = [root for p in polynomials for root in np.roots(np.array(p, float))]
        return sorted({float(root.real) for root in roots if root.imag == 0 and root.real > 0})

    @cached_property
    def _quick(self) -> Callable[[np.ndarray], Signed]:
        f = self.formula.rewrite([sp.cosh, sp.sinh, sp.tanh], sp.exp).rewrite(sp.erf, sp.erfc)
        return _compiled(f.xreplace({TIME: TIME * sp.Rational(self.unit)}))

    @cached_property
    def _slow(self) -> Callable[[Any], Any]:
        def exp(x: Any) -> Any:  # mpmath would try to write out exp(exp(1e28))
            return mpmath.exp(x) if abs(x) < 1e300 else mpmath.inf if x > 0 else mpmath.mpf(0)

        return sp.lambdify(TIME, symbolic.exact(self.formula), [{"exp": exp}, "mpmath"])

    def log(self, t: np.ndarray, corners: Any = ()) -> np.ndarray:
        """ln f(t), and NaN where f is negative or undefined."""
        size, sign, lost = (np.broadcast_to(each, t.shape) for each in self._quick(t / self.unit))
        y = np.where((sign >= 0) | (size == -np.inf), size, np.where(lost, -np.inf, np.nan))
        if np.count_nonzero(lost) > 20:  # next to a corner, more digits cannot undo the rounding of t itself
            for corner in corners:
                lost = lost & (np.abs(t / corner - 1) > 1e-3)
        with mpmath.workdps(340):
            for i in np.flatnonzero(lost):
                try:
                    value = mpmath.mpf(self._slow(mpmath.mpf(float(t[i]))))
                except (ArithmeticError, TypeError, ValueError):
                    continue
                with mpmath.workdps(20):
                    y[i] = float(mpmath.log(value)) if value > 0 else -np.inf if value > -1e-14 else np.nan
        return y


def _compiled(f: sp.Expr) -> Callable[[np.ndarray], Signed]:
    """A function that gives f(t) as a `Signed`."""
    if f.is_number and f.is_extended_real:
        constant = (float(sp.log(abs(f.evalf(30)))) if f != 0 else -math.inf, float(sp.sign(f)), False)
        return lambda t: constant
    if f == TIME:
        return lambda t: (np.log(t), 1.0, False)
    if f.is_Mul or f.is_Add:
        terms, combine = [_compiled(term) for term in f.args], _product if f.is_Mul else _sum
        return lambda t: combine(*zip(*(term(t) for term in terms), strict=True))
    if isinstance(f, sp.exp) or f.is_Pow:
        base, power = (_compiled(each) for each in f.as_base_exp())
        constant_power = float(f.exp) if f.exp.is_number else None

        def raised(t: np.ndarray) -> Signed:
            (size, sign, lost), (log_power, power_sign, power_lost) = base(t), power(t)
            k = power_sign * np.exp(log_power) if constant_power is None else constant_power
            return k * size, np.where(sign == 0, 1, np.power(sign, k)), lost | power_lost

        return raised
    if isinstance(f, sp.Piecewise):
        pieces = [_compiled(piece) for piece, _ in f.args]
        tests = [sp.lambdify(TIME, test, "numpy") for _, test in f.args]

        def chosen(t: np.ndarray) -> Signed:
            where = [np.broadcast_to(np.asarray(test(t), bool), t.shape) for test in tests]
            size, sign, lost = zip(*(piece(t) for piece in pieces), strict=True)
            return np.select(where, size, np.nan), np.select(where, sign, 1), np.select(where, lost, False)

        return chosen
    if isinstance(f, sp.erfc):
        from scipy.special import log_ndtr

        argument = _compiled(f.args[0])

        def tail(t: np.ndarray) -> Signed:
            size, sign, lost = argument(t)
            return math.log(2) + log_ndtr(-math.sqrt(2) * sign * np.exp(size)), 1.0, lost

        return tail
    plain = sp.lambdify(TIME, f, ["scipy", "numpy"])
    plain = np.vectorize(plain, otypes=[float]) if f.has(sp.Integral, sp.Sum) else plain

    def other(t: np.ndarray) -> Signed:
        value = np.asarray(plain(t))
        value = np.where(value.imag == 0, value.real, np.nan)
        return np.log(np.abs(value)), np.sign(value), isinstance(f, sp.log) & (np.abs(value) < 1e-4)

    return other


def _product(sizes: Any, signs: Any, lost: Any) -> Signed:
    return sum(sizes), math.prod(signs), reduce(np.logical_or, lost)


def _sum(sizes: Any, signs: Any, lost: Any) -> Signed:
    top = np.clip(reduce(np.maximum, sizes), -1e308, 1e308)
    total = sum(sign * np.exp(size - top) for size, sign in zip(sizes, signs, strict=True))
    cancelled = (np.abs(total) < 1e-4) & (top > -1e308)
    return top + np.log(np.abs(total)), np.sign(total), reduce(np.logical_or, lost) | cancelled


class Plain:
    """A Python function. It is given arrays if it takes them, and otherwise one time at a time."""

    formula = None

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function, self.takes_arrays = function, True

    def __str__(self) -> str:
        return getattr(self.function, "__name__", "function")

    def __call__(self, t: np.ndarray) -> np.ndarray:
        if self.takes_arrays and t.size > 1:
            try:
                values = np.asarray(self.function(t.copy()))
                if values.shape == t.shape and values.dtype.kind in "fiu":
                    return values.astype(float)
            except (TypeError, ValueError, AttributeError, ArithmeticError):
                pass  # a real fault will show again below
            self.takes_arrays = False
        return np.array([self._at(time) for time in t], float)

    def _at(self, time: float) -> float:
        try:
            value = self.function(time)
        except (ArithmeticError, ValueError):
            return math.nan
        try:
            return float(value) if np.isrealobj(value) else math.nan
        except (TypeError, ValueError):
            raise TypeError(
                f"the function must return a number, got {checks.shown(value)} at t = {time:g}."
            ) from None

    def log(self, t: np.ndarray, corners: Any = ()) -> np.ndarray:
        values = self(t)
        return np.log(np.where((values < 1e-300) & (values > -1e-14), 0.0, values))

    def edges(self, t: np.ndarray) -> tuple[list[float], float]:
        """Where, between the times t, the function leaves or reaches 0; and the last, if it stays there."""
        values = self(t)
        changes = np.flatnonzero(np.diff(values == 0) & ~np.isnan(np.diff(values)))
        edges, end = [], math.inf
        for i in changes if changes.size <= 8 else ():
            zero, other = (t[i], t[i + 1]) if values[i] == 0 else (t[i + 1], t[i])
            for _ in range(60):
                middle = (zero + other) / 2
                zero, other = (middle, other) if self._at(middle) == 0 else (zero, middle)
            if 1e-250 < self._at(other) < math.inf:  # or it has merely underflowed
                edges.append(float(zero))
                end = float(zero) if i == changes[-1] and zero > other else math.inf
        return edges, end

    def slope(self, t: np.ndarray, scale: float, end: float) -> np.ndarray:
        """The derivative, from a polynomial on the window around t that fits best. NaN where none does."""
        best, error, todo = np.zeros(t.shape), np.full(t.shape, np.inf), np.arange(t.size)
        for reach in (t / 4, scale / 4, t / 64, scale / 256, t / 1024, t / 1e5):
            at, reach = t[todo], np.broadcast_to(reach, t.shape)[todo]
            low, high = np.maximum(at - reach, 0), np.minimum(at + reach, end)
            half = (high - low) / 2
            values = self(np.clip((low + half)[:, None] + half[:, None] * NODES, 0, end).ravel()).reshape(
                -1, NODES.size
            )
            series, z = (values - values[:, 12:13]) @ TO_SERIES, (at - low - half) / half
            noise = np.abs(series[:, -4:]).max(axis=1) + 4e-17 * np.abs(values).max(axis=1)
            miss = noise * np.where(np.abs(z) < 0.9, 50, 1500) / half
            better = miss < error[todo]
            slope = chebyshev.chebval(z, chebyshev.chebder(series.T), tensor=False) / half
            best[todo[better]], error[todo[better]] = slope[better], miss[better]
            if not (todo := todo[~(error[todo] < 1e-10 * np.abs(best[todo]))]).size:
                break
        known = error < 1e-7 * np.abs(best) + np.where(t > 0, 1e-13 * self(t) / t, 1e-11 / scale)
        return np.where(known, np.where(np.abs(best) > error, best, 0.0), np.nan)

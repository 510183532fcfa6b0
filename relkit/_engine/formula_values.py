"""A formula in rk.t, evaluated over the whole range of a float."""

import math
import threading
from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from relkit._engine import symbolic
from relkit._engine.cancellation import multiplied_out, power_series
from relkit._engine.life import cached
from relkit._engine.symbolic import t as TIME
from relkit._engine.time_limit import attempt

# A value as ln|v|, its sign, and whether cancellation has cost it digits.
Signed = tuple[Any, Any, Any]
Compiled = Callable[[np.ndarray], Signed]

_MPMATH_IN_USE = threading.RLock()


@cache
def _own_mpmath() -> Any:
    """mpmath keeps one precision for all threads, and the user may set it. This copy has its own."""
    return mpmath.mp.clone()


def precisely(f: sp.Expr, x: sp.Symbol) -> Callable[[float, int], Any]:
    """A function that gives f(x), worked to a number of digits; or None where that is not a real number."""
    mp, plain = _own_mpmath(), sp.lambdify(x, symbolic.exact(f), "mpmath", docstring_limit=0)
    scope = plain.__globals__
    scope.update({name: getattr(mp, name) for name in plain.__code__.co_names if hasattr(mp, name)})
    # mpmath would try to write out exp(exp(1e28)).
    scope["exp"] = lambda y: mp.exp(y) if abs(y) < 1e300 else mp.inf if mp.re(y) > 0 else mp.zero

    def value(at: float, digits: int) -> Any:
        with _MPMATH_IN_USE, mp.workdps(digits):
            try:
                result = mp.mpmathify(plain(mp.mpf(at)))
            except (ArithmeticError, TypeError, ValueError, mpmath.libmp.NoConvergence):
                return None
            return result.real if abs(result.imag) <= 1e-25 * abs(result.real) else None

    return value


def log_size(value: Any) -> float:
    """ln|value| for an mpmath number, which may be beyond the range of a float."""
    return mpmath.libmp.to_float(mpmath.libmp.mpf_log(abs(value)._mpf_, 64))


def positive_zeros(f: sp.Expr, x: sp.Symbol) -> list[float]:
    """Where f is 0, if it is a polynomial. Rounding may move a repeated zero a little off the real line."""
    roots = np.roots(np.array(sp.Poly(f, x).all_coeffs(), float)) if f.is_polynomial(x) else ()
    return [float(root.real) for root in roots if abs(root.imag) < 1e-3 * root.real]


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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.formula == other.formula

    def __hash__(self) -> int:
        return hash(self.formula)

    def __str__(self) -> str:
        return str(
            symbolic.decimal(symbolic.exact(self.formula)) if self.formula.has(sp.Float) else self.formula
        )

    @cached
    def breakpoints(self) -> list[float]:
        """Where a piecewise formula changes from one piece to the next, or a bell curve has its peak."""
        sides = [side.lhs - side.rhs for side in self.formula.atoms(sp.core.relational.Relational)]
        sides += [bell.exp.diff(TIME) for bell in self.formula.atoms(sp.exp)]
        return sorted({zero for side in sides if side.has(TIME) for zero in positive_zeros(side, TIME)})

    @cached
    def _quick(self) -> Compiled:
        f = self.formula.rewrite([sp.cosh, sp.sinh, sp.tanh], sp.exp).rewrite(sp.erf, sp.erfc)
        return _compiled(f.xreplace({TIME: TIME * sp.Rational(self.unit)}))

    @cached
    def _slow(self) -> Callable[[float, int], Any]:
        return precisely(self.formula, TIME)

    def log(self, t: np.ndarray, breakpoints: Any = ()) -> np.ndarray:
        """ln f(t), and NaN where f is negative or undefined."""
        size, sign, lost = (np.broadcast_to(each, t.shape) for each in self._quick(t / self.unit))
        y = np.where((sign >= 0) | (size == -np.inf), size, np.where(lost, -np.inf, np.nan))
        if np.count_nonzero(lost) > 20:  # next to a breakpoint, more digits cannot undo the rounding of t
            for point in breakpoints:
                lost = lost & (np.abs(t / point - 1) > 1e-3)
        for i in np.flatnonzero(lost):
            if (value := self._slow(float(t[i]), 340)) is not None:
                y[i] = log_size(value) if value > 0 else -np.inf if value > -1e-14 else np.nan
        return y


def _compiled(f: sp.Expr) -> Compiled:
    """A function that gives f(t) as a `Signed`."""
    if f.is_number and f.is_extended_real:
        constant = (float(sp.log(abs(f.evalf(30)))) if f != 0 else -math.inf, float(sp.sign(f)), False)
        return lambda t: constant
    if f == TIME:
        return lambda t: (np.log(t), 1.0, False)
    if f.is_Add and isinstance(1 - f, sp.exp):  # a probability of failing, which need not cancel
        exponent = _compiled((1 - f).exp)

        def complement(t: np.ndarray) -> Signed:
            size, sign, lost = exponent(t)
            x = np.exp(size)
            return np.where(size < -40, size, np.log(-np.expm1(-x)) + np.maximum(sign * x, 0)), -sign, lost

        return complement
    if f.is_Add:
        return _combined(_sum, f) if f.is_polynomial(TIME) else _without_cancellation(f)
    if f.is_Mul:
        return _combined(_product, f)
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


def _combined(combine: Callable[..., Signed], f: sp.Expr) -> Compiled:
    terms = [_compiled(term) for term in f.args]
    return lambda t: combine(*zip(*(term(t) for term in terms), strict=True))


def _without_cancellation(f: sp.Expr) -> Compiled:
    """A sum as it stands, and in another form at the times where that loses its digits."""
    plain = _combined(_sum, f)

    @cache
    def other_forms() -> list[Compiled]:
        if (short := attempt(lambda: multiplied_out(f))) is None:
            return []
        series = attempt(lambda: power_series(short)) if short.is_Add else None
        return [_combined(_sum, short) if short.is_Add else _compiled(short), *filter(None, [series])]

    def value(t: np.ndarray) -> Signed:
        size, sign, lost = plain(t)
        for form in other_forms() if np.any(lost) else ():
            other_size, other_sign, also_lost = form(t)
            better = lost & np.logical_not(also_lost)
            size, sign = np.where(better, other_size, size), np.where(better, other_sign, sign)
            lost = lost & also_lost
        return size, sign, lost

    return value


def _product(sizes: Any, signs: Any, lost: Any) -> Signed:
    return sum(sizes), math.prod(signs), reduce(np.logical_or, lost)


def _sum(sizes: Any, signs: Any, lost: Any) -> Signed:
    top = np.clip(reduce(np.maximum, sizes), -1e308, 1e308)
    total = sum(sign * np.exp(size - top) for size, sign in zip(sizes, signs, strict=True))
    cancelled = (np.abs(total) < 1e-4) & (top > -1e308)
    return top + np.log(np.abs(total)), np.sign(total), reduce(np.logical_or, lost) | cancelled

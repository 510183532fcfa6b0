"""A whole life from any one of its curves h, f and R, given as a formula or as a Python function."""

import math
from abc import ABC, abstractmethod
from functools import lru_cache, partial
from types import FunctionType, MethodType
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, integrals, symbolic
from relkit._engine.cancellation import derivative
from relkit._engine.checks import AccuracyError, Value
from relkit._engine.formula_values import Expression, precisely
from relkit._engine.integrals import EDGE, Function
from relkit._engine.interpolation import Accumulated, Table
from relkit._engine.life import Life, cached
from relkit._engine.quantiles import invert
from relkit._engine.symbolic import formula
from relkit._engine.symbolic import t as TIME
from relkit._engine.user_functions import PythonFunction, in_sympy

_PROBES = np.exp(np.arange(-60, 60, 0.125))  # where a new function is looked over
NO_FORMULA = (
    "this lifetime's formula works only on numbers; for symbols, write it with numpy's or sympy's own "
    "functions, and with np.where or max in place of an if."
)


def own_function(what: str, f: Any) -> Expression | PythonFunction:
    """`f`, which is a formula in rk.t, a number or a Python function."""
    if isinstance(f, Expression | PythonFunction):
        return f
    if isinstance(f, sp.Lambda):
        f = f(TIME)
    if isinstance(f, sp.Expr) and f.free_symbols:
        return Expression(f.xreplace({s: TIME for s in f.free_symbols if s.name == "t"}))
    if callable(f) and not isinstance(f, sp.Basic):
        return PythonFunction(f)
    try:
        return Expression(symbolic.formula(checks.real(what, f)))
    except TypeError:
        raise TypeError(
            f"{what} must be a formula in rk.t or a function of time, got {checks.shown(f)}."
        ) from None


class Curve(Life, ABC):
    """What the lifetimes made from a user's function share."""

    _what: str  # the function's name, for messages
    _how_to_end = "give the end of life as end="
    _after_life = -np.inf  # ln of the function, once the life is over
    _over = math.inf  # a time by which it is, so that an overflow in the function no longer matters
    f: Expression | PythonFunction
    end: Value

    def __init__(self, f: Any, end: Any = None) -> None:
        f = own_function(self._what, f)
        end = math.inf if end is None or end in (math.inf, sp.oo) else checks.positive("end", end)
        symbols = symbolic.symbols_in(end, *([] if f.formula is None else [f.formula]))
        self._set(f=f, end=end, symbols=symbols)
        if isinstance(f, PythonFunction):
            self._set(_tolerance=1e-10, end=checks.number("end", end))
        if symbols:
            self._check_formula()
            return
        breakpoints = f.breakpoints if isinstance(f, Expression) else self._find_breakpoints(f)
        self._set(
            _breakpoints=tuple(
                sorted({c for c in [*breakpoints, self.end] if c <= self.end and c < math.inf})
            )
        )
        bounds = [0, *self._breakpoints]
        inside = [np.linspace(a, b, 41)[1:-1] for a, b in zip(bounds, bounds[1:], strict=False)]
        probes = np.unique(np.concatenate([_PROBES[_PROBES < self.end], *inside]))
        with np.errstate(all="ignore"):
            y = f.log(probes, self._breakpoints)
            scale, over = self._survey(probes, np.where(np.isnan(y), -np.inf, y), ~np.isnan(y))
            self._set(_span=(math.log(scale), math.log(scale)), _over=over)
            if isinstance(f, Expression):
                self._set(f=Expression(f.formula, scale))
            else:
                f.watch(np.minimum(scale * np.array([0.01, 0.3, 1, 2, 5]), 0.999 * self.end))
            self._log(probes)
            self._check(probes, y)

    @property
    def traits(self) -> dict[str, Any]:
        """What a model of this curve has to share with it."""
        return {name: getattr(self, name) for name in ("symbols", "_tolerance", "_subtracts_for_F")}

    @abstractmethod
    def _survey(self, t: np.ndarray, y: np.ndarray, valid: np.ndarray) -> tuple[float, float]:
        """From y = ln f at the times t, where `valid`: a typical life, and a time by which it is over."""

    @abstractmethod
    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        """Refuse a function that does not describe a life."""

    def _check_formula(self) -> None:
        """The same, where it has symbols: it must make a life for some values of them."""
        faults = []
        for trial in symbolic.trials(self.symbols):
            try:
                type(self)(self._given_formula().xreplace(trial), formula(self.end).xreplace(trial))
                return
            except AccuracyError:
                return
            except ValueError as fault:
                faults.append((fault, trial))
        cause, trial = faults[2]
        values = " and ".join(f"{symbol} = {float(value):.3g}" for symbol, value in trial.items())
        raise ValueError(f"with {values}, for example, {cause}")

    def _find_breakpoints(self, f: PythonFunction) -> list[float]:
        """Where a plain function starts or stops. A density or reliability that stops for good has an end."""
        with np.errstate(all="ignore"):
            t = _PROBES[_PROBES < self.end]
            if not np.any(f(t) > 0):
                t = np.exp(np.arange(-25, min(30, math.log(self.end)), 0.001))
            breakpoints, end = f.edges(t)
        if self._what != "hazard":
            self._set(end=min(self.end, end))
        return breakpoints

    def _log(self, t: np.ndarray) -> np.ndarray:
        """ln of the function, which must be 0 or more."""
        y = np.full(t.shape, -np.inf)
        y[t <= self.end] = self.f.log(t[t <= self.end], self._breakpoints)
        y[np.isnan(y) & (t > self._over)] = self._after_life
        if np.any(bad := np.isnan(y) & (t > 1e-30) & ~np.isin(t, self._breakpoints)):
            if isinstance(self.f, PythonFunction):
                self.f.raise_own_error(t[bad].min())
            raise ValueError(
                f"the {self._what} is negative or undefined at t = {t[bad].min():.4g}; "
                f"check it, or {self._how_to_end}."
            )
        return np.where(np.isnan(y) & (t > 0), -np.inf, y)

    def _accumulated(self, log_f: Function, backwards: bool = False) -> Accumulated:
        return Accumulated(log_f, self._span, self._breakpoints, self.end, backwards)

    def _from_logs(self, t: np.ndarray, H: np.ndarray, log_f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H, and h = f/R wherever that is known."""
        h = integrals.hazard_from_logs(t, H, log_f)
        if self.f.formula is None:  # its values underflow
            h[(H > 30) & ((log_f < -660) | (H > 660))] = np.nan
        elif self.f.formula.has(sp.Piecewise):  # which may end the life itself
            return H, np.where(H == np.inf, 0.0, h)
        return np.where(t < self.end, np.minimum(H, 1e300), np.inf), np.where(t < self.end, h, 0.0)

    def _given_formula(self) -> sp.Expr:
        if self.f.formula is None:
            raise ValueError(
                f"a {self._what} given as a Python function has no formula; write it in rk.t instead."
            )
        return self.f.formula

    def _bounded(self, f: sp.Expr, after: Any = 0) -> sp.Expr:
        return f if self.end == math.inf else sp.Piecewise((f, TIME < formula(self.end)), (after, True))

    def _hazard_formula(self) -> sp.Expr:
        if self.end == math.inf:
            return super()._hazard_formula()
        R = self._formula().args[0][0]
        return self._bounded(-R.diff(TIME) / R, after=sp.oo)

    def _mean_formula(self) -> sp.Expr:
        R = self._formula()
        return symbolic.integral(R if self.end == math.inf else R.args[0][0], 0, self.end)


def _first(t: np.ndarray, where: np.ndarray, otherwise: float) -> float:
    return float(t[where.argmax()]) if where.any() else otherwise


class HazardCurve(Curve):
    _what, _after_life = "hazard", np.inf

    def _survey(self, t: np.ndarray, y: np.ndarray, valid: np.ndarray) -> tuple[float, float]:
        H = np.cumsum(np.exp(y) * np.diff(t, prepend=t[0] / 2))
        return _first(t, H > min(H[-1] / 2, 1), 1.0), _first(t, H > 1000, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        if self._log_H.outermost == np.inf:
            raise ValueError(
                "the hazard's integral from t = 0 is infinite, so nothing survives; check the formula."
            )

    @cached
    def _log_H(self) -> Accumulated:
        return self._accumulated(self._log)

    def _cumulative(self, t: np.ndarray) -> np.ndarray:
        H, inside = np.full(t.shape, np.inf), t < self.end
        H[inside] = np.minimum(np.exp(self._log_H(t[inside])), 1e300)
        return H

    def _capped(self, t: np.ndarray) -> np.ndarray:
        """H, followed only until R is 0 as a float, which spares integrating the far tail."""
        return self._cumulative(np.minimum(t, 1.25 * self._over))

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-self._capped(t))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        h = np.where(t < self.end, np.exp(self._log(t)), 0.0)
        h[(h == np.inf) & (t > self._over)] = np.nan
        return self._cumulative(t), h

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        return invert(self._capped, H, self._span)

    def _formula(self) -> sp.Expr:
        return self._bounded(sp.exp(-symbolic.integral(self._given_formula(), 0, TIME)))

    def _hazard_formula(self) -> sp.Expr:
        return self._bounded(self._given_formula(), after=sp.oo)


class DensityCurve(Curve):
    _what = "density"
    _log_area = 0.0  # not quite 0, if the user's constant is rounded

    def _survey(self, t: np.ndarray, y: np.ndarray, valid: np.ndarray) -> tuple[float, float]:
        peak = float(t[np.argmax(y + np.log(t))])
        return peak, _first(t, (t > peak) & (y < -690) & valid, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        log_area = np.logaddexp(self._sums[0].outermost, self._sums[1].whole)
        if not abs(log_area) < 1e-6:
            area = float(np.exp(log_area))
            advice = f"multiply it by {1 / area:.9g}" if 0 < area < math.inf else "check the formula"
            raise ValueError(f"a density must integrate to 1, got {area:.7g}; {advice}, or set end=.")
        self._set(_log_area=log_area)

    def _check_formula(self) -> None:
        area = symbolic.integral(self._given_formula(), 0, self.end)
        if not area.has(sp.Integral):
            values = [area.subs(trial).evalf() for trial in symbolic.trials(self.symbols)]
            if all(value.is_Number and value != sp.nan and abs(value - 1) > 1e-4 for value in values[2:]):
                raise ValueError(
                    f"a density must integrate to 1, got {checks.shown(area)}; divide it by that."
                )
        super()._check_formula()

    @cached
    def _sums(self) -> tuple[Accumulated, Accumulated]:
        return self._accumulated(self._log), self._accumulated(self._log, backwards=True)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        return self._log(t) - self._log_area

    def _cumulative(self, t: np.ndarray) -> np.ndarray:
        H = self._log_area - self._sums[1](t)
        if np.any(young := H < 0.5):
            H[young] = -np.log1p(-np.exp(self._sums[0](t[young]) - self._log_area))
        return H

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._from_logs(t, self._cumulative(t), self._log_pdf(t))

    def _formula(self) -> sp.Expr:
        return self._bounded(symbolic.integral(self._given_formula(), TIME, self.end))


class ReliabilityCurve(Curve):
    _what = "reliability"
    _log_start = 0.0  # ln R(0)

    def _survey(self, t: np.ndarray, y: np.ndarray, valid: np.ndarray) -> tuple[float, float]:
        R = np.exp(y)
        return _first(t, R < (1 + R.min()) / 2, 1.0), _first(t, (y < -690) & valid, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        at_zero = self._log(np.array([0.0, 1e-300]))
        start = math.exp(min(at_zero[1] if np.isnan(at_zero[0]) else at_zero[0], EDGE))
        if not self._may_start_at(start):
            raise ValueError(
                f"a reliability must start at R(0) = 1, got {start:.7g}; give R, not F or f, and put any "
                "chance of being dead on arrival in series, as in Series(0.98, life)."
            )
        if np.any(rises := np.diff(np.exp(y)) > 1e-12):
            raise ValueError(
                f"a reliability can never rise, but this one does near t = {t[rises.argmax()]:.4g}; "
                f"check it, or {self._how_to_end}."
            )

    def _may_start_at(self, start: float) -> bool:
        return abs(start - 1) <= 1e-9

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(self._log_R(t))

    def _log_R(self, t: np.ndarray) -> np.ndarray:
        return np.where(
            t < self.end, np.where(t > 1e-300, np.minimum(self._log(t), 0), self._log_start), -np.inf
        )

    def _formula(self) -> sp.Expr:
        return self._bounded(self._given_formula())


class ReliabilityFormula(ReliabilityCurve):
    """sympy gives the density exactly, and a small F is its integral rather than 1 − R."""

    @cached
    def _density(self) -> Expression:
        return Expression(-derivative(self._given_formula()), math.exp(self._span[0]))

    @cached
    def _whole_hazard(self) -> Expression | None:
        """−R′/R as one formula, if R's exponentials cancel out of it. Then it holds however small R is."""
        h = sp.Add(*(-derivative(R) / R for R in sp.Mul.make_args(self._given_formula())))
        return None if h.has(sp.Function) else Expression(h)

    @cached
    def _shows_H(self) -> bool:
        """Whether R is written as exp(−H), with no sum in H that could lose a small one's digits."""
        R = self._given_formula()
        return isinstance(R, sp.exp) and all(each.is_polynomial(TIME) for each in R.atoms(sp.Add))

    @cached
    def _log_F(self) -> Accumulated:
        return self._accumulated(lambda t: np.nan_to_num(self._log_pdf(t), nan=-np.inf, neginf=-np.inf))

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        y, inside = np.full(t.shape, -np.inf), t < self.end
        y[inside] = self._density.log(t[inside], self._breakpoints)
        return y

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = 0.0 - self._log_R(t)
        if np.any(young := H < 1e-3) and not self._shows_H:
            better = 0.0 - np.log1p(math.expm1(self._log_start) - np.exp(self._log_F(t[young])))
            H[young] = np.where(np.abs(better - H[young]) < 1e-11, better, H[young])  # unless R has a jump
        H, h = self._from_logs(t, H, self._log_pdf(t))
        if np.any(far := (H > 1e3) & (t < self.end)) and self._whole_hazard:
            h[far] = np.exp(self._whole_hazard.log(t[far]))
        return H, h


class ReliabilityFunction(ReliabilityCurve):
    """Only values of R can be had, so F and f lose their digits as R nears 1."""

    _subtracts_for_F = True
    f: PythonFunction

    def _log_slope(self, t: np.ndarray) -> np.ndarray:
        y, inside = np.full(t.shape, -np.inf), t < self.end
        slope = partial(self.f.slope, scale=math.exp(self._span[0]), end=self.end)
        y[inside] = np.log(np.abs(integrals.in_batches(slope, t[inside], 4096)))
        return y

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._from_logs(t, 0.0 - self._log_R(t), self._log_slope(t))

    @cached
    def _smoothed(self) -> tuple[float, Table]:
        """When F reaches 1e-7, and ln f from then on with its noise smoothed out."""
        start = float(invert(lambda t: -self._log_R(t), np.array([1e-7]), self._span)[0])
        table = Table(
            lambda t: np.nan_to_num(self._log_slope(t), nan=-np.inf, neginf=-np.inf),
            self._span,
            [start, *self._breakpoints],
            lambda t: 1e-9 - 1e-12 / self._log_R(np.maximum(t, start)),
            floor=600,
        )
        return start, table

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        """A density smooth enough to convolve. The first 1e-7 of the failures follow a power of t."""
        start, table = self._smoothed
        y = table(np.maximum(t, start * (1 + 1e-12)))
        return y + np.where(t < start, (np.exp(y) * start / 1e-7 - 1) * np.log(t / start), 0)


def reliability_curve(f: Any, end: Any) -> Curve:
    f = own_function("reliability", f)
    return ReliabilityFunction(f, end) if isinstance(f, PythonFunction) else ReliabilityFormula(f, end)


class _OfLifetime(ReliabilityCurve):
    """The formula of a `Lifetime`. It may reach 1 only before t = 0, as a normal life's does."""

    _how_to_end = "end the life where R reaches 0, as in max(0, 1 - t / self.limit)"

    def _may_start_at(self, start: float) -> bool:
        long_ago = -1e4 * math.exp(self._span[0])
        if isinstance(self.f, PythonFunction):
            F_now, F_before = 1 - start, 1 - self.f(np.array([long_ago]))[0]
        else:
            F = precisely(1 - self.f.formula, TIME)
            F_now, F_before = (math.nan if (x := F(at, 340)) is None else float(x) for at in (0.0, long_ago))
        if 0 < F_now < 1 and 0 <= F_before < 1e-3 * F_now:
            self._set(_log_start=math.log1p(-F_now))
            return True
        return super()._may_start_at(start)


class _LifetimeFormula(_OfLifetime, ReliabilityFormula):
    pass


class _LifetimeFunction(_OfLifetime, ReliabilityFunction):
    def _given_formula(self) -> sp.Expr:
        raise ValueError(NO_FORMULA)


_shared = lru_cache(maxsize=64)(_LifetimeFormula)  # equal parts are often built one by one


def read_formula(with_symbols: Any) -> Any:
    """What the `formula` method of a bare lifetime gives for rk.t, with sympy in place of numpy and math."""
    for kind in reversed(type(with_symbols).__mro__):
        if not kind.__module__.startswith("relkit."):
            methods = {name: f for name, f in vars(kind).items() if isinstance(f, FunctionType)}
            vars(with_symbols).update(
                {name: MethodType(in_sympy(f), with_symbols) for name, f in methods.items()}
            )
    return sp.sympify(with_symbols.formula(TIME), strict=True)


def lifetime_curve(with_symbols: Any, with_numbers: Any | None) -> Curve:
    """The life whose R(t) is the `formula` method of these copies: as sympy if it can be read so."""
    try:
        R = read_formula(with_symbols)
        if not isinstance(R, sp.Expr) or R.free_symbols - with_symbols.symbols - {TIME}:
            raise TypeError(f"formula must return R from t and the parameters, got {checks.shown(R)}.")
    except Exception as error:  # a real fault will show again with numbers
        if with_numbers is None:
            raise ValueError(NO_FORMULA) from error
        return _LifetimeFunction(partial(type(with_numbers).formula, with_numbers))
    return _shared(R)

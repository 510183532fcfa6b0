"""Lifetimes of your own, from any one of h, f and R, or from a SciPy distribution."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from relkit import checks, numerics, symbolic
from relkit.checks import Value
from relkit.functions import Expression, Plain, own_function
from relkit.model import Model, written
from relkit.numerics import DEEP, EDGE, Function
from relkit.symbolic import formula
from relkit.symbolic import t as TIME

_PROBES = np.exp(np.arange(-60, 60, 0.125))  # where a new function is looked over


class Accumulated:
    """ln of the integral of a function from 0 up to t, or (`backwards`) from t to the end of life."""

    def __init__(self, log_f: Function, model: "Own", backwards: bool = False) -> None:
        self.log_f, self.corners, self.backwards = log_f, model._corners, backwards
        steps = [*np.arange(0.5, 12, 0.5), 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 2 * EDGE]
        edges = np.exp(numerics.ladder(model._span, (), steps, steps))
        edges = np.unique(
            [*edges[~(numerics.rounding(edges, self.corners) > np.full(edges.shape, 1e-11))], *self.corners]
        )
        self.edges = edges[edges <= model.end]
        pieces = self._between(self.edges[:-1], self.edges[1:], np.full(self.edges.size - 1, -np.inf))
        beyond = -np.inf
        if not backwards or model.end == math.inf:
            direction, total = (
                1 if backwards else -1,
                float(np.logaddexp.reduce(pieces[self.edges[1:] < 1e27])),
            )
            more = numerics.log_tail(
                lambda x: x + log_f(np.exp(x)), direction * EDGE, direction, min(total, 0)
            )
            beyond = more + np.log(-np.expm1(min(total, 0) - more)) if more > -np.inf else more
        order = slice(None, None, -1 if backwards else 1)
        self.totals = np.logaddexp.accumulate([beyond, *pieces[order]])[order]
        self.table = numerics.Table(self._exact, model._span, self.corners, 1e-11)

    def __call__(self, t: np.ndarray) -> np.ndarray:
        return self.table.if_many(t) if t.size > 3000 else self._exact(t)

    def _exact(self, t: np.ndarray) -> np.ndarray:
        inside = np.clip(t, self.edges[0], self.edges[-1])
        i = (
            np.searchsorted(self.edges, inside)
            if self.backwards
            else np.searchsorted(self.edges, inside, "right") - 1
        )
        result = self._between(inside, self.edges[i], self.totals[i])
        return result if self.backwards else np.where(t > 0, result, -np.inf)

    def _between(self, a: np.ndarray, b: np.ndarray, start: np.ndarray) -> np.ndarray:
        low, high = np.minimum(a, b), np.maximum(a, b)

        def integrand(x: np.ndarray, row: np.ndarray) -> np.ndarray:
            # Just inside the ends, since a piecewise function may jump exactly there.
            t = np.clip(
                low[row, None] * np.exp(x), low[row, None] * (1 + 3e-16), high[row, None] * (1 - 3e-16)
            )
            return np.minimum(self.log_f(t.ravel()).reshape(t.shape), EDGE) + np.log(t)

        edges = np.column_stack([0 * low, np.log1p((high - low) / low)])
        noise = numerics.rounding(np.sqrt(low) * np.sqrt(high), self.corners)
        return numerics.log_integrals(integrand, edges, 1e-11 + noise, 2 * DEEP, start)


class Own(Model):
    """What the lifetimes made from a user's function share."""

    _what: str  # the function's name, for messages
    _after_life = -np.inf  # ln of the function, once the life is over
    _over = math.inf  # a time by which it is, so that an overflow in the function no longer matters
    f: Expression | Plain
    end: Value

    def __init__(self, f: Any, end: Any, name: str | None) -> None:
        f = own_function(self._what, f)
        end = math.inf if end is None or end in (math.inf, sp.oo) else checks.positive("end", end)
        symbols = symbolic.symbols_in(end, *([] if f.formula is None else [f.formula]))
        self._set(f=f, end=end, name=checks.label(name), symbols=symbols)
        if isinstance(f, Plain):
            self._set(_noise=1e-10, end=checks.number("end", end))
        if symbols:
            self._check_formula()
            return
        self._set(_corners=tuple(c for c in [*f.corners, end] if c <= end and c < math.inf))
        bounds = [0, *self._corners]
        inside = [np.linspace(a, b, 41)[1:-1] for a, b in zip(bounds, bounds[1:], strict=False)]
        probes = np.unique(np.concatenate([_PROBES[end > _PROBES], *inside]))
        with np.errstate(all="ignore"):
            y = f.log(probes, self._corners)
            scale, over = self._survey(probes, np.where(np.isnan(y), -np.inf, y))
            self._set(_span=(math.log(scale), math.log(scale)), _over=over)
            self._log(probes)
            self._check(probes, y)

    @abstractmethod
    def _survey(self, t: np.ndarray, y: np.ndarray) -> tuple[float, float]:
        """From y = ln f at the times t: a typical life, and a time by which the life is over."""

    @abstractmethod
    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        """Refuse a function that does not describe a life."""

    def _check_formula(self) -> None:
        """The same, where it has symbols."""

    def _log(self, t: np.ndarray) -> np.ndarray:
        """ln of the function, which must be 0 or more."""
        y = np.full(t.shape, -np.inf)
        y[t <= self.end] = self.f.log(t[t <= self.end], self._corners)
        y[np.isnan(y) & (t > self._over)] = self._after_life
        if np.any(bad := np.isnan(y) & (t > 1e-30) & ~np.isin(t, self._corners)):
            advice = "check the formula" + (
                ", or give the end of life as end=" if self._what != "hazard" else ""
            )
            raise ValueError(
                f"the {self._what} is negative or undefined at t = {t[bad].min():.4g}; {advice}."
            )
        return np.where(np.isnan(y) & (t > 0), -np.inf, y)

    def _from_logs(self, t: np.ndarray, H: np.ndarray, log_f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H, and h = f/R wherever that is known."""
        h = np.where(H < DEEP, np.exp(log_f + H), np.nan)
        if self.f.formula is None:  # it underflows, which a formula does not
            h[(H > 30) & ((log_f < -660) | (H > 660))] = np.nan
            return np.where(t < self.end, np.minimum(H, 1e300), np.inf), np.where(t < self.end, h, 0.0)
        return H, np.where(np.inf == H, 0.0, h)

    def _given_formula(self) -> sp.Expr:
        if self.f.formula is None:
            raise ValueError(
                f"a {self._what} given as a Python function has no formula; write it in rk.t instead."
            )
        return self.f.formula

    def _bounded(self, R: sp.Expr) -> sp.Expr:
        return R if self.end == math.inf else sp.Piecewise((R, formula(self.end) > TIME), (0, True))

    def _mean_formula(self) -> sp.Expr:
        R = self._formula()
        return symbolic.integral(R if self.end == math.inf else R.args[0][0], 0, self.end)

    def _arguments(self) -> list[str]:
        return [str(self.f), *([f"end={written(self.end)}"] if self.end != math.inf else [])]

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return self._age_at(chance.standard_exponential(n))


def _first(t: np.ndarray, where: np.ndarray, otherwise: float) -> float:
    return float(t[where.argmax()]) if where.any() else otherwise


class FromHazard(Own):
    _what, _after_life = "hazard", np.inf

    def _maker(self) -> str:
        return "from_hazard"

    def _survey(self, t: np.ndarray, y: np.ndarray) -> tuple[float, float]:
        H = np.cumsum(np.exp(y) * np.diff(t, prepend=t[0] / 2))
        return _first(t, min(H[-1] / 2, 1) < H, 1.0), _first(t, H > 1000, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        if self._log_H.totals[0] == np.inf:
            raise ValueError(
                "the hazard's integral from t = 0 is infinite, so nothing survives; check the formula."
            )

    @cached_property
    def _log_H(self) -> Accumulated:
        return Accumulated(self._log, self)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-np.exp(self._log_H(np.minimum(t, 2 * self._over))))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        h = np.exp(self._log(t))
        return np.minimum(np.exp(self._log_H(t)), 1e300), np.where(
            (h == np.inf) & (t > self._over), np.nan, h
        )

    def _formula(self) -> sp.Expr:
        return sp.exp(-symbolic.integral(self._given_formula(), 0, TIME))

    def _hazard_formula(self) -> sp.Expr:
        return self._given_formula()


class FromDensity(Own):
    _what = "density"
    _log_area = 0.0  # not quite 0, if the user's constant is rounded

    def _maker(self) -> str:
        return "from_pdf"

    def _survey(self, t: np.ndarray, y: np.ndarray) -> tuple[float, float]:
        peak = float(t[np.argmax(y + np.log(t))])
        valid = ~np.isnan(self.f.log(t, self._corners))
        return peak, _first(t, (t > peak) & (y < -690) & valid, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        log_area = np.logaddexp(self._sums[0].totals[0], self._sums[1].totals[0])
        if not abs(log_area) < 1e-6:
            area = float(np.exp(log_area))
            advice = f"multiply it by {1 / area:.9g}" if 0 < area < math.inf else "check the formula"
            raise ValueError(f"a density must integrate to 1, got {area:.7g}; {advice}, or set end=.")
        self._set(_log_area=log_area)

    def _check_formula(self) -> None:
        area = symbolic.integral(self._given_formula(), 0, self.end)
        if not area.has(sp.Integral, sp.Piecewise):
            trial = area.subs(
                {s: 2 + sp.Rational(1, i + 3) for i, s in enumerate(sorted(self.symbols, key=str))}
            )
            if trial.is_number and abs(trial.evalf() - 1) > 1e-6:
                raise ValueError(
                    f"a density must integrate to 1, got {checks.shown(area)}; divide it by that."
                )

    @cached_property
    def _sums(self) -> tuple[Accumulated, Accumulated]:
        return Accumulated(self._log, self), Accumulated(self._log, self, backwards=True)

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


class FromReliability(Own):
    _what = "reliability"

    def _maker(self) -> str:
        return "from_reliability"

    def _survey(self, t: np.ndarray, y: np.ndarray) -> tuple[float, float]:
        R, valid = np.exp(y), ~np.isnan(self.f.log(t, self._corners))
        return _first(t, (1 + R.min()) / 2 > R, 1.0), _first(t, (y < -690) & valid, math.inf)

    def _check(self, t: np.ndarray, y: np.ndarray) -> None:
        at_zero = self._log(np.array([0.0, 1e-300]))
        start = math.exp(min(at_zero[1] if np.isnan(at_zero[0]) else at_zero[0], EDGE))
        if abs(start - 1) > 1e-9:
            raise ValueError(
                f"a reliability must start at R(0) = 1, got {start:.7g}; give R, not F or f, and put any chance "
                "of being dead on arrival in series, as in Series(0.98, life)."
            )
        if np.any(rises := np.diff(np.exp(y)) > 1e-12):
            raise ValueError(
                f"a reliability can never rise, but this one does near t = {t[rises.argmax()]:.4g}."
            )
        self._set(_blurred=isinstance(self.f, Plain))

    @cached_property
    def _density(self) -> Expression:
        return Expression(-self._given_formula().diff(TIME))

    @cached_property
    def _hazard(self) -> Expression:
        """−R′/R as one formula, in which a factor that is far too small for a float cancels."""
        return Expression(sp.Add(*(-R.diff(TIME) / R for R in sp.Mul.make_args(self._given_formula()))))

    @cached_property
    def _log_F(self) -> Accumulated:
        return Accumulated(lambda t: np.nan_to_num(self._log_pdf(t), nan=-np.inf, neginf=-np.inf), self)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(self._log_R(t))

    def _log_R(self, t: np.ndarray) -> np.ndarray:
        return np.where(t < self.end, np.where(t > 1e-300, np.minimum(self._log(t), 0), 0), -np.inf)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        y, inside = np.full(t.shape, -np.inf), t < self.end
        if isinstance(self.f, Plain):
            slope = numerics.in_batches(
                lambda t: self.f.slope(t, math.exp(self._span[0]), self.end), t[inside], 4096
            )  # type: ignore[union-attr]
            y[inside] = np.log(np.abs(slope))
        else:
            y[inside] = self._density.log(t[inside], self._corners)
        return y

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = 0.0 - self._log_R(t)
        if not self._blurred and np.any(young := H < 1e-3):  # F is better found from f than as 1 − R
            better = -np.log1p(-np.exp(self._log_F(t[young])))
            H[young] = np.where(np.abs(better - H[young]) < 1e-11, better, H[young])  # unless R has a jump
        H, h = self._from_logs(t, H, self._log_pdf(t))
        if not self._blurred and np.any(far := (H > 1e4) & (H < np.inf)) and not self._given_formula().is_Add:
            h[far] = np.where(
                (H < DEEP) | (not self._given_formula().has(sp.Add, sp.Piecewise)),
                np.exp(self._hazard.log(t)),
                np.nan,
            )[far]
        return H, h

    def _formula(self) -> sp.Expr:
        return self._bounded(self._given_formula())


class FromSciPy(FromDensity):
    """SciPy's own sf and cdf, and the integral of its logpdf where sf has underflowed."""

    distribution: Any

    def __init__(self, distribution: Any, name: str | None) -> None:
        if not all(hasattr(distribution, method) for method in ("logpdf", "cdf", "support")):
            raise TypeError(
                "distribution must be a continuous one from SciPy, such as scipy.stats.gamma(2, scale=100), "
                f"got {checks.shown(type(distribution).__name__)}."
            )
        if hasattr(distribution, "freeze"):
            if distribution.numargs:
                raise TypeError("distribution needs its parameters, as in scipy.stats.gamma(2, scale=100).")
            distribution = distribution.freeze()
        start, end = distribution.support()
        if np.ndim(start) or np.isnan(start):
            raise ValueError("distribution must have one valid value for each parameter; check their signs.")
        with np.errstate(all="ignore"):
            if distribution.cdf(0) > 1e-12:
                raise ValueError(
                    f"a life cannot be negative, but this one is with chance {distribution.cdf(0):.3g}; "
                    "cut the distribution off at 0, as scipy.stats.truncnorm does."
                )
            middle = math.log(distribution.median())
        self._set(
            distribution=distribution, name=checks.label(name), end=float(end), f=Plain(distribution.pdf)
        )
        self._set(_span=(middle, middle), _corners=tuple(float(c) for c in (start, end) if 0 < c < math.inf))

    def _maker(self) -> str:
        return "from_scipy"

    def _arguments(self) -> list[str]:
        d = self.distribution
        if not hasattr(d, "dist"):
            return [str(d)]
        values = [
            *(written(float(v)) for v in d.args),
            *(f"{k}={written(float(v))}" for k, v in d.kwds.items()),
        ]
        return [f"{d.dist.name}({', '.join(values)})"]

    def _log(self, t: np.ndarray) -> np.ndarray:
        y = np.array(self.distribution.logpdf(t), float)
        return np.where(np.isnan(y) & (t > 0), -np.inf, y)

    @cached_property
    def _tail(self) -> Accumulated:
        late = math.exp(self._span[0])
        return Accumulated(lambda t: np.where(t > late, self._log(t), -np.inf), self, backwards=True)

    def _cumulative(self, t: np.ndarray) -> np.ndarray:
        d = self.distribution
        F, R = d.cdf(t), d.sf(t) if hasattr(d, "sf") else d.ccdf(t)
        H = np.where(F < 0.5, -np.log1p(-F), -np.log(R))
        # Some of SciPy's distributions find R as 1 − F, and then a small R has no digits.
        doubtful = (R < 1e-290) | ((R < 1e-4) & (R == 1 - F)) | np.isnan(H)
        if np.any(far := doubtful & (t < self.end) & (self.end == math.inf)):
            H[far] = -self._tail(t[far])
        return H

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = self._cumulative(t)
        H = np.where(t < self.end, np.minimum(H, 1e300), np.inf)
        return H, np.where(t < self.end, np.where(H < DEEP, np.exp(self._log(t) + H), np.nan), 0.0)

    def _formula(self) -> sp.Expr:
        raise ValueError("a SciPy distribution has no formula; write its density in rk.t, and use from_pdf.")

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        d = self.distribution
        return np.maximum(
            d.rvs(size=n, random_state=chance) if hasattr(d, "rvs") else d.sample(n, rng=chance), 0
        )


def from_hazard(f: Any, *, name: str | None = None) -> Model:
    """R(t) = exp(−∫h): the life whose hazard is `f`, a formula in rk.t or a function.

    >>> round(from_hazard(0.003 * (TIME / 500) ** 0.5).reliability(50), 6)
    0.968872
    """
    return FromHazard(f, None, name)


def from_pdf(f: Any, end: Any = None, *, name: str | None = None) -> Model:
    """R(t) = ∫f from t onwards: the life whose density is `f`, up to `end` if the life is bounded.

    >>> round(from_pdf(200 / (TIME + 10) ** 3).mttf(), 6)
    10.0
    """
    return FromDensity(f, end, name)


def from_reliability(f: Any, end: Any = None, *, name: str | None = None) -> Model:
    """The life whose reliability is `f`, up to `end` if the life is bounded.

    >>> round(from_reliability(1 - (TIME / 12) ** 4, end=12).mttf(), 6)
    9.6
    """
    return FromReliability(f, end, name)


def from_scipy(distribution: Any, *, name: str | None = None) -> Model:
    """The life with a continuous distribution from `scipy.stats`.

    >>> from scipy import stats
    >>> round(from_scipy(stats.gamma(3, scale=100)).mttf(), 6)
    300.0
    """
    return FromSciPy(distribution, name)

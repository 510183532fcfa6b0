"""Lifetimes from the distributions of scipy.stats."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, integrals
from relkit._engine.checks import AccuracyError
from relkit._engine.interpolation import Accumulated
from relkit._engine.life import Life, cached


class SciPyCurve(Life):
    """SciPy's cdf and sf; but in the tail, where many an sf is only 1 − cdf, its logpdf integrated."""

    distribution: Any
    end: float

    def __init__(self, distribution: Any) -> None:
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
            if distribution.median() <= 0:
                raise ValueError(
                    f"a life cannot be negative, but this one is with chance {distribution.cdf(0):.3g}; "
                    "give it a positive median, as in scipy.stats.norm(900, 300)."
                )
            middle = math.log(distribution.median())
        self._set(distribution=distribution, end=float(end))
        self._set(
            _span=(middle, middle), _breakpoints=tuple(float(c) for c in (start, end) if 0 < c < math.inf)
        )

    def __str__(self) -> str:
        d = self.distribution
        if not hasattr(d, "dist"):
            return str(d)
        values = [*(f"{float(v):.12g}" for v in d.args), *(f"{k}={float(v):.12g}" for k, v in d.kwds.items())]
        return f"{d.dist.name}({', '.join(values)})"

    @property
    def identity(self) -> Any:
        """One of SciPy's named distributions is known by its parameters. Any other equals only itself."""
        from scipy import stats

        d: Any = self.distribution
        if not hasattr(d, "dist") or type(vars(stats).get(str(d.dist.name))) is not type(d.dist):
            return id(d)
        names = [*(d.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        values = {"loc": 0, "scale": 1} | dict(zip(names, d.args, strict=False)) | d.kwds
        return d.dist.name, *(float(values[name]) for name in names)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        y = np.array(self.distribution.logpdf(t), float)
        return np.where(np.isnan(y) & (t > 0), -np.inf, y)

    @cached
    def _tail(self) -> tuple[float, Accumulated | None, float]:
        """When R is 0.001; ln R from then on, if the density can be integrated; the least ln f to trust."""
        d = self.distribution
        late = float(d.ppf(0.999) if hasattr(d, "ppf") else d.icdf(0.999))
        far = self._log_pdf(late * np.exp(np.arange(0, 300, 0.25)))
        # A logpdf that is only log(pdf) turns to noise as it underflows.
        least = -math.inf if np.any(np.isfinite(far) & (far < -800)) else -660

        def log_f(t: np.ndarray) -> np.ndarray:
            y = self._log_pdf(t)
            return np.where(y > least, y, -np.inf)

        with suppress(AccuracyError):
            span, breakpoints = (math.log(late), math.log(late)), [self.end] * (self.end < math.inf)
            tail = Accumulated(log_f, span, breakpoints, self.end, backwards=True, start=late)
            if abs(tail.whole - math.log(self._survival(np.array([late]))[0])) < 1e-6:
                return late, tail, least
        return late, None, -math.inf

    def _survival(self, t: np.ndarray) -> np.ndarray:
        d = self.distribution
        return d.sf(t) if hasattr(d, "sf") else d.ccdf(t)

    def _cumulative(self, t: np.ndarray) -> np.ndarray:
        (late, tail, _), H = self._tail, np.full(t.shape, np.inf)
        if np.any(own := (t <= late) | (tail is None)):
            F = self.distribution.cdf(t[own])
            H[own] = np.where(F < 0.5, -np.log1p(-F), -np.log(self._survival(t[own])))
        if tail and np.any(far := ~own & (t < self.end)):
            H[far] = -tail(t[far])
        return H

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = self._cumulative(t)
        H = np.where(t < self.end, np.minimum(H, 1e300), np.inf)
        log_f = self._log_pdf(t)
        h = np.where((H > 30) & (log_f < self._tail[2] + 30), np.nan, integrals.hazard_from_logs(t, H, log_f))
        return H, np.where(t < self.end, h, 0.0)

    def _formula(self) -> sp.Expr:
        raise ValueError("a SciPy distribution has no formula; write its density in rk.t, and use from_pdf.")

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        d = self.distribution
        return np.maximum(d.rvs(size=n, random_state=rng) if hasattr(d, "rvs") else d.sample(n, rng=rng), 0)

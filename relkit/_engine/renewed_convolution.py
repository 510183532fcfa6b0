"""Standby where a unit is renewed. It has endless breakpoints, so each time is integrated afresh.

With w(s) the probability that the spare takes over when it is called at s,

    R(t) = R₁(t) + ∫₀ᵗ f₁(s)·w(s)·R₂(t − s) ds.
"""

import math
from collections.abc import Callable

import numpy as np

from relkit._engine.checks import AccuracyError
from relkit._engine.convolution import Spares
from relkit._engine.life import Life, cached
from relkit._engine.periodic_integrals import Integral

_ZERO = np.zeros(1)


def _refusal(why: str) -> AccuracyError:
    return AccuracyError(f"relkit cannot convolve renewed standby units {why}; use simulate().")


def _depth(life: Life) -> int:
    """How many of these convolutions lie inside one another in a life. Each multiplies the work."""
    if life._cycles and isinstance(life._solver, RenewedConvolution):
        return 1 + max(map(_depth, life._solver._inner))
    return max(map(_depth, set(life._inner)), default=0)


class RenewedConvolution(Spares):
    """A first unit, a spare that may itself be a standby system, and a switch that is a model."""

    switch: Life

    @property
    def first(self) -> Life:
        return self.units[0]

    @property
    def spare(self) -> Life:
        return self.units[1]

    def _log_takes_over(self, s: np.ndarray) -> np.ndarray:
        return self.switch._log_reliability(s) - self.dormant_rate * s

    def _convolved(self, log_g: Callable[[np.ndarray, np.ndarray], np.ndarray], t: np.ndarray) -> np.ndarray:
        """ln of the mean of g(w, t − s) over the first unit's failures at s ≤ t. g is given ln w."""
        if t.size > (2000, 20, 0)[min(_depth(self.first) + _depth(self.spare), 2)]:
            raise _refusal("so many deep, or at so many times (a system's MTTF can need thousands)")
        if self._jumps:
            raise _refusal("whose reliability jumps")

        def at(t: float) -> float:
            def log_f(s: np.ndarray) -> np.ndarray:
                log_pdf = self.first._batched(self.first._log_pdf, s)
                y = log_pdf + log_g(self._log_takes_over(s), np.maximum(t - s, 0))
                return np.where(np.isnan(y), -np.inf, y)

            scales = np.exp(np.arange(self.spare._span[0] - 3, self.spare._span[1] + 5, 2))
            breakpoints = [*self.first._breakpoints, *self.switch._breakpoints]
            breakpoints += [t - c for c in (*self.spare._breakpoints, *scales)]
            cycles = {*self.first._cycles, *self.switch._cycles}
            cycles |= {(period, (t - phase) % period) for period, phase in self.spare._cycles}
            return Integral(log_f, self._span, breakpoints, list(cycles), self._tolerance).whole(0, t)

        at_once = np.log(self.first._unreliability(_ZERO)) + log_g(self._log_takes_over(0 * t), t)
        return np.logaddexp(at_once, [at(each) if each else -math.inf for each in t])

    @cached
    def _jumps(self) -> bool:
        """Whether a unit has failures at its very breakpoints, which its density would miss."""
        for unit in (self.first, self.spare):
            breakpoints = np.array(
                [*unit._breakpoints, *(phase or period for period, phase in unit._cycles), 0]
            )
            before, after = (unit._unreliability(breakpoints * (1 + x)) for x in (-2e-15, 0))
            if np.any(after - before > 1e-8 * after):
                return True
        return False

    def _mean(self) -> float:
        """The first unit's life, and the spare's if it takes over."""
        if self._jumps:
            raise _refusal("whose reliability jumps")
        first, spare = self.first._mean(), self.spare._mean()
        curve = self._integral(lambda s: np.exp(self.first._log_pdf(s) + self._log_takes_over(s)))
        at_once = self.first._unreliability(_ZERO) * np.exp(self._log_takes_over(_ZERO))
        probability = at_once[0] + math.exp(curve.whole(0, math.inf))
        return first + probability * spare if probability else first

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        R = self.first._reliability(t)
        possible = self.first._reliability(t / 2) + self.spare._reliability(t / 2) > 1e-290
        R[possible] += np.exp(
            self._convolved(lambda w, u: w + np.log(self.spare._reliability(u)), t[possible])
        )
        return np.minimum(R, 1)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        def log_ends(w: np.ndarray, u: np.ndarray) -> np.ndarray:
            return np.log(np.exp(w) * self.spare._unreliability(u) - np.expm1(w))

        F = 1 - self._reliability(t)
        F[F < 0.1] = np.exp(self._convolved(log_ends, t[F < 0.1]))
        return F

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        unrelieved = -np.expm1(self._log_takes_over(t) + self.spare._log_reliability(_ZERO))
        now = np.where(unrelieved > 0, self.first._log_pdf(t) + np.log(unrelieved), -np.inf)
        return np.logaddexp(now, self._convolved(lambda w, u: w + self.spare._log_pdf(u), t))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, h = -np.log(self._reliability(t)), np.full(t.shape, np.nan)
        H[H < 0.1] = -np.log1p(-self._unreliability(t[H < 0.1]))
        h[H < 600] = np.exp(self._log_pdf(t[H < 600]) + H[H < 600])
        return np.minimum(H, 1e300), h

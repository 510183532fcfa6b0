"""Standby where a unit is renewed. No table can hold its endless corners, so each time is integrated afresh.

With w(s) the chance that the spare takes over when it is called at s,

    R(t) = R₁(t) + ∫₀ᵗ f₁(s)·w(s)·R₂(t − s) ds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import sympy as sp

from relkit._engine.checks import AccuracyError
from relkit._engine.convolution import span_of_sum
from relkit._engine.cycles import Integral
from relkit._engine.integrals import Span
from relkit._engine.life import Life, cached

_ZERO = np.zeros(1)


def _refusal(why: str) -> AccuracyError:
    return AccuracyError(f"relkit cannot convolve renewed standby units {why}; use simulate().")


def _depth(life: Life) -> int:
    """How many of these convolutions lie inside one another in a life. Each multiplies the work."""
    engine = getattr(life, "_engine", None) if life._cycles else None
    if isinstance(engine, RenewedConvolution):
        return 1 + max(map(_depth, engine._inner))
    return max(map(_depth, set(life._inner)), default=0)


@dataclass(eq=False)
class RenewedConvolution(Life):
    """A first unit, and a spare that may itself be a standby system."""

    first: Life
    spare: Life
    switch: Life
    dormant_rate: float

    def __post_init__(self) -> None:
        self._take_on([self.first, self.spare, self.switch])
        self._set(_noise=max(self._noise, 1e-9))

    @cached
    def _span(self) -> Span:
        return span_of_sum([self.first, self.spare])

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
            corners = [*self.first._corners, *self.switch._corners]
            corners += [t - c for c in (*self.spare._corners, *scales)]
            cycles = {*self.first._cycles, *self.switch._cycles}
            cycles |= {(period, (t - phase) % period) for period, phase in self.spare._cycles}
            return Integral(log_f, self._span, corners, list(cycles), self._noise).whole(0, t)

        at_once = np.log(self.first._unreliability(_ZERO)) + log_g(self._log_takes_over(0 * t), t)
        return np.logaddexp(at_once, [at(each) if each else -math.inf for each in t])

    @cached
    def _jumps(self) -> bool:
        """Whether a unit has failures at its very corners, which its density would miss."""
        for unit in (self.first, self.spare):
            corners = np.array([*unit._corners, *(phase or period for period, phase in unit._cycles), 0])
            before, after = (unit._unreliability(corners * (1 + x)) for x in (-2e-15, 0))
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
        chance = at_once[0] + math.exp(curve.whole(0, math.inf))
        return first + chance * spare if chance else first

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

    def _formula(self) -> sp.Expr:
        raise NotImplementedError("Standby writes its own formula.")

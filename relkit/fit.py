"""Maximum-likelihood estimates from life data, with confidence limits.

A unit that failed at t puts f(t) into the likelihood. A suspension, a unit last seen working at t,
puts in R(t).
"""

from __future__ import annotations

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from relkit._engine import checks
from relkit._engine.likelihood import log_ratios, moments, solve_shape
from relkit.life_data import LifeData
from relkit.lifetimes import Exponential, Weibull

__all__ = ["exponential", "mttf_interval", "weibull"]

_LOG_LARGEST = math.log(sys.float_info.max)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(ABC):
    """A fitted `model`, the times it came from, and the log-likelihood at its maximum."""

    model: Any
    failures: np.ndarray
    suspensions: np.ndarray
    log_likelihood: float

    _parameters: ClassVar[tuple[str, str]]

    def standard_error(self, name: str) -> float:
        """The estimate's standard error, from the curvature of the log-likelihood at its maximum.

        >>> round(exponential([10, 20, 30, 40]).standard_error("mttf"), 6)
        12.5
        """
        return self._estimate(self._known(name)) * self._relative_error(name)

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """Two-sided confidence limits (lower, upper) on the parameter `name`.

        >>> [round(limit, 2) for limit in exponential([10, 20, 30, 40]).interval("mttf", confidence=0.9)]
        [12.9, 73.19]
        """
        return self._limits(self._known(name), _confidence(confidence))

    def plotting_positions(self) -> tuple[np.ndarray, np.ndarray]:
        """F ≈ (rank − 0.3)/(n + 0.4) at each failure (Benard's formula), as (times, unreliabilities).

        Ranks are adjusted for suspensions by Johnson's method: each failure adds
        (n + 1 − previous rank)/(1 + units still on test). A suspension tied with a failure comes after it.

        >>> times, unreliability = weibull([30, 10], suspensions=[20]).plotting_positions()
        >>> times.tolist(), unreliability.round(4).tolist()
        ([10.0, 30.0], [0.2059, 0.6471])
        """
        times = np.sort(self.failures)
        n = times.size + self.suspensions.size
        on_test = n - np.arange(times.size) - np.searchsorted(np.sort(self.suspensions), times)
        # Each failure multiplies n + 1 − rank by on_test/(on_test + 1), so the recurrence is a product.
        ranks = -(n + 1) * np.expm1(-np.cumsum(np.log1p(1 / on_test)))
        return times, (ranks - 0.3) / (n + 0.4)

    @abstractmethod
    def _estimate(self, name: str) -> float: ...

    @abstractmethod
    def _relative_error(self, name: str) -> float: ...

    @abstractmethod
    def _limits(self, name: str, confidence: float) -> tuple[float, float]: ...

    @abstractmethod
    def _method(self) -> str: ...

    def _known(self, name: str) -> str:
        if not isinstance(name, str) or name not in self._parameters:
            error = ValueError if isinstance(name, str) else TypeError
            raise error("name must be {!r} or {!r}, got {!r}".format(*self._parameters, name))
        return name

    def _title(self) -> str:
        r, s = self.failures.size, self.suspensions.size
        kind = type(self.model).__name__
        return f"{kind} fit to {r} failure{'s' * (r != 1)} and {s} suspension{'s' * (s != 1)}"

    def __repr__(self) -> str:
        estimates = ", ".join(f"{name} {self._estimate(name):.6g}" for name in self._parameters)
        return f"{self._title()}: {estimates}"

    def _repr_markdown_(self) -> str:
        lines = [
            f"**{self._title()}**",
            "",
            "| Parameter | Estimate | Standard error | Lower 95% limit | Upper 95% limit |",
            "|:--|--:|--:|--:|--:|",
        ]
        for name in self._parameters:
            values = (self._estimate(name), self.standard_error(name), *self.interval(name))
            lines.append(f"| {name} | " + " | ".join(f"{value:.6g}" for value in values) + " |")
        return "\n".join([*lines, "", f"Log-likelihood {self.log_likelihood:.6g}. {self._method()}."])


@dataclass(frozen=True, eq=False, repr=False)
class WeibullFit(Fit):
    """What `weibull` returns. Its parameters are "shape" and "scale"."""

    _log_errors: dict[str, float]  # the standard errors of ln(shape) and ln(scale)
    _parameters = ("shape", "scale")

    def _estimate(self, name: str) -> float:
        return getattr(self.model, name)

    def _relative_error(self, name: str) -> float:
        return self._log_errors[name]

    def _limits(self, name: str, confidence: float) -> tuple[float, float]:
        from scipy.special import ndtri

        centre = math.log(self._estimate(name))
        reach = -float(ndtri((1 - confidence) / 2)) * self._log_errors[name]
        return _exp(centre - reach), _exp(centre + reach)

    def _method(self) -> str:
        return "Wald limits on the log scale"


@dataclass(frozen=True, eq=False, repr=False)
class ExponentialFit(Fit):
    """What `exponential` returns. Its parameters are "rate" and "mttf"."""

    _total_time: float
    _parameters = ("rate", "mttf")

    def _estimate(self, name: str) -> float:
        return self.model.rate if name == "rate" else self._total_time / self.failures.size

    def _relative_error(self, name: str) -> float:
        return 1 / math.sqrt(self.failures.size)

    def _terminated(self) -> str:
        return "time" if self.suspensions.max(initial=0) > self.failures.max() else "failure"

    def _limits(self, name: str, confidence: float) -> tuple[float, float]:
        fewest, most = _expected_failures(self.failures.size, confidence, self._terminated())
        total = self._total_time
        return (fewest / total, most / total) if name == "rate" else (total / most, total / fewest)

    def _method(self) -> str:
        return f"Chi-square limits for a {self._terminated()}-terminated test"


def exponential(failures: Iterable[float] | LifeData, suspensions: Iterable[float] = ()) -> ExponentialFit:
    """λ = r/T: the r failures over the total time T that all units, failed or not, spent on test.

    The limits are those of `mttf_interval`. The test counts as time-terminated if a suspension comes
    after the last failure, and otherwise as failure-terminated, as complete data is.

    >>> exponential([100, 300], suspensions=[400])
    Exponential fit to 2 failures and 1 suspension: rate 0.0025, mttf 400
    """
    failed, suspended = _sample(failures, suspensions)
    total = _total(failed, suspended)
    if total == 0:
        raise ValueError("every time is 0, so the failure rate has no finite estimate; give times above 0")
    rate = failed.size / total
    if not 0 < rate < math.inf:
        raise ValueError("the total time is beyond the range of a float; give the times in another unit")
    log_likelihood = failed.size * (math.log(rate) - 1)
    return ExponentialFit(Exponential(rate=rate), failed, suspended, log_likelihood, total)


def weibull(failures: Iterable[float] | LifeData, suspensions: Iterable[float] = ()) -> WeibullFit:
    """The β that solves Σtᵝ ln t/Σtᵝ − 1/β = mean of ln t over the r failures, and θ = (Σtᵝ/r)^(1/β).

    The sums run over failures and suspensions alike. The limits are Wald's on the log scale,
    estimate × exp(±z × standard error/estimate), and are too narrow when there are few failures.

    >>> weibull([1, 2, 3, 4, 5], suspensions=[6] * 100)
    Weibull fit to 5 failures and 100 suspensions: shape 1.21554, scale 71.8322
    """
    failed, suspended = _sample(failures, suspensions)
    r = failed.size
    times = np.concatenate([failed, suspended[suspended > 0]])  # R(0) = 1 adds nothing
    first, longest = float(failed.min()), float(times.max())
    if first == 0:
        raise ValueError(
            "failures holds a time of 0, which makes the Weibull likelihood infinite; "
            "count units that were dead on arrival separately, or give the time at which they were found"
        )
    if first == longest:
        raise ValueError(
            f"the Weibull shape has no finite estimate: every failure is at {longest:g} and no unit ran "
            "longer, so the likelihood rises for ever as the shape grows; use fit.exponential, or get "
            "a failure at another time"
        )

    x = log_ratios(times, longest)  # at most 0, so that no power of a time can overflow
    gap = -float(x[:r].mean())
    shape = solve_shape(x, gap)
    total, mean, variance, _ = moments(x, shape)
    shift = math.log(total / r) / shape  # ln(scale/longest)
    log_scale = math.log(longest) + shift
    scale = longest * math.exp(shift) if abs(shift) < 700 else _exp(log_scale)
    if not 0 < scale < math.inf:
        raise ValueError(
            f"the Weibull scale comes to about 1e{log_scale / math.log(10):.0f}, beyond the range of "
            "a float; check the times, or give them in another unit"
        )

    log_likelihood = r * (math.log(shape) - log_scale - (shape - 1) * (gap + shift) - 1)
    # The inverse of the 2×2 observed information, which needs only the moments already found.
    shape_error = 1 / math.sqrt(r * (1 + shape**2 * variance))
    scale_error = math.hypot(1 / (shape * math.sqrt(r)), (mean - shift) * shape_error)
    errors = {"shape": shape_error, "scale": scale_error}
    return WeibullFit(Weibull(scale=scale, shape=shape), failed, suspended, log_likelihood, errors)


def mttf_interval(
    *, total_time: float, failures: int, confidence: float = 0.95, terminated: str = "time"
) -> tuple[float, float]:
    """2T/χ²(1 − α/2; 2r + 2) ≤ MTTF ≤ 2T/χ²(α/2; 2r), for a constant failure rate and α = 1 − confidence.

    That is for a test stopped at a set time. For one stopped at its r-th failure, pass
    `terminated="failure"`: both limits then have 2r degrees of freedom. With no failures the upper
    limit is `inf`. Each end leaves out α/2, so a one-sided 90% limit is an end of the 80% interval.

    >>> [round(limit, 1) for limit in mttf_interval(total_time=800, failures=2, confidence=0.9)]
    [127.1, 2251.2]
    """
    total = checks.number("total_time", checks.positive("total_time", total_time))
    r = checks.whole("failures", failures, least=0)
    if terminated not in ("time", "failure"):
        raise ValueError(f"terminated must be 'time' or 'failure', got {terminated!r}")
    if r == 0 and terminated == "failure":
        raise ValueError("a test with 0 failures cannot have stopped at a failure; use terminated='time'")
    fewest, most = _expected_failures(r, _confidence(confidence), terminated)
    return total / most, total / fewest if r else math.inf


def _expected_failures(r: int, confidence: float, terminated: str) -> tuple[float, float]:
    """Limits on λT. Half a chi-square variable with 2r degrees of freedom is gamma with shape r."""
    from scipy.special import gammainccinv, gammaincinv

    tail = (1 - confidence) / 2
    fewest = float(gammaincinv(float(r), tail)) if r else 0.0
    return fewest, float(gammainccinv(float(r + (terminated == "time")), tail))


def _exp(x: float) -> float:
    return math.exp(x) if x < _LOG_LARGEST else math.inf


def _total(failed: np.ndarray, suspended: np.ndarray) -> float:
    with np.errstate(over="ignore"):
        return float(failed.sum() + suspended.sum())


def _confidence(value: float) -> float:
    confidence = checks.number("confidence", checks.probability("confidence", value))
    if confidence in (0, 1):
        raise ValueError(f"confidence must be above 0 and below 1, such as 0.95, got {confidence:g}")
    return confidence


def _sample(failures: Any, suspensions: Any) -> tuple[np.ndarray, np.ndarray]:
    """The checked failure and suspension times, of which at least one is a failure."""
    suspended = checks.recorded_times("suspensions", suspensions)
    if isinstance(failures, LifeData):
        if suspended.size:
            raise TypeError("data from read_life_data has its own suspensions; leave out suspensions=")
        if failures.intervals.size or failures.entries.size:
            raise ValueError(
                "this fit takes only failures and suspensions, and the data has intervals or late entries"
            )
        failed, suspended = failures.failures, failures.suspensions
    else:
        failed = checks.recorded_times("failures", failures)
        if failed.size == suspended.size > 1 and suspended.min() == 0 and np.isin(suspended, (0, 1)).all():
            raise ValueError(
                "suspensions holds one 0 or 1 for each time, like a status column; "
                "give the times of the failed units, then the times of the suspended units"
            )
    if failed.size == 0:
        total = _total(failed, suspended)
        raise ValueError(
            "failures is empty, and with no failures the life has no finite estimate; "
            f"fit.mttf_interval(total_time={f'{total:.10g}' if total else '...'}, failures=0) "
            "gives a lower limit on the MTTF"
        )
    return failed, suspended

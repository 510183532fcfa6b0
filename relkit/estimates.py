"""What the functions of `fit` return: estimates, and how far each can be trusted."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relkit._engine import checks, fit_reports, ranks
from relkit._engine.confidence import expected_failures, tail_area, z_score
from relkit._engine.fit_search import ANY, POSITIVE, Bounds, constrained, trial, unconstrained
from relkit._engine.ranks import at_risk, median_ranks, watched_from
from relkit.life_data import LifeData
from relkit.lifetimes import Lognormal, Normal, Weibull


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted `model`, the records it came from, and its log-likelihood.

    Limits are Wald's, estimate ± z × standard error, on a scale where the estimate is nearly normal. They
    are too narrow when there are few failures. Each end leaves out half of 1 − confidence, so a one-sided
    90% limit is an end of the 80% interval.
    """

    model: Any
    failures: np.ndarray
    suspensions: np.ndarray
    log_likelihood: float
    intervals: np.ndarray
    entries: np.ndarray
    _errors: dict[str, np.ndarray]  # each one's change for a standard error in each independent direction
    _bounds: dict[str, Bounds] = field(default_factory=dict)  # of those that are not simply positive
    _method: str = "Wald limits on the log scale"
    _terminated: str = ""  # "time" or "failure", where the limits are chi-square
    _whole: tuple[str, ...] = ()  # fitted too, but with no standard error

    @property
    def aicc(self) -> float:
        """−2 ln L + 2k + 2k(k + 1)/(n − k − 1), for k fitted parameters and n units. Lower is better."""
        k = len(self._errors) + len(self._whole)
        spare = self.failures.size + self.suspensions.size + len(self.intervals) - k - 1
        return -2 * self.log_likelihood + 2 * k + 2 * k * (k + 1) / spare if spare > 0 else math.inf

    def standard_error(self, name: str) -> float:
        """The estimate's standard error, from the curvature of the log-likelihood at its maximum.

        >>> from relkit import fit
        >>> round(fit.exponential([10, 20, 30, 40]).standard_error("mttf"), 6)
        12.5
        """
        return math.hypot(*self._parameter(name)[1])

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """Confidence limits (lower, upper) on the parameter `name`.

        >>> from relkit import fit
        >>> [round(limit, 2) for limit in fit.exponential([10, 20, 30, 40]).interval("mttf", confidence=0.9)]
        [12.9, 73.19]
        """
        value, errors = self._parameter(name)
        bounds = self._bounds.get(name, POSITIVE)
        x, slope = unconstrained(value, bounds)
        with np.errstate(all="ignore"):
            low, high = (
                float(constrained(end, bounds)) for end in self._limits(x, slope * errors, confidence)
            )
        return max(low, self.model._declared[name].bounds[0] if name in self._errors else 0.0), high

    def reliability_interval(self, t: Any, confidence: float = 0.95) -> tuple[Any, Any]:
        """Confidence limits (lower, upper) on R(t), found on ln(−ln R), or on z for a normal or lognormal.

        >>> from relkit import fit
        >>> [round(limit, 3) for limit in fit.weibull([25, 43, 53, 65, 76, 86, 95]).reliability_interval(30)]
        [0.6, 0.991]
        """
        from scipy.special import log_ndtr, ndtri_exp

        times = checks.times(t)
        t, normal = times.ravel(), type(self.model) in (Normal, Lognormal)

        def height(life: Any) -> np.ndarray:
            return -ndtri_exp(life._log_reliability(t)) if normal else np.log(-life._log_reliability(t))

        with np.errstate(all="ignore"):
            if (
                self._location_is_uncertain()
                and self.model._breakpoints
                and self.model.reliability(min(self.model._breakpoints)) == 1
            ):
                low, high = self._across(t, confidence)
            else:
                low, high = self._limits(height(self.model), self._errors_of(height), confidence)
            limits = [np.exp(log_ndtr(-y) if normal else -np.exp(y)) for y in (high, low)]
        return _shaped(limits, times)

    def life_interval(self, goal: Any, confidence: float = 0.95) -> tuple[Any, Any]:
        """Confidence limits (lower, upper) on the age at which R falls to `goal`, found on ln t. B10 is 0.9.

        >>> from relkit import fit
        >>> [round(limit, 1) for limit in fit.weibull([25, 43, 53, 65, 76, 86, 95]).life_interval(0.9)]
        [19.8, 61.1]
        """
        goals = _goals(goal)
        ages = np.array([self.model.design_life(each) for each in goals.flat])
        if not np.all((ages > 0) & (ages < math.inf)):
            raise ValueError("the fitted R does not pass through that goal at any age above 0; try another")
        with np.errstate(all="ignore"):
            return _shaped(self._life_limits(ages, confidence), goals)

    def plotting_positions(self) -> tuple[np.ndarray, np.ndarray]:
        """F ≈ (rank − 0.3)/(n + 0.4) at each failure (Benard's formula), as (times, unreliabilities).

        Ranks are adjusted for suspensions by Johnson's method: each failure adds
        (n + 1 − previous rank)/(1 + units still on test). A suspension tied with a failure comes after it.
        With intervals or late entries there are no ranks, and the points are Turnbull's.

        >>> from relkit import fit
        >>> times, unreliability = fit.weibull([30, 10], suspensions=[20]).plotting_positions()
        >>> times.tolist(), unreliability.round(4).tolist()
        ([10.0, 30.0], [0.2059, 0.6471])
        """
        if not (self.intervals.size or self.entries.size):
            return median_ranks(self.failures, self.suspensions)
        times, R = ranks.turnbull(self)
        R = np.where(np.isin(times, self.failures), (R + np.append(1, R[:-1])) / 2, R)  # half-way up a step
        start = watched_from(self)  # the records say nothing of earlier ages, so the model speaks for them
        R = R * (self.model.reliability(start) if start else 1)
        return times[R > 1e-6], 1 - R[R > 1e-6]

    # The delta method: whatever is worked out from the parameters inherits their errors

    def _parameter(self, name: str) -> tuple[float, np.ndarray]:
        if not isinstance(name, str) or name not in self._errors:
            error = ValueError if isinstance(name, str) else TypeError
            raise error(f"name must be {' or '.join(map(repr, self._names))}, got {name!r}")
        return self.model.parameters[name], self._errors[name]

    @property
    def _names(self) -> list[str]:
        return list(self._errors)

    def _errors_of(self, quantity: Callable[[Any], np.ndarray]) -> np.ndarray:
        values = self.model.parameters
        step = 1e-4  # of a standard error, or less where that would come near a bound
        for name, errors in self._errors.items():
            if (bounds := self._bounds.get(name, POSITIVE)) != ANY:
                step = min(step, 1e-4 / (unconstrained(values[name], bounds)[1] * math.hypot(*errors)))

        def moved(i: int, by: float) -> np.ndarray:
            changes = {name: values[name] + by * errors[i] for name, errors in self._errors.items()}
            return quantity(trial(type(self.model), values | changes))

        return np.array([(moved(i, step) - moved(i, -step)) / (2 * step) for i in range(len(self._errors))])

    def _limits(self, estimate: Any, errors: np.ndarray, confidence: float) -> tuple[Any, Any]:
        errors = np.where(np.isfinite(estimate), errors, 0.0)
        if self._terminated:  # one parameter, of which the cumulative hazard is a multiple
            r = self.failures.size
            ends = [np.log(m / r) for m in expected_failures(r, confidence, self._terminated)]
            one, other = (estimate + errors[0] * math.sqrt(r) * end for end in ends)
            return np.minimum(one, other), np.maximum(one, other)
        reach = z_score(confidence) * np.sqrt(np.sum(errors**2, axis=0))
        return estimate - reach, estimate + reach

    def _life_limits(self, ages: np.ndarray, confidence: float) -> list[np.ndarray]:
        """An error in H at some age moves that age by the error over the slope of H, which is the hazard."""
        H, h = self.model._hazards(ages)
        if type(self.model) is Weibull:  # the same, but safe beside a location
            errors = self._errors_of(lambda life: life._age_at(H))
        else:
            errors = self._errors_of(lambda life: life._log_reliability(ages)) / h
        if type(self.model) is Normal:
            return [np.maximum(end, 0) for end in self._limits(ages, errors, confidence)]
        start = 0.0 if self._location_is_uncertain() else self.model.location
        ends = self._limits(np.log(ages - start), errors / (ages - start), confidence)
        return [start + np.exp(end) for end in ends]

    def _location_is_uncertain(self) -> bool:
        return "location" in self._errors or type(self.model) is not Weibull

    def _across(self, t: np.ndarray, confidence: float) -> tuple[np.ndarray, np.ndarray]:
        """Limits on ln H, read across from those on the life. Near a fitted location, only those hold."""
        y = np.linspace(-25, 4, 2901)
        ages = self.model._age_at(np.exp(y))
        early, late = self._life_limits(ages, confidence)
        known = (early < late) & (late < math.inf) & (ages > min(self.model._breakpoints) * (1 + 1e-9))
        y, early, late = y[known], np.minimum.accumulate(early[known][::-1])[::-1], late[known]
        high = np.where(t > 0, np.interp(t, early, y, right=math.inf), -math.inf)
        return np.interp(t, np.maximum.accumulate(late), y, left=-math.inf), high

    def __repr__(self) -> str:
        return f"{self._title()}: {fit_reports.summary(self)}"

    def _repr_markdown_(self) -> str:
        return fit_reports.of_fit(self)

    def _title(self) -> str:
        return f"{type(self.model).__name__} fit to {_counted(self)}"


@dataclass(frozen=True, eq=False, repr=False)
class KaplanMeier:
    """R(t) with no model. At each of `times`, `failed` of the `at_risk` units failed."""

    times: np.ndarray
    failed: np.ndarray
    at_risk: np.ndarray
    _data: LifeData

    @property
    def watched(self) -> tuple[float, float]:
        """The youngest and oldest ages under watch. R is for a unit that has reached the first."""
        return watched_from(self._data), float(np.append(self.times, self._data.suspensions).max())

    def reliability(self, t: Any) -> Any:
        """R(t) = Π(1 − d/n), over the failure times up to and including t."""
        times = checks.times(t)
        return _shaped([self._steps()[self._passed(times.ravel())]], times)[0]

    def reliability_interval(self, t: Any, confidence: float = 0.95) -> tuple[Any, Any]:
        """Confidence limits on R(t), from Greenwood's var(ln R) = Σ d/[n(n − d)], found on ln(−ln R).

        That says nothing before the first failure, where the limit is that of n successes in n trials.
        """
        times = checks.times(t)
        low, high = (limits[self._passed(times.ravel())] for limits in self._band(confidence))
        running = np.maximum(at_risk(self._data, times.ravel()), 1e-9)
        low = np.where(high < 1, low, np.minimum(low, tail_area(confidence) ** (1 / running)))
        return _shaped([np.where((high < 1) | (times.ravel() > self.watched[0]), low, 1.0), high], times)

    def design_life(self, goal: Any) -> Any:
        """The first age at which R is down to `goal`."""
        goals = _goals(goal)
        ages = self._reaches(self._steps(), goals)
        if np.any(ages == math.inf):
            raise ValueError(
                f"R is still {self._steps()[-1]:.4g} when the records end; to go further, fit a model"
            )
        return _shaped([ages], goals)[0]

    def life_interval(self, goal: Any, confidence: float = 0.95) -> tuple[Any, Any]:
        """The ages at which the limits on R reach `goal`: 0 or inf where the records set no limit."""
        goals = _goals(goal)
        low, high = self._band(confidence)
        last = self.watched[1]
        early = np.where(goals.ravel() < low[0], np.minimum(self._reaches(low, goals), last), 0.0)
        return _shaped([early, self._reaches(high, goals)], goals)

    def _steps(self) -> np.ndarray:
        return np.append(1.0, np.cumprod(1 - self.failed / self.at_risk))

    def _band(self, confidence: float) -> tuple[np.ndarray, np.ndarray]:
        R, d, n = self._steps()[1:], self.failed, self.at_risk
        with np.errstate(all="ignore"):
            power = np.exp(z_score(confidence) * np.sqrt(np.cumsum(d / n / (n - d))) / -np.log(R))
            low, high = np.append(1.0, np.where(R > 0, R**power, 0)), np.append(1.0, R ** (1 / power))
        low[0] = tail_area(confidence) ** (1 / (n[0] if n.size else self._data.suspensions.size))
        if R.size and R[-1] == 0:  # nor does it once all have failed, where the limit before still holds
            i = int(np.argmin(R))
            high[i + 1 :] = high[i] if i else 1 - low[0]
        return low, high

    def _reaches(self, steps: np.ndarray, goals: np.ndarray) -> np.ndarray:
        falls = -np.minimum.accumulate(steps[1:])
        return np.append(self.times, math.inf)[np.searchsorted(falls, -goals.ravel() * (1 + 1e-12))]

    def _passed(self, t: np.ndarray) -> np.ndarray:
        last = self.watched[1]
        if np.any(t > last) and self._steps()[-1] > 0:
            checks.warn(
                f"the records end at {last:g}, so R after that is only known to be no higher than then"
            )
        return np.searchsorted(self.times, t, side="right")

    def __repr__(self) -> str:
        start = watched_from(self._data)
        given = f"; R is for a unit that has reached {start:g}" if start else ""
        return f"Kaplan–Meier estimate from {_counted(self._data)}{given}"

    def _repr_markdown_(self) -> str:
        return fit_reports.of_kaplan_meier(self)


class Comparison(Mapping[str, Fit]):
    """Fits to the same records by name, with the lowest AICc first."""

    def __init__(self, fits: Mapping[str, Fit], refused: Mapping[str, str]) -> None:
        self._fits = dict(sorted(fits.items(), key=lambda pair: pair[1].aicc))
        self._refused = dict(refused)

    @property
    def best(self) -> Fit:
        """The fit with the lowest AICc. It may still fit badly, so look at its plot."""
        return next(iter(self._fits.values()))

    def __getitem__(self, name: str) -> Fit:
        if name not in self._fits:
            raise KeyError(self._refused.get(name, f"the fits are {', '.join(self)}, got {name!r}"))
        return self._fits[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __repr__(self) -> str:
        lines = [f"{name}: AICc {fit.aicc:.2f}; {fit_reports.summary(fit)}" for name, fit in self.items()]
        return "\n".join(lines + [f"{name}: no fit; {why}" for name, why in self._refused.items()])

    def _repr_markdown_(self) -> str:
        return fit_reports.of_comparison(self, _counted(self.best))


def _goals(goal: Any) -> np.ndarray:
    goals = np.array(goal, dtype=object)
    return np.reshape([checks.number("goal", checks.goal(each)) for each in goals.flat], goals.shape)


def _shaped(results: list[np.ndarray], given: np.ndarray) -> Any:
    return tuple(each.reshape(given.shape) if given.ndim else float(each[0]) for each in results)


def _counted(data: Any) -> str:
    return LifeData(data.failures, data.suspensions, intervals=data.intervals, entries=data.entries)._title()

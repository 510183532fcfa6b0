"""Models from life data. One likelihood serves every kind of life, and each fit finds its maximum."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from relkit._engine import checks, fit_checks, ranks
from relkit._engine.confidence import expected_failures
from relkit._engine.fit_search import ANY, Estimate, Search, interior_peak, through_profile
from relkit._engine.likelihood import Records, log_between, log_ratios, scaled, tallied, weibull_maximum
from relkit._engine.ranks import at_risk, median_ranks, watched_from
from relkit.estimates import Comparison, Fit, KaplanMeier
from relkit.life_data import LifeData
from relkit.lifetimes import Exponential, Lifetime, Lognormal, Normal, Weibull

__all__ = [
    "compare",
    "exponential",
    "kaplan_meier",
    "life",
    "lognormal",
    "mttf_interval",
    "normal",
    "weibull",
]

Times = Iterable[float]


def _log_likelihood(life: Lifetime, data: Records) -> float:
    """ln L, where L is the probability that this life gives to all that was seen."""
    return (
        data.failures.sum(life._log_pdf)  # failed at t: f(t)
        + data.suspensions.sum(life._log_reliability)  # still working at t: R(t)
        + data.intervals.sum(partial(log_between, life))  # failed between a and b: R(a) − R(b)
        - data.entries.sum(life._log_reliability)  # on record only because it reached age e: divide by R(e)
    )


class WeibullFit(Fit):
    """What `weibull` returns. Its parameters are "shape", "scale" and, if it is fitted, "location"."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle need hold only the times."""
        vars(self).update(state if "_errors" in state else vars(weibull(_held(state))))


class ExponentialFit(Fit):
    """What `exponential` returns. Its parameters are "rate" and "mttf"."""

    @property
    def _names(self) -> list[str]:
        return ["rate", "mttf"]

    def _parameter(self, name: str) -> tuple[float, np.ndarray]:
        if name == "mttf":
            return 1 / self.model.rate, -self._errors["rate"] / self.model.rate / self.model.rate
        return super()._parameter(name)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state if "_errors" in state else vars(exponential(_held(state))))


def exponential(failures: Times | LifeData, suspensions: Times = ()) -> ExponentialFit:
    """λ = r/T: the r failures over the total time T that all units, failed or not, spent under watch.

    The limits are those of `mttf_interval`. The test counts as time-terminated if a suspension comes
    after the last failure, and otherwise as failure-terminated, as complete data is. With intervals
    there is no such formula, and the limits are Wald's.

    >>> exponential([100, 300], suspensions=[400])
    Exponential fit to 2 failures and 1 suspension: rate 0.0025, mttf 400
    """
    data = _records(failures, suspensions)
    r, total = data.failures.size, fit_checks.time_watched(data, "failure rate")
    if data.intervals.size:
        best = _search(Exponential, data).line(lambda mu, _: {"rate": np.exp(-mu)}, log=True, sigma=1)
        return _fit(Exponential, data, best, ExponentialFit)
    rate = r / total
    if not 0 < rate < math.inf:
        raise ValueError("the total time is beyond the range of a float; give the times in another unit")
    best = Estimate({"rate": rate}, r * (math.log(rate) - 1), {"rate": np.array([rate / math.sqrt(r)])})
    return _fit(Exponential, data, best, ExponentialFit, **_chi_square(data))


def weibull(
    failures: Times | LifeData,
    suspensions: Times = (),
    *,
    shape: float | None = None,
    location: float | str = 0,
    method: str = "likelihood",
) -> WeibullFit:
    """The β that solves Σtᵝ ln t/Σtᵝ − 1/β = mean of ln t over the r failures, and θ = (Σtᵝ/r)^(1/β).

    The sums run over failures and suspensions alike; intervals and late entries need a search. Give `shape`
    if it is known. `location` is an age before which nothing fails, or "fit". `method` may be "ranks-y" or
    "ranks-x", for the line on Weibull paper with the least squared misses in that direction.

    >>> weibull([1, 2, 3, 4, 5], suspensions=[6] * 100)
    Weibull fit to 5 failures and 100 suspensions: shape 1.21554, scale 71.8322
    """
    if method not in ("likelihood", "ranks-x", "ranks-y"):
        raise ValueError(f"method must be 'likelihood', 'ranks-x' or 'ranks-y', got {checks.shown(method)}")
    shape = None if shape is None else checks.number("shape", checks.positive("shape", shape))
    data = _records(failures, suspensions, shape or 1)
    fit_checks.refuse_zero(data, "Weibull")
    if shape is None:
        fit_checks.need_spread(
            data, "the Weibull shape", "give shape= if it is known, use fit.exponential, or get"
        )
    if isinstance(location, str):
        if location != "fit":
            raise ValueError(f"location must be an age or 'fit', got {location!r}")
        if method != "likelihood":
            raise ValueError(
                "a location is fitted by likelihood only; leave out method=, or give the location"
            )
        return _fitted_location(data, shape, fit_checks.first_failure(data))
    location = checks.number("location", checks.non_negative("location", location))
    if location and location >= (first := fit_checks.first_failure(data)):
        raise ValueError(f"location must come before the first failure, at {first:g}, got {location:g}")
    aged, notes = _since(location, data), {}
    if method == "likelihood":
        best = _best_weibull(aged, shape)
        notes = _chi_square(data) if shape and not data.intervals.size else {}
    else:
        best = _rank_regression(aged, shape, method)
        notes = {"_method": f"Rank regression on {method[-1]}, with Wald limits from its own standard errors"}
    return _fit(
        Weibull, data, best._replace(values=best.values | {"location": location}), WeibullFit, **notes
    )


def _best_weibull(data: LifeData, shape: float | None) -> Estimate:
    if shape is None and not (data.intervals.size or data.entries.size):
        shape, scale, height, errors = weibull_maximum(data.failures, data.suspensions)
        values = {"shape": shape, "scale": scale}
        return Estimate(values, height, {"shape": shape * errors[0], "scale": scale * errors[1]})
    if shape is None:
        return _search(Weibull, data).line(
            lambda mu, sigma: {"shape": 1 / sigma, "scale": np.exp(mu)}, log=True
        )
    fit_checks.time_watched(data, "Weibull scale")
    if data.intervals.size:
        search = _search(Weibull, data)
        return search.line(lambda mu, _: {"shape": shape, "scale": np.exp(mu)}, log=True, sigma=1 / shape)
    # With a known shape, tᵝ is exponential.
    r, times = data.failures.size, np.append(data.failures, data.suspensions)
    longest = float(times.max())
    total = np.sum((times / longest) ** shape) - np.sum((data.entries / longest) ** shape)
    scale = scaled(longest, math.log(total / r) / shape)
    height = r * (math.log(shape / scale) - 1) + (shape - 1) * float(log_ratios(data.failures, scale).sum())
    return Estimate(
        {"shape": shape, "scale": scale}, height, {"scale": np.array([-scale / shape / math.sqrt(r)])}
    )


def _fitted_location(data: LifeData, shape: float | None, first: float) -> WeibullFit:
    """L grows without bound as the location nears the first failure, so the fit is the peak before that."""

    def fit_at(location: float) -> Estimate:
        return _best_weibull(_since(location, data), shape)

    if not fit_at(0).errors:
        return _fit(Weibull, data, fit_at(0))  # which says why there is none
    last = np.concatenate([data.failures, data.suspensions, data.intervals[:, 1]]).max()
    location = interior_peak(fit_at, first, last - first or first)
    if location == 0:
        raise ValueError(
            "the likelihood has no interior maximum: it falls as the location rises from 0, so these records "
            "show no age free of failures; leave out location="
        )
    if location == first:
        raise ValueError(
            "the likelihood has no interior maximum: it keeps rising as the location runs up to the first "
            f"failure, at {first:g}; leave out location=, or give one that you know"
        )
    best = through_profile(fit_at, location, first, data.failures.size + len(data.intervals))
    bounds = {"location": (-math.inf, first)}
    rough = ", which are rough with a shape of 2 or less" if best.values["shape"] <= 2 else ""
    return _fit(Weibull, data, best, WeibullFit, _bounds=bounds, _method=f"Wald limits{rough}")


def _rank_regression(data: LifeData, shape: float | None, method: str) -> Estimate:
    """The least-squares line y = β(x − ln θ), through x = ln t and y = ln(−ln(1 − F))."""
    if data.intervals.size or data.entries.size:
        raise ValueError("failures in intervals and units that entered late have no ranks; leave out method=")
    times, F = median_ranks(data.failures, data.suspensions)
    if shape is None and times[0] == times[-1]:
        raise ValueError("a line needs failures at two different times; give shape=, or leave out method=")
    x, y = log_ratios(times, times[-1]), np.log(-np.log1p(-F))
    dx, dy = x - x.mean(), y - y.mean()
    beta = shape or float(dx @ dy / (dx @ dx) if method == "ranks-y" else dy @ dy / (dx @ dy))
    values: dict[str, Any] = {"shape": beta, "scale": scaled(times[-1], x.mean() - y.mean() / beta)}

    tilt = np.zeros(y.size) if shape else -dy / (dy @ dy)  # how each point pulls on ln β, and then on ln θ
    pulls = np.array([tilt * beta, (1 / y.size + y.mean() * tilt) / beta * values["scale"]])[bool(shape) :]
    errors = ranks.line_errors(ranks.on_test(times, data.suspensions), pulls)
    with np.errstate(all="ignore"):
        height = _log_likelihood(Weibull(**values), tallied(data))
    return Estimate(values, height, dict(zip(list(values)[bool(shape) :], errors, strict=True)))


def normal(failures: Times | LifeData, suspensions: Times = ()) -> Fit:
    """The likeliest "mean" and "sigma". For complete data, σ² is the mean square deviation, over n.

    >>> normal([80, 100, 120])
    Normal fit to 3 failures and 0 suspensions: mean 100, sigma 16.3299
    """
    data = _records(failures, suspensions)
    fit_checks.need_spread(data, "the normal sigma")
    best = _search(Normal, data).line(lambda mu, sigma: {"mean": mu, "sigma": sigma}, log=False)
    if best.errors and best.values["mean"] <= 0:
        raise ValueError("the likeliest normal has a mean below 0, which is no life; use fit.lognormal")
    return _fit(Normal, data, best, _bounds={"mean": ANY}, _method="Wald limits, on the log scale for sigma")


def lognormal(failures: Times | LifeData, suspensions: Times = ()) -> Fit:
    """The likeliest "median" and "sigma". For complete data, they are the normal fit to ln t.

    >>> lognormal([10, 100, 1000])
    Lognormal fit to 3 failures and 0 suspensions: median 100, sigma 1.88005
    """
    data = _records(failures, suspensions)
    fit_checks.refuse_zero(data, "lognormal")
    fit_checks.need_spread(data, "the lognormal sigma")
    best = _search(Lognormal, data).line(lambda mu, sigma: {"median": np.exp(mu), "sigma": sigma}, log=True)
    return _fit(Lognormal, data, best)


_NAMED: dict[Any, Any] = {Exponential: exponential, Weibull: weibull, Lognormal: lognormal, Normal: normal}


def life(
    kind: type[Lifetime], failures: Times | LifeData, suspensions: Times = (), *, start: Any = None
) -> Fit:
    """The likeliest parameters of any kind of `Lifetime`, your own included.

    `start` is {parameter: first guess} or a model, in case the search needs help. A parameter whose
    default is 0, such as a location, stays 0 unless `start` gives it another value.

    >>> class Rayleigh(Lifetime):
    ...     scale: float
    ...
    ...     def formula(self, t):
    ...         return np.exp(-((t / self.scale) ** 2))
    >>> life(Rayleigh, [120, 310], suspensions=[400, 400, 400])
    Rayleigh fit to 2 failures and 3 suspensions: scale 543.369
    """
    data, start = _records(failures, suspensions), fit_checks.checked_start(kind, start)
    if kind in _NAMED:
        return weibull(data, location="fit") if "location" in start else _NAMED[kind](data)
    fitted = {name: each for name, each in kind._declared.items() if each.default != 0 or name in start}
    bounds = {name: each.bounds for name, each in fitted.items() if not each.whole}
    if not bounds:
        raise ValueError(f"{kind.__name__} has no parameter to fit; declare one, as in scale: float")
    search = _search(kind, data)
    whole = {
        name: int(start.get(name, max(each.bounds[0], 1))) for name, each in fitted.items() if each.whole
    }
    best = search.among_whole(start, whole, {name: each.bounds for name, each in fitted.items()})
    if best.log_likelihood == -math.inf:
        kind(**best.values)  # a faulty formula explains itself
        raise ValueError(
            f"every {kind.__name__} that was tried makes these records impossible; look for a failure at an "
            f"age that the formula rules out, or give a better start={{{next(iter(bounds))!r}: …}}"
        )
    return _fit(kind, data, best, _bounds=bounds, _method="Wald limits", _whole=tuple(whole))


def compare(
    failures: Times | LifeData, suspensions: Times = (), *, kinds: Iterable[Any] = _NAMED
) -> Comparison:
    """Exponential, Weibull, lognormal and normal fits, or those of `kinds`, in order of AICc.

    >>> list(compare([17, 29, 33, 42, 46, 52, 68, 69, 84, 99, 128, 173]))
    ['Lognormal', 'Weibull', 'Exponential', 'Normal']
    """
    data, fits, refused = _records(failures, suspensions), {}, {}
    for kind in checks.listed("kinds", list(kinds) if kinds is _NAMED else kinds, "[rk.Weibull, rk.Normal]"):
        try:
            fit = life(kind, data)
            if fit.aicc == math.inf:
                raise ValueError("AICc needs at least two more units than the model has parameters")
            fits[kind.__name__] = fit
        except ValueError as why:
            refused[kind.__name__] = str(why)
    if not fits:
        raise ValueError(f"there are no fits to compare: {next(iter(refused.values()))}")
    return Comparison(fits, refused)


def kaplan_meier(failures: Times | LifeData, suspensions: Times = ()) -> KaplanMeier:
    """R(t) = Π(1 − d/n), where d of the n units at risk fail at each age up to t. It assumes no model.

    >>> kaplan_meier([10, 30], suspensions=[20, 40]).reliability(30)
    0.375
    """
    data = _checked(failures, suspensions)
    if data.intervals.size:
        raise ValueError(
            "Kaplan–Meier needs the age at each failure, and some are known only to an interval; fit a "
            "model, whose plotting_positions() estimate F from the intervals"
        )
    if not data.failures.size + data.suspensions.size:
        raise ValueError("failures and suspensions are both empty; give at least one time")
    times, failed = np.unique(data.failures, return_counts=True)
    running = at_risk(data, times)
    if np.any(running < failed):
        raise ValueError(
            f"a unit failed at {times[np.argmax(running < failed)]:g} as it came under watch, so it was "
            "never at risk; give it an earlier entry, or leave it out"
        )
    later = data.entries[data.entries > watched_from(data)]
    ended = np.append(
        later[at_risk(data, later) <= 0], times[(running == failed) & (times <= later.max(initial=-1))]
    )
    if ended.size:
        checks.warn(
            f"no unit was left under watch at an age of {ended.min():g}, so the estimate means little from "
            "there on; fit a model to bridge the gap"
        )
    return KaplanMeier(times, failed, running, data)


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
    fewest, most = expected_failures(r, confidence, terminated)
    return total / most, total / fewest if r else math.inf


# From the records to a fit


def _search(kind: type[Lifetime], data: LifeData) -> Search:
    return Search(_log_likelihood, kind, tallied(data))


def _fit(kind: type[Lifetime], data: LifeData, best: Estimate, result: Any = Fit, **notes: Any) -> Any:
    if not best.errors:
        why = "it levels off, keeps rising, or stops at an edge of what the parameters allow"
        if data.entries.size:
            why += ", as it may when units enter late"
        elif data.intervals.size and not (data.failures.size or data.intervals[:, 0].any()):
            why += ", as it does if older units are found failed no more often than younger ones"
        advice = "fit fewer parameters" if kind in _NAMED else "fit fewer parameters, or try another start="
        raise ValueError(
            f"the {kind.__name__} likelihood has no finite, interior maximum here: {why}; {advice}"
        )
    lists = data.failures, data.suspensions, best.log_likelihood, data.intervals, data.entries
    return result(kind(**best.values), *lists, best.errors, **notes)


def _chi_square(data: LifeData) -> dict[str, str]:
    ending = "time" if data.suspensions.max(initial=0) > data.failures.max() else "failure"
    return {"_terminated": ending, "_method": f"Chi-square limits for a {ending}-terminated test"}


def _since(age: float, data: LifeData) -> LifeData:
    if age == 0:
        return data
    lists = {name: getattr(data, name) for name in ("failures", "suspensions", "intervals", "entries")}
    return LifeData(**{name: np.maximum(ages - age, 0) for name, ages in lists.items()})  # type: ignore[arg-type]


def _held(state: dict[str, Any]) -> LifeData:
    return LifeData(state["failures"], state["suspensions"])


def _checked(failures: Any, suspensions: Any) -> LifeData:
    if isinstance(failures, LifeData):
        if LifeData(suspensions=suspensions).suspensions.size:
            raise TypeError("data from read_life_data has its own suspensions; leave out suspensions=")
        return failures
    data = LifeData(failures, suspensions)
    fit_checks.refuse_status_codes(data)
    return data


def _records(failures: Any, suspensions: Any, shape: float = 1) -> LifeData:
    """The checked records, of which at least one is a failure."""
    data = _checked(failures, suspensions)
    fit_checks.need_failures(data, shape)
    return data

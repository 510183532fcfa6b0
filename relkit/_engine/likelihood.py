"""Sums over life data, and the quick way to the maximum of a Weibull's likelihood."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

BLOCK = 8000  # ages at a time, so that the work stays in the processor's cache


class Tally(NamedTuple):
    """Ages, or pairs of ages as two rows, and how many units share each."""

    ages: np.ndarray
    counts: np.ndarray

    def sum(self, function: Callable[[np.ndarray], np.ndarray]) -> float:
        """The total of `function` over the units."""
        total = 0.0
        for i in range(0, self.counts.size, BLOCK):
            total += float(self.counts[i : i + BLOCK] @ function(self.ages[..., i : i + BLOCK]))
        return total

    def thinned(self, most: int) -> "Tally":
        """A rough stand-in, with no more than `most` ages."""
        if self.counts.size <= most:
            return self
        kept = np.linspace(0, self.counts.size, most, endpoint=False).astype(int)
        return Tally(self.ages[..., kept + self.counts.size // most // 2], np.add.reduceat(self.counts, kept))


class Records(NamedTuple):
    """The four lists of a LifeData, tallied."""

    failures: Tally
    suspensions: Tally
    intervals: Tally
    entries: Tally


def tallied(data: Any) -> Records:
    start, end = data.intervals.T
    order = np.argsort(start + end / math.pi)  # which brings equal pairs together
    start, end = start[order], end[order]
    firsts = np.flatnonzero(np.append(start.size > 0, (start[1:] != start[:-1]) | (end[1:] != end[:-1])))
    pairs = Tally(np.array([start[firsts], end[firsts]]), np.diff(firsts, append=start.size).astype(float))
    failures, suspensions, entries = (
        Tally(*np.unique(ages, return_counts=True))
        for ages in (data.failures, data.suspensions, data.entries)
    )
    return Records(failures, suspensions, pairs, entries)


def log_between(life: Any, pairs: np.ndarray) -> np.ndarray:
    """ln[R(start) − R(end)], without the subtraction. From 0 it is all of F(end), even for a normal."""
    start, end = pairs
    before = np.where(start > 0, life._log_reliability(start), 0.0)
    result = before + np.log(-np.expm1(life._log_reliability(end) - before))
    if (narrow := start > end * (1 - 1e-7)).any():
        result[narrow] = life._log_pdf((start + end)[narrow] / 2) + np.log((end - start)[narrow])
    return result


def weibull_maximum(failed: np.ndarray, suspended: np.ndarray) -> tuple[float, float, float, np.ndarray]:
    """Shape, scale, ln L, and the errors of ln(shape) and ln(scale), for any spread of the times."""
    r, times = failed.size, np.concatenate([failed, suspended])
    times = times if times.min() > 0 else times[times > 0]  # R(0) = 1 adds nothing
    longest = float(times.max())
    x = log_ratios(times, longest)  # at most 0, so that no power of a time can overflow
    gap = -float(x[:r].mean())
    shape, total, mean, variance = solve_shape(x, gap)
    shift = math.log(total / r) / shape  # ln(scale/longest)
    log_likelihood = r * (math.log(shape) - math.log(longest) - shift - (shape - 1) * (gap + shift) - 1)
    # The inverse of the 2×2 observed information needs only the moments already found.
    error = 1 / math.sqrt(r * (1 + shape**2 * variance))
    errors = np.array([[error, 0], [(mean - shift) * error, 1 / (shape * math.sqrt(r))]])
    return shape, scaled(longest, shift), log_likelihood, errors


def scaled(time: float, shift: float) -> float:
    """A Weibull scale, time × exp(shift)."""
    log_scale = math.log(time) + shift
    if not -744 < log_scale < 709.78:
        raise ValueError(
            f"the Weibull scale comes to about 1e{log_scale / math.log(10):.0f}, beyond the range of "
            "a float; check the times, or give them in another unit"
        )
    return time * math.exp(shift) if abs(shift) < 700 else math.exp(log_scale)


def solve_shape(x: np.ndarray, gap: float) -> tuple[float, float, float, float]:
    """The root of g(β) = (mean of x, weighted by exp(βx)) + gap − 1/β; and there the weights' sum, and the
    weighted mean and variance of x.

    g rises steadily and is negative at 1/gap, so there is one root, and a bracket catches any bad step of
    Newton's method.
    """
    low, high, shape = 1 / gap, math.inf, 1.5 / gap
    for _ in range(200):
        with np.errstate(under="ignore"):
            weights = np.exp(shape * x)
            total = float(weights.sum())
            mean = float(weights @ x) / total
            variance = float(weights @ (x - mean) ** 2) / total
        g = mean + gap - 1 / shape
        step = -g / (variance + shape**-2)
        if abs(step) < 1e-12 * shape:
            return shape, total, mean, variance
        low, high = (shape, high) if g < 0 else (low, shape)
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    raise ValueError("the Weibull shape did not converge; check the times for a value far out of line")


def log_ratios(times: np.ndarray, longest: float) -> np.ndarray:
    """ln(t/longest), accurate even where t almost equals `longest` or is 1e-400 of it."""
    x, close = np.log(times) - math.log(longest), times > 0.9 * longest
    x[close] = np.log1p((times[close] - longest) / longest)
    return x

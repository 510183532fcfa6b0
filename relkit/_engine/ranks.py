"""The share failed, estimated without a model: where the points go on probability paper."""

from typing import Any

import numpy as np

from relkit._engine.likelihood import tallied


def on_test(times: np.ndarray, suspensions: np.ndarray) -> np.ndarray:
    """How many units were running just before each of the sorted failures. A tied suspension comes after."""
    return (
        times.size + suspensions.size - np.arange(times.size) - np.searchsorted(np.sort(suspensions), times)
    )


def median_ranks(failures: np.ndarray, suspensions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The failures in order, and Benard's estimate of F at each."""
    times, n = np.sort(failures), failures.size + suspensions.size
    # Each failure multiplies n + 1 − rank by on_test/(on_test + 1), so Johnson's recurrence is a product.
    adjusted = -(n + 1) * np.expm1(-np.cumsum(np.log1p(1 / on_test(times, suspensions))))
    return times, (adjusted - 0.3) / (n + 0.4)


def at_risk(data: Any, t: np.ndarray) -> np.ndarray:
    """How many units were under watch and working just before each age t."""
    left = np.sort(np.append(data.failures, data.suspensions))
    not_yet = data.entries.size - np.searchsorted(np.sort(data.entries), t)
    return left.size - np.searchsorted(left, t) - not_yet


def watched_from(data: Any) -> float:
    """The youngest age at which any unit was under watch."""
    units = data.failures.size + data.suspensions.size + len(data.intervals)
    return float(data.entries.min()) if data.entries.size == units else 0.0


def line_errors(running: np.ndarray, pulls: np.ndarray) -> np.ndarray:
    """The errors of estimates that move by pulls @ d, when ln H at each failure is out by d.

    The gaps in H between failures are independent, each exponential with a mean of 1/running.
    """
    gaps = 1 / running
    shares = np.cumsum((pulls / np.cumsum(gaps))[:, ::-1], axis=1)[:, ::-1] * gaps
    return np.transpose(np.linalg.qr(shares.T, mode="r"))


def turnbull(data: Any) -> tuple[np.ndarray, np.ndarray]:
    """The likeliest staircase for any records, as the ages of its steps and R after each (Turnbull, 1976).

    Each failure is shared among the steps that its interval holds, in proportion to their heights. The
    heights then follow as Kaplan and Meier's do, and the two are repeated until they agree.
    """
    failures, suspensions, intervals, entries = tallied(data)
    starts = np.append(np.nextafter(failures.ages, -1), intervals.ages[0])
    ends, counts = np.append(failures.ages, intervals.ages[1]), np.append(failures.counts, intervals.counts)
    # A step is needed only at an end that has a start between it and the end before.
    ages = np.unique(np.append(ends, entries.ages))
    opened = np.searchsorted(np.sort(np.append(starts, suspensions.ages)), ages)
    ages = ages[np.diff(opened, prepend=0) > 0]
    first, last = np.searchsorted(ages, starts, side="right"), np.searchsorted(ages, ends, side="right")

    def from_then(times: np.ndarray) -> np.ndarray:
        return times.size - np.searchsorted(np.sort(times), ages)

    others = from_then(data.suspensions) - from_then(data.entries)
    R = np.linspace(1, 0.1, ages.size + 1)
    for _ in range(int(np.clip(2e7 / ends.size, 200, 5000))):
        weights = counts / np.maximum(R[first] - R[last], 1e-300)
        cover = np.cumsum(np.bincount(first, weights, R.size) - np.bincount(last, weights, R.size))[:-1]
        failed = np.maximum(cover, 0) * -np.diff(R)
        running = np.maximum(np.cumsum(failed[::-1])[::-1] + others, failed + 1e-7)
        before, R = R, np.append(1, np.cumprod(1 - failed / running))
        if np.abs(R - before).max() < 1e-8:
            break
    return ages[failed > 0.01], R[1:][failed > 0.01]

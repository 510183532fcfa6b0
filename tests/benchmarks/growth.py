"""How time and memory grow when a job is ten times as large, and how soon a job past the limits is refused.

python tests/benchmarks/growth.py
"""

import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle import bridge, grid
from test_refusals import PAST_THE_LIMITS

import relkit as rk

MOST_GROWTH = 20  # ten is in step, and a hundred is quadratic
MOST_SECONDS = 1


def parts(n):
    return [rk.Weibull(scale=100 + i / n, shape=0.8 + i / n) for i in range(n)]


def plant():
    return rk.Series(*(rk.Parallel(*parts(3)) for _ in range(10)), bridge(*parts(5)))


def times(n):
    return np.linspace(0, 300, n)


def pair():
    return rk.Markov({(2, 1): 0.002, (1, 2): 0.1, (1, 0): 0.001, (0, 1): 0.1}, start=2, up=[2, 1])


# Each job, and the larger of its two sizes.
JOBS = {
    "parts in series, MTTF": (lambda n: rk.Series(*parts(n)).mttf(), 10_000),
    "parts in parallel, hazard": (lambda n: rk.Parallel(*parts(n)).hazard(900), 10_000),
    "parts of which all but 10 must work, R": (
        lambda n: rk.KOutOfN(n - 10, *parts(n)).reliability(0.1),
        10_000,
    ),
    "parts in series, importance": (lambda n: rk.Series(*parts(n)).importance(0.01), 10_000),
    "links in a ladder network, R": (lambda n: grid(2, n // 3, 0.999).reliability(), 10_000),
    "times, R of a 35-part plant": (lambda n: plant().reliability(times(n)), 1_000_000),
    "times, hazard of that plant": (lambda n: plant().hazard(times(n)), 1_000_000),
    "times, R of a Weibull standby": (lambda n: rk.Standby(*parts(3)).reliability(times(n)), 1_000_000),
    "times, R from a density": (
        lambda n: rk.from_pdf(200 / (rk.t + 10) ** 3).reliability(times(n)),
        1_000_000,
    ),
    "times, availability of a repaired pair": (lambda n: pair().availability(times(n)), 1_000_000),
    "renewals in the life of a pair, MTTF": (
        lambda n: rk.Parallel(*(rk.maintain.renewed(part, every=100 / n) for part in parts(2))).mttf(),
        100_000,
    ),
    "repairable parts, availability": (
        lambda n: rk.Parallel(*(rk.Repairable(mttf=1, mttr=n + i) for i in range(n))).availability(5),
        10_000,
    ),
    "simulated lives of the plant": (lambda n: plant().simulate(n, seed=1), 1_000_000),
    "simulated lives from a hazard": (lambda n: rk.from_hazard(rk.t**0.5).simulate(n, seed=1), 1_000_000),
}


def seconds(job, *arguments):
    start = time.perf_counter()
    job(*arguments)
    return time.perf_counter() - start


def cost(job, n):
    """The best of three times, and the peak of memory in MB."""
    best = min(seconds(job, n) for _ in range(3))
    tracemalloc.start()
    job(n)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return best, peak / 1e6


def refuse(job):
    try:
        job()
    except ValueError:
        return
    sys.exit("A job past the limits was not refused.")


def main():
    print("| Job | Seconds | Peak MB | Growth in time | Growth in memory |\n|---|--:|--:|--:|--:|")
    growth = []
    for name, (job, n) in JOBS.items():
        small, large = cost(job, n // 10), cost(job, n)
        growth += (ratios := np.divide(large, small)).tolist()
        print(
            f"| {n:,} {name} | {large[0]:.2f} | {large[1]:.0f} | {ratios[0]:.1f} | {ratios[1]:.1f} |",
            flush=True,
        )
    slowest, words = max((seconds(refuse, job), words) for job, words in PAST_THE_LIMITS)
    print(f"\nGreatest growth: {max(growth):.1f} (goal: {MOST_GROWTH} or less).")
    print(f"Slowest of {len(PAST_THE_LIMITS)} refusals: {slowest:.2f} s, {words!r} (goal: {MOST_SECONDS} s).")
    return int(max(growth) > MOST_GROWTH or slowest > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())

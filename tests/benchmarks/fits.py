"""relkit beside SurPyval, on 100,000 interval-censored lives.

python tests/benchmarks/fits.py

Each is timed from two plain arrays to the fit, in turns, by processor time. The median counts.
"""

import sys
import time
from importlib.metadata import version
from statistics import median

import numpy as np
import surpyval

import relkit as rk

GOAL, ROUNDS, UNITS = 5, 5, 100_000


def inspections():
    """Each layout's name, and when each unit was last seen working and first found failed."""
    chance = np.random.default_rng(1)
    lives = 100 * chance.weibull(1.7, UNITS)
    own = chance.uniform(5, 40, UNITS), chance.uniform(0, 1, UNITS)
    for name, (gap, offset) in {"each unit on its own schedule": own, "all on one schedule": (20, 0)}.items():
        start = (np.floor(lives / gap - offset) + offset) * gap
        yield name, np.maximum(start, 0), start + gap


def ours(start, end):
    model = rk.fit.weibull(rk.LifeData(intervals=np.column_stack([start, end]))).model
    return np.array([model.scale, model.shape])


def theirs(start, end):
    return surpyval.Weibull.fit(xl=start, xr=end).params


def seconds(job, *arrays):
    begun = time.process_time()
    job(*arrays)
    return time.process_time() - begun


def main():
    print(f"SurPyval {version('surpyval')}, numpy {np.__version__}\n")
    print("| Inspections | relkit (ms) | SurPyval (ms) | Ratio | Answers differ by |\n|---|--:|--:|--:|--:|")
    good = True
    for name, *arrays in inspections():
        difference = np.max(np.abs(theirs(*arrays) / ours(*arrays) - 1))
        rounds = [[seconds(job, *arrays) for job in (ours, theirs)] for _ in range(ROUNDS)]
        a, b = map(median, zip(*rounds, strict=True))
        print(f"| {name} | {a * 1e3:.1f} | {b * 1e3:.0f} | {b / a:.1f} | {difference:.0e} |", flush=True)
        good &= difference < 1e-4 and b / a >= GOAL
    print(f"\nGoal: a ratio of {GOAL} or more.")
    return int(not good)


if __name__ == "__main__":
    sys.exit(main())

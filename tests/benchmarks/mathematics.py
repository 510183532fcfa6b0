"""relkit beside RePyability: the time to build a model and get its answer.

python tests/benchmarks/mathematics.py

Every run builds its model afresh from plain numbers, so nothing is cached. The two take turns, and the
median of each counts. RePyability's parts and fits are SurPyval's, which it depends on.
"""

import subprocess
import sys
import time
from importlib.metadata import version
from itertools import product
from statistics import geometric_mean, median

import numpy as np
import repyability as rp
import surpyval

import relkit as rk
from relkit._engine.network_states import _step

GOAL, ROUNDS = 5, 9


def own(parameters):
    if len(parameters) == 1:
        return rk.Exponential(rate=parameters[0])
    return rk.Weibull(scale=parameters[0], shape=parameters[1])


def theirs(parameters):
    return (surpyval.Exponential if len(parameters) == 1 else surpyval.Weibull).from_params(parameters)


def diagram(stages, k=1):
    """RePyability's block diagram for stages in series, each of parts in parallel."""
    parts = {f"{i}.{j}": theirs(part) for i, stage in enumerate(stages) for j, part in enumerate(stage)}
    layers = [["s"], *([f"{i}.{j}" for j in range(len(stage))] for i, stage in enumerate(stages)), ["t"]]
    edges = [
        edge for before, after in zip(layers, layers[1:], strict=False) for edge in product(before, after)
    ]
    return rp.NonRepairableRBD(edges, parts, **({"k": {"t": k}} if k > 1 else {}))


def cases():
    """Each job's name, with relkit's way of doing it and RePyability's."""
    three, thirty = [[0.065e-3], [0.18e-3], [0.96e-3]], [[1e-4 * i] for i in range(1, 31)]
    for rates in (three, thirty):
        yield (
            f"MTTF of {len(rates)} exponentials in parallel",
            lambda rates=rates: rk.Parallel(*map(own, rates)).mttf(),
            lambda rates=rates: diagram([rates]).mean(),
        )
    lives = [[100, 1.2], [150, 0.87], [510, 1.8]]
    yield (
        "MTTF of 3 Weibulls in series",
        lambda: rk.Series(*map(own, lives)).mttf(),
        lambda: diagram([[life] for life in lives]).mean(),
    )
    stages = [[[100 + 10 * i + 30 * j, 0.85 + 0.1 * i + 0.4 * j] for j in range(3)] for i in range(10)]
    times = np.linspace(0.1, 200, 1000)
    yield (
        "R at 1,000 times, 10 stages of 3 Weibulls",
        lambda: rk.Series(*(rk.Parallel(*map(own, stage)) for stage in stages)).reliability(times),
        lambda: diagram(stages).sf(times),
    )
    hundred = [[1e-3 * (1 + i / 100)] for i in range(100)]
    yield (
        "50-out-of-100 unequal units",
        lambda: rk.KOutOfN(50, *map(own, hundred)).reliability(450),
        lambda: diagram([hundred], k=50).sf(450),
    )
    ends = [
        ((i, j), far)
        for i, j in product(range(6), repeat=2)
        for far in ((i + 1, j), (i, j + 1))
        if 6 not in far
    ]

    def links(make):
        _step.cache_clear()
        return {f"L{i}": (a, b, make([1e-3 * (1 + i / 60)])) for i, (a, b) in enumerate(ends)}

    yield (
        "6×6 grid network",
        lambda: rk.Network(links(own), source=(0, 0), sink=(5, 5)).reliability(200),
        lambda: rp.Network(links(theirs), (0, 0), (5, 5)).sf(200),
    )
    spares = [[100, 1.5]] * 3
    yield (
        "3 Weibulls in cold standby",
        lambda: rk.Standby(*map(own, spares)).reliability(200),
        lambda: rp.StandbyModel(list(map(theirs, spares))).sf(200),
    )
    chance = np.random.default_rng(1)
    life, seen = 100 * chance.weibull(1.7, 100_000), chance.uniform(0, 250, 100_000)
    ages, suspended = np.minimum(life, seen), life > seen

    def fitted():
        model = rk.fit.weibull(ages[~suspended], suspensions=ages[suspended]).model
        return model.scale, model.shape

    yield (
        "Weibull fit to 100,000 censored lives",
        fitted,
        lambda: surpyval.Weibull.fit(ages, suspended.astype(int)).params,
    )


def seconds(job):
    """The mean time of as many runs as fit in about 50 ms."""
    start, runs = time.perf_counter(), 0
    while not runs or time.perf_counter() - start < 0.05:
        job()
        runs += 1
    return (time.perf_counter() - start) / runs


def in_turns(jobs, rounds):
    return map(median, zip(*([seconds(job) for job in jobs] for _ in range(rounds)), strict=True))


def main():
    print(f"RePyability {version('repyability')}, SurPyval {version('surpyval')}, numpy {np.__version__}\n")
    print("| Job | relkit (ms) | RePyability (ms) | Ratio | Answers differ by |\n|---|--:|--:|--:|--:|")
    ratios, agree = [], True
    for name, *jobs in cases():
        a, b = (np.ravel(job()) for job in jobs)
        difference = np.max(np.abs(b / a - 1))
        agree &= difference < 1e-5
        ours, peer = in_turns(jobs, ROUNDS)
        ratios.append(peer / ours)
        print(
            f"| {name} | {ours * 1e3:.2f} | {peer * 1e3:.1f} | {ratios[-1]:.1f} | {difference:.0e} |",
            flush=True,
        )
    imports = [
        lambda name=name: subprocess.run([sys.executable, "-c", f"import {name}"], check=True)
        for name in ("relkit", "repyability")
    ]
    ours, peer = in_turns(imports, 5)
    mean = geometric_mean(ratios)
    print(f"\nGeometric mean: {mean:.1f} (goal: {GOAL} or more). Least: {min(ratios):.1f} (goal: 1 or more).")
    print(f"Starting Python and importing: relkit {ours:.2f} s, RePyability {peer:.2f} s.")
    return int(not (agree and mean >= GOAL and min(ratios) >= 1 and ours <= peer))


if __name__ == "__main__":
    sys.exit(main())

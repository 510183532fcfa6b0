"""Random systems, each with its R and F worked out by enumeration in mpmath."""

import random
from dataclasses import dataclass
from functools import reduce
from itertools import product
from operator import and_, or_

import mpmath as mp
import pytest

import relkit as rk

BRIDGE = {"A": "sx", "B": "xt", "C": "xy", "D": "sy", "E": "yt"}
BRIDGE_PATHS = [(0, 1), (3, 4), (0, 2, 4), (3, 2, 1)]


@dataclass
class Reference:
    model: rk.Model
    probabilities: object  # t -> (R, F)
    marks: list  # times near which its curves bend


def agrees(value, expected, tolerance=1e-9):
    return value == pytest.approx(expected, rel=tolerance, abs=0)


def bridge(*parts):
    links = {name: (*ends, part) for (name, ends), part in zip(BRIDGE.items(), parts, strict=True)}
    return rk.Network(links, source="s", sink="t")


def grid(rows, columns, part):
    links = {}
    for i, j in product(range(rows), range(columns)):
        for k, m in ((i + 1, j), (i, j + 1)):
            if k < rows and m < columns:
                links[f"{i},{j}-{k},{m}"] = ((i, j), (k, m), part)
    return rk.Network(links, source=(0, 0), sink=(rows - 1, columns - 1))


def _from_cumulative(H):
    return mp.exp(-H), -mp.expm1(-H)


def exponential(rate):
    return Reference(rk.Exponential(rate=rate), lambda t: _from_cumulative(rate * mp.mpf(t)), [1 / rate])


def weibull(scale, shape, location=0.0):
    return Reference(
        rk.Weibull(scale=scale, shape=shape, location=location),
        lambda t: _from_cumulative((max(mp.mpf(t) - location, 0) / mp.mpf(scale)) ** shape),
        [location + scale * H ** (1 / shape) for H in (1e-9, 1e-3, 0.1, 1, 5, 40)]
        + [location] * (location > 0),
    )


def lognormal(median, sigma):
    def probabilities(t):
        z = mp.log(mp.mpf(t) / median) / sigma
        return mp.ncdf(-z), mp.ncdf(z)

    marks = [median * float(mp.exp(z * sigma)) for z in (-6, -2, 0, 2, 6, 12)]
    return Reference(rk.Lognormal(median=median, sigma=sigma), probabilities, marks)


def fixed(value):
    return Reference(rk.Fixed(value), lambda t: (mp.mpf(str(value)), 1 - mp.mpf(str(value))), [])


def structure(make, works, parts):
    """`works` says whether the system does, from whether each part does."""

    def probabilities(t):
        own, totals = [part.probabilities(t) for part in parts], [mp.mpf(0), mp.mpf(0)]
        for states in product((True, False), repeat=len(parts)):
            totals[not works(states)] += mp.fprod(pair[not up] for pair, up in zip(own, states, strict=True))
        return totals

    return Reference(
        make(*(part.model for part in parts)), probabilities, [m for part in parts for m in part.marks]
    )


def random_system(rng, leaf, depth):
    if depth == 0:
        return leaf()
    kind = rng.choice(["series", "parallel", "vote", "bridge", "cuts"])
    count = 5 if kind == "bridge" else rng.randint(2, 3) if kind in ("series", "parallel") else 3
    parts = [random_system(rng, leaf, rng.randrange(depth)) for _ in range(count)]
    make, works = {
        "series": (rk.Series, all),
        "parallel": (rk.Parallel, any),
        "vote": (lambda *p: rk.KOutOfN(2, *p), lambda up: sum(up) >= 2),
        "bridge": (bridge, lambda up: any(all(up[i] for i in path) for path in BRIDGE_PATHS)),
        "cuts": (
            lambda *p: rk.from_cut_sets([{"A", "B"}, {"A", "C"}], parts=dict(zip("ABC", p, strict=True))),
            lambda up: up[0] or (up[1] and up[2]),
        ),
    }[kind]
    return structure(make, works, parts)


def cumulative(reference, t):
    R, F = reference.probabilities(t)
    return -mp.log1p(-F) if F < 0.5 else -mp.log(R)


def hazard(reference, t):
    """dH/dt by a difference, so narrow that it needs a working precision of 200 digits."""
    t, step = mp.mpf(t), mp.mpf(t) * mp.mpf(10) ** -30
    return (cumulative(reference, t + step) - cumulative(reference, t)) / step


def any_of(inputs):
    return rk.at_least(1, *inputs)


def shuffled(items):
    return random.Random(1).sample(items, len(items))


def windows(events):
    return [rk.at_least(2, *events[i : i + 5]) for i in range(0, len(events) - 2, 3)]


def in_levels(nodes, k=3):
    """Gates of three, OR and AND by turns."""
    while len(nodes) > 1:
        groups, k = [nodes[i : i + 3] for i in range(0, len(nodes), 3)], 4 - k
        nodes = [rk.at_least(min(k, len(group)), *group) for group in groups]
    return nodes[0]


def two_trains(events):
    supports = events[::3]
    return any_of(map(and_, supports, events[1::3])) & any_of(map(and_, supports, events[2::3]))


# Ways to make a top event from many events, each shared only with its neighbours or with everything.
LARGE_TREES = {
    "overlapping votes": lambda e: any_of(windows(e)),
    "the same, in any order": lambda e: any_of(shuffled(windows(e))),
    "the same, with three supports": lambda e: any_of(
        gate & (e[i % 3] | e[3 * i + 3]) for i, gate in enumerate(windows(e[3:]))
    ),
    "gates in levels": lambda e: in_levels(windows(e)),
    "two trains on the same supports": two_trains,
    "a gate for each event, nested": lambda e: reduce(
        lambda top, i: top & (e[i] | e[i - 1]) if i % 2 else top | (e[i] & e[i - 2]), range(2, len(e)), e[0]
    ),
}


def layered_tree(seed, events=70, gates=(80, 40, 20, 10)):
    """OR and AND gates by turns, each over a random few of the level below."""
    rng, level = random.Random(seed), [rk.Event(f"e{i}", probability=0.05) for i in range(events)]
    for count, (join, inputs) in zip(gates, [(or_, 3), (and_, 2)] * 2, strict=True):
        level = [reduce(join, rng.sample(level, inputs)) for _ in range(count)]
    return rk.FaultTree(any_of(level))


def tangled_tree(n):
    events, rng = [rk.Event(f"e{i}", probability=0.01) for i in range(n)], random.Random(1)
    return rk.FaultTree(any_of(rk.at_least(3, *rng.sample(events, 3)) for _ in range(2 * n)))

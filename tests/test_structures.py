"""Networks, sets, importance and three-state devices, against enumeration."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import mpmath as mp
import numpy as np
import oracle
import pytest
from scipy import stats
from sizes import size

import relkit as rk


def random_structure(seed):
    """A builder from {name: part}, the names, and whether a set of working parts will do."""
    rng = random.Random(seed)
    names = list("ABCDEFGHI"[: rng.randint(3, 9)])
    if seed % 4 == 0:
        k = rng.randint(1, len(names))
        return (
            lambda parts: rk.KOutOfN(k, *(p.named(n) for n, p in parts.items())),
            names,
            lambda up: len(up) >= k,
        )
    if seed % 4 == 1:
        sets = [set(rng.sample(names, rng.randint(1, 3))) for _ in range(rng.randint(1, 6))]
        if seed % 8 == 1:
            return (
                lambda parts: rk.from_cut_sets(sets, parts=parts),
                names,
                lambda up: all(s & up for s in sets),
            )
        return (
            lambda parts: rk.from_path_sets(sets, parts=parts),
            names,
            lambda up: any(s <= up for s in sets),
        )

    def works(up):
        reached = {0}
        for _ in names:
            reached |= {node for name in up if reached & set(ends[name]) for node in ends[name]}
        return 1 in reached

    def build(parts):
        return rk.Network({name: (*ends[name], part) for name, part in parts.items()}, source=0, sink=1)

    while True:
        ends = {name: rng.sample(range(6), 2) for name in names}
        if works(names):
            return build, names, works


def subsets(names):
    return [frozenset(group) for size in range(len(names) + 1) for group in combinations(names, size)]


@pytest.mark.parametrize("seed", range(size(20, 80)))
def test_probabilities_sets_and_importance(seed):
    build, names, works = random_structure(seed)
    rng = random.Random(seed)
    R = {name: 1 - Fraction(rng.randint(1, 9), 10 ** rng.choice([1, 1, 6, 13])) for name in names}
    system = build({name: rk.Fixed(float(r)) for name, r in R.items()})
    good = {up for up in subsets(names) if works(up)}

    def exact(R):
        return sum(math.prod(R[n] if n in up else 1 - R[n] for n in names) for up in good)

    assert system.reliability() == pytest.approx(float(exact(R)), rel=1e-12, abs=0)
    assert system.unreliability() == pytest.approx(float(1 - exact(R)), rel=1e-12, abs=0)
    importance = {name: float(exact(R | {name: 1}) - exact(R | {name: 0})) for name in names}
    assert list(system.importance()) == names
    assert system.importance() == pytest.approx(importance, rel=1e-9, abs=1e-300)
    bad = {frozenset(names) - up for up in subsets(names) if up not in good}
    for found, family in ((system.path_sets(), good), (system.cut_sets(), bad)):
        minimal = {group for group in family if not any(group - {name} in family for name in group)}
        assert set(found) == minimal and len(found) == len(minimal)


@pytest.mark.parametrize("seed", range(80, size(86, 104)))
def test_three_state_devices_in_any_structure(seed):
    build, names, works = random_structure(seed)
    rng = random.Random(seed)
    q = {name: (rng.uniform(0, 0.4), rng.uniform(0, 0.4)) for name in names}
    system = build({name: rk.ThreeState(open=a, short=b) for name, (a, b) in q.items()})
    good = {up for up in subsets(names) if works(up)}
    totals = [0, 0, 0]
    for modes in product(range(3), repeat=len(names)):  # open, short, sound
        state = dict(zip(names, modes, strict=True))
        conducts = frozenset(n for n in names if state[n] != 0) in good
        shorted = frozenset(n for n in names if state[n] == 1) in good
        totals[1 if shorted else 2 if conducts else 0] += math.prod(
            (*q[n], 1 - sum(q[n]))[state[n]] for n in names
        )
    assert [system.fails_open(), system.fails_short(), system.reliability()] == pytest.approx(totals)
    assert system.unreliability() == pytest.approx(1 - totals[2])
    assert np.mean(system.simulate(50_000, seed=seed) > 0) == pytest.approx(totals[2], abs=0.011)


def test_nested_blocks_get_names_of_their_own():
    pump = rk.Fixed(0.9, name="pump")
    plant = rk.Series(rk.Parallel(pump, rk.Series(pump, 0.5)), rk.Parallel(0.5, 0.5, name="pump 1"))
    assert plant.cut_sets() == [{"pump 1"}, {"pump 1′", "pump 2"}, {"pump 1′", "3"}]
    assert plant.path_sets() == [{"pump 1′", "pump 1"}, {"pump 2", "3", "pump 1"}]
    assert list(plant.importance().values()) == pytest.approx([0.75 * 0.55, 0.75 * 0.05, 0.75 * 0.09, 0.945])


def test_importance_at_many_times():
    a, b = rk.Exponential(rate=1), rk.Exponential(rate=2)
    times = np.array([0, 1e-30, 1, 40])
    R, F = b.reliability(times), b.unreliability(times)
    voter = rk.from_cut_sets([{1, 2}, {1, 3}, {2, 3}], parts={1: a, 2: b, 3: b})
    for found in (rk.KOutOfN(2, a, b, b).importance(times)["1"], voter.importance(times)[1]):
        assert found == pytest.approx(2 * R * F, rel=1e-9, abs=0)


def test_a_grid_against_simulation_and_its_count_of_paths():
    assert len(oracle.grid(5, 5, 0.9).path_sets()) == 8512  # self-avoiding walks from corner to corner
    grid = oracle.grid(size(5, 7), 7, 0.6)
    assert np.mean(grid.simulate(40_000, seed=1) > 0) == pytest.approx(grid.reliability(), abs=0.011)


@pytest.mark.parametrize(("k", "n"), [(1, 11), (11, 11), (8, 12), (50, 100), (3, 200)])
@pytest.mark.parametrize("t", [0, 1e-4, 0.4, 30])
def test_a_vote_of_many_keeps_both_tails_at_one_time_and_at_several(k, n, t):
    counts = [mp.mpf(1)]  # the probability that each number of the parts so far work
    for i in range(n):
        R = mp.exp(-mp.mpf(t) * (1 + i / n))
        counts = [a * (1 - R) + b * R for a, b in zip([*counts, 0], [0, *counts], strict=True)]
    vote = rk.KOutOfN(k, *(rk.Exponential(rate=1 + i / n) for i in range(n)))
    for measure, cases in ((vote.reliability, counts[k:]), (vote.unreliability, counts[:k])):
        assert [measure(t), *measure([t, t])] == pytest.approx([float(sum(cases))] * 3, rel=1e-9, abs=1e-290)


def test_networks_of_one_layout_share_no_numbers():
    for p in (0.9, 0.2, 0.9):
        expected = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
        assert oracle.bridge(*[p] * 5).reliability() == pytest.approx(expected)


def test_large_systems():
    unit = rk.Exponential(rate=1)
    assert rk.KOutOfN(5000, *[0.5] * 10_000).reliability() == pytest.approx(stats.binom.sf(4999, 10_000, 0.5))
    assert rk.Parallel(*[unit] * 10_000).mttf() == pytest.approx(sum(1 / k for k in range(1, 10_001)))
    assert rk.Series(*[rk.Weibull(scale=1, shape=0.2)] * 10_000).mttf() == pytest.approx(
        120e-20, abs=0, rel=1e-9
    )
    assert oracle.grid(1, 5001, 0.9999).reliability() == pytest.approx(0.9999**5000)
    assert len(oracle.grid(1, 3001, 0.9).cut_sets()) == 3000
    tree = {i: (i, (i - 1) // 2, 0.9) for i in range(1, 255)}
    assert rk.Network(tree, source=127, sink=254).reliability() == pytest.approx(0.9**14)
    routes = {(i, end): (end, i, 0.1) for i in range(500) for end in "st"}
    assert rk.Network(routes, source="s", sink="t").unreliability() == pytest.approx(0.99**500)


def test_a_series_can_be_built_up_in_a_loop():
    system = rk.Exponential(rate=1)
    for _ in range(1999):
        system = rk.Series(system, rk.Exponential(rate=1))
    assert system.mttf() == pytest.approx(1 / 2000)


def test_the_deepest_nesting_answers_everything():
    system, R = rk.Exponential(rate=1), math.exp(-1)
    for level in range(100):
        system, R = (rk.Series(system, 0.99), 0.99 * R) if level % 2 else (rk.Parallel(system, 0.0), R)
    assert (system.reliability(1), system.hazard(1), system.mttf()) == pytest.approx((R, 1, 0.99**50))
    assert len(system.importance(1)) == 101 and len(system.path_sets()) == 51
    assert system.simulate(10, seed=1).size == 10 and "more" in repr(system)


def test_a_system_that_gains_a_part_at_every_service():
    """Each part is in series and has survived, so it counts only through its own age."""
    part = system = rk.Weibull(scale=100, shape=2)
    for _ in range(16):
        system = rk.Series(system, part).given(1)
    ages = np.array([16, *range(1, 17)])
    R = math.exp(-np.sum((ages + 15) ** 2 - ages**2) / 100**2)
    assert (system.reliability(15), system.hazard(15)) == pytest.approx((R, 2 * np.sum(ages + 15) / 100**2))
    assert system.unreliability(1e-12) == pytest.approx(2e-12 * ages.sum() / 100**2, rel=1e-9, abs=0)
    assert np.mean(system.simulate(100_000, seed=1) > 15) == pytest.approx(R, abs=0.007)
    with pytest.raises(ValueError, match="can nest 16 deep"):
        rk.Series(system, part).given(1)


def test_survivors_inside_survivors_do_not_multiply_the_work():
    calls = []

    def hazard(t):
        calls.append(t)
        return 0 * t + 0.01

    def R(t, level):
        if not level:
            return math.exp(-0.01 * t)
        later, now = (1 - (1 - R(s, level - 1)) * -math.expm1(-0.1 * s) for s in (1 + t, 1))
        return later / now

    system, work = rk.from_hazard(hazard), []
    for level in range(1, 11):
        system = rk.Parallel(system, rk.Exponential(rate=0.1)).given(1)
        assert system.unreliability(50) == pytest.approx(1 - R(50, level), rel=1e-7)
        calls.clear()
        system.hazard(50)
        work.append(len(calls))
    assert 0 < work[-1] <= 2 * work[0]

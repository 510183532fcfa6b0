"""Lesson 04: the rules that it states, tried beyond its example, and a second way to each answer."""

from itertools import combinations
from math import exp, prod

import numpy as np
import pytest
from lessons import routes
from lessons.routes import route
from scipy import stats

import relkit as rk

SUPPLIES = [0.065e-3, 0.18e-3, 0.96e-3]
generator = np.random.default_rng(4)
each_system = pytest.mark.parametrize("rates", [generator.uniform(0.1, 3, n) for n in (2, 2, 3, 3, 4, 5)])


def parallel(rates):
    return rk.Parallel(*[rk.Exponential(rate=rate) for rate in rates])


def area(rates, until=np.inf):
    """The area under R, by inclusion–exclusion."""
    groups = [group for size in range(1, len(rates) + 1) for group in combinations(rates, size)]
    return sum((-1) ** (len(group) + 1) * (1 - exp(-sum(group) * until)) / sum(group) for group in groups)


@each_system
def test_the_mttf_lies_between_the_best_life_and_the_lives_end_to_end(rates):
    assert parallel(rates).mttf() == pytest.approx(area(rates))
    assert max(1 / rates) < area(rates) < sum(1 / rates)


@each_system
def test_the_hazard_runs_from_zero_to_the_smallest_rate(rates):
    best, second = sorted(rates)[:2]
    assert parallel(rates).hazard(0) == 0
    assert parallel(rates).hazard(12 / (second - best)) == pytest.approx(best, rel=1e-3)


def test_only_unequal_units_take_the_hazard_past_the_smallest_rate():
    times = np.linspace(1, 1e5, 200)
    assert parallel(SUPPLIES).hazard(times).max() > 1.1 * SUPPLIES[0]
    assert all(parallel([SUPPLIES[0]] * n).hazard(times).max() < SUPPLIES[0] for n in (2, 3, 6))


def test_the_best_unit_need_not_usually_be_the_last_to_fail():
    lives = np.random.default_rng(1).exponential(size=(20_000, 3))
    assert np.mean((lives / SUPPLIES).argmax(axis=1) == 0) > 0.7
    assert np.mean((lives / [1, 1.1, 1.2]).argmax(axis=1) == 0) < 0.5


def test_the_pairs_formula_copied_to_three_units_is_too_high():
    for r in np.random.default_rng(2).uniform(size=(200, 3)):
        assert sum(r) - prod(r) > 1 - prod(1 - r)


def test_visits_make_the_mttf_the_area_of_one_gap_over_its_risk():
    assert area(SUPPLIES) == pytest.approx(16_877.3, abs=0.05)
    assert area(SUPPLIES, 500) / parallel(SUPPLIES).unreliability(500) == pytest.approx(476_416, abs=0.5)

    # Gaps laid end to end, each with new units, and long enough for the area to be well short of the gap.
    rates, gap = [1.0, 2.0], 1.5
    lives = (np.random.default_rng(3).exponential(size=(200_000, 2)) / rates).max(axis=1)
    simulated = np.minimum(lives, gap).sum() / np.sum(lives < gap)
    assert simulated == pytest.approx(area(rates, gap) / parallel(rates).unreliability(gap), rel=0.01)


def test_four_units_double_the_mttf_and_eleven_triple_it():
    mttf = {n: parallel([1.0] * n).mttf() for n in (3, 4, 10, 11)}
    assert mttf[3] < 2 < mttf[4] and mttf[10] < 3 < mttf[11]


@pytest.mark.parametrize("n", [2, 3, 5])
def test_the_mean_stages_are_one_over_k_only_for_a_constant_rate(n):
    def stages(shape):
        lives = np.sort(np.random.default_rng(n).weibull(shape, (50_000, n)))
        return np.diff(lives, prepend=0).mean(axis=0)

    assert stages(1) == pytest.approx(1 / np.arange(n, 0, -1), rel=0.02)
    assert stages(3).argmax() == 0


def risk(rates, hours):
    return prod(1 - exp(-rate * hours) for rate in rates)


BETTER = [SUPPLIES[0], SUPPLIES[1], SUPPLIES[0]]


def test_the_advice_meets_the_goal_and_also_lowers_the_risk_per_hour():
    assert risk(SUPPLIES, 491) < 0.001 < risk(SUPPLIES, 492)
    assert risk(BETTER, 1100) < 0.001 and risk(BETTER, 1100) / 1100 < risk(SUPPLIES, 500) / 500


def test_the_advice_fails_with_lightning_or_with_old_supplies_that_wear():
    assert exp(-1e-5 * 500) < 0.999
    wearing = stats.weibull_min(2, scale=1 / np.array(BETTER) / stats.weibull_min.mean(2))
    new, old = (prod(1 - wearing.sf(age + 1100) / wearing.sf(age)) for age in (0, 15_000))
    assert new < 0.001 < old


# A second way to each exercise's answer


@route("04-bilge-pumps", "rates of # and # per hour...trip of # days")
def bilge(rate1, rate2, days):
    return rk.Parallel(routes.part(rate1), routes.part(rate2)).reliability(24 * days)


@route("04-unequal-fans", "MTTFs of # and # hours")
def fans(first, second):
    return rk.Parallel(rk.Exponential(mttf=first), rk.Exponential(mttf=second)).mttf()


@route("04-three-supplies", "three equal power supplies...constant # per hour")
def supplies(rate):
    return routes.copies(3, routes.part(rate)).mttf()


@route("04-pair-hazard")
@route("04-hazard-in-numbers", "constant # per year...age of # years")
def disks(lam, t):
    return routes.copies(2, routes.part(lam)).hazard(t)


@route("04-beacon-lamps", "has # equal lamps...reliability of # over the # hours")
def beacon(n, goal, t):
    return routes.root(lambda mttf: routes.copies(n, routes.part(1 / mttf)).reliability(t) - goal, 1e2, 1e7)


@route("04-how-many-heaters", "MTTF of # years...at least # years")
def heaters(mttf, goal):
    return routes.fewest(lambda n: routes.copies(n, routes.part(1 / mttf)).mttf() >= goal)


@route("04-your-turn", "rates of #, # and # per hour...within # hours")
def mast(a, b, c, _):
    return rk.Parallel(routes.part(a), routes.part(b), routes.part(c)).mttf()

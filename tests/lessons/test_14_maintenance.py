"""Lesson 14: the rules that it states, tried beyond its example, and a second way to each answer."""

import math
from functools import cache

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from pytest import approx
from scipy import integrate, special, stats

import relkit as rk
from relkit.maintain import average_unavailability, best_age, cost_rate, renewed

YEAR = 8760
RISING = [rk.Weibull(scale=1, shape=1.1), rk.Weibull(scale=1, shape=6), rk.from_hazard(0.5 + rk.t)]
FALLING = [rk.Weibull(scale=1, shape=0.7), rk.from_reliability((1 + rk.t) ** -3)]


@pytest.mark.parametrize("every", [0.05, 0.4, 1.3])
def test_renewal_helps_a_rising_hazard_and_harms_a_falling_one(every):
    t = every * np.linspace(1.1, 4, 30)
    for sign, models in [(1, RISING), (-1, FALLING)]:
        for model in models:
            serviced = renewed(model, every=every)
            assert np.all(sign * (serviced.reliability(t) - model.reliability(t)) > 0)
            assert sign * (serviced.mttf() - model.mttf()) > 0
    assert renewed(rk.Exponential(rate=2), every=every).reliability(t) == approx(np.exp(-2 * t))


def test_the_lighthouse_is_renewed_whole():
    supplies = [rk.Exponential(rate=rate) for rate in (0.000065, 0.00018, 0.00096)]
    assert renewed(rk.Parallel(*supplies), every=500).mttf() == approx(476_416, abs=0.5)
    assert rk.Parallel(*(renewed(each, every=500) for each in supplies)).mttf() == approx(16877.3, abs=0.05)


def test_three_terms_of_the_series_are_enough_for_every_shape():
    shape, H = np.meshgrid(np.geomspace(0.2, 50, 60), np.linspace(0.001, 0.3, 60))
    exact = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, H) / H ** (1 / shape)
    assert 1 - H / (shape + 1) + H**2 / (4 * shape + 2) == approx(exact, rel=0.005)


@pytest.mark.parametrize("model", RISING)
def test_a_rising_hazard_gives_one_root_which_depends_on_the_ratio_of_the_costs(model):
    t = np.linspace(0, 3, 30_001)
    left = model.hazard(t) * integrate.cumulative_trapezoid(model.reliability(t), t, initial=0)
    left -= model.unreliability(t)
    assert np.all(np.diff(left) > 0)
    age = np.interp(1 / 19, left, t)
    assert [best_age(model, planned=c, failure=20 * c) for c in (1, 2)] == approx([age, age], rel=1e-4)


def test_the_answers_about_the_seal():
    def excess(age, shape=2.5):
        part, costs = rk.Weibull(scale=1000, shape=shape), {"planned": 1, "failure": 5}
        return cost_rate(part, age, **costs) / cost_rate(part, best_age(part, **costs), **costs) - 1

    assert 0 < excess(math.inf, shape=1.2) < 0.01
    assert best_age(rk.Weibull(scale=1000, shape=2.5), planned=1, failure=20) == approx(260, abs=5)
    assert excess([493 / 2, 493 * 1.2, 365]) == approx([0.3, 0.02, 0.06], rel=0.1)


def test_the_short_formulas_err_on_the_safe_side_and_squaring_the_average_does_not():
    unit, T = rk.Exponential(rate=1), np.geomspace(1e-4, 5, 20)
    one, two = (average_unavailability(rk.Parallel(*[unit] * n), test_every=T) for n in (1, 2))
    assert np.all(one < T / 2) and np.all(two < T**2 / 3) and np.all(one**2 < two)
    assert [one[0], two[0]] == approx([T[0] / 2, T[0] ** 2 / 3], rel=1e-3, abs=0)


def test_the_answers_about_the_trip():
    def U(months, n=1, beta=0):
        return average_unavailability(
            rk.beta_factor(rate=1e-5, beta=beta, n=n), test_every=months * YEAR / 12
        )

    assert U(2) < 0.01 < U(3)
    assert U(12, 2, 0.18) < 0.01 < U(12, 2, 0.2)
    assert U(12, 3, 0.2) > 0.8 * U(12, 2, 0.2)
    assert U(12) / U(12, 2) == approx(18, abs=0.5)


@pytest.mark.parametrize("mttr", [0.01, 1, 30])
def test_a_shared_crew_lowers_the_availability(mttr):
    shared = rk.Markov({(2, 1): 0.2, (1, 0): 0.1, (1, 2): 1 / mttr, (0, 1): 1 / mttr}, start=2, up={2, 1})
    own = rk.Parallel(*[rk.Repairable(mttf=10, mttr=mttr)] * 2)
    assert shared.steady_availability() < own.steady_availability()


def yearly_block(shape, planned=1000):
    """Euros per day, with the renewal function solved on a grid: m = F + F * m."""
    F = stats.weibull_min(shape, scale=1000).cdf(np.linspace(0, 365, 731))
    m = np.zeros_like(F)
    for i in range(1, len(F)):
        m[i] = F[i] + np.diff(F)[:i] @ m[i - 1 :: -1]
    return (planned + 5000 * m[-1]) / 365


def test_the_plan_for_the_seal():
    def by_age(shape, age):
        return cost_rate(rk.Weibull(scale=1000, shape=shape), age, planned=1000, failure=5000)

    assert yearly_block(2.5) == approx(3.81, abs=0.005)
    assert yearly_block(2.5) / by_age(2.5, 493) == approx(1.10, abs=0.005)
    assert yearly_block(2.5, planned=800) < by_age(2.5, 493)
    assert by_age(1.2, math.inf) < by_age(1.2, 16 * 365 / 12) < yearly_block(1.2)


def test_faster_repair_of_the_valve_gains_more_than_perfect_pumps():
    assert (1 - (1 / 11) ** 2) * 50 / 51 > 50 / 52  # with the valve's MTTR halved
    pumps, valve = rk.Parallel(*[rk.Repairable(mttf=10, mttr=1)] * 2), rk.Repairable(mttf=50, mttr=1)
    assert rk.Series(pumps, valve).steady_availability() == approx((1 - (1 / 11) ** 2) * 50 / 51)


def test_the_explorer_denies_a_best_age_only_without_wear():
    view = functions_of("14", folded=True).cost_curve

    def age(shape, ratio):
        return view(shape, ratio)[1]["Best age (days)"]

    def condition(T):
        M = special.gamma(1 + 1 / 1.1) * special.gammainc(1 / 1.1, T**1.1)
        return 1.1 * T**0.1 * M + math.expm1(-(T**1.1))

    assert condition(age(1.1, 5) / 1000) == approx(1 / 4, rel=1e-4)
    assert condition(10) < 1 / 2 and age(1.1, 2) == age(1.1, 3) == "over 10,000: almost no part reaches it"
    assert age(1, 20) == age(0.7, 20) == "none: run to failure"


# A second way to each exercise's answer


@route("14-renewed-rope", "scale # days and shape #...every # days...next # days")
def hoist(scale, shape, every, t):
    return rk.maintain.renewed(rk.Weibull(scale=scale, shape=shape), every=every).reliability(t)


@route("14-your-turn", "scale # days and shape #...age of # days for # euros...failure for # euros")
def mixer(scale, shape, age, planned, failure):
    return rk.maintain.cost_rate(rk.Weibull(scale=scale, shape=shape), age, planned=planned, failure=failure)


@route("14-renewed-uniform")
@route("14-liner-in-numbers", "up to # days...every # days")
def liner(b, T):
    return rk.maintain.renewed(rk.from_scipy(stats.uniform(0, b)), every=T).mttf()


@route("14-two-detectors", "constant # per hour...every # hours")
def gas_detectors(rate, every):
    return rk.maintain.average_unavailability(rk.Parallel(*[rk.Exponential(rate=rate)] * 2), test_every=every)


@route("14-test-interval", "constant # per hour...unavailability of #")
def sprinkler(rate, goal):
    return routes.root(
        lambda T: routes.area(rk.Exponential(rate=rate).unreliability, 0, T) / T - goal, 100, 1e4
    )


@cache
def _blade(ratio):
    return rk.maintain.best_age(rk.from_reliability(1 - rk.t, end=1), planned=1, failure=ratio)


@route("14-best-age", "up to # hours...costs # euros...costs # euros")
def saw_blade(limit, planned, failure):
    return limit * _blade(failure / planned)


@route("14-plant-downtime", "MTTF of # hours and an MTTR of #...MTTF of # hours and an MTTR of #...year of #")
def paint_shop(a, b, c, d, year):
    fan, heater = rk.Repairable(mttf=a, mttr=b), rk.Repairable(mttf=c, mttr=d)
    return year * (1 - rk.Series(rk.Parallel(fan, fan), heater).steady_availability())

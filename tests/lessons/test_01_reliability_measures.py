"""Lesson 01: the rules that it states, tried beyond its example, and a second way to each answer."""

from math import exp

import numpy as np
import pytest
from lessons import routes
from lessons.routes import route
from scipy import integrate, optimize, stats

import relkit as rk

LIVES = [
    stats.lomax(2, scale=10),
    stats.weibull_min(0.5),
    stats.weibull_min(3),
    stats.lognorm(1),
    stats.fisk(3),
]


def hazard(life, t):
    return life.pdf(t) / life.sf(t)


def after_burn_in(life, age, mission):
    return life.sf(age + mission) / life.sf(age)


@pytest.mark.parametrize("life", LIVES)
def test_the_mean_is_the_area_under_the_reliability(life):
    assert integrate.quad(life.sf, 0, np.inf)[0] == pytest.approx(life.mean(), rel=1e-6)


@pytest.mark.parametrize("life", LIVES)
def test_a_little_more_burn_in_helps_just_when_the_hazard_is_higher_at_the_start(life):
    age, mission = np.random.default_rng(1).uniform(0.01, 2, (2, 500))
    helps = after_burn_in(life, age + 1e-6, mission) > after_burn_in(life, age, mission)
    assert (helps == (hazard(life, age) > hazard(life, age + mission))).all()


def test_under_a_humped_hazard_a_short_burn_in_hurts_and_a_long_one_helps():
    new, short, long = after_burn_in(stats.lognorm(1), np.array([0, 0.2, 10]), 1)
    assert short < new < long


def test_the_hazards_of_dependent_causes_need_not_add():
    cause = stats.expon().rvs(20_000, random_state=1)
    life = np.minimum(cause, 2 * cause)  # the second cause, of rate 1/2, always follows the first
    assert 1 / life.mean() == pytest.approx(1, rel=0.03)


def test_a_constant_density_is_a_rising_hazard():
    assert (np.diff(hazard(stats.uniform(0, 20), np.arange(19) + 0.5)) > 0).all()


def test_almost_none_or_almost_all_may_be_left_at_the_mean():
    early, late = stats.lognorm(5), stats.beta(1, 0.005)
    assert early.sf(early.mean()) < 0.01 and late.sf(late.mean()) > 0.95


def test_the_best_burn_in_of_the_explorer():
    def survives(age):
        load = [0.05 * t + (t / 90) ** 0.5 + (t / 14) ** 5 for t in (age, age + 2)]
        return np.exp(load[0] - load[1])

    best = optimize.minimize_scalar(lambda age: -survives(age), bounds=(0, 10)).x
    assert round(best, 1) == 3.3 and survives(7.8) < survives(0) < survives(7.7)
    assert round((survives(0.5) - survives(0)) / (survives(best) - survives(0)), 1) == 0.6


def test_the_warranties_are_rounded_down():
    assert stats.weibull_min(1.5, scale=500).sf(110) > 0.90
    assert stats.lomax(2, scale=10).sf(0.25) > 0.95


def test_any_burn_in_of_the_sensor_loses_more_than_40_for_each_failure_that_it_prevents():
    sensor, ages = stats.lomax(2, scale=10), np.geomspace(1e-4, 100, 200)
    lost_for_each_sold = sensor.cdf(ages) / sensor.sf(ages)
    prevented_for_each_sold = after_burn_in(sensor, ages, 0.25) - sensor.sf(0.25)
    assert (prevented_for_each_sold > 0).all() and (lost_for_each_sold > 40 * prevented_for_each_sold).all()


def test_every_burn_in_of_the_power_unit_lowers_its_reliability_for_every_mission():
    power, (age, mission) = stats.weibull_min(1.5, scale=500), np.meshgrid(*[np.geomspace(0.1, 2000, 30)] * 2)
    assert (after_burn_in(power, age, mission) < power.sf(mission)).all()


def test_the_twins_steps_follow_from_its_density():
    meter, life = rk.exercise("01-your-turn"), stats.lomax(3, scale=20)
    for number, value in enumerate([hazard(life, 5), life.mean(), life.isf(0.8)], 1):
        assert f"That is step {number}." in meter.check(value).message


# A second way to each exercise's answer


@route("01-hazard-from-counts", "installs # ... first # months # fail, ...next # months another # fail")
def lamps(fitted, first, early, second, late):
    before, after = 1 - early / fitted, 1 - (early + late) / fitted
    return (before - after) / second / before  # h = -R'/R


@route("01-brake-pad-life", "(t/#)^2...reliability of #")
def brake_pads(end, goal):
    return routes.root(lambda t: 1 - (t / end) ** 2 - goal, 0, end)


@route("01-mttf-as-area", "(1 - t/#)^#")
def drill_bit(end, power):
    return stats.beta(1, power, scale=end).mean()


@route("01-reliability-from-hazard")
@route("01-pipe-in-numbers", "a = # per year and $b = # per year squared...last # years")
def pipe(a, b, t):
    return exp(-routes.area(lambda u: a + b * u, 0, t))


@route("01-another-season", "h(t) = #\\,t$ per year, ... run for # years ... reach # years")
def snow_pump(slope, age, later):
    return exp(-routes.area(lambda t: slope * t, age, later))


@route("01-burn-in-length", "{t + #}\\right)^{#}...reliability of # over the first # hours")
def burn_in(offset, power, goal, mission):
    diode = stats.lomax(power, scale=offset)
    return routes.root(lambda age: diode.sf(age + mission) / diode.sf(age) - goal, 0, 1e4)


@route("01-own-lifetime", "(t/#)^{#}")
def insulation(scale, shape):
    return routes.area(lambda t: 1 / (1 + (t / scale) ** shape), 0, float("inf"))


@route("01-your-turn", "f(t) = #/(t + #)^#...run for # years...reach # years...reliability of #")
def flow_meter(top, offset, power, age, later, goal):
    def tail(t):
        return routes.area(lambda u: top / (u + offset) ** power, t, float("inf"))

    return tail(later) / tail(age)

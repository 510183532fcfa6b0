"""Lesson 02: the rules that it states, tried beyond its example, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.routes import route
from scipy import stats

import relkit as rk


def test_the_median_comes_before_the_mean_in_this_model_but_not_in_all():
    constant, wearing = stats.expon(), stats.weibull_min(6)
    assert constant.median() < constant.mean() and wearing.median() > wearing.mean()


def test_a_changing_hazard_can_forget_its_age_for_one_mission_but_not_for_all():
    def survives(age, mission):
        load = [t + np.sin(2 * np.pi * t) / 10 for t in (age, age + mission)]
        return np.exp(load[0] - load[1])

    ages = np.linspace(0, 3, 31)
    assert np.ptp(survives(ages, 1)) < 1e-12 and np.ptp(survives(ages, 0.5)) > 0.1


@pytest.mark.parametrize("family", [stats.weibull_min, stats.gamma])
@pytest.mark.parametrize("shape", [1.1, 2, 3.5])
def test_a_constant_rate_is_pessimistic_about_young_units_that_wear_and_optimistic_about_old(family, shape):
    life = family(shape)
    missions = life.mean() * np.linspace(0.01, 0.99, 20)
    constant, old = np.exp(-missions / life.mean()), life.isf(0.05)
    assert (life.sf(missions) > constant).all()
    assert (life.sf(old + missions) / life.sf(old) < constant).all()


def test_the_unit_that_wears_has_the_transmitters_mean_life():
    rate = 0.00034
    slope = np.pi * rate**2 / 2
    assert stats.rayleigh(scale=slope**-0.5).mean() == pytest.approx(1 / rate)


def test_the_estimate_is_close_on_average_with_ten_failures_but_not_with_two():
    def average(units, end):
        lives = np.random.default_rng(1).exponential(size=(5000, units))
        return np.mean((lives < end).sum(axis=1) / np.minimum(lives, end).sum(axis=1))

    assert average(100, 0.1) == pytest.approx(1, abs=0.02)
    assert average(2, 5) > 1.5


def test_every_month_loses_the_same_share_and_three_months_multiply():
    working = stats.expon(scale=1 / 0.00034).sf(720 * np.arange(7))
    assert (working[1:] / working[:-1]).round(2).tolist() == [0.78] * 6
    life = stats.expon(scale=-1 / np.log(0.8))
    assert rk.question("02-three-months").options[1] == f"{life.sf(3):.0%}"


def test_both_recommendations_meet_the_goal_but_not_at_a_rate_a_tenth_higher():
    for mttf, hours in [(1 / 0.00034, 6 * 24), (14_040, 720)]:
        assert stats.expon(scale=mttf).sf(hours) > 0.95 > stats.expon(scale=mttf / 1.1).sf(hours)
    assert stats.expon(scale=1 / 0.00034).sf(7 * 24) < 0.95 and stats.expon(scale=14_000).sf(720) < 0.95


def test_a_new_transmitter_at_each_visit_meets_the_goal_if_it_wears_but_a_used_one_does_not():
    wearing = stats.weibull_min(2, scale=1 / 0.00034 / stats.weibull_min.mean(2))
    assert wearing.sf(720) > 0.95 > wearing.sf(1440) / wearing.sf(720)


def test_the_twins_steps_follow_from_its_rate():
    gauge, life = rk.exercise("02-your-turn"), stats.expon(scale=1 / 1.2e-4)
    for number, value in enumerate([life.median(), life.sf(60 * 24)], 1):
        assert f"That is step {number}." in gauge.check(value).message


# A second way to each exercise's answer


@route("02-router-mission", "rate of # per hour...voyage of # days")
def router(rate, days):
    return routes.part(rate).reliability(24 * days)


@route("02-warranty-length", "MTTF of # hours...replace #%")
def warranty(mttf, percent):
    return stats.expon(scale=mttf).ppf(percent / 100)


@route("02-rate-from-test", "runs # ... for # hours. Four fail, at #, #, # and # hours")
def transmitters(units, end, *failures):
    return 1 / rk.fit.exponential(failures, [end] * (units - 4)).model.mttf()


@route("02-failure-window")
@route("02-window-in-numbers", "constant # per year...for # years...further # years")
def dishwasher(lam, w, t):
    return routes.area(stats.expon(scale=1 / lam).pdf, w, w + t)


@route("02-used-inverter", "MTTF of # years...after # years...for # more")
def inverter(mttf, age, more):
    return rk.Exponential(mttf=mttf).given(age).reliability(more)


@route("02-buoy-specification", "for # weather stations...every # days...average, # of")
def buoys(n, days, silent):
    return routes.root(lambda mttf: n * routes.part(1 / mttf).unreliability(24 * days) - silent, 1e2, 1e7)


@route("02-your-turn", "constant # per hour...every # days...probability of #")
def river_gauge(rate, days, goal):
    return routes.root(lambda gap: routes.part(rate).reliability(24 * gap) - goal, 0, 1e3)

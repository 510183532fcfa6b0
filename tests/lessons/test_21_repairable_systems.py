"""Lesson 21: its functions and its decision, checked by simulation, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from scipy import stats

import relkit as rk

lesson = functions_of("21-repairable-systems")
GAPS = np.array([15, 27, 32, 43, 51, 65, 177])
PROTOTYPE = [2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 128.6, 143.8]
PROTOTYPE += [167.9, 229.2, 296.7, 320.6, 328.2, 366.2, 396.7, 421.1, 438.2, 501.2, 620.0]


def records(count, failures, beta):
    """Failure times under minimal repair, for m(t) = t^β."""
    return np.random.default_rng(1).exponential(size=(count, failures)).cumsum(axis=1) ** (1 / beta)


def test_the_reference_values():
    assert rk.fit.weibull(GAPS).model.shape == pytest.approx(1.31785, abs=5e-6)
    assert [lesson.laplace(x.cumsum()) for x in (GAPS, GAPS[::-1])] == pytest.approx(
        [-2.00404, 2.00404], 5e-6
    )
    assert list(lesson.growth(PROTOTYPE).values()) == pytest.approx(
        [0.614210, 0.423942, 28.1818, 45.8830], 5e-6
    )
    assert lesson.best_overhaul(1000, 2.5, overhaul=1, repair=5) == pytest.approx(446.658, abs=5e-4)
    assert lesson.best_overhaul(1000, 0.7, overhaul=1, repair=5) == np.inf


def test_laplaces_statistic_is_standard_for_either_end_of_the_record():
    at_failure = [lesson.laplace(x) for x in records(3000, 7, 1)]
    at_time = [lesson.laplace(x[x < 12], end=12) for x in records(3000, 50, 1)]
    for u in (at_failure, at_time):
        assert (np.mean(u), np.std(u)) == pytest.approx((0, 1), abs=0.06)


def test_the_bias_and_the_limits_of_beta():
    estimates = np.array([lesson.power_law(x)[0] for x in records(4000, 7, 2)])
    assert estimates.mean() * 5 / 7 == pytest.approx(2, rel=0.03)
    low, high = np.outer(stats.chi2.ppf([0.05, 0.95], 12) / 14, estimates)
    assert np.mean((low < 2) & (high > 2)) == pytest.approx(0.9, abs=0.02)


def test_equal_systems_may_be_put_in_one_list():
    times = records(1000, 40, 2)
    beta, scale = lesson.power_law(times[times < 3], end=3)
    assert (beta, scale / 1000) == pytest.approx((2, 1), rel=0.06)


def test_failure_times_taken_as_lives_suggest_wear_where_there_is_none():
    shapes = [rk.fit.weibull(x).model.shape for x in records(20, 200, 1)]
    assert min(shapes) > 1.2 and np.mean(shapes) == pytest.approx(1.6, abs=0.1)


def test_an_overhaul_of_b_now_costs_little_even_at_the_lower_limit():
    days = np.arange(1, 3000)
    estimate = lesson.power_law(GAPS[::-1].cumsum())[0]
    costs = [(12_000 + 21_000 * (days / 410) ** x) / days for x in (estimate, estimate * 5.226 / 14)]
    assert days[costs[0].argmin()] == 269
    assert costs[1][409] / costs[1].min() == pytest.approx(1.05, abs=0.01)


# A second way to each exercise's answer


@route("21-next-years-failures", r"\theta = #...\beta = #...is # years old")
def bus(theta, beta, age):
    return routes.area(lambda t: beta / theta * (t / theta) ** (beta - 1), age, age + 1)


@route("21-your-turn", "times of #, #, #, # and # hours...ended at # hours")
def robot(*numbers):
    *times, end = numbers
    return lesson.growth(times, end)["Present MTBF"]


@route("21-trend-of-a-lift", "were #, #, #, # and # days")
def lift(*gaps):
    return lesson.laplace(np.cumsum(gaps))


def present_mtbf(n, hours, beta, t):
    """From the slope of the curve of failures that passes through n at `hours`."""
    return 1e-20 / (n * ((t + 1e-20j) / hours) ** beta).imag


@route("21-mtbf-of-a-prototype", "had # failures in # hours...slope of #")
def prototype(n, hours, alpha):
    return present_mtbf(n, hours, 1 - alpha, hours)


@route("21-overhaul-formula")
@route("21-overhaul-in-numbers", "$a = #...$k = #")
def crusher(a, k):
    return lesson.best_overhaul((2 / a) ** 0.5, 2, overhaul=k, repair=1)


@route("21-how-long-to-test", r"had # failures in # hours...\beta = #...MTBF of # hours")
def longer(n, hours, beta, goal):
    return routes.root(lambda t: present_mtbf(n, hours, beta, t) - goal, hours, 1e6) - hours

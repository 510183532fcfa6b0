"""Lesson 20: its own functions against published values, and a second way to each answer."""

from functools import cache
from math import ceil, exp, log

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import names_in
from lessons.routes import route
from scipy import optimize, stats

import relkit as rk
from relkit.course.exercises import registry

FAMILIES = {"lognormal": stats.norm, "Weibull": stats.gumbel_l}


@pytest.fixture(scope="module")
def lesson():
    return names_in("20")


def test_the_plans_for_nine_in_ten(lesson):
    assert lesson.plans == {0: 22, 1: 38, 2: 52}
    assert lesson.pass_probability(0.95, 22, 0) == pytest.approx(0.323534, rel=2e-6)


@pytest.mark.parametrize(("goal", "confidence", "c"), [(0.8, 0.6, 0), (0.99, 0.9, 0), (0.95, 0.95, 3)])
def test_a_plan_is_the_smallest_whose_worst_pass_shows_the_goal(lesson, goal, confidence, c):
    n = lesson.units_needed(goal, confidence, c)
    fewer, enough = (lesson.one_sided_limits(units, c, confidence)[0] for units in (n - 1, n))
    assert fewer < goal <= enough


@pytest.mark.parametrize(("n", "r"), [(30, 1), (10, 0), (10, 10), (55, 7)])
def test_the_limits_are_clopper_and_pearsons(lesson, n, r):
    exact = stats.binomtest(n - r, n).proportion_ci(0.9)
    assert lesson.one_sided_limits(n, r, 0.95) == pytest.approx(list(exact))
    if r < n:
        assert 1 / (1 + stats.f.ppf(0.95, 2 * r + 2, 2 * (n - r)) * (r + 1) / (n - r)) == pytest.approx(
            exact.low
        )


def test_29_of_30(lesson):
    assert lesson.lower == pytest.approx(0.851404, rel=1e-6)
    assert stats.binomtest(29, 30).proportion_ci(0.95) == pytest.approx((0.828, 0.999), abs=5e-4)


def test_the_answers_to_the_explorer_of_plans(lesson):
    plans = {c: lesson.units_needed(0.9, 0.9, c) for c in (0, 1, 2, 5, 10, 16)}
    assert all(0.09 < stats.binom.cdf(c, n, 0.1) <= 0.1 for c, n in plans.items())
    assert plans[16] == pytest.approx(220, abs=4) and stats.binom.cdf(16, plans[16], 0.05) > 0.9
    assert [0.98**22, 0.995**22] == pytest.approx([2 / 3, 0.9], abs=0.03)


def shown(units, length, shape, confidence):
    """The reliability at time 1 of the Weibull that passes with probability 1 − confidence."""
    scale = routes.root(
        lambda x: units * stats.weibull_min.logsf(length, shape, scale=x) - log(1 - confidence), 0.1, 1e4
    )
    return stats.weibull_min.sf(1, shape, scale=scale)


def test_a_short_test_and_the_wrong_shape(lesson):
    assert lesson.units == 86 and shown(85, 0.48, 1.5, 0.95) < 0.9 < shown(86, 0.48, 1.5, 0.95)
    assert shown(86, 0.48, 3, 0.95) == pytest.approx(0.729805, rel=1e-6)


@pytest.mark.parametrize("length", [0.3, 0.9, 1.1, 3])
def test_a_high_shape_is_safe_to_assume_for_a_short_test_and_a_low_one_for_a_long_test(length):
    changes = np.diff([shown(20, length, shape, 0.9) for shape in (0.7, 1, 2, 4)])
    assert np.all(np.sign(changes) == np.sign(length - 1))


def test_the_arrhenius_factors(lesson):
    assert np.exp(np.array([1.2, 1.1]) * lesson.arrhenius(60, 100)) == pytest.approx(
        [88.2957, 60.7824], rel=1e-6
    )


def test_the_fit_to_the_motorettes(lesson):
    _, energy, log_sigma = lesson.fit[0]
    assert [energy, exp(log_sigma)] == pytest.approx([0.855258, 0.596787], rel=2e-6)
    assert lesson.life_in_use(lesson.fit, 0.5, 0.95) == pytest.approx([47135.1, 26850.7, 82743.4], rel=1e-5)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("unit", [1e-3, 1e5])
def test_the_fit_recovers_a_power_law_from_other_data(lesson, name, unit):
    family, x = FAMILIES[name], np.log(np.repeat([2, 3, 5], 400))
    lives = unit * np.exp(-3 * x + 0.5 * family.rvs(size=1200, random_state=1))
    end = unit / 10
    fit = lesson.fit_life_stress(x, np.minimum(lives, end), lives < end, family)
    assert fit[0] == pytest.approx([log(unit), 3, log(0.5)], abs=0.15)
    _, low, high = lesson.life_in_use(fit, 0.1, 0.99)
    assert low < unit * exp(0.5 * family.ppf(0.1)) < high < 1.6 * low


def test_the_answers_to_the_explorer_of_laws(lesson):
    ratios = [np.divide(*lesson.two_laws(use, "all four")[1].values()) for use in (170, 130, 70)]
    assert ratios == pytest.approx([1, 1.4, 6], rel=0.08)
    assert lesson.two_laws(130, "without 150 °C")[1]["Median, Arrhenius (h)"] == 26_100


def test_failures_of_another_mode_in_a_hotter_oven_can_raise_the_estimate(lesson):
    x = lesson.arrhenius(130, np.r_[lesson.celsius, [300] * 10])
    fit = lesson.fit_life_stress(
        x, np.r_[lesson.hours, np.linspace(0.3, 1, 10)], np.r_[lesson.failed, [True] * 10]
    )
    assert exp(fit[0][0]) > 2 * 47135


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("law", ["Arrhenius", "halving rule"])
def test_the_promise_by_likelihood_ratio_limits_too(lesson, name, law):
    family, x = FAMILIES[name], lesson.laws[law](130, lesson.celsius)

    def cost(log_b10, b, log_sigma):
        z = (np.log(lesson.hours) - log_b10 + b * x) / exp(log_sigma) + family.ppf(0.1)
        return -np.where(lesson.failed, family.logpdf(z) - log_sigma, family.logsf(z)).sum()

    best = optimize.minimize(lambda p: cost(*p), [10, 0.7, -0.5])

    def is_shown(life):
        worse = optimize.minimize(lambda p: cost(log(life), *p), best.x[1:]).fun - best.fun
        return log(life) < best.x[0] and 2 * worse > stats.norm.ppf(0.9) ** 2

    assert is_shown(10_000) and not is_shown(20_000)
    assert 10_000 < lesson.b10[f"{name.capitalize()}, {law}"][1] < 20_000


def test_what_came_from_lesson_15_keeps_its_name_and_counts_here():
    assert registry.lesson_of("15-success-run") == "20"


# A second way to each exercise's answer


@route("20-voltage-test", "of # hours at # V, and # hours at # V...life at # V")
def capacitors(long, low, short, high, use):
    return exp(np.polyval(np.polyfit(np.log([low, high]), np.log([long, short]), 1), log(use)))


@route("15-success-run", "at #% confidence...at least # over # cycles")
def valves_to_prove(percent, goal, _):
    return routes.fewest(lambda n: stats.beta.ppf(1 - percent / 100, n, 1) >= goal)


@route("20-pass-rate", "of # airbag igniters, # do not...one-sided #%...% below #,")
def igniters(n, r, percent, table):
    # The table's value is rounded, so it stands for a confidence very near the one asked for.
    confidence = stats.f.cdf(table, 2 * r + 2, 2 * (n - r))
    assert confidence == pytest.approx(percent / 100, abs=1e-4)
    return routes.root(lambda R: stats.binom.cdf(r, n, 1 - R) - (1 - confidence), 0.1, 1)


@route("20-test-length")
def length_of_a_test(t, n, beta, R, C):
    scale = t / stats.weibull_min.isf(R, beta)
    return rk.Weibull(scale=scale, shape=beta).design_life((1 - C) ** (1 / n))


@route("20-test-length-in-numbers", "only # bearings...shape of #...reliability of # at # hours, with #%")
def bearings(n, beta, R, t, percent):
    return length_of_a_test(t, n, beta, R, percent / 100)


@route("20-oven-hours", "for # years of # hours at # °C...E = # eV...k = # eV/K...hours at # °C")
def chip(years, hours, use, energy, k, test):
    in_use, in_oven = (exp(-energy / (k * (celsius + 273.15))) for celsius in (use, test))  # rates of ageing
    return years * hours * in_use / in_oven


@route("20-uncertain-shape", "of # at # hours...with #% confidence...run for # hours...between # and #.")
def gearboxes(goal, mission, percent, hours, low, high):
    shapes = np.linspace(low, high, 9)
    survival = stats.weibull_min.logsf(hours, shapes, scale=mission / stats.weibull_min.isf(goal, shapes))
    return ceil(max(log(1 - percent / 100) / survival))


@cache
def bracket_line(*lives):
    """By expectation and maximisation: least squares, with each survivor at its expected life."""
    x, y = np.log([20] * 4 + [16] * 4 + [12] * 4), np.log([*lives, lives[-1]])
    end, variance = y[-1], 0
    for _ in range(60):
        line = np.polyfit(x, y, 1)
        sigma, mean = np.sqrt(np.mean((y - np.polyval(line, x)) ** 2) + variance / 6), np.polyval(line, x[-1])
        y[-2:], variance = stats.truncnorm.stats((end - mean) / sigma, np.inf, mean, sigma)
    return line


@route(
    "20-fit-three-loads", "break at #, #, # and #...break at #, #, # and #...at # and #...at #...life at # kN"
)
def brackets(*numbers):
    return exp(np.polyval(bracket_line(*numbers[:-1]), log(numbers[-1])))


@route("20-your-turn", "runs # door...true reliability is #.")
def door_locks(n, good):
    return stats.binom.sf(1, n, 1 - good)


def test_the_lessons_own_function_solves_the_exercise_with_other_data(lesson):
    loads = np.repeat([20, 16, 12], 4)
    lives = [55, 80, 120, 170, 150, 240, 310, 460, 520, 810, 900, 900]
    fit = lesson.fit_life_stress(np.log(loads / 8), lives, [True] * 10 + [False] * 2)
    assert rk.exercise("20-fit-three-loads").check(lesson.life_in_use(fit, 0.5, 0.9)[0])

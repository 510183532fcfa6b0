"""Lesson 17: its functions and its rules, tried beyond its examples, and a second way to each answer."""

import numpy as np
import pytest
import sympy as sp
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from scipy import stats

lesson = functions_of("17-probability-basics")


def test_the_reference_values():
    assert lesson.bayes([0.02, 0.98], [0.95, 0.1])[0] == pytest.approx(0.162393, abs=5e-7)
    assert sum(lesson.binomial(k, 8, 0.1) for k in range(3)) == pytest.approx(0.961908, abs=5e-7)
    assert lesson.poisson(20, 16) == pytest.approx(0.0559195, abs=5e-8)
    assert sum(lesson.binomial(k, 20, 0.05) for k in range(2)) == pytest.approx(0.735840, abs=5e-7)
    assert sum(lesson.poisson(k, 1) for k in range(2)) == pytest.approx(0.735759, abs=5e-7)


def test_bayes_rule_agrees_with_counting_for_three_cases():
    rng, shares, bad = np.random.default_rng(1), [0.5, 0.3, 0.2], np.array([0.1, 0.2, 0.6])
    supplier = rng.choice(3, 200_000, p=shares)
    counts = np.bincount(supplier[rng.random(supplier.size) < bad[supplier]])
    assert lesson.bayes(shares, bad) == pytest.approx(counts / counts.sum(), abs=0.01)


def test_the_mean_and_variance_of_other_densities():
    t = sp.Symbol("t", positive=True)
    assert lesson.mean_and_variance(sp.exp(-t / 3) / 3, t, 0, sp.oo) == (3, 9)
    assert lesson.mean_and_variance(sp.Rational(1, 6), t, 2, 8) == (5, 3)


def test_poisson_is_near_the_binomial_for_a_small_p_but_not_in_its_tail():
    def difference(n, m):
        return max(abs(lesson.binomial(k, n, m / n) - lesson.poisson(k, m)) for k in range(11))

    assert difference(50, 4) < 0.01 < difference(20, 4)
    assert all(difference(n, 0.1 * n) < 0.025 for n in (5, 10, 20, 50))
    assert lesson.poisson(8, 1) > 3 * lesson.binomial(8, 20, 0.05)


def cost(tests, bad_sent):
    """Of 1000 sensors, over every pattern of a bad sensor and of two independent results."""
    total = 0
    for bad, share, flag in [(True, 20, 0.95), (False, 980, 0.1)]:
        removed = routes.chance(lambda *flags: all(flags), *[flag] * tests)
        total += share * ((1 - removed) * bad_sent if bad else removed * 40) + 2 * share * flag * (tests - 1)
    return total


def test_a_second_test_is_better_until_a_bad_sensor_costs_about_3500():
    assert (cost(1, 500), cost(2, 500)) == pytest.approx((4420, 1601))
    assert routes.root(lambda x: cost(1, x) - cost(2, x), 500, 1e4) == pytest.approx(3500, abs=50)


# A second way to each exercise's answer


@route("17-two-faults", "bearing with probability #...insulation with probability #")
def motor(a, b):
    return routes.chance(lambda *faults: any(faults), a, b)


@route("17-your-turn", "crack with probability #...with probability #...with probability #")
def welds(p, found, false):
    odds = p / (1 - p) * found / false
    return odds / (1 + odds)


@route("17-enough-pumps", "has # pumps and needs at least #...probability #")
def pumps(n, needed, r):
    return routes.chance(lambda *working: sum(working) >= needed, *[r] * n)


@route("17-power-cuts", "rate of # per year...in # months")
def power(rate, months):
    return stats.gamma.cdf(months / 12, 2, scale=1 / rate)  # the time of the second failure


@route("17-variance-of-a-life")
@route("17-variance-in-numbers", "is # years")
def brake_pad(b):
    return stats.powerlaw.var(3, scale=b)


@route("17-how-many-to-order", "needs # good...probability #...at least #")
def castings(needed, p, goal):
    return needed + stats.nbinom.ppf(goal, needed, 1 - p)  # the bad ones before the last good one

"""Lesson 15: the rules that it states, tried beyond its example, and a second way to each answer."""

from math import exp

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import names_in
from lessons.routes import route
from scipy import stats

import relkit as rk
from relkit import fit

FAILED, RUNNING = [9, 9, 9, 11, 13, 17, 21, 28, 30], [9, 12, 13, 15, 22, 24, 26, 32, 35, 39, 41]


def test_with_no_suspensions_the_staircase_is_the_share_still_working():
    lives = np.random.default_rng(1).integers(1, 15, 40)
    assert fit.kaplan_meier(lives).reliability(range(16)) == pytest.approx(
        [np.mean(lives > t) for t in range(16)]
    )


@pytest.mark.parametrize("shape", [0.5, 1, 2, 5])
@pytest.mark.parametrize("scale", [10, 30, 100])
def test_ignoring_late_entry_makes_the_life_too_long(shape, scale):
    part, ages = rk.Weibull(scale=scale, shape=shape), np.linspace(0, 30, 200_000)
    lives = part.simulate(ages.size, seed=1)
    lives, ends = lives[lives > ages], ages[lives > ages] + 10
    naive = fit.weibull(lives[lives <= ends], ends[lives > ends]).model
    assert naive.design_life(0.999) > part.design_life(0.999)


def test_ranks_know_only_the_order_of_the_suspensions():
    older = [*RUNNING[:-4], *[1200] * 4]
    assert (
        fit.weibull(FAILED, older, method="ranks-y").model
        == fit.weibull(FAILED, RUNNING, method="ranks-y").model
    )
    assert fit.weibull(FAILED, older).model.scale > 2 * fit.weibull(FAILED, RUNNING).model.scale


@pytest.mark.parametrize("running", [0, 20])
def test_with_few_failures_the_likeliest_shape_tends_to_be_high(running):
    tests = np.sort(np.random.default_rng(1).weibull(2, (400, 5 + running)))[:, :5]
    assert np.median([fit.weibull(lives, [lives[-1]] * running).model.shape for lives in tests]) > 2.2


def test_the_explorers_answers():
    weibull, lognormal = fit.weibull(FAILED, RUNNING), fit.lognormal(FAILED, RUNNING)
    ratios = lognormal.model.design_life([0.5, 0.9, 0.99, 0.9999]) / weibull.model.design_life(
        [0.5, 0.9, 0.99, 0.9999]
    )
    assert ratios == pytest.approx([1, 1.1, 2, 10], rel=0.05)
    assert lognormal.life_interval(0.9999, 0.98)[0] > weibull.model.design_life(0.9999)
    assert lognormal.life_interval(0.99, 0.22)[0] < 4 < lognormal.life_interval(0.99, 0.2)[0]


def test_pooling_two_plants_hides_their_wear():
    lives = rk.Weibull(scale=5, shape=4).simulate(20_000, seed=1) * np.resize([1, 8], 20_000)
    assert fit.weibull(lives).model.shape == pytest.approx(1, abs=0.1)


def test_with_unequal_numbers_the_pooled_shape_is_another():
    lives = rk.Weibull(scale=5, shape=4).simulate(20_000, seed=1) * np.resize([1, 8, 8, 8, 8], 20_000)
    assert fit.weibull(lives).model.shape == pytest.approx(1.83, abs=0.03)


def test_the_promise_holds_for_every_model_and_90_per_cent_would_not():
    fits = fit.compare(rk.LifeData(FAILED, RUNNING))
    lowest = {
        x: fits[x].reliability_interval(4, 0.8)[0] for x in ("Lognormal", "Weibull", "Exponential", "Normal")
    }
    assert lowest["Exponential"] == pytest.approx(exp(-4 * stats.chi2.ppf(0.9, 20) / (2 * 415)))
    assert 0.85 < min(lowest.values()) < lowest["Exponential"] < 0.9 and max(lowest.values()) < 0.99
    assert 0.85 < stats.beta.ppf(0.1, 20, 1) < 0.9  # all 20 survived four months


def test_the_confidence_moves_the_picture():
    view = names_in("15").two_models
    assert len({rk.explore(view, percent=[1], confidence=[x]).png for x in (60, 99)}) == 2


def test_each_mode_is_fitted_with_the_others_failures_as_suspensions():
    modes = rk.Weibull(scale=400, shape=0.6), rk.Weibull(scale=50, shape=5)
    a, b = (mode.simulate(20_000, seed=i) for i, mode in enumerate(modes))
    fitted = fit.weibull(a[a < b], b[b < a]).model, fit.weibull(b[b < a], a[a < b]).model
    ages = [1, 10, 30, 50]
    assert rk.Series(*fitted).reliability(ages) == pytest.approx(
        rk.Series(*modes).reliability(ages), abs=0.01
    )


# A second way to each exercise's answer


@route("15-one-inspection")
def alarms(n, k, s):
    return routes.root(lambda rate: k * s / (exp(rate * s) - 1) - (n - k) * s, 1e-4, 10)  # the slope of ln L


@route("15-inspection-in-numbers", "installs # new...after # years. Then # have")
def alarms_in_numbers(n, s, k):
    return alarms(n, k, s)


@route("15-second-hand", "buys # working...already # hours...ages of #, # and # hours...age of # hours")
def drives(n, entry, a, b, c, end):
    return rk.fit.exponential(rk.LifeData([a, b, c], [end] * (n - 3), entries=[entry] * n)).model.mttf()


@route("15-extra-parameter", "lives of # gaskets...= -#...= -#")
def gaskets(n, exponential, weibull):
    return 2 * (exponential + n / (n - 2)) - 2 * (weibull + 2 * n / (n - 3))


@route("15-life-to-promise", "at #, #, #, #, #, #, # and # thousand cycles, and # more are unbroken at #")
def door_springs(*numbers):
    # With ln B10 = b as a parameter, ln H = k + β(ln t − b), and the curvature gives its variance directly.
    *failed, running, end = numbers
    x, r, k = np.log([*failed, *[end] * running]), len(failed), np.log(-np.log(0.9))
    beta = routes.root(
        lambda beta: np.average(x, weights=np.exp(beta * x)) - 1 / beta - x[:r].mean(), 0.2, 20
    )
    b = (np.log(np.exp(beta * x).sum() / r) + k) / beta
    H = np.exp(k + beta * (x - b))
    in_b, in_beta, mixed = beta**2 * r, r / beta**2 + H @ (x - b) ** 2, beta * H @ (x - b)
    return exp(b - stats.norm.ppf(0.9) / (in_b - mixed**2 / in_beta) ** 0.5)


@route(
    "15-your-turn",
    "installs # new...at # weeks. Then # working...at # weeks...at # weeks, and # working"
    "...at # weeks...at # weeks",
)
def mill_belts(n, a, early, off, b, late, later_off, c):
    working = [off] * early + [later_off] * late + [99] * (n - 4 - early - late)
    return stats.ecdf(stats.CensoredData([a, b, b, c], right=working)).sf.evaluate(c)

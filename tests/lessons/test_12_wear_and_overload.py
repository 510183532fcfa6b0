"""Lesson 12: the rules that it states, tried beyond its example, and a second way to each answer."""

from itertools import product

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import explorer
from lessons.routes import route
from scipy import integrate, optimize, stats
from sizes import size

import relkit as rk


def risk(strength, s_strength, s_load, load=20):
    load, strength = rk.Normal(mean=load, sigma=s_load), rk.Normal(mean=strength, sigma=s_strength)
    return rk.stress_strength(stress=load, strength=strength).unreliability()


def three_lives(spread, guaranteed=0):
    """SciPy's normal, lognormal and Weibull, with a mean of 900 and this standard deviation."""
    s = np.sqrt(np.log(1 + (spread / 900) ** 2))
    unit, rest = stats.weibull_min, 900 - guaranteed
    shape = optimize.brentq(lambda b: unit.std(b) / unit.mean(b) - spread / rest, 0.5, 50)
    weibull = unit(shape, guaranteed, rest / unit.mean(shape))
    return stats.norm(900, spread), stats.lognorm(s, scale=900 * np.exp(-s * s / 2)), weibull


@pytest.mark.parametrize("sigma", [0.05, 0.3, 1, 3])
def test_a_normal_hazard_always_rises_and_a_lognormal_one_rises_and_falls(sigma):
    assert np.all(np.diff(rk.Normal(mean=1, sigma=sigma).hazard(np.linspace(0, 50, 5000))) > 0)
    spring = rk.Lognormal(median=1, sigma=sigma)
    slopes = np.sign(np.diff(spring.hazard(np.exp(sigma * np.linspace(-10, 60, 5000)))))
    assert slopes[0] == 1 and slopes[-1] == -1 and np.count_nonzero(np.diff(slopes)) == 1
    assert spring.reliability(spring.mttf()) < 0.5


@pytest.mark.parametrize("shape", [0.5, 1, 4])
def test_a_guaranteed_life_only_shifts_the_curve(shape):
    plain, later = (rk.Weibull(scale=100, shape=shape, location=start) for start in (0, 30))
    assert later.mttf() - plain.mttf() == pytest.approx(30) == later.design_life(0.9) - plain.design_life(0.9)
    assert later.std() == pytest.approx(plain.std())


def test_the_three_lives():
    normal, lognormal, weibull = three_lives(300)
    assert 1.2 < lognormal.ppf(0.05) / normal.ppf(0.05) < 1.3 and normal.cdf(200) / lognormal.cdf(200) > 2000
    assert round(weibull.cdf(300), 2) == 0.02 and weibull.sf(300) ** 20 > 0.5
    assert all(life.ppf(0.05) > 400 for life in (normal, lognormal, weibull))
    normal, lognormal, weibull = three_lives(100)
    assert all(weibull.cdf(age) > 5 * normal.cdf(age) > lognormal.cdf(age) for age in (200, 400, 600))


def test_another_life_with_the_pads_mean_and_spread_reaches_five_per_cent_before_400_hours():
    scale = 300 / stats.gumbel_l.std()
    assert stats.gumbel_l(900 - scale * stats.gumbel_l.mean(), scale).ppf(0.05) < 400


def test_neither_the_safety_factor_nor_the_overlap_gives_the_risk():
    assert 70 < risk(40, 7, 6) / risk(30, 2, 2) < 80
    assert round(risk(40, 1, 6), 4) == 0.0005 and risk(20, 6, 6) == pytest.approx(0.5)
    assert risk(20, 6, 7, load=40) == pytest.approx(1 - risk(40, 7, 6))


@pytest.mark.parametrize(("mean", "spread"), list(product([25, 40, 50], [1, 7])))
def test_one_strap_under_many_pulls_lies_between_one_pull_and_a_series(mean, spread):
    x, dx = np.linspace(-20, 120, 20_001, retstep=True)
    kept = np.sum(stats.norm.pdf(x, mean, spread) * stats.norm.cdf(x, 20, 6) ** 100) * dx
    once = 1 - risk(mean, spread, 6)
    assert once**100 < kept < once


@pytest.mark.parametrize(("spread", "guaranteed"), [(100, 0), (300, 0), (300, 300), (350, 500)])
def test_the_explorer_shows_the_peak_of_each_density(spread, guaranteed):
    densities, _ = explorer("12", "0460eb07").set(spread=spread, guaranteed=guaranteed).picture.panels
    assert all(
        life.pdf(np.arange(2000)).max() < densities.y.limits[1] for life in three_lives(spread, guaranteed)
    )


@pytest.mark.parametrize(
    ("mean", "pulls", "meets"),
    [(49, 1, False), (55, 1, True), (55, 100, False), (75, 100, True), (75, 1000, False)],
)
def test_the_recommended_strap_meets_the_goal_for_a_hundred_lognormal_pulls_only(mean, pulls, meets):
    s = np.sqrt(np.log(1 + (6 / 20) ** 2))
    load, x = stats.lognorm(s, scale=20 * np.exp(-s * s / 2)), np.linspace(1, 200, 4000)
    greatest = pulls * load.pdf(x) * load.cdf(x) ** (pulls - 1)
    assert (integrate.trapezoid(greatest * stats.norm.cdf(x, mean, 7), x) <= 0.001) == meets


def test_a_weibull_of_shape_one_with_a_location_is_the_two_parameter_exponential():
    life = rk.Weibull(scale=1 / 0.004, shape=1, location=30)
    assert [life.reliability(130), life.mttf()] == pytest.approx([np.exp(-0.4), 30 + 1 / 0.004])


@pytest.mark.parametrize("seed", [None, *range(size(10, 100))])
def test_a_z_read_from_the_table_to_two_decimals_is_accepted(seed):
    bolt = rk.exercise("12-anchor-bolt", seed)
    load, s_load, s_bolt, one_in = routes.numbers_in(bolt)
    z = round(stats.norm.isf(1 / one_in), 2)
    assert z <= 3.79 and bolt.check(load + z * np.hypot(s_load, s_bolt))
    battery = rk.exercise("12-battery-spread", seed)
    mean, t, percent = routes.numbers_in(battery)
    assert battery.check((mean - t) / round(stats.norm.isf(percent / 100), 2))


# A second way to each exercise's answer


@route("12-your-turn", "mean of # MPa...deviation of # MPa...mean of # MPa...deviation of # MPa")
def overload(load, s_load, strength, s_strength):
    density, weaker = stats.norm(load, s_load).pdf, stats.norm(strength, s_strength).cdf
    return integrate.fixed_quad(
        lambda x: density(x) * weaker(x), load - 9 * s_load, load + 9 * s_load, n=120
    )[0]


@route("12-saw-chain", "mean of # hours...deviation of # hours...job of # hours")
def saw_chain(mean, sigma, t):
    return rk.Normal(mean=mean, sigma=sigma).reliability(t)


@route("12-battery-spread", "mean of # months...for # months...more than #%")
def battery(mean, t, percent):
    return routes.root(
        lambda sigma: rk.Normal(mean=mean, sigma=sigma).unreliability(t) - percent / 100, 0.1, 100
    )


@route("12-mean-for-median", "MTTF of # hours...deviation of #...within # hours")
def bracket(mttf, sigma, t):
    median = routes.root(lambda median: rk.Lognormal(median=median, sigma=sigma).mttf() - mttf, 1, mttf)
    return rk.Lognormal(median=median, sigma=sigma).unreliability(t)


@route("12-guaranteed-liner", "first # hours...scale of # hours and a shape of #...fallen to #")
def chute_liner(start, scale, shape, goal):
    return stats.weibull_min(shape, start, scale).isf(goal)


@route("12-exponential-overload")
@route("12-overload-in-numbers", "a = # amperes...b = # amperes")
def surge_fuse(a, b):
    return rk.stress_strength(stress=rk.Exponential(mttf=a), strength=rk.Exponential(mttf=b)).unreliability()


@route("12-anchor-bolt", "mean of # kN...deviation of # kN...deviation of # kN...one bolt in #")
def anchor_bolt(load, s_load, s_bolt, one_in):
    return routes.root(
        lambda mean: overload(load, s_load, mean, s_bolt) * one_in - 1, load, load + 5 * (s_load + s_bolt)
    )

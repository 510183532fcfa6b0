"""Lesson 06: the rules that it states, tried beyond its example, and a second way to each answer."""

from math import exp, gamma

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import explorer
from lessons.routes import route
from scipy import stats
from scipy.integrate import quad

import relkit as rk

PUMP = rk.Exponential(rate=0.003)
TIMES = np.array([10.0, 100, 400, 1500])


def weibull(shape):
    """A pump of this shape, with the lesson's MTTF."""
    return rk.Weibull(scale=1 / 0.003 / gamma(1 + 1 / shape), shape=shape)


@pytest.mark.parametrize("shape", [0.7, 2, 4])
def test_ideal_standby_adds_any_mttfs_and_never_loses_to_parallel(shape):
    units = [weibull(shape), rk.Exponential(mttf=200)]
    assert rk.Standby(*units).mttf() == pytest.approx(1 / 0.003 + 200)
    assert all(rk.Standby(*units).reliability(TIMES) > rk.Parallel(*units).reliability(TIMES))


@pytest.mark.parametrize("k", [1, 2, 5])
def test_every_poisson_term_has_the_area_of_one_life(k):
    area, _ = quad(lambda t: (0.4 * t) ** k * exp(-0.4 * t) / gamma(k + 1), 0, np.inf)
    assert area == pytest.approx(1 / 0.4)


@pytest.mark.parametrize("spares", [1, 2, 4])
@pytest.mark.parametrize("waiting", [0.0003, 0.003, 0.01])
def test_warm_spares_add_their_stages(spares, waiting):
    mttf = rk.Standby(*[PUMP] * (spares + 1), dormant_rate=waiting).mttf()
    assert mttf == pytest.approx(sum(1 / (0.003 + k * waiting) for k in range(spares + 1)))


@pytest.mark.parametrize("units", [2, 3, 6])
def test_hot_standby_is_parallel_only_with_a_perfect_switch(units):
    parallel = 1 - (1 - np.exp(-0.003 * TIMES)) ** units
    perfect, poor = (rk.Standby(*[PUMP] * units, switch=p, dormant_rate=0.003) for p in (1, 0.99))
    assert perfect.reliability(TIMES) == pytest.approx(parallel)
    assert all(poor.reliability(TIMES) < parallel)


@pytest.mark.parametrize("units", [2, 3, 5])
def test_the_shorter_the_mission_the_better_the_switch_must_be(units):
    def break_even(x):
        terms = [exp(-x) * x**k / gamma(k + 1) for k in range(units)]
        terms[0] -= 1 - (1 - exp(-x)) ** units
        return max(root.real for root in np.roots(terms[::-1]) if abs(root.imag) < 1e-9)

    needed = [break_even(x) for x in np.geomspace(0.01, 8, 30)]
    assert needed == sorted(needed, reverse=True) and needed[0] > 0.99


def test_over_one_night_standby_is_a_hundred_times_as_risky():
    risk = rk.Standby(PUMP, PUMP, PUMP, switch=0.9).unreliability(10)
    assert risk / (1 - exp(-0.03)) ** 3 == pytest.approx(100, rel=0.2)


def test_no_number_of_spares_makes_up_for_the_switch():
    many = rk.Standby(*[rk.Exponential(rate=0.001)] * 8, switch=0.9)
    assert many.reliability(400) == pytest.approx(exp(-0.1 * 0.4))


@pytest.mark.parametrize("shape", [0.7, 1.3, 2, 4])
def test_the_poisson_formula_is_too_low_early_and_too_high_late_only_under_wear(shape):
    x = 0.003 * np.array([400, 2000])
    early, late = rk.Standby(*[weibull(shape)] * 3).reliability(x / 0.003) - np.exp(-x) * (1 + x + x**2 / 2)
    assert (early > 0 > late) if shape > 1 else (early < 0 < late)


@pytest.mark.parametrize(("spares", "reply"), [(2, "only 0.570"), (4, "only 0.904"), (8, "a smaller number")])
def test_a_wrong_stock_of_spares_is_told_which_way_it_errs(spares, reply):
    assert reply in rk.exercise("06-spares-to-carry").check(spares).message


@pytest.mark.parametrize("shape", [0.7, 1, 2, 4])
@pytest.mark.parametrize("waiting", [0, 0.0003, 0.0015])
def test_standby_is_the_right_choice_for_the_season_whatever_the_pumps_shape(shape, waiting):
    rng, size = np.random.default_rng(6), (200_000, 3)
    lives = rng.weibull(shape, size) / 0.003 / gamma(1 + 1 / shape)
    can_wait = rng.exponential(1 / max(waiting, 1e-12), size)
    end, stopped = lives[:, 0].copy(), np.zeros(size[0], bool)
    for spare in (1, 2):
        called = ~stopped & (can_wait[:, spare] > end)
        stopped |= called & (rng.random(size[0]) > 0.9)
        end += lives[:, spare] * (called & ~stopped)
    assert np.mean(end > 400) > np.mean(lives.max(axis=1) > 400) + 0.005  # three standard errors


@pytest.mark.parametrize(("rate", "hours"), [(0.003, 100), (0.003 / 4, 400)])
def test_parallel_is_the_right_choice_for_a_short_mission_or_better_pumps(rate, hours):
    x = rate * hours
    assert 1 - (1 - exp(-x)) ** 3 > exp(-x) * (1 + 0.9 * x + (0.9 * x) ** 2 / 2)


def test_in_the_first_draw_standby_needs_two_lives_to_outlast_parallel():
    season = explorer("06", "one-season")
    for failed, total in [("none", "768 h: dry"), ("second", "578 h: dry"), ("first", "236 h: flood")]:
        left, right = season.set(failed_switch=failed).picture.panels
        assert "longest = 342 h: flood" in left.describe() and total in right.describe()


@pytest.mark.parametrize("switch", [0.5, 1.0])
def test_a_thousand_seasons_agree_with_the_formulas(switch):
    panels = explorer("06", "many-seasons").set(seasons=1000, switch=switch).picture.panels
    dry = [int(panel.title.split()[1]) / 1000 for panel in panels]
    assert dry == pytest.approx([0.658752, 0.301194 + 0.361433 * switch + 0.216860 * switch**2], abs=0.04)


def test_the_weibull_pair_is_kept_out_of_exams():
    assert rk.exercise("06-slurry-pumps")._problem.needs_notebook


# A second way to each exercise's answer


@route("06-spare-generator", "constant # per hour...season of # days")
def generators(rate, days):
    return stats.gamma.sf(24 * days, 2, scale=1 / rate)


@route("06-waiting-battery", "constant # per year. The spare fails at # per year")
def batteries(rate, waiting):
    return rk.Standby(routes.part(rate), routes.part(rate), dormant_rate=waiting).mttf()


@route("06-transfer-switch", "constant # per hour...probability #. ...over # hours")
def mine(rate, switch, t):
    return rk.Standby(routes.part(rate), routes.part(rate), switch=switch).reliability(t)


@route("06-unequal-standby")
@route("06-spare-in-numbers", "constant # per hour...constant # per hour...over # hours")
def fire_pumps(lam1, lam2, t):
    return rk.Standby(routes.part(lam1), routes.part(lam2)).reliability(t)


@route("06-spares-to-carry", "MTTF of # running hours. A voyage needs # ...at least # of")
def yacht(mttf, t, goal):
    return routes.fewest(lambda spares: stats.gamma.sf(t, spares + 1, scale=mttf) >= goal, start=0)


@route("06-break-even-switch", "one for # hours...constant # per hour")
def radar(t, rate):
    both = routes.copies(2, routes.part(rate)).reliability(t)
    return routes.root(
        lambda p: rk.Standby(routes.part(rate), routes.part(rate), switch=p).reliability(t) - both, 0.01, 1
    )


@route("06-slurry-pumps", "scale of # hours and a shape of #. ...over # hours")
def dredger(scale, shape, t):
    pump = rk.Weibull(scale=scale, shape=shape)
    return rk.Standby(pump, pump).reliability(t)


@route("06-your-turn", "one for # hours...constant # per hour")
def compressors_in_turn(t, rate):
    return stats.gamma.sf(t, 3, scale=1 / rate)


def test_the_sum_of_the_rounded_steps_is_accepted():
    """0.40657 + 0.366 + 0.165 rounds to 0.938, and the exact sum to 0.937."""
    exercise = rk.exercise("06-your-turn")
    assert exercise.check("0.938") and exercise.check("0.937")
    assert not exercise.check("0.939") and not exercise.check("0.936")

"""Lesson 08: the rules that it states, tried beyond its example, and a second way to each answer."""

from itertools import product
from math import exp, expm1

import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from scipy.integrate import quad

import relkit as rk


def risk(n, own, common):
    """The chance of losing n units, given each rate times the mission."""
    return -expm1(-common) + exp(-common) * (-expm1(-own)) ** n


def test_the_mttf_rises_with_every_unit_towards_the_mean_time_to_a_shock():
    lives = [quad(lambda t, n=n: 1 - risk(n, t, 0.5 * t), 0, 80)[0] for n in (1, 2, 3, 10, 100, 10**6)]
    assert lives == sorted(lives)
    assert 1.99 < lives[-1] < 2


def test_on_a_short_mission_the_risk_is_the_shocks_and_the_gain_is_at_most_one_over_beta():
    for n, beta in product((2, 3, 10), (0.01, 0.1, 0.5)):
        x = beta / 100
        assert risk(n, (1 - beta) * x, beta * x) == pytest.approx(beta * x, rel=0.011)
        assert risk(2, (1 - beta) * x, beta * x) == pytest.approx(beta * x + ((1 - beta) * x) ** 2, rel=0.002)
        for x in (1e-6, 1e-3, 0.1, 1, 10):
            assert -expm1(-x) / risk(n, (1 - beta) * x, beta * x) <= 1 / beta


def test_the_short_mission_rule_fails_for_a_large_vote():
    vote = rk.beta_factor(rate=0.001, beta=0.1, n=20, k=19)
    assert vote.unreliability(1) > 2 * 0.1 * 0.001


def test_once_the_common_cause_is_the_larger_risk_no_more_units_halve_the_total():
    for n, own, common in product((1, 2, 4), (0.01, 0.1, 0.5), (1e-4, 1e-2, 0.3, 1)):
        if risk(n, own, 0) <= -expm1(-common):
            assert risk(1000, own, common) > risk(n, own, common) / 2


def test_a_unit_can_still_beat_a_modest_separation_when_the_common_cause_is_the_larger():
    own, common = 0.1, 0.01
    assert risk(2, own, 0) < -expm1(-common)
    assert risk(3, own, common) < risk(2, own, common / 2)


@pytest.mark.parametrize("k", [0.5, 1, 2, 3, 10])
def test_the_load_sharing_formulas(k):
    def reliability(t):
        return exp(-2 * t) + (2 * t * exp(-2 * t) if k == 2 else 2 / (k - 2) * (exp(-2 * t) - exp(-k * t)))

    one_runs = quad(lambda u: 2 * exp(-2 * u) * exp(-k * (0.7 - u)), 0, 0.7)[0]
    assert reliability(0.7) == pytest.approx(exp(-1.4) + one_runs)
    assert quad(reliability, 0, 100)[0] == pytest.approx(1 / 2 + 1 / k)


def test_the_answers_to_the_things_to_try():
    now = {n: risk(n, 0.253, 0.01) for n in range(1, 7)}
    assert round(now[2] / now[3]) == 3 and round(1 - now[6] / now[5], 2) == 0.04
    assert round(now[6] / risk(6, 0.253, 0.001)) == 9
    assert round(1 - risk(1, 0.253, 0.001) / now[1], 2) == 0.03


@pytest.mark.parametrize(
    ("name", "entry", "reply"),
    [
        ("08-add-or-separate", 0.010225, "keeps each cable's total rate"),
        ("08-shared-load", 1 / 1.75e-4, "survivor's time alone"),
        ("08-your-turn", 1 / (0.0004 / 1.5 + 0.00008), "one unit of constant rate"),
    ],
)
def test_a_likely_mistake_is_named(name, entry, reply):
    verdict = rk.exercise(name).check(entry)
    assert not verdict and reply in verdict.message


def test_the_choice_of_design_is_a_step():
    cables = rk.exercise("08-add-or-separate")
    assert cables.check("move one cable", step=1) and not cables.check("a third cable", step=1)


def test_four_pumps_allow_a_tenth_more_than_the_grids_rate():
    def risk(common):
        return 1 - (1 - (1 - exp(-1000 * (0.000263 - common))) ** 4) * exp(-1000 * common)

    assert risk(2.23e-6) < 0.005 < risk(2.24e-6)


def test_the_recommendation_and_its_margins():
    def design(n, total=0.263, grid=0.002):
        return risk(n, total - grid, grid)

    assert design(4) < 0.005 < min(design(3), design(1000, grid=0.01))
    assert min(design(4, grid=0.002 * 1.12), design(4, total=0.263 * 1.03)) > 0.005
    assert design(5, total=0.263 * 1.1, grid=0.002 * 1.5) < 0.005
    stages = [0.000261, 0.000261, 0.000261, 2 * 0.000261]  # the last pump is overloaded
    assert rk.CommonMode(rk.LoadSharing(rates=stages), rate=2e-6).unreliability(1000) > 0.005


@pytest.mark.parametrize("pumps", [1, 2, 4, 16])
def test_the_simulated_histories_agree_with_the_formula_and_stay_under_the_ceiling(pumps):
    view = functions_of("08", folded=True).view_shock
    for draw in range(1, 7):
        simulated, formula, ceiling = view(pumps, 1000, draw)[1].values()
        assert formula == pytest.approx(1 - risk(pumps, 0.253 * 4, 0.8))
        assert simulated == pytest.approx(formula, abs=0.05) and formula < ceiling == pytest.approx(exp(-0.8))


# A second way to each exercise's answer


@route("08-shared-cellar", "own at a constant # per hour...once, at a constant # per hour...of # hours")
def boilers(rate, common, t):
    return rk.CommonMode(routes.copies(2, routes.part(rate)), rate=common).reliability(t)


@route("08-redundancy-floor", "rate of # per hour...\\beta = #: ...within # days")
def detectors(rate, beta, days):
    return rk.beta_factor(rate=rate, beta=beta, n=100).unreliability(24 * days)


@route("08-shared-load", "constant # per hour...fails at # times")
def chillers(rate, factor):
    return rk.LoadSharing(rates=[rate, factor * rate]).mttf()


@route("08-triple-mttf")
@route("08-triple-in-numbers", "constant # per hour...constant # per hour")
def computers(lam, lam_c):
    return rk.CommonMode(routes.copies(3, routes.part(lam)), rate=lam_c).mttf()


@route("08-beta-split", "causes, of # per hour, with a beta factor of #. ...over # hours")
def feed_pumps(rate, beta, t):
    return rk.beta_factor(rate=rate, beta=beta, n=2).reliability(t)


@route("08-add-or-separate", "own at a constant # per year...constant # per year...common rate by #")
def island(rate, common, divisor):
    third = rk.CommonMode(routes.copies(3, routes.part(rate)), rate=common)
    apart = rk.CommonMode(routes.copies(2, routes.part(rate)), rate=common / divisor)
    return min(third.unreliability(1), apart.unreliability(1))


@route("08-your-turn", "own at # per hour...fails at # per hour...run of # hours")
def tunnel_fans(rate, common, _):
    return rk.CommonMode(routes.copies(2, routes.part(rate)), rate=common).mttf()

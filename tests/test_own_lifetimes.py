"""Lifetimes from awkward functions, against closed forms."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from oracle import agrees
from scipy import integrate, stats

import relkit as rk
from relkit import t

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "life",
    [
        stats.fisk(3),
        stats.burr(3, 2),
        stats.foldnorm(2, scale=1e9),
        stats.invweibull(4),
        stats.triang(0.5),
        stats.beta(0.5, 0.5),
        stats.uniform(5, 10),
        stats.norm(1e5, 1),
        stats.pareto(2.5),
    ],
    ids=lambda life: life.dist.name,
)
def test_scipy_distributions_have_their_known_moments(life):
    model = rk.from_scipy(life)
    assert agrees((model.mttf(), model.std()), (life.mean(), life.std()))


def test_the_tail_is_right_where_scipy_subtracts_from_one():
    assert agrees(rk.from_scipy(stats.fisk(3)).reliability(1e5), 1 / (1 + 1e15))
    assert agrees(rk.from_scipy(stats.triang(0.5)).reliability(1 - 2.0**-17), 2.0**-33)


def test_special_functions_hold_after_they_underflow():
    assert agrees(rk.from_reliability(1 / sp.cosh(t)).hazard(800), 1)
    assert agrees(
        rk.from_reliability(1 - sp.erf(t)).given(30).reliability(1), float(mp.erfc(31) / mp.erfc(30))
    )


def test_a_narrow_bell_is_not_missed():
    bell = sp.exp(-((t - 5000) ** 2) / 2) / sp.sqrt(2 * sp.pi)
    assert agrees(rk.from_hazard(0.001 + bell).reliability(6000), math.exp(-7))
    assert agrees(rk.from_pdf(bell).std(), 1)


def test_a_piecewise_hazard():
    model = rk.from_hazard(sp.Piecewise((0.5, sp.Abs(t - 500) < 0.5), (0.001, True)))
    assert agrees(model.reliability(600), math.exp(-1.099))
    steps = rk.from_hazard(sp.Piecewise((0.01, t < 10), (0.02, True))).reliability(t)
    assert agrees([float(steps.subs(t, time)) for time in (5, 30)], np.exp([-0.05, -0.5]))


def test_hazards_that_repeat():
    assert agrees(
        rk.from_hazard(lambda t: 0.002 if t % 24 < 8 else 0.0005).reliability(240), math.exp(-0.24), 1e-7
    )
    seasons = rk.from_hazard(lambda t: 1 + 0.5 * np.sin(7 * t))
    area, _ = integrate.quad(lambda t: math.exp(-t - (1 - math.cos(7 * t)) / 14), 0, 40, limit=500)
    assert agrees(seasons.mttf(), area, 1e-7)


@pytest.mark.parametrize("start", [0, 100, 1000])
def test_a_plain_function_shows_its_own_ends(start):
    model = rk.from_pdf(lambda t: 0.1 if start <= t < start + 10 else 0)
    assert agrees((model.std(), model.given(start + 5).mttf()), (10 / math.sqrt(12), 2.5), 1e-7)
    assert model.hazard(start + 11) == math.inf


def test_bounded_lives_in_standby():
    for unit in (rk.from_reliability(lambda t: max(0, 1 - t)), rk.from_pdf(1, end=1)):
        assert agrees(
            rk.Standby(unit, unit, unit).reliability([0.5, 1.5, 2.9]), [47 / 48, 0.5, 1e-3 / 6], 1e-7
        )


def test_a_goal_that_is_only_approached_is_never_reached():
    assert rk.Parallel(0.9, rk.Exponential(rate=1)).design_life(0.9) == math.inf


def test_a_negative_parameter_is_told_how_to_allow_it():
    class LogRate(rk.Lifetime):
        mu: float

        def formula(self, t):
            return np.exp(-t * np.exp(self.mu))

    with pytest.raises(ValueError, match=r"greater than 0, got -1; to allow that, add ranges = \{'mu'"):
        LogRate(mu=-1)


def test_a_caret_is_told_to_be_two_stars():
    class Rayleigh(rk.Lifetime):
        scale: float

        def formula(self, t):
            return np.exp(-((t / self.scale) ^ 2))

    for make in (lambda: Rayleigh(scale=1), lambda: rk.from_hazard(lambda t: float(t) ^ 2)):
        with pytest.raises(TypeError, match=r"write \*\*"):
            make()

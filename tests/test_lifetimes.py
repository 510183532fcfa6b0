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


class Erlang(rk.Lifetime):
    rate: float
    stages: int
    shape: float = 1
    location: float = 0

    def formula(self, t):
        x = (self.rate * (max(0, t - self.location) if self.location else t)) ** self.shape
        return sum(x**k / math.factorial(k) for k in range(self.stages)) * np.exp(-x)


class ErlangByTerms(Erlang):
    def formula(self, t):
        x = self.rate * t
        return sum(np.exp(-x) * x**k * (1 / math.factorial(k)) for k in range(self.stages))


@pytest.mark.parametrize(
    "life",
    [
        Erlang(rate=0.01, stages=5),
        Erlang(rate=1 / 73, stages=12),
        Erlang(rate=0.013, stages=4, shape=1.7),
        Erlang(rate=0.013, stages=5, location=5),
        ErlangByTerms(rate=0.013, stages=8),
    ],
    ids=repr,
)
def test_a_life_of_stages_keeps_its_early_digits(life):
    exact = stats.gengamma(life.stages, life.shape, loc=life.location, scale=1 / life.rate)
    times = life.location + np.array([0.01, 1, 10, 100, 1000])
    assert agrees(life.unreliability(times), exact.cdf(times))
    assert agrees(life.pdf(times), exact.pdf(times))
    assert agrees(life.design_life(0.999999), exact.ppf(1e-6)) and agrees(life.std(), exact.std())


def test_an_erlang_life_is_a_part_like_any_other():
    life = Erlang(rate=0.01, stages=5)
    assert life.unreliability(10) == pytest.approx(7.6678e-8, rel=1e-5)
    assert agrees(rk.Standby(life, life).unreliability(300), stats.gamma.cdf(3, 10), 1e-7)
    assert rk.plot(life).alt


def exponentials(*rates):
    return [rk.Exponential(rate=rate) for rate in rates]


@pytest.mark.parametrize(
    "system",
    [
        rk.Standby(*exponentials(0.013, 0.0071, 1 / 37)),
        rk.Standby(*exponentials(0.013, 0.013), dormant_rate=0.0017),
        rk.Parallel(*[rk.Standby(*exponentials(*[0.013] * 4))] * 2),
        rk.KOutOfN(2, *[rk.Weibull(scale=77, shape=1.3)] * 4),
    ],
    ids=["unequal spares", "warm spare", "two queues", "vote"],
)
def test_a_formula_whose_terms_cancel_gives_the_numbers_of_its_system(system):
    """The system's own numbers come from a Markov chain or from products, in which nothing cancels."""
    R, times = system.reliability(t), np.array([1e-6, 1e-3, 1, 30, 300])
    for life in rk.from_reliability(R), rk.from_reliability(sp.expand(R)):
        assert agrees(life.unreliability(times), system.unreliability(times))
        assert agrees(life.hazard(times), system.hazard(times))


def test_terms_that_cancel_beyond_any_digits_do_not_spoil_later_times():
    R = 1 / (1 + (t / 64) ** 3)
    assert agrees(rk.from_reliability(3 * R**2 - 2 * R**3).unreliability(1), (3 - 2 / 262145) / 262145**2)

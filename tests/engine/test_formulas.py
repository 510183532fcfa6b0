"""Formulas where floats, powers and many terms could spoil them."""

import math

import oracle
import pytest
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import Exponential, KOutOfN, Parallel, Series, Standby, Weibull, t

LAM, P, AGE = sp.symbols("lambda p T", positive=True)
UNIT = Exponential(rate=LAM)


@pytest.mark.parametrize("rate", [0.001, 0.003, 1 / 3, 7e-9])
@pytest.mark.parametrize("switch", [0.9, 0.7, 1 / 7, 0.99999])
def test_rounding_does_not_split_equal_rates(rate, switch):
    expected = (1 + 2 * switch + 2 * switch**2) * math.exp(-2)
    for unit in (Exponential(rate=rate), UNIT):
        formula = Standby(unit, unit, unit, switch=switch).reliability(t)
        assert float(formula.subs({LAM: rate, t: 2 / rate})) == pytest.approx(expected, rel=1e-10)


def test_rates_that_are_equal_on_paper():
    sharing = rk.LoadSharing(rates=[0.1, 0.15, 0.3])
    summed = Standby(Series(Exponential(rate=0.1), Exponential(rate=0.2)), Exponential(rate=0.3))
    for model, stages in ((sharing, 3), (summed, 2), (Standby(*[Exponential(rate=0.3)] * 12), 12)):
        assert float(model.reliability(t).subs(t, 10)) == pytest.approx(stats.poisson.cdf(stages - 1, 3))


def test_long_formulas_survive_a_float():
    assert float(KOutOfN(50, *[P] * 100).reliability().subs(P, 0.55)) == pytest.approx(
        stats.binom.sf(49, 100, 0.55)
    )
    assert float(oracle.grid(5, 5, P).reliability().subs(P, 0.99)) == pytest.approx(
        oracle.grid(5, 5, 0.99).reliability(), rel=1e-12
    )
    assert float(Series(0.9, Parallel(*[UNIT] * 60)).mttf() * LAM) == pytest.approx(
        0.9 * sum(1 / k for k in range(1, 61))
    )
    vote = KOutOfN(20, *[Exponential(rate=0.3 * LAM)] * 40)
    assert float(vote.mttf() * LAM) == pytest.approx(sum(1 / (0.3 * k) for k in range(20, 41)))


def test_a_spread_with_no_closed_form_is_an_integral_and_not_infinite():
    formula = Series(Weibull(scale=1, shape=2), UNIT).std()
    expected = Series(Weibull(scale=1, shape=2), Exponential(rate=2)).std()
    assert float(formula.subs(LAM, 2)) == pytest.approx(expected)
    assert Parallel(P, UNIT).std() == sp.oo


def test_a_spare_for_a_unit_that_may_be_dead_on_arrival():
    assert sp.expand(Standby(Parallel(P, P), P).reliability() - (1 - (1 - P) ** 3)) == 0
    assert sp.expand(Standby(Series(P, P), UNIT).reliability(t) - P**2 - (1 - P**2) * sp.exp(-LAM * t)) == 0
    with pytest.warns(UserWarning, match="not a count"):
        assert Standby(UNIT, 1, switch=0).mttf() == 1 / LAM


def test_design_lives():
    assert KOutOfN(2, UNIT, UNIT, UNIT).median() == sp.log(2) / LAM
    life = Weibull(scale=100, shape=2).given(AGE).design_life(0.9)
    assert float(life.subs(AGE, 50)) == pytest.approx(math.sqrt(2500 - 1e4 * math.log(0.9)) - 50)
    assert float(Series(0.6, UNIT).design_life(P).subs({P: 0.3, LAM: 1})) == pytest.approx(math.log(2))


def test_a_survivor_of_age_zero_is_new():
    life = rk.Lognormal(median=1, sigma=1)
    assert life.given(0).reliability(t) == life.reliability(t)


def test_a_survivor_of_a_bounded_life():
    formula = rk.from_pdf(LAM, end=1 / LAM).given(AGE).reliability(2)
    assert formula.subs({LAM: sp.Rational(1, 10), AGE: 5}) == sp.Rational(3, 5)


def test_a_gamma_density():
    life = rk.from_pdf(LAM**3 * t**2 * sp.exp(-LAM * t) / 2)
    assert sp.expand(life.reliability(t) - (1 + LAM * t + (LAM * t) ** 2 / 2) * sp.exp(-LAM * t)) == 0


def test_a_long_chain_of_repairs():
    rates = {(i, i + 1): LAM for i in range(7)} | {(i + 1, i): P for i in range(7)}
    mean = sum((7 - k) * P**k / LAM ** (k + 1) for k in range(7))
    assert sp.expand(rk.Markov(rates, start=0, up=range(7)).mttf() - mean) == 0

"""The normal life, and stress against strength."""

import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import Exponential, Lognormal, Normal, Weibull, stress_strength, t

pytestmark = pytest.mark.filterwarnings("error")
x = sp.Symbol("x")
WIDE = Normal(mean=1, sigma=1)  # 16% lie below 0
BOLT = stress_strength(stress=Normal(mean=20, sigma=6), strength=Normal(mean=40, sigma=7))


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(40):
        yield


def close(expected, rel=1e-9):
    return pytest.approx(float(expected), rel=rel, abs=0)


def test_textbook_values():
    assert Normal(mean=900, sigma=300).reliability(700) == close(0.747507462453)
    assert Normal(mean=40, sigma=5).design_life(0.95) == close(31.7757318652)
    assert rk.solve(Normal(mean=74500, sigma=x).unreliability(55000), 0.02) == close(9494.83157316)
    assert BOLT.unreliability() == close(0.0150297839462)
    rope = stress_strength(stress=Lognormal(median=300, sigma=0.2), strength=Lognormal(median=900, sigma=0.1))
    assert rope.unreliability() == close(4.48138098157e-07)


@pytest.mark.parametrize("z", [-37, -20, -6, 0, 6, 20, 37])
@pytest.mark.parametrize("life", [Normal(mean=100, sigma=2), rk.from_scipy(stats.norm(100, 2))], ids=repr)
def test_both_tails_keep_their_digits(life, z):
    age = 100 + 2 * z
    assert life.reliability(age) == close(mp.ncdf(-z))
    assert life.unreliability(age) == close(mp.ncdf(z))
    assert life.pdf(age) == close(mp.npdf(z) / 2)
    assert life.hazard(age) == close(mp.npdf(z) / 2 / mp.ncdf(-z))
    assert z < 0 or life.design_life(float(mp.ncdf(-z))) == close(age)


def test_a_survivor_is_followed_after_r_has_underflowed():
    assert WIDE.hazard(1001) == close(mp.npdf(1000) / mp.ncdf(-1000))
    assert WIDE.given(101).reliability(0.01) == close(mp.ncdf(-100 - mp.mpf("0.01")) / mp.ncdf(-100))
    assert WIDE.given(51).mttf() == close(mp.npdf(50) / mp.ncdf(-50) - 50)


@pytest.mark.parametrize("sigma", [1e-6, 0.1, 0.5, 1, 100])
def test_lives_below_zero_count_as_zero(sigma):
    cuts = sorted({0, *(max(1 + k * mp.mpf(sigma), 0) for k in (-12, -4, 0, 4, 12))})
    mean, square = (mp.quad(lambda u, n=n: u**n * mp.npdf(u, 1, sigma), cuts) for n in (1, 2))
    for life in (Normal(mean=1, sigma=sigma), rk.from_scipy(stats.norm(1, sigma))):
        assert life.unreliability(0) == close(mp.ncdf(-1 / sigma))
        assert life.mttf() == close(mean) and life.std() == close(mp.sqrt(square - mean**2), 1e-7)
        assert life.median() == close(1) and life.simulate(1000, seed=1).min() >= 0
    life = Normal(mean=1, sigma=x)
    assert float(life.mttf().subs(x, sigma)) == close(mean)
    assert float(life.std().subs(x, sigma)) == close(mp.sqrt(square - mean**2))


def test_a_spare_takes_over_from_a_unit_that_failed_at_the_start():
    later = mp.quad(lambda u: mp.npdf(u - 1) * mp.ncdf(u - 1), [0, 2])
    expected = mp.ncdf(-1) + mp.ncdf(-1) ** 2 + later
    pair = rk.Standby(WIDE, WIDE)
    assert pair.reliability(2) == close(expected) and float(pair.reliability(t).subs(t, 2)) == close(expected)
    assert pair.mttf() == close(2 * (mp.ncdf(1) + mp.npdf(1)))


@pytest.mark.parametrize(
    "system",
    [
        rk.Series(WIDE, BOLT, Exponential(rate=0.3)),
        rk.KOutOfN(2, WIDE, WIDE, BOLT),
        rk.Standby(WIDE, rk.Series(BOLT, WIDE), switch=WIDE, dormant_rate=0.2),
        rk.Standby(WIDE, WIDE, switch=BOLT),
        rk.CommonMode(rk.Parallel(WIDE, WIDE), rate=0.1).given(0.5),
        WIDE.given(0),
    ],
)
def test_they_can_be_parts_of_anything(system):
    lives, ages = system.simulate(100_000, seed=1), np.array([0, 0.3, 1, 2.5])
    assert system.reliability(ages) == pytest.approx([(lives > age).mean() for age in ages], abs=0.006)
    assert pickle.loads(pickle.dumps(system)) == system == eval(repr(system), vars(rk))
    assert f"{system.reliability(1):.6f}"[:6] in repr(rk.explain(system, 1))
    assert rk.draw(system, 1).figure().axes


def exponential_against_normal(rate, mean, sigma):
    """F, for an exponential stress."""
    rate, mean, sigma = map(mp.mpf, (rate, mean, sigma))
    above = mp.exp((rate * sigma) ** 2 / 2 - rate * mean) * mp.ncdf(mean / sigma - rate * sigma)
    return mp.ncdf(-mean / sigma) + above


def as_other_kind(life):
    """The same distribution, of a kind with no closed form."""
    return rk.Series(life, rk.Fixed(1))


INTEGRATED = [
    (Exponential(rate=1), Exponential(rate=3), lambda: mp.mpf(3) / 4),
    (Weibull(scale=1, shape=8), Weibull(scale=1e20, shape=8), lambda: mp.mpf(10) ** -160),
    (Weibull(scale=1, shape=0.3, location=5), Weibull(scale=2**10, shape=0.3, location=5), lambda: 1 / 9),
    (Exponential(rate=1), Weibull(scale=1, shape=1, location=500), lambda: mp.exp(-500) / 2),
    (Exponential(rate=1), WIDE, lambda: exponential_against_normal(1, 1, 1)),
    (Exponential(rate=1), Normal(mean=400, sigma=5), lambda: exponential_against_normal(1, 400, 5)),
    (Exponential(rate=1), Normal(mean=30, sigma=1e-6), lambda: exponential_against_normal(1, 30, 1e-6)),
    (WIDE, Exponential(rate=1), lambda: 1 - exponential_against_normal(1, 1, 1)),
    (as_other_kind(Normal(mean=100, sigma=3)), Normal(mean=250, sigma=4), lambda: mp.ncdf(-30)),
    (
        Normal(mean=100, sigma=1e-4),
        as_other_kind(Normal(mean=130, sigma=3)),
        lambda: mp.ncdf(-10 + 5.5556e-9),
    ),
    (rk.from_scipy(stats.gamma(3)), rk.from_scipy(stats.gamma(90)), lambda: mp.betainc(90, 3, 0, 0.5, True)),
    (rk.from_pdf(sp.S.Half, end=2), rk.from_scipy(stats.uniform(1, 2)), lambda: 1 / 8),
    (rk.from_pdf(sp.S.Half, end=2), Weibull(scale=1, shape=2, location=3), lambda: 0),
    (rk.Standby(*[Exponential(rate=1)] * 2), Exponential(rate=1), lambda: 3 / 4),
    (rk.from_scipy(stats.norm(1, 3)), rk.from_scipy(stats.norm(6, 4)), lambda: mp.ncdf(-1)),
    (30, Normal(mean=50, sigma=1), lambda: mp.ncdf(-20)),
    (Exponential(rate=1), 300, lambda: mp.exp(-300)),
]


@pytest.mark.parametrize(("stress", "strength", "risk"), INTEGRATED, ids=range(len(INTEGRATED)))
def test_any_pair_keeps_the_digits_of_a_small_chance(stress, strength, risk):
    part = stress_strength(stress=stress, strength=strength)
    assert part.unreliability() == close(risk(), 1e-8)
    assert stress_strength(stress=strength, strength=stress).reliability() == close(risk(), 1e-8)
    assert np.mean(part.simulate(20_000, seed=1) == 0) == pytest.approx(float(risk()), abs=0.012)


@pytest.mark.parametrize(
    "make",
    [
        lambda x: stress_strength(stress=WIDE, strength=Normal(mean=x, sigma=2)),
        lambda x: stress_strength(stress=Lognormal(median=1, sigma=1), strength=Lognormal(median=x, sigma=2)),
        lambda x: stress_strength(stress=Exponential(rate=2), strength=Exponential(mttf=x)),
        lambda x: stress_strength(stress=WIDE, strength=Weibull(scale=x, shape=3)),
        lambda x: stress_strength(stress=x, strength=WIDE),
        lambda x: stress_strength(stress=WIDE, strength=x),
    ],
)
def test_the_formula_gives_the_number(make):
    assert float(make(x).reliability().subs(x, 3)) == close(make(3).reliability())
    system = rk.Series(make(x), Exponential(rate=1))
    assert float(system.reliability(2).subs(x, 3)) == close(make(3).reliability() * mp.exp(-2))
    assert rk.solve(make(x).unreliability(), make(3).unreliability()) == close(3, 1e-7)
    assert "strength" in repr(rk.explain(make(x)))


def test_a_strength_is_solved_for_far_into_the_tail():
    part = stress_strength(stress=Normal(mean=20, sigma=3), strength=Normal(mean=x, sigma=4))
    assert rk.solve(part.unreliability(), float(mp.ncdf(-12))) == close(80)


def test_the_working_is_the_textbooks():
    assert "Φ((40 - 20)/sqrt(7^2 + 6^2)) = 0.98497" in repr(rk.explain(BOLT))
    assert "1 - Φ((700 - 900)/300) = 0.747507" in repr(rk.explain(Normal(mean=900, sigma=300), 700))
    assert "below 0" in repr(rk.explain(WIDE, "mttf"))
    assert "= μ = 900" in repr(rk.explain(Normal(mean=900, sigma=30), "mttf"))


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: Normal(mu=900, std=300), "mean= for mu and sigma= for std"),
        (lambda: Normal(mean=900, sigma=0), "sigma must be"),
        (lambda: WIDE.design_life(0.9), "R starts at 0.841345"),
        (lambda: stress_strength(stress=20, strength=40), "must have a spread"),
        (lambda: stress_strength(stress=(20, 6), strength=WIDE), "stress must be a number or a distribution"),
        (lambda: stress_strength(stress=WIDE, strength=stats.norm(4)), "strength must be .* from_scipy"),
        (lambda: stress_strength(stress=rk.Fixed(0.9), strength=WIDE), "stress must be a number or a"),
        (BOLT.mttf, "no time in it"),
    ],
)
def test_refusals(call, advice):
    with pytest.raises((ValueError, TypeError), match=advice):
        call()


@pytest.mark.parametrize("time", [1e-20, 1e-3, 1, 50, 500])
def test_the_last_of_many_lives_keeps_its_digits(time):
    last = rk.from_reliability(1 - (1 - sp.exp(-t / 10)) ** 10)
    F = -mp.expm1(-mp.mpf(time) / 10)
    expected = [float(F**10), float(F**9 * (1 - F))]
    assert [last.unreliability(time), last.pdf(time)] == pytest.approx(expected, rel=1e-9, abs=0)

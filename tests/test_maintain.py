"""Renewal, age replacement and proof tests, against closed forms and sums taken period by period."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy import integrate, optimize, special
from sizes import size

import relkit as rk
from relkit.maintain import average_unavailability, best_age, cost_rate, renewed

WEAR = rk.Weibull(scale=100, shape=2)


def close(value, rel=1e-9):
    return approx(value, rel=rel, abs=0)


def R_renewed(t, scale, shape, T):
    n, u = np.divmod(t, T)
    return np.exp(-n * (T / scale) ** shape - (u / scale) ** shape)


def piece_by_piece(f, periods, end, breakpoints=()):
    """Gauss's rule between each two breakpoints, on t = a + (b − a)u⁴."""
    edges = np.unique(np.concatenate([*(np.arange(0, end, T) for T in periods), breakpoints, [end]]))
    u, w = np.polynomial.legendre.leggauss(30)
    u, width = (u + 1) / 2, np.diff(edges)[:, None]
    return float(np.sum(f(edges[:-1, None] + width * u**4) * width * 2 * u**3 * w))


def test_the_textbook_values():
    assert renewed(WEAR, every=20).reliability(90) == close(0.843664816596)
    assert renewed(WEAR, every=20).mttf() == close(503.346615452)
    assert best_age(rk.Weibull(scale=1000, shape=2.5), planned=1, failure=5) == close(493.046957597)
    assert best_age(rk.Exponential(rate=0.01), planned=1, failure=5) == math.inf
    assert average_unavailability(rk.Exponential(rate=1e-5), test_every=8760) == close(0.0425485655782)


@pytest.mark.parametrize("shape", [0.3, 1.2, 2, 8])
@pytest.mark.parametrize("every", [1e-3, 0.7, 20, 150, 1e9])
def test_a_structure_of_copies_agrees_with_the_geometric_sum(shape, every):
    def moments(copies):
        """The mean and the mean square of so many in series."""
        H, a = copies * (mp.mpf(every) / 100) ** shape, 100 / mp.mpf(copies) ** (1 / mp.mpf(shape))
        M, M1 = (a**k / shape * mp.gammainc(k / mp.mpf(shape), 0, H) for k in (1, 2))
        F = -mp.expm1(-H)
        return np.array([M / F, 2 * M1 / F + 2 * every * M * (1 - F) / F**2])

    part = renewed(rk.Weibull(scale=100, shape=shape), every=every)
    pair = rk.Parallel(part, part)
    for model, (mean, square) in [(part, moments(1)), (pair, 2 * moments(1) - moments(2))]:
        assert model.mttf() == close(float(mean))
        assert model.std() == close(float(mp.sqrt(square - mean**2)))


@pytest.mark.parametrize(
    "periods", [(20, 30, 7), (1, math.pi, math.e), (0.3, 0.5, 0.7), (0.5, 73, 365)][: size(2, 4)]
)
def test_several_periods_at_once(periods):
    lives = list(zip((100, 150, 900), (2, 2.5, 0.8), periods, strict=True))
    a, b, c = (renewed(rk.Weibull(scale=s, shape=k), every=T) for s, k, T in lives)
    system = rk.Series(rk.Parallel(a, b), c, rk.Weibull(scale=3000, shape=1.5, location=41.3))

    def R(t):
        a, b, c = (R_renewed(t, *life) for life in lives)
        return (a + b - a * b) * c * np.exp(-((np.maximum(t - 41.3, 0) / 3000) ** 1.5))

    assert system.mttf() == close(piece_by_piece(R, periods, 15_000, [41.3]))
    later = piece_by_piece(lambda t: R(t) * (t > 33.3), periods, 15_000, [41.3, 33.3]) / R(33.3)
    assert system.given(33.3).mttf() == close(later)


def test_unrelated_periods_over_thousands_of_renewals():
    def R(t):
        return 1 - (1 - R_renewed(t, 100, 2, 2)) * (1 - R_renewed(t, 100, 2, math.pi))

    pair = rk.Parallel(renewed(WEAR, every=2), renewed(WEAR, every=math.pi))
    assert pair.mttf() == close(piece_by_piece(R, [2, math.pi], 150_000))


def test_a_renewed_part_beside_one_with_a_long_tail():
    part, slow = renewed(WEAR, every=20), rk.from_reliability((1 + rk.t / 50) ** -1.5)
    both = piece_by_piece(lambda t: R_renewed(t, 100, 2, 20) * (1 + t / 50) ** -1.5, [20], 20_000)
    assert rk.Parallel(part, slow).mttf() == close(503.346615452 + 100 - both)
    assert rk.Parallel(part, slow).std() == rk.Parallel(part, 0.5).mttf() == math.inf


def test_breakpoints_and_jumps_inside_the_period():
    late = renewed(rk.Series(0.99, rk.Weibull(scale=100, shape=0.7, location=5)), every=12)
    nested = renewed(rk.Parallel(renewed(WEAR, every=7), WEAR), every=30)
    area = 0.99 * (5 + 100 * special.gamma(1 + 1 / 0.7) * special.gammainc(1 / 0.7, 0.07**0.7))
    assert late.mttf() == close(area / (1 - 0.99 * math.exp(-(0.07**0.7))))

    def R(t):
        return 1 - (1 - R_renewed(t, 100, 2, 7)) * (1 - np.exp(-((t / 100) ** 2)))

    assert nested.mttf() == close(piece_by_piece(R, [7], 30) / (1 - R(30)))
    for model in (late, nested):
        assert rk.Series(model, 1.0).mttf() == close(model.mttf())


def test_renewal_that_is_always_in_time_or_never():
    safe = renewed(rk.Weibull(scale=10, shape=2, location=30), every=20)
    assert (safe.reliability(1e6), safe.mttf(), safe.median()) == (1, math.inf, math.inf)
    assert rk.Series(safe, WEAR).mttf() == close(WEAR.mttf())
    late = renewed(rk.from_reliability(1 - rk.t / 10, end=10), every=20)
    assert [*late.reliability([5, 15, 25]), late.mttf(), late.median()] == close([0.5, 0, 0, 5, 5])


def test_the_hazard_starts_again_at_each_renewal():
    part = renewed(WEAR, every=0.1)
    assert part.hazard([0.3, 0.35, 1000]) == approx([0, 1e-5, 0], abs=1e-15)
    assert part.unreliability(0.35) == close(-math.expm1(-3.25e-6))
    assert part.given(999.99).unreliability(0.02) == close(-math.expm1(-(0.1**2 - 0.09**2 + 0.01**2) / 1e4))
    assert part.reliability(part.design_life(0.9)) == close(0.9)
    assert "(0.1)^3" in repr(rk.explain(part, 0.3))


def test_formulas():
    lam, T = sp.symbols("lambda T", positive=True)
    unit = rk.Exponential(rate=lam)
    values, q = {lam: 0.01, T: 20}, math.exp(-0.2)
    mean = (2 * (1 - q) - (1 - q * q) / 2) / 0.01 / (1 - q) ** 2
    assert float(renewed(rk.Parallel(unit, unit), every=T).mttf().subs(values)) == close(mean)
    assert renewed(unit, every=T).mttf() == 1 / lam
    U = average_unavailability(unit, test_every=T)
    assert sp.simplify(U - (1 - (1 - sp.exp(-lam * T)) / (lam * T))) == 0
    assert float(cost_rate(unit, T, planned=1, failure=5).subs(values)) == close((5 - 4 * q) * 0.01 / (1 - q))
    pair = rk.Parallel(renewed(WEAR, every=20), WEAR)
    for measure in (pair.reliability, pair.pdf, pair.hazard):
        assert float(measure(rk.t).subs(rk.t, 93)) == close(measure(93))


@pytest.mark.parametrize("every", [3, 40])
def test_simulation_equality_and_pictures(every):
    part = renewed(rk.Parallel(WEAR, WEAR), every=every, name="pumps")
    assert part.simulate(40_000, seed=1).mean() == close(part.mttf(), 0.02)
    assert pickle.loads(pickle.dumps(part)) == part == eval(repr(part), vars(rk))
    assert part != renewed(part.model, every=5, name="pumps")
    assert f"renewed every T = {every}" in repr(rk.explain(rk.Series(part, 0.9), 100))
    assert "M/F" in repr(rk.explain(part, "mttf"))


@pytest.mark.parametrize("t", [7, 90, 3001])
def test_renewed_units_in_standby(t):
    system = rk.Standby(renewed(WEAR, every=20), renewed(WEAR, every=30), switch=0.9, dormant_rate=1e-3)

    def relieved(s):
        return (
            2e-4
            * (s % 20)
            * R_renewed(s, 100, 2, 20)
            * 0.9
            * np.exp(-1e-3 * s)
            * R_renewed(t - s, 100, 2, 30)
        )

    R = R_renewed(t, 100, 2, 20) + piece_by_piece(relieved, [20], t, np.arange(t, 0, -30))
    assert [system.reliability(t), system.unreliability(t)] == close([R, 1 - R], 1e-7)
    assert system.pdf(t + 0.5) == close(-np.diff(system.reliability([t + 0.499, t + 0.501]))[0] / 0.002, 1e-5)


def test_the_mean_life_of_a_renewed_spare_that_can_die_waiting():
    alive = integrate.quad(lambda s: 2e-4 * s * math.exp(-((s / 100) ** 2) - 0.01 * s), 0, 1000)[0]
    system = rk.Standby(WEAR, renewed(WEAR, every=20), dormant_rate=0.01)
    assert system.mttf() == close(WEAR.mttf() + alive * 503.346615452, 1e-7)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize(("shape", "failure"), [(1.2, 2), (1.5, 1e9), (2.5, 5), (40, 1.01)])
def test_the_best_age_of_a_weibull_in_any_unit(unit, shape, failure):
    def gap(x):
        H = math.exp(shape * x)
        running = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, H)
        return shape * H / math.exp(x) * running + math.expm1(-H) - 1 / (failure - 1)

    age = unit * math.exp(optimize.brentq(gap, -15, 6 / shape, xtol=1e-14))
    assert best_age(rk.Weibull(scale=unit, shape=shape), planned=1, failure=failure) == close(age)


@pytest.mark.parametrize("failure", [1.5, 3, 8, 30, 300])
@pytest.mark.parametrize(
    "model",
    [
        rk.Series(rk.Parallel(rk.Weibull(scale=10, shape=12), 0.85), rk.Weibull(scale=100, shape=5)),
        rk.Series(rk.Weibull(scale=500, shape=0.5), rk.Weibull(scale=100, shape=4)),
        rk.Lognormal(median=50, sigma=0.7),
        rk.Weibull(scale=30, shape=0.7, location=10),
        rk.Normal(mean=60, sigma=25),
        rk.from_reliability(1 - rk.t / 400, end=100),
        rk.Parallel(renewed(WEAR, every=45), renewed(WEAR, every=60)),
    ],
    ids=["two dips", "bathtub", "lognormal", "location", "normal", "sudden end", "renewed"],
)
def test_no_age_is_cheaper_than_the_best(model, failure):
    t = np.linspace(0, 2000, 200_001)
    R = model.reliability(t)
    costs = (R + failure * (1 - R))[1:] / integrate.cumulative_trapezoid(R, t)
    age = best_age(model, planned=1, failure=failure)
    lowest = min(costs.min(), failure / model.mttf())
    assert cost_rate(model, age, planned=1, failure=failure) == close(lowest, 2e-4)
    assert (age < math.inf) == (costs.min() < failure / model.mttf() * (1 - 1e-5))


@pytest.mark.parametrize("failure", [1.001, 5, 1e6])
def test_the_best_age_of_a_life_that_ends(failure):
    k, uniform = 1 / (failure - 1), rk.from_reliability(1 - rk.t / 7, end=7)
    assert best_age(uniform, planned=1, failure=failure) == close(14 / (1 + math.sqrt(1 + 2 / k)))


@pytest.mark.parametrize(
    "ages", [np.linspace(20, 4000, 200), np.geomspace(1e-6, 1e9, 300)], ids=["even", "wide"]
)
@pytest.mark.parametrize(
    "model",
    [
        rk.Weibull(scale=1000, shape=5),
        rk.from_hazard(5e-15 * rk.t**4),
        rk.from_reliability(lambda t: np.exp(-((t / 1000) ** 5))),
    ],
    ids=["Weibull", "hazard", "plain function"],
)
def test_cost_rates_at_ages_that_no_unit_reaches(model, ages):
    H = (ages / 1000) ** 5
    running = 1000 * special.gamma(1.2) * special.gammainc(0.2, H)
    assert cost_rate(model, ages, planned=1, failure=5) == close((5 - 4 * np.exp(-H)) / running)


def test_where_replacement_never_pays():
    for model in (rk.Weibull(scale=5, shape=0.8), rk.from_hazard(0.1), rk.Parallel(WEAR, 0.5)):
        assert best_age(model, planned=1, failure=50) == math.inf
    assert best_age(WEAR, planned=5, failure=5) == math.inf
    rates = cost_rate(WEAR, [0, 1e6, math.inf], planned=1, failure=5)
    assert rates == close([math.inf, 5 / WEAR.mttf(), 5 / WEAR.mttf()])


def test_a_small_unavailability_keeps_its_digits():
    unit = rk.Exponential(rate=1e-15)
    assert average_unavailability(rk.Parallel(unit, unit), test_every=[1, 10]) == close(
        [1e-30 / 3, 1e-28 / 3]
    )
    assert average_unavailability(rk.Exponential(rate=1), test_every=1e6) == close(1 - 1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: renewed(WEAR, every=0), "every must be greater than 0"),
        (lambda: renewed(0.9, every=5), "no time in it"),
        (lambda: cost_rate(WEAR, -1, planned=1, failure=5), "age must be 0 or more"),
        (lambda: best_age(WEAR, planned=0, failure=5), "planned must be greater than 0"),
        (lambda: best_age(rk.Exponential(rate=sp.Symbol("a")), planned=1, failure=5), "needs numbers"),
        (lambda: average_unavailability(rk.Repairable(mttf=9, mttr=1), test_every=5), "stay hidden"),
        (lambda: rk.Standby(renewed(rk.Series(0.9, WEAR), every=5), WEAR).reliability(12), "jumps"),
        (lambda: rk.Standby(renewed(WEAR, every=20), WEAR).reliability(np.arange(1, 2002)), "so many times"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()

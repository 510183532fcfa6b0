"""Every measure against mpmath, over the whole range that is promised."""

import math
import random
from functools import cache

import mpmath as mp
import numpy as np
import oracle
import pytest
import sympy as sp
from scipy import stats
from sizes import size

import relkit as rk
from relkit import t

pytestmark = pytest.mark.filterwarnings("error")


def close(value, exact, tolerance=1e-9):
    """Relative error; a value that a float cannot hold only has to be as small."""
    return abs(value - exact) <= tolerance * abs(exact) + 1e-290


def extreme_system(seed, depth, shapes=(0.2, 100)):
    rng = random.Random(seed)
    centre, spread = rng.uniform(-5, 8), rng.choice([0.1, 1, 4])

    def leaf():
        scale = 10 ** (centre + rng.uniform(-spread, spread))
        shape = math.exp(rng.uniform(*map(math.log, shapes)))
        return rng.choice(
            [
                oracle.exponential(1 / scale),
                oracle.weibull(scale, shape),
                oracle.weibull(scale, shape),
                oracle.weibull(scale, shape, location=scale * rng.uniform(0.1, 3)),
                oracle.lognormal(scale, rng.uniform(0.05, 3)),
            ]
        )

    return oracle.random_system(rng, leaf, depth), rng


@pytest.mark.parametrize("seed", range(size(15, 60)))
def test_the_four_curves(seed):
    reference, rng = extreme_system(seed, seed % 3)
    times = [
        rng.choice(reference.marks) * 10 ** rng.uniform(-power, power / 3) for power in (0.01, 1, 3, 6, 30)
    ]
    with mp.workdps(200):
        for time in times:
            (R, F), H = reference.probabilities(time), oracle.cumulative(reference, time)
            assert close(reference.model.reliability(time), R)
            assert close(reference.model.unreliability(time), F)
            if H < 1e100 and F > 1e-150:
                h = oracle.hazard(reference, time)
                assert close(reference.model.hazard(time), h)
                assert close(reference.model.pdf(time), h * R)
    assert (reference.model.reliability(0), reference.model.unreliability(0)) == (1, 0)
    assert reference.model.hazard(0) >= 0


@pytest.mark.parametrize("seed", range(100, size(103, 112)))
def test_mean_and_spread(seed):
    reference, _ = extreme_system(seed, 1)
    with mp.workdps(20):
        unit = reference.model.median()  # only a unit of time, which mpmath's absolute tolerance needs
        x = sorted(mp.log(mark / unit) for mark in reference.marks)
        edges = [x[0] - 40, x[0] - 10, x[0] - 3, *x, x[-1] + 1, x[-1] + 3, x[-1] + 10]
        seen = {}

        def R(x):
            if x not in seen:
                seen[x] = reference.probabilities(unit * mp.exp(x))[0]
            return seen[x]

        first, second = (mp.quad(lambda x, k=k: k * mp.exp(k * x) * R(x), edges, maxdegree=4) for k in (1, 2))
        assert close(reference.model.mttf(), unit * first)
        assert close(reference.model.std(), unit * mp.sqrt(second - first**2))


@pytest.mark.parametrize("seed", range(200, size(207, 230)))
def test_design_life_brackets_the_goal(seed):
    reference, _ = extreme_system(seed, seed % 3)
    with mp.workdps(60):
        for goal in (1 - 2.0**-40, 0.99, 0.5, 1e-100):
            life = mp.mpf(reference.model.design_life(goal))
            assert (
                reference.probabilities(life * (1 + 1e-10))[0]
                <= goal
                <= reference.probabilities(life * (1 - 1e-10))[0]
            )


@pytest.mark.parametrize("seed", range(300, size(307, 330)))
def test_survivors_of_any_age(seed):
    reference, rng = extreme_system(seed, seed % 3, shapes=(0.2, 20))
    with mp.workdps(250):
        for age in (rng.choice(reference.marks) * 1.01, max(reference.marks) * 10 ** rng.uniform(0, 3)):
            survivor, spent = reference.model.given(age), oracle.cumulative(reference, age)
            scale = min(age, float(1 / (oracle.hazard(reference, age) + 1e-300)))
            for time in (scale * 1e-60, scale * 1e-7, scale):
                gain = oracle.cumulative(reference, mp.mpf(age) + time) - spent
                assert close(survivor.reliability(time), mp.exp(-gain))
                assert close(survivor.unreliability(time), -mp.expm1(-gain))


@pytest.mark.parametrize("seed", range(size(6, 25)))
def test_exponential_standby_with_rates_far_apart_or_nearly_equal(seed):
    rng = random.Random(seed)
    base = 10 ** rng.uniform(-8, 5)
    rates = [
        base * (10 ** rng.uniform(-4, 4) if seed % 2 else 1 + 1e-13 * i) for i in range(rng.randint(2, 5))
    ]
    model = rk.Standby(*(rk.Exponential(rate=rate) for rate in rates))
    with mp.workdps(400):
        exact = list(map(mp.mpf, rates))
        weights = [mp.fprod(b / (b - a) for b in exact if b != a) for a in exact]
        for time in np.array([1e-18, 1e-3, 1, 30, 1e4]) / min(rates):
            terms = [w * mp.exp(-a * time) for w, a in zip(weights, exact, strict=True)]
            assert close(model.reliability(time), sum(terms))
            assert close(model.unreliability(time), 1 - sum(terms))
            assert close(model.hazard(time), mp.fdot(terms, exact) / sum(terms))


@cache
def weibull_sum_series(shapes):
    """{p: c} in F = Σ c·tᵖ for a sum of Weibull lives of scale 1, from their Laplace transforms' series."""
    product = {0: mp.mpf(1)}
    for shape in shapes:
        series = {k * shape: -((-1) ** k) * mp.gamma(k * shape + 1) / mp.factorial(k) for k in range(1, 90)}
        before, product = product, {}
        for p, a in before.items():
            for q, b in series.items():
                product[p + q] = product.get(p + q, 0) + a * b
    return {p: c / mp.gamma(p + 1) for p, c in product.items()}


def weibull_sum_unreliability(shapes, time):
    return sum(c * mp.mpf(time) ** p for p, c in weibull_sum_series(tuple(shapes)).items())


@pytest.mark.parametrize("scale", [1e-9, 1e12])
@pytest.mark.parametrize(
    ("shapes", "times"),
    [
        ([0.25] * 3, [1e-40, 1e-3, 1, 1000]),
        ([0.5, 2], [1e-30, 0.1, 2]),
        ([1.5] * 4, [1e-12, 1, 4]),
        ([100, 100], [0.4, 1.01]),
        ([8, 0.5, 1], [1e-6, 1.2]),
    ],
)
def test_weibull_standby(shapes, times, scale):
    model = rk.Standby(*(rk.Weibull(scale=scale, shape=shape) for shape in shapes))
    with mp.workdps(80):
        for time in map(mp.mpf, times):
            F = weibull_sum_unreliability(shapes, time)
            f = (weibull_sum_unreliability(shapes, time * (1 + mp.mpf(1e-20))) - F) / (time * 1e-20 * scale)
            assert close(model.unreliability(float(time) * scale), F, 1e-7)
            assert close(model.reliability(float(time) * scale), 1 - F, 1e-7)
            assert close(model.pdf(float(time) * scale), f, 1e-7)


@pytest.mark.parametrize("shape", [0.2, 0.7, 3, 100])
def test_locations_only_delay_a_cold_standby(shape):
    plain = rk.Standby(*[rk.Weibull(scale=10, shape=shape)] * 3)
    delayed = rk.Standby(*[rk.Weibull(scale=10, shape=shape, location=8)] * 3)
    times = np.array([2.0**-10, 16, 30, 31])
    for measure in ("reliability", "unreliability", "hazard"):
        assert getattr(delayed, measure)(times + 24) == pytest.approx(
            getattr(plain, measure)(times), rel=1e-7, abs=0
        )


@pytest.mark.parametrize("dormant_rate", [0, 0.3])
@pytest.mark.parametrize("switch", [1, 0.8, 0, rk.Exponential(rate=0.2)])
def test_convolution_agrees_with_the_markov_chain(switch, dormant_rate):
    rates, options = [1, 0.01, 3], dict(switch=switch, dormant_rate=dormant_rate)
    chain = rk.Standby(*(rk.Exponential(rate=rate) for rate in rates), **options)
    convolved = rk.Standby(*(rk.Parallel(rk.Exponential(rate=rate)) for rate in rates), **options)
    times = np.array([1e-25, 1e-3, 1, 100, 2e4, 2e5])
    for measure in ("reliability", "unreliability", "hazard"):
        assert getattr(convolved, measure)(times) == pytest.approx(
            getattr(chain, measure)(times), rel=1e-7, abs=1e-290
        )
    assert (convolved.mttf(), convolved.std()) == pytest.approx((chain.mttf(), chain.std()), rel=1e-7)


@pytest.mark.parametrize("seed", range(size(3, 15)))
def test_stiff_markov_chains(seed):
    rng, n = random.Random(seed), 3 + seed % 3
    scale = 10 ** rng.uniform(-9, 6)
    rates = {(i, i + 1): scale * 10 ** rng.uniform(-7, -5) for i in range(n - 1)}
    rates |= {(i, rng.randrange(i)): scale * 10 ** rng.uniform(-1, 2) for i in range(1, n)}
    model = rk.Markov(rates, start=0, up=range(n - 1))
    with mp.workdps(150):
        Q = mp.zeros(n)
        for (a, b), rate in rates.items():
            Q[a, b] += rate
            Q[a, a] -= rate
        up = Q[: n - 1, : n - 1]
        mean = mp.lu_solve(-up, mp.ones(n - 1, 1))[0]
        assert close(model.mttf(), mean)
        for time in (1e-12 / scale, 1 / scale, float(mean), float(mean) * 5000):
            alive = mp.expm(up * time)[0, :]
            assert close(model.reliability(time), sum(alive))
            assert close(model.unreliability(time), 1 - sum(alive))
            assert close(model.hazard(time), alive[n - 2] * rates[n - 2, n - 1] / sum(alive))
            probabilities = mp.expm(Q * time)[0, :]
            assert close(model.availability(time), 1 - probabilities[n - 1])
            assert close(model.probabilities(time)[n - 1], probabilities[n - 1])
        assert close(model.steady_state()[n - 1], probabilities[n - 1])


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("shape", [0.2, 1, 3.5, 100])
@pytest.mark.parametrize("way", ["h", "f", "R", "plain h", "plain f", "scipy"])
def test_a_weibull_is_the_same_by_every_route(way, shape, scale):
    def h(t):
        return shape / scale * (t / scale) ** (shape - 1)

    model = {
        "h": lambda: rk.from_hazard(h(t)),
        "f": lambda: rk.from_pdf(h(t) * sp.exp(-((t / scale) ** shape))),
        "R": lambda: rk.from_reliability(sp.exp(-((t / scale) ** shape))),
        "plain h": lambda: rk.from_hazard(h),
        "plain f": lambda: rk.from_pdf(lambda t: h(t) * np.exp(-((t / scale) ** shape))),
        "scipy": lambda: rk.from_scipy(stats.weibull_min(shape, scale=scale)),
    }[way]()
    H = np.array([1e-40, 1e-6, 1, 300] + [5000] * (way != "plain f"))
    times, tolerance = scale * H ** (1 / shape), dict(rel=1e-7 if "plain" in way else 1e-9, abs=0)
    assert model.reliability(times) == pytest.approx(np.exp(-H), **tolerance)
    assert model.unreliability(times) == pytest.approx(-np.expm1(-H), **tolerance)
    assert model.hazard(times) == pytest.approx(h(times), **tolerance)
    first, second = mp.gamma(1 + 1 / mp.mpf(shape)), mp.gamma(1 + 2 / mp.mpf(shape))
    assert model.mttf() == pytest.approx(float(scale * first), **tolerance)
    assert model.std() == pytest.approx(float(scale * mp.sqrt(second - first**2)), **tolerance)
    assert model.median() == pytest.approx(scale * math.log(2) ** (1 / shape), **tolerance)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("power", [0.5, 1, 1.01, 2, 2.01, 7])
@pytest.mark.parametrize("way", ["h", "f", "R", "plain R"])
def test_heavy_tails(way, power, scale):
    model = {
        "h": lambda: rk.from_hazard(power / (t + scale)),
        "f": lambda: rk.from_pdf(power / scale * (1 + t / scale) ** (-power - 1)),
        "R": lambda: rk.from_reliability((1 + t / scale) ** -power),
        "plain R": lambda: rk.from_reliability(lambda t: (1 + t / scale) ** -power),
    }[way]()
    mean = scale / (power - 1) if power > 1 else math.inf
    std = mean * math.sqrt(power / (power - 2)) if power > 2 else math.inf
    assert (model.mttf(), model.std()) == pytest.approx((mean, std), rel=1e-9, abs=0)


@pytest.mark.parametrize("end", [1e-9, 12, 1e12])
@pytest.mark.parametrize("power", [0.5, 1, 4])
@pytest.mark.parametrize("way", ["f", "R", "h"])
def test_bounded_lives(way, power, end):
    F = (t / end) ** power
    make, f = {
        "f": (rk.from_pdf, F.diff(t)),
        "R": (rk.from_reliability, 1 - F),
        "h": (rk.from_hazard, F.diff(t) / (1 - F)),
    }[way]
    model = make(f, end=end)
    shares = np.array([1e-25, 0.3, 1 - 1e-5])
    assert model.unreliability(shares * end) == pytest.approx(shares**power, rel=1e-9, abs=0)
    assert model.reliability(shares * end) == pytest.approx(
        -np.expm1(power * np.log(shares)), rel=1e-9, abs=0
    )
    assert model.mttf() == pytest.approx(end * power / (power + 1), rel=1e-9, abs=0)
    assert model.given(end / 2).reliability(end / 4) == pytest.approx(
        (1 - 0.75**power) / (1 - 0.5**power), rel=1e-9
    )
    assert [f(2 * end) for f in (model.reliability, model.pdf, model.hazard)] == [0, 0, math.inf]


@pytest.mark.parametrize(("shape", "limit"), [(0.3, math.inf), (0.5, 0.01), (0.7, 0)])
def test_the_hazard_at_zero_is_its_limit(shape, limit):
    unit = rk.Weibull(scale=100, shape=shape)
    assert rk.Parallel(unit, unit).hazard(0) == pytest.approx(limit)
    assert rk.Standby(unit, unit).hazard(0) == pytest.approx(limit * math.pi / 4)


def test_a_plain_reliability_function_is_accurate_or_says_so():
    model = rk.from_reliability(lambda t: math.exp(-((t / 100) ** 2)))
    times = np.array([0.5, 50, 1000])
    assert model.hazard(times) == pytest.approx(2e-4 * times, rel=1e-7)
    for measure in (model.unreliability, model.hazard, model.pdf):
        with pytest.raises(rk.AccuracyError, match="formula in rk.t"):
            measure(1e-6)
    with pytest.raises(rk.AccuracyError):
        model.hazard(1e4)


def test_a_plain_reliability_function_serves_in_standby():
    own = rk.Standby(*[rk.from_reliability(lambda t: np.exp(-(t**1.5)))] * 3)
    with mp.workdps(60):
        for time in (0.1, 2, 5):
            assert close(own.unreliability(time), weibull_sum_unreliability([1.5] * 3, time), 1e-7)


def test_many_times_give_what_each_does_alone():
    unit = rk.Weibull(scale=100, shape=0.7, location=5)
    for model in (
        rk.Standby(unit, unit, unit, dormant_rate=0.01),
        rk.from_pdf(200 / (t + 10) ** 3),
        rk.Parallel(unit, unit).given(900),
    ):
        times = np.linspace(0, 1000, 5001)
        for measure in (model.reliability, model.unreliability, model.hazard):
            assert measure(times)[::250] == pytest.approx(
                [measure(time) for time in times[::250]], rel=1e-8, abs=0
            )


def test_a_reliability_typed_close_to_one_keeps_its_complement():
    assert rk.Parallel(*[0.999999999999] * 3).unreliability() == pytest.approx(1e-36, rel=1e-12, abs=0)


def test_a_narrow_life_after_a_long_location_keeps_its_spread():
    unit = rk.Weibull(scale=1, shape=2, location=1e5)
    assert rk.Series(unit, unit).std() == pytest.approx(math.sqrt((1 - math.pi / 4) / 2), rel=1e-9)

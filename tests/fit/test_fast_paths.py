import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import stats
from scipy.optimize import brentq
from sizes import size

import relkit as rk
from relkit import fit

BEARINGS = [
    *(17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.40, 51.84, 51.96, 54.12, 55.56, 67.80),
    *(68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.40),
]
FANS_FAILED = [450, 1150, 1150, 1600, 2070, 2070, 2080, 3100, 3450, 4600, 6100, 8750]
FANS_RUNNING = [
    *(460, 1560, 1660, *[1850] * 5, *[2030] * 3, 2200, *[3000] * 4, 3200, *[3750] * 2, *[4150] * 4),
    *(*[4300] * 4, *[4850] * 4, *[5000] * 3, *[6100] * 3, 6300, *[6450] * 2, 6700, 7450, *[7800] * 2),
    *(*[8100] * 2, 8200, *[8500] * 3, *[8750] * 2, 9400, 9900, *[10100] * 3, 11500),
]
NIST = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386], [500] * 10  # e-Handbook, 8.4.1.3

HARD = {
    "fans": (FANS_FAILED, FANS_RUNNING),
    "two failures": ([1, 2], []),
    "one failure": ([5], [9]),
    "heavy censoring": ([1, 2, 3], [4] * 100_000),
    "early suspensions": ([900, 1000], [1] * 5000),
    "ties": ([10] * 50 + [20], []),
    "tied failures and a later suspension": ([10] * 5, [10, 11]),
    "almost equal": ([1e6, 1e6 + 1e-3, 1e6 + 3e-3], []),
    "huge": ([1e300, 3e300, 7e300], [9e300]),
    "tiny": ([1e-300, 3e-300, 7e-300], [9e-300]),
    "two hundred decades": ([1e-100, 1, 1e100], [1e20]),
    "a far suspension": ([1, 2, 3], [1e12]),
    "a suspension at 0": ([3, 5, 9], [0, 7]),
}


def log_likelihood(failures, suspensions):
    """Σ ln f + Σ ln R, straight from the definitions, as a function of ln β and ln θ."""
    failed, suspended = (
        [(mp.log(float(t)), int(n)) for t, n in zip(*np.unique(times, return_counts=True), strict=True) if t]
        for times in (failures, suspensions)
    )

    def total(log_shape, log_scale):
        shape = mp.exp(log_shape)
        hazards = sum(n * (log_shape - log_scale + (shape - 1) * (x - log_scale)) for x, n in failed)
        return hazards - sum(n * mp.exp(shape * (x - log_scale)) for x, n in failed + suspended)

    return total


def check_is_the_maximum(failures, suspensions):
    """The likelihood has one stationary point, so a vanishing Newton step at 60 digits proves the fit."""
    result = fit.weibull(failures, suspensions)
    with mp.workdps(60):
        total = log_likelihood(failures, suspensions)
        point = mp.log(result.model.shape), mp.log(result.model.scale)
        slope = mp.matrix([mp.diff(total, point, order) for order in [(1, 0), (0, 1)]])
        covariance = -(
            mp.matrix([[mp.diff(total, point, (2 - i - j, i + j)) for j in (0, 1)] for i in (0, 1)]) ** -1
        )
        assert mp.norm(covariance * slope) < 1e-11
        assert result.log_likelihood == pytest.approx(float(total(*point)), rel=1e-9)
        for i, name in enumerate(["shape", "scale"]):
            error = mp.sqrt(covariance[i, i])
            limits = [float(mp.exp(point[i] + z * error)) for z in stats.norm.ppf([0.05, 0.95])]
            assert result.standard_error(name) == pytest.approx(
                float(error * mp.exp(point[i])), rel=1e-6, abs=0
            )
            assert result.interval(name, confidence=0.9) == pytest.approx(limits, rel=1e-6, abs=0)


def test_published_fits():
    bearings, fans = fit.weibull(BEARINGS), fit.weibull(FANS_FAILED, suspensions=FANS_RUNNING)
    assert (bearings.model.shape, bearings.model.scale) == pytest.approx((2.10185, 81.8746), rel=3e-6)
    assert (fans.model.shape, fans.model.scale) == pytest.approx((1.05845, 26296.8), rel=5e-6)
    assert fans.standard_error("shape") == pytest.approx(0.268, abs=5e-4)
    assert fit.exponential(FANS_FAILED, FANS_RUNNING).model.mttf() == pytest.approx(28703.3, abs=0.05)
    assert fit.weibull(*NIST).model.shape == pytest.approx(1.7207972608, rel=1e-9)
    assert fit.weibull([1, 2, 3, 4, 5], [6] * 100).model.scale == pytest.approx(71.8322246808, rel=1e-9)


@pytest.mark.parametrize("name", HARD)
def test_hard_samples(name):
    check_is_the_maximum(*HARD[name])


@pytest.mark.parametrize("seed", range(size(6, 25)))
def test_random_samples(seed):
    rng = np.random.default_rng(seed)
    shape, scale, n = 10 ** rng.uniform(-1, 1.5), 10 ** rng.uniform(-9, 9), rng.integers(3, 30)
    lives, ends = scale * rng.weibull(shape, (2, n))
    failed = (lives <= ends) | (np.arange(n) < 2)
    check_is_the_maximum(lives[failed], ends[~failed])


def test_agrees_with_scipy():
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(NIST[0], right=NIST[1]), floc=0)
    model = fit.weibull(*NIST).model
    assert (model.shape, model.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_a_million_units_recover_their_parameters():
    lives = 500 * np.random.default_rng(1).weibull(2.5, 1_000_000)
    result = fit.weibull(lives[lives < 200], np.full((lives >= 200).sum(), 200))
    assert abs(result.model.shape - 2.5) < 4 * result.standard_error("shape") < 0.04
    assert abs(result.model.scale - 500) < 4 * result.standard_error("scale") < 10


@pytest.mark.parametrize(("suspensions", "freedom"), [([], 6), ([20, 60], 6), ([61], 8)])
def test_exponential_limits_follow_how_the_test_ended(suspensions, freedom):
    result, total = fit.exponential([10, 30, 60], suspensions), 100 + sum(suspensions)
    low, high = 2 * total / stats.chi2.ppf(0.975, freedom), 2 * total / stats.chi2.ppf(0.025, 6)
    assert result.model.rate == pytest.approx(3 / total)
    assert result.interval("mttf") == pytest.approx((low, high))
    assert result.interval("rate") == pytest.approx((1 / high, 1 / low))
    life = stats.expon(scale=total / 3)
    assert result.log_likelihood == pytest.approx(
        life.logpdf([10, 30, 60]).sum() + life.logsf(suspensions).sum()
    )


def test_mttf_interval():
    limits = fit.mttf_interval(total_time=800, failures=2, confidence=0.9)  # e-Handbook, 8.4.5.1
    assert limits == pytest.approx((127.068968274, 2251.22861063), rel=1e-9)
    none = fit.mttf_interval(total_time=1000, failures=0, confidence=0.8)
    assert none == pytest.approx((1000 / math.log(10), math.inf))


@pytest.mark.parametrize("r", [1, 7, 5000])
def test_each_mttf_limit_leaves_its_poisson_tail(r):
    low, high = fit.mttf_interval(total_time=1e4, failures=r, confidence=0.99)
    assert (stats.poisson.cdf(r, 1e4 / low), stats.poisson.sf(r - 1, 1e4 / high)) == pytest.approx(
        (0.005, 0.005)
    )


def test_plotting_positions_follow_johnsons_recurrence():
    units = sorted([(t, False) for t in FANS_FAILED] + [(t, True) for t in FANS_RUNNING])
    rank, expected = 0, []
    for i, (_, suspended) in enumerate(units):
        if not suspended:
            rank += (71 - rank) / (1 + 70 - i)
            expected.append((rank - 0.3) / 70.4)
    times, positions = fit.weibull(FANS_FAILED[::-1], FANS_RUNNING).plotting_positions()
    assert times.tolist() == FANS_FAILED
    assert positions == pytest.approx(expected)


def test_a_file_is_fitted_and_placed_in_a_system(tmp_path):
    path = tmp_path / "test.csv"
    path.write_text("hours,status\n100,F\n300,F\n400,S\n")
    data = rk.read_life_data(path)
    part = fit.exponential(data).model
    assert rk.Parallel(part, part).mttf() == pytest.approx(600)
    with pytest.raises(TypeError, match="own suspensions"):
        fit.weibull(data, suspensions=[5])


@pytest.mark.parametrize(
    "times",
    [(1, 2, 3), range(1, 4), iter([1, 2, 3]), np.arange(1, 4, dtype=np.uint8), [sp.Integer(1), 2, 3.0]],
)
def test_kinds_of_list(times):
    assert fit.exponential(times).model.rate == 0.5


@pytest.mark.parametrize(
    ("failures", "suspensions", "error", "message"),
    [
        ([13760], [13467, 12011, 7798, 7928], ValueError, "no finite estimate.*no unit ran longer"),
        ([5, 5, 5], [5], ValueError, "no finite estimate"),
        ([], [100, 250], ValueError, r"mttf_interval\(total_time=350, failures=0\)"),
        ([0, 5, 9], [], ValueError, "time of 0"),
        ([1e-300, 1e300], [1e308] * 1000, ValueError, "beyond the range"),
        ([5, -1], [], ValueError, "got -1 at index 1"),
        ([5, 9], [math.nan], ValueError, "suspensions must be finite"),
        ([5, 9, 12], [1, 0, 1], ValueError, "like a status column"),
        (np.ones((2, 2)), [], ValueError, "shape"),
        (np.ma.array([5, 9], mask=[0, 1]), [], ValueError, "masked"),
        (5, [], TypeError, "list of times"),
        ("pumps.csv", [], TypeError, "list of times"),
        ([5, "9"], [], TypeError, "holds '9'"),
        ([5, None], [], TypeError, "holds None"),
        ([5, 9], [True, False], TypeError, "holds True"),
        ([5, sp.Symbol("x")], [], TypeError, "not a plain number"),
    ],
)
def test_samples_with_no_weibull_fit(failures, suspensions, error, message):
    with pytest.raises(error, match=message):
        fit.weibull(failures, suspensions)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit.exponential([0, 0]), "every time is 0"),
        (lambda: fit.exponential([1e308, 1e308]), "beyond the range"),
        (lambda: fit.weibull(BEARINGS).interval("beta"), "'shape' or 'scale'"),
        (lambda: fit.weibull(BEARINGS).interval("shape", confidence=95), "0.95"),
        (lambda: fit.weibull(BEARINGS).interval("shape", confidence=1), "below 1"),
        (lambda: fit.mttf_interval(total_time=0, failures=1), "total_time"),
        (lambda: fit.mttf_interval(total_time=9, failures=-1), "failures"),
        (lambda: fit.mttf_interval(total_time=9, failures=0, terminated="failure"), "0 failures"),
        (lambda: fit.mttf_interval(total_time=9, failures=1, terminated="early"), "terminated must"),
    ],
)
def test_other_bad_values(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_fit_shows_its_estimates_and_method():
    shown = fit.weibull(FANS_FAILED, FANS_RUNNING)._repr_markdown_()
    assert (
        "12 failures and 58 suspensions" in shown and "| shape | 1.05845 | 0.268" in shown and "Wald" in shown
    )


@pytest.mark.parametrize("order", [np.asarray, np.sort, lambda ages: np.append(1e4 * ages.max(), ages)])
def test_a_large_fit_that_starts_from_a_sample_solves_the_whole_equation(order):
    ages = order(np.random.default_rng(2).weibull(1.7, 50_000))
    x = np.log(ages)
    shape = brentq(lambda b: np.average(x, weights=ages**b) - 1 / b - x.mean(), 0.1, 5, xtol=1e-14)
    found = fit.weibull(ages).model
    assert (found.shape, found.scale) == pytest.approx(
        (shape, np.mean(ages**shape) ** (1 / shape)), rel=1e-10
    )

"""The rules that lesson 10 states, tried beyond its examples."""

from itertools import permutations

import numpy as np
import pytest
from scipy import integrate, stats

import relkit as rk
from relkit.course.lessons import course_folder

FANS = rk.read_life_data(course_folder() / "data/fans.csv")
HOURS = np.concatenate([FANS.failures, FANS.suspensions])


def fan(shape):
    return stats.weibull_min(shape, scale=(np.sum(HOURS**shape) / 12) ** (1 / shape))


@pytest.mark.parametrize("r", [0, 1, 2, 12, 60])
def test_so_few_failures_is_a_chi_square_area(r):
    means = np.geomspace(0.1, 100, 20)
    assert stats.poisson.cdf(r, means) == pytest.approx(stats.chi2.sf(2 * means, 2 * r + 2))


@pytest.mark.parametrize("units", [2, 10, 70])
def test_the_limits_are_close_enough_when_failed_units_are_not_replaced(units):
    lives = np.random.default_rng(units).exponential(size=(10_000, units))
    for end in np.geomspace(0.02, 8, 12):
        r, total = (lives < end).sum(axis=1), np.minimum(lives, end).sum(axis=1)
        held = (stats.poisson.cdf(r, total) > 0.025) & (stats.poisson.sf(r - 1, total) > 0.025)
        assert held.mean() > 0.94, end


def test_each_failure_narrows_the_ratio_of_the_limits():
    r = np.arange(1, 500)
    assert np.all(np.diff(stats.chi2.ppf(0.975, 2 * r + 2) / stats.chi2.ppf(0.025, 2 * r)) < 0)


@pytest.mark.parametrize("seed", range(10))
def test_the_weibull_log_likelihood_as_written_and_its_falling_slope(seed):
    generator = np.random.default_rng(seed)
    times, r = generator.lognormal(size=8), generator.integers(1, 8)
    shape, scale = generator.uniform(0.3, 5, 2)
    life, logs = stats.weibull_min(shape, scale=scale), np.log(times[:r]).sum()
    written = r * np.log(shape / scale**shape) + (shape - 1) * logs - np.sum(times**shape) / scale**shape
    assert written == pytest.approx(life.logpdf(times[:r]).sum() + life.logsf(times[r:]).sum())
    slopes = [1 / b - np.average(np.log(times), weights=times**b) for b in np.geomspace(0.05, 50, 40)]
    assert np.all(np.diff(slopes) < 0)


def test_the_adjusted_rank_is_the_mean_over_every_order_that_the_record_allows():
    # Unit 0 fails, 1 and 2 are suspended, 3 fails, and 4 and 5 outlast it.
    orders = [o for o in permutations(range(6)) if o[0] == 0 and o.index(3) < min(o.index(4), o.index(5))]
    assert np.mean([order.index(3) + 1 for order in orders]) == pytest.approx(1 + (6 + 1 - 1) / (1 + 3))


def test_wald_limits_are_too_narrow_with_few_failures():
    tests = np.random.default_rng(1).weibull(1.5, size=(400, 4))
    low, high = np.transpose([rk.fit.weibull(lives).interval("shape") for lives in tests])
    assert np.mean((low < 1.5) & (high > 1.5)) < 0.9


@pytest.mark.parametrize("shape", [0.7, 2, 4])
def test_hiding_half_the_failures_stretches_the_scale_beyond_its_limits(shape):
    lives = np.random.default_rng(2).weibull(shape, 4000)
    fit = rk.fit.weibull(lives[:2000], suspensions=lives[2000:])
    assert fit.model.scale == pytest.approx(2 ** (1 / shape), rel=0.1)
    assert fit.interval("scale")[0] > 1


@pytest.mark.parametrize(("shape", "prevented"), [(0.64, -7), (1.06, 1), (1.4, 8), (1.74, 15)])
def test_failures_that_a_hundred_new_fans_prevent(shape, prevented):
    new, both = fan(shape).sf([5000, 10_000])
    assert round(100 * (new - both / new)) == prevented


def test_the_decision_on_the_fans_also_holds_in_the_long_run():
    def changing_pays(shape, failure):
        life = fan(shape)
        cost = (life.sf(5000) + failure * life.cdf(5000)) / integrate.quad(life.sf, 0, 5000)[0]
        return cost < failure / life.mean()

    assert not any(changing_pays(shape, failure=3) for shape in np.linspace(0.64, 1.74, 12))
    assert changing_pays(1.74, failure=20) and not changing_pays(1.06, failure=20)


def test_the_row_for_95_per_cent_is_named_when_90_was_asked():
    assert "for 95% confidence" in rk.exercise("10-lower-limit").check("48000/20.48").message

"""The rules that lesson 15 states hold beyond its examples."""

import numpy as np
import pytest
from scipy import stats

import relkit as rk
from relkit import fit

FAILED, RUNNING = [9, 9, 9, 11, 13, 17, 21, 28, 30], [9, 12, 13, 15, 22, 24, 26, 32, 35, 39, 41]


def test_with_no_suspensions_the_staircase_is_the_share_still_working():
    lives = np.random.default_rng(1).integers(1, 15, 40)
    assert fit.kaplan_meier(lives).reliability(range(16)) == pytest.approx(
        [np.mean(lives > t) for t in range(16)]
    )


@pytest.mark.parametrize("shape", [0.5, 1, 2, 5])
@pytest.mark.parametrize("scale", [10, 30, 100])
def test_ignoring_late_entry_makes_the_life_too_long(shape, scale):
    part, ages = rk.Weibull(scale=scale, shape=shape), np.linspace(0, 30, 200_000)
    lives = part.simulate(ages.size, seed=1)
    lives, ends = lives[lives > ages], ages[lives > ages] + 10
    naive = fit.weibull(lives[lives <= ends], ends[lives > ends]).model
    assert naive.design_life(0.999) > part.design_life(0.999)


def test_ranks_know_only_the_order_of_the_suspensions():
    older = [*RUNNING[:-4], *[1200] * 4]
    assert (
        fit.weibull(FAILED, older, method="ranks-y").model
        == fit.weibull(FAILED, RUNNING, method="ranks-y").model
    )
    assert fit.weibull(FAILED, older).model.scale > 2 * fit.weibull(FAILED, RUNNING).model.scale


@pytest.mark.parametrize("running", [0, 20])
def test_with_few_failures_the_likeliest_shape_tends_to_be_high(running):
    tests = np.sort(np.random.default_rng(1).weibull(2, (400, 5 + running)))[:, :5]
    assert np.median([fit.weibull(lives, [lives[-1]] * running).model.shape for lives in tests]) > 2.2


def test_the_explorers_answers():
    weibull, lognormal = fit.weibull(FAILED, RUNNING), fit.lognormal(FAILED, RUNNING)
    ratios = lognormal.model.design_life([0.5, 0.9, 0.99, 0.9999]) / weibull.model.design_life(
        [0.5, 0.9, 0.99, 0.9999]
    )
    assert ratios == pytest.approx([1, 1.1, 2, 10], rel=0.05)
    assert lognormal.life_interval(0.9999, 0.98)[0] > weibull.model.design_life(0.9999)
    assert lognormal.life_interval(0.99, 0.22)[0] < 4 < lognormal.life_interval(0.99, 0.2)[0]


def test_22_successes_prove_nine_in_ten():
    assert stats.beta.ppf(0.1, 21, 1) < 0.9 < stats.beta.ppf(0.1, 22, 1)
    assert stats.beta.ppf(0.1, 229, 1) < 0.99 < stats.beta.ppf(0.1, 230, 1)


def test_pooling_two_plants_hides_their_wear():
    lives = rk.Weibull(scale=5, shape=4).simulate(20_000, seed=1) * np.resize([1, 8], 20_000)
    assert fit.weibull(lives).model.shape == pytest.approx(1, abs=0.1)


def test_each_mode_is_fitted_with_the_others_failures_as_suspensions():
    modes = rk.Weibull(scale=400, shape=0.6), rk.Weibull(scale=50, shape=5)
    a, b = (mode.simulate(20_000, seed=i) for i, mode in enumerate(modes))
    fitted = fit.weibull(a[a < b], b[b < a]).model, fit.weibull(b[b < a], a[a < b]).model
    ages = [1, 10, 30, 50]
    assert rk.Series(*fitted).reliability(ages) == pytest.approx(
        rk.Series(*modes).reliability(ages), abs=0.01
    )

"""Lesson 18: its own functions against published values and SciPy, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import names_in
from lessons.routes import route
from scipy import stats

import relkit as rk
from relkit.course.exercises import registry


@pytest.fixture(scope="module")
def lesson():
    return names_in("18")


def test_the_life_table_of_55_units(lesson):
    columns = lesson.life_table(55, lesson.failed, lesson.removed, 50)
    assert columns["R"][[0, 5, 12]] == pytest.approx([0.962264, 0.762280, 0.0446379], rel=2e-6)
    assert lesson.columns["R, all at risk"][12] == pytest.approx(0.0818194, rel=2e-6)


def test_a_life_table_recovers_a_known_rate_and_the_mean_survivors_do_better(lesson):
    lives, watched = np.random.default_rng(1).exponential([[100], [300]], (2, 400_000))
    failed, removed = (
        np.histogram(x[x <= y], range(0, 151, 30))[0] for x, y in [(lives, watched), (watched, lives)]
    )
    columns = lesson.life_table(400_000, failed, removed, 30)
    assert columns["R"] == pytest.approx(np.exp(-columns["End"] / 100), rel=0.01)
    assert columns["f"] == pytest.approx(
        np.diff(stats.expon.cdf(range(0, 151, 30), scale=100)) / 30, rel=0.03
    )
    assert columns["h mean"] == pytest.approx(0.01, rel=0.03)
    assert np.all(columns["h start"] < 0.009)


@pytest.mark.parametrize("n", [2, 4, 14, 100])
def test_the_ranks_are_the_mean_and_nearly_the_median(n):
    i = np.arange(1, n + 1)
    assert stats.beta.mean(i, n + 1 - i) == pytest.approx(i / (n + 1))
    assert stats.beta.median(i, n + 1 - i) == pytest.approx((i - 0.3) / (n + 0.4), rel=0.015)


def test_least_squares_on_the_fourteen_lives(lesson):
    mean, median = (lesson.least_squares(lesson.times, F) for F in lesson.ranks.values())
    found = [mean["Lognormal σ"], median["Lognormal σ"], median["Exponential λ"]]
    assert found == pytest.approx([1.04680, 0.969363, 0.0227910], rel=5e-6)
    assert rk.fit.lognormal(lesson.times).model.sigma == pytest.approx(0.849191, rel=2e-6)


def test_least_squares_recovers_a_normal_from_its_own_quantiles(lesson):
    F = np.arange(1, 10) / 10
    found = lesson.least_squares(stats.norm.ppf(F, 500, 40), F)
    assert [found["Normal mean"], found["Normal σ"]] == pytest.approx([500, 40])


def test_a_wrong_model_usually_has_a_high_correlation():
    z = stats.norm.ppf((np.arange(1, 15) - 0.3) / 14.4)
    lives = np.sort(np.random.default_rng(1).exponential(size=(500, 14)))
    assert np.median([np.corrcoef(sample, z)[0, 1] for sample in lives]) > 0.9


def test_the_statistics_of_the_insulating_fluid(lesson):
    assert [lesson.D, lesson.A2] == pytest.approx([0.246382, 1.32955], rel=5e-6)
    assert stats.kstwo.sf(lesson.D, 19) == pytest.approx(0.168, abs=5e-4)
    assert np.mean(lesson.random_D >= lesson.D) == pytest.approx(0.04, abs=0.004)
    assert np.median(lesson.random_D) == pytest.approx(0.15, abs=0.01)
    weibull = stats.weibull_min(0.770821, scale=12.2222)
    assert lesson.distances(weibull.cdf(lesson.fluid))[0] == pytest.approx(0.161322, rel=2e-5)
    assert lesson.bartlett(lesson.fluid)[0] == pytest.approx(28.3837, rel=5e-6)
    assert lesson.mann(lesson.fluid, 19)[0] == pytest.approx(1.42105, rel=5e-6)


@pytest.mark.parametrize("n", [3, 8, 40])
def test_the_distances_of_other_unsorted_samples(lesson, n):
    F = np.random.default_rng(n).random(n)
    edges = [0, *np.sort(F), 1]
    squares = sum(
        routes.area(lambda u, k=k: (k / n - u) ** 2 / (u * (1 - u)), *edges[k : k + 2]) for k in range(n + 1)
    )
    assert lesson.distances(F) == pytest.approx((stats.kstest(F, "uniform").statistic, n * squares))


@pytest.mark.parametrize("n", [10, 20, 50])
def test_the_critical_values_agree_with_stephens(lesson, n):
    # M. A. Stephens (1974, 1977), and for the Weibull's D, Chandra, Singpurwalla and Stephens (1981).
    root = n**0.5
    published = [
        1.358 / (root + 0.12 + 0.11 / root),
        1.094 / (root + 0.26 + 0.5 / root) + 0.2 / n,
        0.895 / (root - 0.01 + 0.85 / root),
        {10: 0.819, 20: 0.843, 50: 0.856}[n] / root,
        2.492,
        1.321 / (1 + 0.6 / n),
        0.752 / (1 + 0.75 / n + 2.25 / n**2),
        0.757 / (1 + 0.2 / root),
    ]
    assert lesson.critical_values(n) == pytest.approx(published, rel=0.025)


def test_the_explorers_answers(lesson):
    def rejected(curve, shape, units):
        return list(lesson.many_tests(curve, shape, units, 1)[1].values())

    assert rejected("fixed in advance", 1, 20) == pytest.approx([5, 5], abs=1)
    assert rejected("fitted", 1, 20) == pytest.approx([0.5, 5], abs=0.49)
    assert rejected("fitted", 1.5, 20) == pytest.approx([10, 40], abs=5)
    assert rejected("fitted", 1.5, 100)[1] > 97


def test_the_chi_square_test_agrees_with_scipy_and_its_freedom_decides(lesson):
    observed = [9, 14, 12, 9, 6]
    expected = 50 * np.diff(stats.expon.cdf([0, 100, 200, 300, 450, np.inf], scale=240))
    found = lesson.chi_square_test(observed, [100, 200, 300, 450], lesson.lamp, fitted=1)
    fitted, fixed = (stats.chisquare(observed, expected, ddof=m) for m in (1, 0))
    assert found["χ²"] == pytest.approx(fitted.statistic) and found["χ²"] > found["5% critical value"]
    assert fitted.pvalue < 0.05 < fixed.pvalue


def test_bartletts_test_on_a_test_that_stopped_early(lesson):
    assert list(lesson.rejected.values()) == pytest.approx([29, 10], abs=1.5)


@pytest.mark.parametrize(("shape", "tail"), [(3, 0), (0.4, 1)])
def test_wear_makes_bartletts_statistic_small_and_early_failures_large(lesson, shape, tail):
    B, limits = lesson.bartlett(np.random.default_rng(1).weibull(shape, 50))
    assert B > limits[1] if tail else B < limits[0]


@pytest.mark.parametrize(("failures", "units"), [(10, 10), (13, 30)])
def test_manns_test_rejects_a_true_weibull_about_one_time_in_ten(lesson, failures, units):
    samples = np.sort(np.random.default_rng(1).weibull(2, (1000, units)))[:, :failures]
    assert np.mean([np.greater(*lesson.mann(x, units)) for x in samples]) == pytest.approx(0.1, abs=0.03)


def test_only_the_rejected_model_approves_the_fluid_and_none_proves_it_bad(lesson):
    fits = rk.fit.compare(rk.LifeData(lesson.fluid))
    assert fits["Exponential"].reliability_interval(1, 0.8)[0] > 0.9
    for name in ("Weibull", "Lognormal"):
        low, high = fits[name].reliability_interval(1, 0.8)
        assert low < fits[name].model.reliability(1) < 0.9 < high
    assert stats.gamma.cdf(1, *stats.gamma.fit(lesson.fluid, floc=0)) > 0.1
    assert stats.beta.ppf(0.1, 3, 17) < 0.1 < 3 / 19  # with no model at all


def test_what_came_from_lesson_15_keeps_its_name_and_counts_here():
    assert [registry.lesson_of(name) for name in ("15-life-table", "15-large-p")] == ["18", "18"]
    assert registry.lesson_of("15-not-in-the-course") == "15"


# A second way to each exercise's answer


@route("18-grouped-hazard", "with # fans...every # hours...intervals, #, # and # fans")
def fans(n, width, *counts):
    before, after = rk.fit.kaplan_meier(np.repeat([1, 2, 3], counts), [9] * (n - sum(counts))).reliability(
        [2, 3]
    )
    return (1 - after / before) / width


@route("15-life-table", "with # new...year # hubs fail, and # other...year # more fail, and # more")
def hubs(n, d1, w1, d2, w2):
    # Half of those sold leave as the year starts, and half as it ends.
    sold = [0.5] * (w1 // 2) + [1.5] * (w1 // 2 + w2 // 2)
    return rk.fit.kaplan_meier([1] * d1 + [2] * d2, sold + [3] * (n - d1 - d2 - len(sold))).reliability(2)


@route("18-first-rank")
@route("18-first-rank-in-numbers", "has # independent")
def first_rank(n):
    return stats.beta.median(1, n)


@route("18-lognormal-line", "at #, #, #, # and # thousand")
def springs(*lives):
    z = stats.norm.ppf((np.arange(1, 6) - 0.3) / 5.4).round(3)
    return 1 / np.polyfit(np.log(lives), z, 1)[0]


def test_regression_the_other_way_is_called_a_valid_method():
    z = [-1.128, -0.482, 0, 0.482, 1.128]
    sigma = np.polyfit(z, np.log([17, 52, 60, 85, 270]), 1)[0]
    assert "valid method" in rk.exercise("18-lognormal-line").check(f"{sigma:.3g}", step=2).message


@route("18-last-cell", "each # hours wide...are #, #, # and #. An...mean of # hours")
def fuses(width, *numbers):
    *observed, mean = numbers
    shares = np.diff(stats.expon.cdf([0, width, 2 * width, 3 * width, np.inf], scale=mean))
    return stats.chisquare(observed, sum(observed) * shares).statistic


@route("18-bartlett", "after #, #, #, #, # and # holes")
def drill_bits(*lives):
    # It is Bartlett's test of equal variances, on pairs whose variances are in the ratio of the lives.
    return stats.bartlett(*[np.sqrt(life) * np.array([-1, 0, 1]) for life in lives]).statistic


@route(
    "18-warranty",
    r"mean # | # | # |...scale #, shape # | # | # |...median #, $\sigma$ of # | # | # |",
)
def pumps(mean, a1, c1, scale, shape, a2, c2, median, sigma, a3, c3):
    lives = [
        stats.expon.ppf(0.05, scale=mean),
        stats.weibull_min.ppf(0.05, shape, scale=scale),
        stats.lognorm.ppf(stats.norm.cdf(-1.645), sigma, scale=median),
    ]
    return min(life for life, a, c in zip(lives, (a1, a2, a3), (c1, c2, c3), strict=True) if a < c)


@route("18-your-turn", "at #, #, #, # and # hours")
def seals(*lives):
    return stats.kstest(lives, stats.expon(scale=np.mean(lives)).cdf).statistic

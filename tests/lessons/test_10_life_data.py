"""Lesson 10: the rules that it states, tried beyond its example, and a second way to each answer."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import names_in
from lessons.routes import route
from scipy import integrate, stats

import relkit as rk
from relkit.course.lessons import course_folder
from relkit.display.charts.shapes import Rectangles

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


def test_the_decision_holds_for_a_lognormal_and_with_no_model():
    for life in (rk.fit.lognormal(FANS).model, rk.fit.kaplan_meier(FANS)):
        new, both = life.reliability([5000, 10_000])
        assert 3 * (new - both / new) < 0.1  # what one replacement saves, in replacements


@pytest.fixture(scope="module")
def twenty_tests():
    return names_in("10").twenty_tests


def test_every_simulated_test_has_a_bar_in_view_even_with_no_failure(twenty_tests):
    picture, numbers = twenty_tests(10, 300)
    (chart,) = picture.panels
    bars = [layer for layer in chart.layers if isinstance(layer, Rectangles)]
    assert numbers["Tests with no failure"] > 0
    assert sum(len(layer.xs()) for layer in bars) == 2 * 20
    assert all(y >= 0.1 and y <= 30 for layer in bars for y in layer.ys(None))


def test_the_explorers_answers(twenty_tests):
    few, some, enough, many = (twenty_tests(units, 600)[1] for units in (30, 60, 120, 400))
    assert some["Tests that show wear"] < 16 < enough["Tests that show wear"]
    assert enough["Mean failures in a test"] == pytest.approx(45, abs=2)
    assert [x["Intervals that contain the true β"] for x in (few, many)] == pytest.approx([19, 19], abs=1)


def test_the_row_for_95_per_cent_is_named_when_90_was_asked():
    assert "for 95% confidence" in rk.exercise("10-lower-limit").check("48000/20.48").message


# A second way to each exercise's answer


@route("10-fleet-records", "at #, # and # hours. Another # ...at # hours each. The other # ...at # hours")
def alternators(first, second, third, sold, sold_at, running, running_at):
    suspensions = [sold_at] * sold + [running_at] * running
    return rk.fit.exponential([first, second, third], suspensions).model.mttf()


@route("10-shape-from-plot", "through #% failed at # thousand cycles, and #% failed at # thousand")
def springs(percent1, t1, percent2, t2):
    def spread(shape):
        early, late = stats.weibull_min.ppf([percent1 / 100, percent2 / 100], shape)
        return late / early

    return routes.root(lambda shape: spread(shape) - t2 / t1, 0.5, 20)


@route("10-lower-limit", "with # hours on test in all and # failures...two-sided #%")
def servo_drives(total, failures, percent):
    return routes.root(
        lambda mttf: stats.poisson.cdf(failures, total / mttf) - (1 - percent / 100) / 2, 10, 1e6
    )


@route("10-scale-estimate")
@route("10-scale-in-numbers", "at # and # hours...cutting at # hours")
def blades(t1, t2, s):
    def likelihood(scale):
        blade = stats.weibull_min(2, scale=scale)
        return blade.logpdf([t1, t2]).sum() + blade.logsf(s)

    return routes.root(lambda scale: likelihood(scale * 1.00001) - likelihood(scale / 1.00001), 0.01, 10)


@route("10-adjusted-rank", "starts with # ...Then # working...the other # hoses")
def hoses(n, removed, later):
    # The adjusted rank is the mean rank over every order in which the removed hoses might have failed:
    # each is equally likely to fall into any gap among those that outlast the first failure.
    assert n == 2 + removed + later
    ahead, gaps = 0.0, later + 2
    for placed in range(removed):
        ahead += (1 + ahead) / (gaps + placed)
    return (2 + ahead - 0.3) / (n + 0.4)


@route("10-demonstration-test", "at #% confidence...at least # hours...for # days")
def meters(percent, mttf, days):
    return routes.fewest(lambda n: 2 * n * 24 * days / stats.chi2.ppf(percent / 100, 2) >= mttf)


@cache
def fitted_relay():
    rows = [line.split(",") for line in (course_folder() / "data/relays.csv").read_text().splitlines()[1:]]
    times, counts = [float(row[0]) for row in rows], [int(row[2]) for row in rows]
    failed = [time for time, row in zip(times, rows, strict=True) if row[1] == "failed"]

    def likelihood(shape, scale):
        life = stats.weibull_min(shape, scale=scale)
        return (life.logpdf(failed) - life.logsf(failed)).sum() + life.logsf(times) @ counts

    def peak(function, low, high):
        return routes.root(lambda x: function(x * 1.00001) - function(x / 1.00001), low, high)

    def best_scale(shape):
        return peak(lambda scale: likelihood(shape, scale), 100, 5000)

    shape = peak(lambda shape: likelihood(shape, best_scale(shape)), 1, 5)
    return stats.weibull_min(shape, scale=best_scale(shape))


@route("10-fit-a-file", "controller has # of these...over # thousand")
def relays(n, t):
    return fitted_relay().sf(t) ** n


@route("10-your-turn", "test of # blowers...at # hours...By then # have...up to # hours")
def blowers(n, end, failures, failed_hours):
    total = failed_hours + (n - failures) * end
    return routes.root(lambda mttf: stats.poisson.sf(failures - 1, total / mttf) - 0.025, 10, 1e7)

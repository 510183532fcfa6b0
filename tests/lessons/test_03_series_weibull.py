"""Lesson 03: the rules that it states, tried beyond its example, and a second way to each answer."""

from math import exp

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import names_in
from lessons.routes import route
from scipy import integrate, special, stats

import relkit as rk

SCALES, SHAPES = np.array([100, 150, 510]), np.array([1.2, 0.87, 1.8])


def hazards(t, scales, shapes):
    return shapes / scales * (t / scales) ** (shapes - 1)


def test_the_smallest_shape_leads_at_the_start_and_the_largest_in_the_end():
    generator = np.random.default_rng(1)
    for _ in range(200):
        scales = generator.uniform(1, 1000, 3)
        shapes = generator.choice([0.4, 0.7, 0.9, 1.2, 2, 3], 3, replace=False)
        assert hazards(1e-80, scales, shapes).argmax() == shapes.argmin()
        assert hazards(1e80, scales, shapes).argmax() == shapes.argmax()


def test_the_start_may_be_over_in_minutes_and_the_end_may_come_after_every_failure():
    assert hazards(1 / 1440, np.array([100, 600]), np.array([1, 0.95])).argmax() == 0
    assert hazards(1000, SCALES, SHAPES).argmax() == 0
    assert stats.weibull_min.sf(1000, SHAPES, scale=SCALES).prod() < 1e-9


def test_each_draw_that_is_named_shows_different_parts_failing_first():
    first_failure = names_in("03").first_failure
    for draw in (4, 7):
        _, stopped_by = first_failure(systems=4, draw=draw)
        assert max(stopped_by.values()) < 4


def test_part_1_takes_the_lead_on_day_13():
    assert [hazards(day, SCALES, SHAPES).argmax() for day in (12, 13)] == [1, 0]


@pytest.mark.parametrize("shape", [0.4, 1, 2.5, 8])
def test_a_common_shape_gives_a_weibull_and_its_mean(shape):
    def reliability(t):
        return np.exp(-((t / SCALES) ** shape)).prod()

    scale = (SCALES ** -float(shape)).sum() ** (-1 / shape)
    assert reliability(30) == pytest.approx(stats.weibull_min.sf(30, shape, scale=scale))
    area = integrate.quad(reliability, 0, np.inf)[0]
    assert area == pytest.approx(scale * special.gamma(1 + 1 / shape), rel=1e-6)


def test_a_straight_line_in_the_gamma_table_is_good_to_about_two_in_a_thousand():
    xs, entries = np.linspace(1, 2, 1001), np.linspace(1, 2, 11)
    read = np.interp(xs, entries, special.gamma(entries).round(4))
    assert np.abs(read / special.gamma(xs) - 1).max() < 0.0025


def test_above_shape_1_the_mean_is_within_12_per_cent_below_the_scale():
    means = stats.weibull_min.mean(np.geomspace(1.001, 100, 200))
    assert 0.88 < means.min() and means.max() < 1


def test_hazard_times_age_is_too_large_for_a_rising_hazard_and_too_small_for_a_falling_one():
    for t in (1, 10, 1000):
        shortcut = np.exp(-hazards(t, SCALES, SHAPES) * t)
        assert ((shortcut < stats.weibull_min.sf(t, SHAPES, scale=SCALES)) == (SHAPES > 1)).all()


def test_no_doubled_scale_reaches_the_goal_though_a_perfect_part_2_would():
    for better in 1 + np.eye(3):
        assert stats.weibull_min.sf(10, SHAPES, scale=SCALES * better).prod() < 0.9
    assert stats.weibull_min.sf(10, SHAPES, scale=SCALES)[[0, 2]].prod() > 0.9


def best_part(age, mission):
    """The number of the part whose doubled scale helps most, when all parts work at this age."""
    lives = [stats.weibull_min(SHAPES, scale=SCALES * better) for better in 1 + np.eye(3)]
    return 1 + np.argmax([(life.sf(age + mission) / life.sf(age)).prod() for life in lives])


def test_part_2_is_the_one_to_improve_only_for_a_short_mission_of_a_new_unit():
    assert [best_part(0, mission) for mission in (1, 10, 17, 18, 90)] == [2, 2, 2, 1, 1]
    assert {best_part(age, 10) for age in (7, 14, 30, 100, 300)} == {1}


def test_the_shares_are_the_probabilities_of_being_the_cause():
    lives = stats.weibull_min.rvs(SHAPES, scale=SCALES, size=(200_000, 3), random_state=1)
    causes = lives[np.abs(lives.min(axis=1) - 50) < 3].argmin(axis=1)
    at_50 = hazards(50, SCALES, SHAPES)
    assert np.bincount(causes) / causes.size == pytest.approx(at_50 / at_50.sum(), abs=0.015)


def test_the_other_way_to_write_a_weibull():
    assert exp(-(100**-1.2) * 30**1.2) == pytest.approx(stats.weibull_min.sf(30, 1.2, scale=100))


def test_the_twins_steps_follow_from_its_parts():
    freezer = rk.exercise("03-your-turn")
    parts = stats.weibull_min([0.8, 2.4], scale=[60, 40])
    r, h = parts.sf(18), parts.pdf(18) / parts.sf(18)
    for number, value in enumerate([r[1], r.prod(), h[1], h.sum()], 1):
        assert f"That is step {number}." in freezer.check(value).message


# A second way to each exercise's answer


@route("03-parts-count", "has # relays, each failing at # per hour, # sensors at # ... # connectors at #")
def lift(relays, relay, sensors, sensor, connectors, connector):
    return rk.Series(
        *map(routes.part, [relay] * relays + [sensor] * sensors + [connector] * connectors)
    ).mttf()


@route("03-conveyor-drive", "shape # and scale # years...shape # and scale # years...run for # years")
def conveyor(shape1, scale1, shape2, scale2, t):
    return stats.weibull_min.sf(t, [shape1, shape2], scale=[scale1, scale2]).prod()


@route("03-chain-scale")
@route("03-chain-in-numbers", "scale # years and shape #. ...has # links")
def chain(theta, beta, n):
    # A Weibull's scale is the age at which 1/e survive.
    return routes.root(lambda t: stats.weibull_min.sf(t, beta, scale=theta) ** n - exp(-1), 0, theta)


@route("03-gearbox-bearings", "has # equal bearings...scale # hours and shape #. ...reliability of #")
def gearbox(n, scale, shape, goal):
    return rk.Series(*[rk.Weibull(scale=scale, shape=shape)] * n).design_life(goal)


@route("03-compressor-hazard", "scale # months, shape #)...scale # months, shape #)...at # months")
def compressor(scale1, shape1, scale2, shape2, t):
    return rk.Series(rk.Weibull(scale=scale1, shape=shape1), rk.Weibull(scale=scale2, shape=shape2)).hazard(t)


@route("03-seal-specification", "run for # hours...reliability of #. ...constant # per hour...shape #,")
def seal(t, goal, rate, shape):
    return routes.root(
        lambda x: rk.Series(routes.part(rate), rk.Weibull(scale=x, shape=shape)).reliability(t) - goal, t, 1e7
    )


@route("03-mean-life", "scale # hours and shape #")
def projector_lamp(scale, shape):
    return routes.area(stats.weibull_min(shape, scale=scale).sf, 0, 30 * scale)


@route("03-mixed-shapes", "scale # years and shape #,...MTTF of # years")
def boiler(scale, shape, mttf):
    return rk.Series(rk.Weibull(scale=scale, shape=shape), rk.Exponential(mttf=mttf)).mttf()


@route("03-your-turn", "scale # months, shape #)...scale # months, shape #)...at # months")
def freezer_density(scale1, shape1, scale2, shape2, t):
    one, two = stats.weibull_min(shape1, scale=scale1), stats.weibull_min(shape2, scale=scale2)
    return one.pdf(t) * two.sf(t) + two.pdf(t) * one.sf(t)

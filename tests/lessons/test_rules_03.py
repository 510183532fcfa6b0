"""The general rules that lesson 03 states, tried beyond its examples."""

import numpy as np
import pytest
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


def test_the_shortcut_overcharges_a_rising_hazard_and_undercharges_a_falling_one():
    for t in (1, 10, 1000):
        shortcut = np.exp(-hazards(t, SCALES, SHAPES) * t)
        assert ((shortcut < stats.weibull_min.sf(t, SHAPES, scale=SCALES)) == (SHAPES > 1)).all()


def test_no_doubled_scale_reaches_the_goal_though_a_perfect_part_2_would():
    for better in 1 + np.eye(3):
        assert stats.weibull_min.sf(10, SHAPES, scale=SCALES * better).prod() < 0.9
    assert stats.weibull_min.sf(10, SHAPES, scale=SCALES)[[0, 2]].prod() > 0.9


def test_the_twins_steps_follow_from_its_parts():
    freezer = rk.exercise("03-your-turn")
    parts = stats.weibull_min([0.8, 2.4], scale=[60, 40])
    r, h = parts.sf(18), parts.pdf(18) / parts.sf(18)
    for number, value in enumerate([r[1], r.prod(), h[1], h.sum()], 1):
        assert f"That is step {number}." in freezer.check(value).message

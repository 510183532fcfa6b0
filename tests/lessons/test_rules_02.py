"""The general rules that lesson 02 states, tried beyond its examples."""

import numpy as np
import pytest
from scipy import stats

import relkit as rk


def test_the_median_comes_before_the_mean_in_this_model_but_not_in_all():
    constant, wearing = stats.expon(), stats.weibull_min(6)
    assert constant.median() < constant.mean() and wearing.median() > wearing.mean()


def test_a_changing_hazard_can_forget_its_age_for_one_mission_but_not_for_all():
    def survives(age, mission):
        load = [t + np.sin(2 * np.pi * t) / 10 for t in (age, age + mission)]
        return np.exp(load[0] - load[1])

    ages = np.linspace(0, 3, 31)
    assert np.ptp(survives(ages, 1)) < 1e-12 and np.ptp(survives(ages, 0.5)) > 0.1


@pytest.mark.parametrize("family", [stats.weibull_min, stats.gamma])
@pytest.mark.parametrize("shape", [1.1, 2, 3.5])
def test_a_constant_rate_is_too_gloomy_about_young_units_that_wear_and_too_hopeful_about_old(family, shape):
    life = family(shape)
    missions = life.mean() * np.linspace(0.01, 0.99, 20)
    constant, old = np.exp(-missions / life.mean()), life.isf(0.05)
    assert (life.sf(missions) > constant).all()
    assert (life.sf(old + missions) / life.sf(old) < constant).all()


def test_the_rival_has_the_transmitters_mean_life():
    rate = 0.00034
    slope = np.pi * rate**2 / 2
    assert stats.rayleigh(scale=slope**-0.5).mean() == pytest.approx(1 / rate)


def test_the_estimate_is_close_on_average_with_ten_failures_but_not_with_two():
    def average(units, end):
        lives = np.random.default_rng(1).exponential(size=(5000, units))
        return np.mean((lives < end).sum(axis=1) / np.minimum(lives, end).sum(axis=1))

    assert average(100, 0.1) == pytest.approx(1, abs=0.02)
    assert average(2, 5) > 1.5


def test_the_twins_steps_follow_from_its_rate():
    gauge, life = rk.exercise("02-your-turn"), stats.expon(scale=1 / 1.2e-4)
    for number, value in enumerate([life.median(), life.sf(60 * 24)], 1):
        assert f"That is step {number}." in gauge.check(value).message

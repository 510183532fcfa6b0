"""Lesson 19: its functions and its decision, checked by simulation, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from scipy import stats

import relkit as rk

lesson = functions_of("19-maintainability-and-spares")
RATES, REPAIRS = np.array([0.002, 0.0005, 0.0015]), np.array([1.5, 12, 4])


def test_the_reference_values():
    repair = lesson.lognormal_repair(1.93168, 1.11397, t=5)
    assert list(repair.values()) == pytest.approx([3.59252, 8.05264, 0.803377], rel=1e-5)
    kinds = [lesson.availability(0.004, 3.75, *more) for more in [(), (0.006,), (0.006, 20)]]
    assert kinds == pytest.approx([0.985222, 0.979432, 0.908265], abs=5e-7)
    assert lesson.interval_availability(0.004, 3.75, 8) == pytest.approx(0.991264, abs=5e-7)
    assert [lesson.spares_needed(0.003534 * 400, goal) for goal in (0.9447, 0.95, 0.9852)] == [3, 4, 4]


def test_the_allowed_downtime_gives_the_goal():
    assert lesson.availability(0.01, lesson.allowed_downtime(0.9, 0.01, 0.02), 0.02) == pytest.approx(0.9)


def test_a_stock_equal_to_the_mean_is_enough_little_more_than_half_of_the_time():
    assert all(0.5 < stats.poisson.cdf(m, m) < 0.74 for m in range(1, 200))
    assert [lesson.spares_needed(m, 0.95) for m in (3, 4, 16)] == [6, 8, 23]


def simulated(stock, technician=2, repairs=REPAIRS):
    """The availability over many periods of 2000 operating hours, each with four preventive stops."""
    failures = np.random.default_rng(1).poisson(RATES * 2000, (100_000, 3))
    from_store = np.minimum(failures, stock)
    down = failures * repairs + from_store * technician + (failures - from_store) * 20
    return 2000 / (2000 + 4 * 3 + down.sum(axis=1).mean())


def test_sensors_and_motors_meet_the_goal_unless_the_technician_is_slow():
    assert simulated([0, 0, 0]) == pytest.approx(0.908265, abs=5e-4)
    assert simulated([8, 0, 6]) == pytest.approx(0.963, abs=1e-3)
    assert max(simulated([0, 0, 0], repairs=0), simulated([8, 0, 0]), simulated([8, 3, 0])) < 0.95
    assert simulated([8, 0, 6], technician=6.3) < 0.95 < simulated([8, 0, 6], technician=5.7)


# A second way to each exercise's answer


@route("19-repair-in-a-shift", r"median of # hours and $\sigma = #...within # hours")
def crane(median, sigma, t):
    return stats.lognorm.cdf(t, sigma, scale=median)


@route("19-your-turn", "rates of # and # per...are # and # hours...for # hours...every #...wait of #")
def press(a, b, short, long, stop, every, wait):
    cycle = every + stop + a * every * (short + wait) + b * every * (long + wait)
    return every / cycle


@route("19-median-for-mean", r"expects # repairs...median of # hours and $\sigma = #")
def workshop(n, median, sigma):
    return n * stats.lognorm.mean(sigma, scale=median)


@route("19-allowed-repair-time")
def pump(lam, A, W):
    return routes.root(lambda mttr: 1 / lam / (1 / lam + W + mttr) - A, -W, 1e4)


@route("19-allowed-in-numbers", "constant # per hour...waits # hours...availability of #")
def pump_in_numbers(lam, wait, goal):
    return pump(lam, goal, wait)


@route("19-one-shift", "constant # per hour...MTTR of # hours...shift of # hours")
def digger(rate, mttr, hours):
    unit = rk.Markov({("up", "down"): rate, ("down", "up"): 1 / mttr}, start="up", up={"up"})
    return routes.area(unit.availability, 0, hours) / hours


@route("19-spares-for-a-mine", "runs # equal...MTTF of # hours...every # days...at least #")
def mine(n, mttf, days, goal):
    return routes.fewest(lambda spares: stats.gamma.sf(24 * days, spares + 1, scale=mttf / n) >= goal)

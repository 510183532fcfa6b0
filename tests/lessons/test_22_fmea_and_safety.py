"""Lesson 22: its functions and its decision, checked by enumeration, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route

import relkit as rk

lesson = functions_of("22-fmea-and-safety")
GROUPS = [(1e-6, 4380, 0.05), (1e-8, 17_520, 1), (4e-6, 17_520, 0.1)]
PLANT = {"supply": 0.002, "valve": 0.001, "pump1": 0.03, "pump2": 0.03, "blocked": 0.02}


def mean_pfd(groups, hours=35_040):
    times = np.arange(0.5, hours)
    return np.mean(1 - np.prod([1 - lesson.failed_now(times, *group) for group in groups], axis=0))


def releases(third_barrier_fails, **changes):
    def release(supply, valve, pump1, pump2, blocked, trip):
        both = (supply or valve or (pump1 and pump2)) and (supply or blocked)
        return both and third_barrier_fails(supply, trip)

    return 0.1 * routes.chance(release, *(PLANT | changes).values(), 0.00495598)


def test_the_reference_values():
    assert mean_pfd(GROUPS) == pytest.approx(0.00495598, abs=5e-9)
    assert sum(lesson.pfd(*group) for group in GROUPS) == pytest.approx(0.00503290, abs=5e-9)
    supply, valve, pump1, pump2, blocked = (rk.Event(name, probability=p) for name, p in PLANT.items())
    cooling, spray = supply | valve | (pump1 & pump2), supply | blocked
    assert 0.1 * lesson.probability(cooling & spray) == pytest.approx(0.000203791, abs=5e-10)
    assert 0.1 * lesson.probability(cooling) * lesson.probability(spray) == pytest.approx(
        8.55408e-6, abs=5e-12
    )


def test_the_exact_pfd_is_the_fraction_of_time_for_which_simulated_pairs_are_failed():
    first, second, common = np.random.default_rng(1).exponential(
        [[1 / 0.8], [1 / 0.8], [1 / 0.2]], (3, 200_000)
    )
    hidden = np.maximum(1 - np.minimum(np.maximum(first, second), common), 0)
    assert mean_pfd([(1e-3, 1000, 0.2)], 1000) == pytest.approx(hidden.mean(), rel=0.02)


@pytest.mark.parametrize("beta", [0, 0.02, 0.1, 0.5, 1])
def test_the_approximation_is_slightly_high_while_lambda_t_is_small(beta):
    for rate in (1e-6, 1e-5, 1e-4):
        assert 1 < lesson.pfd(rate, 1000, beta) / mean_pfd([(rate, 1000, beta)], 1000) < 1.08


def test_the_answers_to_the_explorer():
    def with_valves(months, beta):
        return mean_pfd([*GROUPS[:2], (4e-6, 730 * months, beta)])

    assert with_valves(3, 0.1) < 1e-3 < with_valves(6, 0.1) and with_valves(48, 0.1) > 1e-2
    assert 1 - with_valves(12, 0) / with_valves(12, 0.1) == pytest.approx(0.75, abs=0.03)


def test_only_a_shutdown_that_needs_no_power_meets_the_limit():
    today = releases(lambda supply, trip: True)
    assert releases(lambda supply, trip: trip) == pytest.approx(1e-6, rel=0.02)
    assert releases(lambda supply, trip: supply or trip) > 0.98 * today
    assert releases(lambda supply, trip: True, blocked=0) / today == pytest.approx(0.98, abs=0.005)


# A second way to each exercise's answer


@route("22-valve-criticality", "constant # per...for # hours...fraction # of...fraction # it...probability #")
def valve(rate, hours, closed, slow, effect):
    return lesson.criticality(1, closed, rate, hours) + lesson.criticality(effect, slow, rate, hours)


@route("22-your-turn", r"are # per hour...and # per hour...\beta = #...every # hours")
def tank(sensor, valve, beta, hours):
    return hours / routes.area(
        lambda t: (sensor + beta * valve) * t + ((1 - beta) * valve * t) ** 2, 0, hours
    )


@route("22-rank-the-modes", "severity #, occurrence #...that mode to #")
def lift(severity, occurrence, detection):
    return severity * occurrence * detection


@route("22-shared-air", "high # times...probability #...probability #...probability #")
def vessel(demands, *probabilities):
    return demands * routes.chance(lambda inlet, vent, air: (inlet or air) and (vent or air), *probabilities)


@route("22-two-out-of-three")
@route("22-voting-in-numbers", "constant # per hour...every # hours")
def sensors(lam, T):
    small = 1e-10  # the rate is scaled down, so that only the largest term remains
    failed = routes.area(lambda t: routes.chance(lambda *x: sum(x) >= 2, *[small * lam * t] * 3), 0, T)
    return failed / T / small**2


@route("22-test-interval", r"flame # times...limit is # explosions...at # per hour, with $\beta = #")
def furnace(demands, limit, rate, beta):
    return routes.fewest(lambda months: demands * lesson.pfd(rate, 730 * months, beta) > limit) - 1

"""Lesson 09: the rules that it states, tried beyond its example, and a second way to each answer."""

from functools import cache
from itertools import product
from math import ceil, log

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import functions_of
from lessons.routes import route
from scipy.stats import binom

import relkit as rk

CHANCES = [0.005, 0.02, 0.05, 0.1, 0.17, 0.3, 0.45]


def low(qo, qs, m, n=2):
    return (1 - qo**n) ** m - (1 - (1 - qs) ** n) ** m


def high(qo, qs, m, n=2):
    return (1 - qs**m) ** n - (1 - (1 - qo) ** m) ** n


def layouts(qo, qs, size):
    """(open, short) for each way to join this many devices. The first bridge takes five."""
    found = {(qo, qs)} if size == 1 else set()
    for left in range(1, size):
        for (o1, s1), (o2, s2) in product(layouts(qo, qs, left), layouts(qo, qs, size - left)):
            found |= {(o1 + o2 - o1 * o2, s1 * s2), (o1 * o2, s1 + s2 - s1 * s2)}
    return found


@cache
def view(name):
    return getattr(functions_of("09", folded=True), f"view_{name}")


def test_the_more_common_failure_does_not_choose_the_level():
    assert high(0.05, 0.1, 2) > low(0.05, 0.1, 2)
    assert (low(0.05, 0.1, 3), high(0.05, 0.1, 3)) == pytest.approx((0.98566, 0.97766), abs=5e-6)


def test_two_by_two_it_does_and_in_a_long_line_low_level_wins():
    for qo, qs in product(CHANCES, repeat=2):
        assert (high(qo, qs, 2) > low(qo, qs, 2) + 1e-12) == (qs > qo)
        assert low(qo, qs, 40) > high(qo, qs, 40)


def test_the_best_number_is_the_ratio_rounded_up():
    for qo, qs in product(CHANCES, repeat=2):
        values = [(1 - qo) ** n - qs**n for n in range(1, 40)]
        best = ceil(log(qo / (1 - qs)) / log(qs / (1 - qo)))
        assert values[best - 1] == pytest.approx(max(values), abs=1e-14)


def test_there_are_seventeen_layouts_of_up_to_four():
    assert sum(len({np.round(x, 12).tobytes() for x in layouts(0.05, 0.1, n)}) for n in (1, 2, 3, 4)) == 17


@pytest.mark.parametrize("room", [2, 3, 4])
def test_the_map_finds_the_best_of_all_layouts(room):
    for qo, qs in product([0.005, 0.1, 0.3], repeat=2):
        best = max(1 - o - s for size in range(1, room + 1) for o, s in layouts(qo, qs, size))
        assert view("map")(qo, qs, room)[1]["Its reliability"] == pytest.approx(best)


def test_the_answers_to_the_things_to_try():
    assert [round(view("map")(0.1, 0.1, room)[1]["Its reliability"], 2) for room in (2, 3, 4)] == [
        0.8,
        0.87,
        0.94,
    ]
    rare_opens = view("map")(0.005, 0.1, 4)[1]
    assert rare_opens["Best layout"] == "parallel pair, then two"
    assert rare_opens["Its reliability"] == pytest.approx(0.98810, abs=5e-6)
    votes = [(n, k) for n in range(1, 8) for k in range(1, n + 1)]
    enough = [
        (n, k) for n, k in votes if binom.cdf(k - 1, n, 0.95) < 0.002 and binom.sf(k - 1, n, 0.1) < 0.01
    ]
    assert enough[0] == (5, 3)


@pytest.mark.parametrize(
    ("name", "entry", "reply"),
    [
        ("09-welded-contacts", 0.08906, "both ways of failing"),
        ("09-diode-string", 0.98**2 * (1 - 0.16**2), "cannot both occur"),
        ("09-voting-detectors", "1 - 4q_o^3 + 3q_o^4 - 6q_s^2 (1 - q_s)^2", "exactly two short"),
        ("09-best-number", 7, "past the maximum"),
    ],
)
def test_a_likely_mistake_is_named(name, entry, reply):
    verdict = rk.exercise(name).check(entry)
    assert not verdict and reply in verdict.message


def test_the_choice_of_design_is_a_step():
    quad = rk.exercise("09-transistor-quad")
    assert quad.check("without the link", step=1) and not quad.check("fit the link", step=1)


def test_the_pipes_show_the_state_of_each_layout():
    for states in product(["good", "open", "short"], repeat=3):
        series = "open" if "open" in states else "short" if set(states) == {"short"} else "good"
        parallel = "short" if "short" in states else "open" if set(states) == {"open"} else "good"
        assert view("pipes")(*states)[1] == {"In series": series, "In parallel": parallel}


def test_the_good_area_is_one_square_minus_another():
    for qo, qs in product([0.05, 0.2, 0.4], repeat=2):
        series, parallel, _ = view("squares")(qo, qs)[1].values()
        assert (series, parallel) == pytest.approx(((1 - qo) ** 2 - qs**2, (1 - qs) ** 2 - qo**2))


def test_both_alarm_curves_stay_on_the_chart():
    for rule, q in product(["any one", "a majority", "all"], [0.05, 0.2]):
        (chart,) = view("alarms")(7, rule, q, q)[0].panels
        x, y = chart.scales()
        assert all(layer.fits(x, y) for layer in chart.layers)


def test_the_recommendation_against_every_layout_of_three_valves():
    def best(qo, qs, cost_of_short):
        found = [each for size in (1, 2, 3) for each in layouts(qo, qs, size)]
        return min(found, key=lambda each: each[0] + cost_of_short * each[1])

    pair_then_one = (1 - (1 - 0.05**2) * 0.95, (1 - 0.9**2) * 0.1)
    for cost in (1, 5):
        assert best(0.05, 0.1, cost) == pytest.approx(pair_then_one)
    for cost in (6, 100, 1e6):
        assert best(0.05, 0.1, cost) == pytest.approx((1 - 0.95**3, 0.1**3))
    assert best(0.1, 0.05, 1) == pytest.approx(pair_then_one[::-1])  # its mirror image


# A second way to each exercise's answer


@route("09-diode-string", "has # blocking diodes...open with probability # ...short with probability #")
def diodes(n, q_open, q_short):
    return routes.three_states(all, n, q_open, q_short)["good"]


@route("09-welded-contacts", "by # relay...conducts) with probability #, ...shut) with probability #")
def kiln(n, q_open, q_short):
    return routes.three_states(any, n, q_open, q_short)["short"]


@route(
    "09-stuck-valves", "has # shut-off...through it, with probability #. It sticks shut with probability #"
)
def valves(n, passing, blocked):
    return routes.three_states(all, n, blocked, passing)["good"]


@route("09-voting-detectors")
@route("09-vote-in-numbers", "with probability #, and fails short...with probability #. ")
def flame_detectors(q_o, q_s):
    return routes.three_states(lambda signals: sum(signals) >= 2, 4, q_o, q_s)["good"]


@route("09-best-number", "open with probability # and fails short with probability #. ...room for #")
def float_switches(q_open, q_short, room):
    switch = rk.ThreeState(open=q_open, short=q_short)
    return max(range(1, room + 1), key=lambda n: routes.copies(n, switch).reliability())


@route("09-transistor-quad", "open with probability # and short with probability #")
def quad(q_open, q_short):
    unlinked = routes.three_states(lambda x: x[0] and x[1] or x[2] and x[3], 4, q_open, q_short)
    linked = routes.three_states(lambda x: (x[0] or x[2]) and (x[1] or x[3]), 4, q_open, q_short)
    return max(unlinked, linked, key=lambda design: design["good"])["short"]


@route("09-your-turn", "open with probability #, and fails short with probability #")
def relay_group(q_open, q_short):
    return routes.three_states(any, 3, q_open, q_short)["good"]

"""Lesson 07: the rules that it states, tried beyond its example, and a second way to each answer."""

from itertools import product
from math import prod

import numpy as np
import pytest
from lessons import routes
from lessons.lesson_code import explorer
from lessons.routes import route

import relkit as rk

TODAY = np.exp(-((2 / np.array([6.3, 7.7, 10.7, 12.3])) ** [0.89, 0.79, 1.79, 0.89]))


def reliability(units, counts):
    return prod(1 - (1 - r) ** n for r, n in zip(units, counts, strict=True))


def test_dividing_the_risk_is_close_only_for_a_high_goal():
    for n in range(2, 30):
        assert 1 - 0.987 ** (1 / n) == pytest.approx(0.013 / n, rel=0.01)
        assert 1 - 0.5 ** (1 / n) > 1.15 * 0.5 / n


def test_agree_goals_multiply_to_less_than_the_goal_that_the_system_still_meets():
    importance = [1, 0.8, 1, 0.5]
    goals = rk.allocate.agree(0.987, modules=[10, 25, 45, 20], importance=importance)
    survives = sum(
        prod(r if up else (1 - r) * (1 - w) for up, r, w in zip(ups, goals, importance, strict=True))
        for ups in product([True, False], repeat=4)
    )
    assert prod(goals) < 0.985
    assert survives == pytest.approx(0.987)


def test_the_first_level_that_overtakes_nothing_takes_the_least_effort():
    generator = np.random.default_rng(7)
    for _ in range(100):
        ranked = np.sort(generator.uniform(0.5, 0.99, 4))
        goal = generator.uniform(ranked.prod(), 0.99)
        levels = [(goal / ranked[k:].prod()) ** (1 / k) for k in (1, 2, 3, 4)]
        level = next(r for r, above in zip(levels, [*ranked[1:], 1], strict=True) if r <= above)
        goals = np.maximum(ranked, level)
        assert goals.prod() == pytest.approx(goal)
        rivals = ranked * (goal / ranked.prod()) ** generator.dirichlet(np.ones(4), 200)
        rivals = rivals[(rivals < 1).all(axis=1)]
        for effort in (np.square, lambda r: -np.log(1 - r)):
            assert (effort(rivals).sum(axis=1) >= effort(goals).sum()).all()


def test_the_search_by_hand_finds_the_cheapest_design():
    generator = np.random.default_rng(7)
    for _ in range(20):
        units, costs = generator.uniform(0.6, 0.95, 3), generator.integers(1, 10, 3)
        goal = generator.uniform(0.9, 0.995)
        least = np.ceil(np.log(1 - goal) / np.log(1 - units))
        additions = sorted(product(range(7), repeat=3), key=costs.dot)
        found = next(least + more for more in additions if reliability(units, least + more) >= goal)
        assert found @ costs == rk.allocate.cheapest(goal, current=units, costs=costs).cost


def test_one_design_of_fifteen_units_meets_the_goal_and_none_of_fewer():
    designs = [counts for counts in product(range(1, 13), repeat=4) if sum(counts) <= 15]
    assert [counts for counts in designs if reliability(TODAY, counts) >= 0.987] == [(5, 5, 2, 3)]


def test_the_answers_to_the_things_to_try():
    assert 0.8 < TODAY.max() ** 4 < 0.9  # from here on, minimum effort is the equal rule
    assert max(0.7 ** (1 / 4), 0.7 ** (45 / 100)) < TODAY[2]
    pieces = -np.log(1 - (1 - TODAY[0]) ** np.array([3, 4, 5]))
    assert pieces[1:] / pieces[:-1] == pytest.approx(0.3, abs=0.005)
    assert [rk.allocate.cheapest(goal, current=TODAY).cost for goal in (0.9, 0.99, 0.999)] == [10, 16, 22]
    assert list(rk.allocate.cheapest(0.987, current=TODAY, costs=[3, 1, 1, 1]).counts) == [4, 5, 3, 4]


@pytest.mark.parametrize(
    ("counts", "title"),
    [((5, 5, 2, 3), "R = 0.9872: meets the goal"), ((5, 4, 2, 4), "R = 0.9869: misses the goal")],
)
def test_a_design_made_by_hand_is_judged_against_the_goal(counts, title):
    design, bar = explorer("07", "add-units").set(**dict(zip("abcd", counts, strict=True))).picture.panels
    assert design.title.endswith("cost 15") and bar.title == title


def test_no_number_of_the_cheapest_unit_alone_meets_the_goal():
    for extra in np.eye(4, dtype=int):
        assert reliability(TODAY, [4, 4, 2, 3] + 50 * extra) < 0.987


@pytest.mark.parametrize("importance", [1, 0.8, 0.5])
def test_the_handbooks_agree_rate_gives_nearly_the_same_goal_over_the_operating_time(importance):
    rate = 20 * -np.log(0.987) / (100 * importance * 1.5)
    exact = rk.allocate.agree(0.987, modules=[80, 20], importance=[1, importance])[1]
    assert 1 - np.exp(-rate * 1.5) == pytest.approx(1 - exact, rel=1e-9 if importance == 1 else 0.002)


@pytest.mark.parametrize(
    ("scale", "shape", "enough"), [(1, 1, 15), (0.99, 1, 16), (0.9, 1, 16), (0.9, 0.9, 17)]
)
def test_the_recommended_designs_survive_the_errors_claimed_and_no_more(scale, shape, enough):
    scales, shapes = np.array([6.3, 7.7, 10.7, 12.3]), np.array([0.89, 0.79, 1.79, 0.89])
    units = np.exp(-((2 / (scale * scales)) ** (shape * shapes)))
    for design in [(5, 5, 2, 3), (5, 5, 2, 4), (5, 5, 3, 4)]:
        assert (reliability(units, design) >= 0.987) == (sum(design) >= enough)


def test_the_small_budget_is_best_spent_on_two_of_a():
    full = [reliability(TODAY[[0, 3]], (a, 7 - 2 * a)) for a in (1, 2, 3)]
    assert full == pytest.approx([0.7, 0.9, 0.8], abs=0.005)


def test_a_full_load_that_is_not_the_best_is_not_called_too_heavy():
    assert "heavy" not in rk.exercise("07-within-budget").check(0.9099).message


@pytest.mark.parametrize(
    ("name", "entry", "reply"),
    [
        ("07-equal-goal", 0.9867, "dividing the probability of failure"),
        ("07-units-needed", 5.43, "round"),
        ("07-cheapest-design", 3000, "a cheaper one"),
        ("07-within-budget", (1 - 0.15**5) * (1 - 0.3**2), "another does better"),
        ("07-within-budget", (1 - 0.15**3) * (1 - 0.3**3), "too heavy"),
    ],
)
def test_a_likely_mistake_is_named(name, entry, reply):
    verdict = rk.exercise(name).check(entry)
    assert not verdict and reply in verdict.message


@pytest.mark.parametrize(
    ("name", "entry"), [("07-arinc-share", 1 - 0.05 * 45 / 80), ("07-agree-goal", 0.9 ** (30 / 200 / 0.4))]
)
def test_a_handbooks_approximation_is_accepted_with_the_exact_value(name, entry):
    verdict = rk.exercise(name).check(entry)
    assert verdict and "own method gives" in verdict.message


# A second way to each exercise's answer


@route("07-equal-goal", "has # machines...reliability of #")
def bottling(n, goal):
    return routes.root(lambda r: rk.Series(*[r] * n).reliability() - goal, 0.5, 1)


@route("07-units-needed", "with probability #. ...at least #")
def gauges(unit, goal):
    return routes.fewest(lambda n: routes.copies(n, unit).reliability() >= goal)


@route("07-arinc-share", "a display, a drive and a battery...fail #, # and # times...reliability of #")
def infusion_pump(display, drive, battery, goal):
    # Today's model has the goal's reliability at some age, and its parts then have their shares of it.
    age = rk.Series(routes.part(display), routes.part(drive), routes.part(battery)).design_life(goal)
    return routes.part(drive).reliability(age)


@route("07-goal-for-pairs")
@route("07-pairs-in-numbers", "reliability of #, shared equally among # pumping")
def pipeline(G, n):
    return routes.root(lambda r: routes.copies(2, r).reliability() ** n - G, 0, 1)


@route("07-minimum-effort", "reliabilities #, # and # over a year. The robot must reach #")
def robot(gripper, arm, controller, goal):
    return routes.root(lambda floor: prod(max(r, floor) for r in (gripper, arm, controller)) - goal, 0, 1)


@route("07-cheapest-design", "at least # ...sensor | # | # | | radio | # | # | | battery | # | # |")
def flood_post(goal, *table):
    return rk.allocate.cheapest(goal, current=table[::2], costs=table[1::2]).cost


@route("07-agree-goal", "of #, # and # modules...only with probability #. ...succeed with probability #")
def survey_drone(drive, camera, radio, importance, goal):
    module = routes.root(lambda r: r ** (drive + camera + radio) - goal, 0.5, 1)

    def success(r):
        return routes.chance(
            lambda rest, works, fatal: rest and (works or not fatal),
            module ** (drive + camera),
            r,
            importance,
        )

    return routes.root(lambda r: success(r) - goal, 0, 1)


@route("07-within-budget", "reliability of # and weighs # kg...reliability of # and weighs # kg...lift # kg")
def balloon(beacon, light, battery, heavy, limit):
    stages = [[dict(reliability=beacon, weight=light)], [dict(reliability=battery, weight=heavy)]]
    return rk.allocate.most_reliable(stages, budget=dict(weight=limit)).reliability


@route("07-your-turn", "reliability of #. One fan has a reliability of #, and one heater #")
def grain_dryer(goal, *units):
    counts = [routes.fewest(lambda n, r=r: routes.copies(n, r).reliability() ** 2 >= goal) for r in units]
    return rk.Series(*map(routes.copies, counts, units)).reliability()

"""Lesson 13: the rules that it states, tried beyond its example, and a second way to each answer."""

import math
import random

import pytest
from lessons import routes
from lessons.routes import route
from test_fault_trees import events, random_tree

import relkit as rk


def trees(count, chances):
    for seed in range(count):
        chance = random.Random(seed)
        q = {name: chances(chance) for name in "abcdef"}
        yield rk.FaultTree(random_tree(chance, events(**q))[0]), q


def cut_chances(tree, q, holding=""):
    return [math.prod(q[name] for name in cut) for cut in tree.cut_sets() if set(holding) <= cut]


def underpass(board, pump):
    outlet, b, p1, p2, v1, v2 = events(outlet=0.0005, board=board, p1=pump, p2=pump, v1=0.01, v2=0.01)
    return rk.FaultTree(outlet | ((p1 | v1 | b) & (p2 | v2 | b)))


def test_the_two_estimates_err_on_the_safe_side():
    for tree, q in trees(150, lambda chance: chance.uniform(0.01, 0.99)):
        cuts = cut_chances(tree, q)
        bound = 1 - math.prod(1 - cut for cut in cuts)
        assert tree.unreliability() - 1e-12 <= bound <= min(sum(cuts), 1) + 1e-12


def test_gate_by_gate_errs_either_way():
    a, b, c, twin = events(a=0.1, b=0.2, c=0.3, twin=0.2)
    found = [rk.FaultTree((a & b) | (again & c)).unreliability() for again in (b, twin)]
    assert found == pytest.approx([0.074, 0.0788])
    shared, apart = (rk.FaultTree((a | b) & (again | c)).unreliability() for again in (b, twin))
    assert apart < shared


def test_a_voting_gate_is_the_dual_of_k_out_of_n():
    q = dict(zip("abcde", (0.1, 0.2, 0.3, 0.4, 0.5), strict=True))
    for k in range(1, 6):
        blocks = rk.KOutOfN(k, *(1 - x for x in q.values()))
        assert rk.FaultTree(rk.at_least(5 - k + 1, *events(**q))).reliability() == pytest.approx(
            blocks.reliability()
        )


def test_how_the_measures_are_related():
    for tree, _ in trees(60, lambda chance: chance.uniform(0.01, 0.99)):
        share, raw, rrw = (tree.importance(measure=m) for m in ("criticality", "raw", "rrw"))
        for name in share:
            assert share[name] == pytest.approx(1 - 1 / rrw[name], abs=1e-9)
            assert ({name} in tree.cut_sets()) == math.isclose(raw[name] * tree.unreliability(), 1)
            assert all(name in cut for cut in tree.cut_sets()) == (rrw[name] == math.inf)


def test_the_three_meanings_of_fussell_vesely_draw_together_for_rare_events():
    for tree, q in trees(60, lambda chance: 10 ** chance.uniform(-9, -5)):
        exact = tree.importance(measure="fussell-vesely")
        by_sums = {name: sum(cut_chances(tree, q, name)) / sum(cut_chances(tree, q)) for name in exact}
        for other in (by_sums, tree.importance(measure="criticality")):
            assert other == pytest.approx(exact, rel=1e-3, abs=0)
    v1, p1, v2, p2 = events(**(q := dict(a=0.4, b=0.6, c=0.5, d=0.7)))
    worn = rk.FaultTree((v1 | p1) & (v2 | p2))
    assert sum(cut_chances(worn, q, "b")) / sum(cut_chances(worn, q)) == pytest.approx(0.6)


def test_the_answers_under_the_explorers():
    def excess(n):
        sensors = events(**{str(i): 0.01 for i in range(n)})
        return math.comb(n, 2) * 0.01**2 / rk.FaultTree(rk.at_least(2, *sensors)).unreliability() - 1

    assert excess(3) < 0.01 and round(excess(20), 2) == 0.13
    start, before, after, good, better = (
        underpass(*case).importance(measure="criticality")
        for case in [(0.0002, 0.05), (0.0029, 0.05), (0.003, 0.05), (0.001, 0.05), (0.001, 0.01)]
    )
    assert min(start, key=start.get) == "board"
    assert before["board"] < before["p1"] and after["board"] > after["p1"]
    assert round(good["board"], 2) == 0.2 and better["board"] > 0.5


def test_the_options_of_the_opening_guess():
    def Q(pump, valve, n):
        return 1 - 0.995 * (1 - (1 - (1 - pump) * (1 - valve)) ** n)

    own_boards = (1 - 0.95 * 0.99 * 0.995) ** 2
    assert own_boards < Q(0.05, 0.01, 3) < Q(0.025, 0.01, 2) < Q(0.05, 0, 2)


def test_the_recommendation_and_what_defeats_it():
    def Q(trains, debris=0.0, shared=0.0):
        """Each train has its own board, and `shared` of a board's 0.005 stops every board."""
        train = 1 - (1 - 0.05 + debris) * 0.99 * (1 - 0.005 + shared)
        return 1 - (1 - 0.0005) * (1 - debris) * (1 - shared) * (1 - train**trains)

    assert Q(2) < 0.005 < min(Q(2, debris=0.001), Q(2, shared=0.0005), Q(100, shared=0.005))
    assert Q(3, debris=0.001, shared=0.0005) < 0.005


# A second way to each exercise's answer


@route("13-boiler", "low (probability #) or the burner stays on (#)...stuck shut (#)...blocked (#)")
def boiler_bursts(*chances):
    return routes.chance(lambda sensor, burner, valve, pipe: (sensor or burner) and (valve or pipe), *chances)


@route("13-your-turn", "probability #)...$F_2$, # each...$M_2$, # each...($C$, #)")
def car_park(duct, fan, damper, controller):
    def smoke(d, f1, f2, m1, m2, c):
        return d or (f1 or m1 or c) and (f2 or m2 or c)

    return routes.chance(smoke, duct, fan, fan, damper, damper, controller)


@route("13-shared-battery", "probability #, the lamp with #...both with #")
def gas_alarm(*chances):
    return routes.chance(lambda horn, lamp, battery: (horn or battery) and (lamp or battery), *chances)


@route("13-crane-brakes")
@route("13-brakes-in-numbers", "probability #")
def crane_brakes(q):
    return routes.chance(lambda oil, pad, spring, link: (oil or pad) and (oil or spring or link), q, q, q, q)


@route("13-three-estimates", "probabilities # for $A$, # for $B$, # for $C$ and # for $D$")
def dam(*chances):
    return routes.chance(lambda a, b, c, d: a and b or a and c or d, *chances)


def dark_ward(*chances):
    return routes.chance(lambda board, grid, diesel, switch: board or grid and (diesel or switch), *chances)


WARD = "(probability #)...grid fails (#)...start (#)...sticks (#)"


@route("13-diesel-out-of-service", WARD)
def diesel_away(board, grid, diesel, switch):
    return dark_ward(board, grid, 1, switch) / dark_ward(board, grid, diesel, switch)


@route("13-what-to-improve", WARD)
def best_ward(board, grid, diesel, switch):
    halves = [(board / 2, diesel, switch), (board, diesel / 2, switch), (board, diesel, switch / 2)]
    return min(dark_ward(b, grid, d, s) for b, d, s in halves)


@route("13-share-of-the-blame", "(probability #)...sticks (#)...fails (#)...away (#)")
def tank(*chances):
    wall, gauge, alarm, away = (rk.Event(str(i), probability=q) for i, q in enumerate(chances))
    return rk.FaultTree(wall | gauge & (alarm | away)).importance(measure="fussell-vesely")[alarm.name]

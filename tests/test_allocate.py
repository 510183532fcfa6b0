"""Allocation against its definitions, and the optima against trying every design."""

import math
import random
from itertools import product

import pandas as pd
import pytest
import scipy.optimize
import sympy as sp
from sizes import size

from relkit import allocate
from relkit._engine import redundancy


def loss(units, counts):
    return -sum(math.log1p(-((1 - r) ** n)) for r, n in zip(units, counts, strict=True))


def test_agree():
    goals = allocate.agree(0.9, modules=[10, 30], importance=[1, 0.5])
    assert goals == pytest.approx([0.9**0.25, 1 - (1 - 0.9**0.75) / 0.5])


def test_goals_may_be_symbols():
    G = sp.Symbol("G")
    assert allocate.equal(G, n=3) == [G ** sp.Rational(1, 3)] * 3
    assert allocate.arinc(G, rates=[1, 3]) == [G ** sp.Rational(1, 4), G ** sp.Rational(3, 4)]


def test_a_pandas_column_is_a_list_of_rates_but_a_whole_table_is_not():
    frame = pd.DataFrame({2025: [1, 3], 2026: [1, 1]}, index=["pump", "valve"])
    assert allocate.arinc(0.9, rates=frame[2025]) == pytest.approx([0.9**0.25, 0.9**0.75])
    with pytest.raises(TypeError, match="pick one column"):
        allocate.arinc(0.9, rates=frame)


@pytest.mark.parametrize("seed", range(size(5, 20)))
def test_minimum_effort_raises_only_the_weakest_and_just_enough(seed):
    rng = random.Random(seed)
    current, goal = [rng.uniform(0.7, 1) for _ in range(5)], rng.uniform(0.3, 0.99)
    goals = allocate.minimum_effort(goal, current=current)
    assert math.prod(goals) == pytest.approx(max(goal, math.prod(current)))
    assert goals == [max(r, min(goals)) for r in current]


@pytest.mark.parametrize(
    ("goal", "unit", "count"),
    [
        (0.99, 0.9, 2),
        (0.999, 0.9, 3),
        (0.9991, 0.9, 4),
        (0.96, 0.8, 2),
        (0.5, 0.9, 1),
        (0.9, 1, 1),
        (0.999999999999, 0.99, 6),
    ],
)
def test_a_goal_that_is_met_exactly_needs_no_more_units(goal, unit, count):
    assert allocate.units_needed(goal, unit=unit) == count
    assert allocate.cheapest(goal, current=[unit]).counts == [count]


@pytest.mark.parametrize("seed", range(size(6, 25)))
def test_cheapest_and_the_frontier(seed):
    rng = random.Random(seed)
    units = [rng.uniform(0.7, 0.97) for _ in range(3)]
    costs, goal = [rng.choice([1, 2, 7, 0.3, 2.5]) for _ in units], rng.choice([0.9, 0.99, 0.99999])
    every = sorted(
        (round(math.fsum(c * k for c, k in zip(costs, n, strict=True)), 9), loss(units, n), list(n))
        for n in product(range(1, 17), repeat=3)
    )
    unbeaten = [every[0]]
    for design in every:
        if design[1] < unbeaten[-1][1] and unbeaten[-1][1] > -math.log(goal):
            unbeaten.append(design)
    assert allocate.cheapest(goal, current=units, costs=costs).counts == unbeaten[-1][2]
    assert [d.counts for d in allocate.frontier(goal, current=units, costs=costs)] == [d[2] for d in unbeaten]


@pytest.mark.parametrize("seed", range(size(6, 25)))
def test_most_reliable(seed):
    rng = random.Random(seed)
    worst = rng.choice([0.4, 0.001])  # the second makes the designs differ only in the 12th decimal

    def unit():
        return dict(
            reliability=1 - rng.uniform(worst / 5, worst),
            cost=rng.randint(2, 5) / 10,
            weight=rng.randint(2, 6),
        )

    stages, budget = [[unit(), unit()] for _ in range(3)], dict(cost=2.6, weight=rng.randint(18, 45))
    best = min(
        loss([u["reliability"] for u, _ in picks], [n for _, n in picks])
        for picks in product(*(list(product(stage, range(1, 12))) for stage in stages))
        if all(sum(u[key] * n for u, n in picks) <= limit + 1e-9 for key, limit in budget.items())
    )
    design = allocate.most_reliable(stages, budget=budget)
    assert design.system.unreliability() == pytest.approx(-math.expm1(-best), rel=1e-9, abs=0)
    assert all(design.used[key] <= limit + 1e-9 for key, limit in budget.items())


def test_a_thousand_equal_stages_share_their_units_evenly():
    design = allocate.cheapest(0.98, current=[0.9] * 1000)
    fours = math.floor((-math.log(0.98) - loss([0.9], [5]) * 1000) / (loss([0.9], [4]) - loss([0.9], [5])))
    assert sorted(design.counts) == [4] * fours + [5] * (1000 - fours)


def test_every_round_of_the_solver_draws_on_one_allowance_of_time(monkeypatch):
    allowed, solve = [], scipy.optimize.milp

    def spy(*problem, options, **rules):
        allowed.append(options["time_limit"])
        return solve(*problem, options=options, **rules)

    monkeypatch.setattr(scipy.optimize, "milp", spy)
    monkeypatch.setattr(redundancy, "monotonic", lambda: 3 * len(allowed))
    design = allocate.most_reliable([dict(reliability=0.99, cost=1)] * 2, budget=dict(cost=10))
    assert design.counts == [5, 5]
    assert allowed == [20, 17]

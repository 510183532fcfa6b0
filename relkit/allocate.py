"""Sharing out a reliability goal among subsystems in series, and buying redundancy to meet it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, redundancy
from relkit._engine.checks import Value
from relkit._engine.life import MOST_PARTS
from relkit._engine.redundancy import checked_unit, read_stages
from relkit._engine.symbolic import formula, symbols_in
from relkit.structures import Parallel, Series

__all__ = [
    "Design",
    "agree",
    "arinc",
    "cheapest",
    "equal",
    "frontier",
    "minimum_effort",
    "most_reliable",
    "units_needed",
]


def _shares(goal: Value, weights: list[Value]) -> list[Value]:
    """goal^(wᵢ/Σw), whose product is the goal."""
    if symbols_in(goal, *weights):
        goal, weights = formula(goal), [formula(weight) for weight in weights]
    total = sum(weights)
    return [goal ** (weight / total) for weight in weights]


def equal(goal: Any, n: int) -> list[Value]:
    """goal^(1/n) for each of n subsystems.

    >>> [round(each, 6) for each in equal(0.987, n=4)]
    [0.996734, 0.996734, 0.996734, 0.996734]
    """
    return _shares(checks.goal(goal), [1.0] * checks.whole("n", n, least=1, most=MOST_PARTS))


def arinc(goal: Any, rates: Any) -> list[Value]:
    """goal^(λᵢ/Σλ): each subsystem keeps the share of the failures that it has today.

    >>> [round(each, 4) for each in arinc(0.9, rates=[0.003, 0.001, 0.004])]
    [0.9613, 0.9869, 0.9487]
    """
    rates = [checks.positive("each rate", rate) for rate in checks.listed("rates", rates, "[0.003, 0.001]")]
    return _shares(checks.goal(goal), rates)


def agree(goal: Any, modules: Any, importance: Any = None) -> list[Value]:
    """1 − (1 − goal^(nᵢ/N))/wᵢ, for a subsystem with nᵢ of the N modules.

    Its `importance` wᵢ is the probability that its failure fails the system, and is 1 if left out.

    >>> [round(each, 4) for each in agree(0.9, modules=[10, 30], importance=[1, 0.5])]
    [0.974, 0.848]
    """
    modules = [checks.positive("each of modules", n) for n in checks.listed("modules", modules, "[10, 30]")]
    importance = (
        [1] * len(modules) if importance is None else checks.listed("importance", importance, "[1, 0.5]")
    )
    if len(importance) != len(modules):
        raise ValueError(
            f"importance must have a value for each of the {len(modules)} subsystems, got {len(importance)}."
        )
    goals = []
    for i, (share, weight) in enumerate(zip(_shares(checks.goal(goal), modules), importance, strict=True)):
        weight = checks.positive("each importance", checks.probability("each importance", weight))
        goals.append(1 - (1 - share) / (formula(weight) if isinstance(share, sp.Expr) else weight))
        if isinstance(goals[-1], float) and goals[-1] < 0:
            raise ValueError(
                f"subsystem {i + 1} matters so little that AGREE gives it a goal below 0; leave it out, "
                f"or give it an importance of at least {1 - share:.3g}."
            )
    return goals


def minimum_effort(goal: Any, current: Any) -> list[float]:
    """Raise the weakest subsystems to one common level, just enough to meet the goal, and leave the rest.

    >>> [round(each, 4) for each in minimum_effort(0.6, current=[0.7, 0.8, 0.9, 0.95])]
    [0.8377, 0.8377, 0.9, 0.95]
    """
    goal = checks.number("goal", checks.goal(goal))
    current = [
        checks.number("current", checks.probability("each current reliability", r))
        for r in checks.listed("current", current, "[0.8, 0.9]")
    ]
    needed, level = math.log(goal), 0.0
    for left, best in zip(range(len(current), 0, -1), sorted(current, reverse=True), strict=True):
        if best < (level := math.exp(needed / left)):  # so all that are left must rise to this level
            return [max(r, level) for r in current]
        needed -= math.log(best)
    return current


# Units in active parallel at each stage of a series system. The optima are exact.


@dataclass(frozen=True, repr=False)
class Design:
    """For each stage: how many units (`counts`), of which type (`types`) and reliability (`units`)."""

    counts: list[int]
    types: list[int]
    units: list[float]
    used: dict[str, float]  # of each resource

    @property
    def system(self) -> Series:
        """The design as a model."""
        checks.whole("the number of units in a model", sum(self.counts), most=MOST_PARTS)
        return Series(
            *(Parallel(*[r] * n) if n > 1 else r for r, n in zip(self.units, self.counts, strict=True))
        )

    @property
    def reliability(self) -> float:
        return math.exp(
            -sum(float(redundancy.stage_loss(r, n)) for r, n in zip(self.units, self.counts, strict=True))
        )

    @property
    def cost(self) -> float:
        if "cost" not in self.used:
            raise AttributeError(
                f"this design has no cost; its resources are in .used, which is {self.used}."
            )
        return self.used["cost"]

    def __repr__(self) -> str:
        used = "".join(f", {name} {amount:.12g}" for name, amount in self.used.items())
        return f"Design: counts {self.counts}, reliability {self.reliability:.6g}{used}"


def units_needed(goal: Any, unit: Any) -> int:
    """⌈ln(1 − goal)/ln(1 − R)⌉: the units in active parallel that reach the goal, the first one included.

    >>> units_needed(0.996734, unit=0.69756)
    5
    """
    return redundancy.fewest(checked_unit("unit", unit), _allowed(goal))


def cheapest(goal: Any, current: Any, costs: Any = None) -> Design:
    """The design that meets the goal at least cost; without `costs`, with the fewest units.

    `current` is the reliability of one unit at each stage. Of equally cheap designs, it is the most reliable.

    >>> cheapest(0.987, current=[0.69756, 0.708408, 0.951527, 0.819907])
    Design: counts [5, 5, 2, 3], reliability 0.987228, cost 15
    """
    return _search(goal, current, costs, whole_frontier=False)[-1]


def frontier(goal: Any, current: Any, costs: Any = None) -> list[Design]:
    """Every design that no cheaper one beats, from one unit a stage up to the cheapest that meets the goal.

    >>> [design.counts for design in frontier(0.95, current=[0.8, 0.9])]
    [[1, 1], [2, 1], [2, 2]]
    """
    return _search(goal, current, costs, whole_frontier=True)


def most_reliable(stages: Any, budget: Mapping[str, Any]) -> Design:
    """The most reliable design within the budget. Each stage gets some number of one of its unit types.

    >>> pumps = [dict(reliability=0.8, cost=1), dict(reliability=0.95, cost=3)]
    >>> most_reliable([pumps, [dict(reliability=0.9, cost=2)]], budget=dict(cost=7))
    Design: counts [3, 2], reliability 0.98208, cost 7
    """
    if not isinstance(budget, Mapping) or not budget:
        raise TypeError(
            f"budget must be a dict such as dict(cost=130, weight=170), got {checks.shown(budget)}."
        )
    budget = {key: checks.number(key, checks.positive(f"the budget's {key}", v)) for key, v in budget.items()}
    read = read_stages(stages, budget)
    picks = redundancy.best_within(read, budget)
    uses = np.array([n * read[i][j][1] for i, j, n in picks])
    used = {key: math.fsum(column) for key, column in zip(budget, uses.T, strict=True)}
    return Design(
        [n for _, _, n in picks], [j for _, j, _ in picks], [read[i][j][0] for i, j, _ in picks], used
    )


def _search(goal: Any, current: Any, costs: Any, whole_frontier: bool) -> list[Design]:
    allowed = _allowed(goal)
    units = [
        checked_unit("each current reliability", r) for r in checks.listed("current", current, "[0.8, 0.9]")
    ]
    prices = [1] * len(units) if costs is None else checks.listed("costs", costs, "[2, 5]")
    prices = [checks.number("each cost", checks.positive("each cost", price)) for price in prices]
    if len(prices) != len(units):
        raise ValueError(f"costs must have one value for each of the {len(units)} stages, got {len(prices)}.")
    return [
        Design(counts, [0] * len(units), list(units), {"cost": math.fsum(np.multiply(counts, prices))})
        for counts in redundancy.undominated(allowed, units, prices, whole_frontier)
    ]


def _allowed(goal: Any) -> float:
    return redundancy.allowed_loss(checks.number("goal", checks.goal(goal)))

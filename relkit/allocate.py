"""Sharing out a reliability goal among subsystems in series, and buying redundancy to meet it."""

import math
from typing import Any

import sympy as sp

from relkit import checks
from relkit.checks import Value
from relkit.model import MOST_PARTS
from relkit.redundancy import Design, cheapest, frontier, most_reliable, units_needed
from relkit.symbolic import formula, symbols_in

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

    Its `importance` wᵢ is the chance that its failure fails the system, and is 1 if left out.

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

"""How many units to put in active parallel at each stage of a series system. The optima are exact.

A stage of n units has a loss of −ln(1 − Fⁿ). Losses add along the series, as costs do.
"""

import math
from collections.abc import Mapping
from time import monotonic
from typing import Any

import numpy as np

from relkit._engine import checks
from relkit._engine.arithmetic import complement

MOST_CHOICES = 5_000  # counts and types to choose among, in all
MOST_DESIGNS = 4_000_000  # compared in one search
MOST_SECONDS = 20  # for all the rounds of the integer programme
_SLACK = 1 + 1e-12  # so that two units of 0.9 meet a goal of 0.99, whatever the rounding


def _log_failed(unit: float) -> float:
    return math.log1p(-unit) if unit < 0.5 else math.log(complement(unit)) if unit < 1 else -math.inf


def stage_loss(unit: float, n: Any) -> Any:
    log_F = n * _log_failed(unit)
    with np.errstate(all="ignore"):
        return np.where(log_F < -1, -np.log1p(-np.exp(log_F)), -np.log(-np.expm1(log_F)))


def allowed_loss(goal: float) -> float:
    return -(math.log1p(-complement(goal)) if goal > 0.5 else math.log(goal))


def fewest(unit: float, loss: float) -> int:
    """The fewest units whose loss is at most this."""
    log_F = math.log(-math.expm1(-loss)) if loss < 1 else math.log1p(-math.exp(-loss))
    return max(1, math.ceil(log_F / _log_failed(unit) / _SLACK))


def _regrets(losses: list[np.ndarray], prices: list[float], allowed: float) -> tuple[list[np.ndarray], float]:
    """What each count at each stage wastes, and how much waste in all would lose to a known design.

    Buy units in order of gain for the money until the goal is met. The last one sets a price on loss, at
    which no design that meets the goal can cost less than a fixed sum plus its waste: Lagrange's bound.
    """
    gains = np.concatenate([-np.diff(loss) for loss in losses])
    costs = np.repeat(prices, [loss.size - 1 for loss in losses])
    order = np.argsort(-gains / costs, kind="stable")
    left = sum(loss[-1] for loss in losses) + np.append(np.cumsum(gains[order][::-1])[::-1], 0)
    bought = order[: np.argmax(left <= allowed * _SLACK)]
    rate = costs[bought[-1]] / gains[bought[-1]] if bought.size else 0.0
    scores = [price * np.arange(loss.size) + rate * loss for price, loss in zip(prices, losses, strict=True)]
    known, bound = costs[bought].sum(), sum(score.min() for score in scores) - rate * allowed
    return [score - score.min() for score in scores], known - bound + 1e-9 * (known + rate * allowed)


def undominated(
    allowed: float, units: list[float], prices: list[float], whole_frontier: bool
) -> list[list[int]]:
    """Kettelle's method: add the stages one by one, and keep only the designs that no cheaper one beats."""
    least = [1 if whole_frontier else fewest(r, allowed) for r in units]
    # Equal goals give a design that works, so nothing dearer need be tried.
    spare = sum(
        c * (fewest(r, allowed / len(units)) - n) for r, c, n in zip(units, prices, least, strict=True)
    )
    counts = [
        min(int(spare * _SLACK / c), fewest(r, allowed * 1e-17) - n) + 1
        for r, c, n in zip(units, prices, least, strict=True)
    ]
    too_many = ValueError(
        "there are too many designs to compare; split the system in two, use rounder costs, "
        "or start from more reliable units."
    )
    if sum(counts) > MOST_DESIGNS / 4:
        raise too_many
    losses = [stage_loss(r, n + np.arange(count)) for r, n, count in zip(units, least, counts, strict=True)]
    regrets, margin = (
        ([np.zeros(n) for n in counts], 0.0) if whole_frontier else _regrets(losses, prices, allowed)
    )
    spent, lost, regret, trail, work = np.zeros(1), np.zeros(1), np.zeros(1), [], 0
    for price, own_loss, own_regret in zip(prices, losses, regrets, strict=True):
        extra = np.flatnonzero(own_regret <= margin)
        if (work := work + extra.size * spent.size) > MOST_DESIGNS:
            raise too_many
        cost, loss, regret = (
            np.add.outer(own, before).ravel()
            for own, before in ((price * extra, spent), (own_loss[extra], lost), (own_regret[extra], regret))
        )
        hopeful = (
            (cost <= spare * _SLACK) & (regret <= margin) & (whole_frontier | (loss <= allowed * _SLACK))
        )
        kept = np.flatnonzero(hopeful)
        kept = kept[np.lexsort((loss[kept], np.round(cost[kept] / (spare or 1), 12)))]
        kept = kept[loss[kept] * _SLACK < np.minimum.accumulate(np.append(np.inf, loss[kept][:-1]))]
        trail.append((extra[kept // spent.size], kept % spent.size))
        spent, lost, regret = cost[kept], loss[kept], regret[kept]
    best = int(np.argmax(lost <= allowed * _SLACK))
    rows, columns = np.arange(0 if whole_frontier else best, best + 1), []
    for extra, before in reversed(trail):
        columns.append(extra[rows])
        rows = before[rows]
    return (np.column_stack(columns[::-1]) + least).tolist()


def best_within(
    read: list[list[tuple[float, np.ndarray]]], budget: Mapping[str, float]
) -> list[tuple[int, int, int]]:
    """The best (stage, type, count) for each stage, from each type's reliability and use of the budget."""
    limits = np.array(list(budget.values()))
    least = [np.min([uses for _, uses in types], axis=0) for types in read]
    spare = limits * _SLACK - np.sum(least, axis=0)
    choices: list[tuple[int, int, int]] = []  # (stage, type, count)
    for i, types in enumerate(read):
        for j, (unit, uses) in enumerate(types):
            most = min(np.min((spare + least[i])[uses > 0] / uses[uses > 0]), fewest(unit, 1e-20))
            if len(choices) + most > MOST_CHOICES:
                raise ValueError(
                    f"the budget allows over {MOST_CHOICES:,} choices of type and count; "
                    "lower it, or split the system."
                )
            choices += [(i, j, n) for n in range(1, int(most) + 1)]
    stage = np.array([i for i, _, _ in choices], int)
    loss = np.array([stage_loss(read[i][j][0], n) for i, j, n in choices])
    use = np.array([n * read[i][j][1] for i, j, n in choices])
    chosen = _least_loss(stage, loss, use / limits) if len(set(stage)) == len(read) else None
    if chosen is None:
        if np.all(spare >= 0):
            raise ValueError("no choice of unit types fits every part of the budget at once; raise it.")
        needs = " and ".join(
            f"{key} {need:g}" for key, need in zip(budget, np.sum(least, axis=0), strict=True)
        )
        raise ValueError(
            f"the budget cannot buy one unit for every stage, which takes at least {needs}; raise it."
        )
    return [choices[k] for k in chosen]


def _least_loss(stage: np.ndarray, loss: np.ndarray, use: np.ndarray) -> np.ndarray | None:
    """One choice from each stage, using at most 1 of each resource, by integer programming."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    rules = [
        LinearConstraint(1.0 * (stage == np.arange(stage.max() + 1)[:, None]), 1, 1),
        LinearConstraint(1e4 * use.T, ub=1e4 * _SLACK),
    ]
    # The solver's tolerances are absolute. So solve again, on a finer scale, whenever the best loss is small.
    ceiling = sum(loss[stage == i].max() for i in range(stage.max() + 1)) or 1.0
    deadline = monotonic() + MOST_SECONDS
    for _ in range(100):
        useful = loss <= ceiling * _SLACK
        result = milp(
            np.where(useful, 1e7 * loss / ceiling, 0),
            constraints=rules,
            integrality=np.ones(loss.size),
            bounds=Bounds(0, 1.0 * useful),
            options={"mip_rel_gap": 0, "time_limit": max(deadline - monotonic(), 0)},
        )
        if result.status == 2:
            return None
        if not result.success:
            break
        picked = result.x > 0.5
        if np.any(use[picked].sum(axis=0) > _SLACK):  # over budget by less than the solver can see
            rules.append(LinearConstraint(1.0 * picked, ub=picked.sum() - 1))
        elif 1e-18 < loss[picked].sum() < ceiling / 1000:
            ceiling = loss[picked].sum()
        else:
            return np.flatnonzero(picked)
    raise ValueError(
        "the best design could not be proved in time; offer fewer unit types, or split the system."
    )


def checked_unit(name: str, value: Any) -> float:
    unit = checks.number(name, checks.probability(name, value))
    if unit < 1e-12:
        raise ValueError(f"{name} must be at least 1e-12, since units that never work cannot reach a goal.")
    return unit


def read_stages(stages: Any, budget: Mapping[str, float]) -> list[list[tuple[float, np.ndarray]]]:
    """For each stage and type, its reliability and what one unit uses of each resource."""
    example = "dict(reliability=0.9, cost=1)"
    read = []
    for i, stage in enumerate(checks.listed("stages", stages, f"[[{example}]]"), 1):
        types = []
        for unit in (
            [stage] if isinstance(stage, Mapping) else checks.listed(f"stage {i}", stage, f"[{example}]")
        ):
            if not isinstance(unit, Mapping):
                raise TypeError(f"each unit type must be a dict such as {example}, got {checks.shown(unit)}.")
            if missing := [key for key in ("reliability", *budget) if key not in unit]:
                raise ValueError(
                    f"a unit type in stage {i} has no {missing[0]!r}; give it one, or check the spelling."
                )
            uses = np.array([checks.number(key, checks.non_negative(key, unit[key])) for key in budget])
            if not uses.any():
                raise ValueError(f"a unit type in stage {i} uses none of the budget; give it a cost.")
            types.append((checked_unit("reliability", unit["reliability"]), uses))
        read.append(types)
    return read

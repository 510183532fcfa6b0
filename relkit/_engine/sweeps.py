"""Structures in which one part serves in several places, solved by a sweep.

Take the parts one at a time, and after each keep only what the rest of the sweep needs to know.
Histories that agree on that merge into one state, so 2ⁿ cases shrink to a few.
"""

from collections.abc import Callable
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from relkit._engine.arithmetic import MANY_DIGITS
from relkit._engine.conditioning import Pivot

MOST_SETS = 100_000  # in a list of minimal sets

# One step of a sweep: a part, and for each state the next state if the part works and if it fails.
# States are numbered from 2; 0 means that the system has failed, and 1 that it works.
Layer = tuple[int, np.ndarray, np.ndarray]


def too_many_sets() -> ValueError:
    return ValueError(
        f"this system has too many minimal sets to list (the limit is {MOST_SETS:,}); name its subsystems, "
        "so that each counts as one block, or ask for reliability() or importance(), which need no list."
    )


def fold(
    layers: list[Layer], value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray
) -> Any:
    states = ends = np.stack([fails, works])
    for part, if_works, if_fails in reversed(layers):
        earlier = pivot(value(part), states.take(if_works, 0), states.take(if_fails, 0))
        states = np.concatenate([ends, earlier])
    return states[2]


def sensitivities(layers: list[Layer], R: np.ndarray, F: np.ndarray) -> np.ndarray:
    """∂R/∂Rᵢ, a row for each part: the chance of each state, times the difference it makes there."""

    def both_ways(R: np.ndarray, F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The differences, and the size of what was subtracted to get them."""
        ends = np.array([[1], [0]], F.dtype).repeat(F.shape[1], axis=1)
        failing = [ends]  # the system's F from each state of each layer, the last first
        for part, works, fails in reversed(layers):
            failing.append(
                np.concatenate([ends, R[part] * failing[-1][works] + F[part] * failing[-1][fails]])
            )
        slopes, sizes, reach = np.zeros_like(F), np.zeros_like(F), ends[:1]
        for (part, works, fails), after in zip(layers, failing[-2::-1], strict=True):
            matters = works != fails
            high, low = after[fails[matters]], after[works[matters]]
            slopes[part], sizes[part] = (reach[matters] * (high - low)).sum(0), (reach[matters] * low).sum(0)
            onwards = np.zeros_like(after)
            np.add.at(onwards, works, R[part] * reach)
            np.add.at(onwards, fails, F[part] * reach)
            reach = onwards[2:]
        return slopes, sizes

    result = np.empty(F.shape)
    exactly: Any = np.frompyfunc(Decimal, 1, 1)
    batch = max(1, 1_000_000 // sum(len(works) + 2 for _, works, _ in layers))
    for start in range(0, F.shape[1], batch):
        r, f, slopes = (each[:, start : start + batch] for each in (R, F, result))
        slopes[:], sizes = both_ways(r, f)
        if np.any(lost := (slopes < 1e-5 * sizes).any(axis=0)):  # so work with many more digits
            with localcontext(MANY_DIGITS):
                chances: Any = np.where((f < r)[:, lost], exactly(f[:, lost]), 1 - exactly(r[:, lost]))
                slopes[:, lost] = np.maximum(both_ways(1 - chances, chances)[0].astype(float), 0)
    return result


def minimal_sets(layers: list[Layer], cuts: bool, patient: bool) -> list[tuple[int, ...]]:
    """A state's sets are those that do without the part, and those that need it. Sets are bit masks.

    Unless `patient`, it gives up sooner: sets that are carried along count as much as new ones.
    """
    none, empty = frozenset[int](), frozenset([0])
    states = ends = [empty, none] if cuts else [none, empty]
    work = 0
    for part, if_works, if_fails in reversed(layers):
        bit, after, states = 1 << part, states, list(ends)
        for needs, spares in zip(*((if_fails, if_works) if cuts else (if_works, if_fails)), strict=True):
            if patient and needs == spares:
                states.append(after[spares])
                continue
            new = [mask | bit for mask in after[needs] - after[spares]]
            states.append(after[spares].union(new))
            work += len(states[-1]) + len(after[needs]) + 8 * len(new if patient else after[needs])
            if len(states[-1]) > MOST_SETS or work > 200 * MOST_SETS:
                raise too_many_sets()
    return [_members(mask) for mask in states[2]]


def _members(mask: int) -> tuple[int, ...]:
    members = []
    while mask:
        members.append(mask.bit_length() - 1)
        mask ^= 1 << members[-1]
    return tuple(members)

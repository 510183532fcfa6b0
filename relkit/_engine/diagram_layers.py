"""The arithmetic on a finished decision diagram, be it a network's or a fault tree's.

Node 0 means that the system has failed, and node 1 that it works. Every other node asks about one part, and
leads to an earlier node for each answer. The last node is the root. A layer is the nodes that ask about the
same part, and the layers are listed from the bottom up.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from relkit._engine.arithmetic import MANY_DIGITS
from relkit._engine.conditioning import Pivot, on_unreliability

Layer = tuple[int, np.ndarray, np.ndarray]  # a part; where each node leads if it works, and if it fails


def size(layers: list[Layer]) -> int:
    return 2 + sum(len(if_works) for _, if_works, _ in layers)


def numbered(layers: list[Layer]) -> Iterator[tuple[slice, int, np.ndarray, np.ndarray]]:
    """Each layer, after the numbers of its own nodes."""
    first = 2
    for part, if_works, if_fails in layers:
        yield slice(first, first + len(if_works)), part, if_works, if_fails
        first += len(if_works)


def at_nodes(layers: list[Layer], value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
    """What `pivot` gives for every node, from `value(i)` for part i."""
    values = [np.asarray(value(part)) for part, _, _ in layers]
    nodes = np.full((size(layers), *values[0].shape), fails, values[0].dtype)
    nodes[1] = works
    for (own, _, if_works, if_fails), of_part in zip(numbered(layers), values, strict=True):
        nodes[own] = pivot(of_part, nodes.take(if_works, 0), nodes.take(if_fails, 0))
    return nodes


def condition(layers: list[Layer], value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
    """The same for the root alone, which is the whole system."""
    return at_nodes(layers, value, pivot, works, fails)[-1].copy()


def sensitivities(layers: list[Layer], R: np.ndarray, F: np.ndarray) -> np.ndarray:
    """∂R/∂Rᵢ, a row for each part: the probability of reaching each node, times the difference made there."""

    def differences(R: np.ndarray, F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those, and the size of what was subtracted to get them."""
        failing = at_nodes(layers, F.__getitem__, on_unreliability, 0, 1)
        slopes, sizes, reach = np.zeros_like(F), np.zeros_like(F), np.zeros_like(failing)
        reach[-1] = 1
        for own, part, if_works, if_fails in reversed(list(numbered(layers))):
            matters = if_works != if_fails
            weight, high, low = reach[own][matters], failing[if_fails[matters]], failing[if_works[matters]]
            slopes[part], sizes[part] = (weight * (high - low)).sum(0), (weight * low).sum(0)
            np.add.at(reach, if_works, R[part] * reach[own])
            np.add.at(reach, if_fails, F[part] * reach[own])
        return slopes, sizes

    result = np.empty(F.shape)
    exactly: Any = np.frompyfunc(Decimal, 1, 1)
    batch = max(1, 1_000_000 // size(layers))
    for start in range(0, F.shape[1], batch):
        r, f, slopes = (each[:, start : start + batch] for each in (R, F, result))
        slopes[:], sizes = differences(r, f)
        if np.any(lost := (slopes < 1e-5 * sizes).any(axis=0)):  # so work with many more digits
            with localcontext(MANY_DIGITS):
                precise: Any = np.where((f < r)[:, lost], exactly(f[:, lost]), 1 - exactly(r[:, lost]))
                slopes[:, lost] = np.maximum(differences(1 - precise, precise)[0].astype(float), 0)
    return result

"""How much each block matters. Q is the system's chance of failing, and qᵢ is block i's.

A subsystem is independent of the rest, so what is found inside it passes up by the chain rule.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, conditioning, symbolic

# Each measure: the block's `slope` is ∂Q/∂qᵢ, `spared` is Q with qᵢ = 0, and `partners` is the chance
# that all the rest of some minimal cut set that holds the block has failed.
MEASURES: dict[str, Callable[[Any, Any], Any]] = {
    "birnbaum": lambda block, Q: block.slope,
    "criticality": lambda block, Q: block.slope * block.q / Q,
    "fussell-vesely": lambda block, Q: block.partners * block.q / Q,
    "raw": lambda block, Q: 1 + block.slope * block.R / Q,  # Q with qᵢ = 1, over Q
    "rrw": lambda block, Q: Q / block.spared,
}


def of_blocks(tree: Any, time: Any, measure: str) -> list[Any]:
    """The measure for each block of a system, in order."""
    name = re.sub(r"[-–_ ]", "-", measure.lower()) if isinstance(measure, str) else None
    if name not in MEASURES:
        raise ValueError(
            f"measure must be one of {', '.join(map(repr, MEASURES))}, got {checks.shown(measure)}."
        )
    if isinstance(time, str):
        raise TypeError(f'the time comes first, as in importance(100, measure="raw"), got {time!r}.')
    if isinstance(tree.model.reliability(time), sp.Basic):  # which also checks the time
        at = symbolic.formula(0 if time is None else checks.non_negative("time", time))
        values = _measured(_Formulas(tree, np.array([at])), name)
        return [value.xreplace({sp.zoo: sp.oo}) for value in values[:, 0]]
    times = checks.times(0 if time is None else time)
    with np.errstate(all="ignore"):
        rows = _measured(_Blocks(tree, times.ravel()), name)
    return [row.reshape(times.shape) if times.ndim else float(row[0]) for row in rows]


def _measured(blocks: "_Blocks", name: str) -> np.ndarray:
    Q = None if name == "birnbaum" else blocks.chances(blocks.node.model)[1]
    if Q is not None and np.any(Q == 0):
        when = (
            f" at t = {checks.shown(float(blocks.t[np.argmax(Q == 0)]))}" if blocks.t.dtype == float else ""
        )
        raise ValueError(
            f"{name} divides by the system's chance of failing, which is 0{when * blocks.node.model.timed}; "
            "ask where it can fail, or use birnbaum."
        )
    return MEASURES[name](blocks, Q)


class _Blocks:
    """What the measures need, with a row for each block under `node` and a column for each time."""

    def __init__(self, node: Any, t: np.ndarray) -> None:
        if node.model._repair:
            raise checks.KindError(
                "with repair, a system's R does not follow from its parts'; for each part's importance to "
                "the downtime, build the same structure from their steady_availability()."
            )
        self.node, self.t = node, t
        self.inside = [type(self)(child, t) if child.children else None for child in node.children]
        self.part_R, self.part_F = np.array([self.chances(part) for part in node.model.parts]).swapaxes(0, 1)

    def chances(self, model: Any) -> tuple[np.ndarray, np.ndarray]:
        return model._batched(model._reliability, self.t), model._batched(model._unreliability, self.t)

    def part_slopes(self) -> np.ndarray:
        return self.node.model._sensitivities(self.part_R, self.part_F)

    def part_spared(self, slopes: np.ndarray) -> np.ndarray:
        model = self.node.model
        rough = self.chances(model)[1] - slopes * self.part_F
        return conditioning.spared(model._fold, self.part_F, rough, model._rows)

    def _down(self, own: np.ndarray, deeper: Callable[[Any, int], np.ndarray]) -> np.ndarray:
        """The parts' own rows, with those of a subsystem's blocks in place of its one."""
        return np.vstack([deeper(inner, i) if inner else own[i] for i, inner in enumerate(self.inside)])

    @property
    def R(self) -> np.ndarray:
        return self._down(self.part_R, lambda inner, _: inner.R)

    @property
    def q(self) -> np.ndarray:
        return self._down(self.part_F, lambda inner, _: inner.q)

    @property
    def slope(self) -> np.ndarray:
        own = self.part_slopes()
        return self._down(own, lambda inner, i: own[i] * inner.slope)

    @property
    def spared(self) -> np.ndarray:
        own = self.part_spared(slopes := self.part_slopes())
        return self._down(own, lambda inner, i: own[i] + slopes[i] * inner.spared)

    @property
    def partners(self) -> np.ndarray:
        if (own := self.node.model._partners(self.part_F)) is None:  # it is Q with the part failed
            own = self.chances(self.node.model)[1] + self.part_slopes() * self.part_R
        return self._down(own, lambda inner, i: own[i] * inner.partners)


class _Formulas(_Blocks):
    """The same as formulas, at one time."""

    def chances(self, model: Any) -> tuple[np.ndarray, np.ndarray]:
        R = model._formula().subs(symbolic.t, self.t[0])
        return np.array([R]), np.array([1 - R])

    def _varied(self, ask: Callable[[sp.Expr, sp.Symbol], sp.Expr]) -> np.ndarray:
        """Something about the system's R as a formula in each part's in turn."""
        R, pin = list(self.part_R[:, 0]), sp.Dummy()
        if len(R) > 30:
            raise symbolic.too_large("the formula for these importances")
        return np.array(
            [[ask(self.node.model._combined([*R[:i], pin, *R[i + 1 :]]), pin)] for i in range(len(R))]
        )

    def part_slopes(self) -> np.ndarray:
        return self._varied(sp.diff)

    def part_spared(self, slopes: np.ndarray) -> np.ndarray:
        return self._varied(lambda R, pin: 1 - R.subs(pin, 1))

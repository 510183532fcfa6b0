"""What the measures of importance need to know about each block of a system.

A subsystem is independent of the rest, so what is found inside it passes up by the chain rule.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, conditioning, symbolic


class Blocks:
    """What the measures need, with a row for each block under `node` and a column for each time."""

    def __init__(self, node: Any, t: np.ndarray) -> None:
        if node.model._counts_repair:
            raise checks.KindError(
                "with repair, a system's R does not follow from its parts'; for each part's importance to "
                "the downtime, build the same structure from their steady_availability()."
            )
        self.node, self.t = node, t
        self.inside = [type(self)(child, t) if child.children else None for child in node.children]
        self.part_R, self.part_F = np.array([self.R_and_F(part) for part in node.model.parts]).swapaxes(0, 1)

    def R_and_F(self, model: Any) -> tuple[np.ndarray, np.ndarray]:
        return model._batched(model._reliability, self.t), model._batched(model._unreliability, self.t)

    def part_slopes(self) -> np.ndarray:
        return self.node.model._sensitivities(self.part_R, self.part_F)

    def part_if_perfect(self, slopes: np.ndarray) -> np.ndarray:
        model = self.node.model
        rough = self.R_and_F(model)[1] - slopes * self.part_F
        return conditioning.if_perfect(model._condition, self.part_F, rough, model._rows)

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
    def if_perfect(self) -> np.ndarray:
        own = self.part_if_perfect(slopes := self.part_slopes())
        return self._down(own, lambda inner, i: own[i] + slopes[i] * inner.if_perfect)

    @property
    def rest_failed(self) -> np.ndarray:
        if hasattr(self.node.model, "_rest_failed"):
            own = self.node.model._rest_failed(self.part_F)
        else:  # in series, in parallel and in a vote, it is Q with the part failed
            own = self.R_and_F(self.node.model)[1] + self.part_slopes() * self.part_R
        return self._down(own, lambda inner, i: own[i] * inner.rest_failed)


class BlockFormulas(Blocks):
    """The same as formulas, at one time."""

    def R_and_F(self, model: Any) -> tuple[np.ndarray, np.ndarray]:
        R = model._formula().subs(symbolic.t, self.t[0])
        return np.array([R]), np.array([1 - R])

    def _varied(self, ask: Callable[[sp.Expr, sp.Symbol], sp.Expr]) -> np.ndarray:
        """Something about the system's R as a formula in each part's in turn."""
        R, pin = list(self.part_R[:, 0]), sp.Dummy()
        if len(R) > 30:
            raise symbolic.too_large("the formula for these importances")
        return np.array(
            [[ask(self.node.model.formula([*R[:i], pin, *R[i + 1 :]]), pin)] for i in range(len(R))]
        )

    def part_slopes(self) -> np.ndarray:
        return self._varied(sp.diff)

    def part_if_perfect(self, slopes: np.ndarray) -> np.ndarray:
        return self._varied(lambda R, pin: 1 - R.subs(pin, 1))

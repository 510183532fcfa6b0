"""Devices that can fail in two ways: open (no path) or short (a path that cannot be broken).

Any structure can be built of them. With φ its reliability function, short = φ(qₛ) and open = 1 − φ(1 − qₒ).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks
from relkit._engine.advice import as_in
from relkit._engine.checks import Value
from relkit._engine.definition import Definition, written
from relkit._engine.description import Description, Rule
from relkit._engine.symbolic import formula, symbols_in
from relkit.model import Model

OfDevice = Callable[["ThreeState"], Any]  # some probability of each device


class ThreeState(Model):
    """A device that fails open with probability qₒ, fails short with probability qₛ, and otherwise works.

    >>> round(ThreeState(open=0.05, short=0.1).reliability(), 6)
    0.85
    """

    timed, three_state = False, True
    open: Value
    short: Value

    @as_in("ThreeState(open=0.05, short=0.1)")
    def __init__(self, *, open: Any, short: Any, name: str | None = None) -> None:
        open, short = checks.probability("open", open), checks.probability("short", short)
        symbols = symbols_in(open, short)
        if not symbols and open + short > 1 + 1e-15:
            raise ValueError(
                f"open and short exclude each other, so must add to at most 1, got {written(open + short)}."
            )
        self._set(open=open, short=short, name=checks.label(name), symbols=symbols)

    def fails_open(self) -> Any:
        return fails_open(self)

    def fails_short(self) -> Any:
        return fails_short(self)

    def _definition(self) -> Definition:
        return (), {"open": self.open, "short": self.short}

    def _describe(self) -> Description:
        return Description(
            {"o": self.open, "s": self.short}, Rule("as given"), caption=["open {o}", "short {s}"]
        )

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.full(t.shape, -np.log1p(-min(self.open + self.short, 1))), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        return works_formula(self)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """Whether each of n devices conducts, then whether each is shorted, as lives of inf or 0."""
        u = rng.random(n)
        return np.where(np.concatenate([u < 1 - self.open, u < self.short]), np.inf, 0.0)


def fails_open(system: Model) -> Any:
    if system.symbols:
        return 1 - _phi_formula(system, lambda device: 1 - formula(device.open))
    return _dual_phi(system, lambda device: device.open)


def fails_short(system: Model) -> Any:
    if system.symbols:
        return _phi_formula(system, lambda device: formula(device.short))
    return _phi(system, lambda device: device.short)


def works(system: Model) -> float:
    """1 − open − short, by whichever of two subtractions loses fewer digits."""
    conducts = _phi(system, lambda device: 1 - device.open)
    can_break = _dual_phi(system, lambda device: 1 - device.short)
    R = conducts - fails_short(system) if conducts < can_break else can_break - fails_open(system)
    return max(R, 0.0)


def works_formula(system: Model) -> sp.Expr:
    conducts = _phi_formula(system, lambda device: 1 - formula(device.open))
    return conducts - _phi_formula(system, lambda device: formula(device.short))


def _phi(system: Any, p: OfDevice) -> float:
    """φ(p): the structure's rule for R, with p in place of each device's reliability."""
    if isinstance(system, ThreeState):
        return p(system)
    with np.errstate(all="ignore"):
        return float(system._works(lambda part: np.array([_phi(part, p)]))[0])


def _dual_phi(system: Any, q: OfDevice) -> float:
    """1 − φ(1 − q): its rule for F, with q in place of each device's unreliability."""
    if isinstance(system, ThreeState):
        return q(system)
    with np.errstate(all="ignore"):
        return float(system._fails(lambda part: np.array([_dual_phi(part, q)]))[0])


def _phi_formula(system: Any, p: OfDevice) -> sp.Expr:
    if isinstance(system, ThreeState):
        return p(system)
    system._limit_formula()
    return system.formula([_phi_formula(part, p) for part in system.parts])

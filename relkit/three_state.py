"""Devices that can fail in two ways: open (no path) or short (a path that cannot be broken)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from relkit import checks
from relkit.checks import Value
from relkit.model import Model, written
from relkit.symbolic import formula, symbols_in

Pick = Callable[["ThreeState"], Any]


class Switching(Model):
    """What three-state devices share with the structures made of them.

    With φ the structure's reliability function, short = φ(qₛ) and open = 1 − φ(1 − qₒ).
    """

    def fails_open(self) -> Any:
        """The chance that no path conducts.

        >>> import relkit as rk
        >>> round(rk.Series(*[rk.ThreeState(open=0.05, short=0.1)] * 3).fails_open(), 6)
        0.142625
        """
        if not self.three_state:
            return super().fails_open()
        if self.symbols:
            return 1 - self._checked(lambda: self._phi_formula(lambda part: 1 - formula(part.open)))
        return self._phi(lambda part: part.open, dual=True)

    def fails_short(self) -> Any:
        """The chance that some path is shorted from end to end."""
        if not self.three_state:
            return super().fails_short()
        if self.symbols:
            return self._checked(lambda: self._phi_formula(lambda part: formula(part.short)))
        return self._phi(lambda part: part.short, dual=False)

    def _phi(self, pick: Pick, dual: bool) -> float:
        """φ of the chances that `pick` takes from each device; or if `dual`, 1 − φ(1 − those)."""
        raise NotImplementedError

    def _phi_formula(self, pick: Pick) -> sp.Expr:
        raise NotImplementedError

    def _works(self) -> float:
        """1 − open − short, by whichever of two subtractions loses fewer digits."""
        conducts = self._phi(lambda part: 1 - part.open, dual=False)
        can_break = self._phi(lambda part: 1 - part.short, dual=True)
        return max(
            conducts - self.fails_short() if conducts < can_break else can_break - self.fails_open(), 0.0
        )

    def _works_formula(self) -> sp.Expr:
        return self._phi_formula(lambda part: 1 - formula(part.open)) - self._phi_formula(
            lambda part: formula(part.short)
        )


class ThreeState(Switching):
    """A device that fails open with chance qₒ, fails short with chance qₛ, and otherwise works.

    >>> round(ThreeState(open=0.05, short=0.1).reliability(), 6)
    0.85
    """

    timed, three_state = False, True
    open: Value
    short: Value

    def __init__(self, *unnamed: Any, open: Any = None, short: Any = None, name: str | None = None) -> None:
        if unnamed or open is None or short is None:
            raise TypeError("give both chances by name, as in ThreeState(open=0.05, short=0.1).")
        open, short = checks.probability("open", open), checks.probability("short", short)
        symbols = symbols_in(open, short)
        if not symbols and open + short > 1 + 1e-15:
            raise ValueError(
                f"open and short exclude each other, so must add to at most 1, got {written(open + short)}."
            )
        self._set(open=open, short=short, name=checks.label(name), symbols=symbols)

    def _arguments(self) -> list[str]:
        return [f"open={written(self.open)}", f"short={written(self.short)}"]

    def _phi(self, pick: Pick, dual: bool) -> float:
        return pick(self)

    def _phi_formula(self, pick: Pick) -> sp.Expr:
        return pick(self)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.full(t.shape, -np.log1p(-min(self.open + self.short, 1))), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        return self._works_formula()

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        """Whether each of n devices conducts, then whether each is shorted, as lives of inf or 0."""
        u = chance.random(n)
        return np.where(np.concatenate([u < 1 - self.open, u < self.short]), np.inf, 0.0)

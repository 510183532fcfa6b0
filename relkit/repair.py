"""Parts that are repaired, each by its own crew, and the structures that are built of them.

Such parts are independent, so a structure's availability follows from theirs as its R would. Its life does
not: it depends on which parts are down together, so _engine/repair_states.py makes it a Markov chain.
"""

from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks
from relkit._engine.advice import as_in
from relkit._engine.checks import KindError, Value
from relkit._engine.definition import Definition
from relkit._engine.description import Description, Rule
from relkit._engine.life import Life, cached
from relkit._engine.symbolic import at_time, formula
from relkit._engine.symbolic import t as TIME
from relkit.lifetimes import Exponential
from relkit.markov import Markov
from relkit.model import Model


class Repairable(Markov):
    """A(t) = μ/(λ + μ) + λ/(λ + μ)·exp(−(λ + μ)t): it fails at λ = 1/mttf, and is repaired at μ = 1/mttr.

    Each has its own crew, and goes on running, failing and being repaired while its system is down.

    >>> import relkit as rk
    >>> pair = rk.Parallel(*[Repairable(mttf=100, mttr=1)] * 2)
    >>> round(pair.steady_availability(), 6), round(pair.mttf())
    (0.999902, 5150)
    """

    _times: dict[str, Value]
    _has_repairable = True

    @as_in("Repairable(mttf=1000, mttr=20)")
    def __init__(self, *, mttf: Any, mttr: Any, name: str | None = None) -> None:
        mttf, mttr = checks.positive("mttf", mttf), checks.positive("mttr", mttr)
        super().__init__({("up", "down"): 1 / mttf, ("down", "up"): 1 / mttr}, start="up", up="up", name=name)
        self._set(_times={"mttf": mttf, "mttr": mttr}, _constant_rate=1 / mttf)

    @cached
    def _solver(self) -> Life:
        return Exponential(rate=self._constant_rate)

    def availability(self, t: Any) -> Any:
        """A(t), the probability of being up at time t, whatever has happened before."""
        lam, mu = self._rates.values()
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            A = formula(mu / (lam + mu)) + formula(lam / (lam + mu)) * sp.exp(-formula(lam + mu) * TIME)
            return at_time(A, t)
        return self._evaluate(lambda t: (mu + lam * np.exp(-(lam + mu) * t)) / (lam + mu), t)

    def steady_availability(self) -> Any:
        """A = MTTF/(MTTF + MTTR), the share of time spent up in the long run."""
        mttf, mttr = map(formula if self.symbols else float, self._times.values())
        return mttf / (mttf + mttr)

    def _describe(self) -> Description:
        return Description(
            {"MTTF": self._times["mttf"], "MTTR": self._times["mttr"], "λ": self._constant_rate},
            Rule("until its first failure, at λ = 1/MTTF", "exp(-λ*t)"),
            Rule("until its first failure", "1/λ"),
            ["MTTF {MTTF}", "MTTR {MTTR}"],
        )

    def _definition(self) -> Definition:
        return (), self._times

    _arguments = Model._arguments


def availability(system: Any, t: Any, steady: bool = False) -> Any:
    """A structure's rule for R, applied to its parts' availabilities at t, or in the long run."""
    if not system._repaired:
        raise KindError(
            "no part of this system is repaired; ask for reliability(t), or build it from "
            "Repairable(mttf=1000, mttr=20)."
        )

    def in_numbers(model: Any, t: np.ndarray) -> np.ndarray:
        if model._is_structure:
            return model._works(lambda part: in_numbers(part, t))
        return _of_part(model, t, steady) + 0 * t

    def in_symbols(model: Any) -> sp.Expr:
        if model._is_structure:
            return model.formula([in_symbols(part) for part in model.parts])
        return formula(_of_part(model, 0 if steady else TIME, steady))

    t = system._checked_time(t)
    if isinstance(t, sp.Expr):
        return at_time(in_symbols(system), t)
    return system._evaluate(lambda t: in_numbers(system, t), t)


def _of_part(part: Model, t: Any, steady: bool) -> Any:
    if isinstance(part, Markov):
        return part.steady_availability() if steady else part.availability(t)
    if part._repaired or not part.symbols and part._cycles:
        raise KindError(
            f"relkit does not know how {checks.shown(part)} comes back after a failure, so it has no "
            "availability; write it as a Markov model."
        )
    if not (steady and part.timed):
        return part.reliability(t)
    return 0 * t if part._constant_rate is not None else part.reliability(1e300)  # it is never repaired

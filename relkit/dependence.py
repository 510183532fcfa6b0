"""Two ways in which redundant units fail to be independent: a common cause, and a shared load."""

from typing import Any

import numpy as np
import sympy as sp

from relkit import closed_forms
from relkit._engine import checks
from relkit._engine.advice import as_in
from relkit._engine.checks import Value
from relkit._engine.definition import Definition, written, written_parts
from relkit._engine.description import Description
from relkit._engine.life import MOST_PARTS, Life, cached
from relkit._engine.markov_chains import MOST_STATES, Chain
from relkit._engine.symbolic import formula, symbols_in
from relkit.lifetimes import Exponential, Fixed, as_model
from relkit.model import Model
from relkit.structures import KOutOfN, Parallel, Series


def _at_rate(rate: Value, name: str | None = None) -> Model:
    return Exponential(rate=rate, name=name) if rate != 0 else Fixed(1.0, name=name)


class CommonMode(Series):
    """R = R_system · exp(−λc·t): one cause, at `rate` λc, fails every unit at once. It is a block in series.

    >>> unit = Exponential(rate=0.000253)
    >>> round(CommonMode(Parallel(unit, unit), rate=1e-5).reliability(1000), 6)
    0.94058
    """

    system: Model
    rate: Value

    @as_in("CommonMode(system, rate=1e-5)")
    def __init__(self, system: Any, *, rate: Any, name: str | None = None) -> None:
        system, rate = as_model(system), checks.non_negative("rate", rate)
        self._assemble([system, _at_rate(rate, "common cause")], name)
        self._set(system=system, rate=rate, timed=True)

    def _definition(self) -> Definition:
        return (self.system,), {"rate": self.rate}

    def _arguments(self) -> list[str]:
        return [*written_parts([self.system]), f"rate={written(self.rate)}"]

    def _describe(self) -> Description:
        return Description(caption=["common mode"], shape="series", parts=self.parts, layout="tint the last")


@as_in("beta_factor(rate=0.001, beta=0.1, n=2)")
def beta_factor(*, rate: Any, beta: Any, n: int, k: int = 1, name: str | None = None) -> CommonMode:
    """k-out-of-n units of total rate λ, of which βλ is common to all and (1 − β)λ is each unit's own.

    >>> round(beta_factor(rate=0.001, beta=0.1, n=2).reliability(1000), 6)
    0.58619
    """
    rate, beta = checks.positive("rate", rate), checks.probability("beta", beta)
    if symbols_in(rate, beta):
        rate, beta = formula(rate), formula(beta)
    units = [_at_rate((1 - beta) * rate)] * checks.whole("n", n, least=1, most=MOST_PARTS)
    system = Parallel(*units) if checks.whole("k", k, least=1) == 1 else KOutOfN(k, *units)
    return CommonMode(system, rate=beta * rate, name=name)


class LoadSharing(Model):
    """Units in parallel that work harder as others fail. `rates` are for each of n units, each of n − 1, ….

    >>> round(LoadSharing(rates=[1, 5]).mttf(), 6)  # 1/(2 × 1) + 1/5
    0.7
    """

    rates: tuple[Value, ...]

    @as_in("LoadSharing(rates=[0.001, 0.003])")
    def __init__(self, rates: Any, *, name: str | None = None) -> None:
        rates = tuple(
            checks.positive("each rate", rate) for rate in checks.listed("rates", rates, "[0.001, 0.003]")
        )
        checks.whole("the number of rates", len(rates), most=MOST_STATES)
        self._set(rates=rates, name=checks.label(name), symbols=symbols_in(*rates), _rows=len(rates))

    def _definition(self) -> Definition:
        return (), {"rates": self.rates}

    def _describe(self) -> Description:
        return closed_forms.load_sharing(self.rates)

    @property
    def _stages(self) -> list[Value]:
        """The rate of the next failure, with n units working, then n − 1, …."""
        return [(len(self.rates) - i) * rate for i, rate in enumerate(self.rates)]

    @cached
    def _solver(self) -> Life:
        return Chain({(i, i + 1): rate for i, rate in enumerate(self._stages)}, range(len(self.rates)))

    def _mean_formula(self) -> sp.Expr:
        return sp.Add(*(1 / formula(rate) for rate in self._stages))

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return sum((rng.standard_exponential(n) / rate for rate in self._stages), np.zeros(n))

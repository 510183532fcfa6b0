"""Spares that wait their turn.

`Standby.formula` writes the integral in symbols, and `Standby._solver` chooses how to get its number.
Exponential units need no integral: two equal ones give exp(−λt)·(1 + λt). For any other pair, the solver
does just this, but faster and with every digit kept:

>>> from scipy.integrate import quad
>>> from relkit import Weibull
>>> first, spare, t = Weibull(scale=100, shape=1.5), Weibull(scale=80, shape=2), 200
>>> relieved, _ = quad(lambda s: first.pdf(s) * spare.reliability(t - s), 0, t)
>>> round(first.reliability(t) + relieved, 6), round(Standby(first, spare).reliability(t), 6)
(0.263665, 0.263665)
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy as sp

from relkit import closed_forms
from relkit._engine import checks
from relkit._engine.advice import as_in
from relkit._engine.checks import AccuracyError, KindError, Value
from relkit._engine.convolution import Convolution
from relkit._engine.definition import Definition, written_parts
from relkit._engine.description import Description
from relkit._engine.life import Life, cached
from relkit._engine.markov_chains import MOST_STATES, Chain, standby_chain
from relkit._engine.renewed_convolution import RenewedConvolution
from relkit._engine.symbolic import formula, t
from relkit.lifetimes import as_model, as_models
from relkit.model import Model

Curve = Callable[[sp.Expr], sp.Expr]


class Standby(Model):
    """R(t) = R₁(t) + ∫₀ᵗ f₁(s)·R₂(t − s) ds: one unit runs, and when it fails the next takes over.

    `switch` is the probability that each switch-over succeeds, or a model of the switch's own life; a failed
    switch-over ends the system. A waiting spare fails at `dormant_rate`, and is then passed over.

    >>> from relkit import Exponential
    >>> round(Standby(*[Exponential(rate=0.003)] * 3).reliability(400), 6)
    0.879487
    """

    @staticmethod
    def formula(R: sp.Expr, f: Curve, spares_last: Curve, s: sp.Symbol, start: Any = 0) -> sp.Expr:
        """The running unit lasts to t (the symbol rk.t); or it fails at s, and its spares last from then."""
        return R + sp.Integral(f(s) * spares_last(s), (s, start, t))

    @cached
    def _solver(self) -> Life:
        """What works out R(t) in numbers."""
        if self._plain_sum and any(isinstance(unit, Standby) and unit._plain_sum for unit in self.units):
            return Standby(*self._summands())._solver  # a standby of standbys is one longer queue
        if chain := self._chain():
            return chain  # exponential units make a Markov chain, whose states are the units left
        if self.symbols or not self._cycles:
            return Convolution(self.formula, self.units, self.switch, self.dormant_rate)  # spare by spare
        return self._with_renewals()  # the same, afresh at each time, for units of maintain.renewed

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """The lives add, for as long as each switch-over succeeds."""
        clock, going = self.units[0]._draw(n, rng), np.ones(n, bool)
        switch_life = self.switch._draw(n, rng) if isinstance(self.switch, Model) else None
        for spare in self.units[1:]:
            alive = rng.standard_exponential(n) / self.dormant_rate > clock if self.dormant_rate else going
            switched = rng.random(n) < self.switch if switch_life is None else switch_life > clock
            going = going & (switched | ~alive)
            clock = np.where(going & alive, clock + spare._draw(n, rng), clock)
        return clock

    units: tuple[Model, ...]
    switch: Any
    dormant_rate: Value

    @as_in("Standby(*[unit] * {n})")
    def __init__(
        self, *units: Any, switch: Any = 1.0, dormant_rate: Any = 0.0, name: str | None = None
    ) -> None:
        units = tuple(as_models("Standby(", units))
        if not units:
            raise ValueError("Standby needs at least one unit, such as Exponential(rate=0.001).")
        dormant_rate = checks.non_negative("dormant_rate", dormant_rate)
        wears, timed = isinstance(switch, Model), any(unit.timed for unit in units)
        switch = switch if wears else checks.probability("switch", switch)
        inner, p = ([*units, switch], 1.0) if wears else (units, switch)
        self._adopt(inner, name, dormant_rate, p, rows=min(2 * len(units), MOST_STATES))
        if any(part.three_state for part in self._inner):
            raise KindError("Standby needs two-state units; give each as its reliability, 1 − open − short.")
        self._set(units=units, switch=switch, dormant_rate=dormant_rate, timed=timed)
        if self.timed and any(part._constant_rate is None for part in self._inner) or len(units) > 8:
            self._set(_tolerance=max(self._tolerance, 1e-9))
        if any(unit._repaired for unit in units[:-1]):
            self._set(_ignores_repair=True)

    def _definition(self) -> Definition:
        extras = {"switch": (self.switch, 1), "dormant_rate": (self.dormant_rate, 0)}
        return self.units, {key: value for key, (value, default) in extras.items() if value != default}

    def _arguments(self) -> list[str]:
        return [*written_parts(self.units), *super()._arguments()]

    def _describe(self) -> Description:
        return closed_forms.standby(self.units, self.switch, self.dormant_rate)

    # Setting up the other two solvers

    def _chain(self) -> Chain | None:
        if any(part._constant_rate is None for part in self._inner) or len(self.units) > MOST_STATES:
            return None
        p, wear = (1.0, self.switch._constant_rate) if isinstance(self.switch, Model) else (self.switch, 0.0)
        return standby_chain([unit._constant_rate for unit in self.units], p, wear, self.dormant_rate)

    def _with_renewals(self) -> Life:
        first, *spares = self.units
        if len(spares) > 1 and not self._lives_add:
            raise AccuracyError(
                "relkit can convolve only two renewed standby units if a spare or the switch can fail while "
                "it waits; use simulate()."
            )
        if not spares:
            return first
        spare = Standby(*spares, switch=self.switch) if len(spares) > 1 else spares[0]
        return RenewedConvolution(self.formula, [first, spare], as_model(self.switch), self.dormant_rate)

    # The mean and the spread, which need no integral where the lives simply add

    def _summands(self) -> Iterator[Model]:
        for unit in self.units:
            yield from unit._summands() if isinstance(unit, Standby) and unit._plain_sum else [unit]

    @property
    def _lives_add(self) -> bool:
        return self.dormant_rate == 0 and not isinstance(self.switch, Model)

    @property
    def _plain_sum(self) -> bool:
        return self._lives_add and self.switch == 1

    def _mean(self) -> float:
        if not self._lives_add:
            return super()._mean()
        means = {unit: unit._mean() for unit in set(self.units)}
        return sum(reached * means[unit] for k, unit in enumerate(self.units) if (reached := self.switch**k))

    def _mean_formula(self) -> sp.Expr:
        if not self._lives_add:
            return super()._mean_formula()
        if self.switch == 0:
            return self.units[0]._mean_formula()
        return sp.Add(
            *(formula(self.switch) ** k * unit._mean_formula() for k, unit in enumerate(self.units))
        )

    def _std(self) -> float:
        if self._plain_sum:
            spreads = {unit: unit._std() for unit in set(self.units)}
            return float(np.hypot.reduce([spreads[unit] for unit in self.units]))
        return super()._std()

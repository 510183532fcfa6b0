"""Spares that wait their turn."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import sympy as sp

from relkit import checks
from relkit.chains import MOST_STATES, Chain, Delegate
from relkit.checks import KindError, Value
from relkit.convolution import Relay
from relkit.lifetimes import as_model, complement
from relkit.model import Model, written
from relkit.structures import written_parts
from relkit.symbolic import formula


class Standby(Delegate):
    """One unit runs, and when it fails the next takes over. With a perfect switch, the lives add.

    `switch` is the chance that each switch-over succeeds, or a model of the switch's own life; a failed
    switch-over ends the system. A waiting spare fails at `dormant_rate`, and is then passed over.

    >>> from relkit import Exponential
    >>> round(Standby(*[Exponential(rate=0.003)] * 3).reliability(400), 6)
    0.879487
    """

    units: tuple[Model, ...]
    switch: Any
    dormant_rate: Value

    def __init__(
        self, *units: Any, switch: Any = 1.0, dormant_rate: Any = 0.0, name: str | None = None
    ) -> None:
        if not units:
            raise ValueError("Standby needs at least one unit, such as Exponential(rate=0.001).")
        units, dormant_rate = tuple(map(as_model, units)), checks.non_negative("dormant_rate", dormant_rate)
        if isinstance(switch, Model):
            self._adopt([*units, switch], name, dormant_rate, rows=min(2 * len(units), MOST_STATES))
        else:
            switch = checks.probability("switch", switch)
            self._adopt(units, name, dormant_rate, switch, rows=min(2 * len(units), MOST_STATES))
        if any(part.three_state for part in self._inner):
            raise KindError("Standby needs two-state units; give each as its reliability, 1 − open − short.")
        self._set(
            units=units, switch=switch, dormant_rate=dormant_rate, timed=any(unit.timed for unit in units)
        )
        if self.timed and any(part._constant_rate is None for part in self._inner) or len(units) > 8:
            self._set(_noise=max(self._noise, 1e-9))

    def _arguments(self) -> list[str]:
        switch = repr(self.switch) if isinstance(self.switch, Model) else written(self.switch)
        extras = {"switch": switch, "dormant_rate": written(self.dormant_rate)}
        defaults = {"switch": "1", "dormant_rate": "0"}
        return [*written_parts(self.units), *(f"{k}={v}" for k, v in extras.items() if v != defaults[k])]

    @cached_property
    def _engine(self) -> Model:
        if self._plain_sum and any(isinstance(unit, Standby) and unit._plain_sum for unit in self.units):
            return Standby(*self._summands())._engine
        return self._chain() or Relay(self.units, self.switch, self.dormant_rate)

    def _summands(self) -> Iterator[Model]:
        for unit in self.units:
            yield from unit._summands() if isinstance(unit, Standby) and unit._plain_sum else [unit]

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        return self._engine._corners

    def _chain(self) -> Chain | None:
        """With constant rates, the state is just the running unit's rate and those of the living spares."""
        if any(part._constant_rate is None for part in self._inner) or len(self.units) > MOST_STATES:
            return None
        exactly: Any = formula if self.symbols else float
        wears = isinstance(self.switch, Model)
        p, switch_rate = map(exactly, (1.0, self.switch._constant_rate) if wears else (self.switch, 0.0))
        q = complement(p) if isinstance(p, float) else 1 - p
        states: list[Any] = [tuple(exactly(unit._constant_rate) for unit in self.units)]
        known, rates = set(states), dict[tuple[Hashable, Hashable], Value]()
        for state in states:
            running, spares = state[0], state[1:]
            moves = [(spares, p * running), ((), q * running), (state[:1], switch_rate)]
            place = 1
            for _, equal in groupby(spares):
                count = len(list(equal))
                moves.append((state[:place] + state[place + 1 :], count * exactly(self.dormant_rate)))
                place += count
            for after, rate in moves if spares else [((), running)]:
                if rate != 0:
                    rates[state, after] = rates.get((state, after), 0) + rate
                    if after and after not in known:
                        known.add(after)
                        states.append(after)
            if len(states) > MOST_STATES:
                return None
        return Chain(rates, states)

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
        return sum(chance * means[unit] for k, unit in enumerate(self.units) if (chance := self.switch**k))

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

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        clock, going = self.units[0]._draw(n, chance), np.ones(n, bool)
        switch_life = self.switch._draw(n, chance) if isinstance(self.switch, Model) else None
        for spare in self.units[1:]:
            alive = chance.standard_exponential(n) / self.dormant_rate > clock if self.dormant_rate else going
            switched = chance.random(n) < self.switch if switch_life is None else switch_life > clock
            going = going & (switched | ~alive)
            clock = np.where(going & alive, clock + spare._draw(n, chance), clock)
        return clock

"""Spares that wait their turn."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from relkit import closed_forms
from relkit._engine import checks, symbolic
from relkit._engine.advice import as_in
from relkit._engine.chains import MOST_STATES, standby_chain
from relkit._engine.checks import AccuracyError, KindError, Value
from relkit._engine.convolution import Relay, check_density
from relkit._engine.life import Life, cached
from relkit._engine.relief import Relief
from relkit._engine.symbolic import formula, t
from relkit.description import Description, Rule
from relkit.lifetimes import Fixed, as_model, as_models
from relkit.model import Definition, Delegate, Model
from relkit.structures import written_parts

MOST_UNITS_IN_FORMULA = 5


class Standby(Delegate):
    """R(t) = R₁(t) + ∫₀ᵗ f₁(s)·R₂(t − s) ds: one unit runs, and when it fails the next takes over.

    `switch` is the chance that each switch-over succeeds, or a model of the switch's own life; a failed
    switch-over ends the system. A waiting spare fails at `dormant_rate`, and is then passed over.

    >>> from relkit import Exponential
    >>> round(Standby(*[Exponential(rate=0.003)] * 3).reliability(400), 6)
    0.879487
    """

    @staticmethod
    def formula(
        R: sp.Expr, spares: Callable[[sp.Expr], sp.Expr], start: sp.Expr, s: sp.Symbol
    ) -> tuple[sp.Expr, sp.Expr]:
        """The two ways to reach t, for a unit of reliability R(t) that is switched on at `start`."""
        f = -symbolic.slope(R)
        it_lasts = R.subs(t, t - start)
        it_fails_at_s_and_the_spares_last = sp.Integral(f.subs(t, s - start) * spares(s), (s, start, t))
        return it_lasts, it_fails_at_s_and_the_spares_last

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        """The lives add, for as long as each switch-over succeeds."""
        clock, going = self.units[0]._draw(n, chance), np.ones(n, bool)
        switch_life = self.switch._draw(n, chance) if isinstance(self.switch, Model) else None
        for spare in self.units[1:]:
            alive = chance.standard_exponential(n) / self.dormant_rate > clock if self.dormant_rate else going
            switched = chance.random(n) < self.switch if switch_life is None else switch_life > clock
            going = going & (switched | ~alive)
            clock = np.where(going & alive, clock + spare._draw(n, chance), clock)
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
        if any(unit._repaired for unit in units[:-1]):
            self._set(_forgets_repair=True)

    def _definition(self) -> Definition:
        extras = {"switch": (self.switch, 1), "dormant_rate": (self.dormant_rate, 0)}
        return self.units, {key: value for key, (value, default) in extras.items() if value != default}

    def _arguments(self) -> list[str]:
        return [*written_parts(self.units), *super()._arguments()]

    def _describe(self) -> Description:
        n, wears = len(self.units), isinstance(self.switch, Model)
        letters: dict[str, Any] = {"p": self.switch} if not wears and self.switch != 1 else {}
        letters |= {"d": self.dormant_rate} if self.dormant_rate != 0 else {}
        caption = ["standby", *["switch: {switch}"] * wears, *["switch works: p = {p}"] * ("p" in letters)]
        caption += ["while waiting: λ = {d}"] * ("d" in letters)
        words, mttf = closed_forms.standby_words(n, letters), Description().mttf
        if all(part._constant_rate is not None for part in self._inner):
            letters |= closed_forms.lettered("λ", [unit._constant_rate for unit in self.units])
            letters |= {"s": self.switch._constant_rate} if wears else {}
            rule, mttf = closed_forms.standby_reliability(n, letters), closed_forms.standby_mttf(n, letters)
        elif not self.timed:
            rule = Rule(f"{words}, each tried if those before it do not work")
        else:
            cold, timed = not wears and "d" not in letters, all(unit.timed for unit in self.units)
            relay = f"R_first(t) + {'p*' * ('p' in letters)}integral(f_first(u)*R_spare(t - u), t)"
            relay *= n == 2 and cold and self.units[0].reliability(0) == 1
            rule = Rule(f"{words}, by numerical convolution of their lives", relay)
            if cold and timed:
                first = {unit: f"unit{n - i}" for i, unit in enumerate(self.units[::-1])}
                letters |= {name: unit for unit, name in first.items()}
                mttf = closed_forms.lives_add(words, [first[unit] for unit in self.units], letters)
        letters |= {"n": n - 1, "switch": self.switch}
        return Description(letters, rule, mttf, caption, "switched", self.units)

    # R(t): the integral above as a formula, or in numbers by convolution. Constant rates make a Markov chain.

    @cached
    def _engine(self) -> Life:
        if self._plain_sum and any(isinstance(unit, Standby) and unit._plain_sum for unit in self.units):
            return Standby(*self._summands())._engine
        if all(part._constant_rate is not None for part in self._inner) and len(self.units) <= MOST_STATES:
            p, wear = (
                (1.0, self.switch._constant_rate) if isinstance(self.switch, Model) else (self.switch, 0.0)
            )
            if chain := standby_chain(
                [unit._constant_rate for unit in self.units], p, wear, self.dormant_rate
            ):
                return chain
        if self.symbols or not self._cycles:
            return Relay(self.units, self.switch, self.dormant_rate)
        first, *spares = self.units
        if len(spares) > 1 and not self._lives_add:
            raise AccuracyError(
                "relkit can convolve only two renewed standby units if a spare or the switch can fail while "
                "it waits; use simulate()."
            )
        spare = Standby(*spares, switch=self.switch) if len(spares) > 1 else (*spares, Fixed(0))[0]
        return Relief(first, spare, as_model(self.switch), self.dormant_rate)

    def _formula(self) -> sp.Expr:
        if not isinstance(self._engine, Relay | Relief):
            return self._engine._formula()
        units = self._engine.units if isinstance(self._engine, Relay) else self.units
        if len(units) > MOST_UNITS_IN_FORMULA and self.timed:
            raise symbolic.too_large("this standby system's formula")
        with np.errstate(all="ignore"):
            for unit in units[:-1]:
                if unit.timed and not unit.symbols and not unit._cycles:
                    check_density(unit._delayed[1])
        wears = isinstance(self.switch, Model)
        p, switch = (sp.S.One, self.switch._formula()) if wears else (formula(self.switch), sp.S.One)

        def running(k: int, start: sp.Expr) -> sp.Expr:
            """The chance of lasting to t, if unit k is switched on at `start`."""
            R, spares = units[k]._formula(), partial(called, k + 1)
            s = (sp.Dummy if self._engine._levels > 1 else sp.Symbol)(f"s_{k + 1}", positive=True)
            lasts, relieved = self.formula(R, spares, start, s)
            if k + 1 == len(units):
                return lasts * (switch.subs(t, start) if k else 1)
            dead = 1 - symbolic.at_start(R)  # a unit may fail as it is switched on
            return (
                lasts * (switch.subs(t, start) if k else 1)
                + (relieved if units[k].timed else 0)
                + (dead * spares(start) if dead != 0 else 0)
            )

        def called(k: int, s: sp.Expr) -> sp.Expr:
            """The same, if it is unit k's turn at s. It may have died while it waited."""
            if k == len(units):
                return sp.S.Zero
            alive = sp.exp(-formula(self.dormant_rate) * s)
            return p * alive * running(k, s) + ((1 - alive) * called(k + 1, s) if alive != 1 else 0)

        return running(0, sp.S.Zero)

    def _std_formula(self) -> sp.Expr:
        return Model._std_formula(self) if isinstance(self._engine, Relay) else super()._std_formula()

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
        return sum(chance * means[unit] for k, unit in enumerate(self.units) if (chance := self.switch**k))

    def _mean_formula(self) -> sp.Expr:
        if not self._lives_add:
            return Model._mean_formula(self) if isinstance(self._engine, Relay) else super()._mean_formula()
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

"""Standby of units with any lives, by numerical convolution.

Follow the time at which each unit is called on. Its density, convolved with that unit's own, gives the
time at which the next is called on. Then R(t) is the sum over the units of

    ∫ (density of starting at s) × R_unit(t − s) ds.

`_Sums._follow` finds those densities, `_Sums._running` makes that sum, and `integrals.log_convolution` does
each integral. `Convolution` only chooses which sum to ask for, and reads it from a table if it is wanted at
many times. Everything is a logarithm of a sum of positive terms, so both tails keep their digits.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial, reduce
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import integrals, symbolic
from relkit._engine.checks import AccuracyError, Value
from relkit._engine.integrals import DEEP, EDGE, Function, Span
from relkit._engine.interpolation import Table
from relkit._engine.life import Life, cached
from relkit._engine.symbolic import t as TIME

MOST_UNITS = 50
MOST_UNITS_IN_FORMULA = 5
MOST_BREAKPOINTS = 40
FLOOR = 660  # a probability below exp(−660), about 1e-287, is too near underflow to convolve, and counts as 0
_ZERO = np.zeros(1)


@dataclass(frozen=True)
class _Density:
    """Part of the density of a moment: `log` of it, at a time u after `delay`.

    Counting from the delay keeps the digits of u just after a Weibull's location, where f may be infinite.
    """

    delay: float
    log: Function
    breakpoints: tuple[float, ...]
    slow: bool = False


class Spares(Life):
    """Units that are used in turn. `rule` is `Standby.formula`, the integral for one unit and its spares."""

    def __init__(self, rule: Any, units: Sequence[Life], switch: Any, dormant_rate: Value) -> None:
        wears = isinstance(switch, Life)
        self._adopt([*units, switch] if wears else units, None)
        if sum(unit.timed for unit in units) > MOST_UNITS:
            raise ValueError(
                f"standby can be computed for {MOST_UNITS} units, or 500 of constant rate, "
                f"got {len(units):,}; use simulate()."
            )
        self.rule, self.units, self.dormant_rate = rule, units, dormant_rate
        self.switch = switch if wears else None  # the switch's own life
        self.each_switch = 1.0 if wears else switch  # the probability that one switch-over succeeds
        self._tolerance = max(self._tolerance, 1e-9)

    @cached
    def _span(self) -> Span:
        spans = [unit._span for unit in self.units if unit.timed] or [(0.0, 0.0)]
        return min(low for low, _ in spans), float(np.logaddexp.reduce([high for _, high in spans]))

    def _formula(self) -> sp.Expr:
        units, p = self.units, symbolic.formula(self.each_switch)
        if len(units) > MOST_UNITS_IN_FORMULA and any(unit.timed for unit in units):
            raise symbolic.too_large("this standby system's formula")
        with np.errstate(all="ignore"):
            for unit in units[:-1]:
                if unit.timed and not unit.symbols and not unit._cycles:
                    check_density(unit._delayed[1])
        R_switch = self.switch._formula() if self.switch else sp.S.One
        letter = sp.Dummy if self._levels > 1 else sp.Symbol

        def running(k: int, start: sp.Expr) -> sp.Expr:
            """The probability of lasting to t, if unit k is switched on at `start`."""
            R, spares = units[k]._formula(), partial(called, k + 1)
            lasts = R.subs(TIME, TIME - start) * (R_switch.subs(TIME, start) if k else 1)
            if k + 1 == len(units):
                return lasts
            if units[k].timed:
                f, s = -symbolic.slope(R), letter(f"s_{k + 1}", positive=True)
                lasts = self.rule(lasts, lambda s: f.subs(TIME, s - start), spares, s, start)
            dead = 1 - symbolic.at_start(R)  # a unit may fail as it is switched on
            return lasts + (dead * spares(start) if dead != 0 else 0)

        def called(k: int, s: sp.Expr) -> sp.Expr:
            """The same, if it is unit k's turn at s. It may have died while it waited."""
            if k == len(units):
                return sp.S.Zero
            alive = sp.exp(-symbolic.formula(self.dormant_rate) * s)
            return p * alive * running(k, s) + ((1 - alive) * called(k + 1, s) if alive != 1 else 0)

        return running(0, sp.S.Zero)


class Convolution(Spares):
    """The life of a `Standby`, for units that do not all have constant rates."""

    @cached
    def _breakpoints(self) -> tuple[float, ...]:
        breakpoints = {0.0}
        for unit in self.units:
            breakpoints = set(
                sorted({a + b for a in breakpoints for b in (0, *unit._breakpoints)})[: MOST_BREAKPOINTS + 1]
            )
        return tuple((breakpoints | set(self.switch._breakpoints if self.switch else ())) - {0})

    @cached
    def _shallow(self) -> "_Sums":
        return _Sums(self, FLOOR)

    @cached
    def _deep(self) -> "_Sums":
        """The same sums, kept accurate long after R has underflowed. That costs more."""
        return _Sums(self, 2 * DEEP)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        """The system cannot last to t unless some unit lasts t/n, which spares most of the far tail."""
        result = np.zeros(t.shape)
        possible = sum(unit._reliability(t / len(self.units)) for unit in set(self.units)) > 0
        if np.any(possible):
            result[possible] = _probability(self._shallow.log_R.if_many(t[possible]))
        return result

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        F = 1 - self._reliability(t)
        if np.any(small := F < 0.1):
            F[small] = _probability(self._shallow.log_F.if_many(t[small]))
        return F

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, log_f = -np.log(self._reliability(t)), np.zeros(t.shape)
        if np.any(young := H < 0.1):
            H[young] = -np.log1p(-_probability(self._shallow.log_F.if_many(t[young])))
        if np.any(near := H < 600):
            log_f[near] = self._shallow.log_f.if_many(t[near])
        if np.any(far := ~near):
            least = np.min([unit._hazards(t / len(self.units))[0] for unit in set(self.units)], axis=0)
            H[far] = least[far]
            if np.any(far := far & (least < 2 * DEEP)):
                H[far], log_f[far] = -self._deep.log_R.if_many(t[far]), self._deep.log_f.if_many(t[far])
        h = np.where(H < DEEP, np.exp(log_f + H), np.nan)
        return H, np.where(H == np.inf, 0.0, h)


def _probability(log: np.ndarray) -> np.ndarray:
    return np.where(log > -FLOOR, np.exp(np.minimum(log, 0)), 0.0)


def _total(terms: Sequence[Any], t: np.ndarray) -> np.ndarray:
    return reduce(np.logaddexp, terms, np.full(t.shape, -np.inf))


def check_density(unit: Life) -> None:
    """Refuse a unit whose density does not account for its failures, such as one whose R jumps."""
    ends = np.exp([max(unit._span[0] - 200, -EDGE), min(unit._span[1] + 30, EDGE)])
    start, early, late = unit._unreliability(np.array([0, *ends]))
    found = late - start
    if unit._breakpoints or unit._tolerance > 1e-11:
        log_mass = integrals.log_area(
            lambda x: (
                x + np.nan_to_num(unit._log_pdf(np.exp(x)), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
            ),
            unit._span,
            unit._breakpoints,
            1e-9,
            end=math.log(ends[1]),
        )
        found = math.exp(log_mass)
    if abs(found - (late - start)) > 2e-8 or early - start > 1e-4:
        raise AccuracyError(
            "relkit cannot convolve a standby unit whose reliability jumps, or falls almost at once; "
            "use simulate()."
        )


class _Sums:
    """ln R, ln F and ln f of a standby system, accurate down to exp(−floor)."""

    def __init__(self, system: Convolution, floor: float) -> None:
        self.system, self.floor = system, floor
        noise = max(unit._tolerance for unit in system._inner)
        self.tolerance = max(1e-10, noise)
        self.early = 20 * math.exp(system._span[0]) if noise < 1e-10 else 0  # a function may hide a spike
        self.starts: list[tuple[Life, float, list[_Density]]] = []  # a unit; when it starts: at 0, and later
        self.endings: list[_Density] = []  # when the system ends, if its switch never wears out
        self.ends_at_once = 0.0
        self._curves = cache(self._curves_of)
        self._follow()
        self.log_R, self.log_F, self.log_f = (
            Table(f, system._span, system._breakpoints, 10 * self.tolerance, floor)
            for f in (self._log_R, self._log_F, self._log_f)
        )

    def _follow(self) -> None:
        p, dormant = self.system.each_switch, self.system.dormant_rate
        at_once, calls = 1.0, list[_Density]()  # when the next unit is called on: at 0, and later
        check_once = cache(check_density)  # spares are often copies of one unit
        dead_at_once = cache(lambda unit: float(unit._unreliability(_ZERO)[0]))
        for k, unit in enumerate(self.system.units):
            starts, passed = [], []
            for call in self._merged(calls):
                if p > 0:
                    starts.append(self._scaled(call, lambda s: math.log(p) - dormant * s))
                if p < 1:
                    self.endings.append(self._scaled(call, lambda s: math.log1p(-p) - dormant * s))
                if dormant:
                    passed.append(self._scaled(call, lambda s: np.log(-np.expm1(-dormant * s))))
            if k:
                self.ends_at_once, at_once = self.ends_at_once + at_once * (1 - p), at_once * p
            self.starts.append((unit, at_once, starts))

            calls, dead = passed, dead_at_once(unit)
            if unit.timed:
                delay, life = unit._delayed
                check_once(life)
                own = _Density(delay, self._curves(life)[1], life._breakpoints)
                calls += [self._sum_of(start, own) for start in starts]
                if at_once:
                    calls.append(self._scaled(own, partial(_constant, math.log(at_once))))
            if dead:
                calls += [self._scaled(start, partial(_constant, math.log(dead))) for start in starts]
            at_once *= dead
        self.endings += self._merged(calls)
        self.ends_at_once += at_once

    @staticmethod
    def _scaled(density: _Density, log_factor: Function) -> _Density:
        return _Density(
            density.delay, lambda u: density.log(u) + log_factor(density.delay + u), density.breakpoints
        )

    def _sum_of(self, a: _Density, b: _Density) -> _Density:
        """The density of one time plus another."""
        breakpoints = sorted({x + y for x in (0, *a.breakpoints) for y in (0, *b.breakpoints)} - {0})
        log = partial(self._convolved, a.log, lambda rest, _: b.log(rest), (a.breakpoints, b.breakpoints))
        return _Density(a.delay + b.delay, log, tuple(breakpoints), slow=True)

    def _convolved(self, log_a: Function, log_b: Any, breakpoints: Any, t: np.ndarray) -> np.ndarray:
        return integrals.log_convolution(log_a, log_b, breakpoints, t, self.tolerance, self.floor, self.early)

    def _merged(self, densities: Sequence[_Density]) -> list[_Density]:
        """One density for each delay, in a table if it is slow, so that the work does not compound."""
        groups: dict[float, list[_Density]] = defaultdict(list)
        for density in densities:
            groups[density.delay].append(density)
        merged = []
        for delay, group in groups.items():
            breakpoints = tuple({point for density in group for point in density.breakpoints})
            if len(breakpoints) > MOST_BREAKPOINTS or len(groups) > MOST_BREAKPOINTS:
                raise ValueError(
                    "these standby units have too many different locations and ends; use simulate()."
                )
            log = group[0].log
            if len(group) > 1 or group[0].slow:
                log = Table(
                    partial(_added, group), self.system._span, breakpoints, 10 * self.tolerance, self.floor
                )
            merged.append(_Density(delay, log, breakpoints))
        return merged

    def _running(self, t: np.ndarray, log_unit: Any, log_switch: Any) -> list[np.ndarray]:
        """For each unit, the integral of (starting at s) × unit(t − s) × switch(s, t)."""
        terms, switch = [], self.system.switch
        for k, (unit, at_once, starts) in enumerate(self.starts):
            if at_once:
                terms.append(math.log(at_once) + log_unit(unit, t) + log_switch(0 * t if k else None, t))
            for start in starts:

                def rest_of(
                    rest: np.ndarray, u: np.ndarray, unit: Life = unit, delay: float = start.delay
                ) -> Any:
                    return log_unit(unit, rest) + (log_switch(delay + u, delay + u + rest) if switch else 0)

                bends = switch._breakpoints_after(start.delay) if switch else ()
                terms.append(
                    self._convolved(
                        start.log, rest_of, ([*start.breakpoints, *bends], unit._breakpoints), t - start.delay
                    )
                )
        return terms

    def _curves_of(self, model: Life) -> tuple[Function, Function]:
        """A unit's ln R and ln f. Those of a whole system are slow, and go into tables."""
        if self.floor > FLOOR or model._rows == 1:
            return partial(model._batched, model._log_reliability), partial(model._batched, model._log_pdf)

        def log_R(t: np.ndarray) -> np.ndarray:
            return np.log(model._batched(model._reliability, t))

        def log_f(t: np.ndarray) -> np.ndarray:
            y = log_R(t)
            if np.any(alive := y > -np.inf):
                y[alive] = model._batched(model._log_pdf, t[alive])
            return y

        if model._breakpoints:
            return log_R, log_f
        return Table(log_R, model._span, (), model._tolerance, FLOOR), Table(
            log_f, model._span, (), model._tolerance, FLOOR
        )

    def _log_survives(self, model: Life, t: np.ndarray) -> np.ndarray:
        return self._curves(model)[0](t)

    def _log_switch(self, s: np.ndarray | None, _: Any = None) -> Any:
        """ln of the probability that the switch works at s. The first unit, with no s, does not need it."""
        return self._log_survives(self.system.switch, s) if self.system.switch and s is not None else 0.0

    def _log_R(self, t: np.ndarray) -> np.ndarray:
        return _total(self._running(t, self._log_survives, self._log_switch), t)

    def _log_F(self, t: np.ndarray) -> np.ndarray:
        """It has ended with a sound switch, or would be running on a unit that a dead switch left off."""
        terms = [np.log(self.ends_at_once)]
        terms += [
            self._convolved(e.log, lambda rest, _: 0 * rest, (e.breakpoints, ()), t - e.delay)
            for e in self.endings
        ]
        if switch := self.system.switch:
            terms += self._running(
                t, self._log_survives, lambda s, _: -np.inf if s is None else np.log(switch._unreliability(s))
            )
        return _total(terms, t)

    def _log_f(self, t: np.ndarray) -> np.ndarray:
        """It ends now with a sound switch, or its unit fails and the switch has died since starting it."""
        terms = [
            np.where(t >= e.delay, e.log(np.maximum(t - e.delay, 0)), -np.inf) + self._log_switch(t)
            for e in self.endings
        ]
        if switch := self.system.switch:

            def died_since(s: np.ndarray | None, now: np.ndarray) -> np.ndarray:
                if s is None:
                    return np.log(switch._unreliability(now))
                worn = switch._hazards_after(0.0, now)[0] - switch._hazards_after(0.0, s)[0]
                return self._log_switch(s) + np.log(np.fmax(-np.expm1(-worn), 0))

            terms += self._running(t, lambda unit, rest: self._curves(unit)[1](rest), died_since)
        return _total(terms, t)


def _constant(value: float, _: np.ndarray) -> Any:
    return value


def _added(densities: Sequence[_Density], u: np.ndarray) -> np.ndarray:
    return _total([density.log(u) for density in densities], u)

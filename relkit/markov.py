"""Systems that move between states, as repair makes them do."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.advice import as_in
from relkit._engine.checks import AccuracyError, Value
from relkit._engine.definition import Definition, written
from relkit._engine.description import Description, Rule
from relkit._engine.life import Life, cached
from relkit._engine.markov_chains import Chain, States, checked_rates, reachable
from relkit.lifetimes import Fixed
from relkit.model import Model


class Markov(Model):
    """States, and a constant rate for each move between two of them. Life ends on first leaving `up`.

    >>> pump = Markov({("up", "down"): 0.001, ("down", "up"): 0.1}, start="up", up={"up"})
    >>> round(pump.mttf()), round(pump.mtbf()), round(pump.steady_availability(), 6)
    (1000, 1010, 0.990099)
    """

    states: tuple[Hashable, ...]
    start: Hashable
    up: frozenset[Hashable]
    _rates: dict[tuple[Hashable, Hashable], Value]

    @as_in("Markov({('up', 'down'): 0.001, ('down', 'up'): 0.1}, start='up', up={'up'})")
    def __init__(self, rates: Mapping[Any, Any], *, start: Any, up: Any, name: str | None = None) -> None:
        rates, states = checked_rates(rates)
        single = isinstance(up, str) or not np.iterable(up) or (isinstance(up, tuple) and up in states)
        up = [up] if single else checks.listed("up", up, "['up']")
        for role, state in [("start", start), *(("up", state) for state in up)]:
            if state not in states:
                raise ValueError(
                    f"{role} must name states from the rates, which are {checks.shown(list(states))}, "
                    f"got {checks.shown(state)}."
                )
        self._set(_rates=rates, states=states, start=start, up=frozenset(up), name=checks.label(name))
        self._set(symbols=symbolic.symbols_in(*rates.values()), _rows=len(states))
        self._set(
            _repaired=any(rate != 0 and a not in self.up and b in self.up for (a, b), rate in rates.items())
        )

    @property
    def rates(self) -> dict[tuple[Hashable, Hashable], Value]:
        return dict(self._rates)

    def _definition(self) -> Definition:
        return (self._rates,), {"start": self.start, "up": self.up}

    def _arguments(self) -> list[str]:
        if len(self._rates) > 30:
            return [f"… {len(self.states)} states", f"start={self.start!r}"]
        moves = ", ".join(f"{pair!r}: {written(rate)}" for pair, rate in self._rates.items())
        return [
            "{" + moves + "}",
            f"start={self.start!r}",
            f"up={[s for s in self.states if s in self.up]!r}",
        ]

    def _describe(self) -> Description:
        chain = States(self.rates, self.start, self.up)
        return Description(
            {},
            Rule("Markov model, from its state equations with no return from a down state", chain=chain),
            Rule("from the first-step equations of its states", chain=chain),
            ["Markov model", f"{len(self.states)} states"],
            "states",
            layout=chain,
        )

    @cached
    def _solver(self) -> Life:
        if self.start not in self.up:
            return Fixed(0.0)
        return Chain(self._rates, reachable(self._rates, self.start, self.up))

    @cached
    def _whole(self) -> tuple[Chain, list[Hashable]]:
        """The chain that carries on after a failure, and its states."""
        states = reachable(self._rates, self.start, set(self.states))
        return Chain(self._rates, states), states

    def _probability_of(self, counted: Any, t: Any) -> Any:
        chain, states = self._whole
        mask = [state in counted for state in states]
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            return symbolic.at_time(chain._probability_formula(mask), t)
        return self._evaluate(lambda t: np.minimum(chain._survivors(t)[1][:, mask].sum(axis=1), 1), t)

    def availability(self, t: Any) -> Any:
        """A(t), the probability of being up at time t, whatever has happened before."""
        return self._probability_of(self.up, t)

    def probabilities(self, t: Any) -> dict[Hashable, Any]:
        """The probability of being in each state at time t."""
        if self.symbols or isinstance(t, sp.Expr):
            return {state: self._probability_of({state}, t) for state in self.states}
        (chain, states), times = self._whole, checks.times(t)
        with np.errstate(all="ignore"):
            found = dict(zip(states, chain._survivors(times.ravel())[1].T, strict=True))
        probabilities = {
            state: found.get(state, np.zeros(times.size)).reshape(times.shape) for state in self.states
        }
        return {state: p if times.ndim else float(p) for state, p in probabilities.items()}

    def steady_state(self) -> dict[Hashable, Any]:
        """The share of time spent in each state, in the long run."""
        chain, states = self._whole
        found = dict(zip(states, chain._long_run[0], strict=True))
        return {state: self._result(found.get(state, 0)) for state in self.states}

    def steady_availability(self) -> Any:
        """The share of time spent up, in the long run: μ/(λ + μ) for one unit."""
        return self._result(sum(p for state, p in self.steady_state().items() if state in self.up))

    def mtbf(self) -> Any:
        """The long-run mean time from one failure to the next: mean time up, plus mean time down."""
        _, frequency = self._outages("an MTBF")
        return self._result(1 / frequency)

    def mttr(self) -> Any:
        """The long-run mean time down, for each failure."""
        down, frequency = self._outages("an MTTR")
        return self._result(down / frequency)

    def _outages(self, what: str) -> tuple[Any, Any]:
        """The long-run share of time spent down, and how often the system goes down."""
        chain, states = self._whole
        probabilities, groups = chain._long_run
        share = dict(zip(states, probabilities, strict=True))
        lasting = reachable(self._rates, next(state for state in states if share[state] != 0), share)
        if groups > 1 or self.up.issuperset(lasting) or self.up.isdisjoint(lasting):
            raise ValueError(
                f"this model does not go on failing and being repaired, so it cannot have {what}; "
                "add a way out of every state, or ask for mttf()."
            )
        rates = {pair: symbolic.exact(rate) if self.symbols else rate for pair, rate in self._rates.items()}
        down = sum(p for state, p in share.items() if state not in self.up)
        frequency = sum(
            share.get(a, 0) * rate for (a, b), rate in rates.items() if a in self.up and b not in self.up
        )
        if not self.symbols and min(down, frequency) < 1e-300:
            raise AccuracyError(
                f"relkit cannot compute {what} accurately, because this model goes down too rarely for a "
                "float to hold the chance; model fewer spare units."
            )
        return down, frequency

    def _result(self, value: Any) -> Any:
        return sp.factor(value) if self.symbols else float(value)

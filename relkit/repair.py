"""Parts that are repaired, each by its own crew, and the structures that are built of them.

Such parts are independent, so a structure's availability follows from theirs as its R would. Its life does
not: it depends on which parts are down together, so it comes from a Markov chain of all their states.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, conditioning
from relkit._engine.advice import as_in
from relkit._engine.chains import MOST_STATES, Chain
from relkit._engine.checks import KindError, Value
from relkit._engine.life import Life, cached
from relkit._engine.symbolic import formula
from relkit._engine.symbolic import t as TIME
from relkit.description import Description, Rule, States
from relkit.lifetimes import Exponential
from relkit.markov import Markov
from relkit.model import Definition, Delegate, Model

MOST_WORK = 20_000_000  # parts looked at, while finding the states of a structure


class Repairable(Markov):
    """A(t) = μ/(λ + μ) + λ/(λ + μ)·exp(−(λ + μ)t): it fails at λ = 1/mttf, and is mended at μ = 1/mttr.

    Each has its own crew, and goes on running, failing and being mended while its system is down.

    >>> import relkit as rk
    >>> pair = rk.Parallel(*[Repairable(mttf=100, mttr=1)] * 2)
    >>> round(pair.steady_availability(), 6), round(pair.mttf())
    (0.999902, 5150)
    """

    _times: dict[str, Value]
    _crewed = True

    @as_in("Repairable(mttf=1000, mttr=20)")
    def __init__(self, *, mttf: Any, mttr: Any, name: str | None = None) -> None:
        mttf, mttr = checks.positive("mttf", mttf), checks.positive("mttr", mttr)
        super().__init__({("up", "down"): 1 / mttf, ("down", "up"): 1 / mttr}, start="up", up="up", name=name)
        self._set(_times={"mttf": mttf, "mttr": mttr}, _constant_rate=1 / mttf)

    @cached
    def _engine(self) -> Life:
        return Exponential(rate=self._constant_rate)

    def availability(self, t: Any) -> Any:
        """A(t), the chance of being up at time t, whatever has happened before."""
        lam, mu = self._rates.values()
        return self._measure(
            t,
            lambda t: (mu + lam * np.exp(-(lam + mu) * t)) / (lam + mu),
            lambda: formula(mu / (lam + mu)) + formula(lam / (lam + mu)) * sp.exp(-formula(lam + mu) * TIME),
        )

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


# The availability of a structure


def _is_structure(model: Model) -> bool:
    return hasattr(model, "_fold")


def availability(system: Any, t: Any, steady: bool = False) -> Any:
    """The structure's rule for R, applied to its parts' availabilities."""
    if not system._repaired:
        raise KindError(
            "no part of this system is repaired; ask for reliability(t), or build it from "
            "Repairable(mttf=1000, mttr=20)."
        )

    def of_part(part: Model, t: Any) -> Any:
        if isinstance(part, Markov):
            return part.steady_availability() if steady else part.availability(t)
        if part._repaired or not part.symbols and part._cycles:
            raise KindError(
                f"relkit does not know how {checks.shown(part)} comes back after a failure, so it has no "
                "availability; write it as a Markov model."
            )
        if not (steady and part.timed):
            return part.reliability(t)
        return 0 * t if part._constant_rate is not None else part.reliability(1e300)  # it is never mended

    def walk(model: Any, leaf: Callable[[Model], Any], join: Callable[[Any, Any], Any]) -> Any:
        if not _is_structure(model):
            return leaf(model)
        found: dict[Model, Any] = {}

        def of(part: Model) -> Any:
            return found[part] if part in found else found.setdefault(part, walk(part, leaf, join))

        return join(model, of)

    def numbers(t: np.ndarray) -> np.ndarray:
        return walk(system, lambda part: of_part(part, t) + 0 * t, lambda s, of: s._chance(of, False, t.size))

    def in_symbols() -> sp.Expr:
        return walk(
            system,
            lambda part: formula(of_part(part, 0 if steady else TIME)),
            lambda s, of: s._combined([of(part) for part in s.parts]),
        )

    A = system._evaluated(t, lambda t: system._batched(numbers, t), in_symbols)
    if steady and A == 0:
        checks.warn(
            "in the long run this system stays down, since it needs a part that is never repaired; "
            "give that part, or common cause, as a Repairable."
        )
    return A


# The life of a structure. A part's state is 1 (up) or 0 (down), and a structure's is a tuple of its parts'.


class Mended(Delegate):
    """The time until a structure is first down, while its crews mend the parts that have failed."""

    system: Any
    TAKES_OVER = (
        *("_hazards", "_reliability", "_unreliability", "_log_pdf", "_age_at", "_mean", "_draw"),
        *("_formula", "_mean_formula", "_std_formula"),
    )

    def __init__(self, system: Any) -> None:
        self._set(system=system)

    @cached
    def chain(self) -> States:
        """The up states, found outwards from the one in which everything works."""
        start, work = _new(self.system), 0
        up, names, rates = [start], {start: _digits(start)}, Counter[Any]()
        for state in up:
            moves, here = _moves(self.system, state), names[state]
            while some := list(islice(moves, MOST_STATES + 1)):
                if fresh := list({after: None for after, _ in some if after not in names}):
                    for after, works in zip(fresh, _works(self.system, fresh), strict=True):
                        names[after] = _digits(after) if works else "down"
                        up += [after] if works else []
                for after, rate in some:
                    rates[here, names[after]] += rate
                if len(up) > MOST_STATES or (work := work + len(some) * self.system._size) > MOST_WORK:
                    raise ValueError(
                        f"a life that counts repair needs a Markov chain, which can have {MOST_STATES} "
                        "working states, and this one is too large; availability(t) has no such limit."
                    )
        return States(dict(rates), names[start], [names[state] for state in up])

    @cached
    def _engine(self) -> Life:
        return Chain(self.chain.rates, list(self.chain.up))

    def describe(self, about: Description) -> Description:
        """The structure's own picture, with the working of a Markov chain."""
        words = "with repair: a state has a digit for each part, which is 1 while it works"
        try:
            return about._replace(
                reliability=Rule(words, chain=self.chain), mttf=Rule(words, chain=self.chain)
            )
        except ValueError:  # it can still be drawn
            return about


def _new(model: Any) -> Any:
    """The state in which everything works."""
    if _is_structure(model):
        return tuple(map(_new, model.parts))
    if model._constant_rate is None or model._repaired and not isinstance(model, Repairable):
        raise KindError(
            f"a life that counts repair needs Repairable or Exponential parts, got {checks.shown(model)}; "
            "put that part in series with the rest, or ask for availability(t)."
        )
    return 1


def _moves(model: Any, state: Any) -> Iterator[tuple[Any, Value]]:
    """Each state that one failure or one repair leads to, and its rate."""
    if not _is_structure(model):
        if state or model._repaired:
            yield 1 - state, model._constant_rate if state else model.rates["down", "up"]
        return
    for places in model._interchangeable:  # only how many are in each state matters, so they are kept sorted
        states = [state[i] for i in places]
        for own in dict.fromkeys(states):
            others, after = states.copy(), list(state)
            others.remove(own)
            for moved, rate in _moves(model.parts[places[0]], own):
                for i, each in zip(places, sorted([*others, moved], reverse=True), strict=True):
                    after[i] = each
                yield tuple(after), states.count(own) * rate


def _works(model: Any, states: Sequence[Any]) -> np.ndarray:
    if not _is_structure(model):
        return np.array(states, float)
    columns, one = list(zip(*states, strict=True)), np.ones(len(states))
    return model._fold(
        lambda i: _works(model.parts[i], columns[i]), conditioning.on_reliability, one, 0 * one
    )


def _digits(state: Any) -> str:
    return "".join(map(_digits, state)) if isinstance(state, tuple) else str(state)

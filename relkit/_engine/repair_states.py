"""The Markov chain of a structure whose parts are repaired, up to the time at which it is first down.

A part's state is 1 (up) or 0 (down), and a structure's is a tuple of its parts'.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from relkit._engine import checks, conditioning
from relkit._engine.checks import KindError, Value
from relkit._engine.markov_chains import MOST_STATES, States

MOST_WORK = 20_000_000  # parts looked at, while finding the states of a structure


def states_of(system: Any) -> States:
    """The up states, found outwards from the one in which everything works."""
    start, work = _new(system), 0
    up, names, rates = [start], {start: _digits(start)}, Counter[Any]()
    for state in up:
        moves, here = _moves(system, state), names[state]
        while some := list(islice(moves, MOST_STATES + 1)):
            if fresh := list({after: None for after, _ in some if after not in names}):
                for after, works in zip(fresh, _works(system, fresh), strict=True):
                    names[after] = _digits(after) if works else "down"
                    up += [after] if works else []
            for after, rate in some:
                rates[here, names[after]] += rate
            if len(up) > MOST_STATES or (work := work + len(some) * system._size) > MOST_WORK:
                raise ValueError(
                    f"a life that counts repair needs a Markov chain, which can have {MOST_STATES} "
                    "working states, and this one is too large; availability(t) has no such limit."
                )
    return States(dict(rates), names[start], [names[state] for state in up])


def _new(model: Any) -> Any:
    """The state in which everything works."""
    if model._is_structure:
        return tuple(map(_new, model.parts))
    if model._constant_rate is None or model._repaired and model._inner:
        raise KindError(
            f"a life that counts repair needs Repairable or Exponential parts, got {checks.shown(model)}; "
            "put that part in series with the rest, or ask for availability(t)."
        )
    return 1


def _moves(model: Any, state: Any) -> Iterator[tuple[Any, Value]]:
    """Each state that one failure or one repair leads to, and its rate."""
    if not model._is_structure:
        if state or model._repaired:
            yield 1 - state, model._constant_rate if state else model.rates["down", "up"]
        return
    for places in _interchangeable(model):  # only how many are in each state matters, so they are kept sorted
        states = [state[i] for i in places]
        for own in dict.fromkeys(states):
            others, after = states.copy(), list(state)
            others.remove(own)
            for moved, rate in _moves(model.parts[places[0]], own):
                for i, each in zip(places, sorted([*others, moved], reverse=True), strict=True):
                    after[i] = each
                yield tuple(after), states.count(own) * rate


@lru_cache(maxsize=64)
def _interchangeable(model: Any) -> list[list[int]]:
    """The positions of a structure's parts, in groups whose members can change places."""
    groups: dict[Hashable, list[int]] = {}
    for i, part in enumerate(model.parts):
        groups.setdefault(part.named(None) if model._symmetric else i, []).append(i)
    return list(groups.values())


def _works(model: Any, states: Sequence[Any]) -> np.ndarray:
    if not model._is_structure:
        return np.array(states, float)
    columns = list(zip(*states, strict=True))
    return model._condition(
        lambda i: _works(model.parts[i], columns[i]), conditioning.on_reliability, 1.0, 0.0
    )


def _digits(state: Any) -> str:
    return "".join(map(_digits, state)) if isinstance(state, tuple) else str(state)

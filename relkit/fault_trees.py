"""Fault trees: what must go wrong, from the top event down to basic events, through AND and OR gates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
import sympy as sp

from relkit._engine import checks, decision_diagrams, fussell_vesely, gates
from relkit._engine.advice import as_in
from relkit._engine.arithmetic import complement
from relkit._engine.checks import Value
from relkit._engine.definition import Definition, written
from relkit._engine.description import Description, Rule
from relkit._engine.gates import Logic
from relkit._engine.life import cached
from relkit._engine.symbolic import exact, formula, symbols_in
from relkit.model import Model
from relkit.network import SharedParts


class Failure:
    """An event or a gate. `a & b` occurs once both have, and `a | b` once either has."""

    name: str | None
    inputs: tuple[Failure, ...] = ()

    def __and__(self, other: Failure) -> Gate:
        return at_least(2, self, other)

    def __or__(self, other: Failure) -> Gate:
        return at_least(1, self, other)

    __rand__, __ror__ = __and__, __or__

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "Python's `and`, `or` and `not` cannot make gates; write a & b for AND, a | b for OR."
        )

    def __add__(self, other: Any) -> NoReturn:
        raise TypeError("events cannot be added or multiplied; write a | b for OR, and a & b for AND.")

    __radd__ = __mul__ = __rmul__ = __add__

    def __invert__(self) -> NoReturn:
        raise TypeError("there is no NOT gate, since here a failure never helps; use &, | and at_least.")

    def __getattr__(self, name: str) -> NoReturn:
        measure = not name.startswith("_") and hasattr(FaultTree, name)
        advice = f"; make a tree of it first, as in FaultTree(top).{name}()." if measure else "."
        raise AttributeError(f"{type(self).__name__} has no {name}{advice}")


@dataclass(frozen=True, init=False, repr=False)
class Event(Failure):
    """A basic event: a failure with a `probability`, or the end of a `life`. One name is one event.

    >>> import relkit as rk
    >>> Event("valve sticks", probability=0.01) | Event("pump stops", life=rk.Exponential(rate=0.002))
    Event('valve sticks', probability=0.01) | Event('pump stops', life=Exponential(rate=0.002))
    """

    name: str
    probability: Value | None
    life: Model | None

    @as_in("Event('valve', probability=0.01) or Event('pump', life=model)")
    def __init__(self, name: str, *, probability: Any = None, life: Any = None) -> None:
        if not isinstance(name, str) or not name:
            raise TypeError(f"an event needs a name first, such as 'pump stops', got {checks.shown(name)}.")
        if (probability is None) == (life is None) or isinstance(probability, Model):
            raise TypeError(
                f"give an event either its chance of occurring, as in Event({checks.shown(name)}, "
                "probability=0.01), or a model, as in life=Exponential(rate=0.001)."
            )
        if life is None:
            probability = checks.probability("probability", probability)
        elif not isinstance(life, Model):
            raise TypeError(
                f"life must be a model such as Exponential(rate=0.001), got {checks.shown(life)}; "
                "for the chance that the event occurs, write probability=."
            )
        vars(self).update(name=name, probability=probability, life=life)

    def __repr__(self) -> str:
        given = f"probability={written(self.probability)}" if self.life is None else f"life={self.life!r}"
        return f"Event({self.name!r}, {given})"

    def _part(self) -> Model:
        if self.life is None:
            return Demand(self.probability)
        return Demand(self.life.unreliability()) if self.life.three_state else self.life


@dataclass(frozen=True, eq=False, repr=False)
class Gate(Failure):
    """It occurs once k of its inputs have. `&`, `|` and `at_least` make one."""

    k: int
    inputs: tuple[Failure, ...]
    name: str | None = None

    def named(self, name: str | None) -> Gate:
        """The same gate, with the words that its box shows in the picture."""
        return Gate(self.k, self.inputs, checks.label(name))

    @cached
    def _table(self) -> tuple[tuple[Event, ...], Logic]:
        return gates.tabulate(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gate) and self._table == other._table

    def __hash__(self) -> int:
        return hash(self._table)

    def __reduce__(self) -> tuple[Any, ...]:
        events, logic = self._table
        return _regrow, (events, [tuple(gate) for gate in logic.gates])

    def __repr__(self) -> str:
        events, logic = self._table
        return gates.written(logic, [repr(event) for event in events[:60]])


def _regrow(events: Iterable[Event], table: Iterable[Any]) -> Failure:
    """Pickles name this function."""
    nodes: list[Failure] = list(events)
    for k, inputs, name in table:
        nodes.append(Gate(k, tuple(nodes[i] for i in inputs), name))
    return nodes[-1]


def at_least(k: int, *inputs: Failure, name: str | None = None) -> Gate:
    """A gate that occurs once k of its inputs have. k counts failures, where KOutOfN counts survivors.

    >>> sensors = [Event(f"sensor {i}", probability=0.1) for i in (1, 2, 3)]
    >>> round(FaultTree(at_least(2, *sensors)).unreliability(), 6)
    0.028
    """
    k = checks.whole("k", k, least=1)
    for each in inputs:
        _check("a gate's input", each)
    if k > len(inputs):
        raise ValueError(
            f"k is how many inputs must occur, so it must be at most {len(inputs)}, got {k}; "
            "lower k, or list every input."
        )
    return Gate(k, inputs, checks.label(name))


def _check(what: str, value: Any) -> None:
    if isinstance(value, Failure):
        return
    if isinstance(value, Model):
        advice = "write Event('its name', life=model)"
    elif np.iterable(value) and not isinstance(value, str):
        advice = "join them with & or |, or put a star before the list, as in at_least(2, *events)"
    else:
        advice = "write Event('its name', probability=0.01)"
    raise TypeError(f"{what} must be an event or a gate, got {checks.shown(value)}; {advice}.")


class FaultTree(SharedParts):
    """A system that has failed once its top event occurs. It is exact, however often an event is repeated.

    >>> A, B, C = Event("A", probability=0.1), Event("B", probability=0.2), Event("C", probability=0.3)
    >>> tree = FaultTree((A & B) | (B & C))
    >>> round(tree.unreliability(), 6), tree.cut_sets()
    (0.074, [{'A', 'B'}, {'B', 'C'}])
    """

    top: Failure
    _logic: Logic

    @as_in("FaultTree((a & b) | c)")
    def __init__(self, top: Failure, *others: Failure, name: str | None = None) -> None:
        if others:
            raise TypeError("a tree has one top event; join the inputs with & or |, as in FaultTree(a | b).")
        _check("the top", top)
        events, logic = gates.tabulate(top)
        first: dict[str, Event] = {}
        for event in events:
            if first.setdefault(event.name, event) is not event:
                raise ValueError(
                    f"one name is one event, but {checks.shown(first[event.name])} and {checks.shown(event)} "
                    "differ; use the same Event in both places, or give each its own name."
                )
        self._set(top=top, _logic=logic, _needs_all=all(gate.k == 1 for gate in logic.gates))
        layers = decision_diagrams.solve(logic, failing=True)
        self._name_parts({event.name: event._part() for event in events}, layers, name, len(logic.gates))

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return self._logic.life(lives)

    def formula(self, reliabilities: Iterable[Any]) -> sp.Expr:
        return decision_diagrams.formula(self._logic, self._diagram, list(map(sp.sympify, reliabilities)))

    def _rest_failed(self, F: np.ndarray) -> np.ndarray:
        return fussell_vesely.rest_failed_in_tree(self._logic, F)

    def _definition(self) -> Definition:
        return (self.top,), {}

    def _arguments(self) -> list[str]:
        return [repr(self.top)]

    def _describe(self) -> Description:
        return Description(caption=["fault tree"], shape="gates", parts=self.parts, layout=self._logic)


def as_tree(value: Any) -> Any:
    """An event or a gate as the top of a tree, and anything else as it is."""
    return FaultTree(value) if isinstance(value, Failure) else value


class Demand(Model):
    """A part that fails with probability q, whatever its age. Unlike Fixed(1 − q), it holds a q of 1e-20."""

    timed = False
    probability: Value

    def __init__(self, probability: Value) -> None:
        self._set(probability=probability, symbols=symbols_in(probability))

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, self.probability)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, complement(self.probability))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        q = self.probability
        return np.full(t.shape, -np.log1p(-q) if q < 0.5 else -np.log(complement(q))), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        q = formula(self.probability)
        return 1 - (exact(q) if q.is_Number and q < 1e-4 else q)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return np.where(rng.random(n) < self.probability, 0.0, np.inf)

    def _definition(self) -> Definition:
        return (), {"probability": self.probability}

    def _describe(self) -> Description:
        return Description({"q": self.probability}, Rule("which fails with chance q", "1 - q"))

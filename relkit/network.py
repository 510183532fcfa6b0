"""Structures in which one part serves in several places: networks, and systems of cut or path sets.

Both are solved by conditioning on each part in turn: R = Rᵢ·R(if it works) + Fᵢ·R(if it fails).
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from relkit._engine import checks, decision_diagrams, diagram_layers, fussell_vesely, gates, minimal_sets
from relkit._engine.advice import as_in
from relkit._engine.conditioning import Pivot
from relkit._engine.definition import Definition, written_parts
from relkit._engine.description import Description
from relkit._engine.diagram_layers import Layer
from relkit._engine.life import cached
from relkit._engine.minimal_sets import Names
from relkit._engine.network_states import checked_ends, sweep_links
from relkit.lifetimes import as_model
from relkit.model import Model
from relkit.structures import Structure


class SharedParts(Structure):
    """A structure that is solved by a decision diagram. Its parts have the names that the user gave."""

    _keys: tuple[Hashable, ...]
    _diagram: list[Layer]

    def _name_parts(
        self, parts: Mapping[Hashable, Any], diagram: list[Layer], name: str | None, rows: int = 0
    ) -> None:
        named = [as_model(part).named(str(key) or "''") for key, part in parts.items()]
        self._assemble(named, name, rows=rows + len(named) + diagram_layers.size(diagram))
        self._set(_keys=tuple(parts), _diagram=diagram)

    def _condition(self, value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
        return diagram_layers.condition(self._diagram, value, pivot, works, fails)

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        return minimal_sets.of_diagram(self._diagram, cuts)

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return diagram_layers.sensitivities(self._diagram, R, F)

    def _rest_failed(self, F: np.ndarray) -> np.ndarray:
        """For each part, the probability that the rest of some minimal cut set that holds it has failed."""
        return fussell_vesely.rest_failed(self._diagram, F)


class Network(SharedParts):
    """The system works while some path of working links joins `source` to `sink`. Links carry both ways.

    >>> links = {"A": ("s", "x"), "B": ("x", "t"), "C": ("x", "y"), "D": ("s", "y"), "E": ("y", "t")}
    >>> bridge = Network({name: (*ends, 0.9) for name, ends in links.items()}, source="s", sink="t")
    >>> round(bridge.reliability(), 6)
    0.97848
    """

    source: Hashable
    sink: Hashable
    _ends: list[tuple[Hashable, Hashable]]

    @as_in("Network({'A': ('s', 't', 0.9)}, source='s', sink='t')")
    def __init__(self, links: Mapping[Any, Any], *, source: Any, sink: Any, name: str | None = None) -> None:
        ends = checked_ends(links, source, sink)
        layers = sweep_links(ends, source, sink)
        self._name_parts({key: link[2] for key, link in links.items()}, layers, name)
        self._set(source=source, sink=sink, _ends=ends)

    @property
    def links(self) -> dict[Hashable, tuple[Hashable, Hashable, Model]]:
        return {
            key: (*ends, part) for key, ends, part in zip(self._keys, self._ends, self.parts, strict=True)
        }

    def _definition(self) -> Definition:
        return (self.links,), {"source": self.source, "sink": self.sink}

    def _arguments(self) -> list[str]:
        parts = written_parts([part.named(None) for part in self.parts[:61]])
        links = [
            f"{k!r}: ({a!r}, {b!r}, {p})" for k, (a, b), p in zip(self._keys, self._ends, parts, strict=False)
        ]
        body = f"… {len(self.parts):,} links" if self._size > 60 else ", ".join(links)
        return ["{" + body + "}", f"source={self.source!r}", f"sink={self.sink!r}"]

    def _describe(self) -> Description:
        layout = tuple(link[:2] for link in self.links.values()), self.source, self.sink
        return Description(caption=["network"], shape="network", parts=self.parts, layout=layout)

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """A node stays connected for as long as its longest-lived path, and a path as its weakest link."""
        link_lives = list(lives)
        until: dict[Hashable, Any] = defaultdict(float, {self.source: np.inf})
        order, changed = [part for part, _, _ in reversed(self._diagram)], True
        while changed:
            changed = False
            for i in order:
                for a, b in (self._ends[i], self._ends[i][::-1]):
                    through = np.minimum(until[a], link_lives[i])
                    if np.any(through > until[b]):
                        until[b], changed = np.maximum(until[b], through), True
            order.reverse()
        return until[self.sink] + np.zeros(link_lives[0].shape)


class SetSystem(SharedParts):
    """A system given by its cut sets or its path sets. `from_cut_sets` and `from_path_sets` make one."""

    kind: str  # "cut" or "path"
    _groups: list[list[int]]

    def __init__(self, kind: str, sets: Any, parts: Any, name: str | None = None) -> None:
        example = "[{'A', 'B'}, {'C'}]"
        if not isinstance(parts, Mapping):
            raise TypeError(f"parts must be a dict such as {{'A': 0.9}}, got {checks.shown(parts)}.")
        place = {key: i for i, key in enumerate(parts)}
        groups = []
        for names in checks.listed(f"{kind}s", sets, example):
            if isinstance(names, str):  # one name, or several names of one letter
                names = [names] if names in place else list(names)
            members = checks.listed(f"each {kind} set", names, "['A', 'B']")
            for member in members:
                if not checks.is_hashable(member) or member not in place:
                    raise ValueError(
                        f"{kind} set member {checks.shown(member)} is not in parts; add it there."
                    )
            groups.append(tuple(sorted({place[member] for member in members})))
        groups = list(dict.fromkeys(groups))
        self._set(kind=kind, _groups=groups)
        layers = decision_diagrams.solve(gates.of_sets(len(parts), groups), failing=kind == "cut")
        self._name_parts(parts, layers, name)

    @cached
    def sets(self) -> tuple[frozenset[Any], ...]:
        return tuple(Names(self._keys[i] for i in group) for group in self._groups)

    def _definition(self) -> Definition:
        sets = [[self._keys[i] for i in group] for group in self._groups]
        return (self.kind, sets, dict(zip(self._keys, self.parts, strict=True))), {}

    def _identity(self) -> Any:
        return self.kind, frozenset(self.sets), dict(zip(self._keys, self.parts, strict=True))

    def _maker(self) -> str:
        return f"from_{self.kind}_sets"

    def _arguments(self) -> list[str]:
        if self._size > 60 or len(self.sets) > 60:
            return [f"… {len(self.sets):,} sets of {len(self.parts):,} parts"]
        parts = written_parts([part.named(None) for part in self.parts])
        pairs = ", ".join(f"{key!r}: {part}" for key, part in zip(self._keys, parts, strict=True))
        return [repr(list(self.sets)), "parts={" + pairs + "}"]

    def _describe(self) -> Description:
        place = {str(part.name): i for i, part in enumerate(self.parts)}
        sets = tuple(frozenset(place[str(name) or "''"] for name in group) for group in self.sets)
        caption = [f"system of {len(sets)} {self.kind} sets"]
        return Description(caption=caption, shape=f"{self.kind} sets", parts=self.parts, layout=sets)

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        own = list(lives)
        within, across = (np.maximum, np.minimum) if self.kind == "cut" else (np.minimum, np.maximum)
        return reduce(across, (reduce(within, (own[i] for i in group)) for group in self._groups))


def from_cut_sets(cuts: Any, parts: Mapping[Any, Any], *, name: str | None = None) -> SetSystem:
    """The system fails when every part of some cut set has failed. A name in several sets is one part.

    >>> round(from_cut_sets([{"A", "B"}, {"A", "C"}], parts={"A": 0.9, "B": 0.8, "C": 0.7}).reliability(), 6)
    0.956
    """
    return SetSystem("cut", cuts, parts, name)


def from_path_sets(paths: Any, parts: Mapping[Any, Any], *, name: str | None = None) -> SetSystem:
    """The system works while every part of some path set works. A name in several sets is one part.

    >>> round(from_path_sets([{"A", "B"}, {"A", "C"}], parts={"A": 0.9, "B": 0.8, "C": 0.7}).reliability(), 6)
    0.846
    """
    return SetSystem("path", paths, parts, name)

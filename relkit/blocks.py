"""A system's blocks and their names, and the answers that are given block by block.

An unnamed structure is opened up. Anything else is one block: a single part, a standby group, a named
subsystem, a network's link. A block without a name is numbered by its place, and repeated names get a
number too: "pump 1", "pump 2".
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from itertools import product as choices
from typing import Any

from relkit._engine.sweeps import MOST_SETS, too_many_sets
from relkit.model import Model


@dataclass(frozen=True)
class Block:
    """A block with its label, or an opened structure with its children."""

    model: Model
    label: str | None
    children: Sequence["Block"]

    def leaves(self) -> Iterator["Block"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class Names(frozenset[Any]):
    """A set of names, which always prints in the same order."""

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, sorted(self, key=lambda name: (len(str(name)), str(name))))) + "}"


def _opened(model: Model) -> bool:
    return hasattr(type(model), "_minimal") and model.name is None


def _leaves(model: Any) -> Iterator[Model]:
    for part in model.parts:
        yield from _leaves(part) if _opened(part) else [part]


def block_tree(model: Model) -> Block:
    """The blocks of a system, each with a label of its own."""
    if not hasattr(type(model), "_minimal"):
        return Block(model, model.name, ())
    names = [leaf.name for leaf in _leaves(model)]
    repeats, seen = Counter(names), Counter[str]()
    taken = {name for name in names if repeats[name] == 1}
    labels = []
    for place, name in enumerate(names, 1):
        label = name
        if name is None or repeats[name] > 1:
            seen[name or ""] += 1
            label = f"{name} {seen[name]}" if name else str(place)
            while label in taken:
                label += "′"
            taken.add(label)
        labels.append(label)
    waiting = iter(labels)

    def grow(structure: Any) -> Block:
        children = [
            grow(part) if _opened(part) else Block(part, next(waiting), ()) for part in structure.parts
        ]
        return Block(structure, None, children)

    return grow(model)


def keys(tree: Block) -> list[Hashable]:
    """What each block is called in an answer: the key that the user gave it, or else its label."""
    return list(getattr(tree.model, "_keys", None) or (leaf.label for leaf in tree.leaves()))


def minimal_sets(model: Model, cuts: bool) -> list[frozenset[Any]]:
    """The minimal cut sets or path sets, smallest first."""
    tree = block_tree(model)
    places = {id(leaf): place for place, leaf in enumerate(tree.leaves())}

    def sets(node: Any) -> list[tuple[int, ...]]:
        if not node.children:
            return [(places[id(node)],)]
        own, inner = node.model._minimal(cuts), [sets(child) for child in node.children]
        if all(not child.children for child in node.children):
            return [tuple(inner[i][0][0] for i in group) for group in own]
        counts = [math.prod(len(inner[i]) for i in group) for group in own]
        longest = [max(map(len, each)) for each in inner]
        names = sum(count * sum(longest[i] for i in group) for count, group in zip(counts, own, strict=True))
        if sum(counts) > MOST_SETS or names > 30 * MOST_SETS:
            raise too_many_sets()
        return [tuple(chain(*choice)) for group in own for choice in choices(*(inner[i] for i in group))]

    names = keys(tree)
    ordered = sorted(map(sorted, sets(tree)), key=lambda group: (len(group), group))
    return [Names(names[i] for i in group) for group in ordered]

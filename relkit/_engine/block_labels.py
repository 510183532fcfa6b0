"""A system's blocks, and the labels by which diagrams, cut sets and importances call them.

An unnamed structure is opened up. Anything else is one block: a single part, a standby group, a named
subsystem, a network's link. A block without a name is numbered by its place, and repeated names get a
number too: "pump 1", "pump 2".
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Block:
    """A block with its label, or an opened structure with its children."""

    model: Any
    label: str | None
    children: Sequence["Block"]

    def leaves(self) -> Iterator["Block"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


def _opened(model: Any) -> bool:
    return model._is_structure and model.name is None


def _leaves(model: Any) -> Iterator[Any]:
    for part in model.parts:
        yield from _leaves(part) if _opened(part) else [part]


def block_tree(model: Any) -> Block:
    """The blocks of a system, each with a label of its own."""
    if not model._is_structure:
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

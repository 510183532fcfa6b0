"""Lists of minimal cut sets and path sets."""

import math
from itertools import chain
from itertools import product as choices
from typing import Any

from relkit._engine.block_labels import block_tree, keys
from relkit._engine.decision_diagrams import MOST_STEPS, Diagram, OutOfSteps
from relkit._engine.diagram_layers import Layer

MOST_SETS = 100_000
MOST_NAMES = 5_000_000  # in all the sets of one list
_ADVICE = (
    "name its subsystems, so that each counts as one block, or ask for reliability() or importance(), "
    "which need no list."
)


class Names(frozenset[Any]):
    """A set of names, which always prints in the same order."""

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, sorted(self, key=lambda name: (len(str(name)), str(name))))) + "}"


def limit_sets(count: int, names: int) -> None:
    if count > MOST_SETS:
        raise ValueError(
            f"this system has too many minimal sets to list (the limit is {MOST_SETS:,}); {_ADVICE}"
        )
    if names > MOST_NAMES:
        raise ValueError(
            f"this system's minimal sets are too long to list (over {MOST_NAMES:,} names); {_ADVICE}"
        )


def minimal_sets(model: Any, cuts: bool) -> list[frozenset[Any]]:
    """A structure's minimal cut sets or path sets, smallest first."""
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
        limit_sets(sum(counts), names)
        return [tuple(chain(*choice)) for group in own for choice in choices(*(inner[i] for i in group))]

    names = keys(tree)
    ordered = sorted(map(sorted, sets(tree)), key=lambda group: (len(group), group))
    return [Names(names[i] for i in group) for group in ordered]


def _without(a: int, b: int) -> int | None:
    """The sets of family a that are not in family b."""
    return 0 if a == 0 or a == b else a if b == 0 else None


def of_diagram(layers: list[Layer], cuts: bool) -> list[tuple[int, ...]]:
    """A node's minimal sets are those that do without its part, and the others with the part added.

    They are held in a zero-suppressed diagram (Rauzy's method), and so counted before any is listed.
    """
    sets, families = Diagram(MOST_STEPS, zero_suppressed=True), [1, 0] if cuts else [0, 1]
    counts, names = [0, 1], [0, 0]  # in each family
    for place, (_, if_works, if_fails) in enumerate(layers, 1):
        with_part, without_part = (if_fails, if_works) if cuts else (if_works, if_fails)
        try:
            for a, b in zip(with_part.tolist(), without_part.tolist(), strict=True):
                others = sets.apply(_without, families[a], families[b])
                families.append(sets.node(len(layers) - place, families[b], others))
        except OutOfSteps:
            raise ValueError(f"this system is too interwoven to find its minimal sets; {_ADVICE}") from None
        for no, yes in zip(sets.no[len(counts) :], sets.yes[len(counts) :], strict=True):
            counts.append(counts[no] + counts[yes])
            names.append(names[no] + names[yes] + counts[yes])
        limit_sets(counts[families[-1]], 0)  # the root has at least as many as any other node
    limit_sets(counts[families[-1]], names[families[-1]])

    found, members, waiting = [], list[int](), [(families[-1], 0)]
    while waiting:
        family, depth = waiting.pop()
        del members[depth:]
        if family == 1:
            found.append(tuple(members))
        elif family:
            members.append(layers[-1 - sets.level[family]][0])
            waiting += (sets.no[family], depth), (sets.yes[family], depth + 1)
    return found

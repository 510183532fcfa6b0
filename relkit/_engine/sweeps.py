"""Structures in which one part serves in several places, solved by a sweep.

Take the parts one at a time, and after each keep only what the rest of the sweep needs to know.
Histories that agree on that merge into one state, so 2ⁿ cases shrink to a few.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from relkit._engine.conditioning import Pivot

MOST_STATES = 400_000  # in a whole sweep: an 8 × 8 grid, or a narrower network of any length
MOST_SET_WORK = 4_000_000  # sets carried through a sweep
MOST_SETS = 100_000  # in a list of minimal sets

# One step of a sweep: a part, and for each state the next state if the part works and if it fails.
# States are numbered from 2; 0 means that the system has failed, and 1 that it works.
Layer = tuple[int, np.ndarray, np.ndarray]


def too_many_sets() -> ValueError:
    return ValueError(
        f"this system has too many minimal sets to list (the limit is {MOST_SETS:,}); name its subsystems, "
        "so that each counts as one block, or ask for reliability() or importance(), which need no list."
    )


def fold(
    layers: list[Layer], value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray
) -> Any:
    states = ends = np.stack([fails, works])
    for part, if_works, if_fails in reversed(layers):
        states = np.concatenate([ends, pivot(value(part), states[if_works], states[if_fails])])
    return states[2]


def minimal_sets(layers: list[Layer], cuts: bool) -> list[tuple[int, ...]]:
    """A state's sets are those that do without the part, and those that need it. Sets are bit masks."""
    none, empty = frozenset[int](), frozenset([0])
    states = ends = [empty, none] if cuts else [none, empty]
    work = 0
    for part, if_works, if_fails in reversed(layers):
        bit, after, states = 1 << part, states, list(ends)
        for needs, spares in zip(*((if_fails, if_works) if cuts else (if_works, if_fails)), strict=True):
            states.append(after[spares].union([mask | bit for mask in after[needs] - after[spares]]))
            work += len(states[-1]) + 9 * len(after[needs])
            if len(states[-1]) > MOST_SETS or work > 200 * MOST_SETS:
                raise too_many_sets()
    return [_members(mask) for mask in states[2]]


def _members(mask: int) -> tuple[int, ...]:
    members = []
    while mask:
        members.append(mask.bit_length() - 1)
        mask ^= 1 << members[-1]
    return tuple(members)


def _too_tangled(what: str) -> ValueError:
    return ValueError(
        f"{what} too interwoven to solve exactly; join parts that are in series or parallel into one, "
        "or split the system into smaller ones."
    )


def _link_order(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> list[int]:
    """The links that the source can reach, in an order that keeps few nodes half done at once."""
    touching: dict[Hashable, list[tuple[Hashable, int]]] = defaultdict(list)
    for i, (a, b) in enumerate(ends):
        touching[a].append((b, i))
        touching[b].append((a, i))
    rank, queue = {source: 0}, [source]
    for node in queue:
        for other, _ in touching[node] if node != sink else ():
            if other not in rank:
                rank[other] = len(queue)
                queue.append(other)
    if sink not in rank:
        raise ValueError(
            f"no path of links joins source {source!r} to sink {sink!r}; check the nodes' spelling."
        )

    ways = {node: {other for other, _ in touching[node]} for node in queue}
    for node in (dead_ends := list(queue)):  # no path passes through a node that has one neighbour
        if node in ways and len(ways[node]) <= 1 and node not in (source, sink):
            for other in ways.pop(node):
                ways[other].discard(node)
                dead_ends.append(other)
    queue = [node for node in queue if node in ways]
    touching = {node: [link for link in touching[node] if link[0] in ways] for node in queue}

    # The terminals never need tracking, so they count as done from the start.
    order, done = [i for other, i in touching[source] if other == sink], {source, sink}
    waiting = {node: {other for other, _ in touching[node]} - done for node in queue if node not in done}
    near: set[Hashable] = set()
    closes: dict[Hashable, int] = defaultdict(int)  # how many half-done nodes wait only for this one
    for first in queue:
        if first not in done:
            near.add(first)
        while near:
            node = min(near, key=lambda n: (bool(waiting[n]) - closes[n], rank[n]))
            near.remove(node)
            near |= waiting[node]
            joined = [(other, i) for other, i in touching[node] if other in done]
            order += [i for _, i in sorted(joined, key=lambda link: len(waiting.get(link[0], ())))]
            done.add(node)
            for other in {node, *(other for other, _ in touching[node])} - {source, sink}:
                waiting[other].discard(node)
                if other in done and len(waiting[other]) == 1:
                    closes[next(iter(waiting[other]))] += 1
            if len(near) * len(done) > 5_000_000:
                raise _too_tangled("this network is")
    return order


def sweep_links(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> list[Layer]:
    """A state is a string with a letter for each half-done node. Connected nodes share a letter.

    Where two groups join, the letter of the one that will be finished last is kept. So equal
    situations give equal strings, and a finished node can simply be cut out.
    """
    order = _link_order(ends, source, sink)
    last = {node: step for step, i in enumerate(order) for node in ends[i]}
    ranked = [
        *sorted((node for node in last if node not in (source, sink)), key=last.__getitem__),
        source,
        sink,
    ]
    letter = {node: chr(rank) for rank, node in enumerate(ranked)}
    start, end = letter[source], letter[sink]
    front, states, layers, count = "", [""], [], 0
    for step, i in enumerate(order):
        a, b = (letter[node] for node in ends[i])
        for node in (a, b):
            if node not in front:  # it goes in order of finishing, so that the finished are always first
                at = sum(other < node for other in front)
                front = front[:at] + node + front[at:]
                states = [state[:at] + node + state[at:] for state in states]
        at_a, at_b = front.index(a), front.index(b)
        finished = sum(last[node] == step for node in ends[i] if node not in (source, sink))
        # The terminals' own letters stay in every state. One that has no link left needs company.
        alone = [mark for node, mark in ((source, start), (sink, end)) if last[node] <= step]
        numbers: dict[str, int] = {}
        works, fails = [], []
        for state in states:
            x, y, rest = state[at_a], state[at_b], state[finished:]
            fails.append(number := numbers.setdefault(rest, len(numbers)))
            if x > y:
                x, y = y, x
            if x == y:
                works.append(number)
            elif x == start:
                works.append(-1)
            else:
                works.append(numbers.setdefault(rest.replace(x, y), len(numbers)))
        alive = np.ones(len(numbers) + 1, bool)
        for mark in alone:
            alive[:-1] &= [state.count(mark) > 1 for state in numbers]
        renumbered = np.where(alive, alive.cumsum() + 1, 0)
        renumbered[-1] = 1
        layers.append((i, renumbered[works], renumbered[fails]))
        front, states = front[finished:], list(compress(numbers, alive.tolist()))
        count += len(states)
        if count > MOST_STATES:
            raise _too_tangled("this network is")
        if not states:
            break
    return layers


def sweep_sets(groups: Sequence[tuple[int, ...]], cuts: bool) -> list[Layer]:
    """A state is what is left of the sets that have been begun and may yet be completed, as bit masks."""
    order = list(dict.fromkeys(i for group in groups for i in group))
    step_of = {part: step for step, part in enumerate(order)}
    begun: dict[int, set[int]] = defaultdict(set)
    for group in groups:
        steps = [step_of[i] for i in group]
        first = min(steps)
        begun[first].add(sum(1 << (step - first) for step in steps))
    last, layers, work = max(begun), [], 0
    states = [frozenset[int]()]
    complete, hopeless = (0, 1) if cuts else (1, 0)
    for step, part in enumerate(order):  # bit 0 is always the part in hand
        numbers: dict[frozenset[int], int] = {}
        if_member, if_not = list[int](), list[int]()  # a part joins a cut by failing, a path by working
        for state in states:
            masks = state | begun[step]
            joined = frozenset([mask >> 1 for mask in masks])
            spared = frozenset([mask >> 1 for mask in masks if not mask & 1])
            for after, row in ((joined, if_member), (spared, if_not)):
                settled = complete if 0 in after else hopeless if not after and step >= last else None
                row.append(numbers.setdefault(after, len(numbers) + 2) if settled is None else settled)
            work += len(masks) + 15
            if work > MOST_SET_WORK:
                raise _too_tangled("these sets are")
        works, fails = (if_not, if_member) if cuts else (if_member, if_not)
        layers.append((part, np.array(works), np.array(fails)))
        if not (states := list(numbers)):
            break
    return layers

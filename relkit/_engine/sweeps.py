"""Structures in which one part serves in several places, solved by a sweep.

Take the parts one at a time, and after each keep only what the rest of the sweep needs to know.
Histories that agree on that merge into one state, so 2ⁿ cases shrink to a few.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal, localcontext
from itertools import repeat
from typing import Any

import numpy as np

from relkit._engine.arithmetic import MANY_DIGITS
from relkit._engine.conditioning import Pivot

MOST_STATES = 400_000  # in a whole sweep: an 8 × 8 grid, or a narrower network of any length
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


def sensitivities(layers: list[Layer], R: np.ndarray, F: np.ndarray) -> np.ndarray:
    """∂R/∂Rᵢ, a row for each part: the chance of each state, times the difference it makes there."""

    def both_ways(R: np.ndarray, F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The differences, and the size of what was subtracted to get them."""
        ends = np.array([[1], [0]], F.dtype).repeat(F.shape[1], axis=1)
        failing = [ends]  # the system's F from each state of each layer, the last first
        for part, works, fails in reversed(layers):
            failing.append(
                np.concatenate([ends, R[part] * failing[-1][works] + F[part] * failing[-1][fails]])
            )
        slopes, sizes, reach = np.zeros_like(F), np.zeros_like(F), ends[:1]
        for (part, works, fails), after in zip(layers, failing[-2::-1], strict=True):
            matters = works != fails
            high, low = after[fails[matters]], after[works[matters]]
            slopes[part], sizes[part] = (reach[matters] * (high - low)).sum(0), (reach[matters] * low).sum(0)
            onwards = np.zeros_like(after)
            np.add.at(onwards, works, R[part] * reach)
            np.add.at(onwards, fails, F[part] * reach)
            reach = onwards[2:]
        return slopes, sizes

    result = np.empty(F.shape)
    exactly: Any = np.frompyfunc(Decimal, 1, 1)
    batch = max(1, 1_000_000 // sum(len(works) + 2 for _, works, _ in layers))
    for start in range(0, F.shape[1], batch):
        r, f, slopes = (each[:, start : start + batch] for each in (R, F, result))
        slopes[:], sizes = both_ways(r, f)
        if np.any(lost := (slopes < 1e-5 * sizes).any(axis=0)):  # so work with many more digits
            with localcontext(MANY_DIGITS):
                chances: Any = np.where((f < r)[:, lost], exactly(f[:, lost]), 1 - exactly(r[:, lost]))
                slopes[:, lost] = np.maximum(both_ways(1 - chances, chances)[0].astype(float), 0)
    return result


def minimal_sets(layers: list[Layer], cuts: bool) -> list[tuple[int, ...]]:
    """A state's sets are those that do without the part, and those that need it. Sets are bit masks."""
    none, empty = frozenset[int](), frozenset([0])
    states = ends = [empty, none] if cuts else [none, empty]
    work = 0
    for part, if_works, if_fails in reversed(layers):
        bit, after, states = 1 << part, states, list(ends)
        for needs, spares in zip(*((if_fails, if_works) if cuts else (if_works, if_fails)), strict=True):
            if needs == spares:
                states.append(after[spares])
                continue
            new = [mask | bit for mask in after[needs] - after[spares]]
            states.append(after[spares].union(new))
            work += len(states[-1]) + len(after[needs]) + 8 * len(new)
            if len(states[-1]) > MOST_SETS or work > 200 * MOST_SETS:
                raise too_many_sets()
    return [_members(mask) for mask in states[2]]


def _members(mask: int) -> tuple[int, ...]:
    members = []
    while mask:
        members.append(mask.bit_length() - 1)
        mask ^= 1 << members[-1]
    return tuple(members)


def _too_tangled() -> ValueError:
    return ValueError(
        "this network is too interwoven to solve exactly; join parts that are in series or parallel "
        "into one, or split the system into smaller ones."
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
                raise _too_tangled()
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
    front, states, layers, total = start + end, [start + end], [], 0
    for step, i in enumerate(order):
        a, b = (letter[node] for node in ends[i])
        for node in (a, b):
            if node not in front:  # it goes in order of finishing, so that the finished are always first
                at = bisect(front, node)
                front = front[:at] + node + front[at:]
                states = [f"{state[:at]}{node}{state[at:]}" for state in states]
        at_a, at_b = front.index(a), front.index(b)
        finished = sum(last[node] == step for node in ends[i] if node not in (source, sink))
        fails = [state[finished:] for state in states] if finished else states
        works = [
            rest.replace(x, y) if (x := state[at_a]) < (y := state[at_b]) else rest.replace(y, x)
            for state, rest in zip(states, fails, strict=True)
        ]
        # The terminals end every state. The system works once they share a letter, and has failed once
        # one that has no link left is alone.
        states = [state for state in dict.fromkeys(fails + works) if start in state]
        for terminal, mark in ((source, start), (sink, end)):
            if last[terminal] <= step:
                states = [state for state in states if mark in state[:-2]]
        number = dict(zip(states, range(2, len(states) + 2), strict=True)).get
        onwards = [number(state) or start not in state for state in works], map(number, fails, repeat(0))
        layers.append((i, np.fromiter(onwards[0], int), np.fromiter(onwards[1], int)))
        front, total = front[finished:], total + len(states)
        if total > MOST_STATES:
            raise _too_tangled()
        if not states:
            break
    return layers

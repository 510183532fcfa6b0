"""A network's decision diagram, from a sweep through its links.

Take the links one at a time, and after each keep only the state that the rest of the sweep needs to know.
Histories with the same state merge, so 2ⁿ cases shrink to a few.

A node is half done from its first link to its last. A state says which of the half-done nodes are
connected: for each, the place of the first node in its group. The source is at place 0 and the sink at 1,
and the others follow with the last to be finished first. So a finished node is simply cut off the end.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from relkit._engine import checks
from relkit._engine.diagram_layers import Layer

MOST_LINKS = 20_000
MOST_STATES = 400_000  # in a whole sweep: an 8 × 8 grid, or a narrower network of any length
_WORTH = np.array([math.factorial(place) for place in range(20)])  # these make a state one 64-bit number


def checked_ends(links: Any, source: Any, sink: Any) -> list[tuple[Hashable, Hashable]]:
    """The two nodes of each link."""
    if not isinstance(links, Mapping):
        raise TypeError(f"links must be a dict such as {{'A': ('s', 't', 0.9)}}, got {checks.shown(links)}.")
    if not 0 < len(links) <= MOST_LINKS:
        raise ValueError(f"a network needs at least one link and at most {MOST_LINKS:,}, got {len(links):,}.")
    for key, link in links.items():
        if not isinstance(link, tuple | list) or len(link) != 3 or not all(map(checks.is_hashable, link[:2])):
            raise TypeError(f"link {key!r} must be (node, node, part), got {checks.shown(link)}.")
        if link[0] == link[1]:
            raise ValueError(f"link {key!r} must join two different nodes, got {link[0]!r} twice.")
    ends = [(a, b) for a, b, _ in links.values()]
    for role, node in (("source", source), ("sink", sink)):
        if not any(node in pair for pair in ends):
            raise ValueError(f"{role} must be a node at the end of some link, got {checks.shown(node)}.")
    if source == sink:
        raise ValueError(f"source and sink must be different nodes, got {source!r} for both.")
    return ends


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
    order = _link_order(ends, source, sink)
    last = {node: now for now, i in enumerate(order) for node in ends[i]}
    front, states, layers, total = [source, sink], bytes([0, 1]), [], 0
    for now, i in enumerate(order):
        (a, b), width, new = ends[i], len(front), []
        for node in (a, b):
            if node not in front:
                new.append(bisect(front, -last[node], lo=2, key=lambda other: -last[other]))
                front.insert(new[-1], node)
        if total > MOST_STATES or len(front) > _WORTH.size:  # so wide a front has too many states anyway
            raise _too_tangled()
        x, y = front.index(a), front.index(b)
        del front[len(front) - (x > 1 and last[a] == now) - (y > 1 and last[b] == now) :]
        step = _step if len(states) < 200 else _step.__wrapped__
        closed = last[source] <= now, last[sink] <= now
        works, fails, states = step(states, width, tuple(new), x, y, len(front), *closed)
        layers.append((i, works, fails))
        total += len(states) // len(front)
        if not states:
            break
    return from_sweep(layers)


def from_sweep(steps: list[Layer]) -> list[Layer]:
    """The layers of a diagram, from steps that each number the next step's states from 2."""
    layers, shift, count = [], 0, 0
    for part, works, fails in reversed(steps):
        layers.append((part, works + shift * (works > 1), fails + shift * (fails > 1)))
        shift, count = count, count + len(works)
    return layers


@lru_cache(1024)  # small steps recur, along a narrow network and each time that a slider moves
def _step(
    packed: bytes, width: int, new: tuple[int, ...], a: int, b: int, kept: int, *closed: bool
) -> tuple[np.ndarray, np.ndarray, bytes]:
    """Where each state leads if the link from a to b works, and if it fails; and the states that follow."""
    states = np.frombuffer(packed, np.int8).reshape(width, -1)  # a column each
    for at in new:  # a new node is alone, and those after it move up a place
        states = np.concatenate([states[:at], states[:1] + at, states[at:] + (states[at:] >= at)])
    x, y, states = states[a], states[b], states[:kept]
    both = np.concatenate([np.where(states == np.maximum(x, y), np.minimum(x, y), states), states], axis=1)
    keys = _WORTH[:kept] @ both + 2
    for terminal in (0, 1):
        if closed[terminal]:  # it has no link left, so if it is alone the system has failed
            keys *= (both[2:] == terminal).any(axis=0)
    keys[both[1] == 0] = 1  # the sink is in the source's group
    _, first, numbers = np.unique(np.append([0, 1], keys), return_index=True, return_inverse=True)
    return numbers[2 : 2 + x.size], numbers[2 + x.size :], both.take(first[2:] - 2, axis=1).tobytes()

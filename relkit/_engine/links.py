"""The sweep through a network's links.

A node is half done from its first link to its last. A state says which of the half-done nodes are
connected: for each, the place of the first node in its group. The source is at place 0 and the sink at 1,
and the others follow with the last to be finished first. So a finished node is simply cut off the end.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache

import numpy as np

from relkit._engine.sweeps import Layer

MOST_STATES = 400_000  # in a whole sweep: an 8 × 8 grid, or a narrower network of any length
_WORTH = np.array([math.factorial(place) for place in range(20)])  # these make a state one 64-bit number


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
    order = keys.argsort()  # np.unique takes twice as long
    keys, numbers = keys.take(order), np.empty_like(keys)
    first = keys > 1
    first[1:] &= keys[1:] != keys[:-1]
    numbers[order] = np.minimum(keys, 1) + first.cumsum()
    return numbers[: x.size], numbers[x.size :], both.take(order[first], axis=1).tobytes()

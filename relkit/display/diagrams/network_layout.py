"""Lays out a network: in series and parallel where it splits, on a grid where it fits one, else on rails."""

import random
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import accumulate, islice
from typing import NamedTuple

from relkit.display.charts.pen import GREY
from relkit.display.diagrams.wiring import GAP, Line, Piece, in_parallel, in_series, is_block, junction, words

Node = Hashable
Spot = tuple[int, int]  # column, row

SEARCH = 4000  # steps spent looking for a grid before settling for rails


class Link(NamedTuple):
    a: Node
    b: Node
    piece: Piece


def _neighbours(links: list[Link]) -> dict[Node, list[Node]]:
    near: dict[Node, list[Node]] = defaultdict(list)
    for a, b, _ in links:
        near[a].append(b)
        near[b].append(a)
    return near


def _reach(near: dict[Node, list[Node]], start: Node, barred: tuple[Node, ...] = ()) -> list[Node]:
    """The nodes that can be reached without passing a barred one, nearest first."""
    found = [start]
    for node in found:
        found += [n for n in dict.fromkeys(near[node]) if n not in found and n not in barred]
    return found


def _name(node: Node) -> str:
    text = " ".join(str(node).split())
    return text if len(text) <= 14 else text[:13] + "…"


def stages(links: list[Link], source: Node, sink: Node, room: float) -> list[Piece]:
    """Pieces in series, split at each node that every path must pass."""
    near = _neighbours(links)
    for node in _reach(near, source, (sink,))[1:]:
        before = _reach(near, source, (node,))
        if sink not in before and node in _reach(near, sink, (source,)):
            first = [link for link in links if link.a in before or link.b in before]
            rest = [link for link in links if link.a not in before and link.b not in before]
            return [
                *stages(first, source, node, room),
                junction(_name(node)),
                *stages(rest, node, sink, room),
            ]

    branches: dict[object, list[Link]] = defaultdict(list)
    for i, link in enumerate(links):
        inner = [node for node in link[:2] if node not in (source, sink)]
        branches[frozenset(_reach(near, inner[0], (source, sink))) if inner else i].append(link)
    through = all({source, sink} <= set(_neighbours(branch)) for branch in branches.values())
    if through and len(links) == 1:
        return [links[0].piece]
    if through and len(branches) > 1:
        return [
            in_parallel([in_series(stages(x, source, sink, room - 32), room - 32) for x in branches.values()])
        ]

    between: dict[frozenset[Node], list[Link]] = defaultdict(list)
    for link in links:
        between[frozenset(link[:2])].append(link)
    links = [Link(*group[0][:2], in_parallel([link.piece for link in group])) for group in between.values()]
    spots = _find_grid(links, source, sink, rails=False) or _find_grid(links, source, sink, rails=True)
    return [_on_grid(links, spots, source, sink) if spots else _on_rails(links, source, sink)]


def _find_grid(links: list[Link], source: Node, sink: Node, rails: bool) -> dict[Node, Spot] | None:
    """Spots on a grid such that every link joins two neighbours.

    With `rails`, the source and sink are not on the grid but run down its two sides, as in a bridge.
    """
    near = _neighbours(links)
    barred = (source, sink) if rails else ()
    order = _reach(near, near[source][0] if rails else source, barred)
    if len(order) != len(near) - len(barred) or (rails and sink in near[source]):
        return None
    entries, exits = (near[source], near[sink]) if rails else ([source], [sink])
    spots: dict[Node, Spot] = {order[0]: (0, 0)}

    def attempts() -> Iterator[bool]:
        """Backtrack, saying at each step whether every node has a spot."""
        yield len(spots) == len(order)
        if len(spots) == len(order):
            return
        node = order[len(spots)]
        (x, y), *others = (spots[n] for n in near[node] if n in spots)
        for spot in ((x + 1, y), (x, y + 1), (x, y - 1), (x - 1, y)):
            if spot not in spots.values() and all(
                abs(spot[0] - a) + abs(spot[1] - b) == 1 for a, b in others
            ):
                spots[node] = spot
                yield from attempts()
                del spots[node]

    def outermost(node: Node, side: int) -> bool:
        x, y = spots[node]
        return all(side * (x - a) >= 0 for a, b in spots.values() if b == y)

    found = [
        dict(spots)
        for complete in islice(attempts(), SEARCH)
        if complete and all(outermost(n, -1) for n in entries) and all(outermost(n, 1) for n in exits)
    ]
    if not found:
        return None
    best = min(found, key=lambda spots: len({y for _, y in spots.values()}))
    left, top = (min(spot[i] for spot in best.values()) for i in (0, 1))
    return {node: (x - left + 1, y - top) for node, (x, y) in best.items()}  # column 0 is the source's side


def _upright(piece: Piece) -> tuple[float, float]:
    """The width and height that a piece needs on a vertical wire."""
    margin = 0 if is_block(piece) else 24
    return piece.width + margin, piece.up + piece.down + margin


def _on_grid(links: list[Link], spots: dict[Node, Spot], source: Node, sink: Node) -> Piece:
    last, lowest = max(x for x, _ in spots.values()) + 1, max(y for _, y in spots.values())

    def ends(link: Link) -> list[Spot]:
        row = next(spots[node][1] for node in link[:2] if node in spots)
        return sorted(spots.get(node, (0 if node == source else last, row)) for node in link[:2])

    widths, heights = [GAP] * last, [0.0] * lowest
    up, down, half = [20.0] * (lowest + 1), [6.0] * (lowest + 1), [0.0] * (last + 1)
    label = max(Line(_name(node), size=11).width for node in spots)
    half[last - 1] = label
    for link in links:
        (x, y), (other, _) = ends(link)
        if x == other:
            width, height = _upright(link.piece)
            half[x], heights[y] = max(half[x], width / 2), max(heights[y], height)
        else:
            widths[x] = max(widths[x], link.piece.width + 2 * max(GAP + 6, label + 10))
            up[y], down[y] = max(up[y], link.piece.up), max(down[y], link.piece.down)
    xs = [0, *accumulate(max(width, half[i] + half[i + 1] + 16) for i, width in enumerate(widths))]
    ys = [0, *accumulate(-(down[i] + height + up[i + 1] + 28) for i, height in enumerate(heights))]

    grid = Piece(xs[-1])
    sides: dict[float, list[float]] = {0: [], xs[-1]: []}
    for link in links:
        ((x, y), (other, _)), piece = ends(link), link.piece
        if x != other:
            grid.span(piece, xs[x], xs[x + 1], ys[y])
            grid.wire((xs[x + 1], ys[y]), (xs[other], ys[y]))
            for side in sides.keys() & {xs[x], xs[other]}:
                sides[side].append(ys[y])
            continue
        at, height = xs[x], _upright(piece)[1]
        top = ys[y] - down[y] - 14 - (heights[y] - height) / 2
        grid.wire((at, ys[y]), (at, top))
        grid.wire((at, top - height), (at, ys[y + 1]))
        left, right = at - piece.width / 2, at + piece.width / 2
        level = top - piece.up - (0 if is_block(piece) else 12)
        grid.place(piece, left, level)
        if not is_block(piece):
            grid.wire((at, top), (left - 12, top), (left - 12, level), (left, level))
            grid.wire((right, level), (right + 12, level), (right + 12, top - height), (at, top - height))
    for node, (x, y) in spots.items():
        grid.dot(xs[x], ys[y])
        name = words(0, ys[y] + 11, [Line(_name(node), GREY, 11)])
        if node != sink:
            grid.add(replace(name, x=xs[x] + 5 + name.width / 2))
        for terminal, side in ((source, 0), (sink, xs[-1])):
            if node == terminal:
                grid.wire((side, ys[y]), (xs[x], ys[y]))
                sides[side].append(ys[y])
    axis = (min(sides[0]) + max(sides[0])) / 2
    for side, levels in sides.items():
        grid.wire((side, min(axis, *levels)), (side, max(axis, *levels)))
    whole = Piece(grid.width)
    whole.place(grid, 0, -axis)
    return whole


def _tracks(spans: list[tuple[int, int]], order: list[int]) -> list[int]:
    """A track for each span of columns: the first below every earlier one that it overlaps."""
    tracks = [0] * len(spans)
    depth: dict[int, int] = defaultdict(int)
    for i in order:
        tracks[i] = max(depth[gap] for gap in range(*spans[i]))
        depth.update(dict.fromkeys(range(*spans[i]), tracks[i] + 1))
    return tracks


def _crossings(spans: list[tuple[int, int]], tracks: list[int]) -> list[tuple[int, int]]:
    """(column, track) wherever a link passes over a rail."""
    used = defaultdict(list)
    for span, track in zip(spans, tracks, strict=True):
        for column in span:
            used[column].append(track)
    return [
        (column, track)
        for (left, right), track in zip(spans, tracks, strict=True)
        for column in range(left + 1, right)
        if min(used[column]) < track < max(used[column])
    ]


def _on_rails(links: list[Link], source: Node, sink: Node) -> Piece:
    """Each node is an upright rail, and each link a level wire that hops over other rails."""
    near = _neighbours(links)
    nodes = [node for node in dict.fromkeys([*_reach(near, source, (sink,)), *near]) if node != sink] + [sink]
    spans = [(min(ends), max(ends)) for ends in ([nodes.index(node) for node in link[:2]] for link in links)]

    def cost(order: list[int]) -> tuple[int, int]:
        tracks = _tracks(spans, order)
        return len(_crossings(spans, tracks)), max(tracks)

    order, rng = list(range(len(links))), random.Random(0)
    best = cost(order)
    for _ in range(min(600, 12_000 // len(links))):
        trial = order.copy()
        trial.insert(rng.randrange(len(trial)), trial.pop(rng.randrange(len(trial))))
        if (score := cost(trial)) <= best:
            order, best = trial, score
    tracks = _tracks(spans, order)

    widths = [max(GAP, Line(_name(node), size=11).width + 10) for node in nodes[:-1]]
    homes = {}
    for i in sorted(range(len(links)), key=lambda i: spans[i][1] - spans[i][0]):
        home = homes[i] = max(range(*spans[i]), key=widths.__getitem__)
        widths[home] = max(
            widths[home], links[i].piece.width + 2 * GAP, 2 * widths[home] * (widths[home] < 60)
        )
    xs = [0, *accumulate(widths)]
    on = [
        [link.piece for link, at in zip(links, tracks, strict=True) if at == t]
        for t in range(max(tracks) + 1)
    ]
    steps = (max(p.down for p in a) + max(p.up for p in b) + 18 for a, b in zip(on, on[1:], strict=False))
    ys = [0, *accumulate(-step for step in steps)]
    ys = [y - ys[len(ys) // 2] for y in ys]

    whole, hops = Piece(xs[-1]), set(_crossings(spans, tracks))
    for i, (link, (left, right), track) in enumerate(zip(links, spans, tracks, strict=True)):
        y = ys[track]
        for gap in range(left, right):
            start, end = xs[gap] + 6 * ((gap, track) in hops), xs[gap + 1] - 6 * ((gap + 1, track) in hops)
            if gap == homes[i]:
                whole.span(link.piece, start, end, y)
            else:
                whole.wire((start, y), (end, y))
            if (gap, track) in hops:
                arc = [(-6, 0), (-5.2, 3), (-3, 5.2), (0, 6), (3, 5.2), (5.2, 3), (6, 0)]
                whole.wire(*((xs[gap] + dx, y + dy) for dx, dy in arc))
        whole.dot(xs[left], y)
        whole.dot(xs[right], y)
    for column, node in enumerate(nodes):
        levels = [ys[track] for span, track in zip(spans, tracks, strict=True) if column in span]
        levels += [0] * (node in (source, sink))
        whole.wire((xs[column], min(levels)), (xs[column], max(levels)))
        if node not in (source, sink):
            whole.add(words(xs[column], max(levels) + 12, [Line(_name(node), GREY, 11)]))
    return whole

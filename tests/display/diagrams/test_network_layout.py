"""A network's drawing is traced like a circuit, and must be the network that was given."""

import random
from itertools import combinations, pairwise

import pytest
from sizes import size

from relkit.display.diagrams import wiring
from relkit.display.diagrams.network_layout import Link, stages

BRIDGE = ["sa", "sb", "at", "bt", "ab"]


def grid(rows, columns):
    nodes = [(i, j) for i in range(rows) for j in range(columns)]
    name = {nodes[0]: "s", nodes[-1]: "t"}
    pairs = [(a, b) for a, b in combinations(nodes, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    return [(name.get(a, a), name.get(b, b)) for a, b in pairs]


def tangle(seed):
    """A connected network, with repeated links and dead ends as they fall."""
    rng = random.Random(seed)
    nodes = list("stabcde"[: rng.randint(3, 7)])
    rng.shuffle(nodes)
    tree = [(node, rng.choice(nodes[:i])) for i, node in enumerate(nodes) if i]
    return tree + [tuple(rng.sample(nodes, 2)) for _ in range(rng.randint(0, 6))]


def drawing(edges):
    links = [Link(a, b, wiring.block([wiring.Line(str(i))])) for i, (a, b) in enumerate(edges)]
    return wiring.in_series([wiring.Piece(), *stages(links, "s", "t", 900), wiring.Piece()], 900)


def blocks(piece):
    return {int(item.lines[0].text): item for item in piece.items if item.outline == "block"}


def conductors(piece):
    """For each set of joined wires, the blocks and terminals that it touches."""

    def on(point, wire):
        return any(
            min(a[0], b[0]) - 0.01 <= point[0] <= max(a[0], b[0]) + 0.01
            and min(a[1], b[1]) - 0.01 <= point[1] <= max(a[1], b[1]) + 0.01
            for a, b in pairwise(wire)
        )

    def touches(point, item):
        return (
            abs(point[0] - item.x) <= item.width / 2 + 0.01
            and abs(point[1] - item.y) <= item.height / 2 + 0.01
        )

    nets = []
    for wire in piece.wires:
        joined = [
            net
            for net in nets
            if any(
                on(a[end], b) for other in net for a, b in ((wire, other), (other, wire)) for end in (0, -1)
            )
        ]
        nets = [net for net in nets if net not in joined] + [[wire, *(w for net in joined for w in net)]]
    found = []
    for net in nets:
        names = {i for i, item in blocks(piece).items() for w in net for p in w if touches(p, item)}
        names |= {end for end, x in (("s", 0), ("t", piece.width)) if any(on((x, 0), w) for w in net)}
        found.append(sorted(names, key=str))
    return sorted(found, key=str)


LADDER = ["sa", "sb", "ab", "ac", "bd", "cd", "ct", "dt"]
COMPLETE = list(combinations("sabct", 2))


@pytest.mark.parametrize(
    "edges", [BRIDGE, LADDER, COMPLETE, grid(3, 3), grid(2, 5), *map(tangle, range(size(30, 150)))]
)
def test_the_wires_join_exactly_what_the_links_join(edges):
    nodes = {node for edge in edges for node in edge}
    expected = [
        {i for i, edge in enumerate(edges) if node in tuple(edge)} | ({node} & {"s", "t"}) for node in nodes
    ]
    piece = drawing(edges)
    assert conductors(piece) == sorted((sorted(names, key=str) for names in expected), key=str)
    for a, b in combinations([item for item in piece.items if item.lines], 2):
        assert abs(a.x - b.x) >= (a.width + b.width) / 2 or abs(a.y - b.y) >= (a.height + b.height) / 2


def test_the_bridge_has_its_textbook_shape():
    at = blocks(drawing(BRIDGE))
    assert at[0].x == at[1].x < at[4].x < at[2].x == at[3].x
    assert at[0].y == at[2].y > at[4].y > at[1].y == at[3].y


def test_a_grid_is_drawn_as_a_grid():
    at = blocks(drawing(grid(6, 6))).values()
    assert len({item.x for item in at}) == len({item.y for item in at}) == 6 + 5

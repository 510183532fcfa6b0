"""The state diagram of a Markov model."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.path import Path

from relkit._engine.markov_chains import States
from relkit.display.charts.panels import Sketch
from relkit.display.charts.pen import GREY, INK, Pen
from relkit.display.diagrams.captions import broken, clipped, quantity
from relkit.display.diagrams.wiring import BLUE, FILL, Item, Line, words

MOST_STATES, MOST_ARROWS = 24, 64
DOWN = "#454e59"
BENDS = (0.0, 0.16, -0.16, 0.28, -0.28, 0.42, -0.42, 0.6, -0.6)  # sideways, as a share of an arrow's length

State = Hashable
Places = dict[State, complex]  # points of the plane are complex numbers here


@dataclass
class _Layout:
    places: Places
    arrows: list[np.ndarray]
    rates: list[Item]
    faults: float  # overlaps, crossings and detours, weighted by how much each hurts


def _columns(chain: States) -> list[list[State]]:
    """The states by the longest way from the start, so that a short cut such as a common cause moves none."""
    depth: dict[State, int] = {}
    for state in dict.fromkeys([chain.start, *chain.reached(), *chain.states]):
        before = [depth[a] for a, b in chain.rates if b == state and a in depth] or [*depth.values(), -1]
        depth[state] = max(before) + 1
    return [[state for state in depth if depth[state] == i] for i in range(max(depth.values()) + 1)]


def _placings(chain: States, step: float, radius: float) -> list[Places]:
    """Ways to place the states: in columns (or a winding chain), and round a ring."""
    columns = _columns(chain)
    rise = max(2 * radius + 80, 0.85 * step)
    across = max(2, int(1000 // step))
    if len(columns) == len(chain.states) > across:
        across = math.ceil(len(columns) / math.ceil(len(columns) / across))
        spots = [divmod(i, across) for i in range(len(columns))]
        layered = {
            state: complex((across - 1 - x if y % 2 else x) * step, -y * rise)
            for (state,), (y, x) in zip(columns, spots, strict=True)
        }
    else:
        layered = {
            state: complex(x * step, ((len(column) - 1) / 2 - y) * rise)
            for x, column in enumerate(columns)
            for y, state in enumerate(column)
        }
    count = len(chain.states)
    if not 3 <= count <= 10:
        return [layered]
    ring = (1 + len(chain.rates) / count / 8) * step / (2 * math.sin(math.pi / count))
    orders = [[state for column in columns for state in column]]
    orders.append([c[0] for c in columns] + [state for c in columns[::-1] for state in c[1:]])
    rings = [{s: -ring * complex(np.exp(-2j * math.pi * i / count)) for i, s in enumerate(o)} for o in orders]
    return [layered, *rings]


def _clearance(item: Item, points: np.ndarray) -> float:
    """From an item's box to the nearest of the points."""
    dx, dy = np.abs(points.real - item.x) - item.width / 2, np.abs(points.imag - item.y) - item.height / 2
    return float(np.maximum(dx, dy).min(initial=1e3))


def _route(chain: States, places: Places, radius: float) -> _Layout:
    """Bend each arrow round the states, and put its rate where there is room."""
    s = np.linspace(0, 1, 90)
    entry = places[chain.start] - radius - np.linspace(0, 66, 12)
    arrows: dict[tuple[State, State], np.ndarray] = {}
    faults = 0.0
    for a, b in sorted(chain.rates, key=lambda pair: round(abs(places[pair[1]] - places[pair[0]]))):
        start, end = places[a], places[b]
        others = np.array([place for state, place in places.items() if state not in (a, b)])
        drawn = np.concatenate([entry, *(arrow[::2] for arrow in arrows.values())])
        options = []
        for bend in BENDS[1:] if (b, a) in chain.rates else BENDS:
            curve = start + (end - start) * (s + 2j * bend * s * (1 - s) * 1.3)
            curve = curve[(abs(curve - start) > radius) & (abs(curve - end) > radius)]
            curve[0], curve[-1] = (
                c + radius * (p - c) / abs(p - c) for c, p in ((start, curve[0]), (end, curve[-1]))
            )
            through = np.any(abs(curve[:, None] - others) < radius + 12)
            touching = np.sum(abs(curve[:, None] - drawn).min(axis=1) < 9)
            options.append((100 * through + 0.5 * touching + 2 * abs(bend) + 0.1 * (bend < 0), curve))
        cost, arrows[a, b] = min(options, key=lambda option: option[0])
        faults += cost

    rims = [place + radius * np.exp(2j * math.pi * s[::3]) * r for place in places.values() for r in (0.5, 1)]
    taken = np.concatenate([entry, entry + 16j, *rims])
    rates = []
    for pair, curve in arrows.items():
        text = words(0, 0, [Line(quantity(chain.rates[pair]), BLUE, 13)])
        others = np.concatenate([taken, *(arrow for key, arrow in arrows.items() if key != pair)])
        spots = []
        for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
            i = int(share * (len(curve) - 1))
            normal = 1j * (curve[i + 1] - curve[i - 1]) / abs(curve[i + 1] - curve[i - 1])
            reach = abs(normal.real) * text.width / 2 + abs(normal.imag) * text.height / 2 + 4
            for side in (1, -1):
                at = curve[i] + side * reach * normal
                spot = replace(text, x=at.real, y=at.imag)
                room = _clearance(spot, others)
                clash = 30 * (min(room, _clearance(spot, curve)) < 1) + max(0, 12 - room) / 3
                spots.append((clash + abs(share - 0.5) + 0.01 * (side < 0), spot))
        cost, spot = min(spots, key=lambda option: option[0])
        faults += cost
        rates.append(spot)
        cover = np.linspace(-0.5, 0.5, 9)[:, None] * spot.width + 1j * np.array([-0.5, 0, 0.5]) * spot.height
        taken = np.concatenate([taken, complex(spot.x, spot.y) + cover.ravel()])
    return _Layout(places, list(arrows.values()), rates, faults)


def _arrow(pen: Pen, curve: np.ndarray) -> None:
    tip = curve[-1]
    shaft = curve[abs(curve - tip) > 9]
    back = (shaft[-1] - tip) / abs(shaft[-1] - tip)
    shaft = np.append(shaft, tip + 8 * back)
    pen.line(shaft.real, shaft.imag, INK, 1.3)
    head = tip + back * np.array([0.5, 10 + 4j, 10 - 4j])
    pen.shape(np.column_stack([head.real, head.imag]), INK)


def state_diagram(chain: States, system: Any, time: Any) -> Sketch:
    """States as circles, light for up and dark for down, with each rate on its arrow."""
    if len(chain.states) > MOST_STATES or len(chain.rates) > MOST_ARROWS:
        raise ValueError(
            f"a state diagram can show {MOST_STATES} states and {MOST_ARROWS} transitions, got "
            f"{len(chain.states)} and {len(chain.rates)}; draw a smaller model of the same pattern."
        )
    names = {
        state: tuple(
            Line(text, INK if state in chain.up else "white", 12.5) for text in broken(str(state), 9)
        )
        for state in chain.states
    }
    sizes = [words(0, 0, lines) for lines in names.values()]
    radius = max(25, *(math.hypot(size.width, size.height - 4) / 2 + 7 for size in sizes))
    longest = max((Line(quantity(rate), size=13).width for rate in chain.rates.values()), default=0)
    step = 2 * radius + max(78, longest + 34)
    layouts = [_route(chain, places, radius) for places in _placings(chain, step, radius)]
    layout = min(layouts, key=lambda layout: layout.faults + 3 * (layout is not layouts[0]))

    start = layout.places[chain.start] - radius
    items = [*layout.rates, words(start.real - 26, start.imag + 12, [Line("start", GREY)])]
    for state, at in layout.places.items():
        fill = FILL if state in chain.up else DOWN
        items.append(Item(at.real, at.imag, 2 * radius, 2 * radius, "circle", names[state], fill))
    corners = [complex(i.x, i.y) + side * complex(i.width, i.height) / 2 for i in items for side in (1, -1)]
    extent = np.concatenate([corners, *layout.arrows])
    left, right, low = extent.real.min(), extent.real.max(), extent.imag.min() - 20
    middle = (left + right) / 2
    key = [(middle - 52, FILL, "up"), (middle + 8, DOWN, "down")]
    notes = []
    if time is not None:
        at_time = quantity(time)
        measures = {"R": system.reliability(time), "A": system.availability(time)}
        notes = [Line(f"{name}({at_time}) = {quantity(value)}", BLUE) for name, value in measures.items()]
    note = words(middle, 0, notes)
    items.append(replace(note, y=low - 12 - note.height / 2))
    top = extent.imag.max()
    if system.name:
        items.append(words(middle, top + 18, [Line(clipped(system.name, 60), size=13, bold=True)]))
        top += 26
    width = max(right - left, 130, *(item.width for item in items)) + 24
    bottom = low - 18 - note.height

    def paint(pen: Pen) -> None:
        pen = pen.moved(width / 2 - middle, -bottom)
        for curve in (*layout.arrows, start - np.linspace(44, 0, 12)):
            _arrow(pen, curve)
        for item in items:
            item.paint(pen)
        for x, fill, meaning in key:
            pen.shape(Path.circle((x, low), 6), fill, INK, 1)
            pen.text(x + 11, low, meaning, GREY, 12, "left")

    states = ", ".join(f"{state} ({'up' if state in chain.up else 'down'})" for state in chain.states)
    moves = "; ".join(f"{a} to {b} at rate {quantity(rate)}" for (a, b), rate in chain.rates.items())
    description = clipped(f"State diagram of {states}, starting in {chain.start}: {moves}", 600)
    return Sketch(width, top + 12 - bottom, paint, description)

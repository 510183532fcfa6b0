"""The chance of the cut sets that hold each part, which the Fussell–Vesely importance needs."""

import numpy as np

from relkit._engine import conditioning, sweeps
from relkit._engine.decisions import Diagram, OutOfSteps, beyond, either, solve
from relkit._engine.gates import Logic
from relkit._engine.sweeps import Layer

MOST_STEPS = 4_000_000


def partners(layers: list[Layer], F: np.ndarray) -> np.ndarray:
    """For each part, the chance that all the rest of some minimal cut set that holds it has failed.

    From the last layer up, each state keeps a diagram for every later part: "what is yet to fail includes
    a set that leaves the system hanging on that part". No cut set is ever listed.
    """
    diagram = Diagram(MOST_STEPS)
    ends: list[tuple[int, dict[int, int]]] = [(1, {}), (0, {})]  # has it failed? and the parts' diagrams
    states = ends
    try:
        for level, (part, if_works, if_fails) in reversed(list(enumerate(layers))):
            after, states = states, list(ends)
            for a, b in zip(if_works.tolist(), if_fails.tolist(), strict=True):
                (works, without), (fails, besides) = after[a], after[b]
                rests = dict(without)
                for i, rest in besides.items() if a != b else ():
                    if rest != (other := rests.get(i, 0)):
                        rests[i] = diagram.node(level, other, diagram.join(either, other, rest))
                if rest := diagram.join(beyond, fails, works):
                    rests[part] = rest
                diagram.steps -= len(rests) // 20
                states.append((diagram.node(level, works, fails), rests))
    except OutOfSteps:
        raise ValueError(
            "this system is too interwoven for an exact Fussell–Vesely importance; "
            'use measure="criticality", which is close to it when failures are rare.'
        ) from None
    roots = [states[2][1].get(i, 0) for i in range(len(F))]
    levels, if_no, if_yes = np.array(diagram.nodes).T
    needed, rising = np.zeros(len(levels), bool), np.argsort(levels, kind="stable")[:-2]
    needed[[0, 1, *roots]] = True
    rows = np.split(rising, np.flatnonzero(np.diff(levels[rising])) + 1)
    for i, row in enumerate(rows):
        rows[i] = row = row[needed[row]]
        needed[if_no[row]] = needed[if_yes[row]] = True
    place, result = needed.cumsum() - 1, np.empty_like(F)
    for times in np.array_split(np.arange(F.shape[1]), 1 + place[-1] * F.shape[1] // 5_000_000):
        chances = np.ones((place[-1] + 1, times.size), F.dtype)
        chances[0] = 0
        for row in filter(len, reversed(rows)):
            failed = F[layers[levels[row[0]]][0], times]
            chances[place[row]] = (
                failed * chances[place[if_yes[row]]] + (1 - failed) * chances[place[if_no[row]]]
            )
        result[:, times] = chances[place[roots]]
    return result


def partners_in_tree(logic: Logic, F: np.ndarray) -> np.ndarray:
    """The same for a fault tree. Each branch that shares nothing with the rest is taken by itself."""
    failing, within = dict(enumerate(F)), []
    one = np.ones_like(F[0])
    for top, leaves, inside in logic.modules():
        layers, chances = solve(inside, failing=True), np.array([failing[i] for i in leaves])
        failing[top] = sweeps.fold(layers, chances.__getitem__, conditioning.on_unreliability, 0 * one, one)
        within.append((top, leaves, partners(layers, chances)))
    found = {logic.top: one}
    for top, leaves, own in reversed(within):
        found.update(zip(leaves, own * found[top], strict=True))
    return np.array([found[i] for i in range(logic.events)])

"""The probability of the cut sets that hold each part, which the Fussell–Vesely importance needs."""

import numpy as np

from relkit._engine import diagram_layers
from relkit._engine.conditioning import on_unreliability
from relkit._engine.decision_diagrams import MOST_STEPS, Diagram, OutOfSteps, either, only_first, solve
from relkit._engine.diagram_layers import Layer
from relkit._engine.gates import Logic


def rest_failed(layers: list[Layer], F: np.ndarray) -> np.ndarray:
    """For each part, the probability that all the rest of some minimal cut set that holds it has failed.

    From the bottom up, each node keeps a diagram for every part below it: "what is yet to fail includes
    a set that leaves the system depending on that part". No cut set is ever listed.
    """
    questions = [
        (len(layers) - place, part, a, b)
        for place, (part, if_works, if_fails) in enumerate(layers, 1)
        for a, b in zip(if_works.tolist(), if_fails.tolist(), strict=True)
    ]
    last_use = {below: node for node, (_, _, a, b) in enumerate(questions, 2) for below in (a, b)}
    diagram = Diagram(MOST_STEPS)
    nodes: dict[int, tuple[int, dict[int, int]]] = {
        0: (1, {}),
        1: (0, {}),
    }  # has it failed? and those diagrams
    try:
        for node, (level, part, a, b) in enumerate(questions, 2):
            (works, without), (fails, besides) = nodes[a], nodes[b]
            rests = dict(without)
            for i, rest in besides.items() if a != b else ():
                if rest != (other := rests.get(i, 0)):
                    rests[i] = diagram.node(level, other, diagram.apply(either, other, rest))
            if rest := diagram.apply(only_first, fails, works):
                rests[part] = rest
            diagram.steps -= len(rests) // 20
            nodes[node] = diagram.node(level, works, fails), rests
            for below in {a, b}:
                if last_use[below] == node:
                    del nodes[below]
    except OutOfSteps:
        raise ValueError(
            "this system is too interwoven for an exact Fussell–Vesely importance; "
            'use measure="criticality", which is close to it when failures are rare.'
        ) from None
    order = [part for part, _, _ in reversed(layers)]
    joint, roots = diagram.layers([rests.get(i, 0) for i in range(len(F))], order, failing=True)
    if not joint:  # each part is a cut set by itself, or is in none
        return np.where(roots == 0, 1, 0)[:, None] + 0 * F
    batches = np.array_split(F, 1 + diagram_layers.size(joint) * F.shape[1] // 5_000_000, axis=1)
    found = (diagram_layers.at_nodes(joint, some.__getitem__, on_unreliability, 0, 1) for some in batches)
    return np.hstack([nodes[roots] for nodes in found])


def rest_failed_in_tree(logic: Logic, F: np.ndarray) -> np.ndarray:
    """The same for a fault tree. Each branch that shares nothing with the rest is taken by itself."""
    failing, within = dict(enumerate(F)), []
    for top, leaves, inside in logic.modules():
        layers, own = solve(inside, failing=True), np.array([failing[i] for i in leaves])
        failing[top] = diagram_layers.condition(layers, own.__getitem__, on_unreliability, 0, 1)
        within.append((top, leaves, rest_failed(layers, own)))
    found = {logic.top: np.ones_like(F[0])}
    for top, leaves, own in reversed(within):
        found.update(zip(leaves, own * found[top], strict=True))
    return np.array([found[i] for i in range(logic.events)])

"""How much each block matters. Q is the system's probability of failing, and qᵢ is block i's."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.block_labels import block_tree, keys
from relkit._engine.block_sensitivities import BlockFormulas, Blocks

# The block's `slope` is ∂Q/∂qᵢ, `if_perfect` is Q with qᵢ = 0, and `rest_failed` is the probability that
# all the rest of some minimal cut set that holds the block has failed.
MEASURES: dict[str, Callable[[Any, Any], Any]] = {
    "birnbaum": lambda block, Q: block.slope,
    "criticality": lambda block, Q: block.slope * block.q / Q,
    "fussell-vesely": lambda block, Q: block.rest_failed * block.q / Q,
    "raw": lambda block, Q: 1 + block.slope * block.R / Q,  # Q with qᵢ = 1, over Q
    "rrw": lambda block, Q: Q / block.if_perfect,
}


def of_blocks(system: Any, time: Any, measure: str) -> dict[Any, Any]:
    """The measure for each block of a system, in order."""
    if system.three_state:
        raise checks.KindError(
            "importance needs two-state parts; build the same structure from 1 − open, or from short."
        )
    name = re.sub(r"[-–_ ]", "-", measure.lower()) if isinstance(measure, str) else None
    if name not in MEASURES:
        raise ValueError(
            f"measure must be one of {', '.join(map(repr, MEASURES))}, got {checks.shown(measure)}."
        )
    if isinstance(time, str):
        raise TypeError(f'the time comes first, as in importance(100, measure="raw"), got {time!r}.')
    tree = block_tree(system)
    if isinstance(system.reliability(time), sp.Basic):  # which also checks the time
        at = symbolic.formula(0 if time is None else checks.non_negative("time", time))
        rows = _measured(BlockFormulas(tree, np.array([at])), name)
        values = [row[0].xreplace({sp.zoo: sp.oo}) for row in rows]
    else:
        times = checks.times(0 if time is None else time)
        with np.errstate(all="ignore"):
            rows = _measured(Blocks(tree, times.ravel()), name)
        values = [row.reshape(times.shape) if times.ndim else float(row[0]) for row in rows]
    return dict(zip(keys(tree), values, strict=True))


def _measured(blocks: Blocks, name: str) -> np.ndarray:
    system = blocks.node.model
    Q = None if name == "birnbaum" else blocks.R_and_F(system)[1]
    if Q is not None and np.any(Q == 0):
        numeric = system.timed and blocks.t.dtype == float
        when = f" at t = {checks.shown(float(blocks.t[np.argmax(Q == 0)]))}" if numeric else ""
        raise ValueError(
            f"{name} divides by the system's chance of failing, which is 0{when}; "
            "ask where it can fail, or use birnbaum."
        )
    return MEASURES[name](blocks, Q)

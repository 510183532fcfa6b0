"""The probability that one random amount exceeds another."""

import numpy as np

from relkit._engine.integrals import EDGE, log_integrals
from relkit._engine.life import Life

# Panel edges in ln H, close enough that the weight H exp(−H) changes by at most e^20 across each.
_EDGES = np.concatenate([np.arange(-EDGE, -20, 20), np.arange(-20, 3, 2), np.log(np.arange(20, 741, 20))])


def log_probabilities(stress: Life, strength: Life) -> tuple[float, float]:
    """ln P(strength > stress), and ln of its complement.

    The integrals run over the stress's own cumulative hazard H, whose density is exp(−H) whatever the stress.
    The other factor only rises or only falls, so no peak can hide between the samples.
    """
    breakpoints = stress._hazards(np.array([0.0, *stress._breakpoints, *strength._breakpoints]))[0]
    edges = np.unique([*_EDGES, *np.log(breakpoints[(breakpoints > 1e-300) & (breakpoints < 740)])])

    tolerance = max(1e-10, stress._tolerance, strength._tolerance)

    def log_probability(holds: bool, reach: float) -> float:
        """Over all the stresses but a share of exp(−reach) at each end."""

        def log_f(x: np.ndarray, _: np.ndarray) -> np.ndarray:
            load = np.minimum(stress._age_at(np.exp(x.ravel())), 1e300)
            log_R = strength._batched(strength._log_reliability, load).reshape(x.shape)
            return x - np.exp(x) + (log_R if holds else np.log(-np.expm1(log_R)))

        within = np.unique(edges.clip(-reach, np.log(reach)))
        return float(log_integrals(log_f, within[None], tolerance, floor=660)[0])

    # The far tails can be slow to evaluate, and matter only to a small probability.
    fails = log_probability(False, 32)
    holds = fails > -0.7
    smaller = log_probability(True, 32) if holds else fails
    if smaller < -8:
        smaller = log_probability(holds, min(24 - smaller, EDGE))
    larger = float(np.log1p(-np.exp(smaller)))
    return (smaller, larger) if holds else (larger, smaller)

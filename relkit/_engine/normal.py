"""The standard normal, for arrays and for symbols. SciPy is slow to import, so it waits until needed."""

import math
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine.arithmetic import exp, sqrt


def tail(z: Any) -> Any:
    """1 − Φ(z)."""
    if isinstance(z, sp.Basic):
        return sp.erfc(z / sp.sqrt(2)) / 2
    from scipy.special import ndtr

    return ndtr(-z)


def score(H: Any) -> Any:
    """The z at which 1 − Φ(z) = exp(−H)."""
    if isinstance(H, sp.Basic):
        return sp.sqrt(2) * sp.erfinv(1 - 2 * sp.exp(-H))
    from scipy.special import ndtri_exp

    return -ndtri_exp(-H)


def density(z: Any) -> Any:
    """φ(z)."""
    return exp(-z * z / 2) / sqrt(2 * (sp.pi if isinstance(z, sp.Basic) else math.pi))


def hazards(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """H and h of the standard normal, which keep their digits in both tails."""
    from scipy.special import erfcx, log_ndtr

    return np.minimum(0.0 - log_ndtr(-z), 1e300), math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))

"""Conditioning on one part, the step from which every structure is computed.

    R = R_part · R(system, if the part works) + F_part · R(system, if it fails)

A structure says in which order to take its parts (`Structure._fold`). The same walk then gives numbers,
hazards or formulas, according to which of these steps it is handed.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

Pivot = Callable[[Any, Any, Any], Any]  # (the part, the system if it works, the system if it fails)

# H and h of a system that is sure to work, and of one that has failed.
SURE, LOST = np.array([[0.0], [0.0]]), np.array([[np.inf], [0.0]])


def on_reliability(R: Any, works: Any, fails: Any) -> Any:
    return fails + R * (works - fails)


def on_unreliability(F: Any, works: Any, fails: Any) -> Any:
    return works + F * (fails - works)


def on_hazards(part: np.ndarray, works: np.ndarray, fails: np.ndarray) -> np.ndarray:
    """The step for (H, h), stacked on the last axis but one. It holds where R underflows.

    The system's hazard is that of each case, weighted by its share of the survivors, plus the part's
    own hazard where the system depends on it.
    """
    (H, h), H1, h1, H0, h0 = part, works[..., 0, :], works[..., 1, :], fails[..., 0, :], fails[..., 1, :]
    R, F = np.exp(-H), -np.expm1(-H)
    a, b = H + H1, H0 - np.where(F < 0.5, np.log(F), np.log1p(-R))  # −ln of the two terms of R
    failed = -R * np.expm1(-H1) - F * np.expm1(-H0)
    total = np.where(failed < 0.5, -np.log1p(-failed), -np.logaddexp(-a, -b))
    with_part, without = 1 / (1 + np.exp(a - b)), 1 / (1 + np.exp(b - a))
    critical = with_part * np.maximum(-np.expm1(H1 - H0), 0)
    hazard = _share(with_part, h1, a) + _share(without, h0, H0) + _share(critical, h, H)
    return np.stack([total, np.where(total == np.inf, 0.0, hazard)], axis=-2)


def _share(weight: np.ndarray, h: np.ndarray, H: np.ndarray) -> np.ndarray:
    """weight × h, where a case that has long died out counts for nothing even if its h is unknown."""
    return np.where((weight == 0) & (H > 100), 0.0, weight * h)

"""The top of a log-likelihood, with proof that it is one.

An optimiser also stops on a slope that levels off, on a ridge and at an edge. Here a point counts only if
the surface is smooth there, curves down in every direction, and Newton's step has vanished.
"""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

Surface = Callable[[np.ndarray], float]  # in coordinates where a change of 1 is a large one

WIDEST_STEP = 0.02  # of a finite difference
FLAT = 1e3  # a standard error beyond which the surface counts as level


class Peak(NamedTuple):
    x: np.ndarray
    errors: np.ndarray | None  # the covariance of x is errors @ errors.T. None if x is not a peak
    height: float


def newton_maximum(surface: Surface, x: np.ndarray, failures: int, errors: np.ndarray | None = None) -> Peak:
    """Newton's method, with differences taken along the peak's own axes and in proportion to its width.

    With the `errors` of a peak already proven on a sample of the records, fewer differences will do.
    """
    quick = errors is not None
    drop = (1e-7 if quick else 1e-5) * failures  # the second difference that balances rounding and truncation
    steps = 1e-3 * np.eye(x.size) if errors is None else _capped(errors * math.sqrt(drop))
    near = 1e-4 if quick else 1e-6  # the error left after the last step is about its square
    height, stalls = surface(x), 0
    for _ in range(150):
        if stalls > 6 or not math.isfinite(height):
            break
        slope, bend, smooth = _differences(surface, x, height, steps, quick)
        if not np.isfinite(bend).all():
            steps, stalls = steps / 5, stalls + 1
            continue
        bends, axes = np.linalg.eigh(-bend)
        errors = steps @ axes / np.sqrt(np.maximum(np.abs(bends), 1e-30))
        move = errors @ (axes.T @ slope / np.sqrt(np.maximum(np.abs(bends), 1e-30)))
        size, widest = np.abs(move).max(), np.abs(errors).max()
        if (
            smooth
            and 0 < bends[0] <= bends[-1] < 4 * drop
            and widest < FLAT
            and size < max(1e-6 * widest, near)
        ):
            return Peak(x + move, errors, height + move @ np.linalg.solve(steps.T, slope) / 2)
        steps = _capped(errors * math.sqrt(max(drop, 1e-10 * abs(height))))
        move /= max(size / 2, 1)
        for _ in range(30):
            if (higher := surface(x + move)) > height:
                x, height = x + move, higher
                break
            move /= 3
        else:
            stalls += 1
    return Peak(x, None, height)


def _capped(steps: np.ndarray) -> np.ndarray:
    return steps / np.maximum(np.abs(steps).max(axis=0) / WIDEST_STEP, 1)


def _differences(
    surface: Surface, x: np.ndarray, height: float, steps: np.ndarray, quick: bool
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The gradient and the Hessian, in units of the columns of `steps`; and whether there is no kink."""

    def rises(by: int) -> np.ndarray:
        return np.array([surface(x + by * step) - height for step in steps.T])

    on, back = rises(1), rises(-1)
    far_on, far_back = (3 * on + back, 3 * back + on) if quick else (rises(2), rises(-2))  # as on a parabola
    near, far = on + back, (far_on + far_back) / 4
    bend = np.diag((4 * near - far) / 3)
    for i, j in combinations(range(x.size), 2):
        both = steps[:, i] + steps[:, j]
        bend[i, j] = bend[j, i] = (surface(x + both) + surface(x - both) - 2 * height - near[i] - near[j]) / 2
    return (8 * (on - back) - (far_on - far_back)) / 12, bend, bool(np.all(abs(far - near) < 0.1 * abs(near)))


def simplex_search(surface: Surface, x: np.ndarray) -> np.ndarray:
    """Somewhere near a peak, from a poor start. The simplex steps round values that are impossible."""
    from scipy.optimize import minimize

    for reach in (0.7, -0.2):
        options = {"initial_simplex": [x, *(x + reach * np.eye(x.size))], "xatol": 1e-3, "fatol": 1e-3}
        x = minimize(lambda x: min(-surface(x), 1e300), x, method="Nelder-Mead", options=options).x
    return x

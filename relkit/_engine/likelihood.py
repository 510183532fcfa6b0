"""The maximum of the Weibull likelihood, for any unit of time and any spread of the times."""

import math

import numpy as np


def solve_shape(x: np.ndarray, gap: float) -> float:
    """The root of g(β) = (mean of x, weighted by exp(βx)) + gap − 1/β, by Halley's method.

    g rises steadily and is negative at 1/gap, so there is one root, and a bracket catches bad steps.
    """
    low, high = 1 / gap, math.inf
    shape = 1.5 * low
    for _ in range(200):
        _, mean, variance, third = moments(x, shape)
        g, slope, bend = mean + gap - 1 / shape, variance + shape**-2, third - 2 * shape**-3
        step = -g / slope
        step /= max(1 + step * bend / (2 * slope), 0.25)
        if abs(step) < 1e-6 * shape:  # the error left after a step is about the step cubed
            return shape + step
        low, high = (shape, high) if g < 0 else (low, shape)
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    raise ValueError("the Weibull shape did not converge; check the times for a value far out of line")


def moments(x: np.ndarray, shape: float) -> tuple[float, float, float, float]:
    """The sum of the weights exp(βx), then the weighted mean, variance and third central moment of x."""
    with np.errstate(under="ignore"):
        terms = shape * x
        total = float(np.exp(terms, out=terms).sum())
        m1, m2, m3 = (float(np.multiply(terms, x, out=terms).sum()) / total for _ in range(3))
    return total, m1, m2 - m1**2, m3 - 3 * m1 * m2 + 2 * m1**3


def log_ratios(times: np.ndarray, longest: float) -> np.ndarray:
    """ln(t/longest), accurate even where t almost equals `longest` or is 1e-400 of it."""
    x = np.log(times)
    x -= math.log(longest)
    close = np.flatnonzero(x > -0.1)
    x[close] = np.log1p((times[close] - longest) / longest)
    return x

"""Integrals of functions of time.

Lives range over many orders of magnitude, and probabilities over hundreds. So these routines work in
x = ln t, and on the logarithm of the function. All of them sample it on panels of 25 Chebyshev points,
and cut up any panel on which a polynomial does not fit.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from relkit._engine.checks import AccuracyError

Function = Callable[[np.ndarray], np.ndarray]
Span = tuple[float, float]  # ln of the shortest and the longest time scale in a model

EDGE = 700.0  # exp(±700) is about the range of a float
DEEP = 1e6  # where ln R is below −DEEP, ln f − ln R keeps too few digits to give a hazard

NODES = -np.cos(np.linspace(0, np.pi, 25))
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, 24)).T  # values @ TO_SERIES are the coefficients
_WEIGHTS = TO_SERIES[:, ::2] @ (2 / (1 - np.arange(0, 25, 2) ** 2))
_RULE = np.column_stack([_WEIGHTS, TO_SERIES[:, -2:]])  # the area, and two terms that gauge its error
_ALONG, _QUARTERS = NODES + 1, np.linspace(0, 1, 5)


def too_rough() -> AccuracyError:
    return AccuracyError(
        "relkit cannot compute this accurately, because a curve in the model is too rough or too steep; "
        "try earlier times, a smoother function, or simulate()."
    )


def log_integrals(
    log_f: Callable[[np.ndarray, np.ndarray], np.ndarray],
    edges: np.ndarray,
    tolerance: Any = 1e-11,
    floor: float = math.inf,
    start: np.ndarray | None = None,
    most: int = 0,
) -> np.ndarray:
    """For each row of panel `edges`, ln(exp(start) + ∫f dx). `log_f(x, row)` gives ln f.

    A result below exp(−floor) need not be accurate. `most` limits the rough panels in a row.
    """
    rows = len(edges)
    row = np.arange(rows).repeat(edges.shape[1] - 1)
    done = np.full(rows, -np.inf) if start is None else start.copy()
    for depth in range(28):
        low, half = edges[:, :-1].ravel(), (edges[:, 1:] - edges[:, :-1]).ravel() / 2
        y = log_f(low[:, None] + half[:, None] * _ALONG, row)
        top = y.max(axis=1, initial=-1e300)
        sums = np.abs(np.exp(y - top[:, None]) @ _RULE)
        top += np.log(half)
        area, error = top + np.log(sums[:, 0]), top + np.log(sums[:, 1] + sums[:, 2])
        total = done.copy()
        np.logaddexp.at(total, row, area)
        allowed = total + np.log(tolerance + 1e-14 * np.abs(total) + 0.01 * (total < -floor))
        rough = error > allowed[row]
        if not rough.any():
            break
        # Rounding noise makes every panel rough, however small. Then settle for a little less, or refuse.
        stuck = np.bincount(row[rough], minlength=rows) > (
            (most or max(32, 2000 // rows)) if depth < 27 else 0
        )
        if stuck.any():
            excess = np.bincount(row[rough], np.exp(error - allowed[row])[rough], minlength=rows)
            if np.any(stuck & (excess > 100) & (total > -floor)):
                raise too_rough()
            rough &= ~stuck[row]
            if not rough.any():
                break
        np.logaddexp.at(done, row[~rough], area[~rough])
        edges, row = low[rough, None] + 2 * half[rough, None] * _QUARTERS, row[rough].repeat(4)
    if np.isnan(total).any():
        raise too_rough()
    return total


def panel_edges(
    span: Span, breakpoints: Sequence[float], below: Sequence[float], above: Sequence[float]
) -> list[float]:
    """Panel edges in ln t: close together in the span, further apart outside it, and at each breakpoint."""
    low, high = span
    steps = min(int((high - low) / 1.5) + 1, 24)
    edges = [low - x for x in below] + [high + x for x in above]
    edges += [low + (high - low) * i / steps for i in range(steps + 1)]
    edges += [math.log(point) for point in breakpoints]
    return sorted({x if abs(x) < EDGE else math.copysign(EDGE, x) for x in edges})


def log_area(
    log_g: Function,
    span: Span,
    breakpoints: Sequence[float] = (),
    tolerance: float = 1e-11,
    end: float = math.inf,
) -> float:
    """ln of the integral of g(x) from x = −∞ to `end`, and inf if it diverges."""
    edges = panel_edges(span, breakpoints, (48, 24, 12, 5, 2), (1.5, 3, 4.5, 8, 16, 32, 64))
    if end < math.inf:
        edges = [end - 48 - max(end - span[0], 0), *(x for x in edges if x < end), end]
        edges.sort()
    total = float(
        log_integrals(lambda x, _: log_g(x.ravel()).reshape(x.shape), np.array([edges]), tolerance)[0]
    )
    first, last = log_g(np.array([edges[0], edges[-1]]))
    if first > total - 32:
        total = log_tail(log_g, edges[0], -1, total, tolerance)
    if end == math.inf and last > -math.inf:
        total = log_tail(log_g, edges[-1], 1, total, tolerance)
    return total


def log_tail(log_g: Function, x: float, direction: int, total: float, tolerance: float = 1e-11) -> float:
    """`total`, a logarithm, with the integral of g from x outwards added to it."""
    while True:
        inner, middle, outer = log_g(x - direction * np.array([16.0, 8.0, 0.0]))
        slope, bend = (outer - middle) / 8, abs(outer - 2 * middle + inner) / 8
        if outer == -math.inf or (slope < -1e-3 and outer < total - 40):
            return total
        if bend < tolerance:  # a power of t, whose integral is known
            return (
                math.inf if slope > -10 * tolerance else float(np.logaddexp(total, outer - math.log(-slope)))
            )
        if direction * x >= EDGE:
            if slope >= 0 and bend < 1e-3:
                return math.inf
            raise AccuracyError(
                "relkit cannot compute this accurately, because the life's tail runs past the range of a "
                "float; ask for the median, or bound the life with end=."
            )
        further = direction * min(direction * x + 64, EDGE)
        edges = np.linspace(min(x, further), max(x, further), 9)[None]
        more = log_integrals(
            lambda x, _: log_g(x.ravel()).reshape(x.shape), edges, tolerance, start=np.array([total])
        )
        total, x = float(more[0]), further


def rounding(t: np.ndarray, breakpoints: Sequence[float]) -> Any:
    """The relative noise at times so close to a breakpoint that t − breakpoint has lost its digits."""
    noise = 0.0
    for point in breakpoints:
        noise = np.maximum(noise, 1e-14 / (np.abs(t / point - 1) + 1e-14))
    return noise


def hazard_from_logs(t: np.ndarray, H: np.ndarray, log_f: np.ndarray) -> np.ndarray:
    """f/R, or NaN so far into the tail that the rounding of ln f and ln R, or of t, would show."""
    h = np.exp(log_f + H)
    return np.where((H < 100) | ((H < DEEP) & (t * h < DEEP)), h, np.nan)


def in_batches(f: Function, t: np.ndarray, size: int) -> np.ndarray:
    """f(t), a batch at a time, so that memory does not grow with the job."""
    if t.size <= size:
        return f(t)
    return np.concatenate([f(t[i : i + size]) for i in range(0, t.size, size)], axis=-1)


def _tanh_sinh(w: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """tanh(sinh w), as the shares of a range that lie before and after a sample; and ln of its slope."""
    e = np.exp(w)
    odds = np.exp(e - 1 / e)
    after = 1 / (1 + odds)
    return odds * after, after, np.log(odds * after * after * (e + 1 / e))


_REACH = 6.4  # in w, where a sample is exp(−600) of the range from its end
_PANELS = np.array([-_REACH, -3.4, -2.2, -1.1, 0, 1.1, 2.2, 3.4])
_STEPS = np.arange(-31, 32)  # eighths in w. The rule gives the area, and two gauges of its error
_TRAPEZOID = np.column_stack([_STEPS**0, (-1.0) ** _STEPS, abs(_STEPS) == 31]) / 8
_EVEN = _tanh_sinh(_STEPS / 8)


def log_convolution(
    log_a: Function,
    log_b: Callable[[np.ndarray, np.ndarray], np.ndarray],
    breakpoints: tuple[Sequence[float], Sequence[float]],
    t: np.ndarray,
    tolerance: float,
    floor: float,
    early: float = 0.0,
) -> np.ndarray:
    """ln of the integral of a(s)·b(t − s) from s = 0 to t. `log_b` is given t − s, and also s.

    The range is cut at the breakpoints of a and of b. On each piece the samples crowd towards the ends,
    where a density may be infinite. At `early` times, when a and b can have no peak that is tiny beside t, a
    few even steps in w are tried first. Otherwise, and where those are too coarse, it takes panels.
    """
    of_a, of_b = map(list, breakpoints)
    pieces = len(of_a) + len(of_b) + 1

    def log_product(t: Any, low: Any, high: Any, before: Any, after: Any, slope: Any) -> np.ndarray:
        s, rest = low + (high - low) * before, t - high + (high - low) * after
        y = (log_a(s.ravel()) + log_b(rest.ravel(), s.ravel())).reshape(s.shape) + slope + np.log(high - low)
        y[~(y < np.inf)] = -np.inf  # a sample that has rounded onto an infinite density has no weight
        return y

    def cuts_of(t: np.ndarray) -> np.ndarray:
        inside = *(np.minimum(a, t) for a in of_a), *(np.maximum(t - b, 0) for b in of_b)
        return np.sort([0 * t, *inside, t], axis=0).T

    def in_even_steps(t: np.ndarray) -> np.ndarray:
        cuts = cuts_of(t)[..., None]
        y = log_product(t[:, None, None], cuts[:, :-1], cuts[:, 1:], *_EVEN)
        top = y.max(axis=(1, 2), initial=-1e300)
        area, *errors = np.abs(np.exp(y - top[:, None, None]) @ _TRAPEZOID).sum(axis=1).T
        return np.where(sum(errors) < tolerance * area, top + np.log(area), np.nan)

    def on_panels(t: np.ndarray) -> np.ndarray:
        cuts, sums = cuts_of(t), list({a + b for a in [0, *of_a] for b in [0, *of_b]} - {0})
        edges = np.append(2 * _REACH * np.arange(pieces)[:, None] + _PANELS, (2 * pieces - 1) * _REACH)

        def integrand(x: np.ndarray, row: np.ndarray) -> np.ndarray:
            _, first, same = np.unique(x[:, 12], return_index=True, return_inverse=True)  # rows share panels
            piece = np.rint(x[first, 12] / (2 * _REACH)).astype(int)
            samples = (each[same] for each in _tanh_sinh(x[first] - 2 * _REACH * piece[:, None]))
            low, high = cuts[row, piece[same], None], cuts[row, piece[same] + 1, None]
            return log_product(t[row, None], low, high, *samples)

        return log_integrals(integrand, np.tile(edges, (t.size, 1)), tolerance + rounding(t, sums), floor)

    result = np.where(t > 0, np.nan, -np.inf)
    for method, until in ((in_even_steps, early), (on_panels, math.inf)):
        if (todo := np.isnan(result) & (t <= until)).any():
            result[todo] = in_batches(method, t[todo], max(8, 128 // pieces))
    return result

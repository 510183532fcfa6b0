"""Functions of time that are too slow to work out afresh at every time they are needed.

Each grows as it is used. It keeps what it knows in one tuple, which is replaced and never altered, so
several threads can share it without a lock.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from relkit._engine.checks import AccuracyError
from relkit._engine.integrals import (
    DEEP,
    EDGE,
    NODES,
    TO_SERIES,
    Function,
    Span,
    log_integrals,
    log_tail,
    panel_edges,
    rounding,
    too_rough,
)

# A panel's polynomial is quicker to look up as many short ones, each on a narrow strip of the panel.
STRIPS = 64
_ALONG = np.cos(np.pi * np.arange(0.5, 7) / 7) / 2
_ON_STRIPS = chebyshev.chebvander(
    (np.arange(STRIPS)[:, None] + 0.5 + _ALONG) * 2 / STRIPS - 1, NODES.size - 1
)
_TO_POWERS = np.linalg.inv(np.vander(_ALONG, increasing=True)) @ _ON_STRIPS[..., 1:]
_SLOPE_AT_START = np.array([(-1) ** (k + 1) * k**2 for k in range(1, NODES.size)])  # of T₁, T₂, …

Panels = tuple[
    np.ndarray, np.ndarray, np.ndarray
]  # their edges, their Chebyshev series, their strips' powers


def _blank(edges: np.ndarray) -> Panels:
    return edges, np.full((NODES.size, edges.size - 1), np.nan), np.empty((_ALONG.size, 0))


class Table:
    """A quick stand-in for a slow function that returns a logarithm. Panels are filled in when first used.

    `tolerance` is a number or a function of time. Values below −`floor` need not be accurate.
    """

    def __init__(
        self, log_f: Function, span: Span, breakpoints: Sequence[float], tolerance: Any, floor: float = EDGE
    ) -> None:
        self.log_f, self.breakpoints, self.tolerance, self.floor = log_f, breakpoints, tolerance, floor
        below, above = (200, 48, 16, 6, 2), (0.7, 1.4, 2.5, 4, 8, 16, 32, 64, 128, 2 * EDGE)
        self.known = _blank(np.array(panel_edges(span, breakpoints, below, above)))

    def if_many(self, t: np.ndarray) -> np.ndarray:
        """The table for many times, and the function itself for a few."""
        if t.size < 200:
            return self.log_f(t)
        early = t < math.exp(self.known[0][0])
        result = self(np.where(early, t.max(), t))
        if early.any():
            times, index = np.unique(t[early], return_inverse=True)
            result[early] = self.log_f(times)[index]
        return result

    def __call__(self, t: np.ndarray) -> np.ndarray:
        if not t.size:
            return t
        exact, (edges, series, powers) = np.log(t), self.known
        x = np.clip(exact, edges[0], edges[-1])
        if not powers.size and edges[-1] > (last := x.max() + 0.01):  # the far tail is the dearest
            edges, series, powers = _blank(np.unique([*edges, last]))
        while True:
            panel = np.searchsorted(edges[1:-1], x, side="right")
            used = np.bincount(panel, minlength=edges.size - 1) > 0
            empty = np.flatnonzero(used & np.isnan(series[0]))
            if not empty.size:
                break
            self.known = edges, series, powers = self._filled(edges, series, empty)
        low, width = edges.take(panel), np.diff(edges).take(panel)
        along = (x - low) / width * STRIPS
        strip = np.minimum(along.astype(int), STRIPS - 1)
        along -= strip + 0.5
        strip += STRIPS * panel
        y = powers[-1].take(strip)
        for coefficient in powers[-2::-1]:  # Horner's rule
            y *= along
            y += coefficient.take(strip)
        if np.any(early := exact < x):  # this close to t = 0, every curve is a power of t
            slope = _SLOPE_AT_START @ series[1:, 0] * 2 / (edges[1] - edges[0])
            y[early] += slope * (exact[early] - x[early]) if abs(slope) > 1e-9 else 0
        return y

    def _filled(self, edges: np.ndarray, before: np.ndarray, panels: np.ndarray) -> Panels:
        if edges.size > 4000:
            raise too_rough()
        low, high = edges[panels], edges[panels + 1]
        middle = (low + high) / 2
        t = np.exp(middle[:, None] + (high - low)[:, None] / 2 * NODES)
        y = self.log_f(t.ravel()).reshape(t.shape)
        top = y.max(axis=1)
        series = y @ TO_SERIES
        tolerance = self.tolerance(t[:, 12]) if callable(self.tolerance) else self.tolerance
        allowed = tolerance + 1e-13 * np.abs(top) + 10 * rounding(t[:, 12], self.breakpoints)
        smooth = np.abs(series[:, -3:]).sum(axis=1) < allowed
        # A straight line will do where the function is negligible, or the panel is as narrow as can be.
        line = ~smooth & ((top < -self.floor) | (high - low < 1e-12 * (1 + np.abs(middle))))
        ends = np.minimum(np.fmax(y[line][:, [1, -2]], -1e6 * self.floor), EDGE)
        series[line] = 0
        series[line, :2] = ends @ np.array([[0.5, -0.5], [0.5, 0.5]])
        series[top == -np.inf, 0] = -np.inf
        rough = ~(smooth | line)
        series[rough] = np.nan
        after = before.copy()
        after[:, panels] = series.T
        if rough.any():
            edges = np.insert(edges, panels[rough] + 1, middle[rough])
            after = np.insert(after, panels[rough] + 1, np.nan, axis=1)
        powers = (_TO_POWERS @ after[1:]).transpose(1, 2, 0)
        powers[0] += after[0, :, None]
        return edges, after, powers.reshape(_ALONG.size, -1)


class Accumulated:
    """ln of the integral of a function from 0 up to t, or (`backwards`) from t to the end of life.

    It keeps the total at each of a row of edges, so that any time needs only one short integral more.
    Going forwards, edges are reached only as they are needed.
    """

    def __init__(
        self,
        log_f: Function,
        span: Span,
        breakpoints: Sequence[float],
        end: float,
        backwards: bool = False,
        start: float = 0.0,
    ) -> None:
        self.log_f, self.breakpoints, self.end, self.backwards = log_f, breakpoints, end, backwards
        steps = [*np.arange(0.125, 4, 0.125), *np.arange(4, 12.5, 0.5), *2 ** np.arange(4, 9.5, 0.5)]
        edges = np.exp(panel_edges(span, (), steps, steps))
        clear = np.broadcast_to(rounding(edges, breakpoints) < 1e-11, edges.shape)
        edges = np.unique([*edges[clear], *breakpoints, start])
        edges = edges[(edges >= start) & (edges > 0)]
        self.planned = edges[edges <= end if backwards else edges < end]  # a hazard is infinite at the end
        self.outermost = -np.inf  # what lies beyond the last edge, if it is above exp(−250)
        if not backwards or end == math.inf:
            edge, way = (self.planned[-1], 1) if backwards else (self.planned[0], -1)
            self.outermost = log_tail(lambda x: x + log_f(np.exp(x)), math.log(edge), way, -250)
            self.outermost += np.log(-np.expm1(-250 - self.outermost))
        self.known = self.planned[:1], np.array([self.outermost])  # the edges reached, and the total at each
        if backwards:
            edges, pieces = self._pieces(self.planned, [])
            totals = np.logaddexp.accumulate([self.outermost, *pieces[::-1]])[::-1]
            self.known = np.append(self.planned[0], edges), totals
        self.table = Table(self._exact, span, breakpoints, 1e-11)

    def _pieces(self, edges: np.ndarray, failures: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """The integrals between the edges, and where each ends. A piece with many wiggles is cut up."""
        try:
            return edges[1:], self._between(edges[:-1], edges[1:], np.full(edges.size - 1, -np.inf), most=24)
        except AccuracyError:
            failures.append(edges.size)
            if len(failures) > 60 or edges[-1] < edges[0] * 1.001:
                raise
        edges = edges if edges.size > 2 else np.linspace(edges[0], edges[1], 5)
        middle = edges.size // 2
        first, second = self._pieces(edges[: middle + 1], failures), self._pieces(edges[middle:], failures)
        return np.append(first[0], second[0]), np.append(first[1], second[1])

    def _reach(self, t: float) -> tuple[np.ndarray, np.ndarray]:
        edges, totals = self.known
        wanted = self.planned[np.searchsorted(self.planned, edges[-1]) : np.searchsorted(self.planned, t) + 1]
        if wanted.size > 1:
            more, pieces = self._pieces(wanted, [])
            totals = np.append(totals, np.logaddexp.accumulate([totals[-1], *pieces])[1:])
            self.known = edges, totals = np.append(edges, more), totals
        return edges, totals

    @property
    def whole(self) -> float:
        """Going backwards, the total at the first edge."""
        return self.known[1][0]

    def __call__(self, t: np.ndarray) -> np.ndarray:
        return self.table.if_many(t) if t.size > 3000 else self._exact(t)

    def _exact(self, t: np.ndarray) -> np.ndarray:
        inside = np.clip(t, self.planned[0], self.end if self.end < math.inf else self.planned[-1])
        edges, totals = self._reach(inside.max(initial=0))
        i = np.searchsorted(edges, inside, "left" if self.backwards else "right") - (not self.backwards)
        result = self._between(inside, edges[i], totals[i], rounding(inside, self.breakpoints))
        if np.any(outside := (t != inside) & np.isfinite(result) & (t > 0)):  # carry on as a power of t
            edge = inside[outside]
            power = np.exp(self.log_f(edge) + np.log(edge) - result[outside]) * (-1 if self.backwards else 1)
            result[outside] += power * np.log(t[outside] / edge) * (edge != self.end)
        return result if self.backwards else np.where(t > 0, result, -np.inf)

    def _between(
        self, a: np.ndarray, b: np.ndarray, start: np.ndarray, noise: Any = 0, most: int = 0
    ) -> np.ndarray:
        low, high = np.minimum(a, b), np.maximum(a, b)

        def integrand(x: np.ndarray, row: np.ndarray) -> np.ndarray:
            # Just inside the ends, since a piecewise function may jump exactly there.
            t = np.clip(
                low[row, None] * np.exp(x), low[row, None] * (1 + 3e-16), high[row, None] * (1 - 3e-16)
            )
            y = np.minimum(self.log_f(t.ravel()).reshape(t.shape), EDGE) + np.log(t)
            return y if self.backwards else np.maximum(y, -760)  # which is 0 as a float, and may be noise

        edges = np.column_stack([0 * low, np.log1p((high - low) / low)])
        noise = np.where(np.isin(a, self.breakpoints), 0, noise) + rounding(
            np.sqrt(low) * np.sqrt(high), self.breakpoints
        )
        return log_integrals(
            integrand, edges, 1e-11 + noise, 2 * DEEP if self.backwards else EDGE, start, most
        )

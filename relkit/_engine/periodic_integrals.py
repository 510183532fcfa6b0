"""Integrals of curves that have a breakpoint in every period, as a renewed part's do.

Time is cut into windows, each a whole number of every period. A window is integrated piece by piece,
between its breakpoints. Its area changes smoothly from one window to the next, so a long run of windows is
summed from a polynomial through a few of them, and a million periods cost little more than a thousand.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from relkit._engine.checks import AccuracyError
from relkit._engine.integrals import EDGE, Function, Span, in_batches, log_area, log_integrals

Cycles = Sequence[tuple[float, float]]  # each (period, phase): a breakpoint at the phase and every period on

MOST_PIECES = 3_000_000  # in one integral
MOST_PERIODS = 1e12  # a part that lasts longer has breakpoints too slight to matter
FEW = 64  # windows, which are added one by one
_NODES = -np.cos(np.linspace(0, np.pi, 17))
_MIDPOINT_TERMS = {1: -1 / 24, 3: 7 / 5760, 5: -31 / 967680, 7: 127 / 154828800}  # Euler and Maclaurin's


def too_many() -> AccuracyError:
    return AccuracyError(
        "relkit cannot follow so many renewals accurately; choose periods that are small multiples of one "
        "another, or use simulate()."
    )


def split(t: np.ndarray, period: float) -> tuple[np.ndarray, np.ndarray]:
    """The whole periods in t, and the rest. 0.3 is three periods of 0.1, whatever the floats say."""
    n = np.floor(t / period * (1 + 4e-16))
    return n, np.where(n < 1e15, np.maximum(t - n * period, 0), 0.0)


def breakpoints_before(end: float, cycles: Cycles) -> list[float]:
    if sum(end / period for period, _ in cycles) > 20_000:
        raise too_many()
    return sorted({float(c) for period, phase in cycles for c in np.arange(phase, end, period)} - {0})


@lru_cache(maxsize=64)
def _window(periods: frozenset[float]) -> float:
    """The shortest common multiple; or the nearest to one, if that would hold thousands of breakpoints."""
    each = np.array(sorted(periods))
    multiples = each[-1] * np.arange(1, max(2, 1000 / np.sum(each[-1] / each)))
    counts = multiples[:, None] / each
    misfit = np.abs(counts - np.rint(counts)).max(axis=1)
    return float(multiples[np.maximum(misfit, 1e-11).argmin()])


@dataclass
class Integral:
    """Areas under exp(log_f), which may have `breakpoints` as well as `cycles`."""

    log_f: Function
    span: Span
    breakpoints: Sequence[float]
    cycles: Cycles
    tolerance: float
    work: int = 0

    @property
    def window(self) -> float:
        return _window(frozenset(period for period, _ in self.cycles)) if self.cycles else math.inf

    def up_to(self, ends: np.ndarray) -> np.ndarray:
        """The area from 0 to each of these times.

        A low constant is added and taken off again, so that a tail too small to matter need not be smooth.
        """
        edges = np.unique([0, *ends, *(c for c in self._marks(0, ends.max()) if c < ends.max())])
        place = np.searchsorted(edges, ends)
        rough = np.maximum.accumulate([-np.inf, *(self.log_f(edges[1:]) + np.log(np.diff(edges)))])
        low = (rough[place] - np.log(ends))[ends > 0].min(initial=0) - 3
        raised = replace(self, log_f=lambda t: np.logaddexp(self.log_f(t), low))
        areas = np.cumsum([0, *np.exp(raised._between(edges, math.inf))])
        return areas[place] - np.exp(low + np.log(ends))

    def whole(self, start: float, end: float) -> float:
        """ln of the area from `start` to `end`, which may be inf."""
        last = end if end < math.inf else start + MOST_PERIODS * self.window
        edges = np.unique([start, last, *(c for c in self._marks(start, last) if start < c < last)])
        rough = np.nan_to_num(self.log_f(edges[1:]), posinf=-np.inf) + np.log(np.diff(edges))
        floor = 60 - rough.max(initial=-1e300)
        if end == math.inf:  # the curve is a tail, which may die away long before
            edges = edges[: np.flatnonzero(rough >= 20 - floor).max(initial=0) + 3]
        total = float(np.logaddexp.reduce([-np.inf, *self._between(edges, floor)]))
        if end == math.inf and edges[-1] == last:
            span = math.log(last), max(math.log(last), self.span[1])
            later = [c - last for c in self.breakpoints if c > last]
            tail = log_area(lambda x: x + self.log_f(last + np.exp(x)), span, later, self.tolerance)
            return float(np.logaddexp(total, tail))
        return total

    def _marks(self, start: float, end: float) -> list[float]:
        """The breakpoints that do not repeat, and a mark at each scale of time."""
        scales = np.arange(self.span[0] - 6, min(math.log(max(end - start, 1e-300)), EDGE), 1.5)
        return [*self.breakpoints, *(start + np.exp(scales))]

    def _between(self, edges: np.ndarray, floor: float) -> np.ndarray:
        """ln of the area between each two edges. One below exp(−floor) need not be accurate."""
        starts, widths = edges[:-1], np.diff(edges)
        if not self.cycles:
            return self._pieces(starts, widths, floor)
        counts, rests = np.divmod(widths, self.window)
        totals = self._pieces(starts + counts * self.window, rests, floor)
        runs = [(i, 0.0, count) for i, count in enumerate(counts) if count]  # a gap, and its windows a to b
        while runs:
            picks = [
                np.arange(a, b) if b - a <= FEW else np.rint((a + b - 1 + (b - a - 1) * _NODES) / 2)
                for _, a, b in runs
            ]
            at = np.concatenate(
                [starts[i] + n * self.window for (i, _, _), n in zip(runs, picks, strict=True)]
            )
            areas = self._pieces(at, np.full(at.shape, self.window), floor)
            parts = np.split(areas, np.cumsum([n.size for n in picks])[:-1])
            sums = [_summed(n, y, b - a) for (_, a, b), n, y in zip(runs, picks, parts, strict=True)]
            known = np.logaddexp.accumulate(totals)
            if floor < math.inf:  # only the sum of all the gaps is wanted
                known[:] = np.logaddexp.reduce([known[-1], *(total for total, _ in sums)])
            waiting, runs = runs, []
            for (i, a, b), (total, error) in zip(waiting, sums, strict=True):
                if error <= np.logaddexp(known[i], total) + math.log(10 * self.tolerance):
                    totals[i] = np.logaddexp(totals[i], total)
                else:
                    runs += [(i, a, (a + b) // 2), (i, (a + b) // 2, b)]
        return totals

    def _pieces(self, starts: np.ndarray, widths: np.ndarray, floor: float) -> np.ndarray:
        """The same for short stretches, each cut at its breakpoints."""
        longest = widths.max(initial=0)
        self.work += starts.size * sum(math.ceil(longest / period) for period, _ in self.cycles)
        if self.work > MOST_PIECES:
            raise too_many()
        cuts = [
            (phase - starts[:, None]) % period + np.arange(0, longest, period)
            for period, phase in self.cycles
        ]
        edges = np.sort(np.minimum(np.column_stack([0 * starts, *cuts, widths]), widths[:, None]))
        row, column = np.nonzero(np.diff(edges) > 0)
        low, width = starts[row] + edges[row, column], np.diff(edges)[row, column]
        tolerance = (self.tolerance * widths[row] + 2e-14 * low) / width  # a sliver is small, and noisy

        def some(chosen: np.ndarray) -> np.ndarray:
            def integrand(u: np.ndarray, i: np.ndarray) -> np.ndarray:
                """Samples crowd towards the breakpoints, and the breakpoints themselves have no weight."""
                a, w = low[chosen[i], None], width[chosen[i], None]
                t = a + w * u**3 * (10 - 15 * u + 6 * u**2)
                y = self.log_f(t.ravel()).reshape(t.shape) + np.log(30 * w * (u * (1 - u)) ** 2)
                return np.where((u > 0) & (u < 1) & (y != np.inf), y, -np.inf)

            unit = np.tile([0, 0.5, 1], (chosen.size, 1))
            return log_integrals(integrand, unit, tolerance[chosen], min(floor, EDGE + 100), most=64)

        totals = np.full(starts.shape, -np.inf)
        if row.size:
            np.logaddexp.at(totals, row, in_batches(some, np.arange(row.size), 1000))
        return totals


def _summed(n: np.ndarray, log_areas: np.ndarray, count: float) -> tuple[float, float]:
    """ln of the sum over `count` windows in a row, of which these are n; and ln of its error."""
    if n.size == count or (top := log_areas.max()) == -np.inf:
        return np.logaddexp.reduce(log_areas), -np.inf
    x = (2 * (n - n[0]) + 1) / count - 1
    series = np.linalg.solve(chebyshev.chebvander(x, n.size - 1), np.exp(log_areas - top))
    mean = series[::2] @ (1 / (1 - np.arange(0, n.size, 2) ** 2))
    for order, factor in _MIDPOINT_TERMS.items() if count < 1e6 else ():
        mean += factor * (2 / count) ** order * 2 * chebyshev.chebder(series, order)[1::2].sum() / count
    return top + np.log(count * abs(mean)), top + np.log(count * np.abs(series[-2:]).sum())

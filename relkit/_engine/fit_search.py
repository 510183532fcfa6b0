"""The search for a kind of life's best parameters, in coordinates that are free of bounds and of the unit."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from relkit._engine.formula_values import Expression
from relkit._engine.likelihood import Records
from relkit._engine.maximisation import Peak, newton_maximum, simplex_search
from relkit._engine.symbolic import t as TIME
from relkit._engine.user_functions import PythonFunction
from relkit._engine.user_lifetimes import read_formula

Values = dict[str, Any]
Bounds = tuple[float, float]
Likelihood = Callable[[Any, Records], float]

POSITIVE, ANY = (0.0, math.inf), (-math.inf, math.inf)
ENOUGH = 2000  # records of each kind, to get near the peak with
MOST_WHOLE = 100  # steps from the start


class Estimate(NamedTuple):
    """Where a search ended. With no `errors`, that is not a maximum."""

    values: Values
    log_likelihood: float
    errors: dict[str, np.ndarray]  # each one's change for one standard error in each independent direction


def unconstrained(value: float, bounds: Bounds) -> tuple[float, float]:
    """A bounded value on a scale without bounds (a logarithm or a logit), and that scale's slope."""
    low, high = bounds
    sides = [(sign, gap) for sign, gap in ((1, value - low), (-1, high - value)) if gap < math.inf]
    if not sides:
        return value, 1.0
    return sum(sign * math.log(gap) for sign, gap in sides), sum(1 / gap for _, gap in sides)


def constrained(x: float, bounds: Bounds) -> float:
    """The inverse of `unconstrained`."""
    low, high = bounds
    if high == math.inf:
        return x if low == -math.inf else low + np.exp(x)
    return high - np.exp(-x) if low == -math.inf else low + (high - low) / (1 + np.exp(-x))


# A life for each trial. Making and checking a real one from a user's formula would take 30 ms.


def trial(kind: Any, values: Values) -> Any:
    """An unchecked life that knows its ln R and ln f."""
    bare = _bare(kind, values)
    if kind.formula.__module__ == "relkit.lifetimes":
        return bare
    if logs := _logs(kind):
        numbers = [np.float64(vars(bare)[name]) for name in kind._declared]
        return _Curves(*(partial(_evaluated, log, numbers) for log in logs))
    R = PythonFunction(partial(kind.formula, bare))
    return _Curves(R.log, partial(_log_fall, R))


def _log_fall(R: PythonFunction, t: np.ndarray) -> np.ndarray:
    """ln(−dR/dt), by differences."""
    t = np.where(t > 0, t, 1e-6 * t.max())
    values = R(np.outer([0.998, 0.999, 1.001, 1.002], t).ravel()).reshape(4, -1)
    return np.log((8 * (values[1] - values[2]) - (values[0] - values[3])) / (0.012 * t))


def _bare(kind: Any, values: Values) -> Any:
    bare = object.__new__(kind)
    vars(bare).update({name: each.default for name, each in kind._declared.items()}, **values)
    return bare


class _Curves(NamedTuple):
    log_R: Callable[[np.ndarray], np.ndarray]
    log_f: Callable[[np.ndarray], np.ndarray]

    def _log_reliability(self, t: np.ndarray) -> np.ndarray:
        return np.where((y := self.log_R(t)) < 1e-12, np.minimum(y, 0), np.nan)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        return self.log_f(t)


def _evaluated(log: Callable[..., Any], numbers: list[Any], t: np.ndarray) -> np.ndarray:
    return np.real(log(t, *numbers)) + np.zeros(t.shape)


@lru_cache(maxsize=64)
def _logs(kind: Any) -> list[Callable[..., Any]] | None:
    """ln R and ln f as functions of t and the parameters, if sympy can read the formula."""
    symbols = {
        name: sp.Dummy(name, **{"positive" if each.bounds[0] >= 0 else "real": True})
        for name, each in kind._declared.items()
    }

    def log(product: sp.Expr) -> sp.Expr:  # exponentials come out first, so that they cannot underflow
        if isinstance(product := sp.piecewise_fold(product), sp.Piecewise):
            return sp.Piecewise(*((log(y) if y != 0 else -sp.oo, where) for y, where in product.args))
        powers = [factor for factor in sp.Mul.make_args(product) if isinstance(factor, sp.exp)]
        rest = [factor for factor in sp.Mul.make_args(product) if factor not in powers]
        return sp.Add(*(power.exp for power in powers)) + sp.log(sp.Mul(*rest), evaluate=False)

    with suppress(Exception):  # a real fault will show again with numbers
        R = sp.piecewise_fold(Expression(read_formula(_bare(kind, symbols))).formula)
        logs = [
            sp.lambdify([TIME, *symbols.values()], log(y), ["scipy", "numpy"]) for y in (R, -R.diff(TIME))
        ]
        for each in logs:
            _evaluated(each, [np.float64(1)] * len(symbols), np.ones(2))
        return logs
    return None


# The searches


class Search:
    """The maximum of `likelihood` over the parameters of `kind`, for these records."""

    def __init__(self, likelihood: Likelihood, kind: Any, records: Records) -> None:
        self.likelihood, self.kind, self.records = likelihood, kind, records
        self.few = Records(*(tally.thinned(ENOUGH) for tally in records))
        self.failures = int(records.failures.counts.sum() + records.intervals.counts.sum())

    def _height(self, values: Callable[[np.ndarray], Values], records: Records, x: np.ndarray) -> float:
        try:
            height = self.likelihood(trial(self.kind, values(x)), records)
        except (ArithmeticError, ValueError):
            return -math.inf
        return height if math.isfinite(height) else -math.inf

    def _finish(self, values: Callable[[np.ndarray], Values], x: np.ndarray) -> Estimate:
        """Climb from x, at first on few of the records."""
        peak = Peak(x, None, 0)
        if any(tally.counts.size > 3 * ENOUGH for tally in self.records):
            rough = newton_maximum(partial(self._height, values, self.few), x, self.failures)
            peak = peak if rough.errors is None else rough
        surface = partial(self._height, values, self.records)
        x, errors, height = newton_maximum(surface, peak.x, self.failures, peak.errors)
        found = {name: value if type(value) is int else float(value) for name, value in values(x).items()}
        if errors is None:
            return Estimate(found, height, {})
        ends = [(values(x + step), values(x - step)) for step in 1e-5 * np.eye(x.size)]
        slopes = {name: np.array([on[name] - back[name] for on, back in ends]) / 2e-5 for name in found}
        return Estimate(
            found, height, {name: slope @ errors for name, slope in slopes.items() if slope.any()}
        )

    def _spread(self, paper: Callable[[np.ndarray], np.ndarray]) -> tuple[float, float]:
        """Where on the paper's time axis the failures lie, and how widely the records do."""
        failures, suspensions, (starts, ends), _ = (tally.ages for tally in self.few)
        working = np.concatenate([failures, suspensions, starts])
        failed = paper(
            np.append(failures, ends.clip(0, 2 * working.max() or np.inf))
        )  # an end may be far out
        everything, centre = np.append(failed, paper(working[working > 0])), float(np.median(failed))
        return centre, float(np.abs(everything - centre).mean()) or 1.0

    @np.errstate(all="ignore")
    def line(
        self, values: Callable[[float, float], Values], log: bool, sigma: float | None = None
    ) -> Estimate:
        """For a line on probability paper, z = (y − μ)/σ with y = t or ln t. `values` takes μ and σ."""
        centre, spread = self._spread(np.log if log else np.asarray)

        def at(x: np.ndarray) -> Values:
            width = sigma or spread * np.exp(x[1])
            return values(centre + x[0] * width, width)

        offsets = [0, 2, -1] + ([spread / sigma, 4 * spread / sigma] if sigma else [])
        starts = map(np.array, product(offsets, *([] if sigma else [(0.0, 2.0, 5.0, -3.0)])))
        return self._finish(at, max(starts, key=partial(self._height, at, self.few)).astype(float))

    @np.errstate(all="ignore")
    def anywhere(self, start: Values, held: Values, bounds: Mapping[str, Bounds]) -> Estimate:
        """The best peak from several starts. Any parameter may be a time or a rate, so each is tried so."""
        typical, spread = math.exp(self._spread(np.log)[0]), self._spread(np.asarray)[1]
        longest = max(float(tally.ages.max(initial=0)) for tally in self.few)
        sizes = [1.0, 3.0, typical, 2 * longest, typical / 10, spread, 1 / typical, 0.1 / longest]
        sizes += [np.float64(typical) ** -2]

        def guesses(name: str) -> list[float]:
            low, high = bounds[name]
            if name in start:
                return [start[name]]
            if high - low < math.inf:
                inside = [low + share * (high - low) for share in (0.2, 0.6)]
                return inside + [size for size in sizes if low < size < high and high - low > 1]
            if bounds[name] == ANY:
                return [0.0, 1.0, math.log(typical), -math.log(typical), typical]
            return [low + size if high == math.inf else high - size for size in sizes]

        grid = [guesses(name) for name in bounds]
        if math.prod(map(len, grid)) <= 800:
            points = list(product(*grid))
        else:
            points = list(zip(*map(partial(np.random.default_rng(0).choice, size=1500), grid), strict=True))
        trials = [dict(zip(bounds, point, strict=True)) for point in dict.fromkeys(points)]
        heights = [self._height(lambda _, v=each: v | held, self.few, np.empty(0)) for each in trials]  # type: ignore[misc]
        results = []
        for i in np.argsort(heights)[::-1][: 2 * len(bounds)]:
            if heights[i] > -math.inf:
                at = _coordinates(trials[i], held, bounds)
                x = simplex_search(partial(self._height, at, self.few), np.zeros(len(bounds)))
                results.append(self._finish(at, x))
                if len(results) >= len(bounds) and all(
                    best.errors and abs(best.log_likelihood - results[0].log_likelihood) < 1e-6
                    for best in results
                ):
                    break  # they agree
        if not results:
            return Estimate(trials[0] | held, -math.inf, {})
        # A peak does not count if the likelihood was seen to be higher somewhere else.
        return max(results, key=lambda best: best.log_likelihood + 1e-6 * bool(best.errors))

    def among_whole(self, start: Values, whole: Values, bounds: Mapping[str, Bounds]) -> Estimate:
        """The same, stepping each whole-number parameter for as long as that raises the likelihood."""
        others = {name: pair for name, pair in bounds.items() if name not in whole}
        best, improved = self.anywhere(start, whole, others), True
        while improved and best.errors:
            improved = False
            for name, step in product(whole, (1, -1)):
                held = {key: round(best.values[key]) + step * (key == name) for key in whole}
                if held[name] > MOST_WHOLE + whole[name]:
                    return best._replace(errors={})
                if bounds[name][0] <= held[name] <= bounds[name][1]:
                    near = {key: best.values[key] for key in others}
                    if (other := self.anywhere(near, held, others)).log_likelihood > best.log_likelihood:
                        best, improved = other, True
                        break
        return best


def _coordinates(start: Values, held: Values, bounds: Mapping[str, Bounds]) -> Callable[[np.ndarray], Values]:
    """The parameters at x, which is 0 at `start`. One without bounds moves in steps of its own size."""
    origin = np.array([unconstrained(value, bounds[name])[0] for name, value in start.items()])
    units = [(abs(value) or 1) if bounds[name] == ANY else 1 for name, value in start.items()]
    return lambda x: (
        held | {name: constrained(y, bounds[name]) for name, y in zip(start, origin + x * units, strict=True)}
    )


# A location is fitted by its profile: the likelihood of the best other parameters at each location.


def _profile(fit_at: Callable[[float], Estimate], location: float) -> float:
    best = fit_at(location)
    return best.log_likelihood if best.errors else -math.inf


def interior_peak(fit_at: Callable[[float], Estimate], first: float, spread: float) -> float:
    """The location, from 0 to `first`, of the profile's highest peak. If it has none, the end it rises to."""
    from scipy.optimize import minimize_scalar

    profile = partial(_profile, fit_at)
    least = max(1e-5 * min(first, spread), 1e-12 * first)
    gaps = np.geomspace(first, least, round(6 * math.log10(first / least)))
    places = np.unique([0, 1e-4 * first, 0.1 * first, *(first - gaps[1:])])
    heights = np.array([profile(place) for place in places])
    middle = heights[1:-1]
    peaks = 1 + np.flatnonzero((middle > heights[:-2]) & (middle >= heights[2:]) & np.isfinite(heights[2:]))
    if heights[0] >= heights[1] and not np.any(heights[peaks] > heights[0]):
        return 0.0
    if not peaks.size:
        return first
    i = peaks[heights[peaks].argmax()]
    low, width = places[i - 1], places[i + 1] - places[i - 1]
    return (
        low + width * minimize_scalar(lambda x: -profile(low + x * width), bounds=(0, 1), method="bounded").x
    )


def through_profile(
    fit_at: Callable[[float], Estimate], near: float, first: float, failures: int
) -> Estimate:
    """The fit at the profile's peak, which is `near` this location.

    The profile's curvature gives the location's error, and the other parameters move with the location. A
    search in all the parameters at once can lose its way, since the peak lies on a narrow, curved ridge.
    """

    def location(x: Any) -> float:
        return first - (first - near) * math.exp(x[0])

    x, errors, _ = newton_maximum(lambda x: _profile(fit_at, location(x)), np.zeros(1), failures)
    best, before, after = (fit_at(location(x + step)) for step in (0, -1e-4, 1e-4))
    values = best.values | {"location": location(x)}
    if errors is None:
        return Estimate(values, best.log_likelihood, {})
    moves = {name: (after.values[name] - before.values[name]) / 2e-4 for name in best.errors}
    moves["location"] = location(x) - first
    own = best.errors | {"location": np.zeros(len(best.errors))}
    return Estimate(values, best.log_likelihood, {k: np.append(own[k], moves[k] * errors) for k in own})

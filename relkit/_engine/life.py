"""Every number and formula of a life, from its primitives.

The cumulative hazard H = −ln R carries both R = exp(−H) and F = −expm1(−H) to full precision, whether
F is 1e-100 or R is too small for a float.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from relkit._engine import integrals, symbolic
from relkit._engine.checks import AccuracyError, Value
from relkit._engine.cycles import Cycles, Integral, corners_before, split
from relkit._engine.integrals import Function, Span
from relkit._engine.roots import invert
from relkit._engine.symbolic import t as TIME
from relkit._engine.tables import Table

MOST_PARTS = 1_000_000
MOST_LEVELS = 100
MOST_LEVELS_IN_FORMULA = 30
MOST_PARTS_IN_FORMULA = 1000

if TYPE_CHECKING:
    cached = cached_property
else:

    class cached(cached_property):
        """Without Python 3.11's one lock for all instances, on which nested models could deadlock."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


class Life(ABC):
    """Give `_hazards` and `_formula`. Override anything else that has a closed form or a quicker way."""

    timed = True  # whether the reliability depends on time
    symbols: frozenset[sp.Symbol] = frozenset()  # the parameters that are still symbols

    _inner: tuple[Life, ...] = ()  # the models that this one is made of
    _size, _levels = 1, 0  # how many parts it has in all, and how deeply they nest
    _rows = 1  # how many arrays it holds at once, which sets the size of a batch
    _noise = 1e-11  # the relative error that an integral of its curves can be held to
    _blurred = False  # whether some part's F is known only as 1 − R
    _repaired = False  # whether some part is repaired after it has failed
    _crewed = False  # whether some part is a Repairable, whose repair a structure counts
    _forgets_repair = False  # whether the system can outlast such a part, which then counts as lost
    _constant_rate: Value | None = None

    def _set(self, **values: Any) -> None:
        self.__dict__.update(values)

    def _take_on(self, inner: Sequence[Life], *parameters: Value, rows: int = 1) -> None:
        """Take on the traits of the models inside this one."""
        size, levels, most_rows, noise, timed, blurred = 0, 0, 0, 0.0, False, False
        symbols = symbolic.symbols_in(*parameters) if parameters else Life.symbols
        for part in inner:
            size += part._size
            timed, blurred = timed or part.timed, blurred or part._blurred
            if part._repaired:
                self._set(_repaired=True, _forgets_repair=self._forgets_repair or part._forgets_repair)
                self._set(_crewed=self._crewed or part._crewed)
            if part._levels > levels or part._rows > most_rows or part._noise > noise:
                levels, most_rows = max(levels, part._levels), max(most_rows, part._rows)
                noise = max(noise, part._noise)
            if part.symbols:
                symbols |= part.symbols
        if size > MOST_PARTS:
            raise ValueError(
                f"a system can have {MOST_PARTS:,} parts, got {size:,}; "
                "replace a subsystem by its reliability."
            )
        if levels >= MOST_LEVELS:
            raise ValueError(
                f"models can nest {MOST_LEVELS} deep; give one structure many parts, as in Series(*parts), "
                "or describe the system as a Network."
            )
        self.__dict__.update(timed=timed, symbols=symbols, _inner=tuple(inner), _size=size)
        self.__dict__.update(_levels=levels + 1, _rows=most_rows + rows, _noise=noise, _blurred=blurred)

    def __getstate__(self) -> dict[str, Any]:
        """What a pickle needs, without the tables and compiled functions that can be made again."""
        remade = {name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property)}
        return {
            name: value for name, value in vars(self).items() if name not in remade - {"_span", "_corners"}
        }

    # The primitives

    @abstractmethod
    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H(t) and h(t). h is 0 where H is inf, and NaN where it is not known."""

    @abstractmethod
    def _formula(self) -> sp.Expr:
        """R as a formula in rk.t."""

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        """n random lives, by inverting R."""
        return self._age_at(chance.standard_exponential(n))

    @cached
    def _span(self) -> Span:
        """Roughly where in ln t the failing goes on. It need only be a good place to start looking."""
        spans = [part._span for part in self._inner if part.timed] or [(0.0, 0.0)]
        return min(spans)[0], max([high for _, high in spans])

    @cached
    def _corners(self) -> tuple[float, ...]:
        """The times after 0 at which the curves are not smooth."""
        return tuple({corner for part in self._inner for corner in part._corners})

    @cached
    def _cycles(self) -> Cycles:
        """The corners that come back in every period."""
        return list({cycle for part in self._inner for cycle in part._cycles})

    def _cycles_after(self, age: float) -> Cycles:
        return [(period, (phase - age) % period) for period, phase in self._cycles]

    def _corners_after(self, age: float) -> tuple[float, ...]:
        """The later corners, counted from this age."""
        return tuple(corner - age for corner in self._corners if corner > age)

    @property
    def _delayed(self) -> tuple[float, Life]:
        """A time before which nothing fails, and the life counted from then."""
        return 0.0, self

    # Numbers derived from the primitives

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-self._hazards(t)[0])

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return -np.expm1(-self._hazards(t)[0])

    def _log_reliability(self, t: np.ndarray) -> np.ndarray:
        return -self._hazards(t)[0]

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        H, h = self._hazards(t)
        return np.where(np.isnan(h) & (H > 1e4), -H, np.log(h) - H)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H(age + t) − H(age), from the hazard wherever the subtraction would lose digits; and h(age + t).

        Both come from one pass, or the work would double with each `given` inside another.
        """
        H, h = self._hazards(np.append(age + t, age))
        gain = H[:-1] - H[-1]
        close = gain < H[-1] * min(1e7 * self._noise, 0.05)
        close &= t < 10 * min((period for period, _ in self._cycles), default=math.inf)
        if close.any():
            corners = (*self._corners_after(age), *corners_before(t[close].max(), self._cycles_after(age)))

            def log_gain(t: np.ndarray) -> np.ndarray:
                return integrals.log_convolution(
                    lambda s: np.log(self._hazards(age + s)[1]),
                    lambda rest, _: 0 * rest,
                    (corners, ()),
                    t,
                    self._noise,
                    integrals.EDGE,
                )

            table = Table(log_gain, self._span, corners, 10 * self._noise)
            gain[close] = np.exp(table.if_many(t[close]))
        return gain, h[:-1]

    def _mean(self) -> float:
        return float(np.exp(self._log_moment(0.0, 1)))

    def _std(self) -> float:
        """From 2∫(μ − t)F dt below the mean μ and 2∫(t − μ)R dt above it, so that nothing cancels."""
        mean = self._mean()
        if mean in (0, math.inf):
            return mean
        low, high = self._span
        if self._cycles:
            below = self._integral(lambda t: np.abs(mean - t) * self._unreliability(t)).whole(0, mean)
        else:
            below = integrals.log_area(
                lambda x: 2 * x + np.log(self._batched(self._unreliability, np.maximum(mean - np.exp(x), 0))),
                (min(low, math.log(mean)), high),
                [mean - corner for corner in self._corners if corner < mean],
                self._noise,
                end=math.log(mean),
            )
        return float(np.exp((math.log(2) + np.logaddexp(below, self._log_moment(mean, 2))) / 2))

    def _log_moment(self, origin: float, power: int) -> float:
        """ln of the integral of u^(power − 1)·R(origin + u) over all u > 0."""
        if self._cycles:
            curve = self._integral(lambda t: np.abs(t - origin) ** (power - 1) * self._reliability(t))
            return curve.whole(origin, math.inf)
        far = self._span[1] + 65

        def log_g(x: np.ndarray) -> np.ndarray:
            t = origin + np.exp(x)
            if x[-1] > far and x[0] > far - 20:  # in a heavy tail, R matters even after it underflows
                return power * x - self._hazards(t)[0]
            return power * x + np.log(self._batched(self._reliability, t))

        return integrals.log_area(log_g, self._span, self._corners_after(origin), self._noise)

    def _integral(self, curve: Function) -> Integral:
        return Integral(
            lambda t: np.log(self._batched(curve, t)), self._span, self._corners, self._cycles, self._noise
        )

    def _areas(self, curve: Function, ends: np.ndarray) -> np.ndarray:
        """The area under one of this life's curves, from 0 to each end."""
        return np.exp(self._integral(curve).up_to(ends)) if ends.size else ends

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        """The times at which the cumulative hazard reaches these values."""

        def cumulative(t: np.ndarray) -> np.ndarray:
            result = -np.log(self._batched(self._reliability, t))
            if np.any(young := result < 0.01):
                result[young] = -np.log1p(-self._batched(self._unreliability, t[young]))
            return result

        return invert(cumulative, H, self._span)

    def _design_life(self, goal: float) -> float:
        start = float(self._reliability(np.zeros(1))[0])
        if start < goal:
            raise symbolic.out_of_reach(goal, start)
        age = float(self._age_at(np.array([-math.log(goal)]))[0])
        late = np.array([min(max(age, math.exp(min(self._span[1], 600))) * 1e20, 1e300)])
        if self._reliability(late)[0] > goal * (1 - 1e-14):  # R only tends to the goal
            age = math.inf
        if self._blurred:
            self._trust(age, goal < 1 - 1e-7)
        return age

    def _density_or_hazard(self, measure: str, t: np.ndarray) -> np.ndarray:
        """f or h at all the times, or a refusal if it is not known at one of them."""
        doubts = []

        def numbers(t: np.ndarray) -> np.ndarray:
            H, h = self._hazards(t)
            corner = np.isnan(h) & (H < 1e3) & np.isin(t, (0, *self._corners))
            for period, phase in self._cycles:
                corner |= np.isnan(h) & (H < 1e3) & (split(t, period)[1] == phase)
            if corner.any() and not self._blurred:
                h = h.copy()
                for at in np.unique(t[corner]):
                    h[corner & (t == at)] = self._hazard_just_after(at)
            doubts.append(self._blurred and np.any((t > 0) & (t * h < 1e-6) & (H < np.inf)))
            if measure == "hazard":
                return np.where(H == np.inf, np.inf, h)
            return np.where(H > 1500, 0.0, np.where(H > 700, np.exp(np.log(h) - H), h * np.exp(-H)))

        result = self._batched(numbers, t.ravel()).reshape(t.shape)
        if np.isnan(result).any():
            raise AccuracyError(
                f"relkit cannot find the {measure} accurately at t = {t.flat[np.isnan(result).argmax()]:g}, "
                "where the reliability is too small or too rough; try another time, or give your own "
                "functions as formulas in rk.t.",
                result[()],
            )
        self._trust(result[()], not any(doubts))
        return result

    def _hazard_just_after(self, corner: float) -> float:
        """The limit of h where it has the form 0 × ∞, as for two early-failure parts in parallel at t = 0."""
        step = 4 * np.spacing(corner) if corner else math.exp(max(self._span[0] - 250, -integrals.EDGE))
        near, far = self._hazards(corner + step * np.array([1.0, 1024.0]))[1]
        if near == 0 or abs(far / near - 1) < 1e-4:
            return near
        return 0.0 if near < far else math.inf if near > far else math.nan

    def _trust(self, result: Any, trusted: Any) -> None:
        if not np.all(trusted):
            raise AccuracyError(
                "relkit cannot find so small a chance of failure accurately from a plain function for R(t); "
                "give it as a formula in rk.t, or use from_hazard or from_pdf.",
                result,
            )

    # Formulas derived from the primitives

    def _pdf_formula(self) -> sp.Expr:
        return -symbolic.slope(self._formula())

    def _hazard_formula(self) -> sp.Expr:
        R = self._formula()
        return -symbolic.slope(R) * (1 / R).xreplace({sp.zoo: sp.oo})

    def _mean_formula(self) -> sp.Expr:
        return symbolic.integral(self._checked(self._formula), 0, sp.oo)

    def _std_formula(self) -> sp.Expr:
        mean = self._mean_formula()
        if sp.oo in sp.Mul.make_args(mean) + sp.Add.make_args(mean):
            return sp.oo
        std = sp.sqrt(variance := symbolic.integral(2 * TIME * self._formula(), 0, sp.oo) - mean**2)
        return std if variance.is_Add else sp.powdenest(std, force=True)

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        return symbolic.solve_for_time(self._checked(self._formula), goal)

    # Limits on the work

    @property
    def _batch(self) -> int:
        return max(16, min(32_768, 2_000_000 // self._rows))

    def _batched(self, f: Function, t: np.ndarray) -> np.ndarray:
        return integrals.in_batches(f, t, self._batch)

    def _checked(self, make: Callable[[], sp.Expr]) -> sp.Expr:
        if self._size > MOST_PARTS_IN_FORMULA or self._levels > MOST_LEVELS_IN_FORMULA:
            raise ValueError(
                f"a formula can have {MOST_PARTS_IN_FORMULA:,} parts, nested {MOST_LEVELS_IN_FORMULA} deep; "
                "give every parameter a number and ask at numeric times, or take one subsystem at a time."
            )
        return make()

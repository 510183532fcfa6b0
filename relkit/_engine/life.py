"""How every measure of a life follows from three primitives: `_hazards`, `_formula` and `_draw`.

The cumulative hazard H = −ln R carries both R = exp(−H) and F = −expm1(−H) to full precision, whether
F is 1e-100 or R is too small for a float.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from relkit._engine import checks, integrals, symbolic
from relkit._engine.checks import AccuracyError, KindError, Value
from relkit._engine.integrals import Function, Span
from relkit._engine.interpolation import Table
from relkit._engine.periodic_integrals import Cycles, Integral, breakpoints_before, split
from relkit._engine.quantiles import invert
from relkit._engine.symbolic import t as TIME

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


class Life:
    """Give `_hazards` and `_formula`, or a `_solver`. Override anything else that has a closed form."""

    timed = True  # whether the reliability depends on time
    symbols: frozenset[sp.Symbol] = frozenset()  # the parameters that are still symbols

    _inner: tuple[Life, ...] = ()  # the models that this one is made of
    _size, _levels = 1, 0  # how many parts it has in all, and how deeply they nest
    _rows = 1  # how many arrays it holds at once, which sets the size of a batch
    _tolerance = 1e-11  # the relative error that an integral of its curves can be held to
    _subtracts_for_F = False  # whether some part's F is known only as 1 − R
    _is_structure = False
    _repaired = False  # whether some part is repaired after it has failed
    _has_repairable = False  # whether some part is a Repairable, whose repair a structure counts
    _ignores_repair = False  # whether the system can outlast a repaired part, which then counts as lost
    _constant_rate: Any = None  # its hazard, if that never changes

    def _set(self, **values: Any) -> None:
        self.__dict__.update(values)

    def _adopt(self, inner: Sequence[Life], name: str | None, *parameters: Value, rows: int = 1) -> None:
        """Make this a model of other models, and take on what it inherits from them."""
        size, levels = sum(part._size for part in inner), 1 + max(part._levels for part in inner)
        if size > MOST_PARTS:
            raise ValueError(
                f"a system can have {MOST_PARTS:,} parts, got {size:,}; "
                "replace a subsystem by its reliability."
            )
        if levels > MOST_LEVELS:
            raise ValueError(
                f"models can nest {MOST_LEVELS} deep; give one structure many parts, as in Series(*parts), "
                "or describe the system as a Network."
            )
        self._set(
            name=checks.label(name),
            timed=any(part.timed for part in inner),
            symbols=symbolic.symbols_in(*parameters).union(*(part.symbols for part in inner)),
            _inner=tuple(inner),
            _size=size,
            _levels=levels,
            _rows=rows + max(part._rows for part in inner),
            _tolerance=max(part._tolerance for part in inner),
            _subtracts_for_F=any(part._subtracts_for_F for part in inner),
            _repaired=any(part._repaired for part in inner),
            _has_repairable=any(part._has_repairable for part in inner),
            _ignores_repair=any(part._ignores_repair for part in inner),
        )

    def __getstate__(self) -> dict[str, Any]:
        """What a pickle needs, without the tables and compiled functions that can be made again."""
        remade = {name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property)}
        return {
            name: value
            for name, value in vars(self).items()
            if name not in remade - {"_span", "_breakpoints"}
        }

    # The primitives

    @cached
    def _solver(self) -> Life | None:
        """Another life that does the arithmetic for this one, such as a Markov chain or a convolution.

        This is the only way to delegate. Every method that can be handed over begins by saying so.
        """
        return None

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H(t) and h(t). h is 0 where H is inf, and NaN where it is not known."""
        if self._solver:
            return self._solver._hazards(t)
        raise TypeError(f"{type(self).__name__} needs a method _hazards(t) that gives H and h.")

    def _formula(self) -> sp.Expr:
        """R as a formula in rk.t."""
        if self._solver:
            return self._solver._formula()
        raise TypeError(f"{type(self).__name__} needs a method _formula() that gives R in rk.t.")

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """n random lives, by inverting R."""
        if self._solver:
            return self._solver._draw(n, rng)
        return self._age_at(rng.standard_exponential(n))

    # Where an integral must look closely

    @cached
    def _span(self) -> Span:
        """Roughly where in ln t the failures lie. It need only be a good place to start looking."""
        if self._solver:
            return self._solver._span
        spans = [part._span for part in self._inner if part.timed] or [(0.0, 0.0)]
        return min(low for low, _ in spans), max(high for _, high in spans)

    @cached
    def _breakpoints(self) -> tuple[float, ...]:
        """The times after 0 at which the curves are not smooth."""
        if self._solver:
            return self._solver._breakpoints
        return tuple({point for part in self._inner for point in part._breakpoints})

    @cached
    def _cycles(self) -> Cycles:
        """The breakpoints that come back in every period."""
        return list({cycle for part in self._inner for cycle in part._cycles})

    def _cycles_after(self, age: float) -> Cycles:
        return [(period, (phase - age) % period) for period, phase in self._cycles]

    def _breakpoints_after(self, age: float) -> tuple[float, ...]:
        """The later breakpoints, counted from this age."""
        return tuple(point - age for point in self._breakpoints if point > age)

    @property
    def _delayed(self) -> tuple[float, Life]:
        """A time before which nothing fails, and the life counted from then."""
        return 0.0, self

    # Numbers derived from the primitives

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        if self._solver:
            return self._solver._reliability(t)
        return np.exp(-self._hazards(t)[0])

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        if self._solver:
            return self._solver._unreliability(t)
        return -np.expm1(-self._hazards(t)[0])

    def _log_reliability(self, t: np.ndarray) -> np.ndarray:
        return -self._hazards(t)[0]

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        if self._solver:
            return self._solver._log_pdf(t)
        H, h = self._hazards(t)
        return np.where(np.isnan(h) & (H > 1e4), -H, np.log(h) - H)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H(age + t) − H(age), from the hazard wherever the subtraction would lose digits; and h(age + t).

        Both come from one pass, or the work would double with each `given` inside another.
        """
        H, h = self._hazards(np.append(age + t, age))
        gain = H[:-1] - H[-1]
        close = gain < H[-1] * min(1e7 * self._tolerance, 0.05)
        close &= t < 10 * min((period for period, _ in self._cycles), default=math.inf)
        if close.any():
            breakpoints = (
                *self._breakpoints_after(age),
                *breakpoints_before(t[close].max(), self._cycles_after(age)),
            )

            def log_gain(t: np.ndarray) -> np.ndarray:
                return integrals.log_convolution(
                    lambda s: np.log(self._hazards(age + s)[1]),
                    lambda rest, _: 0 * rest,
                    (breakpoints, ()),
                    t,
                    self._tolerance,
                    integrals.EDGE,
                )

            table = Table(log_gain, self._span, breakpoints, 10 * self._tolerance)
            gain[close] = np.exp(table.if_many(t[close]))
        return gain, h[:-1]

    def _mean(self) -> float:
        """The MTTF: the area under R, by numerical integration."""
        if self._solver:
            return self._solver._mean()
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
                [mean - point for point in self._breakpoints if point < mean],
                self._tolerance,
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

        return integrals.log_area(log_g, self._span, self._breakpoints_after(origin), self._tolerance)

    def _integral(self, curve: Function) -> Integral:
        return Integral(
            lambda t: np.log(self._batched(curve, t)),
            self._span,
            self._breakpoints,
            self._cycles,
            self._tolerance,
        )

    def _areas(self, curve: Function, ends: np.ndarray) -> np.ndarray:
        """The area under one of this life's curves, from 0 to each end."""
        return self._integral(curve).up_to(ends) if ends.size else ends

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        """The times at which the cumulative hazard reaches these values."""
        if self._solver:
            return self._solver._age_at(H)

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
        self._need_digits(age, goal < 1 - 1e-7)
        return age

    def _pdf(self, t: np.ndarray) -> np.ndarray:
        """f = h·R, or NaN where it is not known."""
        H, h = self._hazards_from_the_right(t)
        return np.where(H > 1500, 0.0, np.where(H > 700, np.exp(np.log(h) - H), h * np.exp(-H)))

    def _hazard(self, t: np.ndarray) -> np.ndarray:
        """h, which is inf once the life has ended, or NaN where it is not known."""
        H, h = self._hazards_from_the_right(t)
        return np.where(H == np.inf, np.inf, h)

    def _hazards_from_the_right(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H and h, with the limit of h at each breakpoint where it has no value of its own."""
        H, h = self._hazards(t)
        at_break = np.isin(t, (0, *self._breakpoints))
        for period, phase in self._cycles:
            at_break |= split(t, period)[1] == phase
        if not self._subtracts_for_F:
            for point in np.unique(t[at_break & np.isnan(h) & (H < 1e3)]):
                h = np.where(t == point, self._hazard_just_after(point), h)
        return H, h

    def _hazard_just_after(self, point: float) -> float:
        """The limit of h where it has the form 0 × ∞, as for two early-failure parts in parallel at t = 0."""
        step = 4 * np.spacing(point) if point else math.exp(max(self._span[0] - 250, -integrals.EDGE))
        near, far = self._hazards(point + step * np.array([1.0, 1024.0]))[1]
        if near == 0 or abs(far / near - 1) < 1e-4:
            return near
        return 0.0 if near < far else math.inf if near > far else math.nan

    # Formulas derived from the primitives

    def _pdf_formula(self) -> sp.Expr:
        return -symbolic.slope(self._formula())

    def _hazard_formula(self) -> sp.Expr:
        if self._solver:
            return self._solver._hazard_formula()
        R = self._formula()
        return -symbolic.slope(R) * (1 / R).xreplace({sp.zoo: sp.oo})

    def _mean_formula(self) -> sp.Expr:
        if self._solver:
            return self._solver._mean_formula()
        self._limit_formula()
        return symbolic.integral(self._formula(), 0, sp.oo)

    def _std_formula(self) -> sp.Expr:
        if self._solver:
            return self._solver._std_formula()
        mean = self._mean_formula()
        if sp.oo in sp.Mul.make_args(mean) + sp.Add.make_args(mean):
            return sp.oo
        std = sp.sqrt(variance := symbolic.integral(2 * TIME * self._formula(), 0, sp.oo) - mean**2)
        return std if variance.is_Add else sp.powdenest(std, force=True)

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        self._limit_formula()
        return symbolic.solve_for_time(self._formula(), goal)

    # From the user's question to a number

    def _checked_time(self, time: Any) -> Any:
        """The time as a formula, if the answer is to be one; and otherwise as an array."""
        if time is None and self.timed:
            raise KindError("this model changes with age, so give a time, as in reliability(100) or rk.t.")
        time = 0.0 if time is None else time
        if isinstance(time, sp.Expr) and time.free_symbols or (self.symbols and np.ndim(time) == 0):
            time = symbolic.formula(checks.non_negative("time", time))
            self._limit_formula()
            return time
        times = checks.times(time)
        self._need_numbers("an array of times")
        return times

    def _evaluate(self, curve: Function, t: np.ndarray) -> Any:
        """curve(t): a float for one time, and for many an array of their shape."""
        with np.errstate(all="ignore"):
            result = self._batched(curve, t.ravel()) if t.size else np.empty(0)
        return result.reshape(t.shape) if t.ndim else float(result[0])

    @property
    def _batch(self) -> int:
        return max(16, min(32_768, 2_000_000 // self._rows))

    def _batched(self, f: Function, t: np.ndarray) -> np.ndarray:
        return integrals.in_batches(f, t, self._batch)

    # Warnings and refusals

    def _warn_if_repair_is_ignored(self) -> None:
        if self._ignores_repair:
            checks.warn(
                "this system's life ignores repair, since a Markov part counts as lost once it is first "
                "down; to count repair while other parts carry on, write the system as one Markov model."
            )

    def _need_time(self, what: str) -> None:
        if not self.timed:
            raise KindError(
                f"a model of fixed probabilities has no time in it, and so cannot have {what}; "
                "give its parts lifetimes, such as Exponential(rate=0.001)."
            )

    def _need_numbers(self, what: str) -> None:
        if self.symbols:
            names = ", ".join(sorted(map(str, self.symbols)))
            raise ValueError(
                f"{what} needs numbers, but the model has the symbols {names}; give them values."
            )

    def _need_digits(self, result: Any, large_enough: Any) -> None:
        """Refuse a result that rests on a small F, if F is known only as 1 − R."""
        if self._subtracts_for_F and not np.all(large_enough):
            raise AccuracyError(
                "relkit cannot find so small a chance of failure accurately from a plain function for R(t); "
                "give it as a formula in rk.t, or use from_hazard or from_pdf.",
                result,
            )

    def _need_hazard(self, what: str, t: np.ndarray, result: Any) -> None:
        """Refuse a density or a hazard that is not known accurately at one of the times."""
        if np.any(unknown := np.isnan(result)):
            raise AccuracyError(
                f"relkit cannot find the {what} accurately at t = {t.flat[unknown.argmax()]:g}, "
                "where the reliability is too small or too rough; try another time, or give your own "
                "functions as formulas in rk.t.",
                result,
            )
        if self._subtracts_for_F:
            t_times_h = self._evaluate(lambda t: t * self._hazard(t), t)
            self._need_digits(result, (t == 0) | ~np.less(t_times_h, 1e-6))

    def _limit_formula(self) -> None:
        if self._size > MOST_PARTS_IN_FORMULA or self._levels > MOST_LEVELS_IN_FORMULA:
            raise ValueError(
                f"a formula can have {MOST_PARTS_IN_FORMULA:,} parts, nested {MOST_LEVELS_IN_FORMULA} deep; "
                "give every parameter a number and ask at numeric times, or take one subsystem at a time."
            )

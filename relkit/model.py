"""What every model can answer.

A new kind of model supplies three primitives: `_hazards` (numbers), `_formula` (sympy) and `_draw`
(simulation). `Model` derives every measure from them. Any other method with a leading underscore may be
overridden where there is a closed form or a quicker way.

The cumulative hazard H = −ln R carries both R = exp(−H) and F = −expm1(−H) to full precision, whether
F is 1e-100 or R is too small for a float.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import sympy as sp

from relkit import checks, numerics, symbolic
from relkit.checks import KindError, Value
from relkit.numerics import AccuracyError, Function, Span
from relkit.symbolic import formula
from relkit.symbolic import t as TIME
from relkit.tabulated import Table

MOST_PARTS = 1_000_000
MOST_LEVELS = 100
MOST_LEVELS_IN_FORMULA = 30
MOST_PARTS_IN_FORMULA = 1000
MOST_LIVES = 100_000_000


class Model(ABC):
    """Anything with a life, from one part to a whole plant. It cannot be changed once made."""

    name: str | None = None
    timed = True  # whether the reliability depends on time
    three_state = False
    symbols: frozenset[sp.Symbol] = frozenset()  # the parameters that are still symbols

    _inner: tuple[Model, ...] = ()  # the models that this one is made of
    _size, _levels = 1, 0  # how many parts it has in all, and how deeply they nest
    _rows = 1  # how many arrays it holds at once, which sets the size of a batch
    _noise = 1e-11  # the relative error that an integral of its curves can be held to
    _blurred = False  # whether some part's F is known only as 1 − R
    _constant_rate: Value | None = None

    def _set(self, **values: Any) -> None:
        vars(self).update(values)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a model cannot be changed; make a new one with the {name} that you want.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def _adopt(self, inner: Sequence[Model], name: str | None, *parameters: Value, rows: int = 1) -> None:
        """Take on the traits of the models inside this one."""
        size, levels, most_rows, noise, timed, blurred = 0, 0, 0, 0.0, False, False
        symbols = symbolic.symbols_in(*parameters)
        for part in inner:
            size += part._size
            timed, blurred = timed or part.timed, blurred or part._blurred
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
        self._set(name=checks.label(name), timed=timed, symbols=symbols, _inner=tuple(inner), _size=size)
        self._set(_levels=levels + 1, _rows=most_rows + rows, _noise=noise, _blurred=blurred)

    def named(self, name: str | None) -> Self:
        """The same model, under the name that diagrams, cut sets and importances will use."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), name=checks.label(name))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        """What a pickle needs, without the tables and compiled functions that can be made again."""
        remade = {name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property)}
        return {
            name: value for name, value in vars(self).items() if name not in remade - {"_span", "_corners"}
        }

    def __repr__(self) -> str:
        arguments = [*self._arguments(), *([f"name={self.name!r}"] if self.name else [])]
        return f"{self._maker()}({', '.join(arguments)})"

    def _maker(self) -> str:
        return type(self).__name__

    def _arguments(self) -> list[str]:
        return []

    # The measures

    def reliability(self, t: Any = None) -> Any:
        """R(t), the chance of lasting beyond t: a float, an array for an array, or a formula for rk.t.

        >>> import relkit as rk
        >>> round(rk.Exponential(rate=0.00034).reliability(720), 6)
        0.782861
        """
        return self._measure(t, self._reliability, self._formula)

    def unreliability(self, t: Any = None) -> Any:
        """F(t) = 1 − R(t), found without the subtraction.

        >>> import relkit as rk
        >>> f"{rk.Parallel(*[rk.Exponential(rate=1e-9)] * 4).unreliability(1):.3g}"
        '1e-36'
        """
        F = self._measure(t, self._unreliability, lambda: 1 - self._formula())
        if self._blurred and not isinstance(F, sp.Basic):
            self._trust(F, (F > 1e-8) | (np.asarray(t) == 0))
        return F

    def pdf(self, t: Any) -> Any:
        """f(t) = −dR/dt, the density of the life."""
        self._need_time("a density")
        return self._rate(t, "pdf", self._pdf_formula)

    def hazard(self, t: Any) -> Any:
        """h(t) = f(t)/R(t), the failure rate of the survivors. It is inf once there are none."""
        self._need_time("a hazard")
        return self._rate(t, "hazard", self._hazard_formula)

    def fails_open(self) -> Any:
        """For three-state parts, the chance that no path conducts."""
        raise KindError(
            "these parts have only one way to fail; use unreliability(), or build the system from "
            "ThreeState(open=, short=)."
        )

    def fails_short(self) -> Any:
        """For three-state parts, the chance that some path is shorted from end to end."""
        return Model.fails_open(self)

    def mttf(self) -> Any:
        """The mean life, which is the area under R(t). It is inf if that area is.

        >>> import relkit as rk
        >>> round(rk.Parallel(rk.Exponential(rate=1), rk.Exponential(rate=1)).mttf(), 6)
        1.5
        """
        self._need_time("an MTTF")
        with np.errstate(all="ignore"):
            return self._mean_formula() if self.symbols else float(self._mean())

    def std(self) -> Any:
        """The standard deviation of the life, or inf if it has none."""
        self._need_time("a standard deviation")
        with np.errstate(all="ignore"):
            return self._std_formula() if self.symbols else float(self._std())

    def median(self) -> Any:
        """The age by which half have failed."""
        self._need_time("a median life")
        if self.symbols:
            return self._age_formula(sp.S.Half)
        return self.design_life(0.5) if self.reliability(0) > 0.5 else 0.0

    def design_life(self, goal: Any) -> Any:
        """The age at which R(t) falls to `goal`, or inf if it never does.

        >>> import relkit as rk
        >>> round(rk.Exponential(rate=0.00034).design_life(0.95), 3)
        150.863
        """
        self._need_time("a design life")
        if np.iterable(goal) and not isinstance(goal, str):
            return np.array([self.design_life(each) for each in goal])
        goal = checks.goal(goal)
        if self.symbols or not isinstance(goal, float):
            return self._age_formula(formula(goal))
        with np.errstate(all="ignore"):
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

    def given(self, age: Any) -> Model:
        """The life that remains to a survivor of this age: R(t | age) = R(age + t)/R(age).

        >>> import relkit as rk
        >>> round(rk.Weibull(scale=100, shape=2).given(50).reliability(10), 6)
        0.895834
        """
        from relkit.given import Given

        return Given(self, age)

    def simulate(self, n: int, seed: Any = None) -> np.ndarray:
        """n random lives, drawn part by part. A part of fixed reliability lives for ever or not at all.

        >>> import relkit as rk
        >>> lives = rk.Series(rk.Exponential(rate=1), rk.Exponential(rate=3)).simulate(100_000, seed=1)
        >>> round(float(lives.mean()), 2)
        0.25
        """
        n = checks.whole("n", n, least=1, most=MOST_LIVES)
        self._need_numbers("a simulation")
        if seed is not None and not isinstance(seed, np.random.Generator):
            seed = checks.whole("seed", seed)
        chance, lives = np.random.default_rng(seed), np.empty(n)
        with np.errstate(all="ignore"):
            for i in range(0, n, self._batch):
                batch = self._draw(min(self._batch, n - i), chance)
                if self.three_state:  # whether it conducts, then whether it is shorted
                    conducts, shorted = batch.reshape(2, -1)
                    batch = np.where(shorted > 0, 0.0, conducts)
                lives[i : i + batch.size] = batch
        return lives

    # The primitives

    @abstractmethod
    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H(t) and h(t). h is 0 where H is inf, and NaN where it is not known."""

    @abstractmethod
    def _formula(self) -> sp.Expr:
        """R as a formula in rk.t."""

    @abstractmethod
    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        """n random lives."""

    @cached_property
    def _span(self) -> Span:
        """Roughly where in ln t the failing goes on. It need only be a good place to start looking."""
        spans = [part._span for part in self._inner if part.timed] or [(0.0, 0.0)]
        return min(low for low, _ in spans), max(high for _, high in spans)

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        """The times after 0 at which the curves are not smooth."""
        return tuple({corner for part in self._inner for corner in part._corners})

    def _corners_after(self, age: float) -> tuple[float, ...]:
        """The later corners, counted from this age."""
        return tuple(corner - age for corner in self._corners if corner > age)

    # Numbers derived from the primitives

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-self._hazards(t)[0])

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return -np.expm1(-self._hazards(t)[0])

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
        if close.any():
            corners = self._corners_after(age)

            def log_gain(t: np.ndarray) -> np.ndarray:
                return numerics.log_convolution(
                    lambda s: np.log(self._hazards(age + s)[1]),
                    lambda rest, _: 0 * rest,
                    (corners, ()),
                    t,
                    self._noise,
                    numerics.EDGE,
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
        below = numerics.log_area(
            lambda x: 2 * x + np.log(self._batched(self._unreliability, np.maximum(mean - np.exp(x), 0))),
            (min(low, math.log(mean)), high),
            [mean - corner for corner in self._corners if corner < mean],
            self._noise,
            end=math.log(mean),
        )
        return float(np.exp((math.log(2) + np.logaddexp(below, self._log_moment(mean, 2))) / 2))

    def _log_moment(self, origin: float, power: int) -> float:
        """ln of the integral of u^(power − 1)·R(origin + u) over all u > 0."""
        far = self._span[1] + 65

        def log_g(x: np.ndarray) -> np.ndarray:
            t = origin + np.exp(x)
            if x[-1] > far and x[0] > far - 20:  # in a heavy tail, R matters even after it underflows
                return power * x - self._hazards(t)[0]
            return power * x + np.log(self._batched(self._reliability, t))

        return numerics.log_area(log_g, self._span, self._corners_after(origin), self._noise)

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        """The times at which the cumulative hazard reaches these values."""

        def cumulative(t: np.ndarray) -> np.ndarray:
            result = -np.log(self._batched(self._reliability, t))
            if np.any(young := result < 0.01):
                result[young] = -np.log1p(-self._batched(self._unreliability, t[young]))
            return result

        return numerics.invert(cumulative, H, self._span)

    # Formulas derived from the primitives

    def _pdf_formula(self) -> sp.Expr:
        return -self._formula().diff(TIME)

    def _hazard_formula(self) -> sp.Expr:
        R = self._formula()
        return -R.diff(TIME) * (1 / R).xreplace({sp.zoo: sp.oo})

    def _mean_formula(self) -> sp.Expr:
        return symbolic.integral(self._checked(self._formula), 0, sp.oo)

    def _std_formula(self) -> sp.Expr:
        mean = self._mean_formula()
        variance = symbolic.integral(2 * TIME * self._formula(), 0, sp.oo) - mean**2
        return sp.oo if sp.oo in sp.Mul.make_args(mean) + sp.Add.make_args(mean) else sp.sqrt(variance)

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        return symbolic.solve_for_time(self._checked(self._formula), goal)

    # Handling the time argument

    @property
    def _batch(self) -> int:
        return max(16, min(32_768, 2_000_000 // self._rows))

    def _batched(self, f: Function, t: np.ndarray) -> np.ndarray:
        return numerics.in_batches(f, t, self._batch)

    def _checked(self, make: Callable[[], sp.Expr]) -> sp.Expr:
        if self._size > MOST_PARTS_IN_FORMULA or self._levels > MOST_LEVELS_IN_FORMULA:
            raise ValueError(
                f"a formula can have {MOST_PARTS_IN_FORMULA:,} parts, nested {MOST_LEVELS_IN_FORMULA} deep; "
                "give every parameter a number and ask at numeric times, or take one subsystem at a time."
            )
        return make()

    def _measure(self, time: Any, numbers: Function, make_formula: Callable[[], sp.Expr]) -> Any:
        if time is None:
            if self.timed:
                raise KindError(
                    "this model changes with age, so give a time, as in reliability(100) or rk.t."
                )
            time = 0.0
        if isinstance(time, sp.Expr) and time.free_symbols or (self.symbols and np.ndim(time) == 0):
            time = formula(checks.non_negative("time", time))
            return symbolic.at_time(self._checked(make_formula), time)
        times = checks.times(time)
        self._need_numbers("an array of times")
        with np.errstate(all="ignore"):
            result = self._batched(numbers, times.ravel()) if times.size else np.empty(0)
        return result.reshape(times.shape) if times.ndim else float(result[0])

    def _rate(self, time: Any, measure: str, make_formula: Callable[[], sp.Expr]) -> Any:
        """The density or the hazard, or a refusal where it is not known."""
        doubts = []

        def numbers(t: np.ndarray) -> np.ndarray:
            H, h = self._hazards(t)
            corner = np.isnan(h) & (H < 1e3) & np.isin(t, (0, *self._corners))
            if corner.any() and not self._blurred:
                h = h.copy()
                for at in np.unique(t[corner]):
                    h[corner & (t == at)] = self._hazard_just_after(at)
            doubts.append(self._blurred and np.any((t > 0) & (t * h < 1e-6) & (H < np.inf)))
            if measure == "hazard":
                return np.where(H == np.inf, np.inf, h)
            return np.where(H > 1500, 0.0, np.where(H > 700, np.exp(np.log(h) - H), h * np.exp(-H)))

        result = self._measure(time, numbers, make_formula)
        if doubts and np.isnan(result).any():
            at = np.asarray(time, float).ravel()[np.isnan(result).argmax()]
            raise AccuracyError(
                f"relkit cannot find the {measure} accurately at t = {at:g}, where the reliability is too "
                "small or too rough; try another time, or give your own functions as formulas in rk.t.",
                result,
            )
        self._trust(result, not any(doubts))
        return result

    def _hazard_just_after(self, corner: float) -> float:
        """The limit of h where it has the form 0 × ∞, as for two early-failure parts in parallel at t = 0."""
        step = 4 * np.spacing(corner) if corner else math.exp(max(self._span[0] - 250, -numerics.EDGE))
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


def written(value: Value) -> str:
    """A parameter, as it would be typed."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)

"""Planned maintenance: renewal at fixed times, replacement at an age, and tests for hidden failures."""

import math
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, periodic_integrals, replacement, symbolic
from relkit._engine.advice import as_in
from relkit._engine.checks import KindError, Value
from relkit._engine.definition import Definition, written
from relkit._engine.description import Description, Rule
from relkit._engine.integrals import EDGE, Span
from relkit._engine.life import cached
from relkit._engine.symbolic import formula, symbols_in
from relkit._engine.symbolic import t as TIME
from relkit.lifetimes import as_model
from relkit.model import Model

__all__ = ["average_unavailability", "best_age", "cost_rate", "renewed"]


class Renewed(Model):
    """R(nT + u) = R(T)ⁿ·R(u): n whole periods survived, and u of the next. `renewed` makes one."""

    model: Model
    every: Value

    def __init__(self, model: Any, *, every: Any, name: str | None = None) -> None:
        model, every = _aging(model, "a renewal"), checks.positive("every", every)
        self._adopt([model], name or model.name, every)
        self._set(model=model, every=every, _constant_rate=model._constant_rate)

    def _formula(self) -> sp.Expr:
        R, T = self.model._formula(), formula(self.every)
        n = sp.floor(TIME / T)
        return R if self._constant_rate is not None else R.subs(TIME, T) ** n * R.subs(TIME, TIME - n * T)

    def _mean_formula(self) -> sp.Expr:
        """The running time in one period, over the probability that the period is the last."""
        if self._constant_rate is not None:
            return self.model._mean_formula()
        return _running_time(self.model, self.every) / (
            1 - self.model._formula().subs(TIME, formula(self.every))
        )

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """A new life in each period, until one ends in it. Where under 1 in 50 would, R is inverted."""
        if self._H_per_period < 0.02:
            return super()._draw(n, rng)
        lives, going = np.zeros(n), np.arange(n)
        while going.size:
            life = self.model._draw(going.size, rng)
            lives[going] += np.minimum(life, self.every)
            going = going[life > self.every]
        return lives

    def _describe(self) -> Description:
        letters, mttf = {"R": self.model, "T": self.every}, Description().mttf
        if not self.symbols:
            letters |= {"M": _running_time(self.model, self.every), "F": -math.expm1(-self._H_per_period)}
            mttf = Rule(
                "M is the area under R in one period of {T}, and F the chance of failing in it", "M/F"
            )
        rule = Rule("renewed every T = {T}", "R(T)**floor(t/T) * R(t - T*floor(t/T))")
        return Description(letters, rule, mttf, ["renewed every {T}"], "frame", [self.model])

    # The same in numbers

    @cached
    def _H_per_period(self) -> float:
        """H(T), the hazard met in each whole period."""
        with np.errstate(all="ignore"):
            return float(self.model._hazards(np.array([self.every]))[0][0])

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        n, u = periodic_integrals.split(t, self.every)
        H, h = self.model._hazards(u)
        H = H + np.where((n > 0) & (self._H_per_period > 0), n * self._H_per_period, 0)
        return H, np.where(H == np.inf, 0.0, h)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        n, u = periodic_integrals.split(t, self.every)
        return np.exp(
            -np.where((n > 0) & (self._H_per_period > 0), n * self._H_per_period, 0)
        ) * self.model._reliability(u)

    def _mean(self) -> float:
        F = -math.expm1(-self._H_per_period)
        self._need_digits(None, F > 1e-8)
        return _running_time(self.model, self.every) / F if F else math.inf

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        if not self._H_per_period:
            return np.full(H.shape, np.inf)
        n, rest = np.divmod(H, self._H_per_period)
        return n * self.every + np.minimum(self.model._age_at(rest), self.every)

    @cached
    def _span(self) -> Span:
        (low, high), period = self.model._span, math.log(self.every)
        life = period - math.log(self._H_per_period) if self._H_per_period else period
        return min(low, period), min(max(min(high, period), life), EDGE)

    @cached
    def _breakpoints(self) -> tuple[float, ...]:
        return tuple(point for point in self.model._breakpoints if point < self.every)

    @cached
    def _cycles(self) -> periodic_integrals.Cycles:
        inside = periodic_integrals.breakpoints_before(self.every, self.model._cycles)
        return [(self.every, phase) for phase in {0.0, *self._breakpoints, *inside}]

    def _definition(self) -> Definition:
        return (self.model,), {"every": self.every}

    def _maker(self) -> str:
        return "maintain.renewed"

    def _arguments(self) -> list[str]:
        return [repr(self.model), f"every={written(self.every)}"]


@as_in("renewed(model, every=20)")
def renewed(model: Any, *, every: Any, name: str | None = None) -> Model:
    """R(nT + u) = R(T)ⁿ·R(u): the life of a model that is made as good as new `every` T, until it fails.

    >>> import relkit as rk
    >>> round(renewed(rk.Weibull(scale=100, shape=2), every=20).mttf(), 3)
    503.347
    """
    return Renewed(model, every=every, name=name)


@as_in("cost_rate(model, age, planned=1, failure=5)")
def cost_rate(model: Any, age: Any, *, planned: Any, failure: Any) -> Any:
    """C = [planned·R(age) + failure·F(age)] / ∫R from 0 to age: the long-run cost per unit of time.

    A unit is replaced at `age` or when it fails, whichever is first. `failure` is the whole cost of a
    replacement after a failure. An age of inf is running to failure.

    >>> import relkit as rk
    >>> round(cost_rate(rk.Weibull(scale=1000, shape=2.5), 500, planned=1, failure=5), 6)
    0.003462
    """
    model = _aging(model, "a cost rate")
    planned, failure = checks.positive("planned", planned), checks.positive("failure", failure)
    if np.ndim(age) == 0:
        if age in (math.inf, sp.oo):
            mean = model.mttf()
            return failure / mean if mean else math.inf
        age = age if isinstance(age, sp.Expr) and age.has(TIME) else checks.non_negative("age", age)
    elif np.any(never := np.asarray(age) == math.inf):
        rates = cost_rate(model, np.where(never, 0, age), planned=planned, failure=failure)
        return np.where(never, cost_rate(model, math.inf, planned=planned, failure=failure), rates)
    elif symbols_in(planned, failure):
        raise ValueError("an array of ages needs numbers for the costs; give them values, or give one age.")
    R = model.reliability(age)
    if isinstance(R, sp.Expr) or symbols_in(planned, failure):
        return (formula(planned) * R + formula(failure) * (1 - R)) / _running_time(model, age)
    with np.errstate(all="ignore"):
        rate = replacement.cost_rates(model, checks.times(age), planned, failure)
    return rate if np.ndim(age) else float(rate)


@as_in("best_age(model, planned=1, failure=5)")
def best_age(model: Any, *, planned: Any, failure: Any) -> float:
    """The age of replacement with the lowest `cost_rate`, or inf if running to failure costs no more.

    >>> import relkit as rk
    >>> round(best_age(rk.Weibull(scale=1000, shape=2.5), planned=1, failure=5), 3)
    493.047
    >>> best_age(rk.Exponential(rate=0.01), planned=1, failure=5)
    inf
    """
    model = _aging(model, "a best age")
    model._need_numbers("the search for a best age")
    planned = checks.number("planned", checks.positive("planned", planned))
    failure = checks.number("failure", checks.positive("failure", failure))
    if planned >= failure or model._constant_rate is not None:
        return math.inf
    model._warn_if_repair_is_ignored()
    with np.errstate(all="ignore"):
        return replacement.best_age(model, planned, failure)


@as_in("average_unavailability(model, test_every=8760)")
def average_unavailability(model: Any, *, test_every: Any) -> Any:
    """U = (1/T)·∫F from 0 to T: the share of time spent failed, if only a test every T finds a failure.

    Each test takes no time, and leaves the whole model as good as new.

    >>> import relkit as rk
    >>> round(average_unavailability(rk.Exponential(rate=1e-5), test_every=8760), 7)
    0.0425486
    """
    model = as_model(model)
    if model._repaired or not model.symbols and model._cycles:
        raise KindError(
            "average_unavailability is for failures that stay hidden until a test of the whole model; give "
            "its parts plain lifetimes, which are neither repaired nor renewed."
        )
    if np.ndim(test_every):
        return np.array([average_unavailability(model, test_every=each) for each in test_every])
    T = test_every
    T = T if isinstance(T, sp.Expr) and T.has(TIME) else checks.positive("test_every", T)
    F = model.unreliability(T)  # which refuses an F that is not known accurately
    if not model.timed:
        return F
    if isinstance(F, sp.Expr):
        return 1 - _running_time(model, T) / formula(T)
    with np.errstate(all="ignore"):
        return min(float(model._areas(model._unreliability, np.array([T]))[0]) / T, 1.0)


def _aging(model: Any, what: str) -> Model:
    model = as_model(model)
    model._need_time(what)
    return model


def _running_time(model: Model, age: Value) -> Any:
    """∫R from 0 to the age: how long a unit runs on average, if it is stopped at that age."""
    if model.symbols or not isinstance(age, float):
        model._limit_formula()
        return symbolic.integral(model._formula(), 0, age)
    with np.errstate(all="ignore"):
        return float(model._areas(model._reliability, np.array([age]))[0])

"""The remaining life of a survivor, in numbers."""

import math
from collections.abc import Iterator

import numpy as np
import sympy as sp

from relkit._engine.checks import AccuracyError, Value
from relkit._engine.definition import written
from relkit._engine.integrals import Span
from relkit._engine.life import Life, cached
from relkit._engine.periodic_integrals import Cycles
from relkit._engine.symbolic import formula
from relkit._engine.symbolic import t as TIME

MOST_AGES = 16  # survivors inside survivors


class Survivor(Life):
    model: Life
    age: Value
    _H_at_age: float  # H(age)
    _hazard_now: float
    _ages: int  # how deeply `given` nests, counting this one
    _log_draws: float  # ln of how many whole lives a simulation would draw for each that it keeps

    def _survive(self, model: Life, age: Value) -> None:
        within = list(_survivors_in(model))
        ages = 1 + max((part._ages for part in within), default=0)
        if ages > MOST_AGES:
            raise ValueError(
                f"given() can nest {MOST_AGES} deep; give each part its own age, as in "
                "Series(pump.given(500), valve.given(20))."
            )
        self._set(model=model, age=age, _constant_rate=model._constant_rate, _ages=ages)
        if not self.symbols:
            with np.errstate(all="ignore"):
                H, h = (float(each[0]) for each in model._hazards(np.array([age])))
            if H == math.inf:
                raise ValueError(f"age must be one that some units survive, but R({written(age)}) is 0.")
            if math.isnan(h) and H > 100:
                raise AccuracyError(
                    f"relkit cannot follow this model accurately to an age of {written(age)}, where the "
                    "reliability is too small; try a lower age."
                )
            inner = max(
                (part._log_draws + math.log(2) for part in within), default=0
            )  # each draws twice or more
            self._set(_H_at_age=H, _hazard_now=h, _log_draws=H + inner)

    @cached
    def _span(self) -> Span:
        low, high = self.model._span
        return min(low, -math.log(self._hazard_now)) if 0 < self._hazard_now < math.inf else low, high

    @cached
    def _breakpoints(self) -> tuple[float, ...]:
        return self.model._breakpoints_after(self.age)

    @cached
    def _cycles(self) -> Cycles:
        return self.model._cycles_after(self.age)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.model._hazards_after(self.age, t)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        if self._H_at_age < 30:
            R = self.model._reliability(np.append(self.age + t, self.age))
            return np.minimum(R[:-1] / R[-1], 1)
        return super()._reliability(t)

    def _hazard_formula(self) -> sp.Expr:
        return self.model._hazard_formula().subs(TIME, formula(self.age) + TIME)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """Whole lives, of which the survivors are kept. Where under 1 in 150 would be, R is inverted."""
        if self._log_draws > 5:
            return self._age_at(rng.standard_exponential(n))
        kept, count = [], 0
        while count < n:
            lives = self.model._draw(max(n, min(1000, self._batch)), rng)
            kept.append(lives[lives > self.age] - self.age)
            count += kept[-1].size
        return np.concatenate(kept)[:n]


def _survivors_in(model: Life) -> Iterator[Survivor]:
    """The outermost survivors among a model's parts."""
    for part in set(model._inner):
        yield from [part] if isinstance(part, Survivor) else _survivors_in(part)

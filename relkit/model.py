"""What every model can answer.

Each measure checks the question, and then calls the method that does the arithmetic: `reliability` calls
`_reliability` for a number or `_formula` for a formula, and `mttf` calls `_mean` or `_mean_formula`. Look for
that method in the model's own class. Where a class has none, the general one in _engine/life.py serves.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.checks import KindError
from relkit._engine.definition import Defined, Definition, written
from relkit._engine.description import Description, Rule, by_formula
from relkit._engine.survivors import Survivor
from relkit._engine.symbolic import at_time, formula

MOST_LIVES = 100_000_000


class Model(Defined):
    """Anything with a life, from one part to a whole plant. It cannot be changed once made."""

    three_state = False
    _inner: tuple[Model, ...] = ()

    def reliability(self, t: Any = None) -> Any:
        """R(t), the probability of lasting beyond t: a float, an array for an array, or a formula for rk.t.

        >>> import relkit as rk
        >>> round(rk.Exponential(rate=0.00034).reliability(720), 6)
        0.782861
        """
        self._warn_if_repair_is_ignored()
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            return at_time(self._formula(), t)
        return self._evaluate(self._reliability, t)

    def unreliability(self, t: Any = None) -> Any:
        """F(t) = 1 − R(t), found without the subtraction.

        >>> import relkit as rk
        >>> f"{rk.Parallel(*[rk.Exponential(rate=1e-9)] * 4).unreliability(1):.3g}"
        '1e-36'
        """
        self._warn_if_repair_is_ignored()
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            return at_time(1 - self._formula(), t)
        F = self._evaluate(self._unreliability, t)
        self._need_digits(F, (F > 1e-8) | (t == 0))
        return F

    def pdf(self, t: Any) -> Any:
        """f(t) = −dR/dt, the density of the life."""
        self._need_time("a density")
        self._warn_if_repair_is_ignored()
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            return at_time(self._pdf_formula(), t)
        f = self._evaluate(self._pdf, t)
        self._need_hazard("pdf", t, f)
        return f

    def hazard(self, t: Any) -> Any:
        """h(t) = f(t)/R(t), the failure rate of the survivors. It is inf once there are none."""
        self._need_time("a hazard")
        self._warn_if_repair_is_ignored()
        t = self._checked_time(t)
        if isinstance(t, sp.Expr):
            return at_time(self._hazard_formula(), t)
        h = self._evaluate(self._hazard, t)
        self._need_hazard("hazard", t, h)
        return h

    def mttf(self) -> Any:
        """The mean life, which is the area under R(t). It is inf if that area is.

        >>> import relkit as rk
        >>> round(rk.Parallel(rk.Exponential(rate=1), rk.Exponential(rate=1)).mttf(), 6)
        1.5
        """
        self._need_time("an MTTF")
        self._warn_if_repair_is_ignored()
        with np.errstate(all="ignore"):
            return self._mean_formula() if self.symbols else float(self._mean())

    def std(self) -> Any:
        """The standard deviation of the life, or inf if it has none."""
        self._need_time("a standard deviation")
        self._warn_if_repair_is_ignored()
        with np.errstate(all="ignore"):
            return self._std_formula() if self.symbols else float(self._std())

    def median(self) -> Any:
        """The age by which half have failed."""
        self._need_time("a median life")
        self._warn_if_repair_is_ignored()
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
        self._warn_if_repair_is_ignored()
        if np.iterable(goal) and not isinstance(goal, str):
            return np.array([self.design_life(each) for each in goal])
        goal = checks.goal(goal)
        if self.symbols or not isinstance(goal, float):
            return self._age_formula(formula(goal))
        with np.errstate(all="ignore"):
            return self._design_life(goal)

    def given(self, age: Any) -> Model:
        """The life that remains to a survivor of this age: R(t | age) = R(age + t)/R(age).

        >>> import relkit as rk
        >>> round(rk.Weibull(scale=100, shape=2).given(50).reliability(10), 6)
        0.895834
        """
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
        self._warn_if_repair_is_ignored()
        if seed is not None and not isinstance(seed, np.random.Generator):
            seed = checks.whole("seed", seed)
        rng, lives = np.random.default_rng(seed), np.empty(n)
        with np.errstate(all="ignore"):
            for i in range(0, n, self._batch):
                batch = self._draw(min(self._batch, n - i), rng)
                if self.three_state:  # whether it conducts, then whether it is shorted
                    conducts, shorted = batch.reshape(2, -1)
                    batch = np.where(shorted > 0, 0.0, conducts)
                lives[i : i + batch.size] = batch
        return lives

    def fails_open(self) -> Any:
        """For three-state parts, the probability that no path conducts."""
        raise KindError(
            "these parts have only one way to fail; use unreliability(), or build the system from "
            "ThreeState(open=, short=)."
        )

    def fails_short(self) -> Any:
        """For three-state parts, the probability that some path is shorted from end to end."""
        return Model.fails_open(self)

    def _describe(self) -> Description:
        return by_formula(self)


class Given(Survivor, Model):
    """R(t | age) = R(age + t)/R(age). `model.given(age)` makes one."""

    model: Model

    def _formula(self) -> sp.Expr:
        R_later, R_now = symbolic.survivor(self.model._formula(), formula(self.age))
        return symbolic.one_exponential(R_later / R_now)

    def __init__(self, model: Model, age: Any) -> None:
        model._need_time("an age")
        age, name = checks.non_negative("age", age), model.name
        if isinstance(model, Given):
            age, model = model.age + age, model.model
        self._adopt([model], name, age)
        self._survive(model, age)

    def _definition(self) -> Definition:
        return (self.model, self.age), {}

    def _describe(self) -> Description:
        rule = Rule("given that it works at age {a}", "R(a + t)/R(a)")
        if not self.symbols and self.model.reliability(self.age) < 1e-300:
            rule = Rule(f"{rule.words}, from the hazard met since then")
        letters = {"R": self.model, "a": self.age}
        return Description(
            letters, rule, caption=["still working at age {a}"], shape="frame", parts=[self.model]
        )

    def _identity(self) -> Any:
        return self.model.named(None), self.age

    def __repr__(self) -> str:
        return f"{self.model.named(self.name)!r}.given({written(self.age)})"

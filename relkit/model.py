"""What every model can answer.

A model supplies three primitives: `_hazards` (numbers), `_formula` (sympy) and `_draw` (simulation), and
`Model` derives every measure from them. `_reliability` is exp(−H), unless a kind has a quicker way, as those
with a `formula` do. For a new kind of life, that one formula is enough: see `Lifetime`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.checks import KindError, Value
from relkit._engine.definition import Defined, Definition
from relkit._engine.definition import written as written
from relkit._engine.integrals import Function, Span
from relkit._engine.life import Life, cached
from relkit._engine.survivors import Survivor
from relkit._engine.symbolic import formula
from relkit.description import Description, Rule, by_formula

MOST_LIVES = 100_000_000


class Model(Defined):
    """Anything with a life, from one part to a whole plant. It cannot be changed once made."""

    three_state = False
    _inner: tuple[Model, ...] = ()

    # The measures

    def reliability(self, t: Any = None) -> Any:
        """R(t), the chance of lasting beyond t: a float, an array for an array, or a formula for rk.t.

        >>> import relkit as rk
        >>> round(rk.Exponential(rate=0.00034).reliability(720), 6)
        0.782861
        """
        return self._measure(t, partial(self._batched, self._reliability), self._formula)

    def unreliability(self, t: Any = None) -> Any:
        """F(t) = 1 − R(t), found without the subtraction.

        >>> import relkit as rk
        >>> f"{rk.Parallel(*[rk.Exponential(rate=1e-9)] * 4).unreliability(1):.3g}"
        '1e-36'
        """
        F = self._measure(t, partial(self._batched, self._unreliability), lambda: 1 - self._formula())
        if self._blurred and not isinstance(F, sp.Basic):
            self._trust(F, (F > 1e-8) | (np.asarray(t) == 0))
        return F

    def pdf(self, t: Any) -> Any:
        """f(t) = −dR/dt, the density of the life."""
        self._need_time("a density")
        return self._measure(t, partial(self._density_or_hazard, "pdf"), self._pdf_formula)

    def hazard(self, t: Any) -> Any:
        """h(t) = f(t)/R(t), the failure rate of the survivors. It is inf once there are none."""
        self._need_time("a hazard")
        return self._measure(t, partial(self._density_or_hazard, "hazard"), self._hazard_formula)

    def mttf(self) -> Any:
        """The mean life, which is the area under R(t). It is inf if that area is.

        >>> import relkit as rk
        >>> round(rk.Parallel(rk.Exponential(rate=1), rk.Exponential(rate=1)).mttf(), 6)
        1.5
        """
        self._need_time("an MTTF")
        self._mind_repair()
        with np.errstate(all="ignore"):
            return self._mean_formula() if self.symbols else float(self._mean())

    def std(self) -> Any:
        """The standard deviation of the life, or inf if it has none."""
        self._need_time("a standard deviation")
        self._mind_repair()
        with np.errstate(all="ignore"):
            return self._std_formula() if self.symbols else float(self._std())

    def median(self) -> Any:
        """The age by which half have failed."""
        self._need_time("a median life")
        self._mind_repair()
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
        self._mind_repair()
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
        self._mind_repair()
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

    def fails_open(self) -> Any:
        """For three-state parts, the chance that no path conducts."""
        raise KindError(
            "these parts have only one way to fail; use unreliability(), or build the system from "
            "ThreeState(open=, short=)."
        )

    def fails_short(self) -> Any:
        """For three-state parts, the chance that some path is shorted from end to end."""
        return Model.fails_open(self)

    def _describe(self) -> Description:
        return by_formula(self)

    # Handling what the user passes in

    def _adopt(self, inner: Sequence[Model], name: str | None, *parameters: Value, rows: int = 1) -> None:
        """Make this a model of other models."""
        self._take_on(inner, *parameters, rows=rows)
        self._set(name=checks.label(name))

    def _measure(self, time: Any, numbers: Function, make_formula: Callable[[], sp.Expr]) -> Any:
        self._mind_repair()
        return self._evaluated(time, numbers, make_formula)

    def _evaluated(self, time: Any, numbers: Function, make_formula: Callable[[], sp.Expr]) -> Any:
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
            result = numbers(times.ravel()) if times.size else np.empty(0)
        return result.reshape(times.shape) if times.ndim else float(result[0])

    def _mind_repair(self) -> None:
        if self._forgets_repair:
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


def _passed_on(*methods: str) -> list[Any]:
    return [lambda self, *given, name=name: getattr(self._engine, name)(*given) for name in methods]


class Delegate(Model):
    """A model whose life is worked out in the engine."""

    @cached
    def _engine(self) -> Life:
        raise NotImplementedError

    @cached
    def _span(self) -> Span:
        return self._engine._span

    @cached
    def _corners(self) -> tuple[float, ...]:
        return self._engine._corners

    _hazards, _reliability, _unreliability = _passed_on("_hazards", "_reliability", "_unreliability")
    _log_pdf, _age_at, _mean, _draw = _passed_on("_log_pdf", "_age_at", "_mean", "_draw")
    _formula, _mean_formula, _std_formula = _passed_on("_formula", "_mean_formula", "_std_formula")

"""Single parts: exponential, Weibull, normal and lognormal lives, a fixed reliability, and your own lives."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import advice, checks, normal, user_lifetimes
from relkit._engine.arithmetic import complement, exp, expm1, gamma, log, since, sqrt
from relkit._engine.checks import Value
from relkit._engine.definition import Definition, written
from relkit._engine.description import Description, Paper, Rule
from relkit._engine.integrals import Span
from relkit._engine.life import Life, cached
from relkit._engine.parameters import Parametric, forget_closed_forms
from relkit._engine.scipy_lifetimes import SciPyCurve
from relkit._engine.symbolic import formula, symbols_in
from relkit._engine.symbolic import t as TIME
from relkit.model import Model


class Lifetime(Parametric, Model):
    """A kind of life, from its parameters and one formula for R(t).

    The rest follows: `reliability(t)`, `pdf(t)`, `hazard(t)`, `mttf()`, `design_life(goal)`, `simulate(n)`,
    and a place in any system.

    >>> class LogLogistic(Lifetime):
    ...     scale: float
    ...     shape: float
    ...
    ...     def formula(self, t):
    ...         return 1 / (1 + (t / self.scale) ** self.shape)
    >>> round(LogLogistic(scale=100, shape=2).mttf(), 4)
    157.0796

    Parameters are given by name, and are positive. One with a default of 0 may be 0, an `int` is a whole
    number, and a line in the class sets other bounds: `ranges = {"share": (0, 1), "mu": (-np.inf, np.inf)}`.
    """

    @abstractmethod
    def formula(self, t: Any) -> Any:
        """R(t), written with plain arithmetic, numpy, math or sympy."""

    @cached
    def _solver(self) -> Any:
        """What works out every measure from `formula`."""
        with_numbers = None if self.symbols else self._copy_with(lambda value: value)
        return user_lifetimes.lifetime_curve(self._copy_with(formula), with_numbers)

    def _prepare(self) -> None:
        self._set(**self._solver.traits)


class _BuiltIn(Lifetime):
    """For the built-in lives only. One of your own subclasses `Lifetime`, and needs none of this.

    For speed and accuracy, each also gives its mean, its spread and its ages, for both numbers and symbols.
    `_age_at(H)` is the age at which R = exp(−H), and `_hazards(t)` is H and h, with their digits kept.
    """

    _solver: Any = None

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "formula" in vars(cls) and "_hazards" not in vars(cls):
            forget_closed_forms(cls, Lifetime)

    def _prepare(self) -> None:
        pass

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return self.formula(t)

    def _formula(self) -> sp.Expr:
        return sp.piecewise_fold(self._copy_with(formula).formula(TIME))

    def _mean_formula(self) -> sp.Expr:
        return self._copy_with(formula)._mean()

    def _std_formula(self) -> sp.Expr:
        return self._copy_with(formula)._std()

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        return self._copy_with(formula)._age_at(-sp.log(goal))


class Exponential(_BuiltIn):
    """R(t) = exp(−λt): a constant failure rate λ, given as `rate` or as `mttf` = 1/λ.

    >>> round(Exponential(rate=0.00034).mttf(), 2)
    2941.18
    """

    rate: Value

    def formula(self, t: Any) -> Any:
        return exp(-self.rate * t)

    def _mean(self) -> Any:
        return 1 / self.rate

    _std = _mean

    def _age_at(self, H: Any) -> Any:
        return H / self.rate

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.rate * t, np.full(t.shape, self.rate)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._hazards(t)  # it has no memory

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        return math.log(self.rate) - self.rate * t

    def __init__(
        self, *unnamed: Any, rate: Any = None, mttf: Any = None, name: Any = None, **more: Any
    ) -> None:
        if unnamed or more and more.keys() - self._declared.keys():
            raise advice.on_arguments(self._example, ("mttf", *self._declared), more)
        if (rate is None) == (mttf is None):
            raise TypeError("give exactly one of rate and mttf, as in Exponential(rate=0.001).")
        more["rate"] = rate if mttf is None else 1 / checks.positive("mttf", mttf)
        self._set_parameters(more, name)

    @cached
    def _constant_rate(self) -> Any:
        return self.rate

    @property
    def _span(self) -> Span:
        return (-math.log(self.rate),) * 2

    _example = "Exponential(rate=0.001) or Exponential(mttf=1000)"

    def _describe(self) -> Description:
        rules = Rule("exponential", "exp(-λ*t)"), Rule("exponential", "1/λ")
        paper = Paper("Exponential", np.asarray, "", 63.2, {"rate": "λ"}, mark="1/λ")
        return Description({"λ": self.rate}, *rules, paper=paper)


class Weibull(_BuiltIn):
    """R(t) = exp(−(t/θ)^β), with scale θ and shape β. Age counts from `location`; nothing fails before it.

    >>> round(Weibull(scale=100, shape=1.2).reliability(10), 6)
    0.938854
    """

    scale: Value
    shape: Value
    location: Value = 0.0

    def formula(self, t: Any) -> Any:
        return exp(-((since(self.location, t) / self.scale) ** self.shape))

    def _mean(self) -> Any:
        return self.location + self.scale * gamma(1 + 1 / self.shape)

    def _age_at(self, H: Any) -> Any:
        return self.location + self.scale * H ** (1 / self.shape)

    def _hazard_formula(self) -> sp.Expr:
        scale, shape, location = map(formula, (self.scale, self.shape, self.location))
        h = shape / scale * ((TIME - location) / scale) ** (shape - 1)
        return h if location == 0 else sp.Piecewise((0, TIME < location), (h, True))

    def _pdf_formula(self) -> sp.Expr:
        return self._hazard_formula() * self._formula()

    def _std_formula(self) -> sp.Expr:
        scale, shape = formula(self.scale), formula(self.shape)
        return scale * sp.sqrt(gamma(1 + 2 / shape) - gamma(1 + 1 / shape) ** 2)

    # The same in forms that are quicker, or keep their digits at the extremes

    def _log_reliability(self, t: np.ndarray) -> np.ndarray:
        return -((since(self.location, t) / self.scale) ** self.shape)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z = since(self.location, t) / self.scale
        H, h = z**self.shape, self.shape / self.scale * z ** (self.shape - 1)
        h[t < self.location] = 0
        return np.minimum(H, 1e300), np.where(H > 1e300, np.where(h < np.inf, h, np.nan), h)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        if self.location or self.shape == 1:
            return Model._log_pdf(self, t)
        x = np.log(t / self.scale)
        return math.log(self.shape / self.scale) + (self.shape - 1) * x - np.exp(self.shape * x)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        worn = age - self.location
        later = (np.maximum(worn + t, 0) / self.scale) ** self.shape
        gain = later * -np.expm1(-self.shape * np.log1p(t / worn)) if worn > 0 else later
        return gain, self._hazards(age + t)[1]

    def _std(self) -> float:
        if self.shape > 100:  # the two gamma functions nearly cancel
            return Model._std(self._delayed[1])
        first, second = math.lgamma(1 + 1 / self.shape), math.lgamma(1 + 2 / self.shape)
        return self.scale * np.exp(second / 2) * math.sqrt(-math.expm1(2 * first - second))

    @property
    def _delayed(self) -> tuple[float, Life]:
        return self.location, Weibull(scale=self.scale, shape=self.shape) if self.location else self

    _example = "Weibull(scale=100, shape=1.2)"

    @cached
    def _constant_rate(self) -> Any:
        return 1 / self.scale if self.shape == 1 and self.location == 0 else None

    @property
    def _span(self) -> Span:
        return math.log(self.scale), math.log(self.scale + self.location)

    @cached
    def _breakpoints(self) -> tuple[float, ...]:
        return (self.location,) if self.location and not self.symbols else ()

    def _describe(self) -> Description:
        letters = {"θ": self.scale, "β": self.shape}
        paper = Paper("Weibull", np.asarray, "xy", 63.2, {"shape": "β", "scale": "θ"}, self.location, "θ")
        if self.location == 0:
            rules = Rule("Weibull", "exp(-(t/θ)**β)"), Rule("Weibull", "θ*Γ(1 + 1/β)")
            return Description(letters, *rules, paper=paper)
        R = Rule("Weibull, once past its location γ", "exp(-((t - γ)/θ)**β)", start=self.location)
        mttf, caption = (
            Rule("Weibull with location γ", "γ + θ*Γ(1 + 1/β)"),
            ["θ = {θ}", "β = {β}", "from t = {γ}"],
        )
        return Description(letters | {"γ": self.location}, R, mttf, caption, paper=paper)


class Normal(_BuiltIn):
    """R(t) = 1 − Φ((t − μ)/σ), with `mean` μ and spread `sigma`. The share below 0 has failed at the start.

    Those lives count as 0, so the MTTF exceeds μ a little: by 0.013% if μ = 3σ.

    >>> round(Normal(mean=900, sigma=300).reliability(700), 6)
    0.747507
    """

    mean: Value
    sigma: Value

    def formula(self, t: Any) -> Any:
        return normal.tail((t - self.mean) / self.sigma)

    def _mean(self) -> Any:
        z = self.mean / self.sigma
        return self.mean * normal.tail(-z) + self.sigma * normal.density(z)

    def _std(self) -> Any:
        z = self.mean / self.sigma
        gain = normal.density(z) - z * normal.tail(z)  # (MTTF − μ)/σ
        return self.sigma * sqrt(normal.tail(-z) - gain * (z + gain))

    def _age_at(self, H: Any) -> Any:
        age = self.mean + self.sigma * normal.score(H)
        return np.maximum(age, 0) if isinstance(age, np.ndarray) else age

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, h = normal.hazards((t - self.mean) / self.sigma)
        return H, h / self.sigma

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        return -(((t - self.mean) / self.sigma) ** 2) / 2 - math.log(self.sigma * math.sqrt(2 * math.pi))

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return np.maximum(rng.normal(self.mean, self.sigma, n), 0)

    def _describe(self) -> Description:
        mttf = Rule("normal", "μ")
        if self.symbols or self.mean < 6 * self.sigma:
            mttf = Rule("normal, with lives below 0 counted as 0", "μ*Φ(μ/σ) + σ*φ(μ/σ)")
        letters, caption = {"μ": self.mean, "σ": self.sigma}, ["normal", "μ = {μ}", "σ = {σ}"]
        paper = Paper("Normal", normal.score, letters={"mean": "μ", "sigma": "σ"})
        return Description(letters, Rule("normal", "1 - Φ((t - μ)/σ)"), mttf, caption, paper=paper)

    _example = "Normal(mean=900, sigma=300)"

    @property
    def _span(self) -> Span:
        return math.log(self.mean), math.log(self.mean + self.sigma)


class Lognormal(_BuiltIn):
    """R(t) = 1 − Φ(ln(t/median)/σ): ln(life) is normal, with mean ln(`median`) and spread `sigma`.

    >>> Lognormal(median=20_000, sigma=0.5).reliability(20_000)
    0.5
    """

    median: Value
    sigma: Value

    def formula(self, t: Any) -> Any:
        return normal.tail(log(t / self.median) / self.sigma)

    def _mean(self) -> Any:
        return self.median * exp(self.sigma**2 / 2)

    def _std(self) -> Any:
        return self._mean() * sqrt(expm1(self.sigma**2))

    def _age_at(self, H: Any) -> Any:
        return self.median * exp(self.sigma * normal.score(H))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, h = normal.hazards(np.log(t / self.median) / self.sigma)
        return H, np.where(t > 0, h / self.sigma / t, 0.0)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        z = np.log(t / self.median) / self.sigma
        return np.where(t > 0, -z * z / 2 - np.log(t * self.sigma * math.sqrt(2 * math.pi)), -np.inf)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return self.median * np.exp(self.sigma * rng.standard_normal(n))

    _example = "Lognormal(median=1000, sigma=0.5)"

    @property
    def _span(self) -> Span:
        return math.log(self.median), math.log(self.median)

    def _describe(self) -> Description:
        return Description(
            {"m": self.median(), "σ": self.sigma},
            Rule("lognormal with median m", "1 - Φ(ln(t/m)/σ)", start=0),
            Rule("lognormal with median m", "m*exp(σ**2/2)"),
            ["lognormal", "median {m}", "σ = {σ}"],
            paper=Paper("Lognormal", normal.score, "x", letters={"sigma": "σ"}),
        )


class Fixed(Model):
    """R is the same at every time. A bare number in a system means this; use the class to give it a name.

    >>> Fixed(0.9, name="valve").reliability()
    0.9
    """

    timed = False
    value: Value

    def __init__(self, value: Any, *, name: str | None = None) -> None:
        value = checks.probability("reliability", value)
        self._set(value=value, name=checks.label(name), symbols=symbols_in(value))

    def _definition(self) -> Definition:
        return (self.value,), {}

    def _arguments(self) -> list[str]:
        return [written(self.value)]

    def _as_part(self) -> str:
        return repr(self) if self.name else written(self.value)

    def _describe(self) -> Description:
        return Description({"R": self.value}, Rule("as given", "R"))

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, self.value)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, complement(self.value))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = -np.log1p(-complement(self.value)) if self.value > 0.5 else -np.log(self.value)
        return np.full(t.shape, H), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        return formula(self.value)

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return np.where(rng.random(n) < self.value, np.inf, 0.0)


def as_model(part: Any) -> Model:
    """A part of a system: a model as it is, and a bare number or symbol as a fixed reliability."""
    if isinstance(part, Model):
        return part
    if isinstance(part, list | tuple) or np.ndim(part):
        raise TypeError(
            "parts must be given one by one, got a list; put a star before it, as in Series(*parts)."
        )
    if hasattr(part, "inputs"):
        raise TypeError("an event or a gate is not a part; join them with & and |, and use FaultTree(top).")
    try:
        return Fixed(part)
    except TypeError:
        raise TypeError(
            f"a part must be a reliability such as 0.9 or a model such as Exponential(rate=0.001), "
            f"got {checks.shown(part)}."
        ) from None


def as_models(maker: str, parts: tuple[Any, ...]) -> list[Model]:
    if len(parts) == 2:
        advice.on_counts(maker, parts)
    return [as_model(part) for part in parts]


# Lives from any one of h, f and R, or from SciPy


class FromFunction(Model):
    """A life from the user's curve `f`, which has a `.formula` unless it is a Python function."""

    f: Any
    end: Value
    _made_by: str
    _curve: Any
    _notation: tuple[str, str, str]  # its letter, its name, and R in terms of it

    def __init__(self, f: Any, end: Any = None, name: str | None = None) -> None:
        curve = self._curve(f, end)
        self._set(_solver=curve, f=curve.f, end=curve.end, name=checks.label(name), **curve.traits)

    def _definition(self) -> Definition:
        return (self.f,), {"end": self.end} if self.end != math.inf else {}

    def _maker(self) -> str:
        return self._made_by

    def _arguments(self) -> list[str]:
        return [str(self.f), *super()._arguments()]

    def _describe(self) -> Description:
        (x, what, R), f = self._notation, self.f.formula
        caption = f"its own {x}(t)" if f is None or f.has(sp.Piecewise) else f"{x}(t) = {{{x}}}"
        rule = Rule(f"from its {what}", R or ("" if f is None else f), end=self.end)
        ends = ["up to t = {end}"] * (self.end != math.inf)
        return Description({x: f, "end": self.end}, rule, caption=[caption, *ends])


class FromHazard(FromFunction):
    _made_by, _curve = "from_hazard", user_lifetimes.HazardCurve
    _notation = "h", "hazard", "exp(-integral(h(u), t))"


class FromDensity(FromFunction):
    _made_by, _curve = "from_pdf", user_lifetimes.DensityCurve
    _notation = "f", "density", "1 - integral(f(u), t)"


class FromReliability(FromFunction):
    _made_by, _curve = "from_reliability", staticmethod(user_lifetimes.reliability_curve)
    _notation = "R", "reliability function", ""


class FromSciPy(Model):
    distribution: Any
    end: float
    _solver: SciPyCurve

    def __init__(self, distribution: Any, name: str | None = None) -> None:
        curve = SciPyCurve(distribution)
        self._set(_solver=curve, distribution=curve.distribution, end=curve.end, name=checks.label(name))

    def _definition(self) -> Definition:
        return (self.distribution,), {}

    def _identity(self) -> Any:
        return self._solver.identity

    def _maker(self) -> str:
        return "from_scipy"

    def _arguments(self) -> list[str]:
        return [str(self._solver)]

    def _describe(self) -> Description:
        return Description({}, Rule(f"from SciPy's {self._solver}"), caption=[str(self._solver)])


def from_hazard(f: Any, end: Any = None, *, name: str | None = None) -> Model:
    """R(t) = exp(−∫h): the life whose hazard is `f`, a formula in rk.t or a function, up to any `end`.

    >>> round(from_hazard(0.003 * (TIME / 500) ** 0.5).reliability(50), 6)
    0.968872
    """
    return FromHazard(f, end, name)


def from_pdf(f: Any, end: Any = None, *, name: str | None = None) -> Model:
    """R(t) = ∫f from t onwards: the life whose density is `f`, up to `end` if the life is bounded.

    >>> round(from_pdf(200 / (TIME + 10) ** 3).mttf(), 6)
    10.0
    """
    return FromDensity(f, end, name)


def from_reliability(f: Any, end: Any = None, *, name: str | None = None) -> Model:
    """The life whose reliability is `f`, up to `end` if the life is bounded.

    >>> round(from_reliability(1 - (TIME / 12) ** 4, end=12).mttf(), 6)
    9.6
    """
    return FromReliability(f, end, name)


def from_scipy(distribution: Any, *, name: str | None = None) -> Model:
    """The life with a continuous distribution from `scipy.stats`. Any share below 0 has failed at the start.

    >>> from scipy import stats
    >>> round(from_scipy(stats.gamma(3, scale=100)).mttf(), 6)
    300.0
    """
    return FromSciPy(distribution, name)

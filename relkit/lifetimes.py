"""Single parts: a fixed reliability, and the exponential, Weibull and lognormal lives."""

import math
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from relkit import checks
from relkit.checks import Value
from relkit.model import Model, written
from relkit.symbolic import formula, symbols_in
from relkit.symbolic import t as TIME


def as_model(part: Any) -> Model:
    """A part of a system: a model as it is, and a bare number or symbol as a fixed reliability."""
    if isinstance(part, Model):
        return part
    if isinstance(part, list | tuple) or np.ndim(part):
        raise TypeError(
            "parts must be given one by one, got a list; put a star before it, as in Series(*parts)."
        )
    try:
        return Fixed(part)
    except TypeError:
        raise TypeError(
            f"a part must be a reliability such as 0.9 or a model such as Exponential(rate=0.001), "
            f"got {checks.shown(part)}."
        ) from None


def _by_name(example: str) -> TypeError:
    return TypeError(f"give the parameters by name, as in {example}, so that they cannot be mixed up.")


def _scale(log_time: float) -> dict[str, Any]:
    return {"_span": (log_time, log_time), "_corners": ()}


class Fixed(Model):
    """R is the same at every time. A bare number in a system means this; use the class to give it a name.

    >>> Fixed(0.9, name="valve").reliability()
    0.9
    """

    timed = False
    value: Value

    def __init__(self, value: Any, *, name: str | None = None) -> None:
        value = checks.probability("reliability", value)
        self._set(value=value, name=checks.label(name), symbols=symbols_in(value), **_scale(0.0))

    def _arguments(self) -> list[str]:
        return [written(self.value)]

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, self.value)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return np.full(t.shape, complement(self.value))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H = -np.log1p(-complement(self.value)) if self.value > 0.5 else -np.log(self.value)
        return np.full(t.shape, H), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        return formula(self.value)

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return np.where(chance.random(n) < self.value, np.inf, 0.0)


def complement(p: float) -> float:
    """1 − p, for p as it was typed: 1 − 0.999999999999 is 1e-12, though the floats differ by 0.99998e-12."""
    return float(1 - Decimal(repr(p))) if p > 0.9 else 1 - p


class Exponential(Model):
    """R(t) = exp(−λt): a constant failure rate λ, given as `rate` or as `mttf` = 1/λ.

    >>> round(Exponential(rate=0.00034).mttf(), 2)
    2941.18
    """

    rate: Value

    def __init__(self, *unnamed: Any, rate: Any = None, mttf: Any = None, name: str | None = None) -> None:
        if unnamed:
            raise _by_name("Exponential(rate=0.001) or Exponential(mttf=1000)")
        if (rate is None) == (mttf is None):
            raise TypeError("give exactly one of rate and mttf, as in Exponential(rate=0.001).")
        rate = checks.positive("rate", rate if mttf is None else 1 / checks.positive("mttf", mttf))
        self._set(rate=rate, _constant_rate=rate, name=checks.label(name))
        self._set(**_scale(-math.log(rate)) if isinstance(rate, float) else {"symbols": symbols_in(rate)})

    def _arguments(self) -> list[str]:
        return [f"rate={written(self.rate)}"]

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-self.rate * t)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.rate * t, np.full(t.shape, self.rate)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._hazards(t)

    def _mean(self) -> float:
        return 1 / self.rate

    _std = _mean

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        return H / self.rate

    def _formula(self) -> sp.Expr:
        return sp.exp(-formula(self.rate) * TIME)

    def _mean_formula(self) -> sp.Expr:
        return 1 / self.rate

    _std_formula = _mean_formula

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        return -sp.log(goal) / formula(self.rate)

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return chance.standard_exponential(n) / self.rate


class Weibull(Model):
    """R(t) = exp(−((t − location)/θ)^β), with scale θ and shape β. Nothing fails before the location.

    >>> round(Weibull(scale=100, shape=1.2).reliability(10), 6)
    0.938854
    """

    scale: Value
    shape: Value
    location: Value

    def __init__(
        self,
        *unnamed: Any,
        scale: Any = None,
        shape: Any = None,
        location: Any = 0.0,
        name: str | None = None,
    ) -> None:
        if unnamed or scale is None or shape is None:
            raise _by_name("Weibull(scale=100, shape=1.2)")
        scale, shape = checks.positive("scale", scale), checks.positive("shape", shape)
        location = checks.non_negative("location", location)
        symbols = symbols_in(scale, shape, location)
        self._set(scale=scale, shape=shape, location=location, name=checks.label(name), symbols=symbols)
        if shape == 1 and location == 0:
            self._set(_constant_rate=1 / scale)
        if not symbols:
            span = (math.log(scale), math.log(scale + location))
            self._set(_span=span, _corners=(location,) if location else ())

    def _arguments(self) -> list[str]:
        start = [f"location={written(self.location)}"] if self.location != 0 else []
        return [f"scale={written(self.scale)}", f"shape={written(self.shape)}", *start]

    def _scaled(self, t: np.ndarray) -> np.ndarray:
        return (np.maximum(t - self.location, 0) if self.location else t) / self.scale

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        H = self._scaled(t)
        H **= self.shape
        return np.exp(np.negative(H, out=H), out=H)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z = self._scaled(t)
        H, h = z**self.shape, self.shape / self.scale * z ** (self.shape - 1)
        h[t < self.location] = 0
        return np.minimum(H, 1e300), np.where(H > 1e300, np.where(h < np.inf, h, np.nan), h)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        if self.location or self.shape == 1:
            return super()._log_pdf(t)
        x = np.log(t / self.scale)
        return math.log(self.shape / self.scale) + (self.shape - 1) * x - np.exp(self.shape * x)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        worn = age - self.location
        later = (np.maximum(worn + t, 0) / self.scale) ** self.shape
        gain = later * -np.expm1(-self.shape * np.log1p(t / worn)) if worn > 0 else later
        return gain, self._hazards(age + t)[1]

    def _mean(self) -> float:
        return self.location + self.scale * np.exp(math.lgamma(1 + 1 / self.shape))

    def _std(self) -> float:
        if self.shape > 100:  # the two gamma functions nearly cancel
            return Model._std(Weibull(scale=self.scale, shape=self.shape))
        first, second = math.lgamma(1 + 1 / self.shape), math.lgamma(1 + 2 / self.shape)
        return self.scale * np.exp(second / 2) * math.sqrt(-math.expm1(2 * first - second))

    def _age_at(self, H: np.ndarray) -> np.ndarray:
        return self.location + self.scale * H ** (1 / self.shape)

    def _parameters(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        return formula(self.scale), formula(self.shape), formula(self.location)

    def _formula(self) -> sp.Expr:
        scale, shape, location = self._parameters()
        R = sp.exp(-(((TIME - location) / scale) ** shape))
        return R if location == 0 else sp.Piecewise((1, TIME < location), (R, True))

    def _pdf_formula(self) -> sp.Expr:
        return self._hazard_formula() * self._formula()

    def _hazard_formula(self) -> sp.Expr:
        scale, shape, location = self._parameters()
        h = shape / scale * ((TIME - location) / scale) ** (shape - 1)
        return h if location == 0 else sp.Piecewise((0, TIME < location), (h, True))

    def _mean_formula(self) -> sp.Expr:
        scale, shape, location = self._parameters()
        return location + scale * sp.gamma(1 + 1 / shape)

    def _std_formula(self) -> sp.Expr:
        scale, shape, _ = self._parameters()
        return scale * sp.sqrt(sp.gamma(1 + 2 / shape) - sp.gamma(1 + 1 / shape) ** 2)

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        scale, shape, location = self._parameters()
        return location + scale * (-sp.log(goal)) ** (1 / shape)

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return self._age_at(chance.standard_exponential(n))


class _Median(float):
    """The lognormal's `median` is both its parameter and the method that every model has."""

    def __call__(self) -> float:
        return float(self)


class _SymbolicMedian:
    """The same for a symbol, which sympy does not allow to be called."""

    def __init__(self, value: sp.Expr) -> None:
        self._sympy_ = lambda: value

    def __call__(self) -> sp.Expr:
        return self._sympy_()

    def __eq__(self, other: object) -> bool:
        return bool(self() == other)

    def __hash__(self) -> int:
        return hash(self())

    def __repr__(self) -> str:
        return repr(self())


class Lognormal(Model):
    """ln(life) is normal, with mean ln(`median`) and standard deviation `sigma`.

    >>> Lognormal(median=20_000, sigma=0.5).reliability(20_000)
    0.5
    """

    sigma: Value
    _median: Value

    def __init__(self, *unnamed: Any, median: Any = None, sigma: Any = None, name: str | None = None) -> None:
        if unnamed or median is None or sigma is None:
            raise _by_name("Lognormal(median=1000, sigma=0.5)")
        median, sigma = checks.positive("median", median), checks.positive("sigma", sigma)
        self._set(_median=median, sigma=sigma, name=checks.label(name), symbols=symbols_in(median, sigma))
        if isinstance(median, float):
            self._set(median=_Median(median), **_scale(math.log(median)))
        else:
            self._set(median=_SymbolicMedian(median))

    def _arguments(self) -> list[str]:
        return [f"median={written(self._median)}", f"sigma={written(self.sigma)}"]

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        from scipy.special import erfcx, log_ndtr

        z = np.log(t / self._median) / self.sigma
        h = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2)) / self.sigma / t
        return 0.0 - log_ndtr(-z), np.where(t > 0, h, 0.0)

    def _log_pdf(self, t: np.ndarray) -> np.ndarray:
        z = np.log(t / self._median) / self.sigma
        return np.where(t > 0, -z * z / 2 - np.log(t * self.sigma * math.sqrt(2 * math.pi)), -np.inf)

    def _mean(self) -> float:
        return self._median * np.exp(self.sigma**2 / 2)

    def _std(self) -> float:
        return self._mean() * np.sqrt(np.expm1(self.sigma**2))

    def _formula(self) -> sp.Expr:
        return sp.erfc(sp.log(TIME / formula(self._median)) / (formula(self.sigma) * sp.sqrt(2))) / 2

    def _mean_formula(self) -> sp.Expr:
        return formula(self._median) * sp.exp(formula(self.sigma) ** 2 / 2)

    def _std_formula(self) -> sp.Expr:
        return self._mean_formula() * sp.sqrt(sp.exp(formula(self.sigma) ** 2) - 1)

    def _age_formula(self, goal: sp.Expr) -> sp.Expr:
        return formula(self._median) * sp.exp(formula(self.sigma) * sp.sqrt(2) * sp.erfinv(1 - 2 * goal))

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return self._median * np.exp(self.sigma * chance.standard_normal(n))

"""Failure by overload: a part fails when the stress on it reaches its strength."""

from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, normal, symbolic
from relkit._engine.advice import as_in
from relkit._engine.arithmetic import log, sqrt
from relkit._engine.checks import Value
from relkit._engine.definition import Definition
from relkit._engine.description import Description, Rule
from relkit._engine.interference import log_probabilities
from relkit._engine.life import cached
from relkit._engine.symbolic import formula
from relkit.lifetimes import FromSciPy, Lognormal, Normal
from relkit.model import Model


class StressStrength(Model):
    """R = P(strength > stress) = ∫ f_stress(x) R_strength(x) dx. `stress_strength` makes one."""

    timed = False
    stress: Any
    strength: Any

    def __init__(self, stress: Any, strength: Any, name: str | None = None) -> None:
        pair = _amount("stress", stress), _amount("strength", strength)
        if not any(isinstance(each, Model) for each in pair):
            raise TypeError("stress or strength must have a spread, as in Normal(mean=40, sigma=7).")
        first, second = (x.symbols if isinstance(x, Model) else symbolic.symbols_in(x) for x in pair)
        self._set(stress=pair[0], strength=pair[1], symbols=first | second, name=checks.label(name))

    def _margin(self, convert: Any = lambda x: x) -> Any:
        """The safety margin z of two normals or two lognormals, for which R = Φ(z). Otherwise None."""
        pair = self.stress, self.strength
        if all(type(each) is Normal for each in pair):
            gap = convert(self.strength.mean) - convert(self.stress.mean)
        elif all(type(each) is Lognormal for each in pair):
            gap = log(convert(self.strength.median()) / convert(self.stress.median()))
        else:
            return None
        return gap / sqrt(convert(self.stress.sigma) ** 2 + convert(self.strength.sigma) ** 2)

    @cached
    def _cumulative(self) -> float:
        """−ln R."""
        if (z := self._margin()) is not None:
            return float(normal.hazards(-z)[0])
        if not isinstance(self.stress, Model):
            return -float(self.strength._log_reliability(np.array([self.stress]))[0])
        if isinstance(self.strength, Model):
            holds, fails = log_probabilities(self.stress, self.strength)
        else:
            fails = self.stress._log_reliability(np.array([self.strength]))[0]
            holds = np.log(-np.expm1(fails))
        return float(-holds if holds < fails else -np.log1p(-np.exp(fails)))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.full(t.shape, self._cumulative), np.zeros(t.shape)

    def _formula(self) -> sp.Expr:
        if (z := self._margin(formula)) is not None:
            return normal.tail(-z)
        if not isinstance(self.stress, Model):
            return symbolic.at_time(self.strength._formula(), formula(self.stress))
        if not isinstance(self.strength, Model):
            return 1 - symbolic.at_time(self.stress._formula(), formula(self.strength))
        R = self.strength._formula()
        unloaded = (1 - symbolic.at_start(self.stress._formula())) * symbolic.at_start(R)
        area = symbolic.integral(self.stress._pdf_formula() * R, 0, sp.oo)
        return unloaded + area.xreplace({symbolic.t: sp.Dummy("x", positive=True)})

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        pair = self.stress, self.strength
        if all(type(each) is Normal for each in pair):
            stress, strength = (rng.normal(each.mean, each.sigma, n) for each in pair)
        else:
            stress, strength = (each._draw(n, rng) if isinstance(each, Model) else each for each in pair)
        return np.where(strength > stress, np.inf, 0.0)

    def _describe(self) -> Description:
        L, S = self.stress, self.strength
        if self._margin(formula) is None:
            rule = Rule("the chance that strength exceeds stress, from their distributions")
            return Description({}, rule, caption=["stress against", "strength"])
        letters = {"σ_S": S.sigma, "σ_L": L.sigma}
        if isinstance(L, Normal):
            return Description(
                letters | {"μ_S": S.mean, "μ_L": L.mean},
                Rule("normal strength S against normal stress L", "Φ((μ_S - μ_L)/sqrt(σ_S**2 + σ_L**2))"),
                caption=["stress {μ_L} ± {σ_L}", "strength {μ_S} ± {σ_S}"],
            )
        return Description(
            letters | {"m_S": S.median(), "m_L": L.median()},
            Rule("lognormal strength S against lognormal stress L", "Φ(ln(m_S/m_L)/sqrt(σ_S**2 + σ_L**2))"),
            caption=["median stress {m_L}", "median strength {m_S}"],
        )

    def _definition(self) -> Definition:
        return (), {"stress": self.stress, "strength": self.strength}

    def _maker(self) -> str:
        return "stress_strength"


def _amount(name: str, given: Any) -> Model | Value:
    """A stress or a strength: a distribution, or a value that is known exactly."""
    if isinstance(given, FromSciPy) and getattr(getattr(given.distribution, "dist", 0), "name", "") == "norm":
        return Normal(mean=given.distribution.mean(), sigma=given.distribution.std())
    if isinstance(given, Model) and given.timed:
        return given
    if isinstance(given, Model | tuple | list) or hasattr(given, "cdf"):
        raise TypeError(
            f"{name} must be a number or a distribution, such as Normal(mean=40, sigma=7) or from_scipy(…), "
            f"got {checks.shown(type(given).__name__)}."
        )
    return checks.positive(name, given)


@as_in("stress_strength(stress=Normal(mean=20, sigma=6), strength=Normal(mean=40, sigma=7))")
def stress_strength(*, stress: Any, strength: Any, name: str | None = None) -> Model:
    """A part of fixed reliability P(strength > stress), for one load that is independent of the strength.

    Each is any life model, read as a distribution of stress; or one of them is a number, known exactly.

    >>> bolt = stress_strength(stress=Normal(mean=20, sigma=6), strength=Normal(mean=40, sigma=7))
    >>> round(bolt.unreliability(), 7)
    0.0150298
    """
    return StressStrength(stress, strength, name)

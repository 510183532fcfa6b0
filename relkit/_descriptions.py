"""Each kind's description, attached to its class."""

import math
from collections.abc import Callable
from typing import Any

import sympy as sp

from relkit import closed_forms
from relkit.dependence import CommonMode, LoadSharing
from relkit.description import Description, Rule, States, by_formula
from relkit.lifetimes import (
    Exponential,
    Fixed,
    FromDensity,
    FromHazard,
    FromReliability,
    FromSciPy,
    Lognormal,
    Weibull,
)
from relkit.markov import Markov
from relkit.model import Given, Model
from relkit.network import Network, SetSystem
from relkit.standby import Standby
from relkit.structures import KOutOfN, Parallel, Series
from relkit.three_state import ThreeState


def _on(kind: type, name: str = "_describe") -> Callable[[Any], None]:
    return lambda method: setattr(kind, name, method)


@_on(Model)
def _(self: Any) -> Description:
    return by_formula(self)


@_on(Fixed)
def _(self: Any) -> Description:
    return Description({"R": self.value}, Rule("as given", "R"))


@_on(Exponential)
def _(self: Any) -> Description:
    return Description({"λ": self.rate}, Rule("exponential", "exp(-λ*t)"), Rule("exponential", "1/λ"))


@_on(Weibull)
def _(self: Any) -> Description:
    letters = {"θ": self.scale, "β": self.shape}
    if self.location == 0:
        return Description(letters, Rule("Weibull", "exp(-(t/θ)**β)"), Rule("Weibull", "θ*Γ(1 + 1/β)"))
    return Description(
        letters | {"γ": self.location},
        Rule("Weibull, once past its location γ", "exp(-((t - γ)/θ)**β)", start=self.location),
        Rule("Weibull with location γ", "γ + θ*Γ(1 + 1/β)"),
        ["θ = {θ}", "β = {β}", "from t = {γ}"],
    )


@_on(Lognormal)
def _(self: Any) -> Description:
    return Description(
        {"m": self.median(), "σ": self.sigma},
        Rule("lognormal with median m", "1 - Φ(ln(t/m)/σ)", start=0),
        Rule("lognormal with median m", "m*exp(σ**2/2)"),
        ["lognormal", "median {m}", "σ = {σ}"],
    )


@_on(ThreeState)
def _(self: Any) -> Description:
    return Description({"o": self.open, "s": self.short}, Rule("as given"), caption=["open {o}", "short {s}"])


def _own(self: Any, letter: str, what: str, reliability: Any) -> Description:
    f = self.f.formula
    caption = f"its own {letter}(t)" if f is None or f.has(sp.Piecewise) else f"{letter}(t) = {{{letter}}}"
    return Description(
        {letter: f, "end": self.end},
        Rule(f"from its {what}", reliability, end=self.end),
        caption=[caption, *["up to t = {end}"] * (self.end != math.inf)],
    )


@_on(FromHazard)
def _(self: Any) -> Description:
    return _own(self, "h", "hazard", "exp(-integral(h(u), t))")


@_on(FromDensity)
def _(self: Any) -> Description:
    return _own(self, "f", "density", "1 - integral(f(u), t)")


@_on(FromReliability)
def _(self: Any) -> Description:
    return _own(self, "R", "reliability function", "" if self.f.formula is None else self.f.formula)


@_on(FromSciPy)
def _(self: Any) -> Description:
    call = repr(self.named(None)).removeprefix("from_scipy(")[:-1]
    return Description({}, Rule(f"from SciPy's {call}"), caption=[call])


@_on(Given)
def _(self: Any) -> Description:
    rule = Rule("given that it works at age {a}", "R(a + t)/R(a)")
    if not self.symbols and self.model.reliability(self.age) < 1e-300:
        rule = Rule(f"{rule.words}, from the hazard met since then")
    letters = {"R": self.model, "a": self.age}
    return Description(letters, rule, caption=["still working at age {a}"], shape="frame", parts=[self.model])


@_on(Series)
def _(self: Any) -> Description:
    return Description(caption=["series"], shape="series", parts=self.parts)


@_on(Parallel)
def _(self: Any) -> Description:
    return Description(caption=["parallel"], shape="parallel", parts=self.parts)


@_on(KOutOfN)
def _(self: Any) -> Description:
    caption = [f"{self.k}-out-of-{len(self.parts)}"]
    return Description(caption=caption, shape="vote", parts=self.parts, layout=self.k)


@_on(CommonMode)
def _(self: Any) -> Description:
    return Description(caption=["common mode"], shape="series", parts=self.parts, layout="tint the last")


@_on(Network)
def _(self: Any) -> Description:
    layout = tuple(link[:2] for link in self.links.values()), self.source, self.sink
    return Description(caption=["network"], shape="network", parts=self.parts, layout=layout)


@_on(SetSystem)
def _(self: Any) -> Description:
    place = {str(part.name): i for i, part in enumerate(self.parts)}
    sets = tuple(frozenset(place[str(name) or "''"] for name in group) for group in self.sets)
    caption = [f"system of {len(sets)} {self.kind} sets"]
    return Description(caption=caption, shape=f"{self.kind} sets", parts=self.parts, layout=sets)


@_on(Markov)
def _(self: Any) -> Description:
    chain = States(self.rates, self.start, self.up)
    return Description(
        {},
        Rule("Markov model, from its state equations with no return from a down state", chain=chain),
        Rule("from the first-step equations of its states", chain=chain),
        ["Markov model", f"{len(self.states)} states"],
        "states",
        layout=chain,
    )


@_on(LoadSharing)
def _(self: Any) -> Description:
    n, words = len(self.rates), f"{len(self.rates)} unit{'s' * (len(self.rates) > 1)} sharing a load"
    totals = closed_forms.lettered("a", [(n - i) * rate for i, rate in enumerate(self.rates)])
    listed = ", then ".join(f"a{'₁₂₃'[i]} = {n - i} × {{λ{n - i}}}" for i in range(min(n, 3)))
    if "λ" in totals:
        rule = closed_forms.poisson(f"{words}, with a total rate λ = {{λ}} throughout", n, totals)
    elif formula := closed_forms.in_turn(totals):
        rule = Rule(f"{words}, with total rates {listed}", formula)
    else:
        rule = Rule(f"{words}, from the state equations for the number still working")
    stays = " + ".join(f"1/({n - i}*λ{n - i})" for i in range(n)) if n <= 8 else ""
    notes = [f"{n - i} working: λ = {{λ{n - i}}} each" for i in range(n)]
    return Description(
        totals | {f"λ{n - i}": rate for i, rate in enumerate(self.rates)},
        rule,
        Rule(f"{words}: with λᵢ the rate of each of i survivors, the mean times between failures add", stays),
        ["load sharing", *(notes if n <= 5 else [*notes[:2], "…", notes[-1]])],
        "shared",
        layout=n,
    )


@_on(Standby)
def _(self: Any) -> Description:
    n, wears = len(self.units), isinstance(self.switch, Model)
    letters: dict[str, Any] = {"p": self.switch} if not wears and self.switch != 1 else {}
    letters |= {"d": self.dormant_rate} if self.dormant_rate != 0 else {}
    caption = ["standby", *["switch: {switch}"] * wears, *["switch works: p = {p}"] * ("p" in letters)]
    caption += ["while waiting: λ = {d}"] * ("d" in letters)
    words, mttf = closed_forms.standby_words(n, letters), Description().mttf
    if all(part._constant_rate is not None for part in self._inner):
        letters |= closed_forms.lettered("λ", [unit._constant_rate for unit in self.units])
        letters |= {"s": self.switch._constant_rate} if wears else {}
        rule, mttf = closed_forms.standby_reliability(n, letters), closed_forms.standby_mttf(n, letters)
    elif not self.timed:
        rule = Rule(f"{words}, each tried if those before it do not work")
    else:
        cold, timed = not wears and "d" not in letters, all(unit.timed for unit in self.units)
        relay = f"R_first(t) + {'p*' * ('p' in letters)}integral(f_first(u)*R_spare(t - u), t)"
        relay *= n == 2 and cold and self.units[0].reliability(0) == 1
        rule = Rule(f"{words}, by numerical convolution of their lives", relay)
        if cold and timed:
            first = {unit: f"unit{n - i}" for i, unit in enumerate(self.units[::-1])}
            letters |= {name: unit for unit, name in first.items()}
            mttf = closed_forms.lives_add(words, [first[unit] for unit in self.units], letters)
    letters |= {"n": n - 1, "switch": self.switch}
    return Description(letters, rule, mttf, caption, "switched", self.units)

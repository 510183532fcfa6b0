"""The textbook formula for each kind of model, written once and filled with symbols and then numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp

from relkit.custom import FromDensity, FromHazard, Own
from relkit.dependence import LoadSharing
from relkit.display.diagrams.captions import clipped
from relkit.display.working.terms import ONE, POWER, PRODUCT, Term, call, exp, product, term, total
from relkit.distributions import FromSciPy
from relkit.lifetimes import Exponential, Fixed, Lognormal, Weibull
from relkit.markov import Markov
from relkit.model import Model
from relkit.standby import Standby
from relkit.symbolic import t as TIME

MOST_TERMS = 6
Counted = Sequence[tuple[Term, int]]  # each different reliability, and how many parts have it


class Rule(NamedTuple):
    """What a step is called, and the sides of its equation that come before the result."""

    words: str
    sides: Sequence[Term] = ()


def series(parts: Counted) -> Term:
    return product(part**count for part, count in parts)


def parallel(parts: Counted) -> Term:
    return series([(part.complement(), count) for part, count in parts]).complement()


def at_least(k: int, parts: Counted) -> Term | None:
    """The chance that k or more parts work, by the shorter tail; None if that has too many terms."""
    n = sum(count for _, count in parts)
    if k in (1, n):
        return series(parts) if k == n else parallel(parts)
    enough = n - k + 1 <= k
    working = range(k, n + 1) if enough else range(k)
    if len(parts) == 1 and len(working) <= MOST_TERMS:
        r = parts[0][0]
        terms = [term(math.comb(n, i)) * r**i * r.complement() ** (n - i) for i in working]
    elif len(parts) == 1:
        r, i = parts[0][0], _letter("i")
        exactly = Term(rf"\binom{{{n}}}{{i}}", f"C({n}, i)") * r**i * r.complement() ** (term(n) - i)
        return _sum(exactly, "i", k, n)
    elif n <= 5 and sum(math.comb(n, i) for i in working) <= MOST_TERMS:
        each = [part for part, count in parts for _ in range(count)]
        states = [up for i in working for up in combinations(range(n), i)]
        terms = [product(r if j in up else r.complement() for j, r in enumerate(each)) for up in states]
    else:
        return None
    return total(terms) if enough else total(terms).complement()


def _sum(each: Term, index: str, first: int, last: int) -> Term:
    tex = rf"\sum_{{{index}={first}}}^{{{last}}} {each.unbroken}"
    return Term(tex, f"sum({each.text} for {index} = {first} to {last})", POWER)


def conditioned(pivot: Term, if_works: Term, if_failed: Term) -> Term:
    cases = [(pivot, if_works), (pivot.complement(), if_failed)]
    return total([weight * chance for weight, chance in cases if chance.text != "0"] or [if_works])


def _letter(name: str) -> Term:
    greek = {"λ": r"\lambda", "θ": r"\theta", "β": r"\beta", "γ": r"\gamma", "σ": r"\sigma"}
    tex = greek.get(name[0], name[0])
    return Term(f"{tex}_{{{name[1:]}}}", f"{name[0]}_{name[1:]}") if name[1:] else Term(tex, name)


def _filled(formula: Callable[..., Term], values: dict[str, Any]) -> list[Term]:
    """A formula in the given letters, and then with their values."""
    return [formula(*map(_letter, values)), formula(*map(term, values.values()))]


def _is_numeric(*values: Any) -> bool:
    return not any(isinstance(value, sp.Basic) and value.free_symbols for value in values)


def _equal(a: Any, b: Any) -> bool:
    """Equal, or so close that a formula which divides by the difference could not be checked by hand."""
    return math.isclose(a, b, rel_tol=1e-7) if _is_numeric(a, b) else sp.expand(a - b).is_zero is True


def _decay(rate: Term, t: Term) -> Term:
    return exp(-(rate * t))


def for_part(model: Model, time: Any) -> Rule:
    """The rule for a model that has no smaller models to work out first."""
    if isinstance(model, Fixed):
        return Rule("as given")
    if isinstance(model, Exponential):
        return Rule("exponential", _filled(_decay, {"λ": model.rate, "t": time}))
    if isinstance(model, Weibull):
        return _weibull(model, time)
    if isinstance(model, Lognormal):
        if time == 0:
            return Rule("lognormal, and new")
        values = {"t": time, "m": model.median(), "σ": model.sigma}
        return Rule("lognormal with median m", _filled(_lognormal, values))
    if isinstance(model, Standby):
        return _standby(model, time)
    if isinstance(model, LoadSharing):
        return _load_sharing(model, time)
    if isinstance(model, Markov):
        return _markov(model, time)
    if isinstance(model, FromSciPy):
        return Rule(f"from SciPy's {repr(model.named(None)).removeprefix('from_scipy(')[:-1]}")
    return _own(model, time) if isinstance(model, Own) else Rule("from its own distribution")


def _own(model: Own, time: Any) -> Rule:
    """A life made from the user's h, f or R, which is written out if it is a formula."""
    what = "hazard" if isinstance(model, FromHazard) else "density" if isinstance(model, FromDensity) else ""
    u, words, given = sp.Symbol("u"), f"from its {what or 'reliability function'}", model.f.formula
    if _is_numeric(time, model.end) and time >= model.end:
        return Rule(f"whose life ends by t = {term(model.end).text}")
    if not what:
        if given is None:
            return Rule(words)
        with sp.evaluate(False):
            filled = given if given.has(sp.Piecewise) else given.xreplace({TIME: sp.sympify(time)})
        return Rule(words, [term(given), term(filled)] if _is_numeric(time) else [])

    def formula(f: Term, t: Term) -> Term:
        area = _integral(f, t)
        return exp(-area) if what == "hazard" else area.complement()

    name = "h(u)" if what == "hazard" else "f(u)"
    sides = [formula(Term(name, name), _letter("t"))]
    if given is not None and _is_numeric(time):
        sides.append(formula(term(given.subs(TIME, u)), term(time)))
    return Rule(words, sides)


def _integral(f: Term, end: Term) -> Term:
    tex = rf"\int_0^{{{end.unbroken}}} {f.at_least(PRODUCT).unbroken}\,du"
    return Term(tex, f"integral({f.text}, u = 0 to {end.text})")


def _markov(model: Markov, time: Any) -> Rule:
    """R is the chance of being up, in the chain from which every repair of a down state is removed."""
    up = [state for state in model.states if state in model.up]
    words = "Markov model, from its state equations with no return from a down state"
    if not (1 < len(up) <= MOST_TERMS and _is_numeric(time)) or model.symbols or model.start not in up:
        return Rule(words)
    rates = {pair: rate if pair[0] in model.up else 0 for pair, rate in model.rates.items()}
    chances = Markov(rates, start=model.start, up=up).probabilities(time)
    names = " or ".join(clipped(str(state), 20) for state in up)
    return Rule(f"{words}: the chance of state {names}", [total(term(chances[state]) for state in up)])


def _weibull(model: Weibull, time: Any) -> Rule:
    values = {"t": time, "θ": model.scale, "β": model.shape}
    if model.location == 0:
        return Rule("Weibull", _filled(lambda t, scale, shape: exp(-((t / scale) ** shape)), values))
    if _is_numeric(time, model.location) and time <= model.location:
        return Rule(f"Weibull, which cannot fail before t = {term(model.location).text}")
    sides = _filled(
        lambda t, scale, shape, start: exp(-(((t - start) / scale) ** shape)), values | {"γ": model.location}
    )
    return Rule("Weibull, once past its location γ", sides)


def _lognormal(t: Term, median: Term, sigma: Term) -> Term:
    return call(r"\Phi", "Φ", call(r"\ln", "ln", t / median).over(sigma)).complement()


def _poisson(n: int, rate: Any, switch: Any, time: Any) -> list[Term]:
    """The chance of fewer than n failures, each followed by a switch-over that succeeds."""
    perfect = _equal(switch, 1)

    def formula(rate: Term, t: Term, p: Term = ONE) -> Term:
        mean = p * rate * t
        if n <= 4:
            return _decay(rate, t) * total((mean**k).over(term(math.factorial(k))) for k in range(n))
        each = (mean ** _letter("k")).over(Term("k!", "k!"))
        return _decay(rate, t) * _sum(each, "k", 0, n - 1)

    sides = _filled(formula, {"λ": rate, "t": time} | ({} if perfect else {"p": switch}))
    if 1 < n <= MOST_TERMS and _is_numeric(rate, switch, time) and 1e-2 < rate * time < 500:
        mean = float(rate * time)
        sides.append(
            total(term(math.exp(-mean) * (switch * mean) ** k / math.factorial(k)) for k in range(n))
        )
    return sides


def _stages(rates: Sequence[Term], t: Term) -> Term:
    """Survival through stages in turn, each with a different constant rate."""
    return total(
        product(b.over(b - a) for j, b in enumerate(rates) if j != i) * _decay(a, t)
        for i, a in enumerate(rates)
    )


def _all_different(rates: Sequence[Any]) -> bool:
    return not any(_equal(a, b) for a, b in combinations(rates, 2))


def _standby(model: Standby, time: Any) -> Rule:
    n, switch, waiting = len(model.units), model.switch, model.dormant_rate
    rates = [unit.rate for unit in model.units if isinstance(unit, Exponential)]
    if isinstance(switch, Fixed):
        switch = switch.value
    words = f"standby of {n} unit{'s' * (n > 1)}"
    steady = not isinstance(switch, Model) or isinstance(switch, Exponential)
    if len(rates) == n == 2 and steady and (isinstance(switch, Model) or waiting != 0 or not _equal(*rates)):
        return _pair(rates, switch, waiting, time)
    if len(rates) == n and not isinstance(switch, Model):
        perfect, alike = _equal(switch, 1), all(_equal(rate, rates[0]) for rate in set(rates))
        if alike and waiting == 0:
            words += "" if perfect else ", each switch-over succeeding with chance p"
            return Rule(f"{words}, by the Poisson count of failures", _poisson(n, rates[0], switch, time))
        if alike and perfect and n <= 4:

            def formula(rate: Term, d: Term, t: Term) -> Term:
                lost = _decay(d, t).complement()
                factors = [rate, *(rate + term(j) * d for j in range(1, n - 1))]
                weights = [product(factors[:k]).over(term(math.factorial(k)) * d**k) for k in range(n)]
                return _decay(rate, t) * total(weight * lost**k for k, weight in enumerate(weights))

            sides = _filled(formula, {"λ": rates[0], "d": waiting, "t": time})
            return Rule(f"{words}, each spare failing at rate d while it waits", sides)
        if perfect and waiting == 0 and n == 3 and _all_different(rates):
            values = {"t": time} | {f"λ{i}": rate for i, rate in enumerate(rates, 1)}
            return Rule(f"{words}, used in turn", _filled(lambda t, *each: _stages(each, t), values))
    if not model.timed:
        return Rule(f"{words}, each tried if those before it do not work")
    if len(rates) == n and steady:
        return Rule(f"{words}, from the state equations for the units that are left")
    words += f", by {'numerical ' * (_is_numeric(time) and not model.symbols)}convolution of their lives"
    if n != 2 or waiting != 0 or isinstance(switch, Model) or model.units[0].reliability(0) != 1:
        return Rule(words)
    first = Term(r"R_{\text{first}}(t)", "R_first(t)")
    relay = Term(r"f_{\text{first}}(u)\,R_{\text{spare}}(t - u)", "f_first(u) × R_spare(t - u)")
    return Rule(words, [first + term(switch) * _integral(relay, _letter("t"))])


def _pair(rates: Sequence[Any], switch: Any, waiting: Any, time: Any) -> Rule:
    """One spare: the first unit lasts, or it fails at some time u and the spare lasts from u on."""
    alike = _equal(*rates)
    values = {"t": time} | ({"λ": rates[0]} if alike else {"λ1": rates[0], "λ2": rates[1]})
    words = ["standby of 2 units"]
    if isinstance(switch, Exponential):
        values["s"] = switch.rate
        words.append("the switch failing at rate s")
    elif not _equal(switch, 1):
        values["p"] = switch
        words.append("the switch-over succeeding with chance p")
    if waiting != 0:
        values["d"] = waiting
        words.append("the spare failing at rate d while it waits")
    resonant = _equal(rates[0] + values.get("s", 0) + waiting, rates[1]) and not alike

    def formula(*filled: Term) -> Term:
        v = dict(zip(values, filled, strict=True))
        t, p, losses = v["t"], v.get("p", ONE), [v[name] for name in "sd" if name in v]
        if alike:
            lost = total(losses)
            return _decay(v["λ"], t) * (ONE + (p * v["λ"]).over(lost) * _decay(lost, t).complement())
        first, spare, either = v["λ1"], v["λ2"], total([v["λ1"], *losses])
        if resonant:
            return _decay(first, t) + p * first * t * _decay(spare, t)
        return _decay(first, t) + (p * first).over(either - spare) * (_decay(spare, t) - _decay(either, t))

    return Rule(", ".join(words), _filled(formula, values))


def _load_sharing(model: LoadSharing, time: Any) -> Rule:
    n, stages = len(model.rates), model._stages
    words = f"{n} unit{'s' * (n > 1)} sharing a load"
    if all(_equal(stage, stages[0]) for stage in stages):
        rate = term(stages[0]).text
        return Rule(f"{words}, with a total rate λ = {rate} throughout", _poisson(n, stages[0], 1, time))
    if n > 3 or not _all_different(stages):
        return Rule(f"{words}, from the state equations for the number still working")
    totals = [(term(n - i) * term(rate)).text for i, rate in enumerate(model.rates)]
    listed = ", then ".join(f"a{'₁₂₃'[i - 1]} = {rate}" for i, rate in enumerate(totals, 1))
    values = {"t": time} | {f"a{i}": stage for i, stage in enumerate(stages, 1)}
    return Rule(f"{words}, with total rates {listed}", _filled(lambda t, *each: _stages(each, t), values))

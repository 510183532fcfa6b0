"""The textbook's formulas for spares and for a shared load, which `explain` quotes.

They are not how the numbers are computed. λ is a unit's rate, or λ1, λ2, … where the units differ; p is the
probability that a switch-over succeeds, s the switch's own rate, and d that of a spare while it waits. Each
formula is written in full. Where p is 1, or s or d is 0, `_rule` leaves that letter out.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy as sp

from relkit._engine.description import Description, Rule, without
from relkit._engine.markov_chains import States
from relkit.model import Model

Letters = Mapping[str, Any]

TWO_EQUAL = "exp(-λ*t) * (1 + p*λ/(s + d) * (1 - exp(-(s + d)*t)))"
TWO_UNEQUAL = "exp(-λ1*t) + p*λ1/(λ1 + s + d - λ2) * (exp(-λ2*t) - exp(-(λ1 + s + d)*t))"
TWO_AT_THE_LIMIT = "exp(-λ1*t) + p*λ1*t*exp(-λ2*t)"  # where λ1 + s + d = λ2
THREE_WARM = "exp(-λ*t) * (1 + λ/d * (1 - exp(-d*t)) + λ*(λ + d)/(2*d**2) * (1 - exp(-d*t))**2)"
FOUR_WARM = (
    "exp(-λ*t) * (1 + λ/d * (1 - exp(-d*t)) + λ*(λ + d)/(2*d**2) * (1 - exp(-d*t))**2"
    " + λ*(λ + d)*(λ + 2*d)/(6*d**3) * (1 - exp(-d*t))**3)"
)
TWO_IN_TURN = "λ2/(λ2 - λ1) * exp(-λ1*t) + λ1/(λ1 - λ2) * exp(-λ2*t)"
THREE_IN_TURN = (
    "λ2/(λ2 - λ1) * λ3/(λ3 - λ1) * exp(-λ1*t)"
    " + λ1/(λ1 - λ2) * λ3/(λ3 - λ2) * exp(-λ2*t)"
    " + λ1/(λ1 - λ3) * λ2/(λ2 - λ3) * exp(-λ3*t)"
)
ANY_TWO = "R_first(t) + p*integral(f_first(u)*R_spare(t - u), t)"


def standby(units: Sequence[Model], switch: Any, dormant_rate: Any) -> Description:
    n, wears = len(units), isinstance(switch, Model)
    letters, caption = {}, ["standby"]
    words = f"standby of {n} units" if n > 1 else "standby of 1 unit"
    constant = all(part._constant_rate is not None for part in ([*units, switch] if wears else units))
    if wears:
        caption.append("switch: {switch}")
    elif switch != 1:
        letters["p"] = switch
        caption.append("switch works: p = {p}")
        words += ", each switch-over succeeding with chance p"
    if wears and constant:
        letters["s"] = switch._constant_rate
        words += ", the switch failing at rate s"
    if dormant_rate != 0:
        letters["d"] = dormant_rate
        caption.append("while waiting: λ = {d}")
        words += ", each spare failing at rate d while it waits"

    cold, mttf = not wears and dormant_rate == 0, Description().mttf
    if constant:
        letters |= _rates("λ", [unit._constant_rate for unit in units])
        R, mttf = _standby_reliability(words, n, letters), _standby_mttf(words, n, letters)
    elif not any(unit.timed for unit in units):
        R = Rule(f"{words}, each tried if those before it do not work")
    else:
        one_integral = n == 2 and cold and units[0].reliability(0) == 1
        R = _rule(
            f"{words}, by numerical convolution of their lives", ANY_TWO if one_integral else "", letters
        )
        if cold and all(unit.timed for unit in units):
            names = [f"unit{units.index(unit) + 1}" for unit in units]
            letters |= dict(zip(names, units, strict=True))
            mttf = _lives_add(words, names, letters)
    return Description(letters | {"n": n - 1, "switch": switch}, R, mttf, caption, "switched", units)


def _standby_reliability(words: str, n: int, letters: Letters) -> Rule:
    """R for n units of constant rate."""
    if letters.keys() <= {"λ", "p"}:
        return _poisson(words, n, letters)
    if n == 2 and "λ" in letters:
        return _rule(words, TWO_EQUAL, letters)
    if n == 2 and _equal(letters["λ1"] + letters.get("s", 0) + letters.get("d", 0), letters["λ2"]):
        return _rule(words, TWO_AT_THE_LIMIT, letters)
    if n == 2:
        return _rule(words, TWO_UNEQUAL, letters)
    if n == 3 and letters.keys() == {"λ", "d"}:
        return Rule(words, THREE_WARM)
    if n == 4 and letters.keys() == {"λ", "d"}:
        return Rule(words, FOUR_WARM)
    if n == 3 and letters.keys() == {"λ1", "λ2", "λ3"} and _all_differ(letters):
        return Rule(f"{words}, used in turn", THREE_IN_TURN)
    return Rule(f"{words}, from the state equations for the units that are left")


def _standby_mttf(words: str, n: int, letters: Letters) -> Rule:
    """The MTTF of n units of constant rate: each stage's mean life, times the probability of reaching it."""
    if letters.keys() == {"λ"}:
        return Rule(f"{words}, of which n = {{n}} wait as spares; the lives add", "(n + 1)/λ")
    if "s" not in letters and "d" not in letters:
        return _lives_add(words, ["1/λ" if "λ" in letters else f"1/λ{i + 1}" for i in range(n)], letters)
    if n == 2:
        words += ": the first unit's life, and the spare's if it takes over"
        if "λ" in letters:
            return _rule(words, "1/λ + p*λ/(λ + s + d) * (1/λ)", letters)
        return _rule(words, "1/λ1 + p*λ1/(λ1 + s + d) * (1/λ2)", letters)
    if n > 2 and letters.keys() == {"λ", "d"}:
        words += ": the mean stays with 0, 1, … spares left"
        return Rule(words, f"1/λ + sum(1/(λ + k*d) for k in range(1, {n}))")
    return Rule("from the state equations for the units that are left")


def _lives_add(words: str, lives: Sequence[str], letters: Letters) -> Rule:
    """The MTTF of cold spares, from the mean life of each."""
    n, words = len(lives), f"{words}; the lives add"
    if len(set(lives)) == 1 and "p" in letters:
        return Rule(words, f"sum(p**k for k in range({n})) * {lives[0]}")
    if len(set(lives)) == 1:
        return Rule(words, f"{n} * {lives[0]}")
    if n <= 8:
        return _rule(words, " + ".join(f"p**{k} * {life}" for k, life in enumerate(lives)), letters)
    return Rule(words)


def _poisson(words: str, n: int, letters: Letters) -> Rule:
    """Fewer than n failures, each followed by a switch-over that succeeds."""
    formula = f"exp(-λ*t) * sum((p*λ*t)**k / factorial(k) for k in range({n}))"
    rate, p = letters["λ"], letters.get("p", 1)
    moves: Any = {(k, to): share * rate for k in range(n) for to, share in ((k + 1, p), (-1, 1 - p))}
    rule = _rule(f"{words}, by the Poisson count of failures", formula, letters)
    return rule._replace(chain=States(moves, 0, range(n)))


def load_sharing(rates: Sequence[Any]) -> Description:
    """λi is the rate of each of i survivors, and a1, a2, … are the total rates of the stages in turn."""
    n, each = len(rates), dict(zip(range(len(rates), 0, -1), rates, strict=True))
    words = f"{n} units sharing a load" if n > 1 else "1 unit sharing a load"
    totals = _rates("a", [i * rate for i, rate in each.items()])
    if "λ" in totals:
        R = _poisson(f"{words}, with a total rate λ = {{λ}} throughout", n, totals)
    elif n == 2:
        R = Rule(
            words + ", with total rates a₁ = 2 × {λ2}, then a₂ = 1 × {λ1}", TWO_IN_TURN.replace("λ", "a")
        )
    elif n == 3 and _all_differ(totals):
        stages = ", with total rates a₁ = 3 × {λ3}, then a₂ = 2 × {λ2}, then a₃ = 1 × {λ1}"
        R = Rule(words + stages, THREE_IN_TURN.replace("λ", "a"))
    else:
        R = Rule(f"{words}, from the state equations for the number still working")
    words += ": with λᵢ the rate of each of i survivors, the mean times between failures add"
    mttf = Rule(words, " + ".join(f"1/({i}*λ{i})" for i in each) if n <= 8 else "")
    notes = [f"{i} working: λ = {{λ{i}}} each" for i in each]
    caption = ["load sharing", *(notes if n <= 5 else [*notes[:2], "…", notes[-1]])]
    letters = totals | {f"λ{i}": rate for i, rate in each.items()}
    return Description(letters, R, mttf, caption, "shared", layout=n)


def _rule(words: str, formula: str, letters: Letters) -> Rule:
    return Rule(words, without(formula, frozenset({"p", "s", "d"} - letters.keys())))


def _rates(letter: str, rates: Sequence[Any]) -> dict[str, Any]:
    """λ for equal rates, and otherwise the letter with 1, 2, …."""
    if all(_equal(rate, rates[0]) for rate in set(rates)):
        return {"λ": rates[0]}
    return {f"{letter}{i}": rate for i, rate in enumerate(rates, 1)}


def _all_differ(rates: Letters) -> bool:
    return not any(_equal(a, b) for a, b in combinations(rates.values(), 2))


def _equal(a: Any, b: Any) -> bool:
    """Equal, or so close that a formula which divides by the difference could not be checked by hand."""
    if getattr(a, "free_symbols", None) or getattr(b, "free_symbols", None):
        return sp.expand(a - b).is_zero is True
    return math.isclose(a, b, rel_tol=1e-7)

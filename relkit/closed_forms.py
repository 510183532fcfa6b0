"""The textbook's formulas for spares and for a shared load, which `explain` quotes.

They are not how the numbers are computed. λ is a unit's rate, or λ1, λ2, … where the units differ; p is the
chance that a switch-over succeeds, s the switch's own rate, and d that of a spare while it waits.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy as sp

from relkit.description import Description, Rule, States
from relkit.model import Model

_MEANINGS = {
    "p": ", each switch-over succeeding with chance p",
    "s": ", the switch failing at rate s",
    "d": ", each spare failing at rate d while it waits",
}


def equal(a: Any, b: Any) -> bool:
    """Equal, or so close that a formula which divides by the difference could not be checked by hand."""
    if getattr(a, "free_symbols", None) or getattr(b, "free_symbols", None):
        return sp.expand(a - b).is_zero is True
    return math.isclose(a, b, rel_tol=1e-7)


def lettered(letter: str, rates: Sequence[Any]) -> dict[str, Any]:
    """λ for equal rates, and otherwise the letter with 1, 2, …."""
    if all(equal(rate, rates[0]) for rate in set(rates)):
        return {"λ": rates[0]}
    return {f"{letter}{i}": rate for i, rate in enumerate(rates, 1)}


def poisson(words: str, n: int, letters: Mapping[str, Any]) -> Rule:
    """Fewer than n failures, each followed by a switch-over that succeeds."""
    rate, p = letters["λ"], letters.get("p", 1)
    moves: Any = {(k, to): r * rate for k in range(n) for to, r in ((k + 1, p), (-1, 1 - p))}
    formula = f"exp(-λ*t) * sum(({'p*' * ('p' in letters)}λ*t)**k / factorial(k) for k in range({n}))"
    return Rule(f"{words}, by the Poisson count of failures", formula, States(moves, 0, range(n)))


def in_turn(rates: Mapping[str, Any]) -> str:
    """Survival through up to three stages in turn, if each has a different constant rate."""
    if len(rates) > 3 or any(equal(a, b) for a, b in combinations(rates.values(), 2)):
        return ""
    return " + ".join("".join(f"{b}/({b} - {a}) * " for b in rates if b != a) + f"exp(-{a}*t)" for a in rates)


def standby(units: Sequence[Model], switch: Any, dormant_rate: Any) -> Description:
    n, wears = len(units), isinstance(switch, Model)
    letters: dict[str, Any] = {"p": switch} if not wears and switch != 1 else {}
    letters |= {"d": dormant_rate} if dormant_rate != 0 else {}
    caption = ["standby", *["switch: {switch}"] * wears, *["switch works: p = {p}"] * ("p" in letters)]
    caption += ["while waiting: λ = {d}"] * ("d" in letters)
    words, mttf = standby_words(n, letters), Description().mttf
    if all(part._constant_rate is not None for part in [*units, *[switch] * wears]):
        letters |= lettered("λ", [unit._constant_rate for unit in units])
        letters |= {"s": switch._constant_rate} if wears else {}
        rule, mttf = _standby_reliability(n, letters), _standby_mttf(n, letters)
    elif not any(unit.timed for unit in units):
        rule = Rule(f"{words}, each tried if those before it do not work")
    else:
        cold, timed = not wears and "d" not in letters, all(unit.timed for unit in units)
        relay = f"R_first(t) + {'p*' * ('p' in letters)}integral(f_first(u)*R_spare(t - u), t)"
        relay *= n == 2 and cold and units[0].reliability(0) == 1
        rule = Rule(f"{words}, by numerical convolution of their lives", relay)
        if cold and timed:
            first = {unit: f"unit{n - i}" for i, unit in enumerate(units[::-1])}
            letters |= {name: unit for unit, name in first.items()}
            mttf = lives_add(words, [first[unit] for unit in units], letters)
    letters |= {"n": n - 1, "switch": switch}
    return Description(letters, rule, mttf, caption, "switched", units)


def _standby_reliability(n: int, letters: Mapping[str, Any]) -> Rule:
    """R for n units of constant rate."""
    words, p = standby_words(n, letters), "p*" * ("p" in letters)
    lost = " + ".join(letter for letter in "sd" if letter in letters)
    if "λ" in letters and not lost:
        return poisson(words, n, letters)
    if n == 2:  # the first unit lasts, or it fails at some time and the spare lasts from then on
        if "λ" in letters:
            return Rule(words, f"exp(-λ*t) * (1 + {p}λ/({lost}) * (1 - exp(-({lost})*t)))")
        if equal(letters["λ1"] + letters.get("s", 0) + letters.get("d", 0), letters["λ2"]):
            return Rule(words, f"exp(-λ1*t) + {p}λ1*t*exp(-λ2*t)")
        either = f"λ1 + {lost}" if lost else "λ1"
        return Rule(words, f"exp(-λ1*t) + {p}λ1/({either} - λ2) * (exp(-λ2*t) - exp(-({either})*t))")
    if letters.keys() == {"λ", "d"} and 2 < n <= 4:
        weights = ["λ/d", "λ*(λ + d)/(2*d**2)", "λ*(λ + d)*(λ + 2*d)/(6*d**3)"]
        cases = " + ".join(f"{weights[k - 1]} * (1 - exp(-d*t))**{k}" for k in range(1, n))
        return Rule(words, f"exp(-λ*t) * (1 + {cases})")
    if not (p or lost) and (formula := in_turn(letters)):
        return Rule(f"{words}, used in turn", formula)
    return Rule(f"{words}, from the state equations for the units that are left")


def _standby_mttf(n: int, letters: Mapping[str, Any]) -> Rule:
    """The MTTF of n units of constant rate: the mean stay in each stage, times the chance of reaching it."""
    words, p = standby_words(n, letters), "p*" * ("p" in letters)
    lost = "".join(f" + {letter}" for letter in "sd" if letter in letters)
    rates = ["λ" if "λ" in letters else f"λ{i + 1}" for i in range(n)]
    if letters.keys() == {"λ"}:
        return Rule(f"{words}, of which n = {{n}} wait as spares; the lives add", "(n + 1)/λ")
    if not lost:
        return lives_add(words, [f"1/{rate}" for rate in rates], letters)
    if n == 2:
        first, spare = rates
        words += ": the first unit's life, and the spare's if it takes over"
        return Rule(words, f"1/{first} + {p}{first}/({first}{lost}) * (1/{spare})")
    if letters.keys() == {"λ", "d"} and n > 1:
        words += ": the mean stays with 0, 1, … spares left"
        return Rule(words, f"1/λ + sum(1/(λ + k*d) for k in range(1, {n}))")
    return Rule("from the state equations for the units that are left")


def lives_add(words: str, lives: Sequence[str], letters: Mapping[str, Any]) -> Rule:
    """The MTTF of cold spares, from the mean life of each."""
    n, words = len(lives), f"{words}; the lives add"
    if len(set(lives)) == 1:
        count = f"sum(p**k for k in range({n}))" if "p" in letters else n
        return Rule(words, f"{count} * {lives[0]}")
    each = [f"p**{k} * " * ("p" in letters) + life for k, life in enumerate(lives)]
    return Rule(words, " + ".join(each) if n <= 8 else "")


def standby_words(n: int, letters: Mapping[str, Any]) -> str:
    return f"standby of {n} unit{'s' * (n > 1)}" + "".join(_MEANINGS[x] for x in _MEANINGS if x in letters)

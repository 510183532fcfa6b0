"""The working for an MTTF: by a kind's own formula, by first-step equations, or as the area under R(t)."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import symbolic
from relkit._engine.description import describe
from relkit._engine.markov_chains import States
from relkit._engine.symbolic import t as TIME
from relkit.display.diagrams.captions import clipped, filled, holds_more_than
from relkit.display.working import formulas
from relkit.display.working.formulas import agree, letter, subscripted, written
from relkit.display.working.output import Line, tidy
from relkit.display.working.terms import ONE, Term, as_text, is_numeric, term, total
from relkit.model import Model

MOST_TERMS = 16  # enough for four unequal units in parallel
MOST_PARTS = 200  # a larger system is not multiplied out
MOST_STATES = 8
R = Term("R(t)", "R(t)")
AREA = formulas.integral(R, Term(r"\infty", "∞"), "t")
Step = tuple[str, Term | None, list[Term]]  # words, left side and the others; the last step is the MTTF's


def lines(model: Model, name: str = "") -> list[Line]:
    """The working for the system's MTTF, or for that of the unit with this `name`."""
    about, mean = describe(model), model.mttf()
    (words, formula, chain, *_), first = about.mttf, []
    units = {x: unit for x, unit in about.letters.items() if isinstance(unit, Model) and x in str(formula)}
    steps: list[Step]
    if sp.oo in sp.Mul.make_args(mean) + sp.Add.make_args(mean):
        steps = [("R(t) does not fall to 0, or too slowly for its area to be finite", None, [AREA])]
    elif units and name:
        steps = [("a subsystem whose own working is left out", None, [])]
    elif formula:
        names = {x: x.replace("unit", "unit ") for x in sorted(units)}
        first = [line for x in names for line in lines(units[x], names[x])]
        sides = _with_gamma(formula, {**about.letters, **{x: unit.mttf() for x, unit in units.items()}})
        sides[0] = written(formula, {x: subscripted("MTTF", names[x]) for x in names})
        steps = [(filled(words, about, as_text), None, [AREA, *sides])]
    elif chain and 0 < len(chain.reached()) <= MOST_STATES:
        steps = _first_steps(chain)
    elif not (about.parts or chain) and is_numeric(mean) and not _is_area(model, mean):
        steps = [("as its own definition gives it", None, [])]
    else:
        steps = _in_series(about.parts, mean) if about.shape == "series" else []
        steps = steps or _term_by_term(model, mean) or [_area(model, mean)]

    subject = (
        name.capitalize() + f", {clipped(model.name or '', 40)}" * bool(model.name) if name else "System"
    )
    words, _, sides = steps.pop()
    steps.append((f"{subject} ({words})", None, _ending(sides, mean)))
    return first + [
        tidy(words, [left or subscripted("MTTF", name)], sides, 1000) for words, left, sides in steps
    ]


def _ending(sides: list[Term], result: Any) -> list[Term]:
    """The sides and their result, unless that is only sympy's arrangement of the last."""
    last = sides[-1].text.replace(" ", "") if sides else "["
    simpler = is_numeric(result) or len(as_text(result).replace(" ", "")) < 0.8 * len(last)
    return [*sides, term(result)] if simpler or "[" in last or "integral" in last else sides


def _with_gamma(formula: str, values: dict[str, Any]) -> list[Term]:
    """A formula in letters, in numbers, and with each Γ looked up."""
    gammas = {x: sp.N(sp.gamma(formulas.evaluated(x, values))) for x in formulas.calls(formula, "Γ")}
    looked_up = formulas.sides(formula, values, Γ=lambda x: term(gammas[x]))[1:]
    return formulas.sides(formula, values) + looked_up * is_numeric(*gammas.values())


def _area(model: Model, mean: Any) -> Step:
    """Where there are no steps to show, the method that relkit used."""
    about, sides = describe(model), [AREA]
    if not about.parts and not about.mttf.chain:
        with suppress(ValueError):  # it may have no formula
            (_, own, _, _, end), at = about.reliability, mean if is_numeric(mean) else 1
            own = own if isinstance(own, sp.Expr) else model.reliability(TIME)
            own = (
                ""
                if own.has(sp.Piecewise)
                else formulas.checked(own, {**about.letters, "t": at}, model.reliability(at))
            )
            sides += [formulas.integral(x, term(end), "t") for x in formulas.sides(own, about.letters)[1:]]
    if is_numeric(mean):
        return about.mttf.words, None, sides
    if mean.has(sp.Integral):
        return "relkit finds no closed form; give the symbols numbers to integrate numerically", None, sides
    return "integrated by sympy", None, sides


def _is_area(model: Model, mean: float) -> bool:
    """A rough check, since a subclass may have changed R and kept its parent's MTTF."""
    x = np.linspace(-15, 60, 7501)
    with suppress(ValueError, TypeError):
        return abs(0.01 * np.sum(np.exp(x) * model.reliability(mean * np.exp(x))) - 1) < 0.01
    return False


def _decays(model: Model) -> list[tuple[Any, Any, Any, Any]]:
    """R(t) as terms c·t^k·exp(−a·t^β), each as (c, k, a, β); none unless a student knows all their areas."""
    terms, found = dict[Any, Any](), []
    if not holds_more_than(model, MOST_PARTS):
        with suppress(ValueError):
            formula = model.reliability(TIME)
            terms = symbolic.attempt(lambda: symbolic.decaying_terms(formula)) or {}
    for (power, decay), c in terms.items():
        factor, exponent = symbolic.power_of_t(power), symbolic.power_of_t(decay) if decay != 0 else (0, 1)
        if not factor or not exponent or factor[1] != 0 and (exponent[1] != 1 or factor[1] not in range(30)):
            return []
        values = map(sp.sympify, (c * factor[0], factor[1], *exponent))
        c, k, a, β = (float(x) if x.is_number else symbolic.decimal(x) for x in values)
        found += [(c, k, a, 1 if β == 1 else β)] * (c != 0)
    return sorted(found, key=lambda d: (sp.count_ops(d[2]), d[2] if is_numeric(d[2]) else 0, str(d[2]), d[1]))


def _in_series(parts: Sequence[Model], mean: Any) -> list[Step]:
    """Parts of constant rate, or Weibulls of one shape, make another of the same."""
    counts, shapes, c = Counter[Any](), set(), 1
    for part, n in Counter(parts).items() if len(set(parts)) <= MOST_PARTS else ():
        if len(decays := _decays(part)) != 1 or decays[0][1]:
            return []
        fixed, _, a, β = decays[0]
        c *= fixed**n
        if a:
            counts[a] += n
            shapes.add(β)
    a = sum(n * each for each, n in counts.items())
    if len(shapes) != 1 or not agree(
        c * sp.gamma(1 + 1 / sp.S(β := shapes.pop())) / a ** (1 / sp.S(β)), mean
    ):
        return []
    if β == 1:
        x, added, words = (
            "λ",
            " + ".join(f"{n}*λ{i}" for i, n in enumerate(counts.values(), 1)),
            "exponential",
        )
        why, formula, values = "Constant rates in series add", "/λ", [a, *counts]
    else:
        x, words = "θ", "Weibull"
        added = f"({' + '.join(f'{n}*θ{i}**-β' for i, n in enumerate(counts.values(), 1))})**(-1/β)"
        why, formula = "Weibulls of one shape β in series make a Weibull", "*θ*Γ(1 + 1/β)"
        values = [sp.powdenest(sp.S(each) ** (-1 / β), force=True) for each in (a, *counts)]
    letters = {"β": β, "c": c} | {f"{x}{i or ''}": value for i, value in enumerate(values)}
    sides = formulas.sides(added, letters) if len(counts) <= MOST_TERMS else []
    words, formula = (
        (words, f"1{formula}") if c == 1 else (f"{words}, times the fixed parts' c", f"c{formula}")
    )
    return [
        (why, letter(x), _ending(sides, values[0])),
        (words, None, [AREA, *_with_gamma(formula, letters)]),
    ]


def _term_by_term(model: Model, mean: Any) -> list[Step]:
    decays = _decays(model)
    if not 0 < len(decays) <= MOST_TERMS or not all(a for _, _, a, _ in decays):
        return []
    areas = [c * sp.gamma((k + 1) / β) / β / a ** ((k + 1) / β) for c, k, a, β in decays]
    if not agree(sum(areas), mean) or is_numeric(mean) and max(map(abs, areas)) > 1000 * mean:
        return []  # six digits would not survive the cancelling
    curves, sums, numbers, rules = [], [], [], dict[str, None]()
    for (c, k, a, β), area in zip(decays, areas, strict=True):
        minus = "-" * sp.sympify(c).could_extract_minus_sign()
        curve, integral, rule = (
            ("c*exp(-a*t**β)", "c*Γ(1 + 1/β)/a**(1/β)", "c exp(−at^β) has the area c Γ(1 + 1/β)/a^(1/β)")
            if β != 1
            else ("c*t**k*exp(-a*t)", "c*factorial(k)/a**n", "c tᵏ exp(−at) has the area c k!/aᵏ⁺¹")
        )
        rules[rule if k or β != 1 else "c exp(−at) has the area c/a"] = None
        names = {x: term(v) for x, v in zip("cknaβ", (-c if minus else c, k, k + 1, a, β), strict=True)}
        curves.append(written(minus + curve, names))
        sums.append(written(minus + integral, names))
        numbers += [written(minus + "x", {"x": term(abs(float(area)))})] if is_numeric(mean) else []
    formula = model.reliability(TIME)
    factored = [written(formula, {})] * (len(sp.Add.make_args(formula)) != len(decays))
    sides = [AREA, *(total(side) for side in (sums, numbers) if side)]
    return [
        ("Multiply out the reliability", R, [*factored, total(curves)]),
        (f"term by term, as {' and '.join(rules)}", None, sides),
    ]


def _first_steps(chain: States) -> list[Step]:
    """From each up state, the time to failure is the stay there plus the time from the next state."""
    up = {state: clipped(str(state), 40) for state in chain.reached()}
    plain = all(map(formulas.can_subscript, up.values())) and len(set(up.values())) == len(up)
    T = {state: subscripted("T", up[state] if plain else str(i)) for i, state in enumerate(up, 1)}
    steps, rows = list[Step](), []
    for state, name in up.items():
        exits = chain.exits(state)
        leaving = total(map(term, exits.values()))
        onward = [(term(exits[x]).over(leaving) if len(exits) > 1 else ONE) * T[x] for x in exits if x in T]
        how = "the mean stay" + ", then each next state's time, by its chance" * bool(onward)
        steps.append(
            (f"Time to failure from state {name} ({how})", T[state], [total([ONE.over(leaving), *onward])])
        )
        rows.append([symbolic.exact(sum(exits.values()) if x == state else -exits.get(x, 0)) for x in up])
    if len(up) <= 3 or is_numeric(*chain.rates.values()):
        for state, time in list(zip(up, sp.Matrix(rows).LUsolve(sp.ones(len(up), 1)), strict=True))[:0:-1]:
            time = float(time) if time.is_number else symbolic.decimal(sp.factor(time))
            steps.append((f"Solving them together, for state {up[state]}", T[state], [term(time)]))
    return [*steps, (f"which starts in state {up[chain.start]}", None, [T[chain.start]])]

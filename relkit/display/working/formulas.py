"""The formula of each shape, and a kind's own formula written out in letters and then in numbers."""

import ast
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

import sympy as sp

from relkit._engine.symbolic import exact
from relkit._engine.symbolic import t as TIME
from relkit.display.working.terms import ONE, POWER, PRODUCT, Term, product, term, total

MOST_TERMS = 6
Counted = Sequence[tuple[Term, int]]  # each different reliability, and how many parts have it
Names = Mapping[str, Any]  # a Term for each letter; for one that is called, a formula in t or a function


def series(parts: Counted) -> Term:
    return product(part**count for part, count in parts)


def parallel(parts: Counted) -> Term:
    return series([(part.complement(), count) for part, count in parts]).complement()


def at_least(k: int, parts: Counted) -> Term | None:
    """The probability that k or more parts work, by the shorter tail; None if that has too many terms."""
    n = sum(count for _, count in parts)
    if k in (1, n):
        return series(parts) if k == n else parallel(parts)
    enough = n - k + 1 <= k
    working = range(k, n + 1) if enough else range(k)
    if len(parts) == 1 and len(working) <= MOST_TERMS:
        r = parts[0][0]
        terms = [term(math.comb(n, i)) * r**i * r.complement() ** (n - i) for i in working]
    elif len(parts) == 1:
        r, i = parts[0][0], letter("i")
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
    return total(
        [weight * probability for weight, probability in cases if probability.text != "0"] or [if_works]
    )


def letter(name: str) -> Term:
    """λ1 as λ with a subscript, and a word upright unless it names a Greek letter."""
    found = re.fullmatch(r"([^\W\d_]+)_?([^\W_]*)", name)
    stem, below = found.groups() if found else (name, "")
    tex = "".join(rf"\text{{{piece}}}" if piece != "_" else r"\_" for piece in re.findall("_|[^_]+", stem))
    if len(stem) == 1 and unicodedata.name(stem).startswith("GREEK"):
        _, case, *_, word = unicodedata.name(stem).replace("LAMDA", "LAMBDA").split()
        tex = sp.latex(sp.Symbol(word.lower() if case == "SMALL" else word.title()))
    elif len(stem) == 1 or sp.latex(sp.Symbol(stem)) == f"\\{stem}":
        tex = sp.latex(sp.Symbol(stem))
    return Term(f"{tex}_{{{_upright(below)}}}", f"{stem}_{below}") if below else Term(tex, stem)


def _upright(name: str) -> str:
    return name if len(name) == 1 or name.isdigit() else rf"\text{{{name}}}"


def can_subscript(name: str) -> bool:
    return len(name) <= 14 and bool(re.fullmatch(r"[A-Za-z0-9]+( [A-Za-z0-9]+)*", name))


def subscripted(stem: str, *names: str) -> Term:
    """R[pump], which is typeset with a subscript."""
    below = [name for name in names if name]
    tex = _upright(stem) + f"_{{{','.join(map(_upright, below))}}}" * bool(below)
    return Term(tex, stem + f"[{','.join(below)}]" * bool(below))


def integral(f: Term, end: Term, over: str) -> Term:
    tex = rf"\int_0^{{{end.unbroken}}} {f.at_least(PRODUCT).unbroken}\,d{over}"
    return Term(tex, f"integral({f.text}, {over} = 0 to {end.text})")


def calls(formula: str | sp.Expr, function: str) -> list[str]:
    """The arguments with which a formula calls a function, simplest first."""
    nodes = ast.walk(ast.parse(formula, mode="eval")) if isinstance(formula, str) and formula else ()
    found = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == function]
    return sorted(dict.fromkeys(ast.unparse(call.args[0]) for call in found), key=len)


def evaluated(formula: str, letters: Mapping[str, Any]) -> Any:
    """The value of a kind's own arithmetic, such as the age "a + t"."""
    if "floor" in formula:  # 0.3 is three whole periods of 0.1
        exactly = {x: exact(value) if isinstance(value, float) else value for x, value in letters.items()}
        value = eval(formula, {"floor": sp.floor, **exactly})
        return float(value) if value.is_number else value
    return eval(formula, dict(letters))


def written(formula: str | sp.Expr, names: Names, in_line: bool = False) -> Term:
    """A formula as it stands, with the names put in for its letters. `in_line` fractions have a stroke."""
    if isinstance(formula, str):
        return _written(ast.parse(formula, mode="eval").body, names, in_line)
    # A symbol's name need not be one that Python can read.
    safe = {symbol: sp.Symbol(f"x{i}") for i, symbol in enumerate(sorted(formula.free_symbols, key=str))}
    known = {str(x): names.get(str(symbol), term(symbol)) for symbol, x in safe.items()}
    with suppress(NotImplementedError, SyntaxError):  # a Piecewise, or an integral, is left to sympy
        text = sp.sstr(formula.xreplace(safe), order=None if names.get("t") == letter("u") else "none")
        return written(text, known | {"pi": term(sp.pi), "E": letter("e")}, in_line)
    return term(formula.subs(TIME, sp.Symbol("u")) if names.get("t") == letter("u") else formula)


def _written(node: ast.expr, names: Names, in_line: bool) -> Term:
    def write(node: ast.expr, in_line: bool = in_line) -> Term:
        return _written(node, names, in_line)

    match node:
        case ast.Constant(value):
            return term(value)
        case ast.Name(name):
            return names.get(name) or letter(name)
        case ast.UnaryOp(ast.USub(), operand):
            return -write(operand)
        case ast.BinOp(left, ast.Pow(), right):
            return write(left, True) ** write(right, True)
        case ast.BinOp(left, ast.Add(), right):
            a, b = write(left), write(right)
            return b + a if a.negative_of and not b.negative_of else a + b
        case ast.BinOp(left, ast.Sub(), right):
            return write(right).complement() if (a := write(left)) == ONE else a - write(right)
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
            a, b = write(left), write(right)
            join = Term.__mul__ if isinstance(op, ast.Mult) else Term.__truediv__ if in_line else Term.over
            return -join(a.negative_of, b) if a.negative_of else join(a, b)
        case ast.Call(ast.Name("sum"), [ast.GeneratorExp(each, [ast.comprehension(ast.Name(k), counts)])]):
            values = evaluated(ast.unparse(counts), {})
            if len(values) > 4:
                return _sum(write(each), k, values[0], values[-1])
            return total(_written(each, {**names, k: term(value)}, in_line) for value in values)
        case ast.Call(ast.Name("factorial"), [argument]):
            n = write(argument).at_least(POWER + 1)
            return term(math.factorial(int(n.text))) if n.text.isdigit() else Term(f"{n.tex}!", f"{n.text}!")
        case ast.Call(ast.Name("floor"), [argument]) if re.fullmatch(r"[\d./]+", write(argument).text):
            return term(math.floor(sp.Rational(write(argument).text)))
        case ast.Call(ast.Name("exp"), [argument]):
            power = write(argument, True)
            return Term(f"e^{{{power.unbroken}}}", f"exp({power.text})", POWER)
        case ast.Call(ast.Name("integral"), [f, end]):
            return integral(write(f), write(end), "u")
        case ast.Call(ast.Name(name), [argument]) if isinstance(names.get(name), sp.Expr):
            return written(names[name], {"t": write(argument)}, in_line)
        case ast.Call(ast.Name(name), [argument]) if callable(names.get(name)):
            return names[name](ast.unparse(argument))
        case ast.Call(ast.Name(name), arguments):
            name = {"log": "ln", "gamma": "Γ"}.get(name, name)
            inside = [write(argument, name != "Φ") for argument in arguments]
            tex, text = ", ".join(x.unbroken for x in inside), ", ".join(x.text for x in inside)
            head = r"\ln" if name == "ln" else letter(name).tex
            tex = rf"\sqrt{{{tex}}}" if name == "sqrt" else rf"{head}\left({tex}\right)"
            return Term(tex, f"{name}({text})", POWER)
    raise NotImplementedError(f"a rule of working cannot hold {ast.unparse(node)}.")


def sides(
    formula: str | sp.Expr, values: Mapping[str, Any], **functions: Callable[[str], Term]
) -> list[Term]:
    """A formula in its letters, and then with their values. A letter that is called has a formula in t."""
    if formula == "":
        return []
    known = {x: value for x, value in values.items() if isinstance(value, int | float | sp.Expr | Term)}
    names = {
        x: value if calls(formula, x) else term(value) for x, value in known.items() if x in str(formula)
    }
    return [written(formula, {x: letter(x) for x in names}), written(formula, names | functions)]


def checked(formula: str | sp.Expr, values: Mapping[str, Any], result: Any) -> str | sp.Expr:
    """The case of a user's formula that holds; nothing if the model's numbers do not come from it."""
    if isinstance(formula, str):
        return formula
    known = {x: sp.sympify(values[x.name]) for x in formula.free_symbols if values.get(x.name) is not None}
    formula = formula.replace(
        sp.Piecewise, lambda *cases: sp.Piecewise(*((f, when.xreplace(known)) for f, when in cases))
    )
    return formula if not formula.has(sp.Piecewise) and agree(formula.xreplace(known), result) else ""


def agree(a: Any, b: Any) -> bool:
    """Whether two numbers are the same, or two formulas are for some arbitrary values of their symbols."""
    a, b = sp.sympify(a), sp.sympify(b)
    symbols = sorted(a.free_symbols | b.free_symbols, key=str)
    trial = {symbol: sp.Float(0.3 + 0.6 / (i + 2)) for i, symbol in enumerate(symbols)}
    with suppress(TypeError, OverflowError):
        return a == b or math.isclose(a.xreplace(trial), b.xreplace(trial), rel_tol=1e-7)
    return False

"""A step of a derivation, shown as an equation with its left-hand side."""

import numbers
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from relkit.display.text import latex_number, number

LINE = 62  # about as many characters of mathematics as fit across a printed page


def _in_order(total: sp.Add) -> list[Any]:
    """The terms as a textbook has them: the simplest first, and if possible no minus sign in front."""

    def simplicity(term: sp.Expr) -> tuple[Any, ...]:
        symbols = sorted(term.free_symbols, key=str)
        powers = sum(abs(power.exp) for power in term.atoms(sp.Pow) if power.exp.is_Rational)
        return term.has(sp.Integral, sp.Sum), len(symbols), [str(symbol) for symbol in symbols], powers

    terms = total.as_ordered_terms()
    if len(terms) > 2 or not (terms[0].is_Symbol and terms[1].is_number):  # n + 1 stays as it is
        terms.sort(key=simplicity)
    first = next((i for i, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(first), *terms]


class _Textbook:
    """sympy's own order of terms changes with its version, which would change every saved lesson."""

    def __init__(self, digits: int, **settings: Any) -> None:
        super().__init__(settings)  # type: ignore[call-arg]
        self.digits = digits

    def _as_ordered_terms(self, expr: sp.Add, order: str | None = None) -> list[Any]:
        return _in_order(expr)


class _Latex(_Textbook, LatexPrinter):
    def _print_Float(self, expr: sp.Float) -> str:
        return latex_number(expr, self.digits)


class _Plain(_Textbook, StrPrinter):
    def _print_Float(self, expr: sp.Float) -> str:
        return number(expr, self.digits)

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return expr.name


def is_formula(value: object) -> bool:
    """Whether `value` is a sympy expression or matrix."""
    return isinstance(value, sp.Basic | sp.MatrixBase)


def typeset(value: Any, digits: int = 6) -> tuple[str, str]:
    """A formula, a number or a string of LaTeX, as LaTeX and as plain text."""
    if isinstance(value, str):
        return value.strip().removeprefix("$").removesuffix("$"), value
    value = value._sympy_() if hasattr(value, "_sympy_") else value  # such as a symbolic median
    if isinstance(value, np.ndarray):
        value = value.item() if value.ndim == 0 else sp.Matrix(value)
    if is_formula(value):
        value = _without_unit_factors(value)
        return _Latex(digits, ln_notation=True).doprint(value), _Plain(digits).doprint(value)
    if isinstance(value, numbers.Real):
        return latex_number(value, digits), number(value, digits)
    if isinstance(value, list | tuple):
        pairs = [typeset(item, digits) for item in value]
        return r",\; ".join(tex for tex, _ in pairs), ", ".join(plain for _, plain in pairs)
    raise TypeError(
        f"each side of an equation must be a sympy expression, a number or LaTeX, got {type(value).__name__}."
    )


def _without_unit_factors(formula: Any) -> Any:
    """1.0·x as x. Other formulas are left alone, so that an unevaluated one stays as written."""
    ones = {x: sp.Integer(int(x)) for x in formula.atoms(sp.Float) if (abs(x) - 1).is_zero}
    scaled = any(product.args[0] in ones for product in formula.atoms(sp.Mul))
    return formula.xreplace(ones) if scaled else formula


def _group(tex: str, start: int) -> tuple[str, int]:
    """The contents of the braces that open at `start`, and the index after they close."""
    depth = 0
    for i in range(start, len(tex)):
        depth += (tex[i] == "{") - (tex[i] == "}")
        if depth == 0:
            return tex[start + 1 : i], i + 1
    return tex[start + 1 :], len(tex)


def set_width(tex: str) -> float:
    """Roughly how many characters wide the LaTeX is when set."""
    width = 0.0
    while found := re.search(r"\\frac(?=\{)|[_^](?=\{)", tex):
        first, end = _group(tex, found.end())
        if found[0] == r"\frac":
            second, end = _group(tex, end)
            width += max(set_width(first), set_width(second)) + 0.5
        else:
            width += 0.6 * set_width(first)
        tex = tex[: found.start()] + " " + tex[end:]
    tex = re.sub(r"\\(left|right|limits|text|mathrm|operatorname)\b|[{}]", " ", tex)
    tex = re.sub(r"\\[A-Za-z]+", "x", tex).replace(" ", "")
    return width + len(tex) + 1.2 * len(re.findall(r"[-+=]", tex))


def _lines(side: Any, tex: str, room: float, digits: int) -> list[str]:
    """One side of an equation, broken between terms or factors if it is wider than `room`."""
    if set_width(tex) <= room or not isinstance(side, sp.Add | sp.Mul):
        return [tex]
    if isinstance(side, sp.Add):
        terms = [typeset(term, digits)[0] for term in _in_order(side)]
        pieces = terms[:1] + [term if term.startswith("-") else f"+ {term}" for term in terms[1:]]
        joint = "{}"
    elif sp.fraction(side)[1] == 1 and not side.could_extract_minus_sign():
        pieces = [
            (r"\left(%s\right)" if factor.is_Add else "%s") % typeset(factor, digits)[0]
            for factor in side.as_ordered_factors()
        ]
        joint = r"{} \times"
    else:
        return [tex]
    lines = pieces[:1]
    for piece in pieces[1:]:
        if set_width(f"{lines[-1]} {piece}") <= room:
            lines[-1] += f" {piece}"
        else:
            lines.append(f"{joint} {piece}")
    return lines


@dataclass(frozen=True, repr=False)
class Equation:
    """An equation, ready to show. `latex` has no dollar signs."""

    latex: str
    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"


def equation(lhs: Any, *sides: Any, digits: int = 6, unit: str | None = None) -> Equation:
    """lhs = side = side = …, over several aligned lines if it is long.

    Each part is a sympy expression, a number or a string of LaTeX. `unit` follows the last.

    >>> rate = sp.Symbol("lambda")
    >>> equation("MTTF", 1 / rate, 1 / 0.00034, unit="h")
    MTTF = 1/lambda = 2941.18 h
    """
    if not sides and isinstance(lhs, sp.Equality):
        lhs, sides = lhs.lhs, (lhs.rhs,)
    if not sides:
        raise ValueError('an equation needs a right-hand side, as in equation("R(t)", formula).')
    (left, *right), plain = zip(*(typeset(side, digits) for side in (lhs, *sides)), strict=True)
    if re.fullmatch(r"[A-Z]{3,}", left):
        left = rf"\mathrm{{{left}}}"  # MTTF is a word, not a product
    suffix = ""
    if unit:
        words = re.sub(r"[$%&#_{}]", lambda found: "}\\" + found[0] + r"\text{", unit.replace("\\", "/"))
        suffix = rf"\ \text{{{words}}}".replace(r"\text{}", "")
    text = " = ".join(plain) + (f" {unit}" if unit else "")
    one_line = " = ".join([left, *right]) + suffix
    if set_width(one_line) <= LINE:
        return Equation(one_line, text)
    room = max(LINE - set_width(left) - 3, LINE / 2)
    rows = [
        "&= " + r" \\ &\quad ".join(_lines(side, tex, room, digits))
        for side, tex in zip(sides, right, strict=True)
    ]
    return Equation(rf"\begin{{aligned}} {left} " + r" \\ ".join(rows) + suffix + r" \end{aligned}", text)

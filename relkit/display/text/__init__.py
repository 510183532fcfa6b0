"""Numbers and plain text, written the same way everywhere and on every processor."""

import math
import numbers
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

import sympy as sp

from relkit._engine.arithmetic import MANY_DIGITS

# Digits past these are rounding noise, and differ from one processor to the next.
_TRUSTED_DIGITS = 13


def number(value: Any, digits: int = 6) -> str:
    """A number to `digits` significant digits, with more where it would otherwise round up to 1.

    Trailing zeros stay only when they are the result of rounding.

    >>> [number(x) for x in (0.8532197818, 0.9, 5.710841e-6, 0.99999999, 12345678)]
    ['0.853220', '0.9', '5.71084e-6', '0.99999999', '12345678']
    """
    if not isinstance(digits, numbers.Integral) or not 1 <= digits <= 17:
        raise ValueError(f"digits must be a whole number from 1 to 17, got {digits!r}.")
    if isinstance(value, numbers.Integral) and abs(int(value)) < 10**15:
        return str(int(value))
    try:
        x = float(value)
    except OverflowError:
        x = math.inf
    may_not_fit = not isinstance(value, float) and not 1e-300 < abs(x) < 1e300
    if may_not_fit and (wide := sp.N(value, 20)).is_Float and not wide.is_zero:
        # sympy's numbers go on where floats end. Borrow the digits of a float, and keep the power.
        mantissa, _, power = str(wide).partition("e")
        rounded_mantissa, _, carry = number(float(f"{mantissa}e100"), digits).partition("e")
        return f"{rounded_mantissa}e{int(power) + int(carry) - 100}"
    if not math.isfinite(x):
        return "undefined" if math.isnan(x) else "∞" if x > 0 else "-∞"
    if x == 0:
        return "0"
    with localcontext(MANY_DIGITS):  # not the user's own
        exact = Decimal(f"{x:.{max(digits, _TRUSTED_DIGITS)}g}")
        rounded = _round(exact, int(digits))
        if rounded == 1 and exact < 1:
            rounded = 1 - _round(1 - exact, 2)
            rounded = rounded.normalize()
        elif abs(rounded - exact) <= abs(exact) * Decimal("1e-10"):
            rounded = rounded.normalize()
        if -4 <= rounded.adjusted() < max(digits, 6):
            return f"{rounded:f}"
        return f"{rounded:e}".replace("e+", "e")


def _round(value: Decimal, digits: int) -> Decimal:
    for _ in range(2):  # twice, since 9.99 gains a digit on its way to 10.0
        value = value.quantize(Decimal(1).scaleb(value.adjusted() - digits + 1), ROUND_HALF_UP)
    return value


def latex_number(value: Any, digits: int = 6) -> str:
    r"""`number`, as LaTeX without the dollar signs.

    >>> print(latex_number(5.710841e-6))
    5.71084 \times 10^{-6}
    """
    text = number(value, digits)
    if text == "undefined":
        return r"\text{undefined}"
    mantissa, _, power = text.replace("∞", r"\infty").partition("e")
    if not power:
        return mantissa
    return f"10^{{{power}}}" if mantissa == "1" else rf"{mantissa} \times 10^{{{power}}}"


def escape(text: object) -> str:
    r"""One line of Markdown that shows `text` as typed, in JupyterLab and through pandoc.

    >>> print(escape("pump_1 <main>"))
    pump\_1 \<main\>
    """
    line = " ".join(str(text).split())
    line = re.sub(r"[\\$`*_\[\]<>|~^#&@]|(?<=-)-|^[-+]", _escape_character, line)
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", line)


def _escape_character(match: re.Match[str]) -> str:
    # MathJax reads the page after Markdown has used up the backslash, but never pairs
    # delimiters across elements.
    return {"$": r"<span>\$</span>", "\\": "<span>&#92;</span>"}.get(match[0], "\\" + match[0])

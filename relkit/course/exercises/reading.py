"""From whatever a student enters to the number that they mean."""

import math
import re
from numbers import Integral
from typing import Any, NamedTuple

from .notation import read
from .spelling import LETTER, Rewrites, Unreadable, last_side, plain_characters, rewrite
from .units import conversion
from .writing import listed, quoted, tex

UNIT = (
    rf"[(\[]?((?:1 ?/ ?|/ ?)?[{LETTER}](?:[\d{LETTER} /,]|10\^[({{]?\d[)}}]?)*"
    rf"(?:\^?[({{]?-1[)}}]?)?)\.?[)\]]?"
)
LIMITS = {
    "at least": r"^[^≥]*≥ ?|^(?:.* )?(?:[Aa]t least|[Mm]in(?:imum|\.)|[Nn]o (?:less|fewer) than) | or more$",
    "at most": r"^[^≤]*≤ ?|^(?:.* )?(?:[Aa]t most|[Mm]ax(?:imum|\.)?|[Nn]o more than|[Uu]p to) | or less$",
}
NUMERAL: Rewrites = [
    (r"^(?:[Aa]bout|[Aa]pprox\.?|[Aa]pproximately|[Rr]oughly) ", ""),
    (r"^€ ?(.+?)((?: ?/ ?| per | an? )[a-z]+)?$", r"\1€\2"),
    (" ?€", " euros"),
    (r" ?[Pp]er ?[Cc]ent\b", "%"),
    (r"(?<=[\d.]) ?[eE] ?([-+]?) ?(\d+)(?![\d.])", r"e\1\2"),
    # The same value again, as in 0.898 (89.8%) or 151 h (6.3 days)
    (r"^([\d.,]+) \(=? ?[\d.,]+ ?%\)$|^([\d.,]+ ?%) \(=? ?[\d.,]+\)$", r"\1\2"),
    (r"^([\d., ]+[a-z]+) \(=? ?[\d., ]+[a-z]+\)$", r"\1"),
    (r"\b(C|comb|binomial)\((\d+),", r"\1(\2, "),
    (r"^([1-9]\d{0,2})\.(\d{3})(?:\.(\d{3})|(?=,\d))", r"\1\2\3"),
    # Digits in groups. Each use of a pattern joins one more group.
    *[(r"(?<![\d.,^])([1-9]\d{0,2}(?:\d{3})*)[ '](\d{3})(?!\d)", r"\1\2")] * 3,
    *[(r"(\d[.,](?:\d{3})+) (\d{1,3})(?![\d./])", r"\1\2")] * 3,
]
# A comma marks decimals, or thousands.
COMMAS: list[Rewrites] = [
    [(r"(?<=\d),(?=\d)", ".")],
    [(r"(?<![\d.,])([1-9]\d{0,2}(?:\d{3})*),(\d{3})(?!\d)", r"\1\2")] * 3,
]
BARE = r"[-+]?[\d.]+(?:[eE][-+]?\d+)? ?%?"
EXAMPLES = "such as `0.25`, `3.4e-4`, `1/3` or `25%`"


class Number(NamedTuple):
    """One reading of an entry. `latex` is empty if the entry is a bare number, with nothing to show back."""

    value: float
    latex: str = ""
    ambiguities: frozenset[str] = frozenset()
    factor: float = 1.0  # by which it was multiplied, to bring it to the unit asked for


def is_sympy(value: object) -> bool:
    """Whether `value` is a sympy object, found without importing sympy."""
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def readings(value: Any, unit: str, percent: bool, statement: str = "", limit: str = "") -> list[Number]:
    """The numbers that `value` may mean, in `unit`: one, or two for the likes of `1,250`.

    `percent` says whether a percentage makes sense as an answer.

    >>> [number.value for number in readings("1,250 h", "hours", False)]
    [1.25, 1250.0]
    """
    if isinstance(value, (list, tuple)) and len(value) == 1 and is_sympy(value[0]):
        found = [Number(_read_object(value[0]))]  # what sympy.solve returns
    elif isinstance(value, tuple) and len(value) > 1:
        found = _read_text(_rejoin(value), unit, percent, statement, limit)
    elif isinstance(value, str):
        found = _read_text(value, unit, percent, statement, limit)
    else:
        found = [Number(_read_object(value))]
    distinct: dict[str, Number] = {}
    for number in found:
        if math.isfinite(number.value):
            distinct.setdefault(f"{number.value:.12g}", number)
    if not distinct:
        raise Unreadable("That is not a finite number: look for a division by zero or a very large power.")
    return list(distinct.values())


def _rejoin(parts: tuple[Any, ...]) -> str:
    """The text that Python split at its commas: `check(0,783)` arrives as `(0, 783)`."""
    whole = all(isinstance(x, Integral) and not isinstance(x, bool) and abs(int(x)) < 1e18 for x in parts)
    if not whole or min(parts[1:]) < 0 or len(parts) > 6:
        raise Unreadable(
            "That reached me as several values, because Python splits at a comma: "
            "enter one number with a decimal point, or put it in quotes."
        )
    return ",".join([str(parts[0]), *(str(x) if x else "000" for x in parts[1:])])


def _read_object(value: Any) -> float:
    if is_sympy(value):
        if getattr(value, "is_Equality", False):
            value = value.rhs
        if value.free_symbols:
            names = listed(sorted(quoted(str(symbol)) for symbol in value.free_symbols))
            raise Unreadable(f"That still holds {names}: substitute the numbers with `.subs(...)`.")
    elif getattr(value, "size", None) == 1 and hasattr(value, "item"):  # numpy's scalars and arrays
        value = value.item()
    if isinstance(value, bool):
        raise Unreadable(f"I need a number, {EXAMPLES}, rather than {value}.")
    if isinstance(value, (list, tuple, set, dict)) or getattr(value, "shape", None):
        raise Unreadable("That is a collection of values: enter just the one number that is asked for.")
    if isinstance(value, complex) or (is_sympy(value) and getattr(value, "is_real", None) is False):
        raise Unreadable("That is not a finite real number: look for the root or logarithm of a negative.")
    if callable(value) and not is_sympy(value):
        raise Unreadable("That is a function, not its result: call it, with brackets, to get a number.")
    try:
        if hasattr(value, "__float__"):
            return float(value)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        pass
    raise Unreadable(f"I need a number, {EXAMPLES}, but that is of type {quoted(type(value).__name__)}.")


def _read_text(typed: str, unit: str, percent: bool, statement: str, limit: str) -> list[Number]:
    text = rewrite(plain_characters(typed), [(LIMITS[limit], "")] if limit else [])
    text = rewrite(last_side(text), NUMERAL)
    if text.endswith("%") and not percent:
        raise Unreadable(f"This answer is not a percentage: enter {_plain(unit)}.")
    try:
        return _read_arithmetic(text)
    except Unreadable as reason:
        refusal = reason
    for end in list(re.finditer(r"[\d)\]}.%!] ?", text))[-12:]:
        if typed_unit := re.fullmatch(UNIT, text[end.end() :], re.ASCII):
            try:
                numbers = _read_arithmetic(text[: end.end()].strip())
            except Unreadable:
                continue
            factor = conversion(typed_unit[1], unit, statement)
            if factor is None:
                raise Unreadable(
                    f"{quoted(typed_unit[1])} is not a unit that fits here: enter {_plain(unit)}."
                )
            if factor == 1:
                return numbers
            shown = r"\text{ " + re.sub("[(){}^]", "", typed_unit[1]) + "}"
            return [
                Number(x.value * factor, (x.latex or tex(x.value, 9)) + shown, x.ambiguities, factor)
                for x in numbers
            ]
    if str(refusal).startswith(("I could not read", "That is nested")):
        raise refusal
    raise Unreadable(
        f"I could not read {quoted(typed)} as a number: try a form {EXAMPLES}, or a calculation."
    )


def _plain(unit: str) -> str:
    if not unit:
        return "a plain number, with no unit"
    return f"a rate {unit}" if unit.startswith("per ") else f"a number of {unit}"


def _read_arithmetic(text: str) -> list[Number]:
    decimal, grouped = (rewrite(text, commas) for commas in COMMAS)
    spellings = [decimal] if grouped == text or re.search(r"\d,\d", grouped) else [decimal, grouped]
    if len(spellings) == 2 and re.search(r"\.\d+\.", decimal):
        del spellings[0]
    return [
        Number(
            float(f"{expression.value({}):.15g}"),  # so that 78.3% is 0.783 to the last digit
            "" if re.fullmatch(BARE, spelling) else expression.latex(),
            ambiguities,
        )
        for spelling in spellings
        for expression, ambiguities in read(spelling)
    ]

"""From whatever a student enters to the number that they mean."""

import math
import re
from numbers import Integral
from typing import Any, NamedTuple

from .notation import read
from .spelling import Unreadable, last_side, plain_characters
from .units import conversion
from .writing import listed, quoted, tex

UNIT = re.compile(
    r"[(\[]?((?:1 ?/ ?|/ ?)?[^\W\d_](?:[^\W_]|[ /,]|10\^\(?\d\)?)*(?:\^?[({]?-1[)}]?)?)\.?[)\]]?"
)
EXAMPLES = "such as `0.25`, `3.4e-4`, `1/3` or `25%`"


class Number(NamedTuple):
    """One reading of an entry. `latex` is empty if the entry is a bare number, with nothing to show back."""

    value: float
    latex: str = ""
    doubts: frozenset[str] = frozenset()


def is_sympy(value: object) -> bool:
    """Whether `value` is a sympy object, found without importing sympy."""
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def readings(value: Any, unit: str, percent: bool, statement: str = "") -> list[Number]:
    """The numbers that `value` may mean, in `unit`: one, or two for the likes of `1,250`.

    `percent` says whether a percentage makes sense as an answer.

    >>> [number.value for number in readings("1,250 h", "hours", False)]
    [1.25, 1250.0]
    """
    if isinstance(value, (list, tuple)) and len(value) == 1 and is_sympy(value[0]):
        found = [Number(_read_object(value[0]))]  # what sympy.solve returns
    elif isinstance(value, tuple) and len(value) > 1:
        found = _read_text(_rejoin(value), unit, percent, statement)
    elif isinstance(value, str):
        found = _read_text(value, unit, percent, statement)
    else:
        found = [Number(_read_object(value))]
    distinct: dict[str, Number] = {}
    for number in found:
        if math.isfinite(number.value):
            distinct.setdefault(f"{number.value:.12g}", number)
    if not distinct:
        raise Unreadable("That is not a finite number: look for a division by zero or a runaway power.")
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


def _read_text(typed: str, unit: str, percent: bool, statement: str) -> list[Number]:
    text = re.sub(r"(?i)^(?:about|approx\.?|approximately|roughly) ", "", last_side(plain_characters(typed)))
    text = re.sub(r"^€ ?(.+?)((?: ?/ ?| per | an? )[a-z]+)?$", r"\1€\2", text)
    text = re.sub(r"(?i) ?per ?cent\b", "%", re.sub(" ?€", " euros", text))
    if text.endswith("%") and not percent:
        raise Unreadable(f"This answer is not a percentage: enter {_plain(unit)}.")
    try:
        return _read_arithmetic(text)
    except Unreadable as reason:
        refusal = reason
    for end in list(re.finditer(r"[\d)\]}.%!] ?", text))[-12:]:
        if typed_unit := UNIT.fullmatch(text, end.end()):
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
                x._replace(value=x.value * factor, latex=(x.latex or tex(x.value, 9)) + shown)
                for x in numbers
            ]
    if str(refusal).startswith(("I could not read", "That is nested")):
        raise refusal
    raise Unreadable(f"I could not read {quoted(typed)} as a number: try a form {EXAMPLES}, or its working.")


def _plain(unit: str) -> str:
    if not unit:
        return "a plain number, with no unit"
    return f"a rate {unit}" if unit.startswith("per ") else f"a number of {unit}"


def _read_arithmetic(text: str) -> list[Number]:
    found = []
    for spelling in _spellings(text):
        bare = re.fullmatch(r"[-+]?[\d.]+(?:[eE][-+]?\d+)? ?%?", spelling)
        for expression, doubts in read(spelling):
            value = float(f"{expression.value({}):.15g}")  # so that 78.3% is 0.783 to the last digit
            found.append(Number(value, "" if bare else expression.latex(), doubts))
    return found


def _spellings(text: str) -> list[str]:
    """`text` with a decimal point and no thousands marks, in each way that it can be read."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?", text):
        return [re.sub("[ ']", "", text).replace(",", ".")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        return [text.replace(",", "."), text.replace(",", "")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?", text):
        return [text.replace(",", "")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})", text):
        return [text.replace(".", "").replace(",", ".")]
    text = re.sub(r"(?<![\d.,^])[1-9]\d{0,2}(?: \d{3})+(?!\d)", lambda m: m[0].replace(" ", ""), text)
    text = re.sub(r"(\b(?:C|comb|binomial)\(\d+,)", r"\1 ", text)
    decimal = re.sub(r"(?<=\d),(?=\d)", ".", text)
    grouped = re.sub(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?![\d,])", lambda m: m[0].replace(",", ""), text)
    return [decimal] if grouped == text or re.search(r"\d,\d", grouped) else [decimal, grouped]

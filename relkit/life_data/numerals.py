"""Cells to the ages between which a life ended, whichever decimal and thousands marks they use."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from relkit.life_data.words import TIME_UNITS, quoted, time_units

_SPACES = " \u00a0\u202f\u2009'’"
_WITHOUT_SPACES = str.maketrans("", "", _SPACES)


def _written_with(point: str, group: str) -> str:
    whole = (
        rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"
    )
    return rf"[-+]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?"


_STYLE = {mark: re.compile(_written_with(mark, group), re.ASCII) for mark, group in (".,", ",.")}
_UNITS = "|".join(sorted(TIME_UNITS, key=len, reverse=True))
_MARKED_NUMBER = re.compile(rf"([<>]=?|[≤≥]?)\s?(.*[\d.,])\s?({_UNITS})?\s?(\+?)", re.IGNORECASE)
RANGE = re.compile(r"((?:0|[1-9]\d*)(?:[.,]\d+)*) ?(?:[-–—]|to) ?((?:0(?=[.,])|[1-9]\d*)(?:[.,]\d+)*)")
DURATION = re.compile(r"(?:\d+ days?,? )?\d+:[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-|]")


class StoredNumber(str):
    """A number that a workbook stored as a number, so that its decimal mark is known."""

    __slots__ = ()


class Cells(NamedTuple):
    """A column's cells, with what a message needs to point at one."""

    label: str
    texts: Sequence[str]
    rows: Sequence[int]

    def at(self, i: int) -> str:
        text = self.texts[i]
        return f"row {self.rows[i]} has {quoted(text) if text else 'nothing'} in {self.label}"

    def require(self, good: Sequence[bool] | np.ndarray, rule: str, advice: str = "correct the cell") -> None:
        if not np.all(good):
            raise ValueError(f"{self.at(int(np.argmin(good)))}, but {rule}; {advice}")

    def zeroed(self, blank: Sequence[bool] | np.ndarray) -> Self:
        return self._replace(texts=["0" if b else text for text, b in zip(self.texts, blank, strict=True)])

    def filled(self) -> Self:
        rows = [row for row, text in zip(self.rows, self.texts, strict=True) if text]
        return self._replace(texts=list(filter(None, self.texts)), rows=rows)


def _parts(text: str) -> tuple[str, str, str]:
    """`1200 h+` as the numeral, the side of it on which the life ended (`<`, `>` or none), and the unit."""
    bare = text[-1:].isdigit() and text[0] not in "<>≤≥" or len(text) > 100
    match = None if bare else _MARKED_NUMBER.fullmatch(text)
    side = "" if not match else "<" if text[0] in "<≤" else ">" if match[1] or match[4] else ""
    if not match or side == "<" and match[4]:
        return text, "", ""
    return match[2], side, TIME_UNITS.get((match[3] or "").lower(), "")


def is_number(text: str) -> bool:
    numeral = _parts(text)[0]
    return len(text) <= 100 and any(style.fullmatch(numeral) for style in _STYLE.values())


def as_float(text: str) -> float:
    """A cell's number, or nan, with a lone comma as a decimal mark. It serves to compare, not to report."""
    numeral = _parts(text)[0].translate(_WITHOUT_SPACES)
    for mark in ",." if "," in numeral and not _AMBIGUOUS.fullmatch(numeral) else ".":
        if _STYLE[mark].fullmatch(numeral):
            return _value(numeral, mark)
    return np.nan


def _value(numeral: str, mark: str) -> float:
    return float(
        numeral.replace("," if mark == "." else ".", "").replace(mark, ".").translate(_WITHOUT_SPACES)
    )


def _ends(text: str) -> tuple[str, ...]:
    """The two numerals of `100-200`, or else the only one."""
    return match.groups() if (match := RANGE.fullmatch(text)) else (text,)


def decimal_mark(columns: Sequence[Cells], separator: str) -> str | None:
    """The decimal mark that these columns use, or None if no number in them depends on it."""
    ambiguous: tuple[Cells, int] | None = None
    for cells in columns:
        for i, text in enumerate(cells.texts):
            if ("." in text or "," in text) and not isinstance(text, StoredNumber):
                for numeral in _ends(_parts(text)[0]):
                    marks = [mark for mark, style in _STYLE.items() if style.fullmatch(numeral)]
                    if not _AMBIGUOUS.fullmatch(numeral):
                        if len(marks) == 1:
                            return marks[0]
                    elif not ambiguous or "," in text and "," not in ambiguous[0].texts[ambiguous[1]]:
                        ambiguous = cells, i
    if not ambiguous:
        return None
    cells, i = ambiguous
    if "," not in cells.texts[i]:
        # 1.250 may be 1250 where semicolons hint at a decimal comma, or beside whole numbers such as 980.
        whole = any(_parts(text)[0].isdigit() for column in columns for text in column.texts)
        if separator == "," or separator != ";" and not whole:
            return "."
    numeral = next(filter(_AMBIGUOUS.fullmatch, _ends(_parts(cells.texts[i])[0])))
    first, second = (f"decimal={mark!r} to read {_value(numeral, mark):g}" for mark in ".,")
    raise ValueError(
        f"{cells.at(i)}, where the mark could be a decimal mark or could group thousands; "
        f"pass {first}, or {second}"
    )


def bounds(cells: Cells, mark: str | None) -> tuple[np.ndarray, np.ndarray, set[str]]:
    """(lower, upper, units of time): `20` is 20 to 20, `20+` 20 to inf, `<20` 0 to 20, `10-20` 10 to 20."""
    mark = mark or "."
    group = "," if mark == "." else "."
    joined = "|".join(cells.texts)
    if group not in joined and not _NOT_PLAIN.search(joined):  # the usual case, done quickly
        with suppress(ValueError):
            plain = cells.texts if mark == "." else [text.replace(",", ".") for text in cells.texts]
            values = np.fromiter(map(float, plain), float, len(plain))
            return values, values, set()

    lower, upper, units = [], [], []
    for i, text in enumerate(cells.texts):
        numeral, side, unit = _parts(text)
        ends, point = _ends(numeral), "." if isinstance(text, StoredNumber) else mark
        if not all(map(_STYLE[point].fullmatch, ends)):
            problem = (
                "where a number is needed; put one on each row, as 20, 20+ (still working), <20 or 10-20"
            )
            if is_number(text):
                problem = (
                    f"but the decimal mark is {mark!r}; write every number the same way, "
                    f"or pass decimal={group!r}"
                )
            elif DURATION.fullmatch(text):
                problem = (
                    "a duration or a time of day; convert the column to numbers of hours "
                    "(in a spreadsheet, multiply it by 24 and format it as a number)"
                )
            elif text.startswith("="):
                problem = (
                    "a formula that sums up the column or has no saved value; "
                    "delete it, or open the file in a spreadsheet program and save it"
                )
            raise ValueError(f"{cells.at(i)}, {problem}")
        lower.append(0.0 if side == "<" else _value(ends[0], point))
        upper.append(np.inf if side == ">" else _value(ends[-1], point))
        units.append(unit)
    named = set(units) - {""}
    if named:  # `20 days` among bare numbers is in another unit, and `20 S` is a suspension
        first = next(filter(None, units))
        usual = "" if "" in units and first not in time_units(cells.label) else first
        advice = "give every time in the same unit, and mark a suspension with + or in a column of its own"
        cells.require([unit in ("", usual) for unit in units], "other rows differ", advice)
    return np.array(lower), np.array(upper), named

"""Cells to numbers, whichever decimal and thousands marks they use."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from relkit.life_data.words import TIME_UNITS, quoted

_SPACES = " \u00a0\u202f\u2009'’"
_WITHOUT_SPACES = str.maketrans("", "", _SPACES)


def _written_with(point: str, group: str) -> str:
    whole = (
        rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"
    )
    return rf"[-+]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?"


_STYLE = {mark: re.compile(_written_with(mark, group), re.ASCII) for mark, group in (".,", ",.")}
_UNITS = "|".join(sorted(TIME_UNITS, key=len, reverse=True))
_DECORATED = re.compile(rf"(>?)\s?(.*[\d.,])\s?({_UNITS})?\s?(\+?)", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-|]")


class Stored(str):
    """A number that a workbook stored as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


class Cells(NamedTuple):
    """A column's cells, with what a message needs to point at one."""

    label: str
    texts: Sequence[str]
    rows: Sequence[int]

    def at(self, i: int) -> str:
        text = self.texts[i]
        return f"row {self.rows[i]} has {quoted(text) if text else 'nothing'} in {self.label}"

    def filled(self) -> Cells:
        rows = [row for row, text in zip(self.rows, self.texts, strict=True) if text]
        return Cells(self.label, list(filter(None, self.texts)), rows)


def _undress(text: str) -> tuple[str, bool, str]:
    """`1200 h+` as the numeral, whether it is marked as a suspension, and the unit."""
    match = None if text[-1:].isdigit() and text[0] != ">" or len(text) > 100 else _DECORATED.fullmatch(text)
    if not match:
        return text, False, ""
    return match[2], bool(match[1] or match[4]), TIME_UNITS.get((match[3] or "").lower(), "")


def is_number(text: str) -> bool:
    numeral = _undress(text)[0]
    return len(text) <= 100 and any(style.fullmatch(numeral) for style in _STYLE.values())


def decimal_mark(columns: Sequence[Cells], separator: str) -> str | None:
    """The decimal mark that these columns use, or None if no number in them depends on it."""
    doubtful: tuple[Cells, int] | None = None
    for cells in columns:
        for i, text in enumerate(cells.texts):
            if ("." in text or "," in text) and not isinstance(text, Stored):
                numeral = _undress(text)[0]
                if _EITHER_WAY.fullmatch(numeral):
                    if not doubtful or "," in text and "," not in doubtful[0].texts[doubtful[1]]:
                        doubtful = cells, i
                    continue
                marks = [mark for mark, style in _STYLE.items() if style.fullmatch(numeral)]
                if len(marks) == 1:
                    return marks[0]
    if not doubtful:
        return None
    cells, i = doubtful
    if "," not in cells.texts[i]:
        # 1.250 may be 1250 where semicolons hint at a decimal comma, or beside whole numbers such as 980.
        whole = any(_undress(text)[0].isdigit() for column in columns for text in column.texts)
        if separator == "," or separator != ";" and not whole:
            return "."
    raise ValueError(
        f"{cells.at(i)}, where the mark could be a decimal mark or could group thousands; "
        "pass decimal=',' or decimal='.' to say which is the file's decimal mark"
    )


def require_unit_throughout(cells: Cells) -> None:
    """`20 days` among bare numbers is in another unit, and `20 S` is a suspension."""
    carries = [bool(_undress(text)[2]) for text in cells.texts]
    if not all(carries):
        raise ValueError(
            f"{cells.at(carries.index(True))}, while other rows have a bare number; give every time in "
            "the same unit, and mark a suspension with + or in a column of its own"
        )


def numbers(cells: Cells, mark: str | None) -> tuple[np.ndarray, np.ndarray, set[str]]:
    """The values, which of them are marked as suspensions (`1200+`, `>1200`), and the units they carry."""
    mark = mark or "."
    group = "," if mark == "." else "."
    marked = np.zeros(len(cells.texts), dtype=bool)
    joined = "|".join(cells.texts)
    if group not in joined and not _NOT_PLAIN.search(joined):  # the usual case, done quickly
        with suppress(ValueError):
            plain = cells.texts if mark == "." else [text.replace(",", ".") for text in cells.texts]
            return np.fromiter(map(float, plain), float, len(plain)), marked, set()

    values, units = [], set()
    for i, text in enumerate(cells.texts):
        if isinstance(text, Stored):
            values.append(float(text))
            continue
        numeral, marked[i], unit = _undress(text)
        if not _STYLE[mark].fullmatch(numeral):
            if is_number(text):
                raise ValueError(
                    f"{cells.at(i)}, but the decimal mark is {mark!r}; "
                    f"write every number the same way, or pass decimal={group!r}"
                )
            if text.startswith("="):
                raise ValueError(
                    f"{cells.at(i)}, a formula that sums up the column or has no saved value; "
                    "delete it, or open the file in a spreadsheet program and save it"
                )
            raise ValueError(f"{cells.at(i)}, where a number is needed; correct the cell or delete the row")
        if unit:
            units.add(unit)
            if len(units) > 1:
                raise ValueError(f"{cells.at(i)}, unlike the rows above; give every time in the same unit")
        values.append(float(numeral.replace(group, "").replace(mark, ".").translate(_WITHOUT_SPACES)))
    return np.array(values, dtype=float), marked, units

"""Small tables of results."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from relkit.display.text import escape, number
from relkit.display.text.equations import is_formula, typeset

MOST_ROWS = 1000


def _natural(name: object) -> list[Any]:
    """A sorting key that puts "pump 2" before "pump 10"."""
    return [int(piece) if i % 2 else piece for i, piece in enumerate(re.split(r"(\d+)", str(name)))]


def _is_row(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not (isinstance(value, str | Set | Mapping) or is_formula(value))


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | sp.Float) and not isinstance(value, bool)


def plain(value: Any, digits: int = 6) -> str:
    """Any result as plain text that is the same in every run."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if is_formula(value):
        return typeset(value, digits)[1]
    if is_number(value):
        return number(value, digits)
    if isinstance(value, Set):
        items = sorted((plain(item, digits) for item in value), key=_natural)
        return "{" + ", ".join(items) + "}"
    if isinstance(value, Mapping):
        return ", ".join(f"{plain(key, digits)}: {plain(item, digits)}" for key, item in value.items())
    if _is_row(value):
        return ", ".join(plain(item, digits) for item in value)
    return " ".join(str(value).split())


def _markdown(value: Any, digits: int) -> str:
    if is_formula(value) and not isinstance(value, sp.Float | sp.Integer):
        tex = typeset(value, digits)[0].replace("|", r"\vert ").strip()
        return rf"$\displaystyle {tex}$" if r"\frac" in tex else f"${tex}$"
    if isinstance(value, list | tuple):
        return ", ".join(_markdown(item, digits) for item in value)
    return plain(value, digits) if is_number(value) else escape(plain(value, digits))


@dataclass(frozen=True, repr=False, eq=False)
class Table:
    """A table, ready to show. `headings` and `rows` hold the values as they were given."""

    headings: list[Any]
    rows: list[list[Any]]
    digits: int

    def _columns(self) -> list[tuple[list[Any], bool]]:
        """Each column with its heading first, and whether it holds only numbers."""
        columns = [list(column) for column in zip(self.headings, *self.rows, strict=True)]
        return [(column, all(is_number(x) or x is None for x in column[1:])) for column in columns]

    def __repr__(self) -> str:
        columns = []
        for column, numeric in self._columns():
            cells = [plain(value, self.digits) for value in column]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
        lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
        return "\n".join(lines if lines[0] else lines[1:])

    def _repr_markdown_(self) -> str:
        columns = []
        for column, numeric in self._columns():
            # pandoc shares out the page in proportion to the dashes.
            dashes = "-" * min(max(5, *(len(plain(value, self.digits)) for value in column)), 40)
            heading, *cells = (_markdown(value, self.digits) for value in column)
            columns.append([heading, f"{dashes}:" if numeric else f":{dashes}", *cells])
        return "\n".join("| " + " | ".join(row) + " |" for row in zip(*columns, strict=True))


def _records(records: Sequence[Mapping[Any, Any]]) -> tuple[list[Any], list[list[Any]]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    return keys, [[record.get(key) for key in keys] for record in records]


def _is_pandas(data: object) -> bool:
    return hasattr(data, "iloc")  # relkit does not need pandas, so it does not import it


def _from_pandas(data: Any) -> tuple[list[Any], list[list[Any]]]:
    """A DataFrame or Series, with its index as the first column unless that only counts the rows."""
    frame = data.to_frame(name="" if data.name is None else data.name) if data.ndim == 1 else data
    labelled = frame.index.name is not None or list(frame.index) != list(range(len(frame)))
    headings = [frame.index.name or "", *frame.columns] if labelled else list(frame.columns)
    return headings, [list(row) for row in frame.itertuples(index=labelled, name=None)]


def _arrange(data: Any, by_rows: bool) -> tuple[list[Any], list[list[Any]]]:
    """The headings that `data` carries, if any, and its rows."""
    if _is_pandas(data):
        return _from_pandas(data)
    if not isinstance(data, Mapping):
        if all(isinstance(row, Mapping) for row in data):
            return _records(data)
        return [], [list(row) if _is_row(row) else [row] for row in data]
    values = list(data.values())
    if all(isinstance(value, Mapping) for value in values):
        keys, rows = _records(values)
        return ["", *keys], [[label, *row] for label, row in zip(data, rows, strict=True)]
    if not all(map(_is_row, values)):
        return [], [[label, value] for label, value in data.items()]
    if by_rows:
        return [], [[label, *row] for label, row in data.items()]
    columns = [list(column) for column in values]
    length = max(map(len, columns))
    return list(data), [[c[i] if i < len(c) else None for c in columns] for i in range(length)]


def table(data: Any, headings: Sequence[Any] | None = None, *, digits: int = 6) -> Table:
    """A small table of results, each number to `digits` significant digits.

    `data` is {label: value}, {row: {column: value}}, {column: [values]}, a list of rows or a pandas table.
    With `headings`, {label: [values]} is read as rows.

    >>> table({"MTTF (h)": 1 / 0.00034, "R(720 h)": 0.78286142})
    MTTF (h)   2941.18
    R(720 h)  0.782861
    """
    number(0, digits)  # refuse bad digits now, not when the table is shown
    has_labels = isinstance(data, Mapping) or _is_pandas(data)
    if not has_labels:
        if not (_is_row(data) or isinstance(data, Set)):
            raise TypeError(
                f'data must be a dict such as {{"MTTF": 100}} or a list of rows, got {type(data).__name__}.'
            )
        data = sorted(data, key=lambda item: _natural(plain(item))) if isinstance(data, Set) else list(data)
    if isinstance(headings, str):
        headings = [headings]
    found, rows = _arrange(data, by_rows=headings is not None)
    if not 1 <= len(rows) <= MOST_ROWS:
        raise ValueError(f"a table must have from 1 to {MOST_ROWS} rows, got {len(rows)}.")
    width = len(rows[0])
    for i, row in enumerate(rows, 1):
        if len(row) != width:
            raise ValueError(
                f"every row must be as long as the first ({width} cells); row {i} has {len(row)}."
            )
    if headings is not None:
        found = list(headings)
        if has_labels and len(found) == width - 1:
            found.insert(0, "")
        if len(found) != width:
            raise ValueError(f"headings must name each of the {width} columns, got {len(found)}.")
    return Table(found or [""] * width, rows, digits)

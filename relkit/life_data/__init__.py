"""Life data from a CSV, TSV, aligned text or xlsx file.

`text` and `workbook` turn bytes into rows, and `table` finds the header and the data among them. `columns`,
`spans` and `status` say what each column holds, and `reader` turns each row into the ages between which a
life ended. `refusals` stops rows that are not lives, and `cautions` reports unused columns that may matter.
Where two readings are plausible, the reader lists both and recommends neither.
"""

import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from relkit._engine import checks
from relkit.life_data import limits, table, text, words, workbook
from relkit.life_data.dates import ORDERS
from relkit.life_data.reader import Choices, Reader
from relkit.life_data.result import LifeData

__all__ = ["LifeData", "read_life_data"]


def read_life_data(
    path: str | os.PathLike[str],
    *,
    time: str | int | None = None,
    status: str | int | None = None,
    failed: str | float | Iterable[str | float] | None = None,
    suspended: str | float | Iterable[str | float] | None = None,
    count: str | int | tuple[str | int, str | int] | None = None,
    suspension_time: str | int | None = None,
    interval: tuple[str | int, str | int] | None = None,
    entry: str | int | None = None,
    dates: tuple[str | int, str | int] | tuple[str | int, str | int, str] | None = None,
    where: Mapping[Any, Any] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
) -> LifeData:
    """The lives in a CSV, TSV, aligned text or xlsx file, as a `LifeData` that displays how it was read.

    Most files need only `path`. Where one is ambiguous, a ValueError or a warning lists the choices.
    Give a column or sheet by name or by position, counting from 1.

    time: the column of times.
    status: the column that tells failures from suspensions, or False if every unit failed.
    failed, suspended: the value, or list of values, with that meaning in the status column.
    count: the column of units in each row; False for one each; or two columns (failed, suspended).
    suspension_time: a column of suspension times, where `time` holds only failures. With `dates`, the date
        (or column of dates) on which units with no last date were still working.
    interval: two columns, the ages at which a unit was last seen working and was found failed.
    entry: the column of ages, or dates, at which units came under watch.
    dates: two columns, a life's first and last dates; then "dmy", "mdy" or "ymd" if the file leaves it open.
    where: the rows to keep, such as {"volts": 20} or {"site": ["A", "B"]}.
    decimal: "." or ",".
    separator: the character between cells; " " for aligned text.
    encoding: that of a text file, such as "cp1251".
    header: the number of the row of column names, or False if there is none.
    sheet: the sheet of a workbook.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pumps.csv")
    ...     _ = path.write_text("Hours;Status;Qty\\n340,5;failed;2\\n500;running;3\\n")
    ...     read_life_data(path)
    pumps.csv: 2 failures and 3 suspensions
      Format: semicolon-separated text, UTF-8
      Times: column 'Hours', from 340.5 to 500
      Status: column 'Status'; 'failed' is a failure, 'running' is a suspension
      Units in each row: column 'Qty'
      Decimal mark: comma
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name such as 'pumps.csv', got {path!r:.60}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if separator is not None and not (isinstance(separator, str) and re.fullmatch(r'[^"\n\r]', separator)):
        raise ValueError(f"separator must be one character such as ',' or '\\t', got {separator!r}")
    if not isinstance(encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', got {encoding!r}")
    if header is True or not isinstance(header, Integral | None):
        raise TypeError(f"header must be a row's number counted from 1, or False, got {header!r}")
    if not isinstance(where, Mapping | None):
        raise TypeError(f"where must give columns and values, such as {{'volts': 20}}, got {where!r:.60}")
    if sum(way is not None for way in (time, interval, dates)) > 1 or interval and suspension_time:
        raise ValueError("time=, interval= and dates= each say where the times are; pass only one")
    ordered = isinstance(dates, list | tuple) and len(dates) == 3 and dates[-1] in ORDERS
    sheet = None if sheet is None else _name("sheet", sheet)
    choices = Choices(
        named={
            "time": _names("time", time, 1),
            "interval": _names("interval", interval, 2),
            "dates": _names("dates", dates[:2] if dates and ordered else dates, 2),
            "entry": _names("entry", entry, 1),
            "suspension_time": _names("suspension_time", suspension_time, 1),
            "status": () if status is False else _names("status", status, 1),
            "count": () if count is False else _names("count", count, 1 + isinstance(count, list | tuple)),
        },
        where={_name("where", name): _values("where", values) for name, values in (where or {}).items()},
        order=str(dates[-1]) if dates and ordered else None,
        failed=frozenset(map(words.code, _values("failed", failed))),
        suspended=frozenset(map(words.code, _values("suspended", suspended))),
        decimal=decimal,
    )
    has_codes = bool(choices.failed or choices.suspended)
    if choices.failed & choices.suspended:
        raise ValueError(f"failed and suspended both hold {min(choices.failed & choices.suspended)!r}")
    if has_codes and status is False or isinstance(count, list | tuple) and (has_codes or status):
        raise ValueError("status=False and a pair of count columns each leave no status to read; drop one")

    file = Path(path).expanduser()
    name = file.name.encode(errors="replace").decode()
    try:
        data = _load(file)
        if data.startswith(b"PK\x03\x04"):
            grid = workbook.read(data, sheet)
        elif sheet is not None:
            raise ValueError("this is a text file, which has no sheets; leave out sheet=")
        else:
            several = bool(has_codes or status or count or suspension_time or interval or entry or where)
            grid = text.read(data, encoding, separator, decimal, header, several)
        found = table.build(grid, header)
        reader = Reader(found, choices)
        lives, entries = reader.read()
        if not lives.size:
            raise ValueError("no units were found; the file needs at least one time with a count above 0")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    for remark in (remark for topic, remark in reader.record if topic == "Warning"):
        checks.warn(f"{name}: {remark}")
    skipped = "; ".join(
        f"{kind} row{'s' * (len(n) > 1)} {words.listed(n, 8)}" for kind, n in found.skipped.items()
    )
    reading = [("Format", grid.form), *reader.record, *([("Skipped", skipped)] if skipped else [])]
    return LifeData(intervals=lives, entries=entries, _file=name, _reading=tuple(reading))


def _load(file: Path) -> bytes:
    if not file.exists():
        raise FileNotFoundError(f"there is no file {str(file)!r}; check its name and its folder")
    if not file.is_file():
        raise ValueError("this is a folder or a device; give the path of a CSV, text or xlsx file")
    limits.require(file.stat().st_size, limits.FILE_BYTES, "bytes")
    data = file.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls workbook, or has a password; save it as plain xlsx or CSV")
    if data.startswith((b"%PDF", b"{\\rtf", b"<?xml", b"<!DOCTYPE", b"<html")):
        raise ValueError("this is a document and not a table; save the table as CSV or xlsx")
    return data


def _name(argument: str, value: Any) -> str | int:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise TypeError(f"{argument} must be a name, or a position counted from 1, got {value!r:.60}")
    return value if isinstance(value, str) else int(value)


def _names(argument: str, value: Any, number: int) -> tuple[str | int, ...] | None:
    if value is None:
        return None
    if number == 2 and not (isinstance(value, list | tuple) and len(value) == 2):
        raise TypeError(f"{argument} must be two columns, such as ('first', 'last'), got {value!r:.60}")
    return tuple(_name(argument, name) for name in (value if number == 2 else [value]))


def _values(argument: str, values: Any) -> list[str]:
    if values is None and argument != "where":
        return []
    items = [values] if isinstance(values, str | bytes) or not np.iterable(values) else list(values)
    if not items or not all(isinstance(item, str | Real | np.bool_) for item in items):
        raise TypeError(f"{argument} must be a value such as 1 or 'F', or a list of them, got {values!r:.60}")
    return list(map(str, items))

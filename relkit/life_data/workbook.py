"""An xlsx workbook's bytes to rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from relkit.life_data import limits, words
from relkit.life_data.numerals import StoredNumber
from relkit.life_data.table import HEAD, Grid, Row, has_number

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_COLUMN_SUMMARY = re.compile(r"=(SUM|AVERAGE|MEDIAN|SUBTOTAL)\((\d+,)?\$?([A-Z]+)\$?\d+:\$?\3\$?\d+\)")


@contextmanager
def _parsing() -> Iterator[None]:
    """A damaged archive fails in zipfile, zlib, the XML parser or openpyxl, with any kind of error."""
    try:
        yield
    except Exception as error:
        raise ValueError("this is not an xlsx workbook, or is damaged; save it as xlsx or CSV") from error


def read(data: bytes, sheet: str | int | None) -> Grid:
    from openpyxl import load_workbook

    has_formulas, never_calculated = _inspect(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that hold no data
        with _parsing():
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        with closing(book):
            page = _choose(book.worksheets, sheet)
            formulas: dict[tuple[int, int], str] = {}
            if has_formulas:
                with _parsing():
                    source = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
                with closing(source):
                    for number, cells in _rows(source[page.title]):
                        for j, cell in enumerate(cells):
                            if cell.data_type == "f":
                                formulas[number, j] = cell.value if isinstance(cell.value, str) else "=…"
            rows, numbers = [], []
            for number, cells in _rows(page):
                row = tuple(
                    _text(cell, formulas.get((number, j)), never_calculated) for j, cell in enumerate(cells)
                )
                if any(row):
                    rows.append(row)
                    numbers.append(number)
    return Grid(_padded(rows), numbers, f"xlsx workbook, sheet {words.quoted(page.title)}")


def _inspect(data: bytes) -> tuple[bool, bool]:
    """Refuse an oversized archive before parsing; say if it has formulas, and if they await calculation."""
    with _parsing():
        archive = zipfile.ZipFile(io.BytesIO(data))
    with archive:
        members = archive.infolist()
        limits.require(sum(m.file_size for m in members), limits.UNPACKED_BYTES, "bytes once unpacked")
        limits.require(len(members), 10_000, "parts in the workbook")
        has_formulas = never_calculated = False
        for member in members:
            if member.filename.endswith((".xml", ".rels")):
                with _parsing(), archive.open(member) as stream:
                    xml = stream.read(member.file_size)  # never more than the size that was declared
                    if b"<!DOCTYPE" in xml:  # no spreadsheet writes one, and its entities can be a bomb
                        raise zipfile.BadZipFile
                far_down = map(int, re.findall(rb'<row r="(\d{7,18})"', xml))
                limits.require(max(xml.count(b"<row"), max(far_down, default=0)), limits.ROWS, "rows")
                limits.require(xml.count(b"<"), 5 * limits.CELLS // 2, "tags in a sheet")
                has_formulas = has_formulas or bool(_FORMULA.search(xml))
                never_calculated = never_calculated or b'fullCalcOnLoad="1"' in xml
    return has_formulas, never_calculated


def _choose(pages: list[Any], sheet: str | int | None) -> Any:
    if sheet is None:
        found = [page for page in pages if page.sheet_state == "visible" and _holds_numbers(page)]
        if len(found) > 1:
            options = words.listed([f"sheet={page.title!r}" for page in found], joint=" or ")
            titles = words.listed([words.quoted(page.title) for page in found])
            raise ValueError(f"sheets {titles} all hold numbers; pass {options}")
        if not pages:
            raise ValueError("the workbook has no sheet of cells; put the life data on one")
        return (found or pages)[0]
    for position, page in enumerate(pages, 1):
        if sheet == position or isinstance(sheet, str) and words.plain(sheet) == words.plain(page.title):
            return page
    titles = words.listed([words.quoted(page.title) for page in pages])
    raise ValueError(f"sheet must be one of {titles} or a position counted from 1, got {sheet!r}")


def _holds_numbers(page: Any) -> bool:
    rows = (tuple(map(_text, cells)) for _, cells in _rows(page))
    return any(map(has_number, islice(filter(any, rows), HEAD + 1)))


def _rows(page: Any) -> Iterator[tuple[int, Any]]:
    page.reset_dimensions()  # some programs declare too small a range, which would hide rows
    rows, number, cells = page.iter_rows(), 0, 0
    while True:
        with _parsing():
            row = next(rows, None)
        if row is None:
            return
        number, cells = number + 1, cells + len(row)
        limits.require(number, limits.ROWS, "rows")
        limits.require(cells, limits.CELLS, "cells")
        if row:
            yield number, row


def _text(cell: Any, formula: str | None = None, never_calculated: bool = False) -> str:
    value = cell.value
    if formula:
        # A program that cannot calculate saves either no value or a 0. Only a text result may be empty.
        unsaved = value is None and cell.data_type != "str" or value == 0 and never_calculated
        if unsaved or _COLUMN_SUMMARY.fullmatch(formula):
            return formula
    if type(value) in (int, float):
        return StoredNumber(value)
    return "" if value is None else str(value).strip()


def _padded(rows: list[Row]) -> list[Row]:
    """A sheet has no separators to miscount, so a cell beyond the header is just an unnamed column."""
    width = max((len(row) for row in rows), default=0)
    return [row + ("",) * (width - len(row)) for row in rows[:HEAD]] + rows[HEAD:]

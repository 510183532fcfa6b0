"""Rows of cells to a table: which rows are titles, the header, the data and totals."""

import re
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relkit.life_data import limits, words
from relkit.life_data.dates import is_date
from relkit.life_data.numerals import DURATION, Cells, as_float, is_number

Row = tuple[str, ...]
HEAD = 200  # the header is looked for in this many rows
SAMPLE = 1000  # and what a column holds is judged from this many
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+$)")


@dataclass
class Grid:
    """A file's rows that are not blank, with their numbers as an editor or spreadsheet shows them."""

    rows: list[Row]
    numbers: list[int]
    form: str
    separator: str = ""


@dataclass(eq=False)
class Column:
    position: int  # from 1
    name: str
    texts: list[str]
    rows: list[int]
    shares_name: bool = False
    unselected: Set[str] = frozenset()  # its codes before where= dropped any rows
    numbered: bool = False  # whether it counted the rows before some were selected

    @property
    def label(self) -> str:
        if not self.position:  # a value that the caller gave for every row
            return self.name
        if self.name and self.shares_name:
            return f"column {self.position} ({words.quoted(self.name)})"
        return f"column {words.quoted(self.name) if self.name else self.position}"

    @property
    def argument(self) -> str:
        """How to name this column in a call."""
        return repr(self.name) if 0 < len(self.name) <= 40 and not self.shares_name else str(self.position)

    def shown(self, most: int = 12) -> str:
        """The first of the different values, for a message."""
        first = list({words.code(text): text for text in self.distinct[:1000]}.values())
        return words.listed([t if is_number(t) and "," not in t else words.quoted(t) for t in first], most)

    @property
    def cells(self) -> Cells:
        return Cells(self.label, self.texts, self.rows)

    @property
    def roles(self) -> frozenset[str]:
        return words.roles(self.name)

    @property
    def words(self) -> set[str]:
        return set(words.split(self.name))

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.texts))

    @cached_property
    def codes(self) -> set[str]:
        """The different values in standard spelling; the first thousand are enough to judge a column."""
        return set(map(words.code, self.distinct[:1000]))

    @cached_property
    def values(self) -> np.ndarray:
        """The first rows as numbers or nan, to compare with other columns."""
        return np.array(list(map(as_float, self.texts[:SAMPLE])))

    def mostly(self, test: Callable[[str], object]) -> bool:
        sample = [text for text in self.distinct[:100] if text]
        return 2 * sum(bool(test(text)) for text in sample) >= len(sample) > 0

    @cached_property
    def numeric(self) -> bool:
        return self.mostly(is_number)

    def holds(self, codes: Set[str]) -> np.ndarray:
        """Whether each row has one of these values."""
        found = {text for text in self.distinct if words.code(text) in codes}
        return np.fromiter(map(found.__contains__, self.texts), bool, len(self.texts))

    @property
    def whole(self) -> bool:
        return self.numeric and all(code.isdigit() or not is_number(code) for code in self.codes)

    @property
    def binary(self) -> bool:
        return self.codes <= words.YES | words.NO | {""}

    @property
    def has_levels(self) -> bool:
        """Whether a few values recur, as the settings of a test do."""
        return 2 * len(self.distinct) <= len(self.texts)

    @property
    def all_different(self) -> bool:
        return len(self.distinct) == len(self.texts)

    @property
    def counts_rows(self) -> bool:
        first = self.texts[0]
        return self.numbered or (
            first in ("0", "1") and all(text == str(i) for i, text in enumerate(self.texts, int(first)))
        )


@dataclass
class Table:
    columns: list[Column]
    separator: str
    remarks: str  # the text of the titles and comments
    skipped: dict[str, list[int]]


def filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def has_number(row: Row) -> bool:
    """Whether a row could give an age: it holds a number or a pair of dates."""
    return any(map(is_number, row)) or sum(map(is_date, row)) > 1


def is_comment(row: Row) -> bool:
    """`# checked twice` is a comment; `#N/A` and a unit called `#12` are not."""
    first = row[0]
    if not first.startswith("#") or _SPREADSHEET_ERROR.match(first):
        return False
    return first[1:2] in ("", " ", "#") or not (first[1].isdigit() or has_number(row))


def is_rule(row: Row) -> bool:
    return bool(re.fullmatch(r"[-=_+:| ─]{3,}", "".join(row)))


def summary_word(row: Row) -> str:
    """The word that marks a row such as `Total hours:` as a total or a statistic, if it has one."""
    label = next((cell for cell in row if cell and not is_number(cell)), "")
    found = words.split(label)
    if " ".join(found) in words.TOTALS | words.AVERAGES | words.STATISTICS and not re.search(r"\d", label):
        return " ".join(found)
    if found and found[0] in words.TOTALS | words.AVERAGES and words.names_times(label):
        return found[0] if label == filled(row)[0] else ""
    return ""


def _is_units(row: Row) -> bool:
    return all(cell == "-" or cell[0] + cell[-1] in ("()", "[]") or cell.lower() in words.TIME_UNITS
               for cell in filled(row))  # fmt: skip


def _gives_units(row: Row, names: Row) -> bool:
    """Whether a row under the header holds its units. `(20)` is a bad time, and a stray `S` a status."""
    if not _is_units(row) or filled(row) == ["-"] and len(filled(names)) == 1:
        return False
    return not any(
        is_number(cell.strip("()[]")) or cell.lower() == "s" and "time" not in words.roles(name)
        for cell, name in zip(row, names, strict=False)
    )


def _is_damaged_data(row: Row) -> bool:
    """Whether a row with no number in it is more likely a unit with a bad time than a title or header."""
    cells = filled(row)
    return any(
        re.match(r"[-+<>~≈=]?\s?[.,]?\d\S*$|[lIO]\d+$|=[A-Z(]|#[A-Z]", cell)
        or words.plain(cell) in words.MISSING
        or all(map(is_number, cell.split()))
        for cell in (cells if len(cells) < 3 else cells[:1])
    ) or any(cell.lower() in ("f", "s", "c") or len(cells) > 2 and is_date(cell) for cell in cells)


def find_header(rows: Sequence[Row], numbers: Sequence[int], header: int | None) -> tuple[int | None, int]:
    """The index of the header, or None, and the index of the first row of data."""
    if header is False:
        return None, 0
    if header is not None:
        if header not in numbers:
            raise ValueError(f"header must be the number of a row that holds column names, got {header}")
        index: int = numbers.index(header)
    else:
        head = rows[:HEAD]
        numeric = [i for i, row in enumerate(head) if has_number(row) and not is_comment(row)]
        numeric = numeric or [i for i, row in enumerate(head) if any(map(DURATION.fullmatch, row))]
        if not numeric:
            raise ValueError("no times were found; the file needs a column of numbers such as 120 or 340.5")
        widths = sorted(len(filled(head[i])) for i in numeric[len(numeric) // 2 :])
        width = widths[len(widths) // 2]
        # A title may hold a number, but no title starts with one and is as wide as the data.
        opening = (i for i in numeric if is_number((row := filled(head[i]))[0]) and len(row) >= min(width, 2))
        named = _best_named(head[: next(opening, numeric[-1])], width)
        if named is None:
            return _unnamed_header(head, numeric, width)
        index = named
    start = index + 1
    while start < len(rows) and (is_rule(rows[start]) or _gives_units(rows[start], rows[index])):
        start += 1
    return index, start


def _best_named(rows: Sequence[Row], width: int) -> int | None:
    """The row that best names a column of times; titles above it may mention times too."""
    best, best_score, data_since = None, (False, False, 0), False
    for i, row in enumerate(rows):
        cells = [cell for cell in row if cell and not DURATION.fullmatch(cell)]
        if has_number(row):
            data_since = data_since or not is_comment(row)
            continue
        naming = sum(map(words.names_times, cells))
        if not naming or len(cells) < min(width, 2) or is_comment(row) and len(cells) > width + 1:
            continue
        if not any("time" in words.roles(cell) for cell in cells):
            statuses = best is not None and naming < 2 and words.FAILED & set(map(words.code, cells))
            if statuses or _is_damaged_data(row) and set(map(str.lower, cells)) != {"f", "s"}:
                continue  # "abc,failed" under a header
        if best == i - 1 and _is_units(row) and len(cells) <= len(filled(rows[i - 1])) > 1:
            continue
        known = sum(bool(words.roles(cell)) for cell in cells)
        score = not is_comment(row), len(cells) >= width, min(width, known)
        if best is None or score > best_score or score == best_score and not data_since:
            best, best_score, data_since = i, score, False
    return best


def _unnamed_header(rows: Sequence[Row], numeric: list[int], width: int) -> tuple[int | None, int]:
    start = numeric[0]
    while start and not is_comment(rows[start - 1]) and _is_damaged_data(rows[start - 1]):
        start -= 1
    above = [i for i in range(start) if not (is_comment(rows[i]) or is_rule(rows[i]))]
    if above and len(filled(rows[above[-1]])) >= min(width, 2):
        return above[-1], start
    return None, start


def build(grid: Grid, header: int | None) -> Table:
    """Split a grid into named columns, setting aside only rows that cannot be units."""
    index, start = find_header(grid.rows, grid.numbers, header)
    top = start if index is None else index
    names = list(grid.rows[index]) if index is not None else []
    if header is None and not names and top and (names := _spaced_names(grid.rows[top - 1 : top + HEAD])):
        top -= 1
    rows, numbers = grid.rows[start:], grid.numbers[start:]
    remarks = grid.rows[:top]
    skipped = {"title": grid.numbers[:top], "subheading": grid.numbers[top + bool(names) : start]}
    _refuse_data_in_titles(grid, top if header is None else 0, names)

    comments = {i for i, row in enumerate(rows) if row[0][:1] == "#" and is_comment(row)}
    if comments:
        remarks += [rows[i] for i in sorted(comments)[:HEAD]]
        skipped["comment"] = [numbers[i] for i in sorted(comments)]
        numbers = [number for i, number in enumerate(numbers) if i not in comments]
        rows = [row for i, row in enumerate(rows) if i not in comments]
    end = _end_of_data(rows)
    skipped["summary"] = numbers[end:]
    rows, numbers = rows[:end], numbers[:end]
    if not rows:
        raise ValueError("no times were found under the header; the file needs one row for each unit")
    hashed = [number for number, row in zip(numbers, rows, strict=True) if row[0][:1] == "#"]
    if 0 < len(hashed) < len(rows):
        raise ValueError(
            f"row {hashed[0]} starts with {words.quoted(rows[numbers.index(hashed[0])][0])}, which could be "
            "data or a comment; correct the cell, or put a space after # to leave the row out"
        )

    names, rows = _line_up(names, rows, numbers, grid.separator)
    width = max(len(names), max(map(len, rows)))
    limits.require(width, limits.COLUMNS, "columns", "put one unit on each row")
    limits.require(width * len(rows), limits.CELLS, "cells")
    names = [" ".join(name.split()) for name in names] + [""] * (width - len(names))
    spellings = [words.plain(name) for name in names]
    columns = []
    for j, name in enumerate(names):
        texts = [row[j] if j < len(row) else "" for row in rows]
        if name or any(texts):
            columns.append(Column(j + 1, name, texts, numbers, spellings.count(spellings[j]) > 1))
    text = " ; ".join(" ".join(row)[:1000] for row in remarks)
    return Table(columns, grid.separator, text, {kind: found for kind, found in skipped.items() if found})


def _spaced_names(rows: list[Row]) -> list[str]:
    """The first row as a header, if it was typed with another separator than the data and fits them."""
    names = re.findall(r"[^\s,;]+(?: [(\[].*?[)\]])?", " ".join(rows[0]).lstrip("# "))
    columns = [
        Column(0, name, [row[j] for row in rows[1:] if j < len(row)], []) for j, name in enumerate(names)
    ]
    timed = any(("time" in c.roles or words.end(c.name)) and c.numeric and not c.binary for c in columns)
    known = sum(bool(words.roles(name) or words.end(name)) for name in names)
    return names if timed and known > 1 and len(names) == len(rows[1]) else []


def _refuse_data_in_titles(grid: Grid, top: int, names: list[str]) -> None:
    for row, number in zip(grid.rows[:top], grid.numbers, strict=False):
        timed = any(words.names_times(name) and is_number(c) for name, c in zip(names, row, strict=False))
        if timed and not is_comment(row) and words.OUTCOMES & set(map(words.code, row)):
            raise ValueError(
                f"row {number} looks like data but lies above the header; move it, "
                f"or pass header={grid.numbers[top]} to leave it out"
            )


def _end_of_data(rows: list[Row]) -> int:
    """Where the closing block of totals and averages starts."""
    end = len(rows)
    while end > max(1, len(rows) - 20) and (summary_word(rows[end - 1]) or is_rule(rows[end - 1])):
        row = rows[end - 1]
        if any(words.says_failed(words.code(cell)) is not None for cell in row):
            break  # a unit with a status, whose damage is "total" or whose load is "max"
        end -= 1
    found = {summary_word(row) for row in rows[end:]} - {""}
    categories = found & {summary_word(row) for row in rows[max(0, end - HEAD) : end]} if found else set()
    if categories or found and not found & (words.TOTALS | words.AVERAGES):
        return len(rows)
    return end


def _line_up(
    names: list[str], rows: list[Row], numbers: list[int], separator: str
) -> tuple[list[str], list[Row]]:
    """Put each cell under its name, where tabs were used as padding or row numbers have no name."""
    lengths = set(map(len, rows))
    if separator == "\t" and len(lengths | ({len(names)} if names else set())) > 1:
        packed = [tuple(filter(None, row)) for row in rows]
        if set(map(len, packed)) == {len(filled(tuple(names)) or packed[0])}:
            return filled(tuple(names)), packed
    if names and max(lengths) > len(names):
        first = Column(1, "", [row[0] for row in rows], numbers)
        if separator != "," and lengths == {len(names) + 1} and first.counts_rows:
            return ["", *names], rows
        for row, number in zip(rows, numbers, strict=True):
            if any(row[len(names) :]):
                advice = "quote any cell that holds a comma" if separator == "," else "name every column"
                raise ValueError(
                    f"row {number} has more cells than the header's {len(names)}; put one unit on each row, "
                    f"{advice}, or pass header=, separator= or decimal= if the file was split wrongly"
                )
    # 340,5 or 1,250 spilling into a column that is often empty
    spare = words.roles("".join(names[1:2])) <= {"other", "mode"}
    if separator == "," and min(lengths) == 1 and spare and not any(map(words.names_times, names[1:])):
        for row, number in zip(rows, numbers, strict=True):
            if any(map(str.isdigit, row[1:])):
                raise ValueError(
                    f"row {number} has more cells than other rows, as if a comma split a number; "
                    "quote the number, or give every row the same number of commas"
                )
    return names, rows

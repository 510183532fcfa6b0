"""A text file's bytes to rows of cells: its encoding and its separator."""

import csv
import re

from relkit.life_data import limits, table, words
from relkit.life_data.numerals import DURATION, is_number
from relkit.life_data.table import HEAD, Grid, Row, filled, find_header, has_number, is_comment

_MARKED = ["UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE", "UTF-8"]  # the longest byte-order marks first
# Invisible marks, and the wide digits of Chinese and Japanese keyboards.
_LOOKALIKES = str.maketrans("０１２３４５６７８９．", "0123456789.", "\ufeff\u200b\u200e\u200f\u2060")
_FORMS = {",": "comma-separated", ";": "semicolon-separated", "\t": "tab-separated", " ": "plain"}
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?: (?:\([^()]*\)|\[[^][]*\]|\+(?![^ \t])))?')  # "Time (h)" is one
_DURATION_CELL = re.compile(rf'(?<![^,;\t|"]) *{DURATION.pattern} *(?![^,;\t|"])')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")


def read(
    data: bytes,
    encoding: str | None,
    separator: str | None,
    decimal: str | None,
    header: int | None,
    several: bool,
) -> Grid:
    text, encoding = _decode(data, encoding)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limits.require(text.count("\n"), limits.ROWS, "rows", "group equal times with a count column")
    lines = text.split("\n")
    limits.require(max(map(len, lines)), limits.LINE_LENGTH, "characters on a line", "put one unit on each")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0], separator = "", separator or declared[1]
    separator = separator or _find_separator(lines, decimal, several)
    if separator == " ":
        if "\u00a0" in text:  # a web page pads with no-break spaces; one between digits groups thousands
            lines = [re.sub(r"(?<!\d)\u00a0|\u00a0(?!\d{3}\b)", " ", line) for line in lines]
        limits.require(text.count(" "), 4 * limits.CELLS, "spaces")
        rows, numbers = _aligned(lines, header, decimal)
    else:
        limits.require(text.count(separator), limits.CELLS, "cells")
        rows, numbers = _delimited(lines, separator)
    form = _FORMS.get(separator, f"{separator!r}-separated")
    return Grid(rows, numbers, f"{form} text, {encoding}", separator)


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    marked = (name.rstrip("-LBE") for name in _MARKED if data.startswith("\ufeff".encode(name)))
    encoding = encoding or next(marked, None)
    if not encoding and data[:1000].count(0) > len(data[:1000]) / 4:  # UTF-16 with no mark
        encoding = "UTF-16-LE" if data[1:1000:2].count(0) > data[:1000:2].count(0) else "UTF-16-BE"
    for name in [encoding] if encoding else ["UTF-8", "Windows-1252", "Latin-1"]:
        try:
            text = data.decode(name).rstrip("\x1a\x00")
        except UnicodeError:
            continue
        except LookupError:
            raise ValueError(f"encoding must name a text encoding such as 'cp1252', got {name!r}") from None
        if re.search(r"[\x00-\x08\x0e-\x1f]", text[:10_000]) or "\x00" in text:
            break
        return (text if text.isascii() else text.translate(_LOOKALIKES)), name
    raise ValueError(f"this is not {encoding or 'a'} text file; save it as CSV or xlsx, or pass encoding=")


def _find_separator(lines: list[str], decimal: str | None, several: bool) -> str:
    """The character between cells. `several`: the caller's arguments imply several columns."""
    sample = [_DURATION_CELL.sub("0", line[:2000]) for line in lines[: 50 * HEAD] if line.strip()][:HEAD]
    data = [line for line in sample if re.search(r"\d", line) and not line.startswith("# ")]
    data = data[len(data) // 3 :]  # titles hold digits too

    def cut(line: str, separator: str) -> Row:
        return tuple(map(str.strip, next(csv.reader([line], delimiter=separator, skipinitialspace=True))))

    tabbed = {"\t" in line.strip() for line in sample if has_number(_words(line)[:1])}
    widths = {len(_words(line)) for line in sample}
    if len(widths) == 1 < min(widths) and False in tabbed and "\t" in "".join(sample):
        return " "  # tabs on some lines and spaces on others
    for separator in "\t;|,":
        rows = [cut(line, separator) for line in sample]
        for row, below in zip(rows, rows[1:], strict=False):
            named = len(filled(row)) > 1 and any(map(words.names_times, row)) and not has_number(row)
            if named and has_number(below) and not row[0].startswith("# "):
                return separator
        split = [row for line in data if len(row := cut(line, separator)) > 1]
        if separator != "," and split and 2 * sum(map(has_number, split)) >= len(data):
            return separator

    with_commas = [line for line in data if len(cut(line, ",")) > 1]
    fields = [field for line in with_commas for field in line.split() if "," in field]
    if not all(map(is_number, fields)):
        return "," if 2 * sum(has_number(cut(line, ",")) for line in with_commas) >= len(data) else " "
    if not with_commas:
        return " "
    # Every comma lies between digits, so it may be part of a number.
    first = next((i for i, line in enumerate(sample) if has_number(cut(line, ","))), 0)
    above = sample[first - 1] if first else ""
    if "," in above and len(with_commas) == len(data):
        return ","
    if decimal == "," or all(len(line.split()) > 1 for line in data):
        return " "
    flags = len(with_commas) == len(data) and all(line.rstrip().endswith((",0", ",1")) for line in data)
    if "time" in words.roles(above) and not flags or decimal and not several and not flags:
        return " "
    if several:
        return ","
    line = next((line for line in sample[first:] if re.search(r"\d,\d", line)), with_commas[0])
    raise ValueError(
        f"row {lines.index(line) + 1 if line in lines else 1} has {words.quoted(line)}, which could be one "
        "number or two columns; pass decimal=',' or decimal='.' for one number, or separator=',' for "
        "columns (with failed= if column 2 is a status)"
    )


def _delimited(lines: list[str], separator: str) -> tuple[list[Row], list[int]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, numbers, last = [], [], 0
    try:
        for cells in reader:
            row = tuple(map(str.strip, cells))
            if reader.line_num > last + 1:  # a quoted cell may span lines, but must not swallow units
                for line in lines[last + 1 : reader.line_num]:
                    inside = tuple(map(str.strip, line.split('"')[0].split(separator)))
                    if has_number(inside) and (len(inside) > 1 or '"' not in line):
                        raise csv.Error
            if any(row):
                rows.append(row)
                numbers.append(last + 1)
            last = reader.line_num
    except csv.Error:
        raise ValueError(
            f'row {last + 1} opens a quotation mark (") that takes in the rows below; close or remove it'
        ) from None
    return rows, numbers


def _words(line: str) -> Row:
    if line.isascii() and not re.search(r'["(\[+]', line):
        return tuple(line.split())
    return tuple(word.strip('"').strip() for word in _WORD.findall(line))


def _phrases(line: str) -> Row:
    return tuple(phrase.strip('"').strip() for phrase in _PHRASE.findall(line))


def _aligned(lines: list[str], header: int | None, decimal: str | None) -> tuple[list[Row], list[int]]:
    """Split at any space; failing that at wider gaps; failing that by position under the header."""
    numbers = [i for i, line in enumerate(lines, 1) if line.strip().strip('" \t')]
    lines = [lines[i - 1] for i in numbers]
    problem = None
    for split in (_words, _phrases):
        rows = [row if any(row := split(line)) else (line,) for line in lines[:HEAD]]
        try:
            index, start = find_header(rows, numbers, header)
        except ValueError:
            if problem is None and split is _phrases:
                raise
            continue
        rows += [row if any(row := split(line)) else (line,) for line in lines[HEAD:]]
        if index is not None and is_comment(rows[index]):
            names = split(lines[index].lstrip("# \t"))
            rows[index] = names if len(names) >= len(rows[min(start, len(rows) - 1)]) else rows[index]
        if start >= len(rows):
            return rows, numbers
        width = len(rows[start if index is None else index])
        uneven = [i for i in range(start, len(rows)) if len(rows[i]) != width and not _is_not_data(rows[i])]
        first = start if uneven and rows[uneven[0]][0] == "0" else start - 1  # pandas counts from 0, R from 1
        numbered = all(len(rows[i]) == width + 1 and rows[i][0] == str(i - first) for i in uneven)
        if not uneven or numbered and len(uneven) == len(rows) - start > 2:
            if split is _phrases and not decimal:
                _refuse_spaced_numbers(rows[start:], numbers[start:])
            return rows, numbers
        if index is not None and width > 1 or problem is None:
            problem = rows, index, start, uneven[0], _WORD if split is _words else _PHRASE
    assert problem is not None
    rows, index, start, odd, pattern = problem
    if index is None:
        raise _misaligned(numbers[odd])
    spans = [match.span() for match in pattern.finditer(lines[index].expandtabs())]
    limits.require(len(spans) * len(rows), limits.CELLS, "cells")
    for i in range(start, len(rows)):
        if not _is_not_data(rows[i]):
            rows[i] = _by_position(lines[i].expandtabs(), spans, numbers[i])
    if not decimal:
        _refuse_spaced_numbers(rows[start:], numbers[start:])
    return rows, numbers


def _is_not_data(row: Row) -> bool:
    return not row[0][:1].isdigit() and bool(is_comment(row) or table.is_rule(row) or table.summary_word(row))


def _by_position(line: str, spans: list[tuple[int, int]], number: int) -> Row:
    cells = [""] * len(spans)
    column, last_end = -1, -2
    for match in _WORD.finditer(line):
        under = [j for j, (left, right) in enumerate(spans) if match.start() < right and left < match.end()]
        if len(under) == 1:
            column = under[0]
        elif under or match.start() > last_end + 1:
            raise _misaligned(number)
        cells[column] = f"{cells[column]} {match[0]}".strip()
        last_end = match.end()
    return tuple(cells)


def _misaligned(number: int) -> ValueError:
    return ValueError(
        f"the cells of row {number} do not line up with the other rows; give each unit a row of its own, "
        "laid out like the others, or pass separator= or header= if the file was split wrongly"
    )


def _refuse_spaced_numbers(rows: list[Row], numbers: list[int]) -> None:
    for row, number in zip(rows, numbers, strict=True):
        for cell in row:
            if " " in cell and re.search(r"\d \d", cell) and is_number(cell):
                raise ValueError(
                    f"row {number} has {words.quoted(cell)}, which could be one number or two; line up the "
                    "columns, one unit a row, or pass decimal='.' or decimal=',' if spaces group thousands"
                )

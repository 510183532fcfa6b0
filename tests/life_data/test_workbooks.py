import datetime
import io
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

from relkit.life_data import limits

ROWS = [["Hours", "Status"], [10, "F"], [20.125, "S"], [35, "F"]]
LIBREOFFICE = Path(__file__).parent / "libreoffice"  # saved by LibreOffice Calc 7.4
UNITS = [10, 35], [20.125]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, *replacements):
    """The workbook's bytes, with (old, new) replaced in its XML as another program would have written it."""
    first, second = io.BytesIO(), io.BytesIO()
    book.save(first)
    with zipfile.ZipFile(first) as source, zipfile.ZipFile(second, "w", zipfile.ZIP_DEFLATED) as target:
        parts = {name: source.read(name) for name in source.namelist()}
        for old, new in replacements:
            assert any(old in xml for xml in parts.values())
            parts = {name: xml.replace(old, new) for name, xml in parts.items()}
        for name, xml in parts.items():
            target.writestr(name, xml)
    return second.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Rig 4, 2024"], [], *([None, None, *row] for row in ROWS)],
        [["Hours", "Failed"], [10, True], [20.125, False], [35, True]],
        [["Hours", "Status"], ["10", "F"], ["20,1250", "S"], [" 35 ", "F"]],
        [["Checked", *ROWS[0]], *([datetime.date(2024, 3, 1), *row] for row in ROWS[1:])],
        [["Failures", "Suspensions"], [10, 20.125], [35]],
        [["Unit", *ROWS[0]], *(["A", *row] for row in ROWS[1:]), ["Total", "=SUM(B2:B4)"]],
        [ROWS[0], [10, "F", None, "mean", 21.7], *ROWS[2:]],
    ],
)
def test_layouts(read, rows):
    assert read(saved(workbook(Data=rows))) == UNITS


def test_merged_titles_hidden_rows_and_number_formats_hide_nothing(read):
    book = workbook(Data=[["Endurance test"], *ROWS])
    book["Data"].merge_cells("A1:B1")
    book["Data"].row_dimensions[3].hidden = True
    book["Data"]["A4"].number_format = "0"
    assert read(saved(book)) == UNITS


def test_a_declared_range_that_is_too_small_hides_nothing(read):
    assert read(saved(workbook(Data=ROWS), (b'ref="A1:B4"', b'ref="A1:A2"'))) == UNITS


def test_sheets(read):
    assert read(saved(workbook(Notes=[["See the next sheet"]], Data=ROWS))) == UNITS
    both = saved(workbook(Old=[["Hours"], [7]], New=ROWS))
    with pytest.raises(ValueError, match="'Old', 'New'.*sheet="):
        read(both)
    assert read(both, sheet="new") == read(both, sheet=2) == UNITS
    with pytest.raises(ValueError, match="sheet must be one of 'Old', 'New'"):
        read(both, sheet=0)


def test_a_formula_needs_its_saved_value(read):
    book = workbook(Data=[*ROWS[:3], ["=A2+25", "F"]])
    with pytest.raises(ValueError, match="row 4 .*no saved value"):
        read(saved(book))
    assert (
        read(saved(book, (b"A2+25</f>", b"A2+25</f><v>35</v><!--"), (b'</c><c r="B4"', b'--></c><c r="B4"')))
        == UNITS
    )


@pytest.mark.parametrize(
    "cell",
    [None, "#DIV/0!", True, datetime.date(2024, 3, 1), datetime.time(10, 30), datetime.timedelta(hours=30)],
)
def test_a_bad_cell_is_reported_with_its_row(read, cell):
    with pytest.raises(ValueError, match="row 4 "):
        read(saved(workbook(Data=[*ROWS[:2], [], [cell, "S"], ROWS[3], [50, "F"]])))


def test_the_limit_on_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    content = saved(workbook(Data=ROWS), (b"<sheetData>", b"<sheetData>" + b" " * 100_000))
    with pytest.raises(ValueError, match="once unpacked"):
        read(content)


def test_a_row_far_down_is_past_the_limit(read):
    with pytest.raises(ValueError, match="2,000,000 rows"):
        read(saved(workbook(Data=ROWS), (b'<row r="4"', b'<row r="4000000000"')))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("formulas", {}),  # also a sheet of notes, a merged title, a hidden row and a total
        ("booleans", {}),
        ("two-lists", {}),  # the shorter list ends in a formula whose result is empty
        ("dates", dict(dates=("Installed", "Removed"))),
    ],
)
@pytest.mark.filterwarnings("error")
def test_workbooks_saved_by_libreoffice(read, name, arguments):
    assert read((LIBREOFFICE / f"{name}.xlsx").read_bytes(), **arguments) == UNITS


@pytest.mark.parametrize(
    ("name", "message"), [("durations", "row 2 .* in column 'Run time', a duration"), ("curve", "not lives")]
)
def test_libreoffice_workbooks_that_hold_no_lives_as_numbers(read, name, message):
    with pytest.raises(ValueError, match=message):
        read((LIBREOFFICE / f"{name}.xlsx").read_bytes())

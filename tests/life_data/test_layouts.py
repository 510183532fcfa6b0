"""Files that must be read with no arguments."""

import codecs
import csv
import io
from pathlib import Path

import pytest

from relkit.life_data import read_life_data

SAMPLES = Path(__file__).parent / "samples"
SHIPPED = Path(__file__).parents[2] / "notebooks" / "data"
# Every sample holds this one test.
TRIAL = [85, 212.5, 212.5, 1430], [640, 640, 640, 2100, 2100]
GROUPS = [
    (85, "failed", 1),
    (212.5, "failed", 2),
    (640, "running", 3),
    (1430, "failed", 1),
    (2100, "running", 2),
]


def written(separator=",", mark=".", header=("Hours", "Status", "Qty"), **dialect):
    out = io.StringIO()
    rows = [(str(time).replace(".", mark), status, count) for time, status, count in GROUPS]
    csv.writer(out, delimiter=separator, **dialect).writerows([header, *rows])
    return out.getvalue()


@pytest.mark.parametrize(
    "name",
    [
        "aligned.txt",
        "european.csv",
        "grouped.tsv",
        "letters.csv",
        "numbered.csv",
        "padded-tabs.txt",
        "two-lists.csv",
    ],
)
@pytest.mark.parametrize(
    "change", [bytes, bytes.upper, bytes.lower, lambda data: data.replace(b"\n", b"\n\n")]
)
def test_samples_in_any_case_and_with_blank_rows(read, name, change):
    assert read(change((SAMPLES / name).read_bytes())) == TRIAL


def test_the_sample_whose_flag_is_unexplained(read):
    content = (SAMPLES / "unexplained.csv").read_bytes()
    with pytest.raises(ValueError, match="column 'flag'.*failed=1 or suspended=1"):
        read(content)
    assert read(content, failed=1) == read(content, suspended=0) == TRIAL
    assert read(content, suspended=1) == TRIAL[::-1]


@pytest.mark.parametrize(
    ("name", "failures", "suspensions", "total"),
    [("bearings.csv", 23, 0, 1661.08), ("fans.csv", 12, 58, 344_440), ("pump-test.csv", 7, 5, 27_580)],
)
def test_the_course_data(name, failures, suspensions, total):
    data = read_life_data(SHIPPED / name)
    assert (data.failures.size, data.suspensions.size) == (failures, suspensions)
    assert data.failures.sum() + data.suspensions.sum() == pytest.approx(total)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *(
            (b"", name)
            for name in ["utf-8", "cp1252", "latin-1", "cp850", "mac-roman", "utf-16-le", "utf-16-be"]
        ),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
@pytest.mark.parametrize("title", ["", "Prüfstand 4, 85 °C\r\n"])
def test_encodings(read, mark, encoding, title):
    assert read(mark + (title + written(";", ",")).encode(encoding)) == TRIAL


@pytest.mark.parametrize(("encoding", "word"), [("cp1251", "отказ"), ("shift_jis", "故障"), ("gbk", "失效")])
def test_a_named_code_page(read, encoding, word):
    content = written().replace("failed", word).encode(encoding)
    assert read(content, encoding=encoding, failed=word) == TRIAL


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " "])
@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_separators_marks_line_endings_and_quotes(read, separator, mark, ending, quoting):
    assert read(written(separator, mark, lineterminator=ending, quoting=quoting)) == TRIAL


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1 250,5", 1250.5),
        ("1\u202f250", 1250),
        ("1'250.5", 1250.5),
        ("1,250,000", 1_250_000),
        ("1.250.000", 1_250_000),
        ("12,50,000", 1_250_000),
        ("0,125", 0.125),
        ("1.25E+03", 1250),
        ("1,25e-3", 0.00125),
        ("１２５０", 1250),
        ("1250 h", 1250),
    ],
)
def test_ways_to_write_a_number(read, cell, value):
    assert read(f"hours;status\n{cell};F\n7;S\n") == ([value], [7])


@pytest.mark.parametrize(
    ("name", "failed", "suspended"),
    [
        *((name, "1", "0") for name in ["status", "event", "Failed?", "is_failure", "uncensored"]),
        *((name, "0", "1") for name in ["censored", "suspended", "RightCensored", "still running"]),
        ("status (0 = failed)", "0", "1"),
        ("flag (1=censored)", "0", "1"),
        ("event", "True", "False"),
        ("failed", "T", "F"),
        ("censored", "no", "yes"),
        ("status", "1.0", "0.0"),
        ("result", "Fail.", "susp."),
        ("Zustand", "Ausfall", "zensiert"),
        ("état", "défaillant", "censuré"),
        ("anything", "failure", "right-censored"),
    ],
)
def test_ways_to_write_a_status(read, name, failed, suspended):
    assert read(f"time,{name}\n10,{failed}\n20,{suspended}\n35,{failed}\n") == ([10, 35], [20])


@pytest.mark.parametrize(
    "text",
    [
        "time\n10\n20+\n35",
        "10\n>20\n35",
        "10 F\n20 S\n35 F",
        "sep=;\ntime;status\n10;F\n20;S\n35;F",
        "time,status\n(h),-\n10,F\n20,S\n35,F",
        "time,status\n-,\n10,F\n20,S\n35,F",
        "Test duration (h),500\nUnits,3\n\nunit,hours,status\nA,10,F\nB,20,S\nC,35,F",
        "# rig 4\ntime,status\n10,F\n# checked twice\n20,S\n35,F",
        "unit,hours,status\nA,10,F\nB,20,S\nC,35,F\nTotal,65,\nMean,21.7,\nShape,2.1,",
        "| time | status |\n|---|---|\n| 10 | F |\n| 20 | S |\n| 35 | F |",
        ",duration,event\n0,10,1\n1,20,0\n2,35,1",
        "   time  status\n0    10       1\n1    20       0\n2    35       1",
        '"time" "status"\n"1" 10 1\n"2" 20 0\n"3" 35 1',
        "time\u00a0\u00a0status\n10\u00a0\u00a0\u00a0\u00a0F\n20    S\n35    F",
        "Time to failure  Status\n10  F\n20  S\n35  F",
        "serial,batch,temp,date,hours,state\n907,1,85,2024-03-01,10,F\n911,1,85,2024-03-02,20,S\n"
        "902,2,90,2024-03-09,35,F",
        'hours,status,notes\n10,F,"leak, then\nseized"\n20,S,\n35,F,',
        "pump,failed at,still running at\nA,10,\nB,,20\nC,35,",
        "failures  suspensions\n10        20\n35",
        "time,failures,suspensions\n10,1,\n20,0,1\n35,1,0",
        "Number in State,State F or S,State End Time\n1,F,10\n1,S,20\n1,F,35\n0,F,50",
        "start,stop,event\n0,10,1\n0,20,0\n0,35,1",
    ],
)
def test_other_layouts(read, text):
    assert read(text) == ([10, 35], [20])


@pytest.mark.parametrize(
    "text",
    [
        "10\n10\n35",
        "Suspension spring test, no suspensions\nhours\n10\n10\n35",
        "failure no,time\n1,10\n2,10\n3,35",
        "time,number failed\n10,2\n35,1",
        "time,pcs\n10,2\n35,1",
        "pump,life,repair time\nAlpha,10,2\nBeta,10,3\nGamma,35,2",
        "hours,failure mode\n10,seal\n10,bearing\n35,seal",
        "Ресурс\n10\n10\n35",
    ],
)
def test_times_with_no_status_are_failures(read, text):
    assert read(text) == ([10, 10, 35], [])


def test_the_result_says_how_it_was_read():
    assert repr(read_life_data(SAMPLES / "european.csv")).splitlines() == [
        "european.csv: 4 failures and 5 suspensions",
        "  Format: semicolon-separated text, Windows-1252",
        "  Times: column 'Life (h)', from 85 to 2100",
        "  Status: column 'Status'; 'failed' is a failure, 'Suspended' is a suspension",
        "  Units in each row: column 'Qty'",
        "  Decimal mark: comma",
        "  Skipped: title row 1",
    ]


def test_names_show_as_typed(tmp_path):
    from bs4 import BeautifulSoup
    from markdown_it import MarkdownIt

    name = "<b>$cost$</b> | *a_b*"
    path = tmp_path / "a_b_c.csv"
    path.write_text(f"hours,status,{name}\n10,F,x1\n20,S,x2\n")
    html = MarkdownIt().enable("table").render(read_life_data(path)._repr_markdown_())
    cells = [cell.text for cell in BeautifulSoup(html, "html.parser").select("strong, td")]
    assert cells[0] == "a_b_c.csv: 1 failure and 1 suspension"
    assert cells[-2:] == ["Not used", f"column {name!r}"]


def test_the_times_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        read_life_data(SAMPLES / "letters.csv").failures[0] = 1

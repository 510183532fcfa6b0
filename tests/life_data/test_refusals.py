"""An ambiguous file names the argument that settles it, and a bad cell its row."""

import pytest
from sizes import size

from relkit.life_data import limits, read_life_data

# The file, what the message holds, the arguments that settle it, and the result.
AMBIGUOUS = [
    ("time,cens\n10,0\n20,1", "'cens'.*suspended=1", dict(suspended=1), ([10], [20])),
    ("time,not failed\n10,0\n20,1", "'not failed'.*suspended=1", dict(suspended=1), ([10], [20])),
    ("T,E\n10,1\n20,0", "status='E', failed=1", dict(status="E", failed=1), ([10], [20])),
    ("time,status\n10,2\n20,1", "row 2 has '2'.*failed=", dict(failed=2), ([10], [20])),
    ("time,failed\n10,x\n20,", "row 2 has 'x'.*failed=", dict(failed="x"), ([10], [20])),
    ("time,type\n10,C\n20,S", "'C' in column 'type'.*failed='C'", dict(failed="C"), ([10], [20])),
    ("# 1 = censored\ntime,status\n10,0\n20,1", "suspended=1", dict(suspended=1), ([10], [20])),
    ("time,status,key\n10,0,1 = censored\n20,1,", "suspended=1", dict(suspended=1), ([10], [20])),
    ("time,notes\n10,leak\n20,end of test", "'notes'.*status=", dict(suspended="end of test"), ([10], [20])),
    ("time,remarks\n10,\n20,S", "'remarks'.*status=", dict(suspended="S"), ([10], [20])),
    ("time,reason\n10,failure\n20,upgrade", "failed='failure'", dict(failed="failure"), ([10], [20])),
    ("time,failed,state\n10,1,F\n20,1,running", "row 3.*status=", dict(status="state"), ([10], [20])),
    ("# failures\n10\n# suspensions\n20", "'suspensions'.*status=False", dict(status=False), ([10, 20], [])),
    ("8 more still running\nhours\n10\n20", "status=False", dict(status=False), ([10, 20], [])),
    ("age,hours\n3,10\n4,20", "'age' or column 'hours'.*time=", dict(time="HOURS"), ([10, 20], [])),
    ("7\t10\n9\t20", "column 1 or column 2.*time=", dict(time=2, count=False), ([10, 20], [])),
    ("hours,hours\n3,10\n4,20", "time=1", dict(time=2), ([10, 20], [])),
    ("hours,status,,\n10,F,15,S\n20,S,25,F", "column 3.*time='hours'", dict(time="hours"), ([10], [20])),
    ("entry,time,event\n3,10,1\n5,20,0", "'entry'.*time=", dict(time="time"), ([10], [20])),
    ('time,status\n"1,250",F\n980,S', "row 2 has '1,250'.*decimal=", dict(decimal="."), ([1250], [980])),
    ("time;status\n1,250;F\n980;S", "row 2 has '1,250'.*decimal=", dict(decimal=","), ([1.25], [980])),
    ("time;status\n1.250;F\n980;S", "row 2 has '1.250'.*decimal=", dict(decimal=","), ([1250], [980])),
    ("10,1\n20,0\n30,1", "row 1 has '10,1'.*decimal=", dict(decimal=","), ([10.1, 20, 30.1], [])),
    ("10,1\n20,0\n30,1", "separator=.*failed=", dict(separator=",", failed=1), ([10, 30], [20])),
    ("time,failures\n10,2\n20,1", "count='failures'", dict(count="failures"), ([10, 10, 20], [])),
    ("time,state,pumps\n10,F,2\n20,S,3", "count='pumps'", dict(count="pumps"), ([10] * 2, [20] * 3)),
    ("time,state,weight\n10,F,2\n20,S,3", "count=False", dict(count=False), ([10], [20])),
    ("time,state,ilość\n10,F,1\n20,S,2\n30,F,1", "count='ilość'", dict(count=3), ([10, 30], [20, 20])),
    (
        "time,failed,removed\n10,1,0\n20,1,2",
        r"count=\('failed', 'removed'\)",
        dict(count=("failed", "removed")),
        ([10, 20], [20, 20]),
    ),
    (
        "pump,failure time,censoring time\nA,10,50\nB,,50",
        "row 2.*suspension_time=",
        dict(time="failure time", suspension_time="censoring time"),
        ([10], [50, 50]),
    ),
    ("5,F\ntime,status\n10,F", "row 2 has 'time'", dict(header=2), ([10], [])),
]


@pytest.mark.parametrize(("text", "message", "arguments", "expected"), AMBIGUOUS)
def test_an_ambiguous_file_is_refused_until_settled(read, text, message, arguments, expected):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **arguments) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no times"),
        ("time,status\n", "no times"),
        ("time,qty\n10,0", "no units"),
        ("time,status\n10,F\n20,L\n30,S", "row 3 has 'L' in column 'status'"),
        ("time,status\n10,F\n20\n30,S", "row 3 has nothing in column 'status'"),
        ("time,status\n,S\n10,F", "row 2 has nothing in column 'time'"),
        ("time,status\n10+,F\n20,S", "row 2 has '10\\+'"),
        ("time,status\n1,250,F\n980,S", "row 2 has more cells"),
        ('time,status,note\n10,F,"3 inch\n20,S,\n30,F,', "row 2 opens a quotation"),
        ("time;status\n1,5;F\n2.5;S", "row 3 has '2.5'"),
        *((f"time,qty\n10,2\n20,{cell}", "row 3 has") for cell in ["1.5", "-1", "", "two", "1e99"]),
        ("failures,suspensions\n,50\n20,50\n30,", "row 2 has nothing in column 'failures'"),
        ("time\n10\n20 S\n30", "row 3 has '20 S'"),
        ("hours\n10\n20 days\n30", "row 3 has '20 days'"),
        ("time,unit\n10,h\n20,d", "different units"),
        ("failures (hours),suspensions (days)\n10,50\n20,60", "different units"),
        ("hours\n10\n20\n40\n\n70", "row 6.*total or mean"),
        ("pump,time\nA,10\nB,20\n\nbeta,2.1\neta,40", "row 5 has 'beta'"),
        ("pump,time\nA,10\nTotal,10\nB,20\nC,5", "row 3 has 'Total'"),
        ("Failures\n10\n20\n\nSuspensions\n30", "row 5 has 'Suspensions'"),
        ("10, 20, 30, 40", "one unit on each row"),
        ("time,cum failures,suspensions\n10,1,0\n20,3,1", "running total"),
        ("unit,installed (h),failed (h)\nA,100,300\nB,200,900", "'installed \\(h\\)'"),
        ("year,failures\n2019,3\n2020,5", "no column of times"),
        ("pump,failed\n101,1\n102,0\n103,1", "no column of times"),
        ("pump,failure time\n7,2020-01-01\n3,2020-02-01", "not as dates"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls"),
        (b"%PDF-1.7\n10\n20", "not a table"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_file_that_cannot_be_right(read, text, message):
    with pytest.raises(ValueError, match=f"^units.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    "cell",
    [
        "abc",
        "12O",
        "-5",
        "<",
        "(20)",
        "20*",
        "~20",
        "NaN",
        "inf",
        "1e999",
        "n/a",
        "-",
        "?",
        "#DIV/0!",
        "1.2.3",
    ],
)
@pytest.mark.parametrize("row", [2, 3, 5])
@pytest.mark.parametrize(
    "layout",
    [
        "time\n{}\n{}\n{}\n{}",
        "time,status\n{},S\n{},S\n{},F\n{},F",
        "id  hours\nA   {}\nB   {}\nC   {}\nD   {}",
    ],
)
def test_a_bad_time_is_reported_with_its_row(read, layout, row, cell):
    cells = ["10", "25", "40", "90"]
    cells[row - 2] = cell
    with pytest.raises(ValueError, match=f"row {row} "):
        read(layout.format(*cells))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (dict(time="hour"), ValueError, "time must be a column's name.*'time', 'status'"),
        (dict(time=0), ValueError, "position from 1"),
        (dict(time=1.5), TypeError, "time must be"),
        (dict(time=1, status=1), ValueError, "another argument"),
        (dict(failed="broken seal"), ValueError, "failed must be a value in column 'status'"),
        (dict(failed="F", suspended="f"), ValueError, "both hold"),
        (dict(failed=[]), TypeError, "failed must be"),
        (dict(status=False, failed=1), ValueError, "drop one"),
        (dict(decimal=";"), ValueError, "decimal must be"),
        (dict(separator="tab"), ValueError, "one character"),
        (dict(encoding="klingon"), ValueError, "encoding must name"),
        (dict(header=True), TypeError, "header must be"),
        (dict(header=9), ValueError, "header must be"),
        (dict(sheet=1), ValueError, "no sheets"),
    ],
)
def test_bad_arguments(read, arguments, error, message):
    with pytest.raises(error, match=message):
        read("time,status\n10,F\n20,S", **arguments)


def test_bad_paths(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        read_life_data(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="folder"):
        read_life_data(tmp_path)
    with pytest.raises(TypeError, match="path must be"):
        read_life_data([10, 20])


def test_many_rows(tmp_path):
    path, n = tmp_path / "fleet.csv", size(100_000, 1_000_000)
    path.write_text("hours,status\n" + "".join(f"{i}.5,{'FSSS'[i % 4]}\n" for i in range(n)))
    data = read_life_data(path)
    assert (data.failures.size, data.suspensions.size) == (n / 4, 3 * n / 4)
    assert data.failures.sum() + data.suspensions.sum() == n**2 / 2


def test_the_limit_on_units(tmp_path):
    path = tmp_path / "fleet.csv"
    path.write_text(f"hours,status,qty\n10,F,1\n20,S,{limits.UNITS - 1}")
    assert read_life_data(path).suspensions.size == limits.UNITS - 1
    path.write_text(f"hours,status,qty\n10,F,2\n20,S,{limits.UNITS - 1}")
    with pytest.raises(ValueError, match="10,000,000 units"):
        read_life_data(path)


def test_the_limit_on_file_size(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(ValueError, match="100,000,000 bytes"):
        read_life_data(path)


def test_the_limits_on_shape(read):
    with pytest.raises(ValueError, match="2,000,000 rows"):
        read("1\n" * (limits.ROWS + 1))
    with pytest.raises(ValueError, match="100,000 characters"):
        read("1" * (limits.LINE_LENGTH + 1))
    with pytest.raises(ValueError, match="1,000 columns"):
        read("1;" * (limits.COLUMNS + 1))

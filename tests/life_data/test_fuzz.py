"""Seeded properties: any input gives data or a ValueError, and a tidy file gives what was put in."""

import csv
import io
import random
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook
from sizes import size

SAMPLES = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*/*.[ct][sx][vt]"))]
WORDS = """time hours status failed censored failures suspensions qty n total mean F S yes x h sep= # #N/A
    0 1 2 10 1,250 1.250 340,5 1e3 1e999 -4 20+ >5 (h) --- nan ² ٣ １ é =SUM(A1:A2) 2024-03-01"""
PIECES = [
    *WORDS.split(),
    *["", " ", '"', '""', "\u00a0", "\ufeff", "\x0c", "\x85", "\u2028", "9" * 400, "1 250", "1 = failed"],
]
ARGUMENTS = dict(
    time=[1, 2, "time"],
    status=[False, 1, 2, "status"],
    failed=[1, "F", "", ["x", 2]],
    suspended=[0, "S"],
    count=[False, 2, 3, (2, 3)],
    suspension_time=[1, 2],
    interval=[(1, 2)],
    entry=[1, 3],
    dates=[(1, 2), (1, 2, "dmy")],
    where=[{1: 20}, {2: [1, "F"]}],
    decimal=[".", ","],
    separator=[",", ";", " ", "\t"],
    encoding=["utf-16", "ascii", "cp1251"],
    header=[False, 1, 2],
)


pytestmark = pytest.mark.filterwarnings("ignore:units.csv")


def gives_data_or_a_value_error(read, content, rng):
    names = rng.sample(sorted(ARGUMENTS), rng.choice([0, 0, 0, 1, 2]))
    arguments = {name: rng.choice(ARGUMENTS[name]) for name in names}
    try:
        data = read(content, whole=True, **arguments)
    except ValueError as error:
        # Python's own ValueErrors, such as a failed float(), name no cause that a student could act on.
        assert re.search("; |must|another argument|both hold", str(error)), (content, arguments)
    else:
        times = np.r_[data.failures, data.suspensions, data.intervals.ravel()]
        assert times.size and np.isfinite(times).all() and times.min() >= 0, (content, arguments)


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        new = rng.choice([b"", rng.randbytes(1), rng.choice(PIECES).encode(), rng.choice(",;\t\n ").encode()])
        data[at : at + rng.choice([0, 0, 1, 5])] = new
    return bytes(data)


@pytest.mark.parametrize("seed", range(size(1, 4)))
def test_damaged_samples(read, seed):
    rng = random.Random(seed)
    for _ in range(300):
        gives_data_or_a_value_error(read, damaged(rng.choice(SAMPLES), rng), rng)


@pytest.mark.parametrize("seed", range(size(1, 4)))
def test_tables_of_nonsense(read, seed):
    rng = random.Random(seed)
    for _ in range(500):
        separator, width = rng.choice([",", ";", "\t", " ", "  ", "|"]), rng.randint(1, 4)
        pool = rng.sample(PIECES, 5) + ["10", "1", "0"]
        rows = [rng.choices(PIECES[:9], k=width)] * rng.randint(0, 1)
        rows += [rng.choices(pool, k=width + rng.choice([0, 0, 0, 1, -1])) for _ in range(rng.randint(0, 5))]
        gives_data_or_a_value_error(read, "\n".join(map(separator.join, rows)), rng)


def test_random_bytes(read):
    rng = random.Random(0)
    for _ in range(300):
        start = rng.choice([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04"])
        gives_data_or_a_value_error(read, start + rng.randbytes(rng.randrange(60)), rng)


def test_workbooks_of_nonsense_and_damaged_ones(read):
    rng = random.Random(0)
    pool = [piece for piece in PIECES if piece.isprintable()] + [None, True, 0, 1, 2.5, 1e300, -1] * 4
    for _ in range(40):
        book, out = Workbook(), io.BytesIO()
        for _ in range(rng.randint(0, 5)):
            book.active.append(rng.choices(pool, k=rng.randint(0, 3)))
        book.save(out)
        gives_data_or_a_value_error(read, out.getvalue(), rng)
        gives_data_or_a_value_error(read, damaged(out.getvalue(), rng), rng)


def random_file(rng):
    """A file's text, and the failures and suspensions that were put into it."""
    separator, mark, counted = rng.choice(",;\t "), rng.choice(".,"), rng.random() < 0.5
    name, *codes = rng.choice(
        [("Status", "S", "F"), ("event", "0", "1"), ("Censored", "1", "0"), ("Result", "running", "failed")]
    )
    groups = [
        (
            round(rng.lognormvariate(5, 2), rng.choice([0, 1, 2])),
            rng.random() < 0.6,
            rng.randint(1, 4) ** counted,
        )
        for _ in range(rng.randint(2, 30))
    ]
    columns = [
        [
            rng.choice(["Time", "hours", "Life (h)", "TTF"]),
            *(f"{t:.10g}".replace(".", mark) for t, _, _ in groups),
        ],
        [name, *(codes[failed] for _, failed, _ in groups)],
        *[[rng.choice(["Qty", "count", "Frequency"]), *(str(n) for _, _, n in groups)]] * counted,
    ]
    unrelated = {
        "Serial": lambda: str(rng.randrange(10_000)),
        "Batch": lambda: rng.choice("123"),
        "Temp": lambda: rng.choice(["40", "85"]),
        "Site": lambda: rng.choice("ABCFS"),
        "Date": lambda: f"2024-03-{rng.randint(10, 28)}",
    }
    for other in rng.sample(sorted(unrelated), rng.randint(0, 3)):
        columns.append([other, *(unrelated[other]() for _ in groups)])
    rng.shuffle(columns)
    out = io.StringIO()
    out.write(rng.choice(["", "", "Rig 4\n", "Life test 2024, line 2\n\n", "# exported\n"]))
    for row in zip(*columns, strict=True):
        if separator == " ":
            out.write("".join(cell.rjust(12) for cell in row) + "\n")
        else:
            csv.writer(out, delimiter=separator).writerow(row)
        out.write("\n" * (rng.random() < 0.05))
    units = [
        sorted(t for t, failed, n in groups if failed is side for _ in range(n)) for side in (True, False)
    ]
    return out.getvalue(), tuple(units)


@pytest.mark.parametrize("seed", range(size(1, 4)))
@pytest.mark.filterwarnings("error")
def test_tidy_files_give_what_was_put_in(read, seed):
    rng, understood = random.Random(seed), 0
    for _ in range(200):
        text, units = random_file(rng)
        with suppress(ValueError):  # by chance a site may be all F and S, like a status
            assert read(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))) == units, text
            understood += 1
    assert understood >= 195

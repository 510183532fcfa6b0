import pytest

from relkit.course.delivery.needs import missing
from relkit.course.kernel import run_notebook
from relkit.course.lessons import CHECK, read_notebook, shipped_lessons

FIRST = f"import relkit as rk\n\n{CHECK}"


@pytest.mark.parametrize("lesson", shipped_lessons(), ids=lambda path: path.stem)
def test_no_lesson_lacks_a_name(lesson):
    code = [cell.source for cell in read_notebook(lesson).cells if cell.cell_type == "code"]
    assert list(missing(code)) == []


@pytest.mark.parametrize(
    ("code", "lacking"),
    [
        ("rk.Gompertz(rate=1).mttf()", ["rk.Gompertz"]),
        ("rk.fit.gompertz(data)", ["rk.fit.gompertz"]),
        ("rk.later.on(1)", ["rk.later"]),
        ("rk.exercise('02-mine'), rk.question('02-mine'), rk.t.is_positive, np.nothing", []),
        ("# rk.Gompertz\n'rk.Gompertz'", []),
        ("%time rk.Weibull(", []),
    ],
)
def test_what_is_lacking(code, lacking):
    assert list(missing([code])) == lacking


def test_the_first_cell_speaks_only_for_its_own_notebook_and_passes_over_damaged_ones(write_lesson):
    write_lesson("other.ipynb", FIRST + "\n1", "rk.Other")
    lesson = write_lesson("lesson.ipynb", FIRST, "def later():\n    rk.Gompertz")
    for name, content in {"a": b"{", "b": b"[]", "c": b"\xff", "d": b'{"cells": [{}]}'}.items():
        lesson.with_stem(name).write_bytes(content)
    (output,) = run_notebook(lesson).cells[0].outputs
    assert "needs a newer relkit: it uses rk.Gompertz, which" in output.text


def test_a_lesson_does_not_wait_for_nbformat_to_load(write_lesson):
    asked = "rk.exercise('02-router-mission').check(0.5), repr(rk.progress())"
    lesson = write_lesson("lesson.ipynb", FIRST, asked, "import sys\nprint('nbformat' in sys.modules)")
    assert run_notebook(lesson).cells[-1].outputs[0].text == "False\n"

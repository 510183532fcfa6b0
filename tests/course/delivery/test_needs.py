import types

import pytest

from relkit.course.delivery.needs import LINES, add_check, missing
from relkit.course.kernel import run_notebook
from relkit.course.lessons import code_of, read_notebook, shipped_lessons

FIRST = f"import relkit as rk\n\n{LINES}"


@pytest.mark.parametrize("lesson", shipped_lessons(), ids=lambda path: path.stem)
def test_every_lesson_checks_in_its_first_cell_and_lacks_nothing(lesson):
    code = code_of(read_notebook(lesson))
    assert LINES in code[0], "run `make lessons`"
    assert list(missing(code, lesson.parent)) == []


@pytest.mark.parametrize(
    ("code", "lacking"),
    [
        ("rk.Gompertz(rate=1).mttf()", ["rk.Gompertz"]),
        ("rk.fit.gompertz(data)", ["rk.fit.gompertz"]),
        ("rk.later.on(1)", ["rk.later"]),
        ("rk.fit.weibull(data, prior=1)", ["rk.fit.weibull(prior=)"]),
        ("ex = rk.exercise('02-next-term', seed=1)", ["the exercise '02-next-term'"]),
        ("rk.question('02-next-term')", ["the question '02-next-term'"]),
        ("rk.exercise('02-router-mission'), rk.exercise(name), rk.t.is_positive, np.nothing", []),
        ("@define('02-mine')\ndef mine(draw): ...\nrk.exercise('02-mine')", []),
        ("# rk.Gompertz\n'rk.Gompertz'", []),
        ("%time rk.Weibull(", []),
    ],
)
def test_what_is_lacking(tmp_path, code, lacking):
    assert list(missing([code], tmp_path)) == lacking


def test_an_exercise_defined_beside_the_lesson_is_not_lacking(tmp_path):
    (tmp_path / "mine.py").write_text('@define("02-mine")\ndef mine(draw): ...')
    assert list(missing(["rk.exercise('02-mine')"], tmp_path)) == []


def test_a_method_that_only_the_pulled_source_has(tmp_path):
    (tmp_path / "relkit").mkdir()
    (tmp_path / "relkit/model.py").write_text("class M:\n    def mttf(self): ...\n    def entropy(self): ...")
    assert list(missing(["pump.mttf(), pump.entropy(), lives.mean()"], tmp_path / "notebooks")) == [
        ".entropy()"
    ]


def test_the_first_cell_says_so_and_speaks_only_for_its_own_notebook(write_lesson):
    write_lesson("other.ipynb", FIRST + "\n1", "rk.Other")
    lesson = write_lesson("lesson.ipynb", FIRST, "def later():\n    rk.exercise('02-next-term')")
    (output,) = run_notebook(lesson).cells[0].outputs
    assert "needs a newer relkit: it uses the exercise '02-next-term', which" in output.text


def test_a_lesson_does_not_wait_for_nbformat_to_load(write_lesson):
    asked = "rk.exercise('02-router-mission').check(0.5), repr(rk.progress())"
    lesson = write_lesson("lesson.ipynb", FIRST, asked, "import sys\nprint('nbformat' in sys.modules)")
    assert run_notebook(lesson).cells[-1].outputs[0].text == "False\n"


def test_a_damaged_notebook_beside_the_lesson_is_passed_over(write_lesson):
    lesson = write_lesson("lesson.ipynb", FIRST, "def later():\n    rk.Gompertz")
    for name, content in {"a": b"{", "b": b"[]", "c": b"\xff", "d": b'{"cells": [{}]}'}.items():
        lesson.with_stem(name).write_bytes(content)
    (output,) = run_notebook(lesson).cells[0].outputs
    assert "it uses rk.Gompertz, which" in output.text


def test_the_first_cell_says_so_to_a_package_that_cannot_check():
    with pytest.raises(AssertionError, match="needs a newer relkit"):
        exec(LINES, {"rk": types.ModuleType("relkit")})


def test_the_check_is_added_once_after_the_imports(write_lesson):
    notebook = read_notebook(write_lesson("a.ipynb", "# Title", "import relkit as rk\n\nt = rk.t"))
    for _ in range(2):
        add_check(notebook)
        assert code_of(notebook) == [f"{FIRST}\n\nt = rk.t"]

"""The command, from notebooks that are really run to the files."""

import math
import os
import re
import subprocess
import sys

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from pypdf import PdfReader

from relkit.course import handouts
from relkit.course.cli import main
from relkit.course.lessons import read_notebook

SUMMARY = (
    "## Summary\n\n| Quantity | Formula | Holds when |\n|---|---|---|\n| Mean life | $1/\\lambda$ | always |"
)
EXPLORER = """
def view(rate):
    part = rk.Exponential(rate=rate)
    return rk.plot(part, until=4), {"Mean life (years)": part.mttf()}

rk.explore(view, rate=rk.slider(0.1, 5, value=0.8))
"""


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture
def lesson(write_lesson):
    return write_lesson(
        "leçons d'été/02-rate.ipynb",
        "# 02 · Rates\n\nSee [the next lesson](03-next.ipynb#Later-on).",
        "import relkit as rk\nrk.table({'MTTF (h)': 1 / 0.00034})",
        EXPLORER,
        "## Exercises\n\nPut your answer in place of the dots and run the cell.",
        'router = rk.exercise("02-router-mission")\nrouter',
        new_code_cell("router.check(...)", metadata={"tags": ["answer"]}),
        "working = router.solution\nworking()",
        "router.check(0.8976)",
        'formula = rk.exercise("02-failure-window")\nformula',
        new_markdown_cell(SUMMARY, metadata={"tags": ["summary"]}),
    )


def test_the_students_edition(lesson, write_lesson, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RELKIT_SOLUTIONS", "1")  # left over in the instructor's shell
    write_lesson("leçons d'été/03-next.ipynb", "# 03 · Next\n\n## Later on")
    before, out = lesson.read_bytes(), tmp_path / "lundi é"
    assert main(["handouts", str(lesson.parent), "--out", str(out)]) == 0
    assert "100%" in capsys.readouterr().err
    assert lesson.read_bytes() == before
    assert sorted(path.name for path in out.iterdir()) == [
        *("02-rate.html", "02-rate.pdf", "03-next.html", "03-next.pdf", "book.pdf", "formula-sheet.pdf"),
        "index.html",
    ]

    page = (out / "02-rate.html").read_text(encoding="utf-8")
    without_script = re.sub("(?s)<script>.*</script>|<[^>]*>", "", page)
    for text in (text_of(out / "02-rate.pdf"), text_of(out / "book.pdf"), without_script):
        for shown in (
            "2941.18",
            "import relkit",
            "Mean life (years): 1.25",
            "Explorer, shown at rate = 0.8",
            "Exercise 2.1 · A router at sea",
            "90 days",
            "Give the reliability",
        ):
            assert shown in text
        for hidden in (
            "Solution",
            "check(",
            "rk.exercise",
            "Not answered",
            "sympy expression",
            "the dots",
            "typed",
        ):
            assert hidden not in text
    assert any(page.images for page in PdfReader(out / "02-rate.pdf").pages)
    assert 'href="03-next.html#Later-on"' in page
    assert "<math" in page and not re.search(
        r'<link (?!rel="icon" href="data:)|src="(?!data:)|url\(|@import', page
    )

    book = PdfReader(out / "book.pdf")
    assert re.search(r"Contents.*Rates.*Summary.*Next.*Later on", book.pages[1].extract_text(), re.S)
    assert book.pages[2].annotations, "the link to the next lesson works in the book"
    assert book.pages[2].extract_text().split()[-1] == "3"
    assert "Mean life" in text_of(out / "formula-sheet.pdf")


def test_a_seeded_key_without_code_solves_its_own_numbers(lesson, tmp_path):
    options = ["--seed", "7", "--solutions", "--no-code"]
    assert main(["handouts", str(lesson), "--out", str(tmp_path), *options]) == 0
    key = tmp_path / "02-rate-seed-7-no-code-solutions.html"
    text = re.sub("<[^>]*>", "", key.read_text(encoding="utf-8"))
    rate = float(re.search(r"rate of ([\d.]+)×10−5", text)[1]) * 1e-5
    days = int(re.search(r"voyage of (\d+) days", text)[1])
    assert (rate, days) != (5e-5, 90)
    printed = text_of(key.with_suffix(".pdf"))
    solved = [float(number) for number in re.findall(r"0\.\d+", printed.partition("Solution")[2])]
    assert pytest.approx(math.exp(-rate * 24 * days), abs=1e-4) in solved
    assert "Exercise set 7" in printed
    assert "2941.18" in printed and "import" not in printed


def test_any_name_gives_files_of_its_own():
    seeds = [7, "7-solutions", "Ada", "Ada L", "Ada-L", "Ada/L", "../..", "Zoë", "x" * 300, "x" * 301]
    names = [handouts.Edition(key, seed).file_name("02", "pdf") for seed in seeds for key in (False, True)]
    assert len(set(names)) == len(names) and {"02-seed-7.pdf", "02-seed-Ada.pdf"} < set(names)
    assert all(re.fullmatch(r"[\w-]{1,80}\.pdf", name) for name in names)


def test_the_front_page_is_never_taken_by_a_key_or_from_its_author(
    write_lesson, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr("relkit.course.handouts.build.run_notebook", lambda path, *_: read_notebook(path))
    first, second, front = (
        write_lesson("a.ipynb", "# A"),
        write_lesson("b.ipynb", "# B"),
        tmp_path / "index.html",
    )

    def pages_listed_after(*arguments):
        assert main(["handouts", *map(str, arguments), "--out", str(tmp_path)]) == 0
        return re.findall(r'href="([^"]*)\.html"', front.read_text(encoding="utf-8"))

    assert main(["handouts", str(first), "--seed", "7", "--solutions", "--out", str(tmp_path)]) == 0
    assert not front.exists() and "holds a key" in capsys.readouterr().err
    front.write_bytes(
        (tmp_path / "index-seed-7-solutions.html").read_bytes()
    )  # as an earlier release left it
    assert pages_listed_after(first, "--seed", "7") == ["a-seed-7"]
    assert pages_listed_after(first, second, "--seed", "7") == ["a-seed-7", "b-seed-7"]
    assert pages_listed_after(first, "--solutions") == ["a-seed-7", "b-seed-7"]
    assert pages_listed_after(first) == ["a"]
    assert pages_listed_after(first, "--seed", "7") == ["a"]
    front.write_text('<a href="mine.html">')
    assert pages_listed_after(first) == ["mine"] and "was kept" in capsys.readouterr().err
    assert pages_listed_after(write_lesson("index.ipynb", "# Mine\n\n[B](b.ipynb)"), second).count("b") == 3


def test_matplotlib_and_interact_in_an_ascii_locale(write_lesson, tmp_path):
    lesson = write_lesson(
        "mine.ipynb",
        "# Fiabilité λ",
        "import matplotlib.pyplot as plt, ipywidgets\nplt.plot([1, 2])",
        "@ipywidgets.interact(n=(1, 5))\ndef show(n=2):\n    plt.bar([1], [n]); plt.show(); print(n * 111)",
    )
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "relkit", "handouts", lesson.name]
    done = subprocess.run(command, env=ascii_only, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"no formula sheet" in done.stderr
    pdf = tmp_path / "handouts/mine.pdf"
    assert "Fiabilité λ" in text_of(pdf) and "222" in text_of(pdf) and "Line2D" not in text_of(pdf)
    widths = [image.image.width for page in PdfReader(pdf).pages for image in page.images]
    assert len(widths) == 2 and min(widths) > 1000


def test_a_failing_cell_stops_the_build_and_nothing_is_written(write_lesson, tmp_path, capsys):
    write_lesson("in/01-fine.ipynb", "# Fine")
    write_lesson("in/02-broken.ipynb", "# Broken", "rate = 0", "1 / rate")
    out = tmp_path / "out"
    out.mkdir()
    (out / "01-fine.pdf").write_text("last week's")
    assert main(["handouts", str(tmp_path / "in"), "--out", str(out)]) == 1
    assert "02-broken.ipynb failed at cell 3: ZeroDivisionError" in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("01-fine.pdf", "last week's")]


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["a/x.ipynb", "b/x.ipynb"], "Two handouts would be called x.pdf"),
        (["a/book.ipynb"], "Two handouts would be called book.pdf"),
        (["a/x.ipynb", "--out", "b/x.ipynb"], "give --out a folder"),
        (["a/x.ipynb", "--seed", "-1"], "--seed must be"),
        (["a/x.ipynb", "--seed", " "], "--seed must be"),
        (["a/x.ipynb", "--exam"], "--exam needs a --seed"),
        (["a/x.ipynb", "--exam", "--seed", "7", "--slides"], "leave out --slides"),
        (["a/x.ipynb", "--ref", "main"], "give their repository too"),
        (["a/x.ipynb", "--repo", "my course"], "not a repository's public address"),
        (["a/x.ipynb", "--repo", "https://example.org/a/b", "--ref", "a b"], "--ref must name"),
    ],
)
def test_a_build_that_cannot_work_is_refused(
    write_lesson, tmp_path, monkeypatch, capsys, arguments, sentence
):
    for name in ("a/x", "a/book", "b/x"):
        write_lesson(f"{name}.ipynb", "1 / 0")
    monkeypatch.chdir(tmp_path)
    assert main(["handouts", *arguments]) == 1
    assert sentence in capsys.readouterr().err


def test_a_missing_extra_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(handouts, "find_spec", lambda module: None if module == "typst" else module)
    assert main(["handouts"]) == 1
    assert 'pip install ".[handouts]"' in capsys.readouterr().err

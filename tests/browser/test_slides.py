"""Decks in Chromium. `.ci/run handouts` also runs the lecture lessons, and measures their live decks."""

import nbformat
import pytest
from browser import decks
from lessons.shipped import LESSONS
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from sizes import size

from relkit.course.cli import main
from relkit.course.handouts import Edition, slides
from relkit.course.handouts.chapter import flatten
from relkit.course.lessons import read_notebook

PROSE = "This sentence is only for the speaker. " * 8
EXPLORER = """
def view(rate):
    return rk.plot(rk.Exponential(rate=rate), until=4), {"Mean life": 1 / rate}

rk.explore(view, rate=rk.slider([1, 2, 4], value=1))
"""
CELLS = [
    ("slide", f"# 30 · Pumps\n\nWill the pump last?\n\n{PROSE}"),
    ("skip", "import relkit as rk"),
    ("slide", 'rk.question("04-two-valves")'),
    ("notes", "## The working\n\nSay this first."),
    ("slide", f"#### Steps\n\n{PROSE} So the **hazard** is constant. It follows that\n\n$$R = e^{{-t}}$$"),
    ("fragment", 'rk.table({"Second step": 2})'),
    ("-", 'print("With the second")'),
    ("skip", 'print("Never shown")'),
    ("slide", EXPLORER),
    ("slide", "## Long\n\n| Row | Value |\n|---|---|\n" + "".join(f"| r{i} | {i} |\n" for i in range(40))),
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The same notebook with its metadata and without. Built before the browser's event loop starts."""
    folder = tmp_path_factory.mktemp("decks")
    for name in ("marked", "plain"):
        cells = [(new_markdown_cell if text[0] == "#" else new_code_cell)(text) for _, text in CELLS]
        for cell, (kind, _) in zip(cells, CELLS, strict=True):
            cell.metadata.update({"slideshow": {"slide_type": kind}} if name == "marked" else {})
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    assert main(["handouts", str(folder), "--slides", "--out", str(folder / "out")]) == 0
    assert sorted(path.name for path in (folder / "out").iterdir()) == [
        "marked-slides.html",
        "plain-slides.html",
    ]
    return folder / "out"


def test_a_clicker_goes_through_a_lecture(built, browser):
    with decks.open_deck(browser, built / "marked-slides.html") as page:

        def after(*keys):
            for key in keys:
                page.keyboard.press(key)
            return page.locator(".slide.current").inner_text()

        assert after().split("\n\n") == ["Pumps", "Will the pump last?"]
        assert "for the speaker" in after("n") and "for the speaker" not in after("n")
        assert "(a)" in after("PageDown") and "✓" not in after()
        page.locator(".current .options button").first.click()
        assert "✗" in after() and "✓" in after("ArrowRight") and "✓" not in after("PageUp")

        working = after("Shift+PageDown")
        assert working.startswith("Steps") and "hazard is constant" in working and "follows that" in working
        assert not any(hidden in working for hidden in ("speaker", "Second step", "With the second"))
        assert "Second step" in after(" ") and "With the second" in after()
        with page.expect_popup() as opened:
            after("s")
        assert "Say this first" in opened.value.inner_text("body")
        opened.value.keyboard.press("PageDown")

        slider = page.locator(".current input")
        slider.click(position={"x": slider.bounding_box()["width"] - 5, "y": 8})
        assert "0.25" in after() and after("ArrowRight").startswith("Long")
        after("PageUp")
        slider.focus()
        assert "0.5" in after("ArrowLeft") and after("PageDown").startswith("Long")
        page.reload()
        assert after().startswith("Long") and "Never shown" not in page.content()
        assert page.evaluate("localStorage.length") == 0


@pytest.mark.parametrize("name", ["marked", "plain"])
def test_a_long_table_is_divided_and_nothing_overflows(built, browser, name):
    with decks.open_deck(browser, built / f"{name}-slides.html") as page:
        assert not [fault for _, measures in decks.each_slide(page) for fault in decks.faults(measures)]
        rows = page.locator(".body td:first-child").all_text_contents()
        assert [row for row in rows if row[0] == "r"] == [f"r{i}" for i in range(40)]
        assert page.locator(".body .controls").count() == page.locator(".body .options").count() == 1


@pytest.mark.parametrize("lesson", size(LESSONS[4:5], LESSONS), ids=lambda path: path.stem)
def test_a_lesson_as_it_is_saved_fits_its_slides(lesson, browser, tmp_path):
    notebook, edition = read_notebook(lesson), Edition(slides=True)
    (tmp_path / "deck.html").write_bytes(slides.deck(flatten(notebook, lesson, edition), notebook, edition))
    assert not decks.problems(browser, tmp_path / "deck.html")

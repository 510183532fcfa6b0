"""A web page has no cells to run, and only its own buttons. Words that need a notebook are marked so."""

import re

import pytest
from lessons.shipped import LESSONS

import relkit as rk
from relkit.course.exercises import question_names
from relkit.course.handouts.marking import exercise_data, question_data
from relkit.course.handouts.markup import from_markdown
from relkit.course.lessons import has_tag, read_notebook

NEEDS_A_NOTEBOOK = re.compile(
    r"\b(?:re-?)?run (?:\S+ ){0,3}cells?\b|\b(?:new|next|code|this|that) cells?\b|\b(?:copy|edit) the cell"
    r"|\bcell (?:above|below|beneath)|▸|Shift\+Enter|double-click|\brestart (?:the )?kernel|run the notebook"
    r"|rk\.(?:progress|review)\(|\.(?:check|hint|solution)\(",
    re.IGNORECASE,
)
BUTTONS = {"Check", "Enter", "Hint", "Solution", "New numbers", "Start again", "Reset", "Answers"}


def faults(markdown):
    shown = from_markdown(markdown)
    for sentence in re.split(r"(?<=[.?!])\s", shown.get_text()):
        if NEEDS_A_NOTEBOOK.search(sentence):
            yield sentence
    yield from set(re.findall(r"(?:[Cc]lick|[Pp]ress) <strong>(.*?)</strong>", str(shown))) - BUTTONS


def test_such_words_are_found_unless_they_are_marked():
    for text in (
        "Run all cells again.",
        "Choose **Run ▸ Run All Cells**.",
        "Click **Save**.",
        "Use a new cell.",
    ):
        assert list(faults(text)) and not list(faults(f'<span class="notebook-only">{text}</span>'))
    assert not list(faults("Both pumps run. The cells of a battery fail. Click **Hint**."))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_no_page_says_to_run_cells_or_names_a_button_that_it_lacks(path, monkeypatch):
    monkeypatch.setattr("relkit.course.handouts.marking.VARIANTS", 0)
    cells = [cell for cell in read_notebook(path).cells if cell.cell_type == "markdown"]
    texts = [cell.source for cell in cells if not (has_tag(cell, "remove-cell") or has_tag(cell, "answer"))]
    lesson = path.name[:3]
    live = [question_data(rk.question(name)) for name in question_names() if name.startswith(lesson)]
    exercises = [rk.exercise(name) for name in rk.exercise_names() if name.startswith(lesson)]
    live += [exercise_data(x) for x in exercises if not x._problem.needs_notebook]  # its box says so
    texts += ["\n\n".join(data["texts"]) for data in live]
    assert [fault for text in texts for fault in faults(text)] == []

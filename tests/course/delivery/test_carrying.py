"""Where a student's cells go in a new edition, in `relkit lab` and under nbgitpuller."""

import copy
import os
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from relkit.course.delivery.carrying import HEADING, carry, mark
from relkit.course.delivery.merging import prepare_clone
from relkit.course.lessons import read_notebook


def notebook(*cells):
    """A cell is its source, or `id|source`."""
    made = []
    for text in cells:
        name, _, source = text.rpartition("|")
        made.append((new_markdown_cell if source.startswith("#") else new_code_cell)(source))
        made[-1].id = name or made[-1].id
    return new_notebook(cells=made)


def exercise(variable, name, seed=""):
    return f'{variable} = rk.exercise("{name}"{seed})'


FAN, PUMP = exercise("ex1", "fan"), exercise("ex2", "pump")
OLD = ["a|t = 1", "b|# Old text", f"c|{FAN}", "d|ex1.check(...)", f"e|{PUMP}", "f|ex2.check(...)", "g|# Next"]
NEW_PUMP, NEW_FAN = exercise("ex1", "pump"), exercise("ex2", "fan")
NEW = ["a|t = 1", f"h|{NEW_PUMP}", "b|# New text", "i|R = t", f"j|{NEW_FAN}", "g|# Next"]
BASE = {cell.id: mark(cell) for cell in notebook(*OLD).cells}


def carried(changes, new=NEW):
    """`changes` puts a list of cells in place of an old one. Returns (cell before, cell carried)s."""
    work = notebook(*(cell for old in OLD for cell in changes.get(old[0], [old])))
    course = {(cell.id, mark(cell)) for cell in notebook(*OLD).cells + notebook(*new).cells}
    edition = notebook(*new)
    carry(work, edition, BASE, course)
    nbformat.validate(edition)
    cells = edition.cells
    assert [cell for cell in cells if not cell.id.startswith("yours")] == notebook(*new).cells

    again = notebook(*new)
    for each in (copy.deepcopy(edition), work):
        carry(each, again, BASE, course)
    assert again == edition
    return [(cells[i - 1].source, cell.source) for i, cell in enumerate(cells) if cell.id.startswith("yours")]


def test_answers_follow_their_exercises_when_variables_are_swapped():
    assert carried({"d": ["d|ex1.check(0.9)", "# Why"], "f": ["x = 3", "f|ex2.check(x)"]}) == [
        (NEW_PUMP, "x = 3"),
        ("x = 3", "ex1.check(x)"),
        (NEW_FAN, "ex2.check(0.9)"),
        ("ex2.check(0.9)", "# Why"),
    ]


def test_an_answer_stays_after_the_working_that_it_uses():
    assert carried({"d": ["x = 3"], "f": ["f|ex2.check(x)"]}) == [
        (NEW_FAN, "x = 3"),
        ("x = 3", "ex1.check(x)"),
    ]


@pytest.mark.parametrize(
    ("typed", "renamed"),
    [("t = 720\nex2.check(t)", "t = 720\nex1.check(t)"), ("ex2.check(89%)", "ex1.check(89%)")],
)
def test_a_cell_that_would_spoil_or_stop_the_lesson_goes_last(typed, renamed):
    assert carried({"f": [f"f|{typed}"]}) == [("# Next", HEADING), (HEADING, renamed)]


def test_an_edited_cell_never_takes_the_place_of_its_correction():
    assert carried({"b": ["b|# Old text, and my note"]})[1:] == [(HEADING, "# Old text, and my note")]


@pytest.mark.parametrize(
    ("edited", "new", "expected"),
    [
        ("a = 9\n\nb = 2", "a = 1\n\nb = 2", ["a = 9\n\nb = 2"]),
        ("a = 9\n\nb = 2", "a = 1\n\nb = 3\nc = 4", ["a = 9\n\nb = 3\nc = 4"]),
        ("a = 9\n\nb = 2", "a = 5\n\nb = 2", ["a = 5\n\nb = 2", HEADING, "a = 9\n\nb = 2"]),
    ],
)
def test_an_edit_stays_in_place_unless_the_same_lines_were_corrected(edited, new, expected):
    base = {"x": mark(notebook("x|a = 1\n\nb = 2").cells[0])}
    edition = notebook(f"x|{new}")
    edition.cells[0].metadata["slideshow"] = {"slide_type": "skip"}
    carry(notebook(f"x|{edited}"), edition, base, {*base.items(), ("x", mark(edition.cells[0]))})
    assert [cell.source for cell in edition.cells] == expected
    assert edition.cells[0].metadata["slideshow"] == {"slide_type": "skip"}


def test_an_answer_to_other_numbers_keeps_them():
    mine = exercise("my_ex1", "fan", ", seed=5")
    changes = {"c": ["c|" + exercise("ex1", "fan", ", seed=5")], "d": ["d|ex1.check(0.9)"]}
    assert carried(changes) == [(NEW_FAN, mine), (mine, "my_ex1.check(0.9)")]


def test_an_answer_brings_along_an_exercise_that_has_left_the_lesson():
    found = carried({"d": ["d|ex1.check(0.9)"]}, new=NEW[:4])
    assert [cell for _, cell in found] == [exercise("my_ex1", "fan"), "my_ex1.check(0.9)"]


@pytest.mark.skipif(os.name == "nt", reason="hubs run on POSIX systems")
def test_nbgitpullers_merge_brings_the_whole_change_and_keeps_the_work(tmp_path):
    lesson = tmp_path / "notebooks/lesson.ipynb"
    lesson.parent.mkdir()

    def git(*arguments, user="Test"):
        identity = ["-c", f"user.name={user}", "-c", "user.email=test@example.org"]
        return subprocess.run(["git", "-C", tmp_path, *identity, *arguments], capture_output=True).returncode

    def commit(first_count, *cells):
        made = notebook(*cells)
        for number, cell in enumerate(made.cells, first_count):
            cell.update(execution_count=number, outputs=[new_output("stream", text=f"{number}")])
        nbformat.write(made, lesson)
        assert git("add", ".") == git("commit", "-m", "Save") == 0

    git("init", "--initial-branch=main")
    commit(1, "a|t = 1", "b|rate = 2", "c|rate * t", "d|'slip'", "e|'slop'")
    git("branch", "student")
    commit(1, "a|t = 1", "n|'added'", "b|rate = 2", "c|rate * t", "d|'right'", "e|'good'")
    git("checkout", "student")
    commit(20, "a|t = 1", "m|t = 5", "b|rate = 3", "c|rate * t", "d|'slip'", "e|'slop?'")
    prepare_clone(tmp_path)

    assert git("merge", "main") == 1  # a person is still shown the conflict
    git("merge", "--abort")
    assert git("merge", "-Xours", "main", user="nbgitpuller") == 0
    expected = ["t = 1", "t = 5", "'added'", "rate = 3", "rate * t", "'right'", "'good'", HEADING, "'slop?'"]
    assert [cell.source for cell in read_notebook(lesson).cells] == expected

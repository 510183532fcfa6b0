"""`relkit lab` on a folder that it made before.

released/ holds two lessons that release 0.1.0 handed out and saved from JupyterLab, less their pictures.
Lesson 00 was only run. In lesson 02, three exercises were answered and a cell was edited.
released/da707de.tar.xz is a folder of that commit, less its outputs: in lesson 16, the seed is "Ada" and each
stage has work in it.
"""

import json
import re
import shutil
import tarfile
from itertools import count
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

from relkit.course.delivery import updates
from relkit.course.delivery.carrying import HEADING, NOTE
from relkit.course.delivery.lab import prepare
from relkit.course.lessons import code_of, course_folder, read_notebook

RELEASED = Path(__file__).with_name("released")
FIRST, LESSON = "00-start-here.ipynb", "03-series-weibull.ipynb"
BESIDE = "03-series-weibull-updated.ipynb"


def files(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def sources(path):
    nbformat.validate(json.loads(path.read_bytes()))
    return [cell.source for cell in read_notebook(path).cells if cell.source != NOTE]


def add(path, *cells):
    notebook = read_notebook(path)
    notebook.cells += [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(notebook, path)


def start(folder):
    """Start twice. The second start must write nothing and have no news."""
    said = prepare(folder)
    stamps = {path: path.stat().st_mtime_ns for path in (folder, *folder.rglob("*"))}
    assert prepare(folder) == f"Your copy of the course is in {folder}."
    assert {path: path.stat().st_mtime_ns for path in (folder, *folder.rglob("*"))} == stamps
    return said


@pytest.fixture
def work(small_course, tmp_path):
    start(tmp_path / "work")
    return tmp_path / "work"


def test_a_folder_made_by_the_release(tmp_path):
    for saved in RELEASED.glob("*.json"):
        shutil.copy(saved, tmp_path / f"{saved.stem}.ipynb")
    answered = tmp_path / "02-constant-failure-rate.ipynb"
    (tmp_path / "relkit-progress.json").write_text("mine")
    before = files(tmp_path)

    assert "02-constant-failure-rate-updated.ipynb, with your answers" in start(tmp_path)
    assert (tmp_path / FIRST).read_bytes() == (course_folder() / FIRST).read_bytes()
    assert [name for name in before if files(tmp_path)[name] != before[name]] == [FIRST]
    new = read_notebook(answered.with_stem(f"{answered.stem}-updated"))
    shipped = read_notebook(course_folder() / answered.name)
    assert new.cells[0].source == NOTE
    kept = [cell for cell in new.cells[1:] if not cell.id.startswith("yours")]
    assert [cell.id for cell in kept] == [cell.id for cell in shipped.cells]
    assert all(a == b or "mttf=99" in a.source for a, b in zip(kept, shipped.cells, strict=True))
    code = "\n".join(code_of(new))
    for name, answer in (("router-mission", "0.8976"), ("warranty-length", '"100 days"')):
        variable = code.partition(f' = rk.exercise("02-{name}")')[0].split()[-1]
        assert f"{variable}.check({answer})" in code
    assert "mttf=99" in code and ".check(...)" not in code


def test_a_design_study_from_the_second_release_keeps_its_plant_and_its_work_in_place(tmp_path):
    with tarfile.open(RELEASED / "da707de.tar.xz") as archive:
        for member in archive:
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    before = files(tmp_path)

    start(tmp_path)
    assert {name for name in before if files(tmp_path)[name] != before[name]} == {updates.RECORD, FIRST}
    assert files(tmp_path)["practice/lesson16.py"] == files(course_folder())["practice/lesson16.py"]
    cells = sources(tmp_path / "16-design-study-updated.ipynb")
    assert HEADING not in cells and len(cells) == len(sources(course_folder() / "16-design-study.ipynb"))
    assert re.findall(r"^SEED = (\S+)", "\n".join(cells), re.M) == ['"Ada"']
    stages = [i for i, cell in enumerate(cells) if "rk.exercise(" in cell]
    assert [cells[i + 1].splitlines()[-1] for i in stages] == [f"stage_{n} = {n}" for n in range(1, 10)]


def edit(path, old, new):
    notebook = read_notebook(path)
    (cell,) = [cell for cell in notebook.cells if cell.source == old]
    cell.source = new
    nbformat.write(notebook, path)


def test_a_second_correction_brings_back_nothing_that_was_since_changed(small_course, work):
    add(small_course / LESSON, "SEED = None", "plant(SEED)")
    start(work)
    edit(work / LESSON, "SEED = None", "SEED = 'Ada'")
    add(work / LESSON, "misspelt", "unwanted")
    add(small_course / LESSON, "2")
    start(work)
    assert sources(work / BESIDE)[1:] == ["SEED = 'Ada'", "plant(SEED)", "misspelt", "unwanted", "2"]

    for old, new in [("misspelt", "spelt"), ("unwanted", ""), ("SEED = 'Ada'", "SEED = 'Bo'")]:
        edit(work / BESIDE, old, new)
    for edition in ("3", "4"):
        add(small_course / LESSON, edition)
        start(work)
    expected = ["SEED = 'Bo'", "plant(SEED)", "spelt", "2", "3", "4"]
    assert sources(work / "03-series-weibull-updated-2.ipynb")[1:] == expected


def test_an_old_edit_never_hides_a_correction_of_the_same_line(small_course, work):
    add(small_course / LESSON, "rate = 1")
    start(work)
    edit(work / LESSON, "rate = 1", "rate = 9")
    edit(small_course / LESSON, "rate = 1", "rate = 2")
    start(work)
    (work / BESIDE).unlink()
    add(small_course / LESSON, "3")
    start(work)
    assert sources(work / BESIDE)[1:] == ["rate = 2", "3", HEADING, "rate = 9"]


def test_running_a_lesson_is_no_change(small_course, work):
    add(small_course / LESSON, "1 + 1")
    start(work)
    notebook = read_notebook(work / LESSON)
    notebook.cells[1].update(execution_count=7, outputs=[new_output("stream", text="2")], id="other")
    notebook.cells[1].metadata.update(jupyter={"source_hidden": True}, tags=[], scrolled=True)
    notebook.cells.append(new_code_cell(""))
    nbformat.write(notebook, work / LESSON)
    run = files(work)
    start(work)
    assert files(work) == run

    add(small_course / LESSON, "2 + 2")
    (small_course / "data/fans.csv").write_text("hours\n460\n")
    assert f"not changed them: {LESSON}, data/fans.csv." in start(work)
    for name in (LESSON, "data/fans.csv"):
        assert files(work)[name] == files(small_course)[name]


def test_corrected_outputs_arrive_but_do_not_make_a_copy(small_course, work, tmp_path):
    add(small_course / LESSON, "1 + 1")
    for folder in (work, tmp_path / "edited"):
        start(folder)
    add(tmp_path / "edited" / LESSON, "mine")
    notebook = read_notebook(small_course / LESSON)
    notebook.cells[1].outputs = [new_output("stream", text="2")]
    nbformat.write(notebook, small_course / LESSON)
    assert LESSON in start(work) and LESSON not in start(tmp_path / "edited")


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b'{"cells": [', b"\xff\xfe{", b'{"nbformat": 4, "metadata": {}, "cells": [3]}'],
)
def test_what_cannot_be_read_is_left_alone(small_course, work, content):
    (work / LESSON).write_bytes(content)
    add(small_course / LESSON, "new")
    assert f"{LESSON} cannot be read" in start(work)
    assert (files(work)[LESSON], sources(work / BESIDE)) == (content, sources(small_course / LESSON))


@pytest.mark.parametrize("change", ["delete", "swap", "tag"])
def test_other_edits_count_too(small_course, work, change):
    add(small_course / LESSON, "a", "b")
    start(work)
    notebook = read_notebook(work / LESSON)
    title, a, b = notebook.cells
    a.metadata.tags = ["solution"] * (change == "tag")
    notebook.cells = {"delete": [title, a], "swap": [title, b, a], "tag": [title, a, b]}[change]
    nbformat.write(notebook, work / LESSON)
    before = files(work)[LESSON]
    add(small_course / LESSON, "c")
    assert BESIDE in start(work) and files(work)[LESSON] == before


def test_an_edited_data_file_gets_a_neighbour_only_when_the_course_changes_it(small_course, work):
    (work / "data/fans.csv").write_text("mine")
    assert "fans" not in start(work)
    (small_course / "data/fans.csv").write_text("new")
    assert "fans-updated.csv" in start(work)
    assert [files(work)[f"data/fans{end}.csv"] for end in ("", "-updated")] == [b"mine", b"new"]


def test_work_follows_the_student_through_several_editions(small_course, work):
    add(work / LESSON, "'first'")
    for edition in ("2", "3"):
        add(small_course / LESSON, edition)
        start(work)
    assert sources(work / BESIDE)[1:] == ["'first'", "2", "3"]

    add(work / BESIDE, "'second'")
    add(work / LESSON, "'late'")
    before = files(work)
    add(small_course / LESSON, "4")
    start(work)
    assert all(files(work)[name] == before[name] for name in (LESSON, BESIDE))

    for name in (LESSON, BESIDE):
        (work / name).unlink()
    add(small_course / LESSON, "5")
    start(work)
    expected = ["'first'", "'late'", "'second'", "2", "3", "4", "5"]
    assert sorted(sources(work / "03-series-weibull-updated-2.ipynb")[1:]) == expected


def test_a_copy_that_was_deleted_stays_deleted(small_course, work):
    add(work / LESSON, "mine")
    add(small_course / LESSON, "new")
    start(work)
    (work / BESIDE).unlink()
    assert LESSON not in start(work)


@pytest.mark.parametrize("record", ["", "[]", '{"a": {"known": 1}}', '{"a": {"known": [1]}}'])
def test_a_damaged_record_loses_no_work(small_course, work, record):
    add(work / LESSON, "mine")
    (work / updates.RECORD).write_text(record)
    add(small_course / LESSON, "new")
    start(work)
    assert "mine" in sources(work / LESSON) and {"mine", "new"} <= set(sources(work / BESIDE))


def test_the_courses_own_folder_is_left_as_it_is(small_course):
    before = files(small_course)
    start(small_course)
    assert files(small_course) == before


def test_a_folder_that_cannot_be_written_still_opens(small_course, work, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    add(small_course / LESSON, "new")
    monkeypatch.setattr(updates, "write_whole", refuse)
    assert f"{LESSON} cannot be updated (Permission denied)." in prepare(work)


def test_a_start_that_is_killed_at_any_write_is_finished_by_the_next(small_course, work, monkeypatch):
    add(work / LESSON, "mine")
    (work / "04-series-parallel.ipynb").unlink()
    for name in (FIRST, LESSON):
        add(small_course / name, "new")
    whole = shutil.copytree(work, work.with_name("whole"))
    start(whole)
    write_whole = updates.write_whole

    for last in count():
        writes = count()

        def write(path, content, writes=writes, last=last):
            if next(writes) == last:
                path.with_name(f".{path.name}.1.part").write_bytes(content[:9])
                raise SystemExit
            write_whole(path, content)

        killed = shutil.copytree(work, work.with_name(f"killed-{last}"))
        with monkeypatch.context() as patch:
            patch.setattr(updates, "write_whole", write)
            try:
                prepare(killed)
                break
            except SystemExit:
                pass
        start(killed)
        assert files(killed) == files(whole)
    assert last > 6

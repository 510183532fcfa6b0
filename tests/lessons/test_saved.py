"""The lessons as committed: what a reader sees before running anything."""

import json
import re
from functools import cache
from urllib.parse import unquote

import nbformat
import pytest
from lessons.shipped import LESSONS, exercises_of

import relkit as rk
from relkit.course.handouts import Edition
from relkit.course.handouts.chapter import flatten
from relkit.course.lessons import CHECK, read_notebook

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
each_topic = pytest.mark.parametrize(
    "lesson", [path for path in LESSONS if not path.name.startswith("00")], ids=lambda path: path.stem
)


def code_cells(lesson):
    return [cell for cell in read_notebook(lesson).cells if cell.cell_type == "code"]


def outputs(lesson):
    return [output for cell in code_cells(lesson) for output in cell.outputs]


@cache
def chapter(lesson):
    return flatten(read_notebook(lesson), lesson, Edition(solutions=True))


def test_the_lessons_are_numbered_from_00_without_a_gap():
    assert LESSONS[0].name == "00-start-here.ipynb"
    assert [path.name[:3] for path in LESSONS] == [f"{n:02d}-" for n in range(len(LESSONS))]


@each_lesson
def test_it_is_a_valid_notebook_that_opens_with_its_number_and_title(lesson):
    notebook = json.loads(lesson.read_bytes())
    nbformat.validate(notebook)
    assert notebook["metadata"]["kernelspec"]["name"] == "python3"
    assert re.match(rf"# {lesson.name[:2]} · \S", read_notebook(lesson).cells[0].source)


@each_lesson
def test_it_was_saved_after_one_run_from_top_to_bottom(lesson):
    # nbval never compares a cell that was saved un-run.
    counts = [cell.execution_count for cell in code_cells(lesson)]
    assert counts == list(range(1, len(counts) + 1)), "run `make lessons`"
    assert outputs(lesson)


@each_lesson
def test_its_first_cell_checks_the_package(lesson):
    assert CHECK in code_cells(lesson)[0].source


@each_lesson
def test_no_cell_is_excused_from_nbval(lesson):
    for cell in code_cells(lesson):
        marks = cell.source + " ".join(cell.metadata.get("tags", ()))
        assert not re.search("nbval|pytest_validate|raises-exception|skip-execution", marks, re.I), (
            cell.source
        )


@each_lesson
def test_it_holds_no_widget_state_error_or_warning(lesson):
    assert "widgets" not in read_notebook(lesson).metadata
    assert b"application/vnd.jupyter.widget" not in lesson.read_bytes()
    assert [o for o in outputs(lesson) if o.output_type == "error" or o.get("name") == "stderr"] == []


@each_lesson
def test_it_holds_nothing_from_the_machine_it_was_run_on(lesson):
    notebook = read_notebook(lesson)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        output.get("data", {}).pop("image/png", None)
    machine = r"(?<![\w.])/(home|Users|root|tmp|work|var|opt|usr)/|\b[A-Z]:\\\\Users|site-packages| at 0x"
    assert re.search(machine, json.dumps(notebook)) is None
    assert not any("execution" in cell.metadata for cell in notebook.cells)


@each_lesson
def test_no_result_is_a_raw_numpy_value(lesson):
    texts = [output.get("text") or output.data.get("text/plain", "") for output in outputs(lesson)]
    assert [text for text in texts if re.search(r"np\.(float|int)\d+\(|np\.(True|False)_", text)] == []


@each_lesson
def test_every_picture_is_a_png_with_alt_text(lesson):
    assert not any("image/svg+xml" in output.get("data", {}) for output in outputs(lesson))
    pictures = chapter(lesson).select("img")
    assert pictures
    assert [
        picture.find_parent(cell=True)["cell"] for picture in pictures if not picture["alt"].strip()
    ] == []


@each_lesson
def test_relative_links_lead_somewhere_in_a_students_copy(lesson):
    links = [link["href"] for link in chapter(lesson).select("a[href]")]
    relative = [link for link in links if not re.match("https?://", link)]
    assert relative, "a lesson links to its neighbours"
    for link in relative:
        file, _, anchor = unquote(link).partition("#")
        target = (lesson.parent / file).resolve() if file else lesson
        assert target.is_file() and target.is_relative_to(lesson.parent), link
        if anchor:
            headings = [
                heading.replace(" ", "-")
                for cell in read_notebook(target).cells
                if cell.cell_type == "markdown"
                for heading in re.findall(r"^#+ +(.+?) *$", cell.source, re.M)
            ]
            assert anchor in headings, link


@each_lesson
def test_it_has_an_explorer_saved_as_a_picture(lesson):
    explorers = [cell for cell in code_cells(lesson) if re.search(r"\bexplore\(", cell.source)]
    assert explorers
    for cell in explorers:
        assert {"image/png", "text/plain"} <= set(cell.outputs[-1].data), cell.source


@each_lesson
def test_each_explorer_is_followed_by_a_question_to_try(lesson):
    cells = read_notebook(lesson).cells
    for cell, following in zip(cells, cells[1:], strict=False):
        if cell.cell_type == "code" and re.search(r"\bexplore\(", cell.source):
            heading, tasks, *_ = following.source.split("\n\n")
            assert heading == "**Try this.**" and "?" in tasks, following.source


@pytest.mark.parametrize(  # the design study's stages take a seed: see its own tests
    "lesson", [path for path in LESSONS if path.stem != "16-design-study"], ids=lambda path: path.stem
)
def test_each_of_its_exercises_is_placed_once_and_saved_as_its_statement(lesson):
    placed = []
    for cell in code_cells(lesson):
        if setting := re.search(r"""^(\w+) = rk\.exercise\(["']([^"']+)["']\)""", cell.source, re.M):
            placed.append(setting.groups())
            assert cell.outputs[-1].data["text/markdown"] == rk.exercise(setting[2])._repr_markdown_()
    assert sorted(name for _, name in placed if name in exercises_of(lesson)) == sorted(exercises_of(lesson))
    assert len({variable for variable, _ in placed}) == len(placed), "two exercises share a variable"


@each_topic
def test_it_has_one_summary_table_for_the_formula_sheet(lesson):
    (summary,) = chapter(lesson).summary
    (table,) = summary.find_all("table")
    assert len(table.select("thead th")) == 3
    assert table.select("td tex")

import json

import pytest

from relkit.course.lessons import CourseError, find_lessons, read_notebook, title_of


@pytest.mark.parametrize(
    "name",
    ["3", "03", "03-series-weibull", "03-series-weibull.ipynb", "series-weibull", "Series Weibull", "weib"],
)
def test_a_shipped_lesson_is_found_by_number_or_name(small_course, name):
    assert find_lessons([name]) == [small_course / "03-series-weibull.ipynb"]


def test_no_name_means_every_lesson_and_none_comes_twice(small_course):
    assert [path.name[:2] for path in find_lessons([])] == ["00", "03", "04"]
    assert [path.name[:2] for path in find_lessons(["4", str(small_course)])] == ["04", "00", "03"]


def test_a_notebook_at_hand_wins_over_the_shipped_one(small_course, write_lesson):
    mine = write_lesson("here/03-series-weibull.ipynb", "# Mine")
    assert find_lessons(["03-series-weibull"]) == find_lessons([mine.name]) == find_lessons(["."]) == [mine]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("series", "could mean several lessons; choose one of 03-series-weibull, 04-series-parallel"),
        ("7", "There is no lesson '7'"),
        ("", "holds no notebooks"),
        ("edits/03-series-weibull.ipynb", "There is no notebook at edits/"),
        ("weibull.ipynb", "There is no notebook at weibull.ipynb"),
    ],
)
def test_an_unclear_name_is_refused(small_course, name, sentence):
    with pytest.raises(CourseError, match=sentence):
        find_lessons([name])


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\xfd", b"[]", b"{}", b'{"nbformat": 4, "cells": [{}]}'])
def test_a_damaged_notebook_is_named(tmp_path, content):
    (tmp_path / "x.ipynb").write_bytes(content)
    with pytest.raises(CourseError, match="x.ipynb is not a Jupyter notebook"):
        read_notebook(tmp_path / "x.ipynb")


def test_cells_keep_their_ids_and_the_rest_get_the_same_ones_every_time(tmp_path):
    cells = [{"cell_type": "markdown", "metadata": {}, "source": "# é"} for _ in range(3)]
    cells[1]["id"] = cells[2]["id"] = "cell-1"
    path = tmp_path / "x.ipynb"
    path.write_text(json.dumps({"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": cells}))
    assert [cell.id for cell in read_notebook(path).cells] == ["cell-2", "cell-1", "cell-3"]
    assert title_of(path) == "é"


@pytest.mark.parametrize(
    ("content", "cause"), [('{"a": "é"}'.encode("cp1252"), "UTF-8"), (b'{\n"a": 1,\n<<<<<<< HEAD', "line 3")]
)
def test_the_damage_is_named_where_it_is_known(tmp_path, content, cause):
    (tmp_path / "x.ipynb").write_bytes(content)
    with pytest.raises(CourseError, match=cause):
        read_notebook(tmp_path / "x.ipynb")

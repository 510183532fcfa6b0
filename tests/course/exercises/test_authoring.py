"""An instructor's own exercises: the example in docs/authoring.md, and the slips that authors make."""

import math
import re
from pathlib import Path

import pytest
from lessons.routes import as_regex, statement

import relkit as rk
from relkit.course.exercises import Count, Formula, Probability, Quantity, define

PAGE = (Path(__file__).parents[3] / "docs" / "authoring.md").read_text(encoding="utf-8")
TEXTS = dict(title="Title", statement="Statement.", ask="it", solution="Working.")


def test_the_documented_example_does_what_the_page_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "practice").mkdir()
    for language, name in (("python", "lesson02-mine.py"), ("markdown", "lesson02-mine.md")):
        example = re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]
        (tmp_path / "practice" / name).write_text(example, encoding="utf-8")
    assert rk.question("02-old-freezer").check("b")
    freezer = rk.exercise("02-vaccine-freezer")
    assert freezer.answer == pytest.approx(math.exp(-2e-5 * 8760))
    assert 'freezer.check("16.1%")' in PAGE and "probability of failure" in freezer.check("16.1%").message
    assert "freezer.check(0.839)" in PAGE and freezer.check(0.839)
    pattern = re.search(r'@route\("02-vaccine-freezer", "(.*)"\)', PAGE)[1]
    assert re.search(as_regex(pattern), statement(freezer)).groups() == (r"2 \times 10^{-5}", "365")
    assert rk.exercise("02-vaccine-freezer", seed="Ada").answer != freezer.answer
    assert [name for name in rk.exercise_names() if name.startswith("02-")][-1] == "02-vaccine-freezer"


def test_an_own_name_can_be_defined_again_and_wins_over_the_courses():
    for answer in (1, 2):
        define("12-own")(lambda draw, answer=answer: Quantity(answer=answer, **TEXTS))
    assert rk.exercise("12-own").answer == 2
    define("12-your-turn")(lambda draw: Quantity(answer=1, **TEXTS))
    assert rk.exercise("12-your-turn").answer == 1


def test_a_seed_avoids_the_usual_numbers_a_clash_and_a_failed_condition():
    @define("12-own")
    def own(draw):
        n = draw(1, 1, 5)
        draw.require(n != 3)
        return Count(answer=n, mistakes=[(2, "Two.")], **TEXTS)

    assert {rk.exercise("12-own", seed).answer for seed in range(40)} == {4, 5}


def test_an_exercise_with_no_other_numbers_still_takes_a_seed():
    define("12-own")(lambda draw: Count(answer=draw(3, 3, 3), **TEXTS))
    assert rk.exercise("12-own", seed=1).answer == 3


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        (lambda draw: Quantity(answer=100, mistakes=[(101, "Near.")], **TEXTS), "told from mistake 1"),
        (
            lambda draw: Formula(answer="2*x", mistakes=[("x + x", "Same.")], symbols="x", **TEXTS),
            "told from",
        ),
        (lambda draw: draw.require(draw(1, 1, 3) > 5), "draw.require condition"),
        (lambda draw: draw(1, 5, 2), "low <= high"),
        (lambda draw: None, "must return a Quantity"),
        (lambda draw: Probability(answer=98, **TEXTS), "between 0 and 1, got 98"),
        (lambda draw: Count(answer=2.5, **TEXTS), "whole number"),
        (lambda draw: Quantity(answer=math.nan, **TEXTS), "must be finite"),
        (lambda draw: Quantity(answer="5", **TEXTS), "must be numbers"),
        (lambda draw: Quantity(answer=5, hints="One hint.", **TEXTS), "list of texts"),
        (lambda draw: Quantity(answer=5, mistakes=[4], **TEXTS), "value, diagnosis"),
        (lambda draw: Formula(answer="x*y", symbols=["x"], **TEXTS), "uses `y`"),
        (lambda draw: Formula(answer="log(x - 1)", symbols=["x"], **TEXTS), "finite over the ranges"),
    ],
)
@pytest.mark.parametrize("seed", [None, 1])
def test_an_authors_slip_is_named(recipe, words, seed):
    define("12-own")(recipe)
    with pytest.raises((TypeError, ValueError), match=words):
        rk.exercise("12-own", seed)

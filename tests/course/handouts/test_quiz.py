"""`relkit quiz`. `.ci/run quiz` also reads the whole bank with an independent parser."""

import re
from math import exp

import pytest
from lessons.shipped import EXERCISES
from sizes import size

import relkit as rk
from relkit.course.cli import main
from relkit.course.exercises import Formula, Probability
from relkit.course.handouts import quiz


@pytest.fixture
def bank(tmp_path):
    def write(*arguments):
        assert main(["quiz", *arguments, "--out", str(tmp_path / "new folder/bank.gift")]) == 0
        return (tmp_path / "new folder/bank.gift").read_text(encoding="utf-8")

    return write


def test_a_variant_marks_the_answer_to_its_own_numbers_and_names_a_slip(bank):
    entries = [entry for entry in bank("02").split("\n\n") if entry.startswith("::02-router-mission")]
    assert len({entry.split("::")[2] for entry in entries}) == 10
    for entry in entries:
        digits, power, days = re.search(
            r"\((?:([\d.]+) \\\\times )?10\^\\{(-\d).*? (\d+) days", entry
        ).groups()
        r = exp(-float(f"{digits or 1}e{power}") * 24 * int(days))
        lines = re.findall(r"^=%(\d+)%([\d.]+):([\d.]+)#(.*)", entry, re.MULTILINE)
        for value, weight, words in [(r, "100", "Correct"), (1 - r, "0", "probability of failure")]:
            first = next(line for line in lines if abs(value - float(line[1])) <= float(line[2]))
            assert first[0] == weight and words in first[3]
        assert float(lines[0][2]) < 0.02 * min(r, 1 - r)


def test_the_seed_decides_the_variants_and_stays_out_of_the_file(bank, capsys, monkeypatch):
    first = bank("02", "--seed", "blue heron")
    monkeypatch.setenv("RELKIT_SEED", "7")
    assert first == bank("02", "--seed", "blue heron") != bank("02", "--seed", "grey heron")
    assert "heron" not in first
    assert bank("02") != (chosen := bank("02"))
    assert bank("02", "--seed", capsys.readouterr().out.split()[-1]) == chosen


def test_it_holds_only_the_lessons_asked_for(bank):
    text = bank("constant", "04", "--variants", "12")
    assert set(re.findall(r"^\$CATEGORY: relkit/(\d\d) ", text, re.MULTILINE)) == {"02", "04"}
    assert text.count("::04-how-many-heaters ") == 12  # though it has fewer answers than that
    assert all(f"::{name}::" in text for name in rk.question_names() if name[:2] in ("02", "04"))


def test_text_is_escaped_for_html_and_then_for_gift():
    assert quiz._text("a < b: #1 ~ {x} = `$y$`\n$\\nu_1 < *a*$") == (
        r"<p>a &lt; b\: \#1 \~ \{x\} \= <code>$y$</code>\n\\(\\nu_1 &lt; *a*\\)</p>"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["99", "--out", "bank.gift"], "no lesson '99'"),
        (["02", "--out", "."], "cannot be written"),
        (["02", "--out", "mine.ipynb"], "GIFT format, not .ipynb"),
        (["02", "--out", "bank.XML"], "name a file such as bank.gift"),
        (["02", "--out", "bank.gift", "--variants", "0"], "between 1 and"),
        (["mine.ipynb", "--out", "bank.gift"], "no exercise named '02-mine'"),
        (["prose.ipynb", "--out", "bank.gift"], "hold no question"),
    ],
)
def test_bad_input_gets_one_sentence(arguments, cause, write_lesson, tmp_path, monkeypatch, capsys):
    write_lesson("mine.ipynb", 'import relkit as rk\nrk.exercise("02-mine")')
    write_lesson("prose.ipynb", "# Words")
    monkeypatch.chdir(tmp_path)
    assert main(["quiz", *arguments]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "bank.gift").exists()


def test_each_formula_is_followed_by_a_twin_whose_numbers_change():
    for name, following in zip(EXERCISES, [*EXERCISES[1:], ""], strict=True):
        if isinstance(rk.exercise(name)._problem, Formula):
            assert following.endswith("-in-numbers"), name
            assert len({rk.exercise(following, seed).answer for seed in range(size(6, 30))}) >= size(2, 10)


@pytest.mark.parametrize("typed", [0.986, 0.987])
def test_the_range_for_an_answer_that_ends_in_5_takes_both_roundings(typed):
    problem = Probability.step("R", 0.9865)
    low, high = problem.interval(0.9865)
    assert problem.mark(typed).kind == "right"
    assert 0.9855 < low <= typed <= high < 0.9875

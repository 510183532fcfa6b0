"""An instructor's own notebook, as an exam, as homework and as a quiz."""

import io
import math
import re

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell
from pypdf import PdfReader

from relkit.course.cli import main

EXERCISES = """
from relkit.course.exercises import Choice, Quantity, define

@define("30-NAME")
def fan(draw):
    rate = draw(20, 11, 97)
    return Quantity(
        title="Secret title", statement=f"A NAME fails {rate} times in a million hours.",
        ask="its median life",
        unit="hours", answer=0.693147e6 / rate, hints=["Secret hint."], solution="Secret working.",
        mistakes=[(1e6 / rate, "Secret reply.")], approximations=[(0.7e6 / rate, "Near enough.")],
        steps=[Choice.step("the model", "constant", options={"constant": "Secret yes.", "rising": "No."})],
    )
"""
QUESTIONS = """
## 30-ageing

Does a used fan have a shorter life ahead?

- [ ] Yes
  > Secret objection.
- [x] No
  > Secret reason.
"""
POSED = """
from relkit.course.exercises import Right, Wrong, pose
pose("30-posed", "Is a spare useful?", Right("It is", "Secret."), Wrong("It is not", "Secret."))
"""
SEED = "heron"


@pytest.fixture
def midterm(write_lesson):
    path = write_lesson(
        "term/midterm.ipynb",
        "# Midterm\n\nAnswer all. <!-- Secret -->\n\n<details><summary>Help</summary>Secret help</details>",
        "import relkit as rk\n" + EXERCISES.replace("NAME", "blower") + POSED,
        'fan = rk.exercise("30-fan")\ndisplay(fan)\nfan.hint()\nkept = fan.answer',
        'print("Secret", kept)',
        "fan.solution()",
        'for name in ["30-blower", "10-fit-a-file"]:\n    display(rk.exercise(name))',
        'rk.question("30-ageing")',
        'rk.question("30-posed")',
        'rk.draw(rk.Parallel(0.9, 0.8), alt="A pair.")',
        new_code_cell('rk.table({"Marks": 40})', metadata={"tags": ["exam"]}),
        new_markdown_cell("Secret marking scheme", metadata={"tags": ["solution"]}),
    )
    (path.parent / "practice").mkdir()
    (path.parent / "practice/lesson30.py").write_text(EXERCISES.replace("NAME", "fan"))
    (path.parent / "practice/lesson30.md").write_text(QUESTIONS)
    return path


def build(notebook, out, *options):
    assert main(["handouts", str(notebook), "--seed", SEED, "--out", str(out), *options]) == 0
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*.*")}


def read(content):
    """All that a file holds as text: of a PDF also its metadata, outline, tags and links."""
    if not content.startswith(b"%PDF"):
        return re.sub(r"base64,[^\"]*", "", content.decode())
    pdf = PdfReader(io.BytesIO(content))
    objects = [repr(pdf.get_object(number)) for number in range(1, pdf.trailer["/Size"])]
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    return " ".join([text, pdf.xmp_metadata.stream.get_data().decode(), *objects])


def test_an_exam_gives_nothing_away_and_its_key_matches(midterm, tmp_path, capsys):
    paper = build(midterm, tmp_path / "paper", "--exam")
    notes = capsys.readouterr().err
    assert "10-fit-a-file needs a notebook" in notes and "cell 4: its output is left out" in notes
    letters = re.fullmatch(r"midterm-exam-([A-Z]{4})\.html", min(paper))[1]
    assert sorted(paper) == [f"midterm-exam-{letters}.html", f"midterm-exam-{letters}.pdf"]
    for text in map(read, paper.values()):
        for shown in (
            "Answer all",
            "A fan fails",
            "A blower",
            "Problem 4",
            "constant; rising",
            "(b) No",
            "Marks",
        ):
            assert shown in text
        assert "A pair." in text and "Problem 5" not in text
        assert not re.search(rf"(?i)secret|{SEED}|seed|30-[a-z]|<script|data-live|rk\.", text)

    key = build(midterm, tmp_path / "key", "--exam", "--solutions")
    text = read(key[f"midterm-exam-{letters}-solutions.pdf"])
    rate = int(re.search(r"A fan fails (\d+)", read(paper[min(paper)]))[1])
    answer = float(re.search(r"Answers: constant; ([\d.]+)", text)[1])
    assert rate != 20 and answer == pytest.approx(math.log(2) * 1e6 / rate, rel=1e-4)
    assert f"Exercise set {SEED}" in text and SEED.upper() not in text
    assert all(part in text for part in ("Secret working", "Answer: (b)", "Secret marking scheme", "30-fan"))


def test_an_exam_from_a_lesson_has_none_of_its_prose(write_lesson, tmp_path, capsys):
    opening = "# 02 · Rates\n\nThe formula is secret.", "import relkit as rk\nrk.check_lesson()"
    lesson = write_lesson(
        "a.ipynb", *opening, "rk.draw(rk.Series(0.9, 0.8))", 'rk.exercise("02-router-mission")'
    )
    files = build(lesson, tmp_path / "out", "--exam")
    page = BeautifulSoup(files[min(files)], "html.parser").main
    assert "Rates" in page.text and "voyage" in page.text and "secret" not in page.text and not page.img
    assert "a.ipynb is a lesson, so its text is left out" in capsys.readouterr().err
    assert main(["handouts", str(write_lesson("b.ipynb", "# Words")), "--exam", "--seed", "1"]) == 1
    assert "no exercise or question" in capsys.readouterr().err


def test_homework_holds_no_marking_and_comes_with_its_records(midterm, write_lesson, tmp_path):
    (tmp_path / "term/private.csv").write_text("marks")
    homework = write_lesson(
        "term/week.ipynb",
        "# Week",
        "import relkit as rk\nfrom relkit.course.study import DesignStudy\nDesignStudy().brief()",
        'rk.exercise("30-fan")',
        'rk.question("30-ageing")',
        "## More\n\n**Try this.** Think.\n\n<details><summary>Answers</summary>Secret</details>",
    )
    files = build(homework, tmp_path / "out")
    page = BeautifulSoup(files[f"week-seed-{SEED}.html"], "html.parser")
    assert "A fan fails" in page.text and "(b) No" in page.text and not page.select("[data-live]")
    assert not any(re.search("Secret (?!title)|Secret<", read(content)) for content in files.values())
    records = [link["href"] for link in page.select("a[download]")]
    assert len(records) == 2 and sorted(records) == sorted(name for name in files if name.endswith(".csv"))
    assert all(files[name] == (homework.parent / name).read_bytes() for name in records)


@pytest.mark.parametrize("is_run", [True, False])
def test_a_quiz_takes_own_exercises_and_questions(midterm, write_lesson, tmp_path, capsys, is_run):
    cells = 'rk.exercise("30-fan", seed=3)', 'rk.question("30-ageing")', 'rk.exercise("10-fit-a-file")'
    notebook = midterm if is_run else write_lesson("term/plain.ipynb", "1 / 0", *cells)
    assert main(["quiz", str(notebook), "--out", str(tmp_path / "bank.txt"), "--variants", "3"]) == 0
    assert "need a notebook: 10-fit-a-file." in capsys.readouterr().out
    bank = (tmp_path / "bank.txt").read_text(encoding="utf-8")
    names = ["30-ageing", "30-fan"] + ["30-blower", "30-posed"] * is_run
    assert set(re.findall(r"^::([\w-]+)", bank, re.M)) == set(names)
    fans = [entry for entry in bank.split("\n\n") if entry.startswith("::30-fan")]
    assert len(fans) == 3
    for entry in fans:
        mean = 1e6 / int(re.search(r"fails (\d+)", entry)[1])
        lines = re.findall(r"^=%(\d+)%([\d.]+):([\d.]+)#(.*)", entry, re.M)
        for share, weight, reply in [
            (math.log(2), "100", "Correct"),
            (0.7, "100", "Near"),
            (1, "0", "Secret"),
        ]:
            first = next(line for line in lines if abs(share * mean - float(line[1])) <= float(line[2]))
            assert first[0] == weight and reply in first[3]
        assert "plain number" in entry

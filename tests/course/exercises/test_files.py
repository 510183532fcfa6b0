"""The practice folder beside a notebook."""

import pytest

import relkit as rk
from relkit.course.lessons import course_folder

EXERCISE = """\
from relkit.course.exercises import Quantity, define


@define("{name}")
def fan(draw):
    rate = draw(0.002, 0.001, 0.009, 0.001)
    return Quantity(title="Fan", statement=f"Rate {{rate}}.", ask="the MTTF", answer={answer}, solution="1/λ")
"""
QUESTION = """\
## {name}

What does $5 < x_1$ say?

- [ ] Little
  > Look again.
- [x] Much
  > It does.
"""


@pytest.fixture
def practice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELKIT_PROGRESS", raising=False)
    (tmp_path / "practice").mkdir()
    return tmp_path / "practice"


def write_exercise(path, name="30-fan", answer="1 / rate"):
    path.write_text(EXERCISE.format(name=name, answer=answer), encoding="utf-8")


def test_an_own_lesson_needs_no_import_and_is_in_progress_and_review(practice):
    write_exercise(practice / "lesson30.py")
    (practice / "lesson30.md").write_text(QUESTION.format(name="30-say"))
    assert rk.exercise("30-fan").check(500) and not rk.question("30-say").check("a")
    assert (rk.progress().solved, rk.progress().missed) == (["30-fan"], ["30-say"])
    review = rk.review()
    assert [item.name for item in (*review, *review.questions)] == ["30-fan", "30-say"]


def test_the_folder_wins_name_by_name_and_only_there(practice, monkeypatch, tmp_path_factory):
    write_exercise(practice / "lesson12.py", "12-your-turn")
    (practice / "lesson04.md").write_text(QUESTION.format(name="04-two-valves"))
    assert rk.exercise("12-your-turn").answer == 500 and rk.question("04-two-valves").answer == "b"
    assert "12-overload-in-numbers" in rk.exercise_names() and "04-three-stages" in rk.question_names()
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    assert rk.exercise("12-your-turn").answer < 1 and rk.question("04-two-valves").answer == "c"


def test_an_own_file_wins_over_a_copy_of_the_courses_whatever_its_name(practice):
    (practice / "lesson12.py").write_bytes((course_folder() / "practice/lesson12.py").read_bytes())
    write_exercise(practice / "lesson01-mine.py", "12-your-turn")
    assert rk.exercise("12-your-turn").answer == 500


def test_an_edit_shows_without_a_restart(practice):
    for answer in (3, 4):
        write_exercise(practice / "lesson30.py", answer=answer)
        assert rk.exercise("30-fan").answer == answer


@pytest.mark.parametrize("name", ["lesson02.py", "lesson1.py", "mine.py", "__init__.py", "common_slips.py"])
def test_a_students_own_script_is_never_run(practice, name):
    (practice / name).write_text("import relkit as rk\n# define the pump\nopen('ran', 'w').close()\n")
    (practice / "lesson02.md").write_text("# My notes\n\n- [ ] revise\n")
    assert rk.exercise("02-router-mission").check(0.898)
    assert "line" not in repr(rk.progress()).split("Lesson")[0] and rk.review()
    assert not (practice.parent / "ran").exists()


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("1 / raet", "line 7: NameError: name 'raet'"),
        ("1 /", "line 7: invalid syntax"),
        ("'5'", "line 7: the"),
    ],
)
def test_a_mistake_in_an_exercise_names_its_line_and_spoils_no_other_lesson(practice, answer, words):
    write_exercise(practice / "lesson30.py", answer=answer)
    with pytest.raises(ValueError, match=f"^practice/lesson30.py, {words}") as raised:
        rk.exercise("30-fan")
    assert raised.value._render_traceback_() == [str(raised.value)]
    assert rk.exercise("02-router-mission").check(0.898) and rk.progress().solved and rk.review()


@pytest.mark.parametrize(("old", "new"), [("[x]", "[ ]"), ("[ ]", "[x]"), ("  > It does.\n", "")])
def test_a_mistake_in_a_question_names_its_line_and_spoils_no_other(practice, old, new):
    text = QUESTION.format(name="30-good") + "\n" + QUESTION.format(name="30-bad").replace(old, new)
    (practice / "lesson30.md").write_text(text)
    with pytest.raises(ValueError, match=r"^practice/lesson30.md, line 1\d: "):
        rk.question("30-bad")
    assert rk.question("30-good").check("b") and "practice/lesson30.md, line" in repr(rk.progress())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_read(practice, encoding):
    text = QUESTION.format(name="30-say").replace("Much", "Très").replace("\n", "\r\n")
    (practice / "lesson30.md").write_bytes(text.encode(encoding))
    assert rk.question("30-say").options == ["Little", "Très"]

"""Questions on meaning: how one is posed, shown and answered."""

import pytest

import relkit as rk
from relkit.course.exercises import Right, Wrong, pose


@pytest.fixture
def question():
    pose(
        "02-own", "Which?", Wrong("One", "Not one."), Right(r"$2\lambda$", "Two it is."), Wrong("Six", "No.")
    )
    return rk.question("02-own")


def test_each_letter_gets_its_own_reply(question):
    assert (question.options, question.answer) == (["One", r"$2\lambda$", "Six"], "b")
    assert all(map(question.check, ["b", "B", " (b) ", "b)"]))
    assert not question.check("a") and question.check("a").message.endswith("Not one.")


@pytest.mark.parametrize("entry", ["d", "ab", "", 1, None, ..., ["b"]], ids=repr)
def test_anything_else_is_not_marked(question, entry):
    verdict = question.check(entry)
    assert not verdict and "Give the letter" in verdict.message and "✗" not in verdict.message


def test_only_the_key_shows_the_answer(question, monkeypatch):
    assert repr(question) == "Question. Which?\n\n(a) One\n(b) 2λ\n(c) Six"
    monkeypatch.setenv("RELKIT_SOLUTIONS", "1")
    assert "Answer: (b). Two it is." in repr(question) and "Not one." in repr(question)


def test_slips_are_named(question):
    with pytest.raises(ValueError, match="no question named '02-won' .*; did you mean '02-own'"):
        rk.question("02-won")
    with pytest.raises(ValueError, match="needs one Right option"):
        pose("02-none", "Which?", Wrong("One", "No."), Wrong("Two", "No."))
    with pytest.raises(TypeError, match=r"must be Right\(text, reply\)"):
        pose("02-bare", "Which?", "One", "Two")

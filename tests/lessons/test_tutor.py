"""The lessons ask often, always reply, and keep their plumbing out of sight."""

import re
from collections import Counter

import pytest
from lessons.shipped import LESSONS, QUESTIONS, questions_of
from sizes import size

import relkit as rk
from relkit.course.exercises import Choice
from relkit.course.exercises.writing import to_plain
from relkit.course.lessons import is_folded, read_notebook

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
TOPICS = [path for path in LESSONS[1:] if path.stem != "16-design-study"]  # that has its own tests
each_topic = pytest.mark.parametrize("lesson", TOPICS, ids=lambda path: path.stem)
each_question = pytest.mark.parametrize("name", QUESTIONS)


def cells(lesson, kind=None):
    return [cell for cell in read_notebook(lesson).cells if kind in (None, cell.cell_type)]


def placed(lesson, kind):
    return re.findall(rf'rk\.{kind}\("([^"]+)"\)', "\n".join(cell.source for cell in cells(lesson, "code")))


def words(markdown):
    """A formula counts as a word. A table is looked up, not read."""
    text = re.sub(r"^\|.*|\]\(.*?\)|</?\w+>", " ", markdown, flags=re.MULTILINE)
    text = re.sub(r"\$\$.*?\$\$|\$.*?\$", " x ", text, flags=re.DOTALL)
    return sum(any(c.isalnum() for c in word) for word in text.split())


@each_lesson
def test_it_places_its_four_to_six_questions_once_and_opens_with_a_guess(lesson):
    names = [name for name in placed(lesson, "question") if name in QUESTIONS]
    assert sorted(names) == sorted(questions_of(lesson))
    assert 4 <= len(names) <= 6
    guesses = [name for name in names if repr(rk.question(name)).startswith("Guess first.")]
    assert guesses == names[:1]


@each_lesson
def test_the_reader_never_goes_500_words_without_answering(lesson):
    stretch = 0
    for index, cell in enumerate(cells(lesson)):
        if cell.cell_type == "markdown":
            stretch += words(cell.source)
            assert stretch <= 500, f"by the end of cell {index}: {cell.source[:60]}"
        elif re.search(r"rk\.(question|exercise)\(", cell.source):
            stretch = 0


@each_lesson
def test_it_is_an_hours_study(lesson):
    assert sum(words(cell.source) for cell in cells(lesson, "markdown")) <= 2500
    on_show = [cell.source for cell in cells(lesson, "code") if not is_folded(cell)]
    assert sum(bool(line.strip()) for source in on_show for line in source.splitlines()) <= 115


@each_lesson
def test_the_right_option_cannot_be_told_by_its_place_or_length(lesson):
    questions = [rk.question(name) for name in questions_of(lesson)]
    assert max(Counter(question.answer for question in questions).values()) <= 2
    longest = shortest = 0
    for question in questions:
        lengths = [len(to_plain(option)) for option in question.options]
        right = lengths.pop(ord(question.answer) - ord("a"))
        longest += right > max(lengths)
        shortest += right < min(lengths)
        assert right <= 1.3 * max(lengths) + 3, question.name
    assert max(longest, shortest) <= len(questions) / 3


@each_question
def test_each_option_has_a_reply_of_its_own(name):
    question = rk.question(name)
    verdicts = {letter: question.check(letter) for letter in "abcde"[: len(question.options)]}
    assert len(set(question.options)) == len(question.options) >= 3
    assert [letter for letter, verdict in verdicts.items() if verdict] == [question.answer]
    assert len({verdict.message for verdict in verdicts.values()}) == len(verdicts)
    for verdict in verdicts.values():
        assert len(verdict.message.split()) >= 10 and verdict.message.count("$") % 2 == 0
        assert not re.search(r"[\x00-\x09\x0b-\x1f]|^    ", verdict.message, re.MULTILINE)
        assert verdict or f"({question.answer})" not in verdict.message
        assert verdict.message.partition("** ")[2] not in question._repr_markdown_()
    assert "\\" not in repr(question) and "$" not in repr(question)


@each_lesson
def test_each_thing_to_try_has_a_folded_answer(lesson):
    for cell in cells(lesson, "markdown"):
        if "**Try this.**" in cell.source:
            tasks, _, answers = cell.source.partition("<details><summary>Answers</summary>\n\n")
            assert "\n\n</details>" in answers, cell.source
            numbers = [re.findall(r"^\d\.", text, re.MULTILINE) for text in (tasks, answers)]
            assert numbers[0] == numbers[1] != [], cell.source


@each_topic
def test_its_worked_example_has_a_twin_with_checked_steps(lesson):
    name = f"{lesson.name[:2]}-your-turn"
    assert name in placed(lesson, "exercise")
    for seed in (None, *range(size(3, 30))):
        twin = rk.exercise(name, seed)
        assert twin._problem.steps
        for number, step in enumerate(twin._problem.steps, 1):
            assert step.mistakes or step.diagnoses or isinstance(step, Choice)
            verdict = twin.check(step.exact_answer())
            assert not verdict and f"That is step {number}." in verdict.message, seed
        assert twin.check(twin.answer)


@each_lesson
def test_running_it_answers_nothing_for_the_student(lesson):
    for cell in cells(lesson, "code"):
        assert not re.search(r"\.(check|hint|solution|progress|review)\(", cell.source), cell.source


@each_lesson
def test_explorers_are_folded_and_a_folded_cell_says_what_it_shows(lesson):
    for cell in cells(lesson, "code"):
        if is_folded(cell):
            assert cell.source.startswith("# ") and cell.outputs, cell.source
            assert not re.search(r"rk\.(question|exercise)\(", cell.source)
        elif not lesson.name.startswith("00"):
            assert "rk.explore(" not in cell.source


@each_topic
def test_the_errata_come_last(lesson):
    text = "\n".join(cell.source for cell in cells(lesson, "markdown"))
    story, _, errata = text.partition("## If you have the transcript")
    assert "## Summary" in story.partition("## Exercises")[2]
    assert "\n## " not in errata and "transcript" not in story.partition("\n## ")[2]

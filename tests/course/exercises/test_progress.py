"""The progress record, and the review that is set from it."""

import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import nbformat
import pytest

import relkit as rk
from relkit.course.delivery.lab import copy_course
from relkit.course.exercises import record
from relkit.course.kernel import run_notebook

ROUTER, PUMPS, MEDIAN = "02-router-mission", "04-bilge-pumps", "02-failure-window"
VERSION_1 = '{"version": 1, "results": {"02-router-mission": "solved", "04-bilge-pumps": "missed"}}'


@pytest.fixture
def file(tmp_path, monkeypatch):
    (tmp_path / "02-constant-failure-rate.ipynb").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELKIT_PROGRESS", raising=False)
    return tmp_path / "relkit-progress.json"


def restart(monkeypatch):
    monkeypatch.setattr(record, "_unsaved", defaultdict(list))


def solve(name):
    exercise = rk.exercise(name)
    return exercise.check(exercise.answer)


def test_results_outlast_the_kernel_and_are_shown_by_lesson(file, monkeypatch):
    question = rk.question(next(name for name in rk.question_names() if name.startswith("02-")))
    solve(ROUTER), rk.exercise(PUMPS).check(0.5), question.check(question.answer)
    rk.exercise(MEDIAN).check("not maths"), rk.exercise(MEDIAN).check(...), rk.exercise(MEDIAN).hint()
    restart(monkeypatch)
    progress = rk.progress()
    assert (progress.solved, progress.missed) == ([question.name, ROUTER], [PUMPS])
    assert MEDIAN in progress.untried
    assert re.search(r"^02 · .* 2 +0 +0 +\d+$", repr(progress), re.M) and PUMPS in progress._repr_markdown_()
    assert sorted(path.name for path in file.parent.iterdir()) == [
        "02-constant-failure-rate.ipynb",
        file.name,
    ]


def test_the_latest_try_counts_but_not_one_copied_from_the_solution_or_made_after_solving(file):
    router = rk.exercise(ROUTER)
    router.check(0.1), router.check(router.answer), router.check(0.2), router.solution()
    pumps = rk.exercise(PUMPS)
    pumps.solution(), pumps.check(pumps.answer)
    assert (rk.progress().solved, rk.progress().missed) == ([ROUTER], [PUMPS])
    rk.exercise(ROUTER, seed=1).check(0.1)
    assert rk.progress().solved == []


def test_a_record_of_version_1_opens_whole_and_keeps_names_that_it_does_not_know(file):
    file.write_text(VERSION_1.replace("}}", ', "99-own": "solved"}}'))
    assert (rk.progress().solved, rk.progress().missed) == ([ROUTER], [PUMPS])
    solve(PUMPS)
    assert json.loads(file.read_text())["results"] == dict.fromkeys([ROUTER, PUMPS, "99-own"], "solved")


@pytest.mark.parametrize(
    "damage", [b"", VERSION_1[:40].encode(), b"\xff\xfe\0", b"[]", b'{"version": 1, "results": {"a": []}}']
)
def test_a_damaged_record_is_set_aside_each_time(file, damage):
    for n in (1, 2):
        file.write_bytes(damage)
        verdict = solve(ROUTER)
        assert verdict and f"relkit-progress-damaged-{n}.json" in verdict.message
        assert rk.progress().solved == [ROUTER]
    assert [path.read_bytes() for path in file.parent.glob("*damaged*")] == [damage, damage]


def test_a_record_from_a_later_release_is_left_alone(file):
    file.write_text('{"version": 3}')
    assert "newer relkit" in solve(ROUTER).message
    assert file.read_text() == '{"version": 3}' and rk.progress().solved == [ROUTER]


def test_a_read_only_folder_is_mentioned_once_and_loses_nothing(file, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    file.write_text(VERSION_1)
    with monkeypatch.context() as read_only:  # root can write anywhere
        read_only.setattr(record, "write_whole", refuse)
        first, second = solve(PUMPS), solve(MEDIAN)
        assert first and "Permission denied" in first.message and second.message == "**✓ Correct.**"
        assert set(rk.progress().solved) == {ROUTER, PUMPS, MEDIAN}
    rk.progress()
    assert len(json.loads(file.read_text())["results"]) == 3


def test_kernels_that_write_at_once_lose_nothing(file):
    script = """if True:
        import sys
        from relkit.course.exercises import record
        print(flush=True), input()
        for i in range(60):
            assert record.keep(record.News(f"{sys.argv[1]}-{i}", "solved")) == ""
    """
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    kernels = [subprocess.Popen([sys.executable, "-c", script, name], **pipes) for name in "abc"]
    for kernel in kernels:
        kernel.stdout.readline()
    for kernel in kernels:
        kernel.stdin.write(b"\n")
    for kernel in kernels:
        kernel.communicate()
        assert kernel.returncode == 0
    assert len(json.loads(file.read_text())["results"]) == 180


def test_scripts_elsewhere_and_handouts_write_none(file):
    cell = nbformat.v4.new_code_cell(f'import relkit as rk\nrk.exercise("{ROUTER}").check(0.5)')
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), "mine.ipynb")
    run_notebook(file.with_name("mine.ipynb"))
    os.remove("02-constant-failure-rate.ipynb")
    solve(ROUTER)
    assert os.listdir() == ["mine.ipynb"]
    assert rk.progress().solved == [ROUTER] and "No record is kept here" in repr(rk.progress())


def test_an_authors_record_is_not_copied_to_students(file, monkeypatch, tmp_path_factory):
    solve(ROUTER)
    monkeypatch.setattr("relkit.course.delivery.lab.course_folder", lambda: file.parent)
    folder = tmp_path_factory.mktemp("student")
    copy_course(folder)
    assert not (folder / file.name).exists()


@pytest.mark.parametrize("seed", [None, 1, "Ada"])
def test_a_review_sets_missed_ones_first_then_a_mix_of_the_lessons_worked(file, seed):
    solve(ROUTER), rk.exercise(PUMPS).check(0.5), rk.exercise(MEDIAN).check("lam")
    problems = rk.review(6, seed)
    names = [problem.name for problem in problems]
    assert set(names[:2]) == {PUMPS, MEDIAN} and len(set(names)) == 6
    assert {name[:2] for name in names} == {"02", "04"}
    for problem in problems:
        usual = rk.exercise(problem.name)._problem
        assert problem.name == MEDIAN or problem._problem.statement != usual.statement
        assert problem.name not in repr(problems) and f"{usual.title}**" not in problems._repr_markdown_()
        assert problem.check(problem.answer)
    assert rk.progress().missed == []


def test_a_review_goes_from_what_was_missed_to_what_is_oldest(file):
    for day, name in enumerate(["06-spares-to-carry", ROUTER, PUMPS, "01-brake-pad-life"], 1):
        record.keep(record.News(name, "missed" if name == PUMPS else "solved", date=f"2027-03-0{day}"))
    names = [problem.name for problem in rk.review(4)]
    assert names == [PUMPS, "06-spares-to-carry", ROUTER, "01-brake-pad-life"]


def test_a_record_made_by_the_release_opens_whole(file, monkeypatch):
    released = (Path(__file__).parents[2] / "released" / "progress-da707de.json").read_bytes()
    file.write_bytes(released)
    assert set(rk.progress().solved) == {ROUTER, "04-three-stages"}
    assert set(rk.progress().missed) == {PUMPS, "04-your-turn", "04-two-valves"}
    assert file.read_bytes() == released, "looking changes nothing"
    solve(MEDIAN), restart(monkeypatch)
    saved = json.loads(file.read_text())
    assert saved["version"] == 2 and saved["results"] == json.loads(released)["results"] | {MEDIAN: "solved"}
    assert saved["work"][PUMPS]["first"] == "unknown" and saved["work"][MEDIAN]["first"] == "solved"


def test_the_record_keeps_the_first_try_the_slips_and_the_date(file):
    router = rk.exercise(ROUTER)
    router.check(1 - router.answer), router.check(router.answer)
    work = record.read(file)[ROUTER]
    assert (work.first, work.result) == ("missed", "solved")
    assert ["probability of failure" in slip for slip in work.slips] == [True]
    assert re.match(r"20\d\d-\d\d-\d\d", work.date) and work.first_date <= work.date


def test_finished_steps_are_started_work_and_come_back(file, monkeypatch):
    twin = rk.exercise("04-your-turn")
    answers = [part.answer for part in twin._problem.parts]
    for step, answer in enumerate(answers[:4], 1):
        assert twin.check(answer, step=step)
    restart(monkeypatch)
    assert rk.progress().started == ["04-your-turn"]
    assert "Next: finish `04-your-turn`" in repr(rk.progress()) and "4 of 5 steps" in repr(rk.progress())
    attempt = rk.exercise("04-your-turn")._attempt
    attempt.restore()
    assert [attempt.is_done(step) for step in range(5)] == [True] * 4 + [False]


def test_reading_the_solution_next_week_leaves_it_solved(file, monkeypatch):
    solve(ROUTER), restart(monkeypatch)
    assert "counts as solved" not in rk.exercise(ROUTER).solution()
    assert rk.progress().solved == [ROUTER]


def test_a_review_repeats_only_with_a_seed_and_needs_no_record(file):
    assert repr(rk.review(seed=3)) == repr(rk.review(seed=3)) != repr(rk.review(seed=4))
    assert repr(rk.review()) != repr(rk.review())
    assert len({problem.name[:2] for problem in rk.review()}) == 5
    assert not file.exists()
    solve(ROUTER)
    assert 3 < len(rk.review(1000)) <= sum(name.startswith("02-") for name in rk.exercise_names())


@pytest.mark.parametrize("n", [0, -1, 2.5, "5", True])
def test_a_review_of_no_whole_number_of_problems_is_refused(n):
    with pytest.raises(ValueError, match="n must be a whole number"):
        rk.review(n)

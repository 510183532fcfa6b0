"""The design study: every stage's answer, found again from the brief and the records alone."""

import csv
import hashlib
import html
import re
from base64 import b64decode
from datetime import datetime
from functools import cache
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
from lessons.routes import area, as_regex, root
from matplotlib.figure import Figure
from scipy import optimize, stats
from sizes import size

import relkit as rk
from relkit.course.exercises import Choice, attempts, revision
from relkit.course.exercises.files import practice_module
from relkit.course.lessons import course_folder, read_notebook
from relkit.course.study import ANOTHER_MODULE, DesignStudy

plant_for = practice_module("lesson16_plant").plant_for
LESSON = course_folder() / "16-design-study.ipynb"
STAGES = [name for name in rk.exercise_names() if name.startswith("16-")]
SEEDS = [None, *range(8), "Zoë"]
each_seed = pytest.mark.parametrize("seed", size([None, "Zoë"], SEEDS))
stage = cache(rk.exercise)


@pytest.fixture(autouse=True)
def a_students_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELKIT_SEED", raising=False)
    monkeypatch.delenv("RELKIT_SOLUTIONS", raising=False)


def parts(name, seed):
    return [part for part in stage(name, seed)._problem.parts if not isinstance(part, Choice)]


def working(name, seed):
    return attempts.working(stage(name, seed)._problem)


# The whole study with SciPy, and nothing of relkit

KINDS = {  # each from two unbounded parameters
    "Weibull": lambda a, b: stats.weibull_min(np.exp(b), scale=np.exp(a)),
    "Lognormal": lambda a, b: stats.lognorm(np.exp(b), scale=np.exp(a)),
    "Normal": lambda a, b: stats.norm(np.exp(a), np.exp(a + b)),
}


def pump_ages(file):
    rows = list(csv.reader(Path(file).read_text().splitlines()[3:], delimiter=";"))
    day = lambda text: datetime.strptime(text or "31/12/2024", "%d/%m/%Y")  # noqa: E731
    ages = [
        ((day(end) - day(start)).days, why.lower()) for _, water, start, end, why in rows if water == "sea"
    ]
    return [[age for age, why in ages if (why in ("seized", "leaking")) == it] for it in (True, False)]


def best_life(failures, suspensions):
    """The likeliest of the two-parameter lives, and the factor from its B10 life to the lower limit."""

    def fitted(kind):
        def cost(x):
            life = kind(*x)
            return -life.logpdf(failures).sum() - life.logsf(suspensions).sum()

        found = optimize.minimize(cost, [7, 0], method="BFGS", jac="3-point")
        return found.fun, found.x, kind, cost

    _, x, kind, cost = min(map(fitted, KINDS.values()), key=lambda result: result[0])

    def slopes(f):
        return lambda x: np.array([(f(x + step) - f(x - step)) / 2e-4 for step in 1e-4 * np.eye(2)])

    slope = slopes(lambda x: np.log(kind(*x).ppf(0.1)))(x)
    error = np.sqrt(slope @ np.linalg.solve(slopes(slopes(cost))(x), slope))
    return kind(*x), np.exp(-stats.norm.ppf(0.95) * error)


def by_hand(study):
    brief = " ".join(repr(study.brief()).replace(",", "").split())
    pattern = (
        "Every # days...for €#...cost €#...with #% of it...rate of # per million...MTTF of # years..."
        "load of # ± # kN...strength is # ± # kN...more than a #% probability...budget of €#..."
        "| €# |...| €# |...| €# |...| €# |"
    )
    numbers = map(float, re.search(as_regex(pattern), brief).groups())
    T, planned, failure, beta, cuts, years, load, s_load, strength, s_strength, goal, budget, *prices = (
        numbers
    )
    failures, suspensions = pump_ages(study.pump_file)
    pump, shorter = best_life(failures, suspensions)
    rows = list(csv.reader(Path(study.drive_file).read_text().splitlines()[2:-1]))
    days, r = sum(int(h) * int(n) for h, _, n in rows) / 24, sum(int(n) for _, s, n in rows if s == "failed")
    coupling = stats.norm.cdf(0, strength - load, np.hypot(s_load, s_strength))

    def F(t, bought="", life=1, rate=r / days, beta=beta / 100, perfect=None):
        def R(part, value):
            return 1 if part == perfect else value

        beta = 0.02 if "C" in bought else beta
        p, d = pump.sf(t / life / (1.5 if "B" in bought else 1)), np.exp(-(1 - beta) * rate * t)
        trains = 1 - (1 - R("pump", p) * R("drive", d)) * (1 - p * d) ** (1 + ("A" in bought))
        cable = 1 - (1 - np.exp(-cuts * 24e-6 * t)) ** (1 + ("D" in bought))
        s = np.exp(-t / years / 365)
        vote = s * s + 2 * R("sensor", s) * s * (1 - s)
        return 1 - trains * np.exp(-beta * rate * t) * R("cable", cable) * vote * R("coupling", 1 - coupling)

    cost_of = dict(zip("ABCD", prices, strict=True))
    packages = [x for n in range(5) for x in combinations("ABCD", n) if sum(map(cost_of.get, x)) <= budget]
    chosen = min(packages, key=lambda x: F(T, x))

    def yearly(age):
        return (
            365 * (planned + (failure - planned) * F(age, chosen)) / area(lambda t: 1 - F(t, chosen), 0, age)
        )

    cheapest = optimize.minimize_scalar(
        yearly, bounds=(100, 2000), method="bounded", options={"xatol": 1e-3}
    ).x
    allowed = root(lambda t: F(t, chosen) - goal / 100, 1, 3000)
    worse = dict(life=shorter, rate=stats.chi2.ppf(0.95, 2 * r + 2) / 2 / days)
    kinds = ["pump", "drive", "cable", "sensor", "coupling"]
    return [
        [len(failures), sum(failures + suspensions)],
        [pump.ppf(0.1)],
        [days / r, 1 - np.exp(-cuts * 24e-6 * T), coupling],
        [1 + 1 + 3 + 2 * 2, F(T, beta=0)],
        [max(1 - F(T, beta=0, perfect=part) / F(T, beta=0) for part in kinds)],
        [1 - np.exp(-beta / 100 * r / days * T), F(T)],
        [F(T, chosen)],
        [cheapest, allowed, yearly(min(cheapest, allowed))],
        [
            shorter * pump.ppf(0.1),
            1 / worse["rate"],
            min(F(T, x, **worse) for x in packages),
            root(lambda t: F(t, chosen, **worse) - goal / 100, 1, 3000),
        ],
    ]


@each_seed
def test_every_step_follows_from_the_brief_and_the_records(seed):
    for name, expected in zip(STAGES, by_hand(DesignStudy(seed)), strict=True):
        assert [part.answer for part in parts(name, seed)] == pytest.approx(expected, rel=1e-5), name
        exercise = rk.exercise(name, seed)
        numbers = [i for i, part in enumerate(exercise._problem.parts, 1) if not isinstance(part, Choice)]
        for number, value in zip(numbers, expected, strict=True):
            assert exercise.check(f"{value:.3g}", step=number), name
        assert not exercise.check(1.03 * expected[-1]) and not exercise.check(0.97 * expected[-1]), name
        assert exercise.check(f"{expected[-1]:.3g}"), name


@each_seed
def test_the_code_in_the_solutions_is_the_whole_study(seed):
    names = {"rk": rk, "study": DesignStudy(seed)}
    for name in STAGES:
        exec(re.search(r"```python\n(.*?)```", working(name, seed), re.DOTALL)[1], names)
        assert names["answer"] == pytest.approx(stage(name, seed).answer, rel=1e-7), name
    assert len(names["tree"].cut_sets()) == 9


@each_seed
def test_a_stage_can_be_started_from_its_hint_whatever_went_before(seed):
    """The earlier solutions only build things, so the hint's values are all that a stage needs."""
    for index, name in enumerate(STAGES[3:8], 3):
        names = {"rk": rk}
        for line in re.findall(r"`(\w+ = rk\..*?)`", stage(name, seed)._problem.hints[0]):
            exec(line, names)
        for earlier in STAGES[3 : index + 1]:
            exec(re.search(r"```python\n(.*?)```", working(earlier, seed), re.DOTALL)[1], names)
        assert names["answer"] == pytest.approx(stage(name, seed).answer, rel=1e-4), name


@pytest.mark.parametrize("name", STAGES)
def test_each_slip_is_refused_and_named(name):
    named = []
    for seed in size(SEEDS[:3], SEEDS):
        for part in parts(name, seed):
            assert len(part.diagnoses) >= 2 or part is not parts(name, seed)[-1]
            for value, reply in part.diagnoses:
                mark = part.judge(value)
                # On the way, a wrong method may hit the right value by chance.
                assert mark.kind != "right" or part is not parts(name, seed)[-1], (seed, reply)
                named.append(reply in mark.remark)
    assert np.mean(named) > 0.9


@each_seed
def test_its_texts_are_sound_and_no_hint_or_statement_holds_a_stages_own_answer(seed):
    for name in STAGES:
        exercise = stage(name, seed)
        helps = " ".join([exercise._repr_markdown_(), *exercise._problem.hints])
        assert len(exercise._problem.hints) >= max(2, len(parts(name, seed)))
        assert not re.search(r"(?i)\blessons? \d", helps) and "\\" not in repr(exercise)
        assert f"{exercise.answer:.4g}" not in re.findall(r"[\d.]*\d", helps), name
        assert "\n\n```python\n" in working(name, seed), "a fence must open its own paragraph"
        prose = re.sub(r"```.*?```|`.*?`", "", helps + working(name, seed), flags=re.DOTALL)
        assert prose.count("$") % 2 == 0 and not re.search(r"^    |\d{14}|\de[-+]\d|\{\{", prose, re.M), name


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("16-budget", "B and D", "B and D"),
        ("16-budget", "d, b", "B and D"),
        ("16-weak-points", "cable", "cable"),
    ],
)
def test_a_choice_can_be_typed(name, typed, meant):
    choice = stage(name, None)._problem.parts[0]
    assert meant in choice.meant(typed)
    assert bool(rk.exercise(name).check(typed, step=1)) == (choice.meant(typed) == choice.answer)


def test_seeds_give_other_plants_and_other_advice():
    plants = [plant_for(seed) for seed in SEEDS]
    assert len({plant.package for plant in plants}) >= 3
    assert {plant.kind for plant in plants} == {"Weibull", "Lognormal"}
    assert {plant.ages[0] < plant.ages[1] for plant in plants} == {True, False}
    assert all(len({stage(name, seed).answer for seed in SEEDS}) >= len(SEEDS) - 1 for name in STAGES)


def test_a_released_seed_keeps_its_plant():
    texts = []
    for seed in SEEDS:
        study = DesignStudy(seed)
        figures = re.findall(r"\d+", re.sub("`.*?`", "", repr(study.brief())))
        texts += [*figures, Path(study.pump_file).read_text(), Path(study.drive_file).read_text()]
    assert hashlib.sha256(" ".join(texts).encode()).hexdigest()[:12] == "b3b1f3a23da5"


@each_seed
def test_the_log_does_not_look_like_late_entry(seed):
    """Pumps that were fitted long ago and failed young are on record too."""
    rows = [line.lower().split(";") for line in plant_for(seed).pump_log().splitlines()[3:]]
    day = lambda text: datetime.strptime(text, "%d/%m/%Y")  # noqa: E731
    failed = [(day(row[2]), day(row[3])) for row in rows if row[4] in ("seized", "leaking")]
    assert max(end for _, end in failed) <= datetime(2024, 12, 31)
    assert min((end - start).days for start, end in failed if start.year < 2020) < 700


def test_the_opening_guess():
    def risk(pump, cable):
        return 1 - (1 - pump**2) * (1 - cable)

    now = risk(0.15, 0.02)
    assert 1 < (now - risk(0.075, 0.02)) / (now - risk(0.15, 0.01)) < 2


def test_the_records_are_called_simulated_and_the_usual_ones_are_shipped():
    study = DesignStudy()
    for file in (study.pump_file, study.drive_file):
        assert Path(file).read_text() == (course_folder() / file).read_text()
        assert "simulated" in Path(file).read_text().splitlines()[0]


def test_a_students_changes_to_the_records_are_kept():
    Path(DesignStudy("a/../b").pump_file).write_text("mine")
    assert Path(DesignStudy("a/../b").pump_file).read_text() == "mine"
    assert Path(DesignStudy(1).pump_file).read_text() != "mine"


def test_it_runs_where_nothing_can_be_written():
    Path("data").write_text("a file in the folder's place")
    assert len(rk.read_life_data(DesignStudy(1).drive_file).failures) >= 6


def test_the_editions_seed_reaches_both_the_brief_and_the_stages(monkeypatch):
    monkeypatch.setenv("RELKIT_SEED", "3")
    assert repr(DesignStudy().brief()) == repr(DesignStudy(3).brief())
    assert rk.exercise("16-fit").answer == stage("16-fit", 3).answer


@each_seed
def test_only_the_key_has_the_model_report(seed, monkeypatch):
    assert not re.search(r"\d", repr(DesignStudy(seed).model_report()))
    monkeypatch.setenv("RELKIT_SOLUTIONS", "1")
    report, plant = " ".join(repr(DesignStudy(seed).model_report()).split()), plant_for(seed)
    assert f"Buy {plant.named(plant.package)}" in report and 250 < len(report.split()) < 400
    days = int(re.search(r"module every (\d+) days", report)[1])
    assert min(plant.ages) - 10 < days <= min(plant.ages)


@each_seed
def test_the_model_reports_advice_holds_at_both_limits(seed, monkeypatch):
    monkeypatch.setenv("RELKIT_SOLUTIONS", "1")
    study = DesignStudy(seed)
    report, (*_, (cheapest, allowed, _), (*_, at_limits)) = repr(study.model_report()), by_hand(study)
    age, safe = map(int, re.findall(r"(?:every|up to) (\d+) days", " ".join(report.split())))
    assert age <= min(cheapest, allowed) and safe <= at_limits
    assert ("To meet the goal" in " ".join(report.split())) == (safe < age)


REPORT = Path("design-study-report.html")


def test_the_report_is_a_page_of_its_own_whose_text_stays_text():
    typed = r"""Pay $5 or $6 if F < 5% & a_1 * b_2 <b>R</b> \beta "é" 泵"""
    picture = rk.plot(rk.Exponential(rate=1), alt='R < 1, "always"')
    shown = DesignStudy("<Zoë>").report(
        author="O'Neil <i>", recommendation=f"{typed}\n \nSecond\nparagraph", pictures=[picture, Figure()]
    )
    page = REPORT.read_text(encoding="utf-8")
    assert [html.unescape(text) for text in re.findall("<p>(?:<b>.*?</b> )?([^<]*)</p>", page)] == [
        "O'Neil <i> · The plant of seed <Zoë>",
        typed,
        "Second paragraph",
    ]
    assert page.count('src="data:image/png') == 2 and "R &lt; 1, &quot;always&quot;" in page
    assert b64decode(re.search('href="data:text/html;base64,(.*?)"', shown._repr_html_())[1]).decode() == page
    assert "Still empty: Evidence, Why, How sure, Assumptions." in repr(shown)


def test_an_empty_or_refused_report_leaves_the_last_one_alone():
    REPORT.write_text("mine")
    assert "still empty" in repr(DesignStudy().report(author="Ada", why="\n"))
    for given, reason in [
        ({"pictures": [Figure()] * 3}, "two pictures, got 3"),
        ({"pictures": "plot.png"}, "must come from rk.plot"),
        ({"evidence": 42}, "'Evidence' must be text"),
    ]:
        with pytest.raises((TypeError, ValueError), match=reason):
            DesignStudy().report(why="Because.", **given)
    assert REPORT.read_text() == "mine"


def test_a_long_report_says_so_and_one_that_cannot_be_saved_can_be_downloaded():
    REPORT.mkdir()
    shown = DesignStudy().report(why="word " * 451)
    assert "451 words" in repr(shown) and "could not be saved" in repr(shown)
    assert "download=" in shown._repr_html_()


def test_a_stage_is_never_set_without_its_records(monkeypatch):
    monkeypatch.setattr(revision, "exercise_names", lambda: ["02-router-mission", *STAGES])
    assert not rk.exercise("16-fit").check(1) and not rk.exercise("02-router-mission").check(1)
    assert [problem.name for problem in rk.review(10)] == ["02-router-mission"]
    assert stage("16-fit", None)._attempt.other_numbers(Random(0)) is None


def test_the_lesson_sets_each_stage_with_help_and_room_to_work_and_one_seed():
    cells = read_notebook(LESSON).cells
    places = [i for i, cell in enumerate(cells) if "rk.exercise(" in cell.source]
    assert [re.search(r'exercise\("(.*)", SEED\)', cells[i].source)[1] for i in places] == STAGES
    for i, name in zip(places, STAGES, strict=True):
        assert cells[i].outputs[-1].data["text/markdown"] == rk.exercise(name)._repr_markdown_()
        shown, _, folded = cells[i - 1].source.partition("<details>")
        assert ".ipynb" in folded and ".ipynb" not in shown, "the student chooses the lesson"
        assert cells[i + 1].source.startswith("# Your work") and not cells[i + 1].outputs
    assert sum(cell.source.count("SEED = ") for cell in cells) == 1


def test_the_answers_to_the_explorer():
    def risks(life, beta):
        module = type(ANOTHER_MODULE)(**vars(ANOTHER_MODULE.with_pump_life(life / 1000)) | {"beta": beta})
        return {bought: module.system(bought).unreliability(400) for bought in ["", *"ABCD"]}

    short, long = risks(700, 0.1), risks(1500, 0.4)
    assert max(short["A"], short["B"]) < 0.5 * short[""] and min(short["C"], short["D"]) > 0.8 * short[""]
    assert min(long, key=long.get) == "C" and long["A"] > 0.9 * long[""]

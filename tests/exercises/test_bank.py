"""Every exercise of the course, over many seeds."""

import hashlib
import math
import random
import re
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from exercises import routes
from exercises.routes import ROUTES, numbers_in, statement

import relkit as rk
from relkit.course.exercises import Count, Formula, Probability
from relkit.course.exercises.bank import slips
from relkit.course.lessons import shipped_lessons

STUDY = "16-design-study"  # tests/lessons/test_study.py has the tests of its stages
SEEDS = [None, *range(100), "Zoë"]
NAMES = [name for name in rk.exercise_names() if rk.exercise(name)._problem.stands_alone]
FORMULAS = [name for name in NAMES if isinstance(rk.exercise(name)._problem, Formula)]
NUMERIC = [name for name in NAMES if name not in FORMULAS]
LINES = Path(__file__).with_name("released.tsv").read_text(encoding="utf-8").splitlines()
RELEASED = {line.split("\t")[0]: line for line in LINES if not line.startswith("#")}

each_exercise = pytest.mark.parametrize("name", NAMES)
each_formula = pytest.mark.parametrize("name", FORMULAS)
each_numeric = pytest.mark.parametrize("name", NUMERIC)


@cache
def versions(name):
    return [rk.exercise(name, seed) for seed in (SEEDS if name in NUMERIC else [None, 1])]


def as_instructed(value, problem):
    """Three significant digits, after any leading nines of a probability."""
    if isinstance(problem, Count):
        return value
    nines = re.match(r"0\.(9*)", f"{value:.15f}") if isinstance(problem, Probability) else None
    return float(f"{value:.{3 + len(nines[1] if nines else '')}g}")


def values_in(text):
    found = re.findall(r"(\d+(?:\.\d+)?)(?: \\times 10\^\{(-?\d+)\})?", text)
    return [float(f"{digits}e{power or 0}") for digits, power in found]


@pytest.mark.parametrize("lesson", [path.name[:2] for path in shipped_lessons()[1:] if path.stem != STUDY])
def test_a_lesson_has_every_kind_of_exercise(lesson):
    names = [name for name in NAMES if name.startswith(f"{lesson}-")]
    titles = [rk.exercise(name)._problem.title for name in names]
    assert len(names) >= 5
    assert names[0] in NUMERIC and ":" not in titles[0], "it opens with a hand calculation"
    assert set(names) & set(FORMULAS)
    assert any(title.startswith("Repair this solution:") for title in titles)
    assert any(title.startswith("Design decision:") for title in titles)
    assert len(set(names) & set(NUMERIC)) >= 3


@each_numeric
def test_the_answer_follows_from_the_statement_and_is_accepted(name):
    assert name in ROUTES, "give it a route in tests/exercises/routes.py"
    for exercise in versions(name):
        expected = ROUTES[name](*numbers_in(exercise))
        assert exercise.answer == pytest.approx(expected, rel=1e-8), exercise.seed
        assert exercise.check(expected), exercise.seed


@each_formula
def test_the_formula_gives_the_numbers_of_its_route(name):
    assert name in ROUTES, "give it a route in tests/exercises/routes.py"
    exercise, generator = rk.exercise(name), random.Random(name)
    for _ in range(10):
        point = {x: generator.uniform(*ends) for x, ends in exercise._problem.ranges.items()}
        value = exercise.answer.subs({sp.Symbol(x, positive=True): point[x] for x in point})
        assert float(value) == pytest.approx(ROUTES[name](**point), rel=1e-7), point


@each_formula
def test_the_formula_is_accepted_in_any_form(name):
    exercise = rk.exercise(name)
    answer = exercise.answer
    for form in (answer, sp.expand(answer), sp.together(answer), answer.evalf(4)):
        assert exercise.check(form) and exercise.check(str(form)), form
    for wrong in (answer * sp.Rational(1001, 1000), -answer, answer + 1):
        assert not exercise.check(wrong) and not exercise.check(str(wrong)), wrong


@each_numeric
def test_honest_rounding_is_accepted_and_a_three_per_cent_error_is_not(name):
    for exercise in versions(name):
        answer, problem = exercise.answer, exercise._problem
        rounded = as_instructed(answer, problem)
        assert exercise.check(rounded), exercise.seed
        assert exercise.check(f"{rounded} {problem.unit}"), exercise.seed
        if isinstance(problem, Probability):
            assert exercise.check(f"{100 * rounded:.10g}%".replace(".", ",")), exercise.seed
            assert not exercise.check(1.0) and not exercise.check(0), exercise.seed
        error = 0.03 * (min(answer, 1 - answer) if isinstance(problem, Probability) else answer)
        assert not exercise.check(answer + error) and not exercise.check(answer - error), exercise.seed


@each_exercise
def test_each_known_mistake_is_rejected_with_its_own_diagnosis(name):
    for exercise in versions(name):
        problem = exercise._problem
        assert len({diagnosis for _, diagnosis in problem.mistakes}) == len(problem.mistakes) >= 2
        for value, diagnosis in problem.mistakes:
            if name in FORMULAS:
                symbols = {x: sp.Symbol(x) for x in problem.ranges}
                entries = [value, sp.sympify(value, symbols)]
            else:
                entries = [value, as_instructed(value, problem)]
            for entry in entries:
                verdict = exercise.check(entry)
                assert not verdict and verdict.message.endswith(diagnosis), (exercise.seed, entry)


@each_exercise
def test_each_further_diagnosis_is_given_to_those_who_earn_it(name):
    for index in range(len(rk.exercise(name)._problem.diagnoses)):
        given = []
        for exercise in versions(name)[:30]:
            for value, diagnosis in exercise._problem.diagnoses[index : index + 1]:
                message = exercise._problem.judge(value).remark
                given.append(" ".join(diagnosis.split()) in " ".join(message.split()))
        assert sum(given) >= len(given) / 3, f"diagnosis {index + 1} can seldom be told from another value"


@each_exercise
def test_it_names_no_lesson_so_that_a_review_can_set_it(name):
    assert not re.search(r"(?i)\blessons? \d", statement(rk.exercise(name)))


@pytest.mark.parametrize(
    ("name", "slip", "diagnosis"),
    [
        ("02-router-mission", lambda *x: 1 - routes.router(*x), slips.F_FOR_R),
        ("02-rate-from-test", lambda *x: 1 / routes.transmitters(*x), slips.MTTF_FOR_RATE),
        ("02-router-mission", lambda rate, days: routes.router(rate, days / 24), slips.DAYS_FOR_HOURS),
        (
            "03-conveyor-drive",
            lambda a, b, c, d, t: routes.conveyor(b, a, d, c, t),
            slips.SCALE_SHAPE_SWAPPED,
        ),
        ("04-bilge-pumps", lambda a, b, days: routes.router(a + b, days), slips.SERIES_FOR_PARALLEL),
        ("07-units-needed", lambda *x: routes.gauges(*x) - 1, slips.SPARES_FOR_TOTAL),
        ("06-spares-to-carry", lambda *x: routes.yacht(*x) + 1, slips.TOTAL_FOR_SPARES),
        ("02-rate-from-test", lambda _, *x: routes.transmitters(4, *x), slips.SURVIVORS_LEFT_OUT),
        ("09-diode-string", lambda n, a, b: routes.diodes(n, b, a), slips.OPEN_SHORT_SWAPPED),
        ("09-transistor-quad", lambda a, b: routes.quad(b, a), slips.OPEN_SHORT_SWAPPED),
        (
            "11-yearly-downtime",
            lambda rate, mttr, year: year * (1 - round(1 / (1 + rate * mttr), 3)),
            slips.ROUNDED_EARLY,
        ),
    ],
    ids=lambda value: value if value in NAMES else "",
)
def test_a_student_who_makes_a_usual_mistake_is_told_which(name, slip, diagnosis):
    for exercise in versions(name):
        assert diagnosis in exercise.check(slip(*numbers_in(exercise))).message, exercise.seed


@pytest.mark.parametrize("name", [name for name in NUMERIC if "\n> " in statement(rk.exercise(name))])
def test_the_value_in_a_solution_to_repair_is_a_known_mistake(name):
    for exercise in versions(name):
        quoted = values_in(" ".join(re.findall("^> (.*)", statement(exercise), re.MULTILINE)))[-1]
        assert exercise.check(quoted).message.endswith(exercise._problem.mistakes[0][1]), exercise.seed


@each_numeric
def test_only_the_solution_holds_the_answer(name):
    for exercise in versions(name):
        problem = exercise._problem
        assert any(math.isclose(x, exercise.answer, rel_tol=1e-4) for x in values_in(exercise.solution()))
        help_texts = " ".join([*problem.hints, *(diagnosis for _, diagnosis in problem.mistakes)])
        # A count may happen to equal a number in the statement, a formula's 1, 2 or 3, or a percentage.
        news = set(values_in(re.sub(r"\d+%", "", help_texts))) - {*values_in(statement(exercise)), 1, 2, 3}
        assert not any(map(exercise.check, news)), exercise.seed


@each_exercise
def test_its_texts_are_sound_markdown(name):
    for exercise in versions(name):
        problem = exercise._problem
        assert len(problem.hints) >= 2
        texts = [statement(exercise), exercise.solution(), *problem.hints, *(d for _, d in problem.mistakes)]
        texts += [d for part in (problem, *problem.steps) for _, d in (*part.mistakes, *part.diagnoses)]
        for paragraph in "\n\n".join(texts).split("\n\n"):
            assert paragraph.count("$") % 2 == 0 and paragraph.count("{") == paragraph.count("}"), paragraph
            # Indentation makes a code block; the rest are Python's floats and unformatted strings.
            faults = r"^    |[\x00-\x09\x0b-\x1f]|\d{14}|\de[-+]\d|\{\{|\{tex\(|\^\d\d"
            assert not re.search(faults, paragraph, re.MULTILINE), paragraph
            assert "\\" not in re.sub(r"\$\$[^$]+\$\$|\$[^$]+\$", "", paragraph), paragraph
        assert "\\" not in repr(exercise) and "$" not in repr(exercise)


@each_numeric
def test_seeds_give_new_numbers(name):
    usual, *seeded = [statement(exercise) for exercise in versions(name)]
    assert usual not in seeded
    assert len(set(seeded)) >= len(seeded) / 2


def released_line(name):
    """The name, its usual numbers, those of seed 1, and a digest of those of every seed in SEEDS."""
    if name in FORMULAS:
        return f"{name}\t{' '.join(rk.exercise(name)._problem.ranges)}"
    numbers = [" ".join(map(str, numbers_in(exercise))) for exercise in versions(name)]
    digest = hashlib.sha256("\n".join(numbers).encode()).hexdigest()[:12]
    return "\t".join([name, numbers[0], numbers[SEEDS.index(1)], digest])


def test_no_released_name_has_gone():
    assert [name for name in RELEASED if name not in NAMES] == []


@each_exercise
def test_a_released_exercise_keeps_its_numbers(name):
    if name not in RELEASED:
        pytest.fail(f"add this line to tests/exercises/released.tsv:\n{released_line(name)}", pytrace=False)
    assert released_line(name) == RELEASED[name], (
        "students' seeds must keep their numbers: add a new exercise"
    )

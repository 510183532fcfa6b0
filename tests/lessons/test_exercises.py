"""Every exercise of the course, over many seeds."""

import math
import random
import re
from functools import cache
from itertools import islice

import pytest
import sympy as sp
from lessons import released
from lessons.routes import ROUTES, numbers_in, statement
from lessons.shipped import EXERCISES, LESSONS, STUDY, exercises_of
from sizes import FULL, size

import relkit as rk
from relkit.course.exercises import Choice, Count, Formula, Probability, Quantity, registry
from relkit.course.exercises.files import practice_module

slips = practice_module("common_slips")
SEEDS = [None, *range(size(3, 100)), "Zoë"]
NAMES = [
    name for name in EXERCISES if name[:2] != STUDY[:2]
]  # the design study's stages have their own tests
FORMULAS = [name for name in NAMES if isinstance(rk.exercise(name)._problem, Formula)]
NUMERIC = [name for name in NAMES if name not in FORMULAS]
RELEASED = released.lines()
NO_ROUTE = "give it a route in its lesson's test file, or keep it in a practice file of your own"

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


@pytest.mark.parametrize("lesson", [path for path in LESSONS[1:] if path.stem != STUDY], ids=lambda x: x.stem)
def test_a_lesson_has_every_kind_of_exercise(lesson):
    names = exercises_of(lesson)
    titles = [rk.exercise(name)._problem.title for name in names]
    assert len(names) >= 5
    assert names[0] in NUMERIC and ":" not in titles[0], "it opens with a hand calculation"
    assert set(names) & set(FORMULAS)
    assert any(title.startswith("Repair this solution:") for title in titles)
    assert any(title.startswith("Design decision:") for title in titles)
    assert len(set(names) & set(NUMERIC)) >= 3


@each_numeric
def test_the_answer_follows_from_the_statement_and_is_accepted(name):
    assert name in ROUTES, NO_ROUTE
    for exercise in versions(name):
        expected = ROUTES[name](*numbers_in(exercise))
        assert exercise.answer == pytest.approx(expected, rel=1e-8), exercise.seed
        assert exercise.check(expected), exercise.seed


@each_formula
def test_the_formula_gives_the_numbers_of_its_route(name):
    assert name in ROUTES, NO_ROUTE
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
        for entry in (answer + error, answer - error):
            is_sound = any(problem.matches(entry, value) for value, _ in problem.approximations)
            assert is_sound or not exercise.check(entry), exercise.seed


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
                verdict = exercise.check(entry, step=len(problem.parts))
                assert not verdict and diagnosis in verdict.message, (exercise.seed, entry)


@pytest.mark.parametrize("name", size([], NAMES))  # a share of the seeds needs all of them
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
        ("02-router-mission", lambda *x: 1 - ROUTES["02-router-mission"](*x), slips.F_FOR_R),
        ("02-rate-from-test", lambda *x: 1 / ROUTES["02-rate-from-test"](*x), slips.MTTF_FOR_RATE),
        (
            "02-router-mission",
            lambda rate, days: ROUTES["02-router-mission"](rate, days / 24),
            slips.DAYS_FOR_HOURS,
        ),
        (
            "03-conveyor-drive",
            lambda a, b, c, d, t: ROUTES["03-conveyor-drive"](b, a, d, c, t),
            slips.SCALE_SHAPE_SWAPPED,
        ),
        (
            "04-bilge-pumps",
            lambda a, b, days: ROUTES["02-router-mission"](a + b, days),
            slips.SERIES_FOR_PARALLEL,
        ),
        ("07-units-needed", lambda *x: ROUTES["07-units-needed"](*x) - 1, slips.SPARES_FOR_TOTAL),
        ("06-spares-to-carry", lambda *x: ROUTES["06-spares-to-carry"](*x) + 1, slips.TOTAL_FOR_SPARES),
        ("02-rate-from-test", lambda _, *x: ROUTES["02-rate-from-test"](4, *x), slips.SURVIVORS_LEFT_OUT),
        ("09-diode-string", lambda n, a, b: ROUTES["09-diode-string"](n, b, a), slips.OPEN_SHORT_SWAPPED),
        ("09-transistor-quad", lambda a, b: ROUTES["09-transistor-quad"](b, a), slips.OPEN_SHORT_SWAPPED),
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
        assert exercise._problem.mistakes[0][1] in exercise.check(quoted).message, exercise.seed


@each_numeric
def test_only_the_solution_holds_the_answer(name):
    for exercise in versions(name):
        problem = exercise._problem
        assert any(math.isclose(x, exercise.answer, rel_tol=1e-4) for x in values_in(exercise.solution()))
        help_texts = " ".join([*problem.hints, *(diagnosis for _, diagnosis in problem.mistakes)])
        # A count may happen to equal a number in the statement, a formula's 1, 2 or 3, or a percentage.
        news = set(values_in(re.sub(r"\d+%", "", help_texts))) - {*values_in(statement(exercise)), 1, 2, 3}
        assert not any(problem.judge(x).kind == "right" for x in news), exercise.seed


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


@each_exercise
def test_new_numbers_are_those_on_which_every_slip_can_be_told_from_the_answer(name):
    found = list(islice(registry.variants(name, registry.find(name), range(1, 100)), size(2, 10)))
    assert len(found) == size(2, 10) or name in FORMULAS
    for seed, problem in found:
        for part in numbers_among(problem):
            for value, _ in errors(part):
                assert part.judge(as_instructed(value, part)).kind != "right", (seed, value)


def numbers_among(problem):
    return [part for part in problem.parts if isinstance(part, Quantity)]


def errors(part):
    return [pair for pair in (*part.mistakes, *part.diagnoses, *part.not_asked) if math.isfinite(pair[0])]


@each_exercise
def test_a_field_ticks_its_own_answer_and_no_slip_or_other_steps_value(name):
    for exercise in versions(name):
        parts = exercise._problem.parts
        for step, part in enumerate(parts, 1):
            if isinstance(part, Choice):
                assert [x for x in part.options if exercise.check(x, step=step)] == [part.answer]
                assert exercise.check(part.answer, step=step)
            elif isinstance(part, Quantity):
                answer = float(part.answer)
                ties = (answer * (1 - 1e-14), answer * (1 + 1e-14))  # 0.8925 rounds to 0.892 or to 0.893
                roundings = {float(f"{x:.{digits}g}") for x in ties for digits in range(3, 16)}
                assert exercise.check(as_instructed(answer, part), step=step), exercise.seed
                others = [x for x, _ in errors(part)] + [x.answer for x in numbers_among(exercise._problem)]
                for value in others:
                    for entry in (float(f"{value:.12g}"), as_instructed(value, part)):
                        if not any(math.isclose(entry, x, rel_tol=1e-10) for x in roundings):
                            assert not exercise.check(entry, step=step), (exercise.seed, step, entry)


@each_exercise
def test_a_sound_approximation_is_accepted_and_says_how_it_differs(name):
    for exercise in versions(name):
        for part in numbers_among(exercise._problem) if exercise._problem.is_clear() else ():
            for value, remark in part.approximations:
                assert abs(value - part.answer) < 0.1 * part.size(part.answer), "that is too rough to accept"
                mark = part.judge(value)
                assert mark.kind == "right" and (remark in mark.remark or part.matches(value, part.answer))


def test_no_released_name_has_gone():
    assert [name for name in RELEASED if name not in NAMES] == []


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_exercise_keeps_its_numbers(name):
    now = released.line(name) if FULL else released.line(name, [None, 1])[:3]
    assert now == RELEASED[name][: len(now)], "students' seeds must keep their numbers: add a new exercise"

"""What a student can type, and what comes back."""

import math
import os
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import nbformat
import numpy as np
import pytest
import sympy as sp

import relkit as rk
from relkit.course.exercises import Choice, Count, Exercise, Formula, Probability, Quantity
from relkit.course.kernel import run_notebook

TEXTS = dict(title="Title", statement="Statement.", ask="it", solution="Working.")
lam, t = sp.symbols("lambda t", positive=True)


def asking(kind, answer, **more):
    return Exercise("00-test", None, kind(answer=answer, **TEXTS, **more))


def one_of_each():
    return [
        asking(Probability, 0.783),
        asking(Quantity, 150.863, unit="hours"),
        asking(Count, 4, unit="pumps"),
        asking(Formula, "exp(-lam*t)", symbols=["lam", "t"]),
    ]


@pytest.mark.parametrize(
    "entry",
    [
        *("78.3%", "78,3 %", "78.3 per cent", "0,783", ".783", " 0.783 ", "R = 0.783", "≈ 0.783", "7.83e-1"),
        *("783/1000", "exp(-0.00034*720)", "e^(−0.2448)", "1 - 0,217", "7.83 × 10⁻¹", "7.83x10^-1"),
        *("np.exp(-0.2448)", Fraction(783, 1000), Decimal("0.783"), np.float32(0.783), np.array([0.783])),
        *(sp.exp(sp.Rational(-2448, 10000)), sp.Eq(sp.Symbol("R"), 0.783), [sp.Float(0.783)]),
    ],
    ids=str,
)
def test_a_probability_is_understood_however_it_is_written(entry):
    assert asking(Probability, 0.782861).check(entry)


@pytest.mark.parametrize(
    ("entry", "answer", "unit"),
    [
        ("1/3", 1 / 3, ""),
        ("1½", 1.5, ""),
        ("3.4e-4", 0.00034, "per hour"),
        ("3,4E-4 /h", 0.00034, "per hour"),
        ("3.4e-4 h^-1", 0.00034, "per hour"),
        ("2.978 per year", 0.00034, "per hour"),
        ("340000 FIT", 0.00034, "per hour"),
        ("6.29 days", 150.863, "hours"),
        ("151h", 150.863, "hours"),
        ("16,877.3 hours", 16877.3, "hours"),
        ("16.877,3", 16877.3, "hours"),
        ("16 877", 16877.3, "hours"),
        ("16,877", 16877.3, "hours"),
        ("16,877", 16.8773, "hours"),
        ("€2900", 2900, "euros"),
        ("2.900,00 €", 2900, "euros"),
    ],
)
def test_separators_and_units_are_understood(entry, answer, unit):
    assert asking(Quantity, answer, unit=unit).check(entry)


def test_a_comma_outside_quotes_is_understood_and_a_doubtful_one_is_read_back():
    assert asking(Probability, 0.782861).check(0, 783)
    assert asking(Quantity, 16877.3).check(16, 877)
    assert "I read your entry as 16000" in asking(Quantity, 16877.3).check("16,000").message


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        (0.998911, [0.9989, 0.99891, "99.89%"], [1.0, 1, "100%", 0.999, 0.9988, 0.995]),
        (0.99999734, [0.9999973, 0.99999735], [1.0, 0.99999, 0.999997]),
        (0.782861, [0.783, 0.7829, 0.7828], [0.78, 0.8, 0.785, 78.3]),
        (2.66e-6, [2.66e-6, 2.657e-6], [0, 3e-6, 2.66e-5]),
    ],
)
def test_a_probability_is_judged_by_its_distance_from_the_nearer_end(answer, right, wrong):
    exercise = asking(Probability, answer)
    assert [x for x in right + wrong if exercise.check(x)] == right


@pytest.mark.parametrize(
    ("kind", "answer", "unit", "entry", "words"),
    [
        (Probability, 0.998911, "", 1.0, "after the leading nines"),
        (Probability, 0.782861, "", 78.3, "percentage"),
        (Probability, 0.782861, "", -0.3, "between 0 and 1"),
        (Probability, 0.782861, "", 0.217, "opposite event"),
        (Quantity, 2941.18, "hours", 2900, "more digits"),
        (Quantity, 2941.18, "hours", 2975, "does not show why"),
        (Quantity, 2941.18, "hours", 294.1, "power of ten"),
        (Quantity, 2941.18, "hours", -2941, "minus sign"),
        (Quantity, 2941.18, "hours", 0.00034, "reciprocal"),
        (Quantity, 2941.18, "hours", 122.5, "days and hours"),
        (Quantity, 0.00034, "per hour", 0.00816, "days and hours"),
        (Quantity, 2941.18, "hours", 1234, ".hint()"),
        (Count, 5, "pumps", 4.787, "whole number"),
    ],
)
def test_a_wrong_number_that_no_author_foresaw_still_gets_advice(kind, answer, unit, entry, words):
    verdict = asking(kind, answer, unit=unit).check(entry)
    assert not verdict and words in verdict.message


def test_a_count_is_exact():
    pumps = asking(Count, 400, unit="pumps")
    assert all(map(pumps.check, [400, 400.0, "400 pumps", "400 units", np.int64(400), sp.Integer(400)]))
    assert not any(map(pumps.check, [399, 401, 400.4]))


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("about half", "`about half`"),
        ("151 kg", "`kg` is not a unit"),
        ("151 per hour", "not a unit that fits"),
        ("15%", "not a percentage"),
        ("1/0", "not a finite"),
        (math.nan, "not a finite"),
        (10**400, "not a finite"),
        (sp.oo, "not a finite"),
        (1j, "real number"),
        (True, "I need a number"),
        ([1, 2], "collection"),
        (np.ones(3), "collection"),
        (sp.Matrix([1, 2]), "collection"),
        ((1.5, 2), "several values"),
        (1 / lam, "`lambda`"),
        (math.exp, "function"),
        (object(), "`object`"),
        ("<b>*x*</b>", "`<b>*x*</b>`"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_anything_else_gets_a_friendly_sentence(entry, words):
    verdict = asking(Quantity, 150.863, unit="hours").check(entry)
    assert not verdict and verdict.message.startswith("**Not marked.**") and words in verdict.message


@pytest.mark.parametrize(
    "entry",
    [
        1 - (1 - sp.exp(-lam * t)) ** 2,
        sp.Eq(sp.Symbol("R"), sp.exp(-lam * t) * (2 - sp.exp(-lam * t))),
        [sp.exp(-lam * t) * (2 - sp.exp(-lam * t))],
        (1 - (1 - sp.exp(-lam * t)) ** 2).subs(lam, sp.Symbol(r"\lambda")),
        2 * sp.exp(-3 * lam * t / 2) * sp.sinh(lam * t / 2) + sp.exp(-lam * t),
        "R(t) = 1 - [1 - e^(-λ*t)]^2",
        "2*sp.exp(-lambda*t) - sp.exp(-2*lambda*t)",
        "2.0/exp(lam*t) − 1/exp(lam*t)²",
    ],
    ids=str,
)
def test_equivalent_formulas_are_accepted(entry):
    assert asking(Formula, "2*exp(-lam*t) - exp(-2*lam*t)", symbols=["lam", "t"]).check(entry)


def test_subscripts_may_be_spelled_in_any_way():
    exercise = asking(Formula, "1/(lam1 + 2*lam_c)", symbols=["lam1", "lam_c"])
    assert exercise.check("1/(λ₁ + 2*lambda_{c})")
    assert exercise.check(1 / (sp.Symbol("lambda_1") + 2 * sp.Symbol("lambda_c")))
    assert not exercise.check("1/(lam_c + 2*lam1)")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("1 - lam*t + (lam*t)**2/2 - (lam*t)**3/6", "limiting case"),
        ("-exp(-lam*t)", "sign"),
        ("exp(-lam*x)", "`x`"),
        ("lam(1 - t)", "limiting case"),
        ("1 - exp(-lam t)", "one minus"),
        ("exp(lam t)", "reciprocal"),
        ("3 exp(-lam t)", "constant factor"),
        ("log(-t)", "no finite real value"),
        (0.5, "just a number"),
        (sp.Integral(lam * sp.exp(-lam * t), (t, t, sp.oo)), ".doit()"),
        (sp.Function("R")(t), "`R`"),
        (lam > t, "single formula"),
        ({"R": 1}, "`dict`"),
    ],
    ids=str,
)
def test_a_wrong_formula_gets_advice(entry, words):
    verdict = asking(Formula, "exp(-lam*t)", symbols=["lam", "t"]).check(entry)
    assert not verdict and words in verdict.message


@pytest.mark.parametrize(
    "code",
    [
        "open('ran', 'w')",
        "__import__('os').mkdir('ran')",
        "exp(open('ran', 'w').write('x'))",
        "[open('ran', 'w') for _ in 'x']",
        "(lambda: open('ran', 'w'))()",
        "f\"{open('ran', 'w')}\"",
        "(0.783).real",
        "0.783 if 1 else 0",
    ],
)
def test_typed_text_is_never_run(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for exercise in one_of_each():
        assert exercise.check(code).message.startswith("**Not marked.**")
    assert list(tmp_path.iterdir()) == []


def test_nothing_typed_can_hang():
    # In a process of its own, since a huge integer power cannot be interrupted.
    script = """if True:
        import relkit as rk
        entries = ["9**9**9**9", "9^9^9^9^9", "factorial(10**9)", "10**10**10", "1e999999999", "9" * 999,
                   "9" * 10**6, "(" * 499 + "1" + ")" * 499, "-" * 998 + "1", "1+" * 499 + "1",
                   "2**" * 333 + "2", "1 " + "a " * 498 + "!", "1" + ",000" * 249, "1 " * 499 + "%",
                   "lam**" * 199 + "t", "㎯" * 999]
        for name in ("02-router-mission", "02-warranty-length", "07-units-needed", "02-failure-window"):
            assert not any(map(rk.exercise(name).check, entries))
    """
    subprocess.run([sys.executable, "-X", "utf8", "-"], input=script.encode(), check=True, timeout=300)


def test_any_text_at_all_gets_a_verdict():
    pieces = [
        *"0123456789.,,()[]{}+-*/^%= _\\'\"`$\n\0€λ²⁻½٣\ud800",
        "e",
        "exp(",
        "lam",
        "t",
        " h",
        "10^",
        "1e308",
    ]
    generator, exercises, openings = random.Random(3), one_of_each(), set()
    for _ in range(3000):
        text = "".join(generator.choices(pieces, k=generator.randint(1, 7)))
        openings |= {exercise.check(text).message.split(".")[0].split(":")[0] for exercise in exercises}
    assert openings == {"**✓ Correct", "**✗ Not yet", "**✗ Close", "**Not marked", "*Not answered yet"}


@pytest.mark.parametrize("entry", [(), (...,), (None,), ("",), ("...",)])
def test_an_unanswered_exercise_raises_nothing_and_gives_nothing_away(entry, capsys):
    assert not rk.exercise("02-router-mission").check(*entry)
    assert capsys.readouterr().out.startswith("Not answered yet")


def test_hints_come_one_at_a_time_and_only_when_asked_for(capsys):
    exercise = asking(Quantity, 5, hints=["First nudge.", "Second nudge."])
    exercise.check(1)
    unasked = capsys.readouterr().out + repr(exercise) + exercise._repr_markdown_()
    assert "Statement." in unasked and "nudge" not in unasked and "Working" not in unasked
    for shown in ["Hint 1 of 2. First nudge.\n", "Hint 2 of 2. Second nudge.\n"]:
        exercise.hint()
        assert capsys.readouterr().out == shown
    assert exercise.hint().startswith("**No more hints.**")
    assert "Working" not in capsys.readouterr().out
    exercise.solution()
    assert capsys.readouterr().out == "Solution. Working.\n"


def test_each_copy_of_an_exercise_counts_its_own_hints():
    assert rk.exercise("02-router-mission").hint() == rk.exercise("02-router-mission").hint()


def test_a_reply_is_shown_once_wherever_it_stands_in_a_cell(tmp_path):
    sources = ['import relkit as rk\nex = rk.exercise("02-router-mission")', "ex.check(0.898)"]
    sources += ["ex.hint()\nex.check(0.1)", "kept = ex.solution()", "kept", "ex.check(...)"]
    path = tmp_path / "replies.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources))), path)
    shown = [[o.data["text/markdown"][:8] for o in cell.outputs] for cell in run_notebook(path).cells]
    assert shown == [[], ["**✓ Corr"], ["**Hint 1", "**✗ Not "], ["**Soluti"], ["**Soluti"], ["*Not ans"]]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("02-ruoter-mission", "02-router-mission"),
        ("2-router-mission", "02-router-mission"),
        ("03-router-mission", "02-router-mission"),
        ("02_Router_Mission", "02-router-mission"),
        ("bilge", "04-bilge-pumps"),
    ],
)
def test_a_mistyped_name_suggests_the_nearest(typed, meant):
    with pytest.raises(ValueError, match=f"did you mean '{meant}'"):
        rk.exercise(typed)


def test_a_name_or_seed_of_the_wrong_kind_is_refused():
    with pytest.raises(TypeError, match="name must be text"):
        rk.exercise(2)
    for seed in (1.5, True, [1]):
        with pytest.raises(TypeError, match="seed must be a whole number or text"):
            rk.exercise("02-router-mission", seed=seed)


def test_a_seed_means_the_same_in_any_form_and_in_another_process(monkeypatch):
    answer = rk.exercise("02-rate-from-test", seed=7).answer
    assert rk.exercise("02-rate-from-test", seed=np.int64(7)).answer == answer
    assert rk.exercise("02-rate-from-test", seed="7").answer == answer
    monkeypatch.setenv("RELKIT_SEED", "7")
    assert rk.exercise("02-rate-from-test", seed=8).answer != answer
    script = "import relkit as rk; print(rk.exercise('02-rate-from-test').answer)"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": "1"}
    )
    assert float(printed) == answer


def test_a_name_is_the_same_seed_however_its_accents_are_encoded():
    composed, decomposed = (rk.exercise("02-rate-from-test", seed) for seed in ("Zo\u00eb", "Zoe\u0308"))
    assert composed.answer == decomposed.answer


def test_a_diagnosis_has_no_say_in_a_draw_and_is_never_ticked():
    exercise = asking(Quantity, 100, diagnoses=[(100.1, "Near."), (150, "Half more."), (math.nan, "None.")])
    assert exercise._problem.clash() is None and not exercise._problem.is_clear()
    assert [x for x in (99.9, 100, 100.04, 100.06, 100.1) if exercise.check(x)] == [99.9, 100, 100.04]
    assert exercise.check(100.1).message.endswith("Near.")
    assert exercise.check(150).message.endswith("Half more.")


def test_a_sound_method_is_accepted_or_passed_over_as_its_author_says():
    exercise = asking(Quantity, 100, approximations=[(103, "A table.")], not_asked=[(110, "The median.")])
    accepted, other = exercise.check(103), exercise.check(110)
    assert accepted and "A table." in accepted.message and "$100$" in accepted.message
    assert not other and "✗" not in other.message and "The median." in other.message


@pytest.mark.parametrize("entry", ["exp(-lambda_*t)", "e^(-λt)", "exp(-lam t)", sp.exp(-lam * t)], ids=str)
def test_lambda_may_be_spelled_as_python_needs_it(entry):
    assert asking(Formula, "exp(-lambda_*t)", symbols=["lambda_", "t"]).check(entry)


def test_each_step_is_marked_alone():
    steps = [Probability.step("F", 0.2), Probability.step("F²", 0.04)]
    twin = asking(Probability, 0.96, steps=steps)
    for step, answer in enumerate([0.2, 0.04, 0.96], 1):
        assert [x for x in (0.2, 0.04, 0.96) if twin.check(x, step=step)] == [answer]
    for step in (0, 4, 1.0, True):
        with pytest.raises(ValueError, match="step must be a whole number from 1 to 3"):
            twin.check(0.2, step=step)


def test_the_right_number_with_the_wrong_choice_is_not_right():
    where = Choice.step("where it goes", "filter", options={"pump": "Not there.", "filter": "Yes."})
    spare = asking(Probability, 0.9046, steps=[where])
    assert "Not there." in spare.check("pump", step=1).message
    assert not spare.check(0.9046, step=2) and not spare.check("pump: 0.9046")
    assert spare.check("the filter", step=1) and spare.check(0.9046, step=2)
    assert "That is step 1" in asking(Probability, 0.9046, steps=[where]).check("filter").message


def test_a_value_that_two_slips_give_is_blamed_on_neither_alone():
    message = asking(Quantity, 100, diagnoses=[(150, "One slip."), (150.1, "Another.")]).check(150).message
    assert "cannot tell which" in message and "One slip." in message and "Another." in message


@pytest.mark.parametrize(("answer", "entry"), [(0.99854, 0.99848), (0.99854, 0.9999), (0.4, 0.405)])
def test_no_cause_is_given_that_the_value_does_not_show(answer, entry):
    message = asking(Probability, answer).check(entry).message
    assert "✗" in message and "upside down" not in message and "round" not in message


def test_steps_are_checked_in_turn_and_the_answer_at_any_time():
    steps = [Probability.step("F", 0.2, mistakes=[(0.8, "That is R.")]), Probability.step("F²", 0.04)]
    twin = asking(Probability, 0.96, steps=steps, mistakes=[(0.64, "That is for series.")])
    assert "1. Enter F." in repr(twin) and "3. Enter it." in repr(twin) and repr(twin).count("digits") == 1
    replies = [twin.check(entry) for entry in (0.8, 0.64, 0.2, 0.8, "0.2²", 0.96)]
    expected = ["That is R.", "for series.", "Step 2: Enter F²", "cannot tell", "Step 3: Enter it", "Correct"]
    assert all(words in reply.message for words, reply in zip(expected, replies, strict=True))
    assert list(map(bool, replies)) == [False] * 5 + [True]
    assert asking(Probability, 0.96, steps=steps).check(0.96)


def test_a_word_is_half_an_answer_and_may_come_with_its_number():
    exercise = asking(Probability, 0.9046, words={"filter": "The right place.", "pump": "Not there."})
    assert exercise.check("The Filter").message == "**Half an answer.** The right place."
    assert not exercise.check("filter") and "Not there." in exercise.check("pump").message
    assert all(map(exercise.check, ["filter, 0.9046", "the filter: R = 90.46%", "0.9046 (filter)"]))

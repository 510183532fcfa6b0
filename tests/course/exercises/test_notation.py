"""Mathematics is read as it is written or pasted, and shown back."""

import math
import random

import pytest
import sympy as sp
from course.exercises.typed import ROWS
from sizes import size

import relkit as rk
from relkit.course.exercises import Count, Exercise, Formula, Probability, Quantity
from relkit.course.exercises.notation import read

SYMBOLS = ["lam", "lam1", "lam_c", "mu", "theta", "beta", "t", "n", "q_o"]


def asking(kind, answer, statement="Statement.", **more):
    problem = kind(answer=answer, title="Title", statement=statement, ask="it", solution="Working.", **more)
    return Exercise("00-test", None, problem)


def formula(answer):
    return asking(Formula, answer, symbols=SYMBOLS)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_what_students_type(row):
    exercise = rk.exercise(row.name, row.seed)
    in_its_field = exercise.check(row.typed, step=row.step or len(exercise._problem.parts))
    assert row.is_met_by(in_its_field.message), in_its_field.message
    assert bool(in_its_field) == ("✓" in in_its_field.message)
    if row.step is None:
        verdict = rk.exercise(row.name, row.seed).check(row.typed)
        assert row.is_met_by(verdict.message), verdict.message
    if row.expected == "ambiguous":
        assert r"\frac{7}{12} \lambda" in verdict.message and r"\frac{7}{12 \lambda}" in verdict.message


@pytest.mark.parametrize(
    ("answer", "entries"),
    [
        (
            "2*lam*exp(-lam*t)",
            [
                *("2λe^-λt", "2 lam e^(-lam t)", "2lamexp(-lamt)", "2λ·e^{−λt}", "2λℯ^(-λT)", "2𝜆𝑒^(−𝜆𝑡)"),
                *(r"$2\lambda\,\mathrm{e}^{-\lambda t}$", r"f(t) &= 2 \lambda \exp\left[-\lambda t\right]."),
                *("2 x λ x exp(-λt)", "2Lambda*EXP(-Lambda*t)", "2λ exp -λt", "2λ/e^λt", "2λe^(-λt) = h(t)"),
                *("2λ\u2062exp\u2061(−λ\u2062t)", "e^-λt 2λ", "2λe^-λ*t"),
            ],
        ),
        (
            "theta/n**(1/beta)",
            [
                *("θ/ᵝ√n", r"\frac{\theta}{\sqrt[\beta]{n}}", "θn^-1/β", "θ/n^1/β", "θn⁻¹ᐟᵝ", "θ(1/n)^(1/β)"),
                *("\frac{\theta}{n^{1/\beta}}", r"\theta n^{-\frac1\beta}", r"\theta/n^\frac{1}{\beta}"),
            ],
        ),
        (
            "lam1*t + lam_c/2 + q_o**2",
            [
                *("λ₁t + ½λc + qₒ²", "lam1t+0,5lam_c+qo^2", r"\lambda_1t+\tfrac12\lambda_{\text{c}}+q_{o}^2"),
                *("λ_1 t + λ_C ÷ 2 + q0**2", r"\(t\lambda_{1} + {\lambda_c}/2 + q_o^2\)"),
            ],
        ),
        ("log(2)/lam", ["ln2/λ", "ln 2 / λ", r"\frac{\ln 2}{\lambda}", "-ln(½)/λ", "0.693/λ", "λ⁻¹ log(2)"]),
        ("sqrt(t)*n + t**(1/3)", ["n√t + ∛t", r"n\sqrt t + \sqrt[3]{t}", "√(t)n + ³√t"]),
        ("theta*gamma(1 + 1/beta)", ["θΓ(1+1/β)", r"\theta\,\Gamma\!\left(1+\frac{1}{\beta}\right)"]),
        ("1/((lam + mu)*(lam + 2*mu))", ["1/(λ+µ)(λ+2µ)", "1/[(λ+μ){λ+2μ}]", "1/(λ+μ)/(λ+2μ)"]),
        ("6*t**2/2", ["C(4,2)t²/2!", r"\binom{4}{2}t^2/2", r"\binom42 \frac{t^2}2"]),
    ],
)
def test_ordinary_notation_is_read(answer, entries):
    exercise = formula(answer)
    assert [(entry, verdict.message) for entry in entries if not (verdict := exercise.check(entry))] == []


@pytest.mark.parametrize(
    ("entry", "answer", "unit"),
    [
        ("0.9(1 - 0.1²)", 0.891, ""),
        ("1 - 10.2%", 0.898, "%"),
        ("1/2.5×10⁻⁵", 40000, "hours"),
        ("30 000 + 50 000 − 18 750 h", 61250, "hours"),
        ("30,000 + 50,000 - 18,750", 61250, "hours"),
        (r"6.125 \times 10^{4}\ \text{h}", 61250, "hours"),
        ("61.25 thousand hours", 61250, "hours"),
        ("61250 (hours)", 61250, "hours"),
        ("MTTF ≈ 61250 operating hours.", 61250, "hours"),
        ("21 h/yr", 21, "hours"),
        ("21 hours of downtime a year", 21, "hours"),
        ("0.875 days per year", 21, "hours"),
        ("1.22% per month", 0.0122, "per month"),
        ("0.0122 failures per pump per month", 0.0122, "per month"),
        ("225 per million hours", 2.25e-4, "per hour"),
        ("0.225 failures/1000 h", 2.25e-4, "per hour"),
        ("225 per 10^6 h", 2.25e-4, "per hour"),
        ("2.25e-4 h⁻¹", 2.25e-4, "per hour"),
        ("2.25e-4 1/h", 2.25e-4, "per hour"),
        ("1000Γ(1.5)", 500 * math.sqrt(math.pi), "hours"),
        ("C(8,6) 0.9^6 x 0.1^2", 28 * 0.9**6 * 0.01, ""),
        ("log10(1000) + log_2(8)", 6, ""),
        ("e^-0.00034*720", math.exp(-0.2448), ""),
    ],
)
def test_a_number_may_be_left_as_its_working_with_the_statements_unit(entry, answer, unit):
    kind, unit = (Probability, "") if unit == "%" else (Quantity, unit)
    verdict = asking(kind, answer, "Find the downtime of a pump in a year.", unit=unit).check(entry)
    assert verdict, verdict.message


@pytest.mark.parametrize("entry", ["5 spare pumps", "5 pumps in all", "5 units", "n = 5"])
def test_a_count_may_name_what_it_counts(entry):
    assert asking(Count, 5, "How many spare pumps?", unit="spares").check(entry)


@pytest.mark.parametrize("entry", ["21 hours per year", "21 hours per day", "21 metres", "21 per year"])
def test_a_unit_that_the_statement_does_not_bear_out_is_refused(entry):
    assert "not a unit that fits" in asking(Quantity, 21, unit="hours").check(entry).message


def test_the_entry_is_shown_back_right_or_wrong():
    exercise = formula("1/lam")
    assert r"$\frac{2 \lambda + \mu}{\lambda^{2}}$" in exercise.check("(2λ+μ)/λ²").message
    assert r"$\lambda^{-1}$" in exercise.check("lam**-1").message
    assert (
        r"$e^{-0.5} \left(1 + 0.5\right) = 0.9097960$" in asking(Quantity, 1).check("e^(-0.5)(1+0.5)").message
    )
    assert r"$2\text{ days} = 48\text{ hours}$" in asking(Quantity, 5, unit="hours").check("2 days").message


@pytest.mark.parametrize("entry", ["1/2λ", "3/2 λ", "1/λ(1+t)", "e^-t/θ", "ln 2λ", "1/(1+t)(1+n)"])
@pytest.mark.parametrize("answer", ["1/(2*lam)", "mu"])
def test_two_fair_readings_are_both_shown_and_never_marked_wrong(entry, answer):
    message = formula(answer).check(entry).message
    assert message.startswith("**Not marked.**") and message.count("$") == 4


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("(1 - λt", "never closed"),
        ("1 - λt)", "never opened"),
        ("1 - ", "missing at its end"),
        ("2 3 t", "two numbers"),
        ("λ₂t", "`λ_(2)t`"),
        ("t2", "`t2`"),
        ("αt", "`αt`"),
        ("sin(t)", "`sin`"),
        ("t < 1", "`<`"),
        ("(" * 200 + "t" + ")" * 200, "nested too deeply"),
        ("t" + "/t" * 200, "nested too deeply"),
        (r"\frac" * 150, "nested too deeply"),
        ("√" * 900 + "t", "nested too deeply"),
        ("t" * 1001, "too long"),
    ],
    ids=lambda text: text[:12],
)
def test_what_cannot_be_read_is_named(entry, words):
    message = formula("mu").check(entry).message
    assert message.startswith("**Not marked.**") and words in message


# Each notation: its symbols, then its product, quotient, power, exponential, root and brackets.
NOTATIONS = {
    "python": (
        "lam lam1 lam_c mu theta beta t n q_o",
        "{}*{}",
        "{}/{}",
        "{}**{}",
        "exp({})",
        "sqrt({})",
        "({})",
    ),
    "by hand": ("λ λ1 λc μ θ β t n qo", "{}{}", "{}/{}", "{}^{}", "e^({})", "√({})", "({})"),
    "spelled": (
        "lambda lambda_1 lambda_c mu theta beta t n q_o",
        "{} {}",
        "{} / {}",
        "{}^{}",
        "exp[{}]",
        "sqrt[{}]",
        "[{}]",
    ),
    "pasted": ("𝜆 λ₁ λ_c µ ϑ β 𝑡 n qₒ", "{}·{}", "{}÷{}", "{}{}", "e^{{{}}}", "√[{}]", "{{{}}}"),
}


def random_formula(rng, depth):
    """A formula as a sympy expression, and as text in each notation, written with no help from the parser."""
    if depth == 0:
        i = rng.randrange(len(SYMBOLS))
        return (
            sp.Symbol(SYMBOLS[i], positive=True),
            {k: v[0].split()[i] for k, v in NOTATIONS.items()},
            "atom",
        )
    (a, left, a_kind), (b, right, b_kind) = (random_formula(rng, rng.randrange(depth)) for _ in "ab")
    kind, k = (
        rng.choice(["sum", "less", "product", "times", "over", "power", "exp", "root"]),
        rng.randint(2, 4),
    )
    texts = {}
    for name, (_, product, over, power, exp, root, bracket) in NOTATIONS.items():
        x = left[name] if a_kind == "atom" else bracket.format(left[name])
        y = right[name] if b_kind == "atom" else bracket.format(right[name])
        minus = "−" if name == "pasted" else "-"
        texts[name] = {
            "sum": f"{left[name]} + {right[name]}",
            "less": f"{left[name]} + 5 {minus} 1/{bracket.format('1 + ' + y)}",
            "product": product.format(x, y),
            "times": product.format(k, y),
            "over": over.format(x, y),
            "power": power.format(x, "⁰¹²³⁴"[k] if name == "pasted" else k),
            "exp": exp.format(minus + x),
            "root": root.format(left[name]),
        }[kind]
    values = {"sum": a + b, "less": a + 5 - 1 / (1 + b), "product": a * b, "times": k * b, "over": a / b}
    return (values | {"power": a**k, "exp": sp.exp(-a), "root": sp.sqrt(a)})[kind], texts, kind


@pytest.mark.parametrize("seed", range(size(2, 6)))
def test_random_formulas_are_read_in_every_notation_and_their_echo_reads_the_same(seed):
    rng = random.Random(seed)
    for _ in range(40):
        expected, texts, _ = random_formula(rng, 4)
        point = {name: rng.uniform(0.5, 1.5) for name in SYMBOLS}
        value = float(expected.evalf(subs={sp.Symbol(name, positive=True): x for name, x in point.items()}))
        for text in (*texts.values(), sp.latex(expected).replace("lam", r"\lambda"), str(expected)):
            (reading,) = read(text, SYMBOLS)
            assert reading.expression.value(point) == pytest.approx(value, rel=1e-9), text
            (echo,) = read(reading.expression.latex(), SYMBOLS)
            assert echo.expression.value(point) == pytest.approx(value, rel=1e-9), text

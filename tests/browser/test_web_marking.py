"""A web page must give the notebook's reply to whatever is typed. The notebook's marker is the reference."""

import html
import json
import math
import random
import re

import pytest
from course.exercises.typed import ROWS
from sizes import size

import relkit as rk
from relkit.course.exercises import Choice, Exercise, Formula, Quantity
from relkit.course.exercises.attempts import Attempt
from relkit.course.exercises.feedback import OPENINGS
from relkit.course.exercises.reading import readings
from relkit.course.exercises.spelling import Unreadable
from relkit.course.handouts import Edition, web
from relkit.course.handouts.marking import exercise_data

NUMBERS = r"""
Γ(1.5) | Φ(1.2) | Φ(-4.5) | Φ^-1(0.05) | norm.ppf(0.999) | Phi^{-1}(2) | log(2) | lg 50 | log_2(8)
200000 FIT | 2 FPMH | 3 x 4 | 1.2 × 10^(3) hrs
Γ(-1.5) | Γ(0) | Γ(180) | 5! | 2.5! | C(5,2) | \binom{2}{5} | ³√8 | \sqrt[3]{27} | ∛(-8) | (-8)^(1/3) | 2 ½
2.25 e-4 | 2.25e^-4 | 2.25×10−4 | 2.25 x 10^-4 | 2.25·10⁻⁴ | 1/2×10^-5 | 0·25 | 2·5 | e-0.2 | e^-1/3 | 1/2(3)
1,250 | 1.250 | 1.250,5 | 1 250,5 | 1'250'000 | 12,500.5 h | 0,898 | 89,8 % | 89.8 per cent | 0.898 (89.8%)
48 per day | 0.01/h | 2 1/h | 3 h^-1 | 6.3 days | 151 h (6.3 days) | 21 hours a year | 61 thousand | €1,200
5 per million hours | 5 in all | 4 pumps | at least 4 | ≤ 0.3 | about 3 | R = 0.9 | a = 1, b = 2 | 0.9...
2 3 | (1 | 1) | 1+ | *2 | 1/0 | 1/(1/0) | 9^9^9 | 1e999 | 0^0 | ln(0) | 0.8.98 | , | 0.898 kg | 3 constructor
<img src=x> | `3` | $\frac12$ | 1 # 2 | 😀 | __proto__ | -2^2 + 2^3^2 + 8/4/2 + √16 | 2e^{-1} - 3 - 2**-1
"""
FORMULAS = r"""
1 | 0.5 | λ | 1/2λ | 3/(2λ) | 1.5/lambda | 0.693/λ | e^-λt | e-λt | exp(-λ*t) | E^(-Lambda T) | 2λ₁t² | λ_x
\frac{1}{\lambda} | 1/(λ+μ)(λ+2μ) | θ n^-1/β | ln 2/λ | ln(-λ) | Γ(1+1/β) | sin(t) | R^2(3-2R)
1-(1-R)^n | q_0^2
"""


def split(table):
    return [entry.strip() for entry in re.split(r"\||\n", table) if entry.strip()]


@pytest.fixture(scope="module")
def on_the_page(browser):
    """Marks entries with the page's script. Its texts stay Markdown, so that they can be compared."""
    script = """given => {
        const [data, entries] = JSON.parse(given);
        const mark = ([step, typed]) => markStep(typed, step, data.sets[0].parts, [], data);
        return JSON.stringify(entries.map(mark));
    }"""
    with browser.new_page() as page, pytest.MonkeyPatch.context() as patch:
        patch.setattr("relkit.course.handouts.marking.VARIANTS", 0)
        page.set_content(web._script(["exercise"], Edition()))
        yield lambda exercise, entries: json.loads(
            page.evaluate(script, json.dumps([exercise_data(exercise), entries]))
        )


def words(text):
    """A reply's words and digits, whether it is Markdown or HTML, without its mathematics."""
    text = re.sub(r"<math.*?</math>|</?(code|strong|ul|li)>", " ", text.replace("a `.hint()`", "a hint"))
    return re.findall(r"\w+", re.sub(r"\$[^$]*\$", " ", html.unescape(text)))


def differences(exercise, entries, on_the_page):
    attempt = Attempt(exercise.name, exercise.seed, exercise._problem)
    for (step, typed), mark in zip(entries, on_the_page(exercise, entries), strict=True):
        due = attempt._mark(typed, step)
        given = mark["kind"], words(mark["remark"]), mark.get("slip", ""), bool(mark.get("reading"))
        if given != (due.kind, words(due.remark), due.slip, bool(due.reading)):
            yield exercise.name, step + 1, typed, mark, due


def test_every_row_of_the_table_of_typed_answers(on_the_page):
    for row in ROWS:
        exercise = rk.exercise(row.name, row.seed)
        entries = [((row.step or len(exercise._problem.parts)) - 1, row.typed)]
        (mark,) = on_the_page(exercise, entries)
        assert row.is_met_by(f"{OPENINGS[mark['kind']]} {mark['remark']}"), row
        assert not list(differences(exercise, entries, on_the_page))


def entries_for(part, rng):
    known = [part.answer, *(value for value, _ in (*part.mistakes, *part.diagnoses))]
    if isinstance(part, Choice):
        options = [*part.options, *part.aliases]
        return [
            *options,
            *(f"The {x.upper()}s" for x in options),
            " and ".join(options),
            "not " + options[0],
            "?",
        ]
    if isinstance(part, Formula):
        forms = ("{}", "-({})", "1-({})", "1/({})", "2({})", "1.01*({})", "1.0001({})")
        return [form.format(x) for x in known for form in forms] + rng.sample(split(FORMULAS), size(4, 12))
    known = [float(x) for x in known if math.isfinite(x)] + [1 - float(part.answer)]
    near = [x * rng.choice([1, 1, 1, -1, 24, 0.1]) * rng.gauss(1, 0.01) for x in known]
    typed = [f"{x:.{digits}g}" for x in known + near for digits in (2, 3, 6)]
    others = [f"{part.answer:.4g} {part.unit}", f"{part.answer / 24:.3g} days", f"{100 * part.answer:.4g}%"]
    return [*typed, *others, *part.words, *rng.sample(split(NUMBERS), size(2, 10))]


def test_every_step_of_every_exercise(on_the_page):
    rng, found = random.Random(1), []
    for name in rk.exercise_names()[:: size(5, 1)]:
        parts = (exercise := rk.exercise(name))._problem.parts
        entries = [(step, typed) for step, part in enumerate(parts) for typed in entries_for(part, rng)]
        for choice in (part for part in parts[:-1] if isinstance(part, Choice)):
            entries += [(len(parts) - 1, f"{option}: {parts[-1].answer}") for option in choice.options]
        found += differences(exercise, entries, on_the_page)
    assert not found


def test_each_way_of_writing_has_the_notebooks_value(on_the_page):
    """Each entry is marked against its own value in Python, so that another value would get another mark."""
    found = []
    for unit in ("", "hours", "per hour"):
        for typed in split(NUMBERS):
            try:
                value = readings(typed, unit, False)[-1].value
            except Unreadable:
                value = 1
            probe = Quantity.step("it", value, unit=unit)
            found += differences(Exercise("it", None, probe), [(0, typed)], on_the_page)
    assert not found


def test_entries_that_are_too_long_or_too_deep(on_the_page):
    entries = ["1+" * 600, "(" * 70 + "1" + ")" * 70, "1" + "/2" * 70, r"\frac" * 70, "2^" * 70 + "2"]
    assert not list(differences(rk.exercise("02-router-mission"), [(0, x) for x in entries], on_the_page))

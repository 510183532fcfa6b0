"""The pages of `relkit handouts`, as a student meets them in Chromium."""

import functools
import http.server
import json
import math
import random
import re
import threading
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import relkit as rk
from relkit.course.cli import main
from relkit.course.exercises import Quantity
from relkit.course.handouts import web
from relkit.course.handouts.marking import marking

LESSON = [
    "# 02 · Rates\n\nWide: $$" + " + ".join(f"x_{{{n}}}" for n in range(40)) + "$$",
    """import relkit as rk
def view(rate, time):
    part = rk.Exponential(rate=rate)
    return rk.plot(part, until=4) | rk.plot(part, "hazard", until=4), {"R <b>$": part.reliability(time)}
rk.explore(view, rate=rk.slider(0.01, 5, value=0.8, step=0.01), time=[1, 2, 3, 4, 5, 6, 7, 8, 9])""",
    "## Try\n\n1. Set the rate to 1.37.\n\n<details><summary>Answers</summary>\n\nfolded\n\n</details>",
    """def units(count, kind, doubled):
    if count == 3:
        raise ValueError("three is <too> many")
    system = kind(*[rk.Exponential(rate=1 + doubled)] * count)
    return system, {"MTTF": system.mttf()}
rk.explore(units, count=(1, 3), kind={"series": rk.Series, "parallel": rk.Parallel}, doubled=False)""",
    """def total(**x):
    return rk.Exponential(rate=sum(x.values())), {"Sum": sum(x.values())}
rk.explore(total, **dict.fromkeys("abcdef", rk.slider(1, 3, value=1)))""",
    'rk.question("04-two-valves")',
    'rk.exercise("02-router-mission")',
    'rk.exercise("04-your-turn")',
    'rk.exercise("04-pair-hazard")',
]


def build(folder, *options):
    for name, sources in {"02-rate é": LESSON, "03-next": ["# 03 · Next"]}.items():
        cells = [(new_markdown_cell if text[0] == "#" else new_code_cell)(text) for text in sources]
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    assert main(["handouts", str(folder), "--out", str(folder / "site"), *options]) == 0
    return folder / "site"


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """Made before the browser starts, whose event loop would be in the way."""
    course = build(tmp_path_factory.mktemp("web"), "--repo", "git@example.org:a/b.git", "--ref", "term/1")
    return course, build(tmp_path_factory.mktemp("homework"), "--seed", "Ada Lovelace")


@pytest.fixture(scope="module")
def visit(sites, browser):
    @contextmanager
    def visit(address=None, **options):
        address = address or (sites[0] / "02-rate é.html").as_uri()
        with browser.new_context(**options) as context:
            page, errors, fetched = context.new_page(), [], []
            page.on("pageerror", lambda error: errors.append(error))
            page.on("request", lambda request: request.is_navigation_request() or fetched.append(request.url))
            page.goto(address)
            if options.get("java_script_enabled", True):
                page.wait_for_function("!document.querySelector('.settings')")
            yield page
            assert errors == [] and [url for url in fetched if not url.startswith("data:")] == []

    return visit


@pytest.fixture
def page(visit):
    with visit() as page:
        yield page


def shown(explorer):
    """The sliders' values and the key number."""
    texts = explorer.locator(".value, .number strong").all_inner_texts()
    return [float(text) for text in texts if text]


def answer(box, text):
    box.locator("input").fill(text)
    box.locator("input").press("Enter")
    return box.locator(".reply").first.inner_text()


def test_a_static_host_serves_the_course_from_its_index(sites, visit):
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=sites[0].parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with visit(f"http://127.0.0.1:{server.server_port}/site/") as page:
                for link in page.locator("a").all():
                    assert page.request.get(link.evaluate("a => a.href")).ok
                page.get_by_role("link", name="Rates", exact=True).click()
                page.get_by_role("slider", name="rate").press("End")
                assert shown(page.locator(".relkit-explorer").first)[0] == 5
                page.get_by_role("link", name="Next").first.click()
                assert page.get_by_role("link", name="Binder").first.get_attribute("href") == (
                    "https://mybinder.org/v2/git/https%3A%2F%2Fexample.org%2Fa%2Fb.git/term%2F1"
                    "?urlpath=lab%2Ftree%2Fnotebooks%2F03-next.ipynb"
                )
                page.get_by_role("link", name="All lessons").first.click()
                page.wait_for_url("**/site/index.html")
        finally:
            server.shutdown()


def test_every_step_of_a_slider_shows_the_number_and_picture_of_its_setting(page):
    explorer = page.locator(".relkit-explorer").first
    rate, time = explorer.get_by_role("slider").all()
    assert shown(explorer) == pytest.approx([0.8, 1, math.exp(-0.8)], rel=1e-5)
    assert "R <b>$" in explorer.inner_text() and "fewer stops on “rate”" in explorer.inner_text()
    for time_key in ("Home", "End"):  # the rate alone, then on its coarser stops
        time.press(time_key)
        rate.press("Home")
        pictures = {}
        while 5 not in pictures:
            x, t, reliability = shown(explorer)
            assert x not in pictures and reliability == pytest.approx(math.exp(-x * t), rel=1e-5)
            pictures[x] = explorer.locator(".relkit-picture").inner_html()
            rate.press("ArrowRight")
        assert {0.01, 0.8, 1.37} < set(pictures) and len(set(pictures.values())) == len(pictures) > 10
    box = rate.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    x, t, reliability = shown(explorer)
    assert 1 < x < 4 and t == 9 and reliability == pytest.approx(math.exp(-x * t), rel=1e-5)
    explorer.get_by_role("button", name="Reset").click()
    assert shown(explorer)[:2] == [0.8, 1]


def test_menus_tick_boxes_and_a_view_that_fails(page):
    explorer = page.locator(".relkit-explorer").nth(1)
    explorer.get_by_role("combobox").select_option(label="parallel")
    explorer.get_by_role("checkbox").check()
    assert shown(explorer) == [2, 3 / (2 * 2)] and "Coarser" not in explorer.inner_text()
    explorer.get_by_role("slider").press("End")
    assert explorer.get_by_role("status").inner_text() == "three is <too> many"


def test_too_many_sliders_move_one_at_a_time_and_say_so(page):
    explorer = page.locator(".relkit-explorer").nth(2)
    explorer.get_by_role("slider").first.press("End")
    explorer.get_by_role("slider").last.press("ArrowRight")
    assert shown(explorer) == [1, 1, 1, 1, 1, 2, 7] and "one control moves at a time" in explorer.inner_text()


def test_a_question_replies_to_a_click_and_to_the_keyboard(page):
    box = page.locator(".relkit-question")
    assert "Correct" not in box.inner_text() and box.inner_text().count("(a)") == 1
    box.get_by_role("button").first.click()
    assert box.get_by_role("status").inner_text().startswith("✗ Not yet.")
    for key in ("Tab", "Tab", "Space"):
        page.keyboard.press(key)
    assert box.get_by_role("status").inner_text().startswith("✓ Correct.")


def test_a_number_is_read_as_students_write_it_and_its_mistake_is_named(page):
    box = page.locator(".relkit-exercise").first  # exp(-5e-5 × 24 × 90) = 0.897628
    for right in ("0.898", "0,898", ".8976", "89.8%", "89,8 %", "8.98e-1", "8.98 × 10⁻¹", "R = 898/1000"):
        assert answer(box, right).startswith("✓ Correct."), right
    for typed, said in {
        f"{math.exp(-5e-5 * 90):.5f}": "days",
        "0.9": "digits",
        "89.8": "percentage",
        "−0.898": "between 0 and 1",
        "": "Type your answer",
        **dict.fromkeys(["0.898 kg", "0.898 constructor", "1/0", "0.8.98", ",", "<img src=x>"], "Not marked"),
    }.items():
        assert said in answer(box, typed), typed
    box.get_by_role("button", name="Hint").click()
    assert "Hint 1" in box.inner_text() and "Hint 2" not in box.inner_text()


def test_steps_are_marked_in_turn(page):
    box, a, b, c = page.locator(".relkit-exercise").nth(1), 0.0002, 0.0003, 0.0007
    mttf = 1 / a + 1 / b + 1 / c - 1 / (a + b) - 1 / (a + c) - 1 / (b + c) + 1 / (a + b + c)
    assert "That is step 1. Step 2:" in answer(box, f"{1 - math.exp(-0.3):.3f}")
    assert box.get_by_label("Step 2").input_value() == ""
    assert "That is step 3. Step 4:" in answer(box, f"{1 / a + 1 / b + 1 / c:,.0f} h")
    assert answer(box, f"{mttf / 24:.1f} days").startswith("✓ Correct.")
    assert "only in the notebook" in page.locator(".relkit-exercise").nth(2).inner_text()


def test_homework_has_its_names_numbers_and_nothing_to_mark_them_with(sites, visit):
    (file,) = sites[1].glob("02-*.html")
    router = rk.exercise("02-router-mission", seed="Ada Lovelace")
    with visit(file.as_uri()) as page:
        assert re.search(r"voyage of \d+ days", repr(router))[0] in page.inner_text("main")
        assert page.locator(".relkit-exercise").count() == 3
        assert page.locator(".relkit-exercise[data-live], .relkit-exercise :is(input, button)").count() == 0
        assert page.locator(".relkit-question button").count() == 3
    source = file.read_text(encoding="utf-8")
    assert not any(
        text in source for text in (f"{router.answer:.4f}", str(router.answer)[:6], "Hint 1", "folded")
    )
    assert quote(file.name) in (sites[1] / "index.html").read_text(encoding="utf-8")


def test_a_dark_phone(visit):
    with visit(viewport={"width": 390, "height": 800}, color_scheme="dark") as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        left, right = (panel.bounding_box() for panel in page.locator(".panel").all()[:2])
        assert left["x"] == right["x"] and left["width"] > 350
        script = "['color', 'backgroundColor'].map(c => +getComputedStyle(document.body)[c].match(/\\d+/))"
        ink, paper = page.evaluate(script)
        assert ink > 200 and paper < 40


def test_without_javascript_it_is_the_printed_page(visit):
    with visit(java_script_enabled=False) as page:
        text = page.inner_text("main")
        assert page.locator("input, button, select").count() == 0
        assert page.locator(".relkit-explorer img").count() == 3
        assert "shown at rate = 0.8" in text and "(c) In parallel" in text and "90 days" in text
        assert not re.search("Correct|Not yet|Hint|folded", text)


@pytest.fixture
def script(browser):
    """A page that holds the script alone."""
    with browser.new_page() as page:
        page.add_script_tag(path=Path(web.__file__).with_name("page.js"))
        yield page


def test_working_and_units_are_read_or_refused_but_never_misread(script):
    cases = {
        "e^(-0.576)(1+0.576)": [math.exp(-0.576) * 1.576],
        "1 - exp(-9.5x10^-5 * 155)": [1 - math.exp(-9.5e-5 * 155)],
        "-ln(0,9)/2·10^(3)": [-math.log(0.9) / 2000],
        "2e^{-1} - 3 - 2**-1": [2 / math.e - 3.5],
        "-2^2 + 2^3^2 + 8/4/2 + √16": [513],
        "0.01/h": [0.01],
        "48 per day": [2],
        "2 1/h": [2],
        "1,250": [1.25, 1250],
        "1 250,5": [1250.5],
        "1.250,5": [1250.5],
        **{
            text: []
            for text in ("1/2(3)", "e^-2(3)", "1/1,250", "2 3", "(1", "1+", "5%", "2 h", "log(2)", "per hour")
        },
    }
    part = marking(rk.exercise("02-rate-from-test"))["parts"][-1]
    read = script.evaluate("([typed, part]) => typed.map(x => readings(x, part))", [list(cases), part])
    assert dict(zip(cases, read, strict=True)) == {text: pytest.approx(x) for text, x in cases.items()}


def test_the_page_marks_every_numeric_exercise_as_the_notebook_does(script):
    chance = random.Random(1)
    mark_all = "([typed, given]) => typed.map(text => markOf(text, ...JSON.parse(given)))"
    for exercise in map(rk.exercise, rk.exercise_names()):
        table = marking(exercise)
        for problem, part in zip([*exercise._problem.steps, exercise._problem], table["parts"], strict=True):
            assert (part is not None) == isinstance(problem, Quantity)
            if part is None:
                continue
            known = [problem.answer, *(value for value, _ in (*problem.mistakes, *problem.diagnoses))]
            known = [float(x) for x in known if math.isfinite(x)] + [1 - float(problem.answer)]
            near = [x * chance.choice([1, 1, 1, -1, 24, 0.1]) * chance.gauss(1, 0.01) for x in known * 4]
            typed = [f"{x:.{digits}g}" for x in known + near for digits in (1, 2, 3, 6)] + ["0", "1", "77"]
            marks = script.evaluate(mark_all, [typed, json.dumps([part, table["texts"]])])
            for text, mark in zip(typed, marks, strict=True):
                expected = problem.mark_number(float(text))
                wanted = expected.kind, expected.remark.replace("a `.hint()`", "a hint").split()
                assert (mark["kind"], mark["remark"].split()) == wanted, (exercise.name, text)

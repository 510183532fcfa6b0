"""The pages of `relkit handouts`, as a student meets them in Chromium."""

import functools
import http.server
import json
import math
import re
import shutil
import threading
from contextlib import contextmanager
from urllib.parse import quote

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import relkit as rk
from relkit.course.cli import main
from relkit.course.exercises import record

PHONE = {"width": 390, "height": 800}
READY = "!document.querySelector('[data-live]')"
LESSON = [
    "# 02 · Rates\n\nWide: $$y = " + " + ".join(f"x_{{{n}}}" for n in range(40)) + " = 0.938854$$",
    "# Whole\n\n$$\\frac{" + "abc" * 30 + '}{2}$$ <span class="notebook-only">Run all cells.</span>',
    """import relkit as rk
def view(rate, time):
    part = rk.Exponential(rate=rate)
    return rk.plot(part, until=4) | rk.plot(part, "hazard", until=4), {"R <b>$": part.reliability(time)}
rk.explore(view, rate=rk.slider(0.01, 5, value=0.8, step=0.01), time=[1, 2, 3, 4, 5, 6, 7, 8, 9])""",
    "## Rate\n\n**Try this.** Set the rate to 1.37.\n\n"
    "<details><summary>Answers</summary>\n\nfolded\n\n</details>",
    """def units(count, kind, doubled):
    if count == 3:
        raise ValueError("three is <too> many")
    system = kind(*[rk.Exponential(rate=1 + doubled)] * count)
    return system, {"MTTF": system.mttf()}
rk.explore(units, count=(1, 3), kind={"series": rk.Series, "parallel": rk.Parallel}, doubled=False)""",
    """def total(**x):
    return rk.Exponential(rate=sum(x.values())), {"Sum": sum(x.values())}
rk.explore(total, **dict.fromkeys("abcdef", rk.slider(1, 2, value=1)))""",
    'rk.question("04-two-valves")',
    'rk.exercise("02-router-mission")',
    'rk.exercise("04-your-turn")',
    'rk.exercise("04-pair-hazard")',
    'rk.exercise("05-where-the-spare-goes")',
]
COURSE = {
    "01-mine": (["# 01 · Mine"], {}),
    "02-rate é": (LESSON, {"part": "Core", "lecture": True}),
    "03-next": (["# 03 · Next", 'import relkit as rk\nrk.question("00-plant-life")'], {"part": "Further"}),
    "04-last": (["# 04 · Last"], {"part": "Core"}),
}


def build(folder, course, *options):
    for name, (sources, place) in course.items():
        cells = [(new_markdown_cell if text[0] == "#" else new_code_cell)(text) for text in sources]
        nbformat.write(new_notebook(cells=cells, metadata={"relkit": place}), folder / f"{name}.ipynb")
    assert main(["handouts", str(folder), "--out", str(folder / "site"), *options]) == 0
    return folder / "site"


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """Made before the browser starts, whose event loop would be in the way."""
    course = build(
        tmp_path_factory.mktemp("web"), COURSE, "--repo", "git@example.org:a/b.git", "--ref", "term/1"
    )
    set_work = {"02-rate é": ([LESSON[0], "import relkit as rk", *LESSON[3:5], *LESSON[6:]], {})}
    return course, build(tmp_path_factory.mktemp("homework"), set_work, "--seed", "Ada Lovelace")


@pytest.fixture(scope="module")
def visit(sites, browser):
    @contextmanager
    def visit(address=None, before="", **options):
        address = address or (sites[0] / "02-rate é.html").as_uri()
        with browser.new_context(**options) as context:
            page, errors, fetched = context.new_page(), [], []
            page.on("pageerror", lambda error: errors.append(error))
            page.on("request", lambda request: request.is_navigation_request() or fetched.append(request.url))
            context.add_init_script(before)
            page.goto(address)
            if options.get("java_script_enabled", True):
                page.wait_for_function(READY)
            yield page
            assert errors == [] and [url for url in fetched if not url.startswith(("data:", "blob:"))] == []

    return visit


@pytest.fixture
def page(visit):
    with visit() as page:
        yield page


def shown(explorer):
    """The sliders' values and the key number."""
    texts = explorer.locator(".value, .number strong").all_inner_texts()
    return [float(text) for text in texts if text]


def answer(box, text, step=-1):
    field = box.locator(".step").nth(step)
    field.locator("input").fill(text)
    field.locator("input").press("Enter")
    return field.get_by_role("status").inner_text()


def entries(box):
    return [field.input_value() for field in box.locator("input").all()]


def press(box, name):
    box.get_by_role("button", name=name, exact=True).click()


def go(page, address=None):
    page.goto(address) if address else page.reload()
    page.wait_for_function(READY)


def saved(page):
    """The page's record, as the notebook reads it."""
    with page.expect_download() as download:
        press(page, "Save my record")
    assert download.value.suggested_filename == record.FILE
    return record.read(download.value.path())


def load(page, content):
    page.locator("footer .reply").evaluate("reply => reply.replaceChildren()")
    page.locator("[type=file]").set_input_files({"name": "a.json", "mimeType": "", "buffer": content})
    return page.locator("footer .reply:not(:empty)").inner_text()


def test_a_static_host_serves_the_course_from_its_index(sites, visit):
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=sites[0].parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with visit(f"http://127.0.0.1:{server.server_port}/site/") as page:
                for link in page.locator("li a").all():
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
    assert "R <b>$" in explorer.inner_text() and "fewer stops" in explorer.inner_text()
    time.press("End")
    rate.press("Home")
    pictures = {}
    while 5 not in pictures:
        x, t, reliability = shown(explorer)
        assert x not in pictures and t == 9 and reliability == pytest.approx(math.exp(-x * t), rel=1e-5)
        pictures[x] = explorer.locator(".relkit-picture").inner_html()
        rate.press("ArrowRight")
    assert {0.01, 0.8, 1.37} < set(pictures) and len(set(pictures.values())) == len(pictures) > 4
    rate.press("ArrowLeft")
    before = shown(explorer)[0]
    time.press("ArrowLeft")
    assert shown(explorer)[0] == before
    explorer.get_by_role("button", name="Reset").click()
    assert shown(explorer)[:2] == [0.8, 1]


def test_menus_tick_boxes_and_a_view_that_fails(page):
    explorer = page.locator(".relkit-explorer").nth(1)
    explorer.get_by_role("combobox").select_option(label="parallel")
    explorer.get_by_role("checkbox").check()
    assert shown(explorer) == [2, 3 / (2 * 2)] and "fewer stops" not in explorer.inner_text()
    explorer.get_by_role("slider").press("End")
    assert explorer.get_by_role("status").inner_text() == "three is <too> many"


def test_of_many_sliders_none_moves_another(page):
    explorer = page.locator(".relkit-explorer").nth(2)
    for slider in explorer.get_by_role("slider").all()[1:]:
        slider.press("End")
    assert shown(explorer) == [1, 2, 2, 2, 2, 2, 11]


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
        "": "Not answered yet",
        **dict.fromkeys(["0.898 kg", "0.898 constructor", "1/0", "0.8.98", ",", "<img src=x>"], "Not marked"),
    }.items():
        assert said in answer(box, typed), typed
    box.get_by_role("button", name="Hint").click()
    assert "Hint 1" in box.inner_text() and "Hint 2" not in box.inner_text()


A, B, C = 0.0002, 0.0003, 0.0007  # the rates of 04-your-turn
FIRST_STEP = f"{1 - math.exp(-A * 1500):.3f}"
MTTF = 1 / A + 1 / B + 1 / C - 1 / (A + B) - 1 / (A + C) - 1 / (B + C) + 1 / (A + B + C)


def test_each_step_is_marked_alone_and_found_again(page):
    box, question = page.locator(".relkit-exercise").nth(1), page.locator(".relkit-question")
    assert answer(box, FIRST_STEP, 0).startswith("✓ Right so far.")
    assert answer(box, f"{1 / A + 1 / B + 1 / C:,.0f} h").startswith("✗")
    question.get_by_role("button").first.click()
    before = entries(box), box.inner_text(), question.inner_text()
    go(page)
    assert (entries(box), box.inner_text(), question.inner_text()) == before
    assert answer(box, f"{MTTF / 24:.1f} days").startswith("✓ Correct.")
    work = saved(page)["04-your-turn"]
    assert (work.result, work.first) == ("solved", "missed")
    assert work.boxes[""].done[0] and not work.boxes[""].done[1] and work.first_date < work.date
    press(box, "Start again")
    press(question, "Start again")
    go(page)
    assert not any(entries(box)) and "✗" not in question.inner_text()


def test_a_formula_is_marked_and_shown_back(page):
    box = page.locator(".relkit-exercise").nth(2)
    assert answer(box, "2λ(1-e^(-λt))/(2-e^(-λt))").startswith("✓ Correct. I read your entry as")
    assert "".join(box.locator(".reply mfrac").first.text_content().split()) == "2λ(1−e−λt)2−e−λt"
    assert answer(box, "λ").startswith("✗")


def test_the_right_number_with_the_wrong_choice_is_not_right(page):
    box, problem = page.locator(".relkit-exercise").nth(3), rk.exercise("05-where-the-spare-goes")._problem
    choice = next(step for step in problem.steps if hasattr(step, "options"))
    press(box, next(option for option in choice.options if option != choice.answer))
    assert answer(box, str(problem.answer)).startswith("Half an answer.")
    press(box, choice.answer)
    assert answer(box, str(problem.answer)).startswith("✓ Correct.")


def test_the_solution_is_a_miss_until_new_numbers_are_solved(page):
    box = page.locator(".relkit-exercise").first
    press(box, "Solution")
    assert "0.8976" in box.inner_text() and "without the solution" in answer(box, "0.898")
    assert saved(page)["02-router-mission"].result == "missed"
    press(box, "New numbers")
    go(page)
    text = box.evaluate("box => box.querySelector('.on-screen').textContent")
    rate, days = float(re.search(r"rate of ([\d.]+)×10−5", text)[1]), int(re.search(r"(\d+) days", text)[1])
    assert (rate, days) != (5, 90) and "0.8976" not in text
    assert answer(box, f"exp(-{rate}e-5 * 24 * {days})").startswith("✓ Correct.")
    work = saved(page)["02-router-mission"]
    assert work.result == "solved"
    assert rk.exercise("02-router-mission", work.boxes[""].seed).check(work.boxes[""].entries[0])


def test_the_notebooks_record_of_either_version_is_added_to_the_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELKIT_PROGRESS", raising=False)
    (tmp_path / record.FILE).write_text('{"version": 1, "results": {"01-old": "solved"}}')
    first_version = (tmp_path / record.FILE).read_bytes()
    rk.exercise("04-your-turn").check(FIRST_STEP, step=1)
    rk.exercise("02-router-mission").check(math.exp(-5e-5 * 90))
    theirs = record.read(tmp_path / record.FILE)
    router, box = page.locator(".relkit-exercise").all()[:2]
    answer(router, "0.898")
    assert "added" in load(page, first_version) and saved(page)["01-old"] == theirs["01-old"]
    load(page, (tmp_path / record.FILE).read_bytes())
    assert entries(box)[0] == FIRST_STEP and entries(router) == ["0.898"]
    ours = saved(page)
    assert ours["04-your-turn"] == theirs["04-your-turn"]
    work = ours["02-router-mission"]
    assert (work.first, work.result, work.slips) == ("missed", "solved", theirs["02-router-mission"].slips)
    broken = {"version": 2, "results": {}, "work": {"a": {"boxes": {"": {"entries": [1]}}}}}
    for bad in (b"", b"[]", b"null", b'{"version": 1, "results": {"a": "x"}}', json.dumps(broken).encode()):
        assert "not a progress record" in load(page, bad)
    assert "newer" in load(page, b'{"version": 3}') and saved(page) == ours


def test_the_index_has_parts_and_progress_and_two_courses_keep_apart(page, sites, tmp_path):
    answer(page.locator(".relkit-exercise").first, "0.898")
    answer(page.locator(".relkit-exercise").nth(1), FIRST_STEP, 0)
    go(page, (shutil.copytree(sites[0], tmp_path / "other") / "index.html").as_uri())
    assert "Start: 02 · Rates" in page.inner_text("main") and "solved" not in page.inner_text("main")
    go(page, (sites[0] / "index.html").as_uri())
    listed = page.locator("h2, .lessons div").all_inner_texts()
    assert listed == ["Core", "Rates Lecture", "Last", "Further", "Next", "More lessons", "Mine"]
    assert "1 of 5 solved" in page.inner_text(".lecture") and "Next: finish" in page.inner_text("main")
    page.locator(".reply a").click()
    page.wait_for_function(
        f"{READY} && Math.abs(document.querySelector(':target').getBoundingClientRect().top) < 5"
    )
    assert entries(page.locator(":target"))[0] == FIRST_STEP


@pytest.mark.parametrize(
    "refusal",
    [
        "Object.defineProperty(window, 'localStorage', { get() { throw new Error('forbidden') } })",
        "Storage.prototype.setItem = () => { throw new Error('full') }",
    ],
)
def test_a_browser_that_keeps_nothing_says_so_and_still_marks(visit, refusal):
    with visit(before=refusal) as page:
        assert "cannot keep your answers" in page.get_by_role("alert").inner_text()
        assert answer(page.locator(".relkit-exercise").first, "0.898").startswith("✓")
        assert saved(page)["02-router-mission"].result == "solved"


def test_code_and_the_answers_to_try_this_are_folded(page):
    assert not re.search("import relkit|folded|Run all cells", page.inner_text("main"))
    page.get_by_text("Python code").first.click()
    page.get_by_text("Answers", exact=True).click()
    assert "import relkit" in page.inner_text("main") and "folded" in page.inner_text("main")


def test_homework_has_its_names_numbers_and_nothing_to_mark_them_with(sites, visit):
    (file,) = sites[1].glob("02-*.html")
    router = rk.exercise("02-router-mission", seed="Ada Lovelace")
    with visit(file.as_uri()) as page:
        assert re.search(r"voyage of \d+ days", repr(router))[0] in page.inner_text("main")
        assert page.locator(".relkit-exercise").count() == 4 and "(c) In parallel" in page.inner_text("main")
        assert page.locator(":is(.relkit-exercise, .relkit-question) :is(input, button)").count() == 0
    source = file.read_text(encoding="utf-8")
    assert source.count("data-live=") == 1, "the explorer's frames, and nothing else"
    assert not any(
        text in source for text in (f"{router.answer:.4f}", str(router.answer)[:6], "Hint", "folded", "✓")
    )
    assert quote(file.name) in (sites[1] / "index.html").read_text(encoding="utf-8")


def test_a_dark_phone(visit):
    with visit(viewport=PHONE, color_scheme="dark") as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        left, right = (panel.bounding_box() for panel in page.locator(".panel").all()[:2])
        assert left["x"] == right["x"] and left["width"] > 350
        script = "['color', 'backgroundColor'].map(c => +getComputedStyle(document.body)[c].match(/\\d+/))"
        ink, paper = page.evaluate(script)
        assert ink > 200 and paper < 40


def test_on_a_phone_an_equation_is_broken_into_lines_or_says_that_it_scrolls(visit):
    with visit(viewport=PHONE) as page:
        long_sum, fraction = page.locator(".wide").all()[:2]
        assert long_sum.text_content() == "y=" + "+".join(f"x{n}" for n in range(40)) + "=0.938854"
        assert long_sum.evaluate("sum => sum.scrollWidth <= sum.clientWidth")
        first, second = (term.bounding_box()["y"] for term in long_sum.locator("math").all()[:2])
        assert first < second + 5, "it is read in its order"
        assert "Scroll" in fraction.evaluate("node => getComputedStyle(node, '::before').content")
        page.set_viewport_size({"width": 800, "height": 390})
        page.wait_for_function("document.querySelector('.broken').offsetWidth > 390")


def test_without_javascript_it_is_the_printed_page(visit):
    with visit(java_script_enabled=False) as page:
        text = page.inner_text("main")
        assert page.locator("input, button, select").count() == 0
        assert page.locator(".relkit-explorer img").count() == 3
        assert "shown at rate = 0.8" in text and "(c) In parallel" in text and "90 days" in text
        assert not re.search("Correct|Not yet|Hint|folded", text)

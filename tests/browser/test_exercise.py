"""A student answers the questions and exercises of a real lesson, in JupyterLab."""

import json
import math
import re

from browser.harness import open_notebook, relkit_lab, write_notebook

import relkit as rk
from relkit.course.exercises.writing import to_plain

LESSON = "02-constant-failure-rate.ipynb"
ROUTER = math.exp(-5e-5 * 90 * 24)


def results(folder):
    return json.loads((folder / "relkit-progress.json").read_bytes())["results"]


def test_a_lesson_is_answered_wrongly_and_rightly_and_reopens_as_plain_text(browser, server, folder):
    guess = rk.question(re.search(r'rk\.question\(\\"(.+?)\\"', (folder / LESSON).read_text("utf-8"))[1])
    right = ord(guess.answer) - ord("a")
    with open_notebook(browser, server, LESSON) as notebook:
        notebook.run_all()
        question = notebook.panel.locator(".relkit-question").filter(has_text="Guess first")
        question.get_by_role("button").nth(right - 1).click()
        question.get_by_text("Not yet").wait_for()
        assert results(folder) == {guess.name: "missed"}
        question.get_by_role("button").nth(right).click()
        question.get_by_text("✓ Correct").wait_for()

        box = notebook.panel.locator(".relkit-exercise").filter(has_text="02-router-mission")
        box.locator("input").fill(f"{1 - ROUTER:.4f}")
        box.get_by_role("button", name="Check").click()
        box.get_by_text("probability of failure").wait_for()
        assert "0.89" not in box.inner_text() and results(folder)["02-router-mission"] == "missed"
        box.get_by_role("button", name="Hint").click()
        box.get_by_text("Hint 1 of").wait_for()
        box.locator("input").fill("e^(-0.00005 × 2160)")
        box.locator("input").press("Enter")
        box.get_by_text("✓ Correct").wait_for()
        box.locator("p", has_text="I read your entry as").locator("mjx-container").wait_for()
        box.get_by_role("button", name="Solution").click()
        box.get_by_text("Solution.").wait_for()
        assert results(folder) == {guess.name: "solved", "02-router-mission": "solved"}
        assert notebook.complaints() == []
        notebook.save()

    saved = (folder / LESSON).read_text("utf-8")
    assert not re.search(r"widget-view|Correct\.|Not yet|Solution\.\*|Hint 1", saved)
    with open_notebook(browser, server, LESSON) as notebook:
        notebook.panel.get_by_text("02-router-mission").last.wait_for()
        notebook.panel.get_by_text("To answer here").last.wait_for()
        notebook.panel.get_by_text("Guess first").last.wait_for()
        assert notebook.panel.locator(".relkit-box").count() == 0
        assert not re.search("model not found|Loading widget", notebook.panel.inner_text())


def test_each_step_is_marked_alone_and_the_work_outlasts_the_server(browser, tmp_path):
    folder = tmp_path / "course"
    folder.mkdir()
    sources = [
        'rk.exercise("04-your-turn")',
        'rk.exercise("13-what-to-improve")',
        'rk.question("04-two-valves")',
    ]
    write_notebook(folder / "steps.ipynb", "import relkit as rk", *sources)

    def enter(step, text, reply):
        step.locator("input").fill(text)
        step.locator("input").press("Enter")
        step.get_by_text(reply).first.wait_for()

    with relkit_lab(folder) as server, open_notebook(browser, server, "steps.ipynb") as notebook:
        notebook.run_all()
        twin, decision = (notebook.panel.locator(".relkit-exercise").nth(i) for i in (0, 1))
        twin.get_by_role("button", name="New numbers").click()
        seed = int(twin.get_by_text("seed").locator("code").last.inner_text())
        answers = [f"{part.answer:.7g}" for part in rk.exercise("04-your-turn", seed)._problem.parts]
        for i, answer in enumerate(answers):
            step = twin.locator(".relkit-step").nth(i)
            enter(step, answers[i - 1], "✗")  # another step's value
            enter(step, answer, "✓")
        choice, number = (decision.locator(".relkit-step").nth(i) for i in (0, 1))
        choice.get_by_role("button", name="diesel").click()
        choice.get_by_text("✗").wait_for()
        enter(number, "0.00806", "your choice at step 1 is not")
        choice.get_by_role("button", name="board").click()
        choice.get_by_text("✓").wait_for()
        notebook.panel.locator(".relkit-question button").nth(2).click()
        notebook.panel.locator(".relkit-question").get_by_text("✓").wait_for()
        assert results(folder) == {
            "04-your-turn": "solved",
            "13-what-to-improve": "missed",
            "04-two-valves": "solved",
        }

    with relkit_lab(folder) as server, open_notebook(browser, server, "steps.ipynb") as notebook:
        notebook.run_all()
        twin, decision = (notebook.panel.locator(".relkit-exercise").nth(i) for i in (0, 1))
        twin.get_by_text("✓ Correct").wait_for()
        assert [field.input_value() for field in twin.locator("input").all()] == answers
        assert twin.locator(".relkit-done").count() == len(answers) and str(seed) in twin.inner_text()
        assert "board" in decision.locator("input").first.input_value()
        assert "Correct" not in decision.inner_text(), "its number was never checked with the right choice"
        notebook.panel.locator(".relkit-question").get_by_text("✓").wait_for()
        twin.get_by_role("button", name="Solution").click()
        twin.get_by_text("Solution.").wait_for()
        assert results(folder)["04-your-turn"] == "solved"
        twin.get_by_role("button", name="Start again").click()
        notebook.wait_until(lambda: "✓" not in twin.inner_text(), "an empty box")
        assert {field.input_value() for field in twin.locator("input").all()} == {""}


def test_the_keyboard_alone_is_enough(browser, server, folder):
    question = rk.question(rk.question_names()[0])
    sources = [
        f'import relkit as rk\nrk.question("{question.name}")',
        'ex = rk.exercise("02-router-mission")\nex',
    ]
    write_notebook(folder / "keys.ipynb", *sources, "0")
    with open_notebook(browser, server, "keys.ipynb") as notebook:
        notebook.run_all()
        keyboard, box = notebook.page.keyboard, notebook.panel.locator(".relkit-exercise")
        box.locator("input").wait_for()
        options = notebook.panel.locator(".relkit-question button")

        def tab_to(target):
            for _ in range(40):
                if target.evaluate("element => element === document.activeElement"):
                    return
                keyboard.press("Tab")
            raise AssertionError(f"Tab never reaches {target}")

        notebook.panel.locator(".jp-Cell").first.focus()
        for index, key in enumerate(["Enter", "Space"]):
            tab_to(options.nth(index))
            assert " ".join(to_plain(question.options[index]).split()) in options.nth(index).text_content()
            keyboard.press(key)
            notebook.panel.locator(".relkit-option").nth(index).and_(
                notebook.panel.locator(".relkit-chosen")
            ).wait_for()

        tab_to(box.locator("input"))
        keyboard.type(f"{ROUTER:.1%}\n")
        box.get_by_text("✓ Correct").wait_for()
        tab_to(box.get_by_role("button", name="New numbers"))
        keyboard.press("Enter")
        box.get_by_text("seed").wait_for()
        notebook.wait_until(lambda: "Correct" not in box.inner_text(), "the old reply to go")
        assert box.locator("input").input_value() == ""
        box.locator("input").focus()
        keyboard.type(f"{notebook.evaluate('ex.answer')}\n")
        box.get_by_text("✓ Correct").wait_for()

        output = notebook.run_cell(2, f"ex.check({ROUTER / 2})")
        output.get_by_text("Not yet").wait_for()
        assert len(notebook.cells()) == 3, "typing reached the notebook's own shortcuts"

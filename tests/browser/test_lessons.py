"""Every lesson, as a student meets it in JupyterLab."""

import pytest
from browser.harness import PEAK_MEMORY, open_notebook
from lessons.shipped import LESSONS
from sizes import size

BINDER_ALLOWANCE_MB = 400


def move_every_control(explorer, name):
    assert explorer.sliders, f"{name} has no slider"
    for number, slider in enumerate(explorer.sliders, 1):
        ends = []
        with explorer.put_back(slider):
            for key in ("Home", "End"):
                explorer.press(slider, key)
                ends.append(explorer.shown())
                assert explorer.errors() == [], f"{name}, slider {number} at {key}"
        assert ends[0] != ends[1], f"{name}, slider {number} changes nothing"
    for menu in explorer.root.locator("select").all():
        choices = set()
        for index in reversed(range(menu.locator("option").count())):
            menu.select_option(index=index)
            explorer.touched()
            choices.add(explorer.shown())
            assert explorer.errors() == [], f"{name}, choice {index + 1}"
        assert len(choices) > 1, f"{name} has a menu that changes nothing"
    for box in explorer.root.locator("input[type=checkbox]").all():
        before = explorer.shown()
        explorer.press(box, "Space")
        assert explorer.shown() != before, f"{name} has a tick box that changes nothing"
        assert explorer.errors() == []


@pytest.mark.parametrize("lesson", size(LESSONS[2:3], LESSONS), ids=lambda path: path.stem)
def test_a_lesson_reads_well_unrun_then_runs_and_its_explorers_move(browser, server, lesson):
    with open_notebook(browser, server, lesson.name) as notebook:
        saved = [output.get("data", {}) for cell in notebook.cells() for output in cell.get("outputs", ())]
        pictures = notebook.panel.locator(".jp-OutputArea img[alt]:not([alt=''])")
        expected = sum("image/png" in data for data in saved)
        notebook.wait_until(lambda: pictures.count() == expected, "the saved pictures, though untrusted")
        assert "model not found" not in notebook.panel.text_content()

        notebook.run_all()
        explorers = notebook.explorers()
        assert notebook.complaints() == []
        assert explorers
        for number, explorer in enumerate(explorers, 1):
            others = [other for other in explorers if other is not explorer]
            before = [other.shown() for other in others]
            move_every_control(explorer, f"explorer {number}")
            assert [other.shown() for other in others] == before, f"explorer {number} moves another"
        assert notebook.complaints() == []
        assert float(notebook.evaluate(PEAK_MEMORY)) < BINDER_ALLOWANCE_MB

"""Opening the course, dragging and saving, in JupyterLab."""

import json

from browser.harness import open_notebook, write_notebook

from relkit.course.lessons import shipped_lessons

VIEW = """
import time
import relkit as rk

def view(rate):
    time.sleep(0.2)  # far slower than the hand
    part = rk.Exponential(rate=rate)
    return rk.plot(part, until=4, ylim=(0, 1)), {"MTTF": part.mttf()}
"""


def explorer_at(rate):
    return f"rk.explore(view, rate=rk.slider(0.1, 5, value={rate}))"


def test_the_printed_address_opens_the_first_lesson(browser, server):
    with open_notebook(browser, server) as notebook:
        assert notebook.name == shipped_lessons()[0].name


def test_a_fast_drag_builds_no_queue_and_ends_on_the_right_picture(browser, server, folder):
    write_notebook(folder / "drag.ipynb", VIEW, explorer_at(1), explorer_at(5))
    with open_notebook(browser, server, "drag.ipynb") as notebook:
        notebook.run_all()
        dragged, started_there = notebook.explorers()
        assert dragged.shown() != started_there.shown()
        waiting = dragged.drag_across(dragged.sliders[0])
        assert dragged.shown() == started_there.shown()
        assert dragged.shown()[1].endswith("0.2")
        assert 1 <= waiting <= 2


def test_run_save_and_reopen_shows_a_picture_for_the_explorer(browser, server, folder):
    write_notebook(folder / "saved.ipynb", VIEW, explorer_at(1))
    with open_notebook(browser, server, "saved.ipynb") as notebook:
        notebook.run_all()
        notebook.save()
        notebook.save()  # the hook must not make the file look changed by someone else
        (explorer,) = notebook.explorers()
        before = explorer.shown()
        explorer.press(explorer.sliders[0], "End")
        assert explorer.shown() != before, "saving killed the live explorer"

    saved = json.loads((folder / "saved.ipynb").read_bytes())
    assert set(saved["cells"][1]["outputs"][0]["data"]) == {"text/html", "image/png", "text/plain"}
    assert "widgets" not in saved["metadata"]

    with open_notebook(browser, server, "saved.ipynb") as notebook:
        picture = notebook.panel.locator(".jp-OutputArea img")
        assert picture.evaluate("async image => { await image.decode(); return image.naturalWidth }") > 200
        assert "model not found" not in notebook.panel.text_content()

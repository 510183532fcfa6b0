"""A student answers an exercise of a real lesson, in JupyterLab."""

import math

from browser.harness import open_notebook


def test_a_wrong_answer_a_hint_and_then_the_right_answer(browser, server):
    right = math.exp(-5e-5 * 90 * 24)
    with open_notebook(browser, server, "02-constant-failure-rate.ipynb") as notebook:
        notebook.panel.get_by_text("a voyage of 90 days").last.wait_for()  # saved, before any run
        notebook.run_all()
        assert notebook.complaints() == []
        cells = notebook.cells()
        index = next(i for i, cell in enumerate(cells) if '"02-router-mission"' in cell["source"]) + 1
        router = cells[index]["source"].removesuffix(".check(...)")
        notebook.panel.locator(".jp-Cell").nth(index).get_by_text("Not answered yet").wait_for()

        output = notebook.run_cell(index, f"{router}.check({1 - right:.4f})")
        output.get_by_text("Not yet").wait_for()
        assert "looks like the probability of failure" in output.inner_text()
        assert "0.89" not in output.inner_text()

        notebook.run_cell(index, f"{router}.hint()").get_by_text("Hint 1 of 2").wait_for()
        assert output.inner_text().count("Hint") == 1

        notebook.run_cell(index, f'{router}.check("{right:.1%}")').get_by_text("Correct").wait_for()
        assert output.inner_text().strip() == "✓ Correct."
        assert notebook.complaints() == []

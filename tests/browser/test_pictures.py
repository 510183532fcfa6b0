"""Pictures in JupyterLab: live, freshly run, and reopened without trust."""

import nbformat
from browser.harness import open_notebook, write_notebook

TYPED = 'A $5 <b> & a $6 "pump"'
CELLS = [
    f"import relkit as rk\ntyped = {TYPED!r}\npump = rk.Exponential(rate=2)\nrk.plot(pump, alt=typed)",
    "rk.draw(pump, alt='One block')",
    """def view(rate):
    part = rk.Exponential(rate=rate)
    return rk.plot({typed: part}, until=4, alt=f"Rate {rate}"), {typed: part.mttf()}

rk.explore(view, rate=rk.slider(1, 5, value=4))""",
]


def test_alt_text_and_key_numbers_reach_the_page_live_and_saved(browser, server, folder):
    write_notebook(folder / "alt.ipynb", *CELLS)
    folded = nbformat.read(folder / "alt.ipynb", 4)
    folded.cells[-1].metadata["jupyter"] = {"source_hidden": True}
    nbformat.write(folded, folder / "alt.ipynb")

    def alts():
        return [image.get_attribute("alt") for image in notebook.panel.locator(".jp-OutputArea img").all()]

    with open_notebook(browser, server, "alt.ipynb") as notebook:
        notebook.run_all()
        (explorer,) = notebook.explorers()
        assert alts() == [TYPED, "One block"]
        explorer.press(explorer.sliders[0], "End")
        notebook.settle()
        assert TYPED in explorer.root.get_by_role("img", name="Rate 5").text_content()
        notebook.save()

    saved = nbformat.read(folder / "alt.ipynb", 4)
    saved.metadata["edited"] = True  # so that its signature does not match
    nbformat.write(saved, folder / "untrusted.ipynb")
    with open_notebook(browser, server, "untrusted.ipynb") as notebook:
        notebook.wait_until(lambda: len(alts()) == 3, "the saved pictures")
        assert not any(cell["metadata"].get("trusted") for cell in notebook.cells())
        assert alts() == [TYPED, "One block", "Rate 4"]
        output = notebook.panel.locator(".jp-OutputArea").last
        assert output.locator("img").evaluate("async one => { await one.decode(); return one.width }") == 620
        assert f"{TYPED}: 0.25" in output.inner_text()


def test_a_figure_shows_once_with_or_without_pyplot(browser, server, folder):
    write_notebook(
        folder / "figures.ipynb",
        "import relkit as rk\npump = rk.Exponential(rate=2)\nrk.plot(pump).figure()",
        "import matplotlib.pyplot as plt\nfig, ax = plt.subplots()\nrk.plot(pump, ax=ax)",
        "rk.plot(pump).figure()",
        "rk.plot(pump)",
    )
    with open_notebook(browser, server, "figures.ipynb") as notebook:
        notebook.run_all()
        assert notebook.complaints() == []
        shown = [sum("image/png" in output["data"] for output in c["outputs"]) for c in notebook.cells()[:4]]
        assert shown == [1, 1, 1, 1]

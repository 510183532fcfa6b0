"""From key press to new picture in real JupyterLab: every explorer against a plain `interact`.

python tests/benchmarks/sliders.py [LESSON...]

The `interact` draws a new two-panel figure. It is added to each lesson and timed there, before and after the
explorers, so that a ratio compares like with like on a machine whose load changes. An explorer's time is the
median over single steps of all its sliders. Each explorer's first slider is also dragged from end to end.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import nbformat

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from browser.harness import Explorer, chromium, find_chromium, open_notebook, relkit_lab

from relkit.course.lessons import find_lessons, read_notebook

PLAIN = """
import ipywidgets, matplotlib.pyplot, numpy

@ipywidgets.interact(rate=ipywidgets.FloatSlider(1, min=0.1, max=5, step=0.1))
def plain(rate):
    times = numpy.linspace(0, 4, 200)
    figure, (left, right) = matplotlib.pyplot.subplots(1, 2, figsize=(9, 3.2))
    left.plot(times, numpy.exp(-rate * times))
    right.plot(times, rate * numpy.exp(-rate * times))
    left.set(xlabel="t", ylabel="R(t)")
    right.set(xlabel="t", ylabel="f(t)")
    matplotlib.pyplot.show()
"""
# Both times are taken in the page, so that Playwright's own delays count for neither side. An image is
# ready when it has loaded, and an SVG when it has been laid out, which getBBox waits for.
STOPWATCH = """root => {
    root.addEventListener('keydown', event => { root.pressed = event.timeStamp; root.drawn = null }, true);
    root.addEventListener('load', () => { root.drawn = performance.now() }, true);
    const picture = root.querySelector('.relkit-picture');
    if (picture) new MutationObserver(() => {
        picture.querySelector('svg').getBBox();
        root.drawn = performance.now();
    }).observe(picture, {childList: true, subtree: true});
}"""
KEYS = ["ArrowRight"] * 3 + ["ArrowLeft"] * 4 + ["ArrowRight"]
MOST_WAITING = 2  # the move being drawn, and the one sent as its answer arrives


def step_times(explorer):
    """Milliseconds for each key press that brought a new picture."""
    explorer.root.scroll_into_view_if_needed()
    explorer.root.evaluate(STOPWATCH)
    times = []
    for slider in explorer.sliders:
        for key in KEYS:
            explorer.press(slider, key)
            explorer.notebook.settle()
            times.append(explorer.root.evaluate("root => root.drawn && root.drawn - root.pressed"))
    return [time for time in times if time]


def drag(explorer):
    """The longest queue in a fast drag, and whether the drag ended on the numbers of the slider's end."""
    slider = explorer.sliders[0]
    waiting = explorer.drag_across(slider)
    _, dragged = explorer.shown()
    for key in ("Home", "End"):
        explorer.press(slider, key)
        _, stepped = explorer.shown()
    return waiting, dragged == stepped


def measure(browser, server, folder, lesson):
    source = read_notebook(lesson)
    source.cells.append(nbformat.v4.new_code_cell(PLAIN))
    nbformat.write(source, folder / lesson.name)
    with open_notebook(browser, server, lesson.name) as notebook:
        notebook.run_all()
        if complaints := notebook.complaints():
            sys.exit(f"{lesson.name}: {complaints}")
        root = notebook.panel.locator(".widget-interact").last
        root.locator("img").wait_for()
        plain = Explorer(notebook, root)
        explorers = notebook.explorers()
        baseline = step_times(plain)
        times = [median(step_times(explorer)) for explorer in explorers]
        baseline += step_times(plain)
        return [(time, median(baseline), *drag(one)) for time, one in zip(times, explorers, strict=True)]


def main():
    if find_chromium() is None:
        print("The slider benchmark was skipped: it needs Chromium on the PATH or named by RELKIT_CHROMIUM.")
        return 0
    print("| Explorer | ms | interact (ms) | Ratio | Longest queue | Ends right |\n|---|--:|--:|--:|--:|---|")
    ratios, drags_well = [], True
    with tempfile.TemporaryDirectory() as folder, relkit_lab(folder) as server, chromium() as browser:
        for lesson in find_lessons(sys.argv[1:]):
            results = measure(browser, server, Path(folder), lesson)
            for number, (time, plain, waiting, right) in enumerate(results, 1):
                ratios.append(time / plain)
                drags_well &= right and waiting <= MOST_WAITING
                cells = (
                    f"{time:.0f} | {plain:.0f} | {time / plain:.2f} | {waiting} | {'yes' if right else 'NO'}"
                )
                print(f"| {lesson.stem}, {number} | {cells} |", flush=True)
    print(f"\nMedian ratio: {median(ratios):.2f} (at most 0.25). Worst: {max(ratios):.2f} (at most 1).")
    return int(not (drags_well and median(ratios) <= 0.25 and max(ratios) <= 1))


if __name__ == "__main__":
    sys.exit(main())

"""Each lesson's time from first cell to last, and its kernel's peak memory.

python tests/benchmarks/lessons.py [LESSON...]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from browser.harness import PEAK_MEMORY

from relkit.course.kernel import run_notebook
from relkit.course.lessons import find_lessons, read_notebook

MOST_MB = 400


def measure(lesson):
    notebook = read_notebook(lesson)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("_began = __import__('time').perf_counter()"))
    report = f"print(__import__('time').perf_counter() - _began, {PEAK_MEMORY})"
    notebook.cells.append(nbformat.v4.new_code_cell(report))
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(lesson.parent, Path(scratch) / "course") / lesson.name
        nbformat.write(notebook, copy)
        seconds, megabytes = run_notebook(copy).cells[-1].outputs[0].text.split()
    return float(seconds), float(megabytes)


def main():
    print("| Lesson | Seconds | Peak memory (MB) |\n|---|--:|--:|")
    results = []
    for lesson in find_lessons(sys.argv[1:]):
        seconds, megabytes = measure(lesson)
        results.append((seconds, megabytes))
        print(f"| {lesson.stem} | {seconds:.1f} | {megabytes:.0f} |", flush=True)
    slowest, largest = map(max, zip(*results, strict=True))
    print(f"\nSlowest: {slowest:.1f} s (goal: about 10). Largest: {largest:.0f} MB (limit: {MOST_MB}).")
    return int(largest >= MOST_MB)


if __name__ == "__main__":
    sys.exit(main())

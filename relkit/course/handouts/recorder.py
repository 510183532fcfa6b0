"""An IPython extension that adds to a lesson's outputs what a web page needs to bring them to life."""

import io
import os
import re
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from IPython.core.formatters import JSONFormatter

from relkit.course.exercises.interface import Exercise, Question
from relkit.course.exercises.writing import tidy
from relkit.course.handouts.edition import LIVE
from relkit.course.handouts.frames import frames, panels
from relkit.course.handouts.marking import marking
from relkit.course.lessons import read_notebook
from relkit.display.charts.layout import lay_out
from relkit.display.charts.pictures import Picture
from relkit.display.widgets.explorers import Explorer

ROOM = 1_300_000  # bytes for the frames of one page


def load_ipython_extension(shell: Any) -> None:
    cells = read_notebook(Path(os.environ["RELKIT_LESSON"])).cells
    explorers = sum(cell.source.count("explore(") for cell in cells if cell.cell_type == "code")
    prose_after = {
        cell.source: after.source
        for cell, after in zip(cells, cells[1:], strict=False)
        if after.cell_type == "markdown"
    }
    running: list[str] = []
    shell.events.register("pre_run_cell", lambda cell: running.append(cell.raw_cell))

    def explorer(shown: Explorer) -> dict[str, Any]:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return frames(shown, _numbers_in(prose_after.get(running[-1], "")), ROOM // max(explorers, 1))

    formatter = JSONFormatter(parent=shell.display_formatter, print_method="_relkit_live_")
    formatter.for_type(Explorer, explorer)
    formatter.for_type(Picture, lambda shown: {"kind": "picture", "panels": panels(lay_out(shown.rows))})
    formatter.for_type(Question, _question)
    # Homework is not marked at all: whatever could mark an answer would also give it away.
    formatter.for_type(Exercise, (lambda _: {"kind": "exercise"}) if "RELKIT_SEED" in os.environ else marking)
    shell.display_formatter.formatters[LIVE] = formatter


def _numbers_in(prose: str) -> list[float]:
    """The values that the text under an explorer asks the reader to try."""
    asked = re.sub(r"(?m)^\d+\. ", "", prose.partition("<details")[0])
    return [float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", asked)]


def _question(question: Question) -> dict[str, Any]:
    """`texts` are the options, and then their replies."""
    texts = [f"({letter}) {tidy(option.text)}" for letter, option in question.choices.items()]
    return {"kind": "question", "texts": texts + [question.reply(letter) for letter in question.choices]}

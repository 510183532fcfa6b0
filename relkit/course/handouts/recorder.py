"""An IPython extension that adds to a lesson's outputs what a web page needs to bring them to life."""

import io
import os
import warnings
from contextlib import redirect_stdout
from itertools import takewhile
from pathlib import Path
from typing import Any

from IPython.core.formatters import JSONFormatter

from relkit.course.exercises.interface import Exercise, Question, is_key
from relkit.course.handouts.edition import LIVE
from relkit.course.handouts.frames import frames, panels
from relkit.course.handouts.marking import exercise_data, question_data
from relkit.course.lessons import read_notebook
from relkit.display.charts.layout import lay_out
from relkit.display.charts.pictures import Picture
from relkit.display.widgets.explorers import Explorer

ROOM = 1_000_000  # bytes for the frames of one page


def load_ipython_extension(shell: Any) -> None:
    cells = read_notebook(Path(os.environ["RELKIT_LESSON"])).cells
    explorers = sum(cell.source.count("explore(") for cell in cells if cell.cell_type == "code")
    running: list[str] = []
    shell.events.register("pre_run_cell", lambda cell: running.append(cell.raw_cell))
    # Homework is not marked at all: whatever could mark an answer would also give it away.
    is_homework = "RELKIT_SEED" in os.environ and not is_key()

    def explorer(shown: Explorer) -> dict[str, Any]:
        place = next((i for i, cell in enumerate(cells) if cell.source == running[-1]), len(cells))
        later = takewhile(lambda cell: "explore(" not in cell.source, cells[place + 1 :])
        prose = [cell.source for cell in later if cell.cell_type == "markdown"]
        tasks, _, answers = next((x for x in prose if "Try this" in x), "".join(prose[:1])).partition(
            "<details"
        )
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return frames(
                shown,
                tasks,
                "" if is_homework else answers.partition("</details")[0],
                ROOM // max(explorers, 1),
            )

    formatter = JSONFormatter(parent=shell.display_formatter, print_method="_relkit_live_")
    formatter.for_type(Explorer, explorer)
    formatter.for_type(Picture, lambda shown: {"kind": "picture", "panels": panels(lay_out(shown.rows))})
    formatter.for_type(Question, (lambda _: {"kind": "question"}) if is_homework else question_data)
    formatter.for_type(Exercise, (lambda _: {"kind": "exercise"}) if is_homework else exercise_data)
    shell.display_formatter.formatters[LIVE] = formatter

"""An exam paper: a notebook's exercises and questions, with nothing from which to find their answers.

This is also an IPython extension, which adds each item's parts to its output as the notebook runs.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from IPython.core.formatters import JSONFormatter
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from relkit.course.exercises.attempts import asks, digits_wanted, working
from relkit.course.exercises.draws import digest
from relkit.course.exercises.interface import Exercise, Question
from relkit.course.exercises.problems import Choice, Problem
from relkit.course.exercises.quantities import Quantity
from relkit.course.exercises.writing import tex, tidy
from relkit.course.handouts import pdf, pictures, web
from relkit.course.handouts.chapter import flatten
from relkit.course.handouts.edition import Edition
from relkit.course.lessons import CHECK, CourseError, has_tag

ITEM = "application/vnd.relkit.item+json"
_LETTERS = "BCDFGHJKLMNPRSTV"
_FOLDED = re.compile(r"<details.*?(</details>|\Z)", re.DOTALL | re.IGNORECASE)


def load_ipython_extension(shell: Any) -> None:
    formatter = JSONFormatter(parent=shell.display_formatter, print_method="_relkit_item_")
    formatter.for_type(Exercise, _exercise)
    formatter.for_type(Question, _question)
    shell.display_formatter.formatters[ITEM] = formatter


def _exercise(exercise: Exercise) -> dict[str, str]:
    problem = exercise._problem
    if problem.needs_notebook or not problem.stands_alone:
        return {"name": exercise.name}
    steps = [
        re.sub(r"^(\*\*.*?\*\* )?Enter ", r"\1Give ", re.sub(r" \(typed `[^`]*`\)", "", ask))
        + (f" The options are: {'; '.join(part.options)}." if isinstance(part, Choice) else "")
        for ask, part in zip(asks(problem), problem.parts, strict=True)
    ]
    text = "\n\n".join([tidy(problem.statement), *steps, digits_wanted(problem)])
    answers = f"**Answer{'s' * bool(problem.steps)}:** {'; '.join(map(_answer, problem.parts))}"
    return {
        "name": exercise.name,
        "kind": "exercise",
        "text": text,
        "key": f"{answers}\n\n{working(problem)}",
    }


def _answer(part: Problem) -> str:
    if isinstance(part, Quantity):
        return f"${tex(part.exact_answer())}$ {part.unit}".strip()
    answer = part.exact_answer()
    return answer._repr_latex_() if hasattr(answer, "_repr_latex_") else str(answer)


def _question(question: Question) -> dict[str, str]:
    options = "\\\n".join(f"({letter}) {tidy(option.text)}" for letter, option in question.choices.items())
    key = f"**Answer: ({question.answer}).** {tidy(question.choices[question.answer].reply)}"
    return {
        "name": question.name,
        "kind": "question",
        "text": f"{tidy(question.text)}\n\n{options}",
        "key": key,
    }


def paper(notebook: NotebookNode, path: Path, edition: Edition) -> tuple[dict[str, bytes], list[str]]:
    """The files of the paper, or of its key, and notes for the instructor."""
    is_lesson = any(CHECK in cell.source or has_tag(cell, "summary") for cell in notebook.cells)
    cells: list[NotebookNode] = []
    texts: list[str] = []
    kinds = {}
    notes = [f"{path.name} is a lesson, so its text is left out; tag a cell `exam` to print it."] * is_lesson
    for number, cell in enumerate(notebook.cells, 1):
        outputs = [output for output in cell.get("outputs", ()) if output.get("name") != "stderr"]
        hidden = any(has_tag(cell, tag) for tag in ("remove-cell", "answer", "solution"))
        items = [] if hidden else [out.data[ITEM] for out in outputs if ITEM in out.get("data", {})]
        outputs = [output for output in outputs if ITEM not in output.get("data", {})]
        before = len(cells)
        if cell.cell_type == "markdown" and (has_tag(cell, "exam") or not is_lesson):
            source = cell.source if edition.solutions else _FOLDED.sub("", cell.source)
            cells.append(NotebookNode(cell | {"source": source}))
        elif cell.cell_type == "markdown" and number == 1:  # a lesson's prose would give the answers
            cells.append(new_markdown_cell("".join(re.findall(r"\A\s*# .*", cell.source))))
        elif outputs and (has_tag(cell, "exam") or not is_lesson):
            shown = [out for out in outputs if has_tag(cell, "exam") or _is_picture(out)]
            cells.append(new_code_cell(metadata=cell.metadata))
            cells[-1].outputs = shown
            if len(shown) < len(outputs) and not hidden:
                notes.append(
                    f"{path.name}, cell {number}: its output is left out; tag it `exam` to print it."
                )
        for item in items:
            if "text" not in item:
                notes.append(f"{path.name}: {item['name']} needs a notebook, so it is left out.")
            elif item["text"] not in texts:
                texts.append(item["text"])
                parts = [f"**Problem {len(texts)}**", item["text"]]
                if edition.solutions:
                    parts = [f"{parts[0]} (`{item['name']}`)", item["text"], item["key"]]
                cells.append(new_markdown_cell("\n\n".join(parts)))
                kinds[str(len(cells))] = item["kind"]
        if len(cells) == before:
            cells.append(new_raw_cell())  # so that an error names the right cell
    if not texts:
        raise CourseError(f"{path.name} shows no exercise or question that can be set on paper.")

    # The letters tell papers apart, and match each to its key. They come from what is printed, not the seed.
    letters = "".join(_LETTERS[int(digit, 16)] for digit in f"{digest(''.join(texts)):016x}"[:4])
    edition = replace(edition, paper=letters, code=False, seed=edition.seed if edition.solutions else None)
    chapter = flatten(NotebookNode(new_notebook() | {"cells": cells}), path, edition)
    chapter.summary = []
    for part in chapter.cells:
        if part["cell"] in kinds:
            part["class"] = kinds[str(part["cell"])]
    page = BeautifulSoup(web.page(chapter, edition, [path]), "html.parser")
    for extra in page.select("nav, script"):
        extra.extract()
    files = {"pdf": pdf.handout(chapter, edition), "html": page.encode()}
    return {edition.file_name(path.stem, kind): files[kind] for kind in files}, notes + chapter.notes


def _is_picture(output: NotebookNode) -> bool:
    return any(kind in output.get("data", {}) for kind in pictures.TYPES)

"""A question bank in Moodle's GIFT format, so that graded work can live in the school's own system."""

import html
import math
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from contextlib import chdir, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from markdown_it import MarkdownIt

from relkit.course.exercises.attempts import digits_wanted
from relkit.course.exercises.interface import Exercise, Question, exercise, question
from relkit.course.exercises.problems import Choice, Problem
from relkit.course.exercises.quantities import Quantity
from relkit.course.exercises.questions import Option, Right, Wrong
from relkit.course.exercises.registry import build, find, variants
from relkit.course.exercises.writing import tidy
from relkit.course.lessons import CourseError, find_lessons, sources_in, title_of

MOST_VARIANTS = 200
# Moodle reads 99.5% as 99.5 and 1/3 as 1, and refuses a unit.
PLAIN_NUMBER = "Enter a plain number, with no unit, percent sign or fraction."
_ITEM = "application/vnd.relkit.quiz+json"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


def write_quiz(wanted: Iterable[str], out: Path, seed: str | None = None, variants: int = 10) -> str:
    """Write the bank for these lessons, and return a line that says what it holds."""
    if not 1 <= variants <= MOST_VARIANTS:
        raise CourseError(f"--variants must be between 1 and {MOST_VARIANTS}, got {variants}.")
    if out.suffix[1:2].isalpha() and out.suffix.lower() not in (".gift", ".txt"):
        raise CourseError(
            f"The bank is in GIFT format, not {out.suffix}; name a file such as {out.stem}.gift."
        )
    seed = (seed or "").strip() or secrets.token_hex(8)
    entries: list[str] = []
    left_out: list[str] = []
    for lesson in find_lessons(wanted):
        categories: dict[str, list[str]] = {"Questions": []}
        for item in _items(lesson, seed, variants):
            categories.setdefault(item["category"], []).extend(item["entries"])
            left_out += [item["name"]] * (not item["entries"])
        for category, questions in categories.items():
            entries += [_category(title_of(lesson), category), *questions] * bool(questions)
    if not entries:
        raise CourseError("Those notebooks hold no question or exercise that a quiz can set.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text("\n\n".join(entries) + "\n", encoding="utf-8", newline="\n")
    except OSError as error:
        raise CourseError(f"{out} cannot be written: {error.strerror}.") from None
    count = sum(entry.startswith("::") for entry in entries)
    note = f"Left out, as they ask for a formula or need a notebook: {', '.join(left_out)}.\n" * bool(
        left_out
    )
    return f"{note}Wrote {count} questions to {out}. Keep its seed secret, since it gives the answers: {seed}"


def _items(lesson: Path, seed: str, count: int) -> list[dict[str, Any]]:
    """What a notebook sets. It is run only if its text and the practice files do not tell."""
    code = re.sub(r"(?m)^\s*#.*", "", "\n".join(sources_in(lesson, "code")))
    calls = dict.fromkeys(re.findall(r"""\b(question|exercise)\(\s*(?:["']([^"']+)["']\s*[,)])?""", code))
    if not re.search(r"\b(define|pose)\(", code):
        with chdir(lesson.parent), suppress(ValueError):  # a name that is computed, or defined elsewhere
            shown = [question(name) if kind == "question" else exercise(name) for kind, name in calls]
            return [_item(each, seed, count) for each in shown]
    from relkit.course.kernel import run_notebook

    notebook = run_notebook(lesson, {"RELKIT_QUIZ": f"{count} {seed}"}, kernel_options=[f"--ext={__name__}"])
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    items = {data[_ITEM]["name"]: data[_ITEM] for data in outputs if _ITEM in data}
    if faults := [item["fault"] for item in items.values() if "fault" in item]:
        raise CourseError(f"{lesson.name}: {faults[0]}")
    return list(items.values())


def load_ipython_extension(shell: Any) -> None:
    """In the notebook's kernel, add each item's entries to its output."""
    from IPython.core.formatters import JSONFormatter

    count, _, seed = os.environ["RELKIT_QUIZ"].partition(" ")

    def item(shown: Exercise | Question) -> dict[str, Any]:
        try:
            return _item(shown, seed, int(count))
        except Exception as error:  # IPython would print it and go on
            return {"name": shown.name, "fault": f"{shown.name} fails with other numbers: {error}"}

    formatter = JSONFormatter(parent=shell.display_formatter, print_method="_relkit_quiz_")
    formatter.for_type(Exercise, item)
    formatter.for_type(Question, item)
    shell.display_formatter.formatters[_ITEM] = formatter


def _item(shown: Exercise | Question, seed: str, count: int) -> dict[str, Any]:
    """Questions share a category. Each exercise has its own, to draw a random variant from."""
    if isinstance(shown, Question):
        entry = _multiple_choice(shown.name, shown.text, shown.offered)
        return {"name": shown.name, "category": "Questions", "entries": [entry]}
    entries = []
    for i, problem in enumerate(_variants(shown.name, seed, count), 1):
        if isinstance(problem, Quantity):
            entries.append(_numerical(f"{shown.name} {i}", problem))
        elif isinstance(problem, Choice):
            options = [
                (Right if x == problem.answer else Wrong)(x, why) for x, why in problem.options.items()
            ]
            stem = f"{tidy(problem.statement)}\n\n{problem.instruction()}"
            entries.append(_multiple_choice(f"{shown.name} {i}", stem, options))
    return {"name": shown.name, "category": shown._problem.title, "entries": entries}


def _variants(name: str, seed: str, count: int) -> list[Problem]:
    """Different problems, with different answers if there are any. Failing that, the usual problem."""
    recipe = find(name)
    usual = build(name, recipe, None)
    if usual.needs_notebook or not usual.stands_alone or not isinstance(usual, Quantity | Choice):
        return []
    chosen: list[Problem] = [usual]
    spare: list[Problem] = []
    for _, problem in variants(name, recipe, (f"{seed} {i}" for i in range(8 * count + 20))):
        repeats = isinstance(problem, Quantity) and any(
            problem.matches(x.answer, problem.answer) for x in chosen
        )
        (spare if repeats else chosen).append(problem)
        if len(chosen) > count:
            break
    return (chosen + spare)[1 : count + 1] or [usual]


def _category(*levels: str) -> str:
    return "$CATEGORY: " + "/".join(["relkit", *(level.replace("/", "//") for level in levels)])


def _multiple_choice(name: str, text: str, offered: Sequence[Option]) -> str:
    options = [
        f"{'=' if isinstance(option, Right) else '~'}{_text(option.text)}#{_text(option.reply)}"
        for option in offered
    ]
    return "\n".join([f"::{name}::[html]{_text(text)} {{", *options, "}"])


def _numerical(name: str, problem: Quantity) -> str:
    """Moodle takes the first line that fits, so the right answer leads."""
    lines = [f"=%100%{_range(problem, problem.answer)}#Correct."]
    for rule in problem.parts[-1].rules[0]:  # type: ignore[attr-defined]
        if rule.remark:  # a sound approximation
            middle, half = (rule.low + rule.high) / 2, (rule.high - rule.low) / 2
            lines.append(f"=%100%{_number(middle, 12)}:{_number(1.001 * half, 4)}#{_text(rule.remark)}")
    for value, _ in (*problem.mistakes, *problem.diagnoses, *problem.not_asked):
        apart = math.isfinite(value) and abs(value - problem.answer) > _tolerance(problem, problem.answer)
        if apart and (mark := problem.mark_number(float(value))).kind in ("mistake", "sound"):
            lines.append(f"=%0%{_range(problem, value)}#{_text(mark.remark)}")
    digits = digits_wanted(replace(problem, steps=()))
    stem = _text(f"{tidy(problem.statement)}\n\n{problem.instruction()} {digits} {PLAIN_NUMBER}")
    return "\n".join([f"::{name}::[html]{stem} {{#", *lines, f"####{_text(problem.solution)}", "}"])


def _tolerance(problem: Quantity, target: float) -> float:
    """Enough to take in all that a notebook accepts, even when it is printed to four digits."""
    return 1.001 * max(abs(end - target) for end in problem.interval(float(target)))


def _range(problem: Quantity, target: float) -> str:
    return f"{_number(target, 12)}:{_number(_tolerance(problem, target), 4)}"


def _number(value: float, digits: int) -> str:
    """In full, since not every GIFT reader knows 1e-5."""
    return np.format_float_positional(float(value), digits, fractional=False, trim="-")


def _text(markdown: str) -> str:
    """One line of HTML, with formulas between the marks that Moodle's MathJax looks for, escaped for GIFT."""
    formulas: list[str] = []

    def lift(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        latex = html.escape(found[2], quote=False)
        formulas.append(rf"\[{latex}\]" if found[1] == "$$" else rf"\({latex}\)")
        return f"\ue000{len(formulas) - 1}\ue001"

    page = _MARKDOWN.render(re.sub(r"`[^`]*`|\\\$|(\$\$?)([^$]+)\1", lift, tidy(markdown)))
    page = re.sub("\ue000(\\d+)\ue001", lambda place: formulas[int(place[1])], page).strip()
    return re.sub(r"[\\~=#{}:]", r"\\\g<0>", page).replace("\n", r"\n")

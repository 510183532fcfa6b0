"""A question bank in Moodle's GIFT format, so that graded work can live in the school's own system."""

import html
import math
import re
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from markdown_it import MarkdownIt

from relkit.course.exercises import Quantity, exercise_names, question, question_names
from relkit.course.exercises.attempts import digits_wanted
from relkit.course.exercises.questions import MultipleChoice, Right
from relkit.course.exercises.registry import build, find, variants
from relkit.course.exercises.writing import tidy
from relkit.course.lessons import CourseError, find_lessons, read_notebook, title_of

MOST_VARIANTS = 200
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


def write_quiz(wanted: Iterable[str], out: Path, seed: str | None = None, variants: int = 10) -> str:
    """Write the bank for these lessons, and return a line that says what it holds."""
    if not 1 <= variants <= MOST_VARIANTS:
        raise CourseError(f"--variants must be between 1 and {MOST_VARIANTS}, got {variants}.")
    if out.suffix == ".ipynb":
        raise CourseError(f"--out would overwrite the notebook {out}; name a file such as bank.gift.")
    seed = (seed or "").strip() or secrets.token_hex(8)
    entries = [entry for lesson in find_lessons(wanted) for entry in _entries(lesson, seed, variants)]
    if not entries:
        raise CourseError("Those notebooks hold none of the course's questions or numeric exercises.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text("\n\n".join(entries) + "\n", encoding="utf-8", newline="\n")
    except OSError as error:
        raise CourseError(f"{out} cannot be written: {error.strerror}.") from None
    count = sum(entry.startswith("::") for entry in entries)
    return f"Wrote {count} questions to {out}. Keep its seed secret, since it gives the answers: {seed}"


def _entries(lesson: Path, seed: str, count: int) -> Iterator[str]:
    """A category for the lesson's questions, and one for each exercise, to draw a random variant from."""
    code = "\n".join(cell.source for cell in read_notebook(lesson).cells if cell.cell_type == "code")
    names = dict.fromkeys(re.findall(r"""\b(?:question|exercise)\(\s*["']([^"']+)["']\s*\)""", code))
    if strangers := sorted(names.keys() - {*question_names(), *exercise_names()}):
        raise CourseError(f"{lesson} sets {strangers[0]!r}, which is not in the course's bank of exercises.")
    if questions := [question(name) for name in names if name in question_names()]:
        yield _category(title_of(lesson), "Questions")
        yield from map(_multiple_choice, questions)
    for name in names:
        if name in exercise_names() and (problems := _variants(name, seed, count)):
            yield _category(title_of(lesson), problems[0].title)
            yield from (_numerical(f"{name} {i}", problem) for i, problem in enumerate(problems, 1))


def _variants(name: str, seed: str, count: int) -> list[Quantity]:
    """Different problems, none with the lesson's own numbers, and with different answers if there are any."""
    usual = build(name, find(name), None)
    if not isinstance(usual, Quantity):
        return []
    chosen = [usual]
    spare: list[Quantity] = []
    for _, problem in variants(name, find(name), (f"{seed} {i}" for i in range(8 * count + 20))):
        if isinstance(problem, Quantity):
            repeats = any(problem.matches(other.answer, problem.answer) for other in chosen)
            (spare if repeats else chosen).append(problem)
        if len(chosen) > count:
            break
    return (chosen + spare)[1 : count + 1]


def _category(*levels: str) -> str:
    return "$CATEGORY: " + "/".join(["relkit", *(level.replace("/", "//") for level in levels)])


def _multiple_choice(asked: MultipleChoice) -> str:
    options = [
        f"{'=' if isinstance(option, Right) else '~'}{_text(option.text)}#{_text(option.reply)}"
        for option in asked.offered
    ]
    return "\n".join([f"::{asked.name}::[html]{_text(asked.text)} {{", *options, "}"])


def _numerical(name: str, problem: Quantity) -> str:
    """Moodle takes the first line that fits, so the right answer leads."""
    lines = [f"=%100%{_range(problem, problem.answer)}#Correct."]
    for value, _ in (*problem.mistakes, *problem.diagnoses):
        apart = math.isfinite(value) and abs(value - problem.answer) > _tolerance(problem, problem.answer)
        if apart and (mark := problem.mark_number(float(value))).kind == "mistake":
            lines.append(f"=%0%{_range(problem, value)}#{_text(mark.remark)}")
    stem = _text(f"{tidy(problem.statement)}\n\n{problem.instruction()} {digits_wanted(problem)}")
    return "\n".join([f"::{name}::[html]{stem} {{#", *lines, f"####{_text(problem.solution)}", "}"])


def _tolerance(problem: Quantity, target: float) -> float:
    """Enough to take in all that a notebook accepts, even when it is printed to four digits."""
    return 1.001 * max(abs(end - target) for end in problem.interval(float(target)))


def _range(problem: Quantity, target: float) -> str:
    """value:tolerance, in full, since not every GIFT reader knows 1e-5."""
    return ":".join(
        np.format_float_positional(number, digits, fractional=False, trim="-")
        for number, digits in ((float(target), 12), (_tolerance(problem, target), 4))
    )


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

"""The widgets in which an exercise or a question is answered.

They are shown in place of the plain text only while their kernel runs, and are never saved.
"""

import asyncio
import random
import re
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from relkit.course.saving import WIDGET_VIEW

from . import record
from .attempts import AFTER_SOLUTION, Attempt, asks, digits_wanted, hints
from .feedback import is_blank
from .problems import Choice
from .questions import MultipleChoice
from .writing import tidy, to_plain

STYLE = """<style>
.relkit-box { max-width: 56em; margin: 2px 0; padding: 8px 14px 10px; overflow: visible;
  border-left: 4px solid var(--jp-brand-color1, #1976d2); background: var(--jp-layout-color1, #fff);
  box-shadow: 0 0 0 1px var(--jp-border-color2, #e0e0e0); }
.relkit-box .jp-OutputPrompt, .relkit-box .jp-OutputArea-promptOverlay { display: none; }
.relkit-box .jp-RenderedHTMLCommon { padding-right: 0; }
.relkit-box .jp-RenderedHTMLCommon > :last-child { margin-bottom: 2px; }
.relkit-box .jp-OutputArea-child { padding-top: 4px; }
.relkit-box .relkit-step { margin-top: 6px; overflow: visible; }
.relkit-box .relkit-row { flex-flow: row wrap; margin: 4px 0 2px; overflow: visible; }
.relkit-box .relkit-row .widget-text { flex: 1 1 10em; max-width: 30em; }
.relkit-box .relkit-row .widget-label { position: absolute; clip-path: inset(50%); } /* for screen readers */
.relkit-box .relkit-row button { width: auto; max-width: 100%; padding: 0 14px; }
.relkit-box .relkit-done .widget-text input { border-color: var(--jp-success-color1, #388e3c);
  box-shadow: inset 3px 0 var(--jp-success-color1, #388e3c); }
.relkit-box button:focus-visible { outline: 2px solid var(--jp-brand-color1, #1976d2); outline-offset: 1px; }
.relkit-box .relkit-option { display: grid; margin: 6px 0 0; overflow: visible; }
.relkit-box .relkit-option > * { grid-area: 1 / 1; width: auto; height: auto; margin: 0; padding: 5px 10px; }
.relkit-box .relkit-option button { white-space: normal; text-align: left; line-height: 1.5;
  font-size: var(--jp-content-font-size1, 14px); color: var(--jp-content-font-color1, #000);
  background: none; border: 1px solid var(--jp-border-color1, #bdbdbd); border-radius: 4px; }
.relkit-box .relkit-option.relkit-typeset button { color: transparent; }
.relkit-box .relkit-option .widget-output { pointer-events: none; padding: 0 11px 4px; }
.relkit-box .relkit-option.relkit-chosen button { border-color: var(--jp-brand-color1, #1976d2);
  box-shadow: inset 5px 0 var(--jp-brand-color1, #1976d2); }
</style>"""


class _Text(widgets.Output):
    """Markdown and LaTeX, set by the notebook just as it sets the lesson."""

    def __init__(self, markdown: str = "") -> None:
        super().__init__()
        self.write(markdown)

    def write(self, markdown: str) -> None:
        markdown = markdown.replace("a `.hint()`", "a hint")
        data = {"text/markdown": markdown, "text/plain": to_plain(markdown)}
        self.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},) * bool(markdown)


def _button(label: str, action: Callable[[], None], **options: Any) -> widgets.Button:
    button = widgets.Button(description=label, **options)
    button.on_click(lambda _: action())
    return button


def _row(*children: widgets.Widget) -> widgets.Box:
    return widgets.Box(children).add_class("relkit-row")


class _Box:
    def __init__(self, kind: str, *children: widgets.Widget) -> None:
        style = widgets.HTML(STYLE, layout={"display": "none"})
        self.widget = widgets.VBox([style, *children]).add_class("relkit-box").add_class(kind)

    def view(self) -> dict[str, Any]:
        return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}}


class _Step:
    """One step of an exercise: its words, its field, and the reply to what was entered there."""

    def __init__(self, attempt: Attempt, index: int) -> None:
        self.attempt, self.index = attempt, index
        part, label = attempt.problem.parts[index], f"Step {index + 1}" if attempt.last else "Answer"
        self.entry = widgets.Text(
            attempt.entries[index], description=label, placeholder=part.placeholder, continuous_update=False
        )
        self.entry.on_msg(self._key_pressed)
        self.entry.observe(self._typed, "value")
        self._entered_at = -1e9
        self.reply = _Text()
        rows = [_row(self.entry, _button("Check", self.check, button_style="primary"))]
        if isinstance(part, Choice):
            rows.insert(0, _row(*(_button(to_plain(x), partial(self.choose, x)) for x in part.options)))
        self.widget = widgets.VBox([_Text(asks(attempt.problem)[index]), *rows, self.reply])
        self.widget.add_class("relkit-step")
        if index in attempt.marks:
            self._show(attempt.reply(index, attempt.marks[index]), attempt.is_done(index))

    # On Enter the browser reports the key first, and only then the text, if that has changed. So the key
    # waits a moment for its text. Text with no Enter before it means that the student has moved elsewhere.
    def _key_pressed(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("event") == "submit":
            self._entered_at = time.monotonic()
            asyncio.get_running_loop().call_later(0.3, self._check_unchanged, self.entry.value)

    def _check_unchanged(self, text: str) -> None:
        if self.entry.value == text:
            self.check()

    def _typed(self, _change: object) -> None:
        if time.monotonic() - self._entered_at < 2:
            self._entered_at = -1e9
            self.check()

    def choose(self, option: str) -> None:
        self.entry.value = option
        self.check()

    def check(self) -> None:
        if is_blank(self.entry.value):
            self._show("*Not answered yet: type your answer in the box, or ask for a hint.*", False)
        else:
            verdict = self.attempt.submit(self.entry.value, self.index)
            self._show(verdict.message, bool(verdict))

    def _show(self, message: str, right: bool) -> None:
        copied = right and self.index == self.attempt.last and self.attempt.ended == "shown"
        self.reply.write(message + f"\n\n{AFTER_SOLUTION}" * copied)
        (self.widget.add_class if right else self.widget.remove_class)("relkit-done")


class ExerciseBox(_Box):
    """The statement, the steps, and the buttons for help and for starting again."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        attempt.restore()
        self.statement, self.fields, self.help = (
            _Text(),
            widgets.VBox(layout={"overflow": "visible"}),
            _Text(),
        )
        buttons = [_button("Hint", self.hint), _button("Solution", self.solution)]
        if attempt.other_numbers(random.Random(0)):
            buttons.append(_button("New numbers", self.new_numbers, tooltip="The same problem again"))
        buttons.append(_button("Start again", self.start_again, tooltip="Empty the box"))
        super().__init__("relkit-exercise", self.statement, self.fields, _row(*buttons), self.help)
        self._lay_out()

    def _lay_out(self) -> None:
        attempt, digits = self.attempt, digits_wanted(self.attempt.problem)
        texts = [attempt.heading(), tidy(attempt.problem.statement), digits and f"*{digits}*"]
        self.statement.write("\n\n".join(texts).strip())
        self.steps = [_Step(attempt, index) for index in range(attempt.last + 1)]
        self.fields.children = [step.widget for step in self.steps]
        self._solution = ""
        self._show_help()

    def _show_help(self, *more: str) -> None:
        given = hints(self.attempt.problem)[: self.attempt.hints_given]
        self.help.write("\n\n".join([*given, *more, self._solution]).strip())

    def hint(self) -> None:
        attempt, count = self.attempt, len(self.attempt.problem.hints)
        no_more = ["**No more hints.** Solution shows the working."] * (attempt.hints_given == count)
        attempt.hints_given = min(max(attempt.hints_given, attempt.due) + 1, count)
        self._show_help(*no_more)

    def solution(self) -> None:
        self._solution = self.attempt.give_up()
        self._show_help()

    def new_numbers(self) -> None:
        if fresh := self.attempt.other_numbers(random.Random()):
            self.attempt.restart(*fresh)
            self._lay_out()

    def start_again(self) -> None:
        self.attempt.restart(*self.attempt.usual)
        self._lay_out()


class QuestionBox(_Box):
    """The question, a button for each option, and the reply to the last one pressed."""

    def __init__(self, question: MultipleChoice) -> None:
        self.question, self.reply, self.footer = question, _Text(), _row()
        self.again = _button("Start again", self.start_again)
        self.rows = {
            letter: self._option(letter, f"({letter}) {text}")
            for letter, text in zip(question.choices, question.options, strict=True)
        }
        super().__init__(
            "relkit-question", _Text(question.stem), *self.rows.values(), self.reply, self.footer
        )
        if letter := question.chosen():
            self._show(letter, question.reply(letter))

    def _option(self, letter: str, text: str) -> widgets.Box:
        """A button cannot typeset, so an option with any markup is set on top of its button."""
        button = _button(" ".join(to_plain(text).split()), lambda: self.choose(letter))
        if not re.search("[$*`]", text):
            return widgets.Box([button]).add_class("relkit-option")
        return widgets.Box([button, _Text(text)]).add_class("relkit-option").add_class("relkit-typeset")

    def choose(self, letter: str) -> None:
        self._show(letter, self.question.submit(letter).message)

    def start_again(self) -> None:
        record.keep(record.News(self.question.name, place=""))
        self._show("", "")

    def _show(self, letter: str, reply: str) -> None:
        for other, row in self.rows.items():
            (row.add_class if other == letter else row.remove_class)("relkit-chosen")
        self.reply.write(reply)
        self.footer.children = [self.again] * bool(letter)

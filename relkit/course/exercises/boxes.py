"""The widgets in which an exercise or a question is answered.

They are shown in place of the plain text only while their kernel runs, and are never saved.
"""

from __future__ import annotations

import random
import re
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from relkit.course.saving import WIDGET_VIEW

from .feedback import is_blank
from .writing import to_plain

if TYPE_CHECKING:
    from .interface import Exercise
    from .questions import Question

STYLE = """<style>
.relkit-box { max-width: 56em; margin: 2px 0; padding: 8px 14px 10px; overflow: visible;
  border-left: 4px solid var(--jp-brand-color1, #1976d2); background: var(--jp-layout-color1, #fff);
  box-shadow: 0 0 0 1px var(--jp-border-color2, #e0e0e0); }
.relkit-box .jp-OutputPrompt, .relkit-box .jp-OutputArea-promptOverlay { display: none; }
.relkit-box .jp-RenderedHTMLCommon { padding-right: 0; }
.relkit-box .jp-RenderedHTMLCommon > :last-child { margin-bottom: 2px; }
.relkit-box .jp-OutputArea-child { padding-top: 4px; }
.relkit-box .relkit-entry { flex-flow: row wrap; margin-top: 8px; overflow: visible; }
.relkit-box .relkit-entry .widget-text { flex: 1 1 20em; }
.relkit-box .relkit-entry .widget-label { width: auto; }
.relkit-box .relkit-entry button { width: auto; padding: 0 14px; }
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
        data = {"text/markdown": markdown, "text/plain": to_plain(markdown)}
        self.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},) * bool(markdown)


def _button(label: str, action: Callable[[], None], **options: Any) -> widgets.Button:
    button = widgets.Button(description=label, **options)
    button.on_click(lambda _: action())
    return button


class _Box:
    def __init__(self, kind: str, *children: widgets.Widget) -> None:
        style = widgets.HTML(STYLE, layout={"display": "none"})
        self.widget = widgets.VBox([style, *children]).add_class("relkit-box").add_class(kind)

    def view(self) -> dict[str, Any]:
        return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}}


class ExerciseBox(_Box):
    """The statement, a line to type in, four buttons and the replies."""

    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.statement, self.reply, self.help = _Text(), _Text(), _Text()
        self.entry = widgets.Text(continuous_update=False)
        self.entry.on_msg(self._key_pressed)
        self.entry.observe(self._typed, "value")
        self._entered_at = 0.0
        self._solution = ""
        varies = exercise._other_numbers(random.Random(0)) is not None
        buttons = [
            _button("Check", self.check, button_style="primary"),
            _button("Hint", self.hint),
            _button("Solution", self.solution),
            _button("New numbers", self.new_numbers, disabled=not varies),
        ]
        buttons[-1].tooltip = "The same problem again" if varies else "This one has no numbers to change"
        line = widgets.Box([self.entry, *buttons]).add_class("relkit-entry")
        super().__init__("relkit-exercise", self.statement, line, self.reply, self.help)
        self._refresh()

    # On Enter the browser reports the key first, and only then the text, if that has changed.
    # Text that arrives with no Enter before it means that the student has just moved elsewhere.
    def _key_pressed(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("event") == "submit":
            if not is_blank(self.entry.value):
                self.check()
            self._entered_at = time.monotonic()

    def _typed(self, _change: object) -> None:
        if time.monotonic() - self._entered_at < 1 and not is_blank(self.entry.value):
            self._entered_at = 0.0
            self.check()

    def check(self) -> None:
        if is_blank(self.entry.value):
            self.reply.write("*Not answered yet: type your answer in the box, or ask for a hint.*")
            return
        exercise, done = self.exercise, self.exercise._steps_done
        verdict = exercise._judge(self.entry.value)
        afterwards = "\n\nThis counts as solved once you get it without the solution." * bool(
            verdict and self._solution
        )
        self.reply.write(verdict.message.replace("a `.hint()`", "a hint") + afterwards)
        if exercise._steps_done > done and not verdict:
            self.entry.value = ""
        self._refresh()

    def hint(self) -> None:
        exercise = self.exercise
        hints = exercise._hints()
        if exercise._hints_given == len(hints):
            self.reply.write("**No more hints.** Solution shows the working.")
        wanted = max(exercise._hints_given, exercise._steps_done) + 1
        exercise._hints_given = min(wanted, len(hints))
        self._refresh()

    def solution(self) -> None:
        self._solution = self.exercise._give_up()
        self._refresh()

    def new_numbers(self) -> None:
        if fresh := self.exercise._other_numbers(random.Random()):
            self.exercise._begin(*fresh)
            self.entry.value = self._solution = ""
            self.reply.write("")
            self._refresh()

    def _refresh(self) -> None:
        exercise = self.exercise
        parts = [*exercise._problem.steps, exercise._problem]
        self.statement.write(exercise._repr_markdown_())
        self.entry.description = f"Step {exercise._steps_done + 1}" if parts[1:] else "Answer"
        self.entry.placeholder = parts[exercise._steps_done].placeholder
        self.help.write("\n\n".join([*exercise._hints()[: exercise._hints_given], self._solution]).strip())


class QuestionBox(_Box):
    """The question, a button for each option, and the reply to the last one pressed."""

    def __init__(self, question: Question) -> None:
        self.question, self.reply = question, _Text()
        self.rows = {
            letter: self._row(letter, f"({letter}) {text}")
            for letter, text in zip(question._choices, question.options, strict=True)
        }
        super().__init__("relkit-question", _Text(question._stem()), *self.rows.values(), self.reply)

    def _row(self, letter: str, text: str) -> widgets.Box:
        """A button cannot typeset, so an option with any markup is set on top of its button."""
        button = _button(" ".join(to_plain(text).split()), lambda: self.choose(letter))
        if not re.search("[$*`]", text):
            return widgets.Box([button]).add_class("relkit-option")
        return widgets.Box([button, _Text(text)]).add_class("relkit-option").add_class("relkit-typeset")

    def choose(self, letter: str) -> None:
        for other, row in self.rows.items():
            (row.add_class if other == letter else row.remove_class)("relkit-chosen")
        self.reply.write(self.question._judge(letter).message)

"""Questions on meaning. Each wrong option is something that students believe, and has its own reply."""

from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from . import record
from .feedback import OPENINGS, Verdict, is_blank
from .interface import is_key, is_live
from .registry import load_bank, unknown
from .writing import listed, tidy, to_plain


@dataclass(frozen=True)
class Option:
    text: str
    reply: str


class Right(Option):
    """The right option, and why it is right."""


class Wrong(Option):
    """A misconception, and the reply to someone who holds it."""


@dataclass(frozen=True, repr=False)
class Question:
    """A question with one right option. Display it to read it, and to get options to click."""

    name: str
    text: str
    _choices: dict[str, Option]
    _guess: bool

    @property
    def options(self) -> list[str]:
        """The texts of options a, b, c and so on."""
        return [tidy(option.text) for option in self._choices.values()]

    @property
    def answer(self) -> str:
        """The letter of the right option."""
        return next(letter for letter, option in self._choices.items() if isinstance(option, Right))

    def check(self, letter: Any = ...) -> Verdict:
        """Show the reply to the option with this letter, and return true if it is the right one."""
        verdict = self._judge(letter)
        verdict.show()
        return verdict

    def _judge(self, typed: Any) -> Verdict:
        letter = typed.strip(" ().").lower() if isinstance(typed, str) else None
        if letter not in self._choices:
            opening = "*Not answered yet.*" if is_blank(typed) else OPENINGS["unreadable"]
            letters = listed([f'`"{letter}"`' for letter in self._choices])
            return Verdict(False, f"{opening} Give the letter of one option, from {letters}.")
        right = letter == self.answer
        reply = f"{OPENINGS['right' if right else 'mistake']} {tidy(self._choices[letter].reply)}"
        return Verdict(right, reply + record.keep(self.name, solved=right))

    def _stem(self) -> str:
        return f"**{'Guess first' if self._guess else 'Question'}.** {tidy(self.text)}"

    def _repr_markdown_(self) -> str:
        options = [f"({letter}) {tidy(option.text)}" for letter, option in self._choices.items()]
        parts = [self._stem(), "\\\n".join(options)]
        if is_key():
            replies = {letter: " ".join(option.reply.split()) for letter, option in self._choices.items()}
            parts.append(f"**Answer: ({self.answer}).** {replies.pop(self.answer)}")
            parts += [f"*To ({letter}):* {reply}" for letter, reply in replies.items()]
        return "\n\n".join(parts)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not is_live():
            return {}
        from .boxes import QuestionBox

        return QuestionBox(self).view()

    def __repr__(self) -> str:
        return to_plain(self._repr_markdown_().replace("\\\n", "\n"))


_questions: dict[str, Question] = {}


def pose(name: str, text: str, *options: Option, guess: bool = False) -> None:
    """Make the question called `name`, with its options in this order. A `guess` opens a lesson."""
    if not all(isinstance(option, Right | Wrong) for option in options):
        raise TypeError(f"each option of question {name!r} must be Right(text, reply) or Wrong(text, reply)")
    if len(options) < 2 or sum(isinstance(option, Right) for option in options) != 1:
        raise ValueError(f"question {name!r} needs one Right option and at least one Wrong one")
    _questions[name] = Question(name, text, dict(zip(ascii_lowercase, options, strict=False)), guess)


def question_names() -> list[str]:
    """The names of all questions, in the lessons' order."""
    load_bank()
    return sorted(_questions, key=lambda name: name.partition("-")[0])


def question(name: str) -> Question:
    """The question called `name`. Click an option, or give its letter to `.check`."""
    if not isinstance(name, str):
        raise TypeError(f"name must be text, one of question_names(), got {name!r}")
    if name not in question_names():
        raise unknown("question", name, question_names())
    return _questions[name]

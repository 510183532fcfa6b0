"""Questions on meaning. Each wrong option is something that students believe, and has its own reply."""

import re
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from . import record
from .feedback import OPENINGS, Verdict, is_blank
from .files import FileFault, Source
from .writing import listed, tidy

GUESS = "**Guess first.**"
_OPTION = re.compile(r"^ ?[-*] *\[([ xX]?)\] *", re.M)


@dataclass(frozen=True)
class Option:
    text: str
    reply: str


class Right(Option):
    """The right option, and why it is right."""


class Wrong(Option):
    """A misconception, and the reply to someone who holds it."""


@dataclass(frozen=True)
class MultipleChoice:
    """A question with one right option. A `guess` opens a lesson."""

    name: str
    text: str
    offered: tuple[Option, ...]
    guess: bool = False

    def __post_init__(self) -> None:
        if not all(isinstance(option, Right | Wrong) for option in self.offered):
            raise TypeError(
                f"each option of question {self.name!r} must be Right(text, reply) or Wrong(text, reply)"
            )
        if len(self.offered) < 2 or sum(isinstance(option, Right) for option in self.offered) != 1:
            raise ValueError(f"question {self.name!r} needs one Right option and at least one Wrong one")

    @property
    def choices(self) -> dict[str, Option]:
        """The options, by letter."""
        return dict(zip(ascii_lowercase, self.offered, strict=False))

    @property
    def options(self) -> list[str]:
        """The texts of options a, b, c and so on."""
        return [tidy(option.text) for option in self.offered]

    @property
    def answer(self) -> str:
        """The letter of the right option."""
        return next(letter for letter, option in self.choices.items() if isinstance(option, Right))

    @property
    def stem(self) -> str:
        return f"{GUESS if self.guess else '**Question.**'} {tidy(self.text)}"

    def reply(self, letter: str) -> str:
        opening = OPENINGS["right" if letter == self.answer else "mistake"]
        return f"{opening} {tidy(self.choices[letter].reply)}"

    def slip(self, letter: str) -> str:
        """What the record keeps of an option: nothing for the right one."""
        option = self.choices[letter]
        return "" if letter == self.answer else f"“{tidy(option.text)}” {tidy(option.reply)}"

    def submit(self, typed: Any) -> Verdict:
        """The reply to the option with this letter, which goes on the record."""
        letter = typed.strip(" ().").lower() if isinstance(typed, str) else ""
        if letter not in self.choices:
            opening = "*Not answered yet.*" if is_blank(typed) else OPENINGS["unreadable"]
            letters = listed([f'`"{letter}"`' for letter in self.choices])
            return Verdict(False, f"{opening} Give the letter of one option, from {letters}.")
        right = letter == self.answer
        box = record.Box(entries=[tidy(self.choices[letter].text)])
        news = record.News(self.name, "solved" if right else "missed", self.slip(letter), "", box)
        return Verdict(right, self.reply(letter) + record.keep(news))

    def chosen(self) -> str | None:
        """The letter of the option that was chosen last. The record has its text, as letters may change."""
        entries = box.entries if (box := record.saved_box(self.name, "")) else []
        return next((x for x, option in self.choices.items() if tidy(option.text) in entries), None)


def read_questions(source: Source) -> dict[str, MultipleChoice | FileFault]:
    """The questions of a Markdown file. Each `## name` is followed by its text and a list of options."""
    found: dict[str, MultipleChoice | FileFault] = {}
    headings = list(re.finditer(r"^##+ *`?([^\s`#]+)`? *$", source.text, re.M))
    for heading, end in zip(headings, [*(h.start() for h in headings[1:]), None], strict=False):
        name, line = heading[1], source.text.count("\n", 0, heading.start()) + 1
        try:
            if name in found:
                raise FileFault(source.path, line, f"there is already a question {name!r} in this file")
            found[name] = _question(name, source.text[heading.end() : end], source, line)
        except FileFault as fault:
            found[name] = fault
    return found


def _question(name: str, body: str, source: Source, line: int) -> MultipleChoice:
    text, *rest = _OPTION.split(body)
    options: list[Option] = []
    at = line + text.count("\n")
    for tick, item in zip(rest[::2], rest[1::2], strict=True):
        words, *reply = re.split(r"^\s*> ?", item, flags=re.M)
        if not (words.strip() and "".join(reply).strip()):
            raise FileFault(source.path, at, "an option needs its words, and under them a reply after `>`")
        if stray := re.search(r"^ ?([-*] |#)", item, re.M):
            at += item.count("\n", 0, stray.start())
            raise FileFault(source.path, at, "start an option with `- [ ]`, or a question with `## its-name`")
        options.append((Right if tick.strip() else Wrong)(" ".join(words.split()), "".join(reply).strip()))
        at += item.count("\n")
    if not text.strip() or len(options) < 2 or sum(isinstance(x, Right) for x in options) != 1:
        needs = "its text, one right option marked `- [x]`, and wrong ones marked `- [ ]`"
        raise FileFault(source.path, line, f"question {name!r} needs {needs}")
    text = text.strip()
    return MultipleChoice(name, text.removeprefix(GUESS).strip(), tuple(options), text.startswith(GUESS))

"""What every problem has, whatever its answer is; and the kind whose answer is one of several options."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, ClassVar, Self

from .feedback import MISSES
from .marks import Mark
from .spelling import LETTER, UNCERTAIN, Unreadable, last_side, plain_characters
from .writing import listed

FILLERS = "a an and both i is it of one option plus that the to upgrade upgrades would"
NUMBER_AMONG_WORDS = r"(?<![\w.])[\d.]*\d(?:(?! \(|[,;] ).)*"


@dataclass(frozen=True, kw_only=True)
class Problem(ABC):
    """A problem, or a step of one. Its texts are Markdown, and `ask` names the thing to enter.

    `mistakes` and `diagnoses` both pair a wrong value with its reply. A seed's numbers are drawn again
    until its mistakes can be told apart, while diagnoses have no say in a draw.
    """

    title: str
    statement: str
    ask: str
    answer: Any
    mistakes: Sequence[tuple[Any, str]] = ()
    diagnoses: Sequence[tuple[Any, str]] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    steps: Sequence["Problem"] = ()
    hints: Sequence[str] = ()
    solution: str
    stands_alone: bool = True  # a stage of the design study does not: it needs the records of its seed
    needs_notebook: bool = False  # for a file or for code, so that a quiz or an exam cannot set it
    placeholder: ClassVar[str] = "a number, or a calculation"

    def __post_init__(self) -> None:
        if isinstance(self.hints, str):
            raise TypeError("hints must be a list of texts, got one text; put it in square brackets")
        for pair in (*self.mistakes, *self.diagnoses):
            if not (isinstance(pair, (tuple, list)) and len(pair) == 2 and isinstance(pair[1], str)):
                raise TypeError(f"each of mistakes must be a (value, diagnosis) pair, got {pair!r}")

    @classmethod
    def step(cls, ask: str, answer: Any, **more: Any) -> Self:
        """A value on the way to another problem's answer, for its `steps`."""
        return cls(title="", statement="", solution="", ask=ask, answer=answer, **more)

    @cached_property
    def parts(self) -> list["Problem"]:
        """The steps and then the problem itself, as they are marked: each knows the others' answers."""
        parts = [*self.steps, self]
        return [part.among(parts) for part in parts] if self.steps else parts

    def among(self, parts: Sequence["Problem"]) -> Self:
        """This step, made to refuse the answers to the others."""
        return self

    @abstractmethod
    def instruction(self) -> str:
        """The sentence that says what to enter."""

    @abstractmethod
    def mark(self, value: Any) -> Mark:
        """Judge `value`, or raise Unreadable."""

    def confusable(self, first: Any, second: Any) -> bool:
        """Whether one entry could be taken for both of these values."""
        return bool(first == second)

    def uncertain(self) -> Sequence[tuple[str, str]]:
        """Patterns of entries that may be misread, each with the advice that takes the place of a cross."""
        return UNCERTAIN

    def judge(self, value: Any) -> Mark:
        """The mark for anything at all that a student enters."""
        try:
            mark = self.mark(value)
        except Unreadable as reason:
            return (isinstance(value, str) and self._in_words(value)) or Mark("unreadable", str(reason))
        if mark.kind in MISSES and isinstance(value, str):
            for pattern, advice in self.uncertain():
                forms = (value.strip(), last_side(plain_characters(value)))
                if any(re.search(pattern, form, re.ASCII) for form in forms):
                    return Mark("unreadable", advice)
        return mark

    def _in_words(self, text: str) -> Mark | None:
        text = text.lower()
        named = [word for word in self.words if re.search(rf"(?<!\w){re.escape(word.lower())}", text)]
        if not named:
            return None
        if number := re.search(NUMBER_AMONG_WORDS, text):
            with suppress(Unreadable):  # "the filter: 0.905"
                return self.mark(re.sub("|".join(map(re.escape, named)), "", number[0]).rstrip(" ,;)"))
        return Mark("half", self.words[min(named, key=lambda word: text.index(word.lower()))])

    def exact_answer(self) -> Any:
        return self.answer

    def clash(self) -> str | None:
        """A description of two values among the answer and the mistakes that cannot be told apart."""
        labelled = [(self.answer, "the answer")]
        labelled += [(value, f"mistake {i}") for i, (value, _) in enumerate(self.mistakes, 1)]
        for (a, first), (b, second) in combinations(labelled, 2):
            if self.confusable(a, b):
                return f"{first} ({a}) cannot be told from {second} ({b})"
        return None

    def hidden_slips(self) -> list[str]:
        """The replies of those slips that these numbers make look like the answer."""
        return []

    def is_clear(self) -> bool:
        """Whether every slip, in every step, can be told from that step's answer."""
        return not any(part.hidden_slips() for part in self.parts)


def words_of(text: str) -> frozenset[str]:
    """The words of a text, in lower case and in the singular."""
    words = re.findall(rf"[\d{LETTER}]+(?:\.\d+)?", text.lower(), re.ASCII)
    return frozenset(re.sub(r"(?<=..)s$", "", word) for word in words)


@dataclass(frozen=True, kw_only=True)
class Choice(Problem):
    """A choice among `options`, each with its reply. `aliases` lead from other words to an option.

    >>> where = Choice.step("where the spare goes", "filter", options={"pump": "No.", "filter": "Yes."})
    >>> [where.judge(entry).kind for entry in ("The filter", "pumps", "not the pump")]
    ['right', 'mistake', 'unreadable']
    """

    options: Mapping[str, str]
    aliases: Mapping[str, str] = field(default_factory=dict)
    placeholder: ClassVar[str] = "choose an option, or type it"

    def __post_init__(self) -> None:
        super().__post_init__()
        for option in (self.answer, *self.aliases.values()):
            if option not in self.options:
                raise ValueError(f"{option!r} is not one of the options, {listed(map(repr, self.options))}")

    def instruction(self) -> str:
        return f"Choose {self.ask}."

    @cached_property
    def names(self) -> list[tuple[frozenset[str], str]]:
        """The words of each option and alias, with the option that they mean."""
        names = {option: option for option in self.options} | dict(self.aliases)
        return [(words_of(name) - {"and", "the"}, option) for name, option in names.items()]

    @cached_property
    def idle_words(self) -> frozenset[str]:
        """Words that an entry may hold, and that choose nothing."""
        return words_of(f"{FILLERS} {self.ask}").difference(*(words for words, _ in self.names))

    def meant(self, text: str) -> str | None:
        """The one option that has exactly the entry's words, or failing that, all of them."""
        typed = words_of(text) - self.idle_words
        exact = {option for words, option in self.names if words == typed}
        found = exact or {option for words, option in self.names if typed and typed <= words}
        return found.pop() if len(found) == 1 else None

    def mark(self, value: Any) -> Mark:
        if (option := self.meant(str(value))) is None:
            raise Unreadable(f"Choose one of these: {'; '.join(self.options)}.")
        return Mark("right" if option == self.answer else "mistake", self.options[option])

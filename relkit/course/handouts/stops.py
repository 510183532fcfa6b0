"""Which of a control's stops a web page should offer first, judged from the tasks under its explorer."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence

from relkit.course.exercises.writing import GREEK
from relkit.display.widgets.sliders import Control

# Why a stop is wanted, from most to least: a task sets it; a task moves along its slider; it is an end of
# a slider that a task speaks of; an answer names it; it fills a gap.
SET, SWEPT, LIKELY, ANSWERED, FILLS = range(5)
SWEEP = 7  # the fewest stops of a slider that a task says to move along
MOST = 60
_INPUTS = {"Checkbox": "checkbox", "Dropdown": "menu"}
_COUNTS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_FACTORS = {"half": 0.5, "halve": 0.5, "halving": 0.5, "double": 2, "doubling": 2, "twice": 2}
_IDLE = {"a", "the", "of", "in", "to", "on", "s", "all"}
_NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e-?\d+)?"
_NUMBERED = re.compile(r"\b[a-z]+ \d+\b(?!\.\d)")


class Dial:
    """A control's stops by number. `wanted` gives the need for each, and `chosen` are those on the page."""

    def __init__(self, control: Control) -> None:
        self.label, self.kind = control.label, _INPUTS.get(type(control.widget).__name__, "range")
        self.texts, self.values = zip(*control.stops(), strict=True)
        self.start = self.texts.index(control.text)
        self.chosen = [self.start]
        self.numbers = [float(x) if re.fullmatch(_NUMBER, x) else math.nan for x in self.texts]
        self.is_scale = self.kind == "range" and not any(map(math.isnan, self.numbers))
        self.wanted = {} if self.is_scale else dict.fromkeys(range(len(self.texts)), SET)
        self.words = _words(re.sub(r"\(.*?\)", "", self.label))
        self.is_whole = all(x % 1 == 0 for x in self.numbers)
        self.is_swept = False  # whether a task speaks of it without giving a value

    def want(self, stop: int, need: int) -> None:
        self.wanted[stop] = min(need, self.wanted.get(stop, need))

    def stops_at(self, number: float) -> list[int]:
        return [i for i, x in enumerate(self.numbers) if math.isclose(x, number)]

    def stops_around(self, number: float) -> list[int]:
        """The stop at a number, or else the nearest one, if the number is within the slider's reach."""
        if not self.is_scale or not min(self.numbers) <= number <= max(self.numbers):
            return []
        return [min(range(len(self.numbers)), key=lambda i: abs(self.numbers[i] - number))]

    def next_stop(self) -> tuple[int, int] | None:
        """The need for one more stop, and that stop."""
        ends = dict.fromkeys((0, len(self.texts) - 1), ANSWERED)
        waiting = [(need, stop) for stop, need in (ends | self.wanted).items() if stop not in self.chosen]
        if waiting:
            need, stop = min(waiting, key=lambda pair: (pair[0], -abs(pair[1] - self.start)))
        elif len(self.chosen) < min(len(self.texts), MOST):
            low, high = max(itertools.pairwise(sorted(self.chosen)), key=lambda gap: gap[1] - gap[0])
            margin = max((high - low) // 3, 1)
            middle = sorted(range(low + margin, high - margin + 1), key=lambda i: abs(2 * i - low - high))
            need, stop = FILLS, min(middle, key=lambda i: len(self.texts[i].replace(".", "").strip("0")))
        else:
            return None
        if len(self.chosen) == 1:  # or it could not move at all
            return SET, stop
        return min(need, SWEPT) if self.is_swept and len(self.chosen) < SWEEP else need, stop


def read_tasks(dials: Sequence[Dial], tasks: str, answers: str) -> None:
    """Note on each dial the stops that the text calls for."""
    for words, numbers in _clauses(tasks, dials):
        for dial in _meant(dials, words):
            shared = dial.words & words
            for end in (0, len(dial.texts) - 1) if shared else ():
                dial.want(end, ANSWERED if numbers else LIKELY)
            is_named = 2 * len(shared) > len(dial.words) or any(len(x) == 1 and x.isalpha() for x in shared)
            dial.is_swept |= is_named and not numbers
            multiples = [_FACTORS[word] * dial.numbers[dial.start] for word in words & _FACTORS.keys()]
            counts = [_COUNTS.index(word) for word in words & {*_COUNTS} if dial.is_whole]
            for stop in itertools.chain(*map(dial.stops_at, multiples + counts)):
                dial.want(stop, SET if shared else LIKELY)
        for number in numbers:
            able = [dial for dial in dials if dial.stops_at(number)]
            for dial in able:
                dial.want(dial.stops_at(number)[0], SET if dial in _meant(able, words) else LIKELY)
    for words, numbers in _clauses(answers, dials):
        for number in numbers:
            for dial in _meant([dial for dial in dials if dial.stops_around(number)], words):
                dial.want(dial.stops_around(number)[0], ANSWERED)


def _meant(dials: Sequence[Dial], words: set[str]) -> list[Dial]:
    """The dials whose labels share the most words with a clause."""
    most = max((len(dial.words & words) for dial in dials), default=0)
    return [dial for dial in dials if len(dial.words & words) == most]


def _words(text: str) -> set[str]:
    """In the singular. A Greek letter is the same word whether it is drawn or spelled."""
    words = {re.sub(r"(?<=...)s$", "", word) for word in re.findall(r"[^\W\d_]+", text.lower())}
    return {GREEK.get(word, word) for word in words - _IDLE} | set(_NUMBERED.findall(text.lower()))


def _clauses(text: str, dials: Sequence[Dial]) -> Iterator[tuple[set[str], list[float]]]:
    """The words and the numbers of each clause. The 2 of "part 2" is no number, if a label has it so."""
    text = re.sub(r"(?m)^ *\d+\. |(?<=\d)(?:\{,\}|,|\\,)(?=\d{3})", "", text.lower())
    text = re.sub(r"(?<=\d) ?(?:\\times|×) ?10\^\{?(-?\d+)\}?", r"e\1", text)
    text = re.sub(r"10\^\{?(-?\d+)\}?", r"1e\1", text).replace("−", "-")
    names = {word for dial in dials for word in dial.words}
    for clause in re.split(r"[,;.?:!]\s| and ", text):
        found = re.findall(
            rf"({_NUMBER})(\\?%)?", _NUMBERED.sub(lambda x: "" if x[0] in names else x[0], clause)
        )
        yield (
            _words(clause),
            [float(x) for x, _ in found] + [float(x) / 100 for x, percent in found if percent],
        )

"""The table of typed answers, which the notebook and the web page must both mark as it says.

An exercise may have a seed after `@`. An empty step is the last field. The verdicts are:

right       a tick
wrong       a cross
not right   no tick
fair        a tick or no mark, but never a cross: the entry is right, in a rare form
named       no tick, and the reply names the cause
ambiguous   no mark, and both readings shown
not:WORDS   no tick, and a reply without these words
"""

from pathlib import Path
from typing import NamedTuple

from relkit.course.exercises.quantities import NEAR_MISS, UNKNOWN


class Row(NamedTuple):
    name: str
    seed: int | None
    step: int | None
    typed: str
    expected: str

    def __str__(self):
        return f"{self.name} {self.typed}"

    def is_met_by(self, reply):
        tick, cross = "✓" in reply, "✗" in reply
        if self.expected.startswith("not:"):
            return not tick and self.expected.removeprefix("not:") not in reply
        vague = ("Not marked", UNKNOWN[:30], NEAR_MISS[:30], "rounded too far", "too few digits")
        return {
            "right": tick,
            "wrong": cross,
            "not right": not tick,
            "fair": not cross,
            "named": not tick and not any(words in reply for words in vague),
            "ambiguous": "Not marked" in reply and not cross,
        }[self.expected]


def _row(line):
    exercise, step, typed, expected = line.split("\t")
    name, _, seed = exercise.partition("@")
    return Row(name, int(seed) if seed else None, int(step) if step else None, typed, expected)


ROWS = [_row(line) for line in Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()[1:]]

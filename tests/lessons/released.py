"""The numbers that each released exercise draws. Before a release, run this file to add the new exercises."""

import hashlib
import re
from pathlib import Path

from relkit.course.exercises import registry

FILE = Path(__file__).with_suffix(".tsv")
SEEDS = [None, *range(100), "Zoë"]


def drawn(name, seed):
    """The numbers of the draw that is kept. The wording has no part in them."""
    draws, recipe = [], registry.find(name)
    registry.build(name, lambda draw: draws.append(draw) or recipe(draw), seed)
    return " ".join(re.findall(r"\d[\d.]*(?:e-\d+)?", re.sub("'.*?'", "", repr(draws[-1].drawn))))


def line(name, seeds=SEEDS):
    numbers = [drawn(name, seed) for seed in seeds]
    digest = hashlib.sha256("\n".join(numbers).encode()).hexdigest()[:12]
    return [name, numbers[0], numbers[seeds.index(1)], digest]


def lines():
    rows = [text.split("\t") for text in FILE.read_text(encoding="utf-8").splitlines()]
    return {row[0]: row for row in rows if not row[0].startswith("#")}


if __name__ == "__main__":
    new = [name for name in registry.exercise_names() if name not in lines() and not name.startswith("16-")]
    with FILE.open("a", encoding="utf-8") as file:
        file.writelines("\t".join(line(name)) + "\n" for name in new)

"""An exercise's marker as a table, so that a page gives the notebook's replies without its rules."""

import math
from typing import Any

from relkit.course.exercises import Count, Problem, Quantity, attempts
from relkit.course.exercises.feedback import OPENINGS
from relkit.course.exercises.interface import Exercise
from relkit.course.exercises.units import HOURS, conversion
from relkit.course.exercises.writing import tidy


def marking(exercise: Exercise) -> dict[str, Any]:
    """What a page needs to mark each step and the answer. Parts refer to `texts`, Markdown, by number."""
    texts: dict[str, int] = {}

    def number(text: str) -> int:
        return texts.setdefault(tidy(text).replace("a `.hint()`", "a hint"), len(texts))

    def part(problem: Problem) -> dict[str, Any] | None:
        if not isinstance(problem, Quantity):
            return None

        def mark(x: float) -> list[Any]:
            given = problem.mark_number(x)
            return [given.kind, number(given.remark)]

        # A row holds the marks at an edge, from there to the next edge, and for a count on the way.
        edges = _edges(problem)
        rows = [
            [low, mark(low), mark(_between(low, high))]
            + ([mark(math.floor(low) + 1.0)] if isinstance(problem, Count) else [])
            for low, high in zip(edges, [*edges[1:], 2 * edges[-1]], strict=True)
        ]
        return {
            "ask": number(problem.instruction()),
            "rows": rows,
            "percent": problem.percent,
            "units": _units(problem.unit),
            "words": {word.lower(): number(reply) for word, reply in problem.words.items()},
        }

    parts = [part(problem) for problem in exercise._problem.parts]
    hints = [number(hint) for hint in attempts.hints(exercise._problem)]
    openings = {kind: number(opening) for kind, opening in OPENINGS.items()}
    return {"kind": "exercise", "parts": parts, "hints": hints, "openings": openings, "texts": list(texts)}


def _between(low: float, high: float) -> float:
    """A number in the gap that is not a round one."""
    return low + min(high - low, max(abs(low) / 1e9, 1)) / math.e


def _edges(problem: Quantity) -> list[float]:
    """Every number at which the mark may change, in order."""
    ends = {end for group in problem.rules for rule in group for end in (rule.low, rule.high)}
    return sorted(filter(math.isfinite, {-1e12, 1e12, *ends}))


def _units(unit: str) -> dict[str, float]:
    """What may follow the number, and the factor that brings it to `unit`."""
    times = [name + ending for name in HOURS for ending in ("", "s")]
    typed = [unit.lower(), unit.lower().removesuffix("s"), *times]
    typed += [form.format(name) for name in HOURS for form in ("per {}", "/{}", " 1/{}", "{}^-1")]
    return {"": 1.0} | {name: factor for name in typed if name and (factor := conversion(name, unit))}

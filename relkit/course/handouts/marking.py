"""An exercise's marker as a table, so that a page gives the notebook's replies without its rules."""

import math
from typing import Any

from relkit.course.exercises.feedback import OPENINGS
from relkit.course.exercises.interface import Exercise
from relkit.course.exercises.problems import NEAR, TOLERANCE, UNIT_RATIOS, Count, Problem, Quantity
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

    parts = [part(problem) for problem in (*exercise._problem.steps, exercise._problem)]
    hints = [number(hint) for hint in exercise._hints()]
    openings = {kind: number(opening) for kind, opening in OPENINGS.items()}
    return {"kind": "exercise", "parts": parts, "hints": hints, "openings": openings, "texts": list(texts)}


def _between(low: float, high: float) -> float:
    """A number in the gap that is not a round one."""
    return low + min(high - low, max(abs(low) / 1e9, 1)) / math.e


def _edges(problem: Quantity) -> list[float]:
    """Every number at which the mark may change, in order."""
    answer = float(problem.answer)
    known = [answer, *(float(value) for value, _ in (*problem.mistakes, *problem.diagnoses))]
    known = [value for value in known if math.isfinite(value)]
    likenesses = [1 - answer, 1 / (answer or 1)]
    likenesses += [answer * ratio**power for ratio in UNIT_RATIOS for power in (1, -1)]
    edges = {-1e12, 0.0, 1.0, 100.0, 1e12, *(answer + side * NEAR * problem.size(answer) for side in (1, -1))}
    for target in known + likenesses:
        edges |= {target + side * TOLERANCE * problem.size(target) for side in (1, -1)}
        edges |= {*problem.interval(target), round(target, problem.places(target))}
    for target in known:  # rounded too far, or cut short
        for places in range(problem.places(target) - 15, problem.places(target)):
            edges |= {round(target, places), math.floor(target * 10**places) / 10**places}
    edges |= {answer * 10.0**power * (1 + TOLERANCE) ** side for power in range(-9, 10) for side in (1, -1)}
    return sorted(edges)


def _units(unit: str) -> dict[str, float]:
    """What may follow the number, and the factor that brings it to `unit`."""
    times = [name + ending for name in HOURS for ending in ("", "s")]
    typed = [unit.lower(), unit.lower().removesuffix("s"), *times]
    typed += [form.format(name) for name in HOURS for form in ("per {}", "/{}", " 1/{}", "{}^-1")]
    return {"": 1.0} | {name: factor for name in typed if name and (factor := conversion(name, unit))}

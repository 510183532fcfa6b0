"""The notebook's rules for reading and marking an entry, as data for the scripts of a web page."""

import math
import re
from itertools import islice
from typing import Any

from relkit.course.exercises import (
    Choice,
    Count,
    Formula,
    Problem,
    Quantity,
    attempts,
    expressions,
    formulas,
    marks,
    problems,
    quantities,
    reading,
    samples,
    spelling,
    units,
)
from relkit.course.exercises.feedback import MISSES, OPENINGS
from relkit.course.exercises.interface import Exercise, Question, is_key
from relkit.course.exercises.registry import variants
from relkit.course.exercises.writing import tex_symbol, tidy

VARIANTS = 4  # sets of new numbers


def shared_rules() -> dict[str, Any]:
    """What holds for every exercise, under the names that it has in Python."""
    constants = {
        spelling: "LONGEST LETTER NUMBER SEVERAL_VALUES",
        reading: "UNIT BARE EXAMPLES",
        units: "HOURS MULTIPLES WORD",
        expressions: "DEEPEST TOO_DEEP",
        samples: "EXACT ROUNDED LAST_DIGIT",
        quantities: "BEST_FIRST",
        formulas: "NOT_FINITE JUST_A_NUMBER FACTOR FEW_DIGITS",
        problems: "NUMBER_AMONG_WORDS",
        marks: "SEVERAL USE_BRACKETS",
        attempts: "WRONG_CHOICE TWO_FIELDS AFTER_SOLUTION",
    }
    return {name: getattr(module, name) for module, names in constants.items() for name in names.split()} | {
        "PASTED": _rewrites(spelling.PASTED),
        "PLAIN": _rewrites(spelling.PLAIN),
        "LAST_SIDE": _rewrites(spelling.LAST_SIDE),
        "NUMERAL": _rewrites(reading.NUMERAL),
        "COMMAS": list(map(_rewrites, reading.COMMAS)),
        "SPELLING": _rewrites(units.SPELLING),
        "NO_SYMBOLS": _language([]),
        "OPENINGS": OPENINGS,
        "MISSES": MISSES,
    }


def _rewrites(rewrites: spelling.Rewrites) -> list[tuple[str, str]]:
    """JavaScript reads the patterns alike, but writes a group as $1 and a backslash as itself."""
    return [(old, re.sub(r"\\(\d)|\\(\\)", lambda x: x[2] or f"${x[1]}", new)) for old, new in rewrites]


def _language(symbols: list[str]) -> dict[str, Any]:
    names = [
        (pattern.replace(r"[\w", rf"[\w{spelling.LETTER}"), word.kind, word.text)
        for pattern, word in spelling.vocabulary(symbols)
    ]
    return {"symbols": symbols, "rewrites": _rewrites(spelling.rewrites_for(symbols)), "names": names}


class _Texts:
    """Markdown by number, so that each text is typeset once. `slips` has what the record keeps of a reply."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.slips: dict[int, str] = {}

    def __call__(self, text: str, kind: str = "") -> int:
        number = self.numbers.setdefault(tidy(text).replace("a `.hint()`", "a hint"), len(self.numbers))
        if kind == "mistake":
            self.slips[number] = tidy(text)
        return number


def exercise_data(exercise: Exercise) -> dict[str, Any]:
    """The exercise with the lesson's numbers, and then with others."""
    attempt, text = exercise._attempt, _Texts()
    others = variants(attempt.name, attempt.recipe, range(1, 100)) if attempt.recipe else ()
    fresh = (pair for pair in others if pair[1].statement != attempt.problem.statement)
    sets = [
        {
            "seed": seed,
            "statement": text(problem.statement),
            "digits": attempts.digits_wanted(problem),
            "needsNotebook": problem.needs_notebook,
            "parts": [
                _part(part, text) | {"ask": text(ask)}
                for part, ask in zip(problem.parts, attempts.asks(problem), strict=True)
            ],
            "hints": list(map(text, attempts.hints(problem))),
            "solution": text(attempts.working(problem)),
        }
        for seed, problem in [(attempt.seed, attempt.problem), *islice(fresh, VARIANTS)]
    ]
    return {
        "kind": "exercise",
        "name": attempt.name,
        "title": attempt.problem.title,
        "isKey": is_key(),
        "sets": sets,
        "texts": list(text.numbers),
        "slips": text.slips,
    }


def question_data(question: Question) -> dict[str, Any]:
    """`texts` are the options and then their replies. `options` has what the record keeps of each."""
    choices = question.choices
    labels = [f"({letter}) {tidy(option.text)}" for letter, option in choices.items()]
    return {
        "kind": "question",
        "name": question.name,
        "options": [{"entry": tidy(choices[x].text), "slip": question.slip(x)} for x in choices],
        "texts": [*labels, *map(question.reply, choices)],
    }


def _part(part: Problem, text: _Texts) -> dict[str, Any]:
    data = {
        "placeholder": part.placeholder,
        "uncertain": [(pattern, text(advice)) for pattern, advice in part.uncertain()],
        "words": [(word.lower(), text(reply)) for word, reply in part.words.items()],
    }
    if isinstance(part, Quantity):
        return data | _quantity(part, text)
    if isinstance(part, Formula):
        return data | _formula(part, text)
    return data | (_choice(part, text) if isinstance(part, Choice) else {})


def _quantity(part: Quantity, text: _Texts) -> dict[str, Any]:
    def finite(x: float) -> float:
        return min(max(x, -1.79e308), 1.79e308)

    about = f"{part.title} {part.statement} {part.ask}"
    return {
        "kind": "quantity",
        "answer": float(part.answer),
        "rules": [
            [(finite(low), finite(high), kind, text(remark, kind)) for low, high, kind, remark in group]
            for group in map(dict.fromkeys, part.rules)
        ],
        "unknown": text(quantities.UNKNOWN),
        "notWhole": text(quantities.NOT_WHOLE) if isinstance(part, Count) else None,
        "percent": part.percent,
        "limit": [(reading.LIMITS[part.limit], "")] if part.limit else [],
        "unit": part.unit,
        "wanted": reading._plain(part.unit),
        "idle": sorted(units.idle_words(part.unit, about)),
        "yearly": units.is_yearly(part.unit, about),
    }


def _formula(part: Formula, text: _Texts) -> dict[str, Any]:
    def values(known: samples.Samples) -> dict[str, Any]:
        return {"values": list(known.values), "slack": list(known.slack)}

    return {
        "kind": "formula",
        "language": _language(list(part.ranges)),
        "typeset": {name: text(f"${tex_symbol(name)}$") for name in part.ranges},
        "points": samples.points_in(part.ranges),
        "rules": [
            [
                (values(known), kind, text(remark, kind))
                for known, kind, remark in group
                if all(map(math.isfinite, known.values))
            ]
            for group in part.rules
        ],
        "unknown": text(formulas.UNKNOWN),
    }


def _choice(part: Choice, text: _Texts) -> dict[str, Any]:
    given = {option: "right" if option == part.answer else "mistake" for option in part.options}
    return {
        "kind": "choice",
        "options": [
            {"name": option, "label": text(option), "kind": kind, "reply": text(part.options[option], kind)}
            for option, kind in given.items()
        ],
        "names": [(sorted(words), list(part.options).index(option)) for words, option in part.names],
        "idle": sorted(part.idle_words),
    }

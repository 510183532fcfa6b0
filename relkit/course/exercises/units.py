"""The unit typed after a number, set against the unit that the exercise asks for."""

import re
from collections import Counter
from collections.abc import Collection

from .spelling import LETTER, Rewrites, rewrite

_LENGTHS = {
    "s sec second": 1 / 3600,
    "min minute": 1 / 60,
    "h hr hour": 1,
    "d day": 24,
    "wk week": 168,
    "mo month": 730,
    "y yr year annum": 8760,
}
HOURS = {name: length for names, length in _LENGTHS.items() for name in names.split()}
MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
MULTIPLES |= {f"1{'0' * n}": 10.0**n for n in range(1, 10)} | {f"10^{n}": 10.0**n for n in range(1, 10)}
_SAY_NOTHING = {"failure", "unit", "of", "in", "all", "total", "operating", "operation", "the", "time"}

# To words in the singular, with every way of writing a rate turned into "per".
SPELLING: Rewrites = [
    (r"\.$|,", ""),
    (r"\bfits?$", "per billion h"),
    (r"\bfpmh$", "per million h"),
    (r"([a-z]+) ?\^?[({]?-1[)}]?$", r"per \1"),
    (r"\^[({](\d)[)}]", r"^\1"),
    (r"\b1 ?/|/|\b(?:a|an|each|every)\b", " per "),
    (r"(?<=ch|sh)es\b|(?<=[a-z]{2})s\b", ""),
    (r"\beur\b", "euro"),
]
WORD = rf"[{LETTER}]+|10\^\d|\d+"


def words(unit: str) -> list[str]:
    return re.findall(WORD, rewrite(unit.lower(), SPELLING), re.ASCII)


def idle_words(wanted: str, statement: str) -> set[str]:
    """Words that change no unit, such as those of the statement in "hours of downtime a year"."""
    used = {word for word in words(statement) if len(word) > 2 and word.isalpha()}
    return _SAY_NOTHING | used - {*HOURS, *MULTIPLES, *words(wanted), "per", "not", "less", "more", "than"}


def is_yearly(wanted: str, statement: str) -> bool:
    """Whether "a year" may be said or left out, as in "21 hours a year"."""
    return bool({"year", "yearly"} & {*words(f"{statement} {wanted}")})


def is_timed(unit: str) -> bool:
    """Whether this is a unit of time, or a rate."""
    return _measure(words(unit), _SAY_NOTHING)[2].keys() == {"hour"}


def _measure(unit: list[str], idle: Collection[str]) -> tuple[float, float, dict[str, int]]:
    """A unit's multiple, its size in hours, and the power of each thing that it counts."""
    multiple, hours, sign = 1.0, 1.0, 1
    powers: Counter[str] = Counter()
    for word in unit:
        if word == "per":
            sign = -1
        elif word in MULTIPLES and (sign < 0 or not powers):
            multiple *= MULTIPLES[word] ** sign
        elif word in HOURS or word not in idle:
            hours *= HOURS.get(word, 1) ** sign
            powers["hour" if word in HOURS else word] += sign
    return multiple, hours, dict(powers)


def _less_the_year(unit: list[str]) -> list[str]:
    return unit[:-2] if len(unit) > 2 and unit[-2] == "per" and HOURS.get(unit[-1]) == 8760 else unit


def conversion(typed: str, wanted: str, statement: str = "") -> float | None:
    """What to multiply a number of `typed` by to get `wanted`, or None if that cannot be done.

    >>> conversion("days", "hours"), conversion("h^-1", "per hour"), conversion("kg", "hours")
    (24.0, 1.0, None)
    """
    idle, have, want = idle_words(wanted, statement), words(typed), words(wanted)
    pairs = [(have, want), (_less_the_year(have), _less_the_year(want))]
    for have, want in pairs[: 1 + is_yearly(wanted, statement)]:
        (multiple, hours, powers), (per, length, needed) = _measure(have, idle), _measure(want, idle)
        if powers == needed:
            return multiple * hours / (per * length)
        if not powers and (multiple > 1 or ("hour" not in needed and per == 1)):  # "61 thousand", "5 in all"
            return multiple / per if per >= 1 else None
    return None

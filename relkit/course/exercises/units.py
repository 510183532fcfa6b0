"""The unit typed after a number, set against the unit that the exercise asks for."""

import re

_LENGTHS = {
    "s sec second": 1 / 3600,
    "min minute": 1 / 60,
    "h hr hour": 1,
    "d day": 24,
    "wk week": 168,
    "mo month": 730,
    "y yr year": 8760,
}
HOURS = {name: length for names, length in _LENGTHS.items() for name in names.split()}


def _words(unit: str) -> list[str]:
    """The words of a unit in the singular, with every way of writing a rate turned into 'per'."""
    unit = re.sub(r"([a-z]+) ?(?:\^|\*\*)?[({]?-1[)}]?$", r"per \1", unit.lower().rstrip("."))
    words = re.sub(r"1?/|\b(?:a|each)\b", " per ", unit).split()
    return [word[:-1] if len(word) > 2 and word.endswith("s") else word for word in words]


def _time(words: list[str]) -> tuple[int, float] | None:
    """The power of time in a unit and its size in hours to that power, if it is a time or a rate."""
    match words:
        case [name] | [name, "per", "year" | "yr" | "y"] if name in HOURS:
            return 1, HOURS[name]
        case ["per", name] | ["failure", "per", name] if name in HOURS:
            return -1, 1 / HOURS[name]
        case ["fit"]:
            return -1, 1e-9
    return None


def conversion(typed: str, wanted: str) -> float | None:
    """What to multiply a number of `typed` by to get `wanted`, or None if that cannot be done.

    >>> conversion("days", "hours"), conversion("h^-1", "per hour"), conversion("kg", "hours")
    (24.0, 1.0, None)
    """
    have, want = _words(typed), _words(wanted)
    if have and (have == want or ("per" not in want and have == want[-1:])):
        return 1.0
    source, target = _time(have), _time(want)
    if source and target and source[0] == target[0] and not (source[0] == 1 and len(have) > len(want)):
        return source[1] / target[1]
    return None

"""The unit typed after a number, set against the unit that the exercise asks for."""

import re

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
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
_SAY_NOTHING = {"failure", "unit", "of", "in", "all", "total", "operating", "operation", "the", "time"}


def _words(unit: str) -> list[str]:
    """The words of a unit in the singular, with every way of writing a rate turned into 'per'."""
    unit = re.sub(r"([a-z]+) ?\^?[({]?-1[)}]?$", r"per \1", unit.lower().rstrip("."))
    unit = re.sub(r"10\^[({]?(\d)[)}]?", lambda m: "1" + "0" * int(m[1]), unit).replace(",", "")
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"\b1 ?/|/|\b(?:a|an|each|every)\b", " per ", unit))
    words = [re.sub(r"(?<=ch|sh)es$|(?<=\w\w)s$", "", word) for word in words]
    return ["euro" if word == "eur" else word for word in words]


def _time(words: list[str]) -> tuple[int, float] | None:
    """The power of time in a unit and its size in hours to that power, if it is a time or a rate."""
    match words:
        case [name] if name in HOURS:
            return 1, HOURS[name]
        case ["per", name] if name in HOURS:
            return -1, 1 / HOURS[name]
        case ["per", many, name] if name in HOURS and (many in _MULTIPLES or re.fullmatch("10+", many)):
            return -1, 1 / HOURS[name] / (_MULTIPLES.get(many) or float(many))
        case ["fit"]:
            return -1, 1e-9
    return None


def conversion(typed: str, wanted: str, statement: str = "") -> float | None:
    """What to multiply a number of `typed` by to get `wanted`, or None if that cannot be done.

    Words that the `statement` uses may be added, as in "hours of downtime a year".

    >>> conversion("days", "hours"), conversion("h^-1", "per hour"), conversion("kg", "hours")
    (24.0, 1.0, None)
    """
    have, want, used = _words(typed), _words(wanted), set(_words(statement))
    if have == want:
        return 1.0
    if have and have[0] in _MULTIPLES and have[0] not in want:
        rest = conversion(" ".join(have[1:]), wanted, statement) if have[1:] else 1.0
        return rest and rest * _MULTIPLES[have[0]]
    idle = _SAY_NOTHING | {word for word in used if len(word) > 2 and word.isalpha()}
    idle -= {*HOURS, *_MULTIPLES, "per", "fit"}
    have, want = _essence(have, idle, used), _essence(want, idle, {"year"})
    source, target = _time(have), _time(want)
    if source and target:
        return source[1] / target[1] if source[0] == target[0] else None
    return 1.0 if have == want or (not target and have in ([], want[-1:])) else None


def _essence(words: list[str], idle: set[str], used: set[str]) -> list[str]:
    """ "failures per pump per hour" is "per hour", and "hours a year" is "hours" if a year was mentioned."""
    kept = [word for word in words if word not in idle]
    kept = [a for a, b in zip(kept, [*kept[1:], "per"], strict=False) if not a == b == "per"]
    if len(kept) == 3 and kept[1] == "per" and HOURS.get(kept[2]) == 8760 and used & {"year", "yearly"}:
        return kept[:1]
    return kept

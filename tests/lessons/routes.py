"""Tools for a second way to each exercise's answer, from nothing but the statement that a student reads.

A route's pattern picks numbers out of the statement: `#` is a number and `...` skips any text. The route
then reaches the answer by relkit's models, by search or by enumeration, never by the exercise's formula.
A route with no pattern belongs to a formula, and takes a value for each symbol. Each lesson's routes are in
its own test file.
"""

import re
from itertools import count, product
from math import prod

from scipy import integrate, optimize

import relkit as rk

NUMBER = r"\$?((?:\d+(?:\.\d+)? \\times )?10\^\{-?\d+\}|\d+(?:\.\d+)?)(?!\d|\.\d)\$?"
ROUTES, PATTERNS = {}, {}


def as_regex(pattern):
    return re.escape(pattern).replace(r"\#", NUMBER).replace(r"\.\.\.", ".*?")


def route(name, pattern=None):
    def register(function):
        ROUTES[name] = function
        if pattern:
            PATTERNS[name] = as_regex(pattern)
        return function

    return register


def statement(exercise):
    return exercise._repr_markdown_().split("\n\n", 1)[1]


def numbers_in(exercise):
    return numbers_in_text(exercise.name, statement(exercise))


def numbers_in_text(name, text):
    found = re.search(PATTERNS[name], " ".join(text.split()))
    assert found, f"the statement of {name} does not fit its route's pattern"
    texts = [re.sub(r"^e", "1e", re.sub(r"(?: \\times )?10\^\{(.*)\}", r"e\1", x)) for x in found.groups()]
    return [int(text) if text.isdigit() else float(text) for text in texts]


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-14, rtol=1e-13)


def area(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-11)[0]


def fewest(enough, start=1):
    return next(n for n in count(start) if enough(n))


def chance(works, *reliabilities):
    """Add up every combination of working and failed parts for which `works` is true."""
    return sum(
        prod(r if up else 1 - r for up, r in zip(ups, reliabilities, strict=True))
        for ups in product([True, False], repeat=len(reliabilities))
        if works(*ups)
    )


def three_states(conducts, n, q_open, q_short):
    """The chances that n devices work, fail open and fail short, over all 3ⁿ combinations."""
    each = {"good": 1 - q_open - q_short, "open": q_open, "short": q_short}
    totals = dict.fromkeys(each, 0.0)
    for states in product(each, repeat=n):
        when_on = conducts([state != "open" for state in states])
        when_off = conducts([state == "short" for state in states])
        totals["short" if when_off else "good" if when_on else "open"] += prod(each[s] for s in states)
    return totals


def part(rate):
    return rk.Exponential(rate=rate)


def copies(n, model):
    return rk.Parallel(*[model] * n)

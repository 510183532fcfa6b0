"""Exercises by name: those of the bank, and those that an instructor defines."""

import difflib
import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from . import bank
from .draws import Draw, Unsuitable
from .problems import Problem

Recipe = Callable[[Draw], Problem]
AnyRecipe = TypeVar("AnyRecipe", bound=Recipe)

ATTEMPTS = 2000
_recipes: dict[str, Recipe] = {}


@cache
def load_bank() -> None:
    for module in pkgutil.iter_modules(bank.__path__):
        importlib.import_module(f"{bank.__name__}.{module.name}")


def _in_bank(recipe: Recipe) -> bool:
    return str(getattr(recipe, "__module__", "")).startswith(bank.__name__ + ".")


def define(name: str) -> Callable[[AnyRecipe], AnyRecipe]:
    """Make the decorated function, from a `Draw` to a problem, the exercise called `name`.

    Defining a name again replaces your earlier version, so a notebook cell can be run twice.

    >>> from relkit.course.exercises import Quantity, exercise
    >>> @define("02-my-fan")
    ... def fan(draw):
    ...     rate = draw(0.002, 0.001, 0.009, step=0.001)
    ...     return Quantity(title="Fan", statement=f"A fan fails at {rate} per hour.", ask="its MTTF",
    ...                     unit="hours", answer=1 / rate, solution="The MTTF is one over the rate.")
    >>> exercise("02-my-fan").answer
    500.0
    >>> del _recipes["02-my-fan"]  # leave the course as it was
    """
    if not isinstance(name, str):
        raise TypeError(f'name must be text, as in @define("02-my-exercise"), got {name!r}')

    def register(recipe: AnyRecipe) -> AnyRecipe:
        if not _in_bank(recipe):
            load_bank()
            if name in _recipes and _in_bank(_recipes[name]):
                raise ValueError(f"name {name!r} belongs to an exercise of the course; choose another")
        _recipes[name] = recipe
        return recipe

    return register


def exercise_names() -> list[str]:
    """The names of all exercises, in the lessons' order and from easy to hard within each lesson.

    >>> "02-router-mission" in exercise_names()
    True
    """
    load_bank()
    return sorted(_recipes, key=lambda name: (name.partition("-")[0], not _in_bank(_recipes[name])))


def find(name: str) -> Recipe:
    """The recipe of this name, or an error that suggests the nearest name."""
    if not isinstance(name, str):
        raise TypeError(f"name must be text such as '02-router-mission', got {name!r}")
    load_bank()
    if name not in _recipes:
        raise unknown("exercise", name, exercise_names())
    return _recipes[name]


def unknown(kind: str, name: str, names: list[str]) -> ValueError:
    """The error for a mistyped name."""
    typed = name.strip().lower()[:100]
    containing = [known for known in names if typed and typed in known]
    nearest = difflib.get_close_matches(typed, containing or names, n=1, cutoff=0)[0]
    return ValueError(
        f"there is no {kind} named {name!r}; did you mean {nearest!r}? ({kind}_names() lists them all)"
    )


def build(name: str, recipe: Recipe, seed: int | str | None) -> Problem:
    """The problem for this seed, drawn until it is new and its answer and mistakes can be told apart."""
    usual = None
    for attempt in range(1 if seed is None else ATTEMPTS):
        draw = Draw(name, seed, attempt)
        try:
            problem = recipe(draw)
        except Unsuitable as unsuitable:
            fault: str | None = str(unsuitable)
        else:
            if not isinstance(problem, Problem):
                raise TypeError(
                    f"exercise {name!r} must return a Quantity, Probability, Count or Formula, "
                    f"got {problem!r}"
                )
            fault = problem.clash()
            if fault is None and (seed is None or draw.is_new):
                return problem
            if fault is None:
                usual = problem
        if not draw.drawn:
            break
    if usual is not None:  # the exercise has no other numbers
        return usual
    numbers = "its usual numbers" if seed is None else "every set of numbers tried"
    raise ValueError(f"exercise {name!r} needs other numbers: with {numbers}, {fault}")

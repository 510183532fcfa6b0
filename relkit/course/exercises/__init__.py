"""Exercises that name the mistake, give hints one at a time and come with endless new numbers.

Students need `exercise` and `exercise_names`. The other names are for writing exercises: see
docs/authoring.md.
"""

from .draws import Draw
from .interface import Exercise, exercise
from .problems import Count, Formula, Probability, Quantity
from .registry import define, exercise_names
from .writing import tex

__all__ = [
    "Count",
    "Draw",
    "Exercise",
    "Formula",
    "Probability",
    "Quantity",
    "define",
    "exercise",
    "exercise_names",
    "tex",
]

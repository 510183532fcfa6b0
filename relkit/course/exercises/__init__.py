"""Exercises that name the mistake, give hints one at a time and come with endless new numbers.

Students need `exercise`, `question`, `progress` and `review`. The other names are for writing exercises
and questions: see docs/authoring.md.
"""

from .draws import Draw
from .interface import Exercise, exercise
from .practice import progress, review
from .problems import Count, Formula, Probability, Quantity
from .questions import Right, Wrong, pose, question, question_names
from .registry import define, exercise_names
from .writing import tex

__all__ = [
    "Count",
    "Draw",
    "Exercise",
    "Formula",
    "Probability",
    "Quantity",
    "Right",
    "Wrong",
    "define",
    "exercise",
    "exercise_names",
    "pose",
    "progress",
    "question",
    "question_names",
    "review",
    "tex",
]

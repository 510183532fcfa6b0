"""Exercises that name the mistake, give hints one at a time and come with endless new numbers.

Students need `exercise`, `question`, `progress` and `review`. The other names are for writing exercises
and questions: see docs/authoring.md.

An exercise is found by name (registry.py) in a practice folder (files.py). An entry is read (spelling.py,
notation.py, reading.py), marked against one step (problems.py, quantities.py, formulas.py), and kept
(attempts.py, record.py). boxes.py shows all that in a notebook.
"""

from .draws import Draw
from .formulas import Formula
from .interface import Exercise, exercise, question
from .problems import Choice, Problem
from .quantities import Count, Probability, Quantity
from .questions import Right, Wrong
from .registry import define, exercise_names, pose, question_names
from .revision import progress, review
from .writing import listed, tex

__all__ = [
    "Choice",
    "Count",
    "Draw",
    "Exercise",
    "Formula",
    "Probability",
    "Problem",
    "Quantity",
    "Right",
    "Wrong",
    "define",
    "exercise",
    "exercise_names",
    "listed",
    "pose",
    "progress",
    "question",
    "question_names",
    "review",
    "tex",
]

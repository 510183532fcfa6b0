"""What the house rules apply to.

A lesson is shipped if it has a test file here, and its exercises and questions are those in its own pair of
practice files. An instructor's other notebooks and practice files are held to none of the rules.
"""

import re
from importlib import import_module
from pathlib import Path

from lessons.routes import ROUTES  # noqa: F401

from relkit.course.lessons import course_folder, notebooks_in

STUDY = "16-design-study"
_TESTS = {path: f"test_{path.stem.replace('-', '_')}" for path in notebooks_in(course_folder())}
LESSONS = [path for path, test in _TESTS.items() if Path(__file__).with_name(f"{test}.py").exists()]
for _lesson in LESSONS:
    import_module(f"lessons.{_TESTS[_lesson]}")  # which adds its routes to ROUTES


def _names(lesson, suffix, pattern):
    text = (course_folder() / "practice" / f"lesson{lesson.name[:2]}{suffix}").read_text(encoding="utf-8")
    return re.findall(pattern, text, re.M)


def exercises_of(lesson):
    return _names(lesson, ".py", r'^@\w+\("([\w-]+)"\)')


def questions_of(lesson):
    return _names(lesson, ".md", r"^## (\S+)$")


EXERCISES = [name for lesson in LESSONS for name in exercises_of(lesson)]
QUESTIONS = [name for lesson in LESSONS for name in questions_of(lesson)]

"""The design study's brief, under the name that its lesson imports. It is in the practice folder."""

from typing import Any

from relkit.course.exercises.files import practice_module


def __getattr__(name: str) -> Any:
    if name not in ("DesignStudy", "ANOTHER_MODULE"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(practice_module("lesson16_brief"), name)

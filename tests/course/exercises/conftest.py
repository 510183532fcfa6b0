"""Exercises are tested as a student gets them, whatever the environment says."""

from collections import defaultdict

import pytest

from relkit.course.exercises import record, registry


@pytest.fixture(autouse=True)
def student_edition(monkeypatch):
    monkeypatch.delenv("RELKIT_SEED", raising=False)
    monkeypatch.delenv("RELKIT_SOLUTIONS", raising=False)
    monkeypatch.setattr(registry, "_recipes", {})
    monkeypatch.setattr(registry, "_questions", {})
    monkeypatch.setattr(record, "_unsaved", defaultdict(list))

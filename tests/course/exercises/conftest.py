"""Exercises are tested as a student gets them, whatever the environment says."""

import pytest


@pytest.fixture(autouse=True)
def student_edition(monkeypatch):
    monkeypatch.delenv("RELKIT_SEED", raising=False)
    monkeypatch.delenv("RELKIT_SOLUTIONS", raising=False)

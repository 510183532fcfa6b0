"""What `read_life_data` returns."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class LifeData:
    """The `failures` and `suspensions` of a file, one time for each unit. It displays how it was read."""

    failures: np.ndarray
    suspensions: np.ndarray
    _file: str
    _reading: tuple[tuple[str, str], ...]

    def __post_init__(self) -> None:
        self.failures.flags.writeable = self.suspensions.flags.writeable = False

    def _title(self) -> str:
        r, s = self.failures.size, self.suspensions.size
        return f"{self._file}: {r} failure{'s' * (r != 1)} and {s} suspension{'s' * (s != 1)}"

    def __repr__(self) -> str:
        return "\n".join([self._title(), *(f"  {topic}: {text}" for topic, text in self._reading)])

    def _repr_markdown_(self) -> str:
        rows = [f"| {topic} | {_escaped(text)} |" for topic, text in self._reading]
        return "\n".join(
            [f"**{_escaped(self._title())}**", "", "| What | How it was read |", "|:--|:--|", *rows]
        )


def _escaped(text: str) -> str:
    """Text that shows as typed. Character references survive both Markdown and the search for $...$."""
    return re.sub(r"[\\`*_\[\]<>|$&~^@]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))

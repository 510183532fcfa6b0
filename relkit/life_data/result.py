"""What is known of each unit's life."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False, repr=False, init=False)
class LifeData:
    """Lives as they were observed. Each unit is in one of the first three lists, which are read-only arrays.

    failures: the ages at which units failed.
    suspensions: the ages at which units were last seen working.
    intervals: (last seen working, found failed) for each unit that failed in between. From 0, it is a
        left-censored life. One that ends at `inf` is kept as a suspension, and one of no width as a failure.
    entries: the ages at which late units came under watch, in any order. An entry at 0 is left out.

    >>> LifeData(failures=[34, 41], suspensions=[50], intervals=[(0, 20), (20, 30)], entries=[25])
    2 failures, 2 failures within intervals and 1 suspension; 1 unit entered late
    """

    failures: np.ndarray
    suspensions: np.ndarray
    _file: str
    _reading: tuple[tuple[str, str], ...]
    intervals: np.ndarray
    entries: np.ndarray

    def __init__(
        self,
        failures: Any = (),
        suspensions: Any = (),
        _file: str = "",
        _reading: tuple[tuple[str, str], ...] = (),
        *,
        intervals: Any = (),
        entries: Any = (),
    ) -> None:
        if not isinstance(_file, str):
            raise TypeError("give intervals and entries by name, as in LifeData(intervals=[(100, 200)])")
        pairs, late = _ages("intervals", intervals, pairs=True), _ages("entries", entries)
        lower, upper = pairs.T
        if (upper < lower).any():
            start, end = pairs[np.argmax(upper < lower)]
            raise ValueError(f"intervals must each be (earlier, later), got ({start:g}, {end:g})")
        wide = (lower < upper) & (upper < np.inf)
        arrays = {
            "failures": np.append(_ages("failures", failures), lower[lower == upper]),
            "suspensions": np.append(_ages("suspensions", suspensions), lower[upper == np.inf]),
            "intervals": pairs if wide.all() else pairs.compress(wide, axis=0),
            "entries": late[late > 0],
        }
        for array in arrays.values():
            array.flags.writeable = False
        self.__dict__.update(arrays, _file=_file, _reading=_reading)
        if late.size:
            _match(late, np.concatenate([self.failures, self.suspensions, self.intervals[:, 0]]))

    def __setstate__(self, state: dict[str, Any]) -> None:
        LifeData.__init__(self, **state)  # a pickle need not hold intervals or entries

    def _title(self) -> str:
        def some(number: int, noun: str) -> str:
            return f"{number} {noun}{'s' * (number != 1)}"

        title = some(self.failures.size, "failure")
        if n := len(self.intervals):
            title += f", {some(n, 'failure')} within {'intervals' if n > 1 else 'an interval'}"
        title += f" and {some(self.suspensions.size, 'suspension')}"
        if self.entries.size:
            title += f"; {some(self.entries.size, 'unit')} entered late"
        return f"{self._file}: {title}" if self._file else title

    def __repr__(self) -> str:
        return "\n".join([self._title(), *(f"  {topic}: {text}" for topic, text in self._reading)])

    def _repr_markdown_(self) -> str:
        rows = [f"| {topic} | {_escaped(text)} |" for topic, text in self._reading]
        head = ["", "| What | How it was read |", "|:--|:--|"] if rows else []
        return "\n".join([f"**{_escaped(self._title())}**", *head, *rows])


def _ages(name: str, values: Any, pairs: bool = False) -> np.ndarray:
    """A copy of `values`, which must be finite times of 0 or more. Only an interval's end may be `inf`."""
    example = "pairs such as [(0, 100), (100, 250)]" if pairs else "times such as [120, 340.5]"
    wanted = f"{name} must be a list of {example}"
    if isinstance(values, str | bytes | Mapping) or not np.iterable(values):
        raise TypeError(f"{wanted}, got {values!r:.60}")
    if np.ma.is_masked(values):
        raise ValueError(f"{wanted}, got an array with masked entries; remove them first")
    items = np.asarray(values) if hasattr(values, "__array__") else np.array(list(values), dtype=object)
    if items.dtype.kind not in "fiu":
        for kind in dict.fromkeys(map(type, items.flat)):
            number = issubclass(kind, Number) or hasattr(kind, "is_number")  # the second is sympy's
            if not number or issubclass(kind, bool | complex | np.complexfloating | np.timedelta64):
                raise TypeError(f"{wanted}, but holds {next(v for v in items.flat if type(v) is kind)!r:.60}")
    try:
        ages = items.astype(float) if items.size else np.empty((0, 2) if pairs else 0)
    except (TypeError, OverflowError):
        raise TypeError(f"{wanted}, but holds a value that is not a plain number") from None
    if ages.ndim != 1 + pairs or pairs and ages.shape[1] != 2:
        raise ValueError(f"{wanted}, got an array of shape {ages.shape}")
    if ages.min(initial=0) >= 0 and ages.max(initial=0) < np.inf:
        return ages
    good = (ages >= 0) & (ages < np.inf)
    if pairs:
        good[:, 1] = ages[:, 1] >= 0
    if not good.all():
        at = tuple(np.argwhere(~good)[0])
        raise ValueError(f"{name} must be finite times of 0 or more, got {ages[at]:g} at index {at[0]}")
    return ages


def _match(entries: np.ndarray, seen: np.ndarray) -> None:
    """Each entry needs a unit of its own that was working then. Pairing them from the oldest finds one."""
    if entries.size > seen.size:
        raise ValueError(f"entries holds {entries.size} ages for {seen.size} units; give at most one a unit")
    entries = np.sort(entries)[::-1]
    unmatched = entries > np.sort(seen)[::-1][: entries.size]
    if unmatched.any():
        raise ValueError(
            f"entries holds {entries[np.argmax(unmatched)]:g}, but too few units are known to have reached "
            "that age; a unit's failure, its suspension or its interval's start cannot come before its entry"
        )


def _escaped(text: str) -> str:
    """Text that shows as typed. Character references survive both Markdown and the search for $...$."""
    return re.sub(r"[\\`*_\[\]<>|$&~^@]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))

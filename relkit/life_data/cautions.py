"""Unused columns that could change the fit. Each function gives lines for the report."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress

import numpy as np

from relkit.life_data import columns, dates, numerals, status, words
from relkit.life_data.refusals import names_units
from relkit.life_data.table import SAMPLE, Column

Lines = Iterator[tuple[str, str]]


def curve(unused: list[Column], time: Column) -> Lines:
    """A share that only falls or only rises with time suggests R(t) or F(t). At even steps, it is refused."""
    counts = {c for c in unused if c.whole and c.roles & {"count", "number"} or columns.counts_failures(c)}
    flags = {c for c in unused if c.binary and any(c.distinct) or c.codes & words.OUTCOMES}
    named = {c for c in unused if c.roles & status.ROLES}
    steps = np.diff(np.sort(time.values))
    if any("%" not in c.name for c in counts) or flags or steps.size < 3 or not steps.all():
        return
    for column in (c for c in unused if not (c.words & words.LABELS or names_units(c))):
        shares = np.array([numerals.as_float(column.texts[i].rstrip("% ")) for i in np.argsort(time.values)])
        changes = np.diff(shares := shares[np.isfinite(shares)])
        steady = ((changes >= 0).all() or (changes <= 0).all()) and np.count_nonzero(changes) > 2
        if steady and 0 <= shares.min() <= shares.max() <= 100 and not _are_ranks(shares):
            remark = (
                f"{column.label} moves one way with {time.label}, as in a table of R(t) or F(t), whose rows "
                "are not lives; give one row for each unit, or pass status=False if each row is a failure"
            )
            if np.allclose(steps, steps[0], atol=0) or column in named:
                raise ValueError(remark)
            yield "Warning", remark


def _are_ranks(values: np.ndarray) -> bool:
    """Whether some numbers only count the rows, as ranks or as plotting positions."""
    steps, step = np.diff(np.sort(values)), (1 if values.max() <= 1 else 100) / values.size
    return bool((steps == 1).all() or np.allclose(steps, step, rtol=0.25))


def other_lives(unused: list[Column], time: Column) -> Lines:
    """Numbers that vary as lives do, beside times whose header does not say that they end in failure."""
    found, plain = [], words.names_only_times(time.name)
    for column in (c for c in unused if "mode" not in c.roles and not names_units(c)):
        label = column.words & words.LABELS - words.CONDITIONS
        stress = words.names_failures(column.name) or not (plain or label)
        known = "other" in column.roles and not stress or column.roles and column.words <= words.COUNT_NAMES
        repeats = list(Counter(column.texts[:SAMPLE]).values())
        varied = (repeats.count(1) > 1 or len(repeats) > 8) and column.numeric and not column.binary
        numbering = _are_ranks(column.values) or np.ptp(column.values - column.rows[:SAMPLE]) == 0
        if varied and not known and not numbering and not (column.values < 0).any():
            found.append(column)
        elif "time" in column.roles - time.roles and column.mostly(numerals.DURATION.fullmatch):
            yield "Warning", f"{column.label} holds durations; if they are the lives, convert them to numbers"
    if found and (time.has_levels or not words.names_failures(time.name)):
        advice = f"pass {columns.time_choices([time, *found])}"
        yield "Warning", f"{time.label} was read, but {columns.labels(found)} could hold the lives; {advice}"


def other_status(unused: list[Column], failed: np.ndarray) -> Lines:
    """Words that differ among rows which were all taken for failures, as reasons for removal do."""
    for column in unused:
        label = column.roles and column.words <= words.LABELS - words.NOTES
        if label or names_units(column) or words.names_failures(column.name) or column.mostly(dates.is_date):
            continue
        recurring = column.binary or not (column.numeric or column.all_different or "time" in column.roles)
        likely = recurring or "mode" in column.roles or column.words & words.NOTES
        if likely and len(set(map(words.code, set(compress(column.texts, failed))))) > 1:
            yield "Warning", f"no column was read as a status: {status.question([column])}"


def entries_and_conditions(unused: list[Column]) -> Lines:
    for column in unused:
        entry = words.end(column.name) == "entry"
        free = column.roles <= {"other"} or column.words == {"type"}
        free = free and not column.words & words.NOTES and len(column.distinct) <= 0.6 * len(column.texts)
        if entry or "window" in column.roles:
            if column.numeric and column.codes != {"0"} or entry and column.mostly(dates.is_date):
                yield "Caution", f"{column.label} is ignored; if it holds ages, it needs entry= or interval="
        elif len(column.codes - {""}) < 2 or column.mostly(dates.is_date) or column.codes <= words.OUTCOMES:
            continue
        elif free or column.words & words.CONDITIONS:
            levels = list(filter(None, column.distinct[:8]))
            shown = words.listed(list(map(words.quoted, levels)), 6)
            advice = f"where={{{column.argument}: {words.literal(levels[0])}}} selects one"
            yield "Pooled", f"{column.label} has {shown}, which look like different conditions; {advice}"

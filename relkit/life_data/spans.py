"""What speaks against a column that is only named like times: bounds, entries, dates or limits beside it."""

import re
from itertools import permutations

import numpy as np

from relkit.life_data import dates, status, words
from relkit.life_data.columns import are_bounds, counts_failures, labels, time_choices
from relkit.life_data.table import SAMPLE, Column

_CALENDAR_UNITS = {"d", "wk", "month", "yr"}
_OTHERWISE = "; if a single column really holds the lives, name it with time="
_BELOW = re.compile(r"[<≤]|(nd|n\.d\.|bdl|lod)$", re.IGNORECASE)


def find(columns: list[Column]) -> list[Column]:
    """The bounds of intervals, if the table plainly has them. For any other sign, a question."""
    timed = [c for c in columns if "time" in c.roles and c.numeric]
    _ask_about_dates(columns, timed)
    _ask_about_limits(columns, timed)
    ages = [c for c in columns[:30] if (c.numeric or words.end(c.name)) and np.isfinite(c.values).any()]
    unfit = {"other", "count", "number", "status", "mode", "running"}
    fit = [c for c in ages if not c.roles & unfit or words.names_left(c.name) and not c.binary]
    # An upper bound may be named like a setting of the test, as `Upper (MPa)` beside `Lower (MPa)` is.
    ages = [c for c in ages if c in fit or any(are_bounds(a, c) and a.words & c.words for a in fit)]
    scores = {(first, last): _evidence(first, last, bool(timed)) for first, last in permutations(ages, 2)}
    if not any(scores.values()):
        return []
    first, last = max(scores, key=scores.__getitem__)
    rest = [c for c in columns if c not in (first, last)]
    kind = words.end(first.name)
    options = [
        f"interval=({first.argument}, {last.argument}) if each unit failed between the two",
        f"time={last.argument}, entry={first.argument} if it came under watch at the first",
    ]
    counts = [c for c in rest if c.whole and c.roles & {"count", "number", "failure", "suspension"}]
    counts = [c for c in counts if not c.codes <= {"0", "1", "2", ""} or counts_failures(c)]
    flagged = any((c.roles & status.ROLES or c.binary) and c not in counts for c in rest)
    inspected = any([last.codes & words.OPEN, *(c.codes & (words.LEFT | words.WITHIN) for c in rest)])
    inspected = inspected or bool(counts) and _is_schedule(first, last)
    others = [c for c in timed if c in rest]
    if kind == "entry" or kind != "lower" and flagged and not inspected:
        if not np.nanmax(first.values):
            return []  # every unit was watched from new
        options.reverse()
    elif entries := [c for c in ages if c in rest and c not in counts and _may_be_entries(c, first)]:
        both = f"interval=({first.argument}, {last.argument}), entry={entries[0].argument}"
        options = [f"{both} if units came under watch at that age", "the same without entry= if not"]
    elif are_bounds(first, last) and not others and (inspected or not flagged):
        return [first, last]
    if last.codes & words.OPEN:  # neither an age at the end nor a reading can be missing
        options = [option for option in options if not option.startswith("time=")]
    elif kind != "lower" and not inspected:
        options.append(f"dates=({first.argument}, {last.argument}) if a life is the difference of the two")
    advice = ", or ".join(options) + _OTHERWISE * bool(others or not kind)
    raise ValueError(f"{first.label} and {last.label} look like a span of ages; pass {advice}")


def _in_order(first: np.ndarray, last: np.ndarray) -> float:
    """The share of the rows with both values on which the first is not the greater."""
    return (first <= last).sum() / max(np.isfinite(first + last).sum(), 1)


def _is_schedule(first: Column, last: Column) -> bool:
    """Whether the inspections that end some intervals start others."""
    shared = np.intersect1d(first.values, last.values).size
    return 2 * shared >= len(last.codes) and bool((first.values < last.values).any())


def _evidence(first: Column, last: Column, timed: bool) -> int:
    """How strongly two columns look like the ends of one span, or 0 if they do not."""
    kind, share = words.end(first.name), _in_order(first.values, last.values)
    closes = words.end(last.name) == "upper"
    if kind == "upper" or not closes and (words.end(last.name) or last.binary or counts_failures(last)):
        return 0
    named = kind in ("entry", "start") or kind and (closes or "window" in first.roles)
    stated = "lower" in first.words and "upper" in last.words  # so a typing error cannot hide the layout
    if named and (share >= 0.75 or stated):
        return 2 + 2 * closes + ("time" in last.roles) + 2 * (kind == "lower")
    if share < 1 or first.binary or first.counts_rows or first.roles != last.roles or first.roles - {"time"}:
        return 0
    akin = first.words & last.words and not first.shares_name and (first.roles or not timed)  # t0 and t1
    regular = _is_schedule(first, last) and (len(last.codes) > 2 or not timed)
    return int(bool(last.codes & words.INFINITE or akin or regular))


def _may_be_entries(column: Column, lower: Column) -> bool:
    if words.end(column.name) == "entry":
        return not column.binary
    early = _in_order(column.values, np.where(lower.values > 0, lower.values, np.nan)) == 1
    varied = not (column.roles or column.binary or column.counts_rows or column.has_levels)
    return early and ("time" in column.roles or varied and "1" not in column.codes)


def holds_dates(column: Column) -> bool:
    """Dates as they are spelt, as years, or as a spreadsheet's serial numbers for 1968 to 2064."""
    if not column.numeric or column.mostly(dates.is_date):
        return column.mostly(dates.is_date)
    values = column.values[np.isfinite(column.values)]
    years = column.words & {"year", "installed", "built"} and ((values >= 1900) & (values < 2100)).all()
    other = words.time_units(column.name) or column.words & (words.CONDITIONS | words.SERIALS)
    return not other and bool(years or ((values > 25_000) & (values < 60_000)).all())


def _ask_about_dates(columns: list[Column], timed: list[Column]) -> None:
    """A column of times stands beside two dates if it measures use, or is the time between them."""
    dated = [c for c in columns if holds_dates(c) and (c not in timed or words.end(c.name))][:6]
    timed, spans = [c for c in timed if c not in dated], []
    for first, last in permutations(dated, 2):
        years = [bool(np.nanmax(c.values) < 3000) if c.numeric else False for c in (first, last)]
        if years[0] != years[1] or first.numeric and first.roles & {"failure", "suspension"}:
            continue
        for days in dates.readings([first.texts[:SAMPLE], last.texts[:SAMPLE]]).values():
            start, end = np.where(np.isnan(days), [first.values, last.values], days)
            if _in_order(start, end) >= 0.75 and (start < end).any():
                spans.append((first, last))
                if any(_measures(column, end - start) for column in timed):
                    return
    calls = []
    for first, last in dict.fromkeys(spans):
        call = f"dates=({first.argument}, {last.argument})"
        for other in (c for c in dated if c not in (first, last)):
            if words.end(other.name) == "entry":
                call += f", entry={other.argument}"
            elif (last.codes & words.NO_DATE or are_bounds(other, last)) and (first, other) in spans:
                call += ("suspension_time" not in call) * f", suspension_time={other.argument}"
        calls += [call] * first.codes.isdisjoint(words.NO_DATE)
    if spans:
        raise ValueError(
            f"{labels(dated, ' and ')} look like dates; pass {' or '.join(calls) or 'dates='} "
            f"if each life ran from the first date to the second{_OTHERWISE * bool(timed)}"
        )


def _measures(column: Column, days: np.ndarray) -> bool:
    use = words.time_units(column.name) - _CALENDAR_UNITS or column.words & words.USE
    spans = (days / unit for unit in (1 / 24, 1, 7, 30.4, 365))
    near = max((np.abs(column.values - span) <= 1 + 0.02 * span).sum() for span in spans)
    return bool(use or near >= 0.75 * np.isfinite(days).sum())


def _ask_about_limits(columns: list[Column], timed: list[Column]) -> None:
    """Readings such as `<0.5` are the data, unless the table has a status that is about something else."""
    for column in columns:
        others = [c for c in columns if c is not column]
        if timed == [column] or not any(c.numeric and not c.binary for c in others):
            continue
        below = np.array([bool(_BELOW.match(text)) for text in column.texts[:SAMPLE]])
        if not (below.any() and column.numeric):
            continue
        flags = [np.array(c.texts[:SAMPLE]) for c in others if c.roles & status.ROLES and c not in timed]
        if not flags or not timed or any(set(flag[below]).isdisjoint(flag[~below]) for flag in flags):
            raise ValueError(
                f"{column.cells.at(int(below.argmax()))}, like a reading below a limit; "
                f"pass time={column.argument} to fit it, or name another column if that holds the lives"
            )


def refuse_running_totals(columns: list[Column]) -> None:
    """Units at risk, units inspected and failures so far each count a unit on several rows, or on none."""
    numbers = [c for c in columns if c.numeric and c.codes != {"0"} and not c.counts_rows]
    failures = [c.values for c in numbers if counts_failures(c)]
    counts = [c for c in numbers if c.roles - {"count", "number"} in ({"failure"}, {"suspension"})]
    total = np.nansum([c.values for c in counts]) if len(counts) == 2 else np.nan
    for column in numbers:
        sizes = column.roles <= {"count", "number"} and column.roles or column.words == {"tested"}
        sample = sizes and len(counts) == 1 and any(_in_order(f, column.values) == 1 for f in failures)
        sample = sample and not np.array_equal(failures[0], column.values)
        outcome = "found" in column.words or words.code(column.name) in ("not failed", "pass", "passed")
        sample = sample or outcome and column.whole and not column.binary and len(numbers) > 2
        if sample or "running" in column.roles and np.nanmax(column.values) != total:
            raise ValueError(
                f"{column.label} looks like a running total, or a number at risk or inspected; replace "
                "it by rows that count each unit once, with a status of failed, running, or left for a "
                "unit that had failed before its time"
            )
        if "window" in column.roles:
            raise ValueError(
                f"{column.label} suggests an interval, or a life or a watch that began late; pass "
                f"{time_choices(numbers)} for the age at the end, with entry= for the age when the watch "
                "began; or name two bounds with interval=, or two readings to subtract with dates="
            )

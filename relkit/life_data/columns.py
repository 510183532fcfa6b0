"""Which columns hold the times and the counts."""

import re
from itertools import permutations

import numpy as np

from relkit.life_data import words
from relkit.life_data.numerals import DURATION, RANGE
from relkit.life_data.table import Column

_REMOVALS = {"removed", "removals", "withdrawn", "withdrawals", "lost"}
_SURVIVORS = {"surviving", "survivors", "running", "working", "alive"}
_DATE_OR_CLOCK = re.compile(r"\d[-/:]\w|\d\.\d+\.\d")


def pick(columns: list[Column], argument: str, wanted: str | int) -> Column:
    """The column that the user named, or gave the position of."""
    if isinstance(wanted, str):
        found = [column for column in columns if column.name == wanted]
        found = found or [column for column in columns if words.plain(column.name) == words.plain(wanted)]
    else:
        found = [column for column in columns if column.position == wanted]
    if len(found) > 1:
        positions = " or ".join(f"{argument}={column.position}" for column in found)
        raise ValueError(f"several columns are called {wanted!r}; give a position, as in {positions}")
    if not found:
        names = words.listed([column.argument for column in columns])
        raise ValueError(f"{argument} must be a column's name or position from 1 ({names}), got {wanted!r}")
    return found[0]


def labels(columns: list[Column], joint: str = " or ") -> str:
    return words.listed([column.label for column in columns], joint=joint)


def choices(argument: str, columns: list[Column]) -> str:
    """Each column as an argument, with its first values, in the file's order."""
    ordered = sorted(columns, key=lambda column: column.position)
    options = [f"{argument}={c.argument} ({c.shown(3)})" for c in ordered]
    return words.listed(options, joint=" or ") or f"{argument}= with a column's name or position"


def time_choices(columns: list[Column]) -> str:
    """The ways to take times from these columns. If one has gaps, to offer the others would favour them."""
    ages = [c for c in columns if c.numeric and not c.binary and not (c.values < 0).any()]
    advice = choices("time", ages if all(np.isfinite(c.values).all() for c in ages) else [])
    for a, b in permutations(ages[:12], 2):
        alike = are_bounds(a, b) or a.words & b.words and "other" in a.roles
        if alike and np.isfinite(a.values).all() and not (a.values > b.values).any():
            advice += f" or interval=({a.argument}, {b.argument})"
    return advice


def are_bounds(first: Column, last: Column) -> bool:
    return (words.end(first.name), words.end(last.name)) == ("lower", "upper")


def _is_calendar(column: Column) -> bool:
    spelt = not column.numeric and any(_DATE_OR_CLOCK.search(text) for text in column.distinct[:20])
    return spelt and not column.mostly(RANGE.fullmatch)


def find_times(columns: list[Column]) -> tuple[Column | None, Column | None]:
    """The column of times, and the separate column of suspension times if there is one."""
    timed = [c for c in columns if "time" in c.roles and not _is_calendar(c)]
    timed = [c for c in timed if c.numeric] or timed[:1]
    sides = [c for c in columns if c in timed or c.numeric and not c.binary or not any(c.distinct)]
    sides = [c for c in sides if not c.roles & {"count", "number", "status"}]
    failures = [c for c in sides if c.roles - {"time"} == {"failure"}]
    suspensions = [c for c in sides if c.roles - {"time"} in ({"suspension"}, {"censor"})]
    paired = len(failures) == len(suspensions) == 1 and set(timed) <= {*failures, *suspensions}
    if paired and (len(timed) != 1 or not (failures + suspensions)[timed == failures].codes <= set("012")):
        _refuse_two_times_for_one_unit(columns, failures[0], suspensions[0])
        return failures[0], suspensions[0]
    unknown = [c for c in columns if not c.roles and (c.numeric or c.mostly(RANGE.fullmatch))]
    unknown = [c for c in unknown if c.numeric] or unknown
    if len(unknown) > 1:
        unknown = [c for c in unknown if not c.binary] or unknown
        if any(column.name for column in columns):
            unknown = [c for c in unknown if c.name or not c.counts_rows] or unknown
    found = timed or [c for c in failures + suspensions if c.numeric] + unknown
    others = [c for c in suspensions if c not in found and c.numeric and "" in c.codes and not c.binary]
    if len(timed) == 1 and timed[0].counts_rows and len(timed[0].texts) > 3:  # `Week` may only number rows
        others += [c for c in unknown if not c.whole]
    if len(found) == 1 and not timed and len(columns) > 1 and _may_not_be_times(found[0], columns):
        found = []
    if len(found) == 1 and not others:
        (column,) = found
        survivors = column in suspensions and not column.words & {"survived", "surviving"}
        alone = len(columns) == 1 or "time" not in column.roles
        return (None, column) if survivors and alone else (column, None)
    for column in columns:
        unreadable = column.mostly(DURATION.fullmatch) or len(columns) == 1 and not column.numeric
        if unreadable and not timed and ("time" in column.roles or not found):
            return column, None  # reading it gives an error that names it
    if found:
        found += others
        block = len(found) > max(2, len(found[0].texts))
        raise ValueError(
            f"the times could be in {labels(found)}; if all of them hold lives, put them in one column, "
            f"with one unit on each row, or else pass {time_choices([] if block else found)}; "
            "for suspensions, entries or bounds in another, see suspension_time=, entry= and interval="
        )
    raise ValueError(
        f"no column of times was recognised in {labels(columns)}; pass {time_choices(columns)}, for ages "
        "as numbers and not as dates, or name two bounds with interval=, or two dates with dates="
    )


def _may_not_be_times(column: Column, columns: list[Column]) -> bool:
    """Whether the only numbers in a table are more likely serial numbers, or failures in each period."""
    periods = any(_is_calendar(c) or c.words & {"year", "quarter", "period", "date"} for c in columns)
    return column.whole and (periods or len(column.texts) > 1 and bool((np.diff(column.values) == 1).all()))


def _refuse_two_times_for_one_unit(columns: list[Column], failures: Column, suspensions: Column) -> None:
    """Two lists side by side are fine. A named unit with both a failure and a cut-off time is not."""
    others = [c for c in columns if c not in (failures, suspensions) and c.name and any(c.distinct)]
    names = {"id", "serial", "unit", "item", "sn", "specimen"}
    if any(names & c.words or all(c.texts) and c.all_different and not c.counts_rows for c in others):
        one = failures.holds({""}) | suspensions.holds({""})
        lists = f"time={failures.argument}, suspension_time={suspensions.argument} for two separate lists"
        failures.cells.require(one, "the same unit has a suspension time", f"clear one, or pass {lists}")


def find_count_pair(columns: list[Column]) -> list[Column]:
    """The two columns of a grouped table that count the failures and the suspensions at each time."""
    whole = [(c, c.roles - {"count", "number"}) for c in columns if c.whole and "time" not in c.roles]
    failures = [c for c, roles in whole if roles == {"failure"}]
    suspensions = [c for c, roles in whole if roles == {"suspension"}]
    removals = [c for c, roles in whole if not roles and c.words & _REMOVALS]
    pair = failures + (suspensions or removals)
    if len(failures) != 1 or len(pair) != 2:
        return []
    flags = all(c.binary for c in pair)
    if suspensions and not any(c.words & _SURVIVORS for c in pair):
        return pair if not flags or any(c.roles & {"count", "number"} or _is_plural(c) for c in pair) else []
    if flags and (suspensions or (pair[0].holds({"1"}) != pair[1].holds({"1"})).all()):
        return []
    raise ValueError(
        f"{pair[1].label} may count the units suspended on each row, and not all those left; pass "
        f"count=({pair[0].argument}, {pair[1].argument}) if so, or else add a column that does, or delete it"
    )


def _is_plural(column: Column) -> bool:
    return bool(re.search(r"(?<![sui])s$", column.name.lower()))


def find_count(columns: list[Column], time: Column, headerless: bool) -> Column | None:
    """The column that says how many units each row stands for."""
    found, possible = [], []
    for column in columns:
        name = column.words
        if counts_failures(column):
            if name in ({"number", "failed"}, {"number", "of", "failures"}) and not column.counts_rows:
                found.append(column)
            elif not (column.counts_rows and len(column.texts) > 2):  # "failure no." numbers the rows
                possible.append(column)
        elif column.roles & {"count", "number"} and column.roles & {"failure", "suspension"}:
            possible.append(column)
        elif "count" in column.roles:
            known = name <= words.COUNT_NAMES
            if known or column.whole:
                (found if known else possible).append(column)
        elif "number" in column.roles and column.whole:
            repeats = not column.all_different
            serial = (
                name <= {"no", "nr"} or column.name == "#" or column.counts_rows and len(column.texts) > 3
            )
            if repeats and name <= {"n", "num", "number", "units", "items"} and column.name != "#":
                found.append(column)
            elif repeats or not (column.position < time.position and serial):
                possible.append(column)
        elif headerless and column.whole and not column.binary:
            if not (column.counts_rows and column.position < time.position):
                possible.append(column)
        elif not column.roles and column.whole and _looks_like_counts(column):
            possible.append(column)
    if len(found) == 1:
        return found[0]
    if found := found or possible:
        raise ValueError(
            f"{labels(found)} may say how many units each row stands for; pass {choices('count', found)} if "
            "so, or count=False if each row is one unit (with time= if that column holds the lives)"
        )
    return None


def counts_failures(column: Column) -> bool:
    """Whether a column named for failures holds more than 0 and 1, so that it cannot be a flag."""
    if column.roles - {"count", "number"} != {"failure"} or not column.whole or column.binary:
        return False
    several = "failed" in column.words and not column.codes <= set("012")
    return bool(column.roles & {"count", "number"}) or _is_plural(column) or column.counts_rows or several


def _looks_like_counts(column: Column) -> bool:
    """For a name that says nothing: it is a plural such as `pumps`, or the values are 1, 1, 3, 1, 2."""
    if column.codes <= {"1", ""} or column.counts_rows and len(column.texts) > 3:
        return False
    serial = all(column.texts) and column.all_different
    return _is_plural(column) or "1" in column.codes and "0" not in column.codes and not serial

"""Which columns hold the times and the counts."""

from __future__ import annotations

import re

from relkit.life_data import words
from relkit.life_data.table import Column, summary_word

_DATE_OR_CLOCK = re.compile(r"\d[-/:]\w|\d\.\d+\.\d")


def pick(columns: list[Column], argument: str, wanted: str | int) -> Column:
    """The column that the user named, or gave the position of."""
    if isinstance(wanted, str):
        found = [column for column in columns if column.name == wanted]
        found = found or [column for column in columns if words.plain(column.name) == words.plain(wanted)]
    else:
        found = [column for column in columns if column.position == wanted]
    if len(found) > 1:
        raise ValueError(
            f"several columns are called {wanted!r}; give a position, as in {argument}={found[0].position}"
        )
    if not found:
        choices = ", ".join(column.argument for column in columns[:12])
        raise ValueError(
            f"{argument} must be a column's name or its position from 1 (here {choices}), got {wanted!r}"
        )
    return found[0]


def _listed(columns: list[Column]) -> str:
    return " or ".join(column.label for column in columns[:6])


def _is_calendar(column: Column) -> bool:
    return not column.numeric and any(_DATE_OR_CLOCK.search(text) for text in column.distinct[:20])


def find_times(columns: list[Column]) -> tuple[Column | None, Column | None]:
    """The column of times, and the separate column of suspension times if there is one."""
    for column in columns:
        if "window" in column.roles and column.numeric and column.codes != {"0"}:
            raise ValueError(
                f"{column.label} suggests inspection intervals, late entry or numbers at risk, which are "
                "not supported; pass time= if one column holds each unit's age at failure or suspension"
            )
    timed = [c for c in columns if "time" in c.roles and not _is_calendar(c)]
    timed = [c for c in timed if c.numeric] or timed[:1]
    sides = [c for c in columns if c in timed or c.numeric and not c.binary or not any(c.distinct)]
    sides = [c for c in sides if not c.roles & {"count", "number", "status"}]
    failures = [c for c in sides if c.roles - {"time"} == {"failure"}]
    suspensions = [c for c in sides if c.roles - {"time"} in ({"suspension"}, {"censor"})]
    if len(failures) == len(suspensions) == 1 and set(timed) <= {*failures, *suspensions}:
        if len(timed) != 1 or not (failures + suspensions)[timed == failures].codes <= set("012"):
            _refuse_two_times_for_one_unit(columns, failures[0], suspensions[0])
            return failures[0], suspensions[0]
    unknown = [c for c in columns if c.numeric and not c.roles]
    if len(unknown) > 1:
        unknown = [c for c in unknown if not c.binary] or unknown
        if any(column.name for column in columns):
            unknown = [c for c in unknown if c.name or not c.counts_rows] or unknown
    found = timed or [c for c in failures + suspensions if c.numeric] + unknown
    rivals = [c for c in suspensions if c not in found and c.numeric and "" in c.codes and not c.binary]
    if len(found) == 1 and not rivals:
        (column,) = found
        only_suspensions = column in suspensions and not {"survived", "surviving"} & {
            *words.split(column.name)
        }
        return (None, column) if only_suspensions and len(columns) == 1 or (
            only_suspensions and "time" not in column.roles
        ) else (column, None)  # fmt: skip
    if found:
        raise ValueError(
            f"the times could be in {_listed(found + rivals)}; choose one, as in time={found[0].argument} "
            "(and suspension_time= if suspensions have a column of their own)"
        )
    raise ValueError(
        f"no column of times was recognised in {_listed(columns)}; "
        "name one with time=, which must hold ages as numbers and not as dates"
    )


def _refuse_two_times_for_one_unit(columns: list[Column], failures: Column, suspensions: Column) -> None:
    """Two lists side by side are fine. A named unit with both a failure and a cut-off time is not."""
    others = [c for c in columns if c not in (failures, suspensions) and c.name and any(c.distinct)]
    if any({"id", "serial", "unit", "item", "sn", "specimen"} & {*words.split(c.name)} for c in others):
        for row, a, b in zip(failures.rows, failures.texts, suspensions.texts, strict=True):
            if a and b:
                raise ValueError(
                    f"row {row} gives one unit both a failure time and a suspension time; clear one, or pass "
                    f"time={failures.argument}, suspension_time={suspensions.argument} for two separate lists"
                )


def find_tallies(columns: list[Column]) -> tuple[Column, Column] | None:
    """The columns of a grouped table that count the failures and the suspensions at each time."""
    whole = [c for c in columns if c.whole and "time" not in c.roles]
    failures = [c for c in whole if c.roles - {"count", "number"} == {"failure"}]
    suspensions = [c for c in whole if c.roles - {"count", "number"} == {"suspension"}]
    if len(failures) != 1 or len(suspensions) != 1:
        return None
    pair = failures[0], suspensions[0]
    if any({"surviving", "survivors", "running", "working", "alive"} & {*words.split(c.name)} for c in pair):
        if not all(c.binary for c in pair):
            raise ValueError(
                f"{pair[1].label} could count the units suspended at each time or all those left; "
                f"if it is the first, pass count=({pair[0].argument}, {pair[1].argument})"
            )
        return None
    counted = any(c.roles & {"count", "number"} or c.name.lower().endswith("s") or not c.binary for c in pair)
    return pair if counted else None


def find_count(columns: list[Column], time: Column, headerless: bool) -> Column | None:
    """The column that says how many units each row stands for."""
    found, doubtful = [], []
    for column in columns:
        name = set(words.split(column.name))
        if column.roles & {"count", "number"} and column.roles & {"failure", "suspension"}:
            doubtful.append(column)
        elif "count" in column.roles:
            known = name <= words.COUNT_NAMES
            if known or column.whole:
                (found if known else doubtful).append(column)
        elif "number" in column.roles and column.whole:
            repeats = len(column.distinct) < len(column.texts)
            if repeats and name <= {"n", "num", "number", "units", "items"} and column.name != "#":
                found.append(column)
            elif repeats or not (column.position < time.position and _is_serial(column, name)):
                doubtful.append(column)
        elif headerless and column.whole and not column.binary:
            if not (column.counts_rows and column.position < time.position):
                doubtful.append(column)
    if len(found) == 1:
        return found[0]
    if found or doubtful:
        rivals = found or doubtful
        raise ValueError(
            f"{_listed(rivals)} may say how many units each row stands for; "
            f"pass count={rivals[0].argument} if so, or count=False if each row is one unit"
        )
    return None


def _is_serial(column: Column, name: set[str]) -> bool:
    return name <= {"no", "nr"} or column.name == "#" or column.counts_rows and len(column.texts) > 3


def check_unused(columns: list[Column], time: Column, has_status: bool) -> None:
    """Refuse a table whose other columns show that the times cannot be taken as they stand."""
    for column in columns:
        units = {words.TIME_UNITS.get(code) for code in column.codes - {""}}
        if None not in units and len(units) > 1 and any(len(code) > 1 for code in column.codes):
            raise ValueError(f"{column.label} shows times in different units; convert them all to one")
        if has_status:
            continue
        for text in column.distinct[:1000] + column.distinct[-20:]:
            word = summary_word((text,))
            if word in words.TOTALS and column.position < time.position:
                raise ValueError(
                    f"{column.cells.at(column.texts.index(text))}, so it looks like a total "
                    "among the units; delete the row"
                )

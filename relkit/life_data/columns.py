"""Which columns hold the times and the counts."""

from __future__ import annotations

import re

from relkit.life_data import words
from relkit.life_data.numerals import RANGE
from relkit.life_data.table import Column

_REMOVALS = {"removed", "removals", "withdrawn", "withdrawals", "lost"}
_LEFT_OVER = {"surviving", "survivors", "running", "working", "alive"}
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
    rivals = [c for c in suspensions if c not in found and c.numeric and "" in c.codes and not c.binary]
    if len(timed) == 1 and timed[0].counts_rows and len(timed[0].texts) > 3:  # `Week` may only number rows
        rivals += [c for c in unknown if not c.whole]
    if len(found) == 1 and not timed and len(columns) > 1 and _may_not_be_times(found[0], columns):
        found = []
    if len(found) == 1 and not rivals:
        (column,) = found
        survivors = column in suspensions and not column.words & {"survived", "surviving"}
        alone = len(columns) == 1 or "time" not in column.roles
        return (None, column) if survivors and alone else (column, None)
    if len(found) > 2 and len(found) > len(found[0].texts):
        raise ValueError(
            f"the times seem to run along row {found[0].rows[0]}; put one unit on each row, "
            f"or choose one column, as in time={found[0].argument}"
        )
    if found:
        found += rivals
        likely = max(found, key=lambda c: (not (is_levels(c) or c.counts_rows), "failure" in c.roles))
        raise ValueError(
            f"the times could be in {_listed(found)}; choose one, as in time={likely.argument} "
            "(with suspension_time= or entry= if another holds suspensions or ages at entry), "
            "or name the two ends of an interval with interval="
        )
    raise ValueError(
        f"no column of times was recognised in {_listed(columns)}; name one with time=, which must hold "
        "ages as numbers and not as dates, or name the first and last dates with dates="
    )


def _may_not_be_times(column: Column, columns: list[Column]) -> bool:
    """Whether the only numbers in a table are more likely serial numbers, or failures in each period."""
    periods = any(_is_calendar(c) or c.words & {"year", "quarter", "period", "date"} for c in columns)
    return column.whole and (periods or _is_consecutive(column))


def is_levels(column: Column) -> bool:
    """Whether a few values recur, as the settings of a test do."""
    return 2 * len(column.distinct) <= len(column.texts)


def _is_consecutive(column: Column) -> bool:
    texts = column.texts
    if len(texts) < 2 or not re.fullmatch(r"[0-9]{1,18}", texts[0]):
        return False
    return all(text.lstrip("0") == str(i).lstrip("0") for i, text in enumerate(texts, int(texts[0])))


def _names_units(column: Column) -> bool:
    """Whether a column gives each row a name of its own, as a list of serial numbers does."""
    return all(column.texts) and len(column.distinct) == len(column.texts)


def _refuse_two_times_for_one_unit(columns: list[Column], failures: Column, suspensions: Column) -> None:
    """Two lists side by side are fine. A named unit with both a failure and a cut-off time is not."""
    others = [c for c in columns if c not in (failures, suspensions) and c.name and any(c.distinct)]
    names = {"id", "serial", "unit", "item", "sn", "specimen"}
    if any(names & c.words or _names_units(c) and not c.counts_rows for c in others):
        for row, a, b in zip(failures.rows, failures.texts, suspensions.texts, strict=True):
            if a and b:
                raise ValueError(
                    f"row {row} gives one unit both a failure time and a suspension time; clear one, or pass "
                    f"time={failures.argument}, suspension_time={suspensions.argument} for two separate lists"
                )


def find_tallies(columns: list[Column]) -> list[Column]:
    """The two columns of a grouped table that count the failures and the suspensions at each time."""
    whole = [(c, c.roles - {"count", "number"}) for c in columns if c.whole and "time" not in c.roles]
    failures = [c for c, roles in whole if roles == {"failure"}]
    suspensions = [c for c, roles in whole if roles == {"suspension"}]
    removals = [c for c, roles in whole if not roles and c.words & _REMOVALS]
    pair = failures + (suspensions or removals)
    if len(failures) != 1 or len(pair) != 2:
        return []
    flags = all(c.binary for c in pair)
    if suspensions and not any(c.words & _LEFT_OVER for c in pair):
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
    found, doubtful = [], []
    for column in columns:
        name = column.words
        if counts_failures(column):
            if name in ({"number", "failed"}, {"number", "of", "failures"}) and not column.counts_rows:
                found.append(column)
            elif not (column.counts_rows and len(column.texts) > 2):  # "failure no." numbers the rows
                doubtful.append(column)
        elif column.roles & {"count", "number"} and column.roles & {"failure", "suspension"}:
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
        elif not column.roles and column.whole and _looks_like_counts(column):
            doubtful.append(column)
    if len(found) == 1:
        return found[0]
    if found or doubtful:
        rivals = found or doubtful
        options = [f"count={rivals[0].argument} if it does", "count=False if each row is one unit"]
        setting = not rivals[0].roles and is_levels(rivals[0]) and "1" not in rivals[0].codes
        raise ValueError(
            f"{_listed(rivals)} may say how many units each row stands for; "
            f"pass {', or '.join(options[::-1] if setting else options)}"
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
    return _is_plural(column) or "1" in column.codes and "0" not in column.codes and not _names_units(column)


def _is_serial(column: Column, name: set[str]) -> bool:
    return name <= {"no", "nr"} or column.name == "#" or column.counts_rows and len(column.texts) > 3

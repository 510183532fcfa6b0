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
        if "cumulative" in column.roles and column.numeric and not column.counts_rows:
            raise ValueError(
                f"{column.label} is a running total; give the number of units at each time instead, "
                "or pass time= to ignore it"
            )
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
    unknown = [c for c in columns if c.numeric and not c.roles]
    if len(unknown) > 1:
        unknown = [c for c in unknown if not c.binary] or unknown
        if any(column.name for column in columns):
            unknown = [c for c in unknown if c.name or not c.counts_rows] or unknown
    found = timed or [c for c in failures + suspensions if c.numeric] + unknown
    rivals = [c for c in suspensions if c not in found and c.numeric and "" in c.codes and not c.binary]
    if len(found) == 1 and not timed and len(columns) > 1 and _may_not_be_times(found[0], columns):
        found = []
    if len(found) == 1 and not rivals:
        (column,) = found
        only_suspensions = column in suspensions and not {"survived", "surviving"} & {
            *words.split(column.name)
        }
        return (None, column) if only_suspensions and len(columns) == 1 or (
            only_suspensions and "time" not in column.roles
        ) else (column, None)  # fmt: skip
    if len(found) > 2 and len(found) > len(found[0].texts):
        raise ValueError(
            f"the times seem to run along row {found[0].rows[0]}; put one unit on each row, "
            f"or choose one column, as in time={found[0].argument}"
        )
    if found:
        raise ValueError(
            f"the times could be in {_listed(found + rivals)}; choose one, as in time={found[0].argument} "
            "(and suspension_time= if suspensions have a column of their own)"
        )
    raise ValueError(
        f"no column of times was recognised in {_listed(columns)}; "
        "name one with time=, which must hold ages as numbers and not as dates"
    )


def _may_not_be_times(column: Column, columns: list[Column]) -> bool:
    """Whether the only numbers in a table are more likely serial numbers, or failures in each period."""
    if not column.whole:
        return False
    periods = {"year", "quarter", "period", "date"}
    return _is_consecutive(column) or any(
        _is_calendar(c) or periods & {*words.split(c.name)} for c in columns
    )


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
    if any(names & {*words.split(c.name)} or _names_units(c) and not c.counts_rows for c in others):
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
        raise ValueError(
            f"{_listed(rivals)} may say how many units each row stands for; "
            f"pass count={rivals[0].argument} if so, or count=False if each row is one unit"
        )
    return None


def counts_failures(column: Column) -> bool:
    """Whether a column named for failures holds more than 0 and 1, so that it cannot be a flag."""
    if column.roles - {"count", "number"} != {"failure"} or not column.whole or column.binary:
        return False
    return bool(column.roles & {"count", "number"}) or column.name.lower().endswith("s") or column.counts_rows


def _looks_like_counts(column: Column) -> bool:
    """For a name that says nothing: it is a plural such as `pumps`, or the values are 1, 1, 3, 1, 2."""
    if column.codes <= {"1", ""} or column.counts_rows and len(column.texts) > 3:
        return False
    plural = re.search(r"(?<![sui])s$", column.name.lower())
    return bool(plural) or "1" in column.codes and "0" not in column.codes and not _names_units(column)


def _is_serial(column: Column, name: set[str]) -> bool:
    return name <= {"no", "nr"} or column.name == "#" or column.counts_rows and len(column.texts) > 3


def check_unused(columns: list[Column], time: Column, has_status: bool) -> None:
    """Refuse a table whose other columns show that the times cannot be taken as they stand."""
    for column in columns:
        units = {words.TIME_UNITS.get(code) for code in column.codes - {""}}
        spelt = any(len(code) > 1 for code in column.codes) or "h" in column.codes and len(column.codes) == 2
        if None not in units and len(units) > 1 and spelt:
            raise ValueError(f"{column.label} shows times in different units; convert them all to one")
        if has_status:
            continue
        for text in column.distinct[:1000] + column.distinct[-20:]:
            word = summary_word((text,))
            total = word in words.TOTALS and column.position < time.position
            statistic = (
                len(word) > 1 and "alpha" not in column.codes and not column.roles & {"mode", "status"}
            )
            if total or statistic and _labels_rows(column, time):
                raise ValueError(
                    f"{column.cells.at(column.texts.index(text))}, so it looks like a total or a statistic "
                    "among the units; delete the row, or reword the cell if it is a unit"
                )


def _labels_rows(column: Column, time: Column) -> bool:
    """Whether a column names the rows, and does not sort them into categories such as a load of `max`."""
    named = [cell for cell in column.texts if cell]
    return column.position < time.position and len(set(named)) == len(named)


def refuse_second_table(columns: list[Column], time: Column) -> None:
    """Numbers with no heading, to the right of a table that has headings, may be more of its times."""
    for column in columns:
        if time.name and not column.name and column.position > time.position and column.numeric:
            filled = sum(map(bool, column.texts))
            if filled > 1 and 2 * filled >= len(column.texts) and not column.counts_rows:
                raise ValueError(
                    f"{column.label} holds numbers but has no name; move them under {time.label} "
                    f"if they are times, or pass time={time.argument} to leave them out"
                )


def refuse_uncounted_removals(columns: list[Column], flags: Column) -> None:
    """Beside a column `failed`, one called `removed` shows that the 0s and 1s are counts."""
    for column in columns:
        named = {"removed", "removals", "withdrawn", "withdrawals", "lost"} & {*words.split(column.name)}
        if named and column.whole and column.roles <= {"count", "number"} and flags.binary and flags.numeric:
            pairs = set(zip(flags.texts, column.texts, strict=True))
            if any({words.code(a), words.code(b)} != {"0", "1"} for a, b in pairs):
                raise ValueError(
                    f"{column.label} may count suspensions; pass count=({flags.argument}, "
                    f"{column.argument}) if so, or status={flags.argument} to ignore it"
                )

"""What the columns that hold no times say about the rows: that they are not units, or not alike."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from relkit.life_data import dates, words
from relkit.life_data.columns import is_levels
from relkit.life_data.table import Column, summary_word


def refuse_second_table(columns: list[Column], time: Column) -> None:
    """Numbers with no heading, to the right of a table that has headings, may be more of its times."""
    for column in columns:
        if time.name and not column.name and column.position > time.position and column.numeric:
            filled = sum(map(bool, column.texts))
            if filled > 1 and 2 * filled >= len(column.texts) and not (column.counts_rows or column.binary):
                raise ValueError(
                    f"{column.label} holds numbers but has no name; move them under {time.label} "
                    f"if they are times, or pass time={time.argument} to leave them out"
                )


def refuse_mixed_units(columns: list[Column]) -> None:
    for column in columns:
        units = {words.TIME_UNITS.get(code) for code in column.codes - {""}}
        spelt = any(len(code) > 1 for code in column.codes) or "h" in column.codes and len(column.codes) == 2
        if None not in units and len(units) > 1 and spelt:
            raise ValueError(f"{column.label} shows times in different units; convert them all to one")


def refuse_labelled_totals(columns: list[Column], time: Column) -> None:
    """A column that gives each row its own name cannot call one `mean`, though a load may be `max`."""
    for column in (c for c in columns if c.position < time.position):
        for text in column.distinct[:1000] + column.distinct[-20:]:
            word = summary_word((text,))
            if len(word) > 1 and "alpha" not in column.codes and not column.roles & {"mode", "status"}:
                named = list(filter(None, column.texts))
                word = "total" if len(set(named)) == len(named) else word
            if word in words.TOTALS:
                raise ValueError(
                    f"{column.cells.at(column.texts.index(text))}, so it looks like a total or a statistic "
                    "among the units; delete the row, or reword the cell if it is a unit"
                )


def refuse_unlabelled_total(others: list[Column], time: Column, times: np.ndarray) -> None:
    """A last row that is set apart, and is the sum or mean of those above it, is not a unit."""
    if times.size < 4 or times.max() > 1e300 or times.min() == times.max():
        return
    gap = time.rows[-1] - time.rows[-2] > 1 and time.rows[-2] - time.rows[0] == times.size - 2
    bare = not any(c.texts[-1] for c in others) and any(all(c.texts[:-1]) for c in others)
    summaries = [times[:-1].sum(), times[:-1].mean()]
    if (bare or gap and not others) and np.isclose(times[-1], summaries, rtol=1e-4, atol=0).any():
        raise ValueError(
            f"{time.cells.at(-1)}, which is the total or mean of the rows above; "
            "delete the row, or lay it out like the others if it is a unit"
        )


def refuse_inspections(others: list[Column], time: Column) -> None:
    """A unit that an inspection finds failed did not fail at the time of the inspection."""
    if time.words & {"inspection", "readout"} and not any(c.codes & words.LEFT for c in others):
        raise ValueError(
            f"{time.label} holds inspections, so each failure came some time before; add the age at which "
            "each unit was last seen working (0 if never) and name both columns with interval=, or name "
            "this column with time= if the failures are exact"
        )


def names_units(column: Column) -> bool:
    """`Pump ID` names units; `Batch ID`, `Pump type` and a `Unit` of hours do not."""
    names = words.SERIALS | words.MACHINES
    rest = column.words - names - {"no", "nr", "number", "name", "code"}
    kinds = words.roles(" ".join(rest)) or rest & {"test", "run", "mode"}
    plain = not rest or "id" in column.words and not kinds
    return (
        bool(column.words & names) and plain and not column.codes <= set(words.TIME_UNITS) - {"d", "h", "s"}
    )


def refuse_repairs(
    columns: list[Column], time: Column, ages: np.ndarray, failed: np.ndarray, single: np.ndarray
) -> None:
    """A unit that goes on after it has failed was repaired. `single` marks the rows that are one unit.

    A serial number that recurs proves it, unless each batch numbers its units afresh. A `machine` may only
    have tested them, so its rows must also read as a history: failures at rising ages, or up to one closing
    suspension. Under an unknown name, three or more such closed histories are needed.
    """
    named = list(filter(names_units, columns))
    if any(len(c.distinct) == len(c.texts) for c in named if c.words & words.SERIALS and c.words != {"id"}):
        return
    groups = [
        c.texts for c in columns if c.words & (words.CONDITIONS | {"component", "part"}) and is_levels(c)
    ]
    unknown = [c for c in columns[:12] if c.name and not c.roles and not c.numeric and is_levels(c)]
    for column in (c for c in named + unknown if len(c.distinct) < len(c.texts)):
        rows = defaultdict(list)
        for i, key in enumerate(zip(column.texts, *groups, strict=True)):
            if single[i] and key[0].lower() not in words.OPEN | words.MISSING:
                rows[key].append(i)
        lives = [(own, ages[own], failed[own]) for own in rows.values() if len(own) > 1]
        again = [own for own, age, ended in lives if ended.sum() > 1 or (age[ended] < age.max()).any()]
        closed = all((~ended).sum() == 1 and age[~ended][0] == age.max() for _, age, ended in lives)
        rising = all((np.diff(age) > 0).all() and ended[:-1].all() for _, age, ended in lives)
        rising = rising and not (failed.all() and (np.diff(ages) >= 0).all())  # or the file is merely sorted
        proven = column.words & words.SERIALS or time.words & {"between", "tbf"} or rising or closed
        if again and (proven if column in named else closed and len(lives) > 2):
            first, second = again[0][:2]
            raise ValueError(
                f"{column.cells.at(second)}, as row {column.rows[first]} does, so the same unit fails and "
                "runs again: repeated repairs are not separate lives, and no life distribution describes "
                "them; keep each unit's earliest row, or call the column 'group' if each row is a new unit"
            )


def cautions(columns: list[Column]) -> Iterator[tuple[str, str]]:
    """Lines for the report, about unused columns that could change the fit."""
    for column in columns:
        levels = list(filter(None, column.distinct[:8]))
        free = column.roles <= {"other"} or column.words == {"type"}
        free = free and not column.words & words.NOTES and len(column.distinct) <= 0.6 * len(column.texts)
        if words.end(column.name) == "entry" or "window" in column.roles:
            if column.numeric and column.codes != {"0"}:
                yield "Caution", f"{column.label} is ignored; if it holds ages, it needs entry= or interval="
        elif len(column.codes - {""}) < 2 or column.mostly(dates.is_date) or column.codes <= words.TELLING:
            continue
        elif free or column.words & words.CONDITIONS:
            shown = ", ".join(map(words.quoted, levels[:6])) + ", …" * (len(levels) > 6)
            value = levels[0] if re.fullmatch(r"[1-9]\d*", levels[0]) else repr(levels[0])
            advice = f"where={{{column.argument}: {value}}} selects one"
            yield "Pooled", f"{column.label} has {shown}, which look like different conditions; {advice}"

"""Tables whose rows are not all separate lives: totals, inspections, repairs and mixed units."""

import re
from collections import defaultdict

import numpy as np

from relkit.life_data import words
from relkit.life_data.table import Column, summary_word

_REPAIRED = (
    "the same unit fails and runs again: repeated repairs are not separate lives, and no life distribution "
    "describes them; see lesson 21 (21-repairable-systems) for such records, or keep each unit's earliest row"
)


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
    """`Pump ID` names units; `Batch ID`, a `Unit` of hours and an `Item` that is a seal do not."""
    names = words.SERIALS | words.MACHINES
    rest = column.words - names - {"no", "nr", "number", "name", "code"}
    kinds = words.roles(" ".join(rest)) or rest & {"test", "run", "mode"}
    plain = not rest or "id" in column.words and not kinds
    spelt = column.codes <= set(words.TIME_UNITS) or column.mostly(lambda text: text[1:].isalpha())
    if _is_serial(column) and (plain or column.words == {"s", "n"}):
        return True
    return bool(column.words & names and plain and not spelt)


def _is_serial(column: Column) -> bool:
    return bool(column.words & words.SERIALS) or column.words == {"s", "n"}


def refuse_repairs(
    columns: list[Column], time: Column, ages: np.ndarray, failed: np.ndarray, staged: bool
) -> None:
    """A unit that goes on after it has failed was repaired. If `staged`, a life may take several rows.

    A serial number that recurs proves it, unless each batch numbers its units afresh. A `machine` may only
    have tested them, so its rows must also read as a history: failures at rising ages, or up to one closing
    suspension. Under a vaguer name, several such closed histories are needed.
    """
    named = list(filter(names_units, columns))
    if any(c.all_different for c in named if _is_serial(c) and c.words != {"id"}):
        return
    groups = [c for c in columns if c.words & (words.CONDITIONS | {"component", "part"}) and c.has_levels]
    likely = [c for c in columns if c.name and c.words <= words.MACHINES | {"sample", "specimen"}]
    unknown = [c for c in columns[:12] if c.name and not c.roles and not c.numeric and c.has_levels]
    # A phrase such as "end of test" is a remark, not the name of a unit.
    unknown = [c for c in unknown if not any(re.fullmatch(r"\D+ \D+ \D+", text) for text in c.distinct)]
    for column in (c for c in dict.fromkeys(named + likely + unknown) if not c.all_different):
        rows = defaultdict(list)
        for i, key in enumerate(zip(*(c.texts for c in [column, *groups]), strict=True)):
            if key[0].lower() not in words.OPEN | words.MISSING:
                rows[key].append(i)
        lives = [(own, ages[own], failed[own]) for own in rows.values() if len(own) > 1]
        again = [own for own, age, ended in lives if ended.sum() > 1 or (age[ended] < age.max()).any()]
        closed = all((~ended).sum() == 1 and age[~ended][0] == age.max() for _, age, ended in lives)
        rising = all((np.diff(age) > 0).all() and ended[:-1].all() for _, age, ended in lives)
        logged = len(lives) > 1 and column.words & {"unit", "system"}
        rising = rising and bool(logged or (np.diff(ages) < 0).any())  # or else the file is merely sorted
        proven = _is_serial(column) or time.words & {"between", "tbf"} or rising or closed
        if again and (proven if column in named else closed and len(lives) > 2 - (column in likely)):
            own, cause = again[0], _REPAIRED
        elif lives and column in named and _is_serial(column) and not staged:
            own, cause = lives[0][0], "one unit would count several times; keep each unit's latest row"
        else:
            continue
        raise ValueError(
            f"{column.cells.at(own[1])}, as row {column.rows[own[0]]} does, so {cause}, "
            "or call the column 'group' if each row is a new unit"
        )

"""A table to units: each one's time, and whether it failed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relkit.life_data import columns, limits, numerals, status, words
from relkit.life_data.numerals import Cells
from relkit.life_data.table import Column, Table

Name = str | int
Units = tuple[np.ndarray, np.ndarray]  # failure times, suspension times


@dataclass(frozen=True)
class Choices:
    """The arguments of `read_life_data` that concern columns. False says that there is no such column."""

    time: Name | None
    suspension_time: Name | None
    status: Name | None
    count: Name | tuple[Name, Name] | None
    failed: frozenset[str]
    suspended: frozenset[str]
    decimal: str | None


class Reader:
    """Takes columns out of a table as it finds a use for them, and keeps a record for the user."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.unused = list(table.columns)
        self.mark = choices.decimal
        self.record: list[tuple[str, str]] = []

    def read(self) -> Units:
        chosen = self.choices
        time = self._named("time", chosen.time)
        suspension_time = self._named("suspension_time", chosen.suspension_time)
        state = self._named("status", chosen.status)
        names = chosen.count if isinstance(chosen.count, tuple) else (chosen.count,)
        counts = [column for name in names if (column := self._named("count", name))]
        if time is None:
            time, found = columns.find_times(self.unused) if self.unused else (None, None)
            suspension_time = suspension_time or found
            self._take(time, suspension_time)
            if time and not suspension_time:
                columns.refuse_second_table([c for c in self.unused if not c.binary], time)
        if suspension_time:
            units = self._two_lists(time, suspension_time, bool(state or counts))
        elif time:
            units = self._one_list(time, state, counts)
        else:
            raise ValueError("no column is left for the times; name one with time=")
        if self.mark:
            self.record.append(("Decimal mark", "point" if self.mark == "." else "comma"))
        unused = [column.label for column in self.unused if any(column.distinct)]
        if unused:
            self.record.append(("Not used", ", ".join(unused[:12]) + ", …" * (len(unused) > 12)))
        return units

    def _named(self, argument: str, name: Name | None) -> Column | None:
        if name is None or name is False:
            return None
        column = columns.pick(self.table.columns, argument, name)
        if column not in self.unused:
            raise ValueError(f"{argument} names {column.label}, which another argument names too")
        self._take(column)
        return column

    def _take(self, *taken: Column | None) -> None:
        self.unused = [column for column in self.unused if column not in taken]

    def _times(self, *lists: Cells) -> list[tuple[np.ndarray, np.ndarray]]:
        self.mark = self.mark or numerals.decimal_mark(lists, self.table.separator)
        results, units = [], set()
        for cells in lists:
            times, marked, unit = numerals.numbers(cells, self.mark)
            _require(np.isfinite(times) & (times >= 0), cells, "a time must be finite and 0 or more")
            results.append((times + 0.0, marked))
            heading = words.time_units(cells.label)
            if unit and not unit <= heading:
                numerals.require_unit_throughout(cells)
            units |= unit or (heading if len(lists) > 1 and len(heading) == 1 else set())
        if len(units) > 1:
            raise ValueError(f"{' and '.join(c.label for c in lists)} use different units; convert to one")
        return results

    def _counts(self, cells: Cells) -> np.ndarray:
        mark = self.mark or numerals.decimal_mark([cells], self.table.separator)
        counts, marked, units = numerals.numbers(cells, mark)
        whole = (counts >= 0) & (counts == np.floor(counts)) & ~marked & (not units)
        _require(whole, cells, "a count must be a whole number of 0 or more")
        _require(counts <= limits.UNITS, cells, f"the limit is {limits.UNITS:,} units")
        return counts.astype(np.int64)

    def _two_lists(self, failures: Column | None, suspensions: Column, more_named: bool) -> Units:
        chosen = self.choices
        if more_named or chosen.failed or chosen.suspended:
            raise ValueError(
                f"{suspensions.label} holds suspension times, which leaves no use for status=, count=, "
                "failed= or suspended=; leave those out, or name the one column of times with time="
            )
        for column in self.unused:
            if chosen.suspension_time is None and column.roles & {"status", "count"} and any(column.distinct):
                raise ValueError(
                    f"{column.label} does not fit beside separate lists of failures and suspensions; pass "
                    f"time= alone to use it, or suspension_time={suspensions.argument} to ignore it"
                )
        lists = [failures.cells.filled() if failures else Cells("", [], []), suspensions.cells.filled()]
        if failures and any(a and b for a, b in zip(failures.texts, suspensions.texts, strict=True)):
            for column, cells in zip((failures, suspensions), lists, strict=True):
                whole = np.array([bool(text) for text in column.texts[: len(cells.texts)]], dtype=bool)
                _require(whole, column.cells, "its list goes on below")
        (failed, marked), (suspended, _) = self._times(*lists)
        _require(~marked, lists[0], "that marks a suspension among the failures")
        if failures:
            self.record.append(("Failure times", failures.label + _span(failed)))
        self.record.append(("Suspension times", suspensions.label + _span(suspended)))
        return failed, suspended

    def _one_list(self, time: Column, state: Column | None, counts: list[Column]) -> Units:
        chosen = self.choices
        beside = [text for column in self.unused for text in column.distinct[:20] if "=" in text]
        key = status.Key(chosen.failed, chosen.suspended, " ; ".join([self.table.remarks, *beside]))
        ((times, marked),) = self._times(time.cells)
        self.record.append(("Times", time.label + _span(times)))
        _refuse_unlabelled_total(time, times, self.unused)
        undecided = chosen.status is None and chosen.count is None and not (key.failed or key.suspended)
        if undecided:
            counts = list(columns.find_tallies(self.unused) or ())
        if len(counts) == 2:
            _require(~marked, time.cells, "the count columns already say which units were suspended")
            return self._tallied(time, times, counts)

        if state:
            found: status.Status | None = status.read(state, key)
        elif chosen.status is False:
            found = None
        else:
            rest = [
                c for c in self.unused if not c.roles & {"count", "number"} or c.roles - {"count", "number"}
            ]
            if chosen.count is not False and not (key.failed or key.suspended):
                rest = [column for column in rest if not columns.counts_failures(column)]
            if marked.any():  # the marks are the status, unless a column is named as one too
                rest = [column for column in rest if column.roles & {"status", "failure", "suspension"}]
            found = status.find(rest, key)
            if found and undecided:
                columns.refuse_uncounted_removals(self.unused, found.column)
            if not found and not marked.any():
                status.refuse_mentioned_suspensions(self.table.remarks)
        if found:
            self._take(found.column)
            failed = found.failed
            _require(~(marked & failed), time.cells, f"{found.column.label} calls that suspension a failure")
            self.record.append(("Status", f"{found.column.label}; {_meanings(found.meanings)}"))
        else:
            failed = ~marked
            how = "a time marked + or > is a suspension" if marked.any() else "none, so every unit failed"
            self.record.append(("Status", how))

        count = counts[0] if counts else None
        if chosen.count is None:
            count = columns.find_count(self.unused, time, not any(c.name for c in self.table.columns))
        self._take(count)
        columns.check_unused(
            self.unused, time, has_status=bool(found) and not (found and found.column.numeric)
        )
        if not count:
            return times[failed], times[~failed]
        self.record.append(("Units in each row", count.label))
        repeats = self._counts(count.cells)
        return _repeated(times, repeats * failed, repeats * ~failed)

    def _tallied(self, time: Column, times: np.ndarray, counts: list[Column]) -> Units:
        self._take(*counts)
        columns.check_unused(self.unused, time, has_status=False)
        for column in self.unused:
            if self.choices.count is None and "count" in column.roles:
                raise ValueError(
                    f"{column.label} is a third column of counts; pass status= and count= to use it, "
                    f"or count=({counts[0].argument}, {counts[1].argument}) to ignore it"
                )
        _require(
            np.array([bool(a or b) for a, b in zip(counts[0].texts, counts[1].texts, strict=True)]),
            counts[0].cells,
            "a row needs a count of failures or of suspensions",
        )
        self.record += [("Number failed", counts[0].label), ("Number suspended", counts[1].label)]
        failed, suspended = (
            self._counts(Cells(c.label, [t or "0" for t in c.texts], c.rows)) for c in counts
        )
        return _repeated(times, failed, suspended)


def _require(good: np.ndarray, cells: Cells, rule: str) -> None:
    if not good.all():
        raise ValueError(f"{cells.at(int(np.argmin(good)))}, but {rule}; correct the cell")


def _repeated(times: np.ndarray, failed: np.ndarray, suspended: np.ndarray) -> Units:
    limits.require(int(failed.sum() + suspended.sum()), limits.UNITS, "units", "check the counts")
    return np.repeat(times, failed), np.repeat(times, suspended)


def _refuse_unlabelled_total(time: Column, times: np.ndarray, others: list[Column]) -> None:
    """A last row that is set apart, and is the sum or mean of those above it, is not a unit."""
    if times.size < 4 or times.max() > 1e300 or times.min() == times.max():
        return
    gap = time.rows[-1] - time.rows[-2] > 1 and time.rows[-2] - time.rows[0] == times.size - 2
    bare = bool(others) and not any(column.texts[-1] for column in others)
    bare = bare and any(all(column.texts[:-1]) for column in others)
    summaries = [times[:-1].sum(), times[:-1].mean()]
    if (bare or gap and not others) and np.isclose(times[-1], summaries, rtol=1e-4, atol=0).any():
        raise ValueError(
            f"{time.cells.at(-1)}, which is the total or mean of the rows above; "
            "delete the row, or lay it out like the others if it is a unit"
        )


def _span(times: np.ndarray) -> str:
    return f", from {times.min():.10g} to {times.max():.10g}" if times.size else ", empty"


def _meanings(meanings: dict[str, bool]) -> str:
    parts = []
    for side, name in ((True, "a failure"), (False, "a suspension")):
        values = [words.quoted(text) if text else "a blank" for text in meanings if meanings[text] is side]
        if values:
            parts.append(f"{' or '.join(values[:8])} is {name}")
    return ", ".join(parts)

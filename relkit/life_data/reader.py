"""A table to units. In every layout, a row becomes the two ages between which its life ended."""

import re
from dataclasses import dataclass, replace

import numpy as np

from relkit.life_data import cautions, columns, dates, limits, numerals, refusals, spans, status, words
from relkit.life_data.numerals import Cells
from relkit.life_data.table import Column, Table

Pair = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Choices:
    """The arguments of `read_life_data` that concern columns."""

    named: dict[str, tuple[str | int, ...] | None]  # None leaves it to the reader; () says there is none
    where: dict[str | int, list[str]]
    order: str | None
    failed: frozenset[str]
    suspended: frozenset[str]
    decimal: str | None


class Reader:
    """Takes columns out of a table as it finds a use for them, and keeps a record for the user."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices, self.mark = table, choices, choices.decimal
        self.record: list[tuple[str, str]] = []
        self.has_codes = bool(choices.failed or choices.suspended)
        self.unused = self._selected()
        self.use: dict[str, list[Column]] = {}
        everything = list(self.unused)
        for argument, names in choices.named.items():
            for name in names or ():
                if argument == "suspension_time" and "dates" in self.use and dates.is_date(str(name)):
                    rows = everything[0].rows  # one date, on which the records end
                    self.use[argument] = [Column(0, str(name), [str(name)] * len(rows), rows)]
                    continue
                column = columns.pick(everything, argument, name)
                if column not in self.unused:
                    raise ValueError(f"{argument} names {column.label}, which another argument names too")
                self._take(argument, column)
        self.labels = list(self.unused)
        selectors = {columns.pick(everything, "where", name) for name in choices.where}
        settings = [c for c in selectors if c.roles <= {"other", "mode"}]
        settings = [c for c in settings if not c.codes <= words.OUTCOMES - set("fscr")]
        self.unused = [column for column in self.unused if column not in settings]

    def read(self) -> Pair:
        """Each unit's (lower, upper), and its age at entry."""
        use = self.use
        if not use.keys() & {"time", "interval", "dates"}:
            self._take("interval", *spans.find(self.unused))
        if not use.keys() & {"time", "dates"} and len(use.get("count", ())) < 2:
            spans.refuse_running_totals(self.unused + use.get("count", []))
        if not use.keys() & {"time", "interval", "dates"} and self.unused:
            time, suspensions = columns.find_times(self.unused)
            self._take("time", time)
            self._take("suspension_time", None if "suspension_time" in use else suspensions)
            if time and "suspension_time" not in use:
                refusals.refuse_second_table(self.unused, time)
                refusals.refuse_inspections(self.unused, time)
        if "suspension_time" in use and "dates" not in use:
            units = self._two_lists()
        elif use.keys() & {"time", "interval", "dates"}:
            units = self._rows()
        else:
            raise ValueError("no column is left for the times; name one with time=")
        if self.mark:
            self.record.append(("Decimal mark", "point" if self.mark == "." else "comma"))
        if unused := [column.label for column in self.unused if any(column.distinct)]:
            self.record.append(("Not used", words.listed(unused)))
        if self._open("time") and "time" in use and "suspension_time" not in use:
            self.record += cautions.other_lives(self.unused, use["time"][0])
        self.record += cautions.entries_and_conditions(self.unused[:12])
        return units

    def _take(self, argument: str, *taken: Column | None) -> None:
        for column in filter(None, taken):
            self.use.setdefault(argument, []).append(column)
            self.unused.remove(column)

    def _open(self, argument: str) -> bool:
        return self.choices.named[argument] is None

    def _unnamed(self) -> list[Column]:
        """The unused columns, less those that name the units and so cannot count them or give a status."""
        return [c for c in self.unused if not refusals.names_units(c) or c.binary or c.codes & words.OUTCOMES]

    def _selected(self) -> list[Column]:
        found = list(self.table.columns)
        for name, values in self.choices.where.items():
            column = columns.pick(found, "where", name)
            keys = {text: _key(text) for text in column.distinct}
            if absent := [value for value in values if _key(value) not in keys.values()]:
                held = words.listed(list(map(words.quoted, column.distinct[:13])))
                raise ValueError(f"where must give a value in {column.label} ({held}), got {absent[0]!r:.60}")
            wanted = set(map(_key, values))
            kept = [i for i, text in enumerate(column.texts) if keys[text] in wanted]
            rows = [column.rows[i] for i in kept]
            texts = ((c, [c.texts[i] for i in kept]) for c in found)
            found = [
                replace(c, texts=t, rows=rows, unselected=c.unselected or c.codes, numbered=c.counts_rows)
                for c, t in texts
            ]
            which = f"where {column.label} is {' or '.join(values)}"
            self.record.append(("Rows", f"{len(kept)} of {len(column.texts)}, {which}"))
            if "mode" in column.roles:
                advice = "to fit one mode, keep the others as suspensions with status= and failed="
                self.record.append(("Caution", advice))
        return found

    def _ages(self, *lists: Cells) -> list[Pair]:
        """The bounds in some columns, which share a decimal mark and a unit."""
        self.mark = self.mark or numerals.decimal_mark(lists, self.table.separator)
        results, units = [], set()
        for cells in lists:
            lower, upper, unit = numerals.bounds(cells, self.mark)
            cells.require(np.isfinite(lower) & (lower >= 0), "a time must be finite and 0 or more")
            cells.require(lower <= upper, "a life cannot end before it starts")
            results.append((lower + 0.0, upper + 0.0))
            heading = words.time_units(cells.label) - ({"min"} if "interval" in self.use else set())
            units |= unit or (heading if len(lists) > 1 and len(heading) == 1 else set())
        if len(units) > 1:
            raise ValueError(f"{' and '.join(c.label for c in lists)} use different units; convert to one")
        return results

    def _counts(self, cells: Cells) -> np.ndarray:
        mark = self.mark or numerals.decimal_mark([cells], self.table.separator)
        counts, upper, units = numerals.bounds(cells, mark)
        whole = (counts >= 0) & (counts == np.floor(counts)) & (counts == upper) & (not units)
        cells.require(whole, "a count must be a whole number of 0 or more")
        cells.require(counts <= limits.UNITS, f"the limit is {limits.UNITS:,} units")
        return counts.astype(np.int64)

    def _two_lists(self) -> Pair:
        failures, (suspensions,) = self.use.get("time", []), self.use["suspension_time"]
        if self.has_codes or self.use.keys() & {"status", "count", "entry"}:
            raise ValueError(
                f"{suspensions.label} holds suspension times, which leaves no use for status=, count=, "
                "entry=, failed= or suspended=; leave those out, or name the one column of times with time="
            )
        for column in self.unused:
            if self._open("suspension_time") and column.roles & {"status", "count"} and any(column.distinct):
                raise ValueError(
                    f"{column.label} does not fit beside separate lists of failures and suspensions; pass "
                    f"time= alone to use it, or suspension_time={suspensions.argument} to ignore it"
                )
        lists = [failures[0].cells.filled() if failures else Cells("", [], []), suspensions.cells.filled()]
        if failures and set(lists[0].rows) & set(lists[1].rows):
            for column, cells in zip((*failures, suspensions), lists, strict=True):
                column.cells.require(~column.holds({""})[: len(cells.texts)], "its list goes on below")
        (lower, upper), (suspended, last) = self._ages(*lists)
        lists[0].require(upper < np.inf, "that marks a suspension among the failures")
        lists[1].require((last == suspended) | (last == np.inf), "that marks a failure among the suspensions")
        self.record += [("Failure times", column.label + _span(upper)) for column in failures]
        self.record.append(("Suspension times", suspensions.label + _span(suspended)))
        lives = np.r_[lower, suspended], np.r_[upper, suspended + np.inf]
        return np.column_stack(lives), np.empty(0)

    def _rows(self) -> Pair:
        use = self.use
        time = (use.get("time") or use.get("interval") or use["dates"])[-1]
        lower, upper, entries = self._from_dates() if "dates" in use else self._from_ages()
        self.record += [("Came under watch", c.label + _span(entries)) for c in use.get("entry", ())]
        seen = np.where(upper < np.inf, upper, lower)
        refusals.refuse_unlabelled_total(self.unused, time, seen)
        if self._open("status") and self._open("count") and not self.has_codes:
            if "time" in use and (lower == upper).all():
                self.record += cautions.curve(self.unused, time)
            self._take("count", *columns.find_count_pair(self.unused))
        if len(use.get("count", ())) == 2:
            marked = (upper == np.inf) & ("time" in use) & (lower == upper).any()
            time.cells.require(~marked, "the count columns already say which units were suspended")
            failed, suspended = self._count_pair()
        else:
            if found := self._status(upper == np.inf):
                lower, upper = self._with_status(found, time, lower, upper)
            elif self._open("status"):
                self.record += cautions.other_status(self.unused, upper < np.inf)
            named = [c for c in self._unnamed() if c.words and c.words <= words.COUNT_NAMES]
            if all(c.codes == {"1"} or c.counts_rows for c in use.get("count", named)):  # a row is one unit
                refusals.refuse_repairs(self.labels, time, seen, upper < np.inf, "entry" in use)
            if self._open("count"):
                headerless = not any(column.name for column in self.table.columns)
                self._take("count", columns.find_count(self._unnamed(), time, headerless))
            self.record += [("Units in each row", column.label) for column in use.get("count", ())]
            failed = self._counts(use["count"][0].cells) if "count" in use else np.ones(lower.size, int)
            suspended = np.zeros_like(failed)
        refusals.refuse_mixed_units(self.unused)
        if "status" not in use or use["status"][0].numeric:
            refusals.refuse_labelled_totals(self.unused, time)
        ended = upper < np.inf
        lower = np.where((lower == 0) & (entries < upper) & ended, entries, lower)  # it worked on entry
        for column in use.get("entry", ()):
            column.cells.require(entries <= lower, "that is later than the unit was last seen working")
        repeats = np.r_[failed, suspended]
        limits.require(int(repeats.sum()), limits.UNITS, "units", "check the counts")
        lives = np.column_stack([np.r_[lower, seen], np.r_[upper, seen + np.inf]])
        return lives.repeat(repeats, axis=0), entries.repeat((failed + suspended) * (entries > 0))

    def _from_ages(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ends = self.use.get("time") or self.use["interval"]
        optional = self.use.get("interval", []) + self.use.get("entry", [])
        absent = [c.holds(words.OPEN if c is ends[-1] else words.OPEN - words.INFINITE) for c in optional]
        lists = [c.cells.zeroed(blank) for c, blank in zip(optional, absent, strict=True)]
        ages = self._ages(*[c.cells for c in self.use.get("time", ())], *lists)
        lower, upper = ages[0][0], ages[len(ends) - 1][1]
        if len(ends) == 2:
            upper = np.where(absent[1], np.inf, upper)
            ends[0].cells.require(~(absent[0] & absent[1]), "a row needs an age")
            ends[1].cells.require(lower <= upper, f"that is less than {ends[0].label}")
        topic = "Times" if len(ends) == 1 else "Intervals"
        self.record.append((topic, " to ".join(c.label for c in ends) + _span(np.r_[lower, upper])))
        return lower, upper, ages[-1][0] if "entry" in self.use else np.zeros(lower.size)

    def _from_dates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        first, last = self.use["dates"]
        entry, stop = self.use.get("entry", []), self.use.get("suspension_time", [])
        dated = [first, last, *stop, *filter(spans.holds_dates, entry)]
        stated = re.search(r"\b(d)d?\W(m)m?\W(y)y|\b(m)m?\W(d)d?\W(y)y", f"{first.name} {last.name}".lower())
        order = self.choices.order or stated and "".join(filter(None, stated.groups()))
        readings = dates.readings([c.texts for c in dated], [order] if order else dates.ORDERS)
        (order, days), *others = sorted(readings.items(), key=lambda item: (item[1][1] < item[1][0]).sum())
        for _, other in others:
            if not np.array_equal(days, other, equal_nan=True):
                j, i = np.argwhere(np.nan_to_num(days - other) != 0)[0]
                pair = f"{first.argument}, {last.argument}"
                calls = " or ".join(f"dates=({pair}, {o!r}) for {dates.ORDERS[o]}" for o in readings)
                raise ValueError(
                    f"{dated[j].cells.at(i)}, and the day and month could be swapped; pass {calls}"
                )
        spelt = np.isfinite(days).any()
        for column, values in zip(dated, days, strict=True):  # serial numbers, or the readings of a meter
            bare = np.isnan(values) & ~column.holds(words.NO_DATE)
            if spelt and bare.any():
                serial = [25_000 < numerals.as_float(text) < 60_000 for text in column.texts]
                column.cells.require(~bare | serial, "other rows hold dates", "write it as in 2021-04-23")
            values[bare] = self._ages(column.cells.zeroed(~bare))[0][0][bare]
        first.cells.require(np.isfinite(days[0]), "a life needs a first date")
        ages = np.round(days - days[0], 9)
        running = np.isnan(ages[1])
        lower = np.where(running, ages[2], ages[1]) if stop else ages[1]
        advice = "pass suspension_time= with the date on which the records end, or a column of such dates"
        last.cells.require(np.isfinite(lower), "a unit that has not failed needs a last date too", advice)
        last.cells.require(lower >= 0, f"that is earlier than {first.label}")
        unit = "days" if spelt else "the unit of their numbers"
        how = f"{first.label} to {' or '.join(c.label for c in [last, *stop])}, in {unit}{_span(lower)}"
        self.record.append(("Times", how + ("" if others or not spelt else f"; {dates.ORDERS[order]}")))
        entries = np.fmax(ages[-1], 0) if dated[-1] in entry else np.zeros(lower.size)
        if entry and dated[-1] not in entry:
            entries = self._ages(entry[0].cells.zeroed(entry[0].holds(words.OPEN)))[0][0]
        upper = np.where(running, np.inf, lower)
        if stop and columns.are_bounds(stop[0], last):
            lower = np.nan_to_num(ages[2])
            stop[0].cells.require((lower >= 0) & (lower <= upper), "that is not between the other two dates")
            self.record.append(("Intervals", f"{stop[0].label} to {last.label}"))
        return lower, upper, entries

    def _status(self, no_end: np.ndarray) -> status.Status | None:
        """The status column, if any. `no_end` marks the rows whose times show a suspension already."""
        beside = [text for column in self.unused for text in column.distinct[:20] if "=" in text]
        remarks = " ; ".join([self.table.remarks, *beside])
        legend = status.Legend(self.choices.failed, self.choices.suspended, remarks)
        found = status.read(self.use["status"][0], legend) if "status" in self.use else None
        if self._open("status"):
            rest = [c for c in self._unnamed() if not c.roles or c.roles - {"count", "number"}]
            if self.choices.named["count"] != () and not self.has_codes:
                rest = [column for column in rest if not columns.counts_failures(column)]
            if no_end.any() and not self.has_codes:
                rest = [c for c in rest if c.roles & status.ROLES and not status.repeats(c, no_end)]
            if found := status.find(rest, legend):
                self._take("status", found.column)
            elif not no_end.any():
                status.refuse_mentioned_suspensions(self.table.remarks)
        marks = "a time marked + or >" if "time" in self.use else "a row with no end"
        how = f"{marks} is a suspension" if no_end.any() else "none, so every unit failed"
        self.record.append(("Status", str(found or how)))
        return found

    def _with_status(self, found: status.Status, time: Column, lower: np.ndarray, upper: np.ndarray) -> Pair:
        column, no_end = found.column, upper == np.inf
        suspended, before = found.says(status.SUSPENSION), found.says(status.BEFORE)
        seen, wide = np.where(no_end, lower, upper), (lower < upper) & ~no_end
        if "interval" in self.use:  # a failure with one age only is exact, if its status is in words
            no_end = no_end & ~(before | column.holds(words.FAILED))
            before &= ~wide
        time.cells.require(~no_end | suspended, f"{column.label} calls that suspension a failure")
        advice = "name its two ends with interval="
        column.cells.require(wide | ~found.says(status.WITHIN), "the row gives only one age", advice)
        # `Censored` beside <0.5 or 10 to 20 says only that the age is not exact.
        flags = words.YES | words.NO if "cens" in column.name.lower() else set()
        vague, conflict = column.holds(words.CENSORED | flags), suspended & wide
        if "time" in self.use:
            below = conflict & ([text[:1] in "<≤" for text in time.texts] if conflict.any() else False)
            time.cells.require(~below | vague, f"{column.label} calls that failure a suspension")
            suspended &= ~below
            if below.any():
                self.record[-1] = "Status", f"{found}, except at a time marked <, which ended before it"
        elif not self.has_codes:
            value = column.texts[int(conflict.argmax())]
            advice = f"pass status=False if it failed there, or suspended={value!r} if it still worked"
            column.cells.require(~(conflict & (vague | no_end.any())), "its interval has an end", advice)
        lower = np.where(suspended, seen, np.where(before, 0, lower))
        return lower, np.where(suspended, np.inf, seen)

    def _count_pair(self) -> Pair:
        failed, suspended = self.use["count"]
        for column in self.unused:
            if self._open("count") and "count" in column.roles:
                raise ValueError(
                    f"{column.label} is a third column of counts; pass status= and count= to use it, "
                    f"or count=({failed.argument}, {suspended.argument}) to ignore it"
                )
        blank = failed.holds({""}), suspended.holds({""})
        failed.cells.require(~(blank[0] & blank[1]), "a row needs a count of failures or of suspensions")
        when = ", at the end of the interval" * ("interval" in self.use)
        self.record += [("Number failed", failed.label), ("Number suspended", suspended.label + when)]
        return self._counts(failed.cells.zeroed(blank[0])), self._counts(suspended.cells.zeroed(blank[1]))


def _key(text: str) -> str | float:
    """A cell or a user's value, such that 20 is the same as `20,0`, and `North` as `north`."""
    value = numerals.as_float(text) if text[-1:].isdigit() and text[0] not in "<>≤≥" else np.nan
    return words.code(text) if np.isnan(value) else value


def _span(times: np.ndarray) -> str:
    times = times[times < np.inf]
    return f", from {times.min():.10g} to {times.max():.10g}" if times.size else ", empty"

"""Which column tells failures from suspensions, and what its values mean."""

import re
from typing import NamedTuple

import numpy as np

from relkit.life_data import words
from relkit.life_data.columns import choices, labels
from relkit.life_data.dates import is_date
from relkit.life_data.table import Column
from relkit.life_data.words import OUTCOMES

ROLES = {"status", "failure", "suspension", "censor"}
_SIDES = words.LEFT | words.WITHIN | words.RIGHT  # a status only under a fit header, unlike a left wheel
_SURVIVED = re.compile(
    r"\b(suspen|censor|surviv|running|working|operating|in service|unfailed|no fail|not fail|did not|"
    r"removed|withdrawn|stopped|intact|ok\b|run.?out|still\b|end of (test|trial|study)|test (end|over)|"
    r"no (problem|fault|defect|damage)|good$|fine$|alive|passed|preventive|preventative|scheduled|pm$|"
    r"terminated|in use|ongoing)"
)
# In a title or a comment. "No suspensions" and "suspension spring" do not count.
_MENTIONS = re.compile(
    r"(?<!no )(?<!none )(?<!not )(?<!none were )(?<!\b0 )"
    r"\b(suspended|suspensions|censored|still (?:running|working)|survived|survivors|unfailed|did not fail)\b"
)


class Legend(NamedTuple):
    """What is known about a status column from outside it."""

    failed: frozenset[str]
    suspended: frozenset[str]
    remarks: str


class Status(NamedTuple):
    column: Column
    meanings: dict[str, str]  # for each value as written, one of the four kinds below

    def says(self, kind: str) -> np.ndarray:
        return self.column.holds({words.code(text) for text, its in self.meanings.items() if its == kind})

    def __str__(self) -> str:
        parts = []
        for kind in (FAILURE, BEFORE, WITHIN, SUSPENSION):
            spelt = {words.code(text): text for text, its in reversed(self.meanings.items()) if its == kind}
            if values := [words.quoted(spelt[code]) if code else "a blank" for code in sorted(spelt)[:8]]:
                parts.append(f"{' or '.join(values)} is {kind}")
        return f"{self.column.label}; {', '.join(parts)}"


FAILURE, SUSPENSION = "a failure", "a suspension"
BEFORE, WITHIN = "a failure before that time", "a failure within the interval"


def find(columns: list[Column], legend: Legend) -> Status | None:
    """The status among the columns that hold no times, or None where all the units failed."""
    columns = [column for column in columns if any(column.distinct) or column.roles & ROLES]
    named = [c for c in columns if c.roles & ROLES and "time" not in c.roles and not c.mostly(is_date)]
    readable = [column for column in named if column.codes & (OUTCOMES | _SIDES | words.YES | words.NO)]
    evident = [column for column in columns if column not in named and _reads_as_status(column)]
    given = legend.failed | legend.suspended
    if given:
        holders = [c for c in columns if c.codes & given]
        found = [c for c in holders if c in named] or [c for c in holders if _may_be_status(c)] or holders
        found = found or readable or [c for c in columns if c.binary]
        if len(found) != 1:
            raise ValueError(f"failed= or suspended= needs its column; add {choices('status', found)}")
        return read(found[0], legend, settled=bool(found[0].roles & (ROLES | {"mode"})))

    # A column that explains itself outranks a bare "flag"; "State: Ohio" and "Type: 1, 2" are no status.
    clear = [c for c in readable if c.codes & OUTCOMES or words.one_means_failed(c.name) is not None]
    clear += [c for c in readable if c not in clear and (c.codes & _SIDES or words.names_left(c.name))]
    clear = [c for c in clear if words.split(c.name) != ["type"] or _reads_as_status(c)]
    chosen = clear + [c for c in evident if not clear or c.codes - set("fscr")]
    if not chosen:
        if possible := [c for c in columns if c in named and c.words != {"type"} or _may_be_status(c)]:
            raise ValueError(question(possible, settled=named == columns))
        return None
    statuses = (read(c, legend, settled=len(columns) == 1) for c in chosen)
    first, *others = sorted(statuses, key=lambda s: BEFORE not in s.meanings.values())
    for other in others:
        if (differs := np.flatnonzero(first.says(SUSPENSION) != other.says(SUSPENSION))).size:
            raise ValueError(
                f"{first.column.label} and {other.column.label} disagree on whether row "
                f"{first.column.rows[differs[0]]} failed; pass {choices('status', chosen)}, "
                "or name both with count= if they count failures and suspensions"
            )
    return first


def question(columns: list[Column], settled: bool = False) -> str:
    """The choices for columns that may be the status."""
    if len(columns) > 1 or columns[0].codes <= _SIDES | OUTCOMES - {"c", "r"}:
        asked = f"{labels(columns)} may tell failures from suspensions; pass {choices('status', columns)}"
    else:
        asked = _which_failed(columns[0], 0, settled)
    return f"{asked}; or status=False if every unit failed"


def _which_failed(column: Column, index: int, settled: bool) -> str:
    """The ways to say what a column's values mean, in the file's order."""
    status = "" if settled else f"status={column.argument}, "
    values = list({words.code(text): words.literal(text) for text in column.distinct[:1000]}.values())
    values = ["1"] if column.codes == {"0", "1"} else values
    advice = f"{status}the failures' values in a list as failed=, and the others as suspended="
    if len(values) <= 2 and len("".join(values)) < 100:
        other = "failed" if len(values) == 2 else "suspended"
        advice = f"{status}failed={values[0]} or {status}{other}={values[-1]}, whichever is true"
        advice += " (in R's convention, 1 is a suspension and 2 a failure)" * (column.codes == {"1", "2"})
    elif "" in column.codes and column.codes.isdisjoint(OUTCOMES | words.YES | words.NO):
        advice = f"{status}suspended='' if only the blanks are suspensions, or else {advice}"
    unclear = f"it is not clear which of its values ({column.shown()}) are failures"
    return f"{column.cells.at(index)}, and {unclear}; pass {advice}"


def repeats(column: Column, no_end: np.ndarray) -> bool:
    """Whether a column of codes only says again which rows have no end, so that it needs no key."""
    texts = np.array(column.texts, dtype=object)
    marks = set(texts[no_end])
    return column.numeric and len(marks) == 1 and marks.isdisjoint(texts[~no_end])


def refuse_mentioned_suspensions(remarks: str) -> None:
    """A file with no status is all failures, unless its own titles or comments say otherwise."""
    if mention := _MENTIONS.search(words.plain(remarks)):
        raise ValueError(
            f"a title or comment says {mention[0]!r}, but no column marks suspensions; "
            "add a status column, or pass status=False if every unit failed"
        )


def _reads_as_status(column: Column) -> bool:
    """Whether the values alone show that this is a status. A lone letter may be a site or a grade."""
    if not column.codes <= OUTCOMES:
        return False
    if column.codes - set("fscr"):
        return bool(column.codes & words.FAILED) or "other" not in column.roles
    return "other" not in column.roles and "f" in column.codes and len(column.codes) <= 2


def _may_be_status(column: Column) -> bool:
    """Whether ignoring this column might count a suspension as a failure."""
    values = column.codes - {""}
    if column.counts_rows and len(column.texts) > 2:
        return False
    if any(_SURVIVED.search(words.code(text)) for text in column.distinct[:1000] if text[:1].isalpha()):
        return True
    if "" in column.codes and ("mode" in column.roles or "fail" in " ".join([column.name, *values]).lower()):
        return True  # a failure's date, mode or note, left blank for the survivors
    if "mode" in column.roles:
        some_failed = len(values) > 1 and values & {"fail", "failed", "failure"}  # so the others did not
        return bool(some_failed or values & (words.SUSPENDED | words.NO | words.MISSING))
    if "other" in column.roles:
        return values in ({"f", "s"}, {"f", "c"}) or "" in column.codes and values in ({"s"}, {"+"})
    lettered = len(values) == len(column.texts) > 2 and "a" in values  # units called A, B, C
    marks = column.binary or values <= words.TICKS or values & _SIDES - {"left", "right"}
    if marks or values & OUTCOMES and not lettered:
        return True
    few = 1 < len(column.codes) <= 3 and len(column.codes) < len(column.texts)
    return few and not column.roles and (not column.numeric or values <= {"-1", "0", "1", "2"})


def read(column: Column, legend: Legend, settled: bool = True) -> Status:
    """What each value in a status column means. `settled`: no other column could be meant."""
    codes = {text: words.code(text) for text in column.distinct}
    present = set(codes.values())
    letters = bool(present & {"l", "i"} and present & {"r", "right"} or present >= {"l", "i"})
    sides = dict.fromkeys(words.LEFT | ({"l"} if letters else set()), BEFORE)
    sides |= dict.fromkeys(words.WITHIN | ({"i"} if letters else set()), WITHIN)
    sides |= dict.fromkeys(words.RIGHT | ({"r"} if letters else set()), SUSPENSION)
    if present & set(sides):  # not censored on any side
        sides |= dict.fromkeys({"none", "="} | ({""} if "<" in present else set()), FAILURE)
    rest, stated = present - set(sides), bool(legend.failed or legend.suspended)
    if words.names_left(column.name) and not stated:
        # A unit that was not found failed was running; a reading that is not below its limit is exact.
        sides = dict.fromkeys(words.YES, BEFORE)
        meaning = dict.fromkeys(words.NO, "failed" not in column.words)
    elif stated:
        meaning = _from_arguments(column, present, legend, settled)
    else:
        meaning = _from_file(column, rest, legend)
    kinds = {value: FAILURE if failed else SUSPENSION for value, failed in meaning.items()} | sides
    kinds |= dict.fromkeys(legend.suspended, SUSPENSION) | dict.fromkeys(legend.failed & words.RIGHT, FAILURE)
    for text in column.distinct:
        if codes[text] not in kinds:
            raise ValueError(
                f"{_which_failed(column, column.texts.index(text), settled)}; or correct the cell (write "
                "'left' for a unit that had failed before its time), or choose another column with status="
            )
    return Status(column, {text: kinds[value] for text, value in codes.items()})


def _from_arguments(column: Column, present: set[str], legend: Legend, settled: bool) -> dict[str, bool]:
    stated = dict.fromkeys(legend.failed, True) | dict.fromkeys(legend.suspended, False)
    present = present | (stated.keys() & column.unselected)
    meaning: dict[str, bool] = {}
    for value, failed in stated.items():
        if value in words.YES | words.NO and not (legend.failed and legend.suspended):
            if present <= words.YES | words.NO | {"f", ""}:
                yes = failed == (value in words.YES)
                meaning |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO | {"f"}, not yes)
            elif value in ("0", "1") and present >= {"0", "1"}:
                meaning["1" if value == "0" else "0"] = not failed
    if not meaning and not present & set(stated):
        argument, values = ("failed", legend.failed) if legend.failed else ("suspended", legend.suspended)
        if not present | values <= OUTCOMES:
            got = words.quoted(min(values))
            raise ValueError(f"{argument} must be a value in {column.label} ({column.shown()}), got {got}")
    meaning = {value: value in words.FAILED for value in present & OUTCOMES} | meaning
    rest = present - set(stated)
    if stated == {"": False}:  # a failure's date or mode, left blank for the survivors
        return dict.fromkeys(rest, True) | meaning | stated
    if legend.failed and legend.suspended:
        return meaning | stated
    # Naming one side names the other, except for values that plainly say otherwise.
    if len(rest) == 1 and present & set(stated):
        reversed_words = any(words.says_failed(value) is (not failed) for value, failed in stated.items())
        other = dict.fromkeys(rest, not legend.failed)
        return (meaning | other if reversed_words else other | meaning) | stated
    # Beside F and S, or 1 and 0, a third value is a typing error.
    complete = set(stated) <= OUTCOMES | words.YES | words.NO and (not legend.failed) in meaning.values()
    if settled and set(stated) <= present and not complete:
        missing = set() if "mode" in column.roles else words.MISSING | {""}
        meaning = dict.fromkeys(rest - missing, not legend.failed) | meaning
    return meaning | stated


def _from_file(column: Column, present: set[str], legend: Legend) -> dict[str, bool]:
    """The values whose meaning the file itself makes plain."""
    one = words.one_means_failed(column.name)
    no = words.NO | {"f"} if "t" in present else words.NO  # T and F
    flags, spelt = present & (words.YES | no), present & OUTCOMES - no
    if present == {"f"} and one and words.split(column.name)[-1:] in (["failed"], ["dead"], ["broken"]):
        return {}  # failed, or false
    if len(present) > 1 and present <= words.SUSPENDED:
        spelt -= {"c", "r"}  # "complete" or "replaced", as likely as a second way to write a suspension
    if not flags or spelt and words.code(column.texts[0]) not in flags:
        return {value: value in words.FAILED for value in spelt}
    bare_status = words.split(column.name) == ["status"] and flags - {"0", "1", "true", "false", "t", "f"}
    if one is None or bare_status or words.legend(legend.remarks) not in (None, one):
        return {}
    return {value: one == (value in words.YES) for value in flags}

"""Which column tells failures from suspensions, and what its values mean."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from relkit.life_data import words
from relkit.life_data.dates import is_date
from relkit.life_data.table import Column
from relkit.life_data.words import TELLING

NAMED = {"status", "failure", "suspension", "censor"}
_SIDES = words.LEFT | words.WITHIN | words.RIGHT  # a status only under a fit header, unlike a left wheel
_HINTS = re.compile(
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
_R = " (in R's convention, 1 is a suspension and 2 a failure)"


class Key(NamedTuple):
    """What is known about a status column from outside it."""

    failed: frozenset[str]
    suspended: frozenset[str]
    remarks: str


class Status(NamedTuple):
    column: Column
    meanings: dict[str, str]  # for each value as written, one of the four kinds below

    def says(self, *kinds: str) -> np.ndarray:
        found = {text for text, kind in self.meanings.items() if kind in kinds}
        return np.fromiter(map(found.__contains__, self.column.texts), bool, len(self.column.texts))

    def __str__(self) -> str:
        parts = []
        for kind in (FAILURE, BEFORE, WITHIN, SUSPENSION):
            spelt = {
                words.code(text): text for text, meant in reversed(self.meanings.items()) if meant == kind
            }
            if values := [words.quoted(spelt[code]) if code else "a blank" for code in sorted(spelt)[:8]]:
                parts.append(f"{' or '.join(values)} is {kind}")
        return f"{self.column.label}; {', '.join(parts)}"


FAILURE, SUSPENSION = "a failure", "a suspension"
BEFORE, WITHIN = "a failure before that time", "a failure within the interval"


def find(columns: list[Column], key: Key) -> Status | None:
    """The status among the columns that hold no times, or None where all the units failed."""
    columns = [column for column in columns if any(column.distinct) or column.roles & NAMED]
    named = [c for c in columns if c.roles & NAMED and "time" not in c.roles and not c.mostly(is_date)]
    readable = [column for column in named if column.codes & (TELLING | _SIDES | words.YES | words.NO)]
    evident = [column for column in columns if column not in named and _is_evident(column)]
    given = key.failed | key.suspended
    if given:
        holders = [c for c in columns if c.codes & given]
        found = [c for c in holders if c in named] or [c for c in holders if _could_be(c)] or holders
        found = found or readable or [c for c in columns if c.binary]
        if len(found) != 1:
            raise ValueError("it is not clear which column failed= or suspended= describes; pass status= too")
        return read(found[0], key)

    # A column that explains itself outranks a bare "flag"; "State: Ohio" and "Type: 1, 2" are no rivals.
    clear = [c for c in readable if c.codes & TELLING or words.one_means_failed(c.name) is not None]
    clear += [c for c in readable if c not in clear and (c.codes & _SIDES or words.names_left(c.name))]
    clear = [c for c in clear if words.split(c.name) != ["type"] or _is_evident(c)]
    named = [c for c in named if words.split(c.name) != ["type"] or _could_be(c)]
    chosen = clear + [c for c in evident if not clear or c.codes - set("fscr")] or named[:1]
    if chosen:
        first, *others = sorted(
            (read(c, key) for c in chosen), key=lambda s: BEFORE not in s.meanings.values()
        )
        for other in others:
            differs = np.flatnonzero(first.says(SUSPENSION) != other.says(SUSPENSION))
            if differs.size:
                raise ValueError(
                    f"{first.column.label} and {other.column.label} disagree on whether row "
                    f"{first.column.rows[differs[0]]} failed; choose one, as in "
                    f"status={first.column.argument}, or pass count=(failed, suspended) if both are counts"
                )
        return first
    for column in columns:
        if _could_be(column):
            told = "" if column.codes <= _SIDES | TELLING - {"c", "r"} else f", {_likely(column)}"
            raise ValueError(
                f"{column.label} may tell failures from suspensions; pass status={column.argument}{told} "
                f"if so{_R * (column.codes == {'1', '2'})}, or status=False if every unit failed"
            )
    return None


def repeats(column: Column, endless: np.ndarray) -> bool:
    """Whether a column of codes only says again which rows have no end, so that it needs no key."""
    texts = np.array(column.texts, dtype=object)
    marks = set(texts[endless])
    return column.numeric and len(marks) == 1 and marks.isdisjoint(texts[~endless])


def refuse_mentioned_suspensions(remarks: str) -> None:
    """A file with no status is all failures, unless its own titles or comments say otherwise."""
    mention = _MENTIONS.search(words.plain(remarks))
    if mention:
        raise ValueError(
            f"a title or comment says {mention[0]!r}, but no column marks suspensions; "
            "add a status column, or pass status=False if every unit failed"
        )


def _likely(column: Column) -> str:
    """The likeliest failed= and suspended= for a column that does not explain itself."""
    if column.codes <= set("012") and "1" in column.codes:
        return "failed=2" if column.codes == {"1", "2"} else "failed=1"
    texts = {words.code(text): text[:100] for text in column.distinct[:1000]}
    survivors = words.SUSPENDED | words.NO | words.MISSING | {""}
    alive = [code for code in texts if code in survivors or _HINTS.search(code)]
    failed = [code for code in texts if code not in alive and (alive or code in words.FAILED)]
    failed = failed if failed or alive else list(texts)[:1]
    sides = {"failed": failed, "suspended": alive if len(texts) > 2 or not failed else []}
    if alive == [""] and len(failed) > 1:
        return "suspended=''"
    lists = {side: [texts[code] for code in codes[:20]] for side, codes in sides.items() if codes}
    return ", ".join(f"{side}={found if found[1:] else found[0]!r}" for side, found in lists.items())


def _is_evident(column: Column) -> bool:
    """Whether the values alone show that this is a status. A lone letter may be a site or a grade."""
    if not column.codes <= TELLING:
        return False
    if column.codes - set("fscr"):
        return bool(column.codes & words.FAILED) or "other" not in column.roles
    return "other" not in column.roles and "f" in column.codes and len(column.codes) <= 2


def _could_be(column: Column) -> bool:
    """Whether ignoring this column might count a suspension as a failure."""
    values = column.codes - {""}
    if column.counts_rows and len(column.texts) > 2:
        return False
    if any(_HINTS.search(words.code(text)) for text in column.distinct[:1000] if text[:1].isalpha()):
        return True
    if "" in column.codes and ("mode" in column.roles or any(map(_names_failure, [column.name, *values]))):
        return True  # a failure's date, mode or note, left blank for the survivors
    if "mode" in column.roles:
        some_failed = len(values) > 1 and values & {"fail", "failed", "failure"}  # so the others did not
        return bool(some_failed or values & (words.SUSPENDED | words.NO | words.MISSING))
    if "other" in column.roles:
        return values in ({"f", "s"}, {"f", "c"}) or "" in column.codes and values in ({"s"}, {"+"})
    lettered = len(values) == len(column.texts) > 2 and "a" in values  # units called A, B, C
    if (
        column.binary
        or values & _SIDES - {"left", "right"}
        or values <= words.TICKS
        or values & TELLING
        and not lettered
    ):
        return True
    few = 1 < len(column.codes) <= 3 and len(column.codes) < len(column.texts)
    return few and not column.roles and (not column.numeric or values <= {"-1", "0", "1", "2"})


def _names_failure(text: str) -> bool:
    return "fail" in text.lower()


def read(column: Column, key: Key) -> Status:
    """What each value in a status column means."""
    codes = {text: words.code(text) for text in column.distinct[:1001]}
    present = set(codes.values())
    letters = bool(present & {"l", "i"} and present & {"r", "right"} or present >= {"l", "i"})
    sides = dict.fromkeys(words.LEFT | ({"l"} if letters else set()), BEFORE)
    sides |= dict.fromkeys(words.WITHIN | ({"i"} if letters else set()), WITHIN)
    sides |= dict.fromkeys(words.RIGHT | ({"r"} if letters else set()), SUSPENSION)
    if present & set(sides):  # not censored on any side
        sides |= dict.fromkeys({"none", "="} | ({""} if "<" in present else set()), FAILURE)
    rest, told = present - set(sides), bool(key.failed or key.suspended)
    if words.names_left(column.name) and not told:
        # A unit that was not found failed was running; a reading that is not below its limit is exact.
        sides = dict.fromkeys(words.YES, BEFORE)
        meaning = dict.fromkeys(words.NO, "failed" not in column.words)
    else:
        meaning = _as_told(column, present, key) if told else _as_written(column, rest, key)
    kinds = {value: FAILURE if failed else SUSPENSION for value, failed in meaning.items()} | sides
    kinds |= dict.fromkeys(key.suspended, SUSPENSION) | dict.fromkeys(key.failed & words.RIGHT, FAILURE)
    for text in column.distinct:
        if codes.get(text) not in kinds:
            raise ValueError(
                f"{column.cells.at(column.texts.index(text))}, which is not known as a failure or a "
                "suspension; correct the cell (write 'left' for a unit that had failed before its time), "
                "list the values with failed= and suspended=, or choose another column with status="
            )
    return Status(column, {text: kinds[value] for text, value in codes.items()})


def _as_told(column: Column, present: set[str], key: Key) -> dict[str, bool]:
    told = dict.fromkeys(key.failed, True) | dict.fromkeys(key.suspended, False)
    meaning: dict[str, bool] = {}
    for value, failed in told.items():
        if value in words.YES | words.NO and not (key.failed and key.suspended):
            if present <= words.YES | words.NO | {"f", ""}:
                yes = failed == (value in words.YES)
                meaning |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO | {"f"}, not yes)
            elif value in ("0", "1") and present >= {"0", "1"}:
                meaning["1" if value == "0" else "0"] = not failed
    if not meaning and not present & set(told):
        argument, values = ("failed", key.failed) if key.failed else ("suspended", key.suspended)
        if not present | values <= TELLING:
            raise ValueError(
                f"{argument} must be a value in {column.label}, as in {_likely(column)}, "
                f"got {words.quoted(min(values))}"
            )
    meaning = {value: value in words.FAILED for value in present & TELLING} | meaning
    rest = present - set(told)
    if told == {"": False}:  # a failure's date or mode, left blank for the survivors
        return dict.fromkeys(rest, True) | meaning | told
    if len(rest) == 1 and present & set(told) and not (key.failed and key.suspended):
        # Naming one side of a two-way split names the other, unless that value plainly says otherwise.
        reversed_words = any(words.says_failed(value) is (not failed) for value, failed in told.items())
        (other,) = rest
        if other not in meaning or reversed_words:
            meaning[other] = not key.failed
    return meaning | told


def _as_written(column: Column, present: set[str], key: Key) -> dict[str, bool]:
    if present == {"1", "2"}:
        raise ValueError(
            f"{column.cells.at(int(np.argmax(column.holds({'2'}))))}, which holds only 1 and 2; "
            f"pass failed=2 if 2 is a failure{_R}, or failed=1 if 1 is a failure"
        )
    one = words.one_means_failed(column.name)
    no = words.NO | {"f"} if "t" in present else words.NO  # T and F
    flags, telling = present & (words.YES | no), present & TELLING - no
    if present == {"f"} and one and words.split(column.name)[-1:] in (["failed"], ["dead"], ["broken"]):
        raise ValueError(
            f"'F' in {column.label} could mean failed or false; pass failed='F' or suspended='F'"
        )
    if present & {"c", "r"} and len(present) > 1 and present <= words.SUSPENDED:
        letter = next(text for text in column.distinct if words.code(text) in ("c", "r"))
        raise ValueError(  # "complete" or "replaced", as likely as a second way to write a suspension
            f"it is not clear whether {letter!r} in {column.label} is a failure or a suspension; "
            f"pass failed={letter!r}, or list every value in suspended="
        )
    if not flags or telling and words.code(column.texts[0]) not in flags:
        return {value: value in words.FAILED for value in telling}
    stated = words.legend(key.remarks)
    bare_status = words.split(column.name) == ["status"] and flags - {"0", "1", "true", "false", "t", "f"}
    if one is None or bare_status or stated not in (None, one):
        yes = next((text for text in column.distinct if words.code(text) in words.YES), "1")
        yes = "1" if words.code(yes) == "1" else words.quoted(yes)
        raise ValueError(
            f"it is not clear whether {yes} in {column.label} is a failure or a suspension; "
            f"pass failed={yes} or suspended={yes}"
        )
    return {value: one == (value in words.YES) for value in flags}

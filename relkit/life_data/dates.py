"""Cells to dates, counted in days, however they are spelt."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta

import numpy as np

from relkit.life_data import words

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTHS = """jan|ene|gen fe[bv] ma(r|er)|mrz a[pvb]r ma[yig] jun|juin|giu jul|juil|lug aug|aou|ago se[pt]
    o[ckut]t nov de[cz]|dic""".split()  # noqa: SIM905
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., 年]+|(?<=\d)(?=[a-z]))"
    r"(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., 月]+|(?<=[a-z]))(\d{4}|\d\d?)[日.]?"
    r"(?:(?:t|,? )(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?([ap]m)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_SHORT = {  # a month with no day is taken at its first
    r"^((?:19|20)\d\d)([01]\d)([0-3]\d)\b": r"\1-\2-\3",
    r"^((?:19|20)\d\d)[-/]([01]\d)$": r"\1-\2-1",
    r"^([01]?\d(?=/)|[a-z]{3,9})[-/ ]((?:19|20)\d\d)$": r"\2-\1-1",
}
_ZERO = datetime(1899, 12, 30)  # day 0 of a spreadsheet, so that its serial numbers are dates too


def day(text: str, order: str) -> float:
    """The day that a cell names, or nan. `order` matters only where the spelling leaves it open."""
    text = words.plain(text[:60])
    for pattern, spelling in _SHORT.items():
        text = re.sub(pattern, spelling, text)
    match = _DATE.fullmatch(text)
    if not match:
        return np.nan
    *fields, hour, minutes, half, zone = match.groups()
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"
    elif fields[0].isalpha() or fields[1].isalpha():
        order = "mdy" if fields[0].isalpha() else "dmy"
    year, month, date = (fields[order.index(part)] for part in "ymd")
    if month.isalpha():
        month = next((str(i) for i, name in enumerate(_MONTHS, 1) if re.match(name, month)), "")
    with suppress(ValueError, OverflowError):
        century = {2: 2000 if int(year) < 69 else 1900, 4: 0}.get(len(year), -10_000)
        hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour or 0)
        clock = time.fromisoformat(f"{hours:02}{minutes or ''}{(zone or '').replace('utc', 'z').upper()}")
        moment = datetime.combine(datetime(century + int(year), int(month), int(date)), clock, None)
        return (moment - (clock.utcoffset() or timedelta()) - _ZERO) / timedelta(days=1)
    return np.nan


def is_date(text: str) -> bool:
    return len(text) > 5 and any(day(text, order) > 0 for order in ORDERS)


def readings(columns: Sequence[Sequence[str]], orders: Iterable[str] = ORDERS) -> dict[str, np.ndarray]:
    """The days in some columns, the first being the earliest, in each order that reads the most cells."""
    distinct, found = set().union(*columns), {}
    for order in orders:
        days = {text: day(text, order) for text in distinct}
        found[order] = np.array([[days[text] for text in column] for column in columns])
    if len(found) > 1 and (found["ymd"][1] < found["ymd"][0]).any():
        del found["ymd"]  # nearly any date such as 13/04/21 could start with its year, and few do
    fewest = min(np.isnan(days).sum() for days in found.values())
    return {order: days for order, days in found.items() if np.isnan(days).sum() == fewest}

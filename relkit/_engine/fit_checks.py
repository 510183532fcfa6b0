"""Life data that cannot be fitted, and why. Each function takes a LifeData."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from relkit._engine import checks
from relkit._engine.parameters import Parametric


def refuse_status_codes(data: Any) -> None:
    failed, codes = data.failures, data.suspensions
    if failed.size == codes.size > 1 and codes.max() <= 2:
        advice = "give the times of the failed units, then the times of the suspended units"
        if codes.min() == 0 and np.isin(codes, (0, 1)).all():
            raise ValueError(f"suspensions holds one 0 or 1 for each time, like a status column; {advice}")
        if np.isin(codes, (1, 2)).all() and failed.max() > 2:
            checks.warn(
                "suspensions holds one 1 or 2 for each time, like R's status codes (2 for a failure), and "
                f"they were taken as times; if they are codes, {advice}"
            )


def need_failures(data: Any, shape: float) -> None:
    if data.failures.size or data.intervals.size:
        return
    with np.errstate(all="ignore"):
        total = float(np.sum(data.suspensions**shape) - np.sum(data.entries**shape))
    raise ValueError(
        f"failures is empty, and with no failures the life has no finite estimate; "
        f"fit.mttf_interval(total_time={f'{total:.10g}' if total else '...'}, failures=0) "
        "gives a lower limit on " + ("the MTTF" if shape == 1 else f"the scale to the power {shape:g}")
    )


def first_failure(data: Any) -> float:
    return float(min(ages.min(initial=math.inf) for ages in (data.failures, data.intervals[:, 1])))


def time_watched(data: Any, what: str) -> float:
    """The time for which the units are known to have run under watch, which must be more than none."""
    seen = np.concatenate([data.failures, data.suspensions, data.intervals[:, 0]])
    if data.entries.size:  # pair them off first, so that rounding cannot leave a little time over
        seen = np.sort(seen)
        seen[-data.entries.size :] -= np.sort(data.entries)
    if not seen.any():
        why = (
            "no unit was seen working under watch"
            if data.intervals.size + data.entries.size
            else "every time is 0"
        )
        raise ValueError(
            f"{why}, so the {what} has no finite estimate; give some unit's time in working order"
        )
    with np.errstate(over="ignore"):
        return float(seen.sum())


def refuse_zero(data: Any, kind: str) -> None:
    if data.failures.min(initial=1) == 0:
        raise ValueError(
            f"failures holds a time of 0, where the {kind} likelihood is 0 or infinite; "
            "count units that were dead on arrival separately, or give the time at which they were found"
        )


def need_spread(data: Any, what: str, advice: str = "use fit.exponential, or get") -> None:
    """If all the lives could be equal, the likeliest model has no spread at all."""
    working = max(ages.max(initial=0) for ages in (data.failures, data.suspensions, data.intervals[:, 0]))
    failed = first_failure(data)
    if working > failed:
        return
    if working == 0 and data.intervals.size:
        raise ValueError(
            f"{what} has no finite estimate: no unit was ever seen working, so the lives "
            "could be as short as you like"
        )
    seen = "could have come at" if data.intervals.size else "is at"
    raise ValueError(
        f"{what} has no finite estimate: every failure {seen} {failed:g} and no unit ran longer, so nothing "
        f"shows how lives vary; {advice} a failure at another time"
    )


def checked_start(kind: Any, start: Any) -> dict[str, float]:
    if not (isinstance(kind, type) and issubclass(kind, Parametric)):
        raise TypeError(
            f"the kind of life must be a class such as rk.Weibull, with no brackets, got {checks.shown(kind)}"
        )
    start = start.parameters if isinstance(start, kind) else {} if start is None else start
    if not isinstance(start, Mapping) or not start.keys() <= kind._declared.keys():
        raise TypeError(
            f"start must be a dict with any of {', '.join(kind._declared)}, got {checks.shown(start)}"
        )
    guesses = {}
    for name, value in start.items():
        parameter = kind._declared[name]
        value = parameter.check(name, checks.number(name, checks.real(name, value)))
        if parameter.whole or parameter.bounds[0] < value < parameter.bounds[1]:
            guesses[name] = value
        elif value != parameter.default:
            raise ValueError(f"start must lie inside the range of {name}, not at its end, got {value:g}")
    return guesses

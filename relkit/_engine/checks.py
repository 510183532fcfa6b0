"""Checks on what the user passes in. Each failure is one sentence that says what to change."""

import math
import sys
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine.symbolic import t

Value = Any  # a float, or a sympy expression that has symbols in it


class KindError(TypeError, ValueError):
    """The question does not suit this kind of model."""


class AccuracyError(ValueError):
    """The promised accuracy is out of reach. `estimate` is a rougher answer, if there is one."""

    def __init__(self, cause: str, estimate: Any = None) -> None:
        super().__init__(cause)
        self.estimate = estimate


def warn(message: str) -> None:
    """Warn, pointing at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("relkit."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def shown(value: object) -> str:
    """A value, short enough for a message."""
    text = f"{value:.12g}" if isinstance(value, float) else " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:59] + "…"


def real(name: str, value: Any) -> Value:
    """A finite number as a float, or a formula as it is."""
    if type(value) is int and abs(value) < 1e300:
        return float(value)
    if type(value) is not float:
        if hasattr(value, "_sympy_") and not isinstance(value, type):
            value = value._sympy_()
        if isinstance(value, sp.Expr) and value.free_symbols:
            if name != "time" and value.has(t):
                raise ValueError(
                    f"{name} must not depend on rk.t, got {shown(value)}; "
                    "describe a life with from_reliability, from_hazard or from_pdf."
                )
            return value
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        try:
            if isinstance(value, bool) or not isinstance(value, Real | Decimal | sp.Expr):
                raise TypeError
            value = float(value)
        except TypeError:
            raise TypeError(f"{name} must be a number or a sympy symbol, got {shown(value)}.") from None
        except OverflowError:
            value = math.inf
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, got {value}.")
    return value


def positive(name: str, value: Any) -> Value:
    value = real(name, value)
    if value <= 0 if isinstance(value, float) else value.is_nonpositive:
        raise ValueError(f"{name} must be greater than 0, got {shown(value)}.")
    return value


def non_negative(name: str, value: Any) -> Value:
    value = real(name, value)
    if value < 0 if isinstance(value, float) else value.is_negative:
        raise ValueError(f"{name} must be 0 or more, got {shown(value)}.")
    return value


def between(name: str, value: Any, low: float, high: float) -> Value:
    value = real(name, value)
    if isinstance(value, float) and not low <= value <= high:
        raise ValueError(f"{name} must lie between {low:g} and {high:g}, got {shown(value)}.")
    return value


def probability(name: str, value: Any) -> Value:
    value = real(name, value)
    number = isinstance(value, float)
    if not 0 <= value <= 1 if number else value.is_negative or (value - 1).is_positive:
        hint = f"; did you mean {shown(value / 100)}?" if number and 2 <= value <= 100 else "."
        raise ValueError(f"{name} must lie between 0 and 1, got {shown(value)}{hint}")
    return value


def goal(value: Any) -> Value:
    """A reliability to aim for: 0 asks nothing, and 1 cannot be had."""
    value = probability("goal", value)
    if value in (0, 1):
        raise ValueError(f"goal must be above 0 and below 1, such as 0.99, got {shown(value)}.")
    return value


def number(name: str, value: Value) -> float:
    """A checked value, where a formula will not do."""
    if not isinstance(value, float):
        raise TypeError(f"{name} must be a number here, got the formula {shown(value)}.")
    return value


def whole(name: str, value: Any, least: int = 0, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Real | sp.Number):
        raise TypeError(f"{name} must be a whole number, got {shown(value)}.")
    count: Any = value
    if not (abs(count) < math.inf and count - int(count) == 0 and count >= least):
        raise ValueError(f"{name} must be a whole number of {least} or more, got {shown(value)}.")
    if count > most:
        raise ValueError(
            f"{name} must be at most {most:,}, got {shown(value)}; split the job into smaller ones."
        )
    return int(count)


def listed(name: str, values: Any, example: str) -> list[Any]:
    """A list with something in it."""
    if isinstance(values, str | bytes | Mapping) or not np.iterable(values):
        raise TypeError(f"{name} must be a list such as {example}, got {shown(values)}.")
    if hasattr(values, "columns"):  # list() of a pandas table gives its column names
        raise TypeError(f"{name} must be a list such as {example}, got a whole table; pick one column of it.")
    items = list(values)
    if not items:
        raise ValueError(f"{name} must be a list such as {example}, got an empty one.")
    return items


def times(value: Any) -> np.ndarray:
    """One time or many, as an array of the same shape."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return np.array(non_negative("time", value))
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiuO":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise TypeError(f"time must be a number, an array of numbers or rk.t, got {shown(value)}.") from None
    if array.size and not (array.min() >= 0 and array.max() < math.inf):
        non_negative("time", float(array[~(np.isfinite(array) & (array >= 0))][0]))
    return array


def label(name: Any) -> str | None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"name must be text, such as 'pump', got {shown(name)}.")
    return name or None


def is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True

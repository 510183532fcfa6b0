"""Checks on what is handed to a chart, each with its one sentence."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine.checks import AccuracyError
from relkit.display.charts.panels import Axis
from relkit.display.charts.scales import shown
from relkit.display.text.tables import plain


def as_text(label: object) -> str:
    """A label as text; None is no label."""
    return label if isinstance(label, str) else plain(label)


def numbers(name: str, values: Any) -> np.ndarray:
    """`values` as an array of floats."""
    if isinstance(values, sp.Basic) and values.free_symbols:
        raise ValueError(f"{name} must be numbers, got the formula {values}; give its symbols values first.")
    try:
        if isinstance(values, str) or values is None:
            raise TypeError
        lazy = hasattr(values, "__iter__") and not isinstance(values, np.ndarray)
        return np.array(list(values) if lazy else values, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be numbers, got {repr(values)[:60]}.") from None


def one_number(name: str, value: Any) -> float:
    """`value` as a float."""
    array = numbers(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be one number, got {array.size} of them.")
    return float(array)


def positions(name: str, x: Any, log: bool, count: int | None) -> np.ndarray:
    """The values along an axis. With a `count`, a tuple (low, high) stands for that many between them."""
    values = np.atleast_1d(numbers(name, x))
    if values.ndim != 1 or not values.size:
        raise ValueError(
            f"{name} must be a list of at least one number, got an array of shape {values.shape}."
        )
    if count and isinstance(x, tuple) and len(x) == 2:
        if not np.isfinite(values).all():
            raise ValueError(f"{name} must run between finite numbers, got {plain(values)}.")
        return (np.geomspace if log and values.min() > 0 else np.linspace)(values[0], values[1], count)
    return values


def rows(columns: Mapping[str, Any], text: Any) -> tuple[np.ndarray, list[str]]:
    """A row of numbers and a text for each thing drawn. Where one value is given, it serves for all."""
    arrays = [numbers(name, column) for name, column in columns.items()]
    several = hasattr(text, "__iter__") and not isinstance(text, str)
    texts = np.array([as_text(each) for each in (text if several else [text])], object)
    sizes = [array.size for array in (*arrays, texts)]
    if len(set(sizes) - {1}) > 1:
        raise ValueError(
            f"{', '.join(columns)} and the text must each be one value or lists of one length, "
            f"got the lengths {plain(sizes)}."
        )
    *arrays, texts = np.broadcast_arrays(*(array.ravel() for array in arrays), texts)
    return np.column_stack(arrays), texts.tolist()


def is_function(y: Any) -> bool:
    """Whether `y` is to be evaluated at each x."""
    return bool(y.free_symbols) if isinstance(y, sp.Basic) else callable(y)


def heights(y: Any, x: np.ndarray) -> np.ndarray:
    """One value for each x, from numbers, a constant, a function or a formula in one symbol."""
    if isinstance(y, sp.Basic) and y.free_symbols:
        if len(y.free_symbols) > 1:
            names = plain(y.free_symbols)
            raise ValueError(
                f"y must be a formula in one symbol, got one in {names}; give the others values."
            )
        y = sp.lambdify(list(y.free_symbols), y, ["scipy", "numpy"])
        with np.errstate(all="ignore"):
            y = y(x)
    elif callable(y):
        y = _call(partial(estimated, y), x)
    values = numbers("y", y)
    if values.ndim and values.shape != x.shape:
        raise ValueError(f"y must have one value for each of the {x.size} values of x, got {values.size}.")
    return np.broadcast_to(values, x.shape)


def estimated(function: Any, x: Any) -> Any:
    """`function(x)`, or its estimate where full accuracy is out of reach; a picture needs few digits."""
    try:
        return function(x)
    except AccuracyError as error:
        if error.estimate is None or np.shape(error.estimate) != np.shape(x):
            raise
        return error.estimate


def _call(function: Any, x: np.ndarray) -> Any:
    """`function` at every x: all at once if it takes arrays, and with ints if x counts something."""
    with np.errstate(all="ignore"):
        if np.isfinite(x).all() and np.all(x == np.round(x)):
            return [function(int(value)) for value in x]
        try:
            values = function(x)
            if np.shape(values) == x.shape:
                return values
        except (TypeError, ValueError):
            pass  # it wants one number at a time; a real fault shows again below
        return [function(float(value)) for value in x]


def surface(score: Any, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A value for each (x, y), with a row for each y, from a function of two arrays or from numbers."""
    if callable(score) and not isinstance(score, sp.Basic):
        try:
            with np.errstate(all="ignore"):
                score = score(*np.meshgrid(x, y))
        except TypeError as error:
            raise TypeError(
                f"each score must take arrays x and y, as sympy.lambdify((x, y), formula) does ({error})."
            ) from error
    grid = numbers("each score", score)
    if grid.ndim and grid.shape != (y.size, x.size):
        raise ValueError(f"each score must have {y.size} rows of {x.size} values, got shape {grid.shape}.")
    return np.broadcast_to(grid, (y.size, x.size))


def axis(letter: str, label: object, limits: Any, log: bool, ticks: Any = None) -> Axis:
    """An axis from the arguments of `chart` or `plot`."""
    name = f"{letter}lim"
    if limits is None:
        limits = (None, None)
    if not isinstance(limits, tuple | list | np.ndarray) or len(limits) != 2:
        raise TypeError(f"{name} must be a pair (low, high), got {limits!r}.")
    low, high = (None if end is None else one_number(name, end) for end in limits)
    given = [end for end in (low, high) if end is not None]
    if not all(map(math.isfinite, given)) or (len(given) == 2 and given[0] >= given[1]):
        raise ValueError(f"{name} must run from a lower to a higher finite number, got ({plain(limits)}).")
    if log and any(end <= 0 for end in given):
        raise ValueError(f"{name} must be positive on a log axis, got ({plain(limits)}).")
    if ticks is not None:
        places = np.atleast_1d(numbers(f"{letter}ticks", ticks)).tolist()
        names = map(as_text, ticks.values()) if isinstance(ticks, Mapping) else map(shown, places)
        ticks = tuple(zip(places, names, strict=True))
    return Axis(as_text(label), (low, high), bool(log), ticks)

"""A user's Python function: held as it was when the model was made, or read as a sympy formula."""

import builtins
import copy
import math
import sysconfig
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import partial, reduce
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial import chebyshev

from relkit._engine import checks
from relkit._engine.integrals import NODES, TO_SERIES
from relkit._engine.life import Life

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_DOMAIN_ERRORS = ("math domain error", "expected a positive input", "expected a nonnegative input")


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _remade(f: FunctionType, change: Callable[[Any], Any], seen: dict[int, Any], **built_in: Any) -> Any:
    """A copy of f that sees `change(value)` for each value that f reads from outside itself."""
    scope = {**f.__globals__, "__builtins__": vars(builtins) | built_in}
    cells = tuple(CellType() for _ in f.__closure__ or ())
    seen[id(f)] = new = FunctionType(f.__code__, scope, f.__name__, None, cells)
    for name in dict.fromkeys(_names(f.__code__)):
        if name in scope:
            scope[name] = change(scope[name])
    for cell, original in zip(cells, f.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable has no value yet
            cell.cell_contents = change(original.cell_contents)
    new.__defaults__, new.__kwdefaults__ = change(f.__defaults__), change(f.__kwdefaults__)
    vars(new).update(vars(f))
    return new


def _is_users(f: Any) -> bool:
    return isinstance(f, FunctionType) and not f.__code__.co_filename.startswith(_LIBRARIES)


def frozen(function: Any) -> tuple[Any, tuple[Hashable, ...]]:
    """The function with its own copy of every variable that it reads; and its code and those values."""
    seen: dict[int, Any] = {}
    record: list[Hashable] = []

    def freeze(value: Any) -> Any:
        if id(value) in seen:
            return seen[id(value)]
        if _is_users(value):
            code = value.__code__
            record.append((code.co_code, code.co_consts, code.co_names))
            return _remade(value, freeze, seen)
        if isinstance(value, MethodType):
            return MethodType(freeze(value.__func__), freeze(value.__self__))
        if type(value) is partial:
            return partial(freeze(value.func), *freeze(value.args), **freeze(value.keywords))
        if type(value) in (tuple, list, dict):
            seen[id(value)] = value  # in case it holds itself
            record.append(tuple(value) if type(value) is dict else len(value))
            items = map(freeze, value.values() if type(value) is dict else value)
            seen[id(value)] = type(value)(zip(value, items, strict=True) if type(value) is dict else items)
            return seen[id(value)]
        if not isinstance(value, Life | sp.Basic):
            with suppress(Exception):  # a module or a widget cannot be copied
                seen[id(value)] = copy.deepcopy(value)
        value = seen.get(id(value), value)
        if isinstance(value, np.ndarray):
            record.append((value.shape, value.tobytes()))
        else:
            record.append(value if isinstance(value, Hashable) else object())
        return value

    return freeze(function), tuple(record)


def _data(record: tuple[Hashable, ...]) -> list[Hashable]:
    return [value for value in record if isinstance(value, int | float | tuple) and value == value]


def _where(test: Any, yes: Any, no: Any) -> sp.Expr:
    return sp.Piecewise((yes, test), (no, True))


def _extreme(kind: Any, *values: Any) -> sp.Expr:
    return reduce(partial(kind, evaluate=False), values[0] if len(values) == 1 else values)


# What the functions of numpy, math and scipy.special are in sympy.
_IN_SYMPY: dict[str, Any] = {
    **{name: getattr(sp, name) for name in "exp log sqrt sin cos tan atan sinh cosh tanh".split()},  # noqa: SIM905
    **{name: getattr(sp, name) for name in ("erf", "erfc", "gamma", "factorial", "pi")},
    **dict.fromkeys(("abs", "fabs", "absolute"), sp.Abs),
    **dict.fromkeys(("asarray", "array"), lambda x, dtype=None: x),
    **dict.fromkeys(("pow", "power"), sp.Pow),
    "e": sp.E,
    "arctan": sp.atan,
    "square": lambda x: x**2,
    "expm1": lambda x: sp.exp(x) - 1,
    "log1p": lambda x: sp.log(1 + x),
    "log10": lambda x: sp.log(x, 10),
    "log2": lambda x: sp.log(x, 2),
    "ndtr": lambda z: sp.erfc(-z / sp.sqrt(2)) / 2,
    "expit": lambda z: 1 / (1 + sp.exp(-z)),
    "gammaincc": lambda a, x: sp.uppergamma(a, x) / sp.gamma(a),
    "gammainc": lambda a, x: 1 - sp.uppergamma(a, x) / sp.gamma(a),
    "where": _where,
    "maximum": partial(_extreme, sp.Max),
    "minimum": partial(_extreme, sp.Min),
    "clip": lambda x, low, high: sp.Piecewise(
        *([] if low is None else [(low, x < low)]), *([] if high is None else [(high, x > high)]), (x, True)
    ),
}


class _InSympy:
    """Stands for a numerical module."""

    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def __getattr__(self, name: str) -> Any:
        return _IN_SYMPY[name] if name in _IN_SYMPY else in_sympy(getattr(self.module, name))


def in_sympy(value: Any, seen: dict[int, Any] | None = None) -> Any:
    """A function, made to call sympy wherever it calls numpy, math or scipy.special."""
    seen = {} if seen is None else seen
    if isinstance(value, ModuleType):
        return _InSympy(value) if value.__name__ in ("numpy", "math", "scipy", "scipy.special") else value
    if _is_users(value) and not (value.__module__ or "").startswith("relkit."):
        return seen.get(id(value)) or _remade(
            value,
            partial(in_sympy, seen=seen),
            seen,
            max=_IN_SYMPY["maximum"],
            min=_IN_SYMPY["minimum"],
            __import__=lambda *what: in_sympy(__import__(*what)),
        )
    if (
        isinstance(value, np.ufunc)
        or callable(value)
        and getattr(value, "__module__", "") in ("numpy", "math")
    ):
        return _IN_SYMPY.get(value.__name__, value)
    return value


class PythonFunction:
    """A Python function. It is given arrays if it takes them, and otherwise one time at a time."""

    formula = None

    def __init__(self, function: Callable[[Any], Any], samples: np.ndarray | None = None) -> None:
        self.function, self.takes_arrays = function, True
        self.held, self.record = frozen(function)
        with suppress(Exception), np.errstate(all="ignore"):
            self.held(np.float64(0))
        if _data(frozen(self.held)[1]) != _data(
            self.record
        ):  # it keeps a log or a count, which is the user's
            self.held, self.record = function, (object(),)
        self.samples = samples  # some times, and under them the values that the function must go on giving

    def __reduce__(self) -> tuple[Any, ...]:
        return PythonFunction, (self.function, self.samples)

    def __deepcopy__(self, memo: Any) -> "PythonFunction":
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PythonFunction) and (self.record, self._seen) == (other.record, other._seen)

    def __hash__(self) -> int:
        return hash(self._seen)

    @property
    def _seen(self) -> bytes:
        return b"" if self.samples is None else self.samples.tobytes()

    def __str__(self) -> str:
        return getattr(self.function, "__name__", "function")

    def watch(self, t: np.ndarray) -> None:
        """From now on, check at these times for a change in something that could not be copied."""
        if self.samples is None:
            self.samples = np.array([t, self._values(t)])

    def __call__(self, t: np.ndarray) -> np.ndarray:
        if self.samples is None:
            return self._values(t)
        times, known = self.samples
        values = self._values(np.concatenate([t, times]))
        if np.any(np.abs(values[t.size :] - known) > 1e-11 * np.abs(known) + 1e-15 * np.abs(known).max()):
            raise ValueError(
                "the function gives other values than when this model was made, and a model cannot be "
                "changed; make the model again."
            )
        return values[: t.size]

    def _values(self, t: np.ndarray) -> np.ndarray:
        if self.takes_arrays and t.size > 1:
            try:
                values = np.asarray(self.held(t.copy()))
                if values.shape == t.shape and values.dtype.kind in "fiu":
                    return values.astype(float)
            except (TypeError, ValueError, AttributeError, ArithmeticError):
                pass  # a real fault will show again below
            self.takes_arrays = False
        return np.array([self._at(time) for time in t], float)

    def _at(self, time: float) -> float:
        """NaN where the function fails, since it is also tried long after the life is over."""
        try:
            value = self.held(time)
        except (ArithmeticError, ValueError):
            return math.nan
        except TypeError as error:
            if "bitwise_xor" in str(error) or "for ^:" in str(error):
                raise TypeError("^ is not a power in Python; write **, as in t ** 2.") from error
            raise
        try:
            return float(value) if np.isrealobj(value) else math.nan
        except (TypeError, ValueError):
            raise TypeError(
                f"the function must return a number, got {checks.shown(value)} at t = {time:g}."
            ) from None

    def raise_own_error(self, time: float) -> None:
        """Raise the function's own error at a time where its value is needed, unless it is out of domain."""
        try:
            self.held(time)
        except ArithmeticError as error:
            raise ValueError(f"the function is undefined at t = {time:.4g} ({error}); check it.") from error
        except ValueError as error:
            if not str(error).startswith(_DOMAIN_ERRORS):
                error.add_note(f"relkit called your function at t = {time:.6g}.")
                raise

    def log(self, t: np.ndarray, breakpoints: Any = ()) -> np.ndarray:
        values = self(t)
        return np.log(np.where((values < 1e-300) & (values > -1e-14), 0.0, values))

    def edges(self, t: np.ndarray) -> tuple[list[float], float]:
        """Where, between the times t, the function leaves or reaches 0; and the last, if it stays there."""
        values = self(t)
        changes = np.flatnonzero(np.diff(values == 0) & ~np.isnan(np.diff(values)))
        edges, end = [], math.inf
        for i in changes if changes.size <= 8 else ():
            zero, other = (t[i], t[i + 1]) if values[i] == 0 else (t[i + 1], t[i])
            for _ in range(60):
                middle = (zero + other) / 2
                zero, other = (middle, other) if self._at(middle) == 0 else (zero, middle)
            if 1e-250 < self._at(other) < math.inf:  # or it has merely underflowed
                edges.append(float(zero))
                end = float(zero) if i == changes[-1] and zero > other else math.inf
        return edges, end

    def slope(self, t: np.ndarray, scale: float, end: float) -> np.ndarray:
        """The derivative, from a polynomial on the window around t that fits best. NaN where none does."""
        best, error, todo = np.zeros(t.shape), np.full(t.shape, np.inf), np.arange(t.size)
        for reach in (t / 4, scale / 4, t / 64, scale / 256, t / 1024, t / 1e5):
            at, reach = t[todo], np.broadcast_to(reach, t.shape)[todo]
            low, high = np.maximum(at - reach, 0), np.minimum(at + reach, end)
            half = (high - low) / 2
            values = self(np.clip((low + half)[:, None] + half[:, None] * NODES, 0, end).ravel()).reshape(
                -1, NODES.size
            )
            series, z = (values - values[:, 12:13]) @ TO_SERIES, (at - low - half) / half
            noise = np.abs(series[:, -4:]).max(axis=1) + 4e-17 * np.abs(values).max(axis=1)
            miss = noise * np.where(np.abs(z) < 0.9, 50, 1500) / half
            better = miss < error[todo]
            slope = chebyshev.chebval(z, chebyshev.chebder(series.T), tensor=False) / half
            best[todo[better]], error[todo[better]] = slope[better], miss[better]
            if not (todo := todo[~(error[todo] < 1e-10 * np.abs(best[todo]))]).size:
                break
        known = error < 1e-7 * np.abs(best) + np.where(t > 0, 1e-13 * self(t) / t, 1e-11 / scale)
        return np.where(known, np.where(np.abs(best) > error, best, 0.0), np.nan)

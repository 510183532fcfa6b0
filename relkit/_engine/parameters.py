"""The parameters that a lifetime declares, and what to say when they are given wrongly."""

import inspect
import math
import operator
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import partial
from typing import Any, NamedTuple

import sympy as sp

from relkit._engine import checks
from relkit._engine.checks import Value


class Parameter(NamedTuple):
    check: Callable[[str, Any], Value]
    default: float | None
    bounds: tuple[float, float]
    whole: bool


def _whole(name: str, value: Any, check: Callable[[str, Any], Value]) -> Value:
    value = check(name, value)
    if isinstance(value, float) and not value.is_integer():
        raise ValueError(f"{name} must be a whole number, got {checks.shown(value)}.")
    return int(value) if isinstance(value, float) else value


def declared(kind: Any, inherited: dict[str, Parameter], reserved: type) -> dict[str, Parameter]:
    """The parameters of a class: those that it inherits, and the names that it annotates."""
    found = dict(inherited)
    notes = {key: str(getattr(note, "__name__", note)) for key, note in inspect.get_annotations(kind).items()}
    for key, note in (dict.fromkeys(inherited, "") | notes).items():
        if key.startswith("_") or "ClassVar" in note or key == "name" or note == "str":
            continue
        if hasattr(reserved, key) and key not in ("median", "mttf", "std"):
            raise TypeError(f"every model has a {key} already; give the parameter another name.")
        default = vars(kind).get(key, inherited[key].default if key in inherited else None)
        check: Any = inherited[key].check if key in inherited else checks.positive
        if key in kind.ranges:
            check = partial(checks.between, low=kind.ranges[key][0], high=kind.ranges[key][1])
        elif isinstance(default, int | float) and default <= 0:
            check = (
                checks.non_negative if default == 0 else partial(checks.between, low=-math.inf, high=math.inf)
            )
        low = -math.inf if isinstance(default, int | float) and default < 0 else 0.0
        bounds = kind.ranges.get(
            key, inherited[key].bounds if key in inherited and not low else (low, math.inf)
        )
        whole = note == "int" or key in inherited and inherited[key].whole
        found[key] = Parameter(
            partial(_whole, check=check) if note == "int" else check, default, bounds, whole
        )
    if unknown := kind.ranges.keys() - found.keys():
        raise TypeError(
            f"ranges has {min(unknown)!r}, which is not a parameter; declare it as {min(unknown)}: float."
        )
    return found


def refusal(kind: Any, given: Mapping[str, Any]) -> TypeError:
    """What to write instead, when parameters are unknown, missing or not given by name."""
    name, known = kind.__name__, kind._declared
    example = vars(kind).get("_example") or ", ".join(f"{key}=…" for key in known)
    if not (wrong := [key for key in given if key not in known]):
        return TypeError(
            f"give the parameters by name, as in {name}({example}), so that they cannot be mixed up."
        )
    if not known:
        return TypeError(
            f"{name} has no parameters; declare each above its formula, as in {wrong[0]}: float."
        )
    names = [*known, *(["mttf"] if "mttf=" in example else [])]
    close = {key: f"{near}=" for key in wrong for near in get_close_matches(key.lower(), names, 1, 0.7)}
    meant = {key: kind._spellings.get(key.lower(), close.get(key)) for key in wrong}
    advice = " and ".join(f"{right} for {key}" for key, right in meant.items() if right)
    return TypeError(
        f"{name} has no {' or '.join(f'{key}=' for key in wrong)}; write "
        f"{f'{advice}, as in ' if advice else ''}{name}({example})."
    )


def also_callable(value: Value, measure: Callable[[], Value]) -> Value:
    """A parameter such as `median`, which also has to serve as the method of that name."""
    both = CallableFormula(value) if isinstance(value, sp.Basic) else CallableNumber(value)
    both.measure = measure
    return both


class CallableNumber(float):
    measure: Callable[[], Value]

    @property
    def plain(self) -> float:
        return float(self)

    def __call__(self) -> Value:
        return self.measure() if hasattr(self, "measure") else self.plain

    def __reduce__(self) -> tuple[Any, ...]:
        return CallableNumber, (self.plain,)


class CallableFormula:
    """sympy does not allow an expression to be called, so this stands in for one."""

    def __init__(self, value: sp.Expr) -> None:
        self.plain, self.measure = value, lambda: value

    def __call__(self) -> Value:
        return self.measure()

    def _sympy_(self) -> sp.Expr:
        return self.plain

    def __getattr__(self, name: str) -> Any:
        return getattr(self.plain, name)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return CallableFormula, (self.plain,)


def _passed_on(operation: Callable[..., Any], reverse: bool = False) -> Callable[..., Any]:
    return lambda self, *other: operation(*other, self.plain) if reverse else operation(self.plain, *other)


for _name in ("add", "sub", "mul", "truediv", "pow"):
    setattr(CallableFormula, f"__r{_name}__", _passed_on(getattr(operator, _name), reverse=True))
for _name in ("add", "sub", "mul", "truediv", "pow", "neg", "pos", "abs", "eq", "lt", "le", "gt", "ge"):
    setattr(CallableFormula, f"__{_name}__", _passed_on(getattr(operator, _name)))
for _function in (hash, repr, str):
    setattr(CallableFormula, f"__{_function.__name__}__", _passed_on(_function))

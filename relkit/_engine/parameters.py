"""How a lifetime's annotations become its parameters."""

import inspect
import math
import operator
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar, NamedTuple, Self

import sympy as sp

from relkit._engine import advice, checks
from relkit._engine.checks import Value
from relkit._engine.definition import Defined, Definition
from relkit._engine.symbolic import symbols_in

_ALSO_MEASURES = frozenset(("median", "mttf", "std"))


class Parameter(NamedTuple):
    check: Callable[[str, Any], Value]
    default: float | None
    bounds: tuple[float, float]
    whole: bool


class Parametric(Defined):
    ranges: ClassVar[Mapping[str, tuple[float, float]]] = {}
    _declared: ClassVar[dict[str, Parameter]] = {}
    _example = ""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        inherited = cls._declared
        cls._declared = _declared(cls, inherited)
        if "formula" not in vars(cls) and cls._example:  # a built-in formula reads no other names
            cls._declared = {key: cls._declared[key] for key in inherited}
        keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
        shown = [
            keyword(x) if d is None else keyword(x, default=d) for x, (_, d, *_) in cls._declared.items()
        ]
        signature = inspect.Signature([*shown, keyword("name", default=None)])
        cls.__signature__ = signature if cls.__init__ is Parametric.__init__ else None  # type: ignore[attr-defined]

    def __init__(self, *unnamed: Any, name: str | None = None, **given: Any) -> None:
        if unnamed or not given.keys() <= self._declared.keys():
            raise self._refusal(given)
        self._set_parameters(given, name)

    def _set_parameters(self, given: dict[str, Any], name: str | None) -> None:
        values, declared = self.__dict__, self._declared
        for key, (check, default, _, _) in declared.items():
            if key in given:
                values[key] = value = check(key, given[key])
                if type(value) is not float:
                    values["symbols"] = self.symbols | symbols_in(value)
            elif default is None:
                raise TypeError(f"{key} is missing; {self._refusal(given)}")
            else:
                values[key] = default if type(default) is float else check(key, default)
        values["name"] = None if name is None else checks.label(name)
        self._prepare()
        if not _ALSO_MEASURES.isdisjoint(declared):
            for key in _ALSO_MEASURES.intersection(declared):
                values[key] = also_callable(values[key], getattr(super(), key))

    def _prepare(self) -> None:
        """Whatever else follows from the parameters."""

    def _refusal(self, given: Mapping[str, Any]) -> TypeError:
        if not self._declared:
            return TypeError(f"{self._maker()} has no parameters; declare each as in scale: float.")
        example = f"{self._maker()}({', '.join(f'{key}=…' for key in self._declared)})"
        return advice.on_arguments(vars(type(self)).get("_example", example), self._declared, given)

    @property
    def parameters(self) -> dict[str, Value]:
        """Each parameter's value, by name."""
        return self._values()

    def _values(self) -> dict[str, Value]:
        return {key: getattr(vars(self)[key], "plain", vars(self)[key]) for key in self._declared}

    def _definition(self) -> Definition:
        return (), {key: v for key, v in self._values().items() if v != self._declared[key].default}

    def _identity(self) -> Any:
        curve = self.__dict__.get("_solver")
        return *map(self.__dict__.get, self._declared), curve and curve.f

    def _copy_with(self, convert: Callable[[Value], Any]) -> Self:
        """A bare copy, for `formula` to read its parameters from."""
        copy = self.named(None)
        copy._set(**{key: convert(value) for key, value in self._values().items()})
        return copy


def forget_closed_forms(kind: Any, base: type) -> None:
    """For a subclass with a formula of its own, whose parents' closed forms are those of another."""
    for parent in kind.__mro__[1 : kind.__mro__.index(base)]:
        for key in vars(parent).keys() - vars(kind).keys() - kind._declared.keys() - {"ranges"}:
            if hasattr(base, key) and not key.startswith(("__", "_abc", "_defined")):
                setattr(kind, key, inspect.getattr_static(base, key))


def _positive(name: str, value: Any) -> Value:
    """A user's own parameter may be meant to have another range."""
    value = checks.real(name, value)
    try:
        return checks.positive(name, value)
    except ValueError as error:
        advice = f"to allow that, add ranges = {{{name!r}: (low, high)}} to the class"
        raise ValueError(f"{str(error).removesuffix('.')}; {advice}.") from None


def _whole(name: str, value: Any, check: Callable[[str, Any], Value]) -> Value:
    value = check(name, value)
    if isinstance(value, float) and not value.is_integer():
        raise ValueError(f"{name} must be a whole number, got {checks.shown(value)}.")
    return int(value) if isinstance(value, float) else value


def _declared(kind: Any, inherited: dict[str, Parameter]) -> dict[str, Parameter]:
    """The parameters of a class: those that it inherits, and the names that it annotates."""
    found, bases = dict(inherited), [base for base in kind.__mro__[1:] if Parametric in base.__bases__]
    notes = {key: str(getattr(note, "__name__", note)) for key, note in inspect.get_annotations(kind).items()}
    for key, note in (dict.fromkeys(inherited, "") | notes).items():
        if key.startswith("_") or "ClassVar" in note or key == "name" or note == "str":
            continue
        if any(hasattr(base, key) for base in bases) and key not in _ALSO_MEASURES:
            raise TypeError(f"every model has a {key} already; give the parameter another name.")
        default = vars(kind).get(key, inherited[key].default if key in inherited else None)
        check: Any = checks.positive if kind.__module__.startswith("relkit.") else _positive
        check = inherited[key].check if key in inherited else check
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

    def _latex(self, printer: Any) -> str:
        return printer.doprint(self.plain)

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

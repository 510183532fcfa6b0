"""A model cannot be changed, and its equality, hash, repr and pickle all follow from its `_definition`."""

from abc import ABC
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Self

from relkit._engine import advice, checks
from relkit._engine.life import Life, cached

Definition = tuple[tuple[Any, ...], dict[str, Any]]  # the arguments that make a model, apart from its name


class Defined(Life, ABC):
    name: str | None = None
    _defined = False  # whether `_definition` says it all. If not, a model equals only itself

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_definition" in vars(cls) or "__init__" in vars(cls) and not cls.__module__.startswith("relkit."):
            cls._defined = "_definition" in vars(cls)

    def _definition(self) -> Definition:
        return (), {}

    def _identity(self) -> Any:
        return self._definition()

    def named(self, name: str | None) -> Self:
        """The same model, under the name that diagrams, cut sets and importances will use."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), name=checks.label(name))
        return copy

    def __eq__(self, other: object) -> bool:
        if self is other or not self._defined or type(other) is not type(self):
            return self is other
        return (self._hash, self.name) == (other._hash, other.name) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return self._hash if self._defined else object.__hash__(self)

    @cached
    def _hash(self) -> int:
        try:
            return hash(identity := self._identity())
        except TypeError:
            return hash(_hashable(identity))

    def __reduce_ex__(self, protocol: Any) -> Any:
        if not self._defined:
            return super().__reduce_ex__(protocol)
        return _remake, (type(self), *self._definition(), self.name)

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __repr__(self) -> str:
        arguments = [*self._arguments(), *([f"name={self.name!r}"] if self.name else [])]
        return f"{self._maker()}({', '.join(arguments)})"

    def _maker(self) -> str:
        return type(self).__name__

    def _arguments(self) -> list[str]:
        return [f"{name}={written(value)}" for name, value in self._definition()[1].items()]

    def _as_part(self) -> str:
        """How it is typed inside a system."""
        return repr(self)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a model cannot be changed; make a new one with the {name} that you want.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name[:1] != "_" and (meant := advice.on_attribute(name, vars(self))):
                raise AttributeError(f"{self._maker()} has no {name}; write {meant}.")
            return object.__getattribute__(self, name)


def written(value: Any) -> str:
    """A parameter, as it would be typed."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(written, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def written_parts(parts: Sequence[Defined]) -> list[str]:
    """The parts as they would be typed, or the first few of a great many."""
    texts, size = list[str](), 0
    for part in parts:
        size += part._size
        if size > 60:
            return [*texts, f"… {len(parts) - len(texts):,} more"]
        texts.append(part._as_part())
    return texts


def _hashable(value: Any) -> Hashable:
    if isinstance(value, dict):
        return frozenset(zip(value, map(_hashable, value.values()), strict=True))
    return tuple(map(_hashable, value)) if isinstance(value, tuple | list) else value


def _remake(kind: type[Defined], unnamed: Any, by_name: Any, name: str | None) -> Defined:
    """Pickles name this function."""
    return kind(*unnamed, **by_name).named(name)

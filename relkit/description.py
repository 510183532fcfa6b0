"""What a kind of model says about itself, as plain data, for `draw` and `explain` to read.

A kind states it in `_describe`. docs/working.md has the notation of a formula, and the shapes.
"""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp

STRUCTURES = (
    "series",
    "parallel",
    "vote",
    "network",
    "cut sets",
    "path sets",
)  # shapes that are their own rule


class States(NamedTuple):
    """A Markov chain: the rate of each move, where it starts, and the states in which it works."""

    rates: Mapping[tuple[Hashable, Hashable], Any]
    start: Hashable
    up: Collection[Hashable]

    @property
    def states(self) -> list[Hashable]:
        return list(dict.fromkeys(state for move in self.rates for state in move))

    def exits(self, state: Hashable) -> dict[Hashable, Any]:
        return {b: rate for (a, b), rate in self.rates.items() if a == state and rate != 0}

    def reached(self) -> list[Hashable]:
        """The up states that can be reached before the first failure, nearest first."""
        found = [self.start] * (self.start in self.up)
        for state in found:
            found += [b for b in self.exits(state) if b in self.up and b not in found]
        return found


class Rule(NamedTuple):
    """One line of working: what it is called, and the textbook's formula or the chain behind it."""

    words: str
    formula: str | sp.Expr = ""
    chain: States | None = None
    start: Any = -math.inf  # R is 1 up to this time, and 0 from `end` on
    end: Any = math.inf


class Description(NamedTuple):
    """In words and captions, {λ} stands for that letter's value."""

    letters: Mapping[str, Any] = {}
    reliability: Rule = Rule("from its own definition")
    mttf: Rule = Rule("by numerical integration")
    caption: Sequence[str] = ()  # the lines in its block, if not just the letters
    shape: str = "block"
    parts: Sequence[Any] = ()  # the models inside the shape
    layout: Any = None  # what else the shape needs


def describe(model: Any) -> Description:
    """The model's own description; or the default, if its class has changed what its parent describes."""
    kinds = type(model).__mro__
    author = next(kind for kind in kinds if "_describe" in vars(kind))
    for kind in kinds[: kinds.index(author)]:
        if not kind.__module__.startswith("relkit.") and any(
            hasattr(method, "__get__") and hasattr(author, name) and not _is_harmless(name)
            for name, method in vars(kind).items()
        ):
            return model._describe_by_formula()
    return model._describe()


def _is_harmless(method: str) -> bool:
    return method.startswith("__") or method in ("named", "simulate", "_arguments", "_draw", "_maker")

"""What every structure can answer, whatever its rule. The rules are in structures.py and network.py."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import starmap
from operator import methodcaller
from typing import Any

import numpy as np
import sympy as sp

from relkit import importance, repair, three_state
from relkit._engine import conditioning
from relkit._engine.advice import as_in
from relkit._engine.arithmetic import Chance
from relkit._engine.chains import MOST_STATES
from relkit._engine.checks import KindError
from relkit._engine.conditioning import Pivot
from relkit._engine.integrals import Span
from relkit._engine.life import cached
from relkit.blocks import block_tree, keys, minimal_sets
from relkit.lifetimes import Fixed, as_model, as_models
from relkit.model import Definition, Model


class Structure(Model):
    """Parts that fail independently, and a rule for when the whole has failed.

    A kind of structure supplies `_fold`, `_life`, `_minimal` and `_sensitivities`.
    """

    parts: tuple[Model, ...]
    _repair: repair.Mended | None = None  # its life, if it can outlast a Repairable part
    _symmetric = False  # whether its parts can change places
    _needs_all = False  # whether the first failure of a part ends it

    def _assemble(self, parts: Iterable[Any], name: str | None, rows: int = 2) -> None:
        models = [part if isinstance(part, Model) else as_model(part) for part in parts]
        if not models:
            raise ValueError(
                f"{self._maker()} needs at least one part, such as 0.9 or Exponential(rate=0.001)."
            )
        three = models[0].three_state
        for part in models:
            if part.three_state != three:
                raise KindError(
                    "two-state and three-state parts cannot be mixed; say how each part fails, as in "
                    "ThreeState(open=0.1, short=0)."
                )
        self._adopt(models, name, rows=rows)
        self._set(parts=self._inner, three_state=three)
        if self._repaired and len(models) > 1 and not self._needs_all:
            self._set(_forgets_repair=not self._crewed)
            if self._crewed:  # its life is then no function of its parts' lives
                life = repair.Mended(self)
                self._set(_repair=life, _rows=self._rows + MOST_STATES)
                self._set(**{method: getattr(life, method) for method in life.TAKES_OVER})

    @cached
    def _span(self) -> Span:
        return self._repair._span if self._repair else super()._span

    def _definition(self) -> Definition:
        return self.parts, {}

    def _arguments(self) -> list[str]:
        return written_parts(self.parts)

    def cut_sets(self) -> list[frozenset[Any]]:
        """The smallest groups of blocks whose failure fails the system, by the names that `draw` shows.

        >>> import relkit as rk
        >>> rk.Series(rk.Parallel(0.9, 0.9), rk.Fixed(0.99, name="valve")).cut_sets()
        [{'valve'}, {'1', '2'}]
        """
        return minimal_sets(self, cuts=True)

    def path_sets(self) -> list[frozenset[Any]]:
        """The smallest groups of blocks that keep the system working."""
        return minimal_sets(self, cuts=False)

    def importance(self, t: Any = None, measure: str = "birnbaum") -> dict[Any, Any]:
        """How much each block matters. With Q the system's chance of failing and q the block's:

        "birnbaum"        ∂Q/∂q: the chance that the system depends on the block
        "criticality"     (∂Q/∂q)·q/Q: the share of Q that a perfect block would remove
        "fussell-vesely"  the chance that a minimal cut set that holds the block has failed, over Q
        "raw"             risk achievement worth: Q with the block failed, over Q
        "rrw"             risk reduction worth: Q, over Q with the block perfect

        >>> import relkit as rk
        >>> rk.Series(0.9, 0.8).importance()
        {'1': 0.8, '2': 0.9}
        """
        if self.three_state:
            raise KindError(
                "importance needs two-state parts; build the same structure from 1 − open, or from short."
            )
        tree = block_tree(self)
        return dict(zip(keys(tree), importance.of_blocks(tree, t, measure), strict=True))

    def availability(self, t: Any) -> Any:
        """A(t), the chance of being up at t: the rule for R, with each part's availability in its place."""
        return repair.availability(self, t)

    def steady_availability(self) -> Any:
        """The share of time spent up, in the long run. A part that is never repaired ends up failed.

        >>> import relkit as rk
        >>> round(rk.Series(*[rk.Repairable(mttf=9, mttr=1)] * 2).steady_availability(), 6)
        0.81
        """
        return repair.availability(self, 0.0, steady=True)

    def fails_open(self) -> Any:
        """For three-state parts, the chance that no path conducts.

        >>> import relkit as rk
        >>> round(rk.Series(*[rk.ThreeState(open=0.05, short=0.1)] * 3).fails_open(), 6)
        0.142625
        """
        return three_state.fails_open(self) if self.three_state else super().fails_open()

    def fails_short(self) -> Any:
        """For three-state parts, the chance that some path is shorted from end to end."""
        return three_state.fails_short(self) if self.three_state else super().fails_short()

    @abstractmethod
    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        """Condition on each part in turn. `value(i)` is part i's; `works` and `fails` are certainties."""

    @abstractmethod
    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """The system's life, from those of its parts."""

    @abstractmethod
    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        """The minimal cut sets or path sets, as positions in `parts`."""

    @abstractmethod
    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        """∂R/∂Rᵢ, a row for each part."""

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        """The system's R from its parts' R; or if `dual`, its F from their F."""
        one, zero = np.ones(size), np.zeros(size)
        if dual:
            return self._fold(lambda i: of(self.parts[i]), conditioning.on_unreliability, zero, one)
        return self._fold(lambda i: of(self.parts[i]), conditioning.on_reliability, one, zero)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        if self.three_state:
            return np.full(t.shape, three_state.works(self))
        return self._chance(methodcaller("_reliability", t), False, t.size)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        if self.three_state:
            return np.full(t.shape, min(self.fails_open() + self.fails_short(), 1))
        return self._chance(methodcaller("_unreliability", t), True, t.size)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ends = conditioning.SURE.repeat(t.size, axis=1), conditioning.LOST.repeat(t.size, axis=1)
        H, h = self._fold(lambda i: self.parts[i]._hazards(t), conditioning.on_hazards, *ends)
        return H, h

    def _formula(self) -> sp.Expr:
        if self.three_state:
            return three_state.works_formula(self)
        return self._combined([part._formula() for part in self.parts])

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        """The system's R as a formula in its parts'."""
        return conditioning.polynomial(self._fold, formulas)

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return self._life(part._draw(n, chance) for part in self.parts)

    def _partners(self, F: np.ndarray) -> np.ndarray | None:
        """For each part, the chance that the rest of a minimal cut set with it has failed; None in a vote."""
        return None

    @cached
    def _interchangeable(self) -> list[list[int]]:
        """The positions of the parts, in groups whose members can change places."""
        groups: dict[Hashable, list[int]] = {}
        for i, part in enumerate(self.parts):
            groups.setdefault(part.named(None) if self._symmetric else i, []).append(i)
        return list(groups.values())

    @cached
    def _copies(self) -> list[tuple[Model, int]]:
        """Each different part, and how many there are of it. Among many, equal ones count as the same."""
        if len(self.parts) > 40:
            return list(Counter([part.named(None) if part.name else part for part in self.parts]).items())
        copies: dict[int, Any] = {}
        for part in self.parts:
            copies[id(part)] = part, copies.get(id(part), (part, 0))[1] + 1
        return list(copies.values())


class Simple(Structure):
    """Series and parallel. Each gives one `formula`, which serves for numbers and for symbols."""

    _symmetric = True

    @staticmethod
    @abstractmethod
    def formula(reliabilities: Iterable[Any]) -> Any:
        """The system's reliability, from those of its parts."""

    @as_in("{kind}(*[unit] * {n})")
    def __init__(self, *parts: Any, name: str | None = None) -> None:
        for part in parts:
            if type(part) is type(self) and part._levels >= 20 and not part.name:
                parts = tuple(self._flattened(parts))  # a system that is being built up in a loop
                break
        self._assemble(as_models(f"{self._maker()}(", parts) if len(parts) == 2 else parts, name)

    def _flattened(self, parts: Iterable[Any]) -> Iterable[Any]:
        for part in parts:
            yield from self._flattened(part.parts) if type(part) is type(self) and not part.name else [part]

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        return self.formula(formulas)

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        def together(part: Model, n: int) -> Chance:
            """n equal parts count as one."""
            R = Chance(of(part), dual)
            return R if n == 1 else R**n if self._needs_all else 1 - (1 - R) ** n

        return self.formula(starmap(together, self._copies)).p

    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        rest = works if self._needs_all else fails
        for i in range(len(self.parts)):
            rest = pivot(value(i), rest, fails) if self._needs_all else pivot(value(i), works, rest)
        return rest

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        places = range(len(self.parts))
        return [(i,) for i in places] if cuts == self._needs_all else [tuple(places)]

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.product_of_others(R if self._needs_all else F)


def written_parts(parts: Sequence[Model]) -> list[str]:
    """The parts as they would be typed, or the first few of a great many."""
    texts, size = list[str](), 0
    for part in parts:
        size += part._size
        if size > 60:
            return [*texts, f"… {len(parts) - len(texts):,} more"]
        texts.append(part._arguments()[0] if isinstance(part, Fixed) and not part.name else repr(part))
    return texts

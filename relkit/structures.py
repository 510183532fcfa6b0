"""Systems of independent parts: in series, in parallel, and k-out-of-n."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain, combinations
from itertools import product as choices
from typing import Any

import numpy as np
import sympy as sp

from relkit import importance, repair, three_state
from relkit._engine import checks, conditioning
from relkit._engine.advice import as_in
from relkit._engine.arithmetic import Chance, product
from relkit._engine.chains import MOST_STATES
from relkit._engine.checks import KindError
from relkit._engine.conditioning import MOST_STEPS, Pivot
from relkit._engine.integrals import Span
from relkit._engine.life import cached
from relkit._engine.sweeps import MOST_SETS, too_many_sets
from relkit.description import Description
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

        >>> Series(Parallel(0.9, 0.9), Fixed(0.99, name="valve")).cut_sets()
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

        >>> Series(0.9, 0.8).importance()
        {'1': 0.8, '2': 0.9}
        """
        if self.three_state:
            raise KindError(
                "importance needs two-state parts; build the same structure from 1 − open, or from short."
            )
        tree = block_tree(self)
        return dict(zip(_keys(tree), importance.of_blocks(tree, t, measure), strict=True))

    def availability(self, t: Any) -> Any:
        """A(t), the chance of being up at t: the rule for R, with each part's availability in its place."""
        return repair.availability(self, t)

    def steady_availability(self) -> Any:
        """The share of time spent up, in the long run. A part that is never repaired ends up failed.

        >>> import relkit as rk
        >>> round(Series(*[rk.Repairable(mttf=9, mttr=1)] * 2).steady_availability(), 6)
        0.81
        """
        return repair.availability(self, 0.0, steady=True)

    def fails_open(self) -> Any:
        """For three-state parts, the chance that no path conducts.

        >>> import relkit as rk
        >>> round(Series(*[rk.ThreeState(open=0.05, short=0.1)] * 3).fails_open(), 6)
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
        return self._chance(lambda part: part._reliability(t), False, t.size)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        if self.three_state:
            return np.full(t.shape, min(self.fails_open() + self.fails_short(), 1))
        return self._chance(lambda part: part._unreliability(t), True, t.size)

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


class _Simple(Structure):
    """Series and parallel. Each gives one `formula`, which serves for numbers and for symbols."""

    _symmetric = True

    @staticmethod
    @abstractmethod
    def formula(reliabilities: Iterable[Any]) -> Any:
        """The system's reliability, from those of its parts."""

    @as_in("{kind}(*[unit] * {n})")
    def __init__(self, *parts: Any, name: str | None = None) -> None:
        if any(type(part) is type(self) and part._levels >= 20 and not part.name for part in parts):
            parts = tuple(self._flattened(parts))  # a system that is being built up in a loop
        self._assemble(as_models(f"{self._maker()}(", parts), name)

    def _flattened(self, parts: Iterable[Any]) -> Iterable[Any]:
        for part in parts:
            yield from self._flattened(part.parts) if type(part) is type(self) and not part.name else [part]

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        return self.formula(formulas)

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        def together(R: Any, n: int) -> Chance:
            """n equal parts as one."""
            return R if n == 1 else R**n if self._needs_all else 1 - (1 - R) ** n

        return self.formula(together(Chance(of(part), dual), n) for part, n in self._copies).p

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


class Series(_Simple):
    """R = ∏Rᵢ: every part must work, and the hazards add.

    >>> round(Series(*[0.99] * 16).reliability(), 6)
    0.851458
    """

    @staticmethod
    def formula(reliabilities: Iterable[Any]) -> Any:
        return product(reliabilities)

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return reduce(np.minimum, lives)

    def _hazard_formula(self) -> sp.Expr:
        return sp.Add(*(part._hazard_formula() for part in self.parts if part.timed))

    _needs_all = True

    @cached
    def _constant_rate(self) -> Any:  # type: ignore[override]
        rates: list[Any] = [part._constant_rate for part in self.parts]
        return None if None in rates else sum(rates[1:], rates[0])

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._added(lambda part: part._hazards(t), t)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._added(lambda part: part._hazards_after(age, t) if part.timed else (0, 0), t)

    def _added(self, hazards_of: Callable[[Model], Any], t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, h = np.zeros(t.shape), np.zeros(t.shape)
        for part, count in self._copies:
            own = hazards_of(part)
            H, h = H + count * own[0], h + count * own[1]
        return H, np.where(H == np.inf, 0.0, h)

    def _describe(self) -> Description:
        return Description(caption=["series"], shape="series", parts=self.parts)


class Parallel(_Simple):
    """R = 1 − ∏(1 − Rᵢ): all parts run at once, and one survivor is enough.

    >>> round(Parallel(0.9, 0.9).reliability(), 6)
    0.99
    """

    @staticmethod
    def formula(reliabilities: Iterable[Any]) -> Any:
        return 1 - product(1 - R for R in reliabilities)

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return reduce(np.maximum, lives)

    def _describe(self) -> Description:
        return Description(caption=["parallel"], shape="parallel", parts=self.parts)


class KOutOfN(Structure):
    """The system works while at least k of its parts do.

    >>> round(KOutOfN(2, 0.8, 0.8, 0.8).reliability(), 6)
    0.896
    """

    k: int
    _symmetric = True

    @as_in("KOutOfN(k, *[unit] * {n})")
    def __init__(self, k: int, *parts: Any, name: str | None = None) -> None:
        k = checks.whole("k", k, least=1)
        if k * (len(parts) - k) > MOST_STEPS:
            raise ValueError(
                f"k × (n − k) can be at most {MOST_STEPS:,}, got k = {k:,} and n = {len(parts):,}; "
                "for equal parts use scipy.stats.binom."
            )
        self._set(k=k, _needs_all=k == len(parts))
        self._assemble(as_models(f"KOutOfN({k}, ", parts), name, rows=len(parts))
        if k > len(parts):
            raise ValueError(
                f"k is how many parts must work, so it must be at most {len(parts)}, got {k}; "
                "lower k, or list every part."
            )

    def _definition(self) -> Definition:
        return (self.k, *self.parts), {}

    def _arguments(self) -> list[str]:
        return [str(self.k), *super()._arguments()]

    def _describe(self) -> Description:
        caption = [f"{self.k}-out-of-{len(self.parts)}"]
        return Description(caption=caption, shape="vote", parts=self.parts, layout=self.k)

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        n = len(self.parts)
        if n > 200 and len(self._copies) == 1:  # the binomial tail
            from scipy.special import betainc

            k = n - self.k + 1 if dual else self.k
            return betainc(k, n - k + 1, of(self.parts[0]))
        return super()._chance(of, dual, size)

    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        """at_least[j] is "at least j of the parts so far work", for the j that can still matter."""
        n, k = len(self.parts), self.k
        if k * (n - k) * works.size > 3 * MOST_STEPS:
            raise ValueError(
                f"{k:,}-out-of-{n:,} is too much work at this many times; ask at fewer, or use simulate()."
            )
        at_least = np.repeat(fails[None], k + 1, axis=0)
        at_least[0] = works
        for i in range(n):
            low, high = max(1, k - (n - 1 - i)), min(k, i + 1)
            at_least[low : high + 1] = pivot(value(i), at_least[low - 1 : high], at_least[low : high + 1])
        return at_least[k]

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        spare = len(self.parts) - self.k
        return np.partition(np.column_stack(list(lives)), spare, axis=1)[:, spare]

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        n = len(self.parts)
        size = n - self.k + 1 if cuts else self.k
        count = math.comb(n, size) if min(size, n - size) < 20 else math.inf
        if count > MOST_SETS or count * size > 20 * MOST_SETS:
            raise too_many_sets()
        return list(combinations(range(n), size))

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.vote_sensitivities(self.k, R, F)


def written_parts(parts: Sequence[Model]) -> list[str]:
    """The parts as they would be typed, or the first few of a great many."""
    texts, size = list[str](), 0
    for part in parts:
        size += part._size
        if size > 60:
            return [*texts, f"… {len(parts) - len(texts):,} more"]
        texts.append(part._arguments()[0] if isinstance(part, Fixed) and not part.name else repr(part))
    return texts


# A system's blocks and their names, and the answers that are given block by block.
#
# An unnamed structure is opened up. Anything else is one block: a single part, a standby group, a named
# subsystem, a network's link. A block without a name is numbered by its place, and repeated names get a
# number too: "pump 1", "pump 2".


@dataclass(frozen=True)
class Block:
    """A block with its label, or an opened structure with its children."""

    model: Model
    label: str | None
    children: Sequence["Block"]

    def leaves(self) -> Iterator["Block"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class Names(frozenset[Any]):
    """A set of names, which always prints in the same order."""

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, sorted(self, key=lambda name: (len(str(name)), str(name))))) + "}"


def _opened(model: Model) -> bool:
    return isinstance(model, Structure) and model.name is None


def _leaves(model: Any) -> Iterator[Model]:
    for part in model.parts:
        yield from _leaves(part) if _opened(part) else [part]


def block_tree(model: Model) -> Block:
    """The blocks of a system, each with a label of its own."""
    if not isinstance(model, Structure):
        return Block(model, model.name, ())
    names = [leaf.name for leaf in _leaves(model)]
    repeats, seen = Counter(names), Counter[str]()
    taken = {name for name in names if repeats[name] == 1}
    labels = []
    for place, name in enumerate(names, 1):
        label = name
        if name is None or repeats[name] > 1:
            seen[name or ""] += 1
            label = f"{name} {seen[name]}" if name else str(place)
            while label in taken:
                label += "′"
            taken.add(label)
        labels.append(label)
    waiting = iter(labels)

    def grow(structure: Any) -> Block:
        children = [
            grow(part) if _opened(part) else Block(part, next(waiting), ()) for part in structure.parts
        ]
        return Block(structure, None, children)

    return grow(model)


def _keys(tree: Block) -> list[Hashable]:
    """What each block is called in an answer: the key that the user gave it, or else its label."""
    return list(getattr(tree.model, "_keys", None) or (leaf.label for leaf in tree.leaves()))


def minimal_sets(model: Structure, cuts: bool) -> list[frozenset[Any]]:
    """The minimal cut sets or path sets, smallest first."""
    tree = block_tree(model)
    places = {id(leaf): place for place, leaf in enumerate(tree.leaves())}

    def sets(node: Any) -> list[tuple[int, ...]]:
        if not node.children:
            return [(places[id(node)],)]
        own, inner = node.model._minimal(cuts), [sets(child) for child in node.children]
        if all(not child.children for child in node.children):
            return [tuple(inner[i][0][0] for i in group) for group in own]
        counts = [math.prod(len(inner[i]) for i in group) for group in own]
        longest = [max(map(len, each)) for each in inner]
        names = sum(count * sum(longest[i] for i in group) for count, group in zip(counts, own, strict=True))
        if sum(counts) > MOST_SETS or names > 30 * MOST_SETS:
            raise too_many_sets()
        return [tuple(chain(*choice)) for group in own for choice in choices(*(inner[i] for i in group))]

    keys = _keys(tree)
    ordered = sorted(map(sorted, sets(tree)), key=lambda group: (len(group), group))
    return [Names(keys[i] for i in group) for group in ordered]

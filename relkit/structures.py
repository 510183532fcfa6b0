"""Systems of independent parts: in series, in parallel, and k-out-of-n.

`Structure` has what they share. Each kind then gives its rule: `formula` for symbols, `_works` and `_fails`
for R and F in numbers, and `_life_from` for a simulation.
"""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from relkit import importance, repair, three_state
from relkit._engine import checks, conditioning, repair_states
from relkit._engine.advice import as_in
from relkit._engine.checks import KindError
from relkit._engine.conditioning import FAILED, WORKING, Pivot
from relkit._engine.definition import Definition, written_parts
from relkit._engine.description import Description
from relkit._engine.life import Life, cached
from relkit._engine.markov_chains import MOST_STATES, Chain, States
from relkit._engine.minimal_sets import limit_sets, minimal_sets
from relkit.lifetimes import as_models
from relkit.model import Model

OfPart = Callable[[Model], np.ndarray]  # gives some probability of a part, at each time


class Structure(Model):
    """Parts that fail independently, and a rule for when the whole has failed."""

    parts: tuple[Model, ...]
    _is_structure = True
    _symmetric = False  # whether its parts can change places
    _needs_all = False  # whether the first failure of a part ends it

    # Its life, from those of its parts

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        if self._solver:
            return self._solver._reliability(t)
        if self.three_state:
            return np.full(t.shape, three_state.works(self))
        return self._works(lambda part: part._reliability(t))

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        if self._solver:
            return self._solver._unreliability(t)
        if self.three_state:
            return np.full(t.shape, min(self.fails_open() + self.fails_short(), 1))
        return self._fails(lambda part: part._unreliability(t))

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._solver:
            return self._solver._hazards(t)
        return self._condition(lambda i: self.parts[i]._hazards(t), conditioning.on_hazards, WORKING, FAILED)

    def _formula(self) -> sp.Expr:
        if self._solver:
            return self._solver._formula()
        if self.three_state:
            return three_state.works_formula(self)
        return self.formula([part._formula() for part in self.parts])

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        if self._solver:
            return self._solver._draw(n, rng)
        return self._life_from(part._draw(n, rng) for part in self.parts)

    @cached
    def _solver(self) -> Life | None:
        """None, unless it can outlast a Repairable part. Then its life is that of a Markov chain."""
        return Chain(self._repair_states.rates, list(self._repair_states.up)) if self._counts_repair else None

    @property
    def _counts_repair(self) -> bool:
        return self._has_repairable and len(self.parts) > 1 and not self._needs_all

    @cached
    def _repair_states(self) -> States:
        return repair_states.states_of(self)

    # Its rule. Any kind can be solved by conditioning on each part in turn; some have a simpler way.

    @abstractmethod
    def _condition(self, value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
        """Apply `pivot` to each part in turn. `value(i)` is part i's; `works` and `fails` are certainties."""

    def formula(self, reliabilities: Iterable[Any]) -> sp.Expr:
        """The system's reliability, as a formula in those of its parts."""
        return conditioning.polynomial(self._condition, list(map(sp.sympify, reliabilities)))

    def _works(self, R: OfPart) -> np.ndarray:
        """The system's R, from its parts' R."""
        return self._condition(lambda i: R(self.parts[i]), conditioning.on_reliability, 1.0, 0.0)

    def _fails(self, F: OfPart) -> np.ndarray:
        """The system's F, from its parts' F."""
        return self._condition(lambda i: F(self.parts[i]), conditioning.on_unreliability, 0.0, 1.0)

    @abstractmethod
    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """The system's life, from those of its parts."""

    @abstractmethod
    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        """The minimal cut sets or path sets, as positions in `parts`."""

    @abstractmethod
    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        """∂R/∂Rᵢ, a row for each part."""

    # What only a structure can answer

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
        """How much each block matters. With Q the system's probability of failing and q the block's:

        "birnbaum"        ∂Q/∂q: the probability that the system depends on the block
        "criticality"     (∂Q/∂q)·q/Q: the share of Q that a perfect block would remove
        "fussell-vesely"  the probability that a minimal cut set that holds the block has failed, over Q
        "raw"             risk achievement worth: Q with the block failed, over Q
        "rrw"             risk reduction worth: Q, over Q with the block perfect

        >>> import relkit as rk
        >>> rk.Series(0.9, 0.8).importance()
        {'1': 0.8, '2': 0.9}
        """
        return importance.of_blocks(self, t, measure)

    def availability(self, t: Any) -> Any:
        """A(t), the probability of being up at t: the rule for R, on the parts' availabilities."""
        return repair.availability(self, t)

    def steady_availability(self) -> Any:
        """The share of time spent up, in the long run. A part that is never repaired ends up failed.

        >>> import relkit as rk
        >>> round(rk.Series(*[rk.Repairable(mttf=9, mttr=1)] * 2).steady_availability(), 6)
        0.81
        """
        A = repair.availability(self, 0.0, steady=True)
        if A == 0:
            checks.warn(
                "in the long run this system stays down, since it needs a part that is never repaired; "
                "give that part, or common cause, as a Repairable."
            )
        return A

    def fails_open(self) -> Any:
        """For three-state parts, the probability that no path conducts.

        >>> import relkit as rk
        >>> round(rk.Series(*[rk.ThreeState(open=0.05, short=0.1)] * 3).fails_open(), 6)
        0.142625
        """
        return three_state.fails_open(self) if self.three_state else super().fails_open()

    def fails_short(self) -> Any:
        """For three-state parts, the probability that some path is shorted from end to end."""
        return three_state.fails_short(self) if self.three_state else super().fails_short()

    # Making one

    @as_in("{kind}(*[unit] * {n})")
    def __init__(self, *parts: Any, name: str | None = None) -> None:
        if any(type(part) is type(self) and part._levels >= 20 and not part.name for part in parts):
            parts = tuple(self._flattened(parts))  # a system that is being built up in a loop
        self._assemble(as_models(f"{self._maker()}(", parts), name)

    def _flattened(self, parts: Iterable[Any]) -> Iterator[Any]:
        for part in parts:
            yield from self._flattened(part.parts) if type(part) is type(self) and not part.name else [part]

    def _assemble(self, parts: list[Model], name: str | None, rows: int = 2) -> None:
        if not parts:
            raise ValueError(
                f"{self._maker()} needs at least one part, such as 0.9 or Exponential(rate=0.001)."
            )
        if len({part.three_state for part in parts}) > 1:
            raise KindError(
                "two-state and three-state parts cannot be mixed; say how each part fails, as in "
                "ThreeState(open=0.1, short=0)."
            )
        self._adopt(parts, name, rows=rows)
        self._set(parts=self._inner, three_state=parts[0].three_state)
        if self._counts_repair:
            self._set(_ignores_repair=False, _rows=self._rows + MOST_STATES)
        elif self._repaired and len(parts) > 1 and not self._needs_all:
            self._set(_ignores_repair=True)

    @cached
    def _copies(self) -> list[tuple[Model, int]]:
        """Each different part, and how many there are of it. Among many, equal ones count as the same."""
        if len(self.parts) > 40:
            return list(Counter(part.named(None) if part.name else part for part in self.parts).items())
        counts = Counter(map(id, self.parts))
        return [(part, counts.pop(id(part))) for part in self.parts if id(part) in counts]

    def _definition(self) -> Definition:
        return self.parts, {}

    def _arguments(self) -> list[str]:
        return written_parts(self.parts)


def all_of(events: Iterable[tuple[np.ndarray, int]]) -> Any:
    """∏pⁿ: the probability that all of some independent events occur, where n of them have each p."""
    return math.prod(p**n for p, n in events)


def any_of(events: Iterable[tuple[np.ndarray, int]]) -> Any:
    """1 − ∏(1 − p)ⁿ: the probability that any does. Adding them one by one keeps the digits of a tiny p."""
    so_far: Any = 0
    for p, n in events:
        these = p if n == 1 else -np.expm1(n * np.log1p(-p))
        so_far = so_far + (1 - so_far) * these
    return so_far


class Series(Structure):
    """R = ∏Rᵢ: every part must work, and the hazards add.

    >>> round(Series(*[0.99] * 16).reliability(), 6)
    0.851458
    """

    _symmetric = _needs_all = True

    @staticmethod
    def formula(reliabilities: Iterable[Any]) -> sp.Expr:
        return sp.Mul(*reliabilities)

    def _works(self, R: OfPart) -> np.ndarray:
        return all_of((R(part), n) for part, n in self._copies)

    def _fails(self, F: OfPart) -> np.ndarray:
        return any_of((F(part), n) for part, n in self._copies)

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return reduce(np.minimum, lives)

    def _hazard_formula(self) -> sp.Expr:
        return sp.Add(*(part._hazard_formula() for part in self.parts if part.timed))

    @cached
    def _constant_rate(self) -> Any:
        rates = [part._constant_rate for part in self.parts]
        return None if None in rates else sum(rates)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._added(lambda part: part._hazards(t), t)

    def _hazards_after(self, age: float, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._added(lambda part: part._hazards_after(age, t) if part.timed else (0, 0), t)

    def _added(self, hazards_of: Callable[[Model], Any], t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, h = np.zeros(t.shape), np.zeros(t.shape)
        for part, n in self._copies:
            own = hazards_of(part)
            H, h = H + n * own[0], h + n * own[1]
        return H, np.where(H == np.inf, 0.0, h)

    def _condition(self, value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
        return reduce(lambda others, i: pivot(value(i), others, fails), range(len(self.parts)), works)

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        places = range(len(self.parts))
        return [(i,) for i in places] if cuts else [tuple(places)]

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.product_of_others(R)

    def _describe(self) -> Description:
        return Description(caption=["series"], shape="series", parts=self.parts)


class Parallel(Structure):
    """R = 1 − ∏(1 − Rᵢ): all parts run at once, and one survivor is enough.

    >>> round(Parallel(0.9, 0.9).reliability(), 6)
    0.99
    """

    _symmetric = True

    @staticmethod
    def formula(reliabilities: Iterable[Any]) -> sp.Expr:
        return 1 - sp.Mul(*(1 - R for R in reliabilities))

    def _works(self, R: OfPart) -> np.ndarray:
        return any_of((R(part), n) for part, n in self._copies)

    def _fails(self, F: OfPart) -> np.ndarray:
        return all_of((F(part), n) for part, n in self._copies)

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return reduce(np.maximum, lives)

    def _condition(self, value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
        return reduce(lambda others, i: pivot(value(i), works, others), range(len(self.parts)), fails)

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        places = range(len(self.parts))
        return [tuple(places)] if cuts else [(i,) for i in places]

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.product_of_others(F)

    def _describe(self) -> Description:
        return Description(caption=["parallel"], shape="parallel", parts=self.parts)


class KOutOfN(Structure):
    """At least k of the n parts must work. For equal parts, R = Σ C(n, j)·Rʲ·(1 − R)ⁿ⁻ʲ over j ≥ k.

    >>> round(KOutOfN(2, 0.8, 0.8, 0.8).reliability(), 6)
    0.896
    """

    k: int
    _symmetric = True

    def _condition(self, value: Callable[[int], Any], pivot: Pivot, works: Any, fails: Any) -> Any:
        """Add the parts one by one. At least j work if the new one and j − 1 others do, or if j others do."""
        n, k = len(self.parts), self.k
        values = [np.asarray(value(i)) for i in range(n)]
        conditioning.limit_vote(k, n, values[0].size)
        at_least = np.full((k + 1, *values[0].shape), fails)
        at_least[0] = works
        for i in range(n):
            low, high = max(1, k - (n - 1 - i)), min(k, i + 1)  # the j that can still matter
            at_least[low : high + 1] = pivot(values[i], at_least[low - 1 : high], at_least[low : high + 1])
        return at_least[k]

    def _works(self, R: OfPart) -> np.ndarray:
        if len(self.parts) > 200 and len(self._copies) == 1:
            return conditioning.binomial_tail(self.k, len(self.parts), R(self.parts[0]))
        return super()._works(R)

    def _fails(self, F: OfPart) -> np.ndarray:
        if len(self.parts) > 200 and len(self._copies) == 1:
            return conditioning.binomial_tail(len(self.parts) - self.k + 1, len(self.parts), F(self.parts[0]))
        return super()._fails(F)

    def _life_from(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        spare = len(self.parts) - self.k
        return np.partition(np.column_stack(list(lives)), spare, axis=1)[:, spare]

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        n = len(self.parts)
        size = n - self.k + 1 if cuts else self.k
        count = math.comb(n, min(size, n - size, 20))  # which is over the limit, if the true count is larger
        limit_sets(count, count * size)
        return list(combinations(range(n), size))

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.vote_sensitivities(self.k, R, F)

    @as_in("KOutOfN(k, *[unit] * {n})")
    def __init__(self, k: int, *parts: Any, name: str | None = None) -> None:
        k = checks.whole("k", k, least=1)
        conditioning.limit_vote(k, len(parts))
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

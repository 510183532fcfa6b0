"""Systems of independent parts: in series, in parallel, and k-out-of-n.

Each gives its reliability from those of its parts, and for a simulation its life from theirs. In series and
parallel, `reliability(t)` simply calls `formula` on the parts' own values at t.
"""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import checks, conditioning
from relkit._engine.advice import as_in
from relkit._engine.arithmetic import product
from relkit._engine.conditioning import Pivot
from relkit._engine.life import cached
from relkit._engine.sweeps import MOST_SETS, too_many_sets
from relkit.description import Description
from relkit.lifetimes import as_models
from relkit.model import Definition, Model
from relkit.systems import Simple, Structure


class Series(Simple):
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


class Parallel(Simple):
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
    """At least k of the n parts must work. For equal parts, R = Σ C(n, j)·Rʲ·(1 − R)ⁿ⁻ʲ over j ≥ k.

    >>> round(KOutOfN(2, 0.8, 0.8, 0.8).reliability(), 6)
    0.896
    """

    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        """Add the parts one by one. At least j work if the new one and j − 1 others do, or if j others do."""
        n, k = len(self.parts), self.k
        conditioning.limit_vote(k, n, works.size)
        at_least = np.repeat(fails[None], k + 1, axis=0)
        at_least[0] = works
        for i in range(n):
            low, high = max(1, k - (n - 1 - i)), min(k, i + 1)  # the j that can still matter
            at_least[low : high + 1] = pivot(value(i), at_least[low - 1 : high], at_least[low : high + 1])
        return at_least[k]

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        spare = len(self.parts) - self.k
        return np.partition(np.column_stack(list(lives)), spare, axis=1)[:, spare]

    k: int
    _symmetric = True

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

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        n = len(self.parts)
        k = n - self.k + 1 if dual else self.k
        if 10 < n <= 200 and size == 1:
            return conditioning.vote(k, np.concatenate([of(part) for part in self.parts]))
        if n > 200 and len(self._copies) == 1:  # the binomial tail
            from scipy.special import betainc

            return betainc(k, n - k + 1, of(self.parts[0]))
        return super()._chance(of, dual, size)

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        n = len(self.parts)
        size = n - self.k + 1 if cuts else self.k
        count = math.comb(n, size) if min(size, n - size) < 20 else math.inf
        if count > MOST_SETS or count * size > 20 * MOST_SETS:
            raise too_many_sets()
        return list(combinations(range(n), size))

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        return conditioning.vote_sensitivities(self.k, R, F)

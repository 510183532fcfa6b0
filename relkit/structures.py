"""Systems of independent parts: in series, in parallel, and k-out-of-n."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, localcontext
from functools import cached_property, reduce
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from relkit import checks, pivots, symbolic
from relkit.checks import KindError
from relkit.lifetimes import Fixed, as_model
from relkit.model import Model
from relkit.pivots import Pivot
from relkit.three_state import Pick, Switching

MOST_SETS = 100_000
MOST_STEPS = 300_000_000  # of conditioning, in one pass through a structure


def too_many_sets() -> ValueError:
    return ValueError(
        f"this system has too many minimal sets to list (the limit is {MOST_SETS:,}); name its subsystems, "
        "so that each counts as one block, or ask for reliability() or importance(), which need no list."
    )


class Structure(Switching):
    """Parts that fail independently, and a rule for when the whole has failed.

    A kind of structure supplies `_fold`, `_life` and `_minimal`.
    """

    parts: tuple[Model, ...]

    def _assemble(self, parts: Iterable[Any], name: str | None, rows: int = 2) -> None:
        models = list(map(as_model, parts))
        if not models:
            raise ValueError(
                f"{self._maker()} needs at least one part, such as 0.9 or Exponential(rate=0.001)."
            )
        three_state = models[0].three_state
        for part in models:
            if part.three_state != three_state:
                raise KindError(
                    "two-state and three-state parts cannot be mixed; say how each part fails, as in "
                    "ThreeState(open=0.1, short=0)."
                )
        self._adopt(models, name, rows=rows)
        self._set(parts=self._inner, three_state=three_state)

    def _arguments(self) -> list[str]:
        return written_parts(self.parts)

    def cut_sets(self) -> list[frozenset[Any]]:
        """The smallest groups of blocks whose failure fails the system, by the names that `draw` shows.

        >>> Series(Parallel(0.9, 0.9), Fixed(0.99, name="valve")).cut_sets()
        [{'valve'}, {'1', '2'}]
        """
        from relkit.blocks import minimal_sets

        return minimal_sets(self, cuts=True)

    def path_sets(self) -> list[frozenset[Any]]:
        """The smallest groups of blocks that keep the system working."""
        from relkit.blocks import minimal_sets

        return minimal_sets(self, cuts=False)

    def importance(self, t: Any = None) -> dict[Any, Any]:
        """Birnbaum's ∂R/∂Rᵢ for each block: the chance that the system depends on it.

        >>> Series(0.9, 0.8).importance()
        {'1': 0.8, '2': 0.9}
        """
        from relkit.blocks import importances

        if self.three_state:
            raise KindError(
                "importance needs two-state parts; build the same structure from 1 − open, or from short."
            )
        return importances(self, t)

    @abstractmethod
    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        """Condition on each part in turn. `value(i)` is part i's; `works` and `fails` are certainties."""

    @abstractmethod
    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """The system's life, from those of its parts."""

    @abstractmethod
    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        """The minimal cut sets or path sets, as positions in `parts`."""

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        """The system's R from its parts' R; or if `dual`, its F from their F."""
        one, zero = np.ones(size), np.zeros(size)
        if dual:
            return self._fold(lambda i: of(self.parts[i]), pivots.on_unreliability, zero, one)
        return self._fold(lambda i: of(self.parts[i]), pivots.on_reliability, one, zero)

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        if self.three_state:
            return np.full(t.shape, self._works())
        return self._chance(lambda part: part._reliability(t), False, t.size)

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        if self.three_state:
            return np.full(t.shape, min(self.fails_open() + self.fails_short(), 1))
        return self._chance(lambda part: part._unreliability(t), True, t.size)

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ends = pivots.SURE.repeat(t.size, axis=1), pivots.LOST.repeat(t.size, axis=1)
        H, h = self._fold(lambda i: self.parts[i]._hazards(t), pivots.on_hazards, *ends)
        return H, h

    def _phi(self, pick: Pick, dual: bool) -> float:
        def of(part: Any) -> np.ndarray:
            return np.array([part._phi(pick, dual)])

        with np.errstate(all="ignore"):
            return float(self._chance(of, dual, 1)[0])

    def _phi_formula(self, pick: Pick) -> sp.Expr:
        parts: Any = self.parts
        return self._combined([part._phi_formula(pick) for part in parts])

    def _formula(self) -> sp.Expr:
        if self.three_state:
            return self._works_formula()
        return self._combined([part._formula() for part in self.parts])

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        """The system's R as a polynomial in its parts', multiplied out so that like terms collect."""
        unknowns = [R for R in dict.fromkeys(formulas) if not R.is_Number]
        ring, *letters = sp.ring([sp.Dummy() for _ in range(len(unknowns) + 1)], sp.QQ)
        letter = dict(zip(unknowns, letters, strict=False))
        work = 0

        def step(R: Any, works: Any, fails: Any) -> Any:
            nonlocal work
            result = fails + R * (works - fails)
            work += (len(result) + 2) * (10 + len(letters))
            if len(result) > symbolic.MOST_TERMS or work > 2_000_000:
                raise symbolic.too_large("this system's formula")
            return result

        def boxed(polynomial: Any) -> np.ndarray:
            box = np.empty(1, object)
            box[0] = polynomial
            return box

        values = [boxed(ring(symbolic.exact(R)) if R.is_Number else letter[R]) for R in formulas]
        (polynomial,) = self._fold(
            values.__getitem__, np.frompyfunc(step, 3, 1), boxed(ring(1)), boxed(ring(0))
        )
        sizes = [sp.count_ops(R) + 1 for R in unknowns]
        if sum(size for powers in polynomial for size, n in zip(sizes, powers, strict=False) if n) > 50_000:
            raise symbolic.too_large("this system's formula")
        terms = [(sp.QQ.to_sympy(c), powers) for powers, c in polynomial.items()]
        if len(unknowns) == 1 and any(abs(c) > 1000 for c, _ in terms):
            # Such large terms would cancel when a number is put in. Count the working cases instead.
            n = formulas.count(R := unknowns[0])
            ways = [sum(c * math.comb(n - k, j - k) for c, (k, _) in terms if k <= j) for j in range(n + 1)]
            terms, unknowns = [(sp.S(c), (j, n - j)) for j, c in enumerate(ways)], [R, 1 - R]
        decimals = any(R.is_Float for R in formulas)
        return sp.Add(
            *(
                sp.Mul(sp.Float(c, 15) if decimals and not c.is_Integer else c, *map(pow, unknowns, powers))
                for c, powers in terms
            )
        )

    def _draw(self, n: int, chance: np.random.Generator) -> np.ndarray:
        return self._life(part._draw(n, chance) for part in self.parts)

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        """∂R/∂Rᵢ: the system with part i working, less the system with it failed. A row for each part."""
        return np.array([self._sensitivity(i, R, F) for i in range(len(R))])

    def _pinned(self, i: int, chances: np.ndarray, pivot: Pivot, works: int) -> np.ndarray:
        """The system's chance with part i's set to 1, and with it set to 0."""
        one = np.ones((2, chances.shape[1]), chances.dtype)
        pin = one * np.array([[1], [0]], chances.dtype)
        return self._fold(lambda j: pin if j == i else chances[j], pivot, works * one, (1 - works) * one)

    def _sensitivity(self, i: int, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        if len(R) ** 2 * (self._rows * R.shape[1] + 5000) > MOST_STEPS * 10:
            raise ValueError(
                f"importance is too much work for one structure of {len(R):,} parts at {R.shape[1]:,} times; "
                "ask at fewer times, or group the parts into subsystems."
            )
        by_R, by_F = (
            self._pinned(i, R, pivots.on_reliability, 1),
            self._pinned(i, F, pivots.on_unreliability, 0),
        )
        high, low = np.where(by_R[0] < by_F[0], by_R, by_F)
        result = high - low
        if np.any(lost := result < 1e-5 * high):  # the subtraction lost digits, so work with many more
            with localcontext(prec=330):
                exactly = np.frompyfunc(Decimal, 1, 1)
                R, F = R[:, lost], F[:, lost]
                works, fails = self._pinned(
                    i, np.where(R < F, exactly(R), 1 - exactly(F)), pivots.on_reliability, 1
                )
                result[lost] = np.maximum((works - fails).astype(float), 0)
        return result


def written_parts(parts: Sequence[Model]) -> list[str]:
    """The parts as they would be typed, or the first few of a great many."""
    texts, size = list[str](), 0
    for part in parts:
        size += part._size
        if size > 60:
            return [*texts, f"… {len(parts) - len(texts):,} more"]
        texts.append(part._arguments()[0] if isinstance(part, Fixed) and not part.name else repr(part))
    return texts


class _Simple(Structure):
    """Series and parallel, which are mirror images: all must work, or all must fail."""

    _all_must_work: bool

    def __init__(self, *parts: Any, name: str | None = None) -> None:
        if any(type(part) is type(self) and part._levels >= 20 and not part.name for part in parts):
            parts = tuple(self._flattened(parts))  # a system that is being built up in a loop
        self._assemble(parts, name)

    def _flattened(self, parts: Iterable[Any]) -> Iterable[Any]:
        for part in parts:
            yield from self._flattened(part.parts) if type(part) is type(self) and not part.name else [part]

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        every = self._all_must_work != dual  # whether the event needs every part, or any one
        result: Any = None
        for part, count in self._copies:
            p = of(part)
            if count > 1:
                p = p**count if every else -np.expm1(count * np.log1p(-p))
            result = p if result is None else result * p if every else result + (1 - result) * p
        return result

    @cached_property
    def _copies(self) -> list[tuple[Model, int]]:
        """Each distinct part, and how many there are of it."""
        counts: dict[Model, int] = {}
        for part in self.parts:
            counts[part] = counts.get(part, 0) + 1
        return list(counts.items())

    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        rest = works if self._all_must_work else fails
        for i in range(len(self.parts)):
            rest = pivot(value(i), rest, fails) if self._all_must_work else pivot(value(i), works, rest)
        return rest

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        return reduce(np.minimum if self._all_must_work else np.maximum, lives)

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        places = range(len(self.parts))
        return [(i,) for i in places] if cuts == self._all_must_work else [tuple(places)]

    def _sensitivities(self, R: np.ndarray, F: np.ndarray) -> np.ndarray:
        """The product of the others' R in series, and of their F in parallel."""
        factors, result = R if self._all_must_work else F, np.ones(R.shape)
        result[1:] *= np.cumprod(factors[:-1], axis=0)
        result[:-1] *= np.cumprod(factors[:0:-1], axis=0)[::-1]
        return result


class Series(_Simple):
    """R = ∏Rᵢ: every part must work, and the hazards add.

    >>> round(Series(*[0.99] * 16).reliability(), 6)
    0.851458
    """

    _all_must_work = True

    @cached_property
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

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        return sp.Mul(*formulas)

    def _hazard_formula(self) -> sp.Expr:
        return sp.Add(*(part._hazard_formula() for part in self.parts if part.timed))


class Parallel(_Simple):
    """R = 1 − ∏(1 − Rᵢ): all parts run at once, and one survivor is enough.

    >>> round(Parallel(0.9, 0.9).reliability(), 6)
    0.99
    """

    _all_must_work = False

    def _combined(self, formulas: list[sp.Expr]) -> sp.Expr:
        return 1 - sp.Mul(*((1 - R) ** count for R, count in Counter(formulas).items()))


class KOutOfN(Structure):
    """The system works while at least k of its parts do.

    >>> round(KOutOfN(2, 0.8, 0.8, 0.8).reliability(), 6)
    0.896
    """

    k: int

    def __init__(self, k: int, *parts: Any, name: str | None = None) -> None:
        k = checks.whole("k", k, least=1)
        if k * (len(parts) - k) > MOST_STEPS:
            raise ValueError(
                f"k × (n − k) can be at most {MOST_STEPS:,}, got k = {k:,} and n = {len(parts):,}; "
                "for equal parts use scipy.stats.binom."
            )
        self._assemble(parts, name, rows=len(parts))
        if k > len(parts):
            raise ValueError(
                f"k is how many parts must work, so it must be at most {len(parts)}, got {k}; "
                "lower k, or list every part."
            )
        self._set(k=k)

    def _arguments(self) -> list[str]:
        return [str(self.k), *super()._arguments()]

    def _chance(self, of: Callable[[Model], np.ndarray], dual: bool, size: int) -> np.ndarray:
        n = len(self.parts)
        if n > 200 and len(set(self.parts)) == 1:  # the binomial tail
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
        """The chance that exactly k − 1 of the others work. Each half is given the count outside it."""
        result = np.empty(R.shape)

        def counts(low: int, high: int, j: int) -> np.ndarray:
            return reduce(np.convolve, np.column_stack([F[low:high, j], R[low:high, j]]))

        def share(low: int, high: int, j: int, outside: np.ndarray) -> None:
            """outside[m] is the chance that the parts outside low:high need m more to make k − 1."""
            if high - low == 1:
                result[low, j] = outside[0]
                return
            middle = (low + high) // 2
            share(low, middle, j, np.correlate(outside, counts(middle, high, j), "valid"))
            share(middle, high, j, np.correlate(outside, counts(low, middle, j), "valid"))

        for j in range(R.shape[1]):
            share(0, len(R), j, (np.arange(len(R)) == self.k - 1).astype(float))
        return result

"""Conditioning on one part, the step from which every structure is computed.

    R = R_part · R(system, if the part works) + F_part · R(system, if it fails)

A structure says in which order to take its parts (`Structure._condition`). The same walk then gives numbers,
hazards or formulas, according to which of these steps it is handed.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import symbolic

MOST_STEPS = 300_000_000  # of conditioning, in one pass through a structure

Pivot = Callable[[Any, Any, Any], Any]  # (the part, the system if it works, the system if it fails)
Condition = Callable[[Callable[[int], Any], Pivot, Any, Any], Any]

# H and h of a system that is sure to work, and of one that has failed.
WORKING, FAILED = np.array([[0.0], [0.0]]), np.array([[np.inf], [0.0]])


def limit_vote(k: int, n: int, times: int = 3) -> None:
    if k * (n - k) * times > 3 * MOST_STEPS:
        raise ValueError(
            f"{k:,}-out-of-{n:,} is too much work: k × (n − k) can be at most {3 * MOST_STEPS // times:,} "
            "here; ask at fewer times, or for equal parts use scipy.stats.binom."
        )


def on_reliability(R: Any, works: Any, fails: Any) -> Any:
    return fails + R * (works - fails)


def on_unreliability(F: Any, works: Any, fails: Any) -> Any:
    return works + F * (fails - works)


def on_hazards(part: np.ndarray, works: np.ndarray, fails: np.ndarray) -> np.ndarray:
    """The step for (H, h), stacked on the last axis but one. It holds where R underflows.

    The system's hazard is that of each case, weighted by its share of the survivors, plus the part's
    own hazard where the system depends on it.
    """
    (H, h), H1, h1, H0, h0 = part, works[..., 0, :], works[..., 1, :], fails[..., 0, :], fails[..., 1, :]
    R, F = np.exp(-H), -np.expm1(-H)
    a, b = H + H1, H0 - np.where(F < 0.5, np.log(F), np.log1p(-R))  # −ln of the two terms of R
    failed = -R * np.expm1(-H1) - F * np.expm1(-H0)
    total = np.where(failed < 0.5, -np.log1p(-failed), -np.logaddexp(-a, -b))
    with_part, without = 1 / (1 + np.exp(a - b)), 1 / (1 + np.exp(b - a))
    critical = with_part * np.maximum(-np.expm1(H1 - H0), 0)
    hazard = _share(with_part, h1, a) + _share(without, h0, H0) + _share(critical, h, H)
    return np.stack([total, np.where(total == np.inf, 0.0, hazard)], axis=-2)


def _share(weight: np.ndarray, h: np.ndarray, H: np.ndarray) -> np.ndarray:
    """weight × h, where a case that has long died out counts for nothing even if its h is unknown."""
    return np.where((weight == 0) & (H > 100), 0.0, weight * h)


def polynomial(condition: Condition, formulas: list[sp.Expr]) -> sp.Expr:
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
    (whole,) = condition(values.__getitem__, np.frompyfunc(step, 3, 1), boxed(ring(1)), boxed(ring(0)))
    sizes = [sp.count_ops(R) + 1 for R in unknowns]
    if sum(size for powers in whole for size, n in zip(sizes, powers, strict=False) if n) > 50_000:
        raise symbolic.too_large("this system's formula")
    terms = [(sp.QQ.to_sympy(c), powers) for powers, c in whole.items()]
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


def if_perfect(condition: Condition, F: np.ndarray, rough: np.ndarray, rows: int) -> np.ndarray:
    """The system's F with each part made perfect. `rough` came from a subtraction, which may lose digits."""
    parts, times = np.nonzero(rough < 1e-4 * condition(F.__getitem__, on_unreliability, 0.0, 1.0))
    batch = max(1, 2_000_000 // rows)
    for start in range(0, parts.size, batch):
        part, time = parts[start : start + batch], times[start : start + batch]

        def value(i: int, part: np.ndarray = part, time: np.ndarray = time) -> np.ndarray:
            return np.where(part == i, 0.0, F[i, time])

        rough[part, time] = condition(value, on_unreliability, 0.0, 1.0)
    return rough


def _counts(yes: np.ndarray, no: np.ndarray) -> np.ndarray:
    """The probability that exactly 0, 1, 2, … of some events occur: the coefficients of ∏(noᵢ + yesᵢ·x)."""
    return reduce(np.convolve, np.column_stack([no, yes]), np.ones(1))


def binomial_tail(k: int, n: int, p: np.ndarray) -> np.ndarray:
    """The probability that k or more of n equal events occur."""
    from scipy.special import betainc

    return betainc(k, n - k + 1, p)


def product_of_others(factors: np.ndarray) -> np.ndarray:
    """For each row, the product of all the other rows."""
    result = np.ones(factors.shape)
    result[1:] *= np.cumprod(factors[:-1], axis=0)
    result[:-1] *= np.cumprod(factors[:0:-1], axis=0)[::-1]
    return result


def vote_sensitivities(k: int, R: np.ndarray, F: np.ndarray) -> np.ndarray:
    """The probability that exactly k − 1 of the others work. Each half is given the count outside it."""
    result = np.empty(R.shape)

    def counts(low: int, high: int, j: int) -> np.ndarray:
        return _counts(R[low:high, j], F[low:high, j])

    def share(low: int, high: int, j: int, outside: np.ndarray) -> None:
        """outside[m] is the probability that the parts outside low:high need m more to make k − 1."""
        if high - low == 1:
            result[low, j] = outside[0]
            return
        middle = (low + high) // 2
        share(low, middle, j, np.correlate(outside, counts(middle, high, j), "valid"))
        share(middle, high, j, np.correlate(outside, counts(low, middle, j), "valid"))

    for j in range(R.shape[1]):
        share(0, len(R), j, (np.arange(len(R)) == k - 1).astype(float))
    return result

"""Arithmetic that lets one formula serve for arrays and for symbols, and keeps a chance's digits."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from functools import reduce
from operator import mul
from typing import Any

import numpy as np
import sympy as sp

# Every setting is given, so that the user's own decimal context changes nothing.
MANY_DIGITS = Context(prec=330, rounding="ROUND_HALF_EVEN", Emin=-999_999, Emax=999_999, clamp=0, traps=[])
_ONE = np.array(1.0)  # numpy would convert a plain 1 at every use


def exp(x: Any) -> Any:
    return sp.exp(x) if isinstance(x, sp.Basic) else np.exp(x)


def log(x: Any) -> Any:
    return sp.log(x) if isinstance(x, sp.Basic) else np.log(x)


def power(x: np.ndarray, n: float) -> np.ndarray:
    """xⁿ. For many numbers, exp and log take less time than numpy's own power."""
    if x.size < 500:
        return x**n
    y = np.log(x)
    return np.exp(np.multiply(y, n, out=y), out=y)


def expm1(x: Any) -> Any:
    return sp.exp(x) - 1 if isinstance(x, sp.Basic) else np.expm1(x)


def sqrt(x: Any) -> Any:
    return sp.sqrt(x) if isinstance(x, sp.Basic) else np.sqrt(x)


def gamma(x: Any) -> Any:
    return sp.gamma(x) if isinstance(x, sp.Basic) else np.exp(math.lgamma(x))


def since(start: Any, t: Any) -> Any:
    """t − start, and 0 before the start."""
    if start == 0:
        return t
    return (
        sp.Piecewise((0, t < start), (t - start, True))
        if isinstance(t, sp.Basic)
        else np.maximum(t - start, 0)
    )


def product(factors: Iterable[Any]) -> Any:
    first = next(factors := iter(factors))
    return sp.Mul(first, *factors) if isinstance(first, sp.Basic) else reduce(mul, factors, first)


def complement(p: float) -> float:
    """1 − p, for p as it was typed: 1 − 0.999999999999 is 1e-12, though the floats differ by 0.99998e-12."""
    return float(MANY_DIGITS.subtract(1, Decimal(repr(p)))) if p > 0.9 else 1 - p


class Chance:
    """p, or if `opposite` 1 − p. The subtraction waits, so 1 − (1 − a)(1 − b) holds for tiny a and b."""

    __slots__ = ("opposite", "p")

    def __init__(self, p: np.ndarray, opposite: bool) -> None:
        self.p, self.opposite = p, opposite

    def __rsub__(self, one: int) -> "Chance":
        return Chance(self.p, not self.opposite)

    def __mul__(self, other: "Chance") -> "Chance":
        """The product of two that are both opposite, or both not."""
        if not self.opposite:
            return Chance(self.p * other.p, False)
        either = _ONE - self.p  # a + (1 − a)b, in one array
        either *= other.p
        either += self.p
        return Chance(either, True)

    def __pow__(self, n: int) -> "Chance":
        return Chance(-np.expm1(n * np.log1p(-self.p)) if self.opposite else self.p**n, self.opposite)

"""Functions that let one formula serve for arrays and for symbols."""

import math
from decimal import Context, Decimal
from typing import Any

import numpy as np
import sympy as sp

# Every setting is given, so that the user's own decimal context changes nothing.
MANY_DIGITS = Context(prec=330, rounding="ROUND_HALF_EVEN", Emin=-999_999, Emax=999_999, clamp=0, traps=[])


def exp(x: Any) -> Any:
    return sp.exp(x) if isinstance(x, sp.Basic) else np.exp(x)


def log(x: Any) -> Any:
    return sp.log(x) if isinstance(x, sp.Basic) else np.log(x)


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


def complement(p: float) -> float:
    """1 − p, for p as it was typed: 1 − 0.999999999999 is 1e-12, though the floats differ by 0.99998e-12."""
    return float(MANY_DIGITS.subtract(1, Decimal(repr(p)))) if p > 0.9 else 1 - p

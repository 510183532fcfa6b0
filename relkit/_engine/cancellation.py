"""Other forms of a sum, for the times at which its terms nearly cancel.

The early density of a life of several stages is such a sum. More digits would not help, since the formula's
constants are rounded. So what cancels on paper is left out: like terms, and the start of the power series.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import symbolic
from relkit._engine.symbolic import t as TIME
from relkit._engine.time_limit import attempt


def _collected(terms: Iterable[tuple[Any, Any]], key: Callable[[Any], Any]) -> list[tuple[Any, Any, Any]]:
    """Each kind of term, the sum of its coefficients and that of their sizes, unless they cancel."""
    kinds, like = dict[Any, Any](), defaultdict(list)
    for coefficient, kind in terms:
        like[kinds.setdefault(key(kind), kind)].append(coefficient)
    sums = [(kind, sum(each), sum(map(abs, each))) for kind, each in like.items()]
    return [(kind, total, size) for kind, total, size in sums if abs(total) > 1e-14 * size]


def _added(sums: Iterable[sp.Expr]) -> sp.Expr:
    def powers_rounded(term: sp.Expr) -> sp.Expr:
        return term.xreplace({p.exp: round(float(p.exp), 10) for p in term.atoms(sp.Pow) if p.exp.is_Float})

    terms = (term.as_independent(TIME, as_Add=False) for each in sums for term in sp.Add.make_args(each))
    return sp.Add(*(total * kind for kind, total, _ in _collected(terms, powers_rounded)))


def multiplied_out(f: sp.Expr) -> sp.Expr:
    if isinstance(f := sp.piecewise_fold(f), sp.Piecewise):
        return sp.Piecewise(*((multiplied_out(piece), where) for piece, where in f.args))
    return _added(map(sp.expand_mul, sp.Add.make_args(f)))


def derivative(f: sp.Expr) -> sp.Expr:
    """df/dt in its shortest form. Letters stand for the numbers, or sympy would keep their rounding."""
    letters = {x: sp.Dummy(real=True) for x in (TIME, *f.atoms(sp.Float))}
    numbers = {letter: x for x, letter in letters.items()}

    def restored(g: sp.Basic) -> sp.Basic:
        inner = [restored(each) for each in g.args]
        return _added(inner) if g.is_Add else g.func(*inner) if inner else numbers.get(g, g)

    slope = restored(f.xreplace(letters).diff(letters[TIME]))
    return min(slope, attempt(lambda: multiplied_out(slope)) or slope, key=sp.count_ops)


def power_series(f: sp.Expr) -> Callable[[np.ndarray], tuple[Any, ...]] | None:
    """For a sum of terms c·tᵏ·exp(−b·tᵍ), what gives ln|f|, its sign, and where it has lost digits."""
    terms, n = [], np.arange(40)
    for (power, decay), c in symbolic.decaying_terms(f).items():
        first, second = symbolic.power_of_t(power), symbolic.power_of_t(decay) if decay != 0 else (0, 1)
        if first is None or second is None:
            return None
        c, k, b, g = map(float, (c * first[0], first[1], *second))
        terms.append((c * np.cumprod([1, *(-b / n[1:])]), k + g * n))
    like = _collected((pair for term in terms for pair in zip(*term, strict=True)), lambda k: round(k, 10))

    def value(t: np.ndarray) -> tuple[Any, ...]:
        lowest = min(k for k, _, _ in like)
        total = sum(c * t ** (k - lowest) for k, c, _ in like)
        error = sum(1e-16 * size * t ** (k - lowest) for k, _, size in like)
        error += sum(abs(c[-1]) * t ** (k[-1] - lowest) for c, k in terms)
        return np.log(np.abs(total)) + lowest * np.log(t), np.sign(total), ~(error < 1e-10 * np.abs(total))

    return value if like else None

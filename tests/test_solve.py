"""Inverse problems, against closed forms and SciPy's brentq."""

import math

import pytest
import sympy as sp

import relkit as rk
from relkit import Exponential, Weibull, t

pytestmark = pytest.mark.filterwarnings("error")
X = sp.Symbol("x")
UNIT = Exponential(rate=X)


@pytest.mark.parametrize(
    ("formula", "goal", "between", "root"),
    [
        (Weibull(scale=X, shape=1.5).reliability(100), 0.9, None, 448.27867026),
        (Weibull(scale=100, shape=X).reliability(10), 0.99, None, -math.log10(-math.log(0.99))),
        (Weibull(scale=100, shape=2, location=X).reliability(60), math.exp(-0.04), None, 40),
        (rk.KOutOfN(2, X, X, X).reliability(), 0.99, (0, 1), 0.941096864222),
        (rk.Standby(UNIT, UNIT, UNIT).reliability(400), 0.95, None, 0.00204422861791),
        (rk.Parallel(UNIT, UNIT).mttf(), 3e11, None, 5e-12),
        (rk.Parallel(UNIT, UNIT).unreliability(1), 1e-30, None, 1e-15),
        (rk.Lognormal(median=50, sigma=X).mttf(), 50 * math.e**2, None, 2),
        (
            rk.Series(Weibull(scale=100, shape=2), Exponential(rate=0.01)).reliability(t),
            math.exp(-2),
            None,
            100,
        ),
        (X**2, 4, (-5, 0), -2),
    ],
)
def test_the_one_root_is_found(formula, goal, between, root):
    assert rk.solve(formula, goal, between=between) == pytest.approx(root, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("formula", "goal", "words"),
    [
        (rk.Series(0.9, UNIT).reliability(10), 0.95, "no root"),
        (rk.Parallel(X, X).reliability(), 0.99, r"several roots.*0\.9, 1\.1"),
        ((X - 3) ** 2, 1e-8, "several roots"),
        (rk.Parallel(0.9, UNIT).reliability(10), 0.9, "only tends to"),
        (1 / (X - 2), 0, "no root|only tends to"),
        (UNIT.reliability(t), 0.5, "one symbol, got t, x"),
        (0.9, 0.5, "no symbol"),
    ],
)
def test_no_root_or_several_is_said_so(formula, goal, words):
    with pytest.raises(ValueError, match=words):
        rk.solve(formula, goal)

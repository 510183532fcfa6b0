"""Inverse problems, against closed forms and SciPy's brentq."""

import math

import pytest
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import Exponential, Weibull, t

pytestmark = pytest.mark.filterwarnings("error")
X = sp.Symbol("x")
UNIT = Exponential(rate=X)
PAIR = rk.Standby(Exponential(rate=0.01), UNIT).reliability(100)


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


@pytest.mark.parametrize("spares", [1, 2, 3])
@pytest.mark.parametrize(("rate", "time"), [(0.01, 100), (0.002, 500), (1 / 730, 219)])
def test_a_root_where_the_formula_is_zero_over_zero(rate, time, spares):
    """With all the rates equal, the count of failures is Poisson."""
    formula = rk.Standby(*[Exponential(rate=rate)] * spares, UNIT).reliability(time)
    for between in None, (rate / 2, 3 * rate):
        found = rk.solve(formula, stats.poisson.cdf(spares, rate * time), between=between)
        assert found == pytest.approx(rate, rel=1e-9, abs=0)


@pytest.mark.parametrize("excess", [1e-9, 1e-7, -1e-5, 0.03, 0.12])
def test_a_root_close_to_that_point(excess):
    R = math.exp(-1) * (1 - math.expm1(-excess) / excess)
    assert rk.solve(PAIR, R) == pytest.approx(0.01 * (1 + excess), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("formula", "goal", "between", "words"),
    [
        (PAIR, 0.5, (0, 0.01), "runs from 0.735759 to 1;"),
        (PAIR, 0.9, (0.01, 1), r"runs from 0\.37\d+ to 0.735759;"),
        (PAIR, 0.367879, None, "runs from 0.367879441 to 1;"),
        (1 / (X - 2) + X / 1000, 0.001, None, "jumps past it"),
        (sp.Piecewise((0.2, X < 1), (0.8, True)), 0.5, None, "jumps past it"),
    ],
)
def test_with_no_root_the_range_quoted_does_not_hold_the_goal(formula, goal, between, words):
    with pytest.raises(ValueError, match=words):
        rk.solve(formula, goal, between=between)

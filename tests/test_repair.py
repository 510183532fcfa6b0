"""Structures of repairable parts, against the chain of all their states written out in full."""

import math
import pickle
from itertools import product

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy.linalg import expm

import relkit as rk

TIMES = [(10, 1), (10, 1), (50, 2), (30, 5), (20, 4)]
A, B, C, D, E = (rk.Repairable(mttf=mttf, mttr=mttr) for mttf, mttr in TIMES)
LINKS = {"a": ("s", "x", A), "b": ("x", "t", B), "c": ("x", "y", C), "d": ("s", "y", D), "e": ("y", "t", E)}
SYSTEMS = [
    (rk.Series(rk.Parallel(A, B), rk.Parallel(C, D), E), lambda a, b, c, d, e: (a | b) & (c | d) & e),
    (rk.Parallel(rk.Series(A, C), rk.Parallel(B, D, E)), lambda a, b, c, d, e: a & c | b | d | e),
    (rk.KOutOfN(3, A, B, C, D, E), lambda *up: sum(up) >= 3),
    (rk.Network(LINKS, source="s", sink="t"), lambda a, b, c, d, e: a & b | d & e | c & (a & e | d & b)),
    (rk.from_cut_sets(["ab", "ac"], dict(a=A, b=B, c=C)), lambda a, b, c, d, e: a | b & c),
    (
        rk.FaultTree(rk.Event("a", life=A) & (rk.Event("b", life=B) | rk.Event("d", life=D))),
        lambda a, b, c, d, e: a | b & d,
    ),
]


def close(value, rel=1e-9):
    return approx(value, rel=rel, abs=0)


def test_the_textbook_values():
    assert rk.Series(rk.Parallel(A, A), C).steady_availability() == close(0.953591862683)
    assert rk.Parallel(*[rk.Repairable(mttf=100, mttr=1)] * 2).mttf() == close(5150)
    assert [C.mttf(), C.mttr(), C.mtbf(), C.reliability(50)] == close([50, 2, 52, math.exp(-1)])


@pytest.mark.parametrize(("system", "works"), SYSTEMS)
def test_every_measure_counts_repair(system, works):
    states = list(product((1, 0), repeat=5))
    Q = np.zeros((32, 32))
    for (row, state), i in product(enumerate(states), range(5)):
        Q[row, row ^ (16 >> i)] = 1 / TIMES[i][1 - state[i]]
    Q -= np.diag(Q.sum(axis=1))
    up = np.array([bool(works(*state)) for state in states])
    inside = Q[up][:, up]
    stays, alive = np.linalg.inv(-inside), expm(inside * 7)[0]
    mean = stays[0].sum()
    assert system.availability([0, 7]) == close([1, expm(Q * 7)[0, up].sum()])
    assert system.steady_availability() == close(expm(Q * 1000)[0, up].sum())
    assert [system.reliability(7), system.pdf(7)] == close([alive.sum(), -(alive @ inside).sum()])
    assert system.mttf() == close(mean)
    assert system.std() == close(math.sqrt(2 * (stays @ stays)[0].sum() - mean**2))
    assert system.given(7).mttf() == close((alive @ stays).sum() / alive.sum())
    assert expm(inside * system.median())[0].sum() == close(0.5)
    assert system.simulate(10_000, seed=1).mean() == close(mean, 0.04)
    assert pickle.loads(pickle.dumps(system)).named("plant").mttf() == close(mean)
    assert "with repair" in repr(rk.explain(system, 7))


def test_equal_parts_are_counted_and_not_told_apart():
    system, mean, climb = rk.KOutOfN(990, *[rk.Repairable(mttf=1000, mttr=2)] * 1000), 0, 0
    for down in range(11):  # the mean time for one more to be down
        climb = (1 + down / 2 * climb) / ((1000 - down) / 1000)
        mean += climb
    assert system.mttf() == close(mean)


def test_availability_has_no_limit_but_a_life_has():
    parts = [rk.Repairable(mttf=1, mttr=1000 + i) for i in range(2000)]
    system = rk.Parallel(*parts)
    assert system.steady_availability() == close(1 - 1000 / 3000)  # the product telescopes
    for measure in (system.mttf, lambda: system.reliability(1)):
        with pytest.raises(ValueError, match="500 working states"):
            measure()
    assert rk.Series(*parts).mttf() == close(1 / 2000)


def test_symbols():
    lam, mu = sp.symbols("lambda mu", positive=True)
    unit = rk.Repairable(mttf=1 / lam, mttr=1 / mu)
    pair = rk.Parallel(unit, unit)
    assert sp.simplify(pair.mttf() - (3 * lam + mu) / (2 * lam**2)) == 0
    assert sp.simplify(pair.steady_availability() - 1 + (lam / (lam + mu)) ** 2) == 0
    assert float(SYSTEMS[4][0].availability(rk.t).subs(rk.t, 7)) == close(SYSTEMS[4][0].availability(7))
    plant = rk.Series(pair, unit).mttf().subs({lam: 0.1, mu: 1})
    assert float(plant) == close(rk.Series(rk.Parallel(A, A), A).mttf())


def test_parts_that_are_not_repaired():
    spare, wear = rk.Exponential(mttf=10), rk.Weibull(scale=100, shape=2)
    assert rk.Parallel(A, spare).mttf() == close(10 + 10 * 1.1 / 1.2)  # then A, if it is up
    assert rk.Series(A, wear, 0.9).availability(50) == close(A.availability(50) * math.exp(-0.25) * 0.9)
    assert rk.Series(rk.Parallel(A, wear), 0.9).steady_availability() == close(0.9 * 10 / 11)
    with pytest.raises(ValueError, match="Repairable or Exponential"):
        rk.Parallel(A, wear).mttf()
    with pytest.raises(ValueError, match="no part of this system is repaired"):
        rk.Series(spare, wear).steady_availability()
    with pytest.raises(ValueError, match="comes back"):
        rk.Series(A, rk.Standby(A, A)).availability(5)
    with pytest.raises(ValueError, match="steady_availability"):
        rk.Series(rk.Parallel(A, A), C).importance(5)
    with pytest.warns(UserWarning, match="never repaired"):
        assert rk.CommonMode(rk.Parallel(A, A), rate=0.01).steady_availability() == 0
    with pytest.warns(UserWarning, match="ignores repair"):
        rk.Standby(A, A).mttf()


def test_a_repairable_is_a_model():
    assert pickle.loads(pickle.dumps(A)) == A == eval(repr(A), vars(rk)) != C
    with pytest.raises(TypeError, match="by name"):
        rk.Repairable(10, 1)

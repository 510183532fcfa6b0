"""Markov models where they overlap with the other lessons, and in their corner cases."""

import math

import numpy as np
import pytest

import relkit as rk

UNIT = rk.Exponential(rate=0.003)


@pytest.mark.parametrize(
    ("rates", "other"),
    [
        ({(3, 2): 0.009, (2, 1): 0.006, (1, 0): 0.003}, rk.Parallel(UNIT, UNIT, UNIT)),
        ({(2, 1): 0.0027, (2, 0): 0.0003, (1, 0): 0.003}, rk.Standby(rk.Parallel(UNIT), UNIT, switch=0.9)),
        ({(2, 1): 0.006, (2, 0): 1e-4, (1, 0): 0.0031}, rk.CommonMode(rk.Parallel(UNIT, UNIT), rate=1e-4)),
    ],
)
def test_parallel_standby_and_common_mode_as_chains(rates, other):
    start = max(rates)[0]
    chain = rk.Markov(rates, start=start, up=range(1, start + 1))
    times = np.array([1e-9, 400, 1e5])
    for ask in ("reliability", "unreliability", "hazard"):
        assert getattr(chain, ask)(times) == pytest.approx(getattr(other, ask)(times), rel=1e-9, abs=0)
    assert (chain.mttf(), chain.std()) == pytest.approx((other.mttf(), other.std()), rel=1e-9)
    assert chain.availability(400) == pytest.approx(chain.reliability(400))
    assert chain.steady_availability() == 0


def test_one_repaired_unit_that_starts_down():
    unit = rk.Markov({("up", "down"): 1, ("down", "up"): 4}, start="down", up=["up"])
    assert unit.availability(0.3) == pytest.approx(0.8 * -math.expm1(-1.5))
    assert (unit.reliability(0.3), unit.mttf(), unit.mtbf(), unit.mttr()) == pytest.approx((0, 0, 1.25, 0.25))


def test_a_chain_that_may_never_fail():
    chain = rk.Markov({("new", "safe"): 3, ("new", "lost"): 1}, start="new", up=["new", "safe"])
    assert (chain.reliability(1e9), chain.steady_availability()) == pytest.approx((0.75, 0.75))
    assert chain.mttf() == chain.median() == math.inf
    assert np.isinf(chain.simulate(20_000, seed=1)).mean() == pytest.approx(0.75, abs=0.015)


def test_a_stiff_chain_can_be_simulated():
    pair = rk.Markov({(2, 1): 2e-6, (1, 2): 1, (1, 0): 1e-6}, start=2, up=[2, 1])
    assert pair.simulate(20_000, seed=1).mean() == pytest.approx((3e-6 + 1) / 2e-12, rel=0.03)


def test_a_long_chain():
    rates = {(i, i + 1): 1 for i in range(199)} | {(i + 1, i): 2 for i in range(199)}
    queue = rk.Markov(rates, start=0, up=range(199))
    assert queue.steady_state()[199] == pytest.approx(2.0**-200, rel=1e-9, abs=0)
    assert queue.mttf() == pytest.approx(2.0**200, rel=1e-9)
    assert queue.reliability(2.0**200) == pytest.approx(math.exp(-1), rel=1e-9)

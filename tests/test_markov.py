"""Markov models where they overlap with the other lessons, and in their special cases."""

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


def repaired_one_at_a_time(units, scale=1.0):
    rates = {(i, i + 1): 1e-6 * scale for i in range(units)} | {(i + 1, i): 1.3 * scale for i in range(units)}
    return rk.Markov(rates, start=0, up=range(units))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_very_rare_outages_keep_their_digits(scale):
    bank, ratio = repaired_one_at_a_time(45, scale), 1e-6 / 1.3
    assert bank.mttr() == pytest.approx(1 / (1.3 * scale), rel=1e-9, abs=0)
    assert bank.mtbf() == pytest.approx(1 / ((1 - ratio) * ratio**45 * 1.3 * scale), rel=1e-9)


@pytest.mark.parametrize("ask", ["mtbf", "mttr"])
@pytest.mark.parametrize(("units", "scale"), [(52, 1), (52, 1e30), (53, 1), (200, 1), (47, 1e-30)])
def test_outages_too_rare_for_a_float_are_refused_as_such(units, scale, ask):
    with pytest.raises(rk.AccuracyError, match="too rarely"):
        getattr(repaired_one_at_a_time(units, scale), ask)()


@pytest.mark.parametrize("up", [["new", "a", "b"], ["new"]])
def test_a_chain_that_settles_on_one_side_has_no_mtbf(up):
    chain = rk.Markov({("new", "a"): 1, ("a", "b"): 2, ("b", "a"): 3, ("b", "new"): 0}, start="new", up=up)
    with pytest.raises(ValueError, match="does not go on failing"):
        chain.mtbf()

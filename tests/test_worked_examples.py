"""The lectures' worked examples, against values recomputed at 30 digits. Each must match as printed."""

from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from oracle import bridge
from scipy.optimize import brentq

import relkit as rk
from relkit import Exponential, Parallel, Series, Standby, ThreeState, Weibull, allocate, t


def check(values, printed):
    for value, text in zip(np.ravel(values), printed.split(), strict=True):
        assert value == pytest.approx(float(text), abs=0.50001 * 10.0 ** Decimal(text).as_tuple().exponent)


def test_01_a_density_with_a_heavy_tail():
    part = rk.from_pdf(200 / (t + 10) ** 3)
    assert part.reliability(t) == 100 / (t + 10) ** 2
    values = [part.reliability(1), part.mttf(), part.design_life(0.95), part.given(1).reliability(1)]
    check(values, "0.826446 10.00000 0.259784 0.840278")


def test_01_power_unit():
    unit = rk.from_hazard(0.003 * (t / 500) ** 0.5)
    values = [unit.reliability(50), unit.design_life(0.9), unit.mttf(), unit.given(50).reliability(50)]
    check(values, "0.968872 111.538 451.373 0.943820")


def test_02_transmitter():
    unit, radio = Exponential(mttf=1), Exponential(rate=0.00034)
    check(
        [unit.reliability(1), unit.median(), unit.design_life(0.9), unit.std()],
        "0.367879 0.693147 0.105361 1.00000",
    )
    check([radio.mttf(), radio.median(), radio.reliability(720)], "2941.18 2038.67 0.782861")
    check([radio.design_life(0.95), radio.design_life(0.95) / 24], "150.863 6.28594")


def test_02_a_rate_from_a_test_with_times_missing():
    known = [10, 15, 100, 150, 200, 250]
    ends = [known + missing for missing in ([150, 500, 500, 500], [100, 250, 250, 250])]
    check(
        [rk.fit.exponential(times, suspensions=[500] * 90).model.rate for times in ends], "2.111e-4 2.147e-4"
    )


def test_03_circuit():
    rates = [4e-5] * 5 + [3e-5] * 3 + [2e-4] * 12
    circuit = Series(*(Exponential(rate=rate) for rate in rates))
    check([circuit.hazard(10), circuit.reliability(10), circuit.mttf()], "0.00269000 0.973459 371.747")


def test_03_air_conditioner():
    parts = [Weibull(scale=scale, shape=shape) for scale, shape in [(100, 1.2), (150, 0.87), (510, 1.8)]]
    models = [*parts, Series(*parts)]
    check([model.reliability(10) for model in models], "0.938854 0.909556 0.999156 0.853220")
    check([model.hazard(10) for model in models], "0.00757149 0.00824745 0.000151931 0.0159709")
    check(models[-1].mttf(), "57.0635")


def test_04_three_unequal_units():
    parts = [Exponential(rate=rate) for rate in (0.065e-3, 0.18e-3, 0.96e-3)]
    system = Parallel(*parts)
    check([model.reliability(500) for model in (*parts, system)], "0.968022 0.913931 0.618783 0.998951")
    check([system.mttf(), Series(*parts).mttf()], "16877.3 829.876")
    check(system.hazard([500, 1e7]), "5.71084e-6 6.50000e-5")


def test_04_sixteen_in_series_against_four_in_parallel():
    goal = Series(*[0.99] * 16).reliability()
    check([goal, brentq(lambda r: Parallel(*[r] * 4).reliability() - goal, 0, 1)], "0.851458 0.379185")


def test_05_eleven_blocks():
    R = 0.98
    upper, lower, short = Series(R, Parallel(R, R, R), R), Series(R, R, R, R), Series(R, Parallel(R, R, R))
    systems = [upper, lower, *(Series(R, Parallel(branch, lower), R) for branch in (upper, short))]
    check(
        [each.reliability() for each in (*systems, bridge(*[0.9] * 5))],
        "0.960392 0.922368 0.957447 0.958908 0.978480",
    )


def test_06_standby_against_parallel():
    units = [Exponential(rate=0.003)] * 3
    standby, parallel = Standby(*units), Parallel(*units)
    check([standby.reliability(400), standby.mttf()], "0.879487 1000.00")
    check(
        [parallel.reliability(400), parallel.mttf(), units[0].unreliability(400)], "0.658752 611.111 0.698806"
    )
    check(
        brentq(lambda p: Standby(*units, switch=p).reliability(400) - parallel.reliability(400), 0, 1),
        "0.697",
    )


def test_07_four_subsystems():
    lives = [(6.3, 0.89), (7.7, 0.79), (10.7, 1.79), (12.3, 0.89)]
    now = [Weibull(scale=scale, shape=shape).reliability(2) for scale, shape in lives]
    check([*now, Series(*now).reliability()], "0.697560 0.708408 0.951527 0.819907 0.385523")
    goals = allocate.equal(0.987, n=4)
    check([goals[0], *(100 * (np.divide(goals, now) - 1))], "0.996734 42.89 40.70 4.75 21.57")

    def built(counts):
        return Series(*(Parallel(*[r] * n) for r, n in zip(now, counts, strict=True))).reliability()

    counts = [allocate.units_needed(goals[0], unit=r) for r in now]
    best = allocate.cheapest(0.987, current=now)
    assert (counts, best.counts) == ([5, 5, 2, 4], [5, 5, 2, 3])
    check([built(counts), best.reliability], "0.991983 0.987228")
    assert [n for n in product(range(1, 13), repeat=4) if sum(n) <= 15 and built(n) >= 0.987] == [
        (5, 5, 2, 3)
    ]


def test_08_common_mode():
    unit = Exponential(rate=0.000253)
    pair = Parallel(unit, unit)
    system = rk.CommonMode(pair, rate=1e-5)
    check(
        [each.reliability(1000) for each in (unit, pair, system.parts[1], system)],
        "0.776468 0.950033 0.990050 0.940580",
    )
    check([system.mttf(), pair.mttf()], "5666.58 5928.85")


def modes(system):
    return [system.reliability(), system.fails_open(), system.fails_short()]


def test_09_three_valves():
    valve = ThreeState(open=0.05, short=0.1)
    check(modes(Series(*[valve] * 3)), "0.856375 0.142625 0.001000")
    check(modes(Parallel(*[valve] * 3)), "0.728875 0.000125 0.271000")
    best = [max((kind(*[valve] * n).reliability(), n) for n in range(1, 9)) for kind in (Series, Parallel)]
    check(best, "0.892500 2.0 0.850000 1.0")


def test_09_low_and_high_level():
    def levels(parts):
        return Series(*(Parallel(part, part) for part in parts)), Parallel(Series(*parts), Series(*parts))

    table = [(0.15, 0.05), (0.10, 0.06), (0.20, 0.01)]
    low, high = levels([ThreeState(short=a, open=b) for a, b in table])
    check([*modes(low), high.reliability()], "0.974829 0.006190 0.018981 0.980569")
    check(
        [each.reliability() for each in levels([ThreeState(open=a, short=b) for a, b in table])],
        "0.928790 0.849396",
    )

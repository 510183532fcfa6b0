"""Lesson 11: the rules that it states, tried beyond its example, and a second way to each answer."""

import numpy as np
import pytest
from lessons import routes
from lessons.routes import route
from scipy import stats
from scipy.linalg import expm, null_space

import relkit as rk

RATIOS = np.geomspace(1e-3, 10, 9)


def generator(lam, mu, common=0.0, crews=1):
    """The rates of a repaired pair, indexed by the number of units that work."""
    rates = np.array([[0, crews * mu, 0], [lam + common, 0, mu], [common, 2 * lam, 0]])
    return rates - np.diag(rates.sum(axis=1))


def steady(*rates, **crews):
    (p,) = null_space(generator(*rates, **crews).T).T
    return p / p.sum()


def hours_down(mttr, common=0.0, crews=1):
    return 8760 * steady(1e-3, 1 / mttr, common, crews=crews)[0]


@pytest.mark.parametrize("rho", RATIOS)
def test_one_unit_is_within_five_per_cent_of_its_gap_after_three_repair_times(rho):
    up = expm(3 * np.array([[-rho, rho], [1, -1]]))[0, 0]
    assert up == pytest.approx((1 + rho * np.exp(-3 * (1 + rho))) / (1 + rho))
    assert up - 1 / (1 + rho) < 0.05 * rho / (1 + rho)


@pytest.mark.parametrize("rho", RATIOS)
def test_the_pairs_formulas_hold_at_any_ratio(rho):
    assert steady(rho, 1)[0] == pytest.approx(2 * rho**2 / (1 + 2 * rho + 2 * rho**2))
    assert steady(rho, 1, crews=2)[0] == pytest.approx((rho / (1 + rho)) ** 2)
    for crews in (1, 2):
        _, mttf = np.linalg.solve(-generator(rho, 1, crews=crews)[1:, 1:], [1, 1])
        assert mttf == pytest.approx((3 * rho + 1) / (2 * rho**2))


@pytest.mark.parametrize("rho", RATIOS)
@pytest.mark.parametrize("common", [0, 1e-3, 1])
def test_halving_the_repair_time_beats_a_second_crew(rho, common):
    assert steady(rho, 2, common)[0] < steady(rho, 1, common, crews=2)[0]


def test_a_half_and_a_quarter_need_quick_repair():
    def gains(rho):
        return steady(rho, 1)[0] / np.array([steady(rho, 1, crews=2)[0], steady(rho, 2)[0]])

    assert gains(0.02) == pytest.approx([2, 4], rel=0.03)
    assert gains(1) == pytest.approx([1.6, 2])


@pytest.mark.parametrize("rho", RATIOS)
def test_the_pairs_mtbf_is_below_its_mttf_only_when_repair_is_quick(rho):
    mtbf = 1 / (rho * steady(rho, 1)[1])
    assert (mtbf < (3 * rho + 1) / (2 * rho**2)) == (rho < 0.5)


@pytest.mark.parametrize("rho", RATIOS)
@pytest.mark.parametrize("common", [0, 1e-3, 1])
def test_states_always_balance_but_opposite_arrows_only_without_a_common_cause(rho, common):
    p0, p1, p2 = steady(rho, 1, common)
    assert (2 * rho + common) * p2 == pytest.approx(p1)
    assert common * p2 + (rho + common) * p1 == pytest.approx(p0)
    assert (2 * rho * p2 == pytest.approx(p1)) == (common == 0)


def test_the_short_cut_seems_to_keep_a_promise_that_is_broken():
    p1 = 2e-3 / 0.1
    p0 = p1 * (1e-3 + 1e-5) / 0.1
    assert round(8760 * p0 / (1 + p1 + p0), 2) == 1.73
    assert round(hours_down(10, 1e-5), 2) == 2.60


def test_where_the_promise_of_two_hours_breaks():
    assert hours_down(10) < 2 < hours_down(11)
    assert hours_down(15, crews=2) < 2 < hours_down(16, crews=2)
    assert hours_down(10, 3e-6) < 2 < hours_down(10, 1 / (30 * 8760))
    assert hours_down(4, 1e-4) / hours_down(2, 1e-4) == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(("mttf", "common"), [(900, 0), (1000, 1e-5), (900, 1e-5)])
def test_under_worse_assumptions_the_store_needs_the_second_crew(mttf, common):
    one, two = (8760 * steady(1 / mttf, 0.1, common, crews=crews)[0] for crews in (1, 2))
    assert two < 2 < one


def test_repair_times_that_vary_more_break_the_promise_with_one_crew():
    def hours(repair_time):
        """By renewal at each start of a repair. `in_time` is the probability of no failure during one."""
        in_time = repair_time.expect(lambda t: np.exp(-t / 1000))
        return 8760 * (0.01 - 1 + in_time) / (0.01 + in_time / 2)

    assert hours(stats.expon(scale=10)) == pytest.approx(hours_down(10), rel=1e-4)
    assert hours(stats.lognorm(1, scale=10 * np.exp(-0.5))) > 2


def test_an_earlier_steps_value_is_no_answer_to_the_next():
    boilers = rk.exercise("11-your-turn")
    assert boilers.check(0.1, step=1) and boilers.check(0.005, step=2)
    assert "Divide by the total" in boilers.check(0.005, step=3).message
    assert "the value for step 1" in boilers.check(0.1, step=3).message


# A second way to each exercise's answer


def machine(mttf, mttr):
    return rk.Markov({("up", "down"): 1 / mttf, ("down", "up"): 1 / mttr}, start="up", up=["up"])


def pair(first, second, repair):
    rates = {("2", "1"): first, ("1", "0"): second, ("1", "2"): repair, ("0", "1"): repair}
    return rk.Markov(rates, start="2", up=["2", "1"])


@route("11-crane-availability", "runs for # hours...takes # days")
def crane(mttf, days):
    return machine(mttf, 24 * days).steady_availability()


@route("11-yearly-downtime", "constant # per hour...takes # hours...year of # hours")
def scanner(rate, mttr, year):
    return year * machine(1 / rate, mttr).steady_state()["down"]


@route("11-ready-on-the-day", "MTTF of # hours and an MTTR of # hours...arrives in # hours")
def borer(mttf, mttr, t):
    return machine(mttf, mttr).availability(t)


@route("11-repaired-pair", "MTTF of # hours...repaired in # hours")
def compressors(mttf, mttr):
    return pair(2 / mttf, 1 / mttf, 1 / mttr).mttf()


@route("11-repaired-standby")
@route("11-standby-in-numbers", "fails at # per hour...repaired at # per hour")
def station(lam, mu):
    return pair(lam, lam, mu).mttf()


@route("11-repair-contract", "MTTF of # hours...at most # hours in a year of # hours")
def cold_store(mttf, allowed, year):
    return routes.root(
        lambda mttr: year * pair(2 / mttf, 1 / mttf, 1 / mttr).steady_state()["0"] - allowed, 1, 1e3
    )


@route("11-shared-supply", "MTTF of # hours...at # per hour...in # hours on average...year of # hours")
def servers(mttf, surge, mttr, year):
    rates = {(2, 1): 2 / mttf, (2, 0): surge, (1, 0): 1 / mttf + surge, (1, 2): 1 / mttr, (0, 1): 1 / mttr}
    return year * rk.Markov(rates, start=2, up=[2, 1]).steady_state()[0]


@route("11-your-turn", "MTTF of # hours and an MTTR of # hours...year of # hours")
def laundry(mttf, mttr, year):
    return year * pair(2 / mttf, 1 / mttf, 1 / mttr).steady_state()["0"]

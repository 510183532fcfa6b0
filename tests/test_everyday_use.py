"""What a notebook does to a model: changed variables, threads, copies, symbols and first guesses at names."""

import copy
import decimal
import gc
import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import Exponential, KOutOfN, Lognormal, Parallel, Series, Standby, Weibull, t

pytestmark = pytest.mark.filterwarnings("error")
UNIT, PUMP = Exponential(rate=0.01), Weibull(scale=100, shape=1.2)
CHAIN = rk.Markov({("up", "down"): 0.01, ("down", "up"): 1}, start="up", up="up")
X, P = sp.symbols("x p")


class LogLogistic(rk.Lifetime):
    scale: float
    shape: float

    def formula(self, t):
        return 1 / (1 + (t / self.scale) ** self.shape)


def test_five_lines_make_a_whole_model():
    life = LogLogistic(scale=100, shape=4)
    mean = 25 * math.pi * math.sqrt(2)
    found = [life.unreliability(1e-3), life.pdf(100), life.hazard(100), life.mttf(), life.design_life(1 / 17)]
    assert found == pytest.approx([1e-20, 0.01, 0.02, mean, 200], rel=1e-9, abs=0)
    assert life.std() == pytest.approx(math.sqrt(5000 * math.pi - mean**2), rel=1e-9)
    assert life.given(100).reliability(100) == pytest.approx(2 / 17)
    assert stats.kstest(life.simulate(2000, seed=1), stats.fisk(4, scale=100).cdf).pvalue > 0.01
    assert LogLogistic(scale=X, shape=P).median() == X
    with pytest.raises(ValueError, match="shape must be greater than 0"):
        LogLogistic(scale=100, shape=-1)


def test_a_lifetime_may_be_a_dataclass_or_have_its_own_constructor():
    @dataclass(frozen=True)
    class Decay(rk.Lifetime):
        rate: float

        def formula(self, t):
            return np.exp(-self.rate * t)

    class Bearing(LogLogistic):
        def __init__(self, median):
            super().__init__(scale=median, shape=2)

    assert [Decay(rate=4).mttf(), copy.copy(Bearing(2)).mttf()] == pytest.approx([0.25, math.pi])


def test_a_symbol_is_taken_to_be_positive():
    assert rk.from_pdf(X * sp.exp(-X * t)).std() == 1 / X


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: Series(PUMP, P).design_life(0.9), 100 * math.log(0.95 / 0.9) ** (1 / 1.2)),
        (lambda: Series(Weibull(scale=7, shape=1.237), P).median(), 7 * math.log(1.9) ** (1 / 1.237)),
        (lambda: Parallel(PUMP, P).design_life(0.99), 100 * math.log(1.25) ** (1 / 1.2)),
        (lambda: PUMP.design_life(P), 100 * (-math.log(0.95)) ** (1 / 1.2)),
    ],
)
def test_a_symbolic_design_life_returns(make, expected):
    assert float(make().subs(P, 0.95)) == pytest.approx(expected)


@pytest.mark.parametrize(
    "model", [Series(PUMP, UNIT, P), Parallel(Exponential(rate=0.000253), UNIT, Exponential(rate=X))]
)
def test_one_with_no_closed_form_is_refused_and_a_debugger_is_left_alone(model, monkeypatch):
    monkeypatch.setattr(sys, "settrace", lambda _: pytest.fail("this would turn a debugger off"))
    with pytest.raises(ValueError, match="rk.solve"):
        model.design_life(0.9)
    assert gc.isenabled()


@pytest.mark.parametrize("kept_in", ["variable", "list", "dict", "array", "object", "function", "global"])
@pytest.mark.parametrize("maker", [rk.from_hazard, rk.from_pdf, rk.from_reliability])
def test_a_model_keeps_the_values_that_it_was_made_with(maker, kept_in):
    rate, items, table, array, box = 0.01, [0.01], {"r": 0.01}, np.array([0.01]), SimpleNamespace(r=0.01)
    notebook = {"rate": 0.01}
    r = {
        "variable": lambda: rate,
        "list": lambda: items[0],
        "dict": lambda: table["r"],
        "array": lambda: array[0],
        "object": lambda: box.r,
        "function": lambda inner=lambda: rate: inner(),
        "global": eval("lambda: rate", notebook),
    }[kept_in]
    model = maker(
        {
            rk.from_hazard: lambda t: r() + 0 * t,
            rk.from_pdf: lambda t: r() * np.exp(-r() * t),
            rk.from_reliability: lambda t: np.exp(-r() * t),
        }[maker]
    )
    assert model.reliability(100) == pytest.approx(math.exp(-1))
    rate = items[0] = table["r"] = array[0] = box.r = notebook["rate"] = 0.02
    assert [model.reliability(100), copy.deepcopy(model).mttf()] == pytest.approx([math.exp(-1), 100])


def test_a_change_that_cannot_be_kept_out_is_refused():
    class Settings:
        rate = 0.01

    model = rk.from_hazard(lambda t: Settings.rate + 0 * t)
    Settings.rate = 0.02
    with pytest.raises(ValueError, match="make the model again"):
        model.reliability(100)


@pytest.mark.parametrize(
    ("make", "exact"),
    [
        (lambda: rk.from_hazard(lambda t: 2e-4 * t), stats.weibull_min(2, scale=100)),
        (lambda: rk.from_pdf(t * sp.exp(-t / 50) / 2500), stats.gamma(2, scale=50)),
        (lambda: Standby(*[rk.from_hazard(0.02)] * 3), stats.gamma(3, scale=50)),
    ],
)
def test_threads_can_share_a_model(make, exact):
    model, before = make(), sys.getswitchinterval()
    times = [np.geomspace(end / 50, end, 250) for end in np.geomspace(1e-3, 900, 16)]
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(model.reliability, times))
    finally:
        sys.setswitchinterval(before)
    np.testing.assert_allclose(found, exact.sf(times), rtol=1e-7)


MAKERS = [
    lambda v: Exponential(rate=v),
    lambda v: Weibull(scale=1, shape=v),
    lambda v: Lognormal(median=v, sigma=1),
    lambda v: Lognormal(median=v * X, sigma=P),
    lambda v: LogLogistic(scale=v, shape=3),
    lambda v: rk.from_hazard(v * t),
    lambda v: rk.from_scipy(stats.gamma(v)),
    lambda v: KOutOfN(2, UNIT, v, PUMP.given(v)),
    lambda v: Standby(UNIT, UNIT, switch=v),
    lambda v: rk.Network({"A": ("s", "t", v)}, source="s", sink="t"),
    lambda v: rk.from_cut_sets(["AB"], {"A": v, "B": UNIT}),
    lambda v: rk.Markov({(1, 0): v}, start=1, up=[1]),
    lambda v: rk.LoadSharing(rates=[v, 1]),
    lambda v: rk.beta_factor(rate=1, beta=v, n=2),
    lambda v: rk.ThreeState(open=v, short=0.1),
]


@pytest.mark.parametrize("make", MAKERS)
def test_equal_models_are_equal_and_pickle(make):
    model = make(0.5)
    assert len({model, make(0.5), pickle.loads(pickle.dumps(model)), copy.copy(model)}) == 1
    assert model not in (make(0.25), model.named("other"), 0.5)


@pytest.mark.parametrize("named", [False, True])
def test_equal_parts_built_one_by_one_count_as_equal(named):
    parts = [Exponential(rate=1, name=str(i) * named) for i in range(4000)]
    assert KOutOfN(2000, *parts).mttf() == pytest.approx(sum(1 / i for i in range(2000, 4001)), rel=1e-9)


@pytest.mark.parametrize("median", [5.0, X])
def test_a_median_is_both_a_parameter_and_a_measure(median):
    life = Lognormal(median=median, sigma=P)
    assert [2 * life.median, life.median**2, 1 / life.median] == [2 * median, median**2, 1 / median]
    assert float(life.median().subs(X, 5)) == 5
    assert sp.latex(life.median) == sp.latex(median)
    assert rk.equation("m", life.median) == rk.equation("m", median)


@pytest.mark.parametrize("after", [-1, 50])
@pytest.mark.parametrize("maker", [rk.from_hazard, rk.from_pdf, rk.from_reliability])
def test_an_error_in_the_users_function_reaches_the_user(maker, after):
    def curve(t):
        if t > after:
            raise ValueError("outside my table")
        return math.exp(-t / 100) * (1 if maker is rk.from_reliability else 0.01)

    with pytest.raises(ValueError, match="outside my table"):
        maker(curve).mttf()


def test_the_decimal_context_changes_nothing():
    def results():
        vote = rk.from_cut_sets(["AB", "AC", "D"], {"A": 1 - 1e-9, "B": 0.987654321, "C": 0.9999, "D": 0.5})
        design = rk.allocate.cheapest(0.99912345, current=[0.912345, 0.8])
        slider = rk.explore(lambda x: UNIT, x=rk.slider(0.125, 10.125, 1.125, step=0.125))
        text = repr(rk.explain(PUMP, 10)), repr(rk.table({"R": 0.99999912345}))
        readout = slider.widget.children[1].children[0].readout_format
        return rk.Fixed(0.987654321).unreliability(), vote.importance(), design.counts, readout, text

    expected = results()
    assert expected[0] == 0.012345679
    with decimal.localcontext(
        prec=2, rounding=decimal.ROUND_UP, traps=[decimal.Inexact, decimal.FloatOperation]
    ):
        assert results() == expected


@pytest.mark.parametrize(
    ("guess", "advice"),
    [
        (lambda: Weibull(beta=2, eta=100), "shape= for beta and scale= for eta"),
        (lambda: Weibull(scale=100, shpae=2), "shape= for shpae"),
        (lambda: LogLogistic(alpha=100, beta=2), "scale= for alpha and shape= for beta"),
        (lambda: Weibull(scale=100), "shape is missing"),
        (lambda: Exponential(mtbf=100), "mttf= for mtbf"),
        (lambda: Exponential(lam=0.1), "rate= for lam"),
        (lambda: Lognormal(mu=1, sigma=1), "median=exp(mu)"),
        (lambda: Parallel(UNIT, n=4), "Parallel(*[unit] * 4)"),
        (lambda: Series(UNIT, 3), "Series(*[unit] * 3)"),
        (lambda: KOutOfN(6, 8, 0.7), "KOutOfN(6, *[unit] * 8)"),
        (lambda: KOutOfN(k=2, n=5, p=0.9), "KOutOfN(k, *[unit] * 5)"),
        (lambda: KOutOfN(UNIT, UNIT, UNIT, k=2), "KOutOfN(k, *[unit] * 3)"),
        (lambda: Standby(UNIT, 2), "Standby(*[unit] * 2)"),
        (lambda: Standby(UNIT, spares=2), "Standby(*[unit] * 3)"),
        (lambda: Standby(UNIT, UNIT, p=0.9), "switch= for p"),
        (lambda: rk.LoadSharing(rate=[1, 2]), "rates= for rate"),
        (lambda: rk.CommonMode(UNIT, 0.1), "CommonMode(system, rate="),
        (lambda: rk.beta_factor(0.001, 0.1, 2), "beta_factor(rate="),
        (lambda: rk.Markov({(1, 0): 1}), "start='up'"),
        (lambda: UNIT.cdf(1), ".unreliability(t)"),
        (lambda: Series(UNIT).mean(), ".mttf()"),
        (lambda: UNIT.MTTF(), ".mttf()"),
        (lambda: PUMP.beta, ".shape"),
        (lambda: PUMP.plot(), "rk.plot(model)"),
    ],
)
def test_a_first_guess_is_told_the_right_spelling(guess, advice):
    with pytest.raises((TypeError, ValueError, AttributeError)) as refusal:
        guess()
    assert advice in str(refusal.value)


@pytest.mark.parametrize("kind", [Standby, Parallel])
def test_a_perfect_spare_is_kept_with_a_warning(kind):
    with pytest.warns(UserWarning, match="never fails, not a count") as warned:
        assert kind(UNIT, 1).mttf() == math.inf
    assert warned[0].filename == __file__
    assert kind(UNIT, rk.Fixed(1)).mttf() == math.inf


@pytest.mark.parametrize(
    ("model", "mttf"),
    [
        (Parallel(CHAIN, CHAIN), 150),
        (KOutOfN(2, CHAIN, CHAIN, UNIT), 100 / 3 + 50),
        (Standby(CHAIN, UNIT), 200),
        (Series(Parallel(CHAIN, CHAIN), 0.5), 75),
    ],
)
def test_repair_that_a_system_ignores_is_warned_of(model, mttf):
    with pytest.warns(UserWarning, match="ignores repair"):
        assert model.mttf() == pytest.approx(mttf)
    assert Series(CHAIN, CHAIN).mttf() == pytest.approx(50)

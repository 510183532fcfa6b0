"""Bad input, and jobs past the stated limits, get one sentence that says what to change."""

import math
import re
from functools import reduce
from itertools import combinations

import numpy as np
import oracle
import pytest
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import (
    Exponential,
    KOutOfN,
    Markov,
    Network,
    Parallel,
    Series,
    Standby,
    ThreeState,
    Weibull,
    allocate,
    t,
)

pytestmark = pytest.mark.filterwarnings("error")
UNIT, VALVE, LAM = Exponential(rate=1), ThreeState(open=0.1, short=0.1), sp.Symbol("lambda", positive=True)
MANY = sp.symbols("p:40", positive=True)

BAD_VALUES = [
    (lambda: Series(0.9, 98), "got 98; did you mean 0.98"),
    (lambda: Parallel(-0.1), "between 0 and 1"),
    (lambda: Series(math.nan), "finite number, got nan"),
    (lambda: Series(sp.exp(-t)), "from_reliability"),
    (lambda: Exponential(rate=-1), "rate must be greater than 0"),
    (lambda: Exponential(rate=-LAM), "rate must be greater than 0"),
    (lambda: Exponential(mttf=0), "mttf must be greater than 0"),
    (lambda: Exponential(rate=10**400), "finite"),
    (lambda: Weibull(scale=1, shape=-2), "shape must be greater than 0"),
    (lambda: Weibull(scale=1, shape=2, location=-1), "location must be 0 or more"),
    (lambda: UNIT.reliability(-1), "time must be 0 or more"),
    (lambda: UNIT.hazard([1, math.nan]), "time must be a finite number"),
    (lambda: UNIT.given(-1), "age must be 0 or more"),
    (lambda: rk.from_pdf(0.1, end=10).given(10), r"R\(10\) is 0"),
    (lambda: UNIT.design_life(95), "did you mean 0.95"),
    (lambda: UNIT.design_life(1), "above 0 and below 1"),
    (lambda: Series(0.9, UNIT).design_life(0.95), "out of reach"),
    (lambda: UNIT.simulate(0), "n must be a whole number of 1 or more"),
    (lambda: Exponential(rate=LAM).simulate(5), "symbols lambda"),
    (lambda: Exponential(rate=LAM).reliability([1, 2]), "symbols lambda"),
    (lambda: KOutOfN(4, 0.9, 0.9, 0.9), "at most 3, got 4"),
    (lambda: KOutOfN(0.9, 0.9), "k must be a whole number"),
    (lambda: Series(), "at least one part"),
    (lambda: Standby(), "at least one unit"),
    (lambda: Standby(UNIT, UNIT, switch=95), "switch must lie between"),
    (lambda: Series(0.9, 0.8).mttf(), "cannot have an MTTF"),
    (lambda: Series(VALVE, 0.9), "cannot be mixed"),
    (lambda: Standby(VALVE, VALVE), "two-state units"),
    (lambda: Series(0.9).fails_open(), "only one way to fail"),
    (lambda: ThreeState(open=0.6, short=0.6), "at most 1, got 1.2"),
    (lambda: rk.from_pdf(1 / (t + 10) ** 3).mttf(), "integrate to 1, got 0.005; multiply it by 200"),
    (lambda: rk.from_pdf(1 / (1 + t)), "integrate to 1, got inf"),
    (lambda: rk.from_pdf(sp.exp(-LAM * t)), "integrate to 1"),
    (lambda: rk.from_reliability(1 - sp.exp(-LAM * t)), r"for example, a reliability must start"),
    (lambda: rk.from_reliability(1 - LAM * t), "end="),
    (lambda: Series(0.9, Exponential(rate=LAM)).design_life(0.95), "out of reach"),
    (lambda: allocate.units_needed(0.99, unit=1e-320), "never work"),
    (lambda: rk.from_hazard(1 - t), "negative or undefined"),
    (lambda: rk.from_hazard(1 / t), "infinite"),
    (lambda: rk.from_reliability(1 - t / 10), "end="),
    (lambda: rk.from_reliability(1 - sp.exp(-t)), r"R\(0\) = 1"),
    (lambda: rk.from_reliability(sp.exp(t)), "never rise"),
    (lambda: rk.from_hazard(lambda t: t).reliability(t), "no formula"),
    (lambda: rk.from_scipy(stats.norm(-1, 1)), "cannot be negative"),
    (lambda: rk.from_scipy(stats.gamma(-1)), "valid value"),
    (lambda: Standby(rk.from_reliability(sp.exp(-t), end=1), UNIT).reliability(2), "jumps"),
    (lambda: Network({"A": ("s", "t", 0.9)}, source="S", sink="t"), "source must be a node"),
    (lambda: Network({"A": ("s", "x", 0.9), "B": ("X", "t", 0.9)}, source="s", sink="t"), "no path"),
    (lambda: rk.from_cut_sets([{"A", "Z"}], parts={"A": 0.9}), "'Z' is not in parts"),
    (lambda: rk.from_path_sets([], parts={"A": 0.9}), "empty"),
    (lambda: rk.beta_factor(rate=1, beta=10, n=2), "did you mean 0.1"),
    (lambda: rk.LoadSharing(rates=[1, -1]), "greater than 0"),
    (lambda: Markov({(1, 0): 1}, start=2, up=[1]), "start must name states"),
    (lambda: Markov({(1, 0): -1}, start=1, up=[1]), "0 or more"),
    (lambda: Markov({(1, 0): 1}, start=1, up=[1]).mtbf(), "repaired"),
    (lambda: allocate.units_needed(1, unit=0.9), "below 1"),
    (lambda: allocate.cheapest(0.9, current=[0.9, 0]), "never work"),
    (lambda: allocate.cheapest(0.9, current=[0.9, 0.8], costs=[1]), "each of the 2 stages"),
    (lambda: allocate.agree(0.5, modules=[1, 1], importance=[1, 0.01]), "below 0"),
    (
        lambda: allocate.most_reliable([[dict(reliability=0.9, cost=5)]], budget=dict(cost=4)),
        "at least cost 5",
    ),
    (lambda: allocate.most_reliable([[dict(reliability=0.9, cost=5)]], budget=dict(mass=9)), "no 'mass'"),
]

BAD_KINDS = [
    (lambda: Weibull(100, 2), "by name"),
    (lambda: Exponential(0.1), "by name"),
    (lambda: Exponential(rate=1, mttf=1), "exactly one"),
    (lambda: Exponential(rate="0.1"), "rate must be a number"),
    (lambda: Exponential(rate=1j), "rate must be a number"),
    (lambda: Series([0.9, 0.8]), r"\*parts"),
    (lambda: Series("pump"), "a part must be"),
    (lambda: Series(True), "a part must be"),
    (lambda: UNIT.reliability(), "give a time"),
    (lambda: UNIT.reliability("10"), "time must be a number"),
    (lambda: UNIT.reliability(np.array(["10"])), "time must be a number"),
    (lambda: Network({"A": ("s", 0.9)}, source="s", sink="t"), r"\(node, node, part\)"),
    (lambda: rk.from_hazard("0.1 * t"), "formula in rk.t or a function"),
    (lambda: rk.from_scipy(stats.poisson(3)), "continuous"),
    (lambda: rk.from_scipy(stats.gamma), "needs its parameters"),
]

PAST_THE_LIMITS = [
    (lambda: reduce(lambda s, i: (Series, Parallel)[i % 2](s, 0.9), range(5000), 0.9), "nest 100 deep"),
    (lambda: reduce(lambda s, _: Parallel(s, s), range(60), 0.9), "1,000,000 parts"),
    (lambda: oracle.grid(30, 30, 0.9), "too interwoven"),
    (lambda: Network({e: (*e, 0.9) for e in combinations(range(40), 2)}, source=0, sink=1), "too interwoven"),
    (lambda: oracle.grid(7, 7, 0.9).path_sets(), "too many minimal sets"),
    (lambda: KOutOfN(50, *[0.9] * 100).cut_sets(), "too many minimal sets"),
    (lambda: Series(*[Parallel(0.9, 0.9)] * 40).path_sets(), "too many minimal sets"),
    (lambda: KOutOfN(20, *MANY).reliability(), "too large"),
    (lambda: Series(*[Exponential(rate=LAM)] * 2000).reliability(t), "1,000 parts"),
    (lambda: Markov({(i, i + 1): 1 for i in range(600)}, start=0, up=[0]), "500 states"),
    (
        lambda: Markov(
            {(i, j): MANY[6 * i + j] for i in range(6) for j in range(6) if i != j}, start=0, up=range(5)
        ).reliability(t),
        "too large",
    ),
    (lambda: Standby(*[Weibull(scale=1, shape=2)] * 60).reliability(1), "simulate"),
    (lambda: KOutOfN(2000, *(Exponential(rate=i + 1) for i in range(6000))).mttf(), "too much work"),
    (lambda: UNIT.simulate(10**12), "at most 100,000,000"),
    (lambda: allocate.cheapest(0.99, current=[1e-7] * 3), "too many designs"),
]


@pytest.mark.parametrize(
    ("error", "make", "words"),
    [pytest.param(ValueError, *case, id=case[1]) for case in BAD_VALUES + PAST_THE_LIMITS]
    + [pytest.param(TypeError, *case, id=case[1]) for case in BAD_KINDS],
)
def test_it_is_refused_in_one_sentence(error, make, words):
    with pytest.raises(error, match=words) as refusal:
        make()
    assert not re.search(r"\n|\. [A-Z]", str(refusal.value)) and len(str(refusal.value)) < 250


def test_a_mean_with_too_many_terms_stays_an_integral():
    assert isinstance(Parallel(*(Exponential(rate=rate) for rate in MANY)).mttf(), sp.Integral)

"""Values from handbooks, textbooks, other packages' documentation, closed forms and high-precision sums."""

import math

import pytest
from oracle import agrees, bridge

import relkit as rk
from relkit import Exponential, KOutOfN, Markov, Parallel, Series, Standby, Weibull, allocate, fit, t

pytestmark = pytest.mark.filterwarnings("error")

# Fyffe, Hines and Lee (1968): for each of 14 stages, the reliability, cost and weight of each type of unit.
FYFFE = """
    0.90 1 3   0.93 1 4   0.91 2 2   0.95 2 5
    0.95 2 8   0.94 1 10  0.93 1 9
    0.85 2 7   0.90 3 5   0.87 1 6   0.92 4 4
    0.83 3 5   0.87 4 6   0.85 5 4
    0.94 2 4   0.93 2 3   0.95 3 5
    0.99 3 5   0.98 3 4   0.97 2 5   0.96 2 4
    0.91 4 7   0.92 4 8   0.94 5 9
    0.81 3 4   0.90 5 7   0.91 6 6
    0.97 2 8   0.99 3 9   0.96 4 7   0.91 3 8
    0.83 4 6   0.85 4 5   0.90 5 6
    0.94 3 5   0.95 4 6   0.96 5 6
    0.79 2 4   0.82 3 5   0.85 4 6   0.90 5 7
    0.98 2 5   0.99 3 5   0.97 2 6
    0.90 4 6   0.92 4 7   0.95 5 6   0.99 6 9
"""


def rates(*values):
    return [Exponential(rate=rate) for rate in values]


def test_nist_handbook():
    """NIST/SEMATECH e-Handbook of Statistical Methods, 8.1.6.2, 8.1.6.4, 8.4.1.3 and 8.4.5.1."""
    assert agrees(Weibull(scale=5000, shape=1.5).pdf(1000), 0.00012268508643)
    assert agrees(rk.Lognormal(median=20000, sigma=0.5).hazard(5000), 3.4270039432e-06)
    failures = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]
    assert agrees(fit.weibull(failures, suspensions=[500] * 10).model.shape, 1.7207972608, 1e-7)
    assert agrees(
        fit.mttf_interval(total_time=800, failures=2, confidence=0.9), (127.068968274, 2251.22861063)
    )


def test_industrial_statistics():
    """Kenett, Zacks and Gedeck, Industrial Statistics, solutions 9.3, 9.6 and 9.8."""
    assert agrees(rk.from_reliability(1 - t**4 / 20736, end=12).mttf(), 9.6)
    assert agrees(Series(Parallel(0.8, 0.8, 0.8, Series(0.8, 0.8)), 0.8).reliability(), 0.797696)
    assert agrees(KOutOfN(4, *[Weibull(scale=100, shape=0.5)] * 8).reliability(5), 0.989508357441)


def test_repyability_examples():
    assert agrees(bridge(*[0.9] * 5).reliability(), 0.97848)
    assert agrees(Standby(*rates(0.01, 0.01), dormant_rate=0.005).mttf(), 166.666666667)
    assert agrees(Standby(*[Weibull(scale=100, shape=2)] * 3, switch=0.9).mttf(), 240.167496798, 1e-7)
    goals = allocate.minimum_effort(0.6, current=[0.7, 0.8, 0.9, 0.95])
    assert agrees(goals, [0.837707816583, 0.837707816583, 0.9, 0.95])


def test_fiabilipy_availability():
    unit = Markov({("up", "down"): 1e-4, ("down", "up"): 0.03}, start="up", up={"up"})
    assert agrees(unit.availability(1000), 0.996677740864)


def test_arinc_on_the_inputs_of_mil_hdbk_338b():
    goals = allocate.arinc(0.9, rates=[0.003, 0.001, 0.004])
    assert agrees(goals, [0.961260155459, 0.986916281366, 0.948683298051])


def test_fyffe_hines_and_lee():
    rows = [list(map(float, line.split())) for line in FYFFE.strip().splitlines()]
    stages = [
        [
            dict(reliability=r, cost=c, weight=w)
            for r, c, w in zip(row[::3], row[1::3], row[2::3], strict=True)
        ]
        for row in rows
    ]
    design = allocate.most_reliable(stages, budget=dict(cost=130, weight=170))
    assert agrees(design.reliability, 0.970015002327) and agrees(design.system.reliability(), 0.970015002327)
    assert design.used == dict(cost=119, weight=170)


def test_the_bridges_cut_sets():
    assert sorted("".join(sorted(cut)) for cut in bridge(*[0.9] * 5).cut_sets()) == ["ACE", "AD", "BCD", "BE"]


EXACT = {
    "two of three": (lambda: KOutOfN(2, 0.8, 0.8, 0.8).unreliability(), 0.104),
    "load sharing": (lambda: rk.LoadSharing(rates=[1, 5]).mttf(), 0.7),
    "beta factor": (lambda: rk.beta_factor(rate=0.001, beta=0.1, n=2).reliability(1000), 0.58619026312),
    "far apart in series": (lambda: Series(*rates(0.01, 1e-8)).mttf(), 99.9999000001),
    "far apart in parallel": (lambda: Parallel(*rates(0.01, 1e-8)).mttf(), 1e8),
    "tiny unreliability": (lambda: Parallel(*rates(1e-9) * 4).unreliability(1), 9.99999998e-37),
    "tiny standby": (lambda: Standby(*rates(1e-6, 2e-6)).unreliability(10), 9.99990000058e-11),
    "nearly equal standby": (
        lambda: Standby(*rates(0.001, 0.001000000000001)).reliability(1000),
        0.735758882343,
    ),
    "hazard in the far tail": (lambda: Parallel(*rates(1, 2)).hazard(1000), 1),
    "old survivor": (lambda: Weibull(scale=100, shape=2).given(5000).reliability(1), 0.367842655067),
    "early failures in series": (
        lambda: Series(Weibull(scale=100, shape=0.2), Weibull(scale=1000, shape=0.3)).mttf(),
        571.781976556,
    ),
    "no mean": (lambda: rk.from_reliability(1 / (1 + t)).mttf(), math.inf),
    "no variance": (lambda: rk.from_pdf(200 / (t + 10) ** 3).std(), math.inf),
    "thirty in parallel": (lambda: Parallel(*rates(*(1e-4 * i for i in range(1, 31)))).mttf(), 12551.9497483),
    "Weibull standby": (
        lambda: Standby(*[Weibull(scale=100, shape=1.5)] * 3).reliability(200),
        0.726906138275,
    ),
    "heavy censoring": (
        lambda: fit.weibull([1, 2, 3, 4, 5], suspensions=[6] * 100).model.scale,
        71.8322246808,
    ),
    "repaired pair": (
        lambda: Markov({(2, 1): 0.002, (1, 2): 0.1, (1, 0): 0.001, (0, 1): 0.1}, start=2, up={2, 1}).mttf(),
        51500,
    ),
}


@pytest.mark.parametrize("name", EXACT)
def test_closed_forms_and_high_precision_values(name):
    answer, expected = EXACT[name]
    assert agrees(answer(), expected)


def test_a_likelihood_with_no_maximum():
    with pytest.raises(ValueError, match="no finite estimate"):
        fit.weibull([13760], suspensions=[13467, 12011, 7798, 7928])

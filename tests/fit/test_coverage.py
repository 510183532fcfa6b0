"""How often 90% limits hold the truth, in seeded simulations.

PYTHONPATH=tests python tests/fit/test_coverage.py prints the table in docs/fitting.md.
"""

import numpy as np
import pytest
from sizes import size

import relkit as rk
from relkit import LifeData, fit

WEIBULL = rk.Weibull(scale=100, shape=2)
TRIALS = size(100, 300)


def stopped(life, r, rng):
    """A test of 2r units, stopped at failure r."""
    failed = np.sort(life.simulate(2 * r, seed=rng))[:r]
    return LifeData(failed, np.full(r, failed[-1]))


def inspected(life, r, rng):
    """About r failures among units that enter at 0 or 20, and are inspected every 20 until 80."""
    entries = np.resize([0.0, 20.0], round(2.2 * r))
    lives = life.scale * (-np.log(life.reliability(entries) * rng.random(entries.size))) ** (1 / life.shape)
    start = np.minimum(lives // 20 * 20, 80)
    return LifeData(intervals=np.c_[start, np.where(start < 80, start + 20, np.inf)], entries=entries)


CASES = {
    "Exponential": (rk.Exponential(rate=0.01), stopped, fit.exponential),
    "Weibull, known shape": (WEIBULL, stopped, lambda data: fit.weibull(data, shape=2)),
    "Weibull": (WEIBULL, stopped, fit.weibull),
    "Weibull, inspections and late entry": (WEIBULL, inspected, fit.weibull),
    "Weibull, ranks-x": (WEIBULL, stopped, lambda data: fit.weibull(data, method="ranks-x")),
    "Weibull, ranks-y": (WEIBULL, stopped, lambda data: fit.weibull(data, method="ranks-y")),
    "Lognormal": (rk.Lognormal(median=100, sigma=0.7), stopped, fit.lognormal),
    "Normal": (rk.Normal(mean=100, sigma=20), stopped, fit.normal),
    "Kaplan–Meier": (WEIBULL, stopped, fit.kaplan_meier),
}


def coverage(name, r, trials):
    """Of the samples that have a fit, the shares whose limits hold R at the true B10, and B10 itself."""
    life, records, method = CASES[name]
    rng, b10, held = np.random.default_rng(r), life.design_life(0.9), []
    for _ in range(trials):
        try:
            result = method(records(life, r, rng))
        except ValueError:
            continue
        (low, high), (early, late) = result.reliability_interval(b10, 0.9), result.life_interval(0.9, 0.9)
        held.append([low <= 0.9 <= high, early <= b10 <= late])
    assert len(held) > trials * (0.99 if r >= 20 else 0.5)
    return np.mean(held, axis=0)


@pytest.mark.parametrize("name", CASES)
def test_with_fifty_failures_the_limits_hold_nine_times_in_ten(name):
    assert coverage(name, 50, TRIALS) == pytest.approx(0.9, abs=3 * (0.9 * 0.1 / TRIALS) ** 0.5)


def test_with_three_failures_only_the_chi_square_limits_do():
    assert coverage("Weibull, known shape", 3, 1000) == pytest.approx(0.9, abs=0.03)
    assert coverage("Weibull", 3, 1000)[1] < 0.8


if __name__ == "__main__":
    import warnings

    warnings.simplefilter("ignore")  # Kaplan–Meier, asked about an age after a short test
    sizes = 3, 5, 10, 20, 50
    print("| Failures | " + " | ".join(map(str, sizes)) + " |\n|---|" + "--:|" * len(sizes))
    for name in CASES:
        cells = ("{:.0f}, {:.0f}".format(*100 * coverage(name, r, 1000)) for r in sizes)
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)

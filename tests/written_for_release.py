"""Code as a user of release b248a37 wrote it. Run with that release, it makes released/b248a37.xz."""

import lzma
import math
import os
import pickle
from pathlib import Path

import numpy as np
import sympy as sp
from scipy import stats

import relkit as rk
from relkit import fit, t

PICKLES = Path(__file__).parent / "released" / "b248a37.xz"


class Lomax(rk.Model):
    def __init__(self, scale, name=None):
        self._set(scale=scale, name=name, symbols=frozenset(sp.sympify(scale).free_symbols))

    def _arguments(self):
        return [f"{self.scale}"]

    def _hazards(self, t):
        return 3 * np.log1p(t / self.scale), 3 / (self.scale + t)

    def _formula(self):
        return (1 + t / self.scale) ** -3

    def _draw(self, n, rng):
        return self.scale * rng.pareto(3, n)


class Hurried(rk.Model):
    def __init__(self, part):
        self._adopt([part], None)
        self._set(part=part)

    def _hazards(self, t):
        H, h = self.part._hazards(2 * t)
        return H, 2 * h

    def _formula(self):
        return self.part._formula().subs(t, 2 * t)

    def _draw(self, n, rng):
        return self.part._draw(n, rng) / 2


class Bearing(rk.Weibull):
    grade: str = "A"
    price: float = 12.5

    def __init__(self, rating):
        super().__init__(scale=rating / 0.1054 ** (1 / 1.5), shape=1.5, name="bearing")
        self._set(rating=rating)

    def parameters(self):
        return self.rating


class Lamp(rk.Exponential):
    pass


class Twins(rk.Parallel):
    def __init__(self, unit):
        super().__init__(unit, unit)


def hazard(t):
    return 0.002 + 1e-4 * t


def survival(t):
    return math.exp(-((t / 80) ** 2))


def models():
    x = sp.Symbol("x", positive=True)
    unit, pump = rk.Exponential(rate=0.01), rk.Weibull(scale=100, shape=1.5, name="pump")
    ends = {"A": "sx", "B": "xt", "C": "xy", "D": "sy", "E": "yt"}
    parts, valve = {"A": unit, "B": 0.9, 3: pump}, rk.ThreeState(open=0.05, short=0.1)
    kinds = {
        "exponential": lambda v: rk.Exponential(rate=v / 10, name="lamp"),
        "mttf": lambda v: rk.Exponential(mttf=700 * v),
        "weibull": lambda v: rk.Weibull(scale=100, shape=2, location=10 * v),
        "lognormal": lambda v: rk.Lognormal(median=60, sigma=v),
        "fixed": lambda v: rk.Fixed(v, name="seal"),
        "from hazard": lambda v: rk.from_hazard(v * t / 1000),
        "from pdf": lambda v: rk.from_pdf(v / 100, end=100 / v),
        "from reliability": lambda v: rk.from_reliability(sp.exp(-v * t / 50), name="own"),
        "series": lambda v: rk.Series(unit, pump, v),
        "parallel": lambda v: rk.Parallel(*[rk.Series(unit, v)] * 3),
        "vote": lambda v: rk.KOutOfN(2, unit, pump, rk.Series(unit, v), name="vote"),
        "network": lambda v: rk.Network({k: (*e, v) for k, e in ends.items()}, source="s", sink="t"),
        "cut sets": lambda v: rk.from_cut_sets([{"A", "B"}, {"A", 3}], parts | {"B": v}),
        "path sets": lambda v: rk.from_path_sets([{"A", "B"}, {"A", 3}], parts | {"B": v}),
        "three-state": lambda v: rk.ThreeState(open=v, short=0.1),
        "valves": lambda v: rk.Series(rk.Parallel(valve, valve), rk.ThreeState(open=v, short=0.1)),
        "warm standby": lambda v: rk.Standby(unit, unit, switch=v, dormant_rate=0.001),
        "common mode": lambda v: rk.CommonMode(rk.Parallel(unit, unit), rate=v / 100),
        "beta factor": lambda v: rk.beta_factor(rate=0.01, beta=v, n=3, k=2),
        "load sharing": lambda v: rk.LoadSharing(rates=[0.01, v / 10]),
        "markov": lambda v: rk.Markov({(2, 1): 0.02, (1, 2): v, (1, 0): 0.01}, start=2, up={1, 2}),
        "survivor": lambda v: rk.Series(pump.given(100 * v), unit).given(5),
        "subclass of Model": lambda v: Lomax(900 * v, "own"),
        "subclass around a model": lambda v: rk.Series(Hurried(pump), Lomax(300.0), v),
        "subclass of Weibull": lambda v: Bearing(90 * v),
        "subclass of Exponential": lambda v: Lamp(rate=v / 10),
        "subclass of Parallel": lambda v: Twins(rk.Exponential(rate=v / 10)),
    }
    return {
        **{name: make(0.3) for name, make in kinds.items()},
        **{f"symbolic {name}": make(x) for name, make in kinds.items()},
        "plain hazard": rk.from_hazard(hazard),
        "plain reliability": rk.from_reliability(survival),
        "scipy": rk.from_scipy(stats.gamma(3, scale=20)),
        "convolved": rk.Standby(pump, rk.Parallel(pump, unit), switch=rk.Exponential(rate=0.001)),
    }


def results():
    data = [54, 187, 216, 240, 244], [500] * 3
    stage = [dict(reliability=0.9, cost=1), dict(reliability=0.95, cost=2)]
    return {
        "weibull fit": fit.weibull(data[0], suspensions=data[1]),
        "exponential fit": fit.exponential(data[0], suspensions=data[1]),
        "life data": rk.read_life_data(os.path.relpath(PICKLES.with_name("lives.csv"))),
        "cheapest": rk.allocate.cheapest(0.99, current=[0.9, 0.8]),
        "most reliable": rk.allocate.most_reliable([stage] * 2, budget=dict(cost=5)),
    }


def answers(model):
    if model.symbols:
        return [float(model.reliability(20).subs(*model.symbols, 0.3))]
    timed = [model.mttf(), model.std(), model.hazard(20), model.design_life(0.2)] if model.timed else []
    return [model.reliability(20), model.unreliability(20), *timed, *model.simulate(4, seed=1)]


def save(user):
    """Each model before and after use, with its repr and answers; and each result, with its repr."""
    saved = {}
    for name, model in user.models().items():
        fresh = pickle.dumps(model)
        numbers = answers(model)
        saved[name] = fresh, pickle.dumps(model), repr(model), [float(number) for number in numbers]
    saved |= {name: (pickle.dumps(result), repr(result)) for name, result in user.results().items()}
    user.PICKLES.write_bytes(lzma.compress(pickle.dumps(saved)))


if __name__ == "__main__":
    import written_for_release  # so that pickles name this module

    save(written_for_release)

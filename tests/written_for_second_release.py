"""Code as a user of release da707de wrote it. Run with that release, it makes released/da707de.xz."""

import numpy as np
import sympy as sp
import written_for_release as first
from scipy import stats

import relkit as rk
from relkit import fit, maintain

PICKLES = first.PICKLES.with_name("da707de.xz")


class LogLogistic(rk.Lifetime):
    median: float
    shape: float

    def formula(self, t):
        return 1 / (1 + (t / self.median) ** self.shape)


class Gamma(rk.Lifetime):
    scale: float

    def formula(self, t):
        return stats.gamma.sf(t, 3, scale=self.scale)


# A subclass with its own __init__ is pickled with all its attributes, the private ones too.


class Wearing(rk.Lifetime):
    limit: float

    def __init__(self, years):
        super().__init__(limit=12 * years)

    def formula(self, t):
        return np.maximum(0, 1 - (t / self.limit) ** 2)


class SmallGamma(Gamma):
    def __init__(self):
        super().__init__(scale=10)


class Pump(rk.Repairable):
    def __init__(self, mttr):
        super().__init__(mttf=100, mttr=mttr)


class Spared(rk.Standby):
    def __init__(self, unit):
        super().__init__(unit, unit, switch=0.9)


class Voted(rk.KOutOfN):
    def __init__(self, unit):
        super().__init__(2, unit, unit, unit)


class Ring(rk.Network):
    def __init__(self, unit):
        links = {"A": ("s", "x", unit), "B": ("x", "t", unit), "C": ("s", "t", unit)}
        super().__init__(links, source="s", sink="t")


class Outage(rk.FaultTree):
    def __init__(self, q):
        super().__init__(top(q))


def top(q):
    power = rk.Event("power", probability=q)
    a, b, c = (rk.Event(name, life=rk.Weibull(scale=90, shape=2)) for name in "abc")
    return ((a | power).named("no flow") & (b | power)) | rk.at_least(2, a, b, c)


def models():
    x, pump = sp.Symbol("x", positive=True), rk.Weibull(scale=100, shape=1.5, name="pump")
    kinds = {
        "normal": lambda v: rk.Normal(mean=100 * v, sigma=10),
        "lifetime": lambda v: LogLogistic(median=100 * v, shape=3, name="own"),
        "stress": lambda v: rk.stress_strength(
            stress=rk.Normal(mean=20, sigma=10 * v), strength=rk.Normal(mean=30, sigma=7)
        ),
        "fault tree": lambda v: rk.FaultTree(top(v / 10), name="No water"),
        "part of a tree": lambda v: rk.Series(*rk.FaultTree(top(v / 10)).parts),
        "repairable": lambda v: rk.Repairable(mttf=100 * v, mttr=2),
        "repaired pair": lambda v: rk.Parallel(*[rk.Repairable(mttf=100, mttr=10 * v)] * 2),
        "renewed": lambda v: maintain.renewed(rk.Weibull(scale=100 * v, shape=2), every=15),
        "subclass of Lifetime": lambda v: Wearing(10 * v),
        "subclass of Repairable": lambda v: Pump(10 * v),
        "subclass of Parallel, repaired": lambda v: first.Twins(rk.Repairable(mttf=100, mttr=10 * v)),
        "subclass of Standby": lambda v: Spared(rk.Exponential(rate=v / 10)),
        "subclass of KOutOfN": lambda v: Voted(rk.Weibull(scale=100, shape=2, location=10 * v)),
        "subclass of Network": lambda v: Ring(rk.Exponential(rate=v / 10)),
        "subclass of FaultTree": lambda v: Outage(v / 10),
    }
    return {
        **first.models(),
        **{name: make(0.3) for name, make in kinds.items()},
        **{f"symbolic {name}": make(x) for name, make in kinds.items()},
        "plain lifetime": Gamma(scale=10),
        "subclass of a plain lifetime": SmallGamma(),
        "subclass of Standby, convolved": Spared(pump),
        "subclass of Parallel, renewed": first.Twins(maintain.renewed(pump, every=30)),
        "subclass of Parallel, plain": first.Twins(Gamma(scale=10)),
    }


def results():
    lives = [152, 171, 186, 196, 204, 213, 218, 233, 241, 259, 280, 316]
    data = rk.LifeData(lives, [300, 400], intervals=[(0, 170), (200, 260)], entries=[100])
    return {
        **first.results(),
        "records": data,
        "weibull fit to all kinds of record": fit.weibull(data),
        "weibull fit with a location": fit.weibull(lives, location="fit"),
        "weibull fit of known shape": fit.weibull(lives, shape=2),
        "weibull fit by ranks": fit.weibull(lives, [300], method="ranks-x"),
        "normal fit": fit.normal(data),
        "lognormal fit": fit.lognormal(data),
        "own fit": fit.life(LogLogistic, data),
        "comparison": fit.compare(data),
        "Kaplan–Meier": fit.kaplan_meier(lives, [200, 400]),
        "frontier": rk.allocate.frontier(0.95, current=[0.8, 0.9]),
        "gate": top(0.01),
        "event": rk.Event("power", probability=0.01),
        "cut sets of a tree": rk.FaultTree(top(0.01)).cut_sets(),
    }


if __name__ == "__main__":
    import written_for_second_release  # so that pickles name this module

    first.save(written_for_second_release)

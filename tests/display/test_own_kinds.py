"""Kinds that display has never heard of get a true diagram and true working."""

import ast
import math
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from display.working.test_mttf import check
from display.working.test_reliability import check_arithmetic, lines

import relkit as rk
from relkit._engine.description import Description, Rule


class LogLogistic(rk.Lifetime):
    scale: float
    shape: float

    def formula(self, t):
        return 1 / (1 + (t / self.scale) ** self.shape)


class Gompertz(rk.Lifetime):
    rate: float
    wear_rate: float

    def formula(self, t):
        return np.exp(-self.rate / self.wear_rate * (np.exp(self.wear_rate * t) - 1))


class Erlang(rk.Lifetime):
    rate: float
    n: int

    def formula(self, t):
        return sum((self.rate * t) ** k / math.factorial(k) for k in range(self.n)) * math.exp(-self.rate * t)


class Uniform(rk.Lifetime):
    last: float

    def formula(self, t):
        return np.where(t < self.last, 1 - t / self.last, 0)


class Halved(rk.Weibull):
    def formula(self, t):
        return super().formula(2 * t)


class Lomax(rk.Model):
    """R = (1 + t/scale)^−3, from the three primitives."""

    def __init__(self, scale):
        self._set(scale=scale)

    def _hazards(self, t):
        return 3 * np.log1p(t / self.scale), 3 / (self.scale + t)

    def _formula(self):
        return (1 + rk.t / self.scale) ** -3

    def _draw(self, n, rng):
        return self.scale * rng.pareto(3, n)


class Hidden(Lomax):
    """Its parameter and its formula are out of sight."""

    def __init__(self, scale):
        self._set(_scale=scale)

    scale = property(lambda self: self._scale)

    def _formula(self):
        raise ValueError("no formula")


class Stressed(rk.Exponential):
    """Twice the hazard in its numbers, but its parent's formula."""

    def _hazards(self, t):
        return 2 * self.rate * t, np.full(t.shape, 2 * self.rate)

    def _reliability(self, t):
        return np.exp(-2 * self.rate * t)


class Squared(rk.Weibull):
    def reliability(self, t=None):
        return super().reliability(t) ** 2


class Covered(rk.Parallel):
    def _reliability(self, t):
        return 0.95 * super()._reliability(t)


class Pump(rk.Weibull):
    def __init__(self):
        super().__init__(scale=700, shape=1.2)

    def price(self):
        return 5


class Renewed(Lomax):
    """A kind whose working calls on that of the model inside it."""

    def __init__(self, model, every):
        self._adopt([model], None)
        self._set(model=model, every=every)

    def _hazards(self, t):
        H, h = self.model._hazards(np.append(t % self.every, self.every))
        return t // self.every * H[-1] + H[:-1], h[:-1]

    def _describe(self):
        rule = Rule("renewed every T = {T}", "R(T)**floor(t/T) * R(t - T*floor(t/T))")
        letters = {"R": self.model, "T": self.every}
        return Description(letters, rule, caption=["renewed every {T}"], shape="frame", parts=[self.model])


STRANGERS = {
    "five lines": lambda: LogLogistic(scale=700, shape=2),
    "numpy": lambda: Gompertz(rate=0.001, wear_rate=0.002),
    "a loop": lambda: Erlang(rate=0.002, n=3),
    "cases": lambda: Uniform(last=900),
    "other formula": lambda: Halved(scale=700, shape=2),
    "primitives": lambda: Lomax(500),
    "hidden": lambda: Hidden(500),
    "other numbers": lambda: Stressed(rate=0.001),
    "other reliability": lambda: Squared(scale=700, shape=2),
    "other structure": lambda: Covered(rk.Exponential(rate=0.001), Pump()),
}


@pytest.mark.parametrize("name", STRANGERS)
def test_no_false_arithmetic(name):
    part = STRANGERS[name]()
    for model in (part, rk.Series(part, 0.9), rk.KOutOfN(2, part, part, Pump()), part.given(100)):
        check_arithmetic(model, 400)


@pytest.mark.parametrize("name", ["other numbers", "other reliability"])
def test_an_mttf_that_is_not_the_area_is_not_called_so(name):
    model = STRANGERS[name]()
    area = {"other numbers": 500, "other reliability": 350 * math.sqrt(math.pi / 2)}[name]
    assert "integral" not in repr(rk.explain(model, "mttf")) or check(model) == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize("kind", [Lomax, Hidden])
def test_different_instances_are_kept_apart(kind):
    working = rk.explain(rk.Series(kind(400), kind(100), kind(400)), 400)
    assert [line.sides[-1].text for line in lines(working)] == ["0.125", "0.008", "0.000125"]
    assert check(kind(400)) == pytest.approx(200)


def test_five_lines_get_a_block_and_working(page):
    part = LogLogistic(scale=100, shape=2)
    assert page(rk.draw(part)).texts == ["LogLogistic", "scale = 100", "shape = 2"]
    assert repr(rk.explain(part, 50)).endswith("1/(1 + (t/scale)^shape) = 1/(1 + (50/100)^2) = 0.8")
    assert len(lines(rk.explain(rk.Series(part, LogLogistic(scale=100, shape=3)), 100))) == 3


@pytest.mark.parametrize(
    ("name", "mean"),
    [("five lines", 350 * math.pi), ("a loop", 1500), ("cases", 450), ("other formula", 175 * math.pi**0.5)],
)
def test_the_mttf_of_a_users_lifetime(name, mean):
    assert check(STRANGERS[name]()) == pytest.approx(mean, rel=1e-5)


def test_a_subclass_that_changes_nothing_keeps_its_parents_rule():
    assert "θ × Γ(1 + 1/β)" in repr(rk.explain(Pump(), "mttf"))


def test_a_strangers_block_says_what_it_is(page):
    texts = page(rk.draw(rk.Series(Lomax(500), Stressed(rate=0.001), Covered(0.9, 0.9)))).texts
    assert {"Lomax", "scale = 500", "Stressed", "Covered"} <= set(texts) and "λ = 0.001" not in texts


def test_a_kind_with_a_model_inside_needs_only_its_description(page):
    model = Renewed(rk.Parallel(*[rk.Weibull(scale=100, shape=2)] * 2), 20)
    working = repr(rk.explain(model, 90))
    assert "R[b](20)^4 × R[b](10)" in working
    check_arithmetic(model, 90)
    assert "renewed every 20" in page(rk.draw(model)).texts


def test_a_users_symbols_need_not_be_python_names():
    working = rk.explain(rk.from_hazard(sp.Symbol("lambda", positive=True) * rk.t), 2)
    assert "integral(lambda × u, u = 0 to 2)" in repr(working)


def test_display_knows_no_kind_of_model():
    def kinds(parent):
        return {name for kind in parent.__subclasses__() for name in (kind.__name__, *kinds(kind))}

    for path in (Path(rk.__file__).parent / "display").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
        used = {
            x.name for node in imports if not node.module.startswith("relkit.display") for x in node.names
        }
        used |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert not used & kinds(rk.Model), path

"""Formula, number and simulation agree, on seeded random nestings of every kind of model."""

import copy
import pickle
import random

import numpy as np
import oracle
import pytest
import sympy as sp
from scipy import stats
from sizes import size

import relkit as rk
from relkit import t

# Some of the random systems put a repaired Markov part beside a backup, which draws this one warning.
pytestmark = pytest.mark.filterwarnings("error", "ignore:this system's life ignores repair")
TIMES = np.array([0.05, 0.4, 1, 2.5])
LIVES = 40_000


def random_model(rng, depth, closed_form):
    def number():
        return round(rng.uniform(0.3, 2), 2)

    def unit():
        return rk.Exponential(rate=number())

    def inner():
        return random_model(rng, rng.randrange(depth), closed_form)

    leaves = [
        unit,
        lambda: rk.Weibull(scale=number(), shape=2 * number(), location=rng.choice([0, 0.2])),
        lambda: rk.Lognormal(median=number(), sigma=number() / 2),
        lambda: rk.Series(0.9, unit()),
        lambda: rk.from_hazard(number() + number() * t),
        lambda: rk.from_pdf(2 * t / 9, end=3),
        lambda: rk.from_reliability((1 + t / 4) ** -6),
        lambda: rk.Standby(unit(), unit(), switch=rng.choice([0.9, unit()]), dormant_rate=0.2),
        lambda: rk.LoadSharing(rates=[number(), number()]),
        lambda: rk.beta_factor(rate=number(), beta=0.2, n=3, k=2),
        lambda: rk.Markov({(2, 1): number(), (1, 2): 3, (1, 0): 2, (0, 1): 1}, start=2, up=[2, 1]),
    ]
    nestings = [
        lambda: rk.Series(inner(), inner()),
        lambda: rk.Parallel(inner(), inner()),
        lambda: rk.KOutOfN(2, inner(), inner(), unit()),
        lambda: oracle.bridge(inner(), unit(), 0.8, unit(), inner()),
        lambda: rk.from_path_sets([{1, 2}, {1, 3}], parts={1: inner(), 2: unit(), 3: 0.7}),
        lambda: rk.CommonMode(inner(), rate=0.1),
        lambda: inner().given(0.1),
    ]
    if not closed_form:
        leaves.append(lambda: rk.from_scipy(stats.gamma(2, scale=number())))
        nestings += [
            lambda: rk.Standby(inner(), 0.0, inner(), switch=0.9, dormant_rate=rng.choice([0, 0.3])),
            lambda: rk.Standby(unit(), inner(), switch=rk.Series(0.95, rk.Weibull(scale=2, shape=2))),
        ] * 2
    return rng.choice(nestings if depth else leaves)()


@pytest.mark.parametrize("seed", range(size(10, 40)))
def test_the_formula_gives_the_number(seed):
    model = random_model(random.Random(seed), seed % 3, closed_form=True)
    for measure in (model.reliability, model.unreliability, model.pdf, model.hazard):
        formula = measure(t)
        assert [float(formula.subs(t, time).evalf(30)) for time in TIMES] == pytest.approx(
            measure(TIMES), rel=1e-7, abs=1e-13
        )


@pytest.mark.parametrize("seed", range(size(15, 60)))
def test_the_simulation_gives_the_number(seed):
    model = random_model(random.Random(seed), seed % 3, closed_form=False)
    lives, R = model.simulate(LIVES, seed=seed), model.reliability(TIMES)
    share = (lives[:, None] > TIMES).mean(axis=0)
    assert np.all(np.abs(share - R) <= 4.5 * np.sqrt(R * (1 - R) / LIVES) + 2 / LIVES)
    assert abs(lives.mean() - model.mttf()) <= 4.5 * model.std() / np.sqrt(LIVES)
    assert model.reliability(model.median()) == pytest.approx(0.5)


@pytest.mark.parametrize("seed", range(size(3, 12)))
def test_symbolic_rates_give_the_numeric_answers(seed):
    def system(rates):
        rng, units = random.Random(seed), [oracle.Reference(rk.Exponential(rate=r), None, []) for r in rates]
        units.append(oracle.Reference(rk.Standby(units[0].model, units[1].model, switch=0.9), None, []))
        return oracle.random_system(rng, lambda: rng.choice(units), 1).model

    values = dict(zip(sp.symbols("a b c"), (0.3, 1.1, 2.3), strict=True))
    symbolic, numeric = system(values), system(values.values())
    for ask in (lambda m: m.reliability(0.7), lambda m: m.hazard(0.7), lambda m: m.mttf(), lambda m: m.std()):
        assert float(sp.sympify(ask(symbolic)).subs(values)) == pytest.approx(ask(numeric), rel=1e-9)


def test_an_unevaluated_standby_formula_has_the_right_value():
    unit = rk.Weibull(scale=1, shape=2)
    model = rk.Standby(rk.Series(0.8, unit), unit, switch=rk.Exponential(rate=0.3), dormant_rate=0.2)
    assert float(model.reliability(t).subs(t, 1).evalf()) == pytest.approx(model.reliability(1), rel=1e-9)


def test_textbook_formulas():
    lam, mu, p, theta, beta = sp.symbols("lambda mu p theta beta", positive=True)
    unit, wearing = rk.Exponential(rate=lam), rk.Weibull(scale=theta, shape=beta)
    repaired = rk.Markov({("up", "down"): lam, ("down", "up"): mu}, start="up", up="up")
    pair = rk.Markov({(2, 1): 2 * lam, (1, 2): mu, (1, 0): lam}, start=2, up=[2, 1])
    for found, expected in [
        (rk.Parallel(unit, unit, unit).mttf(), 11 / (6 * lam)),
        (unit.given(theta).reliability(t), sp.exp(-lam * t)),
        (rk.Series(unit, rk.Exponential(rate=mu)).design_life(p), -sp.log(p) / (lam + mu)),
        (rk.Series(wearing, wearing).mttf(), theta * 2 ** (-1 / beta) * sp.gamma(1 + 1 / beta)),
        (oracle.bridge(*[p] * 5).reliability(), 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5),
        (rk.Standby(unit, unit, switch=p).reliability(t), (1 + p * lam * t) * sp.exp(-lam * t)),
        (rk.Standby(unit, unit, dormant_rate=mu).mttf(), 1 / lam + 1 / (lam + mu)),
        (rk.Series(*[rk.ThreeState(open=p, short=mu)] * 2).reliability(), (1 - p) ** 2 - mu**2),
        (repaired.availability(t), (mu + lam * sp.exp(-(lam + mu) * t)) / (lam + mu)),
        (repaired.mtbf(), 1 / lam + 1 / mu),
        (pair.mttf(), (3 * lam + mu) / (2 * lam**2)),
        (rk.from_pdf(1 / theta, end=theta).mttf(), theta / 2),
    ]:
        assert sp.simplify(found - expected) == 0


def test_shapes_of_answers():
    unit = rk.Weibull(scale=1, shape=2)
    assert type(unit.reliability(np.int64(1))) is float
    assert unit.hazard([[1, 2, 3]]).tolist() == [[2, 4, 6]]
    assert unit.pdf([]).shape == (0,)
    assert rk.Series(0.9, 0.5).reliability(range(2)).tolist() == [0.45, 0.45]


def test_a_seed_repeats_a_simulation_and_each_mention_is_its_own_part():
    unit = rk.Exponential(rate=1)
    pair = rk.Parallel(unit, unit)
    assert np.array_equal(pair.simulate(1000, seed=3), pair.simulate(1000, seed=3))
    assert pair.simulate(100_000, seed=3).mean() == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize("seed", range(size(3, 15)))
def test_a_model_is_unchangeable_and_can_be_typed_back_copied_and_pickled(seed):
    model = random_model(random.Random(seed), 1, closed_form=True).named("$a_<b>")
    with pytest.raises(AttributeError, match="cannot be changed"):
        model.name = "other"
    R = model.reliability(TIMES)
    typed = eval(repr(model), {name: getattr(rk, name) for name in rk.__all__})
    for same in (typed, copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert same.reliability(TIMES) == pytest.approx(R) and same.name == "$a_<b>"


def test_parameters_can_be_read():
    life = rk.Lognormal(median=20, sigma=2)
    assert (life.median, life.median(), life.sigma, rk.Exponential(mttf=4).rate) == (20, 20, 2, 0.25)

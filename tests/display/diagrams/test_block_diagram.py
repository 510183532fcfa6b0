import random
from itertools import permutations

import pytest
import sympy as sp
from display.systems import bridge
from sizes import size

import relkit as rk

LAM, MU, P = sp.symbols("lambda_1 mu p", positive=True)
UNIT, PUMP = rk.Exponential(rate=0.003), rk.Weibull(scale=100, shape=1.2, name="pump")


def chain(count):
    rates = {pair: rate for i in range(count - 1) for pair, rate in (((i, i + 1), LAM), ((i + 1, i), MU))}
    return rk.Markov(rates, start=0, up=range(count - 1))


def random_system(rng, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice([UNIT, PUMP, 0.99, PUMP.given(20), rk.Standby(UNIT, UNIT, switch=0.9)])
    parts = [random_system(rng, depth - 1) for _ in range(rng.randint(2, 3))]
    kinds = [
        rk.Series,
        rk.Parallel,
        lambda *p: rk.KOutOfN(2, *p),
        lambda *p: bridge(*(*p, 0.9, 0.9, 0.9)[:5]),
    ]
    system = rng.choice(kinds)(*parts)
    return system.named("cooling") if rng.random() < 0.2 else system


# Each model, with text that its diagram must hold.
GALLERY = {
    "number": (0.9, ["R = 0.9"]),
    "plant": (rk.Series(rk.Parallel(PUMP, PUMP), UNIT, 0.99), ["pump 1", "pump 2", "θ = 100", "λ = 0.003"]),
    "voter": (rk.KOutOfN(2, P, P, P), ["2/3", "R = p"]),
    "bridge": (bridge(*[0.9] * 5), list("ABCDE")),
    "cuts": (rk.from_cut_sets([{"A", "B"}, {"A", "C"}], parts=dict.fromkeys("ABC", 0.9)), ["C"]),
    "paths": (rk.from_path_sets([{"A", "B"}, {"A", "C"}], parts=dict.fromkeys("ABC", 0.9)), ["C"]),
    "standby": (
        rk.Standby(UNIT, UNIT, UNIT, switch=0.95, dormant_rate=1e-4),
        ["switch works: p = 0.95", "while waiting: λ = 0.0001"],
    ),
    "switch life": (rk.Standby(PUMP, rk.Parallel(UNIT, UNIT), switch=UNIT), ["switch: λ = 0.003"]),
    "common": (rk.CommonMode(rk.Parallel(UNIT, UNIT), rate=1e-5), ["common cause", "λ = 10⁻⁵"]),
    "sharing": (rk.LoadSharing(rates=[LAM, 3 * LAM]), ["1 working: rate 3λ₁ each"]),
    "three states": (rk.Series(*[rk.ThreeState(open=0.05, short=0.1)] * 2), ["open 0.05", "short 0.1"]),
    "aged": (rk.Parallel(PUMP, UNIT).given(50), ["still working at age 50"]),
    "own": (
        rk.Series(
            rk.from_hazard(rk.t / 50), rk.from_pdf(200 / (rk.t + 10) ** 3), rk.Lognormal(median=9, sigma=2)
        ),
        ["h(t) = t/50", "f(t) = 200/(t + 10)³", "median 9"],
    ),
    "letters": (
        rk.Series(rk.Exponential(rate=sp.Symbol("lambda_c")), sp.Symbol("R_1"), rk.Exponential(rate=MU)),
        ["rate λc", "R₁", "λ = μ"],
    ),
    "short cut": (rk.Markov({(2, 0): MU, (2, 1): 2 * LAM, (1, 0): LAM + MU}, start=2, up=[2, 1]), ["2λ₁"]),
    "awkward name": (rk.Fixed(0.9, name=r"$\x$ <a_b>"), [r"$\x$ <a_b>"]),
    "long series": (rk.Series(*[0.99] * 25), ["13", "25"]),
    "huge series": (rk.Series(*[0.99] * 10_000), ["9,995 more", "10000"]),
    "50 of 100": (rk.KOutOfN(50, *[UNIT] * 100), ["50/100", "95 more"]),
    "two states": (rk.Markov({("up", "down"): LAM, ("down", "up"): MU}, start="up", up=["up"]), ["λ₁", "μ"]),
    "long chain": (chain(11), ["start", "10"]),
    "square": (
        rk.Markov(
            {
                pair: rate
                for a, b in [
                    ("both up", "A down"),
                    ("both up", "B down"),
                    ("A down", "none"),
                    ("B down", "none"),
                ]
                for pair, rate in (((a, b), 0.001), ((b, a), 0.25))
            }
            | {("both up", "none"): 1e-5},
            start="both up",
            up=["both up", "A down", "B down"],
        ),
        ["10⁻⁵"],
    ),
    "complete": (rk.Markov(dict.fromkeys(permutations("abcd", 2), 0.5), start="a", up=["a", "b"]), ["d"]),
    "Markov part": (rk.Series(chain(3), UNIT), ["3 states"]),
}


@pytest.mark.parametrize("name", GALLERY)
def test_every_kind_of_model_is_drawn_cleanly(name, page):
    model, expected = GALLERY[name]
    drawn = page(rk.draw(model))
    assert set(expected) <= set(drawn.texts)
    assert drawn.collisions() == drawn.struck() == []


@pytest.mark.parametrize("seed", range(size(3, 12)))
def test_random_nestings_are_drawn_cleanly(seed, page):
    drawn = page(rk.draw(random_system(random.Random(seed), 3)))
    assert drawn.collisions() == drawn.struck() == []


def test_labels_are_the_names_that_cut_sets_use(page):
    plant = rk.Series(
        rk.Parallel(PUMP, PUMP), rk.Parallel(0.9, 0.9, name="valves"), rk.Standby(UNIT, UNIT), 0.9
    )
    assert set(map(str, set().union(*plant.cut_sets()))) <= set(page(rk.draw(plant)).texts)


def test_a_time_adds_each_reliability(page):
    texts = page(rk.draw(rk.Parallel(UNIT, UNIT, UNIT), 400)).texts
    assert texts.count("R(400) = 0.301194") == 3 and "System: R(400) = 0.658752" in texts


def test_a_spare_is_not_given_the_reliability_of_a_running_unit(page):
    texts = page(rk.draw(rk.Standby(UNIT, UNIT, UNIT), 400)).texts
    assert [text for text in texts if "R(400)" in text] == ["System: R(400) = 0.879487"]


def test_alt_text_describes_the_system():
    assert rk.draw(rk.Series(rk.Parallel(PUMP, PUMP), 0.99)).alt == (
        "Block diagram: series of [parallel of [2 times pump (θ = 100, β = 1.2)]; a block (R = 0.99)]."
    )


def test_a_deep_and_wide_system_is_abbreviated(page):
    system = UNIT
    for level in range(8):
        system = (rk.Series if level % 2 else rk.Parallel)(system, system, system)
    drawn = page(rk.draw(system))
    assert any("not shown" in text for text in drawn.texts) and drawn.collisions() == []


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: rk.draw("pump"), TypeError, "draw takes a model"),
        (lambda: rk.draw(PUMP, -1), ValueError, "time"),
        (lambda: rk.draw(chain(40)), ValueError, "24 states"),
        (
            lambda: rk.draw(
                rk.Network({f"L{i}": (i, i + 1, 0.9) for i in range(200)}, source=0, sink=200),
            ),
            ValueError,
            "too large to draw",
        ),
    ],
)
def test_refusals(make, error, words):
    with pytest.raises(error, match=words):
        make()

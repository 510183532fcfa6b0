import itertools
import math
import random
import re

import pytest
import sympy as sp
from display.systems import bridge
from scipy.stats import gamma, norm
from sizes import size

import relkit as rk

LAM, MU, P, Q = sp.symbols("lambda_1 mu p q", positive=True)
UNIT, OTHER, THIRD = (rk.Exponential(rate=rate) for rate in (0.003, 0.005, 0.0011))
PUMP = rk.Weibull(scale=700, shape=1.2, name="pump")
VALVE, DIODE = rk.ThreeState(open=0.05, short=0.1), rk.ThreeState(open=0.02, short=0.3)
PARTS = dict(zip("ABCDE", [0.9, 0.8, UNIT, PUMP, 0.55], strict=True))
NUMBER = r"(?<![\w.])\d+\.\d+"
FUNCTIONS = {"exp": math.exp, "ln": math.log, "Φ": norm.cdf, "factorial": math.factorial, "C": math.comb}


def lines(working):
    return [line for _, section in working.sections for line in section]


def python(text):
    text = re.sub(r" for (\w) = (\d+) to (\d+)", r" for \1 in range(\2, \3 + 1)", text)
    return text.replace("×", "*").replace("^", "**").replace("k!", "factorial(k)")


def python_from_latex(tex):
    tex = re.sub(r"\\sum_\{(\w)=(\d+)\}\^\{(\d+)\}(.*)", r"sum(\4 for \1 = \2 to \3)", tex)
    tex = re.sub(r"\\binom\{(\d+)\}\{i\}", r"C(\1, i)", tex)
    tex = re.sub(r"\\left|\\right|\\bigg[lr]", "", tex).replace(r"\Phi", "Φ").replace(r"\ln", "ln")
    tex = tex.replace("e^{", "exp(").replace("}{", ")/(").replace(r"\times", "×")
    tex = re.sub(r"\\d?frac", "", tex)
    tex = tex.replace(r"\,", " × ").translate(str.maketrans("[{]}", "(())"))
    return python(re.sub(r"(?<=[\d)])\s+(?=\()", " × ", tex))


def value_and_slack(text):
    """What a side comes to, and how far that could move if its numbers were rounded from exact ones."""
    source = python(text)
    value = eval(source, dict(FUNCTIONS))
    slack = 4e-16
    for found in re.finditer(NUMBER, source):
        if len(found[0].replace(".", "").lstrip("0")) >= 4:
            nudged = float(found[0]) + 0.51 * 10.0 ** -len(found[0].split(".")[1])
            slack += abs(
                eval(f"{source[: found.start()]}{nudged!r}{source[found.end() :]}", dict(FUNCTIONS)) - value
            )
    return value, slack + 1e-9 * min(value, 1 - value)


def is_arithmetic(text):
    return not re.search(r"[^\W\d]", re.sub(r"exp|ln|Φ|sum|for [ki] =|to|[kiC]|(?<=\d)e", "", text))


def check_arithmetic(model, time=None):
    """Each side of each line comes to the line's result, and the last result is the model's reliability."""
    results = {}
    for _, symbols, sides in lines(rk.explain(model, time)):
        result, result_slack = value_and_slack(sides[-1].text)
        for side in sides[:-1]:
            text = re.sub(r"[Rq]\[[^]]+\](\([\d.e-]+\))?", lambda found: f"({results[found[0]]})", side.text)
            if is_arithmetic(text):
                value, slack = value_and_slack(text)
                assert abs(value - result) <= 1.1 * (slack + result_slack), (side.text, result)
            if is_arithmetic(side.text):
                assert eval(python_from_latex(side.unbroken), dict(FUNCTIONS)) == pytest.approx(value), (
                    side.tex
                )
        for symbol in symbols:
            assert symbol.text not in results
            results[symbol.text] = sides[-1].text
    assert symbol.text == "R"
    assert abs(result - model.reliability(time)) <= result_slack


# Each model, with words that its working must hold.
MODELS = {
    "part": (PUMP, "exp(-(400/700)^1.2)"),
    "late start": (rk.Weibull(scale=700, shape=2, location=150), "(400 - 150)/700"),
    "not started": (rk.Weibull(scale=700, shape=2, location=500), "cannot fail before t = 500"),
    "lognormal": (rk.Lognormal(median=900, sigma=0.7), "Φ(ln(400/900)/0.7)"),
    "plant": (rk.Series(rk.Parallel(PUMP, PUMP), UNIT, 0.99), "pump 1 and pump 2 (each Weibull)"),
    "equal groups": (rk.Series(*[rk.Parallel(UNIT, OTHER)] * 3), "R[a]^3"),
    "2 of 3": (rk.KOutOfN(2, 0.9, 0.9, 0.9), "3 × 0.9^2 × (1 - 0.9) + 0.9^3"),
    "2 of 3, unequal": (rk.KOutOfN(2, UNIT, PUMP, 0.7), "at least 2 of"),
    "2 of 9": (rk.KOutOfN(2, *[UNIT] * 9), "1 - ("),
    "50 of 100": (rk.KOutOfN(50, *[0.55] * 100), "C(100, i) × 0.55^i"),
    "perfect part": (rk.Series(0.9, 1), "0.9 × 1 = 0.9"),
    "bridge": (bridge(*PARTS.values()), "by conditioning on E"),
    "cut sets": (
        rk.from_cut_sets(list(map(set, ["AB", "CD", "AED", "BEC"])), parts=PARTS),
        "conditioning on E",
    ),
    "path sets": (
        rk.from_path_sets([{"A", "B"}, {"A", "C"}, {"D", "E"}], parts=PARTS),
        "B and C in parallel",
    ),
    "cold": (rk.Standby(UNIT, UNIT, UNIT), "0.301194 + 0.361433 + 0.216860 = 0.879487"),
    "switch": (rk.Standby(UNIT, UNIT, UNIT, switch=0.9), "0.9 × 0.003 × 400"),
    "many spares": (rk.Standby(*[UNIT] * 9, switch=0.9), "for k = 0 to 8"),
    "warm": (rk.Standby(*[UNIT] * 4, dormant_rate=0.001), "0.003/0.001"),
    "warm pair": (rk.Standby(UNIT, UNIT, switch=0.9, dormant_rate=0.001), "0.9 × 0.003/0.001"),
    "unequal pair": (rk.Standby(UNIT, OTHER, switch=THIRD, dormant_rate=1e-4), "switch failing at rate s"),
    "rates that cancel": (rk.Standby(UNIT, OTHER, dormant_rate=0.002), "0.003 × 400 × exp"),
    "three unequal": (rk.Standby(UNIT, OTHER, THIRD), "0.005/(0.005 - 0.003)"),
    "wearing spares": (rk.Standby(PUMP, PUMP), "by numerical convolution"),
    "common mode": (rk.CommonMode(rk.Parallel(UNIT, UNIT), rate=1e-4), "common cause"),
    "beta factor": (rk.beta_factor(rate=0.003, beta=0.1, n=3, k=2), "exp(-0.0027 × 400)"),
    "sharing": (rk.LoadSharing(rates=[0.001, 0.005]), "2 × 0.001"),
    "even sharing": (rk.LoadSharing(rates=[0.001, 0.002]), "λ = 0.002 throughout"),
    "much sharing": (rk.LoadSharing(rates=[0.001, 0.002, 0.005, 0.007]), "state equations"),
    "valves": (rk.Series(VALVE, VALVE, VALVE), "1 - 0.142625 - 0.001 = 0.856375"),
    "voting valves": (rk.KOutOfN(2, VALVE, DIODE, rk.Parallel(VALVE, DIODE)), "0.05 × 0.02"),
    "bridge of valves": (bridge(VALVE, DIODE, VALVE, VALVE, DIODE), "with E open"),
    "aged part": (rk.Series(PUMP.given(100), PUMP, 0.9), "exp(-(500/700)^1.2)"),
    "aged system": (rk.Parallel(PUMP, UNIT).given(50), "works at age 50"),
    "very old": (rk.Weibull(scale=1000, shape=1.01).given(1e6), "hazard"),
    "own": (rk.Series(rk.from_hazard(rk.t / 5e5), rk.from_reliability(lambda t: 1 / (1 + t))), "0.852144"),
    "own formulas": (
        rk.Series(rk.from_pdf(200 / (rk.t + 10) ** 3), rk.from_reliability(1 - (rk.t / 900) ** 4, end=900)),
        "1 - integral(200/(u + 10)^3, u = 0 to 400)",
    ),
    "SciPy": (rk.from_scipy(gamma(3, scale=100)), "gamma(3, scale=100)"),
    "fixed spares": (rk.Standby(0.9, 0.8), "each tried"),
    "Markov": (rk.Markov({(2, 1): 0.002, (1, 2): 0.1, (1, 0): 0.001}, start=2, up={2, 1}), "Markov"),
    "tiny": (rk.Parallel(*[rk.Exponential(rate=2.5e-15)] * 3), "1 - (1e-12)^3 = 1 - 1e-36"),
    "long series": (rk.Series(*[0.9999] * 10_000), "1, 2, 3 and 9,997 more (each as given)"),
    "all different": (rk.Series(*(1 - 1e-7 * i for i in range(1, 2001))), "the other 1,997 parts"),
    "a wide vote": (rk.KOutOfN(30, *(0.5 + i / 200 for i in range(60))), "57 more"),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_kind_of_model(name):
    model, words = MODELS[name]
    assert words in repr(rk.explain(model, 400))
    check_arithmetic(model, 400)


@pytest.mark.parametrize("time", [0, 1e-3, 30_000])
@pytest.mark.parametrize("name", ["plant", "lognormal", "bridge", "cold", "warm", "sharing", "aged system"])
def test_extreme_times(name, time):
    check_arithmetic(MODELS[name][0], time)


def random_system(rng, depth, leaves):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(leaves)
    parts = [random_system(rng, depth - 1, leaves) for _ in range(rng.randint(2, 4))]
    kind = rng.choice([rk.Series, rk.Parallel, lambda *p: rk.KOutOfN(2, *p), lambda *p: bridge(*(p * 3)[:5])])
    return kind(*parts).named(rng.choice(["a", "cooling"])) if rng.random() < 0.2 else kind(*parts)


@pytest.mark.parametrize("seed", range(size(7, 30)))
def test_random_nestings(seed):
    leaves = (
        [UNIT, PUMP, rk.Fixed(0.99), PUMP.given(20), rk.Standby(UNIT, UNIT)] if seed % 3 else [VALVE, DIODE]
    )
    check_arithmetic(random_system(random.Random(seed), 3, leaves), 400)


@pytest.mark.parametrize("seed", range(size(10, 40)))
def test_random_networks_and_their_sets(seed):
    rng = random.Random(seed)
    ends = [(0, 2), (2, 1), *(rng.sample(range(5), 2) for _ in range(rng.randint(2, 7)))]
    reached = {0, 1, 2} | {node for pair in ends if min(pair) < 3 for node in pair}
    links = {f"L{i}": (a, b, rng.choice([0.9, 0.75, 0.6])) for i, (a, b) in enumerate(ends) if a in reached}
    network = rk.Network(links, source=0, sink=1)
    check_arithmetic(network)
    for build, sets in ((rk.from_cut_sets, network.cut_sets()), (rk.from_path_sets, network.path_sets())):
        check_arithmetic(build(sets, parts={name: links[name][2] for name in sorted(set().union(*sets))}))


def test_the_bridge_as_a_student_would_write_it():
    assert repr(rk.explain(bridge(*[0.9] * 5))).splitlines() == [
        "Reliability",
        "  Parts A, B, C, D and E (each as given): R[A] = R[B] = R[C] = R[D] = R[E] = 0.9",
        "  Group a (A and B in parallel, with E working), and likewise b (C and D in parallel, with E "
        "working): R[a] = R[b] = 1 - (1 - R[A]) × (1 - R[B]) = 1 - (1 - 0.9)^2 = 0.99",
        "  Group c (a and b in series, with E working): R[c] = R[a] × R[b] = 0.99^2 = 0.9801",
        "  Group d (A and C in series, with E failed), and likewise e (B and D in series, with E "
        "failed): R[d] = R[e] = R[A] × R[C] = 0.9^2 = 0.81",
        "  Group f (d and e in parallel, with E failed): "
        "R[f] = 1 - (1 - R[d]) × (1 - R[e]) = 1 - (1 - 0.81)^2 = 0.9639",
        "  System (by conditioning on E): "
        "R = R[E] × R[c] + (1 - R[E]) × R[f] = 0.9 × 0.9801 + (1 - 0.9) × 0.9639 = 0.97848",
    ]


@pytest.mark.parametrize(
    ("model", "time"),
    [
        (bridge(P, P, Q, Q, 0.9), None),
        (rk.KOutOfN(2, P, Q, P), None),
        (rk.Series(rk.Parallel(*[rk.Exponential(rate=LAM)] * 2), rk.Weibull(scale=MU, shape=2), P), None),
        (rk.Standby(*[rk.Exponential(rate=LAM)] * 3, switch=P), rk.t),
        (rk.Standby(rk.Exponential(rate=LAM), rk.Exponential(rate=MU)), 2),
        (rk.LoadSharing(rates=[LAM, MU]), rk.t),
        (rk.Weibull(scale=MU, shape=2).given(Q), rk.t),
        (rk.Parallel(*[rk.ThreeState(open=Q, short=LAM)] * 2), None),
        (rk.Parallel(UNIT, PUMP), None),
    ],
)
def test_formulas(model, time):
    values = {LAM: 0.3, MU: 1.7, P: 0.8, Q: 0.45, rk.t: 1.3}
    names = {str(symbol): value for symbol, value in values.items()} | FUNCTIONS
    for _, _, sides in lines(rk.explain(model, time)):
        filled = [side.text for side in sides if not re.search(r"[Rq]\[|[λθβ]|\ba_", side.text)]
        results = [eval(python(text), names) for text in filled]
        assert results == pytest.approx([results[-1]] * len(results), rel=1e-5)
    assert results[-1] == pytest.approx(float(model.reliability(time or rk.t).subs(values)), rel=1e-5)


def test_labels_are_those_of_the_cut_sets():
    plant = rk.Series(
        rk.Parallel(PUMP, PUMP), rk.Parallel(0.9, 0.8, name="valves"), rk.Standby(UNIT, UNIT), 0.7
    )
    symbols = {symbol.text for line in lines(rk.explain(plant, 10)) for symbol in line.symbols}
    assert {f"R[{name}]" for name in set().union(*plant.cut_sets())} <= symbols


def test_vast_systems_are_abbreviated():
    doubled, chain = UNIT, PUMP
    for level in range(10):
        doubled = (rk.Series if level % 2 else rk.Parallel)(doubled, doubled, doubled)
    for level in range(60):
        chain = (rk.Series if level % 2 else rk.Parallel)(chain, 0.5 + level / 200)
    grid = {
        f"{x}{y}{way}": ((x, y), (x + way, y + 1 - way), 0.9)
        for x, y, way in itertools.product(range(4), range(4), range(2))
    }
    for model in (doubled, chain, rk.Network(grid, source=(0, 0), sink=(3, 3))):
        assert len(lines(rk.explain(model, 400))) <= 40
        check_arithmetic(model, 400)


def test_the_handouts_set_every_formula_and_show_names_as_typed():
    pytest.importorskip("pypandoc")
    from relkit.course.handouts.formulas import translate
    from relkit.course.handouts.markup import from_markdown

    names = [r"$\x$ <a_b>", "*50%* & #1", "1. λ_{", "насос"]
    awkward = rk.Series(*(rk.Fixed(0.5 + i / 10, name=name) for i, name in enumerate(names)), name="`A` | B")
    page = from_markdown(rk.explain(awkward)._repr_markdown_())
    assert all(name in page.get_text() for name in [*names, "`A` | B"])
    assert len(page.select("li")) == 5
    everything = "\n\n".join(rk.explain(model, 400)._repr_markdown_() for model, _ in MODELS.values())
    assert translate(page.select("tex") + from_markdown(everything).select("tex")) == []


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("pump",), TypeError, "explain takes a model"),
        ((PUMP, -1), ValueError, "time"),
        ((PUMP, [1, 2]), TypeError, "time"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        rk.explain(*arguments)

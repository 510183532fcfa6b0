"""Every printed side of an MTTF's working is read back as Python, and must come to the line's result."""

import math
import re

import numpy as np
import pytest
import sympy as sp
from display.systems import bridge
from display.working.test_reliability import MODELS, lines, python
from scipy.integrate import quad

import relkit as rk

LAM, MU, BETA = sp.symbols("lambda_1 mu beta", positive=True)
VALUES = {"lambda_1": 0.3, "mu": 1.7, "beta": 2.5}
NAMES = {"exp": math.exp, "Γ": math.gamma, "sqrt": math.sqrt, "pi": math.pi, "gamma": math.gamma} | VALUES


def unit(rate):
    return rk.Exponential(rate=rate)


def weibull(scale, shape):
    return rk.Weibull(scale=scale, shape=shape)


def repaired_pair(rate, repair, names=(2, 1, 0)):
    a, b, c = names
    return rk.Markov({(a, b): 2 * rate, (b, a): repair, (b, c): rate}, start=a, up={a, b})


def value(text, **more):
    if found := re.fullmatch(r"integral\((.*), t = 0 to (.*)\)", text):
        return quad(lambda t: value(found[1], t=t), 0, float(found[2].replace("∞", "inf")))[0]
    return eval(python(text), NAMES | more)


def check(model):
    """The MTTF that the working arrives at."""
    working = lines(rk.explain(model, "mttf"))
    known = {line.symbols[0].text: line.sides[-1].text for line in working}
    if start := next((side.text for side in working[-1].sides if side.text.startswith("T[")), None):
        known[start] = known["MTTF"]
    mean = value(known["MTTF"])
    for _, (symbol,), sides in working:
        texts = [side.text for side in sides if not re.search(r"R\(t\)|[λθβσγ]|\b[pcm]\b", side.text)]
        texts = [re.sub(r"(MTTF|T)\[[^]]+\]", lambda found: f"({known[found[0]]})", x) for x in texts]
        assert texts
        if symbol.text == "R(t)":
            for t in (0, mean / 3, 2 * mean):
                assert value(texts[0], t=t) == pytest.approx(value(texts[-1], t=t), abs=2e-5)
        elif not any("T[" in text for text in texts):
            assert list(map(value, texts)) == pytest.approx(
                [value(known[symbol.text])] * len(texts), rel=3e-4
            )
    return mean


# A model, its MTTF from a closed form or the course's examples, and words that its working must hold.
CASES = {
    "exponential": (unit(0.00034), 2941.18, "1/λ = 1/0.00034"),
    "Weibull": (weibull(100, 2), 50 * math.sqrt(math.pi), "100 × Γ(1 + 1/2) = 100 × 0.886227"),
    "lognormal": (rk.Lognormal(median=900, sigma=0.7), 900 * math.exp(0.245), "m × exp(σ^2/2)"),
    "series": (rk.Series(unit(0.003), unit(0.003), unit(0.004)), 100, "2 × 0.003 + 0.004 = 0.01"),
    "series with a fixed part": (rk.Series(unit(0.01), 0.9), 90, "0.9/0.01"),
    "long series": (rk.Series(*[unit(1e-6)] * 1000), 1000, "1000 × 1e-6"),
    "one shape": (rk.Series(weibull(30, 2), weibull(40, 2)), 12 * math.sqrt(math.pi), "^(-1/2) = 24"),
    "three unequal": (rk.Parallel(*map(unit, (0.065e-3, 0.18e-3, 0.96e-3))), 16877.3, "+ 1/0.001205"),
    "2 of 3": (rk.KOutOfN(2, *[unit(0.01)] * 3), 500 / 6, "3/0.02 - 2/0.03 = 150 - 66.6667"),
    "parallel Weibulls": (rk.Parallel(*[weibull(1, 0.5)] * 2), 3.5, "Γ(1 + 1/0.5)"),
    "common mode": (rk.CommonMode(rk.Parallel(*[unit(0.000253)] * 2), rate=1e-5), 5666.58, "2/0.000263"),
    "spares": (rk.Standby(*[unit(0.003)] * 3), 1000, "(n + 1)/λ = (2 + 1)/0.003"),
    "spares in series": (rk.Series(rk.Standby(unit(3), unit(3)), unit(5)), 11 / 64, "1/8 + 3/8^2"),
    "unlike spares": (
        rk.Standby(weibull(100, 0.5), rk.Parallel(unit(0.01), unit(0.01)), switch=0.9),
        335,
        "MTTF[unit 1] + p × MTTF[unit 2] = 200 + 0.9 × 150",
    ),
    "repair": (repaired_pair(0.001, 0.1), 51500, "T[1] = 1/(0.1 + 0.001) + 0.1/(0.1 + 0.001) × T[2]"),
    "awkward states": (repaired_pair(1, 2, ["$a_b", (1, "x"), "<down>"]), 2.5, "from state $a_b"),
    "own": (rk.from_reliability(100 / (rk.t + 10) ** 2), 10, "by numerical integration"),
    "own with an end": (rk.from_reliability(1 - (rk.t / 900) ** 4, end=900), 720, "t = 0 to 900"),
    "two shapes": (rk.Series(weibull(1, 2), unit(1)), 0.545641, "by numerical integration"),
    "symbols in series": (rk.Series(unit(LAM), unit(MU)), 0.5, "1/(lambda_1 + mu)"),
    "symbols in parallel": (rk.Parallel(unit(LAM), unit(MU)), 1 / 0.3 + 1 / 1.7 - 0.5, "- 1/(lambda_1 + mu)"),
    "three alike": (rk.Parallel(*[unit(LAM)] * 3), 11 / 1.8, "11/(6*lambda_1)"),
    "bridge": (bridge(*[unit(LAM)] * 5), 49 / 18, "49/(60*lambda_1)"),
    "symbolic shape": (rk.Series(*[weibull(MU, BETA)] * 2), 1.7 * 2**-0.4 * math.gamma(1.4), "one shape"),
    "symbolic repair": (repaired_pair(LAM, MU), 2.6 / 0.18, "Solving them together"),
    "symbolic spares": (rk.Standby(*[unit(LAM)] * 3), 10, "3/lambda_1"),
}


@pytest.mark.parametrize("name", CASES)
def test_known_answers(name):
    model, expected, words = CASES[name]
    assert words in repr(rk.explain(model, "mttf"))
    assert check(model) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", [name for name, (model, _) in MODELS.items() if model.timed])
def test_every_kind_comes_to_the_area_under_its_curve(name):
    model = MODELS[name][0]
    if name == "path sets":  # two fixed parts make a path
        assert repr(rk.explain(model, "mttf")).endswith("= ∞")
        return
    mean, x = check(model), np.linspace(-14, 12, 5201)
    assert 0.005 * np.sum(np.exp(x) * model.reliability(mean * np.exp(x))) == pytest.approx(1, rel=1e-4)


def test_no_closed_form_is_admitted():
    assert "no closed form" in repr(rk.explain(rk.Series(weibull(MU, 1.5), unit(LAM)), "mttf"))


def test_the_formula_is_followed_by_the_mttf():
    pair = rk.Parallel(unit(LAM), unit(LAM))
    assert repr(rk.explain(pair)) == f"{rk.explain(pair, rk.t)!r}\n{rk.explain(pair, 'MTTF')!r}"
    assert "MTTF" not in repr(rk.explain(pair, 10)) + repr(rk.explain(rk.Parallel(0.9, 0.9)))


def test_the_handouts_set_every_formula():
    pytest.importorskip("pypandoc")
    from relkit.course.handouts.formulas import translate
    from relkit.course.handouts.markup import from_markdown

    everything = "\n\n".join(rk.explain(model, "mttf")._repr_markdown_() for model, *_ in CASES.values())
    assert translate(from_markdown(everything).select("tex")) == []


def test_refusals():
    with pytest.raises(ValueError, match="cannot have an MTTF"):
        rk.explain(rk.Series(0.9, 0.8), "mttf")
    with pytest.raises(TypeError, match='or "mttf"'):
        rk.explain(unit(1), "mean")

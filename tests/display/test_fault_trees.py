"""A fault tree's picture and working."""

import random
import re

import oracle
import pytest
import sympy as sp
from sizes import size
from test_fault_trees import A, B, C, events, random_tree

import relkit as rk

PUMP = rk.Event("pump $1$ <b>_x stops, and has a long name", life=rk.Weibull(scale=100, shape=2))
SUPPORT = (A | PUMP).named("support lost")
PLANT = rk.FaultTree(((SUPPORT | B) & (SUPPORT | C)) | rk.at_least(2, A, B, C), name="No water")


def large(shape, n):
    return rk.FaultTree(oracle.LARGE_TREES[shape](events(**{f"e{i}": 0.01 for i in range(n)})))


def test_the_picture_names_gates_events_and_repeats(page):
    drawn = page(picture := rk.draw(PLANT, 10))
    assert {"No water", "support lost", "AND", "OR", "2/3", "see G5", "q = 0.00995017"} <= set(drawn.texts)
    assert "pump $1$ <b>_x" in drawn.texts and "repeated: A" in picture.alt
    assert not drawn.collisions() and not drawn.struck()
    assert "repeated" not in " ".join(page(rk.draw(A & B)).texts)


@pytest.mark.parametrize("shape", ["gates in levels", "a gate for each event, nested"])
def test_a_large_tree_is_abbreviated(page, shape):
    for model in (tree := large(shape, 400), rk.Series(tree, 0.9)):
        assert not page(rk.draw(model)).collisions()
        assert len(repr(rk.explain(model))) < 3000


def test_within_a_system_a_tree_is_its_dual(page):
    system = rk.Series(rk.FaultTree(rk.at_least(3, A, B, C, A & C)), 0.9)
    assert {"2/4", "A", "B", "C"} <= set(page(rk.draw(system)).texts)
    assert repr(rk.explain(system)).endswith(f"= {0.9 * (1 - 0.1 * 0.3):g}")


def test_the_boolean_reduction():
    lines = [line.partition(": ")[2] for line in repr(rk.explain((A | B) & (A | C))).splitlines()]
    assert lines[7:11] == [
        "Top = G1·G2 = (A + B)·(A + C) = A·A + A·C + B·A + B·C",
        "Top = A + A·C + B·A + B·C",
        *["Top = A + B·C"] * 2,
    ]
    assert lines[12].endswith("= 0.1 + 0.2 × 0.3 - 0.1 × 0.2 × 0.3 = 0.154")


@pytest.mark.parametrize("seed", range(size(15, 60)))
def test_every_line_of_working_is_true(seed):
    rng = random.Random(seed)
    leaves = events(**{name: rng.randint(1, 9) / 10 for name in "abcdefghij"[: 4 + seed % 7]})
    tree, known = rk.FaultTree(random_tree(rng, leaves)[0]), {}
    (_, basic), (_, boolean), (_, top) = rk.explain(tree).sections
    for _, (symbol,), sides in (*basic, *top):
        texts = [re.sub(r"[qQ]\[\w+\]|Q", lambda x: str(known[x[0]]), side.text) for side in sides]
        values = [eval(text.replace("×", "*").replace("^", "**")) for text in texts]
        assert values == pytest.approx([values[-1]] * len(values), rel=1e-4)
        known[symbol.text] = values[-1]
    assert known["Q"] == pytest.approx(tree.unreliability(), rel=1e-5)
    if len(boolean) > 1:
        reduced = {frozenset(each.split("·")) for each in boolean[-2].sides[-1].text.split(" + ")}
        assert reduced == set(tree.cut_sets())


def test_working_with_lives_and_symbols():
    lam = sp.Symbol("lambda", positive=True)
    pump, spares = rk.Exponential(rate=lam), rk.Standby(*[rk.Exponential(rate=1)] * 2).given(1)
    a, b = rk.Event("a", life=pump), rk.Event("Top", life=spares)
    text = repr(rk.explain(rk.at_least(2, a, b, a & A)))
    assert "q[a] = 1 - exp(-lambda*t)" in text and "Topx = " in text and "MTTF" in text


def test_with_repair_the_gate_formulas_are_not_shown():
    unit = rk.Repairable(mttf=100, mttr=5)
    text = repr(rk.explain(rk.Event("a", life=unit) & rk.Event("b", life=unit), 10))
    assert "q[a]" not in text and text.endswith(f"{rk.Parallel(unit, unit).reliability(10):.6f}")

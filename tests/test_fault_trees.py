"""Fault trees and the measures of importance, against enumeration in exact fractions."""

import math
import pickle
import random
from fractions import Fraction
from functools import reduce
from itertools import combinations
from operator import and_, or_

import numpy as np
import oracle
import pytest
import sympy as sp
from scipy import stats
from sizes import size

import relkit as rk
from relkit import Event, FaultTree, at_least
from relkit._engine import decision_diagrams, minimal_sets

MEASURES = ("birnbaum", "criticality", "fussell-vesely", "raw", "rrw")
A, B, C = Event("A", probability=0.1), Event("B", probability=0.2), Event("C", probability=0.3)


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=1e-300)


def events(**probabilities):
    return [Event(name, probability=q) for name, q in probabilities.items()]


def random_tree(rng, leaves):
    """A top event, and a plain function that says whether a set of events brings it about."""
    nodes = [(event, lambda down, name=event.name: name in down) for event in leaves]
    for _ in range(rng.randint(1, 7)):
        inputs = [nodes[-1], *rng.choices(nodes, k=rng.randint(1, 3))]
        k, gates = rng.choice([1, len(inputs), 2]), [gate for gate, _ in inputs]
        gate = (
            reduce(or_, gates) if k == 1 else reduce(and_, gates) if k == len(gates) else at_least(k, *gates)
        )
        nodes.insert(
            rng.choice([0, len(nodes)]),
            last := (gate, lambda down, k=k, inputs=inputs: sum(occurs(down) for _, occurs in inputs) >= k),
        )
    return last


def enumerated(q, occurs):
    """Q, the minimal cut sets and the five measures, each from its definition."""
    states = [frozenset(down) for size in range(len(q) + 1) for down in combinations(q, size)]
    bad = {down for down in states if occurs(down)}
    cuts = {down for down in bad if not any(down - {name} in bad for name in down)}

    def probability(states, q):
        return sum(math.prod(q[n] if n in down else 1 - q[n] for n in q) for down in states)

    Q, measures = probability(bad, q), {}
    for n in q:
        failed, perfect = probability(bad, q | {n: 1}), probability(bad, q | {n: 0})
        held = probability([down for down in bad if any(n in cut and cut <= down for cut in cuts)], q)
        rrw = Q / perfect if perfect else math.inf
        measures[n] = failed - perfect, 1 - perfect / Q, held / Q, failed / Q, rrw
    return Q, cuts, {m: {n: float(measures[n][i]) for n in q} for i, m in enumerate(MEASURES)}


@pytest.mark.parametrize("seed", range(size(20, 80)))
def test_random_trees(seed):
    rng = random.Random(seed)
    q = {n: Fraction(rng.randint(1, 9), 10 ** rng.choice([1, 1, 3, 25])) for n in "abcdefg"}
    top, occurs = random_tree(rng, events(**{n: float(x) for n, x in q.items()}))
    tree = FaultTree(top)
    Q, cuts, measures = enumerated({part.name: q[part.name] for part in tree.parts}, occurs)
    assert (tree.unreliability(), tree.reliability()) == near((float(Q), float(1 - Q)), 1e-12)
    assert set(tree.cut_sets()) == cuts and len(tree.cut_sets()) == len(cuts)
    for measure, expected in measures.items():
        assert tree.importance(measure=measure) == near(expected)
    assert np.mean(tree.simulate(20_000, seed=seed) == 0) == pytest.approx(float(Q), abs=0.016)
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert "…" in repr(tree) or eval(repr(tree)) == tree


@pytest.mark.parametrize("seed", range(size(5, 20)))
def test_symbols_give_the_numbers(seed):
    values = dict(zip(sp.symbols("a:e"), (0.1, 0.25, 0.3, 0.02, 0.7), strict=True))
    by_symbol, by_number = (
        FaultTree(random_tree(random.Random(seed), events(f=0.4, **{str(s): pick(s) for s in values}))[0])
        for pick in (lambda s: s, values.get)
    )
    assert float(sp.S(by_symbol.unreliability()).subs(values)) == near(by_number.unreliability())
    for measure in MEASURES:
        found = {n: float(sp.S(x).subs(values)) for n, x in by_symbol.importance(measure=measure).items()}
        assert found == pytest.approx(by_number.importance(measure=measure))


@pytest.mark.parametrize("tiny", [1e-1, 1e-12])
def test_every_measure_on_every_structure(tiny):
    q = {n: Fraction(i % 4 + 1, 5) * Fraction(str(tiny)) ** (i % 3) for i, n in enumerate("ABCDEfghi")}
    part = {n: rk.Fixed(float(1 - x), name=n) if x > 1e-13 else None for n, x in q.items()}
    part |= {n: rk.Exponential(rate=float(q[n]), name=n) for n in q if part[n] is None}
    bridge = oracle.bridge(*(part[n] for n in "ABCDE"))
    system = rk.Series(rk.KOutOfN(2, bridge, part["f"], rk.Parallel(part["g"], part["h"])), part["i"])

    def fails(down):
        cut = any(set(cut) <= down for cut in ("AD", "BE", "ACE", "BCD"))
        return cut + ("f" in down) + ({"g", "h"} <= down) >= 2 or "i" in down

    for measure, expected in enumerated(q, fails)[2].items():
        assert system.importance(1, measure=measure) == near(expected)
        assert system.importance([1, 2], measure=measure)["g"][0] == near(expected["g"])


def test_the_textbook_cases():
    assert FaultTree((A & B) | (B & C)).unreliability() == near(0.074)
    v1, p1, v2, p2 = events(v1=0.4, p1=0.6, v2=0.5, p2=0.7)
    trains = FaultTree((v1 | p1) & (v2 | p2))
    found = [trains.importance(measure=m)["p1"] for m in ("birnbaum", "criticality", "raw", "rrw")]
    assert [trains.unreliability(), *found] == near([0.646, 0.51, 0.47368421053, 1.3157894737, 1.9])
    a, b, c, d = events(a=0.01, b=0.02, c=0.005, d=0.003)
    shares = FaultTree((a & b) | (a & c) | d).importance(measure="Fussell–Vesely")
    assert [shares["a"], shares["d"]] == near([0.076656590481, 0.92357337929])


def test_lives_of_any_kind_and_a_tree_as_a_part():
    lives = [
        rk.Weibull(scale=2, shape=1.5),
        rk.Standby(rk.Exponential(rate=1), rk.Exponential(rate=2)),
        FaultTree(A | Event("B", life=rk.Exponential(rate=0.3))),
    ]
    a, b, c = (Event(name, life=life) for name, life in zip("abc", lives, strict=True))
    tree, diagram = FaultTree((a & b) | (b & c)), rk.Parallel(lives[1], rk.Series(lives[0], lives[2]))
    for use in (lambda m: m, lambda m: rk.Standby(m, m), lambda m: rk.Parallel(m, m).given(1)):
        found, expected = ((m.reliability(2), m.hazard(2), m.mttf()) for m in (use(tree), use(diagram)))
        assert found == near(expected, 1e-8)
    assert float(tree.reliability(rk.t).subs(rk.t, 2)) == near(diagram.reliability(2))
    assert tree.simulate(50_000, seed=1).mean() == pytest.approx(diagram.mttf(), rel=0.02)
    assert FaultTree(Event("diode", life=rk.ThreeState(open=0.1, short=0.2)) & A).unreliability() == near(
        0.03
    )
    assert rk.Series(FaultTree(A), FaultTree(A & B)).cut_sets() == [{"A 1"}, {"A 2", "B"}]


def test_formulas():
    q, lam = sp.symbols("q lambda", positive=True)
    a, b, c = (Event(name, life=rk.Exponential(rate=lam)) for name in "abc")
    assert sp.simplify(FaultTree((a & b) | (a & c) | (b & c)).mttf()) == 5 / (6 * lam)
    x, y, z, rare = events(x=q, y=0.5, z=1e-20, rare=1e-30)
    assert float(FaultTree((x & z) | (y & rare)).unreliability().subs(q, 0)) == near(5e-31)
    many = events(**{f"e{i}": q for i in range(8)})
    ring = FaultTree(reduce(or_, (many[i - 1] & many[i] for i in range(8))))
    assert ring.reliability().subs(q, sp.S.Half) == sp.lucas(8) / 2**8


def test_one_name_is_one_event():
    again = Event("B", probability=0.2)
    assert FaultTree((A & B) | (again & C)) == FaultTree((A & B) | (B & C)) != FaultTree((A | B) & (B | C))
    assert len({FaultTree(A | (B | C)), FaultTree(A | B | C), FaultTree(at_least(1, A, B, C))}) == 1
    absorbed = FaultTree(A | (A & B))
    assert [absorbed.importance(measure=m)["B"] for m in MEASURES] == [0, 0, 0, 1, 1]


@pytest.mark.parametrize("shape", oracle.LARGE_TREES)
def test_many_events(shape):
    """Every event occurs at the same rate, so the top's hazard follows from the importances."""
    unit = rk.Exponential(rate=1)
    tree = FaultTree(oracle.LARGE_TREES[shape]([Event(f"e{i}", life=unit) for i in range(size(199, 1000))]))
    Q = tree.unreliability(time := tree.median())
    assert np.mean(tree.simulate(4000, seed=1) <= time) == pytest.approx(Q, abs=0.035)
    assert sum(tree.importance(time).values()) * unit.pdf(time) == near(tree.pdf(time), 1e-8)
    assert pickle.loads(pickle.dumps(tree)) == tree and len(repr(tree)) < 80


def test_a_small_tree_whose_events_are_widely_shared():
    tree = oracle.layered_tree(7)
    assert tree.unreliability() == pytest.approx(0.127499025, abs=1e-9)  # by a plain, recursive diagram
    assert np.mean(tree.simulate(20_000, seed=1) == 0) == pytest.approx(0.1275, abs=0.008)


def test_cut_sets_are_listed_up_to_the_limit_on_their_count():
    """Two of the n − 1 pairs of neighbours: three events in a row, or two pairs that share none."""

    def line(n):
        row = events(**{f"e{i}": 0.01 for i in range(n)})
        return FaultTree(at_least(2, *map(and_, row, row[1:])))

    assert len(line(400).cut_sets()) == 398 + math.comb(397, 2) == 79_004
    with pytest.raises(ValueError, match="the limit is 100,000"):
        line(460).cut_sets()


def test_a_limit_on_work_is_called_that(monkeypatch):
    tree = FaultTree(oracle.in_levels(events(**{f"e{i}": 0.3 for i in range(27)})))
    monkeypatch.setattr(minimal_sets, "MOST_STEPS", 10)
    with pytest.raises(ValueError, match="too interwoven to find its minimal sets"):
        tree.cut_sets()


def test_a_hopeless_tree_is_refused(monkeypatch):
    monkeypatch.setattr(decision_diagrams, "MOST_STEPS", size(50_000, decision_diagrams.MOST_STEPS))
    with pytest.raises(ValueError, match="events or sets of this system are too interwoven"):
        oracle.tangled_tree(200)


def test_large_trees_with_known_answers():
    many = events(**{f"e{i}": 1e-9 for i in range(1000)})
    ring = FaultTree(reduce(or_, (many[i - 1] & many[i] for i in range(1000))))
    assert ring.unreliability() == near(1e-15, 1e-8) and len(ring.cut_sets()) == 1000
    for measure in ("criticality", "fussell-vesely"):
        assert list(ring.importance(measure=measure).values()) == near([0.002] * 1000, 1e-8)
    levels = FaultTree(oracle.in_levels(events(**{f"e{i}": 0.3 for i in range(3**6)})))
    q, share = 0.3, 0.3  # up through OR, AND, OR, …: at an AND the two other inputs must occur too
    for _ in range(3):
        q = 1 - (1 - q) ** 3
        q, share = q**3, share * q**2
    assert list(levels.importance(measure="fussell-vesely").values()) == near([share / q] * 3**6)
    assert FaultTree(at_least(20, *many)).unreliability() == near(stats.binom.sf(19, 1000, 1e-9))
    assert FaultTree(reduce(lambda top, _: (top | A) & (top | B), range(200), C)).cut_sets() == [
        {"C"},
        {"A", "B"},
    ]


@pytest.mark.parametrize(
    ("error", "make", "words"),
    [
        (ValueError, lambda: FaultTree(A & Event("A", probability=0.2)), "one name is one event"),
        (ValueError, lambda: FaultTree(A | Event("A", life=rk.Exponential(rate=1))), "one name is one event"),
        (TypeError, lambda: A and B, "a & b"),
        (TypeError, lambda: (A & B) or C, r"a \| b"),
        (TypeError, lambda: A + B, "cannot be added"),
        (TypeError, lambda: ~A, "no NOT gate"),
        (TypeError, lambda: 0.1 & A, "probability="),
        (TypeError, lambda: A | rk.Exponential(rate=1), "life=model"),
        (TypeError, lambda: at_least(2, [A, B, C]), "put a star"),
        (ValueError, lambda: at_least(3, A, B), "at most 2"),
        (TypeError, lambda: Event("A", 0.1), "probability=0.01"),
        (TypeError, lambda: Event("A", life=0.9), "must be a model"),
        (ValueError, lambda: Event("A", probability=5), "between 0 and 1"),
        (TypeError, lambda: FaultTree(A, B), "one top event"),
        (TypeError, lambda: rk.Series(A, B), "FaultTree"),
        (AttributeError, lambda: (A & B).unreliability(), r"FaultTree\(top\)"),
        (ValueError, lambda: FaultTree(A).importance(measure="fv"), "'fussell-vesely'"),
        (TypeError, lambda: FaultTree(A).importance("raw"), "time comes first"),
        (ValueError, lambda: rk.Series(rk.Exponential(rate=1)).importance([1, 0], "raw"), "0 at t = 0"),
    ],
)
def test_mistakes_are_named(error, make, words):
    with pytest.raises(error, match=words):
        make()

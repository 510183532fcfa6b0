"""Lesson 05: the rules that it states, tried beyond its example, and a second way to each answer."""

from itertools import product
from math import log, prod

import numpy as np
import pytest
from lessons import routes
from lessons.routes import route

import relkit as rk

BRIDGE_PATHS = [set(path) for path in ("AB", "DE", "ACE", "BCD")]
BRIDGE_CUTS = [set(cut) for cut in ("AD", "BE", "ACE", "BCD")]


def chance(event, parts):
    """The chance of an event in the set of working parts, over every such set."""
    return sum(
        prod(r if up else 1 - r for r, up in zip(parts.values(), ups, strict=True))
        for ups in product([True, False], repeat=len(parts))
        if event({name for name, up in zip(parts, ups, strict=True) if up})
    )


def works(paths, up):
    return any(path <= up for path in paths)


@pytest.fixture(params=range(12))
def system(request):
    """The paths and parts of a random system."""
    generator = np.random.default_rng(request.param)
    paths = [
        set(map(str, generator.choice(list("ABCDE"), generator.integers(2, 4), False))) for _ in range(4)
    ]
    return paths, {name: generator.uniform(0.05, 0.99) for name in sorted(set().union(*paths))}


def cooling(end=0.98, top=0.98, bottom=0.98):
    upper = rk.Series(top, rk.Parallel(0.98, 0.98, 0.98), top)
    return rk.Series(end, rk.Parallel(upper, rk.Series(*[bottom] * 4)), end)


def test_low_level_never_loses_even_with_unequal_parts():
    generator = np.random.default_rng(5)
    for n, m in list(product(range(2, 6), repeat=2)) * 20:
        r = generator.uniform(size=(n, m))
        assert prod(1 - np.prod(1 - r, axis=0)) >= 1 - prod(1 - np.prod(r, axis=1))


@pytest.mark.parametrize(("k", "n"), [(2, 3), (3, 5), (8, 15)])
def test_an_odd_majority_crosses_one_unit_at_its_median(k, n):
    unit = rk.Exponential(rate=1)
    times = log(2) * np.array([0.5, 1, 2])
    early, median, late = rk.KOutOfN(k, *[unit] * n).reliability(times) - np.exp(-times)
    assert early > 0 > late and median == pytest.approx(0, abs=1e-12)


def test_voting_need_not_shorten_the_mttf_of_units_that_wear_out():
    unit = rk.Weibull(scale=1, shape=6)
    ratio = rk.KOutOfN(2, unit, unit, unit).mttf() / unit.mttf()
    assert ratio == pytest.approx(3 * 2 ** (-1 / 6) - 2 * 3 ** (-1 / 6)) and ratio > 1


def test_the_bridge_is_its_own_dual():
    assert [{{"B": "D", "D": "B"}.get(x, x) for x in path} for path in BRIDGE_PATHS] == BRIDGE_CUTS
    for f in (0.1, 0.35, 0.8):
        risk = chance(lambda up: not works(BRIDGE_PATHS, up), dict.fromkeys("ABCDE", 1 - f))
        assert risk == pytest.approx(2 * f**2 + 2 * f**3 - 5 * f**4 + 2 * f**5)


def test_paths_taken_as_independent_never_understate_the_reliability(system):
    paths, parts = system
    separate = 1 - prod(1 - prod(parts[x] for x in path) for path in paths)
    assert separate >= chance(lambda up: works(paths, up), parts) - 1e-12


def test_the_sum_over_cuts_is_an_upper_bound_that_is_close_when_failures_are_rare(system):
    paths, parts = system
    cuts = rk.from_path_sets(paths, parts=parts).cut_sets()
    for scale, most in [(1, np.inf), (0.001, 1.01)]:
        better = {x: 1 - scale * (1 - r) for x, r in parts.items()}
        total = sum(prod(1 - better[x] for x in cut) for cut in cuts)
        assert 1 - 1e-9 <= total / chance(lambda up: not works(paths, up), better) < most


def test_importance_is_the_chance_of_deciding_and_gives_a_spares_gain(system):
    paths, parts = system
    model = rk.from_path_sets(paths, parts=parts)
    for x, importance in model.importance().items():
        decides = chance(lambda up, x=x: works(paths, up | {x}) and not works(paths, up - {x}), parts)
        spared = chance(lambda up: works(paths, up), parts | {x: 1 - (1 - parts[x]) ** 2})
        assert importance == pytest.approx(decides)
        assert spared - model.reliability() == pytest.approx(decides * parts[x] * (1 - parts[x]))


def test_with_unequal_blocks_the_smallest_cuts_need_not_be_the_likeliest():
    system = cooling(end=0.9999, top=0.9, bottom=0.9)
    assert system.unreliability() > 100 * (1 - 0.9999**2)


@pytest.mark.parametrize(("end", "best"), [(0.98, "1"), (0.998, "1"), (0.999, "2")])
def test_with_unequal_blocks_the_spare_need_not_go_to_the_most_important(end, best):
    importance = cooling(end).importance()
    gain = {x: importance[x] * r * (1 - r) for x, r in {"1": end, "2": 0.98, "3": 0.98, "7": 0.98}.items()}
    assert max(gain, key=importance.get) == "1"
    assert max(gain, key=gain.get) == best


@pytest.mark.parametrize(("entry", "reply"), [(0.98809, "main X of its own"), (0.99505, "pump B of its own")])
def test_a_shared_part_that_is_entered_twice_is_named(entry, reply):
    assert reply in rk.exercise("05-pumps-and-mains").check(entry).message


@pytest.mark.parametrize(("shared", "meets"), [(0, True), (0.05, True), (0.1, False)])
def test_the_spare_inlet_meets_the_goal_only_if_few_failures_block_both_inlets(shared, meets):
    inlets = 1 - 0.02 * (shared + (1 - shared) * 0.02)
    assert (inlets * 0.996925 * 0.98 >= 0.975) == meets


def test_three_out_of_four_crosses_one_unit_at_about_260_hours():
    assert -1000 * log(routes.root(lambda r: 4 * r**3 - 3 * r**4 - r, 0.1, 0.99)) == pytest.approx(260, abs=5)


# A second way to each exercise's answer


@route("05-cooling-loop", "are # for the exchanger, # for a pump and # for a valve")
def cooling_route(exchanger, pump, valve):
    return routes.chance(
        lambda x, p, v, q, w: x and (p and v or q and w), exchanger, pump, valve, pump, valve
    )


@route("05-drone-rotors", "has # rotors...any # of them...probability #,")
def drone(n, k, r):
    return rk.KOutOfN(k, *[r] * n).reliability()


@route("05-three-of-four-mttf")
@route("05-wheels-in-numbers", "constant # per year")
def wheels(lam):
    return rk.KOutOfN(3, *[routes.part(lam)] * 4).mttf()


@route("05-cross-strapped-link", "encoder (#), an amplifier (#) and an antenna (#)")
def radio(*stages):
    return routes.chance(lambda a, b, c, x, y, z: (a or x) and (b or y) and (c or z), *stages, *stages)


@route("05-tie-line", "line survives with probability #, a cable with # and the tie with #")
def hospital(line, cable, tie):
    def supplied(line1, line2, cable1, cable2, tied):
        return (line1 or line2 and tied) and cable1 or (line2 or line1 and tied) and cable2

    return routes.chance(supplied, line, line, cable, cable, tie)


@route("05-where-the-spare-goes", "two pumps in parallel (# each), one filter (#) and one chlorine doser (#)")
def water_works(*units):
    designs = [(3, 1, 1), (2, 2, 1), (2, 1, 2)]
    return max(rk.Series(*map(routes.copies, design, units)).reliability() for design in designs)


@route("05-pumps-and-mains", "probabilities # for A, # for B, # for X and # for Y")
def village(*risks):
    fails = dict(zip("ABXY", risks, strict=True))
    supply = rk.from_path_sets([{"A", "X"}, {"B", "X"}, {"B", "Y"}], parts={x: 1 - fails[x] for x in fails})
    return sum(prod(fails[x] for x in cut) for cut in supply.cut_sets())


@route("05-how-much-the-pump-matters", "filter (#)...pump (#)...valve (#)...feed (#)")
def fuel(strainer, _, valve, feed):
    return routes.chance(lambda s, v, g: (s and (v or g)) != (s and g), strainer, valve, feed)


@route("05-your-turn", "reliability of #, and every other block has #. ...is # blocks in series")
def oil(end, r, n):
    upper = rk.Series(r, rk.Parallel(r, r), r)
    return rk.Series(end, rk.Parallel(upper, rk.Series(*[r] * n)), end).reliability()

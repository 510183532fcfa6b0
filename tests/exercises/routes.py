"""A second way to each exercise's answer, from nothing but the statement that a student reads.

A route's pattern picks numbers out of the statement: `#` is a number and `...` skips any text. The route
then reaches the answer by relkit's models, by search or by enumeration, never by the exercise's formula.
A route with no pattern belongs to a formula, and takes a value for each symbol.
"""

import re
from functools import cache
from itertools import count, product
from math import exp, prod

import numpy as np
from scipy import integrate, optimize, stats

import relkit as rk
from relkit.course.lessons import course_folder

NUMBER = r"\$?((?:\d+(?:\.\d+)? \\times )?10\^\{-?\d+\}|\d+(?:\.\d+)?)(?!\d|\.\d)\$?"
ROUTES, PATTERNS = {}, {}


def as_regex(pattern):
    return re.escape(pattern).replace(r"\#", NUMBER).replace(r"\.\.\.", ".*?")


def route(name, pattern=None):
    def register(function):
        ROUTES[name] = function
        if pattern:
            PATTERNS[name] = as_regex(pattern)
        return function

    return register


def statement(exercise):
    return exercise._repr_markdown_().split("\n\n", 1)[1]


def numbers_in(exercise):
    return numbers_in_text(exercise.name, statement(exercise))


def numbers_in_text(name, text):
    found = re.search(PATTERNS[name], " ".join(text.split()))
    assert found, f"the statement of {name} does not fit its route's pattern"
    texts = [re.sub(r"^e", "1e", re.sub(r"(?: \\times )?10\^\{(.*)\}", r"e\1", x)) for x in found.groups()]
    return [int(text) if text.isdigit() else float(text) for text in texts]


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-14, rtol=1e-13)


def area(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-11)[0]


def fewest(enough, start=1):
    return next(n for n in count(start) if enough(n))


def chance(works, *reliabilities):
    """Add up every combination of working and failed parts for which `works` is true."""
    return sum(
        prod(r if up else 1 - r for up, r in zip(ups, reliabilities, strict=True))
        for ups in product([True, False], repeat=len(reliabilities))
        if works(*ups)
    )


def three_states(conducts, n, q_open, q_short):
    """The chances that n devices work, fail open and fail short, over all 3ⁿ combinations."""
    each = {"good": 1 - q_open - q_short, "open": q_open, "short": q_short}
    totals = dict.fromkeys(each, 0.0)
    for states in product(each, repeat=n):
        when_on = conducts([state != "open" for state in states])
        when_off = conducts([state == "short" for state in states])
        totals["short" if when_off else "good" if when_on else "open"] += prod(each[s] for s in states)
    return totals


def part(rate):
    return rk.Exponential(rate=rate)


def copies(n, model):
    return rk.Parallel(*[model] * n)


# Lesson 01


@route("01-hazard-from-counts", "fits # ... first # months # fail, ...next # months another # fail")
def lamps(fitted, first, early, second, late):
    before, after = 1 - early / fitted, 1 - (early + late) / fitted
    return (before - after) / second / before  # h = -R'/R


@route("01-brake-pad-life", "(t/#)^2...reliability of #")
def brake_pads(end, goal):
    return root(lambda t: 1 - (t / end) ** 2 - goal, 0, end)


@route("01-mttf-as-area", "(1 - t/#)^#")
def drill_bit(end, power):
    return stats.beta(1, power, scale=end).mean()


@route("01-reliability-from-hazard")
@route("01-pipe-in-numbers", "a = # per year and $b = # per year squared...last # years")
def pipe(a, b, t):
    return exp(-area(lambda u: a + b * u, 0, t))


@route("01-another-season", "h(t) = #\\,t$ per year, ... served # years ... reach # years")
def snow_pump(slope, age, later):
    return exp(-area(lambda t: slope * t, age, later))


@route("01-burn-in-length", "{t + #}\\right)^{#}...reliability of # over the first # hours")
def burn_in(offset, power, goal, mission):
    diode = stats.lomax(power, scale=offset)
    return root(lambda age: diode.sf(age + mission) / diode.sf(age) - goal, 0, 1e4)


@route("01-own-lifetime", "(t/#)^{#}")
def insulation(scale, shape):
    return area(lambda t: 1 / (1 + (t / scale) ** shape), 0, float("inf"))


@route("01-your-turn", "f(t) = #/(t + #)^#...run for # years to reach # years...reliability of #")
def flow_meter(top, offset, power, age, later, goal):
    def tail(t):
        return area(lambda u: top / (u + offset) ** power, t, float("inf"))

    return tail(later) / tail(age)


# Lesson 02


@route("02-router-mission", "rate of # per hour...voyage of # days")
def router(rate, days):
    return part(rate).reliability(24 * days)


@route("02-warranty-length", "MTTF of # hours...replace #%")
def warranty(mttf, percent):
    return stats.expon(scale=mttf).ppf(percent / 100)


@route("02-rate-from-test", "runs # ... for # hours. Four fail, at #, #, # and # hours")
def transmitters(units, end, *failures):
    return 1 / rk.fit.exponential(failures, [end] * (units - 4)).model.mttf()


@route("02-failure-window")
@route("02-window-in-numbers", "constant # per year...for # years...further # years")
def dishwasher(lam, w, t):
    return area(stats.expon(scale=1 / lam).pdf, w, w + t)


@route("02-used-inverter", "MTTF of # years...after # years...for # more")
def inverter(mttf, age, more):
    return rk.Exponential(mttf=mttf).given(age).reliability(more)


@route("02-buoy-specification", "for # weather buoys...every # days...average, # of")
def buoys(n, days, silent):
    return root(lambda mttf: n * part(1 / mttf).unreliability(24 * days) - silent, 1e2, 1e7)


@route("02-your-turn", "constant # per hour...every # days...for a # chance")
def river_gauge(rate, days, goal):
    return root(lambda gap: part(rate).reliability(24 * gap) - goal, 0, 1e3)


# Lesson 03


@route("03-parts-count", "has # relays, each failing at # per hour, # sensors at # ... # connectors at #")
def lift(relays, relay, sensors, sensor, connectors, connector):
    return rk.Series(*map(part, [relay] * relays + [sensor] * sensors + [connector] * connectors)).mttf()


@route("03-conveyor-drive", "shape # and scale # years...shape # and scale # years...run for # years")
def conveyor(shape1, scale1, shape2, scale2, t):
    return stats.weibull_min.sf(t, [shape1, shape2], scale=[scale1, scale2]).prod()


@route("03-chain-scale")
@route("03-chain-in-numbers", "scale # years and shape #. ...has # links")
def chain(theta, beta, n):
    # A Weibull's scale is the age at which 1/e survive.
    return root(lambda t: stats.weibull_min.sf(t, beta, scale=theta) ** n - exp(-1), 0, theta)


@route("03-gearbox-bearings", "has # equal bearings...scale # hours and shape #. ...reliability of #")
def gearbox(n, scale, shape, goal):
    return rk.Series(*[rk.Weibull(scale=scale, shape=shape)] * n).design_life(goal)


@route("03-compressor-hazard", "scale # months, shape #)...scale # months, shape #)...at # months")
def compressor(scale1, shape1, scale2, shape2, t):
    return rk.Series(rk.Weibull(scale=scale1, shape=shape1), rk.Weibull(scale=scale2, shape=shape2)).hazard(t)


@route("03-seal-specification", "run for # hours...reliability of #. ...constant # per hour...shape #,")
def seal(t, goal, rate, shape):
    return root(
        lambda x: rk.Series(part(rate), rk.Weibull(scale=x, shape=shape)).reliability(t) - goal, t, 1e7
    )


@route("03-mean-life", "scale # hours and shape #")
def projector_lamp(scale, shape):
    return area(stats.weibull_min(shape, scale=scale).sf, 0, 30 * scale)


@route("03-mixed-shapes", "scale # years and shape #,...MTTF of # years")
def boiler(scale, shape, mttf):
    return rk.Series(rk.Weibull(scale=scale, shape=shape), rk.Exponential(mttf=mttf)).mttf()


@route("03-your-turn", "scale # months, shape #)...scale # months, shape #)...at # months")
def freezer_density(scale1, shape1, scale2, shape2, t):
    one, two = stats.weibull_min(shape1, scale=scale1), stats.weibull_min(shape2, scale=scale2)
    return one.pdf(t) * two.sf(t) + two.pdf(t) * one.sf(t)


# Lesson 04


@route("04-bilge-pumps", "rates of # and # per hour...trip of # days")
def bilge(rate1, rate2, days):
    return rk.Parallel(part(rate1), part(rate2)).reliability(24 * days)


@route("04-unequal-fans", "MTTFs of # and # hours")
def fans(first, second):
    return rk.Parallel(rk.Exponential(mttf=first), rk.Exponential(mttf=second)).mttf()


@route("04-three-supplies", "three equal power supplies...constant # per hour")
def supplies(rate):
    return copies(3, part(rate)).mttf()


@route("04-pair-hazard")
@route("04-hazard-in-numbers", "constant # per year...age of # years")
def disks(lam, t):
    return copies(2, part(lam)).hazard(t)


@route("04-beacon-lamps", "has # equal lamps...reliability of # over the # hours")
def beacon(n, goal, t):
    return root(lambda mttf: copies(n, part(1 / mttf)).reliability(t) - goal, 1e2, 1e7)


@route("04-how-many-heaters", "MTTF of # years...at least # years")
def heaters(mttf, goal):
    return fewest(lambda n: copies(n, part(1 / mttf)).mttf() >= goal)


@route("04-your-turn", "rates of #, # and # per hour...within # hours")
def mast(a, b, c, _):
    return rk.Parallel(part(a), part(b), part(c)).mttf()


# Lesson 05


@route("05-cooling-loop", "are # for the exchanger, # for a pump and # for a valve")
def cooling(exchanger, pump, valve):
    return chance(lambda x, p, v, q, w: x and (p and v or q and w), exchanger, pump, valve, pump, valve)


@route("05-drone-rotors", "has # rotors...any # of them...probability #,")
def drone(n, k, r):
    return rk.KOutOfN(k, *[r] * n).reliability()


@route("05-three-of-four-mttf")
@route("05-wheels-in-numbers", "constant # per year")
def wheels(lam):
    return rk.KOutOfN(3, *[part(lam)] * 4).mttf()


@route("05-cross-strapped-link", "encoder (#), an amplifier (#) and an antenna (#)")
def radio(*stages):
    return chance(lambda a, b, c, x, y, z: (a or x) and (b or y) and (c or z), *stages, *stages)


@route("05-tie-line", "line survives with probability #, a cable with # and the tie with #")
def hospital(line, cable, tie):
    def supplied(line1, line2, cable1, cable2, tied):
        return (line1 or line2 and tied) and cable1 or (line2 or line1 and tied) and cable2

    return chance(supplied, line, line, cable, cable, tie)


@route("05-where-the-spare-goes", "two pumps in parallel (# each), one filter (#) and one chlorine doser (#)")
def water_works(*units):
    designs = [(3, 1, 1), (2, 2, 1), (2, 1, 2)]
    return max(rk.Series(*map(copies, design, units)).reliability() for design in designs)


@route("05-pumps-and-mains", "probabilities # for A, # for B, # for X and # for Y")
def village(*risks):
    fails = dict(zip("ABXY", risks, strict=True))
    supply = rk.from_path_sets([{"A", "X"}, {"B", "X"}, {"B", "Y"}], parts={x: 1 - fails[x] for x in fails})
    return sum(prod(fails[x] for x in cut) for cut in supply.cut_sets())


@route("05-how-much-the-pump-matters", "strainer (#)...pump (#)...valve (#)...feed (#)")
def fuel(strainer, _, valve, feed):
    return chance(lambda s, v, g: (s and (v or g)) != (s and g), strainer, valve, feed)


@route("05-your-turn", "reliability of #, and every other block has #. ...is # blocks in series")
def oil(end, r, n):
    upper = rk.Series(r, rk.Parallel(r, r), r)
    return rk.Series(end, rk.Parallel(upper, rk.Series(*[r] * n)), end).reliability()


# Lesson 06


@route("06-spare-generator", "constant # per hour...season of # days")
def generators(rate, days):
    return stats.gamma.sf(24 * days, 2, scale=1 / rate)


@route("06-waiting-battery", "constant # per year. The spare fails at # per year")
def batteries(rate, waiting):
    return rk.Standby(part(rate), part(rate), dormant_rate=waiting).mttf()


@route("06-transfer-switch", "constant # per hour...probability #. ...over # hours")
def mine(rate, switch, t):
    return rk.Standby(part(rate), part(rate), switch=switch).reliability(t)


@route("06-unequal-standby")
@route("06-spare-in-numbers", "constant # per hour...constant # per hour...for # hours")
def fire_pumps(lam1, lam2, t):
    return rk.Standby(part(lam1), part(lam2)).reliability(t)


@route("06-spares-to-carry", "MTTF of # running hours. A voyage needs # ...at least # of")
def yacht(mttf, t, goal):
    return fewest(lambda spares: stats.gamma.sf(t, spares + 1, scale=mttf) >= goal, start=0)


@route("06-break-even-switch", "one for # hours...constant # per hour")
def radar(t, rate):
    both = copies(2, part(rate)).reliability(t)
    return root(lambda p: rk.Standby(part(rate), part(rate), switch=p).reliability(t) - both, 0.01, 1)


@route("06-slurry-pumps", "scale of # hours and a shape of #. ...over # hours")
def dredger(scale, shape, t):
    pump = rk.Weibull(scale=scale, shape=shape)
    return rk.Standby(pump, pump).reliability(t)


@route("06-your-turn", "one for # hours...constant # per hour")
def compressors_in_turn(t, rate):
    return stats.gamma.sf(t, 3, scale=1 / rate)


# Lesson 07


@route("07-equal-goal", "has # machines...reliability of #")
def bottling(n, goal):
    return root(lambda r: rk.Series(*[r] * n).reliability() - goal, 0.5, 1)


@route("07-units-needed", "with probability #. ...at least #")
def gauges(unit, goal):
    return fewest(lambda n: copies(n, unit).reliability() >= goal)


@route("07-arinc-share", "a display, a drive and a battery...fail #, # and # times...reliability of #")
def infusion_pump(display, drive, battery, goal):
    # Today's model has the goal's reliability at some age, and its parts then have their shares of it.
    age = rk.Series(part(display), part(drive), part(battery)).design_life(goal)
    return part(drive).reliability(age)


@route("07-goal-for-pairs")
@route("07-pairs-in-numbers", "reliability of #, shared equally among # pumping")
def pipeline(G, n):
    return root(lambda r: copies(2, r).reliability() ** n - G, 0, 1)


@route("07-minimum-effort", "reliabilities #, # and # over a year. The robot must reach #")
def robot(gripper, arm, controller, goal):
    return root(lambda floor: prod(max(r, floor) for r in (gripper, arm, controller)) - goal, 0, 1)


@route("07-cheapest-design", "at least # ...sensor | # | # | | radio | # | # | | battery | # | # |")
def flood_post(goal, *table):
    return rk.allocate.cheapest(goal, current=table[::2], costs=table[1::2]).cost


@route("07-agree-goal", "of #, # and # modules...only with probability #. ...succeed with probability #")
def survey_drone(drive, camera, radio, importance, goal):
    module = root(lambda r: r ** (drive + camera + radio) - goal, 0.5, 1)

    def success(r):
        return chance(
            lambda rest, works, fatal: rest and (works or not fatal),
            module ** (drive + camera),
            r,
            importance,
        )

    return root(lambda r: success(r) - goal, 0, 1)


@route("07-within-budget", "reliability of # and weighs # kg...reliability of # and weighs # kg...lift # kg")
def balloon(beacon, light, battery, heavy, limit):
    stages = [[dict(reliability=beacon, weight=light)], [dict(reliability=battery, weight=heavy)]]
    return rk.allocate.most_reliable(stages, budget=dict(weight=limit)).reliability


@route("07-your-turn", "reliability of #. One fan has a reliability of #, and one heater #")
def grain_dryer(goal, *units):
    counts = [fewest(lambda n, r=r: copies(n, r).reliability() ** 2 >= goal) for r in units]
    return rk.Series(*map(copies, counts, units)).reliability()


# Lesson 08


@route("08-shared-cellar", "own at a constant # per hour...once, at a constant # per hour...of # hours")
def boilers(rate, common, t):
    return rk.CommonMode(copies(2, part(rate)), rate=common).reliability(t)


@route("08-redundancy-floor", "rate of # per hour...\\beta = #: ...within # days")
def detectors(rate, beta, days):
    return rk.beta_factor(rate=rate, beta=beta, n=100).unreliability(24 * days)


@route("08-shared-load", "constant # per hour...fails at # times")
def chillers(rate, factor):
    return rk.LoadSharing(rates=[rate, factor * rate]).mttf()


@route("08-triple-mttf")
@route("08-triple-in-numbers", "constant # per hour...constant # per hour")
def computers(lam, lam_c):
    return rk.CommonMode(copies(3, part(lam)), rate=lam_c).mttf()


@route("08-beta-split", "causes, of # per hour, with a beta factor of #. ...over # hours")
def feed_pumps(rate, beta, t):
    return rk.beta_factor(rate=rate, beta=beta, n=2).reliability(t)


@route("08-add-or-separate", "own at a constant # per year...constant # per year...common rate by #")
def island(rate, common, divisor):
    third = rk.CommonMode(copies(3, part(rate)), rate=common)
    apart = rk.CommonMode(copies(2, part(rate)), rate=common / divisor)
    return min(third.unreliability(1), apart.unreliability(1))


@route("08-your-turn", "own at # per hour...fails at # per hour...run of # hours")
def tunnel_fans(rate, common, _):
    return rk.CommonMode(copies(2, part(rate)), rate=common).mttf()


# Lesson 09


@route("09-diode-string", "has # blocking diodes...open with probability # ...short with probability #")
def diodes(n, q_open, q_short):
    return three_states(all, n, q_open, q_short)["good"]


@route("09-welded-contacts", "by # relay...conducts) with probability #, ...shut) with probability #")
def kiln(n, q_open, q_short):
    return three_states(any, n, q_open, q_short)["short"]


@route(
    "09-stuck-valves", "has # shut-off...through it, with probability #. It sticks shut with probability #"
)
def valves(n, passing, blocked):
    return three_states(all, n, blocked, passing)["good"]


@route("09-voting-detectors")
@route("09-vote-in-numbers", "with probability #, and fails short...with probability #. ")
def flame_detectors(q_o, q_s):
    return three_states(lambda signals: sum(signals) >= 2, 4, q_o, q_s)["good"]


@route("09-best-number", "open with probability # and fails short with probability #. ...room for #")
def float_switches(q_open, q_short, room):
    switch = rk.ThreeState(open=q_open, short=q_short)
    return max(range(1, room + 1), key=lambda n: copies(n, switch).reliability())


@route("09-transistor-quad", "open with probability # and short with probability #")
def quad(q_open, q_short):
    unlinked = three_states(lambda x: x[0] and x[1] or x[2] and x[3], 4, q_open, q_short)
    linked = three_states(lambda x: (x[0] or x[2]) and (x[1] or x[3]), 4, q_open, q_short)
    return max(unlinked, linked, key=lambda design: design["good"])["short"]


@route("09-your-turn", "open with probability #, and fails short with probability #")
def relay_group(q_open, q_short):
    return three_states(any, 3, q_open, q_short)["good"]


# Lesson 10


@route("10-fleet-records", "at #, # and # hours. Another # ...at # hours each. The other # ...at # hours")
def alternators(first, second, third, sold, sold_at, running, running_at):
    suspensions = [sold_at] * sold + [running_at] * running
    return rk.fit.exponential([first, second, third], suspensions).model.mttf()


@route("10-shape-from-plot", "through #% failed at # thousand cycles, and #% failed at # thousand")
def springs(percent1, t1, percent2, t2):
    def spread(shape):
        early, late = stats.weibull_min.ppf([percent1 / 100, percent2 / 100], shape)
        return late / early

    return root(lambda shape: spread(shape) - t2 / t1, 0.5, 20)


@route("10-lower-limit", "with # hours on test in all and # failures...two-sided #%")
def servo_drives(total, failures, percent):
    return root(lambda mttf: stats.poisson.cdf(failures, total / mttf) - (1 - percent / 100) / 2, 10, 1e6)


@route("10-scale-estimate")
@route("10-scale-in-numbers", "at # and # hours...cutting at # hours")
def blades(t1, t2, s):
    def likelihood(scale):
        blade = stats.weibull_min(2, scale=scale)
        return blade.logpdf([t1, t2]).sum() + blade.logsf(s)

    return root(lambda scale: likelihood(scale * 1.00001) - likelihood(scale / 1.00001), 0.01, 10)


@route("10-adjusted-rank", "starts with # ...Then # sound...the other # hoses")
def hoses(n, removed, later):
    # The adjusted rank is the mean rank over every order in which the removed hoses might have failed:
    # each is equally likely to fall into any gap among those that outlast the first failure.
    assert n == 2 + removed + later
    ahead, gaps = 0.0, later + 2
    for placed in range(removed):
        ahead += (1 + ahead) / (gaps + placed)
    return (2 + ahead - 0.3) / (n + 0.4)


@route("10-demonstration-test", "at #% confidence...at least # hours...for # days")
def meters(percent, mttf, days):
    return fewest(lambda n: 2 * n * 24 * days / stats.chi2.ppf(percent / 100, 2) >= mttf)


@cache
def fitted_relay():
    rows = [line.split(",") for line in (course_folder() / "data/relays.csv").read_text().splitlines()[1:]]
    times, counts = [float(row[0]) for row in rows], [int(row[2]) for row in rows]
    failed = [time for time, row in zip(times, rows, strict=True) if row[1] == "failed"]

    def likelihood(shape, scale):
        life = stats.weibull_min(shape, scale=scale)
        return (life.logpdf(failed) - life.logsf(failed)).sum() + life.logsf(times) @ counts

    def peak(function, low, high):
        return root(lambda x: function(x * 1.00001) - function(x / 1.00001), low, high)

    def best_scale(shape):
        return peak(lambda scale: likelihood(shape, scale), 100, 5000)

    shape = peak(lambda shape: likelihood(shape, best_scale(shape)), 1, 5)
    return stats.weibull_min(shape, scale=best_scale(shape))


@route("10-fit-a-file", "controller has # of these...over # thousand")
def relays(n, t):
    return fitted_relay().sf(t) ** n


@route("10-your-turn", "test of # blowers...at # hours. By then # have...up to # hours")
def blowers(n, end, failures, failed_hours):
    total = failed_hours + (n - failures) * end
    return root(lambda mttf: stats.poisson.sf(failures - 1, total / mttf) - 0.025, 10, 1e7)


# Lesson 11


def machine(mttf, mttr):
    return rk.Markov({("up", "down"): 1 / mttf, ("down", "up"): 1 / mttr}, start="up", up=["up"])


def pair(first, second, repair):
    rates = {("2", "1"): first, ("1", "0"): second, ("1", "2"): repair, ("0", "1"): repair}
    return rk.Markov(rates, start="2", up=["2", "1"])


@route("11-crane-availability", "runs for # hours...takes # days")
def crane(mttf, days):
    return machine(mttf, 24 * days).steady_availability()


@route("11-yearly-downtime", "constant # per hour...takes # hours...year of # hours")
def scanner(rate, mttr, year):
    return year * machine(1 / rate, mttr).steady_state()["down"]


@route("11-ready-on-the-day", "MTTF of # hours and an MTTR of # hours...arrives in # hours")
def borer(mttf, mttr, t):
    return machine(mttf, mttr).availability(t)


@route("11-repaired-pair", "MTTF of # hours...repaired in # hours")
def compressors(mttf, mttr):
    return pair(2 / mttf, 1 / mttf, 1 / mttr).mttf()


@route("11-repaired-standby")
@route("11-standby-in-numbers", "fails at # per hour...repaired at # per hour")
def station(lam, mu):
    return pair(lam, lam, mu).mttf()


@route("11-repair-contract", "MTTF of # hours...at most # hours in a year of # hours")
def cold_store(mttf, allowed, year):
    return root(lambda mttr: year * pair(2 / mttf, 1 / mttf, 1 / mttr).steady_state()["0"] - allowed, 1, 1e3)


@route("11-shared-supply", "MTTF of # hours...at # per hour...in # hours on average...year of # hours")
def servers(mttf, surge, mttr, year):
    rates = {(2, 1): 2 / mttf, (2, 0): surge, (1, 0): 1 / mttf + surge, (1, 2): 1 / mttr, (0, 1): 1 / mttr}
    return year * rk.Markov(rates, start=2, up=[2, 1]).steady_state()[0]


@route("11-your-turn", "MTTF of # hours and an MTTR of # hours...year of # hours")
def laundry(mttf, mttr, year):
    return year * pair(2 / mttf, 1 / mttf, 1 / mttr).steady_state()["0"]


@route("14-renewed-rope", "scale # days and shape #...every # days...next # days")
def hoist(scale, shape, every, t):
    return rk.maintain.renewed(rk.Weibull(scale=scale, shape=shape), every=every).reliability(t)


@route("14-your-turn", "scale # days and shape #...age of # days for # euros...failure for # euros")
def mixer(scale, shape, age, planned, failure):
    return rk.maintain.cost_rate(rk.Weibull(scale=scale, shape=shape), age, planned=planned, failure=failure)


@route("14-renewed-uniform")
@route("14-liner-in-numbers", "up to # days...every # days")
def liner(b, T):
    return rk.maintain.renewed(rk.from_scipy(stats.uniform(0, b)), every=T).mttf()


@route("14-two-detectors", "constant # per hour...every # hours")
def gas_detectors(rate, every):
    return rk.maintain.average_unavailability(rk.Parallel(*[rk.Exponential(rate=rate)] * 2), test_every=every)


@route("14-test-interval", "constant # per hour...unavailability of #")
def sprinkler(rate, goal):
    return root(lambda T: area(rk.Exponential(rate=rate).unreliability, 0, T) / T - goal, 100, 1e4)


@cache
def _blade(ratio):
    return rk.maintain.best_age(rk.from_reliability(1 - rk.t, end=1), planned=1, failure=ratio)


@route("14-best-age", "up to # hours...costs # euros...costs # euros")
def saw_blade(limit, planned, failure):
    return limit * _blade(failure / planned)


@route("14-plant-downtime", "MTTF of # hours and an MTTR of #...MTTF of # hours and an MTTR of #...year of #")
def paint_shop(a, b, c, d, year):
    fan, heater = rk.Repairable(mttf=a, mttr=b), rk.Repairable(mttf=c, mttr=d)
    return year * (1 - rk.Series(rk.Parallel(fan, fan), heater).steady_availability())


@route("13-boiler", "low (probability #) or the burner sticks on (#)...seized (#)...blocked (#)")
def boiler_bursts(*chances):
    return chance(lambda sensor, burner, valve, pipe: (sensor or burner) and (valve or pipe), *chances)


@route("13-your-turn", "probability #)...$F_2$, # each...$M_2$, # each...($C$, #)")
def car_park(duct, fan, damper, controller):
    def smoke(d, f1, f2, m1, m2, c):
        return d or (f1 or m1 or c) and (f2 or m2 or c)

    return chance(smoke, duct, fan, fan, damper, damper, controller)


@route("13-shared-battery", "probability #, the lamp with #...both with #")
def gas_alarm(*chances):
    return chance(lambda horn, lamp, battery: (horn or battery) and (lamp or battery), *chances)


@route("13-crane-brakes")
@route("13-brakes-in-numbers", "probability #")
def crane_brakes(q):
    return chance(lambda oil, pad, spring, link: (oil or pad) and (oil or spring or link), q, q, q, q)


@route("13-three-estimates", "probabilities # for $A$, # for $B$, # for $C$ and # for $D$")
def dam(*chances):
    return chance(lambda a, b, c, d: a and b or a and c or d, *chances)


def dark_ward(*chances):
    return chance(lambda board, grid, diesel, switch: board or grid and (diesel or switch), *chances)


WARD = "(probability #)...grid fails (#)...start (#)...sticks (#)"


@route("13-diesel-out-of-service", WARD)
def diesel_away(board, grid, diesel, switch):
    return dark_ward(board, grid, 1, switch) / dark_ward(board, grid, diesel, switch)


@route("13-what-to-improve", WARD)
def best_ward(board, grid, diesel, switch):
    halves = [(board / 2, diesel, switch), (board, diesel / 2, switch), (board, diesel, switch / 2)]
    return min(dark_ward(b, grid, d, s) for b, d, s in halves)


@route("13-share-of-the-blame", "(probability #)...sticks (#)...fails (#)...away (#)")
def tank(*chances):
    wall, gauge, alarm, away = (rk.Event(str(i), probability=q) for i, q in enumerate(chances))
    return rk.FaultTree(wall | gauge & (alarm | away)).importance(measure="fussell-vesely")[alarm.name]


# Lesson 12


def overload(load, s_load, strength, s_strength):
    density, weaker = stats.norm(load, s_load).pdf, stats.norm(strength, s_strength).cdf
    return integrate.fixed_quad(
        lambda x: density(x) * weaker(x), load - 9 * s_load, load + 9 * s_load, n=120
    )[0]


@route("12-saw-chain", "mean of # hours...deviation of # hours...job of # hours")
def saw_chain(mean, sigma, t):
    return rk.Normal(mean=mean, sigma=sigma).reliability(t)


@route("12-battery-spread", "mean of # months...for # months...more than #%")
def battery(mean, t, percent):
    return root(lambda sigma: rk.Normal(mean=mean, sigma=sigma).unreliability(t) - percent / 100, 0.1, 100)


@route("12-mean-for-median", "MTTF of # hours...deviation of #...within # hours")
def bracket(mttf, sigma, t):
    median = root(lambda median: rk.Lognormal(median=median, sigma=sigma).mttf() - mttf, 1, mttf)
    return rk.Lognormal(median=median, sigma=sigma).unreliability(t)


@route("12-guaranteed-liner", "first # hours...scale of # hours and a shape of #...fallen to #")
def chute_liner(start, scale, shape, goal):
    return stats.weibull_min(shape, start, scale).isf(goal)


@route("12-exponential-overload")
@route("12-overload-in-numbers", "a = # amperes...b = # amperes")
def surge_fuse(a, b):
    return rk.stress_strength(stress=rk.Exponential(mttf=a), strength=rk.Exponential(mttf=b)).unreliability()


@route("12-anchor-bolt", "mean of # kN...deviation of # kN...deviation of # kN...one bolt in #")
def anchor_bolt(load, s_load, s_bolt, one_in):
    return root(
        lambda mean: overload(load, s_load, mean, s_bolt) * one_in - 1, load, load + 5 * (s_load + s_bolt)
    )


route("12-your-turn", "mean of # MPa...deviation of # MPa...mean of # MPa...deviation of # MPa")(overload)

# Lesson 15


@route("15-life-table", "with # new...year # hubs fail, and # other...year # more fail, and # more")
def hubs(n, d1, w1, d2, w2):
    # Half of those sold leave as the year starts, and half as it ends.
    sold = [0.5] * (w1 // 2) + [1.5] * (w1 // 2 + w2 // 2)
    return rk.fit.kaplan_meier([1] * d1 + [2] * d2, sold + [3] * (n - d1 - d2 - len(sold))).reliability(2)


@route("15-one-inspection")
def alarms(n, k, s):
    return root(lambda rate: k * s / (exp(rate * s) - 1) - (n - k) * s, 1e-4, 10)  # the slope of ln L


@route("15-inspection-in-numbers", "fits # new...after # years, when # are")
def alarms_in_numbers(n, s, k):
    return alarms(n, k, s)


@route("15-second-hand", "buys # working...already # hours...ages of #, # and # hours...age of # hours")
def drives(n, entry, a, b, c, end):
    return rk.fit.exponential(rk.LifeData([a, b, c], [end] * (n - 3), entries=[entry] * n)).model.mttf()


@route("15-extra-parameter", "lives of # gaskets...= -#...= -#")
def gaskets(n, exponential, weibull):
    return 2 * (exponential + n / (n - 2)) - 2 * (weibull + 2 * n / (n - 3))


@route("15-life-to-promise", "at #, #, #, #, #, #, # and # thousand cycles, and # more are unbroken at #")
def door_springs(*numbers):
    # With ln B10 = b as a parameter, ln H = k + β(ln t − b), and the curvature gives its variance directly.
    *failed, running, end = numbers
    x, r, k = np.log([*failed, *[end] * running]), len(failed), np.log(-np.log(0.9))
    beta = root(lambda beta: np.average(x, weights=np.exp(beta * x)) - 1 / beta - x[:r].mean(), 0.2, 20)
    b = (np.log(np.exp(beta * x).sum() / r) + k) / beta
    H = np.exp(k + beta * (x - b))
    in_b, in_beta, mixed = beta**2 * r, r / beta**2 + H @ (x - b) ** 2, beta * H @ (x - b)
    return exp(b - stats.norm.ppf(0.9) / (in_b - mixed**2 / in_beta) ** 0.5)


@route("15-success-run", "at #% confidence...at least # over # cycles")
def valves_to_prove(percent, goal, _):
    return fewest(lambda n: stats.beta.ppf(1 - percent / 100, n, 1) >= goal)


@route(
    "15-your-turn",
    "fits # new...at # weeks. Then # sound...at # weeks...at # weeks, # sound...at # weeks...at # weeks",
)
def mill_belts(n, a, early, off, b, late, later_off, c):
    sound = [off] * early + [later_off] * late + [99] * (n - 4 - early - late)
    return stats.ecdf(stats.CensoredData([a, b, b, c], right=sound)).sf.evaluate(c)

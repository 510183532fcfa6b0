"""Lesson 16: the stages of the design study. All the stages of one seed are about the same plant.

The first hint of a later stage gives the values to start from, so that a mistake does not spoil it. The code
in the solutions, run in order, is the whole study.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import exp, log
from typing import TYPE_CHECKING

import relkit as rk
from relkit.course.exercises import Choice, Count, Draw, Probability, Problem, Quantity, define, listed, tex

from . import common_slips as slips

if TYPE_CHECKING:
    from .lesson16_plant import Module, Plant

POOLED = "That is what you get with the pumps in fresh water included. The module pumps sea water."
IN_HOURS = "That is in hours, as the drives' log is. The study counts in days."


def stage(name: str) -> Callable[[Callable[[Plant], Problem]], None]:
    def register(make: Callable[[Plant], Problem]) -> None:
        @define(name)
        def recipe(draw: Draw) -> Problem:
            from .lesson16_plant import plant_for  # which loads the fits, and so waits until it is needed

            return replace(make(plant_for(draw.seed)), stands_alone=False, needs_notebook=True)

    return register


def lives(module: Module) -> str:
    """The two fitted lives, as a student would type them."""
    given = ", ".join(f"{name}={value:.6g}" for name, value in module.pump.parameters.items() if value)
    return (
        f"`pump = rk.{type(module.pump).__name__}({given})` and "
        f"`drive = rk.Exponential(rate={module.drive_rate:.6g})`"
    )


def start_from(m: Module, more: str) -> str:
    cable, sensor, coupling = m.cable, m.sensor, m.coupling
    return (
        f"Even if your earlier results differ, you can start from {lives(m)}, with "
        f"`cable = rk.Exponential(mttf={cable.mttf():.6g})`, `sensor = "
        f"rk.Exponential(mttf={sensor.mttf():.6g})` "
        f"and `coupling = rk.Fixed({coupling.reliability():.7f})`, all in days. {more}"
    )


READING = """pump_data = rk.read_life_data(
                study.pump_file, dates=("Fitted", "Removed"), suspension_time="2024-12-31",
                failed=["seized", "leaking"], suspended=["running", "site closed"], where={"Water": "sea"},
            )"""


@stage("16-read")
def read(p: Plant) -> Problem:
    sea, both = p.pumps["sea"], p.pumps["sea"] + p.pumps["fresh"]
    failures, days = sum(failed for _, failed in sea), sum(age for age, _ in sea)
    outcomes = [line.lower().split(";") for line in p.pump_log().splitlines() if ";sea;" in line]
    seized, closed = (sum(row[-1] == word for row in outcomes) for word in ("seized", "site closed"))
    lower_case = sum(
        ";sea;" in line and line.endswith(("seized", "leaking")) for line in p.pump_log().splitlines()
    )
    return Quantity(
        title="Stage 1: the pumps' records",
        statement="""
            Read the pumps' log, and keep only the pumps that worked in the same conditions as those in the
            module. How many of them failed? What is the total running time of all of them, failed or not?""",
        steps=[
            Count.step(
                "the number that failed",
                failures,
                unit="pumps",
                diagnoses=[
                    (sum(failed for _, failed in both), POOLED),
                    (failures + closed, "That is every pump that was removed. Had they all failed?"),
                    (seized, "That is the number that seized. A leak is a failure too."),
                    (lower_case, "It looks as if outcomes with a capital letter were not counted."),
                    (len(sea), "That is every pump in sea water. Some have not failed."),
                ],
            )
        ],
        ask="the total running time",
        unit="days",
        answer=days,
        diagnoses=[
            (sum(age for age, _ in both), POOLED),
            (sum(age for age, failed in sea if failed), slips.SURVIVORS_LEFT_OUT),
        ],
        hints=[
            "Call `rk.read_life_data(study.pump_file)`, and follow what it says, one argument at a time. "
            "When it succeeds, read its report: has it combined different conditions?",
            "The result has `.failures` and `.suspensions`. Add both.",
        ],
        solution=f"""
            Only the pumps in sea water are like ours. Those still running, and those whose site closed, are
            suspensions: they would have lasted longer, by an unknown amount.

            ```python
            {READING}
            answer = pump_data.failures.sum() + pump_data.suspensions.sum()
            ```

            Of {len(sea)} pumps, {failures} failed. Together they ran for {days} days.""",
    )


@stage("16-fit")
def fit_the_pumps(p: Plant) -> Problem:
    best, kind = p.pump_fits.best, p.kind.replace("Log", "log")
    b10, second = best.model.design_life(0.9), list(p.pump_fits.values())[1]
    same_kind = partial(rk.fit.life, type(best.model))
    others = [
        (fit.model.design_life(0.9), f"That is the {name} fit's B10 life. Another kind has a lower AICc.")
        for name, fit in p.pump_fits.items()
        if fit is not best and fit.model.reliability(0) > 0.9
    ]
    return Quantity(
        title="Stage 2: a life for the pumps",
        statement="""
            Choose the kind of life that fits those pumps best, by AICc. Check it on a probability plot. By
            what age have 10% of such pumps failed (the B10 life)?""",
        steps=[
            Choice.step(
                "the kind of life",
                p.kind,
                options={
                    name: "It has the lowest AICc."
                    if fit is best
                    else "Another kind has a lower AICc. Did you keep the survivors, and only sea water?"
                    for name, fit in sorted(p.pump_fits.items())
                },
            )
        ],
        ask="the B10 life",
        unit="days",
        answer=b10,
        diagnoses=[
            *others,
            (same_kind(p.all_pumps).model.design_life(0.9), POOLED),
            (same_kind(rk.LifeData(best.failures)).model.design_life(0.9), slips.SURVIVORS_LEFT_OUT),
            (best.model.design_life(0.1), slips.F_FOR_R_GOAL),
        ],
        hints=[
            f"Even if your earlier results differ, you can start from `{' '.join(READING.split())}`.",
            "`fits = rk.fit.compare(pump_data)` ranks the kinds, and `rk.plot(fits.best)` shows "
            "the best one.",
            "`fits.best.model` is a life like any other. B10 is its design life for a reliability of 0.9.",
        ],
        solution=f"""
            Fit every kind, and keep the best.

            ```python
            pump_fit = rk.fit.compare(pump_data).best
            pump = pump_fit.model
            answer = pump.design_life(0.9)
            ```

            The {kind} life has the lowest AICc, by {second.aicc - best.aicc:.1f}. Its B10 life is
            {tex(b10)} days.""",
    )


@stage("16-other-parts")
def other_parts(p: Plant) -> Problem:
    m, T, drives = p.module, p.interval, p.drive_fits.best
    (load, s_load), (strength, s_strength) = p.snatch, p.strength
    drive, cable, coupling = 1 - exp(-m.drive_rate * T), m.cable.unreliability(T), m.coupling.unreliability()

    def beyond(spread: float) -> float:
        return rk.Normal(mean=load, sigma=spread).reliability(strength)

    return Probability(
        title="Stage 3: the other parts",
        statement="""
            Give the drive, the cable, the sensor and the coupling a model each, with time in days. Choose
            the drive's model from its log, as you did for the pump.""",
        steps=[
            Quantity.step(
                "a drive's MTTF",
                1 / m.drive_rate,
                unit="days",
                diagnoses=[
                    (24 / m.drive_rate, IN_HOURS),
                    (drives.failures.mean(), slips.SURVIVORS_LEFT_OUT),
                    (
                        p.drive_fits["Weibull"].model.mttf(),
                        "That is the mean of the Weibull fit. Do the records show that a second "
                        "parameter is needed?",
                    ),
                ],
            ),
            Probability.step(
                f"the probability that the cable fails within {T} days",
                cable,
                diagnoses=[(m.cable.unreliability(T / 24), slips.DAYS_FOR_HOURS)],
                approximations=[
                    (-log(1 - cable), r"$F \approx \lambda t$ is a good approximation for so small a risk.")
                ],
            ),
        ],
        ask="the probability that the coupling breaks",
        answer=coupling,
        diagnoses=[
            (
                beyond(s_load + s_strength),
                "That adds the two standard deviations. Add their squares instead.",
            ),
            (
                beyond(s_load),
                "That treats the strength as always equal to its mean. The strength varies too.",
            ),
            (1 - coupling, slips.R_FOR_F),
        ],
        hints=[
            "Compare the fits to the drives' log. Its times are in hours, so convert what you find.",
            "A constant rate means an exponential life. Convert the rate per million hours into a "
            "rate per day.",
            "The coupling has no life in time. It has a strength, and gets one load.",
        ],
        solution=f"""
            The drive has records, the cable and the sensor have constant rates, and the coupling gets one
            load.

            ```python
            drive_fit = rk.fit.compare(rk.read_life_data(study.drive_file)).best
            drive = rk.Exponential(mttf=drive_fit.model.mttf() / 24)
            cable = rk.Exponential(rate={p.cable_rate:g} / 1_000_000 * 24)
            sensor = rk.Exponential(mttf={p.sensor_years} * 365)
            load = rk.Normal(mean={load}, sigma={s_load})
            strength = rk.Normal(mean={strength}, sigma={s_strength})
            coupling = rk.stress_strength(stress=load, strength=strength)
            answer = coupling.unreliability()
            ```

            The drives' {len(drives.failures)} failures are consistent with a constant rate, with
            an MTTF of {tex(1 / m.drive_rate)} days. Within {T} days a drive fails with probability
            ${tex(drive)}$, and the cable with ${tex(cable)}$. The coupling breaks with ${tex(coupling)}$,
            for any interval.""",
    )


@stage("16-draw")
def draw_the_module(p: Plant) -> Problem:
    m, T = p.module, p.interval
    drive, vote = rk.Exponential(rate=m.drive_rate), rk.KOutOfN(2, *[m.sensor] * 3)
    train, risk = rk.Series(m.pump, drive), p.independent.unreliability(T)
    pair, fed = rk.Parallel(train, train), rk.Series(train, m.cable)
    crossed = rk.Parallel(m.pump, m.pump), rk.Parallel(drive, drive)
    wrong_models = {
        "That gives each train a cable of its own. One cable is one event, wherever it appears.": (
            rk.Parallel(fed, fed),
            vote,
            m.coupling,
        ),
        "That lets either drive turn either pump. Each pump has its own.": (
            *crossed,
            m.cable,
            vote,
            m.coupling,
        ),
        "That needs all three sensors. Two are enough.": (pair, m.cable, *[m.sensor] * 3, m.coupling),
        "That assumes that one sensor is enough. Two are needed.": (
            pair,
            m.cable,
            rk.Parallel(*[m.sensor] * 3),
            m.coupling,
        ),
        "That is what you get without the coupling.": (pair, m.cable, vote),
        "That is what you get without the cable.": (pair, vote, m.coupling),
    }
    return Probability(
        title="Stage 4: the whole module",
        statement=f"""
            Draw the ways in which the module can stop delivering water. For now, assume that all its parts
            fail independently. How likely is it to fail within the present {T} days?""",
        steps=[
            Count.step(
                "the number of minimal cut sets",
                9,
                unit="sets",
                diagnoses=[
                    (
                        7,
                        "Two are missing. Do you have every pair of sensors, and every pair from the trains?",
                    ),
                    (8, "One is missing. Do you have both the cable and the coupling?"),
                    (14, "That is the count if each train has a cable of its own. There is only one cable."),
                ],
            )
        ],
        ask="the probability of failure",
        answer=risk,
        diagnoses=[
            *((rk.Series(*parts).unreliability(T), reply) for reply, parts in wrong_models.items()),
            (1 - risk, slips.R_FOR_F),
            (m.system().unreliability(T), "That counts the common cause already. Good, but it comes later."),
        ],
        hints=[
            start_from(
                p.module,
                "Build the module as a fault tree or as a block diagram, and list its `.cut_sets()`.",
            ),
            "The water stops if both trains stop, or two sensors fail, or the coupling breaks. A train stops "
            "if its pump, its drive or the cable fails.",
        ],
        solution=f"""
            The cable is under both trains, as one event.

            ```python
            pumps = [rk.Event(f"pump {{i}}", life=pump) for i in (1, 2)]
            drives = [rk.Event(f"drive {{i}}", life=drive) for i in (1, 2)]
            sensors = [rk.Event(f"sensor {{i}}", life=sensor) for i in (1, 2, 3)]
            cut = rk.Event("cable", life=cable)
            broken = rk.Event("coupling", probability=coupling.unreliability())
            both_trains = (pumps[0] | drives[0] | cut) & (pumps[1] | drives[1] | cut)
            tree = rk.FaultTree(both_trains | rk.at_least(2, *sensors) | broken)
            answer = tree.unreliability({T})
            ```

            There are 9 minimal cut sets: the cable; the coupling; three pairs of sensors; and four pairs with
            one part from each train. The module fails with probability ${tex(risk)}$.""",
    )


@stage("16-weak-points")
def weak_points(p: Plant) -> Problem:
    T, ((weakest, share), *others) = p.interval, p.weak_points.items()
    birnbaum, worth, cuts = (
        p.independent.importance(T, measure=x) for x in ("birnbaum", "rrw", "fussell-vesely")
    )
    ranking = ", ".join(f"{name} {value:.3f}" for name, value in p.weak_points.items())
    return Probability(
        title="Stage 5: the weak points",
        statement=f"""
            Keep the parts independent. Suppose that you could make only one part perfect, for example one
            pump or one sensor. Choose the part that would help most. What fraction of the module's risk over
            {T} days would be removed?""",
        steps=[
            Choice.step(
                "the part to make perfect",
                weakest,
                options={
                    name: "A perfect one removes the largest fraction of the risk."
                    if name == weakest
                    else f"A perfect {name} helps, but another part does more. Compare the criticalities."
                    for name in sorted(p.weak_points)
                },
            )
        ],
        ask="that fraction",
        answer=share,
        diagnoses=[
            *(
                (value, f"That is the fraction for one {name}. Another part does more.")
                for name, value in others
            ),
            (
                max(birnbaum.values()),
                "That is the largest Birnbaum importance. It says how much a part's failure matters, but not "
                "how likely that failure is.",
            ),
            (
                max(cuts.values()),
                "That is the largest Fussell–Vesely importance. It includes failures that other parts would "
                "have caused anyway.",
            ),
            (
                max(worth.values()),
                "That is the factor by which the risk is divided. What fraction is removed?",
            ),
            (share * p.independent.unreliability(T), "That is the fall in the risk. Divide it by the risk."),
        ],
        hints=[
            start_from(p.module, "The solution of stage 4 builds the module from them."),
            "Replace each part in turn with one that cannot fail. One of the importance measures does "
            "exactly that.",
        ],
        solution=f"""
            The fraction removed is $1 - F_{{\\text{{perfect}}}}/F$, which is the criticality importance.

            ```python
            shares = tree.importance({T}, measure="criticality")
            answer = max(shares.values())
            ```

            For one part of each kind it is: {ranking}. So a perfect {weakest} would remove ${tex(share)}$ of
            the risk.""",
    )


@stage("16-common-cause")
def common_cause(p: Plant) -> Problem:
    m, T = p.module, p.interval
    risk, alone = m.system().unreliability(T), p.independent.unreliability(T)
    shared = 1 - exp(-p.beta * m.drive_rate * T)
    own = replace(m, beta=0, drive_rate=(1 - p.beta) * m.drive_rate).system()
    longer_life = (
        "scale=k * pump.scale, shape=pump.shape"
        if p.kind == "Weibull"
        else "median=k * pump.median, sigma=pump.sigma"
    )
    return Probability(
        title="Stage 6: the shared housing",
        statement=f"""
            Now include what the brief says about the drives' shared housing. How likely is the module to
            fail within {T} days?""",
        steps=[
            Probability.step(
                "the probability that a common cause stops the drives in that time",
                shared,
                diagnoses=[
                    (1 - (1 - shared) ** 2, "That counts the cause once for each drive. It is one event."),
                    (
                        p.beta * (1 - exp(-m.drive_rate * T)),
                        "That applies the fraction to a drive's probability. Apply it to the rate.",
                    ),
                ],
            )
        ],
        ask="the module's probability of failure",
        answer=risk,
        diagnoses=[
            (
                1 - (1 - alone) * (1 - shared),
                "That adds the common cause to each drive's total rate. It is a part of that rate.",
            ),
            (alone, "That is the risk with independent drives."),
            (
                own.unreliability(T),
                "That removes the common part from the drives' rates, but has no block for the common cause.",
            ),
        ],
        hints=[
            start_from(p.module, r"A fraction $\beta$ of the drive's rate $\lambda$ is common."),
            r"Each drive keeps $(1 - \beta)\lambda$. One new event, at the rate $\beta\lambda$, stops the "
            r"module.",
        ],
        solution=f"""
            The next stages need many versions of the module, so make it a function. In a block diagram the
            cable and the common cause each appear once, in series.

            ```python
            def module(upgrades="", life=1, rate=drive.rate):
                k = life * (1.5 if "B" in upgrades else 1)
                beta = 0.02 if "C" in upgrades else {p.beta:g}
                train = rk.Series(rk.{p.kind}({longer_life}), rk.Exponential(rate=(1 - beta) * rate))
                trains = rk.Parallel(*[train] * (3 if "A" in upgrades else 2))
                power = rk.Parallel(cable, cable) if "D" in upgrades else cable
                common = rk.Exponential(rate=beta * rate)
                return rk.Series(trains, common, power, rk.KOutOfN(2, sensor, sensor, sensor), coupling)

            answer = module().unreliability({T})
            ```

            The common cause occurs with probability ${tex(shared)}$, and the risk grows from
            ${tex(alone)}$ to
            ${tex(risk)}$. The goal is {p.goal:g}.""",
    )


@stage("16-budget")
def budget(p: Plant) -> Problem:
    (best, risk), *others = p.ranking(p.module).items()
    too_expensive = {
        x: value for x, value in p.ranking(p.module, budget=1000).items() if p.price(x) > p.budget
    }
    rows = [f"| {p.named(x)} | €{p.price(x)},000 | {value:.4f} |" for x, value in [(best, risk), *others[:3]]]
    packages = {
        x: listed(x) for x in sorted([best, *dict(others), *too_expensive], key=lambda x: (len(x), x)) if x
    }
    replies = dict.fromkeys(packages.values(), "A better choice is within the budget. Try every combination.")
    replies |= {
        packages[x]: f"That costs €{p.price(x)},000, which is over the budget." for x in too_expensive
    }
    replies[packages[best]] = "No other combination within the budget leaves so small a risk."
    table = "\n            ".join(rows)
    return Probability(
        title="Stage 7: spending the budget",
        statement=f"""
            Choose the upgrades, for no more than €{p.budget},000 in total, that make the module least likely
            to fail within {p.interval} days. Keep the common cause in your model from here on.""",
        steps=[Choice.step("the upgrades to buy", packages[best], options=replies, aliases=packages)],
        ask="the probability of failure with your upgrades",
        answer=risk,
        diagnoses=[
            *(
                (value, f"That is the risk with {p.named(x)}. A better choice is within the budget.")
                for x, value in others
            ),
            *(
                (value, f"That is the risk with {p.named(x)}, which is over the budget.")
                for x, value in too_expensive.items()
            ),
        ],
        hints=[
            start_from(p.module, "The solution of stage 6 builds the module from them."),
            "Write a function that builds the module with any set of upgrades, and try every set that you "
            "can "
            "afford. The gain from two upgrades is not the sum of their separate gains.",
            "To make every life $k$ times as long, multiply a Weibull's scale, or a lognormal's median, by "
            "$k$.",
        ],
        solution=f"""
            Try every combination that the budget allows.

            ```python
            from itertools import combinations

            prices = {p.prices}
            packages = [some for n in range(5) for some in combinations(prices, n)]
            affordable = [some for some in packages if sum(prices[x] for x in some) <= {p.budget}]
            chosen = min(affordable, key=lambda some: module(some).unreliability({p.interval}))
            answer = module(chosen).unreliability({p.interval})
            ```

            | The best four | Price | Risk |
            |:--|--:|--:|
            {table}

            Buy {p.named(best)}, for a risk of ${tex(risk)}$.""",
    )


@stage("16-interval")
def interval(p: Plant) -> Problem:
    (cheapest, allowed), age = p.ages, min(p.ages)
    old, system = p.module.system(), p.module.system(p.package)
    best_age = partial(rk.maintain.best_age, planned=p.planned, failure=p.failure)
    cost, not_upgraded = p.yearly_cost(age, p.package), "That is for the module without your upgrades."
    return Quantity(
        title="Stage 8: when to rebuild",
        statement=f"""
            With those upgrades, choose the interval between rebuilds. It must meet the goal of
            {p.goal:.0%}, and be the cheapest such interval in the long run. Count rebuilds and
            failures, but not the price of the upgrades.""",
        steps=[
            Quantity.step(
                "the cheapest interval, if there were no goal,",
                cheapest,
                unit="days",
                diagnoses=[
                    (best_age(old), not_upgraded),
                    (best_age(p.module.pump), "That is for one pump alone. The whole module is lifted."),
                    (
                        best_age(system, failure=p.failure + p.planned),
                        "That adds a rebuild to the cost of a failure, which includes one already.",
                    ),
                ],
            ),
            Quantity.step(
                "the longest interval that meets the goal",
                allowed,
                unit="days",
                diagnoses=[
                    (old.design_life(1 - p.goal), not_upgraded),
                    (system.design_life(p.goal), slips.F_FOR_R_GOAL),
                ],
            ),
        ],
        ask="the cost at the interval that you choose,",
        unit="euros a year",
        answer=cost,
        diagnoses=[
            (cost / 365, "That is the cost for a day."),
            (p.yearly_cost(max(p.ages), p.package), "That is the cost at the longer of the two intervals."),
            (p.yearly_cost(p.interval, p.package), "That is the cost at the present interval."),
            (365 * p.planned / age, "That is the cost of the planned rebuilds. Failures cost money too."),
        ],
        hints=[
            start_from(
                p.module,
                f"Buy {p.named(p.package)}. The whole module is replaced at an age, or when it fails.",
            ),
            "The goal is a reliability for the module, so ask for its design life.",
            "Take the cheapest interval if the goal allows it, and otherwise the longest that it allows. "
            "`rk.maintain.cost_rate` then gives the cost for a day.",
        ],
        solution=f"""
            Find both intervals, and take the shorter.

            ```python
            costs = dict(planned={p.planned}, failure={p.failure})
            cheapest = rk.maintain.best_age(module(chosen), **costs)
            allowed = module(chosen).design_life(1 - {p.goal:g})
            answer = 365 * rk.maintain.cost_rate(module(chosen), min(cheapest, allowed), **costs)
            ```

            The cheapest interval is {tex(cheapest)} days, and the goal allows {tex(allowed)}. So
            {"the goal" if allowed < cheapest else "the cost"} decides. At {age:.0f} days the module costs
            {tex(cost)} euros a year.""",
    )


@stage("16-limits")
def limits(p: Plant) -> Problem:
    m, worse, age = p.module, p.cautious, p.cautious_age
    b10, drives = worse.pump.design_life(0.9), p.drive_fits.best
    ranked = p.ranking(worse)
    rival = next(iter(ranked))

    def life_at(confidence: float) -> tuple[float, float]:
        return p.pump_fits.best.life_interval(0.9, confidence=confidence)

    def allowed(module: Module) -> float:
        return module.system(p.package).design_life(1 - p.goal)

    other_end = "That is the optimistic end of the interval. Take the other."
    at_95 = "That is the end of the 95% interval. Ask for `confidence=0.9`."
    at_80 = "That is the one-sided 90% limit. The two-sided 90% interval leaves 5% at each end."
    mttfs = {level: drives.interval("mttf", confidence=level) for level in (0.8, 0.9, 0.95)}
    verdict = (
        "Our package is still the best"
        if rival == p.package
        else f"The best package would now be {p.named(rival)}, and ours gives ${tex(ranked[p.package], 3)}$"
    )
    return Quantity(
        title="Stage 9: how sure are you?",
        statement=f"""
            Both fits are uncertain. Put each at the worse end of its two-sided 90% interval: lower the
            drives' MTTF, and shorten every pump's life in the same proportion as its B10 life. Would you
            still buy the same upgrades? With the upgrades that you chose, what is the longest interval that
            still meets the goal of {p.goal:.0%}?""",
        steps=[
            Quantity.step(
                "the pumps' B10 life at its worse limit,",
                b10,
                unit="days",
                diagnoses=[(life_at(0.9)[1], other_end), (life_at(0.95)[0], at_95), (life_at(0.8)[0], at_80)],
            ),
            Quantity.step(
                "the drives' MTTF at its worse limit,",
                1 / worse.drive_rate,
                unit="days",
                diagnoses=[
                    (24 / worse.drive_rate, IN_HOURS),
                    (mttfs[0.9][1], other_end),
                    (mttfs[0.95][0], at_95),
                    (mttfs[0.8][0], at_80),
                ],
            ),
            Probability.step(
                f"the lowest risk over {p.interval} days that is then possible within the budget",
                ranked[rival],
                diagnoses=[
                    (
                        value,
                        f"That is the risk with {p.named(x)}. With these lives, other upgrades do better.",
                    )
                    for x, value in ranked.items()
                    if x != rival
                ],
            ),
            Choice.step(
                "whether the upgrades of stage 7 are still the best",
                "yes" if rival == p.package else "no",
                options={
                    word: f"{verdict}."
                    if (word == "yes") == (rival == p.package)
                    else "Rank every combination again, with both lives at their limits."
                    for word in ("yes", "no")
                },
            ),
        ],
        ask="the longest interval with the upgrades of stage 7,",
        unit="days",
        limit="at most",
        answer=age,
        diagnoses=[
            (p.ages[1], "That is the interval for the best estimates."),
            (allowed(replace(worse, pump=m.pump)), "That moves only the drives to their limit."),
            (allowed(replace(m, pump=worse.pump)), "That moves only the pumps to their limit."),
        ],
        hints=[
            "A fit has `life_interval(0.9, confidence=0.9)`. The solution of stage 2 makes the fit.",
            'The drives\' fit has `interval("mttf", confidence=0.9)`, in the unit of their log.',
            start_from(worse, "These lives are at their limits. Compare the combinations of upgrades again."),
            f"Stage 7 chose {p.named(p.package)}. Is that still the first in your ranking?",
            f"Keep {p.named(p.package)}, and ask for the design life of that module, with these lives.",
        ],
        solution=f"""
            Move both fits, and repeat stages 7 and 8.

            ```python
            life = pump_fit.life_interval(0.9, confidence=0.9)[0] / pump.design_life(0.9)
            rate = 24 / drive_fit.interval("mttf", confidence=0.9)[0]
            risks = {{some: module(some, life, rate).unreliability({p.interval}) for some in affordable}}
            answer = module(chosen, life, rate).design_life(1 - {p.goal:g})
            ```

            The B10 life falls to {tex(b10)} days, and the drives' MTTF to {tex(1 / worse.drive_rate)}
            days. The lowest risk is then ${tex(ranked[rival])}$. {verdict}.

            With our upgrades the goal is met for {tex(age)} days, against {p.ages[1]:.0f} with the best
            estimates. Using both limits at once is a strict test. It is not a 90% limit for the module.""",
    )

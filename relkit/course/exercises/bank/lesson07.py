"""Lesson 07: sharing out a goal, and buying redundancy to meet it."""

from itertools import product
from math import ceil, log, prod, sqrt

from ..draws import Draw
from ..problems import Count, Formula, Probability, Problem
from ..registry import define
from ..writing import listed, tex
from . import slips

SYSTEM_GOAL = "That is the goal of the whole system. In series, each subsystem must do better than that."


def _units_needed(goal: float, unit: float) -> float:
    return log(1 - goal) / log(1 - unit)


@define("07-equal-goal")
def equal_goal(draw: Draw) -> Problem:
    n, goal = draw(6, 4, 12), draw(0.92, 0.85, 0.97, 0.005)
    each = goal ** (1 / n)
    return Probability(
        title="One goal, shared equally",
        statement=f"""
            A bottling line has {n} machines and stops if any one fails. It must get through a week with a
            reliability of {goal}. If every machine is given the same goal, what is that goal?""",
        ask="each machine's goal",
        answer=each,
        mistakes=[
            (goal**n, "That raises the goal to a power where it needs a root."),
            (goal, SYSTEM_GOAL),
            (1 - (1 - goal) ** (1 / n), slips.PARALLEL_FOR_SERIES),
            (goal / n, "That divides the goal. Reliabilities in series multiply; they do not add."),
            (1 - each, slips.F_FOR_R),
        ],
        hints=[
            "The line is a series system. What is its reliability if each machine has $R$?",
            f"Solve $R^{{{n}}} = {goal}$.",
        ],
        solution=rf"""
            In series the {n} equal reliabilities multiply, so $R^{{{n}}} = {goal}$:

            $$R = {goal}^{{1/{n}}} = {tex(each)}$$

            Each machine may fail only about $1/{n}$ as often as the line.""",
    )


@define("07-units-needed")
def units_needed(draw: Draw) -> Problem:
    unit, goal = draw(0.72, 0.55, 0.85, 0.01), draw.pick(0.999, 0.99, 0.995, 0.998, 0.9995, 0.9998, 0.9999)
    ratio = _units_needed(goal, unit)
    draw.require(0.05 < ratio % 1 < 0.95)
    n = ceil(ratio)
    return Count(
        title="How many gauges?",
        statement=f"""
            Strain gauges cast into a concrete dam can never be replaced. Each lasts the dam's first 25 years
            with probability {unit}. All the gauges at one spot work at once, and one survivor is enough.
            What is the smallest number of gauges that gives a reliability of at least {goal}?""",
        ask="the number of gauges in all",
        unit="gauges",
        answer=n,
        mistakes=[
            (n - 1, slips.SPARES_FOR_TOTAL + " Or did you round down? That many in all would miss the goal."),
            (n + 1, "That is more than you need. The formula's count already includes the first unit."),
            (ceil(log(1 - goal) / log(unit)), "It looks as if a gauge's $R$ went in where its $F$ belongs."),
        ],
        hints=[
            "The spot is lost only if all $n$ gauges fail. How likely may that be?",
            r"Solve $(1 - R)^n \le 1 - \text{goal}$ with logarithms, and round in the safe direction.",
        ],
        solution=rf"""
            All $n$ gauges fail with probability ${tex(1 - unit)}^n$,
            and that may be at most ${tex(1 - goal)}$:

            $$n \ge \frac{{\ln {tex(1 - goal)}}}{{\ln {tex(1 - unit)}}} = {tex(ratio, 4)}$$

            Round up, to **{n} gauges** in all. They give ${tex(1 - (1 - unit) ** n, 3)}$, while {n - 1} would
            give only ${tex(1 - (1 - unit) ** (n - 1), 3)}$.""",
    )


@define("07-arinc-share")
def arinc_share(draw: Draw) -> Problem:
    rates, goal = [draw(12, 8, 16), draw(45, 35, 60), draw(23, 18, 30)], draw(0.95, 0.9, 0.98, 0.01)
    weight = rates[1] / sum(rates)
    share = goal**weight
    return Probability(
        title="Goals in proportion to the record",
        statement=f"""
            An infusion pump has a display, a drive and a battery in series. In today's model they fail
            {listed(rates)} times per million hours respectively. The next model must have a reliability of
            {goal} over its service life. What goal does the ARINC method give the drive?""",
        ask="the drive's reliability goal",
        answer=share,
        mistakes=[
            (goal ** (1 / 3), "That is the equal goal. ARINC allows more to the part that fails more today."),
            (goal ** (1 - weight), "That is the goal of the other two subsystems together."),
            (goal * weight, "The weight shares out the failure rate, so it is an exponent, not a factor."),
            (weight, "That is the drive's weight. Now use it to share out the goal."),
            (1 - share, slips.F_FOR_R),
        ],
        hints=[
            "ARINC gives each subsystem the same share of the allowed failure rate as it has of today's.",
            r"If the whole pump may fail at rate $\lambda^*$ and the drive's share is $w$, the "
            "drive's goal is "
            r"$e^{-w \lambda^* t}$. You already know $e^{-\lambda^* t}$.",
        ],
        solution=rf"""
            The drive's share of today's failures is $w = {rates[1]}/{sum(rates)} = {tex(weight)}$.

            It gets the same share of the allowed failure rate. A rate sits in the exponent of $R$, so

            $$R = {goal}^{{{tex(weight)}}} = {tex(share)}$$

            The equal goal would be ${tex(goal ** (1 / 3), 3)}$. ARINC asks less of the part that finds it
            hardest.""",
    )


@define("07-goal-for-pairs")
def goal_for_pairs(draw: Draw) -> Problem:
    return Formula(
        title="A goal for every pump",
        statement="""
            A pipeline has $n$ pumping stations in series. Each station has two equal pumps in active
            parallel. The pipeline must have reliability $G$, shared equally among the stations.
            Derive the reliability that a single pump needs.""",
        ask="one pump's reliability",
        symbols={"G": (0.5, 0.95), "n": (2, 8)},
        answer="1 - sqrt(1 - G**(1/n))",
        mistakes=[
            ("G**(1/n)", "That is the goal of a station. Its two pumps share the work of meeting it."),
            ("G**(1/(2*n))", slips.SERIES_FOR_PARALLEL),
            ("sqrt(1 - G**(1/n))", slips.F_FOR_R),
            ("(1 - sqrt(1 - G))**(1/n)", "That is for two separate pipelines. Here the pairs are in series."),
        ],
        hints=[
            "Go down one level at a time: from the pipeline to a station, then from a station to a pump.",
            "A station with pumps of reliability $r$ has $1 - (1 - r)^2$. Set that equal to its goal.",
        ],
        solution=r"""
            The stations are in series, so each needs $G^{1/n}$. A station fails only if both pumps do:

            $$(1 - r)^2 = 1 - G^{1/n}$$

            $$r = 1 - \sqrt{1 - G^{1/n}}$$

            For $G = 0.95$ and $n = 5$, a station needs 0.9898 but a pump only 0.899.""",
    )


@define("07-minimum-effort")
def minimum_effort(draw: Draw) -> Problem:
    low, middle, high = (
        draw(0.82, 0.78, 0.85, 0.01),
        draw(0.88, 0.86, 0.9, 0.01),
        draw(0.98, 0.96, 0.99, 0.01),
    )
    goal = draw(0.84, 0.78, 0.88, 0.01)
    alone, level = goal / (middle * high), sqrt(goal / high)
    draw.require(middle + 0.02 < alone < 0.995)
    return Probability(
        title="Repair this solution: the least effort",
        statement=rf"""
            A robot's gripper, arm and controller are in series, with reliabilities {low}, {middle} and {high}
            over a year. The robot must reach {goal}, by the minimum-effort method. A trainee writes:

            > Raise only the weakest. The gripper needs ${goal}/({middle} \times {high}) = {alone:.4f}$.

            That meets the goal, but it is not the minimum-effort allocation. Put it right.""",
        ask="the gripper's correct goal",
        answer=level,
        mistakes=[
            (alone, "That is the trainee's value. On the way up, the gripper stops being the weakest."),
            (goal ** (1 / 3), "That is the equal goal. The controller is already better, and can stay so."),
            (sqrt(goal), "That takes the controller to be perfect. It uses up a little of the goal."),
            (goal / high, "That is what the gripper and the arm need together, not each."),
        ],
        hints=[
            "The method always raises whichever subsystems are weakest. "
            "Compare the trainee's goal with the arm.",
            "Raise the gripper and the arm to one common level, and leave the controller as it is.",
        ],
        solution=rf"""
            The trainee pushes the gripper past the arm's {middle}. From there on the arm is the weakest, and
            gains come more easily from it. So raise both to a common level $r$, with
            $r^2 \times {high} = {goal}$:

            $$r = \sqrt{{{goal}/{high}}} = {tex(level)}$$

            This is below the controller's {high}, so the controller is rightly left alone.""",
    )


@define("07-cheapest-design")
def cheapest_design(draw: Draw) -> Problem:
    units = [draw(0.8, 0.7, 0.85, 0.05), draw(0.9, 0.86, 0.94, 0.02), draw(0.75, 0.65, 0.8, 0.05)]
    costs = [draw(200, 100, 300, 50), draw(900, 600, 1200, 100), draw(100, 50, 150, 50)]
    goal = draw(0.98, 0.95, 0.99, 0.01)

    def stages(counts: tuple[int, ...]) -> list[float]:
        return [1 - (1 - r) ** n for r, n in zip(units, counts, strict=True)]

    def cost(counts: tuple[int, ...]) -> int:
        return sum(c * n for c, n in zip(costs, counts, strict=True))

    designs = [counts for counts in product(range(1, 9), repeat=3) if prod(stages(counts)) >= goal - 1e-4]
    best = min(designs, key=cost)
    draw.require(prod(stages(best)) > goal + 1e-4 and max(best) < 7)  # no verdict hangs on a rounding
    equal = tuple(ceil(_units_needed(goal ** (1 / 3), r) - 1e-9) for r in units)
    lax = tuple(ceil(_units_needed(goal, r) - 1e-9) for r in units)
    rows = []
    for radios in range(max(best[1] - 1, 1), best[1] + 2):
        choices = [counts for counts in designs if counts[1] == radios and prod(stages(counts)) >= goal]
        if choices:
            c = min(choices, key=cost)
            rows.append(f"| {radios} | {c[0]} | {c[2]} | {prod(stages(c)):.4f} | {cost(c)} |")
        else:
            rows.append(f"| {radios} | any | any | below the goal | |")
    table = "\n            ".join(rows)
    return Count(
        title="Design decision: the cheapest design",
        statement=f"""
            A flood-warning post needs a level sensor, a radio and a battery. Each can be fitted several
            times over, in active parallel. The post must have a reliability of at least {goal} over a winter.

            | Unit | Reliability | Cost (euros) |
            |:--|--:|--:|
            | sensor | {units[0]} | {costs[0]} |
            | radio | {units[1]} | {costs[1]} |
            | battery | {units[2]} | {costs[2]} |

            Find the cheapest design that meets the goal.""",
        ask="the cost in euros of all its units",
        unit="euros",
        answer=cost(best),
        mistakes=[
            (cost(equal), "That is the design from equal goals. It works, but a cheaper one does too."),
            (
                cost(best) - sum(costs),
                "That looks like the cost of the spares only. Count the first units too.",
            ),
            (cost(lax), "That holds each stage to the post's goal. In series, their product falls short."),
        ],
        hints=[
            "Equal goals give a design that works. "
            "But a cheap stage can overachieve, so that a dear one need not.",
            "Find the fewest radios that leave the goal within reach. Then add sensors and batteries.",
            "To be sure, loop over all counts up to 8, or check your design with `rk.allocate.cheapest`.",
        ],
        solution=f"""
            Equal goals call for {equal[0]} sensors, {equal[1]} radios and {equal[2]} batteries, at
            {cost(equal)} euros. To do better, fix the number of radios, the dearest unit, and find the
            cheapest sensors and batteries that bring the product of the three stages to {goal}:

            | Radios | Sensors | Batteries | Reliability | Cost (euros) |
            |--:|--:|--:|--:|--:|
            {table}

            The cheapest design has stages of {listed(f"${tex(r, 3)}$" for r in stages(best))}, and costs
            **{cost(best)} euros**. The stages need not share the goal equally.""",
    )

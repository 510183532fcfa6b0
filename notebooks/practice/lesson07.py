"""Lesson 07: dividing a goal, and adding redundancy to meet it."""

from itertools import product
from math import ceil, log, prod, sqrt

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, define, listed, tex

from . import common_slips as slips

SYSTEM_GOAL = "That is the goal of the whole system. In series, each subsystem must do better than that."
SHARED_RISK = (
    "You divided the probability of failure. Small probabilities add almost exactly, so that is close."
)
DIVIDED = (
    "That is what you get by dividing the probability of failure. It is a good estimate, but probabilities "
    "of failure add only approximately. Work with the product of the reliabilities."
)
ONE_SHORT = "That is one too few, as you get by rounding down or by counting only the spares."


def _units_needed(goal: float, unit: float) -> float:
    return log(1 - goal) / log(1 - unit)


@define("07-equal-goal")
def equal_goal(draw: Draw) -> Problem:
    n, goal = draw(6, 4, 12), draw(0.92, 0.85, 0.97, 0.005)
    each = goal ** (1 / n)
    return Probability(
        title="One goal, shared equally",
        statement=f"""
            A bottling line has {n} machines and stops if any one fails. It must have a reliability of {goal}
            over a week. If every machine is given the same goal, what is that goal?""",
        ask="each machine's goal",
        limit="at least",
        answer=each,
        mistakes=[
            (goal**n, "That raises the goal to a power. Take a root instead."),
            (goal, SYSTEM_GOAL),
            (1 - (1 - goal) ** (1 / n), slips.PARALLEL_FOR_SERIES),
            (goal / n, "That divides the goal. Reliabilities in series multiply; they do not add."),
            (1 - each, slips.F_FOR_R),
        ],
        diagnoses=[
            (goal ** (1 / (n - 1)), "That shares the goal among one machine too few."),
            (goal ** (1 / (n + 1)), "That shares the goal among one machine too many."),
            (
                (1 - goal) ** (1 / n),
                "That is the root of the probability of failure. In series, the reliabilities multiply.",
            ),
        ],
        not_asked=[(1 - (1 - goal) / n, DIVIDED)],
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
            Strain gauges inside a concrete dam can never be replaced. Each lasts the dam's first 25 years
            with probability {unit}. All the gauges at one place work together, and one working gauge is
            enough. What is the smallest number of gauges that gives a reliability of at least {goal}?""",
        ask="the number of gauges in all",
        unit="gauges",
        limit="at least",
        answer=n,
        mistakes=[
            (n - 1, slips.SPARES_FOR_TOTAL + " Or did you round down? That many in all would miss the goal."),
            (n + 1, "That is one more than you need. The formula's count includes the first unit."),
            (ceil(log(1 - goal) / log(unit)), "It looks as if a gauge's $R$ went in where its $F$ belongs."),
        ],
        diagnoses=[
            (
                ratio,
                "That is the ratio of the logarithms. You need a whole number: which way must you round?",
            ),
            (
                ceil((1 - unit) / (1 - goal) - 1e-9),
                "That divides the risk by the number of gauges. Each one multiplies it by its own $F$.",
            ),
        ],
        hints=[
            "The measurement is lost only if all $x$ gauges fail. How large may that probability be?",
            r"Solve $(1 - R)^x \le 1 - \text{goal}$ with logarithms, and round in the safe direction.",
        ],
        solution=rf"""
            All $x$ gauges fail with probability ${tex(1 - unit)}^x$,
            and that may be at most ${tex(1 - goal)}$:

            $$x \ge \frac{{\ln {tex(1 - goal)}}}{{\ln {tex(1 - unit)}}} = {tex(ratio, 4)}$$

            Round up, to **{n} gauges** in all. They give ${tex(1 - (1 - unit) ** n, 3)}$, while {n - 1} would
            give only ${tex(1 - (1 - unit) ** (n - 1), 3)}$.""",
    )


@define("07-arinc-share")
def arinc_share(draw: Draw) -> Problem:
    rates, goal = [draw(12, 8, 16), draw(45, 35, 60), draw(23, 18, 30)], draw(0.95, 0.9, 0.98, 0.01)
    weight = rates[1] / sum(rates)
    share = goal**weight
    return Probability(
        title="Goals from today's failure rates",
        statement=f"""
            A medical pump has a display, a drive and a battery in series. In today's model they fail
            {listed(rates)} times per million hours respectively. The next model must have a reliability of
            {goal} over its service life. What goal does the ARINC method give the drive?""",
        ask="the drive's reliability goal",
        limit="at least",
        answer=share,
        mistakes=[
            (goal ** (1 / 3), "That is the equal goal. ARINC allows more to the part that fails more today."),
            (goal ** (1 - weight), "That is the goal of the other two subsystems together."),
            (goal * weight, "The share is of the failure rate, so it is an exponent, not a factor."),
            (weight, "That is the drive's share of the failures. Now apply it to the goal."),
            (1 - share, slips.F_FOR_R),
        ],
        diagnoses=[
            (goal, SYSTEM_GOAL),
            (goal ** (rates[0] / sum(rates)), "That is the display's goal. The drive is second in the list."),
            (goal ** (rates[2] / sum(rates)), "That is the battery's goal. The drive is second in the list."),
            (
                goal ** (1 / weight),
                "That is what you get with the reciprocal of the share. A share must be less than 1.",
            ),
        ],
        approximations=[(1 - weight * (1 - goal), SHARED_RISK)],
        hints=[
            "ARINC gives each subsystem the same share of the allowed failure rate as it has of today's.",
            r"If the whole pump may fail at rate $\lambda^*$ and the drive's share is $s$, the "
            "drive's goal is "
            r"$e^{-s \lambda^* t}$. You already know $e^{-\lambda^* t}$.",
        ],
        solution=rf"""
            The drive's share of today's failures is $s = {rates[1]}/{sum(rates)} = {tex(weight)}$.

            It gets the same share of the allowed failure rate. A rate is in the exponent of $R$, so

            $$R = {goal}^{{{tex(weight)}}} = {tex(share)}$$

            The equal goal would be ${tex(goal ** (1 / 3), 3)}$. ARINC gives a lower goal to the part that
            fails most often.""",
    )


@define("07-agree-goal")
def agree_goal(draw: Draw) -> Problem:
    modules = [draw(60, 45, 80, 5), draw(110, 90, 140, 10), draw(30, 15, 40, 5)]
    importance, goal = draw(0.4, 0.25, 0.8, 0.05), draw(0.9, 0.85, 0.96, 0.01)
    fraction = modules[2] / sum(modules)
    allowance = 1 - goal**fraction
    answer = 1 - allowance / importance
    return Probability(
        title="A goal for a part that matters less",
        statement=f"""
            A survey drone has a drive, a camera and a radio, of {listed(modules)} modules respectively. A
            failed drive or camera stops the survey, but a failed radio does so only with probability
            {importance}. A survey must succeed with probability {goal}. What goal does the AGREE method give
            the radio?""",
        ask="the radio's reliability goal",
        limit="at least",
        answer=answer,
        mistakes=[
            (1 - allowance, "That is the goal if every failure of the radio stopped the survey."),
            (
                1 - allowance * importance,
                "That multiplies by the importance. A part that matters less may fail more often.",
            ),
            (1 - answer, slips.F_FOR_R),
        ],
        diagnoses=[
            (1 - (1 - goal ** (1 / 3)) / importance, "That gives each subsystem a third. Count the modules."),
            (goal ** (1 / 3), "That is the equal goal. AGREE counts modules, and allows for importance."),
            (fraction, "That is the radio's fraction of the modules. Now apply it to the goal."),
            (
                allowance,
                "That is the allowed probability that the radio stops the survey. How often may it fail?",
            ),
        ],
        approximations=[
            (1 - fraction * (1 - goal) / importance, SHARED_RISK),
            (
                goal ** (fraction / importance),
                "That is the handbooks' form of AGREE, which divides the failure *rate* by $w$.",
            ),
        ],
        hints=[
            "With $m$ of the $N$ modules, the radio may stop the survey with probability $1 - G^{m/N}$.",
            "A radio of reliability $r$ and importance $w$ stops it with probability $w(1 - r)$.",
        ],
        solution=rf"""
            The radio has {modules[2]} of the {sum(modules)} modules, so it may stop the survey with
            probability $1 - {goal}^{{{modules[2]}/{sum(modules)}}} = {tex(allowance)}$.

            Only some of its failures do that, so it may fail more often:

            $$R = 1 - \frac{{{tex(allowance)}}}{{{importance}}} = {tex(answer)}$$""",
    )


@define("07-goal-for-pairs")
def goal_for_pairs(draw: Draw) -> Formula:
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
            (
                "G**(1/n)",
                "That is the goal of a station. It has two pumps in parallel, so each pump needs less.",
            ),
            ("G**(1/(2*n))", slips.SERIES_FOR_PARALLEL),
            ("sqrt(1 - G**(1/n))", slips.F_FOR_R),
            ("(1 - sqrt(1 - G))**(1/n)", "That is for two separate pipelines. Here the pairs are in series."),
        ],
        diagnoses=[
            ("1 - sqrt((1 - G)/n)", DIVIDED),
            (
                "1 - sqrt(1 - G)",
                "That gives one station the whole pipeline's goal. Divide it among the stations first.",
            ),
            ("1 - sqrt(1 - G**n)", "That raises the goal to a power. Take a root instead."),
            (
                "1 - (1 - G**(1/n))/2",
                "That is what you get by halving. Two pumps' probabilities of failure multiply.",
            ),
            (
                "1 - (1 - G**(1/n))**2",
                "That squares the station's probability of failure. Take the square root instead.",
            ),
            ("1 - (1 - G)**(1/(2*n))", "That puts all the pumps in parallel. The stations are in series."),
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


@define("07-pairs-in-numbers")
def pairs_in_numbers(draw: Draw) -> Problem:
    goal = draw(0.9, 0.8, 0.97, step=0.01)
    n = draw(6, 3, 12)
    return goal_for_pairs(draw).in_numbers(
        Probability,
        {"G": goal, "n": n},
        statement=f"""
            A pipeline must have a reliability of {goal}, shared equally among {n} pumping stations in
            series. Each station has two equal pumps in active parallel. What reliability does a single
            pump need?""",
        limit="at least",
        ask="one pump's reliability",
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
        title="Repair this solution: minimum effort",
        statement=rf"""
            A robot's gripper, arm and controller are in series, with reliabilities {low}, {middle} and {high}
            over a year. The robot must reach {goal}, by the minimum-effort method. A trainee writes:

            > Raise only the weakest. The gripper needs ${goal}/({middle} \times {high}) = {alone:.4f}$.

            That meets the goal, but it is not the minimum-effort allocation. Correct it.""",
        ask="the gripper's correct goal",
        limit="at least",
        answer=level,
        mistakes=[
            (
                alone,
                "That is the trainee's value. Before it gets there, the gripper is no longer the weakest.",
            ),
            (goal ** (1 / 3), "That is the equal goal. The controller is already better, and can stay so."),
            (sqrt(goal), "That assumes a perfect controller. It can fail too."),
            (goal / high, "That is what the gripper and the arm need together, not each."),
        ],
        diagnoses=[
            (middle, "That makes the gripper equal to the arm, but the robot still misses its goal."),
            (sqrt(goal * high), "That multiplies by the controller's reliability, where it should divide."),
            (
                low * sqrt(goal / (low * middle * high)),
                "That raises the gripper and the arm by one factor. They should end at one level.",
            ),
        ],
        hints=[
            "The method always raises whichever subsystems are weakest. "
            "Compare the trainee's goal with the arm.",
            "Raise the gripper and the arm to one common level, and leave the controller as it is.",
        ],
        solution=rf"""
            The trainee raises the gripper above the arm's {middle}. From that point the arm is the weakest,
            and is easier to improve. So raise both to a common level $r$, with $r^2 \times {high} = {goal}$:

            $$r = \sqrt{{{goal}/{high}}} = {tex(level)}$$

            This is below the controller's {high}, so the controller does not need to change.""",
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
    draw.require(prod(stages(best)) > goal + 1e-4 and max(best) < 7)  # no result depends on rounding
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
            A flood-warning station needs a level sensor, a radio and a battery. It can have several of each,
            in active parallel. The station must have a reliability of at least {goal} over a winter.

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
            (
                cost(equal),
                "That is the cost with equal goals. That design works, but a cheaper one does too.",
            ),
            (
                cost(best) - sum(costs),
                "That looks like the cost of the spares only. Count the first units too.",
            ),
            (
                cost(lax),
                "That is the cost of the minimum counts. Each stage reaches the goal, but their product does "
                "not.",
            ),
        ],
        diagnoses=[
            (sum(best), "That is the number of units in the cheapest design. What do they cost?"),
            *[
                (higher, "A design of that cost meets the goal, but a cheaper one meets it too.")
                for higher in {cost(counts) for counts in designs if prod(stages(counts)) >= goal}
                - {cost(best)}
            ],
            *[
                (
                    cheaper,
                    "No design of that price meets the goal. Multiply your three stages together again.",
                )
                for cheaper in range(cost(lax), cost(best), 50)
            ],
        ],
        hints=[
            "Each stage alone must be better than the station's goal. That gives the minimum count of each "
            "unit.",
            "Radios are expensive, so start with the fewest. Divide the goal by that stage's reliability: "
            "the sensors and batteries together must reach the result.",
            "Try every combination of extra sensors and batteries, in order of total cost, until one is "
            "enough. Then check whether a design with one more radio is cheaper.",
        ],
        solution=f"""
            Equal goals need {equal[0]} sensors, {equal[1]} radios and {equal[2]} batteries, at
            {cost(equal)} euros. To do better, start from the minimum counts, with which each stage alone
            reaches {goal}: {listed(lax)}. Fix the number of radios, the most expensive unit. Then try every
            combination of extra sensors and batteries, in order of total cost, until the product of the three
            stages reaches the goal:

            | Radios | Sensors | Batteries | Reliability | Cost (euros) |
            |--:|--:|--:|--:|--:|
            {table}

            The cheapest design has stages of {listed(f"${tex(r, 3)}$" for r in stages(best))}, and costs
            **{cost(best)} euros**. The stages need not share the goal equally.""",
    )


@define("07-within-budget")
def within_budget(draw: Draw) -> Problem:
    beacon, battery = draw(0.85, 0.8, 0.92, 0.01), draw(0.7, 0.55, 0.75, 0.05)
    heavy, limit = draw(3, 2, 3), draw(11, 10, 13)

    def reliability(counts: tuple[int, int]) -> float:
        return (1 - (1 - beacon) ** counts[0]) * (1 - (1 - battery) ** counts[1])

    full = [(limit - heavy * n, n) for n in range(1, (limit - 1) // heavy + 1)]
    best = max(full, key=reliability)
    answer = reliability(best)
    designs = list(product(range(1, limit), range(1, 7)))
    light = [reliability(c) for c in designs if c[0] + heavy * c[1] <= limit]
    # More beacons change little, so a heavy design can have nearly the value of a light one.
    too_heavy = [r for r in map(reliability, designs) if all(abs(r - ok) > 0.03 * (1 - ok) for ok in light)]
    rows = "\n            ".join(f"| {c[1]} | {c[0]} | ${tex(reliability(c))}$ |" for c in full)
    return Probability(
        title="The best that a balloon can carry",
        statement=f"""
            A weather balloon needs one working beacon and one working battery, and may carry several of each
            in active parallel. A beacon has a reliability of {beacon} and weighs 1 kg. A battery has a
            reliability of {battery} and weighs {heavy} kg. The balloon can lift {limit} kg of them.
            Find the most reliable design.""",
        ask="its reliability",
        answer=answer,
        mistakes=[
            (1 - answer, slips.F_FOR_R),
            (beacon * battery, "That is for one of each. The balloon can lift more."),
        ],
        diagnoses=[
            (1 - (1 - battery) ** best[1], "That is the batteries alone. A beacon must work too."),
            *[
                (r, "That is the reliability of a design within the limit, but another does better.")
                for r in light
                if r < answer
            ],
            *[(r, "That is the reliability of a design that is too heavy.") for r in too_heavy],
        ],
        hints=[
            "One more unit always helps, so look only at designs that leave no room for another.",
            "For each number of batteries, fill the rest of the load with beacons. Multiply the two stages.",
        ],
        solution=f"""
            Choose the number of batteries, and fill the rest of the load with beacons. Each stage fails only
            if all its units do, and the two stages are in series.

            | Batteries | Beacons | Reliability |
            |--:|--:|--:|
            {rows}

            The best has {best[1]} batteries, and a reliability of ${tex(answer)}$.""",
    )


@define("07-your-turn")
def your_turn(draw: Draw) -> Problem:
    fan, heater = draw(0.62, 0.56, 0.7, 0.01), draw(0.9, 0.86, 0.94, 0.01)
    goal = draw(0.99, 0.97, 0.995, 0.005)
    each = sqrt(goal)
    ratios = [_units_needed(each, unit) for unit in (fan, heater)]
    fans, heaters = map(ceil, ratios)
    # A count that is wrong by one must not equal the other step's.
    draw.require(all(0.05 < ratio % 1 < 0.95 for ratio in ratios) and fans > heaters + 2)
    stages = [1 - (1 - fan) ** fans, 1 - (1 - heater) ** heaters]
    answer = prod(stages)
    draw.require(abs(answer - each) > 0.1 * (1 - each))

    def count(name: str, unit: float) -> Count:
        ratio = _units_needed(each, unit)
        return Count.step(
            f"the number of {name} in all",
            ceil(ratio),
            unit=name,
            mistakes=[(ceil(ratio) - 1, ONE_SHORT), (ceil(ratio) + 1, "That is one more than you need.")],
            diagnoses=[
                (
                    ratio,
                    "That is the ratio of the logarithms. You need a whole number: which way must you round?",
                ),
                (ceil(log(1 - each) / log(unit)), "That is what you get with $R$ where $1 - R$ belongs."),
            ],
        )

    return Probability(
        title="Your turn: a grain dryer",
        statement=f"""
            A grain dryer needs a fan and a heater, and must last a season with a reliability of {goal}.
            One fan has a reliability of {fan}, and one heater {heater}. Give the two subsystems equal goals,
            and meet each with units in active parallel.

            The first step is done: the subsystems are in series, so their common goal $r$ must satisfy
            $r^2 = {goal}$.""",
        steps=[
            Probability.step(
                "the goal $r$ of each subsystem",
                each,
                mistakes=[
                    (goal**2, "That squares the goal. Take the square root instead."),
                    (goal, SYSTEM_GOAL),
                ],
                diagnoses=[(1 - sqrt(1 - goal), slips.PARALLEL_FOR_SERIES), (1 - each, slips.F_FOR_R)],
            ),
            count("fans", fan),
            count("heaters", heater),
        ],
        ask="the reliability that the dryer then has",
        answer=answer,
        mistakes=[
            (goal, "That is the goal. Both counts were rounded up, so the dryer does better."),
            (fan * heater, "That is the dryer with one fan and one heater."),
            (1 - answer, slips.F_FOR_R),
        ],
        diagnoses=[
            (stages[0], "That is the fans alone. The heaters are in series with them."),
            (stages[1], "That is the heaters alone. The fans are in series with them."),
            (fan**fans * heater**heaters, slips.SERIES_FOR_PARALLEL),
        ],
        hints=[
            "Take the square root of the dryer's goal.",
            r"Work out $\ln(1 - r)/\ln(1 - R)$, where $R$ is one fan's reliability, and round up.",
            "Do the same with one heater's reliability.",
            "A subsystem of $x$ units has the reliability $1 - (1 - R)^x$. Multiply the two.",
        ],
        solution=rf"""
            Each subsystem needs $r = \sqrt{{{goal}}} = {tex(each)}$.

            Fans: $\ln {tex(1 - each)} / \ln {tex(1 - fan)} = {tex(ratios[0], 3)}$, so {fans}.
            Heaters: $\ln {tex(1 - each)} / \ln {tex(1 - heater)} = {tex(ratios[1], 3)}$, so {heaters}.

            $$R = (1 - {tex(1 - fan)}^{{{fans}}})(1 - {tex(1 - heater)}^{{{heaters}}}) = {tex(answer)}$$

            That is above the goal, because both counts were rounded up.""",
    )

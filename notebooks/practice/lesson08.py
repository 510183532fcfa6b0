"""Lesson 08: common causes and load sharing."""

from math import exp, log

from relkit.course.exercises import Choice, Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

INDEPENDENT = "That assumes that the units are independent. The common cause is missing."
EACH_ITS_OWN = "That gives each unit a common cause of its own. There is only one, and it stops both."
SUMMED = "You added the two probabilities of failure. That is a good approximation while both are small."
ADDED = "That adds the two probabilities of failure, and so counts twice the case in which both occur."
PAIR_AS_ONE = "That treats the pair as one unit of constant rate. Its hazard starts at zero and rises."


@define("08-shared-cellar")
def shared_cellar(draw: Draw) -> Problem:
    rate, common = draw(1e-4, 6e-5, 1.6e-4, 1e-5), draw(1.5e-5, 8e-6, 2.5e-5, 1e-6)
    t = draw(2000, 1500, 3000, 250)
    unit, block = exp(-rate * t), exp(-common * t)
    pair = 1 - (1 - unit) ** 2
    return Probability(
        title="Two boilers in one cellar",
        statement=f"""
            Two boilers run in a building, and one is enough to heat it. Each fails on its own at a constant
            ${tex(rate)}$ per hour. In addition, a flood or a loss of gas stops both at once, at a constant
            ${tex(common)}$ per hour. Find the reliability of the heating over a winter of {t} hours.""",
        ask="the reliability",
        answer=pair * block,
        mistakes=[
            (pair, INDEPENDENT),
            (
                1 - (1 - unit * block) ** 2,
                "That gives each boiler a common cause of its own. There is only one, and it stops both.",
            ),
            (1 - (1 - pair) * (1 - block), "That puts the common cause in parallel, as if it were a spare."),
            (unit**2 * block, slips.SERIES_FOR_PARALLEL),
            (1 - pair * block, slips.F_FOR_R),
        ],
        diagnoses=[
            ((1 - (rate * t) ** 2) * block, slips.RARE_EVENT),
            ((1 - (rate * t) ** 2) * (1 - common * t), slips.RARE_EVENT),
            (exp(-rate * t / 1.5) * block, PAIR_AS_ONE),
            (unit * block, "That is for one boiler. There are two, and either is enough."),
            (block, "That is the common block alone. The boilers can also fail on their own."),
            (pair * block**2, "That counts the common cause once for each boiler. It is a single block."),
            (
                (1 - (1 - unit / block) ** 2) * block,
                "That subtracts the common rate from each boiler's rate. The given rate is already "
                "its own rate.",
            ),
        ],
        approximations=[(pair + block - 1, SUMMED)],
        hints=[
            "The heating works if at least one boiler survives its own failures and no common cause occurs.",
            "Draw the common cause as one block in series with the parallel pair.",
        ],
        solution=rf"""
            One boiler on its own: $e^{{-{tex(rate * t)}}} = {tex(unit)}$.

            The pair: $1 - (1 - {tex(unit)})^2 = {tex(pair)}$.

            The common cause is a block in series, with $e^{{-{tex(common * t)}}} = {tex(block)}$.

            $$R = {tex(pair)} \times {tex(block)} = {tex(pair * block)}$$""",
    )


@define("08-redundancy-floor")
def redundancy_floor(draw: Draw) -> Problem:
    rate, beta = draw(8e-5, 4e-5, 1.2e-4, 1e-5), draw(0.06, 0.03, 0.12, 0.01)
    days = draw(180, 90, 360, 30)
    x = rate * 24 * days
    floor = 1 - exp(-beta * x)
    return Probability(
        title="The risk that no redundancy removes",
        statement=rf"""
            A gas detector has a total failure rate of ${tex(rate)}$ per hour, and a beta factor of
            $\beta = {beta}$: that fraction of the rate stops all the detectors in a room at once. One
            working detector is enough. With any number of detectors, the probability that all have failed
            within {days} days stays above a certain lower limit. Find this limit.""",
        ask="the probability of failure",
        answer=floor,
        mistakes=[
            (1 - floor, slips.R_FOR_F),
            (1 - exp(-beta * x / 24), slips.DAYS_FOR_HOURS),
            (beta * (1 - exp(-x)), r"That applies $\beta$ to the probability. It splits the rate."),
            (
                1 - exp(-(1 - beta) * x),
                "That uses the independent part of the rate. Redundancy removes that part of the risk.",
            ),
        ],
        diagnoses=[
            (
                1 - exp(-x),
                "That is one detector's probability of failing, from any cause. Only part of its "
                "rate is common.",
            ),
            (
                beta * rate,
                "That is the common rate, per hour. How likely is a common failure in the whole period?",
            ),
            (beta, "That is the common fraction of the rate. The limit also depends on the time."),
        ],
        not_asked=[
            (beta * x, r"$\beta\lambda t$ is a good estimate while it is small. Here, give the exact value.")
        ],
        hints=[
            "With very many detectors, they almost never all fail on their own. Which risk remains?",
            r"The common cause has rate $\lambda_c = \beta\lambda$. "
            "Find the probability that it occurs within the time $t$.",
        ],
        solution=rf"""
            With enough detectors, only the common cause matters. Its rate is
            $\lambda_c = {beta} \times {tex(rate)} = {tex(beta * rate)}$ per hour, and $t = {24 * days}$ h.

            $$F = 1 - e^{{-\lambda_c t}} = 1 - e^{{-{tex(beta * x)}}} = {tex(floor)}$$

            To lower this limit, reduce $\beta$, for example with detectors of different kinds.""",
    )


@define("08-shared-load")
def shared_load(draw: Draw) -> Problem:
    rate, factor = draw(5e-5, 2e-5, 9e-5, 2e-6), draw(3.5, 2.5, 6.0, 0.5)
    first, second = 1 / (2 * rate), 1 / (factor * rate)
    return Quantity(
        title="Two chillers share a load",
        statement=f"""
            Two chillers (cooling machines) share a load. While both run, each fails at a constant
            ${tex(rate)}$ per hour. Either can carry the whole load, but then fails at {tex(factor)} times
            that rate. Nothing is repaired. Find the MTTF of the cooling.""",
        ask="the MTTF",
        unit="hours",
        answer=first + second,
        mistakes=[
            (1.5 / rate, "That assumes that the chillers are independent. The survivor works harder."),
            (1 / rate + second, "In the first stage there are two chillers that can fail, not one."),
            (
                1.5 / (factor * rate),
                "That uses the full-load rate from the start. At first they share the load.",
            ),
            (first, "That is the mean time to the first failure. The other chiller continues to run."),
        ],
        diagnoses=[
            (second, "That is the survivor's time alone. Add the time for which both run."),
            (1 / rate, "That is the mean life of one chiller that never has to work harder."),
            (first + second / 2, "That lets two chillers fail in the second stage. Only one is left."),
            (
                1 / ((2 + factor) * rate),
                "That adds the two stages' rates. One stage follows the other, so their times add.",
            ),
            (
                first + 1 / ((1 + factor) * rate),
                "That adds the full-load rate to the shared-load rate. Use the full-load rate alone.",
            ),
        ],
        hints=[
            "Split the life in two: while both chillers run, and while one runs alone.",
            "Find the total failure rate in each stage. A stage's mean length is 1 divided by that rate.",
        ],
        solution=rf"""
            While both run, the first failure comes at rate $2\lambda$, after ${tex(first)}$ h on average.

            The survivor then fails at ${tex(factor)}\lambda$, after a further ${tex(second)}$ h on average.

            $$\text{{MTTF}} = {tex(first)} + {tex(second)} = {tex(first + second)} \text{{ h}}$$

            Assuming independence would give {1.5 / rate:.0f} h.""",
    )


@define("08-triple-mttf")
def triple_mttf(draw: Draw) -> Formula:
    return Formula(
        title="Three computers, one power bus",
        statement=r"""
            An aircraft has three flight computers in active parallel. Each fails on its own at a constant
            rate $\lambda$. A voltage surge on their shared bus destroys all three, at a constant rate
            $\lambda_c$. Derive the MTTF.""",
        ask="the MTTF",
        symbols=["lam", "lam_c"],
        answer="3/(lam + lam_c) - 3/(2*lam + lam_c) + 1/(3*lam + lam_c)",
        mistakes=[
            ("11/(6*lam)", INDEPENDENT),
            (
                "11/(6*(lam + lam_c))",
                "That gives each computer a surge of its own. One surge destroys all three.",
            ),
            ("2/(lam + lam_c) - 1/(2*lam + lam_c)", "That is for two computers. There are three."),
            ("1/(3*lam + lam_c)", slips.SERIES_FOR_PARALLEL),
            (
                "1/(6*lam/11 + lam_c)",
                "That treats the three computers as one unit of constant rate. The group's hazard rises.",
            ),
        ],
        diagnoses=[
            (
                "1/(lam + lam_c) + 1/(2*lam + lam_c) + 1/(3*lam + lam_c)",
                "That adds the three stages as if all of them always occur. A surge can end the life "
                "at any stage.",
            ),
            (
                "11/(6*lam) + 1/lam_c",
                "That adds mean lives, as for a spare. A surge can only shorten the life.",
            ),
            ("3/(lam + lam_c) - 3/(2*lam + lam_c)", "The expansion of the cube has a third term."),
            (
                "3/(lam + lam_c) - 3/(2*lam + lam_c) - 1/(3*lam + lam_c)",
                "Check the sign of the last term in the expansion of the cube.",
            ),
            ("1/lam_c", "That is the upper limit, for computers that never fail on their own."),
        ],
        hints=[
            r"The surge is a block in series: $R = [1 - (1 - e^{-\lambda t})^3]\,e^{-\lambda_c t}$.",
            "Expand that into three exponentials, and find the area under each.",
        ],
        solution=r"""
            Expand the parallel group, and multiply by the common block:

            $$R = (3e^{-\lambda t} - 3e^{-2\lambda t} + e^{-3\lambda t})\,e^{-\lambda_c t}$$

            The area under each exponential is 1 divided by its rate:

            $$\text{MTTF} = \frac{3}{\lambda + \lambda_c} - \frac{3}{2\lambda + \lambda_c}
            + \frac{1}{3\lambda + \lambda_c}$$

            With $\lambda_c = 0$ this is $11/(6\lambda)$. With $\lambda = 0$ it is $1/\lambda_c$.""",
    )


@define("08-triple-in-numbers")
def triple_in_numbers(draw: Draw) -> Problem:
    lam = draw(2e-4, 1e-4, 5e-4, step=2e-5)
    lam_c = draw(4e-5, 3e-5, 9e-5, step=1e-5)
    return triple_mttf(draw).in_numbers(
        Quantity,
        {"lam": lam, "lam_c": lam_c},
        statement=f"""
            An aircraft has three flight computers in active parallel. Each fails on its own at a constant
            ${tex(lam)}$ per hour. A voltage surge on their shared bus destroys all three, at a constant
            ${tex(lam_c)}$ per hour. Find the MTTF.""",
        ask="the MTTF",
        unit="hours",
    )


@define("08-beta-split")
def beta_split(draw: Draw) -> Problem:
    rate, beta = draw(6e-5, 4e-5, 9e-5, 5e-6), draw(0.12, 0.08, 0.2, 0.01)
    t = draw(4000, 3000, 6000, 500)
    x = rate * t
    unit, block = exp(-(1 - beta) * x), exp(-beta * x)
    pair = 1 - (1 - unit) ** 2
    unsplit = 1 - (1 - exp(-x)) ** 2
    return Probability(
        title="Repair this solution: the beta factor",
        statement=rf"""
            Two equal feed pumps run in active parallel. Field records give each pump a total failure rate,
            from all causes, of ${tex(rate)}$ per hour, with a beta factor of {beta}. An analyst finds the
            reliability over {t} hours:

            > $R = [1 - (1 - e^{{-{tex(x)}}})^2]\,e^{{-{beta} \times {tex(x)}}} = {unsplit * block:.4f}$.

            Find the error and correct it.""",
        ask="the correct reliability",
        answer=pair * block,
        mistakes=[
            (unsplit * block, "That is the analyst's value. It counts the common failures twice."),
            (unsplit, "That is the value for independent pumps. Part of the rate stops both at once."),
            (pair, "The independent rate is right now, but the common block is missing."),
            (1 - pair * block, slips.F_FOR_R),
        ],
        diagnoses=[
            (
                (1 - ((1 - beta) * (1 - exp(-x))) ** 2) * (1 - beta * (1 - exp(-x))),
                r"That applies $\beta$ to the probability. It splits the rate.",
            ),
            (1 - beta * x, r"That is $1 - \beta\lambda t$, which needs $\lambda t$ to be far below $\beta$."),
            ((1 - ((1 - beta) * x) ** 2) * (1 - beta * x), slips.RARE_EVENT),
            (block, "That is the common block alone. The pumps can also fail on their own."),
            (
                (1 - (1 - block) ** 2) * unit,
                r"That exchanges the two parts. The common rate is $\beta\lambda$.",
            ),
            (exp(-x), "That is one pump alone. There are two, and either is enough."),
        ],
        approximations=[(pair + block - 1, SUMMED)],
        hints=[
            "In the analyst's model, at what total rate does one pump fail? Compare that with the records.",
            r"The beta factor splits the total: $\beta\lambda$ is common and "
            r"$(1 - \beta)\lambda$ is independent.",
        ],
        solution=rf"""
            The recorded rate already includes the common failures. The analyst adds them again, instead of
            splitting the rate. With $\lambda t = {tex(x)}$:

            One pump on its own: $e^{{-{tex(1 - beta)} \times {tex(x)}}} = {tex(unit)}$, so the pair has
            ${tex(pair)}$.

            The common block: $e^{{-{beta} \times {tex(x)}}} = {tex(block)}$.

            $$R = {tex(pair)} \times {tex(block)} = {tex(pair * block)}$$""",
    )


@define("08-add-or-separate")
def add_or_separate(draw: Draw) -> Problem:
    rate, common = draw(0.08, 0.05, 0.16, 0.01), draw(0.012, 0.006, 0.02, 0.001)
    cut = draw(4, 3, 6)
    f = 1 - exp(-rate)
    now, third = (1 - (1 - f**n) * exp(-common) for n in (2, 3))
    apart = 1 - (1 - f**2) * exp(-common / cut)
    best = min(third, apart)
    total_kept = 1 - (1 - (1 - exp(-rate - common + common / cut)) ** 2) * exp(-common / cut)
    choice = "Move one cable" if apart < third else "Lay a third cable"
    reason = "the common cause" if apart < third else "independent faults"

    designs = {"Lay a third cable": third, "Move one cable": apart}
    replies = {
        design: f"It does more against {reason}, the larger part of the risk."
        if risk == best
        else "The other design is less likely to lose the link. Calculate the risk of both."
        for design, risk in designs.items()
    }

    return Probability(
        title="Design decision: add a cable or move one?",
        statement=f"""
            An island is linked by two cables in one trench, and either is enough. Each fails on its own at a
            constant {rate} per year. Ships' anchors cut everything in the trench at a constant {common} per
            year. For the same money you can lay a third cable in the trench, or move one cable to another
            route. Moving it divides the common rate by {cut} and leaves each cable's own rate as it is.
            Choose the design that is less likely to lose the link within a year, with no repairs.""",
        ask="the probability of losing the link with your choice",
        answer=best,
        mistakes=[
            (max(third, apart), "That is right for one of the two designs, but the other is better."),
            (f**3, INDEPENDENT),
            (now, "That is the link as it is today. Each of the two changes is better."),
            (1 - best, slips.R_FOR_F),
        ],
        diagnoses=[
            (f**2, INDEPENDENT),
            (rate**2 + common / cut, slips.RARE_EVENT),
            (rate**3 + common, slips.RARE_EVENT),
            (1 - (1 - f**3) * exp(-common / cut), "That makes both changes. There is money for only one."),
            (
                1 - exp(-common / cut),
                "That is the common cause alone. The cables can also fail on their own.",
            ),
        ],
        approximations=[(min(f**2 + 1 - exp(-common / cut), f**3 + 1 - exp(-common)), SUMMED)],
        not_asked=[
            (
                total_kept,
                "That keeps each cable's total rate. This is right when the faults that were common "
                "still stop single units. Here each cable's own rate stays as it is.",
            )
        ],
        steps=[
            Choice.step(
                "the better design",
                choice,
                options=replies,
                aliases={"add a cable": "Lay a third cable", "separate route": "Move one cable"},
            )
        ],
        hints=[
            "Each design is a parallel group in series with a common block. Calculate both.",
            r"With $n$ cables, $F = 1 - [1 - (1 - e^{-\lambda t})^n]\,e^{-\lambda_c t}$.",
        ],
        solution=rf"""
            In a year one cable fails on its own with probability $1 - e^{{-{rate}}} = {tex(f)}$.

            A third cable: $F = 1 - (1 - {tex(f)}^3)\,e^{{-{common}}} = {tex(third)}$.

            Separate routes: $F = 1 - (1 - {tex(f)}^2)\,e^{{-{common}/{cut}}} = {tex(apart)}$.

            **{choice}**, for $F = {tex(best)}$ against {now:.4f} today. With these rates, it is better to
            act against {reason}.""",
    )


@define("08-your-turn")
def your_turn(draw: Draw) -> Problem:
    rate, common = draw(4e-4, 3e-4, 6e-4, 2e-5), draw(8e-5, 6e-5, 1e-4, 5e-6)
    t = draw(1200, 1000, 1600, 100)
    unit, block = exp(-rate * t), exp(-common * t)
    pair = 1 - (1 - unit) ** 2
    draw.require(
        block > pair + 0.02 and abs(block**2 - pair) > 0.005
    )  # no mistake equals another step's value
    first, second = 2 / (rate + common), 1 / (2 * rate + common)
    return Quantity(
        title="Your turn: two fans on one feeder",
        statement=f"""
            Two fans ventilate a tunnel, and either is enough. Each fails on its own at ${tex(rate)}$ per
            hour. Their one power cable (the feeder) fails at ${tex(common)}$ per hour. Nothing is repaired
            during a run of {t} hours.

            The first step is done: one fan survives its own failures with probability
            $e^{{-{tex(rate * t)}}} = {tex(unit)}$.""",
        steps=[
            Probability.step(
                "the reliability of the pair, without the feeder",
                pair,
                mistakes=[(unit**2, slips.SERIES_FOR_PARALLEL), (1 - pair, slips.F_FOR_R)],
                diagnoses=[(1 - unit**2, "That squares $R$. The pair fails if both *fail*, so square $F$.")],
            ),
            Probability.step(
                "the reliability of the common block",
                block,
                mistakes=[(1 - block, slips.F_FOR_R)],
                diagnoses=[
                    (1 - common * t, slips.RARE_EVENT),
                    (block**2, "That counts the feeder once for each fan. It is a single block."),
                ],
            ),
            Probability.step(
                "the reliability of the ventilation",
                pair * block,
                mistakes=[(1 - (1 - unit * block) ** 2, EACH_ITS_OWN), (1 - pair * block, slips.F_FOR_R)],
                diagnoses=[
                    (1 - (1 - pair) * (1 - block), slips.PARALLEL_FOR_SERIES),
                    (pair + block - 1, ADDED),
                ],
            ),
        ],
        ask="the MTTF of the ventilation",
        unit="hours",
        answer=first - second,
        mistakes=[
            (1.5 / rate, INDEPENDENT),
            (1.5 / (rate + common), EACH_ITS_OWN),
            (second, slips.SERIES_FOR_PARALLEL),
        ],
        diagnoses=[
            (1 / (rate / 1.5 + common), PAIR_AS_ONE),
            (first + second, "That adds the two areas. The second term of $R(t)$ is subtracted."),
            (first, "That is the area under the first term of $R(t)$. There is a second."),
            (-t / log(pair * block), r"That uses $R = e^{-t/\text{MTTF}}$, which needs a constant hazard."),
        ],
        hints=[
            "The pair fails only if both fans do.",
            "The feeder has a constant rate, so its reliability is an exponential.",
            "The common block is in series with the pair.",
            r"Expand $R(t) = (2e^{-\lambda t} - e^{-2\lambda t})\,e^{-\lambda_c t}$, and find the area "
            "under each term.",
        ],
        solution=rf"""
            The pair: $1 - (1 - {tex(unit)})^2 = {tex(pair)}$.

            The common block: $e^{{-{tex(common * t)}}} = {tex(block)}$.

            They are in series, so $R = {tex(pair)} \times {tex(block)} = {tex(pair * block)}$.

            $$\text{{MTTF}} = \frac{{2}}{{\lambda + \lambda_c}} - \frac{{1}}{{2\lambda + \lambda_c}}
            = {tex(first)} - {tex(second)} = {tex(first - second)} \text{{ h}}$$""",
    )

"""Lesson 02: the constant failure rate model."""

from math import exp, log

from ..draws import Draw
from ..problems import Formula, Probability, Problem, Quantity
from ..registry import define
from ..writing import listed, tex
from . import slips


@define("02-router-mission")
def router_mission(draw: Draw) -> Problem:
    rate, days = draw(5e-5, 3e-5, 9.5e-5, 5e-6), draw(90, 60, 180, 5)
    hours = 24 * days
    r = exp(-rate * hours)
    return Probability(
        title="A router at sea",
        statement=rf"""
            The network router of a research ship fails at a constant rate of ${tex(rate)}$ per hour.
            It runs day and night, and cannot be replaced during a voyage of {days} days.
            How likely is it to last the voyage?""",
        ask="the reliability",
        answer=r,
        mistakes=[
            (1 - r, slips.F_FOR_R),
            (exp(-rate * days), slips.DAYS_FOR_HOURS),
            (1 - rate * hours, slips.RARE_EVENT),
        ],
        hints=[
            r"With a constant failure rate, $R(t) = e^{-\lambda t}$.",
            r"The product $\lambda t$ must have no unit. The rate is per hour, so what must $t$ be in?",
        ],
        solution=rf"""
            The rate is per hour, so first put the voyage in hours: $t = {days} \times 24 = {hours}$ h.

            The exponent has no unit: $\lambda t = {tex(rate)} \times {hours} = {tex(rate * hours)}$.

            $$R = e^{{-\lambda t}} = e^{{-{tex(rate * hours)}}} = {tex(r)}$$

            About {100 * (1 - r):.0f} voyages in 100 would lose their router.""",
    )


@define("02-warranty-length")
def warranty_length(draw: Draw) -> Problem:
    mttf, percent = draw(60000, 30000, 95000, 1000), draw(8, 5, 12)
    goal = 1 - percent / 100
    life = -mttf * log(goal)
    return Quantity(
        title="How long a warranty?",
        statement=rf"""
            An LED driver has a constant failure rate and an MTTF of {mttf} hours. Its maker can afford to
            replace {percent}% of the drivers under warranty. What is the longest warranty, in operating
            hours, that the maker can offer?""",
        ask="the warranty",
        unit="hours",
        answer=life,
        mistakes=[
            (-mttf * log(1 - goal), slips.F_FOR_R_GOAL),
            (-log(goal) / mttf, slips.MTTF_FOR_RATE),
            (mttf * percent / 100, slips.RARE_EVENT),
            (-mttf * log(goal, 10), "That uses the logarithm to base 10. Undo $e^x$ with the natural one."),
        ],
        hints=[
            "This is a design life. What fraction of the drivers must still work when the warranty ends?",
            r"Solve $e^{-\lambda t} = R$ for $t$, with $\lambda = 1/\text{MTTF}$.",
        ],
        solution=rf"""
            If {percent}% may fail, the reliability at the end of the warranty must be $R = {tex(goal)}$.

            Take logarithms of $e^{{-\lambda t}} = R$, and use $1/\lambda = \text{{MTTF}}$:

            $$t = -\text{{MTTF}} \ln R = {mttf} \times {tex(-log(goal))} = {tex(life)} \text{{ h}}$$

            The warranty is a small fraction of the MTTF. One as long as the MTTF would bring back
            63% of the drivers.""",
    )


@define("02-rate-from-test")
def rate_from_test(draw: Draw) -> Problem:
    units, end = draw(20, 12, 30, 2), draw(1000, 800, 1500, 100)
    times = [
        draw(120, 40, 200, 10),
        draw(340, 210, 400, 10),
        draw(560, 410, 600, 10),
        draw(730, 610, 790, 10),
    ]
    failed, survived = sum(times), (units - 4) * end
    total = failed + survived
    return Quantity(
        title="A failure rate from a test",
        statement=rf"""
            A laboratory runs {units} pressure transmitters for {end} hours. Four fail, at
            {listed([str(x) for x in times])} hours, and are not replaced. The others are still working when
            the test ends. Estimate the failure rate, taking it to be constant.""",
        ask="the failure rate",
        unit="per hour",
        answer=4 / total,
        mistakes=[
            (4 / failed, slips.SURVIVORS_LEFT_OUT),
            (total / 4, slips.MTTF_FOR_RATE),
            (4 / (units * end), "That credits the failed units with the whole test. They stopped earlier."),
            (4 / survived, "That counts only the survivors' hours. The failed units ran for a while too."),
        ],
        hints=[
            "The estimate is the number of failures divided by the total time on test.",
            "Every unit adds the hours for which it ran: up to its failure, or to the end of the test.",
        ],
        solution=rf"""
            The failed units ran for ${" + ".join(map(str, times))} = {failed}$ h.

            The {units - 4} survivors ran for ${units - 4} \times {end} = {survived}$ h.

            $$\hat\lambda = \frac{{\text{{failures}}}}{{\text{{total time}}}}
            = \frac{{4}}{{{failed} + {survived}}} = {tex(4 / total)} \text{{ per hour}}$$

            Leaving out the survivors would make the transmitters look {total / failed:.0f} times worse.""",
    )


@define("02-failure-window")
def failure_window(draw: Draw) -> Problem:
    return Formula(
        title="Failing just after the warranty",
        statement=r"""
            A dishwasher's control board fails at a constant rate $\lambda$. Its warranty ends at time $w$.
            Derive the probability that a new board outlasts the warranty, but then fails within a further
            time $t$.""",
        ask="the probability",
        symbols=["lam", "w", "t"],
        answer="exp(-lam*w) - exp(-lam*(w + t))",
        mistakes=[
            (
                "1 - exp(-lam*t)",
                "That is the chance for a board known to have outlasted the warranty. A new one may not.",
            ),
            ("1 - exp(-lam*(w + t))", "That also counts the boards that fail during the warranty."),
            (
                "exp(-lam*(w + t))",
                "That is the chance of surviving both periods, not of failing in the second.",
            ),
            ("exp(-lam*w) - exp(-lam*t)", "The window ends a time $t$ after the warranty, not at time $t$."),
        ],
        hints=[
            r"The probability of failing between two times is the area under $f(t) = \lambda e^{-\lambda t}$ "
            "between them.",
            "The window runs from $w$ to $w + t$. Try `sp.integrate`, or subtract two reliabilities.",
        ],
        solution=r"""
            Integrate the density over the window from $w$ to $w + t$:

            $$P = \int_w^{w+t} \lambda e^{-\lambda u}\,du = e^{-\lambda w} - e^{-\lambda (w + t)}$$

            Factorise it to see what it says:

            $$P = e^{-\lambda w}\,(1 - e^{-\lambda t})$$

            The board survives the warranty, and then fails within $t$ just as a new one would: it has no
            memory. As a check, $w = 0$ gives $F(t)$.""",
    )


@define("02-used-inverter")
def used_inverter(draw: Draw) -> Problem:
    mttf, age, years = draw(12, 9, 20), draw(5, 3, 8), draw(3, 2, 6)
    r, wrong = exp(-years / mttf), exp(-(age + years) / mttf)
    return Probability(
        title="Repair this solution: a second-hand inverter",
        statement=rf"""
            A solar inverter has a constant failure rate and an MTTF of {mttf} years. One is for sale, in
            working order, after {age} years of use. How likely is it to work for {years} more years?
            A classmate writes:

            > By then it will be {age + years} years old, so $R = e^{{-{age + years}/{mttf}}} = {wrong:.4f}$.

            Find the error and put it right.""",
        ask="the correct probability",
        answer=r,
        mistakes=[
            (wrong, "That is your classmate's value. It ignores that the inverter is known to work today."),
            (1 - r, slips.F_FOR_R),
            (exp(-age / mttf), "That is the chance of surviving the years already gone, which it has done."),
            (exp(-years * mttf), slips.MTTF_FOR_RATE),
        ],
        hints=[
            "Your classmate's number is right for a new inverter. What do you know about this one?",
            r"Condition on survival so far: $R(t \mid T_0) = R(T_0 + t)/R(T_0)$. See what cancels.",
        ],
        solution=rf"""
            The classmate's value includes the risk of failing in the first {age} years. That risk has
            passed, so divide it out:

            $$R({years} \mid {age}) = \frac{{e^{{-{age + years}/{mttf}}}}}{{e^{{-{age}/{mttf}}}}}
            = e^{{-{years}/{mttf}}} = {tex(r)}$$

            The age cancels. With a constant failure rate, a used unit that works is as good as a new one.""",
    )


@define("02-buoy-specification")
def buoy_specification(draw: Draw) -> Problem:
    buoys, days = draw(40, 20, 60, 10), draw(180, 120, 360, 30)
    losses = draw(3, 2, 6)
    hours, goal = 24 * days, 1 - losses / buoys
    mttf = -hours / log(goal)
    return Quantity(
        title="Design decision: what MTTF to specify",
        statement=rf"""
            You are buying radio modems for {buoys} weather buoys, which are visited every {days} days.
            The modems run all the time and fail at a constant rate. The forecasters can accept that, on
            average, {losses} of the buoys are silent by the time of a visit. A higher MTTF costs more.
            What is the lowest MTTF that you can write in the specification?""",
        ask="the MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (mttf / 24, "That looks like the MTTF in days. The question asks for hours."),
            (1 / mttf, slips.RATE_FOR_MTTF),
            (hours * buoys / losses, slips.RARE_EVENT),
            (-hours / log(1 - goal), slips.F_FOR_R_GOAL),
            (hours, "An MTTF equal to the time between visits would leave 63% of the buoys silent."),
        ],
        hints=[
            "Turn the forecasters' limit into a reliability that each modem must have at the next visit.",
            r"Of $N$ buoys, the expected number that are silent at time $t$ is $N\,[1 - R(t)]$.",
            r"Solve $e^{-t/\text{MTTF}} = R$ for the MTTF, with $t$ in hours.",
        ],
        solution=rf"""
            Losing {losses} of {buoys} on average means that each modem needs
            $R = 1 - {losses}/{buoys} = {tex(goal)}$.

            It must have that after $t = {days} \times 24 = {hours}$ h. Solve $e^{{-t/\text{{MTTF}}}} = R$:

            $$\text{{MTTF}} = \frac{{t}}{{-\ln R}} = \frac{{{hours}}}{{{tex(-log(goal))}}}
            = {tex(mttf)} \text{{ h}}$$

            Specify at least that. It is {mttf / 8760:.1f} years, for a job of {days} days: a high
            reliability needs an MTTF far longer than the mission.""",
    )

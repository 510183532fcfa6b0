"""Lesson 01: reliability, hazard, MTTF, design life and burn-in."""

from math import exp, sqrt

from ..draws import Draw
from ..problems import Formula, Probability, Problem, Quantity
from ..registry import define
from ..writing import tex
from . import slips


@define("01-hazard-from-counts")
def hazard_from_counts(draw: Draw) -> Problem:
    fitted, early, late = draw(800, 500, 900, 50), draw(64, 40, 90), draw(27, 20, 45)
    first, second = draw(6, 5, 8), draw(3, 2, 4)
    left = fitted - early
    hazard = late / (left * second)
    return Quantity(
        title="Street lamps",
        statement=f"""
            A town fits {fitted} new street lamps. In the first {first} months {early} fail, and in the next
            {second} months another {late} fail. None is replaced. Estimate the hazard in the second period,
            from the lamps that are working when that period begins.""",
        ask="the hazard",
        unit="per month",
        answer=hazard,
        mistakes=[
            (
                late / (fitted * second),
                "That divides by all the lamps ever fitted, which estimates the density $f$. "
                "The hazard concerns only those still at risk.",
            ),
            (late / left, "That is the fraction that failed. A hazard is a rate: it needs a time too."),
            (late / (left * (first + second)), "That divides by the whole time, not by the second period."),
            (late / ((left - late) * second), "That divides by the lamps left at the end, not at the start."),
        ],
        hints=[
            "A hazard is failures, per unit still at risk, per unit of time.",
            "How many lamps are still working when the second period begins? How long does it last?",
        ],
        solution=rf"""
            Only a working lamp can fail, and ${fitted} - {early} = {left}$ enter the second period.

            $$h \approx \frac{{\text{{failures}}}}{{\text{{at risk}} \times \text{{time}}}}
            = \frac{{{late}}}{{{left} \times {second}}} = {tex(hazard)} \text{{ per month}}$$

            Dividing by all {fitted} lamps would give the density instead.""",
    )


@define("01-brake-pad-life")
def brake_pad_life(draw: Draw) -> Problem:
    end, goal = draw(40, 24, 60, 2), draw(0.95, 0.85, 0.98, 0.01)
    life = end * sqrt(1 - goal)
    return Quantity(
        title="When to change the brake pads",
        statement=rf"""
            The brake pads of a tram have reliability $R(t) = 1 - (t/{end})^2$, with $t$ in months, until
            all are worn out at {end} months. What is their design life for a reliability of {goal}?""",
        ask="the design life",
        unit="months",
        answer=life,
        mistakes=[
            (end * sqrt(goal), slips.F_FOR_R_GOAL),
            (end * (1 - goal), "It looks as if the square was lost on the way. Undo it with a square root."),
            (2 * end / 3, "That is the MTTF. The design life is the age at which $R$ falls to the goal."),
        ],
        hints=[
            "The design life is the age at which the reliability has fallen to the goal.",
            f"Set $1 - (t/{end})^2$ equal to the goal, and solve for $t$.",
        ],
        solution=rf"""
            Set $R(t) = {goal}$. Then $(t/{end})^2 = {tex(1 - goal)}$, and

            $$t = {end} \sqrt{{{tex(1 - goal)}}} = {tex(life)} \text{{ months}}$$

            Change the pads at that age, and only {100 * (1 - goal):.0f}% will have failed first.""",
    )


@define("01-mttf-as-area")
def mttf_as_area(draw: Draw) -> Problem:
    end, power = draw(900, 400, 1500, 10), draw(3, 2, 5)
    mttf = end / (power + 1)
    return Quantity(
        title="The mean life of a drill bit",
        statement=rf"""
            A rock drill's bit has reliability $R(t) = (1 - t/{end})^{power}$ for $t$ up to {end} hours of
            drilling, and none lasts longer. Find its MTTF.""",
        ask="the MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (end - mttf, "That is the area under $F$. The MTTF is the area under $R$."),
            (end * (1 - 0.5 ** (1 / power)), "That is the median life. The mean is an area."),
            (end / 2, "That is half the longest life, which is the mean only if $R$ is a straight line."),
            (
                end**2 / ((power + 1) * (power + 2)),
                r"That integrates $t\,R(t)$. The factor $t$ goes with the density $f$, not with $R$.",
            ),
        ],
        hints=[
            "The MTTF is the area under the reliability curve.",
            f"Integrate $R$ from 0 to {end}. The substitution $u = 1 - t/{end}$ makes it one line.",
        ],
        solution=rf"""
            The MTTF is the area under $R$. Put $u = 1 - t/{end}$, so that $dt = -{end}\,du$:

            $$\text{{MTTF}} = \int_0^{{{end}}} R(t)\,dt = {end} \int_0^1 u^{power}\,du
            = \frac{{{end}}}{{{power + 1}}} = {tex(mttf)} \text{{ h}}$$

            The median is only {end * (1 - 0.5 ** (1 / power)):.0f} h. The long-lived bits pull the mean
            above it.""",
    )


@define("01-reliability-from-hazard")
def reliability_from_hazard(draw: Draw) -> Problem:
    return Formula(
        title="Accidents plus corrosion",
        statement="""
            A buried pipe can be struck by a digger at any age, and it also corrodes. Its hazard is
            $h(t) = a + b t$, where $a$ is per year and $b$ is per year squared. Derive its reliability.""",
        ask="$R(t)$",
        symbols=["a", "b", "t"],
        answer="exp(-a*t - b*t**2/2)",
        mistakes=[
            (
                "exp(-(a + b*t)*t)",
                r"That is $e^{-h(t)\,t}$, which charges today's hazard for the whole life. Integrate $h$.",
            ),
            ("1 - exp(-a*t - b*t**2/2)", slips.F_FOR_R),
            ("(a + b*t)*exp(-a*t - b*t**2/2)", "That is the density $f = hR$, one step too far."),
            ("a*t + b*t**2/2", "That is the cumulative hazard. One step remains."),
            ("exp(-a - b*t)", "That has the hazard itself in the exponent, where its integral belongs."),
        ],
        hints=[
            r"The hazard is $h = -R'/R$, the derivative of $-\ln R$.",
            r"Integrate $h$ from 0 to $t$ to get $-\ln R(t)$, then undo the logarithm.",
        ],
        solution=r"""
            The hazard is the derivative of $-\ln R$, and $R(0) = 1$. So integrate it:

            $$-\ln R(t) = \int_0^t (a + b u)\,du = a t + \frac{b t^2}{2}$$

            $$R(t) = e^{-a t - b t^2/2}$$

            This is a product of two factors: the pipe must escape the diggers and also resist the rust.""",
    )


@define("01-another-season")
def another_season(draw: Draw) -> Problem:
    slope, age, more = draw(0.02, 0.01, 0.04, 0.002), draw(4, 3, 7), draw(2, 1, 3)
    new, now, later = (exp(-slope * t**2 / 2) for t in (more, age, age + more))
    return Probability(
        title="Repair this solution: an ageing pump",
        statement=rf"""
            The pump that feeds a ski resort's snow cannons has hazard $h(t) = {slope}\,t$ per year, with $t$
            in years. It has served {age} years without failing. How likely is it to reach {age + more} years?
            The resort's manager writes:

            > $R(t) = e^{{-{tex(slope / 2)}\,t^2}}$. The extra time is $t = {more}$, so $R = {new:.4f}$.

            Find the error and put it right.""",
        ask="the correct probability",
        answer=later / now,
        mistakes=[
            (new, "That is the manager's value. It treats a worn pump as if it were new."),
            (later, "That is the chance for a new pump. This one is known to have survived so far."),
            (1 - later / now, slips.F_FOR_R),
            (
                exp(-slope * age * more),
                "That holds the hazard at today's value. It goes on rising during the extra time.",
            ),
        ],
        hints=[
            "The manager's $R(t)$ is right. But which stretch of the pump's life does the "
            "question ask about?",
            r"For a unit that has survived to $T_0$, $R(t \mid T_0) = R(T_0 + t)/R(T_0)$.",
        ],
        solution=rf"""
            The manager's formula is right, but the value is that of a new pump. This pump starts at age
            {age}, where the hazard is already higher.

            From the formula, $R({age}) = {tex(now)}$ and $R({age + more}) = {tex(later)}$. Of the pumps that
            reach the first age, the fraction that reach the second is

            $$R({more} \mid {age}) = \frac{{{tex(later)}}}{{{tex(now)}}} = {tex(later / now)}$$

            The risk of failure is {(1 - later / now) / (1 - new):.1f} times what the manager believed.""",
    )


@define("01-burn-in-length")
def burn_in_length(draw: Draw) -> Problem:
    power, offset = draw(0.02, 0.015, 0.03, 0.005), draw(20, 10, 40, 5)
    mission, goal = draw(1000, 600, 2000, 100), draw(0.97, 0.95, 0.98, 0.005)
    ratio = goal ** (1 / power)
    burn = mission * ratio / (1 - ratio) - offset
    draw.require(24 <= burn <= 500)
    return Quantity(
        title="Design decision: how long to burn in",
        statement=rf"""
            Laser diodes suffer early failures. With $t$ in hours, their reliability is

            $$R(t) = \left(\frac{{{offset}}}{{t + {offset}}}\right)^{{{power}}}$$

            A customer wants a reliability of {goal} over the first {mission} hours of service. You can run
            the diodes in the factory first and ship only the survivors, but oven time is costly.
            What is the shortest burn-in that meets the goal?""",
        ask="the burn-in time",
        unit="hours",
        answer=burn,
        mistakes=[
            (burn + offset, f"It looks as if the {offset} hours in the formula were never subtracted."),
            (
                offset / ratio - offset,
                "That is the design life of a new diode. The goal applies to the service after the burn-in.",
            ),
            (mission * goal / (1 - goal) - offset, "It looks as if the exponent was lost on the way."),
        ],
        hints=[
            "A diode that survives a burn-in $T_0$ has "
            rf"$R({mission} \mid T_0) = R(T_0 + {mission})/R(T_0)$.",
            "Set that equal to the goal, and raise both sides to the power that removes the exponent.",
            "What is left is a linear equation in $T_0$.",
        ],
        solution=rf"""
            The customer sees only diodes that survived the burn-in $T_0$, so the goal is conditional:

            $$\frac{{R(T_0 + {mission})}}{{R(T_0)}}
            = \left(\frac{{T_0 + {offset}}}{{T_0 + {offset + mission}}}\right)^{{{power}}} = {goal}$$

            The fraction in brackets must therefore be $g = {goal}^{{1/{power}}} = {tex(ratio)}$. Solve:

            $$T_0 = \frac{{{mission}\,g}}{{1 - g}} - {offset} = {tex(burn)} \text{{ h}}$$

            Without burn-in the customer would see {(offset / (mission + offset)) ** power:.3f}. Burn-in
            helps here only because the hazard falls with age.""",
    )

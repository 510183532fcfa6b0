"""Lesson 02: the constant failure rate model."""

from math import exp, log

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, listed, tex

from . import common_slips as slips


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
            What is the probability that it survives the voyage?""",
        ask="the reliability",
        answer=r,
        mistakes=[
            (1 - r, slips.F_FOR_R),
            (exp(-rate * days), slips.DAYS_FOR_HOURS),
            (1 - rate * hours, slips.RARE_EVENT),
        ],
        diagnoses=[
            (rate * hours, r"That is the exponent $\lambda t$. One step remains."),
            (exp(rate * hours), "That is what you get if the exponent loses its minus sign."),
            (10 ** (-rate * hours), "That is what you get with a power of 10 in place of a power of $e$."),
            (
                rate * r,
                r"That is the density $\lambda e^{-\lambda t}$, a rate. "
                "The reliability has no factor in front.",
            ),
            (
                1 - exp(-rate * days),
                "That is the probability of failure, with the time in days. The question asks for "
                "survival, and the rate is per hour.",
            ),
        ],
        hints=[
            r"With a constant failure rate, $R(t) = e^{-\lambda t}$.",
            r"The product $\lambda t$ must have no unit. The rate is per hour, so which unit must $t$ have?",
        ],
        solution=rf"""
            The rate is per hour, so first put the voyage in hours: $t = {days} \times 24 = {hours}$ h.

            The exponent has no unit: $\lambda t = {tex(rate)} \times {hours} = {tex(rate * hours)}$.

            $$R = e^{{-\lambda t}} = e^{{-{tex(rate * hours)}}} = {tex(r)}$$

            The router would fail on about {100 * (1 - r):.0f} voyages in 100.""",
    )


@define("02-warranty-length")
def warranty_length(draw: Draw) -> Problem:
    mttf, percent = draw(60000, 30000, 95000, 1000), draw(8, 5, 12)
    goal = 1 - percent / 100
    life = -mttf * log(goal)
    return Quantity(
        title="How long a warranty?",
        statement=rf"""
            An LED lamp has a constant failure rate and an MTTF of {mttf} hours. The manufacturer can
            afford to replace {percent}% of the lamps under warranty. What is the longest warranty, in
            operating hours, that it can offer?""",
        ask="the warranty",
        unit="hours",
        limit="at most",
        answer=life,
        mistakes=[
            (-mttf * log(1 - goal), slips.F_FOR_R_GOAL),
            (-log(goal) / mttf, slips.MTTF_FOR_RATE),
            (mttf * percent / 100, slips.RARE_EVENT),
            (
                -mttf * log(goal, 10),
                "That uses the logarithm to base 10. The inverse of $e^x$ is the natural logarithm.",
            ),
        ],
        diagnoses=[
            (-log(goal), "That is the warranty as a fraction of the MTTF. One step remains."),
            (mttf * goal, "That is the goal times the MTTF. Find the age at which $R$ falls to the goal."),
            (mttf * log(2), "That is the median, by which half the lamps have failed."),
            (
                -mttf / log(goal),
                "That divides the MTTF by the logarithm. Multiply them, or divide by the rate.",
            ),
        ],
        hints=[
            "This is a design life. What fraction of the lamps must still work when the warranty ends?",
            r"Solve $e^{-\lambda t} = R$ for $t$, with $\lambda = 1/\text{MTTF}$.",
        ],
        solution=rf"""
            If {percent}% may fail, the reliability at the end of the warranty must be $R = {tex(goal)}$.

            Take logarithms of $e^{{-\lambda t}} = R$, and use $1/\lambda = \text{{MTTF}}$:

            $$t = -\text{{MTTF}} \ln R = {mttf} \times {tex(-log(goal))} = {tex(life)} \text{{ h}}$$

            The warranty is a small fraction of the MTTF. If it were as long as the MTTF, 63% of the
            lamps would fail under warranty.""",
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
            the test ends. Estimate the failure rate, assuming that it is constant.""",
        ask="the failure rate",
        unit="per hour",
        answer=4 / total,
        mistakes=[
            (4 / failed, slips.SURVIVORS_LEFT_OUT),
            (total / 4, slips.MTTF_FOR_RATE),
            (4 / (units * end), "That counts the whole test for the failed units. They stopped earlier."),
            (4 / survived, "That counts only the survivors' hours. Add the hours of the failed units."),
        ],
        diagnoses=[
            (4 / units, "That is the fraction that failed. A rate needs a time too."),
            (4 / end, "That is the failures per hour of the whole test. Every unit adds hours of its own."),
            (units / total, "That counts every unit as a failure. The survivors add time, but no failures."),
            (
                4 / (failed + end),
                "That is what you get if the survivors' time is counted once, not once for each.",
            ),
            (
                4 / (failed + units * end),
                "That is what you get if the failed units are counted among the survivors too.",
            ),
            (
                4 / (failed + (units - 4) * times[-1]),
                "That ends the test at the last failure. The survivors ran to the end of the test.",
            ),
            (total, "That is the total time on test. One step remains."),
        ],
        not_asked=[
            (
                -log(1 - 4 / units) / end,
                r"That estimate comes from $R = e^{-\lambda t}$ at the end of the test. "
                "It does not use the failure times. Divide by the total time on test.",
            )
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

            Without the survivors, the estimate would be {total / failed:.0f} times as high.""",
    )


@define("02-failure-window")
def failure_window(draw: Draw) -> Formula:
    return Formula(
        title="Failing just after the warranty",
        statement=r"""
            A dishwasher's control board fails at a constant rate $\lambda$. Its warranty ends at time $w$.
            Derive the probability that a new board survives the warranty, but then fails within a further
            time $t$.""",
        ask="the probability",
        symbols=["lam", "w", "t"],
        answer="exp(-lam*w) - exp(-lam*(w + t))",
        mistakes=[
            (
                "1 - exp(-lam*t)",
                "That is for a board that has already survived the warranty. A new one may fail in it.",
            ),
            ("1 - exp(-lam*(w + t))", "That also counts the boards that fail during the warranty."),
            (
                "exp(-lam*(w + t))",
                "That is the probability of surviving both periods. The board must fail in the second.",
            ),
            (
                "exp(-lam*w) - exp(-lam*t)",
                "The further time starts at the end of the warranty, not at age 0.",
            ),
        ],
        diagnoses=[
            ("lam*t*exp(-lam*w)", slips.RARE_EVENT),
            (
                "exp(-lam*w)",
                "That is the probability of surviving the warranty. The board must then fail.",
            ),
            (
                "(1 - exp(-lam*w))*(1 - exp(-lam*t))",
                "That uses the probability of failing during the warranty. The board must survive it.",
            ),
            (
                "exp(-lam*w)*(1 - exp(-lam*(w + t)))",
                "That counts the warranty period twice. For a survivor, only the further time $t$ counts.",
            ),
            (
                "exp(-lam*w) + 1 - exp(-lam*t)",
                "That adds the two probabilities. Both things must happen, so multiply.",
            ),
            (
                "lam*exp(-lam*(w + t))",
                "That is the density at the end of the period. A probability is an area under it.",
            ),
        ],
        hints=[
            r"The probability of failing between two times is the area under $f(t) = \lambda e^{-\lambda t}$ "
            "between them.",
            "The period runs from $w$ to $w + t$. Integrate, or subtract two reliabilities.",
        ],
        solution=r"""
            Integrate the density from $w$ to $w + t$:

            $$P = \int_w^{w+t} \lambda e^{-\lambda u}\,du = e^{-\lambda w} - e^{-\lambda (w + t)}$$

            Take out the common factor:

            $$P = e^{-\lambda w}\,(1 - e^{-\lambda t})$$

            The board survives the warranty, and then fails within $t$ just as a new one would: it has no
            memory. As a check, $w = 0$ gives $F(t)$.""",
    )


@define("02-window-in-numbers")
def window_in_numbers(draw: Draw) -> Problem:
    lam = draw(0.08, 0.04, 0.15, step=0.005)
    w = draw(2, 2, 5)
    t = draw(3, 1, 4, step=0.5)
    return failure_window(draw).in_numbers(
        Probability,
        {"lam": lam, "w": w, "t": t},
        statement=f"""
            A dishwasher's control board fails at a constant {lam} per year, and its warranty runs for {w}
            years. What is the probability that a new board survives the warranty, but then fails within a
            further {t:g} years?""",
        ask="the probability",
    )


@define("02-used-inverter")
def used_inverter(draw: Draw) -> Problem:
    mttf, age, years = draw(12, 9, 20), draw(5, 3, 8), draw(3, 2, 6)
    r, wrong = exp(-years / mttf), exp(-(age + years) / mttf)
    return Probability(
        title="Repair this solution: a used inverter",
        statement=rf"""
            A solar inverter has a constant failure rate and an MTTF of {mttf} years. One still works
            after {age} years of use. What is the probability that it works for {years} more years?
            A classmate writes:

            > By then it will be {age + years} years old, so $R = e^{{-{age + years}/{mttf}}} = {wrong:.4f}$.

            Find the mistake and correct it.""",
        ask="the correct probability",
        answer=r,
        mistakes=[
            (wrong, "That is your classmate's value. It ignores that the inverter is known to work today."),
            (1 - r, slips.F_FOR_R),
            (exp(-age / mttf), "That is the probability of reaching its present age. It has done that."),
            (exp(-years * mttf), slips.MTTF_FOR_RATE),
        ],
        diagnoses=[
            (
                exp(-years / (mttf - age)),
                "That uses the MTTF minus the age as the mean remaining life. "
                "With a constant rate, the mean remaining life is the whole MTTF.",
            ),
            (1 - years / mttf, slips.RARE_EVENT),
            (
                exp(-age / mttf) - wrong,
                "That is the probability that a new inverter fails between the two ages.",
            ),
            (
                1 - exp(-age / mttf) + wrong,
                "That takes the failures between the two ages as a share of all new inverters. "
                "Take them as a share of those that reach the first age.",
            ),
            (years / mttf, r"That is the exponent $\lambda t$. One step remains."),
        ],
        hints=[
            "Your classmate's number is right for a new inverter. What do you know about this one?",
            r"Use the conditional reliability: $R(t \mid T_0) = R(T_0 + t)/R(T_0)$. See what cancels.",
        ],
        solution=rf"""
            The classmate's value includes the risk of failing in the first {age} years. The inverter has
            survived those years, so divide by $R({age})$:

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
            You are buying radio modems for {buoys} weather stations, which are visited every {days} days.
            Each station has one modem, which runs all the time and fails at a constant rate. The owner
            accepts that, on average, {losses} of the modems have failed by the time of a visit.
            A higher MTTF costs more.
            What is the lowest MTTF that you can write in the specification?""",
        ask="the MTTF",
        unit="hours",
        limit="at least",
        answer=mttf,
        mistakes=[
            (mttf / 24, "That looks like the MTTF in days. The question asks for hours."),
            (1 / mttf, slips.RATE_FOR_MTTF),
            (hours * buoys / losses, slips.RARE_EVENT),
            (-hours / log(1 - goal), slips.F_FOR_R_GOAL),
            (hours, "With an MTTF equal to the time between visits, 63% of the modems would fail."),
        ],
        diagnoses=[
            (
                -hours / log(goal, 10),
                "That uses the logarithm to base 10. The inverse of $e^x$ is the natural logarithm.",
            ),
            (goal, "That is the reliability that each modem needs. Now find the MTTF that gives it."),
            (
                mttf * buoys,
                "That sets the goal for all the modems surviving together. It is the goal for each one.",
            ),
            (-hours * log(goal), "That multiplies the time by the logarithm, where it should divide."),
            (hours / goal, "That divides the time by the goal itself. Take its logarithm first."),
            (mttf / 8760, "That looks like the MTTF in years. The question asks for hours."),
        ],
        hints=[
            "From the owner's limit, find the reliability that each modem needs at the next visit.",
            r"Of $N$ modems, the expected number that have failed by time $t$ is $N\,[1 - R(t)]$.",
            r"Solve $e^{-t/\text{MTTF}} = R$ for the MTTF, with $t$ in hours.",
        ],
        solution=rf"""
            If {losses} of {buoys} may fail on average, each modem needs
            $R = 1 - {losses}/{buoys} = {tex(goal)}$.

            It must have that after $t = {days} \times 24 = {hours}$ h. Solve $e^{{-t/\text{{MTTF}}}} = R$:

            $$\text{{MTTF}} = \frac{{t}}{{-\ln R}} = \frac{{{hours}}}{{{tex(-log(goal))}}}
            = {tex(mttf)} \text{{ h}}$$

            Specify at least that. It is {mttf / 8760:.1f} years, for a mission of {days} days. A high
            reliability needs an MTTF much longer than the mission.""",
    )


@define("02-your-turn")
def your_turn(draw: Draw) -> Problem:
    rate, days = draw(1.2e-4, 6e-5, 2.4e-4, 1e-5), draw(60, 40, 120, 10)
    goal = draw.pick(0.9, 0.85, 0.92)
    mttf, hours = 1 / rate, 24 * days
    median, r, life = mttf * log(2), exp(-rate * hours), -mttf * log(goal) / 24
    draw.require(r > 0.55)  # or F might be taken for R
    return Quantity(
        title="Your turn: a river gauge",
        statement=rf"""
            A gauge measures the level of a river. It fails at a constant ${tex(rate)}$ per hour, and is
            visited every {days} days. What is the longest time between visits that gives a probability of
            {goal} that it still works?

            The first step is the mean life: $\text{{MTTF}} = 1/\lambda = {tex(mttf)}$ hours.""",
        steps=[
            Quantity.step(
                "the median life",
                median,
                unit="hours",
                mistakes=[
                    (mttf, "That is the mean. The median is the age at which $R$ is one half."),
                    (mttf / 2, "That is half the MTTF. It is $R$ that must be one half."),
                    (
                        mttf * log(2, 10),
                        "That is what you get with the logarithm to base 10. "
                        "Undo $e^x$ with the natural one.",
                    ),
                ],
            ),
            Probability.step(
                f"the reliability over the present {days} days",
                r,
                mistakes=[
                    (1 - r, slips.F_FOR_R),
                    (exp(-rate * days), slips.DAYS_FOR_HOURS),
                    (1 - rate * hours, slips.RARE_EVENT),
                ],
            ),
        ],
        ask="the longest time between visits",
        unit="days",
        limit="at most",
        answer=life,
        mistakes=[
            (24 * life, "That looks like the time in hours. The question asks for days."),
            (-mttf * log(1 - goal) / 24, slips.F_FOR_R_GOAL),
            (mttf * (1 - goal) / 24, slips.RARE_EVENT),
        ],
        diagnoses=[
            (
                life / log(10),
                "That uses the logarithm to base 10. The inverse of $e^x$ is the natural logarithm.",
            ),
            (
                mttf * goal / 24,
                "That is the goal times the MTTF. Find the age at which $R$ falls to the goal.",
            ),
        ],
        hints=[
            r"The median solves $e^{-\lambda t} = 1/2$.",
            r"Put the time in hours, then use $R = e^{-\lambda t}$.",
            r"The longest time is a design life, $-\ln(R_g)/\lambda$. This formula gives hours.",
        ],
        solution=rf"""
            The median is $\ln 2 \times {tex(mttf)} = {tex(median)}$ h.

            The present time between visits is {hours} h, so $R = e^{{-{tex(rate * hours)}}} = {tex(r)}$.

            $$t_d = \frac{{-\ln {goal}}}{{{tex(rate)}}} = {tex(24 * life)} \text{{ h}}
            = {tex(life)} \text{{ days}}$$

            So the present visits are {"often enough" if life >= days else "too far apart"}.""",
    )

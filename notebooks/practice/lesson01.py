"""Lesson 01: reliability, hazard, MTTF, design life and burn-in."""

from math import exp, gamma, log, pi, sin, sqrt

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips


@define("01-hazard-from-counts")
def hazard_from_counts(draw: Draw) -> Problem:
    fitted, early, late = draw(800, 500, 900, 50), draw(64, 40, 90), draw(27, 20, 45)
    first, second = draw(6, 5, 8), draw(3, 2, 4)
    left = fitted - early
    hazard = late / (left * second)
    return Quantity(
        title="Street lamps",
        statement=f"""
            A town installs {fitted} new street lamps. In the first {first} months {early} fail, and in the
            next {second} months another {late} fail. None is replaced. Estimate the hazard in the second
            period, from the lamps that are working when that period begins.""",
        ask="the hazard",
        unit="per month",
        answer=hazard,
        mistakes=[
            (
                late / (fitted * second),
                "That divides by the original number of lamps, which estimates the density $f$. "
                "The hazard counts only the lamps that still work.",
            ),
            (late / left, "That is the fraction that failed. A hazard is a rate: it needs a time too."),
            (late / (left * (first + second)), "That divides by the whole time, not by the second period."),
            (late / ((left - late) * second), "That divides by the lamps left at the end, not at the start."),
        ],
        diagnoses=[
            (
                early / (fitted * first),
                "That is the hazard in the first period. The question asks about the second.",
            ),
            (
                (early + late) / (left * second),
                "That is what you get by counting the first period's failures as well.",
            ),
            (
                (early + late) / (fitted * (first + second)),
                "That combines both periods, and uses the original number. Use only the second period.",
            ),
            (
                late / second,
                "That is the failures per month in the whole town. A hazard is per working lamp.",
            ),
        ],
        not_asked=[
            (
                log(left / (left - late)) / second,
                "That estimate allows for the lamps that fail during the period. "
                "The question counts all those working when it begins.",
            )
        ],
        hints=[
            "Divide the failures by the number of working units, and by the time.",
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
            (end * (1 - goal), "It looks as if the square was forgotten. Take a square root."),
            (2 * end / 3, "That is the MTTF. The design life is the age at which $R$ falls to the goal."),
        ],
        diagnoses=[
            (sqrt(1 - goal), f"That is $t/{end}$. One step remains."),
            (end * (1 - goal) ** 2, "That is what you get by squaring where a square root is needed."),
            (
                end * (1 - sqrt(goal)),
                f"That solves $(1 - t/{end})^2 = {goal}$. Here the square is on $t/{end}$ alone.",
            ),
            (
                -2 * end / 3 * log(goal),
                "That is the design life of a constant hazard with the same MTTF. These pads wear: "
                "use their own $R$.",
            ),
            (end * sqrt(0.5), "That is the median, the design life for a goal of one half."),
            (
                end * goal,
                "That is the goal times the longest life. Find the age at which $R$ equals the goal.",
            ),
        ],
        hints=[
            "The design life is the age at which the reliability has fallen to the goal.",
            f"Set $1 - (t/{end})^2$ equal to the goal, and solve for $t$.",
        ],
        solution=rf"""
            Set $R(t) = {goal}$. Then $(t/{end})^2 = {tex(1 - goal)}$, and

            $$t = {end} \sqrt{{{tex(1 - goal)}}} = {tex(life)} \text{{ months}}$$

            If the pads are changed at that age, only {100 * (1 - goal):.0f}% fail in use.""",
    )


@define("01-mttf-as-area")
def mttf_as_area(draw: Draw) -> Problem:
    end, power = draw(900, 400, 1500, 10), draw(3, 2, 5)
    mttf = end / (power + 1)
    return Quantity(
        title="The mean life of a drill bit",
        statement=rf"""
            A drill bit (the cutting tip) has reliability $R(t) = (1 - t/{end})^{power}$ for $t$ up to
            {end} hours of drilling, and none lasts longer. Find its MTTF.""",
        ask="the MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (end - mttf, "That is the area under $F$. The MTTF is the area under $R$."),
            (end * (1 - 0.5 ** (1 / power)), "That is the median life. The mean is an area."),
            (end / 2, "That is half the longest life. Most of these lives are shorter."),
            (
                end**2 / ((power + 1) * (power + 2)),
                r"That integrates $t\,R(t)$. The factor $t$ goes with the density $f$, not with $R$.",
            ),
        ],
        diagnoses=[
            (
                end / power,
                "That is $1/h(0)$, or an integral divided by the old power. "
                "Integrating raises the power by one.",
            ),
            (
                1 / (power + 1),
                f"That is the area measured in $t/{end}$. Changing the variable also changes $dt$.",
            ),
            (
                end * (1 - exp(-1 / power)),
                "That is the age at which $R = 1/e$. It is the mean for a constant hazard, "
                "but not in general.",
            ),
            (end, "That is the longest life. Most bits fail long before it."),
        ],
        hints=[
            "The MTTF is the area under the reliability curve.",
            f"Integrate $R$ from 0 to {end}. The substitution $u = 1 - t/{end}$ makes it simple.",
        ],
        solution=rf"""
            The MTTF is the area under $R$. Put $u = 1 - t/{end}$, so that $dt = -{end}\,du$:

            $$\text{{MTTF}} = \int_0^{{{end}}} R(t)\,dt = {end} \int_0^1 u^{power}\,du
            = \frac{{{end}}}{{{power + 1}}} = {tex(mttf)} \text{{ h}}$$

            The median is only {end * (1 - 0.5 ** (1 / power)):.0f} h. The longest lives make the mean
            larger than that.""",
    )


@define("01-reliability-from-hazard")
def reliability_from_hazard(draw: Draw) -> Formula:
    return Formula(
        title="Accidents plus corrosion",
        statement="""
            An underground pipe can be damaged by accident at any age, and it also corrodes. Its hazard is
            $h(t) = a + b t$, where $a$ is per year and $b$ is per year squared. Derive its reliability.""",
        ask="$R(t)$",
        symbols=["a", "b", "t"],
        answer="exp(-a*t - b*t**2/2)",
        mistakes=[
            (
                "exp(-(a + b*t)*t)",
                r"That is $e^{-h(t)\,t}$, which uses the present hazard for the whole life. Integrate $h$, "
                "and remember the factor of one half in the integral of $b t$.",
            ),
            ("1 - exp(-a*t - b*t**2/2)", slips.F_FOR_R),
            ("(a + b*t)*exp(-a*t - b*t**2/2)", "That is the density $f = hR$, one step too far."),
            ("a*t + b*t**2/2", "That is the cumulative hazard. One step remains."),
            ("exp(-a - b*t)", "That has the hazard itself in the exponent, instead of its integral."),
        ],
        diagnoses=[
            (
                "exp(a*t + b*t**2/2)",
                "That grows with age, and a reliability cannot. Look for a missing minus sign.",
            ),
            ("exp(-a*t + b*t**2/2)", "That has the minus sign on one term only. It belongs to all of $H$."),
            ("1 - a*t - b*t**2/2", "That is $1 - H$, which is close to $R$ only while $H$ is small."),
            ("exp(-a - b*t**2/2)", "That leaves the constant $a$ as it is. It must be integrated too."),
            ("exp(-a*t) + exp(-b*t**2/2)", "That is 2 at the start. The exponential of a sum is a product."),
            ("exp(-a*t)", "That counts the accidents and leaves out the corrosion."),
        ],
        hints=[
            r"The hazard is $h = -R'/R$, the derivative of $-\ln R$.",
            r"Integrate $h$ from 0 to $t$ to get $-\ln R(t)$, then solve for $R$.",
        ],
        solution=r"""
            The hazard is the derivative of $-\ln R$, and $R(0) = 1$. So integrate it:

            $$-\ln R(t) = \int_0^t (a + b u)\,du = a t + \frac{b t^2}{2}$$

            $$R(t) = e^{-a t - b t^2/2}$$

            This is a product of two factors: the pipe must survive both accidents and corrosion.""",
    )


@define("01-pipe-in-numbers")
def pipe_in_numbers(draw: Draw) -> Problem:
    a = draw(0.01, 0.004, 0.02, step=0.001)
    b = draw(0.002, 0.001, 0.005, step=0.0005)
    t = draw(15, 8, 20)
    return reliability_from_hazard(draw).in_numbers(
        Probability,
        {"a": a, "b": b, "t": t},
        statement=f"""
            An underground pipe can be damaged by accident, and it also corrodes. Its hazard is
            $h(t) = a + b t$, with $a = {a}$ per year and $b = {b}$ per year squared. What is the probability
            that a new pipe will last {t} years?""",
        ask="the reliability",
    )


@define("01-another-season")
def another_season(draw: Draw) -> Problem:
    slope, age, more = draw(0.02, 0.01, 0.04, 0.002), draw(4, 3, 7), draw(2, 1, 3)
    new, now, later = (exp(-slope * t**2 / 2) for t in (more, age, age + more))
    return Probability(
        title="Repair this solution: an ageing pump",
        statement=rf"""
            A water pump has hazard $h(t) = {slope}\,t$ per year, with $t$ in years. It has run for {age}
            years without failing. What is the probability that it will reach {age + more} years?
            A manager writes:

            > $R(t) = e^{{-{tex(slope / 2)}\,t^2}}$. The extra time is $t = {more}$, so $R = {new:.4f}$.

            Find the mistake and correct it.""",
        ask="the correct probability",
        answer=later / now,
        mistakes=[
            (new, "That is the manager's value. It treats a worn pump as if it were new."),
            (later, "That is the probability for a new pump. This one has already survived some years."),
            (1 - later / now, slips.F_FOR_R),
            (
                exp(-slope * age * more),
                "That is what you get if the hazard stays at its present value. But it continues to rise.",
            ),
        ],
        diagnoses=[
            (
                now - later,
                f"That is $R({age}) - R({age + more})$, "
                "the probability that a new pump fails between the two ages. "
                "The question is about survival, among the pumps that reach the first age.",
            ),
            (
                1 - (now - later),
                "That takes the failures between the two ages as a share of all new pumps. "
                "Take them as a share of those that reach the first age.",
            ),
            (now, "That is the probability of reaching its present age. This pump has done that."),
            (
                (later / now) ** 2,
                "That is what you get if the integral of the hazard loses its factor of one half.",
            ),
            (
                exp(-slope * (age + more) * more),
                "That uses the final hazard for all the extra time. Integrate $h$ between the two ages.",
            ),
            (
                exp(-slope * (2 * age + more) ** 2 / 2) / now,
                f"That is the probability of {age + more} *more* years. The pump must only reach that age.",
            ),
            (log(now / later), "That is the cumulative hazard between the two ages. One step remains."),
            (
                1 - log(now / later),
                r"That uses $R \approx 1 - H$, which holds only if $H$ is very small. Use the exponential.",
            ),
        ],
        hints=[
            "The manager's $R(t)$ is right. But which part of the pump's life does the question ask about?",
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
            Laser diodes have early failures. With $t$ in hours, their reliability is

            $$R(t) = \left(\frac{{{offset}}}{{t + {offset}}}\right)^{{{power}}}$$

            A customer wants a reliability of {goal} over the first {mission} hours of service. You can run
            the diodes in the factory first and sell only the survivors, but this burn-in is expensive.
            What is the shortest burn-in that meets the goal?""",
        ask="the burn-in time",
        unit="hours",
        limit="at least",
        answer=burn,
        mistakes=[
            (burn + offset, f"It looks as if the {offset} hours in the formula were never subtracted."),
            (
                offset / ratio - offset,
                "That is the design life of a new diode. The goal applies to the service after the burn-in.",
            ),
            (mission * goal / (1 - goal) - offset, "It looks as if the exponent was forgotten."),
        ],
        diagnoses=[
            (ratio, "That is the value that the fraction in brackets must have. Now solve for the burn-in."),
            (
                burn + mission,
                "That is the diode's age at the end of the service. The burn-in is its age at the start.",
            ),
            (
                (mission * ratio - offset) / (1 - ratio),
                f"That is what you get if the {offset} hours are left out of $R(T_0 + {mission})$.",
            ),
            (
                mission * ratio - offset,
                "That is what you get if $T_0$ is kept on one side of the equation only.",
            ),
        ],
        hints=[
            "A diode that survives a burn-in $T_0$ has "
            rf"$R({mission} \mid T_0) = R(T_0 + {mission})/R(T_0)$.",
            "Set that equal to the goal, and raise both sides to the power that removes the exponent.",
            "What is left is a linear equation in $T_0$.",
        ],
        solution=rf"""
            The customer gets only diodes that survived the burn-in $T_0$, so the goal is conditional:

            $$\frac{{R(T_0 + {mission})}}{{R(T_0)}}
            = \left(\frac{{T_0 + {offset}}}{{T_0 + {offset + mission}}}\right)^{{{power}}} = {goal}$$

            The fraction in brackets must therefore be $g = {goal}^{{1/{power}}} = {tex(ratio)}$. Solve:

            $$T_0 = \frac{{{mission}\,g}}{{1 - g}} - {offset} = {tex(burn)} \text{{ h}}$$

            Without burn-in the reliability would be {(offset / (mission + offset)) ** power:.3f}. Burn-in
            helps here only because the hazard falls with age.""",
    )


@define("01-own-lifetime")
def own_lifetime(draw: Draw) -> Problem:
    scale, shape = draw(12, 8, 40), draw(2.5, 2.2, 3.4, 0.1)
    mttf = scale * (pi / shape) / sin(pi / shape)
    return Quantity(
        title="A lifetime that relkit does not have",
        statement=rf"""
            A cable's insulation has reliability $R(t) = 1/[1 + (t/{scale})^{{{tex(shape)}}}]$, with $t$ in
            years. The area under this curve is hard to find by hand. Find the MTTF with a computer, for
            example by defining an `rk.Lifetime`.""",
        ask="the MTTF",
        unit="years",
        needs_notebook=True,
        answer=mttf,
        mistakes=[
            (scale, "That is the median, where $R$ is one half. The mean is the area under $R$."),
            (
                scale * gamma(1 + 1 / shape),
                rf"That is the MTTF for $R = e^{{-(t/{scale})^{{{tex(shape)}}}}}$, which is another curve.",
            ),
            (
                scale / (shape - 1),
                f"That is the MTTF with the power on the whole of $1 + t/{scale}$. Check your brackets.",
            ),
        ],
        diagnoses=[
            (
                shape * (pi / scale) / sin(pi / scale),
                f"That is what you get if {scale} and {tex(shape)} change places.",
            ),
        ],
        hints=[
            "Write a class that inherits from `rk.Lifetime`, with the lines `scale: float` and `shape: "
            "float`, "
            "and a method `formula(self, t)` that returns $R$.",
            "The formula is `1 / (1 + (t / self.scale) ** self.shape)`. Make one with the two numbers, "
            "given by name, and call its `mttf()`.",
        ],
        solution=rf"""
            Write a class `Insulation(rk.Lifetime)` with the parameters `scale` and `shape`, whose `formula`
            returns `1 / (1 + (t / self.scale) ** self.shape)`. Then
            `Insulation(scale={scale}, shape={shape}).mttf()` finds the area:

            $$\text{{MTTF}} = \int_0^\infty R(t)\,dt = {tex(mttf)} \text{{ years}}$$

            This is the *log-logistic* life. Its median is {scale} years, and a few very long lives make
            the mean larger than that.""",
    )


@define("01-your-turn")
def your_turn(draw: Draw) -> Problem:
    a, k = draw(20, 16, 40, 2), draw(3, 3, 4)
    goal, age, more = draw.pick(0.8, 0.85, 0.9), draw(5, 4, 8), draw(3, 2, 3)

    def r(t: float) -> float:
        return float((a / (t + a)) ** k)

    hazard, mttf, life = k / (age + a), a / (k - 1), a / goal ** (1 / k) - a
    used = r(age + more) / r(age)
    draw.require(life > 1.05)  # or it might be taken for one of the probabilities
    return Probability(
        title="Your turn: a flow meter",
        statement=rf"""
            A flow meter's life has density $f(t) = {k * a**k}/(t + {a})^{k + 1}$, with $t$ in years.
            A meter has run for {age} years. What is the probability that it will reach {age + more} years?
            First find its present hazard. Also find a new meter's MTTF, and its design life for a
            reliability of {goal}.

            The first step is the area to the right of $t$:

            $$R(t) = \int_t^\infty f(u)\,du = \frac{{{a**k}}}{{(t + {a})^{k}}}$$""",
        steps=[
            Quantity.step(
                "the used meter's hazard",
                hazard,
                unit="per year",
                mistakes=[
                    (hazard * r(age), "That is the density. The hazard is per unit still working."),
                    (k / a, "That is the hazard of a new meter. It changes with age."),
                ],
            ),
            Quantity.step(
                "a new meter's MTTF",
                mttf,
                unit="years",
                mistakes=[
                    (
                        a / k,
                        "That is $1/h(0)$, the mean if the hazard never changed. Find the area under $R$.",
                    ),
                    (a * 2 ** (1 / k) - a, "That is the median. The mean is the area under $R$."),
                ],
            ),
            Quantity.step(
                "a new meter's design life",
                life,
                unit="years",
                mistakes=[
                    (life + a, f"That is $t + {a}$. One step remains."),
                    (a / (1 - goal) ** (1 / k) - a, slips.F_FOR_R_GOAL),
                    (a / sqrt(goal) - a, f"That takes a square root. Here the power is {k}, not 2."),
                    (-mttf * log(goal), "That is the design life of a constant hazard with the same MTTF."),
                ],
            ),
        ],
        ask=f"the probability that the used meter reaches {age + more} years",
        answer=used,
        mistakes=[
            (r(more), "That is the probability that a new meter lasts the extra time. This one is older."),
            (
                r(age + more),
                "That is the probability for a new meter. This one has already survived some years.",
            ),
            (1 - used, slips.F_FOR_R),
        ],
        diagnoses=[
            (r(age) - r(age + more), "That is the probability that a new meter fails between the two ages."),
            (exp(-hazard * more), "That keeps the hazard at its present value. But it continues to fall."),
            (r(age), "That is the probability of reaching its present age. This meter has done that."),
            (
                r(2 * age + more) / r(age),
                f"That is the probability of {age + more} *more* years. The meter must only reach that age.",
            ),
        ],
        hints=[
            f"Divide $f$ by $R$, and cancel before you put in $t = {age}$.",
            rf"The MTTF is the area under $R$. Integrate $(t + {a})^{{-{k}}}$ from 0 to infinity.",
            f"Set $R(t) = {goal}$, and take a root to remove the power.",
            r"For a unit that has survived to $T_0$, $R(t \mid T_0) = R(T_0 + t)/R(T_0)$.",
        ],
        solution=rf"""
            The hazard is $h = f/R = {k}/(t + {a})$, so $h({age}) = {tex(hazard)}$ per year.

            $$\text{{MTTF}} = \int_0^\infty \frac{{{a**k}}}{{(t + {a})^{k}}}\,dt
            = \frac{{{a}}}{{{k - 1}}} = {tex(mttf)} \text{{ years}}$$

            $R(t_d) = {goal}$ gives $t_d = {a}/{goal}^{{1/{k}}} - {a} = {tex(life)}$ years.

            $$R({more} \mid {age}) = \frac{{R({age + more})}}{{R({age})}}
            = \left(\frac{{{age + a}}}{{{age + more + a}}}\right)^{k} = {tex(used)}$$

            A new meter has only $R({more}) = {tex(r(more), 3)}$, because the hazard falls with age.""",
    )

"""Lesson 04: parallel systems and their MTTF."""

from math import ceil, exp, log

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

AS_CONSTANT = (
    r"That is what you get from $R = e^{-t/\text{MTTF}}$ for the whole system. "
    "A parallel system does not have a constant rate, even if each unit does."
)


@define("04-bilge-pumps")
def bilge_pumps(draw: Draw) -> Problem:
    rates, days = [draw(5e-5, 3e-5, 7e-5, 1e-5), draw(1.2e-4, 1e-4, 2e-4, 1e-5)], draw(21, 14, 35)
    hours = 24 * days
    f1, f2 = (1 - exp(-rate * hours) for rate in rates)
    return Probability(
        title="Two pumps on a boat",
        statement=f"""
            A fishing boat runs two pumps all the time, and either one can keep it dry. They fail
            independently, at constant rates of ${tex(rates[0])}$ and ${tex(rates[1])}$ per hour. What is the
            probability that at least one still works after a trip of {days} days?""",
        ask="the reliability",
        answer=1 - f1 * f2,
        mistakes=[
            ((1 - f1) * (1 - f2), slips.SERIES_FOR_PARALLEL),
            (f1 * f2, slips.F_FOR_R),
            (1 - (1 - exp(-rates[0] * days)) * (1 - exp(-rates[1] * days)), slips.DAYS_FOR_HOURS),
            (1 - round(f1, 2) * round(f2, 2), slips.ROUNDED_EARLY),
            (2 - f1 - f2, "That adds the reliabilities, and so counts twice the case in which both work."),
        ],
        diagnoses=[
            (1 - rates[0] * rates[1] * hours**2, slips.RARE_EVENT),
            (1 - f1, "That is the better pump alone. The other can keep the boat dry too."),
            (1 - f2, "That is the poorer pump alone. The other can keep the boat dry too."),
            (
                1 - (1 - f1) * (1 - f2),
                "That is the probability that at least one pump *fails*. One failure does no harm.",
            ),
            (
                f1 + f2 - 2 * f1 * f2,
                "That is the probability that exactly one pump works. Both may work too.",
            ),
            (exp(-hours / (1 / rates[0] + 1 / rates[1] - 1 / sum(rates))), AS_CONSTANT),
        ],
        hints=[
            "The system fails only if both pumps fail. Work with the probabilities of failure.",
            r"Find $F_i = 1 - e^{-\lambda_i t}$ for each pump, with $t$ in hours. Then $R = 1 - F_1 F_2$.",
        ],
        solution=rf"""
            The trip lasts ${days} \times 24 = {hours}$ h. In that time the pumps fail with probabilities

            $$F_1 = 1 - e^{{-{tex(rates[0] * hours)}}} = {tex(f1)}, \qquad
            F_2 = 1 - e^{{-{tex(rates[1] * hours)}}} = {tex(f2)}$$

            Both fail with probability $F_1 F_2 = {tex(f1 * f2)}$, so

            $$R = 1 - F_1 F_2 = {tex(1 - f1 * f2)}$$

            The digits after the nines show the risk, so keep them.""",
    )


@define("04-unequal-fans")
def unequal_fans(draw: Draw) -> Problem:
    a, b = draw(30000, 20000, 40000, 1000), draw(50000, 45000, 70000, 1000)
    first = a * b / (a + b)
    return Quantity(
        title="Two unequal fans",
        statement=f"""
            A server cabinet stays cool while either of its two fans works. Both run all the time. They have
            constant failure rates, with MTTFs of {a} and {b} hours. Find the MTTF of the cooling.""",
        ask="the MTTF",
        unit="hours",
        answer=a + b - first,
        mistakes=[
            (first, slips.SERIES_FOR_PARALLEL),
            (a + b, "That adds the two lives, as if one fan waited for the other. Both run from the start."),
            (b, "That is the better fan alone. Sometimes the other one lasts longer."),
            (a + b + first, "That is what you get by adding the term for both fans working. Check its sign."),
            (1 / a + 1 / b - 1 / (a + b), slips.MTTF_FOR_RATE),
        ],
        diagnoses=[
            (
                0.75 * (a + b),
                "That is 1.5 times the mean of the two MTTFs. The factor 3/2 is for equal fans only.",
            ),
            (3 * first, "That is what two equal fans of the mean rate would give. Use each fan's own rate."),
            (1.5 * b, "That is 1.5 times the better fan's MTTF. The factor 3/2 is for equal fans only."),
            (1.5 * a, "That is 1.5 times the poorer fan's MTTF. The factor 3/2 is for equal fans only."),
            ((a + b) / 2, "That is the mean of the two MTTFs. The pair cannot be worse than its better fan."),
        ],
        hints=[
            "Write $R(t) = R_1 + R_2 - R_1 R_2$ as three exponentials.",
            r"The MTTF is the area under $R$, and the area under $e^{-\lambda t}$ is $1/\lambda$.",
        ],
        solution=rf"""
            The rates are $\lambda_1 = 1/{a}$ and $\lambda_2 = 1/{b}$ per hour. Integrate
            $R = e^{{-\lambda_1 t}} + e^{{-\lambda_2 t}} - e^{{-(\lambda_1 + \lambda_2) t}}$ term by term:

            $$\text{{MTTF}} = \frac{{1}}{{\lambda_1}} + \frac{{1}}{{\lambda_2}}
            - \frac{{1}}{{\lambda_1 + \lambda_2}}$$

            $$\text{{MTTF}} = {a} + {b} - {tex(first)} = {tex(a + b - first)} \text{{ h}}$$

            The subtracted term is the mean time to the first failure. During that time both fans run.""",
    )


@define("04-three-supplies")
def three_supplies(draw: Draw) -> Problem:
    rate = draw(2.5e-5, 1.2e-5, 6e-5, 2e-7)
    mttf = 11 / (6 * rate)
    return Quantity(
        title="Repair this solution: three power supplies",
        statement=rf"""
            A data centre has three equal power supplies. All three run, and any one is enough.
            Each fails at a constant ${tex(rate)}$ per hour. A colleague finds the MTTF:

            > The rates add, so $\text{{MTTF}} = 1/(3\lambda) = {1 / (3 * rate):.0f}$ h.

            That is less than the MTTF of one supply. Find the mistake and correct it.""",
        ask="the correct MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (1 / (3 * rate), slips.SERIES_FOR_PARALLEL),
            (3 / rate, "That adds three whole lives. But the supplies all run at the same time."),
            (1.5 / rate, "That is the MTTF of two supplies. There are three."),
            (
                5.5 / rate,
                "That is 11/2 of one life, which is more than three lives. Add the fractions again.",
            ),
        ],
        diagnoses=[
            (1 / rate, "That is the MTTF of one supply, or the last stage alone. Add the stages before it."),
            (
                5 / (6 * rate),
                "That is the mean time to the second failure. One supply is still running then.",
            ),
            (6 * rate / 11, slips.RATE_FOR_MTTF),
            (7 / (6 * rate), "That is what you get by subtracting the term for all three. It must be added."),
            (
                17 / (6 * rate),
                "That is what you get by subtracting only one pair. Three supplies make three pairs.",
            ),
        ],
        hints=[
            "Your colleague has found the mean time to an event. Which event? Does the power stop then?",
            "After the first failure two supplies are running, and after the second, one. "
            "Add the mean times.",
        ],
        solution=rf"""
            The colleague found the mean time to the first failure. That ends only a series system.
            Here two supplies continue, and then one. They have no memory, so they start each stage as new:

            $$\text{{MTTF}} = \frac{{1}}{{3\lambda}} + \frac{{1}}{{2\lambda}} + \frac{{1}}{{\lambda}}$$

            $$\text{{MTTF}} = {tex(1 / (3 * rate))} + {tex(1 / (2 * rate))} + {tex(1 / rate)}
            = {tex(mttf)} \text{{ h}}$$

            That is $11/6$ of one supply's MTTF.""",
    )


@define("04-pair-hazard")
def pair_hazard(draw: Draw) -> Formula:
    return Formula(
        title="The hazard of two disks",
        statement=r"""
            Two disks hold the same data, and each fails at a constant rate $\lambda$. Nobody replaces a
            failed disk, and the data are lost when both have failed. Derive the hazard of the pair.""",
        ask="$h(t)$",
        symbols=["lam", "t"],
        answer="2*lam*(1 - exp(-lam*t))/(2 - exp(-lam*t))",
        mistakes=[
            ("2*lam", slips.SERIES_FOR_PARALLEL),
            ("2*lam*exp(-lam*t)*(1 - exp(-lam*t))", "That is the density $f$. Divide it by $R$."),
            ("2*lam/3", "That is one over the MTTF, which is the hazard only when the hazard is constant."),
            ("2*exp(-lam*t) - exp(-2*lam*t)", "That is the reliability. The hazard is $-R'/R$."),
            ("2*lam*exp(-lam*t)/(1 - exp(-lam*t))", "That divides the density by $F$ instead of by $R$."),
        ],
        diagnoses=[
            ("lam", "That is one disk's hazard. The pair's hazard is near it only at a great age."),
            ("lam**2", "That multiplies the two hazards. Multiply the probabilities of failure instead."),
            ("lam/2", "That halves one disk's rate. The pair's hazard changes with age: find it from $f/R$."),
            ("2*lam**2*t", r"That is the approximation for small $\lambda t$. Keep the exponentials."),
            ("lam**2*t/(1 + lam*t)", "That is for a spare that cannot fail as it waits. Both disks run."),
        ],
        hints=[
            r"Start from $R(t) = 1 - (1 - e^{-\lambda t})^2$.",
            "Then $f = -dR/dt$ and $h = f/R$. You do not need to simplify the result.",
        ],
        solution=r"""
            The pair has $R = 2e^{-\lambda t} - e^{-2\lambda t}$, and so

            $$f = -\frac{dR}{dt} = 2\lambda e^{-\lambda t}\,(1 - e^{-\lambda t})$$

            $$h = \frac{f}{R} = \frac{2\lambda\,(1 - e^{-\lambda t})}{2 - e^{-\lambda t}}$$

            It starts at 0, because two failures are needed. It tends to $\lambda$, because an old pair that
            still works probably has only one disk left.""",
    )


@define("04-hazard-in-numbers")
def hazard_in_numbers(draw: Draw) -> Problem:
    lam = draw(0.12, 0.05, 0.2, step=0.01)
    t = draw(4, 2, 8)
    return pair_hazard(draw).in_numbers(
        Quantity,
        {"lam": lam, "t": t},
        statement=f"""
            Two disks hold the same data, and each fails at a constant {lam} per year. Nobody replaces a
            failed disk, and the data are lost when both have failed. Find the hazard of the pair at an
            age of {t} years.""",
        ask="the hazard",
        unit="per year",
    )


@define("04-beacon-lamps")
def beacon_lamps(draw: Draw) -> Problem:
    n, t, goal = draw(3, 2, 4), draw(4000, 2000, 8000, 200), draw.pick(0.998, 0.99, 0.995, 0.9995)
    each = (1 - goal) ** (1 / n)
    mttf = -t / log(1 - each)
    return Quantity(
        title="How good must each lamp be?",
        statement=f"""
            A warning light has {n} equal lamps. All are on, and one is enough. The light must have a
            reliability of {goal} over the {t} hours between visits. The lamps have constant failure rates.
            What is the lowest MTTF that a single lamp may have?""",
        ask="one lamp's MTTF",
        unit="hours",
        limit="at least",
        answer=mttf,
        mistakes=[
            (-t * n / log(goal), slips.SERIES_FOR_PARALLEL),
            (-t / log(goal), "That is for one lamp that must meet the goal alone. There are others."),
            (-t / log(each), slips.F_FOR_R_GOAL),
            (1 / mttf, slips.RATE_FOR_MTTF),
        ],
        diagnoses=[
            (-t / log(goal) / sum(1 / i for i in range(1, n + 1)), AS_CONSTANT),
            (
                -t / log(goal) / n,
                "That is what you get by dividing the MTTF that one lamp alone needs by their number. "
                "Multiply their probabilities of failure instead.",
            ),
            (t / each, slips.RARE_EVENT),
            (mttf * log(10), r"That is what you get with $\log_{10}$ in place of $\ln$."),
            (each, "That is the highest allowed $F$ for one lamp. Now find the MTTF that gives it."),
            (1 - each, "That is the reliability that one lamp needs. Now find the MTTF that gives it."),
        ],
        hints=[
            "Start from the highest allowed probability of failure. The light fails only if every lamp does.",
            r"Solve $F^n = 1 - \text{goal}$ for one lamp's $F$, then "
            r"$1 - F = e^{-t/\text{MTTF}}$ for its MTTF.",
        ],
        solution=rf"""
            The light may fail with probability ${tex(1 - goal)}$, and only if every lamp fails. So each may
            fail with probability $F = {tex(1 - goal)}^{{1/{n}}} = {tex(each)}$.

            One lamp then needs $R = {tex(1 - each)}$ at {t} h:

            $$\text{{MTTF}} = \frac{{{t}}}{{-\ln {tex(1 - each)}}} = {tex(mttf)} \text{{ h}}$$

            A light with a single lamp would need {-t / log(goal):.0f} h.""",
    )


@define("04-how-many-heaters")
def how_many_heaters(draw: Draw) -> Problem:
    unit = draw(4.0, 3.0, 8.0, 0.1)
    goal = draw(9.0, 6.0, 20.0, 0.5)
    sums = [sum(1 / i for i in range(1, n + 1)) for n in range(1, 9)]
    draw.require(sums[2] < goal / unit < sums[-1] and all(abs(unit * s - goal) > 0.03 for s in sums))
    n = next(i for i, s in enumerate(sums, 1) if unit * s >= goal)
    rows = "\n            ".join(f"| {i} | {s:.4f} | {unit * s:.2f} |" for i, s in enumerate(sums[:n], 1))
    return Count(
        title="Design decision: how many heaters",
        statement=f"""
            A remote weather station stays free of ice while any one of its heaters works. All the heaters
            are on all the time, and each has a constant failure rate and an MTTF of {tex(unit)} years. The
            heating must have an MTTF of at least {tex(goal)} years. What is the smallest number of
            heaters that meets this goal?""",
        ask="the total number of heaters",
        unit="heaters",
        limit="at least",
        answer=n,
        mistakes=[
            (
                ceil(goal / unit),
                "That would be enough if each added a whole life. But each adds less than the one before.",
            ),
            (n - 1, "With that many, the MTTF is too short. If you counted only the spares, add the first."),
            (n + 1, "That meets the goal, but so does a smaller number."),
        ],
        hints=[
            r"For $n$ equal units in parallel, $\text{MTTF} = (1 + 1/2 + \dots + 1/n)/\lambda$.",
            "Add terms one at a time until the sum reaches the ratio of the goal to one heater's MTTF.",
        ],
        solution=f"""
            The sum $1 + 1/2 + \\dots + 1/n$ must reach ${tex(goal)}/{tex(unit)} = {tex(goal / unit)}$.

            | Heaters | Sum | MTTF (years) |
            |--:|--:|--:|
            {rows}

            So the station needs **{n} heaters**. The last one adds only {unit / n:.2f} years, so better
            heaters may cost less.""",
    )


@define("04-your-turn")
def your_turn(draw: Draw) -> Problem:
    a, b, c = draw(2e-4, 1.5e-4, 2.5e-4, 1e-5), draw(3e-4, 3e-4, 4e-4, 5e-5), draw(7e-4, 5e-4, 9e-4, 1e-4)
    t = draw(1000, 600, 1200, 100)
    f1, f2, f3 = (1 - exp(-rate * t) for rate in (a, b, c))
    risk = f1 * f2 * f3
    singles, triple = 1 / a + 1 / b + 1 / c, 1 / (a + b + c)
    pairs = 1 / (a + b) + 1 / (a + c) + 1 / (b + c)
    mttf = singles - pairs + triple
    draw.require(singles - pairs - triple > 1.05 * pairs)  # or a mistake could pass for the last step
    return Quantity(
        title="Your turn: a radio tower",
        statement=f"""
            A radio tower has three power supplies. All three run, and any one is enough. They fail
            independently, at constant rates of ${tex(a)}$, ${tex(b)}$ and ${tex(c)}$ per hour, and nobody
            repairs them. Find the probability of losing power within {t} hours, and then the MTTF.

            Supply 1 fails in that time with probability $F_1 = 1 - e^{{-{tex(a * t)}}} = {tex(f1)}$.""",
        steps=[
            Probability.step(
                "$F_2$, the probability that supply 2 fails",
                f2,
                mistakes=[(1 - f2, slips.R_FOR_F), (b * t, slips.RARE_EVENT)],
            ),
            Probability.step(
                "the probability of losing power",
                risk,
                mistakes=[
                    (1 - risk, slips.R_FOR_F),
                    (1 - exp(-t / triple), slips.SERIES_FOR_PARALLEL),
                    (a * b * c * t**3, slips.RARE_EVENT),
                    (f1 * f2, "That is for supplies 1 and 2 alone. Supply 3 must fail too."),
                ],
            ),
            Quantity.step(
                "the sum of the MTTF's three single terms",
                singles,
                unit="hours",
                mistakes=[(triple, "That is one over the sum of the rates. Invert each rate, then add.")],
            ),
            Quantity.step(
                "the positive sum of its three pair terms",
                pairs,
                unit="hours",
                mistakes=[
                    (pairs - 1 / (a + c), "That leaves out one pair: supplies 1 and 3."),
                    (triple / 2, "That is one over the sum of the pairs' rates. Invert each, then add."),
                ],
            ),
        ],
        ask="the MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (singles - pairs, "That stops after the pairs. Now add the term for all three."),
            (singles - pairs - triple, "That is what you get by subtracting the term for all three."),
            (singles + pairs + triple, "That is what you get by adding every term. The signs alternate."),
            (1 / a, "That is the best supply alone. Sometimes another lasts longer."),
        ],
        hints=[
            r"Do as for supply 1, with the second rate: $F_2 = 1 - e^{-\lambda_2 t}$.",
            "Power is lost only if all three fail. Find $F_3$, and multiply the three.",
            r"Each single term is one supply's MTTF, $1/\lambda_i$.",
            r"There are three pairs, and each gives $1/(\lambda_i + \lambda_j)$.",
            "Subtract the pair terms from the single terms. Then add one over the sum of all the rates.",
        ],
        solution=rf"""
            The other two supplies have $F_2 = {tex(f2)}$ and $F_3 = {tex(f3)}$. Power is lost with
            probability $F_1 F_2 F_3 = {tex(risk)}$.

            The single terms are ${tex(1 / a)} + {tex(1 / b)} + {tex(1 / c)} = {tex(singles)}$ h.

            The pair terms are
            ${tex(1 / (a + b))} + {tex(1 / (a + c))} + {tex(1 / (b + c))} = {tex(pairs)}$ h.

            $$\text{{MTTF}} = {tex(singles)} - {tex(pairs)} + {tex(triple)} = {tex(mttf)} \text{{ h}}$$

            As a check, that is above the best supply's {1 / a:.0f} h, and below the sum of the
            single terms.""",
    )

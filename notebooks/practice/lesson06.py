"""Lesson 06: standby, its switch and its waiting spare."""

from math import ceil, exp, factorial, gamma, log

from scipy.integrate import quad

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips


@define("06-spare-generator")
def spare_generator(draw: Draw) -> Problem:
    rate, days = draw(4e-4, 3e-4, 7e-4, 1e-5), draw(60, 40, 90, 5)
    x = rate * 24 * days
    r = exp(-x) * (1 + x)
    return Probability(
        title="A generator and its cold spare",
        statement=f"""
            A polar camp runs one generator and keeps an equal one switched off as a spare. A running
            generator fails at a constant ${tex(rate)}$ per hour. The spare cannot fail while it waits, and
            always starts. Find the probability that the camp has power for a whole season of {days} days.""",
        ask="the reliability",
        answer=r,
        mistakes=[
            (1 - (1 - exp(-x)) ** 2, slips.ACTIVE_FOR_STANDBY),
            (1 - r, slips.F_FOR_R),
            (exp(-x / 24) * (1 + x / 24), slips.DAYS_FOR_HOURS),
            (
                exp(-x) * (1 + x + x**2 / 2),
                "That allows two failures. With one spare, the second failure stops the system.",
            ),
            (exp(-x / 2), "That is an exponential with twice the MTTF. The pair's hazard is not constant."),
        ],
        diagnoses=[
            (exp(-x), "That is the first generator alone. Add the case in which the spare takes over."),
            (
                x * exp(-x),
                "That is the probability of exactly one failure. The system also works if there is no "
                "failure.",
            ),
            (exp(-2 * x), slips.SERIES_FOR_PARALLEL),
            (
                exp(-2 * x) * (1 + 2 * x),
                "That is what you get if failures come at twice the rate. Only one generator runs at a time.",
            ),
            (1 - x**2 / 2, r"That is the approximation for small $\lambda t$. Keep the exponential."),
        ],
        hints=[
            "One generator runs at a time, so the number of failures is Poisson. How many failures can the "
            "camp survive?",
            r"Add the Poisson probabilities of 0 and of 1 failure, with mean $\lambda t$ and $t$ in hours.",
        ],
        solution=rf"""
            One generator runs at a time, so the number of failures is Poisson, with mean
            $\lambda t = {tex(rate)} \times {24 * days} = {tex(x)}$.

            The camp survives no failure or one:

            $$R = e^{{-\lambda t}}(1 + \lambda t) = {tex(exp(-x))} \times {tex(1 + x)} = {tex(r)}$$

            Running both all season would give only {1 - (1 - exp(-x)) ** 2:.4f}.""",
    )


@define("06-waiting-battery")
def waiting_battery(draw: Draw) -> Problem:
    rate, waiting = draw(0.25, 0.2, 0.5, 0.01), draw(0.06, 0.03, 0.12, 0.01)
    mttf = 1 / (rate + waiting) + 1 / rate
    return Quantity(
        title="A spare that can fail while it waits",
        statement=f"""
            A sensor on the sea floor has two equal battery packs. The one in use fails at a constant {rate}
            per year. The spare fails at {waiting} per year while it waits, and at the full rate once in use.
            The switch-over is perfect. Find the MTTF of the supply.""",
        ask="the MTTF",
        unit="years",
        answer=mttf,
        mistakes=[
            (2 / rate, "That is for a cold spare. This spare may fail before it is needed."),
            (1.5 / rate, "That is for two packs both in use. The spare fails more slowly while it waits."),
            (1 / (rate + waiting), "That is the mean time to the first failure. One pack is left after it."),
            (
                2 / (rate + waiting),
                "That keeps the waiting rate after the first failure, when no spare is waiting.",
            ),
        ],
        diagnoses=[
            (
                1 / rate + 1 / waiting - 1 / (rate + waiting),
                "That is for a spare that keeps its waiting rate for ever. In use it fails at the full rate.",
            ),
            (
                1 / rate + 1 / waiting,
                "That adds a whole waiting life to a running life. "
                "The spare waits only until the first pack fails.",
            ),
            (1 / rate, "That is one pack alone, or the last stage. Add the stage in which both are good."),
            (1 / mttf, slips.RATE_FOR_MTTF),
        ],
        hints=[
            "Divide the life into two stages: while both packs are good, and while only one is.",
            "In the first stage either pack can fail, so their rates add. "
            "In both cases, one pack then runs alone.",
        ],
        solution=rf"""
            While both packs are good, a failure comes at rate ${rate} + {waiting} = {tex(rate + waiting)}$
            per year. Whichever pack fails, the other is then in use and as good as new.

            $$\text{{MTTF}} = \frac{{1}}{{{tex(rate + waiting)}}} + \frac{{1}}{{{rate}}}
            = {tex(mttf)} \text{{ years}}$$

            This lies between {1.5 / rate:.2f} years for active parallel and {2 / rate:.2f} for a cold
            spare.""",
    )


@define("06-transfer-switch")
def transfer_switch(draw: Draw) -> Problem:
    rate, t, p = draw(5e-4, 3e-4, 8e-4, 5e-5), draw(800, 500, 1200, 100), draw(0.9, 0.8, 0.95, 0.01)
    x = rate * t
    r, perfect = exp(-x) * (1 + p * x), exp(-x) * (1 + x)
    return Probability(
        title="Repair this solution: an imperfect switch",
        statement=rf"""
            A mine has one ventilation fan running and an equal one as a cold spare. A running fan fails at a
            constant ${tex(rate)}$ per hour, and the switch-over succeeds with probability {p}. A safety
            report gives the reliability over {t} hours:

            > The switch is in series with the fans:
            > $R = {p}\,e^{{-{tex(x)}}}(1 + {tex(x)}) = {p * perfect:.4f}$.

            Find the mistake and correct it.""",
        ask="the correct reliability",
        answer=r,
        mistakes=[
            (
                p * perfect,
                "That is the report's value. Is the switch needed if the first fan never fails?",
            ),
            (perfect, "That assumes a perfect switch."),
            (
                exp(-x) * (1 + (1 - p) * x),
                "That uses the probability that the switch fails, not that it works.",
            ),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            (exp(-x), "That is the first fan alone. Add the case in which the spare takes over."),
            (
                p * x * exp(-x),
                "That is the case in which the spare takes over. Add the case in which the first fan lasts.",
            ),
            (1 - (1 - exp(-x)) ** 2, slips.ACTIVE_FOR_STANDBY),
            (
                exp(-x) * (1 + p * (1 - exp(-x))),
                "That makes the spare last the whole time. "
                "It must survive only the time that remains after the switch-over.",
            ),
            (exp(-x) * (1 + p * x + (p * x) ** 2 / 2), "That allows two failures. There is only one spare."),
            (exp(-x) * (p + x), "That puts $p$ on the term for no failure, in which the switch is not used."),
        ],
        hints=[
            "List the two ways in which the mine can have a working fan at the end. In which of them is the "
            "switch used?",
            "Only the Poisson term for one failure should be multiplied by the switch's probability.",
        ],
        solution=rf"""
            The report multiplies by $p$ even when the switch is never used. With $\lambda t = {tex(x)}$
            there are two ways to succeed.

            The first fan lasts: $e^{{-\lambda t}} = {tex(exp(-x))}$.

            It fails, the switch works and the spare lasts:
            $p\,\lambda t\,e^{{-\lambda t}} = {tex(p * x * exp(-x))}$.

            $$R = e^{{-\lambda t}}(1 + p\,\lambda t) = {tex(r)}$$

            As a check, $p = 0$ leaves one fan's reliability, but the report's formula would give 0.""",
    )


@define("06-unequal-standby")
def unequal_standby(draw: Draw) -> Formula:
    return Formula(
        title="A spare of a different kind",
        statement=r"""
            An electric fire pump fails at a constant rate $\lambda_1$. When it does, a diesel pump takes over
            and fails at a different constant rate $\lambda_2$. The diesel cannot fail while it waits, and
            the switch-over is perfect. Derive the reliability of the pair.""",
        ask="$R(t)$",
        symbols={"lam1": (0.2, 0.6), "lam2": (0.8, 1.5), "t": (0.5, 3)},
        answer="(lam2*exp(-lam1*t) - lam1*exp(-lam2*t))/(lam2 - lam1)",
        mistakes=[
            ("1 - (1 - exp(-lam1*t))*(1 - exp(-lam2*t))", slips.ACTIVE_FOR_STANDBY),
            (
                "lam1*(exp(-lam1*t) - exp(-lam2*t))/(lam2 - lam1)",
                "That is the case in which the diesel is running. Add the case in which it is never needed.",
            ),
            ("exp(-lam1*t)*(1 + lam1*t)", "That is for two equal pumps. The diesel has its own rate."),
            ("exp(-(lam1 + lam2)*t)", slips.SERIES_FOR_PARALLEL),
            ("1 - (lam2*exp(-lam1*t) - lam1*exp(-lam2*t))/(lam2 - lam1)", slips.F_FOR_R),
        ],
        diagnoses=[
            (
                "exp(-t*lam1*lam2/(lam1 + lam2))",
                "That is an exponential with the pair's MTTF. The pair's hazard is not constant.",
            ),
            (
                "exp(-lam1*t) + exp(-lam2*t)",
                "That adds the reliabilities. In standby, add the lives instead.",
            ),
            (
                "exp(-lam1*t) + (exp(-lam1*t) - exp(-lam2*t))/(lam2 - lam1)",
                r"That is what you get with $R_1(u)$ in the integral. The density has a factor $\lambda_1$.",
            ),
            (
                "exp(-lam1*t) - lam1*(exp(-lam1*t) - exp(-lam2*t))/(lam2 - lam1)",
                "That has the integral with the wrong sign. It is a probability, and must be positive.",
            ),
            ("lam1*lam2*(exp(-lam1*t) - exp(-lam2*t))/(lam2 - lam1)", "That is the pair's density, $f(t)$."),
        ],
        hints=[
            "Either the electric pump lasts to $t$, or it fails at some time $u$ and the "
            "diesel survives the remaining time.",
            r"The second case has probability $\int_0^t f_1(u)\,R_2(t - u)\,du$, where $f_1$ is the electric "
            "pump's density and $R_2$ the diesel's reliability.",
            'If `sp.integrate` splits off the case of equal rates, pass it `conds="none"`.',
        ],
        solution=r"""
            Either the electric pump lasts, or it fails at some time $u$ and the diesel survives for $t - u$:

            $$R(t) = e^{-\lambda_1 t} + \int_0^t \lambda_1 e^{-\lambda_1 u}\,e^{-\lambda_2 (t - u)}\,du$$

            The integral is $\lambda_1 (e^{-\lambda_1 t} - e^{-\lambda_2 t})/(\lambda_2 - \lambda_1)$, so

            $$R(t) = \frac{\lambda_2 e^{-\lambda_1 t} - \lambda_1 e^{-\lambda_2 t}}{\lambda_2 - \lambda_1}$$

            The area under this is $1/\lambda_1 + 1/\lambda_2$: one life after the other.""",
    )


@define("06-spare-in-numbers")
def spare_in_numbers(draw: Draw) -> Problem:
    lam1 = draw(0.002, 0.001, 0.003, step=0.0005)
    lam2 = draw(0.008, 0.005, 0.012, step=0.001)
    t = draw(200, 100, 300, step=10)
    return unequal_standby(draw).in_numbers(
        Probability,
        {"lam1": lam1, "lam2": lam2, "t": t},
        statement=f"""
            An electric fire pump fails at a constant {lam1} per hour. When it does, a diesel pump takes
            over and fails at a constant {lam2} per hour. The diesel cannot fail while it waits, and the
            switch-over is perfect. Find the reliability of the pair over {t} hours.""",
        ask="the reliability",
    )


@define("06-spares-to-carry")
def spares_to_carry(draw: Draw) -> Problem:
    mttf, t, goal = draw(1500, 1000, 2500, 100), draw(3600, 2400, 6000, 200), draw.pick(0.95, 0.9, 0.98, 0.99)
    x = t / mttf
    draw.require(1.2 < x < 3.5)
    terms = [exp(-x) * x**i / factorial(i) for i in range(15)]
    totals = [sum(terms[: i + 1]) for i in range(15)]
    draw.require(all(abs(total - goal) > 1e-3 for total in totals))
    spares = next(i for i, total in enumerate(totals) if total >= goal)
    rows = "\n            ".join(f"| {i} | {terms[i]:.4f} | {totals[i]:.4f} |" for i in range(spares + 1))
    return Count(
        title="Design decision: how many spares to carry",
        statement=f"""
            A boat's drinking-water system uses one pump, which has a constant failure rate and an MTTF of
            {mttf} running hours. A voyage needs {t} running hours. Spare pumps cannot fail in storage, and
            fitting one always succeeds. What is the smallest number of spares that gives a probability of
            at least {goal} of making water for the whole voyage?""",
        ask="the number of spares, not counting the pump already fitted",
        unit="spares",
        limit="at least",
        answer=spares,
        mistakes=[
            (
                spares + 1,
                "That many spares are enough, but a smaller number is enough too. " + slips.TOTAL_FOR_SPARES,
            ),
            (ceil(x), "That covers the average number of failures. Many voyages have more than the average."),
            (
                ceil(log(1 - goal) / log(1 - exp(-x))) - 1,
                "That many would be needed if all the pumps ran at once. "
                "A cold spare does not age as it waits.",
            ),
        ],
        diagnoses=[
            *[
                (few, f"With that many the probability is only {totals[few]:.3f}. Add more terms to the sum.")
                for few in range(spares)
            ],
            *[
                (many, "That many spares are enough, but a smaller number is enough too.")
                for many in range(spares + 2, 15)
            ],
        ],
        hints=[
            r"The number of failures on the voyage is Poisson, with mean $t/\text{MTTF}$.",
            "With $n$ spares the system survives up to $n$ failures. "
            "Add Poisson terms until you reach the goal.",
        ],
        solution=f"""
            The number of failures is Poisson with mean ${t}/{mttf} = {tex(x)}$, and each failure uses one
            spare. Add terms until the total reaches {goal}:

            | Failures | Probability | This many or fewer |
            |--:|--:|--:|
            {rows}

            Carry **{spares} spares**, which makes {spares + 1} pumps in all.""",
    )


@define("06-break-even-switch")
def break_even_switch(draw: Draw) -> Problem:
    rate, t = draw(2e-4, 1e-4, 3e-4, 1e-5), draw(3000, 2000, 5000, 250)
    x = rate * t
    one = exp(-x)
    active, p = 1 - (1 - one) ** 2, (1 - one) / x
    return Probability(
        title="Design decision: is the switch good enough?",
        statement=f"""
            A radar has two equal transmitters, and needs one for {t} hours. A transmitter that is on fails at
            a constant ${tex(rate)}$ per hour. You can run both, with no switch, or keep one as a cold spare
            with a switch. Standby must be as reliable over the {t} hours as running both. What probability of
            success does the switch-over need?""",
        ask="the switch-over probability",
        limit="at least",
        answer=p,
        mistakes=[
            (
                active / (one * (1 + x)),
                "That puts the switch in series with the whole pair. It is needed only after a failure.",
            ),
            (0.5, "That makes the two MTTFs equal. The question compares reliabilities at a given time."),
            (1 - p, "That is how often the switch may fail. The question asks how often it must succeed."),
            (active, "That is the reliability of running both. Now find the switch that matches it."),
        ],
        diagnoses=[
            (one * (1 + x), "That is standby with a perfect switch. Put $p$ on the term for one failure."),
            (1 - x / 2, r"That is the approximation for small $\lambda t$. Keep the exponential."),
            (1 - one, r"That is $1 - e^{-\lambda t}$, which equals $p\,\lambda t$. One step is left."),
            (one, "That is the reliability of one transmitter."),
        ],
        hints=[
            "Write down the reliability of each arrangement, with $p$ for the switch-over.",
            r"Set $e^{-\lambda t}(1 + p\,\lambda t)$ equal to the parallel reliability, and solve for $p$.",
        ],
        solution=rf"""
            Here $\lambda t = {tex(x)}$. Set standby equal to active parallel:

            $$e^{{-\lambda t}}(1 + p\,\lambda t) = 2e^{{-\lambda t}} - e^{{-2\lambda t}}$$

            Divide by $e^{{-\lambda t}}$ and solve:

            $$p = \frac{{1 - e^{{-\lambda t}}}}{{\lambda t}} = \frac{{{tex(1 - one)}}}{{{tex(x)}}}
            = {tex(p)}$$

            With a better switch, choose standby; with a worse one, run both. The shorter the mission, the
            closer to perfect the switch must be.""",
    )


@define("06-slurry-pumps")
def slurry_pumps(draw: Draw) -> Problem:
    scale, shape = draw(2000, 1500, 3000, 100), draw.pick(2.0, 2.5, 3.0)
    t = draw(2500, 1500, 4000, 100)
    draw.require(1.0 < t / scale < 1.5)
    factor = gamma(1 + 1 / shape)
    life = scale * factor

    def lasts(age: float) -> float:
        return exp(-((age / scale) ** shape))

    def takes_over(u: float) -> float:
        return shape / scale * (u / scale) ** (shape - 1) * lasts(u) * lasts(t - u)

    r = lasts(t) + quad(takes_over, 0, t, epsabs=1e-12, epsrel=1e-12)[0]
    return Probability(
        title="Standby pumps that wear out",
        statement=rf"""
            A mine has one mud pump running and an equal one as a cold spare, with a perfect switch.
            A pump's life is Weibull, with a scale of {scale} hours and a shape of {tex(shape)}. Find the
            pair's MTTF by hand, given that $\Gamma(1 + 1/\beta) = {factor:.4f}$. Then find its reliability
            over {t} hours. This needs a numerical integral, so use relkit or another program.""",
        needs_notebook=True,
        steps=[
            Quantity.step(
                "the pair's MTTF",
                2 * life,
                unit="hours",
                mistakes=[
                    (life, "That is one pump's MTTF. The spare's life follows it."),
                    (2 * scale, r"That adds the scales. A pump's MTTF is $\theta\,\Gamma(1 + 1/\beta)$."),
                    (1.5 * life, "The factor 3/2 is for two units that both run, at a constant rate."),
                ],
            )
        ],
        ask="the reliability",
        answer=r,
        mistakes=[
            (
                exp(-t / life) * (1 + t / life),
                "That is the Poisson formula, which needs a constant rate. These pumps wear out.",
            ),
            (1 - (1 - lasts(t)) ** 2, slips.ACTIVE_FOR_STANDBY),
            (lasts(t), "That is one pump alone. The spare takes over when it fails."),
        ],
        diagnoses=[
            (1 - r, slips.F_FOR_R),
            (
                lasts(t / 2),
                "That is one Weibull with twice the scale. A sum of two lives is less spread out.",
            ),
            (exp(-t / scale) * (1 + t / scale), slips.SHAPE_IGNORED),
            (
                lasts(t) * (1 + (t / scale) ** shape),
                "That is the Poisson formula with the first pump's hazard, as if the spare started as worn "
                "as the pump that it replaces. It starts as new.",
            ),
        ],
        hints=[
            "In ideal standby one life follows the other, so their means add.",
            "Make one pump with `rk.Weibull(scale=..., shape=...)`, give it twice to `rk.Standby`, and ask "
            "that for `.reliability(...)`.",
        ],
        solution=rf"""
            The lives add, so $\text{{MTTF}} = 2 \times {scale} \times {tex(factor)} = {tex(2 * life)}$ h.

            With `pump = rk.Weibull(scale={scale}, shape={shape:g})`, the reliability is
            `rk.Standby(pump, pump).reliability({t})`. That adds the probability that the first pump lasts to
            the probability that it fails and the spare survives the remaining time:

            $$R = {tex(lasts(t))} + {tex(r - lasts(t))} = {tex(r)}$$

            The Poisson formula, with the same MTTF, would give {exp(-t / life) * (1 + t / life):.3f}.""",
    )


@define("06-your-turn")
def your_turn(draw: Draw) -> Problem:
    rate, t = draw(0.002, 0.001, 0.003, 0.0001), draw(450, 300, 700, 50)
    x = rate * t
    draw.require(0.45 < x < 0.96 or 1.45 < x < 1.8)  # elsewhere a mistake can equal another step's value
    p0, p1, p2 = (exp(-x) * x**k / factorial(k) for k in range(3))
    active, r = 1 - (1 - p0) ** 3, p0 + p1 + p2
    return Probability(
        title="Your turn: three compressors",
        statement=rf"""
            A refrigerated warehouse has three equal compressors, and needs one for {t} hours. A running
            compressor fails at a constant ${tex(rate)}$ per hour. Find the reliability with all three
            running, and then in ideal standby.

            Here $\lambda t = {tex(x)}$, so one compressor lasts with probability
            $P_0 = e^{{-{tex(x)}}} = {tex(p0)}$.""",
        steps=[
            Probability.step(
                "the reliability with all three running",
                active,
                mistakes=[
                    (p0**3, slips.SERIES_FOR_PARALLEL),
                    (
                        1 - p0**3,
                        "That is the probability that at least one fails. The system stops only if all three "
                        "fail.",
                    ),
                    (1 - active, slips.F_FOR_R),
                ],
            ),
            Probability.step(
                "$P_1$, the probability of exactly one failure in standby",
                p1,
                mistakes=[
                    (1 - p0, "That is the probability of one failure or more."),
                    (p0 + p1, "That is the probability of one failure or none."),
                ],
            ),
            Probability.step(
                "$P_2$, the probability of exactly two",
                p2,
                mistakes=[(2 * p2, "That is what you get without the $2!$ in the denominator.")],
            ),
        ],
        ask="the reliability in standby",
        answer=r,
        approximations=[(p0 + float(f"{p1:.3g}") + float(f"{p2:.3g}"), slips.ROUNDED_STEPS)],
        mistakes=[
            (p0 + p1, "That allows only one failure. Three compressors include two spares."),
            (
                r + p2 * x / 3,
                "That allows three failures. With two spares, the third failure stops the system.",
            ),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            (p1 + p2, "That leaves out $P_0$. The system also works if there is no failure."),
            (exp(-x / 3), "That is an exponential with three times the MTTF. The hazard is not constant."),
        ],
        hints=[
            "Each running compressor fails with probability $1 - P_0$, and all three must fail.",
            r"The count of failures is Poisson: $P_k = (\lambda t)^k e^{-\lambda t}/k!$.",
            r"To get $P_2$ from $P_1$, multiply by $\lambda t$ and divide by 2.",
            "How many failures can the system survive? Add the terms up to that number.",
        ],
        solution=rf"""
            With all three running, $R = 1 - {tex(1 - p0)}^3 = {tex(active)}$.

            In standby, $P_1 = {tex(x)}\,P_0 = {tex(p1)}$ and $P_2 = {tex(x)}\,P_1/2 = {tex(p2)}$. There are
            two spares, so the system survives up to two failures:

            $$R = P_0 + P_1 + P_2 = {tex(r)}$$

            Running all three makes failure {(1 - active) / (1 - r):.1f} times as likely.""",
    )

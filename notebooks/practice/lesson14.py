"""Lesson 14: renewal, age replacement, proof tests and the availability of a plant."""

from math import exp, expm1, factorial, gamma, log, sqrt

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

NEVER_RENEWED = "That is the result with no renewals at all."
WHOLE_CYCLE = "That uses MTTR/MTTF as the unavailability. Divide by the whole cycle, MTTF + MTTR."
WHOLE_PERIOD = "That lets every cycle run to the planned age. A failure ends a cycle early."


def _as_good(rough: float, exact: float) -> bool:
    """Whether the usual approximation will be accepted, even once it is rounded."""
    return all(abs(x / exact - 1) < 0.005 for x in (rough, float(f"{rough:.3g}")))


@define("14-renewed-rope")
def renewed_rope(draw: Draw) -> Problem:
    scale, shape = draw(200, 160, 260, 10), draw(3, 2, 3)
    every, n, rest = draw(60, 50, 70, 5), draw(4, 3, 6), draw(45, 30, 45, 5)
    t, whole, last = n * every + rest, exp(-((every / scale) ** shape)), exp(-((rest / scale) ** shape))
    R = whole**n * last
    return Probability(
        title="A hoist rope, renewed",
        statement=f"""
            A hoist's rope has a Weibull life with scale {scale} days and shape {shape}. It is new today, and
            is replaced by a new one every {every} days. How likely is it that no rope fails in the next
            {t} days?""",
        ask="the probability",
        answer=R,
        mistakes=[
            (exp(-((t / scale) ** shape)), NEVER_RENEWED),
            (last, "That is for the last rope alone. Each earlier rope must have survived too."),
            (whole**n, "That stops at the last renewal. The newest rope must survive the remaining days."),
            (1 - R, slips.F_FOR_R),
        ],
        diagnoses=[
            (
                whole ** (n + 1),
                "That uses the last rope for a whole period. It is used for only part of one.",
            ),
            (
                whole ** (t / every),
                "That assumes a constant hazard within a period. The last rope is young, and "
                "safer than that.",
            ),
            (whole * last, "That counts only one whole period. Each of them has the same risk."),
        ],
        hints=[
            "How many whole periods fit into the time, and how many days remain?",
            "$R_m(nT + u) = R(T)^n\\,R(u)$, where $R$ is the reliability of one rope.",
        ],
        solution=rf"""
            The time is ${t} = {n} \times {every} + {rest}$ days. So {n} ropes must each last {every} days,
            and one more must last {rest}. With $R(t) = e^{{-(t/{scale})^{shape}}}$,

            $$R_m({t}) = R({every})^{n}\,R({rest}) = {tex(whole)}^{n} \times {tex(last)} = {tex(R)}$$""",
    )


@define("14-your-turn")
def your_turn(draw: Draw) -> Problem:
    scale, shape, age = draw(800, 700, 900, 50), draw(2, 2, 3), draw(400, 360, 440, 20)
    planned, failure = draw(300, 200, 400, 50), draw(2000, 1500, 3000, 250)
    H = (age / scale) ** shape
    R, F = exp(-H), -expm1(-H)
    cost = planned * R + failure * F
    length = age * sum((-H) ** k / factorial(k) / (k * shape + 1) for k in range(20))
    rough = age * (1 - H / (shape + 1) + H**2 / (4 * shape + 2))
    draw.require(_as_good(cost / rough, cost / length) and _as_good(rough, length))
    return Quantity(
        title="Your turn: a gearbox",
        statement=rf"""
            A mixer's gearbox has a Weibull life with scale {scale} days and shape {shape}. It is replaced at
            an age of {age} days for {planned} euros, or on failure for {failure} euros in total. What does
            this cost per day, in the long run? The first step is the cumulative hazard:

            $$H = ({age}/{scale})^{shape} = {tex(H)}$$""",
        steps=[
            Probability.step(
                "$F(T)$, the probability that a cycle ends in failure",
                F,
                mistakes=[(R, slips.R_FOR_F), (H, r"That is $H$ itself. Use $F = 1 - e^{-H}$.")],
            ),
            Quantity.step(
                "the mean cost of a cycle",
                cost,
                unit="euros",
                mistakes=[
                    (planned + failure * F, "That adds the planned cost even when the part has failed."),
                    (planned * F + failure * R, "It looks as if the two costs have changed places."),
                ],
            ),
            Quantity.step(
                "the mean length of a cycle",
                length,
                unit="days",
                mistakes=[
                    (age, WHOLE_PERIOD),
                    (age * R, "That leaves out the days that a gearbox runs before it fails."),
                ],
                diagnoses=[
                    (
                        age * (R + F / 2),
                        "That assumes that the average failure comes at half the age. Most come later.",
                    ),
                    (
                        scale * gamma(1 + 1 / shape),
                        "That is the MTTF. No cycle is longer than the planned age.",
                    ),
                ],
            ),
        ],
        ask="the cost rate",
        unit="euros per day",
        answer=cost / length,
        mistakes=[
            (cost / age, WHOLE_PERIOD),
            (failure / scale / gamma(1 + 1 / shape), "That is the cost of running every gearbox to failure."),
            (planned / age, "That counts only the planned replacements. Some gearboxes fail first."),
        ],
        diagnoses=[
            (
                (planned + failure * F) / length,
                "That adds the planned cost even when the part has failed. A cycle has only one of "
                "the two costs.",
            ),
            (
                cost / scale / gamma(1 + 1 / shape),
                "That divides by the MTTF. Most gearboxes are replaced long before they fail.",
            ),
        ],
        hints=[
            "A cycle costs $c_p R(T) + c_f F(T)$ on average. Divide by its mean length.",
            r"That length is $\int_0^T R\,dt \approx T\,[1 - H/(\beta + 1) + H^2/(4\beta + 2)]$.",
        ],
        solution=rf"""
            A cycle ends in failure with probability $F = 1 - e^{{-H}} = {tex(F)}$. On average it costs
            ${planned} \times {tex(R)} + {failure} \times {tex(F)} = {tex(cost)}$ euros.

            Its mean length is the area under $R$ up to {age} days. Three terms of the series give
            {rough:.1f} days, and the whole series {length:.2f}.

            $$C = \frac{{{tex(cost)}}}{{{tex(length)}}} = {tex(cost / length)} \text{{ euros per day}}$$""",
    )


@define("14-renewed-uniform")
def renewed_uniform(draw: Draw) -> Formula:
    return Formula(
        title="The MTTF of a renewed liner",
        statement=r"""
            A liner (a protective plate) is equally likely to fail at any age up to $b$, so $R(t) = 1 - t/b$.
            It is renewed every $T$, where $T < b$. Derive the mean time until a liner fails in service.""",
        ask="the MTTF",
        symbols={"b": (2, 5), "T": (0.2, 1.8)},
        answer="b - T/2",
        mistakes=[
            ("b/2", NEVER_RENEWED),
            ("b", "That is $T/F(T)$, which counts the last period in full. The failure ends it early."),
            ("T - T**2/(2*b)", "That is the mean running time in one period. How many periods are begun?"),
        ],
        diagnoses=[
            ("b**2/(2*T)", "That takes the area under the whole of $R$. A liner is used only up to $T$."),
            (
                "b - T",
                "That counts only the periods that are survived. The last liner also runs for some time.",
            ),
            ("(T - T**2/(2*b))/(1 - T/b)", "That divides by $R(T)$. The series sums to $1/(1 - R(T))$."),
        ],
        hints=[
            r"The MTTF is $\int_0^T R(t)\,dt$, divided by the probability that a period ends in failure.",
            "Here $F(T) = T/b$, and the area is that of a trapezium.",
        ],
        solution=r"""
            The area under $R$ in one period is $T - T^2/(2b)$, and $F(T) = T/b$. So

            $$\text{MTTF} = \frac{T - T^2/(2b)}{T/b} = b - \frac{T}{2}$$

            At $T = b$ this is $b/2$, the life with no renewal. However often you renew, it stays below $b$,
            because even a new liner has a hazard of $1/b$.""",
    )


@define("14-liner-in-numbers")
def liner_in_numbers(draw: Draw) -> Problem:
    limit, every = draw(900, 600, 1200, 50), draw(200, 120, 300, 10)
    return renewed_uniform(draw).in_numbers(
        Quantity,
        {"b": limit, "T": every},
        statement=f"""
            A liner (a protective plate) is equally likely to fail at any age up to {limit} days. It is
            renewed every {every} days. Find the mean time until a liner fails in service.""",
        ask="the MTTF",
        unit="days",
    )


@define("14-two-detectors")
def two_detectors(draw: Draw) -> Problem:
    rate, every = draw(2e-6, 8e-7, 3e-6, 1e-7), draw(720, 400, 900, 20)
    x = rate * every
    U = sum((2**k - 2) * (-x) ** k / factorial(k + 1) for k in range(2, 12))
    draw.require(_as_good(x**2 / 3, U))
    return Quantity(
        title="Repair this solution: two gas detectors",
        statement=rf"""
            Either of two independent gas detectors can raise the alarm. Each has hidden failures at a
            constant ${tex(rate)}$ per hour. Both are tested together every {every} hours, and are then as
            good as new. A safety report finds the fraction of the time for which both are failed:

            > One detector is failed for $\lambda T/2$ of the time. They are independent, so for both,
            > $U = (\lambda T/2)^2 = {tex(x**2 / 4, 3)}$.

            Find the error and correct it.""",
        ask="the average unavailability",
        answer=U,
        mistakes=[
            (x**2 / 4, "That is the report's value. Is the average of a square the square of the average?"),
            (
                x**2,
                "That is the probability that both are failed just before a test. Average it "
                "over the period.",
            ),
            (x**2 / 2, "That halves the peak, as for a straight line. This curve is a parabola."),
            (x / 2, "That is for one detector. The alarm is lost only when both are failed."),
        ],
        diagnoses=[(x, "That is for a pair in which both are needed. Here one is enough.")],
        hints=[
            r"At a time $t$ after the test, both are failed with probability close to $(\lambda t)^2$.",
            "Multiply first, and only then average from $t = 0$ to $T$.",
        ],
        solution=rf"""
            The report averaged before it multiplied. The detectors are independent at each moment, but both
            are most likely to be failed late in the period. With $\lambda T = {tex(x)}$,

            $$U \approx \frac{{1}}{{T}}\int_0^T (\lambda t)^2\,dt = \frac{{(\lambda T)^2}}{{3}}
            = {tex(x**2 / 3)}$$

            That is a third more than the report says. Keeping the exponentials gives ${tex(U)}$.""",
    )


@define("14-test-interval")
def proof_interval(draw: Draw) -> Problem:
    rate, goal = draw(3e-6, 1e-6, 6e-6, 2e-7), draw(0.002, 0.001, 0.003, 0.0002)
    rough, x = 2 * goal / rate, 2 * goal
    for _ in range(10):  # U = x/2 − x²/6 + …, solved for x = λT
        x = 2 * (goal + sum((-x) ** k / factorial(k + 1) for k in range(2, 10)))
    draw.require(_as_good(rough, x / rate))
    return Quantity(
        title="Design decision: how often to test",
        statement=f"""
            A sprinkler valve sticks shut at a constant ${tex(rate)}$ per hour, and only a test shows it.
            A test takes no time, and leaves the valve as good as new. The insurer allows an average
            unavailability of {goal:g}. What is the longest interval between tests that you can choose?""",
        ask="the interval",
        unit="hours",
        limit="at most",
        answer=x / rate,
        mistakes=[
            (
                -log(1 - goal) / rate,
                "That applies the limit to the value just before a test. It applies to the average.",
            ),
            (sqrt(3 * goal) / rate, "That is the interval for a pair in parallel. There is one valve."),
            (goal / rate / 2, r"It looks as if the 2 is on the wrong side. Start from $U = \lambda T/2$."),
        ],
        diagnoses=[
            (1 / rate, "That is the valve's MTTF. It must be tested long before it is likely to have stuck."),
            (rough / 24, "That looks like the interval in days. The question asks for hours."),
        ],
        hints=[
            r"While $\lambda T$ is small, the probability of being stuck rises steadily to $\lambda T$.",
            r"Its average is $U \approx \lambda T/2$. Solve that for $T$.",
        ],
        solution=rf"""
            From $U \approx \lambda T/2$,

            $$T = \frac{{2U}}{{\lambda}} = \frac{{2 \times {goal:g}}}{{{tex(rate)}}} = {tex(rough)}
            \text{{ h}}$$

            The approximation is safe, because the exact formula allows {tex(x / rate)} h.""",
    )


@define("14-best-age")
def best_age(draw: Draw) -> Problem:
    limit, planned, failure = draw(500, 300, 900, 50), draw(200, 150, 300, 50), draw(1200, 800, 1600, 100)

    def age(k: float) -> float:
        return limit * (sqrt(k * k + 2 * k) - k)

    k = planned / (failure - planned)
    draw.require(abs(age(k) / limit - 0.5) > 0.01)  # or the MTTF would pass for the best age
    return Quantity(
        title="Design decision: when to change the blade",
        statement=f"""
            A saw blade is equally likely to break at any age up to {limit} hours, and none lasts longer.
            A planned change costs {planned} euros. A broken blade costs {failure} euros in total, including
            the new blade. At what age should a blade be changed, for the lowest cost per hour?""",
        ask="the best age",
        unit="hours",
        answer=age(k),
        mistakes=[
            (age(planned / failure), "That is what you get with $c_p/c_f$ in place of $c_p/(c_f - c_p)$."),
            (limit * sqrt(2 * k), "That is what you get if you forget to divide by $R(T)$ in $hM - F$."),
            (
                limit,
                "That is running to failure. The hazard rises without limit, so an earlier "
                "change costs less.",
            ),
        ],
        diagnoses=[
            (limit / 2, "That is the MTTF. The best age depends on the two costs as well."),
            (
                limit * planned / failure,
                "That multiplies the life by the ratio of the costs. Minimise the cost rate.",
            ),
            (age(k) / limit, "That is the best age as a fraction of the longest life. One step remains."),
        ],
        hints=[
            r"Let $b$ be the longest life. Then $F = T/b$, $h = 1/(b - T)$, and the area under $R$ is "
            r"$T - T^2/(2b)$.",
            r"Put these in $h(T) \int_0^T R\,dt - F(T) = c_p/(c_f - c_p)$. It is a quadratic in $x = T/b$.",
        ],
        solution=rf"""
            Let $x = T/{limit}$. Then $F = x$, and the hazard times the area under $R$ is
            $(x - x^2/2)/(1 - x)$. The condition for the best age becomes

            $$\frac{{x^2}}{{2(1 - x)}} = \frac{{{planned}}}{{{failure} - {planned}}} = {tex(k)}$$

            Its positive root is $x = {tex(age(k) / limit)}$, so change the blade at {tex(age(k))} hours. The
            hazard only rises, so there is no other minimum.""",
    )


@define("14-plant-downtime")
def plant_downtime(draw: Draw) -> Problem:
    fan, fan_repair = draw(300, 200, 400, 20), draw(30, 24, 48, 2)
    heater, heater_repair = draw(2000, 1500, 3000, 100), draw(12, 8, 20, 2)
    u, v = fan_repair / (fan + fan_repair), heater_repair / (heater + heater_repair)
    rho = fan_repair / fan

    def hours(fans_down: float) -> float:
        return 8760 * (1 - (1 - fans_down) * (1 - v))

    return Quantity(
        title="Downtime of a paint shop",
        statement=f"""
            A paint shop needs one of its two fans, and its heater. Each fan has an MTTF of {fan} hours and an
            MTTR of {fan_repair} hours. The heater has an MTTF of {heater} hours and an MTTR of
            {heater_repair} hours. All three run, fail and are repaired independently. In the long run, for
            how long is the shop down in a year of 8760 hours?""",
        ask="the yearly downtime",
        unit="hours",
        answer=hours(u * u),
        mistakes=[
            (hours(1 - (1 - u) ** 2), "That needs both fans. One is enough."),
            (8760 * u * u, "That is for the fans alone. The heater can stop the shop too."),
            (8760 - hours(u * u), "That is the time for which the shop is up."),
            (
                hours(2 * rho**2 / (1 + 2 * rho + 2 * rho**2)),
                "That is the result if the fans share one crew. Here neither has to wait.",
            ),
        ],
        diagnoses=[
            (hours(u), "That counts one fan. The second fan is a spare for it."),
            (hours(rho**2), WHOLE_CYCLE),
            (8760 * (rho**2 + heater_repair / heater), WHOLE_CYCLE),
            (hours(u * u) / 8760, "That is the unavailability. Convert it to hours per year."),
        ],
        hints=[
            r"Each part has $A = \text{MTTF}/(\text{MTTF} + \text{MTTR})$.",
            "Combine the availabilities as you would reliabilities: the fans in parallel, then the heater.",
        ],
        solution=rf"""
            A fan is down for ${fan_repair}/{fan + fan_repair} = {tex(u)}$ of the time, and the heater for
            ${heater_repair}/{heater + heater_repair} = {tex(v)}$.

            $$A = (1 - {tex(u)}^2)(1 - {tex(v)}) = {tex(1 - hours(u * u) / 8760)}$$

            The shop is down for $8760\,(1 - A) = {tex(hours(u * u))}$ hours a year.""",
    )

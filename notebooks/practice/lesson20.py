"""Lesson 20: demonstration tests, limits on a pass rate, and accelerated tests."""

from functools import cache
from math import ceil, exp, floor, log

from relkit.course.exercises import (
    Choice,
    Count,
    Draw,
    Formula,
    Probability,
    Problem,
    Quantity,
    define,
    listed,
    tex,
)

BOLTZMANN = 8.617e-5  # eV per kelvin, as the statements give it
ROUNDED_DOWN = "That rounds down, which leaves the confidence slightly too low."


@define("20-voltage-test")
def voltage_test(draw: Draw) -> Problem:
    use, low, high = draw(50, 40, 60, 5), draw(100, 90, 110, 10), draw(150, 140, 180, 10)
    long, short = draw(2400, 1800, 3000, 100), draw(420, 250, 500, 10)
    p = log(long / short) / log(high / low)
    factor = (low / use) ** p
    return Quantity(
        title="Capacitors at a high voltage",
        statement=f"""
            Capacitors have a median life of {long} hours at {low} V, and {short} hours at {high} V. The
            failure mode is the same at every voltage, and life follows an inverse power law. Estimate the
            median life at {use} V.""",
        steps=[
            Quantity.step(
                "the exponent $p$, as a positive number",
                p,
                mistakes=[
                    (1 / p, "That is upside down. The logarithm of the ratio of the lives goes on top."),
                    (long / short / (high / low), "That divides the ratios. Divide their logarithms."),
                ],
            ),
            Quantity.step(
                f"the acceleration factor from {use} V to {low} V",
                factor,
                mistakes=[(1 / factor, "That is upside down. A higher stress gives a factor above 1.")],
                diagnoses=[
                    (p * low / use, "That multiplies by the exponent. Raise the ratio to that power.")
                ],
            ),
        ],
        ask=f"the median life at {use} V",
        unit="hours",
        answer=long * factor,
        mistakes=[
            (long / factor, "That divides by the factor. Life is longer at the lower voltage."),
            (short * factor, f"That factor belongs to the test at {low} V. Use the life at that voltage."),
            (
                long + (long - short) * (low - use) / (high - low),
                "That extends a straight line. A power law is straight only on two logarithmic axes.",
            ),
        ],
        hints=[
            "Life is proportional to $V^{-p}$. Write the ratio of the two lives, and take logarithms.",
            r"The factor is $(V_{\text{test}}/V_{\text{use}})^p$. Keep all the digits of $p$.",
        ],
        solution=rf"""
            The ratio of the two lives gives the exponent:

            $$p = \frac{{\ln({long}/{short})}}{{\ln({high}/{low})}} = {tex(p)}$$

            The factor is $({low}/{use})^p = {tex(factor)}$. So the median life in use is
            ${long} \times {tex(factor)} = {tex(long * factor)}$ hours. Two voltages cannot check the law:
            that needs a third.""",
    )


@define("15-success-run")
def success_run(draw: Draw) -> Problem:
    goal, percent = draw(0.97, 0.93, 0.995, 0.005), draw.pick(90, 80, 85, 95, 99)
    mission = draw(500, 200, 1000, 100)
    exact = log(1 - percent / 100) / log(goal)
    draw.require(0.02 < exact % 1 < 0.98)
    return Count(
        title="Design decision: a test with no failures",
        statement=f"""
            A customer wants proof, at {percent}% confidence, that a valve has a reliability of at least
            {goal} over {mission} cycles, and will accept no assumption about its life distribution. You will
            run each valve for {mission} cycles, and pass only if none fails. What is the smallest number of
            valves that you need?""",
        ask="the number of valves",
        unit="valves",
        limit="at least",
        answer=ceil(exact),
        mistakes=[
            (floor(exact), ROUNDED_DOWN),
            (
                ceil(log(percent / 100) / log(goal)),
                "That sets the probability of passing to the confidence. A poor valve should rarely pass.",
            ),
            (
                ceil(log((1 - percent / 100) / 2) / log(goal)),
                "That splits the risk between two sides. Only a lower limit is wanted.",
            ),
        ],
        diagnoses=[(exact, "That is the value before rounding. Round it up to a whole number.")],
        hints=[
            "If the reliability is exactly the goal, what is the probability that all $n$ valves survive?",
            "That probability must be at most one minus the confidence. Take logarithms.",
        ],
        solution=rf"""
            A design that only just meets the goal passes with probability ${goal}^n$. This must not exceed
            ${tex(1 - percent / 100)}$.

            $$n \ge \frac{{\ln {tex(1 - percent / 100)}}}{{\ln {goal}}} = {tex(exact)}$$

            So test {ceil(exact)} valves.""",
    )


@define("20-pass-rate")
def pass_rate(draw: Draw) -> Problem:
    from scipy.special import fdtri  # slow to import, and most exercises do without it

    n, r, percent = draw(40, 20, 60), draw(2, 2, 4), draw.pick(90, 95)
    one, two = (round(float(fdtri(2 * r + 2, 2 * (n - r), 1 - (100 - percent) / x)), 4) for x in (100, 200))

    def limit(value: float, top: int = r + 1) -> float:
        return 1 / (1 + value * top / (n - r))

    return Probability(
        title="What has the test demonstrated?",
        statement=f"""
            In a test of {n} airbag igniters, {r} do not fire. Find the exact one-sided {percent}% lower limit
            on the reliability. If you use a table: the F distribution with {2 * r + 2} and {2 * (n - r)}
            degrees of freedom has {percent}% below {one}, and {50 + percent / 2:g}% below {two}.""",
        ask="the lower limit",
        answer=limit(one),
        mistakes=[
            (1 - r / n, "That is the estimate of the reliability. The lower limit is below it."),
            (limit(two), "That is the end of the two-sided interval. Put all the risk on the lower side."),
            ((1 - percent / 100) ** (1 / n), "That is the limit for a test with no failures."),
        ],
        diagnoses=[(limit(one, r), "That multiplies $F$ by $r$. The formula has $r + 1$.")],
        hints=[
            "At the lower limit, so few failures have a probability of one minus the confidence.",
            "With $r$ failures in $n$, the limit is $1/[1 + F(r + 1)/(n - r)]$.",
        ],
        solution=rf"""
            The limit is one-sided, so use $F = {one}$:

            $$R_L = \frac{{1}}{{1 + {one} \times {r + 1}/{n - r}}} = {tex(limit(one))}$$

            SciPy gives the same with `stats.beta.ppf({1 - percent / 100:.2f}, {n - r}, {r + 1})`.""",
    )


@define("20-test-length")
def length_of_a_test(draw: Draw) -> Formula:
    return Formula(
        title="How long must the test run?",
        statement=r"""
            You have only $n$ units. Their life is Weibull, with a known shape $\beta$. You must demonstrate a
            reliability $R$ at time $t$, with confidence $C$. Derive the time that every unit must run with no
            failure.""",
        ask="the test time",
        symbols={"t": (1, 5), "n": (3, 9), "beta": (1.5, 3), "R": (0.8, 0.95), "C": (0.6, 0.9)},
        answer="t*(log(1 - C)/(n*log(R)))**(1/beta)",
        mistakes=[
            ("t*log(1 - C)/(n*log(R))", "That is correct only for a shape of 1, which is a constant rate."),
            ("t*(log(1 - C)/(n*log(R)))**beta", r"To undo a power $\beta$, take the power $1/\beta$."),
            ("t*(log(C)/(n*log(R)))**(1/beta)", "A product at the goal must pass with probability $1 - C$."),
        ],
        diagnoses=[
            ("(log(1 - C)/(n*log(R)))**(1/beta)", "That is the number of missions. Multiply it by $t$."),
            ("t*(log(1 - C)/log(R))**(1/beta)/n", r"The power $1/\beta$ applies to $n$ too."),
        ],
        hints=[
            r"At the goal, one unit survives a time $mt$ with probability $R^{m^\beta}$.",
            "Set the probability that all $n$ units survive to $1 - C$. Take logarithms, and solve for $m$.",
        ],
        solution=r"""
            At the goal, all the units survive a time $mt$ with probability $R^{n m^\beta}$. Set this equal to
            $1 - C$. Then $n m^\beta \ln R = \ln(1 - C)$, and the test time is

            $$mt = t\left[\frac{\ln(1 - C)}{n \ln R}\right]^{1/\beta}$$""",
    )


@define("20-test-length-in-numbers")
def length_in_numbers(draw: Draw) -> Problem:
    n, beta, t = draw(6, 4, 9), draw(2, 1.5, 3, 0.5), draw(500, 200, 2000, 100)
    return length_of_a_test(draw).in_numbers(
        Quantity,
        {"t": t, "n": n, "beta": beta, "R": 0.95, "C": 0.9},
        statement=f"""
            You have only {n} bearings. Their life is Weibull, with a known shape of {beta}. You must
            demonstrate a reliability of 0.95 at {t} hours, with 90% confidence. How long must every bearing
            run with no failure?""",
        ask="the test time",
        unit="hours",
        limit="at least",
    )


@define("20-oven-hours")
def oven_hours(draw: Draw) -> Problem:
    energy, use, test = draw(0.7, 0.5, 0.9, 0.05), draw(55, 45, 70, 5), draw(125, 105, 140, 5)
    years = draw(10, 5, 15)

    def factor(offset: float) -> float:
        return exp(energy / BOLTZMANN * (1 / (use + offset) - 1 / (test + offset)))

    hours, wrong = 8760 * years, energy / BOLTZMANN * (1 / use - 1 / test)
    answer = hours / factor(273.15)
    return Quantity(
        title="Repair this solution: hours in an oven",
        statement=rf"""
            A chip must work for {years} years of 8760 hours at {use} °C. It ages by the Arrhenius law, with
            $E = {energy}$ eV and $k = 8.617 \times 10^{{-5}}$ eV/K. How many hours at {test} °C cause the
            same ageing? A student writes:

            > The exponent is $(E/k)(1/{use} - 1/{test}) = {tex(wrong)}$. So the time in the oven is
            > ${tex(hours / factor(0))}$ hours.

            Find the error and correct it.""",
        steps=[
            Quantity.step(
                "the correct acceleration factor",
                factor(273.15),
                mistakes=[
                    (factor(0), "That uses degrees Celsius. The law needs absolute temperatures."),
                    (1 / factor(273.15), "That is upside down. A hotter test gives a factor above 1."),
                    (log(factor(273.15)), "That is the exponent. Take its exponential."),
                ],
                approximations=[(factor(273), "That adds 273 in place of 273.15, which is close enough.")],
            )
        ],
        ask="the correct time in the oven",
        unit="hours",
        answer=answer,
        mistakes=[
            (hours / factor(0), "That is the student's value. Look at the unit of the temperatures."),
            (hours * factor(273.15), "That multiplies by the factor. The hot test is shorter than the use."),
            (years / factor(273.15), "That is the time in years. Convert it to hours."),
        ],
        approximations=[(hours / factor(273), "That adds 273 in place of 273.15, which is close enough.")],
        hints=[
            "Boltzmann's constant is in eV per kelvin. In which unit must the temperatures be?",
            "Add 273.15 to each temperature. Then divide the time in use by the acceleration factor.",
        ],
        solution=rf"""
            The student used degrees Celsius. In kelvin,

            $$\ln\text{{AF}} = \frac{{E}}{{k}}
            \left(\frac{{1}}{{{use + 273.15:.2f}}} - \frac{{1}}{{{test + 273.15:.2f}}}\right)
            = {tex(log(factor(273.15)))}$$

            So the factor is ${tex(factor(273.15))}$, and the time is
            ${hours}/{tex(factor(273.15))} = {tex(answer)}$ hours.""",
    )


@define("20-uncertain-shape")
def uncertain_shape(draw: Draw) -> Problem:
    goal, mission = draw(0.95, 0.93, 0.98, 0.01), draw(2000, 1000, 5000, 1000)
    m = draw.pick(1.5, 0.6, 0.7, 1.8)
    low, high = draw(1.5, 1.2, 1.8, 0.1), draw(2.5, 2.3, 3.0, 0.1)
    safe, other = (low, high) if m > 1 else (high, low)

    def units(shape: float) -> float:
        return log(0.1) / (m**shape * log(goal))

    exact = units(safe)
    draw.require(0.05 < exact % 1 < 0.95)
    choice = "the lowest shape" if m > 1 else "the highest shape"
    replies = dict.fromkeys(
        ["the lowest shape", "the highest shape"],
        "That shape makes each unit count for the most. If it is wrong, the test shows less than the goal.",
    ) | {"the middle shape": "That is not safe for the whole range. One end of the range needs more units."}
    return Count(
        title="Design decision: a test with an uncertain shape",
        statement=f"""
            You must demonstrate a reliability of {goal} at {mission} hours for a gearbox, with 90%
            confidence. Each gearbox will run for {m * mission:.0f} hours, and none may fail. The life is
            Weibull, with a shape between {low} and {high}. How many gearboxes make the demonstration valid
            for every shape in that range?""",
        steps=[
            Choice.step(
                "the shape to plan for",
                choice,
                options=replies | {choice: "That shape needs the most units, so it covers all the others."},
            )
        ],
        ask="the number of gearboxes",
        unit="gearboxes",
        limit="at least",
        answer=ceil(exact),
        mistakes=[
            (floor(exact), ROUNDED_DOWN),
            (ceil(units(other)), "That is enough only at one end of the range. Try the other end."),
            (ceil(units(0)), "That is for a test exactly as long as the mission."),
            (ceil(units(1)), "That uses a shape of 1, which is a constant failure rate."),
        ],
        diagnoses=[(exact, "That is the value before rounding. Round it up to a whole number.")],
        hints=[
            r"If the test is $m$ missions long, each unit counts as $m^\beta$ units.",
            r"Find $n = \ln(1 - C)/(m^\beta \ln R)$ at both ends of the range, and take the larger.",
        ],
        solution=rf"""
            The test is $m = {m}$ missions long. Each unit counts as $m^\beta$ units, which is smallest for
            {choice}.

            $$n \ge \frac{{\ln 0.1}}{{{m}^{{{safe}}} \ln {goal}}} = {tex(exact)}$$

            So test {ceil(exact)} gearboxes.""",
    )


# kN: the lives of the brackets that broke. Four were tested at each load, for at most 900 thousand cycles.
BRACKETS = {12: [520, 810], 16: [150, 240, 310, 460], 20: [55, 80, 120, 170]}


@cache
def bracket_line(survivors: str) -> tuple[float, float]:
    """a and b in ln(median) = a − b ln(load), with the survivors "kept", "dropped" or taken as "failed"."""
    import numpy as np
    from scipy import optimize, special

    extra = 0 if survivors == "dropped" else 2
    x, y = np.log([(load, life) for load in BRACKETS for life in BRACKETS[load]] + [(12, 900)] * extra).T
    failed = (np.arange(len(x)) < 10) | (survivors == "failed")

    def slopes(estimates: np.ndarray) -> list[float]:
        z = (y - estimates[0] + estimates[1] * x) / estimates[2]
        pull = np.where(failed, z, np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(-z))
        return [pull.sum(), pull @ x, pull @ z - failed.sum()]

    a, b, _ = optimize.fsolve(slopes, [17, 4, 0.4], xtol=1e-12)
    return float(a), float(b)


@define("20-fit-three-loads")
def fit_three_loads(draw: Draw) -> Problem:
    use = draw(8.0, 6.0, 10.0, 0.05)
    lines = {name: bracket_line(name) for name in ("kept", "dropped", "failed")}
    median = {name: exp(a - b * log(use)) for name, (a, b) in lines.items()}
    replies = {
        "dropped": "That leaves out the unbroken brackets. They are evidence of a long life.",
        "failed": "That counts the unbroken brackets as failures. They are suspensions.",
    }
    return Quantity(
        title="One fit to three loads",
        statement=f"""
            In a made-up fatigue test, four brackets run at each of three loads. Lives are in thousands of
            cycles. At 20 kN they break at {listed(BRACKETS[20])}. At 16 kN they break at
            {listed(BRACKETS[16])}. At 12 kN two break, at {listed(BRACKETS[12])}, and two are unbroken at
            900. Fit a lognormal life with an inverse power law, by maximum likelihood. Estimate the median
            life at {use:g} kN.""",
        steps=[
            Quantity.step(
                "the exponent $p$, as a positive number",
                lines["kept"][1],
                mistakes=[(lines[name][1], reply) for name, reply in replies.items()],
            )
        ],
        ask="the median life",
        unit="thousand cycles",
        needs_notebook=True,
        answer=median["kept"],
        mistakes=[(median[name], reply) for name, reply in replies.items()],
        hints=[
            "Make three lists with one entry for each bracket: its load, its cycles, and whether it broke.",
            r"Use $x = \ln(S/S_{\text{use}})$ and $\mu = a - bx$. Then $b$ is $p$, and the median is $e^a$.",
        ],
        solution=rf"""
            Let $x = \ln(S/{use:g})$, and let $\ln t$ be normal with mean $a - px$. The ten failures
            contribute their densities to the likelihood, and the two survivors their reliabilities. The
            maximum is at $p = {tex(lines["kept"][1])}$ and $a = {tex(log(median["kept"]))}$. So the median
            life is $e^a = {tex(median["kept"])}$ thousand cycles.""",
    )


@define("20-your-turn")
def your_turn(draw: Draw) -> Problem:
    n, goal, good = draw(25, 20, 35), draw(0.85, 0.8, 0.88, 0.01), draw(0.97, 0.96, 0.98, 0.005)

    def exactly_one(R: float) -> float:
        return n * (1 - R) * R ** (n - 1)

    consumer, passes = goal**n + exactly_one(goal), good**n + exactly_one(good)
    draw.require(abs(consumer - 0.1) > 0.004)
    verdict = "yes" if consumer < 0.1 else "no"
    rule = "A confidence of 90% needs a consumer's risk of at most 0.1."
    return Probability(
        title="Your turn: the two risks of a plan",
        statement=rf"""
            A test runs {n} door locks for the whole mission, and allows at most one failure. The goal is a
            reliability of {goal}. The maker believes that the true reliability is {good}. Find both risks.
            The first step is the probability of no failure at the goal:

            $${goal}^{{{n}}} = {tex(goal**n)}$$""",
        steps=[
            Probability.step(
                "the consumer's risk",
                consumer,
                mistakes=[
                    (exactly_one(goal), "That is for exactly one failure. No failure also passes."),
                    (goal ** (n - 1), f"Any of the {n} locks can be the one that fails. Multiply by {n}."),
                    (1 - consumer, "That is the confidence. The risk is the probability of passing."),
                ],
            ),
            Choice.step(
                "whether a pass demonstrates the goal with 90% confidence",
                verdict,
                options={"yes": f"{rule} Compare again.", "no": f"{rule} Compare again."} | {verdict: rule},
            ),
        ],
        ask="the producer's risk",
        answer=1 - passes,
        mistakes=[
            (passes, "That is the probability that the good product passes. The risk is that it does not."),
            (1 - good**n, "That allows no failure. This plan allows one."),
            (1 - exactly_one(good), "That passes only with exactly one failure. No failure also passes."),
        ],
        hints=[
            "The product passes with probability $R^n + n(1 - R)R^{n-1}$.",
            "The consumer's risk is a pass at the goal. The producer's risk is no pass at the true value.",
        ],
        solution=rf"""
            The product passes with probability $R^n + n(1 - R)R^{{n-1}}$.

            At the goal this is ${tex(goal**n)} + {tex(exactly_one(goal))} = {tex(consumer)}$, which is the
            consumer's risk. It is {"below" if consumer < 0.1 else "above"} 0.1, so a pass
            {"demonstrates" if consumer < 0.1 else "does not demonstrate"} the goal with 90% confidence.

            At $R = {good}$ it is ${tex(passes)}$. So the producer's risk is ${tex(1 - passes)}$.""",
    )

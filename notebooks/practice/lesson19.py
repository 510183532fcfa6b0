"""Lesson 19: maintainability and spares."""

from itertools import accumulate
from math import ceil, exp, factorial, log, log10
from statistics import NormalDist

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

phi = NormalDist().cdf


def poisson_sums(mean: float) -> list[float]:
    """The probabilities of at most 0, 1, 2, ... events."""
    return list(accumulate(mean**k * exp(-mean) / factorial(k) for k in range(30)))


@define("19-repair-in-a-shift")
def repair_in_a_shift(draw: Draw) -> Problem:
    median, sigma, t = draw(3.0, 2.5, 4.5, 0.1), draw(0.8, 0.6, 0.9, 0.05), draw(8, 6, 9)
    z, mttr = log(t / median) / sigma, median * exp(sigma**2 / 2)
    return Probability(
        title="A repair within one shift",
        statement=rf"""
            The repair time of a crane is lognormal, with a median of {median} hours and $\sigma = {sigma}$.
            Find the probability that a repair is finished within {t} hours.""",
        ask=f"$M({t})$",
        answer=phi(z),
        approximations=[(round(phi(round(z, 2)), 4), "That is the value from a table, with $z$ rounded.")],
        mistakes=[
            (1 - phi(z), "That is the probability that the repair is *not* finished in that time."),
            (phi(log10(t / median) / sigma), r"That uses $\log_{10}$. The formula needs $\ln$."),
            (phi(z / sigma), r"That divides by $\sigma^2$. Divide by $\sigma$."),
        ],
        diagnoses=[
            (phi(log(t / mttr) / sigma), "That uses the MTTR where the formula needs the median."),
            (1 - exp(-t / median), "That is for an exponential repair time. This one is lognormal."),
            (z, r"That is $z$. Go on to $\Phi(z)$."),
        ],
        hints=[
            r"The logarithm of the time is normal. Find $z = \ln(t/t_{\text{med}})/\sigma$.",
            r"Then $M(t) = \Phi(z)$, from a table of the normal distribution or from a calculator.",
        ],
        solution=rf"""
            $$z = \frac{{\ln({t}/{median})}}{{{sigma}}} = {tex(z)}$$

            $$M({t}) = \Phi(z) = {tex(phi(z))}$$""",
    )


@define("19-your-turn")
def your_turn(draw: Draw) -> Problem:
    a, b = draw(0.004, 0.003, 0.006, 0.0005), draw(0.001, 0.0008, 0.0016, 0.0002)
    short, long = draw(2, 1, 3), draw(14, 10, 18)
    stop, every, wait = draw(4, 3, 6), draw(400, 200, 500, 50), draw(12, 8, 24, 2)
    rate, repairs, preventive = a + b, a * short + b * long, stop / every
    mttr, d = repairs / rate, repairs + preventive + rate * wait
    return Probability(
        title="Your turn: a printing press",
        statement=f"""
            A press needs both its feeder and its dryer. They fail at constant rates of {tex(a)} and {tex(b)}
            per hour. Their mean repair times are {short} and {long} hours. The press stops for {stop} hours
            of preventive work after every {every} operating hours. Each failure also has a mean wait of
            {wait} hours. Preventive work does not wait. Find the operational availability.""",
        steps=[
            Quantity.step(
                "the MTTR of the press",
                mttr,
                unit="hours",
                mistakes=[
                    ((short + long) / 2, "That is the plain mean. Weight each time by its failure rate."),
                    (mttr + wait, "That includes the wait. The MTTR counts only the active repair."),
                ],
            ),
            Probability.step(
                "the inherent availability",
                1 / (1 + repairs),
                mistakes=[(repairs / (1 + repairs), "That is the unavailability. Subtract it from 1.")],
                diagnoses=[(1 - repairs, "That is $1 - d$, an approximation. Use $1/(1 + d)$.")],
            ),
            Probability.step(
                "the achieved availability",
                1 / (1 + repairs + preventive),
                mistakes=[(1 / (1 + preventive), "That counts only the preventive work. Add the repairs.")],
            ),
        ],
        ask="the operational availability",
        answer=1 / (1 + d),
        mistakes=[
            (1 / (1 + d + wait / every), "That adds the wait to the preventive stops too. They do not wait."),
            (1 / (1 + d - preventive), "That leaves out the preventive work. It is downtime too."),
            (
                1 / (1 + d - repairs),
                "That leaves out the repairs. Each failure has a wait and then a repair.",
            ),
        ],
        diagnoses=[(1 - d, "That is $1 - d$, which is too rough here. Use $1/(1 + d)$.")],
        hints=[
            r"Use $\sum \lambda_i \text{MTTR}_i / \sum \lambda_i$.",
            r"Use $A = 1/(1 + d)$ with $d = \lambda\,\text{MTTR}$, where $\lambda$ is the total rate.",
            "Add to $d$ the hours of preventive work for each operating hour.",
            r"Add to $d$ the hours of waiting for each operating hour, $\lambda W$.",
        ],
        solution=rf"""
            The total rate is ${tex(rate)}$ per hour. Let $d$ be the downtime for each operating hour, so that
            $A = 1/(1 + d)$.

            Repairs give $d = {tex(a)} \times {short} + {tex(b)} \times {long} = {tex(repairs)}$. So the MTTR
            is ${tex(repairs)}/{tex(rate)} = {tex(mttr)}$ h, and the inherent availability is
            ${tex(1 / (1 + repairs))}$.

            Preventive work adds ${stop}/{every} = {tex(preventive)}$. The achieved availability is
            ${tex(1 / (1 + repairs + preventive))}$.

            Waiting adds ${tex(rate)} \times {wait} = {tex(rate * wait)}$. The operational availability is

            $$A = \frac{{1}}{{1 + {tex(d)}}} = {tex(1 / (1 + d))}$$""",
    )


@define("19-median-for-mean")
def median_for_mean(draw: Draw) -> Problem:
    n, median, sigma = draw(40, 20, 60, 2), draw(2.5, 1.5, 4.5, 0.5), draw(1.2, 0.7, 1.4, 0.1)
    mttr = median * exp(sigma**2 / 2)
    return Quantity(
        title="Repair this solution: a year of repair work",
        statement=rf"""
            A workshop expects {n} repairs next year. The repair time is lognormal, with a median of {median}
            hours and $\sigma = {sigma}$. A planner finds the expected total repair time:

            > A typical repair takes {median} hours, so the total is ${n} \times {median} = {tex(n * median)}$
            > h.

            Find the error and correct it.""",
        ask="the expected total repair time",
        unit="hours",
        answer=n * mttr,
        mistakes=[
            (n * median, "That uses the median. A total needs the mean, which the long repairs make larger."),
            (n * median * exp(sigma**2), r"That leaves out the division by 2 in $e^{\sigma^2/2}$."),
            (n * median * exp(sigma / 2), r"That does not square $\sigma$ in $e^{\sigma^2/2}$."),
            (mttr, "That is the MTTR, for one repair. Multiply it by the number of repairs."),
        ],
        hints=[
            "The expected total is the number of repairs times the *mean* repair time.",
            r"For a lognormal time, $\text{MTTR} = t_{\text{med}}\,e^{\sigma^2/2}$.",
        ],
        solution=rf"""
            The planner used the median in place of the mean.

            $$\text{{MTTR}} = {median}\,e^{{{tex(sigma**2 / 2)}}} = {tex(mttr)} \text{{ h}}$$

            The expected total is ${n} \times {tex(mttr)} = {tex(n * mttr)}$ h.""",
    )


@define("19-allowed-repair-time")
def allowed_repair_time(draw: Draw) -> Formula:
    return Formula(
        title="The repair time that a goal allows",
        statement=r"""
            A pump fails at a constant rate $\lambda$. After each failure it waits a mean time $W$, and is
            then repaired. There is no preventive work. Derive the MTTR that gives an operational availability
            of exactly $A$.""",
        ask="the MTTR",
        symbols={"lam": (0.01, 0.05), "A": (0.5, 0.9), "W": (0.5, 2.0)},
        answer="(1 - A)/(lam*A) - W",
        mistakes=[
            ("(1 - A)/(lam*A)", "That is the whole downtime for one failure. The wait uses a part of it."),
            ("(1 - A)/(lam*A) + W", "That adds the wait. A longer wait leaves *less* time for the repair."),
            ("(1 - A)/lam - W", "That comes from the approximation $A = 1 - d$. Use $A = 1/(1 + d)$."),
            ("A/(lam*(1 - A)) - W", "That exchanges the uptime and the downtime."),
        ],
        hints=[
            r"The downtime for each operating hour is $d = \lambda\,(\text{MTTR} + W)$.",
            "Solve $A = 1/(1 + d)$ for $d$, and then for the MTTR.",
        ],
        solution=r"""
            From $A = 1/(1 + d)$, the goal allows $d = (1 - A)/A$. Also $d = \lambda\,(\text{MTTR} + W)$. So

            $$\text{MTTR} = \frac{1 - A}{\lambda A} - W$$

            If this is negative, the wait alone is too long for the goal.""",
    )


@define("19-allowed-in-numbers")
def allowed_in_numbers(draw: Draw) -> Problem:
    lam, goal, wait = draw(0.004, 0.002, 0.005, 0.0005), draw(0.95, 0.92, 0.96, 0.01), draw(6, 3, 7)
    return allowed_repair_time(draw).in_numbers(
        Quantity,
        {"lam": lam, "A": goal, "W": wait},
        statement=f"""
            A pump fails at a constant {lam} per hour. After each failure it waits {wait} hours on average,
            and is then repaired. There is no preventive work. The goal is an operational availability of
            {goal}. Find the longest MTTR that meets the goal.""",
        ask="the MTTR",
        unit="hours",
        limit="at most",
    )


@define("19-one-shift")
def one_shift(draw: Draw) -> Problem:
    rate, mttr, hours = draw(0.02, 0.01, 0.03, 0.002), draw(5, 4, 9), draw(12, 6, 12, 2)
    s = rate + 1 / mttr
    steady, extra = 1 / (mttr * s), rate * (1 - exp(-s * hours)) / (s**2 * hours)
    return Probability(
        title="Availability during one shift",
        statement=f"""
            A digger fails at a constant {rate} per hour. Its repair time is exponential, with an MTTR of
            {mttr} hours, and there is no waiting. It works at the start of a shift of {hours} hours. Find its
            mean availability over the shift.""",
        ask="the interval availability",
        answer=steady + extra,
        mistakes=[
            (steady, "That is the long-run availability. This digger is known to work at the start."),
            (
                steady + rate / s * exp(-s * hours),
                "That is the availability at the end of the shift. Take the average over the whole shift.",
            ),
            (exp(-rate * hours), "That is the probability of no failure. A repaired digger works again."),
        ],
        hints=[
            r"Find $\mu = 1/\text{MTTR}$ and $s = \lambda + \mu$.",
            r"The average of $A(t)$ from 0 to $T$ is $\mu/s + \lambda\,(1 - e^{-sT})/(s^2 T)$.",
        ],
        solution=rf"""
            Here $\mu = {tex(1 / mttr)}$ and $s = \lambda + \mu = {tex(s)}$ per hour.

            $$\bar A = \frac{{\mu}}{{s}} + \frac{{\lambda}}{{s^2 T}}\,(1 - e^{{-sT}})$$

            $$\bar A = {tex(steady)} + {tex(extra)} = {tex(steady + extra)}$$""",
    )


@define("19-spares-for-a-mine")
def spares_for_a_mine(draw: Draw) -> Problem:
    n, mttf, days = draw(8, 5, 12), draw(6000, 5000, 9000, 500), draw(90, 60, 120, 10)
    goal, mean = draw.pick(0.95, 0.98, 0.99), n * 24 * days / mttf
    sums = poisson_sums(mean)
    draw.require(all(abs(x - goal) > 1e-3 for x in sums))
    spares, for_one = (sum(x < goal for x in poisson_sums(m)) for m in (mean, mean / n))
    rows = "\n            ".join(f"| {k} | {x:.4f} |" for k, x in enumerate(sums[: spares + 1]))
    return Count(
        title="Design decision: spares for a mine",
        statement=f"""
            A mine runs {n} equal pumps, 24 hours a day. Each has one seal, with a constant failure rate and
            an MTTF of {mttf} hours. Spare seals are delivered every {days} days. The stock must be enough for
            that time with a probability of at least {goal}. What is the smallest stock that meets this
            goal?""",
        ask="the number of spare seals",
        unit="seals",
        limit="at least",
        answer=spares,
        mistakes=[
            (ceil(mean), "That is the mean demand, rounded up. The demand is often higher than its mean."),
            (spares - 1, "With that stock, the probability is still below the goal."),
            (spares + 1, "That meets the goal, but a smaller stock does too. Start the sum at no failures."),
        ],
        diagnoses=[
            (for_one, "That is the stock for one pump. All the pumps use the same store."),
            (spares + n, slips.TOTAL_FOR_SPARES),
        ],
        hints=[
            r"The number of failures is Poisson, with mean $m = nT/\text{MTTF}$ and $T$ in hours.",
            "Add the terms $m^k e^{-m}/k!$, from $k = 0$, until the sum reaches the goal.",
        ],
        solution=rf"""
            The mean demand is $m = {n} \times {24 * days}/{mttf} = {tex(mean)}$.

            | Spares | Probability of enough |
            |--:|--:|
            {rows}

            The smallest stock that reaches {goal} is **{spares} seals**.""",
    )

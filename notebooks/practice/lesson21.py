"""Lesson 21: repairable systems."""

from itertools import accumulate
from math import log, log10, sqrt

from relkit.course.exercises import Draw, Formula, Problem, Quantity, define, tex


def listed(values: list[int]) -> str:
    return f"{', '.join(map(str, values[:-1]))} and {values[-1]}"


@define("21-next-years-failures")
def next_years_failures(draw: Draw) -> Problem:
    theta, beta, age = draw(1.5, 1.2, 2.4, 0.1), draw(1.8, 1.5, 2.6, 0.1), draw(5, 3, 7)
    before, after = (age / theta) ** beta, ((age + 1) / theta) ** beta
    return Quantity(
        title="Next year's failures",
        statement=rf"""
            A bus gets a minimal repair after each failure. Its failures follow a power law with
            $\theta = {theta}$ years and $\beta = {beta}$. The bus is {age} years old. Find the expected
            number of failures in the next year.""",
        ask="the expected number of failures",
        answer=after - before,
        mistakes=[
            (after, "That counts all the failures since the bus was new. Subtract those up to today."),
            (theta**-beta, "That is for the first year of a new bus. A minimal repair does not make it new."),
            (beta * before / age, "That is the intensity today. The intensity rises during the year."),
        ],
        diagnoses=[
            (before / age, "That is the average for the past years. The bus now fails more often."),
            (before, "That is the expected number up to today. The question is about the next year."),
        ],
        hints=[
            r"The expected number of failures from new to age $t$ is $m(t) = (t/\theta)^\beta$.",
            "Subtract $m$ at the start of the year from $m$ at its end.",
        ],
        solution=rf"""
            $$m({age + 1}) = ({age + 1}/{theta})^{{{beta}}} = {tex(after)}$$

            $$m({age}) = ({age}/{theta})^{{{beta}}} = {tex(before)}$$

            The difference is ${tex(after - before)}$ failures. An expected number need not be whole.""",
    )


@define("21-your-turn")
def your_turn(draw: Draw) -> Problem:
    times = [draw(12, 6, 18), draw(45, 30, 60, 5), draw(130, 90, 150, 10), draw(260, 200, 300, 10)]
    times.append(draw(480, 400, 520, 10))
    end = draw(700, 650, 850, 50)
    total, to_last = (sum(log(stop / t) for t in times) for stop in (end, times[-1]))
    beta, cumulative = 5 / total, end / 5
    logs = " + ".join(f"{log(end / t):.4f}" for t in times)
    return Quantity(
        title="Your turn: a prototype robot",
        statement=f"""
            A prototype robot failed at total test times of {listed(times)} hours. Its design was improved
            after each failure. The test ended at {end} hours. Fit the power law by maximum likelihood, with
            no correction for bias, and find the present MTBF.""",
        steps=[
            Quantity.step(
                r"the sum of the $\ln(T/t_i)$",
                total,
                mistakes=[
                    (to_last, "That takes the last failure as $T$. The test continued after it."),
                    (sum(log10(end / t) for t in times), r"That uses $\log_{10}$. Use $\ln$."),
                ],
            ),
            Quantity.step(
                r"$\hat\beta$",
                beta,
                mistakes=[(1 / beta, "That is inverted. Divide the number of failures by the sum.")],
                not_asked=[(4 / total, "That has the correction for bias. Use $n$ here, not $n - 1$.")],
            ),
            Quantity.step(
                "the cumulative MTBF",
                cumulative,
                unit="hours",
                mistakes=[(times[-1] / 5, "That stops at the last failure. Use the whole test time.")],
            ),
        ],
        ask="the present MTBF",
        unit="hours",
        answer=cumulative / beta,
        mistakes=[
            (
                cumulative * beta,
                r"That multiplies by $\beta$. With growth, the present MTBF is the larger one.",
            ),
            (times[-1] * to_last / 25, "That ends the test at the last failure. Use the whole test time."),
            (beta / cumulative, "That is the present intensity. The MTBF is its reciprocal."),
        ],
        diagnoses=[(cumulative / (1 - beta), r"That divides by the growth rate. Divide by $\beta$.")],
        hints=[
            "$T$ is the time at which the test ended. There is one term for each failure.",
            r"Use $\hat\beta = n/\sum \ln(T/t_i)$.",
            "Divide the whole test time by the number of failures.",
            r"Divide the cumulative MTBF by $\hat\beta$.",
        ],
        solution=rf"""
            With $T = {end}$ h, the sum is {logs} = {tex(total)}.

            So $\hat\beta = 5/{tex(total)} = {tex(beta)}$. It is below 1, which suggests growth.

            The cumulative MTBF is ${end}/5 = {tex(cumulative)}$ h. The present MTBF is
            ${tex(cumulative)}/{tex(beta)} = {tex(cumulative / beta)}$ h.""",
    )


@define("21-trend-of-a-lift")
def trend_of_a_lift(draw: Draw) -> Problem:
    gaps = [
        draw(220, 140, 240, 10),
        draw(80, 70, 110, 5),
        draw(45, 35, 60, 5),
        draw(30, 20, 34),
        draw(12, 8, 18),
    ]
    times = list(accumulate(gaps))
    end, mean = times[-1], sum(times[:-1]) / 4

    def u(values: list[int]) -> float:
        return (sum(values) / len(values) - end / 2) * sqrt(12 * len(values)) / end

    answer = u(times[:-1])
    draw.require(abs(answer - 1.96) > 0.03)
    verdict = (
        "above 1.96, so the lift is getting worse" if answer > 1.96 else "below 1.96, so no trend is shown"
    )
    return Quantity(
        title="Is the lift getting worse?",
        statement=f"""
            The times *between* the failures of a lift, starting from new, were {listed(gaps)} days, in that
            order. The record ends at the last failure. Find Laplace's statistic $U$.""",
        ask="$U$",
        answer=answer,
        mistakes=[
            (u(times), "That includes the last failure. It marks the end of the record, so leave it out."),
            (u(gaps[:-1]), "That uses the gaps. Add them up to get the failure times from new."),
            (-answer, "The sign is wrong. Late failures give a positive $U$."),
        ],
        diagnoses=[
            (
                answer * sqrt(5 / 4),
                "That leaves the last failure out of the mean, but still counts it in $n$.",
            ),
            (u(gaps), "That uses all the gaps. Add them up to get failure times, and leave out the last."),
        ],
        hints=[
            "Add up the gaps to get the failure times. The last of these is $T$.",
            r"Use the other times in $U = (\bar t - T/2)\sqrt{12n}/T$.",
        ],
        solution=rf"""
            The failure times are {listed(times)} days. So $T = {end}$, and the other $n = 4$ times have the
            mean $\bar t = {tex(mean)}$.

            $$U = \frac{{{tex(mean)} - {tex(end / 2)}}}{{{end}/\sqrt{{48}}}} = {tex(answer)}$$

            At the 5% level, this is {verdict}. So few failures give only a rough test.""",
    )


@define("21-mtbf-of-a-prototype")
def mtbf_of_a_prototype(draw: Draw) -> Problem:
    n, hours, alpha = draw(24, 15, 35), draw(1800, 1200, 3000, 100), draw(0.35, 0.25, 0.45, 0.05)
    cumulative = hours / n
    return Quantity(
        title="Repair this solution: the MTBF of a prototype",
        statement=rf"""
            A prototype has had {n} failures in {hours} hours of development testing. Its Duane plot has a
            slope of {alpha}. A report gives the MTBF of the design as it is today:

            > $\text{{MTBF}} = {hours}/{n} = {tex(cumulative)}$ h.

            Find the error and correct it.""",
        ask="the present MTBF",
        unit="hours",
        answer=cumulative / (1 - alpha),
        mistakes=[
            (cumulative, "That is the cumulative MTBF. It includes faults that have now been removed."),
            (cumulative / alpha, r"That divides by the slope $\alpha$. Divide by $\beta = 1 - \alpha$."),
            (cumulative * (1 - alpha), "That is below the cumulative MTBF. With growth, it must be above."),
        ],
        diagnoses=[(cumulative * (1 + alpha), r"That multiplies by $1 + \alpha$. Divide by $1 - \alpha$.")],
        hints=[
            "The report gives the average over the whole test. Is the design still as it was at the start?",
            r"The present MTBF is the cumulative MTBF divided by $\beta$, and $\beta = 1 - \alpha$.",
        ],
        solution=rf"""
            The report gives the cumulative MTBF. The present MTBF is larger:

            $$\frac{{{tex(cumulative)}}}{{1 - {alpha}}} = {tex(cumulative / (1 - alpha))} \text{{ h}}$$""",
    )


@define("21-overhaul-formula")
def overhaul_formula(draw: Draw) -> Formula:
    return Formula(
        title="The best overhaul time",
        statement=r"""
            A crusher has the failure intensity $a \cdot t$ at age $t$. Each failure gets a minimal repair. An
            overhaul makes the crusher as good as new, and costs $k$ times as much as one repair. Derive the
            time between overhauls that gives the lowest cost per unit of time.""",
        ask="the best time",
        symbols={"a": (0.1, 0.9), "k": (2.0, 9.0)},
        answer="sqrt(2*k/a)",
        mistakes=[
            ("sqrt(k/a)", "That uses $aT^2$ for the expected failures. The integral of $at$ is $aT^2/2$."),
            ("sqrt(2/(k*a))", "That exchanges the two costs. A more expensive overhaul must come later."),
            ("2*k/a", "That is the square of the best time. Take the square root."),
        ],
        hints=[
            "The expected number of failures up to age $T$ is the integral of the intensity.",
            "Let one repair cost 1. Then the cost per unit of time is $(k + m(T))/T$. Find its minimum.",
        ],
        solution=r"""
            One cycle has $m(T) = aT^2/2$ repairs. If a repair costs 1, the cost per unit of time is

            $$C(T) = \frac{k}{T} + \frac{aT}{2}$$

            Its derivative, $-k/T^2 + a/2$, is zero at $T = \sqrt{2k/a}$.""",
    )


@define("21-overhaul-in-numbers")
def overhaul_in_numbers(draw: Draw) -> Problem:
    a, k = draw(0.6, 0.2, 1.5, 0.1), draw(8, 3, 15)
    return overhaul_formula(draw).in_numbers(
        Quantity,
        {"a": a, "k": k},
        statement=rf"""
            At an age of $t$ years, a crusher has an intensity of $a \cdot t$ failures per year,
            with $a = {a}$.
            Each failure gets a minimal repair. An overhaul makes the crusher as good as new, and costs
            $k = {k}$ times as much as one repair. Find the time between overhauls with the lowest cost per
            year.""",
        ask="the best time",
        unit="years",
    )


@define("21-how-long-to-test")
def how_long_to_test(draw: Draw) -> Problem:
    n, hours, beta = draw(20, 16, 25), draw(1000, 800, 1200, 100), draw(0.6, 0.55, 0.7, 0.05)
    goal, now = draw(120, 100, 140, 10), hours / n / beta
    draw.require(1.2 < goal / now < 1.8)
    total = hours * (goal / now) ** (1 / (1 - beta))
    return Quantity(
        title="Design decision: how long to test",
        statement=rf"""
            A development test has had {n} failures in {hours} hours, and the fitted power law has
            $\beta = {beta}$. The goal is a present (instantaneous) MTBF of {goal} hours. Assume that the
            growth continues in the same way. How many *more* hours of testing should you plan?""",
        ask="the extra test time",
        unit="hours",
        limit="at least",
        answer=total - hours,
        mistakes=[
            (total, "That is the total test time. Subtract the hours that are already done."),
            (
                hours * (goal * n / hours) ** (1 / (1 - beta)) - hours,
                "That brings the *cumulative* MTBF to the goal. The present MTBF reaches it much sooner.",
            ),
            (
                hours * (goal / now) ** (1 / beta) - hours,
                r"That lets the MTBF grow as $t^\beta$. It grows as $t^{1-\beta}$.",
            ),
        ],
        diagnoses=[
            (hours * (goal / now - 1), "That lets the MTBF grow in proportion to time. It is slower.")
        ],
        hints=[
            r"First find the present MTBF, $T/(n\beta)$.",
            r"The present MTBF is proportional to $t^{1-\beta}$. Find the $t$ at which it reaches the goal.",
        ],
        solution=rf"""
            The present MTBF is ${hours}/({n} \times {beta}) = {tex(now)}$ h. It grows as
            $t^{{{tex(1 - beta)}}}$, so it reaches the goal at

            $$t = {hours} \left(\frac{{{goal}}}{{{tex(now)}}}\right)^{{1/{tex(1 - beta)}}}
            = {tex(total)} \text{{ h}}$$

            Plan ${tex(total - hours)}$ more hours. Testing alone gives no growth: the faults that it finds
            must be removed from the design.""",
    )

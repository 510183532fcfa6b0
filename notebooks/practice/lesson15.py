"""Lesson 15: estimates without a model, awkward records, the choice of a model, and limits on a life."""

from math import ceil, floor, log

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, listed, tex

from . import common_slips as slips


@define("15-life-table")
def life_table(draw: Draw) -> Problem:
    n = draw(200, 150, 300, 10)
    d1, w1, d2, w2 = draw(14, 10, 24), draw(40, 30, 60, 2), draw(27, 20, 36), draw(36, 24, 44, 2)
    n2 = n - d1 - w1

    def survival(weight: float, start: int = n2) -> float:
        return (1 - d1 / (n - weight * w1)) * (1 - d2 / (start - weight * w2))

    first, second = 1 - d1 / (n - w1 / 2), 1 - d2 / (n2 - w2 / 2)
    return Probability(
        title="A life table for hire bicycles",
        statement=f"""
            A hire scheme starts with {n} new bicycles. In the first year {d1} hubs fail, and {w1} other
            bicycles are sold with sound hubs. In the second year {d2} more fail, and {w2} more are sold.
            Sales are spread evenly through each year. Use a life table to estimate the chance that a hub
            lasts two years.""",
        ask="the reliability at two years",
        answer=first * second,
        mistakes=[
            (1 - (d1 + d2) / n, "That is what you get if every bicycle that was sold lasted both years."),
            (survival(0), "That keeps a sold bicycle at risk for all its last year. It counts for half."),
            (survival(1), "That gives a sold bicycle no time at risk in its last year. It counts for half."),
            ((n2 - d2 - w2) / n, "That is the share still in the scheme. A sale is not a failure."),
        ],
        diagnoses=[
            (second, "That is for a hub that has lasted the first year. Multiply by the chance of that."),
            (first, "That is the reliability at one year. The second year remains."),
            (first + second - 1, "That adds the two chances of failing. Multiply the chances of surviving."),
            (
                survival(0.5, n - d1),
                "That starts the second year with the bicycles already sold still in it.",
            ),
        ],
        hints=[
            "Find the chance of surviving each year for a hub that starts it, and multiply.",
            "The number at risk is those that start the year, less half of those sold during it.",
        ],
        solution=rf"""
            The first year starts with {n}, so {n} − {w1}/2 = {n - w1 // 2} are at risk. The second starts
            with {n2}, so {n2} − {w2}/2 = {n2 - w2 // 2} are.

            $$R(2) = \left(1 - \frac{{{d1}}}{{{n - w1 // 2}}}\right)
            \left(1 - \frac{{{d2}}}{{{n2 - w2 // 2}}}\right) = {tex(first * second)}$$""",
    )


@define("15-one-inspection")
def one_inspection(draw: Draw) -> Problem:
    return Formula(
        title="A rate from one inspection",
        statement=r"""
            Smoke alarms fail silently, at a constant rate $\lambda$. A landlord fits $n$ new ones and
            checks them once, at age $s$, when $k$ of them are found dead and the rest still work. Derive the
            maximum-likelihood estimate of $\lambda$.""",
        ask="the estimate",
        symbols={"n": (20, 40), "k": (3, 15), "s": (0.5, 3)},
        answer="-log(1 - k/n)/s",
        mistakes=[
            ("k/(n*s)", "That has every dead alarm run until the check. Each failed at some earlier age."),
            ("-log(k/n)/s", "That takes the share found dead for the reliability. It is the unreliability."),
            ("k/((n - k)*s)", "That gives the dead alarms no running time at all."),
        ],
        diagnoses=[
            ("k/((n - k/2)*s)", "That puts each failure at the midpoint, which is only an approximation."),
            ("-s/log(1 - k/n)", slips.MTTF_FOR_RATE),
            ("-log(1 - k/n)", r"That is $\lambda s$. One step remains."),
        ],
        hints=[
            "A dead alarm failed between 0 and $s$, so it gives $R(0) - R(s)$. A live one gives $R(s)$.",
            "Write $p$ for $R(s)$, and find the $p$ that makes the likelihood largest. The rate follows.",
        ],
        solution=r"""
            With $p = e^{-\lambda s}$, the likelihood is $L = (1 - p)^k p^{n - k}$. The slope of $\ln L$ is
            $(n - k)/p - k/(1 - p)$, which is zero at $p = 1 - k/n$. So

            $$\hat\lambda = -\frac{\ln(1 - k/n)}{s}$$

            If few are dead, this is close to $k/(ns)$.""",
    )


@define("15-inspection-in-numbers")
def inspection_in_numbers(draw: Draw) -> Problem:
    n, k, s = draw(60, 50, 80, 5), draw(21, 16, 24), draw(4, 2, 6)
    formula = one_inspection(draw)
    assert isinstance(formula, Formula)
    return formula.in_numbers(
        Quantity,
        {"n": n, "k": k, "s": s},
        statement=f"""
            Smoke alarms fail silently, at a constant rate. A landlord fits {n} new ones and checks them
            once, after {s} years, when {k} are found dead. Find the maximum-likelihood estimate of the
            failure rate.""",
        ask="the failure rate",
        unit="per year",
    )


@define("15-second-hand")
def second_hand(draw: Draw) -> Problem:
    n, entry, end = draw(12, 9, 16), draw(4000, 3000, 6000, 500), draw(10000, 9000, 12000, 500)
    ages = [
        entry + draw(900, 500, 1200, 100),
        entry + draw(1700, 1400, 2000, 100),
        end - draw(600, 200, 800, 100),
    ]
    lived = sum(ages) + (n - 3) * end
    watched = lived - n * entry
    return Quantity(
        title="Repair this solution: second-hand drives",
        statement=rf"""
            A firm buys {n} working disk drives, each already {entry} hours old. Nothing is known of those
            that failed before the sale. Three fail, at ages of {listed(ages)} hours, and the rest still work
            at an age of {end} hours. The failure rate is constant. An analyst estimates the MTTF:

            > The ages add up to {lived} hours, and there are 3 failures. So the MTTF is
            > ${tex(lived / 3)}$ hours.

            Find the error and put it right.""",
        ask="the correct MTTF",
        unit="hours",
        answer=watched / 3,
        mistakes=[
            (
                lived / 3,
                "That is the analyst's value. It counts hours in which no failure could be recorded.",
            ),
            (
                (lived - 3 * entry) / 3,
                "That takes the early hours off the failed drives only. All came late.",
            ),
            ((sum(ages) - 3 * entry) / 3, slips.SURVIVORS_LEFT_OUT),
            (watched / n, "That divides by all the drives. Divide by the failures only."),
        ],
        diagnoses=[
            (lived / n, "That is the drives' mean age. Most have not failed, so it is not their mean life."),
            (watched, "That is the total time under watch. One step remains."),
            (
                watched / 3 + entry,
                "That adds the age at the sale back on. A constant rate has no memory of it.",
            ),
            ((lived - entry) / 3, "That takes off the age at the sale only once. Every drive came with it."),
            (n * (end - entry) / 3, "That keeps the failed drives running to the end."),
            (3 / watched, slips.RATE_FOR_MTTF),
        ],
        hints=[
            "Would a drive that failed before the sale be in these records?",
            "Each drive's term in the likelihood is divided by $R$ at its entry. What does that do to $T$?",
        ],
        solution=rf"""
            The drives entered late. Each is on record only because it reached {entry} hours, so those hours
            are no evidence.

            $$T = {lived} - {n} \times {entry} = {watched} \text{{ h}}, \qquad
            \text{{MTTF}} = \frac{{T}}{{3}} = {tex(watched / 3)} \text{{ h}}$$""",
    )


@define("15-extra-parameter")
def extra_parameter(draw: Draw) -> Problem:
    n, base, gain = draw(12, 8, 16), draw(61.4, 45.0, 80.0, 0.1), draw(3.1, 2.4, 4.6, 0.1)
    better = round(base - gain, 1)
    one, two = 4 / (n - 2), 12 / (n - 3)
    answer = 2 * gain - 2 - (two - one)
    return Quantity(
        title="Is the shape worth fitting?",
        statement=rf"""
            The lives of {n} gaskets are fitted twice. The exponential has $\ln L = -{base}$, and the
            two-parameter Weibull has $\ln L = -{better}$. By how much is the Weibull's AICc lower than the
            exponential's?""",
        ask="the difference in AICc",
        answer=answer,
        mistakes=[
            (2 * gain, r"That is the difference in $-2\ln L$ alone. The extra parameter has a price."),
            (2 * gain - 2, "That is the difference in plain AIC. Add the term for a small sample."),
            (2 * gain + 2 + two - one, "That rewards the extra parameter. Its terms raise the AICc."),
        ],
        diagnoses=[
            (gain, r"That is the difference in $\ln L$. The AICc doubles it, and charges for parameters."),
            (gain - 2 - (two - one), r"That is what you get with $-\ln L$ in place of $-2\ln L$."),
            (2 * better + 4 + two, "That is the Weibull's AICc. Take it from the exponential's."),
            (2 * gain - (two - one), "That leaves out the term $2k$."),
        ],
        hints=[
            r"$\text{AICc} = -2\ln L + 2k + 2k(k + 1)/(n - k - 1)$, for $k$ parameters and $n$ units.",
            "The exponential has one parameter, and the Weibull two. Keep the decimals until you subtract.",
        ],
        solution=rf"""
            The exponential has $k = 1$, and the Weibull $k = 2$.

            $$\left(2 \times {base} + 2 + \frac{{4}}{{{n - 2}}}\right)
            - \left(2 \times {better} + 4 + \frac{{12}}{{{n - 3}}}\right) = {tex(answer)}$$

            The Weibull is ahead. A lead of about 2 or less would be weak evidence for it.""",
    )


@define("15-life-to-promise")
def life_to_promise(draw: Draw) -> Problem:
    from relkit import fit

    failed = [draw(usual, usual - 20, usual + 20, 5) for usual in (120, 190, 240, 290, 340, 390, 450, 520)]
    running, end = draw(6, 4, 10), draw(600, 550, 700, 50)
    result, dropped = fit.weibull(failed, [end] * running), fit.weibull(failed)
    b10, (low, high) = result.model.design_life(0.9), result.life_interval(0.9, confidence=0.8)
    return Quantity(
        title="A life to promise",
        statement=f"""
            Door springs fail at {listed(failed)} thousand cycles, and {running} more are unbroken at {end}
            thousand. With relkit, fit a Weibull by maximum likelihood. Find the one-sided 90% lower limit
            on the B10 life, by Wald's method on the logarithm of the life.""",
        ask="the lower limit",
        unit="thousand cycles",
        needs_notebook=True,
        answer=low,
        mistakes=[
            (b10, "That is the estimate of B10. Its lower limit lies below it."),
            (
                result.life_interval(0.9, confidence=0.9)[0],
                "That is the end of the two-sided 90% interval, which leaves only 5% below it.",
            ),
            (high, "That is the upper limit. A promise needs the lower one."),
        ],
        diagnoses=[
            (result.life_interval(0.9)[0], "That is the end of the usual 95% interval. Set the confidence."),
            (result.life_interval(0.1, 0.8)[0], "That is for 90% failed. The goal is a reliability."),
            (dropped.life_interval(0.9, 0.8)[0], "That is what you get without the unbroken springs."),
        ],
        hints=[
            "Give `rk.fit.weibull` both lists of times. The fit has `.life_interval(goal, confidence=)`.",
            "An interval leaves half its risk at each end. Which one leaves 10% below it?",
        ],
        solution=rf"""
            The fit has $\beta = {tex(result.model.shape)}$ and $\theta = {tex(result.model.scale)}$, so B10
            is ${tex(b10)}$ thousand cycles. A one-sided 90% limit is the end of the 80% interval:
            `life_interval(0.9, confidence=0.8)` starts at ${tex(low)}$ thousand cycles.

            With only eight failures, that limit is still somewhat hopeful.""",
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
            valves that will do?""",
        ask="the number of valves",
        unit="valves",
        limit="at least",
        answer=ceil(exact),
        mistakes=[
            (floor(exact), "That rounds down, which leaves the confidence just short."),
            (
                ceil(log(percent / 100) / log(goal)),
                "That makes the chance of passing equal to the confidence. A poor valve should rarely pass.",
            ),
            (
                ceil(log((1 - percent / 100) / 2) / log(goal)),
                "That splits the risk between two sides. Only a lower limit is wanted.",
            ),
        ],
        diagnoses=[(exact, "That is the value before rounding. Valves come whole.")],
        hints=[
            "If the reliability were only just at the goal, what is the chance that all $n$ valves survive?",
            "That chance must be no more than one minus the confidence. Take logarithms.",
        ],
        solution=rf"""
            A design that only just meets the goal passes with chance ${goal}^n$, which must not exceed
            ${tex(1 - percent / 100)}$.

            $$n \ge \frac{{\ln {tex(1 - percent / 100)}}}{{\ln {goal}}} = {tex(exact)}$$

            So test {ceil(exact)} valves.""",
    )


@define("15-your-turn")
def your_turn(draw: Draw) -> Problem:
    n, early, late = draw(16, 12, 24), draw(3, 2, 4), draw(2, 2, 4)
    a, b, c = draw(5, 3, 6), draw(11, 9, 13), draw(18, 16, 20)
    n2 = n - 1 - early
    n3 = n2 - 2 - late
    draw.require(n3 > 2)
    first = 1 - 1 / n
    second = first * (1 - 2 / n2)
    answer = second * (1 - 1 / n3)
    draw.require(second - (1 - 4 / n) > 0.01)  # so that this slip is not taken for the second step
    return Probability(
        title="Your turn: a staircase for drive belts",
        statement=rf"""
            A mill fits {n} new belts. One fails at {a} weeks. Then {early} sound belts are taken off at
            {a + 2} weeks, two belts fail at {b} weeks, {late} sound belts are taken off at {b + 2} weeks,
            and one fails at {c} weeks. The rest run on. Find the Kaplan–Meier estimate of the reliability
            just after the last failure. The first step is

            $$\hat R({a}) = 1 - \frac{{1}}{{{n}}} = {tex(first)}$$""",
        steps=[
            Count.step(
                f"the number at risk just before {b} weeks",
                n2,
                unit="belts",
                mistakes=[
                    (n - 1, "That keeps the belts that were taken off. They can no longer be seen to fail."),
                    (n - early, "That keeps the belt that has already failed."),
                    (n, "That is the number at the start. Some have gone since."),
                ],
                diagnoses=[(n2 - 2, "That is the number just after. The two that fail were at risk too.")],
            ),
            Probability.step(
                f"the reliability just after {b} weeks",
                second,
                diagnoses=[
                    (1 - 2 / n2, "That is this step's factor alone. Multiply by the reliability before it."),
                    (1 - 3 / n, "That is what you get if the belts taken off are still at risk."),
                    (first * (1 - 1 / n2), "That counts one failure at this age. There are two."),
                ],
            ),
        ],
        ask=f"the reliability just after {c} weeks",
        answer=answer,
        mistakes=[
            (1 - 4 / n, "That is what you get if the belts taken off are still at risk."),
            ((n3 - 1) / n, "That is the share still running. A belt taken off has not failed."),
            (
                1 - 4 / (n - early - late),
                "That leaves out the belts taken off. They were at risk until then.",
            ),
        ],
        diagnoses=[
            (1 - 1 / n3, "That is the last factor alone. Multiply by the reliability before it."),
            (
                second * (1 - 1 / (n3 + late)),
                f"That is what you get if the belts taken off at {b + 2} weeks are still at risk.",
            ),
        ],
        hints=[
            "At each failure, count the belts that had neither failed nor been taken off.",
            "Each failure age gives a factor $1 - d/n$. A suspension gives none, but lowers the later $n$.",
        ],
        solution=rf"""
            At {b} weeks {n2} belts are at risk, and at {c} weeks {n3} are.

            $$\hat R({b}) = {tex(first)} \left(1 - \frac{{2}}{{{n2}}}\right) = {tex(second)}$$

            $$\hat R({c}) = {tex(second)} \left(1 - \frac{{1}}{{{n3}}}\right) = {tex(answer)}$$""",
    )

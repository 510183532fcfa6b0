"""Lesson 15: estimates without a model, incomplete records, the choice of a model, and limits on a life."""

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, listed, tex

from . import common_slips as slips


@define("15-extra-parameter")
def extra_parameter(draw: Draw) -> Problem:
    n, base, gain = draw(12, 8, 16), draw(61.4, 45.0, 80.0, 0.1), draw(3.1, 2.4, 4.6, 0.1)
    better = round(base - gain, 1)
    one, two = 4 / (n - 2), 12 / (n - 3)
    answer = 2 * gain - 2 - (two - one)
    return Quantity(
        title="Does the extra parameter help?",
        statement=rf"""
            The lives of {n} gaskets are fitted twice. The exponential has $\ln L = -{base}$, and the
            two-parameter Weibull has $\ln L = -{better}$. By how much is the Weibull's AICc lower than the
            exponential's?""",
        ask="the difference in AICc",
        answer=answer,
        mistakes=[
            (2 * gain, r"That is the difference in $-2\ln L$ alone. Add the penalty for the parameters."),
            (2 * gain - 2, "That is the difference in plain AIC. Add the term for a small sample."),
            (2 * gain + 2 + two - one, "That rewards the extra parameter. Its terms raise the AICc."),
        ],
        diagnoses=[
            (gain, r"That is the difference in $\ln L$. The AICc doubles it, and adds a penalty."),
            (gain - 2 - (two - one), r"That is what you get with $-\ln L$ in place of $-2\ln L$."),
            (2 * better + 4 + two, "That is the Weibull's AICc. Subtract it from the exponential's."),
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

            The Weibull has the lower AICc. A difference of about 2 or less is only weak evidence for it.""",
    )


@define("15-one-inspection")
def one_inspection(draw: Draw) -> Problem:
    return Formula(
        title="A rate from one inspection",
        statement=r"""
            Smoke alarms fail at a constant rate $\lambda$, and a failure is found only by a check. An owner
            installs $n$ new alarms and checks them once, at age $s$. Then $k$ have failed, and the rest still
            work. Derive the maximum-likelihood estimate of $\lambda$.""",
        ask="the estimate",
        symbols={"n": (20, 40), "k": (3, 15), "s": (0.5, 3)},
        answer="-log(1 - k/n)/s",
        mistakes=[
            ("k/(n*s)", "That assumes that the failed alarms ran until the check. They failed earlier."),
            ("-log(k/n)/s", "That uses the fraction failed as the reliability. It is the unreliability."),
            ("k/((n - k)*s)", "That gives the failed alarms no running time at all."),
        ],
        diagnoses=[
            ("k/((n - k/2)*s)", "That puts each failure at the midpoint, which is only an approximation."),
            ("-s/log(1 - k/n)", slips.MTTF_FOR_RATE),
            ("-log(1 - k/n)", r"That is $\lambda s$. One step remains."),
        ],
        hints=[
            "A failure between 0 and $s$ contributes $R(0) - R(s)$. A working alarm contributes $R(s)$.",
            "Write $p$ for $R(s)$, and find the $p$ that makes the likelihood largest. Then find the rate.",
        ],
        solution=r"""
            With $p = e^{-\lambda s}$, the likelihood is $L = (1 - p)^k p^{n - k}$. The derivative of $\ln L$
            is $(n - k)/p - k/(1 - p)$, which is zero at $p = 1 - k/n$. So

            $$\hat\lambda = -\frac{\ln(1 - k/n)}{s}$$

            If few have failed, this is close to $k/(ns)$.""",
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
            Smoke alarms fail at a constant rate, and a failure is found only by a check. An owner installs
            {n} new alarms and checks them once, after {s} years. Then {k} have failed. Find the
            maximum-likelihood estimate of the failure rate.""",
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
            A company buys {n} working disk drives, each already {entry} hours old. Nothing is known about
            drives that failed before the sale. Three fail, at ages of {listed(ages)} hours. The rest still
            work at an age of {end} hours. The failure rate is constant. An analyst estimates the
            MTTF:

            > The ages add up to {lived} hours, and there are 3 failures. So the MTTF is
            > ${tex(lived / 3)}$ hours.

            Find the error and correct it.""",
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
                "That subtracts the early hours only for the failed drives. All the drives entered late.",
            ),
            ((sum(ages) - 3 * entry) / 3, slips.SURVIVORS_LEFT_OUT),
            (watched / n, "That divides by all the drives. Divide by the failures only."),
        ],
        diagnoses=[
            (lived / n, "That is the drives' mean age. Most have not failed, so it is not their mean life."),
            (watched, "That is the total observed time. One step remains."),
            (
                watched / 3 + entry,
                "That adds the age at the sale again. With a constant rate, age does not matter.",
            ),
            ((lived - entry) / 3, "That subtracts the age at the sale only once. Do it for every drive."),
            (n * (end - entry) / 3, "That keeps the failed drives running to the end."),
            (3 / watched, slips.RATE_FOR_MTTF),
        ],
        hints=[
            "Would a drive that failed before the sale be in these records?",
            "Each drive's term in the likelihood is divided by $R$ at its entry. What does that do to $T$?",
        ],
        solution=rf"""
            The drives entered late, which is left truncation. Each is in the records only because it reached
            {entry} hours, so those hours are not evidence.

            $$T = {lived} - {n} \times {entry} = {watched} \text{{ h}}, \qquad
            \text{{MTTF}} = \frac{{T}}{{3}} = {tex(watched / 3)} \text{{ h}}$$""",
    )


@define("15-life-to-promise")
def life_to_promise(draw: Draw) -> Problem:
    from relkit import fit

    failed = [draw(usual, usual - 20, usual + 20, 5) for usual in (120, 190, 240, 290, 340, 390, 450, 520)]
    running, end = draw(6, 4, 10), draw(600, 550, 700, 50)
    result, dropped = fit.weibull(failed, [end] * running), fit.weibull(failed)
    b10, (low, high) = result.model.design_life(0.9), result.life_interval(0.9, confidence=0.8)
    return Quantity(
        title="Design decision: a life to promise",
        statement=f"""
            Door springs fail at {listed(failed)} thousand cycles, and {running} more are unbroken at {end}
            thousand. With relkit, fit a Weibull by maximum likelihood. The maker will promise the one-sided
            90% lower limit on the B10 life. Find it by Wald's method on the logarithm of the life.""",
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

            With only eight failures, that limit is still somewhat optimistic.""",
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
    draw.require(second - (1 - 4 / n) > 0.01)  # so that this mistake is not taken for the second step
    return Probability(
        title="Your turn: Kaplan–Meier for drive belts",
        statement=rf"""
            A mill installs {n} new belts. One fails at {a} weeks. Then {early} working belts are removed at
            {a + 2} weeks. Two belts fail at {b} weeks, and {late} working belts are removed at {b + 2} weeks.
            One more fails at {c} weeks, and the rest still work. Find the Kaplan–Meier estimate of the
            reliability just after the last failure. The first step is

            $$\hat R({a}) = 1 - \frac{{1}}{{{n}}} = {tex(first)}$$""",
        steps=[
            Count.step(
                f"the number at risk just before {b} weeks",
                n2,
                unit="belts",
                mistakes=[
                    (n - 1, "That keeps the removed belts. They can no longer be seen to fail."),
                    (n - early, "That keeps the belt that has already failed."),
                    (n, "That is the number at the start. Some have failed or been removed since."),
                ],
                diagnoses=[(n2 - 2, "That is the number just after. The two that fail were at risk too.")],
            ),
            Probability.step(
                f"the reliability just after {b} weeks",
                second,
                diagnoses=[
                    (1 - 2 / n2, "That is this step's factor alone. Multiply by the reliability before it."),
                    (1 - 3 / n, "That is what you get if the removed belts are still at risk."),
                    (first * (1 - 1 / n2), "That counts one failure at this age. There are two."),
                ],
            ),
        ],
        ask=f"the reliability just after {c} weeks",
        answer=answer,
        mistakes=[
            (1 - 4 / n, "That is what you get if the removed belts are still at risk."),
            ((n3 - 1) / n, "That is the fraction still running. A removed belt has not failed."),
            (
                1 - 4 / (n - early - late),
                "That leaves out the removed belts. They were at risk until then.",
            ),
        ],
        diagnoses=[
            (1 - 1 / n3, "That is the last factor alone. Multiply by the reliability before it."),
            (
                second * (1 - 1 / (n3 + late)),
                f"That is what you get if the belts removed at {b + 2} weeks are still at risk.",
            ),
        ],
        hints=[
            "At each failure, count the belts that had neither failed nor been removed.",
            "Each failure age gives a factor $1 - d/n$. A suspension gives none, but lowers the later $n$.",
        ],
        solution=rf"""
            At {b} weeks {n2} belts are at risk, and at {c} weeks {n3} are.

            $$\hat R({b}) = {tex(first)} \left(1 - \frac{{2}}{{{n2}}}\right) = {tex(second)}$$

            $$\hat R({c}) = {tex(second)} \left(1 - \frac{{1}}{{{n3}}}\right) = {tex(answer)}$$""",
    )

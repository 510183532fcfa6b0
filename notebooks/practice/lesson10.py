"""Lesson 10: estimates, limits and probability plots from life data."""

from math import ceil, exp, log, log10

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, listed, tex
from relkit.course.lessons import course_folder

from . import common_slips as slips

BASE_TEN = "That is what you get with logarithms to base 10. The formula needs natural ones."
NO_TWO = "That is what you get with $T$ in the numerator. Each limit is $2T/\\chi^2$."


def chi_square(below: float, freedom: int) -> float:
    """The value with probability `below` under it."""
    from scipy.special import chdtri  # slow to import, and most exercises do without it

    return float(chdtri(freedom, 1 - below))


@define("10-fleet-records")
def fleet_records(draw: Draw) -> Problem:
    failures = [draw(1400, 600, 1800, 100), draw(3100, 2000, 3900, 100), draw(5200, 4000, 5900, 100)]
    sold, sold_at = draw(4, 2, 6), draw(2500, 1500, 3500, 250)
    running, running_at = draw(9, 6, 14), draw(6000, 6000, 9000, 500)
    total = sum(failures) + sold * sold_at + running * running_at
    return Quantity(
        title="An MTTF from a fleet's records",
        statement=f"""
            A bus company has records of {3 + sold + running} alternators. Three failed, at
            {listed(failures)} hours. Another {sold} were still working when their buses were sold, at
            {sold_at} hours each. The other {running} are still working, at {running_at} hours each. Assume a
            constant failure rate. Find the maximum-likelihood estimate of the MTTF.""",
        ask="the MTTF",
        unit="hours",
        answer=total / 3,
        mistakes=[
            (sum(failures) / 3, slips.SURVIVORS_LEFT_OUT),
            (
                total / (3 + sold + running),
                "That treats every suspension as a failure. Divide by failures only.",
            ),
            (
                (total - sold * sold_at) / 3,
                "That is what you get without the alternators that were sold. "
                "Every unit's hours count, whether it failed, was sold or still runs.",
            ),
            (
                total / (3 + sold),
                "That counts the alternators that were sold as failures. They were working.",
            ),
            (3 / total, slips.RATE_FOR_MTTF),
        ],
        diagnoses=[
            (total, "That is the total time on test, $T$. One step remains."),
            (
                (sum(failures) + sold_at + running_at) / 3,
                "That is what you get if each group of suspensions counts once. Every unit adds its hours.",
            ),
            ((total - sum(failures)) / 3, "That leaves out the hours that the three failed alternators ran."),
            ((total - running * running_at) / 3, "That leaves out the alternators that are still working."),
            (total / 4, "That divides by one more than the number of failures."),
            (
                (3 + sold + running) * running_at / 3,
                f"That gives every alternator {running_at} hours. Each counts only until its record ends.",
            ),
        ],
        hints=[
            "A unit that was working when last seen is a suspension. It adds time, but no failure.",
            "Divide the total time of all the units by the number of failures.",
        ],
        solution=rf"""
            Every alternator adds its hours, whether it failed or not:

            $$T = {sum(failures)} + {sold} \times {sold_at} + {running} \times {running_at}
            = {total} \text{{ h}}$$

            Only three records end in a failure:

            $$\text{{MTTF}} = \frac{{T}}{{r}} = \frac{{{total}}}{{3}} = {tex(total / 3)} \text{{ h}}$$

            This is longer than any observed life. That is possible when most units have not failed.""",
    )


@define("10-shape-from-plot")
def shape_from_plot(draw: Draw) -> Problem:
    t1, t2 = draw(40, 25, 60, 5), draw(110, 80, 160, 10)
    f1, f2 = draw.pick(0.1, 0.05, 0.15), draw.pick(0.7, 0.6, 0.8, 0.9)
    y1, y2 = log(-log(1 - f1)), log(-log(1 - f2))
    run = log(t2 / t1)
    shape = (y2 - y1) / run
    draw.require(1.4 < shape < 5)
    scale = t2 * (-log(1 - f2)) ** (-1 / shape)
    return Quantity(
        title="The shape from a probability plot",
        statement=f"""
            Fatigue lives of valve springs lie along a straight line on a Weibull probability plot. The line
            passes through {100 * f1:.0f}% failed at {t1} thousand cycles, and {100 * f2:.0f}% failed at {t2}
            thousand cycles. Find the Weibull shape.""",
        ask="the shape",
        answer=shape,
        mistakes=[
            (1 / shape, "That is the slope upside down. Time goes along the horizontal axis."),
            (scale, slips.SCALE_SHAPE_SWAPPED),
            (log(f2 / f1) / run, r"That plots $\ln F$. The Weibull axis is $\ln[-\ln(1 - F)]$."),
            ((log(-log(f1)) - log(-log(f2))) / run, slips.F_FOR_R_GOAL),
            (
                (log(-log(f2)) - log(-log(f1))) / run,
                "A shape is never negative. It looks as if the fraction failed was used as the reliability.",
            ),
            ((y2 - y1) / log(t2 / t1, 10), "That mixes natural logarithms with those to base 10."),
        ],
        diagnoses=[
            (
                log10(log(1 - f2) / log(1 - f1)) / run,
                "That uses base 10 on the vertical axis, and natural logarithms on the horizontal axis.",
            ),
            ((y2 - y1) / (t2 - t1), r"That divides by the change in $t$. The horizontal axis is $\ln t$."),
            (
                (f2 - f1) / (t2 - t1),
                "That is the slope of $F$ against $t$. Neither axis of the plot is linear.",
            ),
            ((f2 - f1) / run, r"That uses the change in $F$. The vertical axis is $\ln[-\ln(1 - F)]$."),
            (
                log((1 - f1) / (1 - f2)) / run,
                r"That takes only one logarithm of $1 - F$. The axis is $\ln[-\ln(1 - F)]$.",
            ),
            (y2 - y1, r"That is the vertical change. Divide it by the change in $\ln t$."),
        ],
        hints=[
            r"Take logarithms of $1 - F = e^{-(t/\theta)^\beta}$ twice. What is plotted against what?",
            r"The shape is the slope of $\ln[-\ln(1 - F)]$ against $\ln t$.",
        ],
        solution=rf"""
            On the plot, $y = \ln[-\ln(1 - F)] = \beta \ln t - \beta \ln\theta$, so the slope is $\beta$.

            At $F = {f1}$, $y = {tex(y1)}$. At $F = {f2}$, $y = {tex(y2)}$.

            $$\beta = \frac{{y_2 - y_1}}{{\ln({t2}/{t1})}} = \frac{{{tex(y2 - y1)}}}{{{tex(run)}}}
            = {tex(shape)}$$

            The shape is above 1, so the springs wear out.""",
    )


@define("10-lower-limit")
def lower_limit(draw: Draw) -> Problem:
    total, r, percent = draw(24000, 10000, 50000, 1000), draw(4, 2, 8), draw.pick(90, 80, 95)
    tail = (100 - percent) / 200
    quantile = chi_square(1 - tail, 2 * r + 2)
    return Quantity(
        title="How low could the MTTF be?",
        statement=f"""
            A test of servo drives is stopped at a time fixed in advance, with {total} hours on test in all
            and {r} failures. The failure rate is constant. Find the lower end of the two-sided {percent}%
            confidence interval for the MTTF. (`scipy.stats.chi2.ppf(p, n)` gives the chi-square value with
            probability `p` below it, for `n` degrees of freedom.)""",
        ask="the lower limit",
        unit="hours",
        answer=2 * total / quantile,
        mistakes=[
            (total / r, "That is the point estimate. The lower limit lies below it."),
            (
                2 * total / chi_square(1 - tail, 2 * r),
                "That uses $2r$ degrees of freedom, which is for a test stopped at a failure.",
            ),
            (
                2 * total / chi_square(1 - 2 * tail, 2 * r + 2),
                "That is the one-sided limit. A two-sided interval leaves half the risk in each tail.",
            ),
            (2 * total / chi_square(tail, 2 * r), "That is the upper limit."),
            (
                total / quantile,
                NO_TWO,
            ),
        ],
        diagnoses=[
            (quantile, "That is the chi-square value. Now turn it into a limit on the MTTF."),
            (
                2 * total / chi_square(1 - tail / 2, 2 * r + 2),
                f"That leaves {50 * tail:g}% in each tail, which is for {100 - 100 * tail:g}% confidence. "
                f"Here the two tails share {100 - percent}%.",
            ),
            (
                2 * total / chi_square(tail, 2 * r + 2),
                "That is what you get with the chi-square value from the other tail. "
                "A low limit needs the large one: check which tail your table lists.",
            ),
            (
                2 * total / chi_square(1 - 2 * tail, 2 * r),
                "That is the one-sided limit for a test stopped at a failure. "
                "This interval is two-sided, and the test stopped at a fixed time.",
            ),
            (
                2 * total / chi_square(1 - tail, r),
                "That is what you get with $r$ degrees of freedom. "
                "A test that stops at a fixed time has $2r + 2$.",
            ),
            (
                2 * total / chi_square(1 - tail, r + 1),
                "That is what you get with $r + 1$ degrees of freedom, which is half the correct number.",
            ),
            (
                2 * total / chi_square(1 - tail, 2 * r + 1),
                "That is what you get with $2r + 1$ degrees of freedom, one too few.",
            ),
            (
                2 * total / r / quantile,
                "That is what you get with the estimate $T/r$ in place of the total time $T$.",
            ),
        ],
        hints=[
            r"Each limit is $2T/\chi^2$, where $T$ is the total time. A low limit needs a large $\chi^2$.",
            "With $r$ failures, a test stopped at a fixed time has $2r + 2$ degrees of freedom "
            "for the lower limit.",
            f"Leave {100 * tail:g}% of the probability above the chi-square value.",
        ],
        solution=rf"""
            The test stopped at a fixed time, so the lower limit has $2r + 2 = {2 * r + 2}$ degrees of
            freedom. Each tail holds {100 * tail:g}%, and `chi2.ppf({1 - tail:g}, {2 * r + 2})` is
            ${tex(quantile)}$.

            $$\text{{MTTF}}_L = \frac{{2T}}{{\chi^2}} = \frac{{{2 * total}}}{{{tex(quantile)}}}
            = {tex(2 * total / quantile)} \text{{ h}}$$

            The estimate is {total / r:.0f} h. With only {r} failures, the true MTTF may be far lower.""",
    )


@define("10-scale-estimate")
def scale_estimate(draw: Draw) -> Formula:
    return Formula(
        title="The scale when the shape is known",
        statement=r"""
            A type of cutting blade is known to have a Weibull life with shape 2. Three blades of
            a new steel are tested. Two fail, at times $t_1$ and $t_2$, and the third is still cutting at time
            $s$. Derive the maximum-likelihood estimate of the scale $\theta$.""",
        ask="the estimate",
        symbols=["t1", "t2", "s"],
        answer="sqrt((t1**2 + t2**2 + s**2)/2)",
        mistakes=[
            ("sqrt((t1**2 + t2**2)/2)", slips.SURVIVORS_LEFT_OUT),
            (
                "sqrt((t1**2 + t2**2 + s**2)/3)",
                "That treats the third blade as failed. It contributes $R$, not $f$.",
            ),
            ("(t1 + t2 + s)/2", slips.SHAPE_IGNORED),
            ("(t1**2 + t2**2 + s**2)/2", r"That is $\theta^2$. The scale is a time."),
        ],
        diagnoses=[
            ("sqrt(t1**2 + t2**2 + s**2)/2", "The number of failures belongs under the root, with the sum."),
            (
                "sqrt(t1**2 + t2**2 + s**2)",
                "That omits the number of failures. Each gives a factor $1/\\theta^2$ to $L$.",
            ),
            (
                "(t1 + t2)/2",
                "That is the mean of the two failures. It uses neither the shape nor the third blade.",
            ),
            (
                "(t1 + t2 + s)/3",
                "That is the mean of the three times. The third is not a life, and the shape is 2.",
            ),
            ("sqrt(2/(t1**2 + t2**2 + s**2))", r"That is $1/\theta$. The scale is a time."),
        ],
        hints=[
            "A failure contributes its density and a suspension its reliability: "
            r"$L = f(t_1)\,f(t_2)\,R(s)$.",
            r"With shape 2, $R = e^{-(t/\theta)^2}$ and $f = (2t/\theta^2)\,R$. Take the logarithm of $L$.",
            r"Differentiate with respect to $\theta$, set the result to zero, and solve.",
        ],
        solution=r"""
            The likelihood is $L = f(t_1)\,f(t_2)\,R(s)$, with $f = (2t/\theta^2)\,e^{-(t/\theta)^2}$. So

            $$\ln L = \ln(4 t_1 t_2) - 4\ln\theta - \frac{t_1^2 + t_2^2 + s^2}{\theta^2}$$

            Its derivative is $-4/\theta + 2(t_1^2 + t_2^2 + s^2)/\theta^3$, which is zero at

            $$\hat\theta = \sqrt{\frac{t_1^2 + t_2^2 + s^2}{2}}$$

            Every unit adds to the sum, but the denominator counts only the failures.""",
    )


@define("10-scale-in-numbers")
def scale_in_numbers(draw: Draw) -> Problem:
    t1 = draw(2.5, 1.5, 3.5, step=0.1)
    t2 = draw(4.8, 4, 5.5, step=0.1)
    s = draw(6, 6, 8, step=0.5)
    return scale_estimate(draw).in_numbers(
        Quantity,
        {"t1": t1, "t2": t2, "s": s},
        statement=f"""
            A type of cutting blade is known to have a Weibull life with shape 2. Three blades of a new
            steel are tested. Two fail, at {t1:g} and {t2:g} hours, and the third is still cutting at {s:g}
            hours. Find the maximum-likelihood estimate of the scale.""",
        ask="the estimate",
        unit="hours",
    )


@define("10-adjusted-rank")
def adjusted_rank(draw: Draw) -> Problem:
    removed, later = draw(3, 2, 6), draw(3, 2, 7)
    first, second = draw(310, 200, 400, 10), draw(780, 700, 950, 10)
    n = 2 + removed + later
    step = n / (later + 2)

    def position(rank: float, size: int = n) -> float:
        return (rank - 0.3) / (size + 0.4)

    return Probability(
        title="Repair this solution: a plotting position",
        statement=f"""
            A test starts with {n} hydraulic hoses. The first fails at {first} hours. Then {removed} working
            hoses are removed for another job. The second failure comes at {second} hours, and the other
            {later} hoses last longer. Points are plotted at $F = (i - 0.3)/(n + 0.4)$, where $i$ is the rank.
            A technician places the second failure:

            > It is number {removed + 2} in the sorted list of times, so $i = {removed + 2}$ and
            > $F = {position(removed + 2):.4f}$.

            Find the error and correct it.""",
        ask="the correct $F$ for the second failure",
        answer=position(1 + step),
        mistakes=[
            (position(removed + 2), "That is the technician's value. It counts the removed hoses as failed."),
            (position(2), "That assumes that none of the removed hoses would have failed first. Some might."),
            (
                position(2, n - removed),
                "That drops the removed hoses, although they survived the first failure.",
            ),
            (1 + step, "That is the adjusted rank. Now turn it into a plotting position."),
        ],
        diagnoses=[
            (
                position(ceil(1 + step)),
                "That is the position for a whole-number rank. Do not round an adjusted rank.",
            ),
            (
                position(1 + n / (later + 1)),
                "That is what you get if the step is divided by the hoses on test. "
                "Count them, including the hose that fails, and add one.",
            ),
            (
                position(1 + (n + 1) / (later + 2)),
                "That is what you get with $n + 1$ as the numerator. Subtract the previous rank.",
            ),
            (position(step), "That takes the step for the rank. Add the step to the previous rank."),
            (step, "That is the step in rank. Add it to the previous rank, and then find $F$."),
            ((1 + step) / n, "That is $i/n$, with the right rank. Use the formula in the statement."),
            (
                (1 + step) / (n + 1),
                "That is $i/(n + 1)$, a valid plotting position, but not the one in the statement.",
            ),
            (
                position(1 + step, n - removed),
                "The rank is right, but that leaves the removed hoses out of $n$.",
            ),
        ],
        hints=[
            "If the removed hoses had stayed, some might have failed earlier than this one. "
            "So its rank must be adjusted.",
            r"The rank rises by $(n + 1 - \text{previous rank})/(1 + m)$, where $m$ units are still on test "
            "just before this failure.",
        ],
        solution=rf"""
            The technician ranks the removed hoses as if they had failed. They are suspensions, so we need
            an adjusted rank. The first failure has rank 1, and {later + 1} hoses are on test just before the
            second:

            $$i = 1 + \frac{{{n} + 1 - 1}}{{1 + {later + 1}}} = {tex(1 + step)}$$

            $$F = \frac{{{tex(1 + step)} - 0.3}}{{{n} + 0.4}} = {tex(position(1 + step))}$$

            The rank lies between 2 (no removed hose would have failed first) and {removed + 2} (all
            would).""",
    )


@define("10-demonstration-test")
def demonstration_test(draw: Draw) -> Problem:
    mttf, days, percent = draw(20000, 10000, 50000, 2500), draw(90, 45, 120, 15), draw.pick(90, 80, 95)
    hours, risk = 24 * days, (100 - percent) / 100
    total = -mttf * log(risk)
    draw.require(0.1 < total / hours % 1 < 0.9)
    n = ceil(total / hours)
    return Count(
        title="Design decision: the size of a test",
        statement=f"""
            A customer wants proof, at {percent}% confidence (one-sided), that your smart meter's MTTF is at
            least {mttf} hours. The failure rate is constant. The test can run day and night for {days} days,
            and you plan to pass it with no failures at all. What is the smallest number of meters that you
            can put on test?""",
        ask="the number of meters",
        unit="meters",
        limit="at least",
        answer=n,
        mistakes=[
            (
                ceil(mttf / hours),
                "That makes the total time one MTTF, which gives only 63% confidence. "
                "If you took a logarithm, check that it was a natural one.",
            ),
            (
                ceil(-mttf * log(risk / 2) / hours),
                "That is for a two-sided interval. All the risk is on one side.",
            ),
            (ceil(total / days), slips.DAYS_FOR_HOURS),
            (n - 1, "It looks as if you rounded down, which leaves the total time slightly too low."),
        ],
        diagnoses=[
            (ceil(-mttf * log10(risk) / hours), BASE_TEN),
            (
                ceil(-mttf * log(1 - risk) / hours),
                "That is what you get with the confidence in place of the risk. "
                "A meter that only just meets the goal should rarely pass.",
            ),
            (
                ceil(2 * total / hours),
                r"That is what you get with $T = \chi^2 \times \text{MTTF}$. "
                r"The limit is $2T/\chi^2$, so half that time is enough.",
            ),
            (ceil(total), "That is the total time on test, in hours. Divide it among the meters."),
        ],
        hints=[
            "Suppose that the MTTF is exactly the required value. "
            "How likely is a total time $T$ with no failure?",
            rf"That probability, $e^{{-T/\text{{MTTF}}}}$, must be at most {risk}. Find $T$ first.",
        ],
        solution=rf"""
            A meter that only just meets the requirement should pass with probability {risk} at most:
            $e^{{-T/{mttf}}} \le {risk}$. So the total time on test must reach

            $$T = -{mttf} \ln {risk} = {tex(total)} \text{{ h}}$$

            Each meter gives ${days} \times 24 = {hours}$ h,
            and ${tex(total)}/{hours} = {tex(total / hours, 4)}$.
            Round up, to **{n} meters**. To be likely to pass, your true MTTF must be far above {mttf} h.""",
    )


@define("10-fit-a-file")
def fit_a_file(draw: Draw) -> Problem:
    from relkit import fit, read_life_data

    n, t = draw(3, 2, 6), draw(150, 80, 240, 5)
    data = read_life_data(course_folder() / "data" / "relays.csv")
    relay = fit.weibull(data).model
    dropped = fit.weibull(data.failures).model
    all_failed = fit.weibull([*data.failures, *data.suspensions]).model
    hazard = (t / relay.scale) ** relay.shape
    r = exp(-n * hazard)
    as_failures = "That is what you get if the relays that still worked are counted as failures."
    return Probability(
        title="From a file to a system",
        statement=f"""
            The file `data/relays.csv` holds a made-up endurance test of relays, in thousands of operations.
            Read it with relkit, and fit a Weibull by maximum likelihood. A controller has {n} of these
            relays, and needs them all. Find its reliability over {t} thousand operations.""",
        steps=[
            Quantity.step(
                r"the fitted shape $\beta$",
                relay.shape,
                mistakes=[
                    (dropped.shape, slips.SURVIVORS_LEFT_OUT),
                    (all_failed.shape, as_failures),
                ],
            ),
            Quantity.step(
                r"the fitted scale $\theta$, in thousands of operations",
                relay.scale,
                mistakes=[
                    (dropped.scale, slips.SURVIVORS_LEFT_OUT),
                    (all_failed.scale, as_failures),
                    (relay.mttf(), "That is the MTTF of the fitted relay, which is not its scale."),
                ],
            ),
        ],
        ask="the controller's reliability",
        needs_notebook=True,
        answer=r,
        mistakes=[
            (exp(-hazard), "That is the reliability of one relay. The controller needs them all."),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            (1 - (1 - exp(-hazard)) ** n, slips.PARALLEL_FOR_SERIES),
            (dropped.reliability(t) ** n, slips.SURVIVORS_LEFT_OUT),
            (all_failed.reliability(t) ** n, as_failures),
            (exp(-n * t / relay.scale), slips.SHAPE_IGNORED),
            (
                fit.exponential(data).model.reliability(t) ** n,
                "That comes from an exponential fit. Fit a Weibull: these relays wear out.",
            ),
            (
                exp(-n * relay.shape * t / relay.scale),
                r"That is what you get if $t/\theta$ is multiplied by $\beta$. Raise it to that power.",
            ),
            (
                exp(-((n * t / relay.scale) ** relay.shape)),
                r"That is what you get if the number of relays is raised to the power $\beta$ too.",
            ),
            (
                1 - n * hazard,
                r"That uses $R \approx 1 - H$, which holds only while the cumulative hazard $H$ is small.",
            ),
        ],
        hints=[
            'Use `data = rk.read_life_data("data/relays.csv")`, and then `rk.fit.weibull(data)`.',
            "The fit gives the shape, and the scale in the file's unit.",
            "The fit's `.model` is a part. Put the relays in `rk.Series`, and ask for its `.reliability`.",
        ],
        solution=rf"""
            With `data = rk.read_life_data("data/relays.csv")`, the file has {len(data.failures)} failures and
            {len(data.suspensions)} suspensions. `rk.fit.weibull(data)` gives $\beta = {tex(relay.shape)}$ and
            $\theta = {tex(relay.scale)}$ thousand operations. The relays are in series, so

            $$R = \exp\left[-{n} \left(\frac{{{t}}}{{{tex(relay.scale)}}}\right)^{{{tex(relay.shape)}}}\right]
            = {tex(r)}$$

            Before you rely on it, check that the points of the probability plot follow the line.""",
    )


@define("10-your-turn")
def your_turn(draw: Draw) -> Problem:
    n, r = draw(40, 30, 60, 5), draw(5, 4, 7)
    end, failed_hours = draw(3000, 2000, 4000, 500), r * draw(1300, 900, 1700, 100)
    total = failed_hours + (n - r) * end
    large, small = chi_square(0.975, 2 * r + 2), chi_square(0.025, 2 * r)
    lower, upper = 2 * total / large, 2 * total / small
    return Quantity(
        title="Your turn: limits for a batch of blowers",
        statement=rf"""
            A test of {n} blowers is stopped at {end} hours, a time fixed in advance. By then {r} have
            failed, and their lives add up to {failed_hours} hours. The failure rate is constant. Estimate the
            MTTF, and find its two-sided 95% limits. The first step is the total time on test:

            $$T = {failed_hours} + {n - r} \times {end} = {total} \text{{ h}}$$""",
        steps=[
            Quantity.step(
                "the estimate of the MTTF",
                total / r,
                unit="hours",
                mistakes=[
                    (failed_hours / r, slips.SURVIVORS_LEFT_OUT),
                    (total / n, "That divides by all the blowers. Divide by the failures only."),
                    (r / total, slips.RATE_FOR_MTTF),
                ],
            ),
            Quantity.step(
                r"the $\chi^2$ value for the lower limit",
                large,
                mistakes=[
                    (
                        chi_square(0.975, 2 * r),
                        "That has $2r$ degrees of freedom. This test stopped at a fixed time.",
                    ),
                    (chi_square(0.95, 2 * r + 2), "That leaves 5% in one tail. Each tail should have 2.5%."),
                    (
                        chi_square(0.025, 2 * r + 2),
                        "That is from the other tail. A low limit needs a large value.",
                    ),
                    (small, "That is the value for the upper limit. A low limit needs a large value."),
                ],
            ),
            Quantity.step(
                "the lower limit",
                lower,
                unit="hours",
                mistakes=[
                    (lower / 2, NO_TWO),
                    (
                        2 * total / chi_square(0.975, 2 * r),
                        "That has $2r$ degrees of freedom, and not $2r + 2$.",
                    ),
                ],
            ),
        ],
        ask="the upper limit",
        unit="hours",
        answer=upper,
        mistakes=[
            (
                2 * total / chi_square(0.025, 2 * r + 2),
                "That has $2r + 2$ degrees of freedom, which only the lower limit has.",
            ),
            (2 * total / chi_square(0.05, 2 * r), "That leaves 5% in one tail. Each tail should have 2.5%."),
        ],
        diagnoses=[
            (upper / 2, NO_TWO),
            (small, "That is the chi-square value. Now turn it into a limit on the MTTF."),
            (
                2 * total / r - lower,
                "That puts both limits equally far from the estimate. They are not symmetrical.",
            ),
        ],
        hints=[
            "Divide the total time by the number of failures.",
            "Take $2r + 2$ degrees of freedom, and probability 0.975 below: use a table, or `chi2.ppf`.",
            r"Each limit is $2T/\chi^2$.",
            "The upper limit has $2r$ degrees of freedom, and probability 0.025 below.",
        ],
        solution=rf"""
            The estimate is $T/r = {total}/{r} = {tex(total / r)}$ h. The lower limit has {2 * r + 2} degrees
            of freedom, and the upper has {2 * r}:

            $$\frac{{2T}}{{\chi^2_{{0.975}}({2 * r + 2})}} = \frac{{{2 * total}}}{{{tex(large)}}}
            = {tex(lower)} \text{{ h}}$$

            $$\frac{{2T}}{{\chi^2_{{0.025}}({2 * r})}} = \frac{{{2 * total}}}{{{tex(small)}}}
            = {tex(upper)} \text{{ h}}$$

            They are a factor of {upper / lower:.1f} apart, because they come from only {r} failures.""",
    )

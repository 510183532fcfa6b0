"""Lesson 18: grouped data, lines on probability paper, and tests of fit."""

from dataclasses import replace
from math import exp, log, sqrt
from statistics import fmean, linear_regression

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

from . import common_slips as slips


@define("18-grouped-hazard")
def grouped_hazard(draw: Draw) -> Problem:
    n, width = draw(200, 160, 300, 20), draw.pick(250, 100, 200, 500)
    first, second, third = draw(22, 15, 30), draw(31, 25, 40), draw(42, 35, 50)
    start = n - first - second
    f, h = third / n / width, third / start / width
    no_width = "That is a probability for the whole interval. Divide by its width to get a rate."
    return Quantity(
        title="Rates from counts",
        statement=f"""
            A test starts with {n} fans, and none is removed. They are inspected every {width} hours. In the
            first three intervals, {first}, {second} and {third} fans fail. Estimate $R$, $f$ and $h$ for the
            third interval. For $h$, use the number of fans that work at the start of that interval.""",
        steps=[
            Probability.step(
                "the reliability at the end of the third interval",
                (start - third) / n,
                mistakes=[
                    (1 - third / n, "That counts only the failures of the third interval. Count all three."),
                    (1 - third / start, "That is for a fan that has already survived two intervals."),
                ],
            ),
            Quantity.step(
                "the density $f$",
                f,
                unit="per hour",
                mistakes=[
                    (third / n, no_width),
                    (h, "That divides by the fans still working. The density divides by all the fans."),
                ],
            ),
        ],
        ask="the hazard rate $h$",
        unit="per hour",
        answer=h,
        mistakes=[
            (third / start, no_width),
            (third / (start - third) / width, "That divides by the fans at the end of the interval."),
            (h / 3, "That divides by the time since the test began. Divide by the width of one interval."),
        ],
        not_asked=[
            (
                third / (start - third / 2) / width,
                "That uses the mean number of working fans. Here, use the number at the start.",
            )
        ],
        hints=[
            "First count the fans that work at the start and at the end of the third interval.",
            "Both rates are failures per fan per hour. For $f$ count all fans, and for $h$ the working ones.",
        ],
        solution=rf"""
            The third interval starts with {start} fans and ends with {start - third}. So
            $R = {start - third}/{n} = {tex((start - third) / n)}$, and

            $$f = \frac{{{third}}}{{{n} \times {width}}} = {tex(f)} \text{{ per hour}}$$

            $$h = \frac{{{third}}}{{{start} \times {width}}} = {tex(h)} \text{{ per hour}}$$""",
    )


@define("15-life-table")
def life_table(draw: Draw) -> Problem:
    n = draw(200, 150, 300, 10)
    d1, w1, d2, w2 = draw(14, 10, 24), draw(40, 30, 60, 2), draw(27, 20, 36), draw(36, 24, 44, 2)
    n2 = n - d1 - w1

    def survival(weight: float, start: int = n2) -> float:
        return (1 - d1 / (n - weight * w1)) * (1 - d2 / (start - weight * w2))

    first, second = 1 - d1 / (n - w1 / 2), 1 - d2 / (n2 - w2 / 2)
    return Probability(
        title="A life table for rental bicycles",
        statement=f"""
            A rental company starts with {n} new bicycles. In the first year {d1} hubs fail, and {w1} other
            bicycles are sold with working hubs. In the second year {d2} more fail, and {w2} more are sold.
            Sales are spread evenly through each year. Use a life table to estimate the probability that a
            hub lasts two years.""",
        ask="the reliability at two years",
        answer=first * second,
        mistakes=[
            (1 - (d1 + d2) / n, "That is what you get if every bicycle that was sold lasted both years."),
            (survival(0), "That keeps a sold bicycle at risk for all its last year. It counts for half."),
            (survival(1), "That gives a sold bicycle no time at risk in its last year. It counts for half."),
            ((n2 - d2 - w2) / n, "That is the fraction still in use. A sale is not a failure."),
        ],
        diagnoses=[
            (second, "That is for a hub that has lasted the first year. Multiply by $R$ at one year."),
            (first, "That is the reliability at one year. Now include the second year."),
            (first + second - 1, "That adds the probabilities of failure. Multiply those of survival."),
            (
                survival(0.5, n - d1),
                "That starts the second year with the bicycles already sold still in it.",
            ),
        ],
        hints=[
            "Find the probability of surviving each year for a hub that starts it, and multiply.",
            "The number at risk is the number that start the year, minus half of those sold during it.",
        ],
        solution=rf"""
            The first year starts with {n}, so {n} − {w1}/2 = {n - w1 // 2} are at risk. The second starts
            with {n2}, so {n2} − {w2}/2 = {n2 - w2 // 2} are at risk.

            $$R(2) = \left(1 - \frac{{{d1}}}{{{n - w1 // 2}}}\right)
            \left(1 - \frac{{{d2}}}{{{n2 - w2 // 2}}}\right) = {tex(first * second)}$$""",
    )


@define("18-first-rank")
def first_rank(draw: Draw) -> Formula:
    return Formula(
        title="The exact median rank of the first failure",
        statement="""
            A test has $n$ independent units. Let $U$ be the fraction of the whole population that has failed
            at the time of the test's first failure. Derive the median of $U$ exactly.""",
        ask="the median",
        symbols={"n": (5, 50)},
        answer="1 - (1/2)**(1/n)",
        mistakes=[
            ("1/(n + 1)", "That is the mean of $U$. Its median is a little lower."),
            ("(1/2)**(1/n)", "That is the fraction that survives, or the median rank of the last failure."),
        ],
        diagnoses=[
            ("(1 - 0.3)/(n + 0.4)", "That is Benard's approximation. The question asks for the exact value."),
            ("1 - (1/2)**n", "To undo a power $n$, take the power $1/n$."),
            ("1/n", "That is the fraction of the sample that has failed, not of the population."),
            ("log(2)/n", "That is the cumulative hazard at the median. Now find the fraction failed."),
        ],
        hints=[
            "$U$ is above $u$ only if all the units survive the time at which $F = u$.",
            "Each unit survives that time with probability $1 - u$. Set the probability for all to one half.",
        ],
        solution=r"""
            $U$ is above $u$ only if all $n$ units survive, so $P(U > u) = (1 - u)^n$. At the median this is
            one half:

            $$u = 1 - (1/2)^{1/n}$$

            For 10 units it is 0.0670, and Benard's formula gives 0.0673.""",
    )


@define("18-first-rank-in-numbers")
def first_rank_in_numbers(draw: Draw) -> Problem:
    n, units = draw(8, 4, 25), draw.pick("relays", "pumps", "springs", "bearings", "lamps")
    twin = first_rank(draw).in_numbers(
        Probability,
        {"n": n},
        statement=f"""
            A test has {n} independent {units}. Let $U$ be the fraction of the whole population that has
            failed at the time of the first failure. Find the median of $U$, called the median rank.""",
        ask="the median rank",
    )
    (benard, _), *others = twin.diagnoses
    return replace(twin, diagnoses=others, approximations=[(benard, "That is Benard's approximation.")])


@define("18-lognormal-line")
def lognormal_line(draw: Draw) -> Problem:
    lives = [draw(17, 14, 26), draw(52, 44, 56), draw(60, 58, 70), draw(85, 75, 95), draw(270, 180, 280, 5)]
    x, z = [log(life) for life in lives], [-1.128, -0.482, 0, 0.482, 1.128]
    slope, middle = linear_regression(x, z).slope, fmean(x)
    squares = sum((value - middle) ** 2 for value in x)
    x_on_z, likelihood, deviation = linear_regression(z, x).slope, sqrt(squares / 5), sqrt(squares / 4)
    # Near σ = 1, another valid method can give the same number as the mistake of entering the slope.
    draw.require(all(abs(value / slope - 1) > 0.02 for value in (x_on_z, likelihood, deviation)))
    return Quantity(
        title="A line on lognormal paper",
        statement=rf"""
            Five springs fail at {listed(lives)} thousand cycles. Their median ranks give the standard normal
            values $z = -1.128$, $-0.482$, $0$, $0.482$ and $1.128$. Fit a lognormal by least squares of $z$
            on $\ln t$.""",
        steps=[
            Quantity.step(
                "the fitted median life",
                exp(middle),
                unit="thousand cycles",
                mistakes=[
                    (middle, r"That is the mean of $\ln t$. Take its exponential."),
                    (fmean(lives), "That is the mean of the lives. Work with their logarithms."),
                ],
                diagnoses=[(lives[2], "That is the middle life of the sample. Use the fitted line.")],
            )
        ],
        ask=r"the fitted $\sigma$",
        answer=1 / slope,
        mistakes=[
            (slope, r"That is the slope of the line, which is $1/\sigma$."),
            (1 / slope / log(10), "That uses logarithms to base 10. The formula needs natural logarithms."),
            (1 / linear_regression(lives, z).slope, r"That uses normal paper. Use $\ln t$ in place of $t$."),
        ],
        not_asked=[
            (x_on_z, r"That is least squares of $\ln t$ on $z$. Here $z$ is the $y$."),
            (likelihood, "That is the maximum-likelihood estimate. Here, use least squares."),
            (deviation, r"That is the standard deviation of $\ln t$. Here, use least squares."),
        ],
        hints=[
            r"With $x = \ln t$, the line is $z = (x - \mu)/\sigma$. It passes through the two means.",
            r"The mean of $z$ is zero, so the slope is $\sum xz / \sum (x - \bar x)^2$.",
        ],
        solution=rf"""
            Let $x = \ln t$. The mean of $z$ is zero, so the line has $z = 0$ at $\bar x = {tex(middle)}$. The
            median is $e^{{\bar x}} = {tex(exp(middle))}$ thousand cycles. The slope is $1/\sigma$, so

            $$\sigma = \frac{{\sum (x - \bar x)^2}}{{\sum xz}}
            = \frac{{{tex(squares)}}}{{{tex(slope * squares)}}} = {tex(1 / slope)}$$""",
    )


@define("18-last-cell")
def last_cell(draw: Draw) -> Problem:
    width = draw(100, 50, 400, 50)
    observed = [draw(27, 24, 32), draw(22, 18, 26), draw(16, 13, 19), draw(15, 12, 18)]
    n, mean = sum(observed), round(width * draw(1.9, 1.8, 2.0, 0.1))
    closed = [n * (exp(-k * width / mean) - exp(-(k + 1) * width / mean)) for k in range(4)]
    expected = [*closed[:3], n * exp(-3 * width / mean)]

    def statistic(values: list[float]) -> float:
        return sum((o - e) ** 2 / e for o, e in zip(observed, values, strict=True))

    answer = statistic(expected)
    draw.require(abs(answer - 5.99) > 0.2)
    return Quantity(
        title="Repair this solution: a chi-square test",
        statement=rf"""
            The lives of {n} fuses are counted in four cells, each {width} hours wide, starting from zero. The
            counts are {listed(observed)}. An exponential is fitted to the same lives, and has a mean of
            {mean} hours. A student tests the fit:

            > Each cell expects $n[R(a) - R(b)]$ failures, which gives
            > {listed(f"{e:.3f}" for e in closed)}. So $\chi^2 = {tex(statistic(closed))}$.

            Find the error and correct it.""",
        steps=[
            Count.step(
                "the number of degrees of freedom",
                2,
                unit="degrees of freedom",
                mistakes=[
                    (3, "That forgets the fitted mean, which removes one more degree of freedom."),
                    (4, "That is the number of cells. The fixed total and the fit each remove one."),
                    (1, "That is for two fitted parameters. The exponential has only one."),
                ],
            )
        ],
        ask=r"the correct $\chi^2$",
        answer=answer,
        mistakes=[
            (statistic(closed), "That is the student's value. Add up the expected counts: some are missing."),
            (
                sum((o - e) ** 2 / o for o, e in zip(observed, expected, strict=True)),
                "That divides by the observed counts. Divide by the expected counts.",
            ),
        ],
        diagnoses=[
            (
                statistic([e * n / sum(closed) for e in closed]),
                "That shares the missing count among all the cells. It belongs to the last cell alone.",
            ),
            (
                answer - (observed[3] - expected[3]) ** 2 / expected[3],
                "That leaves out the last cell. Keep it, with no upper end.",
            ),
        ],
        hints=[
            "The expected counts must have the same total as the observed counts.",
            "The model allows lives of any length. So the last cell has no upper end, and expects $nR(a)$.",
        ],
        solution=rf"""
            The last cell must be open-ended. It expects
            ${n}\,e^{{-{3 * width}/{mean}}} = {tex(expected[3])}$ failures, and the other cells do not change.

            $$\chi^2 = \sum \frac{{(O - E)^2}}{{E}} = {tex(answer)}$$

            There are $4 - 1 - 1 = 2$ degrees of freedom, so the critical value at the 5% level is 5.99. The
            exponential is {"rejected" if answer > 5.99 else "not rejected"}.""",
    )


@define("18-bartlett")
def bartlett(draw: Draw) -> Problem:
    lives = [draw(usual, usual - 8, usual + 8) for usual in (38, 61, 80, 97, 124, 160)]
    log_mean, mean_log = log(fmean(lives)), fmean(map(log, lives))
    answer = 12 * (log_mean - mean_log) / (1 + 7 / 36)
    draw.require(abs(answer - 1.145) > 0.05)
    verdict = "reject the exponential" if answer < 1.145 else "do not reject it"
    reason = "A small $B$ means less scatter than an exponential has, which suggests wear."
    options = {
        "reject the exponential": "Reject only if $B$ is outside the two critical values.",
        "do not reject it": "The test has two tails. Compare $B$ with the lower critical value too.",
    }
    return Quantity(
        title="Bartlett's test",
        statement=rf"""
            All six drill bits in a test fail, after {listed(lives)} holes. Test for a constant failure rate
            at the 10% level. The critical values for 5 degrees of freedom are 1.145 and 11.07. If $r$ lives
            have a mean $m$, and their logarithms have a mean $g$, then

            $$B = 2r(\ln m - g)/[1 + (r + 1)/(6r)]$$

            Find $B$ before you choose the result.""",
        steps=[
            Choice.step(
                "the result of the test",
                verdict,
                options=options
                | {verdict: reason if answer < 1.145 else "$B$ is between the two critical values."},
            )
        ],
        ask="the statistic $B$",
        answer=answer,
        mistakes=[
            (12 * (log_mean - mean_log), "That is the numerator only. Divide by the correction term."),
            (answer / log(10), "That uses logarithms to base 10. The formula needs natural logarithms."),
            (answer / 2, "It looks as if the factor 2 is missing from the numerator."),
        ],
        hints=[
            "For $g$, take the natural logarithm of each life first, and then their mean.",
            "The two terms are close together, so keep all their digits until you subtract.",
        ],
        solution=rf"""
            Here $r = 6$, $\ln m = {tex(log_mean, 6)}$ and $g = {tex(mean_log, 6)}$.

            $$B = \frac{{12 \times {tex(log_mean - mean_log)}}}{{1 + 7/36}} = {tex(answer)}$$

            This is {"below" if answer < 1.145 else "above"} 1.145, and below 11.07. So {verdict}.
            {reason}""",
    )


@define("18-warranty")
def warranty(draw: Draw) -> Problem:
    scale, shape = draw(60, 40, 90, 2), draw(2.2, 1.8, 3.0, 0.1)
    median, sigma, mean = round(scale * exp(-0.55 / shape)), round(1.25 / shape, 2), round(0.89 * scale)
    a_exp, a_weibull = draw(4.1, 3.5, 5.5, 0.1), draw.pick(0.52, 0.61, 0.94, 1.08)
    a_lognormal = draw(0.34, 0.25, 0.45, 0.01)
    weibull, lognormal = scale * (-log(0.95)) ** (1 / shape), median * exp(-1.645 * sigma)
    both = a_weibull < 0.74
    answer, remain = (weibull, "Weibull and lognormal") if both else (lognormal, "lognormal only")
    replies = {
        "all three": "A model is rejected if its statistic is above its critical value.",
        "Weibull and lognormal": "Compare the Weibull's statistic with its own critical value.",
        "lognormal only": "The lognormal fits best, but the test does not reject every other model.",
        "exponential only": "A large statistic means a large distance from the data, and so a poor fit.",
    }
    return Quantity(
        title="Design decision: a warranty period",
        statement=rf"""
            Three models are fitted to 30 pump lives, in months, and tested by Anderson–Darling.

            | Model | $A^2$ | Critical value |
            |:--|--:|--:|
            | Exponential, mean {mean} | {a_exp} | 1.28 |
            | Weibull, scale {scale}, shape {shape} | {a_weibull} | 0.74 |
            | Lognormal, median {median}, $\sigma$ of {sigma} | {a_lognormal} | 0.73 |

            At most 5% of pumps may fail under warranty, according to every fitted model that is not rejected.
            Find the longest warranty period. Use $\Phi^{{-1}}(0.05) = -1.645$.""",
        steps=[
            Choice.step(
                "the models that are not rejected",
                remain,
                options=replies | {remain: "Keep each model whose statistic is below its critical value."},
            )
        ],
        ask="the warranty period",
        unit="months",
        limit="at most",
        answer=answer,
        mistakes=[
            (-mean * log(0.95), "That comes from the exponential, which the test rejects."),
            (
                lognormal,
                "That comes from the lognormal. Another model remains, and it gives a shorter period.",
            )
            if both
            else (weibull, "That comes from the Weibull, which the test rejects."),
        ],
        diagnoses=[
            (scale * (-log(0.05)) ** (1 / shape) if both else median * exp(1.645 * sigma), slips.F_FOR_R_GOAL)
        ],
        hints=[
            "Reject each model whose statistic is above its critical value.",
            "For each remaining model, find the time at which 5% have failed. Take the shortest.",
        ],
        solution=rf"""
            The exponential is rejected, and the lognormal is not. The Weibull is {"not " * both}rejected. The
            times at which 5% have failed are

            $$t_{{\text{{Weibull}}}} = {scale}\,(-\ln 0.95)^{{1/{shape}}} = {tex(weibull)}$$

            $$t_{{\text{{lognormal}}}} = {median}\,e^{{-1.645 \times {sigma}}} = {tex(lognormal)}$$

            The shortest among the remaining models is ${tex(answer)}$ months. This is an estimate: a lower
            confidence limit would be shorter.""",
    )


@define("18-your-turn")
def your_turn(draw: Draw) -> Problem:
    lives = [
        draw(62, 40, 75),
        draw(85, 78, 95),
        draw(110, 100, 125),
        draw(143, 130, 165),
        draw(200, 170, 290, 5),
    ]
    mean = fmean(lives)
    F = [1 - exp(-life / mean) for life in lives]
    above = max((i + 1) / 5 - value for i, value in enumerate(F))
    below = max(value - i / 5 for i, value in enumerate(F))
    draw.require(below > above + 0.02 and abs(below - 0.442) > 0.01)
    verdict = "reject the exponential" if below > 0.442 else "do not reject it"
    replies = {
        "reject the exponential": "Reject only if the larger distance is above the critical value.",
        "do not reject it": "The mean was fitted to these lives, so the standard table does not apply.",
    }
    return Quantity(
        title="Your turn: a KS test by hand",
        statement=rf"""
            Five seals fail at {listed(lives)} hours. Fit an exponential, and make a Kolmogorov–Smirnov test
            at the 5% level. The critical value is 0.563 in the standard table, and 0.442 for a fitted
            exponential. Find $D$ before you choose the result. The first step is the fitted mean:

            $$\text{{MTTF}} = \frac{{{sum(lives)}}}{{5}} = {tex(mean)} \text{{ h}}$$""",
        steps=[
            Probability.step(
                "the model's $F$ at the third life",
                F[2],
                mistakes=[(1 - F[2], slips.R_FOR_F)],
                diagnoses=[(2.7 / 5.4, "That is the median rank. Use the fitted exponential.")],
            ),
            Quantity.step(
                "the largest value of $i/n - F_i$",
                above,
                mistakes=[(below, "That is measured from the bottom of a step. Here, use the top, $i/n$.")],
                diagnoses=[(F[0] - 0.2, "That is $F_i - i/n$ at the first life. Keep the signs.")],
            ),
            Choice.step(
                "the result of the test",
                verdict,
                options=replies | {verdict: "The critical value is 0.442, because the mean was fitted."},
            ),
        ],
        ask="the statistic $D$",
        answer=below,
        mistakes=[
            (above, "That checks only the top of each step. Also check the bottom, $F_i - (i - 1)/n$."),
            (
                max(abs(value - (i + 0.7) / 5.4) for i, value in enumerate(F)),
                "That measures from the median ranks. This test uses $i/n$ and $(i - 1)/n$.",
            ),
        ],
        hints=[
            r"Find $F_i = 1 - e^{-t_i/\text{MTTF}}$ at each of the five lives.",
            "Make two columns, $i/n - F_i$ and $F_i - (i - 1)/n$. $D$ is the largest value in either.",
            "Was the curve chosen before the lives were seen, or fitted to them?",
        ],
        solution=rf"""
            At the five lives, the model's $F$ is {listed(f"{value:.4f}" for value in F)}. The largest
            $i/n - F_i$ is ${tex(above)}$, and the largest $F_i - (i - 1)/n$ is ${tex(below)}$. So
            $D = {tex(below)}$.

            The mean was fitted, so compare $D$ with 0.442: {verdict}. With only five lives, the test often
            fails to detect a wrong model.""",
    )

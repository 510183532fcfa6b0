"""Lesson 12: wear and overload."""

from math import exp, hypot, log, sqrt
from statistics import NormalDist

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

Phi, z_for = NormalDist().cdf, NormalDist().inv_cdf

SPREADS_ADDED = "That is what you get by adding the two standard deviations. Add their squares instead."
SPREADS_SUBTRACTED = (
    "That is what you get by subtracting the variances. They add, even in a difference: variation in "
    "either one can cause a failure."
)
STRESS_FIXED = "That treats the load as always equal to its mean. It varies too."
STRENGTH_FIXED = "That treats the strength as always equal to its mean. It varies too."
TWO_TAILS = "That is what you get by sharing the risk between both tails. Only one tail is a failure."


def table_will_do(z: float) -> bool:
    """Whether a table of Φ, with two decimals in z and four in Φ, gives an answer that is accepted."""
    return abs(round(Phi(-round(abs(z), 2)), 4) / Phi(-abs(z)) - 1) < 0.004


@define("12-saw-chain")
def saw_chain(draw: Draw) -> Problem:
    mean, sigma, t = draw(120, 110, 160, 2), draw(25, 16, 30), draw(90, 70, 100, 2)
    z = (t - mean) / sigma
    draw.require(-2.2 < z < -0.5 and table_will_do(z))
    return Probability(
        title="A saw chain",
        statement=f"""
            The chain of a saw has a normal life, with a mean of {mean} hours and a standard deviation
            of {sigma} hours. Find the reliability of a new chain for a job of {t} hours.""",
        ask="the reliability",
        answer=Phi(-z),
        mistakes=[
            (Phi(z), slips.F_FOR_R),
            (exp(-t / mean), "That is for a constant hazard with this mean. A chain wears out."),
            (Phi(-z / sigma), r"That is what you get by dividing by $\sigma^2$. Divide by $\sigma$ itself."),
        ],
        diagnoses=[
            (Phi(-z) - 0.5, "That is the area between the mean and $z$ only. Add the half beyond the mean."),
            (-z, r"That is the size of $z$. Next, look up $\Phi$."),
        ],
        hints=[
            r"How many standard deviations from the mean is the end of the job? That is "
            r"$z = (t - \mu)/\sigma$.",
            r"$R = 1 - \Phi(z)$, which is $\Phi(-z)$. Use a table, or `stats.norm.cdf`.",
        ],
        solution=rf"""
            $$z = \frac{{{t} - {mean}}}{{{sigma}}} = {tex(z)}, \qquad
            R = 1 - \Phi(z) = \Phi({tex(-z)}) = {tex(Phi(-z))}$$

            The job ends before the mean life, so the answer has to be above a half.""",
    )


@define("12-battery-spread")
def battery_spread(draw: Draw) -> Problem:
    mean, t, percent = draw(60, 50, 72), draw(36, 24, 42, 6), draw.pick(4, 1, 2, 3, 5)
    z = z_for(1 - percent / 100)
    return Quantity(
        title="How much may battery life vary?",
        statement=f"""
            A car battery has a normal life with a mean of {mean} months. It is guaranteed for {t} months,
            and no more than {percent}% may fail in that time. What is the largest standard deviation that the
            maker can allow?""",
        ask="the standard deviation",
        unit="months",
        limit="at most",
        answer=(mean - t) / z,
        mistakes=[
            ((mean - t) / z_for(1 - percent / 200), TWO_TAILS),
            (
                (mean - t) * z,
                r"That multiplies the difference by $z$. The difference *is* $z$ standard deviations.",
            ),
            (
                (mean - t) / (1 - percent / 100),
                "That is what you get by dividing by the probability. First find the $z$ that goes with it.",
            ),
        ],
        diagnoses=[
            (t / z, "That measures the guarantee from zero. Measure it from the mean."),
            (((mean - t) / z) ** 2, "That is the variance. Take its square root."),
        ],
        hints=[
            r"Read the table backwards: which $z$ leaves this fraction in one tail? `stats.norm.ppf` does "
            r"the same.",
            "The end of the guarantee must lie that many standard deviations below the mean.",
        ],
        solution=rf"""
            $\Phi(z) = {tex(1 - percent / 100)}$ at $z = {tex(z)}$. The guarantee must end that many standard
            deviations below the mean:

            $$\sigma = \frac{{{mean} - {t}}}{{{tex(z)}}} = {tex((mean - t) / z)} \text{{ months}}$$""",
    )


@define("12-mean-for-median")
def mean_for_median(draw: Draw) -> Problem:
    mean, sigma, t = draw(8000, 6000, 9000, 500), draw(0.8, 0.6, 1.0, 0.1), draw(2100, 1500, 3000, 100)
    median = mean * exp(-(sigma**2) / 2)
    z, wrong_z = log(t / median) / sigma, log(t / mean) / sigma
    draw.require(wrong_z > -2.2 and z < -0.3 and table_will_do(z))
    return Probability(
        title="Repair this solution: a cracked bracket",
        statement=rf"""
            A bracket fails by fatigue. Its life is lognormal, with an MTTF of {mean} hours, and the logarithm
            of the life has a standard deviation of {tex(sigma)}. A colleague finds the probability of failure
            within {t} hours:

            > $z = \ln({t}/{mean})/{tex(sigma)} = {tex(wrong_z, 4)}$, so $F = {tex(Phi(wrong_z), 4)}$.

            In use, many more fail. Find the mistake and correct it.""",
        ask="the correct probability of failure",
        answer=Phi(z),
        mistakes=[
            (
                Phi(wrong_z),
                "That puts the mean where the median belongs. The median is the shorter of the two.",
            ),
            (Phi(wrong_z - sigma / 2), "That is what you get with a median above the mean. It lies below."),
            (1 - Phi(z), slips.R_FOR_F),
        ],
        diagnoses=[
            (
                Phi(wrong_z + sigma),
                r"That is what you get with $e^{\sigma^2}$. The exponent is $\sigma^2/2$.",
            ),
            (Phi(z / log(10)), r"That is what you get with $\log_{10}$ in place of $\ln$."),
        ],
        hints=[
            "In the logarithm, is $t$ divided by the mean or by the median? Which were you given?",
            r"The MTTF is $m\,e^{\sigma^2/2}$. Find the median $m$ from it, and start again.",
        ],
        solution=rf"""
            The formula needs the median, and the colleague used the mean.

            $$m = {mean}\,e^{{-{tex(sigma)}^2/2}} = {tex(median)} \text{{ h}}$$

            $$z = \frac{{\ln({t}/{tex(median)})}}{{{tex(sigma)}}} = {tex(z)}, \qquad F = \Phi(z) =
            {tex(Phi(z))}$$

            That is {Phi(z) / Phi(wrong_z):.1f} times the colleague's value.""",
    )


@define("12-guaranteed-liner")
def guaranteed_liner(draw: Draw) -> Problem:
    start, scale = draw(400, 200, 600, 50), draw(1500, 1000, 2000, 100)
    shape, goal = draw(1.8, 1.4, 2.6, 0.2), draw.pick(0.95, 0.9, 0.98)
    share = (-log(goal)) ** (1 / shape)
    return Quantity(
        title="A liner with a guaranteed life",
        statement=f"""
            The liner of a pipe cannot wear out in its first {start} hours. Counted from then, its
            life is Weibull, with a scale of {scale} hours and a shape of {tex(shape)}. At what age,
            counted from new, has its reliability fallen to {goal}?""",
        ask="the design life",
        unit="hours",
        answer=start + scale * share,
        mistakes=[
            (scale * share, "That is the time counted from the end of the guaranteed life. Count from new."),
            (start + scale * (-log(1 - goal)) ** (1 / shape), slips.F_FOR_R_GOAL),
            (start - scale * log(goal), slips.SHAPE_IGNORED),
        ],
        diagnoses=[
            ((start + scale) * share, "That adds the guaranteed life to the scale. It shifts the curve."),
            (
                start + (scale - start) * share,
                "That subtracts the guaranteed life from the scale. The scale does not change.",
            ),
        ],
        hints=[
            r"After the guaranteed life $\gamma$, $R = \exp(-((t - \gamma)/\theta)^\beta)$.",
            r"Solve for $t - \gamma$ as for any Weibull life, and then for $t$.",
        ],
        solution=rf"""
            $$t = \gamma + \theta\,(-\ln R)^{{1/\beta}} = {start} + {scale} \times {tex(share)}
            = {tex(start + scale * share)} \text{{ h}}$$""",
    )


@define("12-exponential-overload")
def exponential_overload(draw: Draw) -> Formula:
    return Formula(
        title="Stress and strength with long tails",
        statement="""
            The peak current in a fuse is exponentially distributed, with mean $a$. The largest current that
            the fuse can carry is also exponential, with mean $b$, and is independent of it. Derive the
            probability that the fuse fails.""",
        ask="the probability of failure",
        symbols=["a", "b"],
        answer="a/(a + b)",
        mistakes=[
            ("b/(a + b)", "That is the probability that the fuse survives. Are $a$ and $b$ rates, or means?"),
            ("exp(-b/a)", STRENGTH_FIXED),
            ("1 - exp(-a/b)", STRESS_FIXED),
        ],
        diagnoses=[
            ("a/b", "That is one over the safety factor, which is close only if the factor is large.")
        ],
        hints=[
            r"The current has the density $e^{-x/a}/a$. The fuse survives a current $x$ with probability "
            r"$e^{-x/b}$.",
            "Integrate their product over all $x$ to get the reliability.",
        ],
        solution=r"""
            $$R = \int_0^\infty \frac{1}{a}\,e^{-x/a}\,e^{-x/b}\,dx = \frac{1/a}{1/a + 1/b} = \frac{b}{a + b},
            \qquad F = \frac{a}{a + b}$$

            With so much variation, even a part with a safety factor of ten fails one time in eleven.""",
    )


@define("12-overload-in-numbers")
def overload_in_numbers(draw: Draw) -> Problem:
    a, b = draw(12, 8, 20), draw(40, 30, 70, 2)
    return exponential_overload(draw).in_numbers(
        Probability,
        {"a": a, "b": b},
        statement=f"""
            The peak current in a fuse is exponentially distributed, with a mean of $a = {a}$ amperes. The
            largest current that the fuse can carry is also exponential, with a mean of $b = {b}$ amperes, and
            is independent of it. Find the probability that the fuse fails.""",
        ask="the probability of failure",
    )


@define("12-anchor-bolt")
def anchor_bolt(draw: Draw) -> Problem:
    load, s_load, s_bolt = draw(50, 35, 70), draw(12, 9, 15), draw(5, 4, 8)
    one_in = draw.pick(10000, 1000, 2000, 5000)
    z, spread = z_for(1 - 1 / one_in), hypot(s_load, s_bolt)
    return Quantity(
        title="Design decision: how strong a bolt",
        statement=f"""
            The greatest pull on an anchor bolt in its life is normal, with a mean of {load} kN and a standard
            deviation of {s_load} kN. Bolts of any size have normal strengths, with a standard deviation of
            {s_bolt} kN. No more than one bolt in {one_in} may break. What mean strength must you order?""",
        ask="the lowest mean strength",
        unit="kN",
        limit="at least",
        answer=load + z * spread,
        mistakes=[
            (load + z * (s_load + s_bolt), SPREADS_ADDED),
            (load + z * s_bolt, STRESS_FIXED),
            (load + z * s_load, STRENGTH_FIXED),
            (z * spread, "That is the difference between the two means. Add the mean pull."),
        ],
        diagnoses=[
            (load + z_for(1 - 0.5 / one_in) * spread, TWO_TAILS),
            (load + z_for(1 - 10 / one_in) * spread, "That strength gives ten times the allowed risk."),
            (load + z * sqrt(s_load**2 - s_bolt**2), SPREADS_SUBTRACTED),
        ],
        hints=[
            r"Find the safety margin $M$ for which $1 - \Phi(M)$ is the allowed risk. "
            r"It is $\Phi^{-1}(1 - \text{risk})$, from a table or `stats.norm.ppf`.",
            r"The means must be $M$ times $\sqrt{\sigma_S^2 + \sigma_L^2}$ apart.",
        ],
        solution=rf"""
            A risk of $1/{one_in}$ needs a safety margin of $M = {tex(z)}$.

            $$\mu_S = {load} + {tex(z)} \sqrt{{{s_bolt}^2 + {s_load}^2}} = {tex(load + z * spread)}
            \text{{ kN}}$$

            The safety factor, {1 + z * spread / load:.2f}, is a result of the design and not its starting
            point. Such a small risk depends on the tails being normal. Ask what evidence there is for
            that.""",
    )


@define("12-your-turn")
def your_turn(draw: Draw) -> Problem:
    load, s_load = draw(300, 260, 340, 10), draw(40, 36, 50, 2)
    weld, s_weld = draw(390, 370, 450, 5), draw(30, 20, 32, 2)
    spread = hypot(s_load, s_weld)
    margin = (weld - load) / spread
    draw.require(1.5 < margin < 2.4 and table_will_do(margin) and abs(margin - weld / load) > 0.1)
    return Probability(
        title="Your turn: a welded joint",
        statement=f"""
            The stress in a welded joint is normal, with a mean of {load} MPa and a standard deviation of
            {s_load} MPa. Its strength is normal too, with a mean of {weld} MPa and a standard deviation of
            {s_weld} MPa, and is independent of the stress. Find the probability that the joint breaks.

            The strength minus the stress has a mean of {weld - load} MPa.""",
        steps=[
            Quantity.step(
                "the standard deviation of that difference",
                spread,
                unit="MPa",
                mistakes=[
                    (s_load + s_weld, SPREADS_ADDED),
                    (sqrt(s_load**2 - s_weld**2), SPREADS_SUBTRACTED),
                    (spread**2, "That is the variance. Take its square root."),
                ],
            ),
            Quantity.step(
                "the safety margin",
                margin,
                mistakes=[
                    (weld / load, "That is the safety *factor*. The margin counts standard deviations."),
                    (
                        -margin,
                        "Subtract the stress from the strength, so that a safe part has a positive margin.",
                    ),
                ],
            ),
        ],
        ask="the probability of failure",
        answer=Phi(-margin),
        approximations=[(Phi(-round(margin, 2)), slips.ROUNDED_STEPS)],
        mistakes=[
            (Phi(margin), slips.R_FOR_F),
            (Phi((load - weld) / (s_load + s_weld)), SPREADS_ADDED),
            (Phi((load - weld) / s_load), STRENGTH_FIXED),
        ],
        diagnoses=[(2 * Phi(-margin), "That counts both tails. Only a negative difference is a failure.")],
        hints=[
            "The variances of independent quantities add, in a difference as in a sum.",
            "The margin is the mean of the difference divided by its standard deviation.",
            r"The joint breaks if the difference is negative, which has the probability $1 - \Phi(M)$.",
        ],
        solution=rf"""
            The difference has a standard deviation of $\sqrt{{{s_weld}^2 + {s_load}^2}} = {tex(spread)}$ MPa.

            $$M = \frac{{{weld - load}}}{{{tex(spread)}}} = {tex(margin)}, \qquad
            F = 1 - \Phi(M) = {tex(Phi(-margin))}$$""",
    )

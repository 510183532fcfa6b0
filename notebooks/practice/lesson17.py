"""Lesson 17: probability basics."""

from math import ceil, comb, exp

from relkit.course.exercises import Count, Draw, Formula, Probability, Problem, Quantity, define, tex


def binomial(k: int, n: int, p: float) -> float:
    return comb(n, k) * p**k * (1 - p) ** (n - k)


@define("17-two-faults")
def two_faults(draw: Draw) -> Problem:
    a, b = draw(0.15, 0.11, 0.29, 0.01), draw(0.35, 0.3, 0.45, 0.01)
    return Probability(
        title="Two faults in a used motor",
        statement=f"""
            A used motor has a worn bearing with probability {a}. It has damaged insulation with probability
            {b}. The two faults are independent. Find the probability that it has at least one of them.""",
        ask="the probability of at least one fault",
        answer=a + b - a * b,
        mistakes=[
            (a + b, "That counts a motor with both faults twice. Subtract those motors once."),
            (a * b, "That is the probability of both faults. One fault is enough here."),
            ((1 - a) * (1 - b), "That is the probability of no fault. Subtract it from 1."),
            (a + b - 2 * a * b, "That is the probability of exactly one fault. Both faults count too."),
        ],
        diagnoses=[(1 - a * b, "That is the probability that at least one fault is *absent*.")],
        hints=[
            r"Use $P(A \text{ or } B) = P(A) + P(B) - P(A \text{ and } B)$.",
            r"For independent events, $P(A \text{ and } B) = P(A)\,P(B)$.",
        ],
        solution=rf"""
            The faults are independent, so both occur with probability ${a} \times {b} = {tex(a * b)}$.

            $$P = {a} + {b} - {tex(a * b)} = {tex(a + b - a * b)}$$

            As a check, no fault has probability ${tex(1 - a)} \times {tex(1 - b)}
            = {tex((1 - a) * (1 - b))}$. The two results add to 1.""",
    )


@define("17-your-turn")
def your_turn(draw: Draw) -> Problem:
    p, found, false = draw(0.04, 0.03, 0.09, 0.01), draw(0.9, 0.8, 0.92, 0.02), draw(0.15, 0.11, 0.2, 0.01)
    cracked, good = p * found, (1 - p) * false
    flagged = cracked + good
    return Probability(
        title="Your turn: cracks in welds",
        statement=f"""
            A weld has a crack with probability {p}. An inspection flags a cracked weld with probability
            {found}, and a good weld with probability {false}. One weld has been flagged. Find the probability
            that it has a crack.""",
        steps=[
            Probability.step(
                "the probability that a weld is cracked and flagged",
                cracked,
                mistakes=[(found, "That is for cracked welds only. Multiply by the probability of a crack.")],
            ),
            Probability.step(
                "the probability that a weld is good and flagged",
                good,
                mistakes=[(false, "That is for good welds only. Multiply by the fraction that is good.")],
            ),
            Probability.step(
                "the probability that a weld is flagged",
                flagged,
                mistakes=[
                    (cracked * good, "That multiplies the two cases. They are exclusive, so add them.")
                ],
            ),
        ],
        ask="the probability that a flagged weld has a crack",
        answer=cracked / flagged,
        mistakes=[
            (found, "That is the probability that a cracked weld is flagged. The reverse is asked for."),
            (cracked / good, "That divides by the good flagged welds only. Divide by all the flagged welds."),
            (good / flagged, "That is the probability that a flagged weld is good."),
            (found / (found + false), "That assumes that cracked welds and good welds are equally common."),
        ],
        hints=[
            r"Use $P(A \text{ and } B) = P(A)\,P(B \mid A)$, where $A$ is a crack and $B$ is a flag.",
            r"Do the same for a good weld, which has probability $1 - P(A)$.",
            "A flagged weld is either cracked or good. Add the two cases.",
            "Divide the welds that are cracked and flagged by all the flagged welds.",
        ],
        solution=rf"""
            Cracked and flagged: ${p} \times {found} = {tex(cracked)}$.

            Good and flagged: ${tex(1 - p)} \times {false} = {tex(good)}$.

            The total probability of a flag is their sum, ${tex(flagged)}$. By Bayes' rule,

            $$P = \frac{{{tex(cracked)}}}{{{tex(flagged)}}} = {tex(cracked / flagged)}$$""",
    )


@define("17-enough-pumps")
def enough_pumps(draw: Draw) -> Problem:
    n, r = draw(5, 4, 9), draw(0.85, 0.75, 0.95, 0.01)
    every, one_failed = r**n, binomial(1, n, 1 - r)
    one_pattern = every + one_failed / n
    return Probability(
        title="Repair this solution: enough pumps",
        statement=rf"""
            A station has {n} pumps and needs at least {n - 1}. Each pump works with probability {r},
            independently of the others. A student finds the probability that enough pumps work:

            > All work, or one has failed: ${r}^{n} + {r}^{n - 1} \times {tex(1 - r)} = {tex(one_pattern)}$.

            Find the error and correct it.""",
        ask="the probability that enough pumps work",
        answer=every + one_failed,
        mistakes=[
            (
                one_pattern,
                "That counts only one pattern with a failed pump. Any of the pumps can be that one.",
            ),
            (one_failed, "That is for exactly one failed pump. The station also works if none has failed."),
            (every, "That is the probability that all the pumps work. One of them may fail."),
        ],
        diagnoses=[
            (every + one_failed + binomial(2, n, 1 - r), "That allows two failed pumps. Only one may fail."),
            (every + one_failed / (1 - r), "That leaves out the probability that the failed pump fails."),
        ],
        hints=[
            "In how many ways can exactly one pump fail?",
            r"Add the binomial terms $\binom{n}{k} p^k (1-p)^{n-k}$ for no failure and for one failure.",
        ],
        solution=rf"""
            The student left out the number of patterns. Any of the {n} pumps can be the failed one.

            $$P = {r}^{n} + {n} \times {r}^{n - 1} \times {tex(1 - r)}$$

            $$P = {tex(every)} + {tex(one_failed)} = {tex(every + one_failed)}$$""",
    )


@define("17-power-cuts")
def power_cuts(draw: Draw) -> Problem:
    rate, months = draw(3.6, 2.0, 5.0, 0.2), draw(5, 3, 9)
    m = rate * months / 12
    none, one = exp(-m), m * exp(-m)
    return Probability(
        title="Power failures at a plant",
        statement=f"""
            Power failures occur independently, at a constant rate of {rate} per year. Find the probability of
            at least two power failures in {months} months.""",
        ask="the probability of at least two",
        answer=1 - none - one,
        mistakes=[
            (one * m / 2, "That is the probability of exactly two. Three or more count too."),
            (1 - none, "That is the probability of at least one. Subtract the case of exactly one too."),
            (none + one, "That is the probability of fewer than two. Subtract it from 1."),
            (1 - exp(-rate) * (1 + rate), "That is for a whole year. The mean is the rate times the time."),
        ],
        diagnoses=[
            (1 - none - one - one * m / 2, "That is for more than two. *At least* two includes exactly two."),
            (1 - one, "That subtracts only the case of one failure. Subtract the case of no failure too."),
        ],
        hints=[
            "The count has a Poisson distribution. Its mean $m$ is the rate times the time in years.",
            "Use the opposite event: $1 - P(0) - P(1)$, with $P(k) = m^k e^{-m}/k!$.",
        ],
        solution=rf"""
            The mean is $m = {rate} \times {months}/12 = {tex(m)}$. So $P(0) = e^{{-m}} = {tex(none)}$ and
            $P(1) = m e^{{-m}} = {tex(one)}$.

            $$P = 1 - P(0) - P(1) = {tex(1 - none - one)}$$""",
    )


@define("17-variance-of-a-life")
def variance_of_a_life(draw: Draw) -> Formula:
    return Formula(
        title="The variance of a life",
        statement="""
            The life of a brake pad has the density $f(t) = 3t^2/b^3$ for $t$ from 0 to $b$, and zero
            elsewhere. Derive the variance of the life.""",
        ask="the variance",
        symbols=["b"],
        answer="3*b**2/80",
        mistakes=[
            ("3*b**2/5", "That is the average of $t^2$. Subtract the square of the mean."),
            ("3*b/4", "That is the mean. Go on to the variance."),
            ("b*sqrt(3/80)", "That is the standard deviation. The variance is its square."),
            ("3*b**2/5 - 3*b/4", "That subtracts the mean. Subtract the *square* of the mean."),
        ],
        diagnoses=[("b**2/12", "That is the variance for a constant density. This density rises.")],
        hints=[
            r"First find the mean, $\mu = \int_0^b t\,f(t)\,dt$.",
            r"Then $\sigma^2 = \int_0^b t^2 f(t)\,dt - \mu^2$.",
        ],
        solution=r"""
            $$\mu = \int_0^b \frac{3t^3}{b^3}\,dt = \frac{3b}{4}$$

            $$\int_0^b t^2 f\,dt = \int_0^b \frac{3t^4}{b^3}\,dt = \frac{3b^2}{5}$$

            $$\sigma^2 = \frac{3b^2}{5} - \frac{9b^2}{16} = \frac{3b^2}{80}$$""",
    )


@define("17-variance-in-numbers")
def variance_in_numbers(draw: Draw) -> Problem:
    b = draw(8.0, 2.0, 12.0, 0.1)
    return variance_of_a_life(draw).in_numbers(
        Quantity,
        {"b": b},
        statement=f"""
            The life of a brake pad, in years, has the density $f(t) = 3t^2/b^3$ for $t$ from 0 to $b$, and
            zero elsewhere. The longest possible life $b$ is {b} years. Find the variance, in years
            squared.""",
        ask="the variance, without its unit",
    )


@define("17-how-many-to-order")
def how_many_to_order(draw: Draw) -> Problem:
    needed, p, goal = draw(8, 5, 12), draw(0.1, 0.06, 0.16, 0.01), draw.pick(0.99, 0.98, 0.995)
    enough = {n: sum(binomial(k, n, p) for k in range(n - needed + 1)) for n in range(needed, needed + 12)}
    n = next(n for n in enough if enough[n] >= goal)
    draw.require(all(abs(x - goal) > 5e-4 for x in enough.values()))
    rows = "\n            ".join(f"| {i} | {i - needed} | {enough[i]:.4f} |" for i in range(needed, n + 1))
    return Count(
        title="Design decision: how many to order",
        statement=f"""
            A project needs {needed} good castings (cast metal parts). Each casting is bad with probability
            {p}, independently of the others. There is time for only one order. The probability of enough good
            castings must be at least {goal}. What is the smallest number that you can order?""",
        ask="the number of castings to order",
        unit="castings",
        limit="at least",
        answer=n,
        mistakes=[
            (
                ceil(needed / (1 - p)),
                "That gives enough good castings on average, but too often gives fewer.",
            ),
            (n - 1, "With that number, the probability of enough good castings is still below the goal."),
            (n + 1, "That meets the goal, but a smaller order meets it too."),
        ],
        diagnoses=[(n - needed, "That is the number of extra castings. Give the size of the whole order.")],
        hints=[
            "Try one order size at a time. How many of its castings may be bad?",
            "Add the binomial terms from no bad casting up to that number. Compare the sum with the goal.",
        ],
        solution=f"""
            For each order, add the binomial terms for the numbers of bad castings that are allowed.

            | Order | Bad castings allowed | Probability of enough |
            |--:|--:|--:|
            {rows}

            The smallest order that reaches {goal} is **{n} castings**.""",
    )

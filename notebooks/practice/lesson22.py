"""Lesson 22: FMEA and safety."""

from math import exp, floor, log10, sqrt

from relkit.course.exercises import Choice, Count, Draw, Formula, Probability, Problem, Quantity, define, tex

EXACT = "That is the exact value, without the approximation for a small $\\lambda T$."


@define("22-valve-criticality")
def valve_criticality(draw: Draw) -> Problem:
    rate, hours = draw(2e-5, 1e-5, 4e-5, 5e-6), draw(3000, 2000, 5000, 500)
    closed, slow, effect = draw(0.15, 0.1, 0.25, 0.05), draw(0.4, 0.3, 0.5, 0.05), draw(0.2, 0.1, 0.4, 0.1)
    failures = rate * hours
    first, second = closed * failures, effect * slow * failures
    return Quantity(
        title="The criticality of a valve",
        statement=f"""
            A cooling valve fails at a constant ${tex(rate)}$ per hour, and is used for {hours} hours. In a
            fraction {closed} of its failures it stays closed, which always stops the cooling. In a fraction
            {slow} it opens slowly, which stops the cooling with probability {effect}. Its other failures do
            not stop the cooling. Find the valve's criticality number for the loss of cooling.""",
        ask="the criticality number",
        answer=first + second,
        mistakes=[
            ((closed + slow) * failures, "That assumes that slow opening always stops the cooling."),
            (first, "That is for the valve that stays closed. Add the other mode with the same effect."),
            (failures, "That counts every failure of the valve. Only some of them stop the cooling."),
        ],
        diagnoses=[
            (second, "That is for slow opening only. Add the other mode with the same effect."),
            ((first + second) / hours, "That is a rate per hour. Multiply it by the time."),
        ],
        hints=[
            r"Each mode has $C = b\,\alpha\,\lambda\,t$. Here $\alpha$ is its fraction of the failures.",
            "The factor $b$ is the probability that the mode causes the effect. Add the two modes.",
        ],
        solution=rf"""
            The expected number of failures is $\lambda t = {tex(failures)}$.

            Stays closed: $1 \times {closed} \times {tex(failures)} = {tex(first)}$.

            Opens slowly: ${effect} \times {slow} \times {tex(failures)} = {tex(second)}$.

            Both have the same effect, so they add to ${tex(first + second)}$.""",
    )


@define("22-your-turn")
def your_turn(draw: Draw) -> Problem:
    sensor, valve = draw(3e-7, 2e-7, 6e-7, 5e-8), draw(6e-6, 4e-6, 8e-6, 5e-7)
    beta, hours = draw(0.08, 0.05, 0.12, 0.01), draw.pick(8760, 4380)
    x, one = valve * hours, sensor * hours / 2
    independent, common = ((1 - beta) * x) ** 2 / 3, beta * x / 2
    total = one + independent + common
    level = floor(-log10(total))
    draw.require(abs(total / 1e-3 - 1) > 0.1)
    bands = {
        f"SIL {n}": f"SIL {n} is for a PFD from $10^{{-{n + 1}}}$ to $10^{{-{n}}}$." for n in (1, 2, 3, 4)
    }
    return Quantity(
        title="Your turn: a tank that must not overflow",
        statement=rf"""
            A safety function stops the flow into a tank. It has one level sensor, and two valves of which one
            is enough (1oo2). The rates of dangerous hidden failures are ${tex(sensor)}$ per hour for the
            sensor and ${tex(valve)}$ per hour for each valve. The valves have $\beta = {beta}$. All are
            tested every {hours} hours. Use the formulas for a small $\lambda T$, with the factor $1 - \beta$.
            Find the mean probability of failure on demand (PFD), its SIL band, and the risk reduction factor,
            1/PFD.""",
        steps=[
            Probability.step(
                "the PFD of the sensor",
                one,
                mistakes=[(2 * one, "That is the value just before a test. The mean is half of it.")],
            ),
            Probability.step(
                "the valves' term for independent failures",
                independent,
                mistakes=[(independent * 3 / 4, "That squares the average. Square first, and then average.")],
                not_asked=[(x**2 / 3, r"That leaves out $1 - \beta$, as some books do. Include it here.")],
            ),
            Probability.step(
                "the valves' term for the common cause",
                common,
                mistakes=[(2 * common, "That is the value just before a test. The mean is half of it.")],
            ),
            Probability.step(
                "the PFD of the function",
                total,
                mistakes=[(total - common, "That leaves out the common cause of the valves.")],
                diagnoses=[(total - one, "That is for the valves alone. The sensor is needed too.")],
            ),
            Choice.step("the band of that PFD", f"SIL {level}", options=bands),
        ],
        ask="the risk reduction factor",
        answer=1 / total,
        mistakes=[
            (1 / (one + independent), "That leaves out the common cause of the valves."),
            (1 / (independent + common), "That is for the valves alone. The sensor is needed too."),
        ],
        hints=[
            r"One unit has a mean PFD of $\lambda T/2$.",
            r"The independent failures of a pair give $[(1-\beta)\lambda T]^2/3$.",
            r"The common cause acts like one unit with the rate $\beta\lambda$.",
            "The function needs the sensor and the pair of valves. Add the three terms.",
            "SIL $n$ is for a PFD from $10^{-(n+1)}$ to $10^{-n}$.",
            "Divide 1 by the PFD of the whole function.",
        ],
        solution=rf"""
            The sensor has $\lambda T/2 = {tex(one)}$.

            Each valve has $\lambda T = {tex(x)}$. The independent term is
            $({tex(1 - beta)} \times {tex(x)})^2/3 = {tex(independent)}$. The common cause gives
            ${beta} \times {tex(x)}/2 = {tex(common)}$.

            The sum is $\text{{PFD}} = {tex(total)}$, in the band of SIL {level}. The function divides the
            frequency of an overflow by $1/\text{{PFD}} = {tex(1 / total)}$.""",
    )


@define("22-rank-the-modes")
def rank_the_modes(draw: Draw) -> Problem:
    s, o, d = draw(9, 9, 10), draw(3, 2, 4), draw(4, 3, 5)
    noise, better = (draw(3, 2, 4), draw(8, 7, 9), draw(7, 6, 9)), draw(2, 1, 2)
    other = noise[0] * noise[1] * noise[2]
    draw.require(other > s * o * d)
    return Count(
        title="Two rows of an FMEA",
        statement=f"""
            The FMEA of a lift has two rows. A cracked brake can let the lift fall, and has severity {s},
            occurrence {o} and detection {d}. A noisy door has severity {noise[0]}, occurrence {noise[1]} and
            detection {noise[2]}. Decide which mode needs attention first. A new inspection then changes the
            detection rating of that mode to {better}. Find its new risk priority number (RPN).""",
        steps=[
            Choice.step(
                "the mode that needs attention first",
                "the brake",
                options={
                    "the brake": "It can kill people, so it comes first, although its RPN is lower.",
                    "the door": "Its RPN is higher, but compare the effects of the two modes.",
                },
            )
        ],
        ask="the new RPN",
        unit="",
        answer=s * o * better,
        mistakes=[
            (s * o * d, "That is the RPN before the new inspection. Use the new detection rating."),
            (s + o + better, "That adds the ratings. The RPN is their product."),
            (noise[0] * noise[1] * better, "That is for the door. The more severe mode comes first."),
        ],
        hints=[
            "Look at the severity before you look at the RPN.",
            "Multiply the three ratings. The inspection changes only the detection rating.",
        ],
        solution=rf"""
            The brake has an RPN of {s * o * d} and the door has {other}. But the brake can kill people, so it
            comes first. Its new RPN is ${s} \times {o} \times {better} = {s * o * better}$.

            The severity has not changed. Only a change of design, such as a second brake, can lower it.""",
    )


@define("22-shared-air")
def shared_air(draw: Draw) -> Problem:
    f, air = draw(0.5, 0.2, 0.8, 0.1), draw(0.004, 0.002, 0.008, 0.001)
    a, b = draw(0.03, 0.02, 0.04, 0.005), draw(0.05, 0.05, 0.08, 0.01)
    first, second = (1 - (1 - air) * (1 - x) for x in (a, b))
    both = air + (1 - air) * a * b
    return Quantity(
        title="Repair this solution: two valves and one air supply",
        statement=rf"""
            The pressure in a vessel rises too high {f} times a year. The vessel bursts if both its inlet
            valve and its vent valve then fail. The inlet valve sticks with probability {a}, and the vent
            valve with probability {b}. Both also fail if their shared air supply is lost, which has
            probability {air}. These three events are independent. An engineer finds the frequency of a burst:

            > Including air loss, the valves fail with probabilities {tex(first)} and {tex(second)}.
            > So the frequency is ${f} \times {tex(first)} \times {tex(second)} = {tex(f * first * second)}$.

            Find the error and correct it.""",
        ask="the frequency of a burst",
        unit="per year",
        answer=f * both,
        approximations=[(f * (air + a * b), "That adds the two cut sets, which is a close approximation.")],
        mistakes=[
            (f * first * second, "That treats the valves as independent. One loss of air stops both."),
            (f * a * b, "That leaves out the air supply. Its loss alone stops both valves."),
            (f * air, "That counts only the air supply. Both valves can also stick."),
            (both, "That is the probability for one demand. Multiply it by the demands per year."),
        ],
        hints=[
            "Consider two cases: the air supply is lost, or it works.",
            "Without air, both valves fail. With air, both must stick. Add the two cases.",
        ],
        solution=rf"""
            The product needs independent barriers, but these share the air supply. Both fail if the air is
            lost, or if the air works and both stick:

            $$P = {air} + {tex(1 - air)} \times {a} \times {b} = {tex(both)}$$

            The frequency is ${f} \times {tex(both)} = {tex(f * both)}$ per year.""",
    )


@define("22-two-out-of-three")
def two_out_of_three(draw: Draw) -> Formula:
    return Formula(
        title="Two out of three sensors",
        statement=r"""
            A shutdown has three sensors, and needs two of them to work (2oo3). Each has hidden failures at a
            constant rate $\lambda$, independently of the others. All are tested together every $T$. Derive
            the mean probability of failure on demand for a small $\lambda T$. Keep only the largest term.""",
        ask="the mean PFD",
        symbols=["lam", "T"],
        answer="(lam*T)**2",
        mistakes=[
            ("(lam*T)**2/3", "That is for one pair of sensors. Any of three pairs can fail."),
            ("3*(lam*T)**2/4", "That multiplies the averages. Multiply first, and then take the average."),
            ("3*(lam*T)**2", "That is the value just before a test. Take the average over the interval."),
            ("(lam*T)**3/4", "That needs all three to fail. Two failures are enough to stop this function."),
        ],
        hints=[
            "The function is failed if any two sensors are failed. How many pairs are there?",
            r"At a time $t$ after a test, one pair is failed with probability $(\lambda t)^2$. "
            r"Add the pairs, "
            "and take the average from 0 to $T$.",
        ],
        solution=r"""
            There are three pairs, so the function is failed at time $t$ with a probability of about
            $3(\lambda t)^2$.

            $$\text{PFD} \approx \frac{1}{T}\int_0^T 3(\lambda t)^2\,dt = (\lambda T)^2$$

            That is three times the PFD of a 1oo2 pair. The advantage of 2oo3 is that one false signal does
            not stop the plant.""",
    )


@define("22-voting-in-numbers")
def voting_in_numbers(draw: Draw) -> Problem:
    lam, hours = draw(2e-6, 1e-6, 4e-6, 1e-7), draw(8000, 4000, 9000, 500)
    x = lam * hours
    exact = 1 - 3 * (1 - exp(-2 * x)) / (2 * x) + 2 * (1 - exp(-3 * x)) / (3 * x)
    return two_out_of_three(draw).in_numbers(
        Probability,
        {"lam": lam, "T": hours},
        statement=rf"""
            A shutdown has three sensors, and needs two of them to work (2oo3). Each has hidden failures at a
            constant ${tex(lam)}$ per hour, independently of the others. All are tested together every {hours}
            hours. Find the mean probability of failure on demand, by the formula for a small $\lambda T$.""",
        ask="the mean PFD",
        not_asked=[(exact, EXACT)],
    )


@define("22-test-interval")
def longest_test_interval(draw: Draw) -> Problem:
    f, limit = draw(0.02, 0.01, 0.04, 0.005), draw(1e-4, 5e-5, 1.5e-4, 1e-5)
    rate, beta = draw(5e-6, 3e-6, 8e-6, 1e-6), draw(0.1, 0.05, 0.15, 0.01)
    goal, a, b = limit / f, ((1 - beta) * rate * 730) ** 2 / 3, beta * rate * 730 / 2
    root = (sqrt(b**2 + 4 * a * goal) - b) / (2 * a)
    months = floor(root)
    draw.require(6 < root < 30 and 0.1 < root % 1 < 0.9 and rate * 730 * root < 0.1)
    return Count(
        title="Design decision: how often to test",
        statement=rf"""
            A furnace loses its flame {f} times a year. It then explodes unless one of two gas valves closes
            (1oo2). The limit is ${tex(limit)}$ explosions a year. Each valve has dangerous hidden failures at
            ${tex(rate)}$ per hour, with $\beta = {beta}$. Ignore all other failures. Use the formula for a
            small $\lambda T$, with the factor $1 - \beta$. A month has 730 hours. What is the longest test
            interval, in whole months, that meets the limit?""",
        ask="the test interval in months",
        unit="months",
        limit="at most",
        answer=months,
        mistakes=[
            (months + 1, "With that interval, the frequency is above the limit. Round down."),
            (floor(sqrt(goal / a)), "That leaves out the common cause, which is a large part of the PFD."),
            (floor(goal / b), "That counts only the common cause. Add the independent failures."),
        ],
        diagnoses=[(months - 1, "That meets the limit, but a longer interval meets it too.")],
        hints=[
            "The frequency of explosions is the frequency of demands times the PFD. Which PFD is allowed?",
            r"Try whole months in $[(1-\beta)\lambda T]^2/3 + \beta\lambda T/2$, with $T$ in hours.",
        ],
        solution=rf"""
            The allowed PFD is ${tex(limit)}/{f} = {tex(goal)}$. For an interval of $k$ months,

            $$\text{{PFD}} = {tex(a)}\,k^2 + {tex(b)}\,k$$

            This is ${tex(a * months**2 + b * months)}$ for {months} months, and
            ${tex(a * (months + 1) ** 2 + b * (months + 1))}$ for {months + 1}. So the longest interval is
            **{months} months**.""",
    )

"""Lesson 11: repair, availability and Markov chains."""

from math import exp, sqrt

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips

DOWN_FOR_UP = (
    "That looks like the unavailability, the probability of being down. The question asks about being up."
)
TIME_FOR_RATE = r"That is what you get with the repair time as $\mu$. The rate is 1 divided by that time."
DOWN_IN_DAYS = "That looks like the downtime in days. The question asks for hours."
SHARE_OF_TIME = "That is the unavailability, a fraction of the time. Convert it to hours a year."
TWO_CREWS = "That is the result for two crews. With one, the second failed unit has to wait."


@define("11-crane-availability")
def crane_availability(draw: Draw) -> Problem:
    mttf, days = draw(900, 500, 1500, 10), draw(3, 2, 5)
    mttr = 24 * days
    a = mttf / (mttf + mttr)
    return Probability(
        title="A harbour crane",
        statement=f"""
            A harbour crane works 24 hours a day. It runs for {mttf} hours on average before it fails, and
            a repair takes {days} days on average. Find its steady-state availability.""",
        ask="the availability",
        answer=a,
        mistakes=[
            (
                mttf / (mttf + days),
                "It looks as if the repair time is in days and the MTTF in hours. Use one unit for both.",
            ),
            (1 - a, DOWN_FOR_UP),
            (
                1 - mttr / mttf,
                "That divides by the running time alone. A whole cycle also includes the repair.",
            ),
        ],
        diagnoses=[
            (
                mttf / (mttf + 8 * days),
                "That is what you get with days of 8 hours. The crane is needed 24 hours a day.",
            ),
            (
                mttr / mttf,
                "That is the repair time divided by the running time. For what fraction of a cycle does the "
                "crane run?",
            ),
            (
                exp(-mttr / mttf),
                "That is the probability of running for one repair time without failing, a reliability.",
            ),
            (
                mttf + mttr,
                "That is the MTBF, the length of a cycle. For what fraction of it is the crane up?",
            ),
        ],
        hints=[
            "The crane repeats a cycle: up, then down. For what fraction of an average cycle is it up?",
            r"$A = \text{MTTF}/(\text{MTTF} + \text{MTTR})$, with both in the same unit.",
        ],
        solution=rf"""
            A repair takes ${days} \times 24 = {mttr}$ h, so a whole cycle, the MTBF, takes {mttf + mttr} h.

            $$A = \frac{{\text{{MTTF}}}}{{\text{{MTTF}} + \text{{MTTR}}}} = \frac{{{mttf}}}{{{mttf + mttr}}}
            = {tex(a)}$$""",
    )


@define("11-yearly-downtime")
def yearly_downtime(draw: Draw) -> Problem:
    rate, mttr = draw(4e-4, 2e-4, 8e-4, 2e-5), draw(6, 3, 12)
    down = rate / (rate + 1 / mttr)
    return Quantity(
        title="Downtime in a year",
        statement=f"""
            A hospital's scanner is needed at all hours. It fails at a constant ${tex(rate)}$ per hour, and a
            repair takes {mttr} hours on average. In the long run, how long is it down in a year of 8760
            hours?""",
        ask="the yearly downtime",
        unit="hours",
        answer=8760 * down,
        mistakes=[
            (8760 * (1 - down), "That is the time for which the scanner is up."),
            (8760 * (1 - round(1 - down, 3)), slips.ROUNDED_EARLY),
            (8760 * rate / (rate + mttr), TIME_FOR_RATE),
            (365 * down, DOWN_IN_DAYS),
        ],
        diagnoses=[
            (down, SHARE_OF_TIME),
            (1 - down, "That is the availability. The question asks for the hours spent down."),
            (8760 * down / mttr, "That is the number of failures in a year. Each one adds one repair time."),
            (
                mttr * (1 - exp(-8760 * rate)),
                "That allows one failure a year at most. A repaired scanner can fail again.",
            ),
        ],
        hints=[
            r"The repair rate is $\mu = 1/\text{MTTR}$.",
            r"The fraction of time spent down is $\lambda/(\lambda + \mu)$. "
            "Find it directly, not as $1 - A$.",
        ],
        solution=rf"""
            The repair rate is $\mu = 1/{mttr} = {tex(1 / mttr)}$ per hour, and the fraction of time down is

            $$U = \frac{{\lambda}}{{\lambda + \mu}} = {tex(down)}$$

            In a year that is $8760\,U = {tex(8760 * down)}$ h.

            Rounding the availability to {1 - down:.3f} first would have given
            {8760 * (1 - round(1 - down, 3)):.1f} h. Near 1, work with the unavailability.""",
    )


@define("11-ready-on-the-day")
def ready_on_the_day(draw: Draw) -> Problem:
    mttf, mttr, t = draw(200, 120, 300, 20), draw(20, 15, 40, 5), draw(24, 12, 36, 6)
    lam, mu = 1 / mttf, 1 / mttr
    steady, fading = mu / (lam + mu), exp(-(lam + mu) * t)
    a = steady + (1 - steady) * fading
    return Probability(
        title="Will it be working tomorrow?",
        statement=f"""
            A tunnel-boring machine has constant rates of failure and repair, with an MTTF of {mttf} hours and
            an MTTR of {mttr} hours. It is working now. An inspector arrives in {t} hours. Find the
            probability that the machine is working at that moment.""",
        ask="the probability",
        answer=a,
        mistakes=[
            (
                steady,
                "That is the steady state. The machine is known to be up now, and that still has an effect.",
            ),
            (exp(-lam * t), "That is the reliability: no failure at all. It may also fail and be repaired."),
            (steady * (1 - fading), "That is for a machine that starts under repair."),
            (1 - a, DOWN_FOR_UP),
        ],
        diagnoses=[
            (
                steady + (1 - steady) * exp(-lam * t),
                r"That is what you get with $\lambda$ alone in the exponent. "
                r"The exponential decays at rate $\lambda + \mu$.",
            ),
            (
                steady + (1 - steady) * exp(-mu * t),
                r"That is what you get with $\mu$ alone in the exponent. "
                r"The exponential decays at rate $\lambda + \mu$.",
            ),
            (1 - steady + steady * fading, r"That is what you get if $\lambda$ and $\mu$ change places."),
            (
                steady - (1 - steady) * fading,
                "That subtracts the exponential term. At $t = 0$ the formula must give 1.",
            ),
            (
                steady * exp(-lam * t),
                "That is the steady-state availability times the reliability. "
                "The machine is up now, and need not run without a stop.",
            ),
            (
                1 - lam * t,
                r"That is $1 - \lambda t$, which allows no repair and holds only for a very short time.",
            ),
        ],
        hints=[
            "This is the availability $A(t)$ of the two-state chain, starting from the up state.",
            r"$A(t)$ falls from 1 towards $\mu/(\lambda + \mu)$, and the difference decays as "
            r"$e^{-(\lambda + \mu) t}$.",
        ],
        solution=rf"""
            The rates are $\lambda = {tex(lam)}$ and $\mu = {tex(mu)}$ per hour. Starting from up,

            $$A(t) = \frac{{\mu}}{{\lambda + \mu}}
            + \frac{{\lambda}}{{\lambda + \mu}}\,e^{{-(\lambda + \mu) t}}$$

            $$A({t}) = {tex(steady)} + {tex(1 - steady)} \times {tex(fading)} = {tex(a)}$$

            This is above the reliability, {exp(-lam * t):.4f}, since a failure may be repaired in time.""",
    )


@define("11-repaired-pair")
def repaired_pair(draw: Draw) -> Problem:
    mttf, mttr = draw(2000, 1000, 4000, 250), draw(40, 24, 72, 4)
    lam, mu = 1 / mttf, 1 / mttr
    life, wrong = (3 * lam + mu) / (2 * lam**2), (3 * lam + mttr) / (2 * lam**2)
    return Quantity(
        title="Repair this solution: a repaired pair",
        statement=rf"""
            Two equal air compressors run in active parallel. Each has an MTTF of {mttf} hours, and a failed
            one is repaired in {mttr} hours on average while the other continues to run. All rates are
            constant. A consultant finds the mean time until both are down:

            > With $\lambda = 1/{mttf}$ and $\mu = {mttr}$,
            > $(3\lambda + \mu)/(2\lambda^2) = {tex(wrong, 3)}$ h.

            That is {wrong / 8760:.0f} years. Find the mistake and correct it.""",
        ask="the correct MTTF",
        unit="hours",
        answer=life,
        mistakes=[
            (wrong, "That is the consultant's value. Can a rate be added to a time?"),
            (1.5 * mttf, "That is the pair with no repair at all."),
            (mu / (2 * lam**2), r"That drops the $3\lambda$, which is accurate only for much faster repair."),
            (
                (2 * lam + mu) / lam**2,
                "That is for a cold spare. Here both compressors run, and both can fail.",
            ),
        ],
        diagnoses=[
            (
                life - mttf / 2,
                "That is the mean time from one good compressor, which is also close to the pair's MTBF. "
                "The question starts from two.",
            ),
            (2 * life, r"That is what you get with $\lambda^2$ in the denominator, instead of $2\lambda^2$."),
            (life / 8760, "That looks like the MTTF in years. The question asks for hours."),
            (mttf + mttr, "That is the MTBF of one compressor. The pair fails only when both are down."),
        ],
        hints=[
            r"The formula is right. Check the units of $3\lambda + \mu$.",
            r"In the consultant's calculation, a slower repair gives a longer life. What should $\mu$ be?",
        ],
        solution=rf"""
            The consultant put the repair time where the repair rate belongs. The rates are
            $\lambda = {tex(lam)}$ and $\mu = 1/{mttr} = {tex(mu)}$ per hour.

            $$\text{{MTTF}} = \frac{{3\lambda + \mu}}{{2\lambda^2}}
            = \frac{{{tex(3 * lam + mu)}}}{{{tex(2 * lam**2)}}} = {tex(life)} \text{{ h}}$$

            That is {life / 8760:.1f} years, and still {life / (1.5 * mttf):.0f} times the life of the pair
            without repair.""",
    )


@define("11-repaired-standby")
def repaired_standby(draw: Draw) -> Formula:
    return Formula(
        title="A cold spare, with repair",
        statement=r"""
            A pumping station runs one pump and keeps an equal one as a cold spare, with a perfect switch.
            The running pump fails at rate $\lambda$. A failed pump is repaired at rate $\mu$, and then
            becomes the spare. The station fails when both are down. Draw the chain, and derive the MTTF
            starting from two good pumps.""",
        ask="the MTTF",
        symbols=["lam", "mu"],
        answer="(2*lam + mu)/lam**2",
        mistakes=[
            ("(3*lam + mu)/(2*lam**2)", slips.ACTIVE_FOR_STANDBY),
            ("2/lam", "That is cold standby with no repair."),
            ("(lam + mu)/lam**2", "That is the mean time starting from one good pump, not from two."),
            (
                "1/lam + 1/(lam + mu)",
                "That ends the life even when the repair comes before the second failure. The chain then "
                "returns to state 2.",
            ),
        ],
        diagnoses=[
            (
                "mu/lam**2",
                "That is the largest term, a good approximation when repair is quick. "
                r"With $\mu = 0$ it should give $2/\lambda$.",
            ),
            ("(2*lam + 1/mu)/lam**2", r"That treats $\mu$ as a time. It is a rate."),
            (
                "(lam + mu)/lam**2 + 1/mu",
                "That is the MTBF with one crew. The question starts from two good pumps.",
            ),
            ("1/lam + 1/mu", "That is the MTBF of one pump. The station fails only when both are down."),
            ("lam**2/(2*lam + mu)", slips.RATE_FOR_MTTF),
        ],
        hints=[
            "The states are 2, 1 and 0 good pumps. "
            r"Only one pump runs, so both steps down have rate $\lambda$.",
            "Let $m_2$ and $m_1$ be the mean times to failure from each state. "
            r"Then $m_2 = 1/\lambda + m_1$.",
            r"State 1 lasts $1/(\lambda + \mu)$, and leads back to 2 with probability $\mu/(\lambda + \mu)$.",
        ],
        solution=r"""
            Let $m_2$ and $m_1$ be the mean times to failure with two good pumps and with one. Each is the
            mean time in that state, plus the mean remaining time:

            $$m_2 = \frac{1}{\lambda} + m_1, \qquad
            m_1 = \frac{1}{\lambda + \mu} + \frac{\mu}{\lambda + \mu}\,m_2$$

            Substitute the first in the second to get $m_1 = (\lambda + \mu)/\lambda^2$. Then

            $$\text{MTTF} = m_2 = \frac{2\lambda + \mu}{\lambda^2}$$

            With $\mu = 0$ this is $2/\lambda$, cold standby without repair.""",
    )


@define("11-standby-in-numbers")
def standby_in_numbers(draw: Draw) -> Problem:
    lam = draw(0.004, 0.002, 0.008, step=0.0005)
    mu = draw(0.05, 0.02, 0.1, step=0.005)
    return repaired_standby(draw).in_numbers(
        Quantity,
        {"lam": lam, "mu": mu},
        statement=f"""
            A pumping station runs one pump and keeps an equal one as a cold spare, with a perfect switch.
            The running pump fails at {lam} per hour. A failed pump is repaired at {mu} per hour, and then
            becomes the spare. The station fails when both are down. Find its MTTF, starting from two good
            pumps.""",
        ask="the MTTF",
        unit="hours",
    )


@define("11-repair-contract")
def repair_contract(draw: Draw) -> Problem:
    mttf, allowed = draw(1500, 800, 3000, 100), draw(12, 10, 30)
    u = allowed / 8760
    ratio = (u + sqrt(u * (2 - u))) / (2 * (1 - u))
    mttr = ratio * mttf
    return Quantity(
        title="Design decision: the repair contract",
        statement=f"""
            A warehouse has two refrigeration units in active parallel, each with an MTTF of {mttf} hours.
            One crew repairs them, one unit at a time, and all rates are constant. In the long run, both units
            may be down together for at most {allowed} hours in a year of 8760 hours.
            Faster repair costs more.
            What is the longest mean repair time that you can accept in the contract?""",
        ask="the mean repair time",
        unit="hours",
        limit="at most",
        answer=mttr,
        mistakes=[
            (
                mttf * sqrt(u) / (1 - sqrt(u)),
                "That treats the units as independent, which needs two crews. "
                "With one, the second unit waits.",
            ),
            (mttf * u / (1 - u), "That is for a single unit. The cooling is down only when both are."),
            (1 / mttr, "That is the repair rate. The question asks for the time, its reciprocal."),
            (mttf * sqrt(u / 2), r"That keeps only the largest term, $2\rho^2$. Solve the whole equation."),
        ],
        diagnoses=[
            (ratio, r"That is $\rho$, the repair time as a fraction of the MTTF. One step remains."),
            (
                mttf * sqrt(u),
                r"That solves $U = \rho^2$, the approximation for two crews. There is one crew.",
            ),
            (
                mttf * (u + sqrt(u * (4 - 3 * u))) / (2 * (1 - u)),
                "That is the result for a cold spare. "
                r"Both units run, so the first arrow has rate $2\lambda$.",
            ),
        ],
        hints=[
            "The chain has 2, 1 and 0 units up. "
            r"It steps down at $2\lambda$, then $\lambda$, and up at $\mu$.",
            r"With $\rho = \lambda/\mu$, balancing the flows puts the states in the ratio "
            r"$1 : 2\rho : 2\rho^2$.",
            "Set the probability of the last state equal to the allowed fraction of the year, and "
            r"solve for $\rho$.",
        ],
        solution=rf"""
            Let $\rho = \lambda/\mu = \text{{MTTR}}/\text{{MTTF}}$. With one crew,
            balancing the flows puts the
            states with 2, 1 and 0 units up in the ratio $1 : 2\rho : 2\rho^2$. So the goal is

            $$U = \frac{{2\rho^2}}{{1 + 2\rho + 2\rho^2}} = \frac{{{allowed}}}{{8760}} = {tex(u)}$$

            This is a quadratic, $2(1 - U)\rho^2 - 2U\rho - U = 0$,
            whose positive root is $\rho = {tex(ratio)}$.

            $$\text{{MTTR}} = {tex(ratio)} \times {mttf} = {tex(mttr)} \text{{ h}}$$

            With two crews you could allow {mttf * sqrt(u) / (1 - sqrt(u)):.1f} h.""",
    )


@define("11-shared-supply")
def shared_supply(draw: Draw) -> Problem:
    mttf, mttr, common = draw(800, 500, 1200, 100), draw(25, 20, 40, 5), draw(1e-4, 6e-5, 2e-4, 2e-5)
    lam, mu = 1 / mttf, 1 / mttr
    one = (2 * lam + common) / mu
    none = (common + (lam + common) * one) / mu

    def hours(one: float, none: float) -> float:
        """The yearly downtime, from the probabilities of states 1 and 0 relative to that of state 2."""
        return 8760 * none / (1 + one + none)

    down, alone = hours(one, none), 2 * lam / mu
    return Quantity(
        title="Two servers on one supply",
        statement=f"""
            Two servers run in active parallel. Each fails by itself with an MTTF of {mttf} hours. Power
            surges, at ${tex(common)}$ per hour, also break every server that is running. One crew repairs one
            server at a time, in {mttr} hours on average. All rates are constant. In the long run, for how
            long are both down in a year of 8760 hours?""",
        ask="the yearly downtime",
        unit="hours",
        answer=down,
        mistakes=[
            (
                hours(alone, alone * (lam + common) / mu),
                "That is what you get by balancing each arrow with the opposite one, which misses the "
                "arrow from state 2 to state 0. Balance all the flows in and out of a state.",
            ),
            (hours(alone, alone * lam / mu), "That is the pair with no surges."),
        ],
        diagnoses=[
            (down / 8760, SHARE_OF_TIME),
            (down / 24, DOWN_IN_DAYS),
            (hours(one, none / 2), TWO_CREWS),
            (8760 * none, "That uses $p_0/p_2$ in place of $p_0$. Divide by the total of all three states."),
            (
                hours(one, (common + lam * one) / mu),
                "That is what you get if a surge does not break a server that is running alone.",
            ),
        ],
        not_asked=[
            (
                hours(alone, (common + (lam + common) * alone) / mu),
                "That is a good estimate. You get it if the surges are left out of the flow from "
                "state 2. Balance every arrow for the exact value.",
            ),
            (
                hours(alone, alone * lam / mu) + 8760 * common * mttr,
                "That is a good estimate. You get it by adding one repair for each surge. "
                "Balance every arrow for the exact value.",
            ),
        ],
        hints=[
            r"Draw states 2, 1 and 0. A surge leads from 2 to 0 at $\lambda_c$, and adds $\lambda_c$ to the "
            "arrow from 1 to 0.",
            r"Flow out equals flow in. For state 2, $(2\lambda + \lambda_c)\,p_2 = \mu\,p_1$. "
            "Write the same for state 0.",
            "Find $p_1/p_2$ and $p_0/p_2$, and then divide $p_0/p_2$ by the total of all three states.",
        ],
        solution=rf"""
            The rates are $\lambda = {tex(lam)}$, $\lambda_c = {tex(common)}$ and $\mu = {tex(mu)}$ per hour.
            Set the flow out equal to the flow in, for state 2 and for state 0:

            $$(2\lambda + \lambda_c)\,p_2 = \mu\,p_1, \qquad
            \mu\,p_0 = \lambda_c\,p_2 + (\lambda + \lambda_c)\,p_1$$

            So $p_1/p_2 = {tex(one)}$ and $p_0/p_2 = {tex(none)}$. The downtime in a year is

            $$8760 \times \frac{{{tex(none)}}}{{1 + {tex(one)} + {tex(none)}}} = {tex(down)} \text{{ h}}$$

            Without the surges it would be {hours(alone, alone * lam / mu):.1f} h.""",
    )


@define("11-your-turn")
def your_turn(draw: Draw) -> Problem:
    mttf, mttr = draw(600, 400, 900, 50), draw(30, 24, 60, 3)
    rho = mttr / mttf
    one, none = 2 * rho, 2 * rho**2
    u = none / (1 + one + none)
    return Quantity(
        title="Your turn: a pair of boilers",
        statement=rf"""
            A laundry has two boilers in active parallel, and one repair crew. Each boiler has an MTTF of
            {mttf} hours and an MTTR of {mttr} hours, with constant rates. For how long are both down in a
            year of 8760 hours? Let $p_2$, $p_1$ and $p_0$ be the steady-state probabilities that two, one and
            no boilers work. The first step is the ratio of the rates:

            $$\rho = \frac{{\lambda}}{{\mu}} = \frac{{{mttr}}}{{{mttf}}} = {tex(rho)}$$""",
        steps=[
            Quantity.step(
                "$p_1/p_2$, from the balance of state 2",
                one,
                mistakes=[
                    (rho, r"That is $\rho$. Both boilers run in state 2, and either can fail."),
                    (1 / one, "That is the reciprocal. State 1 is the rarer one."),
                ],
            ),
            Quantity.step(
                "$p_0/p_2$, from the balance of state 0",
                none,
                mistakes=[
                    (rho, "That is $p_0/p_1$. Multiply it by $p_1/p_2$."),
                    (rho**2, TWO_CREWS),
                    (
                        4 * rho**2,
                        r"That is what you get with $2\lambda$ from state 1, where one boiler runs.",
                    ),
                ],
            ),
            Probability.step(
                "$U$, the unavailability",
                u,
                mistakes=[
                    (1 - u, "That is the availability. The unavailability is the probability of state 0."),
                    ((rho / (1 + rho)) ** 2, TWO_CREWS),
                    ((one + none) / (1 + one + none), "That counts state 1 as down. One boiler is enough."),
                ],
                diagnoses=[(none, "That is $p_0/p_2$ again. Divide by the total of all three states.")],
            ),
        ],
        ask="the yearly downtime",
        unit="hours",
        answer=8760 * u,
        approximations=[(8760 * float(f"{u:.3g}"), slips.ROUNDED_STEPS)],
        mistakes=[
            (8760 * (rho / (1 + rho)) ** 2, TWO_CREWS),
            (8760 * none, "That uses $p_0/p_2$ in place of $p_0$. Divide by the total of all three states."),
        ],
        diagnoses=[
            (365 * u, DOWN_IN_DAYS),
            (8760 * rho / (1 + rho), "That is the downtime of one boiler."),
            (8760 * (1 - u), "That is the time for which the laundry has steam."),
        ],
        hints=[
            r"State 2 is left at $2\lambda\,p_2$ and entered at $\mu\,p_1$.",
            r"State 0 is left at $\mu\,p_0$ and entered at $\lambda\,p_1$.",
            "The three probabilities add up to 1, so divide $p_0/p_2$ by $1 + p_1/p_2 + p_0/p_2$.",
            "Multiply $U$ by the hours in a year.",
        ],
        solution=rf"""
            State 2 gives $2\lambda\,p_2 = \mu\,p_1$, so $p_1/p_2 = 2\rho = {tex(one)}$. State 0 gives
            $\mu\,p_0 = \lambda\,p_1$, so $p_0/p_2 = 2\rho^2 = {tex(none)}$.

            $$U = \frac{{{tex(none)}}}{{1 + {tex(one)} + {tex(none)}}} = {tex(u)}$$

            In a year that is $8760\,U = {tex(8760 * u)}$ h.""",
    )

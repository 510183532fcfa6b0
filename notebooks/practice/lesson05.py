"""Lesson 05: reduction, k-out-of-n, the bridge and importance."""

from math import comb, prod

from relkit.course.exercises import Choice, Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips


@define("05-cooling-loop")
def cooling_loop(draw: Draw) -> Problem:
    cooler, pump = draw(0.98, 0.96, 0.99, 0.01), draw(0.88, 0.8, 0.92, 0.01)
    valve = draw(0.95, 0.9, 0.97, 0.01)
    branch = pump * valve
    both = 1 - (1 - branch) ** 2
    return Probability(
        title="A cooling loop",
        statement=f"""
            Coolant passes through a heat exchanger, and then through either of two equal branches. Each
            branch has a pump followed by its own valve, and one working branch is enough. Over a year the
            reliabilities are {cooler} for the exchanger, {pump} for a pump and {valve} for a valve.
            Find the loop's reliability over a year.""",
        ask="the reliability",
        answer=cooler * both,
        mistakes=[
            (cooler * branch**2, slips.SERIES_FOR_PARALLEL),
            (both, "That is the two branches alone. The heat exchanger is needed too."),
            (
                cooler * (1 - (1 - pump) ** 2) * (1 - (1 - valve) ** 2),
                "That lets either pump work through either valve. Each pump has only its own.",
            ),
            (1 - cooler * both, slips.F_FOR_R),
        ],
        diagnoses=[
            (cooler * branch, "That is the loop with only one branch. The second branch can replace it."),
            (
                1 - (1 - cooler * branch) ** 2,
                "That gives each branch an exchanger of its own. They share one.",
            ),
            (branch, "That is one branch. Go on to the pair of branches, and then the exchanger."),
            (
                cooler * valve * (1 - (1 - pump) ** 2),
                "That is for one valve shared by both pumps. Each has its own.",
            ),
            (cooler * 2 * branch, "That adds the branches, and so counts twice the case in which both work."),
        ],
        hints=[
            "Sketch the diagram, and reduce it from the inside out.",
            "First one branch (series), then the two branches (parallel), then the exchanger (series).",
        ],
        solution=rf"""
            One branch is a pump and a valve in series: ${pump} \times {valve} = {tex(branch)}$.

            The two branches are in parallel: $1 - (1 - {tex(branch)})^2 = {tex(both)}$.

            The exchanger is in series with them:

            $$R = {cooler} \times {tex(both)} = {tex(cooler * both)}$$""",
    )


@define("05-drone-rotors")
def drone_rotors(draw: Draw) -> Problem:
    n, r = draw.pick(6, 8, 10, 12), draw(0.94, 0.9, 0.98, 0.001)
    k = n - 2
    probability = {i: comb(n, i) * r**i * (1 - r) ** (n - i) for i in range(n + 1)}
    total = sum(probability[i] for i in range(k, n + 1))
    rows = "\n\n            ".join(
        rf"Exactly {i} work: ${comb(n, i)} \times {r}^{{{i}}} \times {tex(1 - r)}^{n - i} "
        f"= {tex(probability[i], 6)}$."
        for i in range(n, k - 1, -1)
    )
    return Probability(
        title="A drone that can lose two rotors",
        statement=f"""
            A survey drone has {n} rotors, and stays in the air while any {k} of them work. Each rotor lasts
            a season with probability {r}, independently of the others. Find the reliability of the set of
            rotors over a season.""",
        ask="the reliability",
        answer=total,
        mistakes=[
            (
                probability[k],
                f"That is the probability that exactly {k} work. More than {k} are also enough.",
            ),
            (r**k, f"That needs {k} particular rotors to work. Any {k} are enough."),
            (total - probability[k], f"That leaves out the case in which exactly {k} work, which is enough."),
            (
                sum(probability[i] / comb(n, i) for i in range(k, n + 1)),
                "It looks as if the binomial coefficients are missing. "
                "Count which rotors can be the failed ones.",
            ),
            (1 - total, slips.F_FOR_R),
        ],
        diagnoses=[
            (r**n, "That needs every rotor to work. The drone can lose two."),
            (total + probability[k - 1], "That lets the drone lose three rotors. It can lose only two."),
            (total - probability[n], "That leaves out the case in which every rotor works."),
            (
                1 - (1 - r) ** 3,
                "That is one minus the probability that three particular rotors fail. Any three failures "
                "stop the drone.",
            ),
        ],
        hints=[
            "The number of working rotors is binomial. Which numbers keep the drone in the air?",
            rf"With $r$ for one rotor, add $\binom{{{n}}}{{i}} r^i (1 - r)^{{{n}-i}}$ for $i$ "
            f"from {k} to {n}.",
        ],
        solution=rf"""
            This is a {k}-out-of-{n} system. Take each number of working rotors that is enough.

            {rows}

            These cases are mutually exclusive, so their probabilities add: $R = {tex(total)}$.""",
    )


@define("05-three-of-four-mttf")
def three_of_four_mttf(draw: Draw) -> Formula:
    return Formula(
        title="Three wheels out of four",
        statement=r"""
            A satellite has four reaction wheels, all spinning, and can control its direction while any three
            work. Each fails at a constant rate $\lambda$. Derive the MTTF of the set.""",
        ask="the MTTF",
        symbols=["lam"],
        answer="7/(12*lam)",
        mistakes=[
            ("1/(4*lam)", "That is the mean time to the first failure, which the satellite survives."),
            ("25/(12*lam)", "That is for four wheels in parallel, where one is enough. Three are needed."),
            ("13/(12*lam)", "That lets the set run until three wheels have failed. Three must work."),
            ("1/(3*lam)", "That counts only the time with exactly three wheels. All four work at first."),
            ("12*lam/7", slips.RATE_FOR_MTTF),
        ],
        diagnoses=[
            ("3/(4*lam)", "That is three quarters of one life. Add the mean time in each stage."),
            ("1/lam", "That is the MTTF of one wheel."),
            (
                "1/(2*lam)",
                "That is what you get if four wheels spin in both stages. After a failure, three do.",
            ),
            ("2/(3*lam)", "That is for a fourth wheel that waits unused. All four spin from the start."),
        ],
        hints=[
            r"With $r = e^{-\lambda t}$, write down the probability that all four work, or exactly three.",
            "Expand it into powers of $r$, and find the area under each exponential.",
        ],
        solution=r"""
            With $r = e^{-\lambda t}$, either all four wheels work or exactly three do:

            $$R = r^4 + 4r^3(1 - r) = 4e^{-3\lambda t} - 3e^{-4\lambda t}$$

            $$\text{MTTF} = \frac{4}{3\lambda} - \frac{3}{4\lambda} = \frac{7}{12\lambda}$$

            As a check, the mean time to the first failure is $1/(4\lambda)$ and for the second
            $1/(3\lambda)$, and their sum is the same. It is less than one wheel's MTTF: the fourth wheel
            helps only early in life.""",
    )


@define("05-wheels-in-numbers")
def wheels_in_numbers(draw: Draw) -> Problem:
    lam = draw(0.04, 0.02, 0.12, step=0.001)
    return three_of_four_mttf(draw).in_numbers(
        Quantity,
        {"lam": lam},
        statement=f"""
            A satellite has four reaction wheels, all spinning, and can control its direction while any three
            work. Each fails at a constant {lam} per year. Find the MTTF of the set.""",
        ask="the MTTF",
        unit="years",
    )


@define("05-cross-strapped-link")
def cross_strapped_link(draw: Draw) -> Problem:
    parts = [draw(0.92, 0.88, 0.96, 0.01), draw(0.85, 0.8, 0.9, 0.01), draw(0.9, 0.85, 0.95, 0.01)]
    pairs = [1 - (1 - r) ** 2 for r in parts]
    chain, low = prod(parts), prod(pairs)
    high = 1 - (1 - chain) ** 2
    product = r" \times ".join(map(str, parts))
    return Probability(
        title="Repair this solution: a cross-connected radio",
        statement=f"""
            A space probe's radio needs an encoder ({parts[0]}), an amplifier ({parts[1]}) and an antenna
            ({parts[2]}); the numbers are reliabilities over the mission. It carries two of each, wired so
            that either unit of one stage can feed either unit of the next. A review says:

            > One chain has ${product} = {chain:.4f}$. There are two, so
            > $R = 1 - {1 - chain:.4f}^2 = {high:.4f}$.

            Find the mistake and correct it.""",
        ask="the correct reliability",
        answer=low,
        mistakes=[
            (high, "That is the review's value, for two separate chains. This wiring allows more paths."),
            (chain**2, slips.SERIES_FOR_PARALLEL),
            (
                1 - prod(1 - r for r in parts) ** 2,
                "That puts all six units in parallel. Each stage is needed.",
            ),
            (1 - low, slips.F_FOR_R),
        ],
        diagnoses=[
            (chain, "That is one chain alone. There are two units of each kind."),
            (
                1 - (1 - low) ** 2,
                "That duplicates the whole radio a second time. The three pairs use all six units.",
            ),
        ],
        approximations=[
            (
                1 - sum((1 - r) ** 2 for r in parts),
                "You added the pairs' probabilities of failure, a good approximation while they are small.",
            )
        ],
        hints=[
            "Suppose that one chain loses its encoder and the other its antenna. Does this radio still work?",
            "The redundancy is at the low level: three parallel pairs, in series.",
        ],
        solution=rf"""
            The review treats the radio as two separate chains, which is high-level redundancy. With the
            cross-connections, each stage fails only if both its units do.

            By $1 - (1 - R)^2$, the three pairs have ${tex(pairs[0])}$, ${tex(pairs[1])}$ and
            ${tex(pairs[2])}$.

            They are in series, so their product is $R = {tex(low)}$.

            With the same six units, two separate chains would fail {(1 - high) / (1 - low):.1f} times as
            often.""",
    )


@define("05-tie-line")
def tie_line(draw: Draw) -> Problem:
    feed, cable, tie = draw(0.85, 0.78, 0.9, 0.01), draw(0.92, 0.88, 0.95, 0.01), draw(0.7, 0.55, 0.8, 0.05)
    closed = (1 - (1 - feed) ** 2) * (1 - (1 - cable) ** 2)
    opened = 1 - (1 - feed * cable) ** 2
    r = tie * closed + (1 - tie) * opened
    return Probability(
        title="A tie line between two substations",
        statement=f"""
            A power station feeds two substations, each by its own overhead line. Each substation feeds a
            hospital by its own cable, and a tie line joins the two substations and carries power either way.
            In a severe storm an overhead line survives with probability {feed}, a cable with {cable} and the
            tie with {tie}. Nothing else fails. Find the probability that the hospital keeps its supply.""",
        ask="the probability",
        answer=r,
        mistakes=[
            (opened, "That leaves out the tie line, which adds two more paths."),
            (closed, "That assumes a perfect tie line. It can fail too."),
            (
                1 - (1 - feed * cable) ** 2 * (1 - feed * tie * cable) ** 2,
                "That treats the four paths as independent, but they share lines.",
            ),
            ((1 - tie) * closed + tie * opened, "The two cases are right, but their weights are swapped."),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            (tie * closed, "That is the case in which the tie works. Add the case in which it has failed."),
            (
                (closed + opened) / 2,
                "That weights the two cases equally. Weight each by its own probability.",
            ),
            (
                tie * closed + opened,
                "That is what you get if the case of a failed tie is not weighted by its probability.",
            ),
        ],
        not_asked=[
            (
                1 - (1 - feed) ** 2 - (1 - cable) ** 2 - 2 * (1 - feed) * (1 - cable) * (1 - tie),
                "That adds the minimal cut sets, a valid estimate that gives slightly too high a risk. "
                "For the exact value, condition on the tie.",
            )
        ],
        hints=[
            "Sketch it: this is a bridge, and no two links are simply in series or in parallel.",
            "Condition on the tie. If it works, the substations act as one. If it fails, remove it.",
            "Reduce each of the two diagrams, and weight them by the probabilities of the tie's two states.",
        ],
        solution=rf"""
            This is a bridge, so condition on the tie line.

            If the tie works, either line can feed either cable:
            $(1 - {tex(1 - feed)}^2)(1 - {tex(1 - cable)}^2) = {tex(closed)}$.

            If it has failed, there are two separate routes:
            $1 - (1 - {feed} \times {cable})^2 = {tex(opened)}$.

            $$R = {tie} \times {tex(closed)} + {tex(1 - tie)} \times {tex(opened)} = {tex(r)}$$""",
    )


@define("05-where-the-spare-goes")
def where_the_spare_goes(draw: Draw) -> Problem:
    pump, screen = draw(0.8, 0.75, 0.85, 0.01), draw(0.91, 0.88, 0.97, 0.01)
    doser = draw(0.95, 0.88, 0.97, 0.01)
    stages = [1 - (1 - pump) ** 2, screen, doser]
    improved = [1 - (1 - pump) ** 3, 1 - (1 - screen) ** 2, 1 - (1 - doser) ** 2]
    now = prod(stages)
    options = [now / old * new for old, new in zip(stages, improved, strict=True)]
    best = max(options)
    draw.require(options[0] < best)
    names = ["pump", "filter", "doser"]
    rows = "\n            ".join(
        f"| {name} | ${tex(old)}$ | ${tex(new)}$ | ${tex(r)}$ |"
        for name, old, new, r in zip(names, stages, improved, options, strict=True)
    )
    return Probability(
        title="Design decision: where the one spare goes",
        statement=f"""
            A water plant has three stages in series: two pumps in parallel ({pump} each), one filter
            ({screen}) and one chlorine doser ({doser}), which adds chlorine. The numbers are reliabilities
            over a year. There is money for one more unit, of any of the three kinds, to run in parallel in
            its own stage. Where does it help most, and how reliable is the plant then?""",
        ask="the reliability of the plant with your choice",
        answer=best,
        mistakes=[
            (options[0], "That adds a pump. A pump is the weakest unit, but is its stage the weakest stage?"),
            (min(options[1:]), "That is a real improvement, but another place gives more."),
            (now, "That is the plant as it is now, without the new unit."),
        ],
        diagnoses=[
            (
                improved[options.index(best)],
                "That is the improved stage alone. The plant needs all three stages.",
            ),
            (best - now, "That is the gain. The question asks for the reliability that results."),
            (prod(improved), "That adds a unit to every stage. There is money for only one."),
            (best * pump / stages[0], "That is what you get with only one pump. There are two, in parallel."),
        ],
        steps=[
            Choice.step(
                "the stage that gets the spare unit",
                names[options.index(best)],
                options={
                    name: f"A spare {name} helps most, because its stage is the least reliable."
                    if option == best
                    else f"A spare {name} helps, but another gives more. Which *stage* is the weakest?"
                    for name, option in zip(names, options, strict=True)
                },
                aliases={"chlorine doser": "doser"},
            )
        ],
        hints=[
            "Find the reliability of each stage as it is now. The pumps are already in parallel.",
            "There are only three choices. Work out the system's reliability for each.",
        ],
        solution=f"""
            At present the plant has $R = {tex(now)}$. Try the new unit in each stage:

            | Extra unit | Stage before | Stage after | Plant |
            |:--|--:|--:|--:|
            {rows}

            Buy the **{names[options.index(best)]}**, for $R = {tex(best)}$. A pump is the least reliable
            unit, but it matters only when the other pump has failed.""",
    )


@define("05-pumps-and-mains")
def pumps_and_mains(draw: Draw) -> Problem:
    fa, fb = draw(0.12, 0.1, 0.16, 0.01), draw(0.08, 0.06, 0.09, 0.01)
    fx, fy = draw(0.03, 0.02, 0.04, 0.01), draw(0.05, 0.05, 0.07, 0.01)
    a, b, x, y = 1 - fa, 1 - fb, 1 - fx, 1 - fy
    r = a * x + b * x + b * y - a * b * x - b * x * y
    estimate = fa * fb + fb * fx + fx * fy
    return Probability(
        title="Paths and cuts of a water supply",
        statement=f"""
            A village has water while a working pump feeds a working main (a large pipe). Pump A can feed only
            main X. Pump B can feed main X or main Y. In a year they fail independently, with probabilities
            {fa} for A, {fb} for B, {fx} for X and {fy} for Y. List the minimal path sets and the minimal cut
            sets. Find the exact reliability from the paths. Then estimate the probability of failure by
            adding the probabilities of the cuts.""",
        steps=[
            Probability.step(
                "the exact reliability",
                r,
                mistakes=[
                    (
                        1 - (1 - a * x) * (1 - b * x) * (1 - b * y),
                        "That treats the paths as independent, but they share parts.",
                    ),
                    ((1 - fa * fb) * (1 - fx * fy), "That lets pump A feed main Y, which it cannot."),
                    (1 - (1 - a * x) * (1 - b * y), "That leaves out the path from pump B through main X."),
                ],
                diagnoses=[
                    (
                        1 - (1 - a * x) * (1 - b * (1 - fx * fy)),
                        "That gives each pump a main X of its own. There is one, which they share.",
                    ),
                    (
                        1 - (1 - x * (1 - fa * fb)) * (1 - b * y),
                        "That gives each main a pump B of its own. There is one, which they share.",
                    ),
                    (r - a * b * x * y, "That stops after the pairs. Add back the term for all three paths."),
                ],
            )
        ],
        ask="the sum over the minimal cut sets",
        answer=estimate,
        mistakes=[
            (fa * fb + fx * fy, "That is both pumps or both mains. Can one pump and one main make a cut?"),
            (fa * fx + fb * fx + fb * fy, "That is the sum over the path sets. A cut must break every path."),
            (estimate + fa * fy, "That counts A and Y as a cut. Without them, B still feeds X."),
            (1 - r, "That is the exact probability of failure. The sum over the cuts is a little larger."),
        ],
        diagnoses=[(1 - estimate, slips.R_FOR_F)],
        hints=[
            "Each path is a pump with a main that it can feed. Add the single paths, subtract the pairs and "
            "add the triple, counting a shared part once.",
            "Try each pair of parts: if both fail, is any path left? For each cut, multiply its parts' "
            "probabilities of failure. Then add.",
        ],
        solution=rf"""
            The minimal paths are AX, BX and BY. Their pairs need ABX, BXY and ABXY. All three together need
            ABXY too, which cancels that pair:

            $$R = R_A R_X + R_B R_X + R_B R_Y - R_A R_B R_X - R_B R_X R_Y = {tex(r)}$$

            The minimal cuts are AB, BX and XY, since each contains a part of every path:

            $$F \approx {fa} \times {fb} + {fb} \times {fx} + {fx} \times {fy} = {tex(estimate)}$$

            That is a little above the exact ${tex(1 - r)}$. The most likely cause is a failure of both
            pumps.""",
    )


@define("05-how-much-the-pump-matters")
def how_much_the_pump_matters(draw: Draw) -> Problem:
    inlet, pump = draw(0.95, 0.93, 0.97, 0.01), draw(0.8, 0.7, 0.85, 0.01)
    valve, bypass = draw(0.9, 0.86, 0.92, 0.01), draw(0.75, 0.6, 0.8, 0.05)
    works, failed = inlet * (1 - (1 - valve) * (1 - bypass)), inlet * bypass
    importance = works - failed
    return Probability(
        title="How much the pump matters",
        statement=f"""
            Fuel passes a filter ({inlet}), and then either a pump ({pump}) followed by its valve ({valve}),
            or a gravity feed ({bypass}). The numbers are reliabilities, and the parts fail independently.
            Find the Birnbaum importance of the pump.""",
        ask="the pump's importance",
        answer=importance,
        mistakes=[
            (works, "That is $R_s^{+}$, with a perfect pump. Subtract $R_s^{-}$."),
            (failed, "That is $R_s^{-}$, with the pump failed. Subtract it from $R_s^{+}$."),
            (
                importance * (1 - pump),
                "That is the gain from making this pump perfect. Compare a perfect pump with a failed one.",
            ),
            (
                importance / inlet,
                "That leaves out the filter. The pump matters only if the filter works.",
            ),
        ],
        diagnoses=[
            (
                importance * pump,
                "That compares today's pump with a failed pump. Compare a perfect pump with a failed one.",
            ),
            (importance * pump * (1 - pump), "That is the gain from a spare pump, $I_i R_i (1 - R_i)$."),
            (importance / valve, "That leaves out the valve. The pump matters only if its valve works."),
            (inlet * valve, "That leaves out the gravity feed. The pump matters only if that has failed."),
            (
                failed + pump * importance,
                "That is the system's reliability. Find how it changes with the pump's.",
            ),
        ],
        hints=[
            "Reduce the system twice: once with a perfect pump, and once with the pump failed.",
            "The importance is the difference, $R_s^{+} - R_s^{-}$. "
            "The pump's own reliability is not needed.",
        ],
        solution=rf"""
            With a perfect pump, the valve and the gravity feed are in parallel:
            $R_s^{{+}} = {inlet}\,(1 - {tex(1 - valve)} \times {tex(1 - bypass)}) = {tex(works)}$.

            With the pump failed, only the gravity feed is left:
            $R_s^{{-}} = {inlet} \times {bypass} = {tex(failed)}$.

            $$I = R_s^{{+}} - R_s^{{-}} = {tex(importance)}$$

            This is the probability that the filter and the valve work and the gravity feed has failed. Only
            then does the pump decide the outcome.""",
    )


@define("05-your-turn")
def your_turn(draw: Draw) -> Problem:
    end, r, n = draw(0.97, 0.95, 0.99, 0.01), draw(0.9, 0.8, 0.92, 0.01), draw(3, 3, 5)
    pair = 1 - (1 - r) ** 2
    upper, lower = r * pair * r, r**n
    middle = 1 - (1 - upper) * (1 - lower)
    middle_by_hand = round(1 - (1 - round(upper, 3)) * (1 - round(lower, 3)), 3)
    system = end * middle * end
    return Probability(
        title="Your turn: a lubrication circuit",
        statement=f"""
            Oil passes an inlet, then either of two branches, then an outlet. The inlet and the outlet each
            have a reliability of {end}, and every other block has {r}. The upper branch is a block, two in
            parallel, and another block. The lower branch is {n} blocks in series. Find the reliability.

            The innermost group is the pair, which has $1 - (1 - {r})^2 = {tex(pair)}$.""",
        steps=[
            Probability.step(
                "the reliability of the upper branch",
                upper,
                mistakes=[
                    (r * pair, "That has only one block beside the pair. There is one on each side."),
                    (1 - upper, slips.F_FOR_R),
                ],
                diagnoses=[(r**4, "That puts all four blocks in series. The pair counts as one block.")],
            ),
            Probability.step(
                "the reliability of the lower branch",
                lower,
                mistakes=[(1 - (1 - r) ** n, slips.PARALLEL_FOR_SERIES)],
            ),
            Probability.step(
                "the reliability of the two branches together",
                middle,
                mistakes=[
                    (upper * lower, slips.SERIES_FOR_PARALLEL),
                    (1 - middle, slips.F_FOR_R),
                    (
                        upper + lower,
                        "That adds the branches, and so counts twice the case in which both work.",
                    ),
                ],
            ),
        ],
        ask="the system's reliability",
        answer=system,
        approximations=[(end * middle_by_hand * end, slips.ROUNDED_STEPS)],
        mistakes=[
            (end * middle, "That has only one of the two ends. Both the inlet and the outlet are needed."),
            (1 - system, slips.F_FOR_R),
        ],
        diagnoses=[
            (r * middle * r, "That gives the inlet and the outlet the reliability of the other blocks."),
            (
                1 - (1 - end**2 * upper) * (1 - end**2 * lower),
                "That gives each branch its own inlet and outlet.",
            ),
        ],
        hints=[
            "With the pair as one block, the upper branch is three blocks in series.",
            "The lower branch needs every one of its blocks, so multiply their reliabilities.",
            "The branches are in parallel: multiply their unreliabilities, and subtract the product from 1.",
            "The inlet, the middle and the outlet are three blocks in series.",
        ],
        solution=rf"""
            The upper branch has ${r} \times {tex(pair)} \times {r} = {tex(upper)}$, and the lower has
            ${r}^{n} = {tex(lower)}$.

            In parallel they have $1 - {tex(1 - upper)} \times {tex(1 - lower)} = {tex(middle)}$.

            $$R_s = {end} \times {tex(middle)} \times {end} = {tex(system)}$$""",
    )

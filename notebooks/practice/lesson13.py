"""Lesson 13: fault trees."""

from itertools import pairwise

from relkit.course.exercises import Choice, Draw, Formula, Probability, Problem, Quantity, define, tex

TOP_AVOIDED = (
    "That is the probability that the top event does *not* occur. A fault tree gives the probability "
    "that it does."
)
GATE_BY_GATE = (
    "That is what you get gate by gate. It treats the repeated event as two separate events. "
    "Reduce the tree first."
)
RARE_SUM = "That is the rare-event sum. It counts more than once the cases in which several cut sets occur."


def either(*probabilities: float) -> float:
    """An OR gate of independent inputs."""
    return 1 - (1 - probabilities[0]) * (1 - either(*probabilities[1:])) if probabilities else 0.0


@define("13-boiler")
def boiler(draw: Draw) -> Problem:
    sensor, burner = draw(0.08, 0.05, 0.12, 0.01), draw(0.15, 0.13, 0.2, 0.01)
    valve, pipe = draw(0.04, 0.02, 0.06, 0.01), draw(0.07, 0.07, 0.1, 0.01)
    rise, shut = either(sensor, burner), either(valve, pipe)
    return Probability(
        title="A boiler bursts",
        statement=f"""
            In a test, a boiler bursts if its pressure rises too high and the steam cannot escape. The
            pressure rises too high if the sensor reads low (probability {sensor}) or the burner stays on
            ({burner}). The steam cannot escape if the relief valve is stuck shut ({valve}) or the vent pipe
            is blocked ({pipe}). The four events are independent. Draw the tree, and find the exact
            probability that the boiler bursts.""",
        ask="the probability of the top event",
        answer=rise * shut,
        mistakes=[
            ((sensor + burner) * (valve + pipe), RARE_SUM),
            (either(sensor * burner, valve * pipe), "That is what you get with AND and OR exchanged."),
            (
                either(rise, shut),
                "That has OR at the top. High pressure does no harm if the steam can escape.",
            ),
            (1 - rise * shut, TOP_AVOIDED),
        ],
        diagnoses=[
            (sensor * burner * valve * pipe, "That needs all four events. One from each pair is enough."),
            (rise, "That is the probability of high pressure alone. The vent must fail too."),
            (
                either(sensor * valve, sensor * pipe, burner * valve, burner * pipe),
                "That treats the four cut sets as independent, which gives only an upper bound. "
                "They share events.",
            ),
        ],
        hints=[
            "The top gate is AND, and each of its inputs is an OR gate. No event is repeated.",
            "An OR gate of independent inputs has $1 - (1 - q_1)(1 - q_2)$. An AND gate multiplies.",
        ],
        solution=rf"""
            No event is repeated, so work gate by gate from the bottom.

            The pressure rises too high with probability
            $1 - {tex(1 - sensor)} \times {tex(1 - burner)} = {tex(rise)}$.
            The vent fails with probability $1 - {tex(1 - valve)} \times {tex(1 - pipe)} = {tex(shut)}$.

            $$Q = {tex(rise)} \times {tex(shut)} = {tex(rise * shut)}$$""",
    )


@define("13-your-turn")
def your_turn(draw: Draw) -> Problem:
    fan, damper = draw(0.12, 0.08, 0.16, 0.01), draw(0.06, 0.04, 0.07, 0.01)
    controller, duct = draw(0.02, 0.012, 0.03, 0.002), draw(0.004, 0.003, 0.008, 0.001)
    one = either(fan, damper)
    Q = either(duct, controller, one**2)
    return Probability(
        title="Your turn: smoke in a car park",
        statement=f"""
            In a fire, smoke fills a car park if the exhaust duct is blocked ($D$, probability {duct}) or if
            neither of two smoke extractors works. An extractor is lost if its own fan fails ($F_1$ or $F_2$,
            {fan} each), if its own damper (an air valve) stays shut ($M_1$ or $M_2$, {damper} each), or if
            the one controller for both fails ($C$, {controller}). The events are independent. Find the
            probability of the top event.

            Boolean reduction turns $T = D + (F_1 + M_1 + C)(F_2 + M_2 + C)$ into
            $T = D + C + (F_1 + M_1)(F_2 + M_2)$, in which no event is repeated.""",
        steps=[
            Probability.step(
                "the probability of $F_1 + M_1$",
                one,
                mistakes=[
                    (
                        fan + damper,
                        "That adds the two probabilities, and so counts twice the case in which both occur.",
                    ),
                    (
                        either(one, controller),
                        "That includes the controller, which now has a term of its own.",
                    ),
                ],
            ),
            Probability.step(
                "the probability of $(F_1 + M_1)(F_2 + M_2)$",
                one**2,
                mistakes=[
                    (
                        either(one, one),
                        "That is the probability of losing either extractor. Both must be lost.",
                    )
                ],
                diagnoses=[
                    (
                        (fan + damper) ** 2,
                        "That squares the sum of two probabilities. Square their exact OR.",
                    ),
                ],
            ),
        ],
        ask="the exact probability of the top event",
        answer=Q,
        mistakes=[
            (either(duct, either(one, controller) ** 2), GATE_BY_GATE),
            (duct + controller + (fan + damper) ** 2, RARE_SUM),
            (either(controller, one**2), "That leaves out the blocked duct, which is a cut set by itself."),
            (1 - Q, TOP_AVOIDED),
        ],
        diagnoses=[
            (
                duct + controller + one**2,
                "That adds the three terms. For an exact OR, multiply the three values of $1 - q$, and "
                "subtract from 1.",
            ),
        ],
        hints=[
            "The sign + is OR. Find the probability that neither event occurs, and subtract it from 1.",
            "The two brackets share no event, so their probabilities multiply.",
            "The three terms share no event either. They go into one OR gate.",
        ],
        solution=rf"""
            One extractor fails for reasons of its own with probability
            $1 - {tex(1 - fan)} \times {tex(1 - damper)} = {tex(one)}$,
            and both with ${tex(one)}^2 = {tex(one**2)}$.

            $$Q = 1 - (1 - {duct})(1 - {controller})(1 - {tex(one**2)}) = {tex(Q)}$$""",
    )


@define("13-shared-battery")
def shared_battery(draw: Draw) -> Problem:
    battery = draw(0.01, 0.006, 0.02, 0.002)
    horn, lamp = draw(0.04, 0.03, 0.06, 0.01), draw(0.07, 0.07, 0.12, 0.01)
    first, second = either(horn, battery), either(lamp, battery)
    Q = either(battery, horn * lamp)
    return Probability(
        title="Repair this solution: a gas alarm",
        statement=rf"""
            Nobody notices a gas leak if the alarm gives neither sound nor light. The horn fails with
            probability {horn}, the lamp with {lamp}, and the one battery that supplies both with {battery},
            all independently. A report says:

            > No sound is horn OR battery, ${tex(first)}$. No light is lamp OR battery, ${tex(second)}$.
            > The top gate is AND, so their product is the answer: ${tex(first * second)}$.

            Find the error and correct it.""",
        ask="the correct probability of the top event",
        answer=Q,
        mistakes=[
            (first * second, GATE_BY_GATE),
            (horn * lamp, "That leaves the battery out. When it fails, sound and light are both lost."),
            (either(horn, lamp, battery), "That is the probability of any fault. One warning is enough."),
            (1 - Q, TOP_AVOIDED),
        ],
        diagnoses=[
            (battery, "That is the battery's cut set alone. There is a second minimal cut set."),
            (
                battery + horn * lamp + battery * (horn + lamp),
                "That adds four cut sets, but two of them are not minimal. The battery alone absorbs them.",
            ),
        ],
        hints=[
            "Probabilities multiply at an AND gate only if its inputs are independent. Are these?",
            "Expand $(H + B)(L + B)$, and use $B B = B$ and $B + B X = B$.",
        ],
        solution=rf"""
            Both inputs of the AND gate contain the battery, so they are not independent. Reduce first:
            $(H + B)(L + B) = B + H L$. Now no event is repeated, and

            $$Q = 1 - (1 - {battery})(1 - {horn} \times {lamp}) = {tex(Q)}$$

            That is {Q / (first * second):.1f} times the report's value,
            which is for an alarm with two batteries.""",
    )


CRANE = """
    A crane drops its load if both its brakes fail. The first fails if the oil pressure is lost or its
    pad is worn. The second fails if that same oil pressure is lost, or its spring is broken, or its
    linkage is stuck."""


@define("13-crane-brakes")
def crane_brakes(draw: Draw) -> Formula:
    return Formula(
        title="Two brakes on one oil line",
        statement=f"{CRANE} The four events are independent, and each has probability $q$.\n"
        "    Derive the exact probability that the load drops.",
        ask="$Q$",
        symbols={"q": (0.05, 0.6)},
        answer="q + (1 - q)*q*(2*q - q**2)",
        mistakes=[
            ("(1 - (1 - q)**2)*(1 - (1 - q)**3)", GATE_BY_GATE),
            ("q + 2*q**2", RARE_SUM),
            ("q*(2*q - q**2)", "That leaves out the oil pressure, which is a cut set by itself."),
        ],
        diagnoses=[
            (
                "1 - (1 - q)*(1 - q**2)**2",
                "That treats the cut sets as independent, which gives only an upper bound. "
                "Two share the pad.",
            ),
            ("q + q*(2*q - q**2)", "That counts twice the case in which the oil and the parts both fail."),
            ("(1 - q)*(1 - q*(2*q - q**2))", TOP_AVOIDED),
        ],
        hints=[
            "With $O$ for the oil, the top event is $(O + P)(O + S + L)$. Reduce it.",
            "Either the oil is lost, or it is not and the pad fails together with the spring or the linkage.",
        ],
        solution="""
            With $O$ for the oil, $P$ the pad, $S$ the spring and $L$ the linkage,
            $(O + P)(O + S + L) = O + P (S + L)$, in which no event is repeated.

            The probability of $S + L$ is $2q - q^2$. So

            $$Q = q + (1 - q) q (2q - q^2) = q + 2q^2 - 3q^3 + q^4$$

            At $q = 1$ this is 1, as it must be. For small $q$ it is nearly $q$: the oil line causes most of
            the risk.""",
    )


@define("13-brakes-in-numbers")
def brakes_in_numbers(draw: Draw) -> Problem:
    q = draw(0.15, 0.1, 0.3, 0.002)
    return crane_brakes(draw).in_numbers(
        Probability,
        {"q": q},
        statement=f"{CRANE} The four events are independent, and each has\n"
        f"    probability {q}. Find the exact probability that the load drops.",
        ask="the probability of the top event",
    )


@define("13-three-estimates")
def three_estimates(draw: Draw) -> Problem:
    a, b = draw(0.3, 0.2, 0.4, 0.05), draw(0.4, 0.35, 0.5, 0.05)
    c, d = draw(0.25, 0.2, 0.3, 0.05), draw(0.06, 0.03, 0.09, 0.01)
    rare, bound, Q = a * b + a * c + d, either(a * b, a * c, d), either(a * either(b, c), d)
    values = sorted([rare, bound, Q, a * either(b, c) + d])
    draw.require(
        all(high > 1.012 * low for low, high in pairwise(values))
    )  # or one could be accepted for another
    return Probability(
        title="Three values for one dam",
        statement=rf"""
            In an extreme flood, a dam's fault tree has the minimal cut sets {{$A$, $B$}}, {{$A$, $C$}} and
            {{$D$}}. The events are independent, with probabilities {a} for $A$, {b} for $B$,
            {c} for $C$ and
            {d} for $D$. Estimate the probability of the top event in two ways, and then find it exactly.""",
        steps=[
            Probability.step(
                "the rare-event sum",
                rare,
                mistakes=[(a * (b + c), "That leaves out $D$. A single event is a cut set too.")],
            ),
            Probability.step(
                "the upper bound that treats the cut sets as independent",
                bound,
                mistakes=[(1 - bound, TOP_AVOIDED)],
                diagnoses=[(either(a * b, a * c), "That is the bound without $D$, which is a cut set too.")],
            ),
        ],
        ask="the exact probability",
        answer=Q,
        mistakes=[
            (
                a * either(b, c) + d,
                "That counts twice the case in which $D$ occurs together with another cut set.",
            ),
            (a * either(b, c), "That leaves out the cut set that contains only $D$."),
        ],
        diagnoses=[(1 - Q, TOP_AVOIDED)],
        hints=[
            "A cut set's probability is the product of its events' probabilities. Add the three.",
            "Join the three cut sets with an OR gate, as if they were independent.",
            "Write the top event as $A (B + C) + D$, in which no event is repeated.",
        ],
        solution=rf"""
            The cut sets have probabilities ${tex(a * b)}$, ${tex(a * c)}$ and ${d}$, which add to
            ${tex(rare)}$.

            The upper bound is
            $1 - {tex(1 - a * b)} \times {tex(1 - a * c)} \times {tex(1 - d)} = {tex(bound)}$.

            Exactly, $A (B + C)$ has the probability
            ${a} \times {tex(either(b, c))} = {tex(a * either(b, c))}$, and so

            $$Q = 1 - (1 - {tex(a * either(b, c))})(1 - {d}) = {tex(Q)}$$

            Both estimates are too high, and the bound is closer.""",
    )


def _ward(grid: float, diesel: float, switch: float, board: float) -> float:
    return either(board, grid * either(diesel, switch))


WARD = """
    A hospital ward loses power if its distribution board fails (probability {board}), or if the grid fails
    ({grid}) and the backup also fails. The backup fails if the diesel generator does not start ({diesel}) or
    the changeover switch sticks ({switch}). The events are independent."""


@define("13-diesel-out-of-service")
def diesel_out_of_service(draw: Draw) -> Problem:
    grid, diesel = draw(0.05, 0.03, 0.08, 0.01), draw(0.1, 0.08, 0.16, 0.02)
    switch, board = draw(0.03, 0.02, 0.05, 0.01), draw(0.004, 0.002, 0.006, 0.001)
    Q, failed, perfect = (_ward(grid, q, switch, board) for q in (diesel, 1, 0))
    return Quantity(
        title="The diesel generator is out of service",
        statement=WARD.format(grid=grid, diesel=diesel, switch=switch, board=board)
        + "\n    Find three importance measures of the diesel, ending with its risk achievement worth (RAW).",
        steps=[
            Probability.step(
                "the diesel's Birnbaum importance",
                failed - perfect,
                mistakes=[
                    (
                        failed,
                        "That is the risk with the diesel failed. Subtract the risk with a perfect diesel.",
                    )
                ],
                diagnoses=[
                    (
                        grid,
                        "That is the grid's probability. The diesel matters only if the switch "
                        "and board work.",
                    ),
                    (
                        Q - perfect,
                        "That starts from today's risk. Start from the risk with the diesel failed.",
                    ),
                    (
                        1 - perfect / Q,
                        "That is the criticality, a fraction of the risk. Birnbaum's measure is a slope.",
                    ),
                ],
            ),
            Quantity.step(
                "its risk reduction worth (RRW)",
                Q / perfect,
                mistakes=[(perfect / Q, "That is the inverse. A risk reduction worth is never below 1.")],
                diagnoses=[(Q / board, "That makes the whole backup perfect. The switch can still stick.")],
            ),
        ],
        ask="its RAW",
        answer=failed / Q,
        mistakes=[
            (
                failed / perfect,
                "That compares a failed diesel with a perfect one. Compare it with today's risk.",
            ),
            (
                1 / Q,
                "That would be true if the diesel's failure alone caused the top event. "
                "The grid must fail too.",
            ),
        ],
        diagnoses=[
            (Q / failed, "That is the inverse. A risk achievement worth is never below 1."),
            (grid / Q, "That leaves the board out of the risk with the diesel failed."),
        ],
        hints=[
            "Calculate the tree three times: as it is, with the diesel's probability set to 1, and "
            "with it set to 0.",
            "Call those $Q$, $Q^1$ and $Q^0$. Birnbaum's measure is $Q^1 - Q^0$, and the RRW is $Q/Q^0$.",
            "The RAW is $Q^1/Q$.",
        ],
        solution=rf"""
            As it is, the tree gives $Q = {tex(Q)}$. With the diesel failed, $Q^1 = {tex(failed)}$,
            and with it
            perfect, $Q^0 = {tex(perfect)}$.

            So Birnbaum's measure is $Q^1 - Q^0 = {tex(failed - perfect)}$,
            the RRW is $Q/Q^0 = {tex(Q / perfect)}$, and

            $$\text{{RAW}} = Q^1/Q = {tex(failed / Q)}$$

            A loss of power is that many times as likely while the diesel is out of service.""",
    )


@define("13-share-of-the-blame")
def share_of_the_blame(draw: Draw) -> Problem:
    a, b = draw(0.2, 0.1, 0.3, 0.02), draw(0.3, 0.25, 0.4, 0.05)
    c, d = draw(0.15, 0.1, 0.2, 0.05), draw(0.05, 0.03, 0.08, 0.01)
    Q, perfect = either(d, a * either(b, c)), either(d, a * c)
    return Probability(
        title="Criticality or Fussell–Vesely?",
        statement=f"""
            A tank overflows if its wall is cracked (probability {d}), or if its level gauge sticks ({a}) and
            then either the alarm fails ({b}) or the operator is away ({c}). The events are independent. Find
            two measures of the importance of the failed alarm. For Fussell–Vesely, take the exact
            probability that a minimal cut set that contains the alarm has occurred, given the overflow.""",
        steps=[
            Probability.step(
                "its criticality importance",
                1 - perfect / Q,
                mistakes=[
                    (
                        (Q - perfect) / b,
                        "That is Birnbaum's measure. Multiply it by the alarm's probability, and "
                        "divide by $Q$.",
                    ),
                    (
                        Q - perfect,
                        "That is the fall in risk with a perfect alarm. Give it as a fraction of $Q$.",
                    ),
                ],
                diagnoses=[
                    (
                        perfect / Q,
                        "That is the fraction of the risk that remains. Give the fraction that is removed.",
                    ),
                    (
                        1 - d / Q,
                        "That removes both of the gauge's cut sets. The operator can still be away.",
                    ),
                ],
            )
        ],
        ask="its Fussell–Vesely importance",
        answer=a * b / Q,
        mistakes=[
            (
                a * b / (a * b + a * c + d),
                "That divides by the rare-event sum. Use the exact probability of an overflow.",
            ),
            (
                a * b,
                "That is the probability of the alarm's cut set. Divide it by the probability of "
                "an overflow.",
            ),
        ],
        diagnoses=[
            (
                a * either(b, c) / Q,
                "That is the gauge's importance. The alarm is in only one of its cut sets.",
            )
        ],
        hints=[
            "Find $Q$, and then $Q^0$ with a perfect alarm. The criticality is $(Q - Q^0)/Q$.",
            "Only one minimal cut set contains the alarm. Divide its probability by $Q$.",
        ],
        solution=rf"""
            The tree gives $Q = {tex(Q)}$, and with a perfect alarm $Q^0 = {tex(perfect)}$.
            So the criticality is
            $(Q - Q^0)/Q = {tex(1 - perfect / Q)}$.

            The alarm's one minimal cut set is the gauge with the alarm, so its Fussell–Vesely importance is

            $$\frac{{{a} \times {b}}}{{{tex(Q)}}} = {tex(a * b / Q)}$$

            That is larger, because it includes overflows that would have happened even with a
            perfect alarm.""",
    )


@define("13-what-to-improve")
def what_to_improve(draw: Draw) -> Problem:
    now = {"grid": draw(0.04, 0.02, 0.06, 0.01), "diesel": draw(0.1, 0.08, 0.14, 0.02)}
    now |= {"switch": draw(0.03, 0.02, 0.05, 0.01), "board": draw(0.006, 0.002, 0.009, 0.001)}
    after = {name: _ward(**now | {name: now[name] / 2}) for name in ("diesel", "switch", "board")}
    best, second, last = sorted(after, key=after.__getitem__)
    halved = [now | {name: now[name] / 2} for name in after]
    rows = "\n            ".join(f"| {name} | ${tex(Q)}$ |" for name, Q in after.items())
    return Probability(
        title="Design decision: what to improve",
        statement=f"""{WARD.format(**now)}
    There is money to halve the probability of one event: the diesel's, the switch's or the board's.
    Which should you choose? What is then the exact probability of losing power?""",
        ask="the probability of the top event with your choice",
        answer=after[best],
        mistakes=[
            (after[second], "That is a real improvement, but another choice gives more."),
            (after[last], "That is the least useful of the three. Which event has the highest criticality?"),
            (_ward(**now), "That is the risk before the improvement."),
        ],
        diagnoses=[
            (
                _ward(**now) - after[best],
                "That is the gain. The question asks for the probability that remains.",
            ),
            (
                _ward(**now | {best: 0}),
                "That removes the event completely. The money only halves its probability.",
            ),
            *(
                (x["board"] + x["grid"] * (x["diesel"] + x["switch"]), f"{RARE_SUM} Use exact OR gates.")
                for x in halved
            ),
        ],
        steps=[
            Choice.step(
                "the event to improve",
                best,
                options={
                    name: f"The {name} has the highest criticality of the three."
                    if name == best
                    else f"A better {name} helps, but another choice gives more. Compare the criticalities."
                    for name in after
                },
            )
        ],
        hints=[
            "Halving an event's probability lowers the risk by a fraction equal to half its criticality.",
            "There are only three choices. Calculate the tree for each.",
        ],
        solution=f"""
            At present the ward has $Q = {tex(_ward(**now))}$. Halve each probability in turn:

            | Improved | Probability of losing power |
            |:--|--:|
            {rows}

            Improve the **{best}**, for $Q = {tex(after[best])}$. Of the three it has the highest criticality,
            which combines how often an event occurs with how often it then causes the top event.""",
    )

"""Lesson 09: devices that can fail open or short."""

from math import log

from relkit.course.exercises import Choice, Count, Draw, Formula, Probability, Problem, define, tex

from . import common_slips as slips

MULTIPLIED = (
    "That treats the two system failures as independent. They cannot both occur, so their probabilities add."
)
TWO_STATE = (
    "That assumes that one good device is enough, as with two-state parts. It cannot correct every "
    "kind of fault."
)


def _series(q_open: float, q_short: float, n: int) -> float:
    return (1 - q_open) ** n - q_short**n


def _parallel(q_open: float, q_short: float, n: int) -> float:
    return (1 - q_short) ** n - q_open**n


@define("09-diode-string")
def diode_string(draw: Draw) -> Problem:
    qo, qs, n = draw(0.02, 0.01, 0.04, 0.005), draw(0.16, 0.12, 0.24, 0.01), draw(2, 2, 3)
    r = _series(qo, qs, n)
    return Probability(
        title="Blocking diodes in series",
        statement=f"""
            A solar array has {n} blocking diodes wired in series. Over its life each diode fails open with
            probability {qo} and fails short with probability {qs}. The string must conduct forwards and block
            backwards. Find its reliability.""",
        ask="the reliability",
        answer=r,
        mistakes=[
            (_series(qs, qo, n), slips.OPEN_SHORT_SWAPPED),
            ((1 - qo - qs) ** n, "That needs every diode to be good. The string survives some shorts."),
            (
                (1 - qo) ** n,
                "That allows for an open string, but not for a string in which every diode is short.",
            ),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            ((1 - qo) ** n * (1 - qs**n), MULTIPLIED),
            (1 - qs**n, "That allows for a short string, but not for a string with an open diode."),
            (1 - (qo + qs) ** n, TWO_STATE),
            (
                1 - n * qo - qs**n,
                "That adds the probabilities of an open diode, and so counts some cases more than once.",
            ),
            (1 - qo - qs, "That is the reliability of one diode."),
        ],
        hints=[
            "How many open diodes make the string open? How many short diodes make it short?",
            "Start from the probability that no diode is open, and subtract the probability that "
            "all are short.",
        ],
        solution=rf"""
            One open diode breaks the string, so none may be open: ${tex(1 - qo)}^{n} = {tex((1 - qo) ** n)}$.

            That still includes the case in which all are short: ${qs}^{n} = {tex(qs**n)}$.

            $$R = (1 - q_o)^{n} - q_s^{n} = {tex(r)}$$

            A single diode has {1 - qo - qs:.3f}. Series wiring helps because shorts are the greater risk.""",
    )


@define("09-welded-contacts")
def welded_contacts(draw: Draw) -> Problem:
    qo, qs, n = draw(0.12, 0.08, 0.18, 0.01), draw(0.03, 0.02, 0.06, 0.005), draw(3, 2, 5)
    short = 1 - (1 - qs) ** n
    return Probability(
        title="A heater that will not switch off",
        statement=f"""
            An oven's heater is switched by {n} relay contacts wired in parallel. In a year each contact fails
            open (it never conducts) with probability {qo}, and fails short (its contacts are welded shut)
            with probability {qs}. How likely is it that, after a year, the heater cannot be switched off?""",
        ask="the probability",
        answer=short,
        mistakes=[
            (1 - (1 - qo) ** n, slips.OPEN_SHORT_SWAPPED),
            (qs**n, "That needs every contact to be short, as in series. In parallel one is enough."),
            (qo**n, "That is the probability that the heater cannot be switched on."),
            (1 - short, slips.R_FOR_F),
            (
                n * qs,
                "That adds the probabilities, and so counts more than once the cases with several "
                "short contacts.",
            ),
        ],
        diagnoses=[
            (short + qo**n, "That counts both ways of failing. Only one of them leaves the heater on."),
            (
                1 - short - qo**n,
                "That is the reliability of the group. The question asks for one way of failing.",
            ),
            (
                1 - (1 - qo - qs) ** n,
                "That is the probability of any fault. An open contact does not keep the heater on.",
            ),
            (
                n * qs * (1 - qs) ** (n - 1),
                "That is the probability of exactly one short contact. Several keep the heater on too.",
            ),
            (qs, "That is for one contact. A short in any of them keeps the heater on."),
        ],
        hints=[
            "The heater stays on if there is a path that cannot be broken. "
            "How many welded contacts make one?",
            "Find the probability that no contact is short, and subtract it from 1.",
        ],
        solution=rf"""
            In parallel, one welded contact keeps the current flowing whatever the others do.

            $$Q_s = 1 - (1 - q_s)^{n} = 1 - {tex(1 - qs)}^{n} = {tex(short)}$$

            The extra contacts lower the risk of an open circuit to ${tex(qo**n, 3)}$, but they make this
            dangerous failure {short / qs:.1f} times as likely as with one.""",
    )


@define("09-stuck-valves")
def stuck_valves(draw: Draw) -> Problem:
    passing, blocked, n = draw(0.11, 0.08, 0.16, 0.01), draw(0.03, 0.01, 0.05, 0.005), draw(2, 2, 3)
    r, wrong = _series(blocked, passing, n), _series(passing, blocked, n)
    draw.require(r > 1 - passing - blocked + 0.005)  # the solution says that the extra valves help
    return Probability(
        title="Repair this solution: valves that stick",
        statement=f"""
            A fuel line has {n} shut-off valves, one after another. It must both pass fuel and stop it on
            command. Between overhauls a valve sticks open, so that fuel always flows through it, with
            probability {passing}. It sticks shut with probability {blocked}. A student writes:

            > In series $R = (1 - q_o)^{n} - q_s^{n}$. With $q_o = {passing}$ for open, $R = {wrong:.4f}$.

            Find the error and correct it.""",
        ask="the correct reliability",
        answer=r,
        mistakes=[
            (wrong, slips.OPEN_SHORT_SWAPPED),
            (
                (1 - passing - blocked) ** n,
                "That needs every valve to be good. One good valve can stop the fuel by itself.",
            ),
            (
                1 - (passing + blocked) ** n,
                "That assumes that one good valve is enough. It cannot help if another is stuck shut.",
            ),
            (1 - r, slips.F_FOR_R),
        ],
        diagnoses=[
            (
                (1 - blocked) ** n,
                "That allows for a blocked line, but not for one in which every valve passes fuel.",
            ),
            (1 - passing**n, "That allows for a line that cannot be shut, but not for a blocked one."),
            ((1 - blocked) ** n * (1 - passing**n), MULTIPLIED),
            (1 - passing - blocked, "That is the reliability of one valve."),
        ],
        hints=[
            "The formula is right, but its words come from electricity. Does an open circuit pass anything?",
            "Ignore the names. Which fault makes the whole line fail if just one valve has it? That "
            "one is $q_o$.",
        ],
        solution=rf"""
            In the formula, open means no path. A valve that is stuck open is a path that cannot be broken,
            which is a short. So $q_o = {blocked}$ (stuck shut) and $q_s = {passing}$ (stuck open).

            $$R = {tex(1 - blocked)}^{n} - {passing}^{n} = {tex(r)}$$

            One valve has {1 - passing - blocked:.3f}. The student's value suggests that the extra valves do
            harm, but in fact they help.""",
    )


@define("09-voting-detectors")
def voting_detectors(draw: Draw) -> Formula:
    two, three = "(6*{0}**2 - 8*{0}**3 + 3*{0}**4)", "(4*{0}**3 - 3*{0}**4)"  # at least so many of four
    missed, false_trip = three.format("q_o"), two.format("q_s")
    return Formula(
        title="Two out of four, with two ways to fail",
        statement="""
            Four flame detectors vote, and the burner trips (shuts down) when at least two of them signal. A
            detector fails open (it never signals) with probability $q_o$, and fails short (it always
            signals) with probability $q_s$. The system works if it trips when there is a real demand, and
            has no false (spurious) trip. Derive its reliability.""",
        ask="the reliability",
        symbols={"q_o": (0.05, 0.45), "q_s": (0.05, 0.45)},
        answer=f"1 - {missed} - {false_trip}",
        mistakes=[
            (
                f"1 - {two.format('q_o')} - {false_trip}",
                "That assumes that two open detectors cause a missed demand. The other two still "
                "signal, and that is enough.",
            ),
            (
                f"1 - {two.format('q_o')} - {three.format('q_s')}",
                "That has open and short exchanged. An open detector is one that never signals.",
            ),
            (
                two.format("(1 - q_o - q_s)"),
                "That counts good detectors only. A short one also signals, with or without a demand.",
            ),
            (f"1 - {missed}", "That allows for missed demands, but not for false trips."),
            (f"1 - {false_trip}", "That allows for false trips, but not for missed demands."),
            (f"{missed} + {false_trip}", slips.F_FOR_R),
            (f"(1 - {missed})*(1 - {false_trip})", MULTIPLIED),
        ],
        diagnoses=[
            (
                "1 - 3*q_o**2 + 2*q_o**3 - 3*q_s**2 + 2*q_s**3",
                "That is for two out of three. There are four detectors.",
            ),
            (
                "1 - 4*q_o**3*(1 - q_o) - 6*q_s**2*(1 - q_s)**2",
                "That counts exactly three open, and exactly two short. Larger numbers also make "
                "the vote fail.",
            ),
            (
                f"1 - {missed} - 6*q_s**2*(1 - q_s)**2",
                "That counts exactly two short. Three or four short detectors trip the burner too.",
            ),
            (
                f"1 - 4*q_o**3*(1 - q_o) - {false_trip}",
                "That counts exactly three open. Four open detectors miss the demand too.",
            ),
            (
                "1 - 4*q_o**3 - 6*q_s**2",
                "Those are the leading terms, which are good for small probabilities. Give the "
                "exact formula.",
            ),
            (
                f"1 - {missed} - {three.format('q_s')}",
                "That needs three shorts for a false trip. Two signals are enough.",
            ),
        ],
        hints=[
            "How many detectors must be open for a demand to be missed? How many short for a false trip? "
            "The two counts differ.",
            "Exactly $j$ of four events, each of probability $q$, occur with probability "
            r"$\binom{4}{j} q^j (1 - q)^{4 - j}$. Add up the counts that make the vote fail.",
            "The two system failures cannot happen together, so subtract both from 1.",
        ],
        solution=r"""
            A demand is missed if fewer than two detectors can signal, so at least three are open:

            $$Q_o = 4q_o^3(1 - q_o) + q_o^4 = 4q_o^3 - 3q_o^4$$

            A false trip needs only two to be short:

            $$Q_s = 1 - (1 - q_s)^4 - 4q_s(1 - q_s)^3 = 6q_s^2 - 8q_s^3 + 3q_s^4$$

            Both failures together would need five detectors, so

            $$R = 1 - (4q_o^3 - 3q_o^4) - (6q_s^2 - 8q_s^3 + 3q_s^4)$$

            Two out of three has about $3q^2$ for each kind of failure. The fourth detector makes a miss
            far rarer, and a false trip about twice as likely.""",
    )


@define("09-vote-in-numbers")
def vote_in_numbers(draw: Draw) -> Problem:
    q_o = draw(0.25, 0.2, 0.32, step=0.01)
    q_s = draw(0.14, 0.1, 0.2, step=0.01)
    return voting_detectors(draw).in_numbers(
        Probability,
        {"q_o": q_o, "q_s": q_s},
        statement=f"""
            Four flame detectors vote, and the burner trips (shuts down) when at least two of them signal. A
            detector fails open (it never signals) with probability {q_o}, and fails short (it always
            signals) with probability {q_s}. The system works if it trips when there is a real demand, and
            has no false (spurious) trip. Find its reliability.""",
        ask="the reliability",
    )


@define("09-best-number")
def best_number(draw: Draw) -> Problem:
    qo, qs, room = draw(0.3, 0.2, 0.4, 0.01), draw(0.008, 0.002, 0.02, 0.002), 10
    values = [_parallel(qo, qs, n) for n in range(1, room + 1)]
    top, second = sorted(values, reverse=True)[:2]
    best = values.index(top) + 1
    draw.require(top - second > 5e-4)
    rows = "\n            ".join(
        f"| {n} | {qo**n:.4f} | {1 - (1 - qs) ** n:.4f} | {values[n - 1]:.4f} |" for n in range(1, best + 2)
    )
    return Count(
        title="The best number of float switches",
        statement=f"""
            A sewage pump starts when any one of its float switches closes: they are wired in parallel.
            Between two services, a switch fails open with probability {qo} and fails short with probability
            {qs}. The pump must both start and stop when it should. There is room for {room} switches.
            How many give the highest reliability?""",
        ask="the number of switches in all",
        unit="switches",
        answer=best,
        mistakes=[
            (
                1,
                "A second switch does help here. Which failure does parallel wiring protect against?",
            ),
            (
                room,
                "More is always better only with two-state parts. Each switch adds to the risk of a short.",
            ),
            (
                best - 1,
                "With that many in all, one more still helps. Round up, and count the first switch too.",
            ),
            (
                best + 1,
                "That is past the maximum. The last switch adds more risk of a short than it removes "
                "risk of an open.",
            ),
        ],
        diagnoses=[
            (
                log(qs / (1 - qo)) / log(qo / (1 - qs)),
                "That is where one more switch stops helping. The answer is a whole number. Must you "
                "round up or down?",
            ),
            (top, "That is the highest reliability. How many switches give it?"),
            *[(n, "With that many, one more switch still raises the reliability.") for n in range(2, best)],
            *[
                (n, "That is past the maximum: one switch fewer is more reliable.")
                for n in range(best + 2, room)
            ],
        ],
        hints=[
            "Each extra switch makes an open failure rarer and a short failure more likely.",
            "Calculate $R = (1 - q_s)^n - q_o^n$ for $n = 1, 2, 3$ and so on, until it starts to fall.",
        ],
        solution=f"""
            The group fails open with probability $q_o^n$, and short with $1 - (1 - q_s)^n$.

            | Switches | Open | Short | Reliability |
            |--:|--:|--:|--:|
            {rows}

            The reliability is highest with **{best} switches**. Beyond that, little risk of an open failure
            is left to remove, while each switch adds nearly {qs} to the risk of a short.""",
    )


@define("09-transistor-quad")
def transistor_quad(draw: Draw) -> Problem:
    qo, qs = draw(0.04, 0.02, 0.14, 0.005), draw(0.09, 0.02, 0.14, 0.005)
    draw.require(abs(qo - qs) > 0.025)
    low = (1 - (1 - qo**2) ** 2, (1 - (1 - qs) ** 2) ** 2)
    high = ((1 - (1 - qo) ** 2) ** 2, 1 - (1 - qs**2) ** 2)
    r_low, r_high = 1 - sum(low), 1 - sum(high)
    # Swapping open and short swaps the designs and leaves the best R as it is, so R would not show it.
    (opened, short), (_, other_short) = (high, low) if r_high > r_low else (low, high)
    choice, risk = ("Leave the link out", "short") if r_high > r_low else ("Fit the link", "open")

    replies = dict.fromkeys(
        ["Fit the link", "Leave the link out"],
        "Find both ways of failing, for both designs, and compare their sums.",
    )
    replies[choice] = f"That design protects better against {risk} transistors, the more common failure here."

    return Probability(
        title="Design decision: link the two strings or not?",
        statement=f"""
            A satellite's power switch is made of four transistors: two strings in parallel, each of two
            transistors in series. You may join the middle points of the strings with a link. This turns the
            switch into two parallel pairs in series. Over the mission a transistor fails open with
            probability {qo} and short with probability {qs}. Choose the more reliable design. How likely is
            that design to fail short, so that the power cannot be switched off?""",
        ask="the probability that your design fails short",
        answer=short,
        mistakes=[
            (
                other_short,
                "That is for the less reliable design. Count both ways of failing when you choose.",
            ),
            (opened, slips.OPEN_SHORT_SWAPPED),
            (
                opened + short,
                "That is the right design, but with both ways of failing. Give the shorts alone.",
            ),
            (1 - opened - short, "That is the right design's reliability. How likely is it to fail short?"),
        ],
        diagnoses=[
            (qs**2, "That is the probability that one string is short. The switch has four transistors."),
            (
                1 - (1 - qs) ** 2,
                "That is the probability that one parallel pair is short. The switch has four transistors.",
            ),
            (qs**4, "That needs all four to be short. Two can make a path."),
            (1 - min(r_low, r_high), "That is the less reliable design, with both ways of failing."),
            (min(r_low, r_high), "That is the reliability of the less reliable design."),
        ],
        steps=[
            Choice.step(
                "the more reliable design",
                choice,
                options=replies,
                aliases=dict.fromkeys(["no link", "without link", "high level"], "Leave the link out")
                | dict.fromkeys(["with link", "low level"], "Fit the link"),
            )
        ],
        hints=[
            "Reduce each design in two steps, carrying both an open and a short probability.",
            "Two in series are open with $1 - (1 - q_o)^2$ and short with $q_s^2$. "
            "In parallel, open and short change roles.",
            "Choose by $R = 1 - Q_o - Q_s$, where $Q_o$ and $Q_s$ are for the whole switch, "
            "and enter its $Q_s$.",
        ],
        solution=rf"""
            Without the link (high-level), the switch is open if both strings are, and short if either is:

            $$Q_o = (1 - {tex(1 - qo)}^2)^2 = {tex(high[0])}, \qquad Q_s = 1 - (1 - {qs}^2)^2
            = {tex(high[1])}$$

            With the link (low-level), it is open if either pair is, and short if both are:

            $$Q_o = 1 - (1 - {qo}^2)^2 = {tex(low[0])}, \qquad Q_s = (1 - {tex(1 - qs)}^2)^2 = {tex(low[1])}$$

            So $R = 1 - Q_o - Q_s$ is ${tex(r_high)}$ without the link and ${tex(r_low)}$ with it.

            **{choice}**, for $Q_s = {tex(short)}$. The link adds paths, so it makes opens less likely and
            shorts more likely. These transistors more often fail {risk}. For four equal devices, two by two,
            that decides the choice.""",
    )


@define("09-your-turn")
def your_turn(draw: Draw) -> Problem:
    qo, qs = draw(0.26, 0.22, 0.34, 0.01), draw(0.08, 0.065, 0.095, 0.005)
    in_line, opened, short = _series(qo, qs, 2), qo**3, 1 - (1 - qs) ** 3
    answer = 1 - opened - short
    # No mistake equals a step's value.
    draw.require(abs(_series(qs, qo, 2) - answer) > 0.005 and abs(in_line - 0.5) > 0.005)
    return Probability(
        title="Your turn: relays that mostly fail open",
        statement=f"""
            A relay fails open with probability {qo}, and fails short with probability {qs}. Compare two in
            series with three in parallel.

            The first step is done: the series line is open if at least one relay is open, so its
            $Q_o = 1 - {tex(1 - qo)}^2 = {tex(1 - (1 - qo) ** 2)}$.""",
        steps=[
            Probability.step(
                "$Q_s$ for two in series",
                qs**2,
                mistakes=[
                    (
                        1 - (1 - qs) ** 2,
                        "That assumes that one short relay is enough. In series, the other can still "
                        "break the line.",
                    ),
                    (qo**2, slips.OPEN_SHORT_SWAPPED),
                ],
            ),
            Probability.step(
                "the reliability of two in series",
                in_line,
                mistakes=[
                    ((1 - qo - qs) ** 2, "That needs both relays to be good. The line survives one short."),
                    ((1 - qo) ** 2, "That subtracts $Q_o$, but not $Q_s$."),
                ],
                diagnoses=[
                    (_series(qs, qo, 2), slips.OPEN_SHORT_SWAPPED),
                    (1 - in_line, slips.F_FOR_R),
                ],
            ),
            Probability.step(
                "$Q_o$ for three in parallel",
                opened,
                mistakes=[
                    (
                        1 - (1 - qo) ** 3,
                        "That assumes that one open relay is enough. In parallel, the others still conduct.",
                    ),
                    (qs**3, slips.OPEN_SHORT_SWAPPED),
                ],
                diagnoses=[(qo**2, "That is for two relays. The parallel group has three.")],
            ),
            Probability.step(
                "$Q_s$ for three in parallel",
                short,
                mistakes=[(qs**3, "That needs every relay to be short. In parallel one is enough.")],
                diagnoses=[
                    (
                        3 * qs,
                        "That adds the probabilities, and so counts more than once the cases with "
                        "several shorts.",
                    ),
                    (1 - (1 - qs) ** 2, "That is for two relays. The parallel group has three."),
                    (1 - short, "That is the probability that no relay is short."),
                ],
            ),
        ],
        ask="the reliability of three in parallel",
        answer=answer,
        mistakes=[
            (1 - (qo + qs) ** 3, TWO_STATE),
            (_parallel(qs, qo, 3), slips.OPEN_SHORT_SWAPPED),
            (1 - answer, slips.F_FOR_R),
        ],
        diagnoses=[
            (1 - short, "That subtracts $Q_s$, but not $Q_o$."),
            (1 - opened, "That subtracts $Q_o$, but not $Q_s$."),
            ((1 - opened) * (1 - short), MULTIPLIED),
        ],
        hints=[
            "A series line is short only if every relay is short.",
            "The line cannot be both open and short, so $R = 1 - Q_o - Q_s$.",
            "A parallel group is open only if every relay is open.",
            "A parallel group is short if at least one relay is short.",
            "Subtract both of the group's failures from 1.",
        ],
        solution=rf"""
            Two in series: $Q_s = {qs}^2 = {tex(qs**2)}$, so
            $R = 1 - {tex(1 - (1 - qo) ** 2)} - {tex(qs**2)} = {tex(in_line)}$.

            Three in parallel: $Q_o = {qo}^3 = {tex(opened)}$ and $Q_s = 1 - {tex(1 - qs)}^3 = {tex(short)}$.

            $$R = 1 - {tex(opened)} - {tex(short)} = {tex(answer)}$$

            One relay has {1 - qo - qs:.3f}. These relays mostly fail open, so here parallel helps and series
            harms.""",
    )

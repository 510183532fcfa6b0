"""Lesson 05: reduction, k-out-of-n, the bridge and importance."""

from math import comb, prod

from ..draws import Draw
from ..problems import Formula, Probability, Problem
from ..registry import define
from ..writing import tex
from . import slips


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
    chance = {i: comb(n, i) * r**i * (1 - r) ** (n - i) for i in range(n + 1)}
    total = sum(chance[i] for i in range(k, n + 1))
    rows = "\n\n            ".join(
        rf"Exactly {i} work: ${comb(n, i)} \times {r}^{{{i}}} \times {tex(1 - r)}^{n - i} "
        f"= {tex(chance[i], 6)}$."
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
            (chance[k], f"That is the chance that exactly {k} work. More than {k} will do as well."),
            (r**k, f"That needs {k} particular rotors to work. Any {k} will do."),
            (total - chance[k], f"That leaves out the case in which exactly {k} work, which is enough."),
            (
                sum(chance[i] / comb(n, i) for i in range(k, n + 1)),
                "It looks as if the binomial coefficients are missing. "
                "Count which rotors can be the failed ones.",
            ),
            (1 - total, slips.F_FOR_R),
        ],
        hints=[
            "The number of working rotors is binomial. Which numbers keep the drone in the air?",
            rf"With $r$ for one rotor, add $\binom{{{n}}}{{i}} r^i (1 - r)^{{{n}-i}}$ for $i$ "
            f"from {k} to {n}.",
        ],
        solution=rf"""
            This is a {k}-out-of-{n} system. Take each number of working rotors that is enough.

            {rows}

            These cases exclude each other, so they add: $R = {tex(total)}$.""",
    )


@define("05-three-of-four-mttf")
def three_of_four_mttf(draw: Draw) -> Problem:
    return Formula(
        title="Three wheels out of four",
        statement=r"""
            A satellite has four reaction wheels, all spinning, and can point itself while any three work.
            Each fails at a constant rate $\lambda$. Derive the MTTF of the set.""",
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
        hints=[
            r"With $r = e^{-\lambda t}$, write down the chance that all four work, or exactly three.",
            "Expand it into powers of $r$, and find the area under each exponential.",
        ],
        solution=r"""
            With $r = e^{-\lambda t}$, either all four wheels work or exactly three do:

            $$R = r^4 + 4r^3(1 - r) = 4e^{-3\lambda t} - 3e^{-4\lambda t}$$

            $$\text{MTTF} = \frac{4}{3\lambda} - \frac{3}{4\lambda} = \frac{7}{12\lambda}$$

            As a check, the wait for the first failure is $1/(4\lambda)$ and for the second $1/(3\lambda)$,
            and these add to the same. It is less than one wheel's MTTF: the spare helps early in life.""",
    )


@define("05-cross-strapped-link")
def cross_strapped_link(draw: Draw) -> Problem:
    parts = [draw(0.92, 0.88, 0.96, 0.01), draw(0.85, 0.8, 0.9, 0.01), draw(0.9, 0.85, 0.95, 0.01)]
    pairs = [1 - (1 - r) ** 2 for r in parts]
    chain, low = prod(parts), prod(pairs)
    high = 1 - (1 - chain) ** 2
    product = r" \times ".join(map(str, parts))
    return Probability(
        title="Repair this solution: a cross-strapped radio",
        statement=f"""
            A space probe's radio needs an encoder ({parts[0]}), an amplifier ({parts[1]}) and an antenna
            ({parts[2]}); the figures are reliabilities over the mission. It carries two of each, wired so
            that either unit of one stage can feed either unit of the next. A review says:

            > One chain has ${product} = {chain:.4f}$. There are two, so
            > $R = 1 - {1 - chain:.4f}^2 = {high:.4f}$.

            Find the error and put it right.""",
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
        hints=[
            "Suppose that one chain loses its encoder and the other its antenna. Does this radio still work?",
            "The redundancy is at the low level: three parallel pairs, in series.",
        ],
        solution=rf"""
            The review treats the radio as two separate chains, which is high-level redundancy. With
            cross-strapping, each stage fails only if both its units do.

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
            tie with {tie}. Nothing else fails. How likely is the hospital to keep its supply?""",
        ask="the probability",
        answer=r,
        mistakes=[
            (opened, "That leaves out the tie line, which opens two more paths."),
            (closed, "That takes the tie line to be perfect. It can fail too."),
            (
                1 - (1 - feed * cable) ** 2 * (1 - feed * tie * cable) ** 2,
                "That treats the four paths as independent, but they share lines.",
            ),
            ((1 - tie) * closed + tie * opened, "The two cases are right, but their weights are swapped."),
            (1 - r, slips.F_FOR_R),
        ],
        hints=[
            "Sketch it: this is a bridge, and no two links are simply in series or in parallel.",
            "Condition on the tie. If it works, the substations act as one. If it fails, rub it out.",
            "Reduce each of the two diagrams, and weight them by the chances of the tie's two states.",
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
            A water works has three stages in series: two pumps in parallel ({pump} each), one filter
            ({screen}) and one chlorine doser ({doser}). The figures are reliabilities over a year. There is
            money for one more unit, of any of the three kinds, to run in parallel in its own stage.
            Where does it help most, and how reliable is the works then?""",
        ask="the reliability of the works with your choice",
        answer=best,
        mistakes=[
            (options[0], "That adds a pump. A pump is the weakest unit, but is its stage the weakest stage?"),
            (min(options[1:]), "That is a real improvement, but another place gives more."),
            (now, "That is the works as it stands, without the new unit."),
        ],
        hints=[
            "Find the reliability of each stage as it stands. The pumps already back each other up.",
            "There are only three choices. Work out the system's reliability for each.",
        ],
        solution=f"""
            As it stands the works has $R = {tex(now)}$. Try the new unit in each stage:

            | Extra unit | Stage before | Stage after | Works |
            |:--|--:|--:|--:|
            {rows}

            Buy the **{names[options.index(best)]}**, for $R = {tex(best)}$. A pump is the least reliable
            unit, but it matters only when the other pump has failed.""",
    )

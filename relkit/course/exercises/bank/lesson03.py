"""Lesson 03: series systems and Weibull parts."""

from math import exp, log

from ..draws import Draw
from ..problems import Formula, Probability, Problem, Quantity
from ..registry import define
from ..writing import tex
from . import slips


@define("03-parts-count")
def parts_count(draw: Draw) -> Problem:
    counts = [draw(4, 2, 6), draw(6, 3, 9), draw(12, 8, 20)]
    rates = [draw(8e-6, 5e-6, 9e-6, 1e-6), draw(3e-6, 2e-6, 4e-6, 1e-6), draw(5e-7, 2e-7, 9e-7, 1e-7)]
    total = sum(n * rate for n, rate in zip(counts, rates, strict=True))
    terms = " + ".join(f"{n}({tex(rate)})" for n, rate in zip(counts, rates, strict=True))
    return Quantity(
        title="A lift controller",
        statement=f"""
            A lift controller stops if any one of its parts fails. It has {counts[0]} relays, each failing at
            ${tex(rates[0])}$ per hour, {counts[1]} sensors at ${tex(rates[1])}$ per hour and {counts[2]}
            connectors at ${tex(rates[2])}$ per hour. All the rates are constant. Find its MTTF.""",
        ask="the MTTF",
        unit="hours",
        answer=1 / total,
        mistakes=[
            (total, slips.RATE_FOR_MTTF),
            (1 / sum(rates), "That counts one part of each kind. Every part adds its own rate."),
            (
                sum(n / rate for n, rate in zip(counts, rates, strict=True)),
                "That adds the parts' MTTFs. In series it is the rates that add.",
            ),
            (1 / rates[0], "That is the MTTF of the worst single part. A series system is worse still."),
        ],
        hints=[
            "In series, hazards add. With constant rates the system has a constant rate too.",
            "Multiply each rate by the number of such parts, add them all, and only then take "
            "the reciprocal.",
        ],
        solution=rf"""
            Every part is needed, so the rates add:

            $$\lambda = {terms} = {tex(total)} \text{{ per hour}}$$

            The sum is constant, so the controller is exponential too:

            $$\text{{MTTF}} = 1/\lambda = {tex(1 / total)} \text{{ h}}$$""",
    )


@define("03-conveyor-drive")
def conveyor_drive(draw: Draw) -> Problem:
    parts = [(draw(6, 5, 8), draw(1.8, 1.5, 2.4, 0.1)), (draw(4, 3, 5), draw(2.5, 2.2, 3.2, 0.1))]
    t = draw(2.0, 1.5, 2.5, 0.5)
    loads = [(t / scale) ** shape for scale, shape in parts]
    motor, belt = (exp(-load) for load in loads)
    swapped = exp(-sum((t / shape) ** scale for scale, shape in parts))
    draw.require(swapped > 1e-3)
    exponents = [f"({tex(t)}/{scale})^{{{shape}}}" for scale, shape in parts]
    return Probability(
        title="A conveyor's motor and belt",
        statement=f"""
            A quarry conveyor needs both its motor and its belt. Both have Weibull lives: the motor has
            shape {parts[0][1]} and scale {parts[0][0]} years, and the belt has shape {parts[1][1]} and scale
            {parts[1][0]} years. How likely is a new conveyor to run for {tex(t)} years without failing?""",
        ask="the reliability",
        answer=motor * belt,
        mistakes=[
            (swapped, slips.SCALE_SHAPE_SWAPPED),
            (1 - motor * belt, slips.F_FOR_R),
            (1 - (1 - motor) * (1 - belt), slips.PARALLEL_FOR_SERIES),
            (exp(-sum(t / scale for scale, _ in parts)), slips.SHAPE_IGNORED),
            (min(motor, belt), "That is the weaker part alone. The other can fail too."),
        ],
        hints=[
            r"A Weibull part has $R(t) = e^{-(t/\theta)^\beta}$, with scale $\theta$ and shape $\beta$.",
            "Find each part's reliability. The conveyor works only if both parts do.",
        ],
        solution=rf"""
            Take each part in turn, with $R = e^{{-(t/\theta)^\beta}}$.

            Motor: ${exponents[0]} = {tex(loads[0])}$, so $R_1 = {tex(motor)}$.

            Belt: ${exponents[1]} = {tex(loads[1])}$, so $R_2 = {tex(belt)}$.

            $$R = R_1 R_2 = {tex(motor * belt)}$$

            This is below both, as it must be in series.""",
    )


@define("03-chain-scale")
def chain_scale(draw: Draw) -> Problem:
    return Formula(
        title="The scale of a chain",
        statement=r"""
            A mooring chain has $n$ links and breaks when any link does. The links' fatigue lives are
            independent and Weibull, each with scale $\theta$ and shape $\beta$. Show that the chain's life
            is Weibull too, and derive its scale.""",
        ask="the chain's scale",
        symbols={"theta": (1, 5), "beta": (1.2, 4), "n": (2, 9)},
        answer="theta/n**(1/beta)",
        mistakes=[
            ("theta/n", r"That is right only for $\beta = 1$. The factor $n$ has to pass through the power."),
            ("theta*n**(1/beta)", "That makes a longer chain last longer. Check which way the factor goes."),
            ("theta/n**beta", r"To bring $n$ inside a power of $\beta$ you need a root, not a power."),
            ("beta/n**(1/theta)", slips.SCALE_SHAPE_SWAPPED),
        ],
        hints=[
            "Multiply the $n$ equal reliabilities, and gather the exponents.",
            r"Write $n\,(t/\theta)^\beta$ as $(t/\theta_s)^\beta$, and solve for $\theta_s$.",
        ],
        solution=r"""
            The links are in series, so their reliabilities multiply:

            $$R(t) = \left[e^{-(t/\theta)^\beta}\right]^n = e^{-n\,(t/\theta)^\beta}$$

            Bring $n$ inside the power: $n\,(t/\theta)^\beta = (n^{1/\beta}\,t/\theta)^\beta$. That is a
            Weibull of the same shape, with scale

            $$\theta_s = \frac{\theta}{n^{1/\beta}}$$

            For $\beta = 1$ this is $\theta/n$, the exponential result. For a large $\beta$ the links all
            fail at nearly the same age, and length hardly matters.""",
    )


@define("03-gearbox-bearings")
def gearbox_bearings(draw: Draw) -> Problem:
    n, scale = draw(6, 3, 9), draw(80000, 40000, 120000, 5000)
    shape, goal = draw(1.5, 1.2, 2.2, 0.1), draw.pick(0.9, 0.95, 0.98)
    each = -log(goal) / n
    life = scale * each ** (1 / shape)
    return Quantity(
        title="The design life of a gearbox",
        statement=f"""
            A wind turbine's gearbox has {n} equal bearings and needs them all. Each has a Weibull life with
            scale {scale} hours and shape {shape}. Find the gearbox's design life for a reliability of
            {goal}.""",
        ask="the design life",
        unit="hours",
        answer=life,
        mistakes=[
            (scale * (n * each) ** (1 / shape), "That is the design life of one bearing, not of them all."),
            (
                scale * (n * each) ** (1 / shape) / n,
                "That divides one bearing's design life by their number, which works only for shape 1.",
            ),
            (scale * each, slips.SHAPE_IGNORED),
            (scale * (-log(1 - goal) / n) ** (1 / shape), slips.F_FOR_R_GOAL),
            (shape * each ** (1 / scale), slips.SCALE_SHAPE_SWAPPED),
        ],
        hints=[
            r"For $n$ equal Weibull parts in series, $R(t) = e^{-n\,(t/\theta)^\beta}$.",
            r"Set that equal to the goal and take logarithms. Divide by $n$ before you take the root.",
        ],
        solution=rf"""
            The {n} reliabilities multiply, so the goal is met until

            $$e^{{-{n}\,(t/{scale})^{{{shape}}}}} = {goal}$$

            Take logarithms: $(t/{scale})^{{{shape}}} = -(\ln {goal})/{n} = {tex(each)}$. Then take the root:

            $$t = {scale} \times {tex(each)}^{{1/{shape}}} = {tex(life)} \text{{ h}}$$

            One bearing alone would meet the goal for {life * n ** (1 / shape):.0f} h.""",
    )


@define("03-compressor-hazard")
def compressor_hazard(draw: Draw) -> Problem:
    parts = [
        (draw(40, 30, 60, 5), draw(2.2, 1.6, 2.8, 0.1)),
        (draw(90, 70, 140, 10), draw(0.7, 0.5, 0.9, 0.1)),
    ]
    t = draw(18, 9, 27, 3)
    hazards = [shape / scale * (t / scale) ** (shape - 1) for scale, shape in parts]
    total, load = sum(hazards), sum((t / scale) ** shape for scale, shape in parts)
    wrong = sum(scale / shape * (t / scale) ** (shape - 1) for scale, shape in parts)
    powers = [rf"\left(\frac{{{t}}}{{{scale}}}\right)^{{{tex(shape - 1)}}}" for scale, shape in parts]
    upside = [rf"\frac{{{scale}}}{{{shape}}}{x}" for (scale, shape), x in zip(parts, powers, strict=True)]
    right = [rf"\frac{{{shape}}}{{{scale}}}{x}" for (scale, shape), x in zip(parts, powers, strict=True)]
    return Quantity(
        title="Repair this solution: a compressor's hazard",
        statement=f"""
            A compressor needs its valve (Weibull, scale {parts[0][0]} months, shape {parts[0][1]}) and its
            controller (Weibull, scale {parts[1][0]} months, shape {parts[1][1]}). A report gives its hazard
            at {t} months:

            > $h = {" + ".join(upside)} = {tex(wrong, 4)}$ per month.

            That is far too high for parts that last for years. Find the error and put it right.""",
        ask="the correct hazard",
        unit="per month",
        answer=total,
        mistakes=[
            (wrong, "That is the report's value. Check the unit of the factor in front of each bracket."),
            (load, r"That is the cumulative hazard, $-\ln R$. The hazard is its derivative."),
            (total * exp(-load), "That is the density $f = hR$. The question asks for the hazard."),
            (hazards[0] * hazards[1], "That multiplies the hazards. Reliabilities multiply; hazards add."),
            (sum(1 / scale for scale, _ in parts), slips.SHAPE_IGNORED),
        ],
        hints=[
            "Adding the two hazards is right. What unit does each term in the report have?",
            r"Differentiate $(t/\theta)^\beta$ to find the Weibull hazard afresh.",
        ],
        solution=rf"""
            A hazard is per month, so the scale must be underneath. The report has $\theta/\beta$ where the
            derivative of $(t/\theta)^\beta$ gives $\beta/\theta$.

            Valve: $h_1 = {right[0]} = {tex(hazards[0])}$ per month.

            Controller: $h_2 = {right[1]} = {tex(hazards[1])}$ per month.

            $$h = h_1 + h_2 = {tex(total)} \text{{ per month}}$$""",
    )


@define("03-seal-specification")
def seal_specification(draw: Draw) -> Problem:
    rate, t = draw(4e-6, 2e-6, 8e-6, 1e-6), draw(8000, 4000, 12000, 1000)
    shape, goal = draw(2.5, 1.5, 3.0, 0.5), draw(0.95, 0.9, 0.96, 0.01)
    rest = exp(-rate * t)
    draw.require(rest > goal + 0.015)
    allowed = -log(goal / rest)
    scale = t / allowed ** (1 / shape)
    return Quantity(
        title="Design decision: which grade of seal",
        statement=f"""
            A chemical pump must run for {t} hours between overhauls with a reliability of {goal}. It needs
            its seal, and its other parts together fail at a constant ${tex(rate)}$ per hour. Seals come in
            many grades, all Weibull with shape {shape}, and the price rises with the scale.
            What is the smallest scale that you can accept?""",
        ask="the scale",
        unit="hours",
        answer=scale,
        mistakes=[
            (
                t / (-log(goal)) ** (1 / shape),
                "That lets the seal use up the whole goal. The other parts need their share.",
            ),
            (t / allowed, slips.SHAPE_IGNORED),
            (t / (-log(goal * rest)) ** (1 / shape), "That multiplies the goal where it should divide it."),
            (t * allowed ** (1 / shape), r"It looks as if $t/\theta$ was turned upside down."),
        ],
        hints=[
            "Find the reliability of the other parts. "
            "What must the seal's be, for the product to meet the goal?",
            r"Solve $e^{-(t/\theta)^\beta} = R_{\text{seal}}$ for $\theta$.",
        ],
        solution=rf"""
            The other parts give $e^{{-{tex(rate * t)}}} = {tex(rest)}$, so the seal needs

            $$R_{{\text{{seal}}}} = \frac{{{goal}}}{{{tex(rest)}}} = {tex(goal / rest)}$$

            That allows $(t/\theta)^{{{shape}}} = -\ln R_{{\text{{seal}}}} = {tex(allowed)}$, and so

            $$\theta = \frac{{{t}}}{{{tex(allowed)}^{{1/{shape}}}}} = {tex(scale)} \text{{ h}}$$

            Buy the cheapest grade at or above this. No seal could lift the pump past {rest:.3f}.""",
    )

"""Lesson 03: series systems and Weibull parts."""

from math import erfc, exp, gamma, log, pi, sqrt

from relkit.course.exercises import Draw, Formula, Probability, Problem, Quantity, define, tex

from . import common_slips as slips


@define("03-parts-count")
def parts_count(draw: Draw) -> Problem:
    counts = [draw(4, 2, 6), draw(6, 3, 9), draw(12, 8, 20)]
    rates = [draw(8e-6, 5e-6, 9e-6, 1e-6), draw(3e-6, 2e-6, 4e-6, 1e-6), draw(5e-7, 2e-7, 9e-7, 1e-7)]
    total = sum(n * rate for n, rate in zip(counts, rates, strict=True))
    terms = " + ".join(f"{n}({tex(rate)})" for n, rate in zip(counts, rates, strict=True))
    return Quantity(
        title="A lift controller",
        statement=f"""
            The controller of a lift (an elevator) stops if any one of its parts fails.
            It has {counts[0]} relays, each failing at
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
            (1 / rates[0], "That is the MTTF of the worst single part. A series system is even worse."),
        ],
        diagnoses=[
            (
                1 / max(n * rate for n, rate in zip(counts, rates, strict=True)),
                "That counts only the kind of part with the largest total rate. The others can fail too.",
            ),
            (
                sum(1 / (n * rate) for n, rate in zip(counts, rates, strict=True)),
                "That adds the MTTFs of the three kinds. Add the rates first, and take the reciprocal last.",
            ),
            (sum(counts) / total, "That averages the rates. Each part is one more way to fail, so they add."),
            (log(2) / total, "That is the median life. The question asks for the mean."),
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
            A conveyor needs both its motor and its belt. Both have Weibull lives: the motor has
            shape {parts[0][1]} and scale {parts[0][0]} years, and the belt has shape {parts[1][1]} and scale
            {parts[1][0]} years. What is the probability that a new conveyor will run for
            {tex(t)} years without failing?""",
        ask="the reliability",
        answer=motor * belt,
        mistakes=[
            (swapped, slips.SCALE_SHAPE_SWAPPED),
            (1 - motor * belt, slips.F_FOR_R),
            (1 - (1 - motor) * (1 - belt), slips.PARALLEL_FOR_SERIES),
            (exp(-sum(t / scale for scale, _ in parts)), slips.SHAPE_IGNORED),
            (min(motor, belt), "That is the weaker part alone. The other can fail too."),
        ],
        diagnoses=[
            (
                exp(-sum(shape * t / scale for scale, shape in parts)),
                r"That is what you get if $t/\theta$ is multiplied by $\beta$, not raised to it. "
                r"A calculator does the same if you raise $e^{-t/\theta}$ to the power $\beta$.",
            ),
            (
                exp(-sum(t**shape / scale for scale, shape in parts)),
                r"That is what you get if only $t$ is raised to $\beta$. "
                r"The power is on the whole of $t/\theta$.",
            ),
            (
                exp(-sum(shape * (t / scale) ** shape for scale, shape in parts)),
                r"That is $e^{-h(t)\,t}$. It uses the present hazard for the whole life.",
            ),
            (max(motor, belt), "That is the stronger part alone. The other is needed too."),
            (sum(loads), "That is the cumulative hazard $H$. One step remains."),
            (
                1 - sum(loads),
                r"That uses $R \approx 1 - H$, which holds only if $H$ is very small. Use the exponential.",
            ),
            (
                motor + belt - 1,
                "That adds the probabilities of failure. It counts twice the case where both fail.",
            ),
            (
                (motor + belt) / 2,
                "That averages the two reliabilities. A series system is no better than its worst part.",
            ),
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

            In series, $R$ must be below both $R_1$ and $R_2$.""",
    )


@define("03-chain-scale")
def chain_scale(draw: Draw) -> Formula:
    return Formula(
        title="The scale of a chain",
        statement=r"""
            A ship's chain has $n$ links and breaks when any link does. The links' fatigue lives are
            independent and Weibull, each with scale $\theta$ and shape $\beta$. Show that the chain's life
            is Weibull too, and derive its scale.""",
        ask="the chain's scale",
        symbols={"theta": (1, 5), "beta": (1.2, 4), "n": (2, 9)},
        answer="theta/n**(1/beta)",
        mistakes=[
            ("theta/n", r"That is right only for $\beta = 1$. Move $n$ inside the power first."),
            ("theta*n**(1/beta)", "That makes a longer chain last longer. Should you multiply or divide?"),
            ("theta/n**beta", r"To bring $n$ inside a power of $\beta$ you need a root, not a power."),
            ("beta/n**(1/theta)", slips.SCALE_SHAPE_SWAPPED),
        ],
        diagnoses=[
            ("n/theta**beta", r"That is $\theta_s^{-\beta}$. One step remains."),
            ("(theta**beta)/n", r"That is $\theta_s^{\beta}$. One step remains."),
            ("n**(1/beta)/theta", r"That is $1/\theta_s$. A scale is a time, and divides $t$."),
            (
                "theta",
                "That is the scale of one link. The chain lasts only as long as its shortest-lived link.",
            ),
            ("n*theta", "That adds the links' scales. More links are more ways to fail."),
            ("(theta/n)**(1/beta)", r"That takes the root of $\theta$ too, and so is no longer a time."),
        ],
        hints=[
            "Multiply the $n$ equal reliabilities, and add the exponents.",
            r"Write $n\,(t/\theta)^\beta$ as $(t/\theta_s)^\beta$, and solve for $\theta_s$.",
        ],
        solution=r"""
            The links are in series, so their reliabilities multiply:

            $$R(t) = \left[e^{-(t/\theta)^\beta}\right]^n = e^{-n\,(t/\theta)^\beta}$$

            Bring $n$ inside the power: $n\,(t/\theta)^\beta = (n^{1/\beta}\,t/\theta)^\beta$. That is a
            Weibull of the same shape, with scale

            $$\theta_s = \frac{\theta}{n^{1/\beta}}$$

            For $\beta = 1$ this is $\theta/n$, the exponential result. For a large $\beta$ the links all
            fail at nearly the same age, so the length matters little.""",
    )


@define("03-chain-in-numbers")
def chain_in_numbers(draw: Draw) -> Problem:
    theta = draw(90, 60, 150, step=5)
    beta = draw(3.5, 2.5, 5, step=0.5)
    n = draw(400, 200, 900, step=50)
    return chain_scale(draw).in_numbers(
        Quantity,
        {"theta": theta, "beta": beta, "n": n},
        statement=f"""
            The links of a ship's chain have independent Weibull fatigue lives, each with scale {theta}
            years and shape {beta:g}. The chain has {n} links, and breaks when any link does. Find the
            scale of its life.""",
        ask="the chain's scale",
        unit="years",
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
        diagnoses=[
            (
                scale * (each / log(10)) ** (1 / shape),
                "That uses the logarithm to base 10. The inverse of $e^x$ is the natural logarithm.",
            ),
            (
                scale * ((1 - goal) / n) ** (1 / shape),
                r"That uses $F \approx H$, which holds only if $H$ is very small. Take the logarithm.",
            ),
            (scale * each**shape, r"That raises to the power $\beta$. You need the power $1/\beta$."),
            (
                scale * each / shape,
                r"That is what you get if $t/\theta$ is multiplied by $\beta$, not raised to it.",
            ),
            (
                scale / n ** (1 / shape),
                "That is the gearbox's scale, by which 63% have failed. Now use the goal.",
            ),
            (each ** (1 / shape), r"That is $t/\theta$. One step remains."),
            (
                scale * (n * n * each) ** (1 / shape),
                "That multiplies by the number of bearings where it should divide. "
                "More bearings mean a shorter life.",
            ),
            (scale * (-log(1 - (1 - goal) ** (1 / n))) ** (1 / shape), slips.PARALLEL_FOR_SERIES),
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

            That is far too high for parts that last for years. Find the mistake and correct it.""",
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
        diagnoses=[
            (
                sum(shape / scale * (t / scale) ** shape for scale, shape in parts),
                r"That is what you get with the exponent $\beta$. Differentiating lowers it to $\beta - 1$.",
            ),
            (
                sum(shape * (t / scale) ** (shape - 1) for scale, shape in parts),
                r"That is what you get without the factor $1/\theta$ from the chain rule.",
            ),
            (
                load / t,
                "That is $H/t$, the average hazard so far. "
                r"The present hazard has a factor $\beta$ in each term.",
            ),
            (1 / wrong, "That inverts the report's whole sum. Look at each factor separately."),
            (hazards[0], "That is the valve's hazard alone. The controller can fail too."),
            (hazards[1], "That is the controller's hazard alone. The valve can fail too."),
            (total / 2, "That averages the two hazards. In series they add."),
            (exp(-load), "That is the reliability. The question asks for the hazard."),
        ],
        hints=[
            "Adding the two hazards is right. What unit does each term in the report have?",
            r"Differentiate $(t/\theta)^\beta$ to derive the Weibull hazard yourself.",
        ],
        solution=rf"""
            A hazard is per month, so the scale must be in the denominator. The report has $\theta/\beta$,
            but the derivative of $(t/\theta)^\beta$ gives $\beta/\theta$.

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
        limit="at least",
        answer=scale,
        mistakes=[
            (
                t / (-log(goal)) ** (1 / shape),
                "That is for the seal alone. The other parts can fail too, so the seal must be better.",
            ),
            (t / allowed, slips.SHAPE_IGNORED),
            (t / (-log(goal * rest)) ** (1 / shape), "That multiplies the goal where it should divide it."),
            (t * allowed ** (1 / shape), r"It looks as if $t/\theta$ was inverted."),
        ],
        diagnoses=[
            (goal / rest, "That is the reliability that the seal needs. Now find the scale that gives it."),
            (t / allowed**shape, r"That raises to the power $\beta$. You need the power $1/\beta$."),
            (
                t * shape / allowed,
                r"That is what you get if $t/\theta$ is multiplied by $\beta$, not raised to it.",
            ),
            (
                t / (allowed / log(10)) ** (1 / shape),
                "That uses the logarithm to base 10. The inverse of $e^x$ is the natural logarithm.",
            ),
            (t / (-log(1 - goal / rest)) ** (1 / shape), slips.F_FOR_R_GOAL),
            (
                t / (-log(goal) / 2) ** (1 / shape),
                "That shares the goal equally. The other parts' reliability is fixed, "
                "so divide the goal by it.",
            ),
            (
                t / (1 - goal - rate * t) ** (1 / shape),
                r"That uses $F \approx H$, which holds only if $H$ is very small. Take the logarithm.",
            ),
        ],
        hints=[
            "Find the reliability of the other parts. "
            "Which reliability of the seal makes the product equal to the goal?",
            r"Solve $e^{-(t/\theta)^\beta} = R_{\text{seal}}$ for $\theta$.",
        ],
        solution=rf"""
            The other parts give $e^{{-{tex(rate * t)}}} = {tex(rest)}$, so the seal needs

            $$R_{{\text{{seal}}}} = \frac{{{goal}}}{{{tex(rest)}}} = {tex(goal / rest)}$$

            That allows $(t/\theta)^{{{shape}}} = -\ln R_{{\text{{seal}}}} = {tex(allowed)}$, and so

            $$\theta = \frac{{{t}}}{{{tex(allowed)}^{{1/{shape}}}}} = {tex(scale)} \text{{ h}}$$

            Buy the cheapest grade at or above this. Even a perfect seal would give only {rest:.3f}.""",
    )


@define("03-mean-life")
def mean_life(draw: Draw) -> Problem:
    scale, shape = draw(5000, 2000, 9500, 100), draw.pick(2.5, 1.25, 2, 5)
    argument = 1 + 1 / shape
    mttf = scale * gamma(argument)
    return Quantity(
        title="The mean life of a projector lamp",
        statement=rf"""
            A projector lamp has a Weibull life with scale {scale} hours and shape {shape}. Find its MTTF.
            You will need a table of $\Gamma$, or Python's `math.gamma`.""",
        ask="the MTTF",
        unit="hours",
        answer=mttf,
        mistakes=[
            (scale, "That is the scale, the age by which 63% have failed. It is the mean for shape 1."),
            (scale * gamma(1 / shape), r"That has $\Gamma(1/\beta)$, instead of $\Gamma(1 + 1/\beta)$."),
            (scale * gamma(1 + shape), r"That has $\Gamma(1 + \beta)$, instead of $\Gamma(1 + 1/\beta)$."),
        ],
        diagnoses=[
            (scale * log(2) ** (1 / shape), "That is the median life. The question asks for the mean."),
            (scale * argument, r"That multiplies by $1 + 1/\beta$ itself. Look up $\Gamma$ of it."),
            (
                scale * gamma(1 + argument),
                r"That is what you get from the factorial of $1 + 1/\beta$. But $\Gamma(1 + x)$ is $x!$.",
            ),
            (gamma(argument), r"That is the value of $\Gamma$. One step remains."),
            (scale / gamma(argument), r"That divides by $\Gamma$, as for a scale from a mean. Multiply."),
        ],
        hints=[
            r"A Weibull life has $\text{MTTF} = \theta\,\Gamma(1 + 1/\beta)$.",
            rf"Look up $\Gamma({tex(argument)})$, and multiply by the scale.",
        ],
        solution=rf"""
            Here $1 + 1/\beta = {tex(argument)}$, and $\Gamma({tex(argument)}) = {tex(gamma(argument))}$.

            $$\text{{MTTF}} = \theta\,\Gamma(1 + 1/\beta) = {scale} \times {tex(gamma(argument))}
            = {tex(mttf)} \text{{ h}}$$

            For any shape above 1, the mean is below the scale by less than 12%.""",
    )


@define("03-mixed-shapes")
def mixed_shapes(draw: Draw) -> Problem:
    scale, other = draw(12, 10, 25), draw(8, 4, 14)
    x = scale / (2 * other)  # completing the square in the exponent leaves a normal tail
    wearing = scale * sqrt(pi) / 2
    mttf = wearing * exp(x**2) * erfc(x)
    common = (scale**-2 + other**-2) ** -0.5 * gamma(1.5)
    draw.require(abs(common / mttf - 1) > 0.02)
    return Quantity(
        title="A mean life by computer",
        statement=f"""
            A boiler needs its pump, which is Weibull with scale {scale} years and shape 2, and its control
            board, which has a constant rate and an MTTF of {other} years. Find the boiler's MTTF by
            numerical integration, with a computer.""",
        ask="the MTTF",
        unit="years",
        needs_notebook=True,
        answer=mttf,
        mistakes=[
            (
                1 / (1 / wearing + 1 / other),
                "That adds the reciprocals of the MTTFs, as for constant rates. The pump wears.",
            ),
            (wearing, "That is the MTTF of the pump alone. The board can fail too."),
            (wearing + other, "That adds the parts' MTTFs. The boiler stops at the first failure."),
        ],
        diagnoses=[
            (1 / (1 / scale + 1 / other), slips.SHAPE_IGNORED),
            (
                common,
                "That is the formula for a common shape of 2. The board's shape is 1.",
            ),
            (wearing + other - mttf, slips.PARALLEL_FOR_SERIES),
        ],
        hints=[
            "The shapes differ, so the boiler is not Weibull. Its MTTF is still the area under $R_1 R_2$.",
            "Put an `rk.Weibull(scale=..., shape=...)` and an `rk.Exponential(mttf=...)` in an `rk.Series`, "
            "and call its `mttf()`.",
        ],
        solution=rf"""
            The reliabilities multiply, and the MTTF is the area under their product:

            $$\text{{MTTF}} = \int_0^\infty e^{{-(t/{scale})^2 - t/{other}}}\,dt
            = {tex(mttf)} \text{{ years}}$$

            Add the areas of thin strips, or call `mttf()` on
            `rk.Series(rk.Weibull(scale={scale}, shape=2), rk.Exponential(mttf={other}))`. The result is below
            the pump's own {wearing:.1f} years, as it must be.""",
    )


@define("03-your-turn")
def your_turn(draw: Draw) -> Problem:
    scale1, shape1 = draw(60, 50, 80, 5), draw(0.8, 0.6, 0.9, 0.1)
    scale2, shape2 = draw(40, 30, 45, 5), draw(2.4, 1.6, 2.8, 0.2)
    t = draw(18, 12, 24, 2)
    load1, load2 = (t / scale1) ** shape1, (t / scale2) ** shape2
    r1, r2 = exp(-load1), exp(-load2)
    h1, h2 = shape1 * load1 / t, shape2 * load2 / t
    r, h = r1 * r2, h1 + h2
    multiplied, constant = exp(-shape2 * t / scale2), exp(-t / scale2)
    draw.require(abs(multiplied - (1 - r2)) > 0.02)
    draw.require(all(abs(wrong - r) > 0.02 for wrong in (1 - r, multiplied, constant)))
    return Quantity(
        title="Your turn: a freezer",
        statement=rf"""
            A freezer needs its thermostat (part 1: Weibull, scale {scale1} months, shape {shape1})
            and its fan (part 2: scale {scale2} months, shape {tex(shape2)}). Find its reliability, hazard and
            density at {t} months.

            The first step is the thermostat:

            $$R_1 = e^{{-({t}/{scale1})^{{{shape1}}}}} = {tex(r1)}$$

            $$h_1 = \frac{{{shape1}}}{{{scale1}}} \left(\frac{{{t}}}{{{scale1}}}\right)^{{{tex(shape1 - 1)}}}
            = {tex(h1)} \text{{ per month}}$$""",
        steps=[
            Probability.step(
                "$R_2$, the fan's reliability",
                r2,
                mistakes=[
                    (1 - r2, slips.F_FOR_R),
                    (
                        multiplied,
                        r"That is what you get if $t/\theta$ is multiplied by $\beta$, not raised to it.",
                    ),
                    (constant, slips.SHAPE_IGNORED),
                ],
            ),
            Probability.step(
                "$R$, the freezer's reliability",
                r,
                mistakes=[(1 - r, slips.F_FOR_R), (1 - (1 - r1) * (1 - r2), slips.PARALLEL_FOR_SERIES)],
            ),
            Quantity.step(
                "$h_2$, the fan's hazard",
                h2,
                unit="per month",
                mistakes=[
                    (
                        h2 * (scale2 / shape2) ** 2,
                        r"That has $\theta/\beta$ in front, instead of $\beta/\theta$.",
                    ),
                    (
                        h2 * t / scale2,
                        r"That is what you get with the exponent $\beta$ instead of $\beta - 1$.",
                    ),
                ],
            ),
            Quantity.step(
                "$h$, the freezer's hazard",
                h,
                unit="per month",
                mistakes=[(h1 * h2, "That multiplies the hazards. Reliabilities multiply; hazards add.")],
            ),
        ],
        ask="the freezer's density $f$",
        unit="per month",
        answer=h * r,
        mistakes=[
            (
                h1 * r1 + h2 * r2,
                "That adds the parts' densities. "
                "A part's failure stops the freezer only if the other still works.",
            ),
            (h / r, "That divides the hazard by $R$. From $h = f/R$, it must be multiplied."),
        ],
        diagnoses=[
            (h * (1 - r), "That multiplies the hazard by $F$. Only working units can fail."),
            (h1 * r1 * h2 * r2, "That multiplies the parts' densities. Use the freezer's own $h$ and $R$."),
        ],
        hints=[
            r"First find $H = (t/\theta)^\beta$. Then $R = e^{-H}$.",
            "Both parts are needed, so their reliabilities multiply.",
            r"A Weibull hazard is $(\beta/\theta)(t/\theta)^{\beta - 1}$.",
            "In series, hazards add.",
            "Solve $h = f/R$ for $f$, and use the freezer's own hazard and reliability.",
        ],
        solution=rf"""
            $R_2 = e^{{-({t}/{scale2})^{{{tex(shape2)}}}}} = {tex(r2)}$, so $R = R_1 R_2 = {tex(r)}$.

            $$h_2 = \frac{{{tex(shape2)}}}{{{scale2}}}
            \left(\frac{{{t}}}{{{scale2}}}\right)^{{{tex(shape2 - 1)}}} = {tex(h2)} \text{{ per month}}$$

            Hazards add, so $h = h_1 + h_2 = {tex(h)}$ per month.

            $$f = hR = {tex(h)} \times {tex(r)} = {tex(h * r)} \text{{ per month}}$$""",
    )

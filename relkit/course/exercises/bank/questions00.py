"""Lesson 00: questions on models, notation and checking an answer."""

from ..questions import Right, Wrong, pose

pose(
    "00-plant-life",
    "A plant needs its valve and either one of two pumps, which both run. A pump lasts 1.8 years on "
    "average, and the valve 10. About how long does the plant last on average?",
    Wrong("1 year", "That is about when the first pump fails. The other one keeps the plant going."),
    Right(
        "2 years",
        "The second pump adds less than a whole life, since it wears while the first one runs. The valve "
        "takes some of that back.",
    ),
    Wrong(
        "3.5 years",
        "That gives the pumps their lives one after the other. Here both run, and wear, from the start.",
    ),
    Wrong("10 years", "That is the valve alone. A good valve is no use once both pumps have stopped."),
    guess=True,
)

pose(
    "00-night-drive",
    "To drive at night, a van needs its engine and at least one of its two headlamps. Which model says so?",
    Wrong(
        "`Series(engine, lamp, lamp)`",
        "That van stops when one lamp fails. `Series` needs every part in its list.",
    ),
    Wrong(
        "`Parallel(engine, lamp, lamp)`",
        "That van drives on one lamp with no engine. `Parallel` is content with any one part.",
    ),
    Wrong(
        "`Parallel(engine, Series(lamp, lamp))`",
        "That needs the engine *or* both lamps. Read `Series` as *and*, and `Parallel` as *or*.",
    ),
    Right(
        "`Series(engine, Parallel(lamp, lamp))`",
        "The engine *and* (one lamp *or* the other). The model says what is needed, not how it is wired.",
    ),
)

pose(
    "00-another-book",
    r"Another book gives a Weibull life as $\lambda = 500$ hours and $k = 2$. What is its $\lambda$ in "
    "this course?",
    Right(
        r"The scale $\theta$",
        "It is in hours, and the scale is the Weibull's one time. When letters differ, go by the unit.",
    ),
    Wrong(
        r"The failure rate $\lambda$",
        "The letter is the same, but a rate is *per* hour. This quantity is in hours.",
    ),
    Wrong(r"The shape $\beta$", "A shape has no unit, and this quantity is in hours."),
    Wrong(
        "The MTTF",
        "The unit fits. But the mean of a Weibull life is worked out from both parameters, and is not one "
        "of them.",
    ),
)

pose(
    "00-mismatch",
    "You get 0.217 for a reliability, and the slide has 0.783. What should you check first?",
    Wrong(
        "Whether you mixed days with hours",
        "That changes an exponent by a factor of 24. It would be a coincidence if it left two numbers "
        "that add up to 1.",
    ),
    Wrong(
        "Whether you rounded too early",
        "Rounding usually moves the last digit or two. Here even the first differs.",
    ),
    Right(
        "Whether you found $F$ instead",
        "The two numbers add up to 1, as $F$ and $R$ do. How a wrong number relates to the right one "
        "often shows the cause.",
    ),
    Wrong(
        "Whether the slide has a misprint",
        "It may, but look at how the two numbers are related before you blame the slide.",
    ),
)

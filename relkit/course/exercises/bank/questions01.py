"""Lesson 01: questions on reliability, hazard and burn-in."""

from ..questions import Right, Wrong, pose

pose(
    "01-two-sensors",
    "You are offered two sensors of one make. One is new, and the other has run for a year without "
    "failing. When is the used one more likely to last the next year?",
    Wrong(
        "Never, as a year's use can only take life out of it",
        "That is so for things that wear. But a year's survival is also evidence that this one has no flaw.",
    ),
    Wrong(
        "When the mean life is far longer than a year",
        "A long mean life says nothing of *when* failures come. A long-lived product may still grow "
        "weaker every year.",
    ),
    Right(
        "When the make's failures tend to come early in life",
        "Then the used sensor has the most dangerous stretch behind it. The lesson turns this into a test "
        "that you can apply.",
    ),
    Wrong(
        "Always, as it has proved that it is a good one",
        "Would you say so of a tyre? Surviving is good news, but use can also wear a unit.",
    ),
    guess=True,
)

pose(
    "01-two-per-year",
    "At its present age, a working seal has a hazard of 2 per year. What does that tell you?",
    Wrong(
        "There is an error, as a hazard cannot exceed 1",
        "A probability cannot. A hazard is a rate, and its size depends on the unit: 2 per year is about "
        "0.005 per day.",
    ),
    Right(
        "It has about a 2% chance of failing in the next 0.01 year",
        r"A hazard times a short time is a probability: $h\,\Delta = 2 \times 0.01$.",
    ),
    Wrong(
        "It is certain to fail within the next half year",
        r"$h\,\Delta$ is a probability only while it is small. Even at a steady 2 per year, over a third "
        "of seals last six months more.",
    ),
    Wrong(
        "About 2% of the original batch will fail in the next 0.01 year",
        "That describes the density. The hazard counts failures among the survivors.",
    ),
)

pose(
    "01-steady-losses",
    "A batch of 1000 lamps loses 50 lamps every month, until none is left. How does the hazard change "
    "with age?",
    Wrong(
        "It stays the same",
        "The *density* does: the same share of the original batch fails each month. But how many are at "
        "risk?",
    ),
    Wrong(
        "It falls throughout",
        "The *reliability* does. The hazard compares each month's failures with the lamps still working.",
    ),
    Wrong(
        "It rises, then falls",
        "A density often has such a hump, as the batch runs out. Running out does not lower the risk to a "
        "lamp that is left.",
    ),
    Right(
        "It rises throughout",
        "Fifty out of 1000 is 5%, and fifty out of the last 100 is half. A constant density means a "
        "rising hazard.",
    ),
)

pose(
    "01-same-mean",
    "Two products have the same MTTF. What else must be the same?",
    Right(
        "The area under their $R$ curves",
        "That area *is* the MTTF. The curves can have quite different shapes, and so different medians "
        "and warranties.",
    ),
    Wrong(
        "The age by which half have failed",
        "That is the median. A few very long lives raise the mean and leave the median where it was.",
    ),
    Wrong(
        "The warranty that each can carry",
        "A warranty depends on the first few failures. One product may lose some at once and make up for "
        "it with long lives.",
    ),
    Wrong(
        "The fraction left at the MTTF",
        "That depends on the shape of the curve. It can be anywhere between almost none and almost all.",
    ),
)

pose(
    "01-four-products",
    "Burn-in is proposed for four products. For which one will it make the shipped units more reliable?",
    Wrong(
        "One whose hazard is high and constant",
        "Plenty will fail in the factory, but the survivors face just the same hazard as before.",
    ),
    Wrong(
        "One whose hazard is low and rising",
        "Few will fail in the factory, and the rest are moved on to ages where the hazard is higher.",
    ),
    Right(
        "One whose hazard is low and falling",
        "The survivors are moved on to safer ages. It is the direction of the hazard that decides this, "
        "not its height.",
    ),
    Wrong(
        "One whose hazard is high and rising",
        "Many are weeded out, but the survivors are no better for it: they are older, and at more risk.",
    ),
)

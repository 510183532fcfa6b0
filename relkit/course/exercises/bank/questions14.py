"""Lesson 14: questions on renewal, the age of replacement, proof tests and crews."""

from ..questions import Right, Wrong, pose

pose(
    "14-test-or-duplicate",
    "A safety trip fails about once in eleven years, and nobody knows until its yearly test. You may test "
    "it every three months, or fit a second trip and go on testing yearly. Which leaves the boiler "
    "unprotected for less of the time?",
    Wrong(
        "Testing every three months",
        "It does find each failure four times as soon. But how often would two trips fail in the same year?",
    ),
    Right(
        "Fitting a second such trip",
        "Both would have to fail in the same year. We will see by how much it wins, and what that assumes.",
    ),
    Wrong(
        "The two are about as good",
        "Quarterly tests divide the risk by about four. A second trip does far more than halve it.",
    ),
    guess=True,
)

pose(
    "14-new-boards",
    "A control board has a Weibull life with shape 0.7. To be safe, the dairy swaps it for a new one every "
    "month. What does that do to the mean time until a board fails in service?",
    Wrong(
        "It rises, since no board grows old",
        "That needs old boards to be worse than new ones. What does a shape below 1 say about the hazard?",
    ),
    Wrong(
        "It stays, since the boards are alike",
        "They are alike when new. Only with a constant hazard is a used one exactly as good as a new one.",
    ),
    Right(
        "It falls, since each board is untried",
        "The hazard falls with age. Each swap throws out a proven board and returns to the riskiest days.",
    ),
)

pose(
    "14-dearer-all-round",
    "Prices rise, so that a planned replacement and a failure both cost twice what they did. The part "
    "itself is unchanged. What happens to the best age of replacement?",
    Right(
        "It stays where it was",
        "Every point of the cost curve doubles, so its lowest point does not move. Only the ratio counts.",
    ),
    Wrong(
        "It comes earlier",
        "A failure is dearer, but so is each replacement that prevents one. What happens to the whole curve?",
    ),
    Wrong(
        "It comes later",
        "A replacement is dearer, but so is the failure that you risk by waiting. Compare the two costs.",
    ),
    Wrong(
        "It depends on the shape",
        "The shape helps to set the best age. But try doubling both costs in the formula for any shape.",
    ),
)

pose(
    "14-found-dead",
    "An alarm with a low, constant failure rate passed its test a year ago. Today's test finds it dead. "
    "For how long has it been dead, on average?",
    Wrong(
        "For a few days",
        "That would need failures to crowd towards the end of the year. A constant rate favours no month.",
    ),
    Wrong(
        "For the whole year",
        "That is the worst case, in which it fails just after the test. It could have failed in any month.",
    ),
    Wrong(
        "For its own MTTR",
        "The repair time starts only once the fault is known. Here the long wait comes before that.",
    ),
    Right(
        "For half a year",
        "The failure is about equally likely on any day, so on average it falls near the middle of the year.",
    ),
)

pose(
    "14-one-fitter",
    "You find a plant's availability from its block diagram, using each part's own availability. In fact "
    "a single fitter mends the two parallel pumps, one at a time. What does that do to your figure?",
    Wrong(
        "Nothing, as each repair takes as long",
        "The work takes as long, but a pump may now wait its turn, and just when the other is down too.",
    ),
    Wrong(
        "It is too low, as the fitter is busier",
        "A busier fitter mends nothing sooner. Ask what happens to the second pump when both are down.",
    ),
    Right(
        "It is too high, as a pump may wait",
        "The waiting comes exactly when both are down. The pumps are not independent, so use a Markov chain.",
    ),
)

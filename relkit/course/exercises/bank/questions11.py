"""Lesson 11: questions on repair, availability and the balance of a chain."""

from ..questions import Right, Wrong, pose

pose(
    "11-crew-or-store",
    "A water company has two pumps in parallel, and one crew looks after both. It can afford a second crew, "
    "or a store of parts that halves the repair time. Which cuts the downtime more?",
    Wrong(
        "The second crew",
        "It sounds like more redundancy. But ask how often a second crew would have anything to do.",
    ),
    Right(
        "The store of parts",
        "A faster repair works in two ways, and a second crew in only one. The chain will show them.",
    ),
    Wrong(
        "Both cut it equally",
        "Both do halve the length of an outage. Ask also how often an outage begins.",
    ),
    guess=True,
)

pose(
    "11-ninety-eight-per-cent",
    "A repaired pump has a steady-state availability of 0.98. What does that tell you?",
    Wrong(
        "It gets through 98 years in 100 without a failure",
        "Getting through a period with no failure is reliability. This pump may fail every month.",
    ),
    Wrong(
        "It fails less often than a pump with 0.95",
        "Not if its repairs are quick enough. Availability fixes only the ratio of the two mean times.",
    ),
    Wrong(
        "It is mended successfully 98 times in 100",
        "Every repair succeeds in this model. What matters is how long one takes.",
    ),
    Right(
        "It is running on 98 surprise visits in 100",
        "It is the chance of being up at a moment. "
        "It does not say how often the pump stops, or for how long.",
    ),
)

pose(
    "11-slower-repairs",
    "A pump's repairs begin to take twice as long, and the pump itself is unchanged. Its MTBF is counted "
    "by the calendar, from one failure to the next. What happens?",
    Right(
        "The MTBF rises, and the MTTF stays",
        "Each cycle is longer by the extra repair time. So a longer MTBF need not be good news: "
        "the availability has fallen.",
    ),
    Wrong(
        "The MTBF falls, and the MTTF stays",
        "The service is worse, but failures are no closer together. A pump cannot fail while it is down.",
    ),
    Wrong(
        "The MTBF and the MTTF both stay",
        "That holds if only running hours are counted. The calendar runs on during a repair.",
    ),
    Wrong(
        "The MTBF and the MTTF both fall",
        "The MTTF is the mean spell of running, and no part of a repair is in it.",
    ),
)

pose(
    "11-second-crew",
    "A pair of pumps in parallel gets a second crew, so that each pump has its own. What happens to the mean "
    "time until the water first stops?",
    Wrong(
        "It doubles, as repair is twice as fast",
        "The repair that races the second failure is of one pump, and one crew works on it.",
    ),
    Wrong(
        "It rises a little, as no pump has to wait",
        "A pump waits only when both are down, and by then the water has stopped.",
    ),
    Right(
        "It stays, as one crew is idle until then",
        "The second crew changes only the arrow out of state 0, which is in neither equation for the MTTF.",
    ),
)

pose(
    "11-which-flows-balance",
    "A repaired pair has states 2, 1 and 0. A common cause adds an arrow from 2 straight to 0, and repairs "
    "still go one step at a time. In the steady state, the flow from 1 to 2 equals what?",
    Wrong(
        "The flow from 2 to 1",
        "That held while it was the only way out of state 2. With a second way out, state 2 would drain.",
    ),
    Wrong(
        "The flow from 0 to 1",
        "The two repair arrows may have the same rate, but a flow is a rate times the chance of a state.",
    ),
    Right(
        "The flows from 2 to 1 and from 2 to 0",
        "It is the only way into state 2, so it must make up for both ways out.",
    ),
    Wrong(
        "The flows from 2 to 1 and from 0 to 1",
        "Those are all that enters state 1. But state 1 is also left by a failure, to state 0.",
    ),
)

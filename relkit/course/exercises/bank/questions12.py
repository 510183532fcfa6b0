"""Lesson 12's questions: wear and overload."""

from ..questions import Right, Wrong, pose

pose(
    "12-two-straps",
    "Strap A is on average twice as strong as the pull on it. Strap B, on another job, is on average one and "
    "a half times as strong as the pull on it. Which is likelier to break?",
    Wrong(
        "Strap B, as it has less in hand",
        "That would follow if both jobs had the same scatter. A strap breaks when a weak one meets a hard "
        "pull, and the averages do not say how often that is.",
    ),
    Wrong(
        "Neither can, as both are strong enough",
        "The average strap holds the average pull. But some straps are weak, and some pulls are hard.",
    ),
    Right(
        "Either may be, for all we are told",
        "The scatter decides as much as the averages do. You will meet a strap with less in hand "
        "that is far safer.",
    ),
    guess=True,
)

pose(
    "12-an-old-pad",
    "Brake pads have a normal life with a mean of 900 hours. Two are still working, one at 900 hours and one "
    "at 1500. Which is likelier to fail in the next hour?",
    Wrong(
        "The younger, as the density peaks there",
        "More of the *original* pads fail near 900 hours, because more are left. For one survivor, divide "
        "the density by the share that is left.",
    ),
    Right(
        "The older, though few pads fail so late",
        "The density falls after the mean, but the share of survivors falls faster still.",
    ),
    Wrong(
        "The younger, as the older has proved tough",
        "That can be so in a mixture of good and bad batches. In a normal life, age only ever adds risk.",
    ),
    Wrong(
        "Neither, as both have reached the mean",
        "Only a constant hazard makes age irrelevant, and nothing special happens to a hazard at the mean.",
    ),
)

pose(
    "12-reaching-the-mean",
    "A spring has a lognormal life. What share of the springs last as long as their MTTF?",
    Right(
        "Fewer than half",
        "Half reach the median. A few very long lives pull the mean above it, so fewer reach the mean.",
    ),
    Wrong(
        "Exactly half",
        "Half reach the *median*. It is the logarithm of the life that is symmetric, and not the life.",
    ),
    Wrong(
        "More than half",
        "That needs a long tail towards short lives. These lives stop at zero, and stretch far to the right.",
    ),
    Wrong(
        "Always 36.8%",
        "That is the share for a constant hazard. For a lognormal life it depends on the spread.",
    ),
)

pose(
    "12-the-overlap",
    "The densities of stress and strength are drawn on the same axes, and the area that lies under both is "
    "0.12. What is the chance of failure?",
    Wrong(
        "0.12, the area itself",
        "Try two identical curves. Their overlap is 1, yet the strength wins half of the time.",
    ),
    Wrong(
        "0.06, as either may be the larger",
        "That works for identical curves, but not in general. A failure needs a high stress *and* a low "
        "strength together, and an area is not the chance of a pair.",
    ),
    Wrong(
        "0.0144, the area squared",
        "That can come close by luck. Swap the two curves: the overlap is the same, and now nearly every "
        "part fails.",
    ),
    Right(
        "That area alone does not tell",
        "Swap the two curves. The overlap stays as it was, while the chance of failure becomes the chance "
        "of success.",
    ),
)

pose(
    "12-many-pulls",
    "A strap picked at random survives one pull with probability $R$. The same strap is used for 100 "
    "independent pulls, which do not weaken it. How likely is it to survive them all?",
    Wrong(
        "Just $R$, as it is not weakened",
        "Its strength stays the same, but every new pull is another chance of meeting a harder one.",
    ),
    Right(
        "Between $R^{100}$ and $R$",
        "The pulls are new each time, but the strap is not. One that has held before is probably a strong "
        "one.",
    ),
    Wrong(
        "Just $R^{100}$, as in a series system",
        "That would be so with a new strap for each pull. Here all the pulls share one strength, so their "
        "outcomes are not independent.",
    ),
)

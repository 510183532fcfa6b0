"""Lesson 10: questions on what life data can and cannot show."""

from ..questions import Right, Wrong, pose

pose(
    "10-fans-mttf",
    "Of 70 fans, the 12 that failed lasted about 3000 hours on average. The 58 still running average about "
    "5300 hours, and none has reached 12,000. What is the best estimate of a fan's MTTF?",
    Wrong(
        "About 3000 hours",
        "That is the mean of the failures alone. Only the short lives have had time to end.",
    ),
    Wrong(
        "About 5000 hours",
        "That is the mean of all 70 times, as if the running fans had failed today. They have life left.",
    ),
    Wrong(
        "About 10,000 hours",
        "That keeps the mean among the times seen. But most fans have not failed, so it need not lie there.",
    ),
    Right(
        "About 30,000 hours",
        "It is far longer than any fan has run. The running fans are evidence too, as the likelihood shows.",
    ),
    guess=True,
)

pose(
    "10-three-tests",
    "Three types of unit, each with a constant failure rate, are tested until a set date. Which test pins "
    "down its MTTF most closely, as a ratio of upper to lower limit?",
    Wrong(
        "500 units, a million hours in all, 3 failures",
        "Many units and many hours show that the MTTF is long, but not how long. $T$ cancels from the ratio.",
    ),
    Right(
        "25 units, 8000 hours in all, 20 failures",
        "$T$ cancels from the ratio of the limits, and only $r$ is left. It is failures that buy precision.",
    ),
    Wrong(
        "8 units, 50,000 hours in all, 8 failures",
        "Running every unit to failure earns nothing extra. The limits never ask what share has failed.",
    ),
)

pose(
    "10-bearings-plot",
    "On Weibull paper, the lives of 23 bearings start at 18 million revolutions, and follow a line with "
    r"$\beta = 2.1$ and $\theta = 82$ million. By about what life does the line have one in ten failed?",
    Wrong(
        "8 million revolutions",
        r"That is a tenth of $\theta$, which is about right only for $\beta = 1$. This line is steeper.",
    ),
    Wrong(
        "18 million revolutions",
        "That is the first failure of 23. Look across from it to the vertical axis: it stands for about 3%.",
    ),
    Right(
        "28 million revolutions",
        "Go across from 10% to the line, and then down. Bearing makers call this the B10 life.",
    ),
    Wrong(
        "120 million revolutions",
        "By then one in ten is left. The vertical axis shows the share that has failed.",
    ),
)

pose(
    "10-gearbox-plot",
    "On a Weibull plot of gearbox lives, the early points rise with a slope below 1, and the late points "
    "with a slope well above 1. What is the best reading?",
    Right(
        "Some fail early from defects, and the rest wear out",
        "Each slope is a shape: a falling hazard, then a rising one. Find the cause of each failure, and fit "
        "each mode with the other's failures as suspensions. One line through both describes neither.",
    ),
    Wrong(
        "One Weibull fits, with a shape between the two slopes",
        "The equations do give such a shape, but one Weibull is one straight line. It would miss both ends.",
    ),
    Wrong(
        "The hazard rises all along, as the points do",
        "The points show the share failed, which can only rise. It is the slope that tells of the hazard.",
    ),
)

pose(
    "10-limits-on-shape",
    r"A Weibull fit to the lives of some fans has a shape $\beta$ of 1.06, with 95% limits of 0.64 and 1.74. "
    "What do the data say about wear?",
    Wrong(
        "The fans wear slightly, as the estimate is above 1",
        "With 12 failures, chance alone moves the estimate far more than that. The limits say how far.",
    ),
    Wrong(
        "The fans do not wear, as the limits include 1",
        "They include 1.5 as well. Failing to show wear is not the same as showing that there is none.",
    ),
    Right(
        "The fans may wear or not: both fit these records",
        "A constant rate is believable, and so is real wear. A decision has to allow for both.",
    ),
    Wrong(
        "Most fans wear, as 95% have a shape in that range",
        "All the fans share one shape. The limits measure our doubt about it, not a spread among fans.",
    ),
)

pose(
    "10-the-mechanic",
    "A mechanic hears half of the failing units in time, takes them out just before they stop, and records "
    'them as "removed, working". What does that do to a fit of many such records?',
    Wrong(
        "Nothing, as the likelihood allows for suspensions",
        "It takes a suspended unit to be as good as any other of its age. These were about to fail.",
    ),
    Right(
        "The life comes out too long, and the limits miss the truth",
        r"All the hours count, but only half the failures, so $\theta$ is multiplied by $2^{1/\beta}$. "
        "The limits give no warning: they allow for chance, and not for bad records.",
    ),
    Wrong(
        "The life comes out too short, as those lives were cut off",
        "They lost only moments, and a suspension tells the fit that the unit would have gone on.",
    ),
    Wrong(
        "The life comes out right, but its limits are wider than before",
        "That is the cost of losing records at random. Here the hours stay, and only the failures are lost.",
    ),
)

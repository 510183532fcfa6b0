"""Lesson 03: questions on series systems and Weibull parts."""

from ..questions import Right, Wrong, pose

pose(
    "03-first-ten-days",
    "Weibull parts 1, 2 and 3 have scales of 100, 150 and 510 days, and shapes of 1.20, 0.87 and 1.80. "
    "Which is most likely to fail in the first 10 days?",
    Wrong(
        "Part 1, which has the shortest scale",
        "The scale tells you when most have failed. Ten days is far earlier than that, and there the "
        "shape matters too.",
    ),
    Right(
        "Part 2, which has the smallest shape",
        "A small shape brings the risk forward. Here that outweighs the longer scale, as the numbers will "
        "show.",
    ),
    Wrong(
        "Part 3, which has the largest shape",
        "A large shape means that the risk grows quickly with age. It starts from very little.",
    ),
    guess=True,
)

pose(
    "03-two-boards",
    "A controller needs both of its circuit boards. Each has a constant failure rate and an MTTF of 1000 "
    "hours. What is the controller's MTTF?",
    Right("500 hours", "Two equal hazards add up to twice the rate, and so half the mean life."),
    Wrong(
        "1000 hours",
        "That is each board's own mean. The controller gets the *shorter* of two random lives, which is less "
        "on average.",
    ),
    Wrong(
        "2000 hours",
        "That adds the lives, as if one board took over from the other. Both are needed from the start.",
    ),
)

pose(
    "03-new-for-old",
    "A plant's relays are Weibull with shape 0.7. The manager starts replacing every working relay with a "
    "new one each year. What happens to the number of failures in service?",
    Right(
        "It increases",
        "With a shape below 1 the hazard falls with age. Each swap trades a proven relay for one at its "
        "riskiest.",
    ),
    Wrong(
        "It decreases",
        r"That is so for parts that wear. Which way does the hazard go when the power $\beta - 1$ is "
        "negative?",
    ),
    Wrong("It is unchanged", "That is so for shape 1, where age makes no difference."),
    Wrong(
        "It depends on the scale",
        "The scale stretches the time axis. It cannot turn a falling hazard into a rising one, or the "
        "reverse.",
    ),
)

pose(
    "03-which-partner",
    "A Weibull part has scale 100 days and shape 2. Which part, put in series with it, leaves a system "
    "that is Weibull too?",
    Wrong(
        "Scale 100 days, shape 3",
        "The scales match, but $H$ then has a $t^2$ and a $t^3$. No single power of $t$ equals their sum.",
    ),
    Wrong(
        "Scale 200 days, shape 4",
        r"The ratio $\beta/\theta$ matches, but $H$ still has two different powers of $t$.",
    ),
    Right(
        "Scale 400 days, shape 2",
        r"Both terms of $H$ are multiples of $t^2$, so the system is Weibull and its MTTF has the $\Gamma$ "
        "formula.",
    ),
    Wrong(
        "A constant rate of 0.01 per day",
        "A constant rate is a Weibull of shape 1, so $H$ has a $t$ and a $t^2$.",
    ),
)

pose(
    "03-young-and-old",
    "A machine has a Weibull fan and a Weibull pump in series. Young machines fail mostly by the fan, and "
    "old ones mostly by the pump. What must be true of the fan?",
    Wrong(
        "Its scale is the shorter of the two",
        "A scale multiplies a part's hazard by the same factor at every age. It does not decide which way "
        "the lead changes.",
    ),
    Right(
        "Its shape is the smaller of the two",
        r"The ratio of the hazards goes as $t^{\beta_{\text{fan}} - \beta_{\text{pump}}}$, and it falls "
        "with age.",
    ),
    Wrong(
        "Its shape is below 1",
        "It may be. But both parts could be wearing out, with the pump's hazard rising faster.",
    ),
    Wrong(
        "Its mean life is the shorter of the two",
        "It may be. But a part with early failures can have a very long mean life.",
    ),
)

pose(
    "03-equal-hazards",
    "At 50 days, two parts have the same hazard. One's has been falling since it was new, and the other's "
    "rising. Which part was more likely to reach 50 days?",
    Wrong(
        "The one with the falling hazard",
        "Its future is brighter. But reaching 50 days depends on the past, when its hazard was higher.",
    ),
    Wrong(
        "Neither: they were equally likely",
        r"That takes $R$ from today's hazard alone, as $e^{-h(t)\,t}$ does. $R$ depends on all the hazard "
        "so far.",
    ),
    Right(
        "The one with the rising hazard",
        "Its hazard was the lower at every earlier age, so the area under it, $H$, is smaller.",
    ),
)

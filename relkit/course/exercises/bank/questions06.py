"""Lesson 06's questions: standby, its switch and its waiting spare."""

from ..questions import Right, Wrong, pose

pose(
    "06-how-poor-a-switch",
    "Three pumps, of which one is enough, face a mission a little longer than one pump's MTTF. Standby saves "
    "the spares for later, but has to trust a switch. How often may a switch-over fail before you would do "
    "better to run all three?",
    Wrong(
        "One time in a hundred",
        "That would matter if three running pumps hardly ever all failed. Over so long a mission they "
        "often do.",
    ),
    Wrong(
        "One time in ten",
        "Such a switch does lose some missions. But weigh that against using up all three pumps at once.",
    ),
    Right(
        "Three times in ten",
        "On so long a mission, fresh spares are worth a great deal, and the switch is not always needed.",
    ),
    Wrong(
        "Any number of times",
        "A spare that cannot be switched in is no spare at all, and three running pumps beat one.",
    ),
    guess=True,
)

pose(
    "06-the-next-failure",
    r"Three pumps are in ideal standby, and a running pump fails at a constant rate $\lambda$. The first "
    "pump has just failed. At what rate does the next failure come?",
    Wrong(
        r"$2\lambda$, as two pumps are left",
        "That is so in active parallel, where both are running. Can a cold spare fail?",
    ),
    Right(
        r"$\lambda$, as one pump is running",
        "The rate is the same from the first pump to the last. In parallel it would drop at each failure.",
    ),
    Wrong(
        r"$\lambda/2$, as two lives remain",
        "Two lives remain until the *system* fails. The next failure of a pump is only one life away.",
    ),
    Wrong(
        r"Above $\lambda$, as the spare has aged",
        "A cold spare starts as new, however long it has waited.",
    ),
)

pose(
    "06-a-dead-switch",
    "Three pumps are in cold standby, but the switch is jammed: no switch-over can succeed. What is the "
    "system's reliability?",
    Right(
        "That of one pump alone",
        "The first pump is already running, and needs no switch-over. Only the spares are lost.",
    ),
    Wrong(
        "Zero, from the start",
        "That puts the switch in series with everything. When is it first called on?",
    ),
    Wrong(
        "That of three pumps in parallel",
        "Parallel needs no switch because all its pumps are running. Here nothing starts the spares.",
    ),
    Wrong(
        "That of three pumps in series",
        "In series any of three failures is the end. The waiting pumps cannot fail, and harm nothing.",
    ),
)

pose(
    "06-one-stormy-night",
    "Over 400 hours, three pumps in cold standby beat three in parallel, with a switch that succeeds nine "
    "times in ten. A pump's MTTF is about 330 hours. Which arrangement is safer for one night of 10 hours?",
    Wrong(
        "Standby, as its MTTF is the longer",
        "It is longer, but a mean says little about the first few hours. What is the quickest way for each "
        "arrangement to fail?",
    ),
    Wrong(
        "Standby, as the switch is above break-even",
        "The break-even value was worked out for 400 hours. It moves with the length of the mission.",
    ),
    Wrong(
        "Parallel, as its pumps fail less often",
        "With three running, pump failures come three times as often. What matters is how many it takes to "
        "stop the system.",
    ),
    Right(
        "Parallel, as it has no switch to fail",
        "Standby can be stopped by one pump failure and one bad switch-over. In a single night that is about "
        "a hundred times as likely as three pump failures.",
    ),
)

pose(
    "06-pumps-that-wear",
    "Three pumps with a constant failure rate are in ideal standby. They are replaced by pumps that wear "
    "out, with the same MTTF each. What changes for the system?",
    Wrong(
        "Nothing at all",
        "An MTTF fixes only the area under $R(t)$. Lives with the same mean can be spread very differently.",
    ),
    Wrong(
        "Its MTTF falls, and so does its whole curve $R(t)$",
        "Wear sounds like a loss, but each pump's mean life is as before, and a spare does not wear as "
        "it waits.",
    ),
    Right(
        "Its curve $R(t)$, but not its MTTF",
        "The mean of a sum is the sum of the means, whatever their spread. But very short and very long "
        "totals both become rarer.",
    ),
    Wrong(
        "Its MTTF rises, as early failures are rarer",
        "Early failures are rarer, and so are very long lives. Each pump's mean is as before.",
    ),
)

"""Lesson 02: questions on the constant failure rate."""

from ..questions import Right, Wrong, pose

pose(
    "02-left-at-the-mean",
    "A large batch of new transmitters with a constant failure rate is switched on, and left for exactly "
    "the mean life. How many still work at the end?",
    Wrong(
        "Nearly all",
        "That reads the mean life as a guaranteed life. For it to be the average, many must fail before it.",
    ),
    Wrong(
        "About a half",
        "Half are left at the *median*. The mean is another age when a few lives are very long.",
    ),
    Right(
        "About a third",
        "Many short lives are balanced by a few very long ones. The lesson finds the exact share.",
    ),
    Wrong(
        "Almost none",
        "That reads the mean life as a limit. For it to be the average, some must last well beyond it.",
    ),
    guess=True,
)

pose(
    "02-worst-month",
    "A thousand units with a constant failure rate start together, and none is replaced. "
    "Their mean life is about four "
    "months. In which month should you expect the most failures?",
    Right(
        "In the first month",
        "Each working unit runs the same risk every month, and the first month has the most working units.",
    ),
    Wrong(
        "In the fourth, near the mean life",
        "Lives bunch near the mean when units wear out. These run the same risk at every age.",
    ),
    Wrong(
        "In the second year, when they are old",
        "An old unit is at no more risk than a young one, and by then few are left to fail.",
    ),
    Wrong(
        "Equally in every month",
        "The rate is constant *per working unit*. The number of working units is not.",
    ),
)

pose(
    "02-past-its-mttf",
    "A unit with a constant failure rate has run for its whole MTTF, and still works. What is its chance "
    "of lasting another MTTF?",
    Wrong("Nearly nil", "That treats the unit as overdue. Its hazard is what it was on the first day."),
    Wrong(
        "0.135",
        "That is $e^{-2}$, the chance for a *new* unit to last two MTTFs. This one has the first behind it.",
    ),
    Right("0.368", "It is $e^{-1}$, just as for a new unit. The time already survived drops out."),
    Wrong("0.5", "One half goes with the median, which is shorter than the MTTF."),
)

pose(
    "02-longer-test",
    "A test of 100 units has had 10 failures. It runs for another 100 hours, and no more fail. "
    "What happens to the estimate "
    "of the rate?",
    Wrong(
        "It stays the same, as there is no new failure",
        "Hours without a failure are evidence too. Look at what the failures are divided by.",
    ),
    Right(
        "It falls, as the survivors have run for longer",
        "The same ten failures are now spread over 9000 more hours of running.",
    ),
    Wrong(
        "It rises, as the survivors are closer to failing",
        "With a constant rate, no unit gets closer to failing. And the estimate uses only what was seen.",
    ),
)

pose(
    "02-field-report",
    "A large fleet of units was installed on one day. Which of these reports is evidence *against* a "
    "constant failure rate?",
    Wrong(
        "Fewer units fail each year than in the year before",
        "A constant rate predicts that, since fewer are left to fail.",
    ),
    Wrong("Well over half had failed by the mean life", "A constant rate predicts that: 63% of them."),
    Wrong(
        "Some units have lasted three times the mean life",
        "A constant rate predicts that for one unit in twenty.",
    ),
    Right(
        "A larger share of the survivors fails each year",
        "That share measures the hazard, and it is rising. The units are wearing out.",
    ),
)

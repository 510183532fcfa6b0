"""Lesson 16's questions: the judgements of a design study."""

from ..questions import Right, Wrong, pose

pose(
    "16-where-the-money-goes",
    "Two pumps back each other up, and each has a 15% chance of failing in a year. Their one cable has a 2% "
    "chance. For the same price you can halve the chance for both pumps, or for the cable. Which cuts the "
    "risk of losing the flow more?",
    Wrong(
        "The cable, as it is the part with no backup",
        "That is a good place to look. But a poor pair can matter as much. How likely are both pumps to "
        "fail?",
    ),
    Wrong(
        "The pumps, by over seven times as much",
        "A pump fails that much more often, but most of its failures stop nothing, as it has a partner.",
    ),
    Right(
        "The pumps, by less than twice as much",
        "The pair's chance falls from 2.25% to 0.56%, and the cable's from 2% to 1%. It takes a model to "
        "see that: neither the worst part nor the lack of a backup tells you.",
    ),
    guess=True,
)

pose(
    "16-a-closed-site",
    "A pump was taken out of service, still working, because its site closed. What is its record worth when "
    "you fit a life?",
    Wrong(
        "Nothing, as it never failed",
        "It shows that a pump can last that long. Dropping such records makes pumps look worse than they "
        "are.",
    ),
    Right(
        "It gives a least value for its life",
        "It is a suspension, just like a pump that is still running, since the closure had nothing to do "
        "with its condition.",
    ),
    Wrong(
        "It gives its life, which ended on that day",
        "Its service ended, but not by failure. Counting it as one makes the fitted life too short.",
    ),
)

pose(
    "16-why-rebuild",
    "A system is rebuilt as new at fixed intervals, with no repair in between. Two of its parts are in "
    "parallel, and have constant failure rates. Does rebuilding do anything for that pair?",
    Right(
        "Yes, it replaces a unit that has failed",
        "Neither unit ages, but the pair does, since it may be running on its last unit. A rebuild restores "
        "the redundancy.",
    ),
    Wrong(
        "No, a used unit is as good as a new one",
        "That is true of a used unit that still works. The pair can be working with one of its units dead.",
    ),
    Wrong(
        "Yes, it lowers the failure rate of each unit",
        "A constant rate is the same for a new unit as for an old one. Think of the pair, not of each unit.",
    ),
)

pose(
    "16-what-limits-cover",
    "A design still meets its goal when every fitted life is put at the worse end of its confidence "
    "interval. "
    "Which doubt has that test dealt with?",
    Wrong(
        "That the wrong kind of life was fitted",
        "Limits are worked out within the chosen kind. To test the kind, repeat the sums with the runner-up.",
    ),
    Wrong(
        "That service is harsher than the records",
        "Limits describe the conditions in which the records were made. They know nothing of any others.",
    ),
    Wrong(
        "That a common cause was missed",
        "A cause that is not in the model is not in its limits either, however wide they are.",
    ),
    Right(
        "That the sample was a lucky one",
        "Limits cover the luck of a small sample, and nothing else. The other doubts belong in the report.",
    ),
)

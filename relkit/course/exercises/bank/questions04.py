"""Lesson 04's questions: parallel systems and their MTTF."""

from ..questions import Right, Wrong, pose

pose(
    "04-three-against-one",
    "Three power supplies run in parallel, with constant failure rates and no repair. Their MTTFs are about "
    "21 months, 8 months and 6 weeks. How does the system's MTTF compare with that of the best supply alone?",
    Wrong(
        "It is shorter",
        "Three supplies do bring the *first* failure sooner. But the system runs on until the last one.",
    ),
    Right(
        "It is 10% longer",
        "The poorer supplies age from the first day, so they are usually dead before the best one fails.",
    ),
    Wrong(
        "It is 40% longer",
        "That lays the three lives end to end, as if each supply waited for its turn. "
        "These use up their lives together.",
    ),
    Wrong(
        "It is three times as long",
        "That would take three supplies as good as the best, each waiting unused until it was needed.",
    ),
    guess=True,
)

pose(
    "04-two-valves",
    "Two valves stand one after the other in a gas pipe. Their only job is to shut off the gas in an "
    "emergency, and either may stick open. How should the block diagram show them?",
    Wrong(
        "In series, as gas passes through both",
        "That draws the plumbing. The diagram is about the job: if one valve sticks open, can the gas "
        "still be shut off?",
    ),
    Wrong(
        "In series, as either one of them may stick open",
        "Any block may fail, in any diagram. Series means that one failure is enough to defeat the job.",
    ),
    Right(
        "In parallel, as either can stop the gas",
        "One valve that closes is enough. For the opposite job, of letting gas through, the same two "
        "valves would be in series.",
    ),
)

pose(
    "04-a-shorter-formula",
    "A friend copies the pattern of a parallel pair, and writes $R_1 + R_2 + R_3 - R_1 R_2 R_3$ for three "
    "units in parallel. What comes out?",
    Right(
        "A value that is too high",
        "Every case with two or three units working is counted twice. With good units the result is "
        "even above 1.",
    ),
    Wrong(
        "A value that is too low",
        "Take the case in which units 1 and 2 work and unit 3 has failed. How many of these terms count it?",
    ),
    Wrong(
        "The right value, for any units",
        "All three working is not the only overlap. Two units can work while the third has failed.",
    ),
    Wrong(
        "The right value, for equal units",
        "Equal units overlap just as unequal ones do. Try it with three perfect units.",
    ),
)

pose(
    "04-three-stages",
    "Three equal units with a constant failure rate run in parallel, with no repair. The system's life has "
    "three stages: with three units running, then two, then one. Which is longest, on average?",
    Wrong(
        "The first, as every unit is new",
        "With a constant rate, a new unit is no safer than an old one. What differs between the stages is "
        "how many units can fail.",
    ),
    Wrong(
        "None, as the units have no memory at all",
        "Each unit's rate does stay the same. But a stage ends when *any* running unit fails.",
    ),
    Right(
        "The last, as only one unit can fail",
        "The last stage is a whole mean life. The one before it is half as long, and the first a third.",
    ),
)

pose(
    "04-new-or-a-year-old",
    "Two equal systems each have a parallel pair of units with constant failure rates. One is new. The other "
    "has run unattended for a year, and all you know is that it still works. Which is likelier to fail "
    "tomorrow?",
    Wrong(
        "Neither, as the rates are constant",
        "That would be so if you knew that both of the old units still worked. Do you?",
    ),
    Right(
        "The old one, as it may be a unit down",
        "The new system needs two failures tomorrow, and the old one may need only one.",
    ),
    Wrong(
        "The old one, as its units are more worn",
        "A unit with a constant rate does not wear: if it works, it is as good as new. What else can "
        "a year have changed?",
    ),
    Wrong(
        "The new one, as it is still unproven",
        "Surviving proves something only when the hazard falls with age. These units have no early "
        "weakness to get past.",
    ),
)

pose(
    "04-after-the-visit",
    "Three supplies with constant failure rates run in parallel. After a year, a crew finds two working and "
    "replaces the dead one. How does the risk of losing power in the next 500 hours compare with that of a "
    "wholly new system?",
    Right(
        "It is just the same as for a new one",
        "A working unit with a constant rate is as good as new. All that had aged was the redundancy, and "
        "the crew has restored it.",
    ),
    Wrong(
        "It is higher, as two supplies are old",
        "Age matters to a unit that wears out. These two have the same hazard as on their first day.",
    ),
    Wrong(
        "It is higher, as the system's hazard has risen",
        "That hazard rose because supplies might have failed unseen. The crew has just looked.",
    ),
    Wrong(
        "It is lower, as two are proven",
        "With a constant rate, a year without failure says nothing about the next 500 hours.",
    ),
)

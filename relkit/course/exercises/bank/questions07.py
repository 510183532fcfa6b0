"""Lesson 07: what a goal asks of a subsystem, and what a count of units means."""

from ..questions import Right, Wrong, pose

pose(
    "07-how-many-units",
    """A machine needs all of its four subsystems, whose reliabilities are 0.70, 0.71, 0.82 and 0.95. You may
    fit several units of each in parallel. How many units, in all, will it take to reach 0.987?""",
    Wrong(
        "About 8",
        """Doubling everything is a natural first try. But two units of 0.70 both fail 9 times in 100, and
        the whole machine may fail only about once in 100.""",
    ),
    Right(
        "About 15",
        """Each added unit multiplies its subsystem's chance of failure by 0.3 or less, so a few of each are
        enough. The weak subsystems need the most.""",
    ),
    Wrong(
        "About 90",
        """The risk must fall a long way, but not in proportion to the number of units. Each added unit
        *multiplies* its subsystem's chance of failure by 0.3 or less.""",
    ),
    Wrong(
        "No number will do",
        """A series system is worse than its weakest subsystem. But a subsystem of independent units in
        parallel can be far better than any one of them.""",
    ),
    guess=True,
)

pose(
    "07-goals-by-the-record",
    "Which subsystem does the ARINC method give the highest reliability goal?",
    Wrong(
        "The one that fails most often today",
        """It gets the largest share, but a share of the *failures* that are allowed. More failures mean a
        lower reliability.""",
    ),
    Wrong(
        "The one that is built of the fewest parts",
        "Counting parts is another method's idea. ARINC looks only at how often each subsystem has failed.",
    ),
    Right(
        "The one that fails least often today",
        """Every rate is cut by the same factor, so the best stays the best. It gets the smallest share
        of the failures that are allowed.""",
    ),
    Wrong(
        "None: the goals come out equal",
        "The *factor* is the same for all. Rates that differ before an equal cut still differ after it.",
    ),
)

pose(
    "07-goals-multiplied",
    """A machine's goal $G$ is shared out by the AGREE method. One subsystem has an importance of 0.5, and the
    rest are essential. Each just meets its own goal. What is the product of their reliabilities?""",
    Wrong(
        "Exactly $G$, and the machine just meets its goal",
        """That holds when every importance is 1. Dividing by 0.5 doubles one subsystem's chance of failure,
        and no other goal rises to make up for it.""",
    ),
    Wrong(
        "Less than $G$, so the machine misses its goal",
        """The product is the chance that *no* subsystem fails. Does this machine need that, to keep
        running?""",
    ),
    Wrong(
        "More than $G$, so the machine has some margin",
        "A lower importance relaxes that subsystem's goal. It cannot raise the product of the goals.",
    ),
    Right(
        "Less than $G$, yet the machine meets its goal",
        """The product counts every failure, but half of that subsystem's failures leave the machine running.
        With those forgiven, its reliability is $G$.""",
    ),
)

pose(
    "07-what-five-means",
    r"""For units of reliability $R_i$ and a goal $R_i^*$, the ratio $\ln(1 - R_i^*)/\ln(1 - R_i)$ rounds up
    to 5. Which design does that calculation describe?""",
    Right(
        "Five units, all running from the start",
        "The power in $(1 - R_i)^x$ counts every unit, and gives each the whole mission in which to fail.",
    ),
    Wrong(
        "The first unit and five more, all running",
        "Try the formula on a unit that already meets its goal. It gives 1, and that unit needs no partner.",
    ),
    Wrong(
        "One unit running, and four waiting",
        """A waiting unit is not exposed for the whole mission. The formula gave every unit the same chance
        $1 - R_i$ of failing.""",
    ),
)

pose(
    "07-leanest-design",
    "Four subsystems in series together meet a goal $G$. None is perfect. What must be true of each?",
    Wrong(
        "Its reliability is at least $G^{1/4}$",
        """That is enough, but it is not needed. It is only one of many ways to make four numbers multiply
        to $G$.""",
    ),
    Wrong(
        "It has at least one spare",
        "A single unit may be good enough. The goal is about reliabilities, however they are reached.",
    ),
    Right(
        "Its reliability is above $G$",
        """The other three factors are below 1, so they can only pull the product down. Nothing more is
        forced on any one subsystem.""",
    ),
    Wrong(
        "It is as reliable as the others",
        "Equal goals were our choice, made for simplicity. The customer sees only the product.",
    ),
)

"""Lesson 08: what a common cause and a shared load do to redundancy."""

from ..questions import Right, Wrong, pose

pose(
    "08-how-many-pumps",
    """Pumps in parallel share one power supply. One pump alone fails in about 22% of runs, and the supply's
    failure rate is 25 times lower than a pump's. How many pumps bring the risk of a failed run below
    0.005?""",
    Wrong(
        "Three are enough",
        "Even with a perfect supply, three pumps all fail in about 1 run in 100. And the supply can fail.",
    ),
    Wrong(
        "Four are enough",
        """That is the answer for independent pumps. The supply looks negligible beside one pump, but is it
        negligible beside the owner's limit?""",
    ),
    Wrong(
        "It takes ten or a dozen",
        """That treats the supply as a handicap which more pumps can make up. Ask what the tenth pump does
        in a run when the power fails.""",
    ),
    Right(
        "No number will do",
        "The supply alone loses about 1 run in 100. The lesson shows why, and what to buy instead.",
    ),
    guess=True,
)

pose(
    "08-where-the-supply-goes",
    "Two cooling pumps are drawn in parallel. Where does their one power supply belong in the diagram?",
    Wrong(
        "In each branch, in series with its pump",
        """Two blocks in a diagram fail independently. That would be two supplies, of which one could fail
        while the other carried on.""",
    ),
    Right(
        "Outside the pair, in series with it",
        "The cooling needs the supply *and* a pump. There is one supply, so it is drawn once.",
    ),
    Wrong(
        "As a third branch, in parallel",
        "A parallel branch is another way to succeed. A working supply cools nothing if both pumps are dead.",
    ),
)

pose(
    "08-mean-life-of-many",
    r"""Cooling pumps in parallel each fail at rate $\lambda$, and their one supply at rate $\lambda_c$. More
    and more pumps are added. What happens to the MTTF of the cooling?""",
    Right(
        r"It levels off at $1/\lambda_c$",
        r"""$R(t)$ rises towards $e^{-\lambda_c t}$, so the area under it rises towards $1/\lambda_c$. The
        cooling cannot outlast the first shock.""",
    ),
    Wrong(
        r"It levels off at $1/(\lambda + \lambda_c)$",
        "That is the MTTF with a single pump, which either cause can stop. A second pump already beats it.",
    ),
    Wrong(
        "It grows slowly, without limit",
        """So it does for independent pumps. Here the MTTF is the area under a curve that can never pass
        the ceiling.""",
    ),
    Wrong(
        "It peaks, and then falls",
        "More pumps do not bring more shocks. In this model an extra pump may be useless, but never harmful.",
    ),
)

pose(
    "08-one-unit-alone",
    r"""A unit's total failure rate $\lambda$ stays the same, and its beta factor $\beta$ rises from 0.01 to
    0.1. What happens to the reliability of *one* unit, used alone?""",
    Wrong(
        "It falls, as there are more shocks",
        "There are more shocks, but they were counted in the total already. What happened to the own rate?",
    ),
    Wrong(
        "It rises, as its own rate is lower",
        "Its own rate is lower, but a shock stops a lone unit just as surely. Count both causes.",
    ),
    Right(
        "It stays, as the two changes cancel",
        r"""One unit fails at $(1 - \beta)\lambda + \beta\lambda = \lambda$. So records of lone units cannot
        reveal $\beta$: it says only how often units fail *together*.""",
    ),
)

pose(
    "08-first-failure",
    r"""Two pumps share a load. Each fails at rate $\lambda$ while both run, and the survivor at $k\lambda$,
    with $k = 3$. When, on average, does the *first* of them fail, compared with the first of an
    independent pair of rate $\lambda$?""",
    Wrong(
        "Three times sooner",
        r"The rate $k\lambda$ belongs to a pump that runs alone. Neither does until one has failed.",
    ),
    Right(
        "At the same time",
        r"""Both pairs wait $1/(2\lambda)$ for their first failure. The dependence shortens only the time
        from the first failure to the second.""",
    ),
    Wrong(
        "Twice as late",
        r"Sharing the flow does ease the work, but $\lambda$ is already the rate of a pump that shares it.",
    ),
)

"""Lesson 09: paths that cannot be made, and paths that cannot be broken."""

from ..questions import Right, Wrong, pose

pose(
    "09-which-layout",
    """A valve blocks the line with probability 0.05, and cannot stop the flow with probability 0.10. Which
    of these is the most likely both to pass flow and to stop it when told to?""",
    Wrong(
        "One valve",
        """A second valve does bring a new risk. But the two failures are not equally likely, so the trade
        can be a good one.""",
    ),
    Right(
        "Two in series",
        "A second valve guards against the commoner failure. The lesson shows why a third does not pay.",
    ),
    Wrong(
        "Three in series",
        "Any of the three can stop the flow. But any of the three can also block the line for good.",
    ),
    Wrong(
        "Three in parallel",
        """That would be best if a valve could only block. Side by side, one valve that will not shut lets
        the flow past all the others.""",
    ),
    guess=True,
)

pose(
    "09-running-tap",
    "A tap has jammed wide open, and runs whatever you do to the handle. Which state of a three-state "
    "device is it in?",
    Wrong(
        "Good",
        "It does deliver water, but that is only one of its two jobs. A good device also stops on command.",
    ),
    Wrong(
        "Open",
        "A plumber would say so. But the word comes from an open *circuit*, through which nothing passes.",
    ),
    Right(
        "Short",
        "There is a path that cannot be broken, as with a welded switch. The everyday name is no guide.",
    ),
)

pose(
    "09-one-of-each",
    "Three relays are wired in parallel. One is good, one is open and one is short. What is the group?",
    Wrong(
        "Good, since one good relay is enough",
        "One good relay is enough to *make* the path. Now tell the group to break it. What flows?",
    ),
    Wrong(
        "Good, since the two faults cancel",
        "The open relay cuts only its own branch. It does nothing to the current in the branch beside it.",
    ),
    Wrong(
        "Open, since one branch is cut",
        "One open device would settle it in series. In parallel the current has two other branches.",
    ),
    Right(
        "Short, since one branch stays on",
        "No relay can break a path that goes round it. The same three relays in series would be open.",
    ),
)

pose(
    "09-cross-links",
    """Two lines of three-state devices A, B and C are in parallel. Cross-links turn this high-level layout
    into a low-level one. What do they do to its chances of failing open, $Q_o$, and short, $Q_s$?""",
    Right(
        "$Q_o$ falls and $Q_s$ rises",
        """The links add paths. That makes it easier to find one when you want flow, and harder to break
        them all when you do not.""",
    ),
    Wrong(
        "$Q_o$ rises and $Q_s$ falls",
        "A link takes no path away. If the system could conduct without the links, it still can with them.",
    ),
    Wrong(
        "Both $Q_o$ and $Q_s$ fall",
        """With two-state parts more paths only help. But picture a short A in the top line, and a short B
        and C in the bottom one.""",
    ),
    Wrong(
        "Neither changes",
        """The devices are the same, but the paths are not. Picture an open A in the top line and an open C
        in the bottom one.""",
    ),
)

pose(
    "09-longer-lines",
    """A line of three-state devices has two copies of each, with low-level or high-level redundancy. Make
    the line longer and longer. Which failure comes to dominate, and which layout then wins?""",
    Wrong(
        "Shorts, so high level wins",
        """Each device may short more often than it opens. But the system is short only if *every* stage is,
        and each new stage makes that rarer.""",
    ),
    Wrong(
        "Shorts, so low level wins",
        "A new stage is one more place to stop the flow. And extra paths would only make shorts worse.",
    ),
    Right(
        "Opens, so low level wins",
        """Each new stage is one more place to be blocked, and one more place to stop the flow. In the end
        only opens matter, and cross-links guard against those.""",
    ),
    Wrong(
        "Opens, so high level wins",
        "One open device in each line stops the high-level layout, wherever they are. Is that so with links?",
    ),
)

pose(
    "09-one-stuck-detector",
    "One detector in a two-out-of-three vote has failed short, unnoticed. When does the alarm now sound?",
    Right(
        "When either of the other two signals",
        """The short detector casts one vote all the time. Nothing looks wrong, but one more short will give
        a false alarm.""",
    ),
    Wrong(
        "When both of the other two signal",
        "That is what an *open* detector leaves, since it never votes. A short one always does.",
    ),
    Wrong(
        "All the time, whatever the others do",
        "So it would if any one signal were enough. The vote needs two, and the short detector is only one.",
    ),
)

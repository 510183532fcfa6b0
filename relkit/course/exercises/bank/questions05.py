"""Lesson 05's questions: reduction, k-out-of-n, the bridge and importance."""

from ..questions import Right, Wrong, pose

pose(
    "05-one-more-block",
    "Water passes an inlet, then either of two branches, then an outlet. The upper branch includes a trio "
    "in parallel, and the lower is four blocks in a row. All the blocks are equally reliable. Where does one "
    "spare, in parallel with one block, help most?",
    Wrong(
        "In the lower branch",
        "It is the least reliable stretch. But what happens to the water when it fails?",
    ),
    Wrong(
        "In the trio",
        "A fourth block there is needed only when the other three have all failed, which is very rare.",
    ),
    Right("At the inlet or outlet", "Nothing backs these two up, so each failure there stops the water."),
    Wrong(
        "It is the same anywhere",
        "The block gains the same anywhere. The system gains only when that block's failure would have "
        "stopped it.",
    ),
    guess=True,
)

pose(
    "05-two-parts-down",
    "A system needs parts A, B and C, and has two of each. High-level redundancy makes them into the chains "
    "A1, B1, C1 and A2, B2, C2. Low-level redundancy makes three parallel pairs. Parts A1 and C2 fail. "
    "Which arrangement still works?",
    Wrong(
        "Both of them",
        "Both have a good part of each kind left. But can each arrangement join those parts into one path?",
    ),
    Right(
        "Only low-level",
        "It has the path A2, B1, C1, which takes parts from both rows. Each high-level chain is broken.",
    ),
    Wrong(
        "Only high-level",
        "A spare chain is of use only if it is whole. Which chain has neither A1 nor C2 in it?",
    ),
    Wrong(
        "Neither of them",
        "Each row has lost a part. That is the end only where a path must keep to one row.",
    ),
)

pose(
    "05-five-sixths",
    "With a constant failure rate and no repair, a 2-out-of-3 system has only 5/6 of the MTTF of one unit. "
    "On which missions is it more reliable than one unit?",
    Wrong(
        "On none, as its MTTF is shorter",
        "The MTTF is the whole area under $R(t)$. A curve with less area can still be the higher one in "
        "places.",
    ),
    Wrong(
        "On all, as it has a unit to spare",
        "A curve that was higher everywhere would have more area under it, and so a longer MTTF.",
    ),
    Wrong(
        "On long ones, where the spare comes into use",
        "Late in life most units have failed, and this system needs two survivors where a single unit "
        "needs one.",
    ),
    Right(
        "On short ones, where two failures are rare",
        "Early on, two failures among three are rarer than one failure of one. Later, two survivors are "
        "too much to ask.",
    ),
)

pose(
    "05-four-paths",
    "A bridge has the minimal path sets {A, B}, {D, E}, {A, C, E} and {B, C, D}. A friend draws these as "
    "four chains in parallel, and reduces that diagram. What comes out?",
    Right(
        "Too high a reliability",
        "The formula takes the two copies of A for separate links, of which one may survive the other. For "
        "links of 0.9, it makes the risk look eight times smaller than it is.",
    ),
    Wrong(
        "Too low a reliability",
        "The new diagram has more blocks to fail, but they are on separate branches. In the bridge, how many "
        "paths does the failure of A break? And in the calculation?",
    ),
    Wrong(
        "Exactly the right reliability",
        "The logic is right: one working path is enough. But the parallel formula also needs independent "
        "branches, and these share links.",
    ),
)

pose(
    "05-a-better-link",
    "A bridge's middle link C is replaced by a more reliable one, and nothing else changes. What happens to "
    "the Birnbaum importance of C?",
    Wrong(
        "It falls, as C fails less often",
        "C does cause fewer of the system's failures. But this measure compares C sure to work with C sure "
        "to fail.",
    ),
    Right(
        "It stays, as the other links set it",
        "Neither $R_s^{+}$ nor $R_s^{-}$ contains C's own reliability. Importance says how much a block's "
        "place matters, and not how good the block is.",
    ),
    Wrong(
        "It rises, as the system leans more on C",
        "The system's reliability rises, along a straight line. The importance is that line's slope.",
    ),
)

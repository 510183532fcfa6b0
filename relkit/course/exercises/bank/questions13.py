"""Lesson 13's questions: fault trees."""

from ..questions import Right, Wrong, pose

pose(
    "13-one-change",
    "An underpass floods unless one of its two pumps runs. Each pump fails in 1 storm in 20, its valve in "
    "1 in 100, and the switchboard that feeds both pumps in 1 in 200. "
    "Which change makes a flood least likely?",
    Wrong(
        "A third pump and valve, on that switchboard",
        "That is the second best. It removes nearly all the floods that the pumps cause, and none of those "
        "that the switchboard causes.",
    ),
    Wrong(
        "Two pumps that fail half as often",
        "The pumps fail most often, but each is backed up by the other. Nothing backs up the switchboard.",
    ),
    Right(
        "A second switchboard, so each pump has its own",
        "The switchboard is the most reliable of these parts, but its failure is enough by itself. "
        "A pump or a valve needs a second failure to go with it.",
    ),
    Wrong(
        "Two valves that can never stick, in place of the present ones",
        "A stuck valve matters only when the other pump or its valve has failed too, so there is little "
        "to gain here.",
    ),
    guess=True,
)

pose(
    "13-four-fans",
    "A tunnel has four fans, and its air stays clean while at least three of them run. Which gate joins "
    "the four fan failures to the top event, foul air?",
    Wrong(
        "At least 3 of the 4",
        "Three is the number that must *work*. A tree counts failures, and the air is foul before three "
        "fans have stopped.",
    ),
    Right(
        "At least 2 of the 4",
        "One stopped fan leaves three, which is enough. The second leaves too few. In general, a system "
        "that needs $k$ of $n$ fails at $n - k + 1$ failures.",
    ),
    Wrong(
        "OR: any 1 of the 4",
        "That would be right if all four fans were needed. The tunnel can spare one of them.",
    ),
    Wrong(
        "AND: all 4 of the 4",
        "That would be right if one fan were enough. The air is foul while two are still running.",
    ),
)

pose(
    "13-absorbed",
    "A top event is $T = A + A B$, where + is OR and a product is AND. The events are independent, "
    "and each has a probability between 0 and 1. "
    "What happens to the chance of $T$ if $B$ is made less likely?",
    Wrong(
        "It falls, as $B$ is in a cut set",
        "The set of $A$ and $B$ is a cut set, but not a minimal one. Whenever both occur, $A$ has "
        "already brought the top event about.",
    ),
    Wrong(
        "It falls only if $B$ is likelier than $A$",
        "The sizes of the probabilities do not come into it. Look for a case in which $B$ decides "
        "whether $T$ occurs.",
    ),
    Right(
        "Nothing, as $A$ alone decides $T$",
        "With $A$, the top event occurs whatever $B$ does. Without $A$, neither term can. So $T = A$, "
        "which is the law of absorption.",
    ),
)

pose(
    "13-find-the-cuts",
    "A top event is $T = (A + B)(B + C D)$, where + is OR and a product is AND. "
    "Which are its minimal cut sets?",
    Wrong(
        "$AB$ and $BCD$",
        "Each bracket is an OR, so it needs only one of its terms. Multiply out, one term from each.",
    ),
    Wrong(
        "$B$, $AC$ and $AD$",
        "The product $C D$ is an AND, so it stays whole. Would $A$ and $C$ satisfy the second bracket?",
    ),
    Wrong(
        "$B$, $AB$, $ACD$ and $BCD$",
        "Those are all cut sets, but a minimal one has no event to spare. Does any hold a smaller one?",
    ),
    Right(
        "$B$ and $ACD$",
        "Multiplying out gives $AB + ACD + BB + BCD$. Then $BB$ is $B$, which absorbs $AB$ and $BCD$.",
    ),
)

pose(
    "13-named-twice",
    "A fault tree has one switchboard under both inputs of an AND gate. A friend redraws it as two "
    "branches in parallel, puts a switchboard block in each, and uses the series and parallel formulas. "
    "What has the friend calculated?",
    Right(
        "A better plant, with a switchboard per branch",
        "The formulas take every block to fail independently, whatever its label. So this is a better "
        "plant than the real one, and its chance of failure is too low.",
    ),
    Wrong(
        "The same plant, seen from the side of success",
        "The logic is the same, but the arithmetic is not. The parallel formula needs independent "
        "branches, and these two fail together when the switchboard does.",
    ),
    Wrong(
        "A worse plant, as that failure counts twice",
        "Under an OR gate, counting a shared event twice does overstate the risk. Here the two blocks "
        "are in parallel, so each seems to back the other up.",
    ),
)

pose(
    "13-which-measure",
    "A plant manager wants to take one pump out of service for a week, and asks how many times more "
    "likely the top event will be meanwhile. Which importance measure answers that?",
    Wrong(
        "Risk reduction worth",
        "That compares the plant with one whose pump is perfect. The manager is making the pump worse.",
    ),
    Wrong(
        "Fussell–Vesely importance",
        "That is the share of today's failures in which the pump has a part. It is small for a very "
        "good pump, however badly that pump would be missed.",
    ),
    Wrong(
        "Birnbaum importance",
        "That is a difference, between the risk with the pump failed and with it perfect. The manager "
        "wants a ratio to the risk as it is today.",
    ),
    Right(
        "Risk achievement worth",
        "A pump that is out of service has failed for certain. This measure is the risk in that state, "
        "divided by the usual risk.",
    ),
)

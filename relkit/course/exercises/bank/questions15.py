"""Lesson 15: questions on what records can say about a model."""

from ..questions import Right, Wrong, pose

pose(
    "15-two-fits",
    "Twenty diaphragms give nine failures. A Weibull and a lognormal both pass close to the points, and put "
    "the median life within 5% of each other. How far apart are their ages for one failure in a hundred?",
    Wrong(
        "Within 5%, like the medians",
        "The records hold the two curves together only where there are failures. This age is before any.",
    ),
    Wrong(
        "About 20% apart",
        "That would be a mild drift. But outside the records each curve follows its own formula alone.",
    ),
    Right(
        "A factor of 2 apart",
        "Twenty units cannot show one failure in a hundred, so that age comes from the choice of formula.",
    ),
    Wrong(
        "A factor of 100 apart",
        "The gap does grow as the share gets smaller, but both curves are tied down nearby.",
    ),
    guess=True,
)

pose(
    "15-old-transformers",
    "A utility began to record failures ten years ago, when its transformers were already 0 to 30 years old. "
    "An analyst fits their ages at failure or suspension as if each had been watched from new. With many "
    "records, how does the fitted life come out?",
    Right(
        "Too long, as the early failures are missing",
        "Those that failed before the records began are not in them. The rest are credited with years "
        "in which no failure could have been recorded.",
    ),
    Wrong(
        "Too short, as so many of the units are old and worn",
        "Old units do fail often, but at their true ages. It is the short lives that go unrecorded.",
    ),
    Wrong(
        "About right, as every age is correct",
        "Every age is correct, but the sample is not fair. A unit had to survive in order to be in it.",
    ),
)

pose(
    "15-large-p",
    "A goodness-of-fit test of a lognormal, on ten lives, gives a p-value of 0.9. What does that show?",
    Wrong(
        "The chance that the lives are lognormal is 0.9",
        "It is the chance of so large a gap if the lives are lognormal, which is the other way round.",
    ),
    Right(
        "These lives are no evidence against a lognormal",
        "And no more than that. Ten lives are too few to reject several other models, with other tails.",
    ),
    Wrong(
        "The lognormal can be trusted beyond the ten lives",
        "The test compares the curve with the points. It has nothing to compare where there are none.",
    ),
    Wrong(
        "The lognormal should be rejected",
        "It is a small p-value that rejects a model, by showing that such a poor fit would be rare.",
    ),
)

pose(
    "15-pooled-plants",
    "Seals wear out with a Weibull shape of 4 at each of two plants, but last eight times as long at one of "
    "them. The records are pooled, and one Weibull is fitted. What shape comes out?",
    Wrong(
        "Still 4, as both plants share it",
        "The shape measures how alike the lives are. Pooled, they are far less alike than at either plant.",
    ),
    Wrong(
        "Above 4, as there are more failures",
        "More failures narrow the limits, and do not steepen the line. A steep line means similar lives.",
    ),
    Wrong(
        "Near 2, which is half of it",
        "No rule halves it. The pooled shape depends on how far apart the two groups are, and these are far.",
    ),
    Right(
        "Near 1, as if there were no wear",
        "The gap between the plants is read as scatter, and wide scatter means a low shape. Wear is hidden.",
    ),
)

pose(
    "15-one-compressor",
    "One compressor is patched up after each breakdown. The gaps between breakdowns are 400, 300, 200, 100 "
    "and 50 hours, in that order. What would a Weibull fit to those five numbers miss?",
    Wrong(
        "Nothing, as each gap is a time to failure",
        "A fit takes them for independent lives of equal new units. This machine is older at each restart.",
    ),
    Right(
        "That the breakdowns come ever faster",
        "A fit ignores the order, so a machine that improved, from 50 up to 400, would get the same one.",
    ),
    Wrong(
        "Only precision, as five are few",
        "Five hundred gaps would not help. Shuffle them, and the fit is unchanged while the story is not.",
    ),
)

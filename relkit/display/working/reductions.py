"""Networks and cut or path sets, reduced as by hand: series and parallel steps, and conditioning."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from relkit.display.working.steps import ALWAYS, NEVER, Operand, Sheet

Group = frozenset[int]  # a cut set or a path set, as positions in the list of parts


def paths(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> Iterator[Group]:
    """The links of each way through a network."""

    def onwards(nodes: list[Hashable], links: Group) -> Iterator[Group]:
        if nodes[-1] == sink:
            yield links
            return
        for i, pair in enumerate(ends):
            for a, b in (pair, pair[::-1]):
                if a == nodes[-1] and b not in nodes:
                    yield from onwards([*nodes, b], links | {i})

    return onwards([source], frozenset())


def reduced(sheet: Sheet, sets: list[Group], parts: list[Operand], cuts: bool, name: str | None) -> Operand:
    """The probability that the system works. The last step, if there is one, is called `name`."""
    within, across = ("parallel", "series") if cuts else ("series", "parallel")
    if not sets or not all(sets):
        return ALWAYS if cuts == (not sets) else NEVER
    if len(sets) < 500:  # more can only be a network's, which are minimal already
        sets = [group for group in dict.fromkeys(sets) if not any(other < group for other in sets)]
    used = sorted(frozenset.union(*sets))
    if len(used) == 1:
        return parts[used[0]]

    # Parts that stand in for each other in every set act as one, and so do parts that are always together.
    for kind in ("parallel", "series"):
        alike = defaultdict(list)
        for i in used:
            alike[frozenset(g - {i} if kind == across else g for g in sets if i in g)].append(i)
        if chosen := next((group for group in alike.values() if len(group) > 1), None):
            one = sheet.join(kind, [parts[i] for i in chosen], name if chosen == used else None)
            sets = list(
                dict.fromkeys(g.difference(chosen) | {chosen[0]} if g & {*chosen} else g for g in sets)
            )
            return reduced(
                sheet, sets, [one if i == chosen[0] else x for i, x in enumerate(parts)], cuts, name
            )

    # A part that is in every set, or is a set by itself, is simply joined to the rest.
    for i in used:
        if (everywhere := all(i in group for group in sets)) or {i} in sets:
            rest = reduced(sheet, [group - {i} for group in sets if group != {i}], parts, cuts, None)
            return sheet.join(within if everywhere else across, [parts[i], rest], name)

    # Condition on the part in most sets, and of those the one in the largest: a bridge's middle link.
    weight = Counter(i for group in sets for i in group for _ in range(len(group)))
    pivot, cases = max(used, key=weight.__getitem__), []
    for works in (True, False):
        left = [g for g in sets if pivot not in g] if works == cuts else [g - {pivot} for g in sets]
        with sheet.given(parts[pivot], works):
            cases.append(reduced(sheet, left, parts, cuts, None))
    return sheet.condition(parts[pivot], cases[0], cases[1], name)

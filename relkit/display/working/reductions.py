"""Networks and cut or path sets, reduced as by hand: series and parallel steps, and conditioning."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import combinations

from relkit.display.working.steps import ALWAYS, NEVER, Operand, Sheet

Link = tuple[Hashable, Hashable, Operand]


def network(
    sheet: Sheet, links: Sequence[Link], source: Hashable, sink: Hashable, name: str | None
) -> Operand:
    """The chance of a connection. The last step, if there is one, is called `name`."""
    if source == sink:
        return ALWAYS
    while True:
        links = _useful(links, source, sink)
        if len(links) <= 1:
            return links[0][2] if links else NEVER
        found = _side_by_side(links) or _chain(links, source, sink)
        if not found:
            break
        kind, ends, chosen = found
        joined = sheet.join(kind, [links[i][2] for i in chosen], name if len(chosen) == len(links) else None)
        links = [
            (*ends, joined) if i == chosen[0] else link for i, link in enumerate(links) if i not in chosen[1:]
        ]

    # A link between two inner nodes, such as the middle of a bridge, leaves the simplest cases.
    index = min(range(len(links)), key=lambda i: len({*links[i][:2]} & {source, sink}))
    (a, b, pivot), rest = links[index], [*links[:index], *links[index + 1 :]]

    def merged(node: Hashable) -> Hashable:
        return a if node == b else node

    with sheet.supposing(pivot, True):
        closed = [(merged(x), merged(y), part) for x, y, part in rest]
        if_works = network(sheet, closed, merged(source), merged(sink), None)
    with sheet.supposing(pivot, False):
        if_failed = network(sheet, rest, source, sink, None)
    return sheet.condition(pivot, if_works, if_failed, name)


def _useful(links: Sequence[Link], source: Hashable, sink: Hashable) -> list[Link]:
    """Without loops, dead ends and islands; none at all if the terminals are not connected."""
    reached, size = {source}, 0
    while len(reached) > size:
        size = len(reached)
        reached |= {node for a, b, _ in links if {a, b} & reached for node in (a, b)}
    kept = [link for link in links if sink in reached and link[0] in reached and link[0] != link[1]]
    while True:
        degree = Counter([source, sink, *(node for link in kept for node in link[:2])])
        alive = [link for link in kept if degree[link[0]] > 1 and degree[link[1]] > 1]
        if len(alive) == len(kept):
            return kept
        kept = alive


def _side_by_side(links: Sequence[Link]) -> tuple[str, tuple[Hashable, Hashable], list[int]] | None:
    between = defaultdict(list)
    for i, (a, b, _) in enumerate(links):
        between[frozenset((a, b))].append(i)
    chosen = next((group for group in between.values() if len(group) > 1), None)
    return ("parallel", links[chosen[0]][:2], chosen) if chosen else None


def _chain(
    links: Sequence[Link], source: Hashable, sink: Hashable
) -> tuple[str, tuple[Hashable, Hashable], list[int]] | None:
    """A longest run of links through nodes that nothing else touches."""
    touching = defaultdict(list)
    for i, (a, b, _) in enumerate(links):
        touching[a].append(i)
        touching[b].append(i)
    for first, link in enumerate(links):
        chosen, ends = [first], []
        for node in link[:2]:
            while node not in (source, sink) and len(touching[node]) == 2 and {*touching[node]} - {*chosen}:
                (step,) = {*touching[node]} - {*chosen}
                chosen.append(step)
                node = links[step][links[step][0] == node]
            ends.append(node)
        if len(chosen) > 1:
            return "series", (ends[0], ends[1]), sorted(chosen)
    return None


def sets(
    sheet: Sheet, groups: Sequence[frozenset[int]], parts: Sequence[Operand], cuts: bool, name: str | None
) -> Operand:
    """The same for cut sets or path sets, each given as positions in `parts`."""
    groups = _minimal(groups)
    if not groups or not groups[0]:
        return ALWAYS if cuts == (not groups) else NEVER
    inner, outer = ("parallel", "series") if cuts else ("series", "parallel")
    shared = frozenset.intersection(*groups)
    if shared:
        rest = [] if len(groups) == 1 else [sets(sheet, [g - shared for g in groups], parts, cuts, None)]
        members = [*(parts[i] for i in sorted(shared)), *rest]
        return sheet.join(inner, members, name) if len(members) > 1 else members[0]
    families = _families(groups)
    if len(families) > 1:
        return sheet.join(outer, [sets(sheet, family, parts, cuts, None) for family in families], name)
    used = sorted(frozenset.union(*groups))
    if len(used) <= 8:  # the cut sets of two branches in parallel are tangled, but their path sets are not
        choices = (frozenset(c) for size in range(len(used)) for c in combinations(used, size + 1))
        dual = _minimal([choice for choice in choices if all(choice & group for group in groups)])
        if len(_families(dual)) > 1:
            return sets(sheet, dual, parts, not cuts, name)

    # The part in most sets, and of those the one in the largest: for a bridge, its middle link.
    weight = Counter(i for group in groups for i in group for _ in range(len(group)))
    pivot = max(sorted(weight), key=weight.__getitem__)
    cases = []
    for works in (True, False):
        left = [g for g in groups if pivot not in g] if works == cuts else [g - {pivot} for g in groups]
        with sheet.supposing(parts[pivot], works):
            cases.append(sets(sheet, left, parts, cuts, None))
    return sheet.condition(parts[pivot], cases[0], cases[1], name)


def _minimal(groups: Sequence[frozenset[int]]) -> list[frozenset[int]]:
    return [group for group in dict.fromkeys(groups) if not any(other < group for other in groups)]


def _families(groups: Sequence[frozenset[int]]) -> list[list[frozenset[int]]]:
    """The sets, sorted into families that have no part in common."""
    families: list[list[frozenset[int]]] = []
    for group in groups:
        related = [family for family in families if any(group & other for other in family)]
        families = [family for family in families if family not in related]
        families.append([other for family in related for other in family] + [group])
    return families

"""The working for a fault tree: its events, its Boolean reduction, and the probability of its top event."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, combinations, count
from itertools import product as choices
from math import prod
from typing import Any

import numpy as np

from relkit._engine.decision_diagrams import gate_formula
from relkit._engine.description import describe
from relkit._engine.gates import Gate, Logic
from relkit._engine.symbolic import formula
from relkit.display.diagrams.captions import clipped
from relkit.display.diagrams.fault_tree import gate_labels
from relkit.display.working import formulas
from relkit.display.working.output import Line, Section, tidy
from relkit.display.working.reliability import by_rule, probability_of
from relkit.display.working.steps import listed
from relkit.display.working.terms import BREAK, ONE, PRODUCT, Term, is_numeric, product, term, total

MOST_EVENTS, MOST_GATES, MOST_PRODUCTS = 24, 16, 24  # that are written out
MOST_CUTS, MOST_REPEATS = 3, 2  # for inclusion–exclusion, and for conditioning
ZERO, Q = term(0), Term("Q", "Q")
Products = list[tuple[int, ...]]  # a sum of products of events


def sections(model: Any, time: Any, when: str) -> tuple[Section, ...]:
    tree, name = _Tree(model, time), f" ({clipped(model.name, 80)})" if model.name else ""
    return (
        (f"Basic events{when}", tuple(tree.events())),
        ("Boolean reduction, with · for AND and + for OR", tuple(tree.reduction())),
        (f"Probability of the top event{name}{when}", tuple(tree.top_event())),
    )


def _gate_formula(gate: Gate, inputs: Sequence[Term]) -> Term | None:
    """The formula for a gate of independent inputs, some of which may be certain."""
    open_ = [(each, 1) for each in inputs if each not in (ZERO, ONE)]
    k = gate.k - inputs.count(ONE)
    return ONE if k <= 0 else ZERO if k > len(open_) else formulas.at_least(k, open_)


def _gate_value(gate: Gate, probabilities: list[Any]) -> Any:
    if not is_numeric(*probabilities):
        return gate_formula(gate, list(map(formula, probabilities)))
    return float(reduce(np.convolve, (np.array([1 - q, q], float) for q in probabilities))[gate.k :].sum())


class _Tree:
    def __init__(self, model: Any, time: Any) -> None:
        self.model, self.time, about = model, time, describe(model)
        self.logic: Logic = about.layout
        self.parts, self.probabilities = about.parts, [probability_of(part, time) for part in about.parts]
        self.values = [probability.no for probability in self.probabilities]
        self.whole = probability_of(model, time)
        places = {part.name: i for i, part in enumerate(self.parts)}
        spare = (label for i in count(1) if (label := f"E{i}") not in places)
        self.labels = {i: x if formulas.can_subscript(x) else next(spare) for x, i in places.items()}
        self.labels |= gate_labels(about)
        try:
            self.cuts: Products = [tuple(sorted(map(places.__getitem__, cut))) for cut in model.cut_sets()]
        except ValueError:  # too many to list
            self.cuts = []

    def name(self, node: int) -> Term:
        label = self.labels[node]
        return Term(label if len(label) == 1 else rf"\text{{{label}}}", label)

    def q(self, node: int) -> Term:
        return (
            Q if node == self.logic.top >= self.logic.events else formulas.subscripted("q", self.labels[node])
        )

    def called(self, node: int) -> str:
        gate, label = self.logic.gate(node), self.labels[node]
        kind = f"at least {gate.k} of {len(gate.inputs)}" if gate.kind == "vote" else gate.kind
        return f"{label}{f', {clipped(gate.name, 60)}' if gate.name else ''} ({kind})"

    def events(self) -> Iterator[Line]:
        repeated, many = self.logic.repeated(), len(self.parts) > MOST_EVENTS
        for i, (part, probability) in enumerate(
            zip(self.parts[: 5 if many else None], self.probabilities, strict=False)
        ):
            about, sides = describe(part), list[Term]()
            words = "from its own model" if part.timed or about.parts else "as given"
            if part.timed and about.shape == "block":
                words, sides = by_rule(about, self.time, probability.yes)
            words = f"{clipped(part.name, 60)} ({words}{'; repeated' * (i in repeated)})"
            words += f", and likewise {len(self.parts) - 5:,} more" * (many and i == 4)
            yield tidy(
                words, [self.q(i)], [*(side.complement() for side in sides), probability.opposite().written()]
            )

    def boolean(self, products: Products, most: int = MOST_PRODUCTS) -> Term:
        def together(nodes: Sequence[int]) -> Term:
            names = [self.name(i) for i in nodes[:12]] + [Term(r"\ldots", "…")] * (len(nodes) > 12)
            tex = rf"{BREAK}\cdot ".join(x.tex for x in names)
            return Term(tex, "·".join(x.text for x in names), PRODUCT)

        return total([*map(together, products[:most]), *[Term(r"\ldots", "…")] * (len(products) > most)])

    def reduction(self) -> Iterator[Line]:
        steps = self.gate_by_gate() if 0 < len(self.logic.gates) <= MOST_GATES else []
        yield from steps
        top = [self.name(self.logic.top) if self.logic.gates else Term(r"\text{Top}", "Top")]
        if not self.cuts:
            yield tidy("The minimal cut sets are too many to list", top, [Term(r"\ldots", "…")])
        else:
            words = f"The {len(self.cuts):,} minimal cut sets" if self.cuts[1:] else "The one minimal cut set"
            words += "" if steps or not self.logic.gates else ", found in too many steps to list"
            yield tidy(words, top, [self.boolean(self.cuts, MOST_PRODUCTS if steps else 8)], 2000)

    def gate_by_gate(self) -> list[Line]:
        """Each gate multiplied out, and then tidied by the two laws; or nothing, if that is too long."""
        sums: list[Products] = [[(i,)] for i in range(self.logic.events)]
        lines = []
        for node, gate in enumerate(self.logic.gates, self.logic.events):
            if len(gate.inputs) > (6 if gate.kind == "vote" else MOST_PRODUCTS):
                return []
            ways = list(combinations(gate.inputs, gate.k))
            if sum(prod(len(sums[i]) for i in way) for way in ways) > MOST_PRODUCTS:
                return []
            every = [tuple(chain(*pick)) for way in ways for pick in choices(*(sums[i] for i in way))]
            once = list({frozenset(each): tuple(dict.fromkeys(each)) for each in every}.values())
            sums.append([each for each in once if not any(set(other) < set(each) for other in once)])
            sides, left = [self.boolean(ways), self.boolean(every)], [self.name(node)]
            if gate.kind == "AND" and len(every) > 1:
                factors = [self.boolean(sums[i]).at_least(PRODUCT) for i in gate.inputs]
                tex = rf"{BREAK}\cdot ".join(x.tex for x in factors)
                sides.insert(1, Term(tex, "·".join(x.text for x in factors)))
            lines.append(tidy(self.called(node), left, sides, 2000))
            if once != every:
                lines.append(tidy("Idempotence, X·X = X and X + X = X", left, [self.boolean(once)], 2000))
            if sums[-1] != once:
                lines.append(tidy("Absorption, X + X·Y = X", left, [self.boolean(sums[-1])], 2000))
        return lines

    def top_event(self) -> Iterator[Line]:
        logic, result = self.logic, self.whole.opposite().written()
        repeated, small = logic.repeated(), len(logic.gates) <= MOST_GATES and logic.events <= MOST_EVENTS
        if not logic.gates:
            yield tidy("Top", [Q], [self.q(0), result])
        elif small and not repeated:
            yield from self.upwards(result)
        elif small and 0 < len(self.cuts) <= MOST_CUTS:
            words = "By inclusion–exclusion over the cut sets, with each event counted once in a term"
            groups = [g for size in range(len(self.cuts)) for g in combinations(self.cuts, size + 1)]
            terms = [(sorted(set(chain(*group))), len(group) % 2) for group in groups]
            yield tidy(
                words if self.cuts[1:] else "The cut set's events all occur",
                [Q],
                [*self.summed(terms), result],
            )
        elif small and len(repeated) <= MOST_REPEATS:
            yield from self.conditioned(repeated, result)
        else:
            yield tidy("Exactly, by a decision diagram with too many steps to list", [Q], [result])
        if self.cuts[1:] and is_numeric(*self.values):
            sides = self.summed([(cut, True) for cut in self.cuts]) if len(self.cuts) <= 8 else []
            rare = sum(prod(self.values[i] for i in cut) for cut in self.cuts)
            words = "As a check, the rare-event sum over the cut sets, which is never below Q"
            yield tidy(words, [formulas.subscripted("Q", "rare")], [*sides[1:], term(rare)])
        yield tidy("Reliability", [Term("R", "R")], [Q.complement(), self.whole.written()])

    def value(self, node: int, value: Any) -> Term:
        """A probability as it goes into a formula: by its symbol if it is a long one."""
        return shown if len((shown := term(value)).text) <= 40 else self.q(node)

    def summed(self, terms: Sequence[tuple[Sequence[int], int]]) -> list[Term]:
        """Products of the events' probabilities, each added or taken away: in symbols, and in numbers."""
        sides = []
        for write in (self.q, lambda i: self.value(i, self.values[i])):
            products = [(product(map(write, events)), added) for events, added in terms]
            sides.append(total(each if added else -each for each, added in products))
        return sides

    def upwards(self, result: Term) -> Iterator[Line]:
        values = self.logic.upwards(self.values, _gate_value)
        for node, gate in enumerate(self.logic.gates, self.logic.events):
            symbols, numbers = (
                [self.q(i) for i in gate.inputs],
                [self.value(i, values[i]) for i in gate.inputs],
            )
            sides = [formulas.at_least(gate.k, [(x, 1) for x in inputs]) for inputs in (symbols, numbers)]
            words = self.called(node) + (", of independent inputs" if sides[0] else ", summed over the ways")
            last = result if node == self.logic.top else term(values[node])
            yield tidy(words, [self.q(node)], [*filter(None, sides), last])

    def conditioned(self, repeated: list[int], result: Term) -> Iterator[Line]:
        """With the repeated events settled, the inputs of every gate are independent."""

        def written(gate: Gate, inputs: list[Any]) -> Term | None:
            return None if None in inputs else _gate_formula(gate, inputs)

        symbols, numbers = list[Term](), list[Term]()
        for case, states in enumerate(choices((1, 0), repeat=len(repeated)), 1):
            known = dict(zip(repeated, states, strict=True))
            value = self.logic.upwards([known.get(i, q) for i, q in enumerate(self.values)], _gate_value)[-1]
            symbol = formulas.subscripted("Q", str(case))
            sides = []
            for write, results, own in (
                (self.q, symbols, symbol),
                (lambda i: self.value(i, self.values[i]), numbers, term(value)),
            ):
                probabilities = [term(known[i]) if i in known else write(i) for i in range(self.logic.events)]
                sides.append(self.logic.upwards(probabilities, written)[-1])
                results.append(product(write(i) if known[i] else write(i).complement() for i in known) * own)
            conditions = [f"{self.labels[i]} {'occurs' if known[i] else 'does not'}" for i in known]
            conditions[0] += " occur" * (not states[0])
            yield tidy(
                f"Gate by gate, if {listed(conditions)}", [symbol], [*filter(None, sides), term(value)]
            )
        yield tidy("Weighting each case by its probability", [Q], [total(symbols), total(numbers), result])

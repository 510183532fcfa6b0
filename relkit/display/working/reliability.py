"""The working for a model's reliability, one reduction a line."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import tee
from typing import Any, cast

import numpy as np
from scipy.linalg import expm

from relkit._engine.block_labels import Block, block_tree
from relkit._engine.checks import AccuracyError
from relkit._engine.description import STRUCTURES, Description, describe
from relkit._engine.markov_chains import States
from relkit.display.diagrams.captions import children, clipped, filled, holds_more_than
from relkit.display.working import formulas, reductions
from relkit.display.working.output import Line
from relkit.display.working.steps import SYSTEM, Operand, Sheet, TooLong, joined
from relkit.display.working.terms import Probability, Term, as_text, is_numeric, term, total
from relkit.model import Model

MOST_LINKS = 24  # a network or system of sets with more parts is not reduced
MOST_EVENTS = 18  # nor is a fault tree within a system, whose cut sets might then be too many to list
MOST_LABELS = 50_000  # a vaster system's parts go without the labels of `draw`
# How much to show, fullest first: different parts in a group, levels of nesting, nested conditionings.
DETAIL = [(16, 20, 3), (16, 20, 0), (6, 20, 0), (6, 4, 0), (4, 2, 0), (4, 1, 0)]


def lines(model: Model, time: Any, mode: str = "") -> tuple[Line, ...]:
    """The working for R, or for the probability of failing "open" or "short", in as much detail as fits."""
    root = Block(model, None, ()) if holds_more_than(model, MOST_LABELS) else block_tree(model)
    labels, equivalence = {leaf.label or "" for leaf in root.leaves()}, _Equivalence()
    for width, depth, conditions in DETAIL:
        sheet = Sheet(mode, labels, conditions)
        try:
            _Writer(sheet, equivalence, width, depth).solve(root, SYSTEM, time, 0)
            break
        except TooLong:
            continue
    return sheet.lines()


def probability_of(model: Model, time: Any, alone: bool = False) -> Probability:
    """R and F as a system finds them, which is not by a `reliability` that a subclass has put in place."""
    R = model.reliability(time) if alone else Model.reliability(model, time)
    try:
        F = Model.unreliability(model, time) if is_numeric(R) else 1 - R
    except AccuracyError:  # R came from a plain function, so its complement has few digits
        return Probability(R, round(1 - R, 11))
    return Probability(R, F if is_numeric(R) and abs(R + F - 1) < 1e-9 else 1 - R)


def by_rule(about: Description, time: Any, result: Any) -> tuple[str, list[Term]]:
    """The words and the sides of the line for a model that has no smaller ones to work out first."""
    (words, formula, chain, start, end), values = about.reliability, {**about.letters, "t": time}
    words = filled(words if is_numeric(result) else words.replace("numerical ", ""), about, as_text)
    if time is None or not is_numeric(time, start, end):
        words += f", until its life ends at t = {as_text(end)}" * (end != math.inf)
    elif time >= end:
        return f"whose life ends by t = {as_text(end)}", []
    elif time <= start:
        why = f"which cannot fail before t = {as_text(start)}" if start else "and new"
        return f"{words.partition(',')[0]}, {why}", []
    sides = [] if formula == "R" else formulas.sides(formulas.checked(formula, values, result), values)
    if chain and is_numeric(time, result) and (probabilities := _state_probabilities(chain, time, result)):
        sides.append(total(map(term, probabilities.values())))
        words += (
            ""
            if formula
            else f": the chance of state {' or '.join(clipped(str(x), 20) for x in probabilities)}"
        )
    return words, sides


def _state_probabilities(chain: States, time: Any, reliability: Any) -> dict[Hashable, float]:
    """The probability of each up state with no failure so far, if they are few and none is negligible."""
    up = chain.reached()
    if not 1 < len(up) <= formulas.MOST_TERMS or not is_numeric(*chain.rates.values()):
        return {}
    rates = np.array([[chain.rates.get((a, b), 0) for b in up] for a in up], float)
    leaving = np.array([sum(chain.exits(state).values()) for state in up], float)
    probabilities = expm((rates - np.diag(leaving)) * float(time))[0]
    accurate = probabilities.min() > 1e-9 * reliability and formulas.agree(probabilities.sum(), reliability)
    return dict(zip(up, probabilities, strict=True)) if accurate else {}


@dataclass
class _Equivalence:
    """Numbers models so that only those with the very same working get the same number."""

    numbers: dict[Hashable, int] = field(default_factory=dict)
    seen: dict[Hashable, tuple[Model, int]] = field(default_factory=dict)  # held, to keep its id its own

    def of(self, model: Model, time: Any) -> int:
        if (id(model), time) not in self.seen:
            about = describe(model)
            rule, inside = about.reliability, (*about.letters.values(), *about.parts)
            key = [type(model), rule.words, rule.formula, str(about.layout)]
            key += [self.of(x, time) if isinstance(x, Model) else x for x in inside]
            stated = isinstance(rule.formula, str) and rule.formula and not any(x is None for x in inside)
            if not stated and about.shape not in STRUCTURES:  # only the numbers can tell
                key += probability_of(model, time)
            self.seen[id(model), time] = model, self.numbers.setdefault(tuple(key), len(self.numbers))
        return self.seen[id(model), time][1]


@dataclass
class _Writer:
    """Works through a model from the inside out, at one level of detail."""

    sheet: Sheet
    equivalence: _Equivalence
    width: int
    depth: int

    def probability(self, model: Model, time: Any, alone: bool = False) -> Probability:
        if self.sheet.mode == "short":
            return Probability(model.fails_short(), model.reliability() + model.fails_open())
        if self.sheet.mode == "open":
            return Probability(model.reliability() + model.fails_short(), model.fails_open())
        return probability_of(model, time, alone)

    def quote(self, model: Model, name: str | None, time: Any, words: str = "") -> Operand:
        """A line that uses no earlier result: by the model's own rule, unless there are other words."""
        probability = self.probability(model, time, name == SYSTEM)
        words, sides = (words, []) if words else by_rule(describe(model), time, probability.yes)
        key = self.equivalence.of(model, time), time if model.timed else None
        return self.sheet.write(key, name, words, lambda: ([] if self.sheet.mode else sides, probability))

    def solve(self, node: Block, name: str | None, time: Any, depth: int) -> Operand:
        model, about = node.model, describe(node.model)
        ages = formulas.calls(about.reliability.formula, "R")
        if about.reliability.chain or about.shape not in STRUCTURES and not ages:
            return self.quote(model, name, time)
        if depth >= self.depth:
            return self.quote(model, name, time, "a subsystem whose own working is left out")
        if ages:
            return self.at_ages(model, ages, name, time, depth)
        if about.shape in ("network", "cut sets", "path sets", "gates"):
            return self.with_shared_parts(node, name, time, depth)

        shown, rest = self.alike(children(node, about), time)
        parts = [part for group in shown for part in self.each(group, time, depth)]
        if count := sum(map(len, rest)):
            if about.shape == "vote":
                words = f"at least {about.layout} of these and {count:,} more, summed over all the ways"
                return self.quote(model, name, time, words)
            others = joined(
                about.shape, (c for g in rest for c in [self.probability(g[0].model, time)] * len(g))
            )
            words = f"the other {count:,} parts in {about.shape}"
            parts.append(self.sheet.write((words, others), None, words, lambda: ([], others)))
            parts[-1].step.is_group = True
        kind = about.layout if about.shape == "vote" else about.shape
        return self.sheet.join(kind, parts, name, lambda: self.probability(model, time))

    def alike(self, nodes: Sequence[Block], time: Any) -> tuple[list[list[Block]], list[list[Block]]]:
        """Groups of equal blocks: those to show, and those for which there is no room."""
        found: dict[int, list[Block]] = {}
        for node in nodes:
            found.setdefault(self.equivalence.of(node.model, time), []).append(node)
        groups = list(found.values())
        return (groups, []) if len(groups) <= self.width else (groups[:3], groups[3:])

    def each(self, group: Sequence[Block], time: Any, depth: int) -> list[Operand]:
        """Equal blocks, worked out once."""
        first = self.solve(group[0], group[0].label or None, time, depth + 1)
        labels = [node.label for node in group[1:] if node.label and node.label != first.name]
        words = "" if first.step.is_group else first.step.subjects[-1][1]
        first.step.subjects += [(label, words) for label in labels]
        return [first._replace(copies=len(group) - len(labels)), *(Operand(x, first.step) for x in labels)]

    def at_ages(self, model: Model, ages: Sequence[str], name: str | None, time: Any, depth: int) -> Operand:
        """A model whose formula calls the R of another, which is first worked out at each of those ages."""
        about, outer, ends = describe(model), self.sheet.age, []
        inner, values = about.letters["R"], {**about.letters, "t": time}
        for text, letters in zip(ages, tee(self.sheet.letters, len(ages)), strict=True):
            age = formulas.evaluated(text, values)
            self.sheet.age, self.sheet.letters = term(age), letters  # the same names at every age
            ends.append(self.solve(Block(inner, None, ()), inner.name or None, age, depth + 1))
        self.sheet.age = outer

        def formula(probabilities: formulas.Counted) -> Term:
            return formulas.sides(
                about.reliability.formula, values, R=lambda x: probabilities[ages.index(x)][0]
            )[1]

        words = filled(about.reliability.words, about)
        return self.sheet.apply(
            ("ages", words), name, words, ends, formula, lambda: self.probability(model, time)
        )

    def with_shared_parts(self, node: Block, name: str | None, time: Any, depth: int) -> Operand:
        about = describe(node.model)
        blocks, network = children(node, about), about.shape == "network"
        if about.shape == "gates":
            if len(blocks) > MOST_EVENTS or len(cuts := cast(Any, node.model).cut_sets()) > MOST_LINKS:
                return self.quote(node.model, name, time, f"a fault tree of {len(blocks):,} events")
            sets = [frozenset(i for i, part in enumerate(about.parts) if part.name in cut) for cut in cuts]
            about = about._replace(shape="cut sets", layout=sets)
        if max(len(blocks), len(about.layout)) > MOST_LINKS or not self.sheet.most_conditions:
            for group in self.alike(blocks, time)[0]:
                self.each(group, time, depth)
            what = f"{len(blocks):,} links" if network else f"{len(about.layout):,} {about.shape}"
            return self.quote(node.model, name, time, f"{what}, solved exactly in too many steps to list")
        parts = [self.solve(block, block.label or None, time, depth + 1) for block in blocks]
        sets = list(reductions.paths(*about.layout) if network else about.layout)
        result = reductions.reduced(self.sheet, sets, parts, about.shape == "cut sets", name)
        if name is not None and (result.name != name or result in parts):
            return self.sheet.join("series", [result], name)
        return result

"""What a kind of model says about itself, as plain data, for `draw` and `explain` to read.

A kind states it in `_describe`. docs/working.md has the notation of a formula, and the shapes.
"""

import ast
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import sympy as sp

from relkit._engine.markov_chains import States
from relkit._engine.parameters import Parametric
from relkit._engine.symbolic import t as TIME
from relkit._engine.user_functions import in_sympy

# The shapes that are their own rule
STRUCTURES = ("series", "parallel", "vote", "network", "cut sets", "path sets", "gates")


class Rule(NamedTuple):
    """One line of working: what it is called, and the textbook's formula or the chain behind it."""

    words: str
    formula: str | sp.Expr = ""
    chain: States | None = None
    start: Any = -math.inf  # R is 1 up to this time, and 0 from `end` on
    end: Any = math.inf


class Paper(NamedTuple):
    """The axes on which a kind of life is a straight line."""

    name: str
    height: Callable[[Any], Any]  # from the cumulative hazard H
    log_axes: str = ""  # "x", "y", both or neither
    middle: float = 50  # the percentage failed that is always ruled
    letters: Mapping[str, str] = {}  # for the parameters
    location: float = 0.0  # time counts from here
    mark: str = ""  # the letter for the age at which H = 1


class Description(NamedTuple):
    """In words and captions, {λ} stands for that letter's value."""

    letters: Mapping[str, Any] = {}
    reliability: Rule = Rule("from its own definition")
    mttf: Rule = Rule("by numerical integration")
    caption: Sequence[str] = ()  # the lines in its block, if not just the letters
    shape: str = "block"
    parts: Sequence[Any] = ()  # the models inside the shape
    layout: Any = None  # what else the shape needs
    paper: Paper | None = None


@lru_cache(maxsize=256)
def without(formula: str, letters: frozenset[str]) -> str:
    """A formula without these letters, each of which is a factor that is 1 or a term that is 0."""

    class Shortened(ast.NodeTransformer):
        def visit_BinOp(self, node: ast.BinOp) -> Any:
            self.generic_visit(node)
            if ast.unparse(node.left) in letters:
                return node.left if isinstance(node.op, ast.Pow) else node.right
            return node.left if ast.unparse(node.right) in letters else node

    return ast.unparse(Shortened().visit(ast.parse(formula)))


def describe(model: Any) -> Description:
    """The model's own description; or the default, if its class has changed what its parent describes."""
    kinds = type(model).__mro__
    author = next(kind for kind in kinds if "_describe" in vars(kind))
    for kind in kinds[: kinds.index(author)]:
        if not kind.__module__.startswith("relkit.") and any(
            hasattr(method, "__get__") and hasattr(author, name) and not _is_harmless(name)
            for name, method in vars(kind).items()
        ):
            return by_formula(model)
    about = model._describe()
    if model._is_structure and model._counts_repair:
        with suppress(ValueError):  # a chain that is too large has no working, but the structure is drawn
            words = "with repair: a state has a digit for each part, which is 1 while it works"
            rule = Rule(words, chain=model._repair_states)
            return about._replace(reliability=rule, mttf=rule)
    return about


def by_formula(model: Any) -> Description:
    """The default: its class's name, its parameters, and its formula in their names if it has one."""
    given = model._definition()[1] if isinstance(model, Parametric) and model._defined else vars(model)
    letters = {x: v for x, v in given.items() if isinstance(v, Real | sp.Expr) and type(v) is not bool}
    letters = {x: v for x, v in letters.items() if not x.startswith("_")}
    caption = [type(model).__name__, *(f"{x} = {{{x}}}" for x in list(letters)[:6])]
    formula = "" if model._inner else _in_letters(model, letters)
    words = caption[0] if formula != "" else ", ".join([*caption, "from its own definition"])
    paper = Paper(caption[0], lambda H: model._age_at(H.clip(1e-30, 100)), "xy")  # ruled by its own ages
    return Description(letters, Rule(words, formula), caption=caption, paper=paper)


def _in_letters(model: Any, letters: Mapping[str, Any]) -> str | sp.Expr:
    copy = model.named(None)
    copy._set(**{x: sp.Symbol(x, positive=True) for x, value in letters.items() if type(value) is not int})
    for read in (lambda: in_sympy(type(model).formula)(copy, TIME), model._formula):
        with suppress(Exception):  # a user's code need not work with symbols
            if isinstance(formula := read(), sp.Expr):
                return formula
    return ""


def _is_harmless(method: str) -> bool:
    return method.startswith("__") or method in ("named", "simulate", "_arguments", "_draw", "_maker")

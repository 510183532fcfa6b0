"""What a diagram says about a model: the text in its block, and the whole system in words."""

import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import groupby
from numbers import Real
from typing import Any

import sympy as sp

from relkit._engine.block_labels import Block
from relkit._engine.description import Description, describe
from relkit.display.charts.scales import SUPERSCRIPTS, shown
from relkit.display.text.tables import plain
from relkit.fault_trees import as_tree
from relkit.lifetimes import as_model
from relkit.model import Model

# What a letter is called where its value uses that letter itself: "rate 2λ", and not "λ = 2λ".
_SPELT_OUT = {"λ": "rate ", "θ": "scale ", "β": "shape ", "σ": "spread ", "p": "chance ", "R": ""}


def model_for(function: str, model: Any) -> Model:
    """The argument of `draw` or `explain`, where a bare number is a fixed reliability."""
    model = as_tree(model)
    if not isinstance(model, Model | Real | sp.Expr):
        raise TypeError(f"{function} takes a model, such as rk.Series(0.9, 0.8), got {type(model).__name__}.")
    return as_model(model)


def quantity(value: Any) -> str:
    """A number or a short formula on one line: 2λ₁ for 2*lambda_1."""
    if not isinstance(value, sp.Basic) or not value.free_symbols:
        return shown(float(value))
    letters = {s: sp.Symbol(_letter(s)) for s in value.free_symbols}
    text = plain(value.xreplace(letters), 4)
    text = re.sub(r"\*\*(\d+)(?![\d.])", lambda power: power[1].translate(SUPERSCRIPTS), text)
    text = re.sub(r"(?<=\d)\*(?=[^\d*])", "", text.replace("**", "^"))
    return clipped(text.replace("*", "·").replace("-", "−"), 44)


def _letter(symbol: sp.Symbol) -> str:
    """λ₁ for lambda_1, and λc for lambda_c, since Unicode has no subscript c."""
    return re.sub(r"^(\w)_(\w)$", r"\1\2", sp.pretty(symbol, use_unicode=True))


def clipped(text: str, length: int) -> str:
    """`text`, cut short if it is longer than `length`."""
    return text if len(text) <= length else text[: length - 1] + "…"


def broken(text: str, width: int = 18) -> list[str]:
    """A name as up to four short lines."""
    return textwrap.wrap(clipped(text, 3 * width + 6), width + 2) or [text]


def filled(text: str, about: Description, write: Callable[[Any], str] = quantity) -> str:
    """The text with each {letter} replaced by its value, and a model by its caption."""

    def fill(found: re.Match[str]) -> str:
        equals, name, letter = found.groups("")
        if letter not in about.letters:
            return found[0]
        value = about.letters[letter]
        text = clipped(", ".join(caption(describe(value))), 40) if isinstance(value, Model) else write(value)
        return (_SPELT_OUT.get(name, equals) if name in text else equals) + text

    return re.sub(r"(\b(\w) = )?\{(\w+)\}", fill, text)


def notes(about: Description) -> list[str]:
    """A model's own caption."""
    return [filled(line, about) for line in about.caption or [f"{x} = {{{x}}}" for x in about.letters]]


def caption(about: Description) -> list[str]:
    """The lines of text for a model that is drawn as one block."""
    if about.shape == "frame":
        return [*caption(describe(about.parts[0])), *notes(about)]
    if about.parts or about.shape == "shared":
        return [notes(about)[0], f"of {len(about.parts) or about.layout}, not shown"]
    return notes(about)


def children(node: Block, about: Description) -> Sequence[Block]:
    """The blocks inside one. Within a labelled block, only those with a name have a label."""
    return node.children or [Block(part, part.name, ()) for part in about.parts]


def holds_more_than(model: Model, most: int) -> bool:
    """Whether more than so many models are drawn inside this one, at any depth."""
    sizes: dict[int, int] = {}

    def size(model: Model) -> int:
        if id(model) not in sizes:
            parts = describe(model).parts
            sizes[id(model)] = len(parts) + (sum(map(size, parts)) if len(parts) <= most else 0)
        return sizes[id(model)]

    return size(model) > most


def in_words(model: Model, depth: int = 3) -> str:
    """The system as a phrase, for alt text."""
    about = describe(model)
    parts, own = about.parts, notes(about)
    if not parts:
        return f"{model.name or 'a block'} ({', '.join(own)})"
    if depth == 0:
        text = f"{own[0]} of {len(parts)}"
    elif about.shape == "frame":
        return f"{in_words(parts[0], depth - 1)}, {', '.join(own)}"
    else:
        runs = [(x, len(list(run))) for x, run in groupby(in_words(part, depth - 1) for part in parts[:12])]
        phrases = [phrase if count == 1 else f"{count} times {phrase}" for phrase, count in runs]
        more = f"; and {len(parts) - 12} more" if len(parts) > 12 else ""
        text = f"{own[0]} of [{'; '.join(phrases)}{more}]"
    return f"{model.name}, {text}" if model.name else text

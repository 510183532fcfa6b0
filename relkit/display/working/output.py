"""Lines of working, as plain text and as Markdown that fits a page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from relkit.display.text import escape
from relkit.display.text.equations import LINE, set_width
from relkit.display.working.terms import BREAK, Term


class Line(NamedTuple):
    """What is worked out, and its equation: the symbols of equal blocks, then rule, numbers and result."""

    words: str
    symbols: tuple[Term, ...]
    sides: tuple[Term, ...]


Section = tuple[str, tuple[Line, ...]]  # a heading and its lines


def tidy(words: str, symbols: Sequence[Term], sides: Sequence[Term], longest: int = 400) -> Line:
    """A line with no side said twice, and none too long to read."""
    if len(sides[-1].text) > longest:
        words += ", whose formula is too long to show in full"
    unique = {re.sub(r"\s|\\,|\\times", "", side.tex): side for side in sides}
    kept = [side for side in unique.values() if len(side.text) <= longest]
    return Line(words, tuple(symbols), tuple(kept or [Term(r"\ldots", "…")]))


@dataclass(frozen=True, repr=False)
class Working:
    """What `explain` returns: the working that was asked for, and any that follows from it."""

    sections: tuple[Section, ...]
    sequel: tuple[Section, ...] = ()

    def __repr__(self) -> str:
        text = []
        for heading, lines in self.sections + self.sequel:
            text.append(heading)
            for words, symbols, sides in lines:
                text.append(f"  {words}: {' = '.join(side.text for side in (*symbols, *sides))}")
        return "\n".join(text)

    def _repr_markdown_(self) -> str:
        blocks, number = [], 1
        for heading, lines in self.sections + self.sequel:
            items = [_item(f"{i}. ", line) for i, line in enumerate(lines, number)]
            blocks += [f"**{escape(heading)}**", *items]
            number += len(lines)
        return "\n\n".join(blocks)


def _item(marker: str, line: Line) -> str:
    """A list item: the words, and under them the equation, with a row for each side if it is long."""
    words, indent = f"{marker}{escape(line.words)}:", " " * len(marker)
    left = " = ".join(symbol.unbroken for symbol in line.symbols)
    whole = " = ".join([left, *(side.unbroken for side in line.sides)])
    if set_width(whole) <= LINE + 10:  # inline mathematics is set more tightly
        return f"{words}\\\n{indent}${whole}$"
    room = max(LINE - set_width(left) - 6, LINE / 2)
    rows = [r" \\ &\quad {} ".join(_rows(side.tex, room)) for side in line.sides]
    aligned = left + r" \\".join(f" &= {row}" for row in rows)
    return f"{words}\n\n{indent}$$\\begin{{aligned}} {aligned} \\end{{aligned}}$$"


def _rows(tex: str, room: float) -> list[str]:
    """A side broken before a sign, or between the factors of a term that is too wide by itself."""
    rows: list[str] = []
    for summand in re.split(rf"{BREAK}(?=[-+])", tex):
        for piece in summand.split(BREAK) if set_width(summand) > room else [summand.replace(BREAK, " ")]:
            if rows and set_width(rows[-1] + piece) <= room:
                rows[-1] += f" {piece}"
            else:
                rows.append(
                    rf"\times {piece}" if rows and not piece.startswith(("+", "-", r"\times")) else piece
                )
    return rows

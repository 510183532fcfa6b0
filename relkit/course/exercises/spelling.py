"""From what is typed or pasted to words of mathematics: numbers, symbols, functions and signs.

Typographic signs, raised and lowered letters and LaTeX all end up in the same few spellings. The rules
are tables of patterns that JavaScript reads alike, so that a web page can use them too.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .writing import GREEK, listed, quoted

LONGEST = 1000  # characters
LETTER = "A-Za-zÀ-ÖØ-öø-ɏΑ-ω"
Rewrites = Sequence[tuple[str, str]]  # patterns, each with what takes its place

_LETTERS = GREEK | {"lam": "λ", "lamda": "λ", "lmbda": "λ", "vartheta": "θ", "pi": "π"}
_FUNCTIONS = {name: name for name in ("exp", "ln", "sqrt", "cbrt", "gamma", "factorial", "log10", "log2")}
_FUNCTIONS |= {"log": "ln", "loge": "ln", "lg": "log10", "Γ": "gamma", "√": "sqrt", "∛": "cbrt"}
_FUNCTIONS |= {r"\frac": "frac", r"\binom": "binom", r"\root": "root"}
_FUNCTIONS |= {"normcdf": "normcdf", "norminv": "norminv"}
_RAISED, _LOWERED = (
    "".join(c for c in map(chr, range(0xA0, 0x2D00)) if unicodedata.decomposition(c).startswith(tag))
    for tag in ("<super>", "<sub>")
)

# Before Unicode's normal form, which would lose what is raised or lowered.
PASTED: Rewrites = [
    # Without the r of a raw string, Python turns the start of \frac or \beta into a control character.
    ("\f(?=rac)", r"\\f"),
    ("\x08(?=eta|i)", r"\\b"),
    ("\t(?=heta|imes|ext|frac|au)", r"\\t"),
    ("\r(?=ight)", r"\\r"),
    ("\x07(?=lpha|pprox)", r"\\a"),
    ("[\u200b-\u200f\u2060-\u2064\ufeff\u00ad]|(?<=[λθβμR])\u0302", ""),
    ("ᐟ", "⁄"),
    (r"(\d+) ?([¼-¾⅐-⅞])", r"(\1+\2)"),
    ("([¼-¾⅐-⅞])", r"(\1)"),
    (f"([{_RAISED}][{_RAISED}{_LOWERED}]*(?:⁄[{_RAISED}]+)?)", r"^(\1)"),
    (f"([{_LOWERED}]+)", r"_(\1)"),
]
PLAIN: Rewrites = [
    (r"\s+", " "),
    (r"\$|\\[()\[\]]|\\displaystyle|\\(?:left|right|[bB]igg?[lr]?)(?![a-z])\.?|\\!|&", ""),
    (r"\\(?:math(?:rm|it|bf)|text(?:rm|it)?|operatorname) ?\{([^{}]*)\}", r"\1"),
    (r"\\(?:boxed|hat|widehat)", ""),
    (r"\\[,;: ]|\\q?quad", " "),
    (r"\{([,.])\}|\\([%{}_])", r"\1\2"),
    (r"(?<![\d.])0[·⋅∙](?=\d)", "0."),
    (r"\\(?:cdot|times|ast)|[×·⋅∙•∗✕]", "*"),
    (r"\\div|[÷⁄∕]", "/"),
    (r">=|=>|⩾|\\geq?(?![a-z])", "≥"),
    (r"<=|⩽|\\leq?(?![a-z])", "≤"),
    (r"\\(?:approx|simeq)|[≈≃≅~]", "="),
    (r"\\[dtc](frac|binom)", r"\\\1"),
    (r"(\\frac|\\binom) ?(\d) ?(\d)", r"\1{\2}{\3}"),
    (r"(\\frac|\\binom) ?(\d) ?", r"\1{\2}"),
    (r"\\sqrt ?\[", r"\\root["),
    (r"\\(?!frac|binom|root)(?=[A-Za-z])", ""),
    ("∜", r"\\root(4)"),
    ("[−–—‐‑]", "-"),
    (r"ˆ|\*\*", "^"),
    (rf"\{{([{LETTER}]+)\}}(?=_)", r"\1"),  # {t}_{1}, and below, t^2_1
    (r"\^(\w|\{[^{}]*\}|\([^()]*\))_(\w|\{[^{}]*\}|\([^()]*\))", r"_\2^\1"),
    (r" +", " "),
    (r"^ | $", ""),
]
LAST_SIDE: Rewrites = [
    (r" ?= ?(?:MTTF|MTBF|mttf|mtbf|[RFAh](?:\(t\))?)$", ""),
    (r"^.*= ?", ""),
    (r"(?<=\d)\.\.\.?|(?<=[^\d.])\.$", ""),
]
SEVERAL_VALUES = (r"=.*(?:[,;] |;| and |,[A-Za-z]).*=", "That gives several values: enter just one.")

_POWERS = "Write a power of ten as in `3.4e-4` or `3.4*10^-4`, and a power of e as in `exp(-4)`."
# What these forms mean is not sure enough for a cross. If one is not right, it gets the advice instead.
UNCERTAIN = [
    (r"(?<![A-Za-z/])e ?-(?! ?\d+(?![\d.]))|(?<![A-Za-z/\d.])(?<![\d.] )e ?-", _POWERS),  # e-λt
    (r"\d ?(?:[eE]\^[({]?|exp ?)[-+]?\d+[)}]?(?: |$)", _POWERS),  # 2.25e^-4
    (r"[*xX] ?10(?: ?- ?\d+|[1-9])(?: |$)", _POWERS),  # 2.25×10−4, pasted without its superscript
    (r"^\d\.\d+ ?(?:\^\(?)?-\d\d?\)?(?: |$)", _POWERS),  # 2.25^-4, as a calculator shows it
    (r"\d ?\\frac\{\d+\}\{\d+\}", "Write a mixed number with a plus sign, and a product with `*`."),
    (r"^\d+[·⋅∙]\d+(?: |%|$)", "Write a decimal with a point, and a product with `*`."),
    (r"^[\d.]+ ?\([\d.]+%?\)$", "Enter just one value, or write a product with `*`."),
]
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


class Unreadable(Exception):
    """An answer that cannot be marked. The message is the sentence that the student sees."""


class Word(NamedTuple):
    """`kind` is number, symbol, constant, function, or the sign itself. `tight` means no space before it."""

    kind: str
    text: str = ""
    tight: bool = False


def rewrite(text: str, rewrites: Rewrites) -> str:
    for pattern, replacement in rewrites:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    return text


def plain_characters(text: str) -> str:
    r"""`text` in the characters of a keyboard, and Greek letters.

    >>> plain_characters(r"2λ₁t² − \left(\frac12\right)")
    '2λ_(1)t^(2) - (\\frac{1}{2})'
    """
    if len(text) > LONGEST or len(unicodedata.normalize("NFKC", text)) > LONGEST:
        raise Unreadable(f"That is too long to be an answer: keep it under {LONGEST} characters.")
    return rewrite(unicodedata.normalize("NFKC", rewrite(text, PASTED)), PLAIN)


def last_side(text: str) -> str:
    """What matters in `R(t) = ...`, or in `... = MTTF`."""
    if re.search(SEVERAL_VALUES[0], text):
        raise Unreadable(SEVERAL_VALUES[1])
    return rewrite(text, LAST_SIDE)


def canonical(name: str) -> str:
    """One spelling for a symbol's name: `lambda_1`, `λ₁` and `lam1` are all `λ1`."""
    name = re.sub(r"[_{}\\]", "", unicodedata.normalize("NFKC", name))
    stem = max((stem for stem in _LETTERS if name.startswith(stem)), key=len, default="")
    return _LETTERS.get(stem, "") + name.removeprefix(stem)


def _pattern(name: str) -> str:
    """Every way to write a name: its Greek letter drawn or spelled, its subscript marked or not."""
    plain = canonical(name) or name
    parts = re.fullmatch(r"([^\x00-\x7f]|[^\d_]+)(.*)", name.strip("_") if plain[0].isascii() else plain)
    stem, below = parts.groups() if parts else (name, "")
    stems = sorted([stem, *(word for word in _LETTERS if _LETTERS[word] == stem)], key=len, reverse=True)
    below = "[o0]" if below.strip("_") == "o" else "_?".join(map(re.escape, below.replace("_", "")))
    marked = rf"(?: ?_ ?[({{] ?{below} ?[)}}]|(?: ?_ ?)?{below}(?!\d))" if below else ""
    return rf"_?(?:{'|'.join(map(re.escape, stems))}){marked}(?:_(?![\w({{]))?"


def rewrites_for(symbols: Sequence[str]) -> Rewrites:
    """Other names for functions and signs, but for those that one of the symbols has taken."""
    rewrites = [
        (r"\b(?:sp|sympy|np|numpy|math|rk)\.(?=[A-Za-z])", ""),
        (r"\b(?:C|comb|binomial|binom)\(([^(), ]+), ?([^(), ]+)\)", r"\\binom{\1}{\2}"),
        (r"log ?_(?:[({](10|2|e)[)}]|(10|2|e))", r"log\1\2 "),
        (r"(?<=\d),(?=\d)", "."),
    ]
    if not {"φ", "phi"} & {name.lower() for name in symbols}:
        rewrites.append((r"(?:(?:Φ|[Pp]hi)\^[({]?-1[)}]?|(?:stats\.)?norm\.ppf)(?= ?\()", "norminv"))
        rewrites.append((r"(?:Φ|[Pp]hi|(?:stats\.)?norm\.cdf)(?= ?\()", "normcdf"))
    if "x" not in map(str.lower, symbols):
        rewrites.append((rf"(?<=[\d)\]]) ?[xX] ?(?=[\d(\[.]|e\^|exp|ln)| [xX] (?=[\d({LETTER}])", "*"))
    return rewrites


def vocabulary(symbols: Sequence[str]) -> list[tuple[str, Word]]:
    """The pattern of each name that an entry may hold."""
    names = [(_pattern(name), Word("symbol", name)) for name in symbols]
    names += [("e", Word("constant", "e")), (_pattern("pi"), Word("constant", "pi"))]
    for spelled, name in _FUNCTIONS.items():  # log2 with no bracket after it is the logarithm of 2
        after = r"(?=[ (\[{])" if spelled[-1].isdigit() else ""
        names.append((re.escape(spelled) + after, Word("function", name)))
    return names + [(word, Word("unknown")) for word in _LETTERS]


def words(text: str, symbols: Iterable[str]) -> Iterator[Word]:
    """The words of plain `text`. Letters that run together are split into the longest names known."""
    symbols = list(symbols)
    text = rewrite(text, rewrites_for(symbols))
    # Case matters only where it tells two names apart.
    names = [(re.compile(p, flags), word) for flags in (0, re.I) for p, word in vocabulary(symbols)]

    at = 0
    while at < len(text):
        tight = text[at] != " "
        at += not tight
        if at == len(text):
            return
        if number := re.compile(NUMBER).match(text, at):
            word, end = Word("number", number[0]), number.end()
        elif text[at] in "+-*/^!%([{)]}":
            word, end = Word("(" if text[at] in "([{" else ")" if text[at] in ")]}" else text[at]), at + 1
        else:
            found = [(match.end(), word) for pattern, word in names if (match := pattern.match(text, at))]
            end, word = max(found, key=lambda pair: pair[0], default=(at, Word("unknown")))
            if word.kind == "unknown" or (
                word.kind != "function" and re.match(r"[\d_]", text[end : end + 1])
            ):
                raise _unknown(text, at, symbols)
        yield word._replace(tight=tight)
        at = end


def _unknown(text: str, at: int, symbols: list[str]) -> Unreadable:
    name = re.match(r"\\?[^\W\d](?:_[({]\w*[)}]|\w)*", text[at:])
    if not name:
        return Unreadable(f"I cannot read the sign {quoted(text[at])} in a formula.")
    return Unreadable(
        f"Your formula uses {quoted(name[0])}, which this exercise does not have: "
        f"write it in {listed([quoted(own) for own in symbols])}."
    )

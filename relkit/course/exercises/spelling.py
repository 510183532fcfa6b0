"""From what is typed or pasted to words of mathematics: numbers, symbols, functions and signs.

Typographic signs, raised and lowered letters and LaTeX all end up in the same few spellings.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .writing import GREEK, listed, quoted

LONGEST = 1000  # characters

_LETTERS = GREEK | {"lam": "λ", "lamda": "λ", "lmbda": "λ", "vartheta": "θ", "pi": "π"}
_FUNCTIONS = {name: name for name in ("exp", "ln", "sqrt", "cbrt", "gamma", "factorial", "log10", "log2")}
_FUNCTIONS |= {"log": "ln", "loge": "ln", "lg": "log10", "Γ": "gamma", "√": "sqrt", "∛": "cbrt"}
_FUNCTIONS |= {r"\frac": "frac", r"\binom": "binom", r"\root": "root"}
_FUNCTIONS |= {"normcdf": "normcdf", "norminv": "norminv"}
_SIGNS = dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("×·⋅∙•∗✕", "*") | dict.fromkeys("÷⁄∕", "/")
_SIGNS |= dict.fromkeys("≈≃≅~", "=") | {"ˆ": "^", "∜": r"\root(4)"}
_INVISIBLE = "[\u200b-\u200f\u2060-\u2064\ufeff\u00ad]"
# Without the r of a raw string, Python turns the start of \frac, \beta or \theta into a control character.
_UNESCAPED = {"\f(?=rac)": "f", "\b(?=eta|i)": "b", "\t(?=heta|imes|ext|frac|au)": "t", "\r(?=ight)": "r"}
_UNESCAPED |= {"\a(?=lpha|pprox)": "a"}
_LATEX = [
    (r"\$|\\[()\[\]]|\\displaystyle|\\(?:left|right|[bB]igg?[lr]?)(?![a-z])\.?|\\!|&", ""),
    (r"\\(?:math(?:rm|it|bf)|text(?:rm|it)?|operatorname) ?\{([^{}]*)\}", r"\1"),
    (r"\\(?:boxed|hat|widehat)", ""),
    (r"\\[,;: ]|\\q?quad", " "),
    (r"\{([,.])\}|\\([%{}_])", r"\1\2"),
    (r"\\(?:cdot|times|ast)", "*"),
    (r"\\div", "/"),
    (r"\\(?:approx|simeq)", "="),
    (r"\\[dtc](frac|binom)", r"\\\1"),
    (r"(\\frac|\\binom) ?(\d) ?(\d)?", lambda m: f"{m[1]}{{{m[2]}}}" + (f"{{{m[3]}}}" if m[3] else "")),
    (r"\\sqrt ?\[", r"\\root["),
    (r"\\(?!frac|binom|root)(?=[A-Za-z])", ""),
]
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Unreadable(Exception):
    """An answer that cannot be marked. The message is the sentence that the student sees."""


class Word(NamedTuple):
    """`kind` is number, symbol, constant, function, or the sign itself. `tight` means no space before it."""

    kind: str
    text: str = ""
    tight: bool = False


def _level(character: str) -> str:
    """Whether a character is raised, lowered or a fraction such as ½."""
    tag = unicodedata.decomposition(character).partition(" ")[0]
    return {"<super>": "^", "<sub>": "_", "<fraction>": "/"}.get(tag, "")


def plain_characters(text: str) -> str:
    r"""`text` in the characters of a keyboard, and Greek letters.

    >>> plain_characters(r"2λ₁t² − \left(\frac12\right)")
    '2λ_(1)t^(2) - (\\frac{1}{2})'
    """
    if len(text) > LONGEST or len(unicodedata.normalize("NFKC", text)) > LONGEST:
        raise Unreadable(f"That is too long to be an answer: keep it under {LONGEST} characters.")
    for damaged, letter in _UNESCAPED.items():
        text = re.sub(damaged, rf"\\{letter}", text)
    text = re.sub(_INVISIBLE + "|(?<=[λθβμR])\u0302", "", text).replace("ᐟ", "⁄")
    text = re.sub(r"(\d+) ?([¼-¾⅐-⅞])", r"(\1+\2)", text)
    levels = "".join(_level(c) or ("⁄" if c == "⁄" else " ") for c in text)
    for run in reversed(list(re.finditer(r"\^[\^_]*(?:⁄\^+)?|_+|/", levels))):
        inner = text[run.start() : run.end()]
        inner = "".join(f"_({c})" if run[0][0] == "^" and _level(c) == "_" else c for c in inner)
        text = f"{text[: run.start()]}{run[0][0].strip('/')}({inner}){text[run.end() :]}"
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    for pattern, replacement in _LATEX:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return " ".join(text.translate(str.maketrans(_SIGNS)).replace("**", "^").split())


def last_side(text: str) -> str:
    """What matters in `R(t) = ...`, or in `... = MTTF`."""
    sides = [side.strip() for side in text.split("=")]
    if len(sides) > 1 and re.fullmatch(r"(?i:mttf|mtbf)|[RFAh](?:\(t\))?", sides[-1]):
        sides.pop()
    return re.sub(r"(?<=[^\d.])\.$", "", sides[-1])


def canonical(name: str) -> str:
    """One spelling for a symbol's name: `lambda_1`, `λ₁` and `lam1` are all `λ1`."""
    name = re.sub(r"[_{}\\]", "", unicodedata.normalize("NFKC", name))
    stem = max((stem for stem in _LETTERS if name.startswith(stem)), key=len, default="")
    return _LETTERS.get(stem, "") + name.removeprefix(stem)


def _pattern(name: str) -> str:
    """Every way to write a name: its Greek letter drawn or spelled, its subscript marked or not."""
    plain = canonical(name)
    parts = re.fullmatch(r"([^\x00-\x7f]|[^\d_]+)_?(.*)", name if plain[0].isascii() else plain)
    stem, below = parts.groups() if parts else (name, "")
    stems = sorted([stem, *(word for word in _LETTERS if _LETTERS[word] == stem)], key=len, reverse=True)
    below = "[o0]" if below == "o" else re.escape(below)
    marked = rf"(?: ?_ ?[({{] ?{below} ?[)}}]|(?: ?_ ?)?{below}(?!\d))" if below else ""
    return f"(?:{'|'.join(map(re.escape, stems))}){marked}"


def words(text: str, symbols: Iterable[str]) -> Iterator[Word]:
    """The words of plain `text`. Letters that run together are split into the longest names known."""
    symbols = list(symbols)
    text = re.sub(r"\b(?:sp|sympy|np|numpy|math|rk)\.(?=[A-Za-z])", "", text)
    text = re.sub(r"\b(?:C|comb|binomial|binom)\((\w+), ?(\w+)\)", r"\\binom{\1}{\2}", text)
    if "φ" not in (canonical(name.lower()) for name in symbols):
        text = re.sub(r"(?:(?:Φ|[Pp]hi)\^[({]?-1[)}]?|(?:stats\.)?norm\.ppf)(?= ?\()", "norminv", text)
        text = re.sub(r"(?:Φ|[Pp]hi|(?:stats\.)?norm\.cdf)(?= ?\()", "normcdf", text)
    text = re.sub(r"log ?_(?:[({](10|2|e)[)}]|(10|2|e))", r"log\1\2 ", text)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    if "x" not in map(str.lower, symbols):
        text = re.sub(r"(?<=[\d)\]]) ?[xX] ?(?=[\d(\[.]|e\^|exp|ln)| [xX] (?=[\w(])", "*", text)
    vocabulary = [(_pattern(name), Word("symbol", name)) for name in symbols]
    vocabulary += [("e", Word("constant", "e")), (_pattern("pi"), Word("constant", "pi"))]
    for spelled, name in _FUNCTIONS.items():  # log2 with no bracket after it is the logarithm of 2
        after = r"(?=[ (\[{])" if spelled[-1].isdigit() else ""
        vocabulary.append((re.escape(spelled) + after, Word("function", name)))
    vocabulary += [(word, Word("unknown")) for word in _LETTERS]
    # Case matters only where it tells two names apart.
    names = [(re.compile(p, flags), word) for flags in (0, re.IGNORECASE) for p, word in vocabulary]

    at = 0
    while at < len(text):
        tight = text[at] != " "
        at += not tight
        if at == len(text):
            return
        if number := _NUMBER.match(text, at):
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

"""Ordinary notation, read into an `Expression`. Nothing typed is ever run as code.

Some habits of writing can be read in two ways. An entry is parsed once for every way of settling the
ambiguities that it has:

    slash      7/12λ         is (7/12)λ, or 7/(12λ)
    bracket    1/(a+b)(a+c)  likewise, after a bracket
    reach      e^-t/θ        an exponent, root or logarithm with no brackets ends soon, or takes in the rest
    tens       1/2×10^-5     the power of ten belongs to the number before it, or does not
"""

from collections.abc import Iterable
from typing import NamedTuple

from .expressions import DEEPEST, TOO_DEEP, Expression
from .spelling import Unreadable, Word, last_side, plain_characters, words
from .writing import quoted

_OPERANDS = ("number", "symbol", "constant", "function", "(")
_E, _TEN = Expression("constant", text="e"), Expression("number", text="10")


class Reading(NamedTuple):
    """One way to read an entry, and the ambiguities that it settles against the rules of precedence."""

    expression: Expression
    ambiguities: frozenset[str]


def read(text: str, symbols: Iterable[str] = ()) -> list[Reading]:
    r"""Every fair reading of `text`, the strict one first.

    >>> [reading.expression.latex() for reading in read("MTTF = 7/12λ", ["lam"])]
    ['\\frac{7}{12} \\lambda', '\\frac{7}{12 \\lambda}']
    """
    found = list(words(last_side(plain_characters(text)), symbols))
    readings: dict[Expression, Reading] = {}
    ways: list[frozenset[str]] = [frozenset()]
    for way in ways:
        parser = _Parser(found, way, quoted(text))
        expression = parser.whole()
        readings.setdefault(expression, Reading(expression, way))
        ways += [way | {ambiguity} for ambiguity in sorted(parser.raised) if way | {ambiguity} not in ways]
    return list(readings.values())


class _Parser:
    def __init__(self, found: list[Word], loose: frozenset[str], shown: str) -> None:
        self.words, self.at, self.depth = [*found, *[Word("end")] * 4], 0, 0
        self.loose, self.shown = loose, shown
        self.raised: set[str] = set()

    @property
    def next(self) -> Word:
        return self.words[self.at]

    def take(self, *kinds: str) -> Word | None:
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.words[self.at - 1]

    def is_loose(self, name: str) -> bool:
        """Note an ambiguity, and say whether this reading settles it against the rules of precedence."""
        self.raised.add(name)
        return name in self.loose

    def fail(self, why: str) -> Unreadable:
        return Unreadable(f"I could not read {self.shown}: {why}.")

    def whole(self) -> Expression:
        expression = self.sum()
        if self.next.kind != "end":
            raise self.fail("a bracket is closed that was never opened")
        return expression

    def sum(self) -> Expression:
        terms = [self.term()]
        while self.next.kind in "+-":
            terms.append(self.term())
        return Expression.joined("sum", terms)

    def sign(self) -> bool:
        """Take any signs, and say whether they come to a minus."""
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        return negative

    def term(self, in_reach: bool = False) -> Expression:
        negative = self.sign()
        factors = [self.power()]
        while not (in_reach and self.new_function_follows()):
            if self.take("/"):
                factors = [Expression("over", (Expression.joined("product", factors), self.divisor()))]
            elif self.take("*"):
                factors.append(self.signed())
            elif self.factor_follows():
                factors.append(self.power())
            else:
                break
        return Expression.joined("product", factors).negated(negative)

    def factor_follows(self) -> bool:
        if self.next.kind == self.words[self.at - 1].kind == "number":
            raise self.fail("two numbers stand together with no sign between them")
        return self.next.kind in _OPERANDS or self.root_follows()

    def root_follows(self) -> bool:
        return self.next.kind == "^" and not self.next.tight and self.is_index()

    def is_index(self) -> bool:
        """Whether the n of ⁿ√ comes next."""
        sign, opening, _, closing, after = [*self.words[self.at : self.at + 5], Word("end")][:5]
        return (sign.kind, opening.kind, closing.kind, after.text) == ("^", "(", ")", "sqrt")

    def new_function_follows(self) -> bool:
        word = self.words[self.at + (self.next.kind == "*")]
        return word.kind == "function" or word.text == "e"

    def divisor(self) -> Expression:
        ambiguity = "bracket" if self.next.kind == "(" else "slash"
        factors = [self.signed()]
        ahead = [word.text or word.kind for word in self.words[self.at : self.at + 3]]
        if factors[0].kind == "number" and ahead == ["*", "10", "^"] and self.is_loose("tens"):
            self.take("*")
            factors.append(self.power())
        while self.factor_follows() and self.is_loose(ambiguity):
            factors.append(self.power())
        return Expression.joined("product", factors)

    def signed(self) -> Expression:
        negative = self.sign()
        return self.power().negated(negative)

    def power(self) -> Expression:
        self.depth += 1
        if self.depth > DEEPEST:
            raise Unreadable(TOO_DEEP)
        result = self.operand()
        while not self.root_follows() and (sign := self.take("^", "!", "%")):
            if sign.kind == "^":
                result = Expression("power", (result, self.exponent(result)))
            else:
                result = Expression("factorial" if sign.kind == "!" else "percent", (result,))
        self.depth -= 1
        return result

    def exponent(self, base: Expression) -> Expression:
        if self.next.kind == "(" or self.next.text == "frac" or base == _TEN:
            return self.signed()
        if base == _E:
            return self.unbracketed(run=True)
        # λ^2t and t^2/2 are clear enough. n^1/β and n^-1/β are not.
        plain = self.next.kind == "number" and (self.next.text, self.words[self.at + 1].kind) != ("1", "/")
        return self.signed() if plain else self.unbracketed(run=False)

    def unbracketed(self, run: bool) -> Expression:
        """What an exponent or a function applies to. With `run`, it is at least the λt of e^-λt."""
        if "reach" in self.loose:
            return self.term(in_reach=True)
        negative = self.sign()
        factors = [self.power()]
        while run and self.next.tight and self.next.kind == "symbol":
            factors.append(self.power())
        if self.next.kind in ("*", "/", *_OPERANDS):
            self.is_loose("reach")
        return Expression.joined("product", factors).negated(negative)

    def operand(self) -> Expression:
        if self.is_index():
            self.take("^")
            index = self.operand()
            self.take("function")
            return Expression("root", (index, self.argument()))
        word = self.take(*_OPERANDS)
        if word is None:
            place = "at its end" if self.next.kind == "end" else f"before the {quoted(self.next.kind)}"
            raise self.fail(f"something is missing {place}")
        if word.kind == "(":
            inside = self.sum()
            if not self.take(")"):
                raise self.fail("a bracket is opened and never closed")
            return inside
        if word.kind != "function":
            return Expression(word.kind, text=word.text)
        self.depth += 1  # \frac\frac\frac... never passes through `power`
        if self.depth > DEEPEST:
            raise Unreadable(TOO_DEEP)
        if word.text in ("frac", "binom", "root"):
            parts = (self.operand(), self.argument() if word.text == "root" else self.operand())
            result = Expression("over" if word.text == "frac" else word.text, parts)
        else:
            result = Expression(word.text, (self.argument(run=word.text == "exp"),))
        self.depth -= 1
        return result

    def argument(self, run: bool = False) -> Expression:
        return self.operand() if self.next.kind == "(" else self.unbracketed(run)

"""Arithmetic typed as text. It is parsed and walked, never run as code.

Only numbers, names, + - * / ** and a few functions are allowed. All arithmetic is in floats, so a
tower of powers overflows at once, and the length and depth of the text are bounded.
"""

import ast
import math
import operator
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from .writing import quoted

LONGEST = 1000  # characters
DEEPEST = 100  # levels of the syntax tree

FUNCTIONS: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "log": math.log,
    "ln": math.log,
    "sqrt": math.sqrt,
    "gamma": math.gamma,
    "factorial": lambda x: math.gamma(x + 1),
}
CONSTANTS = {"e": math.e, "E": math.e, "pi": math.pi}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
GREEK = {"λ": "lam", "μ": "mu", "θ": "theta", "β": "beta", "α": "alpha", "σ": "sigma", "τ": "tau"}
GREEK |= {"π": "pi", "Γ": "gamma"}
SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "⁄": "/"})
BRACKETS = str.maketrans("[]{}", "()()")


class Unreadable(Exception):
    """An answer that cannot be marked. The message is the sentence that the student sees."""


def plain_characters(text: str) -> str:
    """`text` with typographic signs, superscripts and spaces replaced by those of a keyboard."""
    if len(text) > LONGEST or len(unicodedata.normalize("NFKC", text)) > LONGEST:
        raise Unreadable(f"That is too long to be an answer: keep it under {LONGEST} characters.")
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0], text)
    text = re.sub(r"(\d)\s*([¼-¾⅐-⅞])", r"\1+\2", text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(SIGNS).split())


def canonical(name: str) -> str:
    """One spelling for a symbol's name: `lambda_1`, `λ₁` and `lam1` are all `lam1`."""
    name = re.sub(r"[_{}\\]", "", unicodedata.normalize("NFKC", name))
    name = "".join(GREEK.get(letter, letter) for letter in name)
    return re.sub("^lamb?da", "lam", name)


def parse(text: str) -> ast.expr:
    """The syntax tree of `text`, if it holds nothing but allowed arithmetic."""
    source = plain_characters(text)
    source = re.sub(r"\b(?:sp|sympy|np|math|rk)\.(?=[A-Za-z])", "", source)
    source = re.sub(r"_\{(\w+)\}", r"_\1", source).translate(BRACKETS).replace("^", "**")
    source = re.sub(r"(?<![\w.])\\?[^\W\d]\w*", lambda match: canonical(match[0]) or "_", source)
    advice = (
        f"I could not read {quoted(text)}: write every product with `*` and every power with `**`, "
        "close each bracket, and use a point for decimals."
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Unreadable(advice) from None
    _vet(tree, advice, depth=0)
    return tree


def _vet(node: ast.expr, advice: str, depth: int) -> None:
    if depth > DEEPEST:
        raise Unreadable("That is nested too deeply for me to read: please simplify it.")
    children: list[ast.expr]
    match node:
        case ast.Name():
            children = []
        case ast.Constant(value) if type(value) in (int, float):
            children = []
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            children = [operand]
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            children = [left, right]
        case ast.Call(ast.Name(name), [argument], []) if name.lower() in FUNCTIONS:
            children = [argument]
        case ast.Call(ast.Name(name)):
            raise Unreadable(
                f"I cannot work out {quoted(name + '(...)')}: the functions I know take one value each "
                f"and are {', '.join(FUNCTIONS)}, and a product needs its `*`."
            )
        case _:
            raise Unreadable(advice)
    for child in children:
        _vet(child, advice, depth + 1)


def names_in(tree: ast.expr) -> set[str]:
    """The names that stand for values in a parsed expression, constants such as `pi` included."""
    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and id(node) not in called}


def walk(
    node: ast.expr,
    values: Mapping[str, Any],
    number: Callable[[Any], Any] = float,
    functions: Mapping[str, Callable[[Any], Any]] = FUNCTIONS,
) -> Any:
    """Work out a parsed expression: in floats, or in whatever `number` and `functions` make."""

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                return values[name]
            case ast.Constant(constant):
                return number(constant)
            case ast.UnaryOp(op, operand):
                return OPERATORS[type(op)](value(operand))
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](value(left), value(right))
            case ast.Call(ast.Name(name), [argument]):
                return functions[name.lower()](value(argument))
        raise AssertionError("parse lets nothing else through")

    return value(node)


def evaluate(tree: ast.expr, values: Mapping[str, float]) -> float:
    """The value of a parsed expression, or NaN where it has no finite real value."""
    try:
        return float(walk(tree, {**CONSTANTS, **values}))
    except (ArithmeticError, ValueError, TypeError):
        return math.nan

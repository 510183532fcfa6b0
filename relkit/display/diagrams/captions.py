"""What a diagram says about a model: the text in its block, and the whole system in words."""

import math
import re
import textwrap
from typing import Any

import sympy as sp

from relkit.custom import FromDensity, FromHazard, Own
from relkit.dependence import CommonMode, LoadSharing
from relkit.display.charts.scales import SUPERSCRIPTS, shown
from relkit.display.text.tables import plain
from relkit.distributions import FromSciPy
from relkit.given import Given
from relkit.lifetimes import Exponential, Fixed, Lognormal, Weibull
from relkit.markov import Markov
from relkit.model import Model
from relkit.network import Network, SetSystem
from relkit.standby import Standby
from relkit.structures import KOutOfN, Parallel, Structure
from relkit.three_state import ThreeState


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


def setting(letter: str, word: str, value: Any) -> str:
    """A parameter: "λ = 0.003", but "rate 2λ" where the value uses that letter itself."""
    text = quantity(value)
    return f"{word} {text}".strip() if letter in text else f"{letter} = {text}"


def clipped(text: str, length: int) -> str:
    """`text`, cut short if it is longer than `length`."""
    return text if len(text) <= length else text[: length - 1] + "…"


def broken(text: str, width: int = 18) -> list[str]:
    """A name as up to four short lines."""
    return textwrap.wrap(clipped(text, 3 * width + 6), width + 2) or [text]


def kind(model: Model) -> str:
    """What sort of arrangement a model is."""
    if isinstance(model, CommonMode):
        return "common mode"
    if isinstance(model, Network):
        return "network"
    if isinstance(model, SetSystem):
        return f"system of {len(model.sets)} {model.kind} sets"
    if isinstance(model, KOutOfN):
        return f"{model.k}-out-of-{len(model.parts)}"
    if isinstance(model, Standby):
        return "standby"
    return "parallel" if isinstance(model, Parallel) else "series"


def parameters(model: Model) -> list[str]:
    """The lines of text that define a model."""
    if isinstance(model, Fixed):
        return [setting("R", "", model.value)]
    if isinstance(model, Exponential):
        return [setting("λ", "rate", model.rate)]
    if isinstance(model, Weibull):
        start = [f"from t = {quantity(model.location)}"] if model.location != 0 else []
        return [setting("θ", "scale", model.scale), setting("β", "shape", model.shape), *start]
    if isinstance(model, Lognormal):
        return ["lognormal", f"median {quantity(model.median())}", setting("σ", "spread", model.sigma)]
    if isinstance(model, ThreeState):
        return [f"open {quantity(model.open)}", f"short {quantity(model.short)}"]
    if isinstance(model, Markov):
        return ["Markov model", f"{len(model.states)} states"]
    if isinstance(model, Given):
        return [*parameters(model.model), f"at age {quantity(model.age)}"]
    if isinstance(model, LoadSharing):
        return [f"{len(model.rates)} units", "sharing a load"]
    if isinstance(model, Standby | Structure):
        return [kind(model), f"of {len(members(model))}, not shown"]
    if isinstance(model, FromSciPy):
        return broken(repr(model.named(None)).removeprefix("from_scipy(")[:-1], 24)
    if isinstance(model, Own):
        curve = (
            "h(t)" if isinstance(model, FromHazard) else "f(t)" if isinstance(model, FromDensity) else "R(t)"
        )
        formula, end = model.f.formula, [f"up to t = {quantity(model.end)}"] * (model.end != math.inf)
        if formula is None or formula.has(sp.Piecewise):
            return [f"its own {curve}", *end]
        return [*broken(f"{curve} = {quantity(formula)}", 24), *end]
    return broken(repr(model), 24)


def members(model: Model) -> tuple[Model, ...]:
    """The models drawn inside this one."""
    if isinstance(model, Structure):
        return tuple(model.parts)
    if isinstance(model, Standby):
        return tuple(model.units)
    return (model.model,) if isinstance(model, Given) else ()


def holds_more_than(model: Model, most: int) -> bool:
    """Whether more than so many models are drawn inside this one, at any depth."""
    waiting, count = [model], 0
    while waiting and count <= most:
        inside = members(waiting.pop())
        waiting += inside
        count += len(inside)
    return count > most


def in_words(model: Model, depth: int = 3) -> str:
    """The system as a phrase, for alt text."""
    parts = members(model)
    if isinstance(model, Given):
        text = f"{in_words(model.model, depth - 1) if depth else 'a part'} at age {quantity(model.age)}"
    elif not parts:
        text = ", ".join(parameters(model))
        return f"{model.name} ({text})" if model.name else f"a block ({text})"
    elif depth == 0:
        text = f"{kind(model)} of {len(parts)}"
    else:
        runs: list[list[Any]] = []
        for part in parts[:12]:
            phrase = in_words(part, depth - 1)
            if runs and runs[-1][0] == phrase:
                runs[-1][1] += 1
            else:
                runs.append([phrase, 1])
        phrases = [phrase if count == 1 else f"{count} times {phrase}" for phrase, count in runs]
        more = f"; and {len(parts) - 12} more" if len(parts) > 12 else ""
        text = f"{kind(model)} of [{'; '.join(phrases)}{more}]"
    return f"{model.name}, {text}" if model.name else text

"""Helpers for the text of exercises, which is Markdown with LaTeX mathematics."""

import inspect
import math
import re
from collections.abc import Iterable

from relkit.display.text import latex_number

GREEK = {"lambda": "λ", "mu": "μ", "theta": "θ", "beta": "β", "alpha": "α", "sigma": "σ", "tau": "τ"}
PLAIN = GREEK | {"Gamma": "Γ", "chi": "χ", "pi": "π", "rho": "ρ", "times": "×", "cdot": "·", "approx": "≈"}
PLAIN |= {
    "le": "≤",
    "ge": "≥",
    "infty": "∞",
    "int": "∫",
    "sum": "Σ",
    "prod": "Π",
    "mid": "|",
    "to": "→",
    "pm": "±",
}
PLAIN |= {"Delta": "Δ", "Phi": "Φ", "gamma": "γ"}
PLAIN |= {"dots": "…", "cdots": "…", "lceil": "⌈", "rceil": "⌉", "quad": " ", "qquad": " ", "ell": "ℓ"}
PLAIN |= dict.fromkeys(["left", "right", "hat", "text"], "") | {"ln": " ln ", "binom": "C"}


def tex(value: float, digits: int = 5) -> str:
    r"""A number as LaTeX, to `digits` significant digits and with one more for each leading nine.

    >>> print(tex(0.000034), tex(0.99895123), tex(2941.176), sep=", ")
    3.4 \times 10^{-5}, 0.9989512, 2941.2
    """
    if 0.9 < value < 1:
        digits = min(digits + math.floor(-math.log10(1 - value) + 1e-9), 13)
    elif 10**digits <= abs(value) < 1e7:
        value = round(value)
    return latex_number(value, digits)


def tex_symbol(name: str) -> str:
    """The LaTeX for a symbol's typed name: `lam_c` and `R1` gain a Greek letter or a subscript."""
    match = re.fullmatch(r"([^\W\d_]+)_?(\w*)", name)
    stem, subscript = match.groups() if match else (name, "")
    stem = "lambda" if stem == "lam" else stem
    return ("\\" + stem if stem in GREEK else stem) + (f"_{{{subscript}}}" if subscript else "")


def listed(items: Iterable[object]) -> str:
    """The items as in a sentence: a, b and c."""
    *most, last = [str(item) for item in items] or ["no symbols"]
    return f"{', '.join(most)} and {last}" if most else last


def quoted(text: str) -> str:
    """A student's text in a code span, where Markdown leaves it as typed."""
    line = "".join(c if c.isprintable() else "?" for c in " ".join(text[:200].split())).replace("`", "'")
    return f"`{line[:60] + '…' if len(line) > 60 else line or ' '}`"


def tidy(text: str) -> str:
    """A triple-quoted text without its indentation."""
    return inspect.cleandoc(text).strip()


def to_plain(markdown: str) -> str:
    r"""Markdown with simple LaTeX, made readable in a terminal.

    >>> to_plain(r"**Hint.** Use $R = e^{-\lambda t}$ and $\frac{1}{3\lambda}$.")
    'Hint. Use R = e^(-λ t) and 1/(3λ).'
    """

    def replace(match: re.Match[str]) -> str:
        return _plain_maths(match[3]) if match[3] else match[1] or ""

    return re.sub(r"(`[^`]*`)|(\$\$?)([^$]+)\2|\*\*|^\*|\*$", replace, markdown)


def _plain_maths(latex: str) -> str:
    def group(text: str) -> str:
        return text if re.fullmatch(r"[\d.]+|[^\W\d]\w*", text) else f"({text})"

    text = re.sub(r"\\(?:begin|end)\{aligned\}|&|\\\\|\\!", "", latex)
    text = re.sub(r"\\[,; ]", " ", re.sub(r"\\text\{([^{}]*)\}", r"\1", text))
    text = re.sub(r"\\binom\{(\w+)\}\{(\w+)\}", r"C(\1, \2)", text)
    text = text.replace(r"}\left(", r"} × (")
    text = re.sub(r"\\(?!t?frac)([A-Za-z]+)", lambda m: PLAIN.get(m[1], m[1]), text)
    for _ in range(8):  # from the innermost braces outwards
        text = re.sub(r"([\^_])\{([^{}]*)\}", lambda m: m[1] + group(m[2]), text)
        text = re.sub(r"sqrt\{([^{}]*)\}", r"sqrt(\1)", text)
        text = re.sub(r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: f"{group(m[1])}/{group(m[2])}", text)
    return re.sub(" +", " ", text).strip()

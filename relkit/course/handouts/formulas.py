"""LaTeX formulas as MathML and as Typst, translated by pandoc."""

import json
import re
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pypandoc
from bs4 import Tag

from relkit.course.lessons import CourseError

_BRACED = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_DEFINITION = re.compile(
    rf"\\(?:(?:re)?newcommand|DeclareMathOperator)\*?\s*(?:\{{\\\w+\}}|\\\w+)\s*(?:\[[^]]*\])*\s*{_BRACED}"
)
# What MathJax accepts and pandoc refuses, drops or spaces badly.
_REWRITES: list[tuple[str, Any]] = [
    (r"\\def\s*(\\[A-Za-z]+)\s*(?=\{)", r"\\newcommand{\1}"),
    (r"\\(begin|end)\{(?:align|flalign|split)\*?\}", r"\\\1{aligned}"),
    (r"\\(begin|end)\{(?:gather|multline)\*?\}", r"\\\1{gathered}"),
    (r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}", ""),
    (r"\\(?:label|require)\{[^{}]*\}|\\(?:nonumber|notag)\b", ""),
    (r"(?s)\\begin\{cases\}.*?\\end\{cases\}", lambda cases: re.sub(r"(?<!\\)&", r"&\\quad ", cases[0])),
    (r"\\(?:mathstrut|negthinspace)\b", ""),
    (r"\\thinspace\b", r"\\,"),
    (r"\\hspace\*?\{[\d.]+ *(?:cm|mm|pt|px|in|ex)\}", r"\\quad "),
    (r"\\(?:eq)?ref\{([^{}]*)\}", r"\\text{(\1)}"),
    (rf"\\tag\*?{_BRACED}", r"\\qquad\\text{(\1)}"),
    (r"\\(rm|bf|it|sf|tt|cal)(?![A-Za-z])\s*((?:[^{}&\\]|\\[A-Za-z ,;]|\{[^{}]*\})*)", r"{\\math\1{\2}}"),
    (r"\\(?:text)?color\{[^{}]*\}|\\(?:tiny|small|large|Large|LARGE|huge|Huge|normalsize)\b", ""),
    (r"(?<![\d^_])\d+(?:\{,\}\d+)+(?:\.\d+)?", lambda number: rf"\text{{{number[0].replace('{,}', ',')}}}"),
]
# Symbols for which pandoc writes a name that Typst has given up.
_RENAMED = {
    "sect.big": "⋂",
    "sect": "∩",
    "plus.circle": "⊕",
    "times.circle": "⊗",
    "dot.circle": "⊙",
    "diff": "∂",
}
_SEPARATOR = "RELKITNEXTFORMULA"


def translate(formulas: Sequence[Tag]) -> list[Tag]:
    """Give each `<tex>` the attributes `mathml` and `typst`, and return those that cannot be translated."""
    macros = ""
    wanted = []
    for formula in formulas:
        latex = formula.get_text()
        for pattern, replacement in _REWRITES:
            latex = re.sub(pattern, replacement, latex)
        macros += "".join(definition[0] for definition in _DEFINITION.finditer(latex))
        latex = _DEFINITION.sub("", latex).strip()
        if "\\\\" in latex and r"\begin" not in latex and r"\substack" not in latex:
            environment = "aligned" if re.search(r"(?<!\\)&", latex) else "gathered"
            latex = rf"\begin{{{environment}}}{latex}\end{{{environment}}}"
        if latex:
            wanted.append((formula, f"{macros} {latex} "))
        else:
            formula.extract()

    blocks: list[dict] = []
    for formula, latex in wanted:
        style = {"t": "DisplayMath" if formula.has_attr("display") else "InlineMath"}
        blocks.append({"t": "Plain", "c": [{"t": "Math", "c": [style, latex]}]})
        blocks.append({"t": "Plain", "c": [{"t": "Str", "c": _SEPARATOR}]})
    document = json.dumps(_empty_document() | {"blocks": blocks})
    web = _pandoc(document, "--from=json", "--to=html", "--mathml").split(_SEPARATOR)
    paper = _pandoc(document, "--from=json", "--to=typst").split(_SEPARATOR)

    refused = []
    for (formula, _), mathml, typst in zip(wanted, web[:-1], paper[:-1], strict=True):
        if "<math" not in mathml or not typst.strip().startswith("$"):
            refused.append(formula)
        formula["mathml"] = _mend_mathml(mathml.strip())
        if formula.find_parent("td") and r"\frac" in formula.get_text():  # a table has room for a full size
            formula["tall"] = ""
            formula["mathml"] = str(formula["mathml"]).replace("<math ", '<math displaystyle="true" ', 1)
        formula["typst"] = _mend_typst(typst.strip()[1:-1].strip())
    return refused


def _mend_mathml(source: str) -> str:
    source = re.sub(r"<annotation.*</annotation>", "", source, flags=re.DOTALL)
    # Browsers leave no room after "ln", nor around an operator that has only text beside it.
    source = re.sub(r"<mo>&#8289;</mo>(?!</mrow><mo)", '<mo lspace="0" rspace="0.167em">&#8289;</mo>', source)
    return re.sub(r'<mtext( mathvariant="normal">\w+)</mtext>', r"<mi\1</mi>", source)


def _mend_typst(source: str) -> str:
    # pandoc leaves the name of a \big bracket, such as chevron.l, as a word.
    source = re.sub(r"(#scale\([^()]*\)\[)([a-z.]{2,}\])", r"\1#sym.\2", source)
    source = re.sub(
        r'"(?:[^"\\]|\\.)*"|[a-z]+(?:\.[a-z]+)*', lambda word: _RENAMED.get(word[0], word[0]), source
    )
    # It rounds \; and \! down to a whole em.
    source = source.replace("#h(0em)", "thick").replace("#h(-1em)", "#h(-0.167em)")
    # Typst prints the spaces that pandoc puts around \text, so an empty comment takes their place.
    return re.sub(
        r'((?<![^\\]/) )?(upright\("(?:[^"\\]|\\.)*"\))( )?',
        lambda text: "/**/" * bool(text[1]) + text[2] + "/**/" * bool(text[3]),
        source,
    )


@cache
def _empty_document() -> dict:
    return json.loads(_pandoc("", "--from=markdown", "--to=json"))


def _pandoc(text: str, *options: str) -> str:
    # pypandoc prefers any newer pandoc on the PATH; the one in its wheel is the one that was tested.
    bundled = next((Path(pypandoc.__file__).parent / "files").glob("pandoc*"), None)
    try:
        command = [bundled or pypandoc.get_pandoc_path(), "--quiet", "--wrap=none", *options]
        done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise CourseError(f"pandoc did not run ({error}); install the handouts extra again.") from None
    return done.stdout

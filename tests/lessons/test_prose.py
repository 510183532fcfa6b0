"""Each result that a lesson's prose quotes agrees with what that lesson computes.

A number with three or more significant digits must be, when rounded or as a percentage, a number in the
lesson's saved outputs or a literal in its code. A number in bold is a result, unless it is in a question,
and must be in the outputs whatever its digits. A picture's `alt` text counts as prose. Not checked:
~~struck-out~~ values, code spans, link targets, years in citations, and the numbers of lessons, lectures,
pages and standards.
"""

import ast
import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

import pytest
from lessons.shipped import LESSONS
from nbformat import v4

from relkit.course.lessons import read_notebook

SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
SCALES = {"thousand": 3, "million": 6, "billion": 9}
GAP = r"(?:\s|\\[,;: !]|[$~])*"
POWER = r"10\s?(?:\^|\*\*)\s?(?:[{(]\s?[-+]?\d+\s?[})]|[-+]?\d+(?!\.?\d))"
NUMBER = re.compile(
    rf"""(?<![\w.])(?:
        (?P<bare>{POWER})
      | (?P<digits>(?:[1-9]\d{{0,2}}(?:,\d{{3}})+(?!\d)|\d+)(?:\.\d+)?|\.\d+)
        (?: [eE](?P<exponent>[-+]?\d+) | {GAP}(?:\\times|\\cdot|[×·x*]){GAP}(?P<power>{POWER}) )?
    )
    (?:{GAP}(?:(?P<percent>\\?%|per[ ]?cent)|(?P<scale>{"|".join(SCALES)})\b))?""",
    re.VERBOSE,
)

IN_PARAGRAPH = r"(?:(?!\n\s*\n).)+?"
YEAR = r"(?:1[89]|20)\d\d"
NOT_A_QUANTITY = r"(?![.,]?\d|\s*(?:%|(?:h|hours?|days?|weeks?|months?|years?|cycles|units|euros)\b))"
LABELS = (
    "lessons?|lectures?|chapters?|sections?|exercises?|steps?|figures?|slides?|pages?|pp?\\.|vol\\.|python"
)
NOT_RESULTS = [
    r"```.*?```|`[^`]*`|<!--.*?-->",
    rf"~~{IN_PARAGRAPH}~~",
    r"(?<=\])\([^\s)]*\)|https?://\S+|^\[[^\]]+\]: \S+",  # link targets
    rf"(?i:\b(?:{LABELS})\s+\d+(?:\.\d+)?(?:(?:, |\sand\s|\sto\s|[–-])\d+(?![.,]?\d))*{NOT_A_QUANTITY})",
    r"(?<![\w.,{}])(?<!\d[ \u202f\u2009\u00a0])(?<![eE][-+])(?<!\\,)0\d(?![.\d])",  # 04 is a lesson
    r"\b(?:IEC|ISO|IEEE|EN|MIL|NUREG)(?:[-/][A-Z]+)*[- ]\d+\w*",
    r"\b\d+[- ]out[- ]of[- ]\d+(?=\s*(?:\*\*|system|vot|[.,:]\D))",
    rf"(?<=[a-z.*_])(?:,\s|\s\(){YEAR}(?=[);]|,\s+…)",  # (Nelson, 1982) and Nelson (1982)
    rf"\b(?:[Ii]n|[Ss]ince)\s{YEAR}{NOT_A_QUANTITY}",
    rf"\b{YEAR}(?=\s(?:paper|article|book|study|report|edition)\b)",
]
BOLD = re.compile(
    rf"\*\*{IN_PARAGRAPH}\*\*|(?<!\w)__{IN_PARAGRAPH}__|<(b|strong)>.*?</\1>"
    r"|\\(?:mathbf|textbf|boldsymbol)\{(?:[^{}]|\{[^{}]*\})*\}",
    re.DOTALL,
)


@dataclass(frozen=True)
class Number:
    """A number as written: `value`, give or take half of `last`, the worth of its last significant digit."""

    value: Decimal
    last: Decimal
    significant: int
    factor: Decimal  # 0.01 after a per cent sign, 1e6 before "million"
    span: tuple[int, int]

    @property
    def meanings(self):
        """63.2% may stand for 0.632, or for the 63.2 in a column headed "%"."""
        return {self.value, self.value * self.factor}

    def is_among(self, values):
        return any(
            abs(value - self.value * factor) <= self.last * factor / 2
            for factor in {1, self.factor}
            for value in values
        )


def in_one_notation(text):
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^{" + m[0].translate(SUPERSCRIPTS) + "}", text)
    text = re.sub(r"(?<=\d)(?:\{,\}|\\,|[\u202f\u2009\u00a0])(?=\d{3}(?!\d))", ",", text)
    text = re.sub(r"(?<=[^\W_]|\})_(?:\{[^{}]*\}|\d)", "", text)  # a subscript is part of a name
    text = re.sub(r"(\\[A-Za-z]+|(?<!\w)_+)(?=\d)", r"\1 ", text)
    return text.replace("−", "-")


def numbers_in(text):
    """The sizes of the numbers in a text that is in one notation. A minus may be a subtraction: ignore it."""
    for match in NUMBER.finditer(text):
        digits = (match["digits"] or "1").replace(",", "")
        power = match["bare"] or match["power"]
        exponent = int(re.findall(r"[-+]?\d+", power)[-1] if power else match["exponent"] or 0)
        figures = digits.replace(".", "").lstrip("0")
        significant = len(figures if "." in digits else figures.rstrip("0"))
        value = Decimal(digits).scaleb(exponent)
        # 17,000 may be 16,877 rounded, but 1000 is not to pass for 1400.
        kept = max(significant, min(len(figures), 2), 1)
        last = Decimal(1).scaleb(value.adjusted() - kept + 1) if value else Decimal(0)
        factor = Decimal(1).scaleb(-2 if match["percent"] else SCALES.get(match["scale"], 0))
        yield Number(value, last, significant, factor, match.span())


def values_in(text):
    return Counter(value for number in numbers_in(in_one_notation(text)) for value in number.meanings)


def typed_in(source):
    """What an author typed in a code cell: its numbers, its other strings and its alt texts."""
    python = re.sub(r"^\s*[%!][A-Za-z%].*", "", source, flags=re.MULTILINE)
    nodes = list(ast.walk(ast.parse(python)))
    in_alt = {
        part
        for node in nodes
        if isinstance(node, ast.keyword) and node.arg == "alt"
        for part in ast.walk(node)
    }
    constants = [node for node in nodes if isinstance(node, ast.Constant)]
    numbers = [Decimal(repr(node.value)) for node in constants if type(node.value) in (int, float)]
    strings = [node for node in constants if isinstance(node.value, str)]
    return (
        numbers,
        "\n\n".join(node.value for node in strings if node not in in_alt),
        "\n\n".join(node.value for node in strings if node in in_alt),
    )


def text_of(output):
    data = output.get("data", {})
    return (
        output.get("text")
        or data.get("text/markdown")
        or data.get("text/latex")
        or data.get("text/plain", "")
    )


def disagreements(cells):
    """One line for each number in the prose that the lesson does not bear out."""
    computed, literals, prose = set(), set(), []
    for index, cell in enumerate(cells, 1):
        if cell.cell_type == "markdown":
            prose.append((index, cell.source))
        elif cell.cell_type == "code" and not re.search(r"\bexercise\(", cell.source):
            numbers, strings, alt = typed_in(cell.source)
            shown = values_in("\n\n".join(map(text_of, cell.outputs)))
            # A number typed into a label comes out again, but nothing has computed it.
            computed |= set(shown - values_in(strings) - values_in(alt))
            literals |= {*numbers, *values_in(strings)}
            prose.append((index, alt))

    found = []
    for index, text in prose:
        for pattern in NOT_RESULTS:
            text = re.sub(pattern, " … ", text, flags=re.DOTALL | re.MULTILINE)
        text = re.sub(r"(?<![\d.])\d{1,3}(?: \d{3})+(?!\d)", lambda m: m[0].replace(" ", ","), text)
        text = in_one_notation(text)
        bold_spans = [match.span() for match in BOLD.finditer(text) if not match[0].endswith("?**")]
        for number in numbers_in(text):
            start, end = number.span
            bold = any(left <= start < right for left, right in bold_spans)
            known = computed if bold else computed | literals
            if (bold or number.significant >= 3) and not number.is_among(known):
                where = "is in bold, but in no output" if bold else "is in no output and no code"
                nearest = min(known, key=lambda x: min(abs(x - y) for y in number.meanings), default="none")
                around = " ".join(text[max(start - 40, 0) : end + 25].split())
                found.append(f"cell {index}: {text[start:end]} {where} (nearest: {nearest}): {around}")
    return found


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_the_prose_agrees_with_the_outputs(lesson):
    if found := disagreements(read_notebook(lesson).cells):
        advice = "Compute and show each of these, correct it, or strike it out (~~so~~) if it is a trap's."
        pytest.fail("\n".join([advice, *found]), pytrace=False)


def code(source, **shown):
    data = {f"text/{kind}": text for kind, text in shown.items()}
    return v4.new_code_cell(source, outputs=[v4.new_output("display_data", data)] if data else [])


SMALL_LESSON = [
    code("rate, hours = 0.000347, 725  # not 4.321"),
    code("results", markdown="| R(725 h) | 0.782861 |\n| MTTF (h) | 16877.3 |\n| Failed (%) | 63.2121 |"),
    code("hazard", latex=r"$$h = 5.71084 \times 10^{-6}$$"),
    code("explorer", plain="Units: 5\nLife (cycles): 8.18746e7\nRisk: 1e-9\nMedian: 2038.67\nTotal: 1400"),
    code('rk.table({"goal 0.9876": x})', plain="goal 0.9876  0.25"),
    code('ex1 = rk.exercise("02-router-mission")\nex1', markdown="A rate of 0.4567 per year."),
]


def complaints_about(prose):
    return disagreements([v4.new_markdown_cell(prose), *SMALL_LESSON])


@pytest.mark.parametrize(
    "prose",
    [
        "R is 0.782861, or 0.7829, or 0.783, or **0.78**.",
        r"That is 78.3%, 78.29 %, $78.3\%$, $78.3\,\%$ or **78.3 per cent**, and 63.2% have failed.",
        r"16877 h, 16,877.3 h, $16{,}877$ h, $16\,877$ h, 16 877 h, 16,900 h and **17,000 h**.",
        r"$5.71 \times 10^{-6}$, $5.711\cdot10^{-6}$, 5.71 × 10⁻⁶, 5.71e-06 and **0.00000571**.",
        "It lasts **81.9 million** cycles, with a risk of **$10^{-9}$**, on **5 units**.",
        r"The rate is 0.000347 or $3.47 \times 10^{-4}$, for 725 h, with a goal of 0.9876.",
        "**Is a rate of 0.000347 low enough for 30 days?**",
        "Rough figures such as 0.45, 12, 3000 and 97% are left alone.",
        "The transcript has ~~829.876~~ and **~~0.123~~**.",
        "(Lieblein and Zelen, 1956), Nelson (1982), (*Life Data*, 1982, p. 318), in 1968, their 1956 paper.",
        "[Lesson 04](04-parallel.ipynb#123), <https://example.org/12345>, **lesson 11**, **07**, **Step 9.**",
        r"MIL-HDBK-217, IEC 61508, **2-out-of-3**, $t_{0.995}$, `check(0.12345)` and Python 3.11.",
    ],
)
def test_the_checker_accepts(prose):
    assert complaints_about(prose) == []


@pytest.mark.parametrize(
    ("prose", "culprit"),
    [
        ("R is 0.613.", "0.613"),
        ("R is 0.782862.", "0.782862"),
        ("R is 0.782.", "0.782"),
        ("R is 0.7830.", "0.7830"),
        ("R is _0.782_.", "0.782"),
        ("R is 0.7828614, to more digits than were shown.", "0.7828614"),
        (r"$R \approx0.782$", "0.782"),
        ("$e^{-0.2448}$", "0.2448"),
        ("That is 78.2%.", "78.2%"),
        ("That is 78.3, without its sign.", "78.3"),
        ("It lasts 16,878 h.", "16,878"),
        (r"It lasts $16{,}800$ h.", "16,800"),
        ("It lasts 16 077 h.", "16,077"),
        (r"$5.71 \times 10^{-5}$", r"5.71 \times 10^{-5}"),
        ("5.72 × 10⁻⁶", "5.72 × 10^{-6}"),
        ("5.71e-05", "5.71e-05"),
        ("It lasts 81.9 thousand cycles.", "81.9 thousand"),
        ("Half fail in 2038 hours.", "2038"),
        ("The median is 2038.", "2038"),
        ("**Is a rate of 0.000348 low enough?**", "0.000348"),
        ("Buy **6 units**.", "6"),
        ("It lasts **1000 h**.", "1000"),
        (r"$R = \mathbf{0.79}$", "0.79"),
        ("A literal is no result: **0.000347**.", "0.000347"),
        ("Nor is a label: **0.9876**.", "0.9876"),
        ("A comment is no source: 4.321.", "4.321"),
        ("Nor is an exercise: 0.4567.", "0.4567"),
        ("~~0.111~~ is struck out, 0.222 is not, ~~0.333~~ is.", "0.222"),
        ("[A link that says 0.613](02-rate.ipynb)", "0.613"),
        ("As in lesson 04, 0.613 survive.", "0.613"),
    ],
)
def test_the_checker_names_a_wrong_number(prose, culprit):
    (complaint,) = complaints_about(prose)
    assert complaint.startswith(f"cell 1: {culprit} is in ")


def test_the_checker_reads_alt_text_as_prose():
    right, wrong = (
        code(f'rk.plot(x, alt="R falls to {r}")', plain=f"R falls to {r}") for r in (0.783, 0.738)
    )
    assert disagreements([right, *SMALL_LESSON]) == []
    (complaint,) = disagreements([wrong, *SMALL_LESSON])
    assert "0.738" in complaint and "nearest: 0.782861" in complaint

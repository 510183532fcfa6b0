import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from relkit.display import equation, table
from relkit.display.text import escape, latex_number, number

AWKWARD = [
    "$5 or $6",
    "a_b_c *d*",
    "<b>x</b>",
    "a|b",
    r"\(x\)",
    "[a](b)",
    "1. one",
    "- x",
    "~~y~~ ^z^ @a &lt;",
]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1 / 0.00034, "2941.18"),
        (np.float64(0.8532197818), "0.853220"),
        (0.1 + 0.2, "0.3"),
        (999.9999999999, "1000"),
        (999_999.7, "1.00000e6"),
        (1e-36, "1e-36"),
        (0.000151931234, "0.000151931"),
        (-2.5, "-2.5"),
        (-0.0, "0"),
        (np.int64(1_234_567), "1234567"),
        (sp.Rational(11, 6), "1.83333"),
        (float("inf"), "∞"),
        (0.99999999, "0.99999999"),
        (1 - 3.87e-7, "0.99999961"),
        (1 - 1e-12, "0.999999999999"),
        (1 - 2e-16, "1"),
        (sp.exp(-1000.0), "5.07596e-435"),  # 1000 / ln 10 = 434.294481903
        (sp.Float("-9.9999999e-400"), "-1.00000e-399"),
        (sp.Float("2.5e400"), "2.5e400"),
        pytest.param(10**400, "1e400", id="vast"),
        (5e-324, "4.94066e-324"),
        (sp.Float(0), "0"),
        (-sp.oo, "-∞"),
    ],
)
def test_number(value, text):
    assert number(value) == text


def test_the_last_bit_does_not_change_the_text():
    tie = 0.8765625
    assert {number(x) for x in (np.nextafter(tie, 0), tie, np.nextafter(tie, 1))} == {"0.876563"}


def test_few_digits_still_keep_a_reliability_below_one():
    assert [number(0.9989, 2), number(0.9989, 3), number(2941.18, 2)] == ["0.9989", "0.999", "2900"]


def test_latex_number():
    assert [latex_number(x) for x in (1e-9, 2.5e7, np.inf)] == ["10^{-9}", r"2.5 \times 10^{7}", r"\infty"]


def test_text_needs_no_drawing_library():
    code = "import sys, relkit.display.text; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_escaped_text_comes_through_pandoc_as_typed():
    pypandoc = pytest.importorskip("pypandoc")
    text = pypandoc.convert_text("\n\n".join(map(escape, AWKWARD)), "plain", "markdown")
    assert text.strip().split("\n\n") == AWKWARD


@pytest.mark.parametrize(
    "result",
    [
        table({"a": {"R": 0.5, "n": 2}, "b": {"R": 0.25, "n": 3}}),
        table({"a": [0.5, 2], "b": np.array([0.25, 3])}, headings=["R", "n"]),
        table({"": ["a", "b"], "R": np.array([0.5, 0.25]), "n": range(2, 4)}),
        table([["a", 0.5, 2], ["b", 0.25, 3]], headings=["", "R", "n"]),
        table([{"": "a", "R": 0.5, "n": 2}, {"": "b", "R": 0.25, "n": 3}]),
        table(pd.DataFrame({"R": [0.5, 0.25], "n": [2, 3]}, index=["a", "b"])),
        table(pd.DataFrame([[0.5, 2], [0.25, 3]], index=["a", "b"]), headings=["R", "n"]),
    ],
)
def test_every_layout_gives_the_same_table(result):
    assert repr(result) == "      R  n\na   0.5  2\nb  0.25  3"
    assert result._repr_markdown_().splitlines()[2:] == ["| a | 0.5 | 2 |", "| b | 0.25 | 3 |"]


def test_a_pandas_table_keeps_its_labels_but_not_mere_row_numbers():
    frame = pd.DataFrame({"part": ["pump", "pump"], "R": [0.5, 0.25]})
    for result in table(frame), table(frame.set_index("part")), table(frame.set_index("part")["R"]):
        assert (result.headings, result.rows) == (["part", "R"], [["pump", 0.5], ["pump", 0.25]])
    assert table(frame["R"]).rows == [[0.5], [0.25]]
    assert table(pd.Series([0.9, 0.8], index=range(2, 4))).rows == [[2, 0.9], [3, 0.8]]


def test_cells_of_every_kind():
    x = sp.Symbol("x")
    result = table({"cut": frozenset({"p10", "p2"}), "size": sp.Abs(x), "ok": np.True_, "counts": (5, 2)})
    rows = result._repr_markdown_().splitlines()[2:]
    assert [row.split("|")[2].strip() for row in rows] == [
        "{p2, p10}",
        r"$\left\vert {x}\right\vert$",
        "yes",
        "5, 2",
    ]


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: table({}), ValueError, "got 0"),
        (lambda: table(0.9), TypeError, "must be a dict"),
        (lambda: table([[1, 2], [3]]), ValueError, "row 2 has 1"),
        (lambda: table([[1, 2]], headings=["a"]), ValueError, "each of the 2 columns"),
        (lambda: table({"a": 1}, digits=0), ValueError, "digits"),
        (lambda: equation("R"), ValueError, "right-hand side"),
        (lambda: equation("R", None), TypeError, "NoneType"),
    ],
)
def test_bad_input(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_a_factor_is_dropped_only_if_it_is_exactly_one():
    x = sp.Symbol("x")
    assert repr(equation("y", sp.Float("0." + "9" * 20, 30) * x)) == "y = 1*x"


def test_equation_rounds_floats_inside_formulas():
    t = sp.Symbol("t")
    result = equation("R(t)", 1.0 * sp.exp(-t / 3.0), np.float64(0.78286142))
    assert result._repr_latex_() == "$$R(t) = e^{- 0.333333 t} = 0.782861$$"
    assert repr(result) == "R(t) = exp(-0.333333*t) = 0.782861"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a + b - a*b", "a + b - a b"),
        ("1 - (1 - a)*(1 - b)", r"1 - \left(1 - a\right) \left(1 - b\right)"),
        ("1/a + 1/b - 1/(a + b)", r"\frac{1}{a} + \frac{1}{b} - \frac{1}{a + b}"),
        ("1 + p + p**2", "1 + p + p^{2}"),
        ("2*p - 1", "2 p - 1"),
        ("n + 1", "n + 1"),
    ],
)
def test_a_sum_is_set_in_textbook_order(formula, expected):
    assert equation("y", sp.sympify(formula)).latex == f"y = {expected}"


def test_a_long_sum_breaks_between_terms_and_loses_none():
    t, *rates = sp.symbols("t lambda1:5")
    expanded = sp.expand(1 - sp.prod(1 - sp.exp(-rate * t) for rate in rates))
    latex = equation("R(t)", expanded).latex
    assert latex.startswith(r"\begin{aligned} R(t) &= ") and latex.count(r"\\") >= 2
    assert all(sp.latex(term).removeprefix("- ") in latex for term in expanded.args)


def test_equations_and_tables_typeset(tmp_path):
    pypandoc, typst = pytest.importorskip("pypandoc"), pytest.importorskip("typst")
    t, *rates = sp.symbols("t lambda1:5", positive=True)
    product = sp.prod(1 - sp.exp(-rate * t) for rate in rates)
    shown = [
        equation(
            "MTTF", sp.Integral(1 - product, (t, 0, sp.oo)), sp.expand(1 - product), 5.7e-6, unit="$ a_b%"
        ),
        equation("Q", np.array([[-1e-6, 1e-6], [2, -2]])),
        equation(sp.Function("R")(t), sp.Piecewise((1 - t, t < 1), (0, True)), np.inf),
    ]
    parts = [each._repr_latex_() for each in shown] + [
        table(dict.fromkeys(AWKWARD, product))._repr_markdown_()
    ]
    source = pypandoc.convert_text("\n\n".join(parts), "typst", "markdown", extra_args=["--fail-if-warnings"])
    (tmp_path / "page.typ").write_text(source, encoding="utf-8")
    assert typst.compile(str(tmp_path / "page.typ")).startswith(b"%PDF")

"""What instructors put in notebooks, from cells and outputs to the page and the PDF."""

import base64
import io
import re
import unicodedata

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from pypdf import PdfReader
from sizes import size

from relkit.course.handouts import Edition, pdf, web
from relkit.course.handouts.chapter import flatten
from relkit.course.lessons import CourseError

RIGHT_MARGIN = (210 - 23) / 25.4 * 72


class Handout:
    def __init__(self, folder, cells, edition):
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in ("# Title", *cells)]
        self.chapter = flatten(new_notebook(cells=cells), folder / "mine.ipynb", edition)
        self.html = BeautifulSoup(web.page(self.chapter, edition, [self.chapter.path]), "html.parser").main
        self.pages = PdfReader(io.BytesIO(pdf.handout(self.chapter, edition))).pages
        text = " ".join(page.extract_text() for page in self.pages).replace("\u200b", "")
        self.text = " ".join(unicodedata.normalize("NFKC", text).split())

    def rightmost(self):
        """Where the last run of text on any line starts, in points."""
        return self.start_of("")

    def start_of(self, letters):
        starts = []

        def visit(text, outer, inner, *_):
            if text.strip() and letters in text:
                starts.append(inner[4] * outer[0] + outer[4])

        for page in self.pages:
            page.extract_text(visitor_text=visit)
        return max(starts)


@pytest.fixture
def handout(tmp_path):
    return lambda *cells, **edition: Handout(tmp_path, cells, Edition(**edition))


def showing(data):
    return new_code_cell("", outputs=[new_output("display_data", data)])


def picture(kind):
    file = io.BytesIO()
    Image.new("RGB", (30, 10), "teal").save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"From \$5 to \$10", "From $5 to $10"),
        ("From $5 to $10", "From $5 to $10"),
        (r"\#let x @y // z /* w \<l\> a_b_c = \\", r"#let x @y // z /* w <l> a_b_c = \ ".strip()),
        ("`$HOME` and `$PATH`", "$HOME and $PATH"),
        ("```\n$a$ #b\n```", "$a$ #b"),
        ("Code:\n\n    $a$ #b", "$a$ #b"),
        ("<span>\\$</span>a<span>\\$</span>", "$a$"),
        ("- [x] done", "☑ done"),
        ("<b>bold <i>left open", "bold left open"),
        ("<p>kept<script>lost()</script><!-- $lost$ --></p>", "kept"),
    ],
)
def test_text_stays_text(handout, source, shown):
    made = handout(source)
    assert shown in made.text and shown in made.html.get_text()
    assert not made.html.math and "lost" not in made.text + str(made.html)


def test_printed_text_is_never_markup(handout):
    line = '#import "x" $a$ **b** <i> ``` \\n'
    stream = new_output("stream", name="stdout", text=f"10%\r\x1b[31m{line}\x1b[0m\n")
    made = handout(new_code_cell("", outputs=[stream, new_output("stream", name="stderr", text="warning")]))
    assert made.html.pre.get_text() == line
    assert line in made.text and "warning" not in made.text


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("\\begin{align}\na &= b \\\\\n- c &= d \\label{e}\n\\end{align}", "a=b−c=d"),
        ("\\begin{equation} a = b \\tag{7} \\end{equation}", "a=b(7)"),
        ("$$\na\n- b\n=\nc\n$$", "a−b=c"),
        ("> $$a\n> + b$$", "a+b"),
        (r"$ a_1 * b_2 * c $", "a1∗b2∗c"),
        (r"${\rm MTTF} = 1{,}000.5$", "MTTF=1,000.5"),
        (r"$\newcommand{\R}{Q}$ then $\R(t)$", "Q(t)"),
        (r"\\(a+b\\)", "a+b"),
        (r"$\bigl[a\bigr] \Big\{ b \Big\} \Big\langle c \Big\rangle \Big/ d$", "[a]{b}⟨c⟩/d"),
        (r"$a\,\% \text{ of \$5}$", "a%of$5"),
        (r"$a\hspace{5mm}b\thinspace c$", "abc"),
        ("| x |\n|---|\n| $P(a|b)$ |", "P(a|b)"),
    ],
)
def test_formulas_that_jupyterlab_accepts_are_typeset(handout, source, shown):
    made = handout(source)
    assert shown in made.text.replace(" ", "")
    assert shown in "".join(made.html.math.get_text().split()).replace("*", "∗").replace("\u2061", "")
    assert "\\" not in made.text


def test_the_small_spaces_have_their_widths(handout):
    def start_of_last_letter(space):
        return handout(rf"$\mathrm{{iiiiiiiiii}}{space}x$").start_of("𝑥")

    none, thick, negative = map(start_of_last_letter, (" ", r"\;", r"\!"))
    assert (thick - none, negative - none) == pytest.approx((11 * 5 / 18, -11 * 3 / 18), abs=0.05)


def test_a_formula_that_cannot_be_set_is_named_with_its_cell(handout):
    with pytest.raises(CourseError, match=r"mine.ipynb, cell 3: the formula \$\\nonsense\{x\}\$ cannot"):
        handout("Fine: $x$.", r"$\nonsense{x}$")


def test_a_traps_value_is_struck_out(handout):
    struck, plain = (handout(source) for source in ("~~2038.68~~ or ~~$11/2$~~", "2038.68 or $11/2$"))
    assert [tag.get_text() for tag in struck.html.find_all("del")] == ["2038.68", "11/2"]
    strokes = [
        len(re.findall(rb"\bS\b", made.pages[0].get_contents().get_data())) for made in (struck, plain)
    ]
    assert strokes[0] == strokes[1] + 2


SUM = " + ".join(f"{n}x_{{{n}}}" for n in range(100, 120))
ROW = "".join(f"<td>{n}.123456</td>" for n in range(100, 120))


@pytest.mark.parametrize(
    "cell",
    [
        f"$${SUM}$$",
        rf"$$\frac{{{SUM}}}{{2}}$$",
        rf"$$\begin{{aligned}} a &= {SUM} \\ &= 2 \end{{aligned}}$$",
        f"| a | b |\n|---|---|\n| ${SUM}$ | {'some words ' * 30} |",
        showing({"text/html": f"<table><tr>{ROW}</tr></table>"}),
        new_code_cell(f"f({', '.join(f'{chr(34)}{n}{chr(34)}' for n in range(60, 120))})"),
        new_code_cell("+".join(f"'{n}'" for n in range(60, 120))),
    ],
    ids=["sum", "fraction", "aligned", "wordy table", "wide table", "code", "code without spaces"],
)
def test_nothing_runs_off_the_page(handout, cell):
    made = handout(cell)
    assert "119" in made.text
    assert made.rightmost() < RIGHT_MARGIN


def test_a_data_frame_becomes_a_table(handout):
    frame = """<div><style scoped>.dataframe th { color: red }</style><table border="1" class="dataframe">
        <thead><tr><th></th><th></th><th colspan="2">life</th></tr>
        <tr><th></th><th></th><th>cost $</th><th>hours</th></tr></thead>
        <tbody><tr><th rowspan="2">pump</th><th>a</th><td>1.5</td><td>10</td></tr>
        <tr><th>b</th><td>2.5</td><td>200</td></tr></tbody></table></div>"""
    made = handout(showing({"text/html": frame, "text/plain": "plain form"}))
    assert "cost $ hours" in made.text and "1.5 10" in made.text and "2.5 200" in made.text
    assert "color" not in made.text and "plain form" not in made.text
    assert {cell["align"] for cell in made.html.find_all("td")} == {"right"}


def test_a_long_table_repeats_its_heading_on_each_page(handout):
    made = handout("| Unit | Hours |\n|---|---|\n" + "".join(f"| {n} | {n * 7} |\n" for n in range(100)))
    assert made.text.count("Unit Hours") == len(made.pages) > 1


def test_attachments_and_local_pictures_are_embedded(handout, tmp_path):
    (tmp_path / "a photo é.jpg").write_bytes(picture("JPEG"))
    (tmp_path / "b.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    pasted = new_markdown_cell("![pasted](attachment:p.gif)")
    pasted.attachments = {"p.gif": {"image/gif": base64.b64encode(picture("GIF")).decode()}}
    made = handout(pasted, '<img src="a photo é.jpg" width="50%">', "![b](b.svg) <svg><rect/></svg>")
    kinds = [image["src"].partition(";")[0] for image in made.html.find_all("img")]
    assert kinds == ["data:image/png", "data:image/jpeg", "data:image/svg+xml", "data:image/svg+xml"]
    assert len(made.pages[0].images) == 2


@pytest.mark.parametrize(
    ("source", "sentence"),
    [
        ("![](gone.png)", "cell 2: the picture gone.png is missing"),
        ("![](attachment:gone.png)", "cell 2: the picture attachment:gone.png is missing"),
        ("![](notes.png)", "cell 2: the picture notes.png cannot be read"),
        ("![](broken.svg)", "cell 2 cannot be typeset"),
    ],
)
def test_a_bad_picture_is_named_with_its_cell(handout, tmp_path, source, sentence):
    (tmp_path / "notes.png").write_text("not a picture")
    (tmp_path / "broken.svg").write_text("<svg><oops")
    with pytest.raises(CourseError, match=sentence):
        handout(source)


def test_what_needs_a_network_or_a_browser_is_left_out_and_says_so(handout):
    made = handout(
        "![A pump](https://example.invalid/pump.png)", showing({"text/html": "<script>x()</script>"})
    )
    assert "A pump: see the notebook" in made.text and "Interactive content" in made.text
    assert not made.html.img and "cell 2" in made.chapter.notes[0]


def test_links_work_or_become_text(handout):
    made = handout(
        "## A part", "[here](#A-part) [lesson](09-x.ipynb) [data](data/a.csv) [web](https://example.org)"
    )
    assert [link["href"] for link in made.html.find_all("a")] == ["#A-part", "https://example.org"]
    assert "here lesson data web" in made.text
    assert len(made.pages[0].annotations) == 2


@pytest.mark.parametrize("solutions", [False, True])
def test_an_instructors_own_solutions_are_only_in_the_key(handout, solutions):
    made = handout(
        "<details><summary>Show the answer</summary>\n\nfolded\n\n</details>",
        "<details><summary>Why?</summary>\n\nreason\n\n</details>",
        new_markdown_cell("tagged", metadata={"tags": ["solution"]}),
        showing({"text/markdown": "**Solution.** asked"}),
        solutions=solutions,
    )
    for text in (made.text, made.html.get_text()):
        assert [word in text for word in ("folded", "tagged", "asked")] == [solutions] * 3
        assert "reason" in text


def test_exercises_and_links_suit_paper(handout):
    statement = showing({"text/markdown": "**Exercise · Pumps**\n\nEnter $R$ in $a_1$ (typed `a1`) and $t$."})
    statement.source = 'rk.exercise("pumps")'
    made = handout(statement, "Next: [Valves](valves.ipynb)")
    assert made.text.endswith("Exercise 1 · Pumps Give R in a1 and t. 1")
    assert "Next: Valves" in made.html.get_text()


def test_a_line_as_long_as_the_lessons_allow_is_not_wrapped(handout):
    line = "x = " + "1 + " * 26 + "23"
    assert len(line) == 110
    assert line in handout(new_code_cell(line)).pages[0].extract_text().splitlines()


@pytest.mark.parametrize(("lessons", "most"), size([(1, 1), (11, 2)], [(1, 1), (11, 2), (24, 5)]))
def test_the_formula_sheet_grows_with_the_course(handout, lessons, most):
    row = r"| Mean time to failure | $\int_0^\infty R(t)\,dt = \dfrac{1}{\lambda}$ | the hazard is constant |"
    table = "\n".join(["| Quantity | Formula | Holds when |", "|---|---|---|", *[row] * 7])
    chapter = handout(new_markdown_cell(table, metadata={"tags": ["summary"]})).chapter
    content, count = pdf.formula_sheet([chapter] * lessons)
    pages = PdfReader(io.BytesIO(content)).pages
    assert len(pages) == count <= most
    assert sum(page.extract_text().count("Mean time to failure") for page in pages) == 7 * lessons


def test_symbols_of_sets_and_calculus_are_printed(handout):
    text = handout(r"$A \cap B \cup \bigcap_i C_i \oplus \partial x \otimes y \odot \text{sect}$").text
    assert all(symbol in text for symbol in [*"∩∪⋂⊕∂⊗⊙", "sect"])

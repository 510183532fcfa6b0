"""check_handouts.py DIR: the key and the students' edition have their worked numbers and no raw markup."""

import re
import sys
from pathlib import Path

from pypdf import PdfReader

# Independently computed results of each lecture's worked examples.
WORKED = {
    "00-start-here": ["0.824586"],
    "01-reliability-measures": ["0.826446", "0.968872", "111.538", "451.373"],
    "02-constant-failure-rate": ["2941.18", "2038.67", "0.782861", "150.863"],
    "03-series-weibull": ["0.973459", "371.747", "0.853220", "57.0635"],
    "04-parallel-mttf": ["0.998951", "16877.3", "0.851458", "0.379185"],
    "05-networks": ["0.97848", "0.957447"],
    "06-standby-versus-parallel": ["0.879487", "0.658752", "611.111"],
    "07-allocation": ["0.385523", "0.996734", "0.991983", "0.987228"],
    "08-common-mode": ["0.950033", "0.940580", "5666.58"],
    "09-three-state-redundancy": ["0.856375", "0.728875", "0.974829", "0.980569"],
    "10-life-data": ["2.10185", "81.8746", "28703.3", "1.05845"],
    "11-repair-and-availability": ["0.980392", "171.765", "26500"],
}
MARKUP = re.compile(r"\$\$|~~|\|:?---|</?(span|div|details|br)\b|\]\([\w#-]+\.ipynb")
LATEX = re.compile(r"\\[A-Za-z]+|[_^]\{|\*\*|\$")  # only code may hold these


def text_of(path):
    return "\n".join(page.extract_text() for page in PdfReader(path).pages)


def problems(out):
    book = text_of(out / "book-solutions.pdf")
    for lesson, numbers in WORKED.items():
        pdf = text_of(out / f"{lesson}-solutions.pdf")
        page = (out / f"{lesson}-solutions.html").read_text(encoding="utf-8")
        students = text_of(out / f"{lesson}-seed-7-no-code.pdf")
        students_page = (out / f"{lesson}-seed-7-no-code.html").read_text(encoding="utf-8")
        texts = {"its key": pdf, "its page": page, "the book": book, "the students' PDF": students}
        for number in numbers:
            for name, text in texts.items():
                if number not in text:
                    yield f"{lesson}: {number} is not in {name}"
        if markup := MARKUP.search(pdf) or MARKUP.search(students) or LATEX.search(students):
            yield f"{lesson}: raw markup {markup[0]!r} in its PDF"
        if "Solution." in students + students_page:
            yield f"{lesson}: the students' edition shows a solution"
        if not lesson.startswith("00") and pdf.count("Solution.") < 5:
            yield f"{lesson}: solutions are missing"
        if "<math" not in page or re.search(r'<(script|link)|src="(?!data:)', page):
            yield f"{lesson}: its page lacks mathematics, or needs another file"
    if "Contents" not in book:
        yield "the book has no table of contents"
    if len(PdfReader(out / "formula-sheet.pdf").pages) > 2:
        yield "the formula sheet is longer than two pages"


sys.exit("\n".join(problems(Path(sys.argv[1]))) or 0)

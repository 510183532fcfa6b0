"""check_handouts.py KEY HOMEWORK SLIDES: all is right on paper, every page answers, and every slide fits."""

import math
import re
import sys
from pathlib import Path

from browser import decks
from browser.harness import chromium
from bs4 import BeautifulSoup
from pypdf import PdfReader

from relkit.course.lessons import shipped_lessons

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
    "12-wear-and-overload": ["0.747507", "31.7757", "9494.83", "0.0150298"],
    "13-fault-trees": ["0.074", "0.0788", "0.646", "0.473684"],
    "14-maintenance": ["0.843665", "503.347", "493.047", "0.0425486", "0.953592"],
    "15-choosing-a-model": ["0.403612", "2.02739", "96.3735"],
}
LECTURES = ("02", "03", "04", "06", "07", "08", "09")
MARKUP = re.compile(r"\$\$|~~|\|:?---|</?(span|div|details|br)\b|\]\([\w#-]+\.ipynb")
LATEX = re.compile(r"\\[A-Za-z]+|[_^]\{|\*\*|\$")  # only code may hold these
KEY_ONLY = re.compile(r"Solution\.|Answer: \(|^Answers$", re.MULTILINE)


def soup_of(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").main


def text_of(path):
    return "\n".join(page.extract_text() for page in PdfReader(path).pages)


def problems_on_paper(out, set_work, lesson, book):
    pdf = text_of(out / f"{lesson}-solutions.pdf")
    page = soup_of(out / f"{lesson}-solutions.html")
    texts = {"its key": pdf, "its page": page.get_text(), "the book": book}
    if (homework := set_work / f"{lesson}-seed-Ada-no-code.pdf").exists():
        students = texts["the students' PDF"] = text_of(homework)
        students_page = soup_of(homework.with_suffix(".html"))
        prose = students
        for code in students_page.select("code"):
            prose = prose.replace(code.text, "", 1)
        if markup := MARKUP.search(students) or LATEX.search(prose):
            yield f"raw markup {markup[0]!r} in the students' PDF"
        if KEY_ONLY.search(students + students_page.get_text()):
            yield "the students' edition shows a solution"
        if students_page.select(":is(.relkit-exercise, .relkit-question)[data-live]"):
            yield "the homework holds its answers"
    for number in WORKED.get(lesson, ()):
        yield from (f"{number} is not in {name}" for name, text in texts.items() if number not in text)
    for code in page.select("pre, code"):
        code.extract()
    if markup := MARKUP.search(pdf) or LATEX.search(page.get_text()):
        yield f"raw markup {markup[0]!r} in its key"
    if pdf.count("Solution.") < len(page.select(".exercise")) or not page.select(".exercise"):
        yield "solutions are missing"
    if pdf.count("Answer: (") != len(page.select(".question")):
        yield "answers to questions are missing"
    if not page.math:
        yield "its page lacks mathematics"


def problems_on_a_phone(browser, file):
    if file.stat().st_size > 2.3e6:
        yield f"its page takes {file.stat().st_size / 1e6:.1f} MB"
    page, trouble = browser.new_page(viewport={"width": 390, "height": 800}), []
    page.on("pageerror", lambda error: trouble.append(f"its script fails: {error}"))
    own = ("data:", file.as_uri())
    page.on("request", lambda asked: asked.url.startswith(own) or trouble.append(f"it fetches {asked.url}"))
    page.goto(file.as_uri())
    page.wait_for_function("!document.querySelector('[data-live]')")
    for explorer in page.locator(".relkit-explorer").all():
        for slider in explorer.get_by_role("slider").all():
            seen = set()
            for key in ("Home", "End"):
                slider.press(key)
                seen.add(explorer.locator(".relkit-picture").inner_html() + explorer.inner_text())
                trouble += ["an explorer fails at the end of a slider"] * explorer.locator(".stale").count()
            trouble += ["a slider moves nothing"] * (len(seen) < 2)
    for question in page.locator(".relkit-question").all():
        question.locator(".options button").last.click()
        if not question.get_by_role("status").inner_text().startswith(("✓", "✗")):
            yield "a question does not reply"
    for exercise in page.locator(".relkit-exercise").all():
        step = exercise.locator(".step").last
        step.locator("input").fill("0,123")
        step.locator("input").press("Enter")
        if not step.get_by_role("status").inner_text().startswith(("✓", "✗", "Not marked. Choose")):
            yield "an exercise does not reply"
    if page.evaluate("document.documentElement.scrollWidth") > 390:
        yield "its page is wider than a phone"
    page.close()
    yield from trouble


def problems(out, set_work, slides):
    book, sheet = text_of(out / "book-solutions.pdf"), text_of(out / "formula-sheet.pdf")
    index = (out / "index-solutions.html").read_text(encoding="utf-8")
    lessons = [path.stem for path in shipped_lessons()]
    with chromium() as browser:
        for lesson in lessons:
            file = out / f"{lesson}-solutions.html"
            found = [*problems_on_paper(out, set_work, lesson, book), *problems_on_a_phone(browser, file)]
            if lesson[:2] in LECTURES:
                found += decks.problems(browser, slides / f"{lesson}-slides.html")
            found += ["it is not in the index"] * (file.name not in index)
            if not lesson.startswith("00") and f"{lesson[:2]} · " not in sheet:
                found.append("it is not on the formula sheet")
            yield from (f"{lesson}: {problem}" for problem in found)
    yield from (f"{lesson} is not a lesson" for lesson in WORKED.keys() - lessons)
    if len(list(set_work.glob("[0-9]*-seed-Ada-no-code.pdf"))) != 3:
        yield "the homework is missing"
    if "Contents" not in book:
        yield "the book has no table of contents"
    if len(PdfReader(out / "formula-sheet.pdf").pages) > math.ceil(len(lessons) / 4):
        yield "the formula sheet takes more than a page for four lessons"


sys.exit("\n".join(problems(*(Path(name).resolve() for name in sys.argv[1:]))) or 0)

"""A lesson as a deck, from Jupyter's `slideshow` metadata. slides.js fits each slide to the screen."""

import copy
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bs4 import Tag
from nbformat import NotebookNode

from relkit.course.handouts import web
from relkit.course.handouts.chapter import HEADINGS, Chapter
from relkit.course.handouts.edition import Edition
from relkit.course.handouts.markup import element

SHORT = 50  # words; a longer Markdown cell shows only its key parts
_KINDS = ("slide", "subslide", "fragment", "-", "notes", "skip")


def deck(chapter: Chapter, notebook: NotebookNode, edition: Edition) -> bytes:
    """The lesson's web page, with slides for its cells, and a style and a script that show one at a time."""
    page = web.page(replace(chapter, cells=_slides(chapter, notebook), summary=[]), edition, [chapter.path])
    style, script = (Path(__file__).with_suffix(suffix).read_bytes() for suffix in (".css", ".js"))
    page = page.replace(b"</head>", b"<style>\n" + style + b"</style>\n</head>", 1)
    return b"".join([page.rpartition(b"</body>")[0], b"<script>\n", script, b"</script>\n</body>\n</html>\n"])


def _slides(chapter: Chapter, notebook: NotebookNode) -> list[Tag]:
    """Each is a title, a body, and notes. A part of the body that waits for a click is a `fragment`."""
    title = _heading(chapter.title)
    slides = [_slide(title)]
    slides[0]["class"] = "slide opening"
    waiting: list[Tag] = []  # notes that follow a heading, and so belong to the next slide
    due, is_new_section = False, False
    for part in map(copy.copy, chapter.cells):
        cell = notebook.cells[int(str(part["cell"])) - 1]
        is_opening = part["cell"] == "1" and cell.cell_type == "markdown"
        given = cell.metadata.get("slideshow", {}).get("slide_type")
        kind = given if given in _KINDS else _usual_kind(part, cell, slides[-1])
        due = due or (kind in ("slide", "subslide") and not is_opening)
        at_a_click = kind == "fragment" and not is_opening
        must_show = given in _KINDS or kind == "slide"
        blocks = _prose(part, is_opening, must_show) if cell.cell_type == "markdown" else _outputs(part)
        for shown, note in blocks:
            if note and note.name in HEADINGS:
                title, is_new_section = _heading(note), True
                continue
            for block in shown if kind not in ("notes", "skip") else ():
                if due or is_new_section:
                    slides.append(_slide(title))
                    slides[-1].select(".notes")[0].extend(waiting)
                    waiting, due, is_new_section = [], False, False
                body = slides[-1].select(".body")[0]
                if at_a_click and body.contents:
                    block["class"] = " ".join([*block.get_attribute_list("class"), "fragment"])
                body.append(block)
                at_a_click = False
            if note and kind != "skip":
                (waiting if due or is_new_section else slides[-1].select(".notes")[0]).append(note)
    slides[-1].select(".notes")[0].extend(waiting)
    return slides


def _heading(heading: Tag) -> Tag:
    title = copy.copy(heading)
    title.name, title.attrs = "h2", {}
    return title


def _slide(title: Tag) -> Tag:
    parts = copy.copy(title), element("div", kind="body"), element("aside", kind="notes")
    return element("section", *parts, kind="slide")


def _usual_kind(part: Tag, cell: NotebookNode, current: Tag) -> str:
    """For a cell with no metadata. Pictures, explorers, questions and exercises get a slide each."""
    if cell.cell_type == "markdown":
        if part.get_text().lstrip().startswith(("Try this", "Previous: ", "Next: ")):
            return "notes"
        if part.find(HEADINGS):
            return "slide"
    elif not part.select(":scope > :not(pre[lang])"):
        return "skip"
    is_large = part.has_attr("class") or part.img
    return "slide" if is_large or current.select(".explorer, .question, .exercise") else "fragment"


def _outputs(part: Tag) -> Iterator[tuple[list[Tag], Tag | None]]:
    """What a code cell shows; its code only if it shows nothing else."""
    for output in part.select(":scope > :not(pre[lang])") or part.select("pre"):
        live = json.loads(str(output.get("data-live", "{}")))
        if "options" in live:
            right = [option["slip"] for option in live["options"]].index("")
            output.attrs |= {"class": "question", "data-right": str(right)}
        elif live.get("kind") != "explorer":
            output.attrs.pop("data-live", None)
        is_plain = output.name == "div" and not output.has_attr("class")
        blocks = output.find_all(recursive=False) if is_plain and not _loose_text(output) else [output]
        for block in blocks if "exercise" in part.get_attribute_list("class") else ():
            block["class"] = "exercise"
        yield blocks, element("div", *map(copy.copy, blocks)) if not output.img and not live else None


def _loose_text(tag: Tag) -> bool:
    return any(isinstance(node, str) and node.strip() for node in tag.contents)


def _prose(part: Tag, is_opening: bool, must_show: bool) -> Iterator[tuple[list[Tag], Tag]]:
    """Each block of a Markdown cell, as the pieces of it to project and the whole of it for the notes."""
    blocks = part.find_all(recursive=False)
    text = [block for block in blocks if block.name not in (*HEADINGS, "details", "hr")]
    if sum(map(_words, text)) <= SHORT:
        shown = {id(block): [copy.copy(block)] for block in text}
    elif is_opening:  # the problem, as far as its question in bold
        last = next((i for i, block in enumerate(text[:3]) if block.name == "p" and block.strong), 0)
        shown = {id(block): [copy.copy(block)] for block in text[: last + 1]}
    else:
        shown = {id(block): list(_key_parts(block)) for block in text}
        if must_show and not any(shown.values()):
            shown = {id(text[0]): [copy.copy(text[0])]}
    for block in blocks:
        yield shown.get(id(block), []), copy.copy(block)


def _words(block: Tag) -> int:
    """A formula counts as one word."""
    prose = [text for text in block.find_all(string=True) if not text.find_parent("tex")]
    return len(" ".join(prose).split()) + len(block.find_all("tex"))


def _key_parts(block: Tag) -> Iterator[Tag]:
    """Tables, pictures, lists, displayed equations, and the sentences that lead to one or have bold words."""
    if block.name != "p" or block.img:
        yield copy.copy(block)
        return
    sentences = [element("p")]
    for node in copy.copy(block).contents[:]:
        if isinstance(node, Tag) and node.has_attr("display"):
            sentences += [element("p", node), element("p")]
        elif isinstance(node, Tag):
            sentences[-1].append(node)
            # A short label in bold, such as "Series.", goes with the sentence that follows it.
            if node.name == "strong" and node.get_text().endswith((".", "?")) and _words(sentences[-1]) > 5:
                sentences.append(element("p"))
        else:
            first, *others = re.split(r"(?<=[.?!])(?<!\b[A-Z]\.)\s+(?![a-z\d])", str(node))
            sentences[-1].append(first)
            sentences += [element("p", other) for other in others]
    for sentence in sentences:
        leads_in = _words(sentence) > 2 and not re.search(r"[.?!]\W*$", sentence.get_text())
        if leads_in or sentence.select("strong, tex[display]"):
            yield sentence

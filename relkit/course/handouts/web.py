"""The web course. Each page is one file that needs nothing else: no script, font or picture is fetched."""

import base64
import copy
import gzip
import html
import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import pygments
from bs4 import BeautifulSoup, Tag
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from relkit.course.handouts import formulas
from relkit.course.handouts.chapter import Chapter
from relkit.course.handouts.edition import Edition
from relkit.course.handouts.marking import shared_rules
from relkit.course.handouts.markup import element, from_markdown
from relkit.course.lessons import CourseError

Binder = Callable[[str], str] | None  # from a notebook's file name to its link

COURSE = "Reliability Engineering"
INDEX = "index"
GENERATOR = '<meta name="generator" content="relkit">'
_SCRIPTS = {  # that each kind of box needs
    "picture": ["explorers"],
    "explorer": ["explorers"],
    "question": ["questions"],
    "exercise": ["notation", "reading", "marking", "exercises"],
    "record": ["record"],
    "progress": ["progress"],
}
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{generator}
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}
</style>
</head>
<body>
{body}
</body>
</html>
"""


def is_external(address: str) -> bool:
    return bool(re.match(r"https?://|mailto:", address, re.IGNORECASE))


def link_target(address: str, chapter: Chapter) -> tuple[Path, str]:
    """The file and the anchor that a relative link in this chapter points to."""
    file, _, anchor = address.partition("#")
    return (chapter.path.parent / unquote(file)).resolve() if file else chapter.path, unquote(anchor)


def page(chapter: Chapter, edition: Edition, siblings: Sequence[Path], binder: Binder = None) -> bytes:
    """`siblings` are the notebooks whose pages will lie beside this one."""
    lesson = chapter.number and f"Lesson {chapter.number}"
    kicker = element("p", " · ".join(filter(None, [COURSE, lesson, edition.note])))
    header = element("header", kicker, copy.copy(chapter.title))
    body = element("main", header, *map(copy.copy, chapter.cells))
    for cell in body.select("[cell]"):
        if cell.attrs.pop("cell") in [part["cell"] for part in chapter.summary]:
            cell["class"] = "summary"
    for code in body.select(":scope > div > pre[lang]:not(:has(code))"):  # it cannot be run here
        code.wrap(element("details", element("summary", "Python code"), kind="code"))
    live = [(box, json.loads(str(box.attrs.pop("data-live")))) for box in body.select("[data-live]")]
    replies = {text: from_markdown(text) for _, data in live for text in data.get("texts", ())}
    if refused := formulas.translate([x for reply in replies.values() for x in reply.find_all("tex")]):
        raise CourseError(
            f"{chapter.path.name}: the formula ${refused[0].get_text()}$ in an exercise or a question cannot "
            "be typeset; check its braces and commands, or write \\$ if you meant a dollar sign."
        )
    for part in (body, *replies.values()):
        for link in part.select("a[href]"):
            _relink(link, chapter, edition, siblings)
        _set_for_screen(part)
    kinds = []
    for box, data in live:
        box["class"] = " ".join([*box.get_attribute_list("class"), f"relkit-{data['kind']}"])
        if "texts" in data:
            box["id"] = data["name"]
            data["texts"] = [replies[text].decode_contents().strip() for text in data["texts"]]
        if len(data) > 1:
            kinds.append(_give_data(box, data))
    if {"question", "exercise"} & {*kinds} and not edition.slides:
        body.append(record := element("footer", kind="on-screen"))
        kinds.append(_give_data(record, {"kind": "record"}))
    links = _navigation(chapter.path, edition, siblings, binder)
    return _document(chapter.name, f"{links}\n{body}\n{links}\n{_script(kinds, edition)}")


def index(chapters: Sequence[Chapter], edition: Edition, downloads: Mapping[str, str]) -> bytes:
    """The list of lessons. `downloads` are the names of other files, with the words of their links."""
    header = element("header", element("p", edition.note), element("h1", COURSE))
    progress, record = element("p", kind="reply on-screen"), element("footer", kind="on-screen")
    body = element("main", header, progress)
    parts = list(dict.fromkeys(chapter.part for chapter in sorted(chapters, key=lambda x: not x.part)))
    ordered = sorted(chapters, key=lambda chapter: parts.index(chapter.part))
    lessons = [{"name": x.name, "file": _file(x.path.stem, edition), "items": _items(x)} for x in ordered]
    if is_marked := any(lesson["items"] for lesson in lessons):
        body.append(element("p", "Move the sliders and answer as you read. Each answer gets a reply."))
    elif edition.seed is not None:
        body.append(element("p", "Answers are not marked here."))
    if any(chapter.lecture for chapter in chapters):
        marked = element("strong", "Lecture", kind="badge")
        body.append(element("p", "The lessons marked ", marked, " are the core of the course."))
    for part in parts:
        body.extend([element("h2", part or "More lessons")] * (parts != [""]))
        rows = [_row(chapter, edition) for chapter in ordered if chapter.part == part]
        body.append(element("ul", *rows, kind="lessons"))
    others = [
        element("li", element("a", f"{words} (PDF)", href=quote(name))) for name, words in downloads.items()
    ]
    body.extend([element("ul", *others), record])
    _set_for_screen(body)
    kinds = []
    if is_marked:
        kinds.append(_give_data(record, {"kind": "record"}))
        kinds.append(_give_data(progress, {"kind": "progress", "lessons": lessons}))
    return _document(COURSE, f"{body}\n{_script(kinds, edition)}")


def _row(chapter: Chapter, edition: Edition) -> Tag:
    title = copy.copy(chapter.title)
    title.name, title.attrs = "a", {"href": _file(chapter.path.stem, edition)}
    badge: list[Tag | str] = [" ", element("strong", "Lecture", kind="badge")] if chapter.lecture else []
    paper = element("a", "PDF", href=_file(chapter.path.stem, edition, "pdf"))
    paper["aria-label"] = f"{chapter.name} as PDF"
    words = element("div", title, *badge)
    return element("li", element("span", chapter.number), words, paper, kind="lecture" * chapter.lecture)


def _items(chapter: Chapter) -> list[dict[str, str]]:
    """The name of each question and exercise that the page marks, and an exercise's title."""
    live = (json.loads(str(box["data-live"])) for box in chapter.select("[data-live]"))
    titles = {data["name"]: data.get("title", "") for data in live if "name" in data}
    return [{"name": name, "title": title} for name, title in titles.items()]


def _give_data(box: Tag, data: dict[str, Any]) -> str:
    """Give a box the data for its script, packed if it is large. Returns its kind."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    if data["kind"] in ("exercise", "explorer"):
        text = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
    box["data-live"] = text
    return str(data["kind"])


def _script(kinds: Sequence[str], edition: Edition) -> str:
    """Only what the page's boxes need, so that homework has no marker. Slides fit their own equations."""
    names = ["page", *["equations"] * (not edition.slides), *(x for kind in kinds for x in _SCRIPTS[kind])]
    parts = [_asset(f"scripts/{name}.js") for name in dict.fromkeys(names)]
    if "exercise" in kinds:
        parts.append("const RULES = " + json.dumps(shared_rules()).replace("<", r"\u003c") + ";\n")
    return "\n".join(['<script>\n"use strict";', *parts, "</script>"])


def _navigation(path: Path, edition: Edition, siblings: Sequence[Path], binder: Binder) -> Tag:
    place = siblings.index(path)
    links = [element("a", "All lessons", href=_file(INDEX, edition))]
    if place > 0:
        links.append(element("a", "← Previous", href=_file(siblings[place - 1].stem, edition), rel="prev"))
    if place + 1 < len(siblings):
        links.append(element("a", "Next →", href=_file(siblings[place + 1].stem, edition), rel="next"))
    links.append(element("a", "PDF", href=_file(path.stem, edition, "pdf")))
    if binder:
        links.append(element("a", "Open on Binder", href=binder(path.name)))
    return element("nav", *links, kind="on-screen")


def _file(stem: str, edition: Edition, extension: str = "html") -> str:
    return quote(edition.file_name(stem, extension))


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def _document(title: str, body: str) -> bytes:
    light, dark = (
        "\n".join(HtmlFormatter(style=name).get_token_style_defs("pre"))
        for name in ("friendly", "github-dark")
    )
    is_dark = "screen and (prefers-color-scheme: dark)"
    style = f"{_asset('page.css')}@media not {is_dark} {{\n{light}\n}}\n@media {is_dark} {{\n{dark}\n}}"
    return _PAGE.format(title=html.escape(title), generator=GENERATOR, style=style, body=body).encode("utf-8")


def _set_for_screen(part: Tag) -> None:
    for code in part.select("pre[lang]"):
        _highlight(code)
    for table in part.find_all("table"):
        table.wrap(element("div", kind="wide"))
    for formula in part.find_all("tex"):
        mathml = BeautifulSoup(str(formula["mathml"]), "html.parser")
        after = formula.next_sibling
        if formula.has_attr("display"):
            formula.replace_with(element("span", mathml, kind="wide"))
        elif isinstance(after, str) and (stop := re.match(r"[.,;:?)]+", after)):  # it must not start a line
            after.replace_with(after[stop.end() :])
            formula.replace_with(element("span", mathml, stop[0], kind="unbroken"))
        else:
            formula.replace_with(mathml)


def _relink(link: Tag, chapter: Chapter, edition: Edition, siblings: Sequence[Path]) -> None:
    if is_external(str(link["href"])) or link.has_attr("download"):
        return
    path, anchor = link_target(str(link["href"]), chapter)
    if path in siblings:
        file = "" if path == chapter.path else _file(path.stem, edition)
        link["href"] = file + (f"#{quote(anchor)}" if anchor else "")
    else:
        link.unwrap()


def _highlight(code: Tag) -> None:
    try:
        lexer = get_lexer_by_name(str(code.attrs.pop("lang")))
    except ClassNotFound:
        return
    coloured = pygments.highlight(code.get_text(), lexer, HtmlFormatter(nowrap=True))
    code.replace_with(BeautifulSoup(f"<pre>{coloured.rstrip()}</pre>", "html.parser"))

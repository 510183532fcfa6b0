"""The web course. Each page is one file that needs nothing else: no script, font or picture is fetched."""

import copy
import html
import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

import pygments
from bs4 import BeautifulSoup, Tag
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from relkit.course.handouts import formulas
from relkit.course.handouts.chapter import Chapter
from relkit.course.handouts.edition import Edition
from relkit.course.handouts.markup import element, from_markdown

Binder = Callable[[str], str] | None  # from a notebook's file name to its link

COURSE = "Reliability Engineering"
INDEX = "index"
GENERATOR = '<meta name="generator" content="relkit">'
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
    live = [(box, json.loads(str(box.attrs.pop("data-live")))) for box in body.select("[data-live]")]
    replies = {text: from_markdown(text) for _, data in live for text in data.get("texts", ())}
    formulas.translate([formula for reply in replies.values() for formula in reply.find_all("tex")])
    for part in (body, *replies.values()):
        for link in part.select("a[href]"):
            _relink(link, chapter, edition, siblings)
        _set_for_screen(part)
    for box, data in live:
        box["class"] = " ".join([*box.get_attribute_list("class"), f"relkit-{data['kind']}"])
        if "texts" in data:
            data["texts"] = [replies[text].decode_contents().strip() for text in data["texts"]]
        if len(data) > 1:
            box["data-live"] = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    links = _navigation(chapter.path, edition, siblings, binder)
    script = f"<script>\n{_asset('page.js')}</script>" * bool(live)
    return _document(chapter.name, f"{links}\n{body}\n{links}\n{script}")


def index(chapters: Sequence[Chapter], edition: Edition, downloads: Mapping[str, str]) -> bytes:
    """The list of lessons. `downloads` are the names of other files, with the words of their links."""
    lessons = element("ul", kind="lessons")
    for chapter in chapters:
        title = copy.copy(chapter.title)
        title.name, title.attrs = "a", {"href": _file(chapter.path.stem, edition)}
        paper = element("a", "PDF", href=_file(chapter.path.stem, edition, "pdf"))
        paper["aria-label"] = f"{chapter.name} as PDF"
        lessons.append(element("li", element("span", chapter.number), title, paper))
    header = element("header", element("p", edition.note), element("h1", COURSE))
    about = "Move the sliders and answer the questions as you read. "
    about += "The exercises are not marked here. " * (edition.seed is not None)
    about += "Where a lesson says to run or change its code, you need its notebook."
    others = [
        element("li", element("a", f"{words} (PDF)", href=quote(name))) for name, words in downloads.items()
    ]
    body = element("main", header, element("p", about), lessons, element("ul", *others))
    _set_for_screen(body)
    return _document(COURSE, str(body))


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
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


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
        formula.replace_with(element("span", mathml, kind="wide") if formula.has_attr("display") else mathml)


def _relink(link: Tag, chapter: Chapter, edition: Edition, siblings: Sequence[Path]) -> None:
    if is_external(str(link["href"])):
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

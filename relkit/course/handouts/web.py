"""A chapter as one HTML file that needs nothing else: no script, font or picture is fetched."""

import copy
import html
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote, unquote

import pygments
from bs4 import BeautifulSoup, Tag
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from relkit.course.handouts import Edition
from relkit.course.handouts.chapter import Chapter
from relkit.course.handouts.markup import element

COURSE = "Reliability Engineering"
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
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


def page(chapter: Chapter, edition: Edition, siblings: Sequence[Path]) -> bytes:
    """`siblings` are the notebooks whose pages will lie beside this one."""
    lesson = chapter.number and f"Lesson {chapter.number}"
    kicker = element("p", " · ".join(filter(None, [COURSE, lesson, edition.note])))
    header = element("header", kicker, copy.copy(chapter.title))
    body = element("main", header, *map(copy.copy, chapter.cells))
    for cell in body.select("[cell]"):
        del cell["cell"]
    for link in body.select("a[href]"):
        _relink(link, chapter, edition, siblings)
    for code in body.select("pre[lang]"):
        _highlight(code)
    for table in body.find_all("table"):
        table.wrap(element("div", kind="wide"))
    for formula in body.find_all("tex"):
        mathml = BeautifulSoup(str(formula["mathml"]), "html.parser")
        formula.replace_with(element("span", mathml, kind="wide") if formula.has_attr("display") else mathml)
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    style += "\n".join(HtmlFormatter(style="friendly").get_token_style_defs("pre"))
    return _PAGE.format(title=html.escape(chapter.name), style=style, body=body).encode("utf-8")


def _relink(link: Tag, chapter: Chapter, edition: Edition, siblings: Sequence[Path]) -> None:
    if is_external(str(link["href"])):
        return
    path, anchor = link_target(str(link["href"]), chapter)
    if path in siblings:
        file = "" if path == chapter.path else quote(edition.file_name(path.stem, "html"))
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

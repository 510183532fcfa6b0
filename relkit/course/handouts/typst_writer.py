"""A chapter's elements as calls to the functions of book.typ.

Text is always written as a string, so nothing in a notebook can be taken for Typst's markup.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from bs4 import Tag
from bs4.element import PageElement

from relkit.course.handouts import pictures
from relkit.course.handouts.chapter import HEADINGS, Chapter
from relkit.course.handouts.web import is_external, link_target

_WRAPPERS = {
    "strong": "strong", "em": "emph", "del": "struck", "u": "underline", "mark": "highlight", "sub": "sub",
    "sup": "super", "blockquote": "aside", "dt": "term", "dd": "definition", "caption": "numbers",
}  # fmt: skip
_KINDS = ("exercise", "question", "explorer", "settings", "setting", "numbers", "number")
_BLOCKS = {*HEADINGS, "p", "div", "blockquote", "pre", "hr", "ul", "ol", "dl", "dt", "dd", "table"}


def string(text: str) -> str:
    escaped = re.sub(r'["\\]|[\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", text)
    return f'"{escaped}"'


def _array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


def _is_block(node: PageElement) -> bool:
    return isinstance(node, Tag) and (node.name in _BLOCKS or node.has_attr("display"))


def _leads_in(paragraph: Tag) -> bool:
    """Whether a paragraph belongs on the same page as what follows it."""
    text, after = paragraph.get_text().strip(), paragraph.find_next_sibling()
    is_label = paragraph.strong is not None and len(text) < 100 and str(paragraph).startswith("<p><strong>")
    formula = after.select_one(":scope > tex[display]") if after else None
    return (
        text.endswith(":")
        or (after is not None and (is_label or after.name in ("ol", "ul")))
        or (formula is not None and not formula.previous_sibling and not paragraph.select("tex[display]"))
    )


def _count(tag: Tag, attribute: str) -> int:
    value = str(tag.get(attribute, ""))
    return min(int(value), 1000) if value.isdecimal() and int(value) > 0 else 1


class TypstWriter:
    """Writes pictures to `folder`. Links to the `linked` chapters work; other relative links become text."""

    def __init__(self, folder: Path, linked: Sequence[Chapter]) -> None:
        self.folder = folder
        self.labels: dict[tuple[Path, str], str] = {}
        for chapter in linked:
            for anchor in ["", *(str(tag["id"]) for tag in chapter.select("[id]"))]:
                self.labels.setdefault((chapter.path, anchor), f"<place-{len(self.labels)}>")
        self.placed: set[str] = set()

    def chapter(self, chapter: Chapter) -> str:
        title = self.content(chapter, chapter.title)
        cells = "".join(f"#{self.content(chapter, [cell])}\n\n" for cell in chapter.on_paper)
        return f"\n#chapter({string(chapter.number)}, {title})\n{self._anchor('')}\n\n{cells}"

    def content(self, chapter: Chapter, nodes: Iterable[PageElement]) -> str:
        self.current = chapter
        return self._join(nodes)

    def _join(self, nodes: Iterable[PageElement]) -> str:
        source = ""
        for is_block, run in groupby(nodes, _is_block):
            written = "".join(self._node(node) for node in run)
            source += written if is_block or written.strip() else ""
        return f"[{source}]"

    def _node(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            # Real spaces at the ends, which Typst drops at the edge of a paragraph.
            text = re.sub(r"[ \t\r\n]+", " ", str(node))
            words = f"#{string(text.strip(' '))};" if text.strip(" ") else ""
            return " " * text.startswith(" ") + words + " " * text.endswith(" ")
        anchor = self._anchor(str(node["id"])) if node.has_attr("id") else ""
        return f"#{self._element(node)};{anchor}"

    def _anchor(self, name: str) -> str:
        label = self.labels.get((self.current.path, name))
        if label is None or label in self.placed:
            return ""
        self.placed.add(label)
        return f"#metadata(none){label}"

    def _element(self, tag: Tag) -> str:
        kind = tag.get_attribute_list("class")[0] if tag.has_attr("class") else None
        match tag.name:
            case "tex":
                return self._formula(tag)
            case "img":
                return self._picture(tag)
            case "table":
                return self._table(tag)
            case "ul" | "ol":
                return self._list(tag)
            case "pre" if kind == "printed":
                return f"printed({string(tag.get_text())})"
            case "pre":
                leads = "true" if tag.find_next_sibling() else "false"
                language = string(str(tag.get("lang", "txt")))
                return f"listing({string(tag.get_text().rstrip())}, {language}, {leads})"
            case "code":
                return f"raw({string(' '.join(tag.get_text().split()))})"
            case "br":
                return "linebreak()"
            case "hr":
                return "rule"
        body = self._join(tag.contents)
        if tag.name in HEADINGS:
            return f"heading(level: {tag.name[1]}, {body})"
        if tag.name == "a":
            return self._link(str(tag.get("href", "#nowhere")), body)
        if tag.name in _WRAPPERS:
            return f"{_WRAPPERS[tag.name]}({body})"
        if kind in _KINDS:
            return f"{kind}({body})"
        if tag.name == "p" and _leads_in(tag):
            return f"lead-in({body})"
        return f"paragraph({body})" if tag.name in _BLOCKS else body

    def _formula(self, tag: Tag) -> str:
        source = str(tag["typst"])
        if tag.has_attr("display"):
            return f"displayed($ {source} $)"
        tall = tag.has_attr("tall") or re.search(r"\\dfrac|\\displaystyle", tag.get_text())
        formula = f"inline($ {source} $, tall: {'true' if tall else 'false'})"
        return f"struck-formula({formula})" if tag.find_parent("del") else formula

    def _link(self, address: str, body: str) -> str:
        if is_external(address):
            return f"link({string(address)}, {body})"
        path, anchor = link_target(address, self.current)
        label = self.labels.get((path, anchor)) or (path != self.current.path and self.labels.get((path, "")))
        return f"link({label}, {body})" if label else body

    def _picture(self, tag: Tag) -> str:
        content = pictures.content_of(tag)
        extension = re.split("[/+;]", str(tag["src"]), maxsplit=2)[1]
        name = f"{hashlib.sha256(content).hexdigest()}.{extension}"
        (self.folder / name).write_bytes(content)
        width = f"{int(str(tag['width'])) / pictures.TEXT_WIDTH:.4f}" if tag.has_attr("width") else "none"
        around = tag.find_parent(["p", "div", "li", "td", "th", *HEADINGS])
        beside = "".join(map(str, around.find_all(string=True, recursive=False))) if around else ""
        alone = around is not None and around.name in ("p", "div") and not beside.strip()
        return f"picture({string(name)}, {string(str(tag['alt']))}, {width}, {'true' if alone else 'false'})"

    def _list(self, tag: Tag) -> str:
        items = _array(self._join(item.contents) for item in tag.find_all(True, recursive=False))
        tight = "false" if tag.select_one(":scope > li > p") else "true"
        if tag.name == "ul":
            return f"list(tight: {tight}, ..{items})"
        start = 0 if tag.get("start") == "0" else _count(tag, "start")
        return f"enum(tight: {tight}, start: {start}, ..{items})"

    def _table(self, table: Tag) -> str:
        rows = [row for row in table.find_all("tr") if row.find_parent("table") is table and row.find(True)]
        head = next((y for y, row in enumerate(rows) if row.td and not row.find_parent("thead")), 0)
        cells = []
        taken: set[tuple[int, int]] = set()
        for y, row in enumerate(rows):
            x = 0
            for cell in row.find_all(["td", "th"], recursive=False):
                while (x, y) in taken:
                    x += 1
                across = _count(cell, "colspan")
                down = min(_count(cell, "rowspan"), (head if y < head else len(rows)) - y)
                taken.update((x + i, y + j) for i in range(across) for j in range(down))
                cells.append(f"(x: {x}, y: {y}, colspan: {across}, rowspan: {down}, {self._cell(cell)})")
        if not cells:
            return "[]"
        caption = self._node(table.caption) if table.caption else ""
        return f"[{caption}#booktabs({max(x for x, _ in taken) + 1}, {head}, {_array(cells)})]"

    def _cell(self, cell: Tag) -> str:
        """A cell's alignment and content, and the pieces of it that should stay on one line."""
        align = cell.get("align") if cell.get("align") in ("center", "right") else "left"
        words = [
            word
            for text in cell.strings
            if text.parent and text.parent.name != "tex"
            for word in text.split()
        ]
        whole = [
            string(max(words, key=len, default="")),
            *map(self._formula, cell.select("tex:not([display])")),
        ]
        body = self._join(cell.contents)
        return f"align: {align}, whole: {_array(whole)}, body: {'strong' * (cell.name == 'th')}{body}"

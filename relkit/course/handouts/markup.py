"""Markdown and HTML, read as JupyterLab reads them and reduced to a few harmless elements.

Each formula becomes `<tex>` or `<tex display>`, holding its LaTeX.
"""

import re
from urllib.parse import quote

from bs4 import BeautifulSoup, NavigableString, Tag
from markdown_it import MarkdownIt

_MARKDOWN = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "strikethrough", "smartquotes"])

_IN_PARAGRAPH = r"(?:(?!\n[ \t]*\n).)"
# Formulas are lifted out before Markdown can take their *, _ and | for its own.
_FORMULA = re.compile(
    rf"""
      ^[ \t]*(?P<fence>```+(?=[^`\n]*$)|~~~+).*?(?:^[ \t]*(?P=fence)|\Z)
    | (?P<ticks>`+)(?!`){_IN_PARAGRAPH}+?(?<!`)(?P=ticks)(?!`)
    | <!--.*?-->
    | \$\$(?P<display>{_IN_PARAGRAPH}+?)\$\$
    | \\\\\[(?P<bracketed>{_IN_PARAGRAPH}+?)\\\\\]
    | (?P<environment>\\begin\{{(?P<name>[A-Za-z]+\*?)\}}.*?\\end\{{(?P=name)\}})
    | \\\\\((?P<parenthesised>{_IN_PARAGRAPH}+?)\\\\\)
    | \$(?P<inline>(?:\\.|(?![$\\]){_IN_PARAGRAPH})+)\$(?!\d)
    | \\.
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_PLACE = re.compile("\ue000(\\d+)\ue001")

_TICK_BOXES = {"[ ] ": "☐ ", "[x] ": "☑ "}
_DROPPED = "script, style, head, title, link, meta, template, noscript, button, input, select, textarea"
_UNPRINTABLE = "iframe, video, audio, object, embed, canvas"
_SYNONYMS = {
    "b": "strong", "i": "em", "cite": "em", "var": "em", "s": "del", "strike": "del", "ins": "u",
    "tt": "code", "kbd": "code", "samp": "code", "center": "div", "section": "div", "article": "div",
    "aside": "div", "figure": "div", "figcaption": "p", "header": "div", "footer": "div",
}  # fmt: skip
_KEPT = {
    *("h1", "h2", "h3", "h4", "h5", "h6", "p", "div", "blockquote", "pre", "hr", "details", "summary"),
    *("ul", "ol", "li", "dl", "dt", "dd", "table", "caption", "thead", "tbody", "tfoot", "tr", "th", "td"),
    *("a", "img", "br", "strong", "em", "del", "u", "mark", "code", "sub", "sup"),
}
_ATTRIBUTES = ("href", "src", "alt", "width", "colspan", "rowspan", "start", "align", "id")


def element(name: str, *children: Tag | str, kind: str | None = None, **attributes: str) -> Tag:
    """A new element; `kind` is its class."""
    tag = BeautifulSoup("", "html.parser").new_tag(name, attrs=attributes | ({"class": kind} if kind else {}))
    tag.extend(list(children))
    return tag


def unprintable() -> Tag:
    return element("em", "(Interactive content: see the notebook.)")


def from_html(text: str) -> Tag:
    root = _parse(text)
    for string in _strings(root):
        if not string.find_parent(["pre", "code"]):
            formulas: list[re.Match[str]] = []
            string.replace_with(*_with_formulas(_lift(string, formulas), formulas))
    return root


def from_markdown(text: str) -> Tag:
    formulas: list[re.Match[str]] = []
    root = _parse(_MARKDOWN.render(_lift(text, formulas)))

    def as_typed(lifted: str) -> str:
        return _PLACE.sub(lambda place: formulas[int(place[1])][0], lifted)

    for string in _strings(root):
        in_code = string.find_parent(["pre", "code"])
        string.replace_with(*([as_typed(string)] if in_code else _with_formulas(string, formulas)))
    for item in root.select("li, li > p:first-child"):
        first = item.contents[0] if item.contents else None
        if isinstance(first, str) and (box := _TICK_BOXES.get(first[:4].lower())):
            first.replace_with(box + first[4:])
    for tag in root.find_all(True):
        tag.attrs = {name: as_typed(str(value)) for name, value in tag.attrs.items()}
    return root


def _strings(root: Tag) -> list[NavigableString]:
    return [node for node in root.descendants if isinstance(node, NavigableString)]


def _lift(text: str, formulas: list[re.Match[str]]) -> str:
    def lifted(match: re.Match[str]) -> str:
        if match.lastgroup in (None, "fence", "ticks"):
            return match[0]
        formulas.append(match)
        return f"\ue000{len(formulas) - 1}\ue001"

    return _FORMULA.sub(lifted, re.sub("[\ue000\ue001]", "", text))


def _with_formulas(text: str, formulas: list[re.Match[str]]) -> list[Tag | str]:
    pieces: list[Tag | str] = list(_PLACE.split(text))
    for i in range(1, len(pieces), 2):
        match = formulas[int(str(pieces[i]))]
        latex = match[str(match.lastgroup)]
        if match.string[: match.start()].rpartition("\n")[2].lstrip().startswith(">"):
            latex = re.sub(r"\n[ \t]*>", "\n", latex)  # the margin of a quotation
        inline = match.lastgroup in ("inline", "parenthesised")
        pieces[i] = element("tex", latex) if inline else element("tex", latex, display="block")
    return pieces


def _parse(html: str) -> Tag:
    # html5lib closes what the author left open just as a browser does.
    root = BeautifulSoup(f"<body>{html}", "html5lib").find("body")
    assert isinstance(root, Tag)
    root.extract()
    for tag in root.select(f"{_DROPPED}, .notebook-only"):
        tag.extract()
    for tag in root.select(_UNPRINTABLE):
        tag.replace_with(unprintable())
    for tag in root.select("svg:not(svg svg)"):
        tag["xmlns"] = "http://www.w3.org/2000/svg"
        tag.replace_with(element("img", src=f"data:image/svg+xml,{quote(str(tag))}"))
    for string in _strings(root):
        if type(string) is not NavigableString:  # a comment or a declaration
            string.extract()
    for tag in root.find_all(True):
        _simplify(tag)
    root.name, root.attrs = "div", {}
    return root


def _simplify(tag: Tag) -> None:
    tag.name = _SYNONYMS.get(tag.name, tag.name)
    if tag.name not in _KEPT:
        tag.unwrap()
        return
    style, classes = str(tag.get("style", "")), " ".join(tag.get_attribute_list("class"))
    if tag.name == "div" and re.search(r"\b(alert|admonition)\b(?!-)", classes):
        tag.name = "blockquote"
    if tag.name in ("td", "th") and (align := re.search(r"text-align: *(left|center|right)", style)):
        tag["align"] = align[1]
    if tag.name == "img" and (width := re.search(r"(?<!-)width: *([\d.]+(px|%))", style)):
        tag["width"] = width[1]
    if tag.name == "a" and tag.get("name"):
        tag["id"] = tag["name"]
    tag.attrs = {name: value for name, value in tag.attrs.items() if name in _ATTRIBUTES}
    if tag.name == "code" and tag.parent and (language := re.search(r"language-([\w+-]+)", classes)):
        tag.parent["lang"] = language[1]

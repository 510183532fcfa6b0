"""A lesson that has been run, flattened to what belongs on a page."""

import ast
import copy
import html
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import Tag
from nbformat import NotebookNode

from relkit.course.exercises.feedback import OPENINGS
from relkit.course.exercises.interface import TO_ANSWER
from relkit.course.handouts import formulas, pictures
from relkit.course.handouts.edition import LIVE, Edition
from relkit.course.handouts.markup import element, from_html, from_markdown, unprintable
from relkit.course.lessons import CHECK, CourseError, has_tag, is_folded
from relkit.course.saving import WIDGET_VIEW
from relkit.display.text.tables import plain

HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
_DIRECTIONS = "Put your answer in place of the dots"
_CHECK = re.compile(rf"\n*(assert hasattr\(rk, .*\n)?{re.escape(CHECK)}")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
# What a plotting call leaves behind when it ends a cell.
_LEFTOVER = re.compile(r"[\[(]?<(matplotlib\.|Axes|Figure |BarContainer|[\w.]+ (object )?at 0x)|Text\(")
_NUMBER = re.compile(r"[-+−]?[\d.,]*\d(e[-+]?\d+)?%?|NaN|-?∞|\.\.\.|")


@dataclass
class Chapter:
    """`cells` are `<div>`s, each with its `cell` number in the notebook. `notes` are for the instructor."""

    path: Path
    number: str
    title: Tag
    cells: list[Tag] = field(default_factory=list)
    summary: list[Tag] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    part: str = ""  # the title of its part of the course
    lecture: bool = False  # whether it goes with a lecture

    @property
    def name(self) -> str:
        return " · ".join(filter(None, [self.number, self.title.get_text()]))

    @property
    def on_paper(self) -> list[Tag]:
        """The cells, unfolded, and without a last line of links to the lessons before and after."""
        last = self.cells[-1] if self.cells else element("div")
        only_links = len(last.find_all(recursive=False)) == 1 and last.select('a[href$=".ipynb"]')
        is_navigation = only_links and last.get_text().startswith(("Previous: ", "Next: "))
        return list(map(_unfolded, self.cells[:-1] if is_navigation else self.cells))

    def where(self, node: Tag) -> str:
        cell = node if node.has_attr("cell") else node.find_parent(attrs={"cell": True})
        return f"{self.path.name}, cell {cell['cell']}" if cell else self.path.name

    def select(self, selector: str) -> list[Tag]:
        return [tag for part in (self.title, *self.cells) for tag in part.select(selector)]


def flatten(notebook: NotebookNode, path: Path, edition: Edition) -> Chapter:
    chapter = Chapter(path, "", element("h1", path.stem))
    place = notebook.metadata.get("relkit", {})
    chapter.part, chapter.lecture = str(place.get("part") or ""), place.get("lecture") is True
    widgets = notebook.metadata.get("widgets", {}).get(_WIDGET_STATE, {}).get("state", {})
    for number, cell in enumerate(notebook.cells, 1):
        if not _is_printed(cell, edition):
            continue
        part = from_markdown(cell.source) if cell.cell_type == "markdown" else _code(cell, edition, widgets)
        part["cell"] = str(number)
        _withhold_answers(part, edition)
        _embed_pictures(part, cell, chapter)
        for table in part.find_all("table"):
            _tidy_table(table)
        if part.contents:
            chapter.cells.append(part)
        if has_tag(cell, "summary"):
            chapter.summary.append(part)
    if refused := formulas.translate(chapter.select("tex")):
        raise CourseError(
            f"{chapter.where(refused[0])}: the formula ${' '.join(refused[0].get_text().split())}$ cannot be "
            "typeset; check its braces and commands, or write \\$ if you meant a dollar sign."
        )
    _arrange_headings(chapter)
    _arrange_exercises(chapter)
    chapter.summary = list(map(_unfolded, chapter.summary))
    return chapter


def _is_printed(cell: NotebookNode, edition: Edition) -> bool:
    if cell.cell_type == "raw" or has_tag(cell, "answer") or has_tag(cell, "remove-cell"):
        return False
    return edition.solutions or not (has_tag(cell, "solution") or _gives_an_answer_away(cell))


def _gives_an_answer_away(cell: NotebookNode) -> bool:
    """Whether a cell shows an exercise's working, or an answer that was marked right."""
    shown = (output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", ()))
    return any(text.startswith(("**Solution.**", OPENINGS["right"])) for text in shown)


def _only_shows(kind: str, source: str) -> bool:
    """Whether the code only shows an exercise, or a question, which tells a reader on paper nothing."""
    try:
        values = [getattr(statement, "value", None) for statement in ast.parse(source).body]
    except SyntaxError:
        return False
    calls = [ast.unparse(value.func) for value in values if isinstance(value, ast.Call)]
    return {call.rpartition(".")[2] for call in calls} == {kind} and all(
        isinstance(value, ast.Call | ast.Name) for value in values
    )


def _code(cell: NotebookNode, edition: Edition, widgets: Mapping) -> Tag:
    shown = [part for output in cell.outputs for part in _with_live(output, widgets)]
    if _only_shows("exercise", cell.source):
        return _for_pen_and_paper(element("div", *shown, kind="exercise"))
    if _only_shows("question", cell.source):
        return element("div", *shown, kind="question")
    if edition.code and cell.source.strip() and not (has_tag(cell, "remove-input") or is_folded(cell)):
        shown.insert(0, element("pre", _CHECK.sub("", cell.source).strip("\n"), lang="python"))
    return element("div", *shown)


def _for_pen_and_paper(exercise: Tag) -> Tag:
    """An exercise without its directions for typing the answer."""
    for name in exercise.find_all("code"):
        before, after = name.previous_sibling, name.next_sibling
        if before and after and str(before).endswith(" (typed ") and str(after).startswith(")"):
            before.replace_with(str(before).removesuffix(" (typed "))
            after.replace_with(str(after)[1:])
            name.extract()
    for paragraph in exercise.find_all(["p", "li"]):
        for text in paragraph.contents[:2]:  # a step opens with its number
            if isinstance(text, str) and text.lstrip().startswith("Enter "):
                text.replace_with(text.replace("Enter ", "Give ", 1))
    return exercise


def _with_live(output: Mapping, widgets: Mapping) -> Iterator[Tag]:
    """An output, with what a web page needs to bring it to life in its `data-live`."""
    for part in _output(output, widgets):
        if LIVE in output.get("data", {}):
            part["data-live"] = json.dumps(output["data"][LIVE])
        yield part


def _output(output: Mapping, widgets: Mapping) -> Iterator[Tag]:
    """An output in the richest form that paper can take. Warnings are left out."""
    data = output.get("data", {})
    has_picture = any(kind in data for kind in pictures.TYPES)
    if output["output_type"] == "error":
        yield _printed(f"{output['ename']}: {output['evalue']}")
    elif output.get("name") == "stdout" and output["text"].strip():
        yield _printed(output["text"])
    elif WIDGET_VIEW in data and has_picture:
        settings = list(_settings(data[WIDGET_VIEW]["model_id"], widgets))
        yield _explorer(pictures.picture(data, output["metadata"]), data.get("text/plain", ""), settings)
    elif WIDGET_VIEW in data and "text/markdown" not in data:
        yield from list(_inside_widget(data[WIDGET_VIEW]["model_id"], widgets)) or [
            element("p", unprintable())
        ]
    elif has_picture:
        yield element("p", pictures.picture(data, output["metadata"]))
    elif "text/html" in data and ((rich := from_html(data["text/html"])).text.strip() or rich.img):
        yield rich
    elif "text/markdown" in data:
        yield from_markdown(data["text/markdown"].replace(TO_ANSWER, ""))
    elif "text/latex" in data:
        yield _latex(data["text/latex"].strip())
    elif set(data) - {"text/plain"}:
        yield element("p", unprintable())
    elif data and not _LEFTOVER.match(data["text/plain"]):
        yield _printed(data["text/plain"])


def _printed(text: str) -> Tag:
    lines = [line.rstrip("\r").rpartition("\r")[2] for line in _COLOUR_CODE.sub("", text).split("\n")]
    return element("pre", "\n".join(lines).strip("\n").expandtabs(), kind="printed")


def _latex(text: str) -> Tag:
    if whole := re.fullmatch(r"(\$\$?)(?:\\displaystyle)?((?:\\.|[^$\\])+)\1", text, re.DOTALL):
        return element("p", element("tex", whole[2], display="block"))
    return from_markdown(text)


def _explorer(picture: Tag, numbers: str, settings: list[str]) -> Tag:
    row = element("div", kind="numbers")
    for line in numbers.splitlines():
        label, colon, value = line.rpartition(": ")
        if colon and line != picture.get("alt"):
            row.extend([element("span", f"{label}: ", element("strong", value), kind="number"), " "])
    caption = element("div", element("em", "Explorer"), ", shown at", kind="settings")
    for number, setting in enumerate(settings, 1):
        caption.extend([" ", element("span", setting + ";" * (number < len(settings)), kind="setting")])
    return element("div", element("p", picture), *[caption] * bool(settings), row, kind="explorer")


def _settings(model: str, widgets: Mapping) -> Iterator[str]:
    """Where each control stands, since paper cannot show the sliders."""
    state = widgets.get(model.removeprefix("IPY_MODEL_"), {}).get("state", {})
    for child in state.get("children", ()):
        yield from _settings(child, widgets)
    label = html.unescape(re.sub("</?span>", "", state.get("description", "")))
    value = state.get("value")
    if label and state.get("_options_labels") and isinstance(state.get("index"), int):
        yield f"{label} = {state['_options_labels'][state['index']]}"
    elif label and isinstance(value, bool):
        yield f"{label} {'on' if value else 'off'}"
    elif label and isinstance(value, int | float):
        yield f"{label} = {plain(value)}"


def _inside_widget(model: str, widgets: Mapping) -> Iterator[Tag]:
    """What an `interact` drew and printed at its starting values."""
    state = widgets.get(model.removeprefix("IPY_MODEL_"), {}).get("state", {})
    for output in state.get("outputs", ()):
        yield from _output(output, widgets)
    for child in state.get("children", ()):
        yield from _inside_widget(child, widgets)


def _withhold_answers(part: Tag, edition: Edition) -> None:
    """A folded solution is only for the key. The answers to "Try this" stay on screen, except in homework."""
    for details in () if edition.solutions else part.find_all("details"):
        label = details.summary.get_text() if details.summary else ""
        if re.search(r"\b(solution|answer)s?\b", label, re.IGNORECASE):
            if edition.seed is None and details.find_previous(string=re.compile(r"^\s*Try this")):
                details["class"] = "on-screen"
            else:
                details.extract()


def _unfolded(cell: Tag) -> Tag:
    """A cell for paper, which cannot fold."""
    cell = copy.copy(cell) if cell.details else cell
    for details in cell.find_all("details"):
        details.name = "blockquote"
        if details.has_attr("class"):
            details.extract()
    for summary in cell.find_all("summary"):
        summary.name = "strong"
        summary.wrap(element("p"))
    return cell


def _embed_pictures(part: Tag, cell: NotebookNode, chapter: Chapter) -> None:
    for image in part.find_all("img"):
        if re.match(r"(https?:|ftp:)?//", str(image.get("src")), re.IGNORECASE):
            chapter.notes.append(
                f"{chapter.where(part)}: the picture {image['src']} is on the web, so it was left out; "
                "save it beside the notebook to include it."
            )
            image.replace_with(element("em", f"({image.get('alt') or 'A picture'}: see the notebook.)"))
            continue
        try:
            pictures.embed(image, chapter.path.parent, cell.get("attachments", {}))
        except CourseError as error:
            raise CourseError(f"{chapter.where(part)}: {error}.") from None


def _tidy_table(table: Tag) -> None:
    """Drop an empty heading row, and set columns of numbers flush right unless the author chose."""
    if table.thead and not table.thead.get_text().strip() and not table.thead.img:
        table.thead.extract()
    rows = [row.find_all(["td", "th"], recursive=False) for row in table.find_all("tr")]
    for cell in table.select("th[colspan]"):
        cell["align"] = "center"
    rows = [row for row in rows if not any(cell.has_attr("colspan") for cell in row)]
    # Counted from the right, since row labels may span several rows.
    for column in zip(*(reversed(row) for row in rows), strict=False):
        values = [cell.get_text().strip() for cell in column if cell.name == "td"]
        if any(values) and all(_NUMBER.fullmatch(value) for value in values):
            for cell in column:
                cell.attrs.setdefault("align", "right")


def _arrange_headings(chapter: Chapter) -> None:
    """Take out the title, and give the other headings the anchors that JupyterLab gives them."""
    headings = chapter.select(",".join(HEADINGS))
    for heading in headings:
        heading.attrs.setdefault("id", heading.get_text().strip().replace(" ", "-"))
    if headings and headings[0].name == "h1":
        chapter.title = headings.pop(0).extract()
        first = chapter.title.contents[0] if chapter.title.contents else None
        if isinstance(first, str) and (numbered := re.match(r"\s*(\d+) *· *", first)):
            chapter.number = numbered[1]
            first.replace_with(first[numbered.end() :])
    if any(heading.name == "h1" for heading in headings):
        for heading in headings:
            heading.name = f"h{min(int(heading.name[1]) + 1, 6)}"
    for heading in chapter.select(f".exercise :is({','.join(HEADINGS)})"):
        heading.name = "h4"


def _arrange_exercises(chapter: Chapter) -> None:
    """Number the exercises, so that they can be set as homework, and drop the directions for typing."""
    exercises = [cell for cell in chapter.cells if "exercise" in cell.get_attribute_list("class")]
    for number, exercise in enumerate(exercises, 1):
        if title := exercise.find(string=re.compile("^Exercise · ")):
            lesson = f"{int(chapter.number)}." if chapter.number else ""
            title.replace_with(str(title).replace("Exercise", f"Exercise {lesson}{number}", 1))
    for paragraph in chapter.select("#Exercises + p"):
        if paragraph.get_text().startswith(_DIRECTIONS):
            paragraph.extract()

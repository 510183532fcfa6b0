"""Chapters as PDF: a handout, the book and the formula sheet. book.typ holds the design."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import typst
from bs4 import Tag

from relkit.course.handouts.chapter import HEADINGS, Chapter
from relkit.course.handouts.edition import Edition
from relkit.course.handouts.typst_writer import TypstWriter, string
from relkit.course.handouts.web import COURSE
from relkit.course.lessons import CourseError

_HERE = Path(__file__).parent
_SHEET_TYPE_SIZES = (10, 9.5, 9, 8.5, 8, 7.5)


def handout(chapter: Chapter, edition: Edition) -> bytes:
    try:
        return _chapters([chapter], edition, chapter.name, front="")
    except RuntimeError as error:
        raise CourseError(f"{_culprit(chapter)} cannot be typeset ({_first_line(error)}).") from None


def book(chapters: Sequence[Chapter], edition: Edition) -> bytes:
    return _chapters(chapters, edition, COURSE, front=f"#front({string(COURSE)}, {string(edition.note)})")


def formula_sheet(chapters: Sequence[Chapter]) -> tuple[bytes, int]:
    """The summaries, and the pages they take: as few as legible type allows, in the largest that fits."""

    def write(writer: TypstWriter, size: float) -> str:
        source = f"#show: sheet.with({string(COURSE)}, {size}pt)\n"
        for chapter in chapters:
            tables = [table for cell in chapter.summary for table in cell.find_all("table")]
            others = [
                node for cell in chapter.summary for node in cell if getattr(node, "name", "") not in HEADINGS
            ]
            title, body = writer.content(chapter, chapter.title), writer.content(chapter, tables or others)
            source += f"#sheet-part({string(chapter.number)}, {title}, {body})\n"
        return source

    def pages_at(size: float) -> int:
        drawn = _compile([], partial(write, size=size), "svg")
        return len(drawn) if isinstance(drawn, list) else 1

    pages = pages_at(_SHEET_TYPE_SIZES[-1])
    size = next(size for size in _SHEET_TYPE_SIZES if pages_at(size) <= pages)
    return _compile([], partial(write, size=size)), pages


def _chapters(chapters: Sequence[Chapter], edition: Edition, title: str, front: str) -> bytes:
    def write(writer: TypstWriter) -> str:
        start = f"#show: textbook.with({string(title)}, {string(COURSE)}, {string(edition.note)})\n"
        return start + front + "".join(writer.chapter(chapter) for chapter in chapters)

    return _compile(chapters, write)


def _compile(linked: Sequence[Chapter], write: Callable[[TypstWriter], str], kind: Any = "pdf") -> Any:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # For the symbols that Typst's own fonts lack.
        shutil.copy(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf", folder)
        shutil.copy(_HERE / "code.tmTheme", folder)
        design = (_HERE / "book.typ").read_text(encoding="utf-8")
        main = folder / "main.typ"
        main.write_text(design + write(TypstWriter(folder, linked)), encoding="utf-8")
        return typst.compile(str(main), font_paths=[name], format=kind)


def _culprit(chapter: Chapter) -> str:
    """The first cell that Typst refuses on its own."""

    def write(cell: Tag, writer: TypstWriter) -> str:
        return f"#{writer.content(chapter, [cell])}"

    for cell in chapter.cells:
        try:
            _compile([], partial(write, cell))
        except RuntimeError:
            return chapter.where(cell)
    return chapter.path.name


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]

"""The steps of a build, from notebooks to files."""

import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from relkit.course.handouts import Edition, pdf, web
from relkit.course.handouts.chapter import Chapter, flatten
from relkit.course.kernel import run_notebook
from relkit.course.lessons import CourseError, read_notebook
from relkit.course.saving import write_whole

BOOK, SHEET = "book", "formula-sheet"
_SHARP_FIGURES = ["--InlineBackend.figure_formats=retina"]


def build(paths: Sequence[Path], out: Path, edition: Edition) -> list[Path]:
    _check_names(paths)
    _check_writable(out)
    cells = [sum(cell.cell_type == "code" for cell in read_notebook(path).cells) for path in paths]
    files: dict[str, bytes] = {}
    chapters: list[Chapter] = []
    notes: list[str] = []
    layout = "{percentage:3.0f}% |{bar:24}| {elapsed}  {desc}"
    with tqdm(total=sum(cells) + len(paths) + 1, bar_format=layout, mininterval=0.5) as progress:
        for path in paths:
            progress.set_description_str(path.stem)
            notebook = run_notebook(path, edition.environment, progress.update, _SHARP_FIGURES)
            chapter = flatten(notebook, path, edition)
            files[edition.file_name(path.stem, "pdf")] = pdf.handout(chapter, edition)
            files[edition.file_name(path.stem, "html")] = web.page(chapter, edition, paths)
            chapters.append(chapter)
            notes += chapter.notes
            progress.update()
        progress.set_description_str("the book")
        files[edition.file_name(BOOK, "pdf")] = pdf.book(chapters, edition)
        if summarised := [chapter for chapter in chapters if chapter.summary]:
            files[f"{SHEET}.pdf"], pages = pdf.formula_sheet(summarised)
            if pages > pdf.SHEET_PAGES:
                notes.append(f"The formula sheet takes {pages} pages even in small type; shorten a summary.")
        else:
            notes.append("There is no formula sheet, because no cell is tagged `summary`.")
        progress.update(progress.total - progress.n)
    for note in notes:
        print(note, file=sys.stderr)
    return _write(files, out)


def _check_names(paths: Sequence[Path]) -> None:
    stem, count = Counter([BOOK, SHEET, *(path.stem.casefold() for path in paths)]).most_common(1)[0]
    if count > 1:
        raise CourseError(f"Two handouts would be called {stem}.pdf; rename the notebook {stem}.ipynb.")


def _check_writable(out: Path) -> None:
    """Find out before the lessons are run, not after."""
    existing = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    try:
        with tempfile.TemporaryFile(dir=existing):
            pass
    except OSError as error:
        raise CourseError(
            f"Handouts cannot be written to {out} ({error.strerror}); give --out a folder you can write to."
        ) from None


def _write(files: dict[str, bytes], out: Path) -> list[Path]:
    for name, content in files.items():
        try:
            out.mkdir(parents=True, exist_ok=True)
            write_whole(out / name, content)
        except OSError as error:
            raise CourseError(
                f"{out / name} cannot be written ({error.strerror}); close it if it is open, and try again."
            ) from None
    return [out / name for name in files]

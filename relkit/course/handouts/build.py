"""The steps of a build, from notebooks to files."""

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from tqdm import tqdm

from relkit.course.handouts import exam, pdf, slides, web
from relkit.course.handouts.chapter import Chapter, flatten
from relkit.course.handouts.edition import Edition
from relkit.course.handouts.markup import element
from relkit.course.kernel import run_notebook
from relkit.course.lessons import CourseError, read_notebook
from relkit.course.saving import write_whole

BOOK, SHEET = "book", "formula-sheet"
_SHARP_FIGURES = "--InlineBackend.figure_formats=retina"


def build(paths: Sequence[Path], out: Path, edition: Edition, binder: web.Binder = None) -> list[Path]:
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
            environment = edition.environment | {"RELKIT_LESSON": str(path.resolve())}
            extension = f"--ext=relkit.course.handouts.{'exam' if edition.exam else 'recorder'}"
            notebook = run_notebook(path, environment, progress.update, [_SHARP_FIGURES, extension])
            if edition.exam:
                paper, remarks = exam.paper(notebook, path, edition)
                files |= paper
                notes += remarks
                continue
            chapter = flatten(notebook, path, edition)
            if edition.slides:
                files[edition.file_name(path.stem, "html")] = slides.deck(chapter, notebook, edition)
            else:
                files |= _data_files(chapter)
                files[edition.file_name(path.stem, "pdf")] = pdf.handout(chapter, edition)
                files[edition.file_name(path.stem, "html")] = web.page(chapter, edition, paths, binder)
            chapters.append(chapter)
            notes += chapter.notes
            progress.update()
        if not (edition.slides or edition.exam):
            progress.set_description_str("the book")
            notes += _add_book(files, chapters, out, edition)
        progress.update(progress.total - progress.n)
    if edition.seed is not None and (edition.solutions or any(out.glob("*-solutions.*"))):
        notes.append(f"{out} holds a key, so do not publish the whole folder.")
    for note in notes:
        print(note, file=sys.stderr)
    return _write(files, out)


def _data_files(chapter: Chapter) -> dict[str, bytes]:
    """The data files that the text names, such as the design study's records, each made a link."""
    files = {}
    folder, spare = chapter.path.parent, Path(tempfile.gettempdir()).resolve()
    for name in chapter.select(":not(pre, a) > code"):
        if re.fullmatch(r".{1,200}\.(csv|tsv|xlsx)", name.get_text()):
            file = (folder / name.get_text()).resolve()
            # A lesson in a read-only folder writes its files to a temporary one.
            root = folder if file.is_relative_to(folder) else spare
            if file.is_relative_to(root) and file.is_file():
                name.string = file.relative_to(root).as_posix()
                files[name.get_text()] = file.read_bytes()
                name.wrap(element("a", href=quote(name.get_text()), download=""))
    return files


def _add_book(files: dict[str, bytes], chapters: Sequence[Chapter], out: Path, edition: Edition) -> list[str]:
    """Add the book, the formula sheet and the index. Returns any notes for the instructor."""
    notes = []
    downloads = {edition.file_name(BOOK, "pdf"): "The whole book"}
    files[edition.file_name(BOOK, "pdf")] = pdf.book(chapters, edition)
    if summarised := [chapter for chapter in chapters if chapter.summary]:
        files[f"{SHEET}.pdf"], _ = pdf.formula_sheet(summarised)
        downloads[f"{SHEET}.pdf"] = "Formula sheet"
    else:
        notes.append("There is no formula sheet, because no cell is tagged `summary`.")
    return notes + _add_index(files, web.index(chapters, edition, downloads), out, edition)


def _add_index(files: dict[str, bytes], index: bytes, out: Path, edition: Edition) -> list[str]:
    """Add the edition's index, unless a notebook has its name. Returns any note for the instructor."""
    own, front = out / edition.file_name(web.INDEX, "html"), out / f"{web.INDEX}.html"
    if own.name not in files and own.is_file() and web.GENERATOR.encode() not in own.read_bytes():
        return [f"{own} is not relkit's, so it was kept; remove it to get a list of the lessons."]
    files.setdefault(own.name, index)
    # A host looks for index.html, so the first students' edition keeps it until the plain one is built.
    replaceable = [index.read_bytes() for index in out.glob("index*-solutions.html")]
    replaceable += [own.read_bytes()] if own.is_file() else []
    if not edition.solutions and (not front.exists() or front.read_bytes() in replaceable):
        files[front.name] = files[own.name]
    return []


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
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            write_whole(out / name, content)
        except OSError as error:
            raise CourseError(
                f"{out / name} cannot be written ({error.strerror}); close it if it is open, and try again."
            ) from None
    return [out / name for name in files]

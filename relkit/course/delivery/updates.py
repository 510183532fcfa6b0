"""Bringing a student's folder up to the installed edition, without touching anything that they changed.

The folder keeps a record of what each file looked like in every edition that it was given. Release 0.1.0 kept
none, so `released.json` is the record that it would have kept.

Each file is replaced in one step. An edition is recorded as known before its files are written, and as given
only afterwards, so a start that is killed at any point is finished by the next.
"""

import json
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import nbformat
from filelock import FileLock

from relkit.course.delivery.carrying import NOTE, carry, digest, mark, written
from relkit.course.lessons import CourseError, read_notebook
from relkit.course.saving import as_bytes, remove_drafts, strip_widgets, write_whole

RECORD = ".relkit-editions.json"
RELEASED = Path(__file__).with_name("released.json")
LOCK_SECONDS = 60


@dataclass
class History:
    """One file's editions, each as its `outline`."""

    known: list[str] = field(default_factory=list)
    given: str = ""  # the last one that was put in the folder, in the file's place or beside it
    given_bytes: str = ""  # its digest, which also changes with the saved outputs
    beside: list[str] = field(default_factory=list)  # the copies that were made to stand beside the file
    carried: dict[str, list[str]] = field(default_factory=dict)  # by copy: the marks of the cells put in it


@dataclass
class News:
    """What was done, with paths relative to the folder."""

    copied: list[Path] = field(default_factory=list)
    replaced: list[Path] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def outline(path: Path) -> str | None:
    """`id:mark` for each cell of a notebook, or another file's digest. None if it cannot be read."""
    with suppress(OSError, CourseError, AttributeError, TypeError):
        if path.is_file():
            return _outline(read_notebook(path)) if path.suffix == ".ipynb" else digest(path.read_bytes())
    return None


def _outline(notebook: nbformat.NotebookNode) -> str:
    return " ".join(f"{cell.id}:{mark(cell)}" for cell in written(notebook))


def _cells(outline: str) -> list[tuple[str, str]]:
    return [cell.rpartition(":")[::2] for cell in outline.split()]


def _is_among(outline: str | None, editions: list[str]) -> bool:
    """Ids do not count, since some editors change them."""
    marks = ([each for _, each in _cells(text)] for text in editions)
    return outline is not None and [each for _, each in _cells(outline)] in marks


def update_folder(source: Path, folder: Path) -> News:
    """Give the folder what it lacks of the course in `source`, and the new edition of what it has."""
    folder.mkdir(parents=True, exist_ok=True)
    news = News()
    if folder.samefile(source):
        return news
    name = digest(os.fsencode(f"{Path.home()}|{folder.resolve()}"))
    with FileLock(Path(tempfile.gettempdir()) / f"relkit-{name}.lock", timeout=LOCK_SECONDS):
        update = _Update(folder, news)
        for original in sorted(source.rglob("*")):
            relative = original.relative_to(source)
            hidden = any(part.startswith((".", "__", "relkit-progress")) for part in relative.parts)
            if original.is_file() and not hidden:
                try:
                    update.bring(original, relative)
                except OSError as error:
                    if not (folder / RECORD).exists():
                        raise
                    news.remarks.append(f"{relative.as_posix()} cannot be updated ({error.strerror}).")
    return news


class _Update:
    def __init__(self, folder: Path, news: News) -> None:
        self.folder, self.news = folder, news
        self.record = _read_record(RELEASED) | _read_record(folder / RECORD)
        remove_drafts(folder / RECORD)

    def save(self) -> None:
        record = {name: asdict(history) for name, history in self.record.items()}
        content, path = (json.dumps(record, indent=1) + "\n").encode(), self.folder / RECORD
        if not path.is_file() or path.read_bytes() != content:
            write_whole(path, content)

    def bring(self, original: Path, relative: Path) -> None:
        path, content = self.folder / relative, original.read_bytes()
        history = self.record.setdefault(relative.as_posix(), History())
        new = outline(original) or ""
        history.known = list(filter(None, dict.fromkeys([*history.known, history.given, new])))
        self.save()
        remove_drafts(path)

        theirs = outline(path)
        is_missing = not os.path.lexists(path)
        is_untouched = _is_among(theirs, history.known) and not path.is_symlink()
        is_current = _is_among(theirs, [new])
        is_changed = not (is_missing or is_untouched or is_current)
        is_stale = not is_current or history.given_bytes != digest(content)
        copies = _copies_beside(path)
        if not _is_among(new, [history.given]) and (is_changed or copies):
            beside = self._put_beside(original, path, history, copies)
            state = "cannot be read" if theirs is None else "has your changes"
            kept = f"{state}, so it is left alone" if is_changed else "has a copy with your work"
            self.news.remarks.append(f"{relative.as_posix()} {kept}; its new edition is {beside}.")
        if is_missing:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)
            self.news.copied.append(relative)
        elif is_untouched and is_stale and path.read_bytes() != content:
            write_whole(path, content)
            self.news.replaced.append(relative)
        history.given, history.given_bytes = new, digest(content)
        self.save()

    def _put_beside(self, original: Path, path: Path, history: History, copies: dict[int, Path]) -> str:
        """Write the new edition, with the work from the student's file and from earlier such copies."""
        number = max(copies, default=0)
        # The last copy can go if it is as it was made: all that it holds is carried to the new one.
        if not (copies and _is_among(outline(copies[number]), history.beside)):
            number += 1
        target = path.with_stem(f"{path.stem}-updated" + f"-{number}" * (number > 1))
        content = original.read_bytes()
        made = digest(content)
        if path.suffix == ".ipynb":
            edition = read_notebook(original)
            history.carried[target.name] = _gather([*reversed(copies.values()), path], history, edition)
            made = _outline(edition)
            edition.cells.insert(0, nbformat.v4.new_markdown_cell(NOTE, id="new-edition"))
            strip_widgets(edition)
            content = as_bytes(edition)
        history.beside = list(dict.fromkeys([*history.beside, made]))
        self.save()
        remove_drafts(target)
        write_whole(target, content)
        return target.name + ", with your answers and cells" * (made != outline(original))


def _gather(files: list[Path], history: History, edition: nbformat.NotebookNode) -> list[str]:
    """Carry the work in these files, the newest first, into the edition. Returns the marks of their cells.

    What a file has passed on to a newer one is taken from there alone, as it may have been corrected since.
    """
    course = {cell for known in history.known for cell in _cells(known)}
    passed_on: set[str] = set()
    seen: set[str] = set()
    for file in files:
        if (theirs := outline(file)) is not None:
            marks = {each for _, each in _cells(theirs)}
            # It was made from the edition that is most like it. Of equals, the oldest hides no correction.
            is_latest = file == files[0] and (len(files) > 1 or not history.beside)
            editions = [history.given] * is_latest + history.known
            base = max(editions, key=lambda known: len(marks & {each for _, each in _cells(known)}))
            carry(read_notebook(file), edition, dict(_cells(base)), course, passed_on)
            as_made = [each for copy in history.beside for _, each in _cells(copy)]
            passed_on.update(history.carried.get(file.name, as_made))
            seen |= marks
    return sorted(seen - {each for _, each in course})


def _copies_beside(path: Path) -> dict[int, Path]:
    """`NAME-updated`, `NAME-updated-2` and so on, by number, in the order in which they were made."""
    pattern = re.compile(rf"{re.escape(path.stem)}-updated(?:-(\d+))?{re.escape(path.suffix)}", re.I)
    matches = filter(None, (pattern.fullmatch(other.name) for other in path.parent.glob("*")))
    return dict(sorted((int(match[1] or 1), path.with_name(match[0])) for match in matches))


def _read_record(path: Path) -> dict[str, History]:
    """Nothing if it is missing or damaged: files that are no longer recognised are then left alone."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        record = {name: History(**entry) for name, entry in json.loads(path.read_bytes()).items()}
        texts = (text for h in record.values() for text in h.known + h.beside + [h.given, h.given_bytes])
        marks = (each for h in record.values() for cells in h.carried.values() for each in cells)
        if all(isinstance(text, str) for text in (*texts, *marks)):
            return record
    return {}

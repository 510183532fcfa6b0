"""`relkit report`: what a class got wrong, from the progress records that it hands in."""

import io
import re
import textwrap
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from relkit.course.exercises import record
from relkit.course.exercises.registry import lesson_of
from relkit.course.exercises.writing import to_plain
from relkit.course.lessons import CourseError, shipped_lessons, sources_in, title_of

Record = dict[str, record.Work]

MISTAKES = 3  # the most that are shown for an item
LARGEST_RECORD, LARGEST_ARCHIVE, DEEPEST = 5e6, 5e8, 3  # bytes, bytes, and archives within archives
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def class_report(folder: Path) -> tuple[str, list[str]]:
    """The report; and apart from it, since paths may name students, a line for each skipped file."""
    if not folder.exists():
        raise CourseError(f"There is no folder or zip file at {folder}; check the path.")
    found = dict(_read(folder, str(folder)))
    skipped = [_as_text(f"Skipped {place}: {why}.") for place, why in found.items() if isinstance(why, str)]
    handed_in = [work for work in found.values() if isinstance(work, dict)]
    if not handed_in:
        raise CourseError("\n".join([f"{folder} holds no progress record ({record.FILE}).", *skipped]))
    records = _latest(handed_in)
    lines = [f"Records: {len(records)}"]
    if copies := len(handed_in) - len(records):
        lines.append(f"Copies or earlier states of those records, not counted: {copies}")
    if skipped:
        lines.append(f"Files skipped: {len(skipped)}")
    if any(work.first == "unknown" for each in records for work in each.values()):
        lines.append("Work from an older relkit has no first try and no mistakes. It counts under Solved.")
    lessons: dict[str, dict[str, list[record.Work]]] = defaultdict(lambda: defaultdict(list))
    for each in records:
        for name, work in each.items():
            if work.result or work.date:
                lessons[lesson_of(name)][name].append(work)
    for lesson in sorted(lessons):
        lines += ["", *_lesson(lesson, lessons[lesson])]
    return "\n".join(lines), skipped


def _read(path: Any, place: str, depth: int = -1) -> Iterator[tuple[str, Record | str]]:
    """Each record under a path, on disk or in an archive, or else the reason why a file is skipped.

    `depth` is how many archives hold the path, and -1 for the path that was given.
    """
    try:
        if path.is_dir():
            for child in sorted(path.iterdir(), key=lambda child: child.name):
                is_link = isinstance(child, Path) and child.is_symlink() and child.is_dir()
                if not (child.name.startswith((".", "__MACOSX")) or is_link):
                    yield from _read(child, f"{place}/{child.name}", max(depth, 0))
            return
        size = path.stat().st_size if isinstance(path, Path) else path.root.getinfo(path.at).file_size
        is_archive = path.name.lower().endswith(".zip") and depth < DEEPEST
        if is_archive and isinstance(path, Path):
            with zipfile.ZipFile(path) as archive:
                members = _read(zipfile.Path(archive), "", 1)
                yield from ((place + x, y) for x, y in members if depth < 0 or not _is_unpacked(path, x, y))
        elif is_archive and size < LARGEST_ARCHIVE:
            yield from _read(zipfile.Path(zipfile.ZipFile(io.BytesIO(path.read_bytes()))), place, depth + 1)
        elif 0 < size < LARGEST_RECORD:
            yield place, record.read(path)
        else:
            yield place, "it is too large to be a progress record" if size else "it is empty"
    except record.Newer:
        yield place, "it comes from a newer relkit"
    except ValueError:
        yield place, "it is damaged, or is not a progress record"
    except _UNREADABLE as error:
        yield (
            place,
            f"it cannot be opened ({getattr(error, 'strerror', None) or 'damaged, or has a password'})",
        )


def _is_unpacked(archive: Path, member: str, content: Record | str) -> bool:
    """A download often lies beside the folder that it was unpacked to, which is read too."""
    files = [Path(f"{folder}{member}") for folder in (archive.parent, archive.with_suffix(""))]
    return any(content == found for file in files if file.is_file() for _, found in _read(file, ""))


def _latest(records: list[Record]) -> list[Record]:
    """Without those whose every item was begun in the same millisecond as in a later one: they are copies."""
    kept: list[tuple[Record, set[tuple[str, str]]]] = []
    for each in sorted(records, key=lambda r: max((w.date for w in r.values()), default=""), reverse=True):
        begun = {(name, work.first_date) for name, work in each.items() if "." in work.first_date}
        if not (begun and any(begun <= later for _, later in kept)):
            kept.append((each, begun))
    return [each for each, _ in kept]


def _lesson(lesson: str, items: dict[str, list[record.Work]]) -> Iterator[str]:
    """A row for each item, in the lesson's order, with its commonest mistakes under it."""
    notebook = next((path for path in shipped_lessons() if lesson_of(path.stem) == lesson), None)
    asked = re.findall(r'"([^"]+)"', "".join(sources_in(notebook, "code"))) if notebook else []
    yield title_of(notebook) if notebook else _as_text(lesson)
    yield f"  {'':38}{'Right at first try':>18}{'Solved':>12}"
    for name in sorted(items, key=lambda name: (asked.index(name) if name in asked else len(asked), name)):
        works = items[name]
        known = [work for work in works if work.first != "unknown"]
        firsts = [work.first == "solved" for work in known if work.first]
        first = f"{sum(firsts)} of {len(firsts)}" if firsts else "-"
        solved = f"{sum(work.result == 'solved' for work in works)} of {len(works)}"
        yield f"  {_as_text(name):38}{first:>18}{solved:>12}"
        words = {_without_numbers(slip): slip for work in works for slip in work.slips}
        counts = Counter(kind for work in works for kind in sorted({*map(_without_numbers, work.slips)}))
        among = sum(work.first != "unknown" or bool(work.slips) for work in works)
        for kind, count in counts.most_common(MISTAKES):
            line = _as_text(f"{count} of {among}: {to_plain(words[kind][:600])}")
            yield textwrap.fill(line, 100, initial_indent=" " * 6, subsequent_indent=" " * 8)


def _without_numbers(slip: str) -> str:
    """An exercise's reply may quote the student's own numbers. A question's opens with the option."""
    return slip if slip.startswith("“") else re.sub(r"\$[^$]*\d\.\d[^$]*\$|\d[\d.,]*", "#", slip)


def _as_text(text: str) -> str:
    """One line, with nothing that a terminal would act on."""
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(text.split()))

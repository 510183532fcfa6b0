"""What a student has answered, kept in one small file beside the lessons. docs/practice.md has its format."""

import json
import os
import tempfile
from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any

from relkit.course.lessons import course_folder, notebooks_in
from relkit.course.saving import write_whole

from .draws import digest
from .files import here, sources_in

FILE = "relkit-progress.json"
VERSION = 2
LOCK_SECONDS = 10
RESULTS = ("solved", "missed")


@dataclass
class Box:
    """What an answer box holds. `ended` is "solved", or "shown" if the solution was opened first."""

    seed: int | str | None = None
    entries: list[str] = field(default_factory=list)  # one for each step
    done: list[bool] = field(default_factory=list)  # whether each was right
    ended: str = ""


@dataclass
class Work:
    """All that is kept of one exercise or question."""

    result: str = ""  # of the latest try: "solved", "missed", or nothing if it has only been started
    first: str = ""  # of the first try, likewise; "unknown" if version 1 of the record had it
    first_date: str = ""
    date: str = ""
    slips: list[str] = field(default_factory=list)
    boxes: dict[str, Box] = field(default_factory=dict)  # by the seed that the lesson's cell gave, if any


@dataclass(frozen=True)
class News:
    """One try. Its `box` belongs at `place`; a problem in a review has no place, and is not restored."""

    name: str
    result: str = ""
    slip: str = ""
    place: str | None = None
    box: Box | None = None  # None empties the place
    date: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="milliseconds"))

    def add_to(self, record: dict[str, Work]) -> None:
        work = record.setdefault(self.name, Work())
        work.result, work.first = self.result or work.result, work.first or self.result
        if self.result or (self.box and any(self.box.entries)):
            work.first_date, work.date = work.first_date or self.date, self.date
        if self.slip and self.slip not in work.slips:
            work.slips.append(self.slip)
        if self.place is None:
            return
        old, new = work.boxes.pop(self.place, None), self.box
        if old and new and (old.seed, len(old.entries)) == (new.seed, len(new.entries)):
            # A step that this try knows nothing of stays, as it may come from another notebook.
            latest = [new if entry else old for entry in new.entries]
            entries = [box.entries[i] for i, box in enumerate(latest)]
            done = [box.done[i] for i, box in enumerate(latest) if box.done]
            new = replace(new, entries=entries, done=done)
        if new:
            work.boxes[self.place] = new


class Newer(Exception):
    """The file was written by a later release, and must be left as it is."""


_unsaved: dict[Path, list[News]] = defaultdict(list)  # by folder: what only this kernel knows
_told: set[tuple[Path, str]] = set()


def keep(news: News) -> str:
    """Note a try. Returns a paragraph to add to the reply if there is new trouble, or nothing."""
    folder = here()
    _unsaved[folder].append(news)
    trouble = _bring_up_to_date(folder)[1] if _has_record(folder) else ""
    if not trouble or (folder, trouble) in _told:
        return ""
    _told.add((folder, trouble))
    return f"\n\n*{trouble}*"


def current() -> tuple[dict[str, Work], str]:
    """The work on each name that was tried, and a sentence on any trouble with the file."""
    folder = here()
    if _has_record(folder):
        return _bring_up_to_date(folder)
    return _with_news({}, folder), (
        "No record is kept here, so this shows only what you answered since Python started. "
        "A notebook in the folder of your lessons sees it all."
    )


def saved_work(name: str) -> Work:
    """The work on one name. A damaged file is left for the next answer to report."""
    try:
        saved = read(here() / FILE) if _has_record(here()) else {}
    except (OSError, ValueError, Newer):
        saved = {}
    return _with_news(saved, here()).get(name, Work())


def saved_box(name: str, place: str) -> Box | None:
    return saved_work(name).boxes.get(place)


def _with_news(record: dict[str, Work], folder: Path) -> dict[str, Work]:
    for news in _unsaved[folder]:
        news.add_to(record)
    return record


def _has_record(folder: Path) -> bool:
    names = [FILE, *(lesson.name for lesson in notebooks_in(course_folder()))]
    return os.environ.get("RELKIT_PROGRESS") != "off" and (
        any(os.path.exists(folder / name) for name in names)
        or any(sources_in(folder, suffix) for suffix in (".md", ".py"))
    )


def _bring_up_to_date(folder: Path) -> tuple[dict[str, Work], str]:
    """Read the file and add this kernel's news to it, while no other kernel can."""
    from filelock import FileLock

    path = folder / FILE
    lock = Path(tempfile.gettempdir()) / f"relkit-{digest(f'{Path.home()}|{path}'):x}.lock"
    saved: dict[str, Work] = {}
    trouble = ""
    try:
        with FileLock(lock, timeout=LOCK_SECONDS):
            try:
                saved = read(path)
            except ValueError:
                kept = _set_aside(path)
                trouble = f"Your progress record was damaged. It is set aside as `{kept}`, and begun again."
            if _unsaved[folder]:
                write_whole(path, _as_bytes(_with_news(saved, folder)))
                _unsaved[folder].clear()
    except Newer:
        trouble = f"`{FILE}` comes from a newer relkit, so it is left alone; upgrade to go on recording."
    except OSError as error:
        cause = error.strerror or "another notebook is holding it"
        trouble = f"Your progress cannot be saved in this folder ({cause}). Answers are still checked."
    return _with_news(saved, folder), trouble


def _as_bytes(record: dict[str, Work]) -> bytes:
    work = {name: asdict(record[name]) for name in sorted(record)}
    results = {name: result for name in work if (result := work[name].pop("result"))}
    return (json.dumps({"version": VERSION, "results": results, "work": work}, indent=1) + "\n").encode()


def read(path: Path) -> dict[str, Work]:
    """The work in a file of either version; none if there is no file. A damaged one is a ValueError."""
    if not path.exists():
        return {}
    try:
        match json.loads(path.read_bytes()):
            case {"version": int(version)} if version > VERSION:
                raise Newer
            case {"version": 1 | 2, "results": dict(results)} as content:
                details = content.get("work", {})
                if all(result in RESULTS for result in results.values()):
                    unknown = {"first": "unknown"}
                    return {x: _work(results.get(x, ""), details.get(x, unknown)) for x in results | details}
    except (TypeError, AttributeError, RecursionError):
        pass
    raise ValueError("not a progress record")


def _work(result: str, details: dict[str, Any]) -> Work:
    boxes = {place: Box(**box) for place, box in details.get("boxes", {}).items()}
    work = replace(Work(result, **details), boxes=boxes)
    texts = [work.first, work.first_date, work.date] + work.slips
    for box in work.boxes.values():
        texts += [box.ended] + box.entries
        if not isinstance(box.seed, int | str | None) or len(box.done + []) not in (0, len(box.entries)):
            raise TypeError
    if not all(isinstance(text, str) for text in texts):
        raise TypeError
    return work


def _set_aside(path: Path) -> str:
    names = (path.with_name(f"{path.stem}-damaged-{n}.json") for n in count(1))
    return path.rename(next(name for name in names if not name.exists())).name

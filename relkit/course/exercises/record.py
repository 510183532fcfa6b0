"""What a student has solved and missed, kept in one small file beside the lessons."""

import json
import os
import tempfile
from collections import defaultdict
from itertools import count
from pathlib import Path

from relkit.course.lessons import course_folder, notebooks_in
from relkit.course.saving import write_whole

from .draws import digest

FILE = "relkit-progress.json"
VERSION = 1
LOCK_SECONDS = 10

Results = dict[str, str]  # from the name of an exercise or question to "solved" or "missed"

_unsaved: dict[Path, Results] = defaultdict(dict)  # by folder: what only this kernel knows
_told: set[tuple[Path, str]] = set()


class _Newer(Exception):
    """The file was written by a later release, and must be left as it is."""


def keep(name: str, solved: bool) -> str:
    """Note a result. Returns a paragraph to add to the reply if there is news of trouble, or nothing."""
    folder = _here()
    _unsaved[folder][name] = "solved" if solved else "missed"
    trouble = _bring_up_to_date(folder)[1] if _has_record(folder) else ""
    if not trouble or (folder, trouble) in _told:
        return ""
    _told.add((folder, trouble))
    return f"\n\n*{trouble}*"


def results() -> tuple[Results, str]:
    """The latest result for each name that was tried, and a sentence on any trouble with the file."""
    folder = _here()
    if _has_record(folder):
        return _bring_up_to_date(folder)
    return dict(_unsaved[folder]), (
        "No record is kept here, so this shows only what you answered since Python started. "
        "A notebook in the folder of your lessons sees it all."
    )


def _here() -> Path:
    try:
        return Path.cwd()
    except OSError:  # the folder was deleted under the kernel
        return Path()


def _has_record(folder: Path) -> bool:
    lessons = notebooks_in(course_folder())
    wanted = os.environ.get("RELKIT_PROGRESS") != "off"
    return wanted and any(os.path.exists(folder / lesson.name) for lesson in lessons)


def _bring_up_to_date(folder: Path) -> tuple[Results, str]:
    """Read the file and add this kernel's news to it, while no other kernel can."""
    from filelock import FileLock

    path, news = folder / FILE, _unsaved[folder]
    lock = Path(tempfile.gettempdir()) / f"relkit-{digest(f'{Path.home()}|{path}'):x}.lock"
    saved: Results = {}
    trouble = ""
    try:
        with FileLock(lock, timeout=LOCK_SECONDS):
            try:
                saved = _read(path)
            except (ValueError, RecursionError):
                kept = _set_aside(path)
                trouble = f"Your progress record was damaged. It is set aside as `{kept}`, and begun again."
            written = dict(news)
            if saved | written != saved:
                content = {"version": VERSION, "results": dict(sorted((saved | written).items()))}
                write_whole(path, (json.dumps(content, indent=1) + "\n").encode())
            saved |= written
            for name in written:
                news.pop(name, None)
    except _Newer:
        trouble = f"`{FILE}` comes from a newer relkit, so it is left alone; upgrade to go on recording."
    except OSError as error:
        cause = error.strerror or "another notebook is holding it"
        trouble = f"Your progress cannot be saved in this folder ({cause}). Answers are still checked."
    return saved | news, trouble


def _read(path: Path) -> Results:
    """The results in the file, if there is one. A damaged file is a ValueError."""
    if not path.exists():
        return {}
    match json.loads(path.read_bytes()):
        case {"version": int(version)} if version > VERSION:
            raise _Newer
        case {"version": 1, "results": dict(saved)} if all(x in ("solved", "missed") for x in saved.values()):
            return saved
    raise ValueError("not a progress record")


def _set_aside(path: Path) -> str:
    names = (path.with_name(f"{path.stem}-damaged-{n}.json") for n in count(1))
    return path.rename(next(name for name in names if not name.exists())).name

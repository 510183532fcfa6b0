"""The course's version, which rises with every commit and needs no tags.

`0.2.20261224050454.108+g5252f8b` is the series, the time of the latest commit (UTC), the number of commits
and the commit's name. A shallow clone or an archive cannot count commits, so the time comes first; the count
tells apart commits made in the same second.

The build runs this file on its own, so it imports nothing from relkit.
"""

import subprocess
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

SERIES = "0.2"
ROOT = Path(__file__).resolve().parents[2]
ARCHIVED = "$Format:%ct %H$"  # `git archive` fills this in, as .gitattributes asks


def source_version() -> str:
    """The version of this clone or downloaded archive; `0.2.0` for files that have lost their history."""
    commits = [line.split() for line in _history() or [ARCHIVED] if not line.startswith("$")]
    if not commits:
        return f"{SERIES}.0"
    latest = max(int(seconds) for seconds, _ in commits)  # a clock that was set back must not lower it
    time = datetime.fromtimestamp(latest, UTC)
    return f"{SERIES}.{time:%Y%m%d%H%M%S}.{len(commits)}+g{commits[0][1][:7]}"


def _history() -> list[str]:
    """Each commit's time and name, the last first. A repository that lies around this folder is not ours."""
    command = ["git", f"--git-dir={ROOT / '.git'}", "rev-list", "--timestamp", "HEAD", "--"]
    try:
        return subprocess.run(command, capture_output=True, check=True, text=True).stdout.splitlines()
    except (OSError, subprocess.CalledProcessError):
        return []


def version() -> str:
    """The version that is running. An editable install follows its clone, whatever pip once noted."""
    is_source = (ROOT / "pyproject.toml").is_file() and (ROOT / "notebooks").is_dir()
    return source_version() if is_source else metadata.version("relkit-course")

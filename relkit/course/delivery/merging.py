"""Has nbgitpuller merge lessons cell by cell. Git runs this module with the files BASE, OURS and THEIRS.

nbgitpuller merges by lines, and prefers the student's. Running a lesson changes lines in every code cell, so
the parts of the instructor's change that lie near them would be dropped without a word.
"""

import shlex
import subprocess
import sys
from pathlib import Path

from relkit.course.delivery.carrying import carry, mark
from relkit.course.lessons import read_notebook
from relkit.course.saving import as_bytes, write_whole

ATTRIBUTE = "/notebooks/*.ipynb merge=relkit"


def prepare_clone(clone: Path) -> None:
    """Name this program as the merge driver for the lessons of a clone. No tracked file changes."""
    # Without -P, Python would import the clone's own relkit, which is half merged.
    by_cell = (
        f"{shlex.quote(sys.executable).replace('%', '%%')} -P -m relkit.course.delivery.merging %O %A %B"
    )
    # A person's merges stay git's own. nbgitpuller's go back to lines if this program cannot run.
    driver = (
        f'case "$GIT_CONFIG_PARAMETERS" in *nbgitpuller*) {by_cell} || git merge-file --ours %A %O %B;; '
        "*) git merge-file %A %O %B;; esac"
    )
    config = ["git", "config", "--file", str(clone / ".git/config"), "merge.relkit.driver"]
    if subprocess.run(config, capture_output=True, text=True).stdout.strip() != driver:
        subprocess.run([*config, driver], capture_output=True, check=True)
    attributes = clone / ".git/info/attributes"
    present = attributes.read_bytes() if attributes.exists() else b""
    if ATTRIBUTE.encode() not in present:
        attributes.parent.mkdir(exist_ok=True)
        write_whole(attributes, f"{ATTRIBUTE}\n".encode() + present)  # later lines win


def merge(base: Path, ours: Path, theirs: Path) -> None:
    """Write over `ours` the whole of the instructor's new edition, with the student's work in it."""
    old, work, edition = map(read_notebook, (base, ours, theirs))
    before = {cell.id: mark(cell) for cell in old.cells}
    carry(work, edition, before, {*before.items(), *((cell.id, mark(cell)) for cell in edition.cells)})
    write_whole(ours, as_bytes(edition))


if __name__ == "__main__":
    merge(*map(Path, sys.argv[1:]))

"""`relkit handouts`: lessons as PDF and as a web course, made with no network.

A lesson is run, and flattened to a `Chapter` of plain HTML (chapter.py, markup.py). pandoc translates its
formulas (formulas.py). web.py makes it a page, and pdf.py sets it with Typst. build.py writes the files.
While the lesson runs, recorder.py adds explorers' frames (frames.py) and exercises' replies (marking.py) to
its outputs, and the scripts/ show them. slides.py and exam.py make a deck and an exam paper of a chapter.
"""

from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from relkit.course.handouts.edition import Edition
from relkit.course.handouts.links import binder_link, check_ref, parse_repository
from relkit.course.lessons import CourseError, find_lessons

_EXTRA = ("bs4", "html5lib", "pypandoc", "tqdm", "typst")


def make_handouts(
    lessons: Sequence[str], out: Path, edition: Edition, repo: str | None = None, ref: str | None = None
) -> list[Path]:
    """Write the handouts and return their paths. If any lesson fails, nothing is written.

    With the address of a `repo`, each page links to its notebook there, on Binder.
    """
    if missing := [module for module in _EXTRA if find_spec(module) is None]:
        raise CourseError(
            f"Handouts need the handouts extra (missing: {', '.join(missing)}); in the course's repository, "
            'run pip install ".[handouts]", or from anywhere, '
            'pip install "relkit-course[handouts] @ git+URL" with the repository\'s URL.'
        )
    if edition.seed == "" or (isinstance(edition.seed, int) and edition.seed < 0):
        raise CourseError(f"--seed must be a whole number from 0 up, or a name, got {edition.seed!r}.")
    if edition.exam and edition.seed is None:
        raise CourseError("--exam needs a --seed that students cannot guess; its key needs the same one.")
    if edition.exam and (edition.slides or repo):
        raise CourseError("--exam makes a paper only, so leave out --slides and --repo.")
    if repo is None and ref is not None:
        raise CourseError("--ref is for the Binder links, so give their repository too, with --repo URL.")
    check_ref(ref)
    binder = None if repo is None else partial(binder_link, parse_repository(repo), ref)
    from relkit.course.handouts.build import build

    return build(find_lessons(lessons), out.expanduser(), edition, binder)

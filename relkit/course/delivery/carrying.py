"""Carrying a student's own cells and answers into a new edition of a lesson.

An edit to a cell of the lesson stays in place, unless the new edition changes the same lines. Any other cell
goes where it stood: after the same exercise, or the same cell of the lesson. It goes to the end instead if it
could not run there, or would change a variable that the lesson goes on to use.
"""

import copy
import hashlib
import json
import re
import symtable
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import count, islice, product
from typing import NamedTuple

from nbformat import NotebookNode, from_dict

from relkit.course.lessons import has_tag

HEADING = (
    "## Your cells from an earlier edition\n\n"
    "Here are your versions of the lesson's own cells, and any of your cells that could not run further up."
)
NOTE = (
    "> **This is a new edition of the lesson, with your own cells and changes added.** Your earlier file is "
    "beside it, unchanged. Go on working here. Anything of yours that did not fit is in the last section."
)
SLIDE_TYPES = ("", "-", "slide", "subslide", "fragment", "notes", "skip")
_EXERCISE = re.compile(r"""^(\w+) *= *rk\.exercise\(\s*["']([^"']+)["']([^()]*)\)""", re.M)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def mark(cell: NotebookNode) -> str:
    """What a person has put in a cell. Running, folding and saving leave it the same."""
    return _mark(cell, cell.source, cell.metadata.get("slideshow", {}).get("slide_type") or "")


def _mark(cell: NotebookNode, source: str, slide: str) -> str:
    return digest(json.dumps([cell.cell_type, source, cell.metadata.get("tags") or [], slide]).encode())


def written(notebook: NotebookNode) -> list[NotebookNode]:
    """The cells that hold something: Shift+Enter in the last cell adds an empty one."""
    return [cell for cell in notebook.cells if cell.source.strip() not in ("", NOTE)]


def carry(
    work: NotebookNode,
    edition: NotebookNode,
    base: Mapping[str, str],
    course: Collection[tuple[str, str]],
    carried: Collection[str] = (),
) -> None:
    """Add the student's `work` to `edition`.

    `base` has the marks, by id, of the edition that they worked in, and `course` the (id, mark) of every cell
    of any edition. Cells whose marks are among `carried` were passed on before, and are left out.
    """
    lesson, cells = list(edition.cells), copy.deepcopy(written(work))
    ids, marks = {name for name, _ in course}, {*carried, *(each for _, each in course)}
    own = [mark(cell) not in marks and cell.source != HEADING for cell in cells]
    _keep_edits([cell for cell, is_own in zip(cells, own, strict=True) if is_own], cells, base, lesson)
    exercises = _follow_exercises(cells, own, lesson)
    present = {(cell.cell_type, cell.source) for cell in lesson}
    order = _Order(lesson, cells)
    placed: list[list[NotebookNode]] = [[] for _ in range(order.end + 1)]
    for i, cell in enumerate(cells):
        is_answer = has_tag(cell, "answer") or exercises & (order.names[i].reads | order.names[i].binds)
        if not own[i] or (cell.cell_type, cell.source) in present:
            order.pass_by(i)
        elif cell.id in ids and not is_answer:
            order.pass_by(i)
            cell.metadata = from_dict({})
            placed[order.place(i, last=True)].append(cell)
        else:
            placed[order.place(i)].append(cell)

    if placed[-1] and ("markdown", HEADING) not in present:
        placed[-1].insert(0, from_dict({"cell_type": "markdown", "metadata": {}, "source": HEADING}))
    taken = {cell.id for cell in lesson} | ids
    spare = (name for n in count(1) if (name := f"yours-{n}") not in taken)
    edition.cells = []
    for i, added in enumerate(placed):
        for cell in added:
            cell.id = next(spare)
        edition.cells += added + lesson[i : i + 1]


def _keep_edits(
    own: list[NotebookNode], cells: list[NotebookNode], base: Mapping[str, str], lesson: list[NotebookNode]
) -> None:
    """Put the student's edits into the lesson's cells, unless they use a variable of another exercise now."""
    before, now = ({found[:2] for cell in each for found in _exercises(cell)} for each in (cells, lesson))
    reassigned = {variable for variable, _ in before - now}
    places = {cell.id: i for i, cell in enumerate(lesson) if cell.id in base}
    for cell in own:
        if cell.id in places and not reassigned & set(re.findall(r"\w+", cell.source)):
            new = lesson[places[cell.id]]
            if cell.cell_type == new.cell_type and (source := _merged(cell, new, base[cell.id])) is not None:
                cell.update(source=source, metadata=new.metadata | cell.metadata)
                lesson[places[cell.id]] = copy.deepcopy(cell)


def _merged(edited: NotebookNode, new: NotebookNode, base: str) -> str | None:
    """The text with the changes of both cells; None if they changed the same lines.

    Only the mark of the earlier text is known. Wherever the two differ, one of them still has that text, so
    the choice of sides that gives the mark is the earlier text, and the opposite choice has every change.
    """
    a, b = edited.source.split("\n"), new.source.split("\n")
    blocks = [(b[k:m], a[i:j]) for _, i, j, k, m in SequenceMatcher(None, a, b).get_opcodes()]
    choices = [[(x, y), (y, x)][: 1 + (x != y)] for x, y in blocks]
    for choice in islice(product(*choices), 256):
        earlier, merged = ("\n".join(line for pair in choice for line in pair[side]) for side in (0, 1))
        if any(_mark(cell, earlier, slide) == base for cell in (new, edited) for slide in SLIDE_TYPES):
            return merged
    return None


def _exercises(cell: NotebookNode) -> list[tuple[str, str, str]]:
    """The variable, name and seed of each exercise that a cell sets."""
    found = _EXERCISE.findall(cell.source) if cell.cell_type == "code" else []
    return [(variable, name, seed.strip(", \n")) for variable, name, seed in found]


def _follow_exercises(cells: list[NotebookNode], own: list[bool], lesson: list[NotebookNode]) -> set[str]:
    """Give exercises the variables that they have in the lesson, and return those variables.

    An exercise that the lesson no longer sets, or not with that seed, becomes the student's own if they
    used it, under a variable that the lesson does not use.
    """
    variables = {(name, seed): variable for cell in lesson for variable, name, seed in _exercises(cell)}
    taken = {name for cell in lesson for name in _names(cell).binds}
    renamed: dict[str, str] = {}
    dropped: dict[str, int] = {}
    for i, cell in enumerate(cells):
        for variable, name, seed in _exercises(cell):
            spare = variable
            while spare in taken:
                spare = f"my_{spare}"
            renamed[variable] = variables.get((name, seed), spare)
            dropped.pop(variable, None)
            if (name, seed) not in variables:
                dropped[variable] = i
        if cell.cell_type == "code":
            for variable in dropped.keys() & set(re.findall(r"\w+", cell.source)) if own[i] else ():
                own[dropped[variable]] = True
            cell.source = re.sub(r"(?<![\w.])\w+", lambda word: renamed.get(word[0], word[0]), cell.source)
    return set(renamed.values())


class _Names(NamedTuple):
    binds: set[str]
    reads: set[str]
    is_python: bool = True


def _names(cell: NotebookNode) -> _Names:
    """The notebook's variables that a cell sets, and those that it uses."""
    if cell.cell_type != "code":
        return _Names(set(), set())
    without_magics = re.sub(r"^%+time(it)? *|^[%!].*|\?+$", "", cell.source, flags=re.M)
    with suppress(SyntaxError, ValueError, RecursionError):
        scopes = [symtable.symtable(without_magics, "cell", "exec")]
        binds = {s.get_name() for s in scopes[0].get_symbols() if s.is_assigned() or s.is_imported()}
        for scope in scopes:
            scopes += scope.get_children()
        symbols = (symbol for scope in scopes for symbol in scope.get_symbols())
        return _Names(binds, {s.get_name() for s in symbols if s.is_global() and s.is_referenced()})
    return _Names(set(), set(re.findall(r"\w+", cell.source)), is_python=False)


def _still_needed(names: Sequence[_Names]) -> list[set[str]]:
    """Before each cell, and after the last: the variables whose values are yet to be used."""
    needed: list[set[str]] = [set()]
    for binds, reads, _ in reversed(names):
        needed.insert(0, needed[0] - binds | reads)
    return needed


class _Order:
    """Places for the student's cells, from the top down. Place n is after the lesson's first n cells."""

    def __init__(self, lesson: list[NotebookNode], cells: list[NotebookNode]) -> None:
        self.cells, self.names = cells, [_names(cell) for cell in cells]
        self.lesson = [_names(cell) for cell in lesson]
        self.needed = _still_needed(self.lesson)
        self.here, self.end = 0, len(lesson) + 1
        self.places: dict[object, int] = {("markdown", HEADING): self.end}
        # For each variable, the first place at which it has the value that the student saw.
        self.ready = {name: self.end for names in self.names for name in names.binds}
        self.own: set[str] = set()
        for place, cell in reversed(list(enumerate(lesson, 1))):
            self.places.update(dict.fromkeys(self._keys(cell), place))
            self.ready.update(dict.fromkeys(self.lesson[place - 1].binds, place))

    @staticmethod
    def _keys(cell: NotebookNode) -> list[object]:
        """What a cell is known by in another edition, the surest first."""
        return [*(name for _, name, _ in _exercises(cell)), (cell.cell_type, cell.source), cell.id]

    def pass_by(self, i: int) -> None:
        """Move to where the lesson has this cell, if it still has."""
        keys = [key for key in self._keys(self.cells[i]) if not str(key).startswith("yours-")]
        if place := next((self.places[key] for key in keys if key in self.places), None):
            self.here = place
            if place < self.end:
                self.ready.update(dict.fromkeys(self.lesson[place - 1].binds & self.names[i].binds, place))

    def place(self, i: int, last: bool = False) -> int:
        if _exercises(self.cells[i]):
            self.pass_by(i)
        binds, reads, is_python = self.names[i]
        waits_for = (reads - binds) | (reads | binds) & self.own
        place = max([self.here, *(self.ready.get(name, 0) for name in waits_for)])
        fails = not is_python or any(
            o.get("output_type") == "error" for o in self.cells[i].get("outputs", ())
        )
        if last or fails or place == self.end or binds & self.needed[place] - self._shared(i):
            place = self.end
        self.own |= binds
        self.ready.update(dict.fromkeys((reads | binds) & self.own, place))
        return place

    def _shared(self, i: int) -> set[str]:
        """What the lesson already took from this cell, in the student's copy."""
        later = zip(self.cells[i + 1 :], self.names[i + 1 :], strict=True)
        kept = [names for cell, names in later if (cell.cell_type, cell.source) in self.places]
        return _still_needed(kept)[0]

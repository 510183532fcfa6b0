"""What an exercise says back. Each reply is shown at once, and only once."""

import sys
from typing import Any

from .writing import to_plain

OPENINGS = {
    "right": "**✓ Correct.**",
    "step": "**✓ Right so far.**",
    "half": "**Half an answer.**",
    "sound": "**A valid method, but not the value asked for.**",
    "mistake": "**✗ Not yet.**",
    "wrong": "**✗ Not yet.**",
    "close": "**✗ Close.**",
    "unreadable": "**Not marked.**",
}
MISSES = ("mistake", "wrong", "close")


def is_blank(value: Any) -> bool:
    return value is ... or value is None or (isinstance(value, str) and value.strip() in ("", "...", "…"))


def running_shell() -> Any:
    """The running IPython shell, if there is one. IPython is never imported just to find out."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


class _Reply:
    """Shown when made, so it need not end its cell; silent if it then turns out to end that cell."""

    message: str
    _shown_in: int | None = None

    def show(self) -> None:
        plain = to_plain(self.message)
        if shell := running_shell():
            from IPython.display import display

            self._shown_in = shell.execution_count
            display({"text/markdown": self.message, "text/plain": plain}, raw=True)
        else:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            print(plain.encode(encoding, "replace").decode(encoding))

    def _ipython_display_(self) -> None:
        shell = running_shell()
        if not shell or shell.execution_count != self._shown_in:
            self.show()

    def _repr_markdown_(self) -> str:
        return self.message


class Verdict(_Reply, int):
    """True for a right answer and False for any other, with the feedback in `.message`."""

    def __new__(cls, right: bool, message: str = "") -> "Verdict":
        verdict = super().__new__(cls, right)
        verdict.message = message
        return verdict

    def __repr__(self) -> str:
        return repr(bool(self))


class Note(_Reply, str):
    """The Markdown text of a hint or a solution."""

    def __new__(cls, message: str) -> "Note":
        note = super().__new__(cls, message)
        note.message = message
        return note

    def __repr__(self) -> str:
        return "<" + to_plain(self.message.partition(".**")[0]).strip("*") + ">"

"""The judgement of an entry, when it has one reading or several and one likely cause or several."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from .writing import tidy

SEVERAL = "More than one mistake gives that value, and I cannot tell which."
USE_BRACKETS = "Add brackets to say which you mean."


@dataclass(frozen=True)
class Mark:
    """`kind` is a key of `feedback.OPENINGS`. `reading` is the sentence that shows the entry back."""

    kind: str
    remark: str = ""
    reading: str = ""

    @property
    def slip(self) -> str:
        """The one mistake that is named, if there is one."""
        return tidy(self.remark) if self.kind == "mistake" and not self.remark.startswith(SEVERAL) else ""


def diagnosed(causes: Iterable[str]) -> Mark | None:
    """The mark for a value that these mistakes give. If there are several, it does not show which."""
    texts = [tidy(cause) for cause in dict.fromkeys(causes)]
    if len(texts) > 1:
        options = "\n".join(f"- {' '.join(text.split())}" for text in texts)
        return Mark("mistake", f"{SEVERAL}\n\n{options}")
    return Mark("mistake", texts[0]) if texts else None


def settle(readings: Sequence[tuple[Mark, str, frozenset[str]]]) -> Mark:
    """One mark from the mark, the LaTeX and the ambiguities of each reading.

    An entry with two readings is never marked wrong. If one is right it is taken, except after a slash, as
    in 7/12λ, where both are so common that taking one would be answering for the student.
    """
    right = [reading for reading in readings if reading[0].kind == "right"]
    shown = [f"${latex}$" for _, latex, _ in readings[:4]]
    if len(readings) == 1:
        return replace(readings[0][0], reading=f"I read your entry as {shown[0]}." if readings[0][1] else "")
    if right and not any("slash" in ambiguities for *_, ambiguities in readings):
        other = next(latex for _, latex, _ in readings if latex != right[0][1])
        advice = f"It could also be read as ${other}$, so brackets would be safer. {right[0][0].remark}"
        return Mark("right", advice, f"I read your entry as ${right[0][1]}$.")
    return Mark("unreadable", USE_BRACKETS, f"That can be read as {' or as '.join(shown)}.")

"""An exercise's numbers, derived from its name and a seed.

They come from SHA-256 and exact arithmetic, so no release of Python or numpy can change them.
"""

import hashlib
import unicodedata
from fractions import Fraction
from typing import TypeVar

Option = TypeVar("Option")
Numeric = TypeVar("Numeric", int, float)


class Unsuitable(Exception):
    """These numbers make a poor exercise, and must be drawn again."""


def digest(key: str) -> int:
    """A whole number below 2**64 that depends on `key` alone."""
    data = unicodedata.normalize("NFC", key).encode("utf-8", "replace")
    return int.from_bytes(hashlib.sha256(data).digest()[:8], "big")


class Draw:
    """The source of one exercise's numbers: the usual ones without a seed, new ones with it.

    >>> usual, seeded = Draw("02-pump", None), Draw("02-pump", 7)
    >>> usual(500, 100, 900, step=50)
    500
    >>> seeded(500, 100, 900, step=50) in range(100, 901, 50)
    True
    """

    def __init__(self, name: str, seed: int | str | None, attempt: int = 0) -> None:
        self.seed = seed
        self._key = None if seed is None else f"{name}|{seed}|{attempt}"
        self.drawn: list[object] = []
        self.is_new = False  # whether any number differs from the usual one

    def __call__(self, usual: Numeric, low: Numeric, high: Numeric, step: Numeric = 1) -> Numeric:
        """One of `low`, `low + step`, ..., `high`; or `usual` if there is no seed."""
        if not (step > 0 and low <= high):
            raise ValueError(f"draw needs low <= high and a positive step, got {low}, {high} and {step}")
        value = usual
        if self._key is not None:
            first, last, stride = (Fraction(str(x)) for x in (low, high, step))
            exact = first + stride * self._index(int((last - first) / stride) + 1)
            whole = isinstance(low, int) and isinstance(step, int)
            value = int(exact) if whole else float(exact)  # type: ignore[assignment]
        return self._keep(value, usual)

    def pick(self, usual: Option, *others: Option) -> Option:
        """Any one of the options; or the first if there is no seed."""
        options = (usual, *others)
        value = usual if self._key is None else options[self._index(len(options))]
        return self._keep(value, usual)

    def require(self, condition: bool) -> None:
        """Draw all the numbers again unless `condition` holds."""
        if not condition:
            raise Unsuitable("a draw.require condition does not hold")

    def _keep(self, value: Option, usual: Option) -> Option:
        self.drawn.append(value)
        self.is_new = self.is_new or value != usual
        return value

    def _index(self, size: int) -> int:
        return digest(f"{self._key}|{len(self.drawn)}") % size

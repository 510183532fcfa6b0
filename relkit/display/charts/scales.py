"""One axis of a chart: its limits, its ticks, and where a value falls along it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator

from relkit.display.text import number

Limits = tuple[float, float]
Ticks = tuple[tuple[float, str], ...]

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def round_up(value: float) -> float:
    """The first round number (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6 or 8 times a power of ten) from `value` up."""
    power = math.floor(math.log10(value))
    steps = (float(f"{step}e{power}") for step in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return next(step for step in steps if step >= value * (1 - 1e-9))


def shown(value: float, digits: int = 6) -> str:
    """A number as a figure prints it: 2.5×10⁻⁶ for 2.5e-6."""
    mantissa, _, power = number(value, digits).partition("e")
    if power:
        mantissa = ("" if mantissa == "1" else f"{mantissa}×") + "10" + power.translate(SUPERSCRIPTS)
    return mantissa.replace("-", "−")


def limits_around(values: np.ndarray, log: bool, tight: bool) -> Limits:
    """Limits that hold `values`: exactly if `tight`, and otherwise with room to spare."""
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not values.size:
        return (0.1, 1.0) if log else (0.0, 1.0)
    low, high = float(values.min()), float(values.max())
    if tight and low < high:
        return low, high
    if log:
        low = max(low, 1e-300)
        if high < 100 * low:
            return 1 / round_up(1.15 / low), round_up(1.15 * high)
        return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))
    flat = high - low <= 1e-9 * abs(high)
    if low >= 0 and (flat or low <= 0.4 * high):
        return 0.0, 1.0 if high < 1e-300 or 0.8 < high <= 1 + 1e-9 else round_up(1.08 * high)
    step = round_up((abs(high) if flat else high - low) / 12)
    top = (math.ceil(high / step + 0.3)) * step
    return math.floor(low / step - 0.3) * step, min(top, 1.0) if 0.5 < high <= 1 else top


@dataclass(frozen=True)
class Scale:
    """An axis with everything decided. Two equal scales are drawn alike."""

    label: str
    limits: Limits
    log: bool = False
    ticks: Ticks | None = None
    integers: bool = False  # ticks only at whole numbers

    @property
    def drawn(self) -> bool:
        """Whether the axis has a line. One with neither ticks nor a label has none."""
        return bool(self.label) or self.ticks != ()

    def fraction(self, values: np.ndarray | float) -> np.ndarray:
        """How far along the axis each value lies: 0 at the start, 1 at the end."""
        low, high = self.limits
        with np.errstate(all="ignore"):
            if self.log:
                values, low, high = np.log10(np.maximum(values, 0.0)), math.log10(low), math.log10(high)
            return np.clip((np.asarray(values, float) - low) / (high - low), -1e3, 1e3)

    def value(self, fraction: Any) -> Any:
        """The inverse of `fraction`."""
        low, high = np.log(self.limits) if self.log else self.limits
        return np.exp(low + fraction * (high - low)) if self.log else low + fraction * (high - low)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """Which of the values lie on the axis."""
        return np.abs(self.fraction(values) - 0.5) <= 0.5 + 1e-9

    def grid(self, count: int) -> np.ndarray:
        """`count` values evenly spread along the axis."""
        return (np.geomspace if self.log else np.linspace)(*self.limits, count)

    def locator(self, most: int) -> Locator:
        """What chooses about `most` round ticks, and chooses again if the reader changes the limits."""
        return _LogTicks(most) if self.log else _RoundTicks(most, steps=[1, 2, 5, 10], integer=self.integers)

    def marks(self, most: int) -> Ticks:
        """The ticks and their labels: those given, or else about `most` round ones."""
        if self.ticks is not None:
            return tuple(tick for tick in self.ticks if self.holds(np.array(tick[0])))
        values = list(self.locator(most).tick_values(*self.limits))
        return tuple(zip(values, Numbers().format_ticks(values), strict=True))


def _between(values: Any, *ends: float) -> Any:
    slack = 1e-9 * np.minimum(np.abs(values), max(ends) - min(ends))
    return values[(values >= min(ends) - slack) & (values <= max(ends) + slack)]


class _RoundTicks(MaxNLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        reach = abs(vmax - vmin)
        unit = (
            10.0 ** math.floor(math.log10(reach)) if 0 < reach < 1e-9 else 1.0
        )  # it gives up on tiny ranges
        values = np.asarray(super().tick_values(vmin / unit, vmax / unit)) * unit
        return _between(np.where(np.abs(values) < 1e-9 * reach, 0.0, values), vmin, vmax)


def _in_each_decade(steps: Any, *ends: float, stride: int = 1) -> Any:
    powers = range(math.floor(math.log10(min(ends))), math.ceil(math.log10(max(ends))) + 1)
    return _between(np.array([float(f"{s}e{p}") for p in powers if p % stride == 0 for s in steps]), *ends)


class _LogTicks(LogLocator):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.most = most

    def tick_values(self, vmin: float, vmax: float) -> Any:
        decades, room = abs(math.log10(vmax) - math.log10(vmin)), self.most + 1
        if decades < 0.9:
            return _RoundTicks(self.most, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        steps = (1, 2, 5) if 3 * decades <= room else (1, 3) if 2 * decades <= room else (1,)
        return _in_each_decade(steps, vmin, vmax, stride=math.ceil(decades / self.most))


class FineTicks(LogLocator):
    """1 to 9 in each decade of a short log axis, by which to read a value between the labelled ticks."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        short = 0.9 <= abs(math.log10(vmax) - math.log10(vmin)) <= 3.6
        return _in_each_decade(range(1, 10) if short else (), vmin, vmax)


class Numbers(Formatter):
    """Tick labels. A long run of powers of ten is written as powers throughout."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return shown(float(f"{x:.12g}"), 12 if 1e-4 <= abs(x) < 1e6 else 6)

    def format_ticks(self, values: list[float]) -> list[str]:
        if len(values) > 1 and min(values) > 0 and (min(values) < 1e-4 or max(values) > 1e5):
            powers = np.log10(values)
            if np.allclose(powers, powers.round(), rtol=0, atol=1e-12):
                return ["10" + str(round(p)).translate(SUPERSCRIPTS) if round(p) else "1" for p in powers]
        return [self(value) for value in values]

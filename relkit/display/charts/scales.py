"""One axis of a chart: its limits, its ticks, and where a value falls along it."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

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


def limits_around(values: np.ndarray, log: bool, snug: bool) -> Limits:
    """Limits that hold `values`: exactly if `snug`, and otherwise with room to spare."""
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not values.size:
        return (0.1, 1.0) if log else (0.0, 1.0)
    low, high = float(values.min()), float(values.max())
    if snug and low < high:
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
    whole: bool = False  # ticks only at whole numbers

    def fraction(self, values: np.ndarray | float) -> np.ndarray:
        """How far along the axis each value lies: 0 at the start, 1 at the end."""
        low, high = self.limits
        with np.errstate(all="ignore"):
            if self.log:
                values, low, high = np.log10(np.maximum(values, 0.0)), math.log10(low), math.log10(high)
            return np.clip((np.asarray(values, float) - low) / (high - low), -1e3, 1e3)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """Which of the values lie on the axis."""
        return np.abs(self.fraction(values) - 0.5) <= 0.5 + 1e-9

    def grid(self, count: int) -> np.ndarray:
        """`count` values evenly spread along the axis."""
        return (np.geomspace if self.log else np.linspace)(*self.limits, count)

    def marks(self, most: int) -> Ticks:
        """The ticks and their labels: those given, or else about `most` round ones."""
        if self.ticks is not None:
            return tuple(tick for tick in self.ticks if self.holds(np.array(tick[0])))
        low, high = self.limits
        if self.log and high >= 8 * low:
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            decades = math.log10(high) - math.log10(low)
            stride = math.ceil(decades / most)
            steps = (1, 2, 5) if 3 * decades <= most + 1 or decades < 2 else (1,)
            values = np.array([float(f"{s}e{p}") for p in powers if p % stride == 0 for s in steps])
            values = values[self.holds(values)]
            if len(steps) == 1 and (low < 1e-4 or high > 1e5):
                names = ["10" + str(round(math.log10(v))).translate(SUPERSCRIPTS) for v in values]
                return tuple((v, "1" if v == 1 else name) for v, name in zip(values, names, strict=True))
        else:
            locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=self.whole)
            unit = 10.0 ** math.floor(math.log10(high - low))  # the locator gives up on tiny ranges
            unit = unit if unit < 1e-9 else 1.0
            values = np.asarray(locator.tick_values(low / unit, high / unit)) * unit
            values = np.where(np.abs(values) < 1e-9 * (high - low), 0.0, values)
            values = values[self.holds(values)]
        return tuple((float(v), shown(float(f"{v:.12g}"), 12 if 1e-4 <= abs(v) < 1e6 else 6)) for v in values)

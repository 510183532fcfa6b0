"""The controls of an explorer."""

import html
import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import ipywidgets as widgets
import numpy as np

from relkit.display.text.tables import is_number, plain


@dataclass(frozen=True)
class Slider:
    """A slider's description. Each explorer makes its own widget from it, so none is shared."""

    low: float
    high: float
    value: float
    step: float | None
    log: bool
    label: str | None
    whole: bool


@dataclass(frozen=True)
class Stops:
    """A slider that stands only at the listed values, which may be numbers or words."""

    values: list[Any]
    value: Any
    label: str | None


def slider(
    low: float | list[Any],
    high: float | None = None,
    value: Any = None,
    *,
    step: float | None = None,
    log: bool = False,
    label: str | None = None,
) -> Slider | Stops:
    """A control for `explore` that runs from `low` to `high`, starting at `value` or in the middle.

    It gives ints if every number here is an int. On a `log` slider, `step` is in decades. In place of
    `low` and `high`, a list gives the slider's only stops, and it starts at `value` or at the first.

    >>> slider(1e-5, 1e-3, log=True, label="λ (per hour)").value
    0.0001
    """
    if isinstance(low, list):
        if len(low) < 2 or high is not None or step is not None or log:
            raise ValueError("a slider's list takes two or more stops, then only value= and label=.")
        if value is not None and value not in low:
            raise ValueError(f"a slider's value must be one of {plain(low)}, got {value!r}.")
        return Stops(low, low[0] if value is None else value, label)
    low, high = _plain_number("low", low), _plain_number("high", high)
    value = None if value is None else _plain_number("value", value)
    step = None if step is None else _plain_number("step", step)
    if low >= high:
        raise ValueError(f"a slider's low must be below its high, got {plain(low)} and {plain(high)}.")
    if log and low <= 0:
        raise ValueError(f"a log slider's low must be positive, got {plain(low)}.")
    reach = _decades(low, high) if log else high - low
    if step is not None and not 0 < step <= reach * (1 + 1e-9):
        raise ValueError(f"a slider's step must be above 0 and at most {plain(reach)}, got {plain(step)}.")
    whole = all(isinstance(n, numbers.Integral | None) for n in (low, high, value, None if log else step))
    if not log and step is None:
        step = 1 if whole else _round_step(low, high, value)
    if value is None and log:
        middle = math.sqrt(low) * math.sqrt(high)
        value = min(max(float(f"{middle:.{_digits(10 ** min(reach / 4, 1) - 1, 2)}g}"), low), high)
    elif value is None:
        assert step
        value = float(f"{low + (high - low) / step // 2 * step:.12g}")
    if not low <= value <= high:
        raise ValueError(f"a slider's value must lie from {plain(low)} to {plain(high)}, got {plain(value)}.")
    return Slider(low, high, round(value) if whole else value, step, bool(log), label, whole)


def _plain_number(name: str, number: Any) -> float:
    """An int or a float, also from numpy or sympy."""
    if not is_number(number):
        raise TypeError(f"a slider's {name} must be a number, got {number!r}.")
    if not math.isfinite(number):
        raise ValueError(f"a slider's {name} must be finite, got {number}.")
    return int(number) if isinstance(number, numbers.Integral) else float(number)


def _decades(low: float, high: float) -> float:
    """From the ratio, which makes 2 to 20 exactly one decade, unless the ratio overflows."""
    ratio = high / low
    return math.log10(ratio) if ratio < math.inf else math.log10(high) - math.log10(low)


def _digits(gap: float, fewest: int = 3) -> int:
    """The significant digits that tell two numbers apart, if they differ by this share of their size."""
    return max(fewest, 1 + math.ceil(-math.log10(gap)))


def _linear_style(s: Slider) -> str:
    """The readout's format: as short as it can be, and different at each stop."""
    assert s.step
    places = max(-int(Decimal(f"{x:.6g}").as_tuple().exponent) for x in (s.low, s.value, s.step))
    size = max(abs(s.low), abs(s.high))
    if size >= 1e9 or places > 7 and size < 0.01:
        return f".{_digits(s.step / size) - 1}e"
    return f".{max(places, 0) if places <= 7 else _digits(s.step)}f"


def _round_step(low: float, high: float, value: float | None) -> float:
    """A round step that gives 40 or more stops, and if possible lands on `value` and on `high`."""
    power = math.floor(math.log10((high - low) / 40))
    steps = [float(f"{size}e{p}") for p in (power, power - 1) for size in (5, 2, 1)]
    steps = [step for step in steps if step <= (high - low) / 40 * (1 + 1e-9)]
    for targets in ([high, low if value is None else value], [high]):
        for step in steps:
            counts = [(target - low) / step for target in targets]
            if counts[0] <= 400 and all(abs(count - round(count)) < 1e-6 for count in counts):
                return step
    return (high - low) / 100


class Control:
    """One argument of a view: its widget, and the value that the view gets from it."""

    def __init__(self, name: str, given: Any) -> None:
        self.name, self.label = name, name.replace("_", " ")
        if isinstance(given, tuple) and len(given) in (2, 3) and all(map(is_number, given)):
            given = slider(*given[:2], step=given[2] if len(given) == 3 else None)
        self._choices: list[Any] | None = None
        self._digits = 12  # of the value that the view gets; a log slider keeps fewer
        self._slider = given if isinstance(given, Slider) else None
        if isinstance(given, Slider):
            self.label = given.label or self.label
            self.widget = self._from_slider(given)
            self.ends: tuple[Any, ...] = (given.low, given.high)
        elif isinstance(given, Stops):
            self.label, self._choices = given.label or self.label, given.values
            options = [(plain(value), i) for i, value in enumerate(given.values)]
            self.widget = widgets.SelectionSlider(options=options, index=given.values.index(given.value))
            self.ends = (given.values[0], given.values[-1])
        elif isinstance(given, bool):
            self.widget, self.ends = widgets.Checkbox(given), (False, True)
        elif isinstance(given, Mapping | list | tuple | range | np.ndarray):
            self.widget = self._from_choices(given)
        else:
            raise TypeError(
                f"{name} must be a slider(low, high), a list of choices or a bool, got {repr(given)[:40]}."
            )
        # MathJax would typeset whatever lay between two dollar signs in one piece of text.
        self.widget.description_allow_html = True
        self.widget.description = html.escape(self.label, quote=False).replace("$", "<span>$</span>")

    def _from_slider(self, s: Slider) -> Any:
        if s.log:
            low, high = math.log10(s.low), math.log10(s.high)
            decades = _decades(s.low, s.high)
            usual = 0.1 if decades > 4 else 0.05 if decades > 1 else min(0.02, decades / 20)
            stops = max(1, round(decades / (s.step or usual)))
            self._digits = digits = _digits(10 ** min(decades / stops, 1) - 1)
            if s.whole:  # a list, so that every step reaches a new whole number
                rounded = {int(float(f"{x:.{digits - 1}g}")) for x in np.geomspace(s.low, s.high, stops + 1)}
                inner = {x for x in rounded if s.low < x < s.high}
                options = sorted(inner | {int(s.low), int(s.value), int(s.high)})
                return widgets.SelectionSlider(options=options, value=s.value)
            style = f".{digits}r" if s.low >= 1e-5 and s.high <= 1e7 else f".{digits - 1}e"
            return widgets.FloatLogSlider(
                s.value, min=low, max=high, step=decades / stops, readout_format=style
            )
        if s.whole:
            return widgets.IntSlider(s.value, min=s.low, max=s.high, step=s.step)
        style = _linear_style(s)
        return widgets.FloatSlider(s.value, min=s.low, max=s.high, step=s.step, readout_format=style)

    def _from_choices(self, given: Any) -> Any:
        if isinstance(given, Mapping):
            pairs = list(given.items())
        else:
            items = given.tolist() if isinstance(given, np.ndarray) else list(given)
            named = all(
                isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str) for item in items
            )
            pairs = items if named else [(item, item) for item in items]
        if not pairs:
            raise ValueError(f"{self.name} must have at least one choice, got none.")
        self._choices = [value for _, value in pairs]
        options = [(plain(label), i) for i, (label, _) in enumerate(pairs)]
        if len(pairs) > 1 and all(is_number(label) for label, _ in pairs):
            self.ends = (self._choices[0], self._choices[-1])
            return widgets.SelectionSlider(options=options)
        self.ends = tuple(self._choices)
        return widgets.Dropdown(options=options)

    @property
    def value(self) -> Any:
        """What the view gets: the number that the readout shows, free of rounding noise."""
        return self._value_at(self.widget.value)

    def _value_at(self, value: Any) -> Any:
        s = self._slider
        if self._choices is not None:
            return self._choices[value]
        if s is None or s.whole:
            return value
        for exact in (s.value, s.low, s.high):
            if math.isclose(value, exact, rel_tol=1e-9):
                return float(exact)
        return float(min(max(float(f"{value:.{self._digits}g}"), s.low), s.high))

    @property
    def text(self) -> str:
        """The value in words."""
        return self.widget.label if self._choices is not None else plain(self.value)

    def stops(self) -> list[tuple[str, Any]]:
        """The text and the value wherever the control can stand, thinned to about 2000."""
        widget = self.widget
        if self._choices is not None:
            return [(text, self._choices[i]) for text, i in widget.options]
        if self._slider is None or isinstance(widget, widgets.SelectionSlider):
            return [(plain(value), value) for value in getattr(widget, "options", self.ends)]
        count = int((widget.max - widget.min) / widget.step + 1e-6)
        places = [widget.min + i * widget.step for i in range(0, count + 1, count // 2000 + 1)]
        places = [x if abs(x) > widget.step / 1e6 else 0 for x in places]  # -0.3 + 3 * 0.1 is not quite 0
        values = [self._value_at(10**x if self._slider.log else x) for x in places]
        return [(plain(value), value) for value in sorted({*values, *self.ends, self.value})]

    def set(self, value: Any) -> None:
        """Move the widget to `value`."""
        s = self._slider
        if self._choices is not None:
            if value not in self._choices:
                raise ValueError(f"{self.name} must be one of {plain(self._choices)}, got {value!r}.")
            value = self._choices.index(value)
        elif s is not None:
            if not is_number(value) or not s.low <= value <= s.high:
                raise ValueError(
                    f"{self.name} must lie from {plain(s.low)} to {plain(s.high)}, got {value!r}."
                )
            if s.whole and value != int(value):
                raise ValueError(f"{self.name} must be a whole number, got {value!r}.")
            if s.whole and s.log:
                self.widget.options = sorted({*self.widget.options, int(value)})
            self._slider = replace(s, value=value)  # so that it is passed on unrounded
        self.widget.value = value

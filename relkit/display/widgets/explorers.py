"""A picture and its key numbers that follow a set of sliders."""

import html
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from relkit.display.charts import figures
from relkit.display.charts.curves import plot
from relkit.display.charts.layout import Page, lay_out
from relkit.display.charts.pictures import Picture
from relkit.display.charts.svg import svg
from relkit.display.text.tables import plain
from relkit.display.widgets.sliders import Control
from relkit.model import Model

STYLE = """<style>
.relkit-explorer .relkit-controls { flex-flow: row wrap; column-gap: 20px; }
.relkit-explorer .relkit-controls > * { width: 430px; max-width: calc(100% - 8px); height: auto;
  min-height: 28px; align-items: center; }
.relkit-explorer .relkit-controls .widget-label { flex: 0 0 40%; white-space: normal; height: auto;
  line-height: 1.25; overflow-wrap: anywhere; }
.relkit-explorer .relkit-controls .widget-readout { flex: 0 0 76px; text-align: left; }
.relkit-explorer .relkit-results { flex-flow: row wrap; align-items: center; column-gap: 10px; }
.relkit-explorer .relkit-picture { flex: 1 1 620px; min-width: 0; max-width: max-content; }
.relkit-picture svg[role] { display: block; max-width: 100%; height: auto; }
.relkit-explorer .relkit-numbers { flex: 0 0 190px; }
.relkit-numbers dl { display: flex; flex-flow: row wrap; gap: 7px 0; margin: 4px 0; line-height: 1.25; }
.relkit-numbers dl > div { flex: 0 0 190px; overflow-wrap: anywhere; }
.relkit-explorer .relkit-numbers dt { float: none; width: auto; font-weight: normal; opacity: 0.8; }
.relkit-explorer .relkit-numbers dd { float: none; width: auto; margin: 0; font-weight: 600;
  font-size: 1.1em; font-variant-numeric: tabular-nums; }
.relkit-error { border-left: 3px solid var(--jp-error-color1, #c62828); padding: 4px 8px; line-height: 1.35; }
.relkit-stale .relkit-picture { opacity: 0.25; }
</style>"""


def _html(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")


def reason(error: Exception) -> str:
    """Why a view failed, for the reader. A ValueError's own words say it best."""
    return (str(error) if isinstance(error, ValueError) else "") or f"{type(error).__name__}: {error}"


class Explorer:
    """Sliders, a picture and key numbers.

    `picture`, `png`, `numbers` and `error` are those of the current `values`, which `set` changes.
    """

    def __init__(self, view: Callable[..., Any], controls: Mapping[str, Any]) -> None:
        self._view = view
        self._controls = {name: Control(name, given) for name, given in controls.items()}
        self._first: Page | None = None
        self._setting = False
        self.error: str | None = None
        self._compute()  # a view that fails where it starts is a mistake in the cell, and raises

        self._image = widgets.HTML(self._svg).add_class("relkit-picture")
        self._readout = widgets.HTML(self._numbers_html()).add_class("relkit-numbers")
        self._results = widgets.Box([self._image, self._readout]).add_class("relkit-results")
        sliders = widgets.Box([c.widget for c in self._controls.values()]).add_class("relkit-controls")
        style = widgets.HTML(STYLE, layout={"display": "none"})
        self.widget = widgets.VBox([style, sliders, self._results]).add_class("relkit-explorer")
        # Each change is drawn before its message is answered. The browser holds back and merges
        # a slider's later moves until then, so a drag builds no queue and its last move is drawn.
        for control in self._controls.values():
            control.widget.observe(self._update, "value")

    @property
    def values(self) -> dict[str, Any]:
        """The arguments that the view is given."""
        return {name: control.value for name, control in self._controls.items()}

    @property
    def ends(self) -> dict[str, tuple[Any, ...]]:
        """Both ends of each slider, and every choice of each menu."""
        return {name: control.ends for name, control in self._controls.items()}

    @property
    def png(self) -> bytes:
        """The picture, on the axes that the explorer shows, as a PNG file."""
        return figures.content(self._page)

    def set(self, **values: Any) -> "Explorer":
        """Move controls as a hand would, and redraw once."""
        for name in values.keys() - self._controls.keys():
            raise ValueError(
                f"there is no control called {name}; this explorer has {', '.join(self._controls)}."
            )
        self._setting = True
        try:
            for name, value in values.items():
                self._controls[name].set(value)
        finally:
            self._setting = False
            self._update()
        return self

    def _draw(self, values: Mapping[str, Any]) -> tuple[Page, Picture, Mapping[Any, Any]]:
        result = self._view(**values)
        picture, numbers = result if isinstance(result, tuple) and len(result) == 2 else (result, {})
        if isinstance(picture, Model | Mapping) or hasattr(picture, "reliability_interval"):
            picture = plot(picture)
        if not isinstance(picture, Picture) or not isinstance(numbers, Mapping):
            raise TypeError(
                "the view must return a picture or a model, alone or with a dict of key numbers, "
                f"got {type(numbers if isinstance(picture, Picture) else picture).__name__}."
            )
        return lay_out(picture.rows, self._first), picture, numbers

    def _compute(self) -> None:
        page, picture, numbers = self._draw(self.values)
        self._svg = svg(page, picture.alt, name=f"relkit-{id(self)}")
        self._first, self._page, self.picture, self.numbers = (
            self._first or page,
            page,
            picture,
            dict(numbers),
        )

    def _numbers_html(self) -> str:
        if self.error:
            return f'<div class="relkit-error" role="alert">{_html(self.error)}</div>'
        rows = (
            f"<div><dt>{_html(plain(k))}</dt><dd>{_html(plain(v))}</dd></div>"
            for k, v in self.numbers.items()
        )
        return f"<dl>{''.join(rows)}</dl>" if self.numbers else ""

    def _update(self, _change: object = None) -> None:
        if self._setting:
            return
        try:
            self._compute()
        except Exception as error:  # raised from here, it would go to a log that nobody has open
            self.error, self.numbers = reason(error), {}
            self._results.add_class("relkit-stale")
        else:
            self.error = None
            self._image.value = self._svg
            self._results.remove_class("relkit-stale")
        self._readout.value = self._numbers_html()

    def __repr__(self) -> str:
        lines = [f"{plain(label)}: {plain(value)}" for label, value in self.numbers.items()]
        return self.error or "\n".join(lines) or repr(self.picture)

    def _caption(self) -> str:
        """What a saved notebook shows under the picture. It has to do without a style sheet."""
        numbers = (f"{_html(plain(k))}: <strong>{_html(plain(v))}</strong>" for k, v in self.numbers.items())
        settings = "; ".join(f"{control.label} = {control.text}" for control in self._controls.values())
        note = f"<em>Shown at {_html(settings)}. Run the notebook to move the sliders.</em>"
        return f"<p>{'<br>'.join([*numbers, note])}</p>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = figures.output(self._page, self.picture.alt, repr(self), self._caption())
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        return {**data, "application/vnd.jupyter.widget-view+json": view}, metadata


def explore(view: Callable[..., Any], /, **controls: Any) -> Explorer:
    """Sliders for the arguments of `view`, which returns a picture or (picture, {label: key number}).

    A control is a `slider`, a tuple (low, high) or (low, high, step), a list or dict of choices,
    or True or False. The axes stay those of the first picture unless the view sets them.

    >>> import relkit as rk
    >>> def view(rate):
    ...     part = rk.Exponential(rate=rate)
    ...     return rk.plot(part, until=4), {"MTTF": part.mttf()}
    >>> explore(view, rate=rk.slider(0.1, 5, value=2))
    MTTF: 0.5
    """
    if not callable(view):
        raise TypeError(f"view must be a function that returns a picture, got {type(view).__name__}.")
    if not controls:
        raise ValueError("explore needs at least one control, as in explore(view, rate=rk.slider(0.1, 5)).")
    try:
        inspect.signature(view).bind(**controls)
    except TypeError as error:
        raise TypeError(f"the controls must be named after the view's arguments: {error}.") from None
    return Explorer(view, controls)

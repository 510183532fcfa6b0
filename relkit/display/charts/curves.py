"""The curves of a model."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from relkit.display.charts import axes, paper, values
from relkit.display.charts.layers import Curve
from relkit.display.charts.panels import Axis, Chart, Panel
from relkit.display.charts.pictures import Picture, add, chart, in_rows
from relkit.display.charts.scales import Limits, round_up
from relkit.display.text.tables import plain
from relkit.model import Model

MEASURES = {
    "reliability": "Reliability R(t)",
    "unreliability": "Unreliability F(t)",
    "pdf": "Density f(t)",
    "hazard": "Hazard h(t)",
    "availability": "Availability A(t)",
}
RATES = ("pdf", "hazard")
MOST_CURVES = 20


def plot(
    model: Any,
    show: str | Sequence[str] = "reliability",
    *,
    until: float | None = None,
    unit: str | None = None,
    ylim: Any = None,
    xlim: Any = None,
    logx: bool = False,
    logy: bool | str | Sequence[str] = False,
    lives: Any = None,
    title: str | None = None,
    alt: str | None = None,
    ax: Any = None,
) -> Picture | Any:
    """The curves of a model, or of each in {label: model}; for a fit, its probability plot.

    `show` names one or more of "reliability", "unreliability", "pdf", "hazard" and "availability".
    `ylim` may be {measure: (low, high)}, and `logy` may name measures. `lives`, such as those from
    `simulate`, are laid over the curves. The result is a picture; or give `ax`, a matplotlib Axes for each
    measure, to draw there and get it back.

    >>> import relkit as rk
    >>> plot(rk.Weibull(scale=100, shape=1.2), unit="days")
    Picture: Reliability R(t) against Time t (days).
    """
    if ax is not None:
        options: dict[str, Any] = {"until": until, "xlim": xlim, "ylim": ylim, "logx": logx, "logy": logy}
        axes.draw_on(ax, plot(model, show, unit=unit, lives=lives, title=title, **options).panels)
        return ax
    if until is not None:
        until = values.one_number("until", until)
        if not 0 < until < math.inf:
            raise ValueError(f"until must be a positive, finite time, got {plain(until)}.")
        xlim = (xlim[0] if xlim else None if logx else 0, until)
    time = f"Time t ({unit})" if unit else "Time t"
    if paper.is_estimate(model):
        return paper.plot(model, time, xlim, title, alt)
    models = _labelled(model)
    measures = _measures("show", show)
    if not measures:
        raise ValueError(f"show must name at least one of {', '.join(MEASURES)}.")
    if xlim is None and not any(each.timed for each in models.values()):
        return _probability_bars(models, measures, title, alt)
    logged = measures if logy is True else _measures("logy", logy or ())
    if not isinstance(ylim, Mapping):
        # One pair of limits cannot suit both probabilities and rates; it goes to the rates.
        rates = [measure for measure in measures if measure in RATES]
        ylim = dict.fromkeys(rates or measures, ylim)
    _measures("ylim", list(ylim))

    x = values.axis("x", time, xlim, logx)
    if (x.limits[0] or 0) < 0:
        raise ValueError(f"xlim must start at a time of 0 or later, got {plain(x.limits[0])}.")
    span = cache(partial(_span, list(models.values())))
    panels: list[Panel] = []
    for measure in measures:
        per = f" (per {_singular(unit)})" if unit and measure in RATES else ""
        y = values.axis("y", MEASURES[measure] + per, ylim.get(measure), measure in logged)
        if measure in ("reliability", "unreliability") and not y.log and ylim.get(measure) is None:
            y = replace(y, default=(0.0, 1.0))
        panel = Chart(x, y, values.as_text(title) if not panels else "", span=span)
        for label, each in models.items():
            if not hasattr(each, measure):
                raise ValueError(
                    f"availability needs a Markov model or Repairable parts, got {type(each).__name__}."
                )
            name = "formula" if lives is not None and not label else label
            curve = partial(values.estimated, getattr(each, measure))
            panel = add(panel, name, partial(Curve, curve, unbounded=measure in RATES))
        panels.append(panel if lives is None else _with_lives(panel, measure, lives))
    return Picture(in_rows(panels), alt)


def _singular(unit: str) -> str:
    if len(unit) <= 3 or " " in unit:
        return unit
    return re.sub(r"(?<=ch|sh|ss)es$|(?<!s)s$", "", re.sub(r"(?<=[pr])ies$", "y", unit))


def _measures(name: str, given: Any) -> list[str]:
    names = list(given) if isinstance(given, list | tuple) else [given]
    for measure in names:
        if not isinstance(measure, str) or measure not in MEASURES:
            hint = "; for a time range, use until=" if isinstance(measure, int | float | np.ndarray) else ""
            raise ValueError(
                f"{name} must name one of {', '.join(MEASURES)}, got {repr(measure)[:40]}{hint}."
            )
    return names


def _labelled(given: Any) -> dict[str, Model]:
    if isinstance(given, Mapping):
        pairs = [(values.as_text(label), model) for label, model in given.items()]
    elif isinstance(given, list | tuple):
        names = [getattr(model, "name", None) or repr(model) for model in given]
        unique = len(set(names)) == len(names) and max(map(len, names), default=0) <= 40
        pairs = [(name if unique else f"model {i + 1}", given[i]) for i, name in enumerate(names)]
    else:
        pairs = [("", given)]
    if not 1 <= len(pairs) <= MOST_CURVES:
        raise ValueError(f"plot takes from 1 to {MOST_CURVES} models, got {len(pairs)}.")
    for _, model in pairs:
        if not isinstance(model, Model):
            raise TypeError(
                f"plot takes a model, a dict of models or a fit, got {type(model).__name__}; "
                "for other data use rk.chart."
            )
        if model.symbols:
            raise ValueError(f"a plot needs numbers, but the model has the symbols {plain(model.symbols)}.")
    return dict(pairs)


def _age_at(model: Model, share: float) -> float:
    """When `share` of the fall in R is over. With fixed parts, R need not start at 1 or end at 0."""
    try:
        age = float(model.design_life(float(model.reliability(0)) * (1 - share)))
        if 0 < age < math.inf:
            return age
    except ValueError:
        pass  # the reliability levels off above that goal
    times = np.geomspace(1e-12, 1e15, 271)
    fallen = values.estimated(model.unreliability, times) - model.unreliability(0)
    return float(times[np.argmax(fallen >= share * fallen[-1])]) if fallen[-1] > 0 else 1.0


def _span(models: list[Model], x: Axis) -> Limits:
    """A time range over which the models do most of their failing."""
    timed, log, end = [model for model in models if model.timed], x.log, x.limits[1]
    if end is None:
        # A heavy tail would squash the rest of the curve against the axis, unless time is logarithmic.
        ends = [min(_age_at(m, 0.98), math.inf if log else 8 * _age_at(m, 0.5)) for m in timed]
        end = round_up(max(ends, default=1.0))
    if not log:
        return 0.0, end
    start = min([end / 100, *(_age_at(model, 0.01) for model in timed)])
    return 10.0 ** math.floor(math.log10(start)), end


def _with_lives(panel: Chart, measure: str, lives: Any) -> Panel:
    """`panel` with the estimate of its measure that `lives` give."""
    lives = np.sort(values.positions("lives", lives, False, None))
    if not np.all(lives >= 0):
        raise ValueError("lives must be times of 0 or more, such as those from model.simulate(1000).")
    picture, label = Picture(((panel,),)), f"{lives.size:,} lives"
    if measure == "pdf":
        return picture.histogram(lives, label).panels[0]
    if measure == "availability":
        return panel
    edges = panel.x_scale().grid(21)
    failed = np.searchsorted(lives, edges, side="right")
    if measure == "hazard":  # failures in each interval over the time lived in it
        lived = np.array([np.minimum(lives, edge).sum() for edge in edges])
        enough = np.diff(failed) >= 10
        middles = (edges[1:] + edges[:-1]) / 2
        if not enough.any():
            return panel
        return picture.points(
            middles[enough], np.diff(failed)[enough] / np.diff(lived)[enough], label
        ).panels[0]
    share = failed / lives.size
    return picture.points(edges, share if measure == "unreliability" else 1 - share, label).panels[0]


def _probability_bars(
    models: dict[str, Model], measures: list[str], title: str | None, alt: str | None
) -> Picture:
    """Bars for models that do not age, and so have no curve."""
    if set(measures) - {"reliability", "unreliability"}:
        raise ValueError(
            "a model of fixed reliabilities has only a reliability and an unreliability to show."
        )
    groups = {
        label: {"works": m.reliability(), "fails open": m.fails_open(), "fails short": m.fails_short()}
        if m.three_state
        else {"works": m.reliability(), "fails": m.unreliability()}
        for label, m in models.items()
    }
    return chart("", "Probability", ylim=(0, 1.1), title=title, alt=alt).bars(groups)

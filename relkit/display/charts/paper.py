"""Probability paper: axes on which a kind of life is a straight line, with the records as points."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from relkit._engine.description import Paper, describe
from relkit.display.charts import values
from relkit.display.charts.layers import Curve
from relkit.display.charts.panels import Chart
from relkit.display.charts.pictures import Picture, add, chart, in_rows
from relkit.display.charts.scales import round_up
from relkit.display.text.tables import plain

BAND = "95% limits"
PERCENTS = [10, 1, 90, 99, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 99.9, 99.99, 5, 20, 2, 0.5, 80, 40, 95, 70, 30]


def is_estimate(given: Any) -> bool:
    """Whether this is a fit, a Kaplan–Meier estimate, or a dict of them."""
    if isinstance(given, Mapping):
        return bool(given) and all(map(is_estimate, given.values()))
    return hasattr(given, "plotting_positions") or hasattr(given, "at_risk")


def plot(given: Any, time: str, xlim: Any, title: str | None, alt: str | None) -> Picture:
    if isinstance(given, Mapping):
        each = [plot(fit, time, xlim, f"{values.as_text(name)}, {BAND}", None) for name, fit in given.items()]
        alt = alt or " ".join(picture.alt for picture in each)
        return Picture(in_rows([_unlabelled(picture.panels[0]) for picture in each]), alt)
    with np.errstate(all="ignore"):
        return (_staircase if hasattr(given, "at_risk") else _on_paper)(given, time, xlim, title, alt)


def _unlabelled(panel: Any) -> Chart:
    """A small panel has no room for labels, which would hide its points."""
    return replace(panel, layers=tuple(replace(layer, label="") for layer in panel.layers))


def _on_paper(fit: Any, time: str, xlim: Any, title: str | None, alt: str | None) -> Picture:
    model = fit.model
    if not (paper := describe(model).paper):
        raise ValueError(f"{type(model).__name__} has no probability paper; plot the fit's .model instead.")
    location, log_time, log_height = paper.location, "x" in paper.log_axes, "y" in paper.log_axes
    times, shares = (np.asarray(column, float) for column in fit.plotting_positions())
    shown = times > location if log_time else times >= 0
    times, hazards = times[shown] - location, -np.log1p(-shares[shown])
    # Of many points, those in the middle are thinned.
    keep = np.unique(np.geomspace(1, times.size or 1, 2000).round().astype(int)) - 1
    keep = np.union1d(keep, times.size - 1 - keep)[: times.size]
    times, hazards = times[keep], hazards[keep]

    ages = np.concatenate([times, fit.intervals[:, 1] - location]) if times.size < 2 else times
    ages = ages if ages.any() else np.array([model.median() - location])
    scale = model.design_life(math.exp(-1)) - location  # θ, by which 63.2% have failed
    low, high = hazards.min(initial=0.5) / 2.5, max(hazards.max(initial=0) * 1.6, 1.5)
    if log_time:
        span = ages.min() / 1.6, max(ages.max() * 1.6, min(scale * 1.5, ages.max() * 20))
    else:
        margin = 0.25 * (np.ptp(ages) or ages.max())
        from_origin = paper.height(np.zeros(1))[0] == 0
        span = 0.0 if from_origin else max(ages.min() - margin, 0), ages.max() + margin
        if paper.mark:
            span = span[0], max(span[1], min(scale * 1.15, ages.max() * 5))
        high = 1.25 * max(hazards.max(initial=0), -math.log(max(model.reliability(span[1]), 1e-3)))
        low = 0.0 if from_origin else low
    if location:
        time = time.replace("Time t", f"Time t − {plain(location, 4)}", 1)
    x = values.axis("x", time, xlim, log_time)
    x = replace(x, default=(min(span[0], (x.limits[1] or span[1]) / 2), span[1]))
    heights = paper.height(np.geomspace(low, high, 200) if low else np.array([0, high]))
    heights = heights[np.isfinite(heights)]
    limits = float(heights.min()), float(heights.max())
    ticks = _ticks(paper, limits)
    y = replace(values.axis("y", "Failed, F(t) (%)", None, log_height, ticks), default=limits)

    def line(t: np.ndarray) -> np.ndarray:
        age = np.maximum(t, 0) + location
        R, F = model.reliability(age), values.estimated(model.unreliability, age)
        return paper.height(np.where(F < 0.5, -np.log1p(-F), -np.log(R)))

    panel = add(Chart(x, y, values.as_text(title)), _label(model, paper), partial(Curve, line))
    alt = alt or (
        f"{paper.name} probability plot: the failures as points, and the fitted model as a straight line "
        f"within its {BAND}."
    )
    picture = Picture(((panel,),), alt)
    if times.size:
        picture = picture.points(
            times,
            paper.height(hazards),
            "inspections" if fit.intervals.size > 2 * fit.failures.size else "failures",
        )
    if paper.mark:
        picture = picture.mark(scale, 1, paper.mark)
    grid = np.maximum(panel.x_scale().grid(121), 0)
    reach = (limits[0] / 10, limits[1] * 10) if log_height else (limits[0] - 9, limits[1] + 9)
    edges = (np.clip(paper.height(-np.log(R)), *reach) for R in fit.reliability_interval(grid + location))
    return picture.shade(grid, *edges, label=BAND)


def _label(model: Any, paper: Paper) -> str:
    numbers = [
        f"{paper.letters.get(name, name)} = {plain(value, 3 if name == 'shape' else 4)}"
        for name, value in sorted(model.parameters.items(), key=lambda pair: pair[0] != "shape")
        if value and not (paper.location and name == "location")
    ]
    line = ", ".join(numbers)
    return "\n".join([f"{type(model).__name__} fit:", *([line] if len(line) <= 21 else numbers)])


def _ticks(paper: Paper, limits: tuple[float, float]) -> dict[float, str]:
    """Round percentages, as many as have room."""
    percents = [paper.middle, *PERCENTS]
    if limits[0] == 0:  # exponential paper, where small shares crowd together
        percents = [0, paper.middle, *sorted(PERCENTS, reverse=True)]
    heights = paper.height(-np.log1p(-np.array(percents) / 100))
    places, ends = (np.log(each) if "y" in paper.log_axes else np.array(each) for each in (heights, limits))
    room = (ends[1] - ends[0]) / 13
    chosen: list[int] = []
    for i, place in enumerate(places):
        if ends[0] <= place <= ends[1] and all(abs(place - places[j]) > room for j in chosen):
            chosen.append(i)
    return {float(heights[i]): plain(percents[i]) for i in sorted(chosen, key=lambda i: places[i])}


def _staircase(estimate: Any, time: str, xlim: Any, title: str | None, alt: str | None) -> Picture:
    start, end = estimate.watched
    alt = alt or f"Kaplan–Meier estimate: R(t) as a staircase, within its {BAND}."
    picture = chart(
        time, "Reliability R(t)", xlim=xlim or (0, round_up(end or 1)), ylim=(0, 1), title=title, alt=alt
    )
    ages = np.unique([start, *estimate.times[:: estimate.times.size // 1000 + 1], end])
    corners = np.sort(np.append(ages, np.nextafter(ages[1:], 0)))
    limits = estimate.reliability_interval(np.maximum(corners, min(np.nextafter(start, math.inf), end)))
    return picture.steps(ages, estimate.reliability(ages), "Kaplan–Meier").shade(corners, *limits, label=BAND)

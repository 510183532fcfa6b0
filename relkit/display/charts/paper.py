"""Probability paper: axes on which a kind of life is a straight line, with the records as points."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from relkit.display.charts import values
from relkit.display.charts.layers import Curve
from relkit.display.charts.panels import Chart
from relkit.display.charts.pictures import Picture, add, chart, in_rows
from relkit.display.charts.scales import round_up
from relkit.display.text.tables import plain
from relkit.lifetimes import Exponential, Lognormal, Normal, Weibull

BAND = "95% limits"
PERCENTS = [10, 1, 90, 99, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 99.9, 99.99, 5, 20, 2, 0.5, 80, 40, 95, 70, 30]


class Paper(NamedTuple):
    name: str
    log_time: bool
    height: Callable[[np.ndarray], np.ndarray]  # from the cumulative hazard H
    log_height: bool = False


def _z(H: np.ndarray) -> np.ndarray:
    from scipy.special import ndtri_exp

    return -ndtri_exp(-H)


WEIBULL = Paper("Weibull", True, np.asarray, log_height=True)
PAPERS: dict[type, Paper] = {
    Exponential: Paper("Exponential", False, np.asarray),
    Normal: Paper("Normal", False, _z),
    Lognormal: Paper("Lognormal", True, _z),
}


def is_estimate(given: Any) -> bool:
    """Whether this is a fit, a Kaplan–Meier estimate, or a dict of them."""
    if isinstance(given, Mapping):
        return bool(given) and all(map(is_estimate, given.values()))
    return hasattr(given, "plotting_positions") or hasattr(given, "at_risk")


def plot(given: Any, time: str, xlim: Any, title: str | None, alt: str | None) -> Picture:
    if isinstance(given, Mapping):
        each = [plot(fit, time, xlim, values.words(label), None) for label, fit in given.items()]
        alt = alt or " ".join(picture.alt for picture in each)
        return Picture(in_rows([panel for picture in each for panel in picture.panels]), alt)
    with np.errstate(all="ignore"):
        return (_staircase if hasattr(given, "at_risk") else _on_paper)(given, time, xlim, title, alt)


def _on_paper(fit: Any, time: str, xlim: Any, title: str | None, alt: str | None) -> Picture:
    model = fit.model
    paper = PAPERS.get(type(model), WEIBULL)
    location = model.location if type(model) is Weibull else 0.0
    if type(model) not in (*PAPERS, Weibull):  # a kind of your own is ruled by its own ages
        paper = Paper(type(model).__name__, True, partial(_own_age, model), log_height=True)
    times, shares = (np.asarray(column, float) for column in fit.plotting_positions())
    shown = times > location if paper.log_time else times >= 0
    times, hazards = times[shown] - location, -np.log1p(-shares[shown])
    keep = (
        np.unique(np.geomspace(1, times.size or 1, 2000).round().astype(int)) - 1
    )  # all, up to a few hundred
    keep = np.union1d(keep, times.size - 1 - keep)[: times.size]
    times, hazards = times[keep], hazards[keep]

    ages = np.concatenate([times, fit.intervals[:, 1] - location]) if times.size < 2 else times
    ages = ages if ages.any() else np.array([model.median() - location])
    scale = float(model._age_at(np.ones(1))[0]) - location  # θ, by which 63.2% have failed
    low, high = hazards.min(initial=0.5) / 2.5, max(hazards.max(initial=0) * 1.6, 1.5)
    if paper.log_time:
        span = ages.min() / 1.6, max(ages.max() * 1.6, min(scale * 1.5, ages.max() * 20))
    else:
        margin = 0.25 * (np.ptp(ages) or ages.max())
        span = max(ages.min() - margin, 0) if type(model) is Normal else 0.0, ages.max() + margin
        high = 1.25 * max(hazards.max(initial=0), -math.log(max(model.reliability(span[1]), 1e-3)))
        low = low if type(model) is Normal else 0.0
    if location:
        time = time.replace("Time t", f"Time since the location, t − {plain(location, 4)}", 1)
    x = values.axis("x", time, xlim, paper.log_time)
    x = replace(x, usual=(min(span[0], (x.limits[1] or span[1]) / 2), span[1]))
    heights = paper.height(np.geomspace(low, high, 200) if low else np.array([0, high]))
    heights = heights[np.isfinite(heights)]
    usual = float(heights.min()), float(heights.max())
    ticks = _ticks(paper, usual, 63.2 if type(model) in (Weibull, Exponential) else 50)
    y = replace(values.axis("y", "Failed, F(t) (%)", None, paper.log_height, ticks), usual=usual)

    def line(t: np.ndarray) -> np.ndarray:
        return paper.height(-model._log_reliability(np.maximum(t, 0) + location))

    letters = (
        {"rate": "λ", "shape": "β", "scale": "θ", "mean": "μ", "sigma": "σ"}
        if type(model) in (*PAPERS, Weibull)
        else {}
    )
    numbers = [
        f"{letters.get(name, name)} = {plain(value, 3 if letters.get(name) == 'β' else 4)}"
        for name, value in sorted(model.parameters.items(), key=lambda pair: pair[0] != "shape")
        if value and not (location and name == "location")
    ]
    label = "\n".join(
        [f"{type(model).__name__} fit:", *(", ".join(numbers[i : i + 2]) for i in range(0, len(numbers), 2))]
    )
    panel = add(Chart(x, y, values.words(title)), label, partial(Curve, line))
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
    if type(model) is Weibull:
        picture = picture.mark(scale, 1, "θ")
    grid = np.maximum(panel.x_scale().grid(121), 0)
    reach = (usual[0] / 10, usual[1] * 10) if paper.log_height else (usual[0] - 9, usual[1] + 9)
    edges = (np.clip(paper.height(-np.log(R)), *reach) for R in fit.reliability_interval(grid + location))
    return picture.shade(grid, *edges, label=BAND)


def _own_age(model: Any, H: np.ndarray) -> np.ndarray:
    return model._age_at(np.clip(H, 1e-30, 100))


def _ticks(paper: Paper, limits: tuple[float, float], middle: float) -> dict[float, str]:
    """Round percentages, as many as have room."""
    percents = [middle, *PERCENTS]
    heights = paper.height(-np.log1p(-np.array(percents) / 100))
    places, ends = (np.log(each) if paper.log_height else np.array(each) for each in (heights, limits))
    room = (ends[1] - ends[0]) / 15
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

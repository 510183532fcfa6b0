"""The tables that a notebook shows for a fit, a Kaplan–Meier estimate and a comparison."""

from typing import Any

import numpy as np


def _others(fit: Any) -> dict[str, float]:
    """The parameters that were given, or that are whole numbers."""
    return {name: value for name, value in fit.model.parameters.items() if value and name not in fit._errors}


def summary(fit: Any) -> str:
    values = {name: fit._parameter(name)[0] for name in fit._names} | _others(fit)
    return ", ".join(f"{name} {value:.6g}" for name, value in values.items())


def of_fit(fit: Any) -> str:
    head = "| Parameter | Estimate | Standard error | Lower 95% limit | Upper 95% limit |"
    lines = [f"**{fit._title()}**", "", head, "|:--|--:|--:|--:|--:|"]
    for name in fit._names:
        values = (fit._parameter(name)[0], fit.standard_error(name), *fit.interval(name))
        lines.append(f"| {name} | " + " | ".join(f"{value:.6g}" for value in values) + " |")
    for name, value in _others(fit).items():
        lines.append(f"| {name} | {value:.6g} | {'whole number' if name in fit._whole else 'given'} | | |")
    return "\n".join([*lines, "", f"Log-likelihood {fit.log_likelihood:.6g}. {fit._method}."])


def of_kaplan_meier(estimate: Any) -> str:
    head = "| Age | At risk | Failed | R | Lower 95% limit | Upper 95% limit |"
    lines, stride = [f"**{estimate!r}**", "", head, "|--:" * 6 + "|"], estimate.times.size // 40 + 1
    R, low, high = (column[1:] for column in (estimate._steps(), *estimate._band(0.95)))
    for row in np.transpose([estimate.times, estimate.at_risk, estimate.failed, R, low, high])[::-stride][
        ::-1
    ]:
        lines.append("| {:.6g} | {:.0f} | {:.0f} | {:.4g} | {:.4g} | {:.4g} |".format(*row))
    return "\n".join(lines + ["", f"One row in {stride} is shown."] * (stride > 1))


def of_comparison(fits: Any, records: str) -> str:
    lines = [f"**Fits to {records}**", "", "| Model | Estimates | ln L | AICc | Above the lowest |"]
    lines.append("|:--------|:-----------------------|------:|------:|---------:|")
    for name, fit in fits.items():
        numbers = fit.log_likelihood, fit.aicc, fit.aicc - fits.best.aicc
        lines.append(f"| {name} | {summary(fit)} | " + " | ".join(f"{x:.2f}" for x in numbers) + " |")
    return "\n".join(lines + [f"\nNo {name} fit: {why}." for name, why in fits._refused.items()])

"""Which working is wanted, and under what headings."""

from contextlib import suppress
from typing import Any

from relkit._engine import checks
from relkit._engine.description import describe
from relkit._engine.symbolic import t as TIME
from relkit.display.diagrams.captions import clipped, model_for, quantity
from relkit.display.working import fault_tree, mttf, reliability
from relkit.display.working.output import Working, tidy
from relkit.display.working.terms import ONE, Term


def explain(model: Any, time: Any = None) -> Working:
    """The working for a model's reliability at `time`, or with "mttf" for its mean life.

    With neither, a model that ages is worked out as a formula in t, and its MTTF follows.

    >>> import relkit as rk
    >>> explain(rk.Series(rk.Parallel(0.9, 0.9), 0.99))
    Reliability
      Parts 1 and 2 (each as given): R[1] = R[2] = 0.9
      Group a (1 and 2 in parallel): R[a] = 1 - (1 - R[1]) × (1 - R[2]) = 1 - (1 - 0.9)^2 = 0.99
      Part 3 (as given): R[3] = 0.99
      System (a and 3 in series): R = R[a] × R[3] = 0.99 × 0.99 = 0.9801
    >>> explain(rk.Exponential(rate=0.004), "mttf")
    MTTF
      System (exponential): MTTF = integral(R(t), t = 0 to ∞) = 1/λ = 1/0.004 = 250
    """
    model = model_for("explain", model)
    of = f" of {clipped(model.name, 80)}" if model.name else ""
    if isinstance(time, str):
        if time.lower() != "mttf":
            raise TypeError(f'explain takes a time, such as 100, or "mttf", got {time!r}.')
        return Working(((f"MTTF{of}", tuple(mttf.lines(model))),))
    at = checks.non_negative("time", time) if time is not None else TIME if model.timed else None
    if not model.three_state:
        when = "" if not model.timed else " at time t" if at == TIME else f" at t = {quantity(at)}"
        if (about := describe(model)).shape == "gates" and not about.reliability.chain:
            sections = fault_tree.sections(model, at, when)
        else:
            sections = ((f"Reliability{of}{when}", reliability.lines(model, at)),)
        with suppress(ValueError):  # an MTTF that is refused is no reason to withhold R
            if time is None and model.timed:
                return Working(sections, explain(model, "mttf").sections)
        return Working(sections)

    opens, shorts = (reliability.lines(model, None, mode) for mode in ("open", "short"))
    sides = [
        ONE - opens[-1].symbols[0] - shorts[-1].symbols[0],
        ONE - opens[-1].sides[-1] - shorts[-1].sides[-1],
        reliability.probability_of(model, None).written(),
    ]
    last = tidy("System (neither open nor short)", [Term("R", "R")], sides)
    failing = ("Failing open: no path", opens), ("Failing short: a path of shorts", shorts)
    return Working((*failing, (f"Reliability{of}", (last,))))

"""The cost of replacing at an age, and the search for its lowest point among all of its dips."""

import math

import numpy as np

from relkit._engine.life import Life

DEEPEST = 700  # no float can tell replacing at an age whose H is greater from running to failure


def cost_rates(life: Life, ages: np.ndarray, planned: float, failure: float) -> np.ndarray:
    t = ages.ravel()
    R, F = life._batched(life._reliability, t), life._batched(life._unreliability, t)
    return ((planned * R + failure * F) / life._areas(life._reliability, t)).reshape(ages.shape)


def best_age(life: Life, planned: float, failure: float) -> float:
    """The cost rate falls while h·∫R − F is below planned/(failure − planned), and otherwise rises."""
    mean, ratio = life._mean(), planned / (failure - planned)
    if mean in (0, math.inf):
        return math.inf

    def survey(t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost rate at each age, and whether it is rising there."""
        H, h = life._batched(lambda t: np.array(life._hazards(t)), t)
        F, running = -np.expm1(-H), life._areas(life._reliability, t)
        return (ratio + F) / running, (h * running - F > ratio) | (H == np.inf)

    ages = _ages(life, mean * planned / failure)
    costs, rising = survey(ages)
    if life._cycles:  # a dip in every period: look closely at those near the best
        best = int(costs.argmin())
        close = np.linspace(ages[max(best - 4, 0)], ages[min(best + 4, ages.size - 1)], 10_000)
        ages = np.union1d(ages, close)
        costs, rising = survey(ages)
    dips = np.flatnonzero(~rising[:-1] & rising[1:])
    dips = dips[np.argsort(np.minimum(costs[dips], costs[dips + 1]), kind="stable")[:16]]
    low, high, rows = ages[dips], ages[dips + 1], np.arange(dips.size)
    while dips.size and np.any(high - low > 1e-13 * high):
        t = np.linspace(low, high, 17).T
        turned = np.column_stack([survey(t[:, 1:-1].ravel())[1].reshape(-1, 15), rows >= 0]).argmax(axis=1)
        low, high = t[rows, turned], t[rows, turned + 1]
    # A drop in R has no hazard to show it, so the cheapest age surveyed may beat every dip.
    found = np.append(low, ages[costs.argmin()])
    age = float(found[np.argmin(survey(found)[0] * np.append(rows * 0 + 1, 1 + 100 * life._tolerance))])
    # It pays if a survivor has less life left than this. Comparing the two costs would lose the digits.
    log_left = life._log_moment(age, 1) + life._hazards(np.array([age]))[0][0]
    return age if log_left < math.log(mean * (1 - planned / failure)) - 100 * life._tolerance else math.inf


def _ages(life: Life, first: float) -> np.ndarray:
    """Ages close together in time and in reliability, and on each side of every breakpoint.

    Before `first`, planned replacements alone cost more than running to failure.
    """
    depth = DEEPEST if life._tolerance <= 1e-11 else 16
    steps = life._age_at(np.union1d(np.geomspace(1e-12, depth, 200), -np.log(np.arange(1, 200) / 200)))
    steps = steps[steps < 1e300]
    last = max(steps.max(), first)
    repeated = [phase + n * period for period, phase in life._cycles[:50] for n in range(20)]
    breakpoints = np.outer([*life._breakpoints, *repeated], [1 - 1e-14, 1 + 1e-14]).ravel()
    ages = np.unique([*steps, *(steps * (1 - 1e-9)), *breakpoints, *np.geomspace(first, last, 400)])
    return ages[(ages >= first) & (ages <= last * (1 + 1e-9))]

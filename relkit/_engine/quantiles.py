"""The times at which a rising function reaches its targets."""

import numpy as np

from relkit._engine.integrals import EDGE, Function, Span, panel_edges


def invert(rising: Function, targets: np.ndarray, span: Span) -> np.ndarray:
    """The first time at which a rising, positive function reaches each target: inf if it never does."""
    x = np.array(panel_edges(span, (), (40, 20, 10, 5, 2), (1, 2, 4, 8, 16, 32)))
    y = np.maximum.accumulate(rising(np.exp(x)))
    if targets.min() <= y[0] or targets.max() > y[-1]:
        x = np.unique([-EDGE, *x, EDGE])
        y = np.maximum.accumulate(rising(np.exp(x)))
    result = np.where(targets <= y[0], 0.0, np.inf)
    todo = np.flatnonzero((targets > y[0]) & (targets <= y[-1]))
    if todo.size > 100:
        ends = np.searchsorted(y, [targets[todo].min(), targets[todo].max()])
        x = np.interp(np.linspace(ends[0] - 1, ends[1], 4000), np.arange(x.size), x)
        y = np.maximum.accumulate(rising(np.exp(x)))
    goal = targets[todo]
    i = np.searchsorted(y, goal).clip(1, x.size - 1)
    a, b, below, above = x[i - 1], x[i], np.log(y[i - 1] / goal), np.log(y[i] / goal)
    for step in range(250):  # false position on log-log paper, with a halving whenever that is slow
        if not todo.size:
            break
        guess = a - below * (b - a) / (above - below)
        guess = np.where((guess > a) & (guess < b) & (step % 4 != 3), guess, (a + b) / 2)
        miss = np.log(rising(np.exp(guess)) / goal)
        result[todo] = np.exp(guess)
        short = miss < 0
        shrink = 1 - miss / np.where(short, below, above)  # Anderson and Björck's cure for a stuck end
        shrink = np.where(shrink > 0, shrink, 0.5)
        a, below = np.where(short, guess, a), np.where(short, miss, below * shrink)
        b, above = np.where(short, b, guess), np.where(short, above * shrink, miss)
        going = (np.abs(miss) > (1e-15 if targets.size == 1 else 1e-10)) & (b - a > 1e-15 * (1 + np.abs(a)))
        todo, goal, a, b, below, above = (v[going] for v in (todo, goal, a, b, below, above))
    return result

"""The arithmetic of a Markov chain, for repair, load sharing and exponential standby.

Nothing here subtracts one probability or rate from another. That is what keeps every digit when repair is a
million times faster than failure, or two rates are nearly equal. (`scipy.linalg.expm` is accurate only
relative to its largest entry, which is not enough for an unreliability of 1e-36.)
"""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from relkit._engine import checks, symbolic
from relkit._engine.arithmetic import complement
from relkit._engine.checks import Value
from relkit._engine.integrals import Span
from relkit._engine.life import Life, cached
from relkit._engine.symbolic import t as TIME
from relkit._engine.time_limit import attempt

MOST_STATES = 500
MOST_SYMBOLS = 16
Rates = Mapping[tuple[Hashable, Hashable], Value]


def checked_rates(rates: Any) -> tuple[dict[Any, Value], tuple[Hashable, ...]]:
    """The rates that a user gave, and the states that they name."""
    example = "{('up', 'down'): 0.001, ('down', 'up'): 0.1}"
    if not isinstance(rates, Mapping):
        raise TypeError(f"rates must be a dict such as {example}, got {checks.shown(rates)}.")
    if not rates:
        raise ValueError(f"rates must have at least one move, as in {example}.")
    for pair in rates:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"each key of rates must be a pair (from, to), got {checks.shown(pair)}.")
        if pair[0] == pair[1]:
            raise ValueError(f"a move must be between two different states, got {pair!r}; leave it out.")
    states = tuple(dict.fromkeys(state for pair in rates for state in pair))
    if len(states) > MOST_STATES:
        raise ValueError(
            f"a Markov model can have {MOST_STATES} states, got {len(states):,}; count equal units "
            "rather than tell them apart, or model independent subsystems one by one."
        )
    rates = {pair: checks.non_negative(f"the rate of {pair!r}", rate) for pair, rate in rates.items()}
    return rates, states


def reachable(rates: Rates, start: Hashable, within: Any) -> list[Hashable]:
    """The states `within` that the chain can get to without leaving them, nearest first."""
    onward: dict[Hashable, list[Hashable]] = {}
    for (a, b), rate in rates.items():
        if rate != 0 and b in within:
            onward.setdefault(a, []).append(b)
    found, queue = {start}, [start]
    for state in queue:
        queue += (new := [other for other in onward.get(state, ()) if other not in found])
        found.update(new)
    return queue


class States(NamedTuple):
    """A Markov chain: the rate of each move, where it starts, and the states in which it works."""

    rates: Mapping[tuple[Hashable, Hashable], Any]
    start: Hashable
    up: Collection[Hashable]

    @property
    def states(self) -> list[Hashable]:
        return list(dict.fromkeys(state for move in self.rates for state in move))

    def exits(self, state: Hashable) -> dict[Hashable, Any]:
        return {b: rate for (a, b), rate in self.rates.items() if a == state and rate != 0}

    def reached(self) -> list[Hashable]:
        """The up states that can be reached before the first failure, nearest first."""
        return reachable(self.rates, self.start, self.up) if self.start in self.up else []


class Chain(Life):
    """A life that starts in the first of `states`, and ends on any move to a state outside them."""

    moves: np.ndarray  # the rate from each state to each other
    exits: np.ndarray  # the rate at which life ends, in each state

    def __init__(self, rates: Rates, states: Sequence[Hashable]) -> None:
        symbols, n = symbolic.symbols_in(*rates.values()), len(states)
        place = {state: i for i, state in enumerate(states)}
        table = np.zeros((n, n + 1), object if symbols else float)
        for (a, b), rate in rates.items():
            if a in place:
                table[place[a], place.get(b, n)] += rate
        self._set(moves=table[:, :n], exits=table[:, n], symbols=symbols, _rows=n)

    # Numbers

    @cached
    def _leaving(self) -> np.ndarray:
        return self.moves.sum(axis=1) + self.exits

    @cached
    def _span(self) -> Span:
        rates = self._leaving[self._leaving > 0]
        if not rates.size:
            return 0.0, 0.0
        mean, every = self._mean(), np.append(self.moves, self.exits)
        if mean == math.inf:  # every move might be the one that is waited for
            mean = np.prod(np.minimum(self._leaving.max() / every[every > 0], 1e30)[:8]) / rates.min()
        return -math.log(rates.max()), math.log(max(mean, 1 / rates.min()))

    @cached
    def _first_step(self) -> tuple[float, np.ndarray, np.ndarray]:
        """A short step of time, the Taylor series for part of it, and the transition matrix for all of it."""
        n = len(self.exits)
        step = 2.0 ** math.floor(math.log2(0.5 / (self._leaving.max() or 1)))
        jumps = np.diag(np.append(0.5 - step * self._leaving, 0.5))  # the generator, shifted to be positive
        jumps[:n] += step * np.column_stack([self.moves, self.exits])
        series = np.zeros((min(n + 18, 170), n + 1))
        series[0, 0] = 1
        for k in range(1, len(series)):
            series[k] = series[k - 1] @ jumps / k
        identity = probabilities = np.eye(n + 1)
        for k in range(min(n + 8, 24), 0, -1):
            probabilities = identity + jumps @ probabilities / (64 * k)
        for _ in range(6):
            probabilities = probabilities @ probabilities
        return step, series, (probabilities / probabilities.sum(axis=1, keepdims=True))[:n]

    def _survivors(self, t: np.ndarray, depth: float = math.inf) -> tuple[np.ndarray, np.ndarray]:
        """H(t), and the share of the survivors in each state. An R below exp(−depth) is not followed.

        Each time is a whole number of steps and a remainder. The steps are taken by doubling.
        """
        step, series, probabilities = self._first_step
        steps, remainder = np.divmod(np.minimum(t / step, 1e300), 1)
        shares = np.vander(remainder, len(series), increasing=True) @ series
        shares /= shares.sum(axis=1, keepdims=True)
        F, shares, log_R = shares[:, -1], shares[:, :-1], np.zeros(t.shape)
        ends, stays, log_scale = probabilities[:, -1], probabilities[:, :-1], 0.0
        while steps.any():
            if not log_scale > -depth:
                log_R[steps > 0], F[steps > 0], shares[steps > 0] = -1e300, 1, np.nan
                break
            steps, odd = np.divmod(steps, 2)
            if (odd := np.flatnonzero(odd)).size:
                before = shares[odd]
                F[odd] += np.exp(log_R[odd]) * (before @ ends)
                after = before @ stays
                total = after.sum(axis=1)
                shares[odd] = after / total[:, None]
                log_R[odd] += log_scale + np.log(total)
            ends, stays, log_scale = ends + math.exp(log_scale) * (stays @ ends), stays @ stays, 2 * log_scale
            if (
                log_scale == 0
            ):  # rounding must not make or lose any probability, or doubling would compound it
                stays *= np.where(ends < 0.5, (1 - ends) / stays.sum(axis=1), 1)[:, None]
            largest = stays.max()
            if log_scale < 0 or largest < 1e-6:
                stays, log_scale = stays / largest, log_scale + np.log(largest)
        total = shares.sum(axis=1)
        H = np.where(F < 0.5, -np.log1p(-F), -log_R - np.log(total))
        return np.where(H < 1e300, H, 1e300), shares / total[:, None]

    def _hazards(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        H, shares = self._survivors(t)
        return H, shares @ self.exits

    def _reliability(self, t: np.ndarray) -> np.ndarray:
        return np.exp(-self._survivors(t, depth=800)[0])

    def _unreliability(self, t: np.ndarray) -> np.ndarray:
        return -np.expm1(-self._survivors(t, depth=800)[0])

    def _mean(self) -> float:
        return float(_mean_reward(self.moves, self.exits, np.ones(len(self.exits))))

    def _draw(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """Jump from state to state. Where a life takes over 1,000 jumps on average, R is inverted instead."""
        if not _mean_reward(self.moves, self.exits, self._leaving) <= 1000:
            return self._age_at(rng.standard_exponential(n))
        count = len(self.exits)
        bounds = np.column_stack([self.moves, self.exits]).cumsum(axis=1)
        bounds = (bounds / bounds[:, -1:] + np.arange(count)[:, None]).ravel()
        lives, alive, state = np.zeros(n), np.arange(n), np.zeros(n, int)
        while alive.size:
            lives[alive] += rng.standard_exponential(alive.size) / self._leaving[state]
            state = np.searchsorted(bounds, state + rng.random(alive.size), side="right") - state * (
                count + 1
            )
            alive, state = alive[state < count], state[state < count]
        return lives

    @cached
    def _long_run(self) -> tuple[np.ndarray, int]:
        """The long-run probability of each state, and how many separate groups of states it can end up in."""
        if not self.symbols:
            return _steady_state(self.moves)

        def settle(moves: np.ndarray, *_: Any) -> tuple[np.ndarray, int]:
            probabilities, groups = _steady_state(moves)
            return np.array([_written(p) for p in probabilities]), groups

        return self._solved(settle, "the formula for the steady state")

    # Formulas

    def _solved(self, work: Any, what: str) -> Any:
        """`work(moves, exits, s)` on ratios of polynomials, or a refusal if that is too hard."""

        def run() -> Any:
            table = np.column_stack([self.moves, self.exits])
            used = table != 0
            field, (s, *rates) = sp.sfield([sp.Dummy("s"), *map(symbolic.exact, table[used])], domain=sp.QQ)
            exact = np.full(table.shape, field.zero, object)
            exact[used] = rates
            return work(exact[:, :-1], exact[:, -1], s)

        if len(self.symbols) > MOST_SYMBOLS or (result := attempt(run)) is None:
            raise symbolic.too_large(what)
        return result

    def _probability_formula(self, counted: Sequence[bool]) -> sp.Expr:
        """The probability of being in the `counted` states. Its Laplace transform adds s to each exit."""

        def probability(moves: np.ndarray, exits: np.ndarray, s: Any) -> sp.Expr | None:
            transform = _mean_reward(moves, exits + s, np.array([s.field(int(each)) for each in counted]))
            return _inverse_laplace(transform.numer.as_expr(), transform.denom, s.as_expr())

        result = self._solved(probability, "this model's formula")
        rounded = any(symbolic.formula(rate).has(sp.Float) for rate in {*self.moves.flat, *self.exits})
        return symbolic.decimal(result) if rounded else result

    def _formula(self) -> sp.Expr:
        return self._probability_formula([True] * len(self.exits))

    def _mean_formula(self) -> sp.Expr:
        return self._solved(
            lambda moves, exits, s: _written(_mean_reward(moves, exits, exits * 0 + 1)), "this MTTF's formula"
        )

    def _std_formula(self) -> sp.Expr:
        def std(moves: np.ndarray, exits: np.ndarray, s: Any) -> sp.Expr:
            transform = _mean_reward(moves, exits + s, exits * 0 + 1)
            return sp.sqrt(_written((-2 * transform.diff(s) - transform**2).subs(s, 0)))

        return (
            sp.oo if self._mean_formula() == sp.oo else self._solved(std, "this standard deviation's formula")
        )


def standby_chain(units: Sequence[Value], p: Value, switch_rate: Value, dormant: Value) -> Chain | None:
    """Standby units of these constant rates, if the states are few enough.

    A state is the running unit's rate and those of the living spares. A switch-over succeeds with `p`.
    """
    exactly: Any = symbolic.formula if symbolic.symbols_in(*units, p, switch_rate, dormant) else float
    p, switch_rate, dormant = map(exactly, (p, switch_rate, dormant))
    q = complement(p) if isinstance(p, float) else 1 - p
    states: list[Any] = [tuple(map(exactly, units))]
    known, rates = set(states), dict[tuple[Hashable, Hashable], Value]()
    for state in states:
        running, spares = state[0], state[1:]
        moves = [(spares, p * running), ((), q * running), (state[:1], switch_rate)]
        place = 1
        for _, equal in groupby(spares):
            count = len(list(equal))
            moves.append((state[:place] + state[place + 1 :], count * dormant))
            place += count
        for after, rate in moves if spares else [((), running)]:
            if rate != 0:
                rates[state, after] = rates.get((state, after), 0) + rate
                if after and after not in known:
                    known.add(after)
                    states.append(after)
        if len(states) > MOST_STATES:
            return None
    return Chain(rates, states)


def _written(ratio: Any) -> sp.Expr:
    """A ratio of polynomials as a factorised formula."""
    return sp.factor(ratio.as_expr()) if hasattr(ratio, "as_expr") else sp.S(ratio)


def _mean_reward(moves: np.ndarray, exits: np.ndarray, reward: np.ndarray) -> Any:
    """The mean total reward until life ends, at `reward` per unit of time in each state.

    States are removed one by one, and what passed through each is sent straight on: the method of
    Grassmann, Taksar and Heyman.
    """
    moves, exits, reward = moves.copy(), exits.copy(), reward.copy()
    for k in range(len(exits) - 1, 0, -1):
        leaving = moves[k, :k].sum() + exits[k]
        if leaving == 0:
            return math.inf
        into = np.flatnonzero(moves[:k, k] != 0)
        share = moves[into, k] / leaving
        moves[into, :k] += np.outer(share, moves[k, :k])
        exits[into] += share * exits[k]
        reward[into] += share * reward[k]
    return reward[0] / exits[0] if exits[0] != 0 else math.inf


def _steady_state(moves: np.ndarray) -> tuple[np.ndarray, int]:
    """The same removal of states, until one is left of each group that cannot be left; then back again."""
    n = len(moves)
    one = moves[0, 0] * 0 + 1  # a number or a polynomial, as the rates are
    moves = np.vstack([moves, [one] + [0] * (n - 1)])  # the extra row leads into the starting state
    removed, kept = [], []
    for k in reversed(range(n)):
        moves[k, k] = 0
        leaving = moves[k].sum()
        if leaving == 0:
            kept.append(k)
            continue
        share = moves[:, k] / leaving
        into = np.flatnonzero(share != 0)
        moves[into] += np.outer(share[into], moves[k])
        moves[k], moves[:, k] = 0, 0
        removed.append((k, share[:n]))
    total = np.zeros(n, moves.dtype)
    for state in kept:
        probabilities = np.zeros(n, moves.dtype)
        probabilities[state] = one
        for k, share in reversed(removed):
            probabilities[k] = probabilities @ share
            if moves.dtype != object:
                probabilities /= probabilities.max()
        total = total + probabilities * (moves[n, state] / probabilities.sum())
    return total, len(kept)


def _inverse_laplace(top: sp.Expr, bottom: Any, s: sp.Symbol) -> sp.Expr | None:
    """The sum of the residues of exp(st) × top/bottom, if its poles can be found."""
    content, pieces = bottom.factor_list()
    constant = bottom.ring(content).as_expr()
    factors = [(sp.Poly(piece.as_expr(), s), order) for piece, order in pieces]
    poles = []
    for polynomial, order in factors:
        constant *= polynomial.LC() ** order
        if polynomial.degree() == 0:
            continue
        if polynomial.degree() > 1 and not polynomial.as_expr().free_symbols - {s}:
            roots = polynomial.nroots(n=40, maxsteps=500)
        elif polynomial.degree() <= 2:
            roots = list(sp.roots(polynomial))
        else:
            return None
        poles += [(root, order) for root in roots]
    poles = _merged(poles)
    result = sp.S.Zero
    for i, (pole, order) in enumerate(poles):
        # The Taylor series about this pole of all the rest, one factor at a time.
        series = [c / constant for c in _taylor(sp.Poly(top, s), pole, order)]
        for other, n in poles[:i] + poles[i + 1 :]:
            factor = [sp.binomial(-n, k) / (pole - other) ** (n + k) for k in range(order)]
            series = [sp.Add(*(series[j] * factor[k - j] for j in range(k + 1))) for k in range(order)]
        series = [_rounded(c) if c.has(sp.Float) and c.is_number else sp.factor(c) for c in series]
        polynomial = sp.Add(*(c * TIME**k / sp.factorial(k) for k, c in enumerate(reversed(series))))
        term = polynomial * sp.exp(pole * TIME)
        result += sp.re(term) if pole.is_number and not pole.is_real else term
    return symbolic.shortened(result)


def _rounded(c: sp.Expr) -> sp.Expr:
    """A complex number, without a real or imaginary part that is only noise."""
    real, imaginary = (
        part if abs(part) > 1e-30 * abs(c.evalf()) else 0 for part in c.evalf(40).as_real_imag()
    )
    return real + sp.I * imaginary


def _taylor(polynomial: sp.Poly, centre: sp.Expr, count: int) -> list[sp.Expr]:
    terms = polynomial.terms()
    return [
        sp.Add(*(c * math.comb(n, k) * centre ** (n - k) for (n,), c in terms if n >= k))
        for k in range(count)
    ]


def _merged(poles: list[tuple[sp.Expr, int]]) -> list[tuple[sp.Expr, int]]:
    """Poles that only rounding has parted, as 0.1 + 0.2 from 0.3, made one again."""
    trials = symbolic.trials(symbolic.symbols_in(*(pole for pole, _ in poles)))[2:6:3]
    groups: list[tuple[sp.Expr, np.ndarray, list[int]]] = []
    for pole, order in sorted(poles, key=lambda pair: len(str(pair[0]))):
        values = np.array([complex(pole.xreplace(trial)) for trial in trials])
        same = [orders for _, others, orders in groups if np.allclose(values, others, rtol=1e-12, atol=0)]
        if same:
            same[0].append(order)
        else:
            groups.append((pole, values, [order]))
    return [(pole, sum(orders)) for pole, _, orders in groups]

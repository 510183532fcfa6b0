"""The time symbol, and the sympy work that must never hang."""

import math
from collections import defaultdict
from functools import cache
from typing import Any

import sympy as sp

from relkit._engine.time_limit import TooHard, attempt

t = sp.Symbol("t", positive=True)

MOST_TERMS = 1024  # in an expanded formula: ten unequal units in parallel


def formula(value: Any) -> sp.Expr:
    """A parameter as sympy, with 2.0 written as 2."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return sp.Integer(int(value))
    return sp.sympify(value)


def exact(value: Any) -> sp.Expr:
    """The same with 0.1 as 1/10, so that terms cancel as they do on paper."""
    value = formula(value)
    return value.xreplace({x: sp.Rational(_as_typed(x)) for x in value.atoms(sp.Float)})


def _as_typed(x: sp.Float) -> str:
    """0.1 + 0.2 as 0.3."""
    short = str(sp.Float(x, 13))
    return short if abs(sp.Float(short, 20) - x) <= 5e-16 * abs(x) else str(sp.Float(x, 17))


def trials(symbols: frozenset[sp.Symbol]) -> list[dict[sp.Symbol, sp.Expr]]:
    """A few sets of values on which to try a formula: small and large, rising and falling."""
    names = sorted(symbols, key=str)
    return [
        {s: sp.Rational(start) * (1 - sp.Rational(i, 7 * len(names))) for i, s in enumerate(names[::way])}
        for start in ("0.99999", "0.3", "3.7", "0.001")
        for way in (1, -1)
    ]


def decimal(value: sp.Expr) -> sp.Expr:
    """The reverse of `exact`, for all but simple fractions."""
    return value.xreplace(
        {x: sp.Float(x, 15) for x in value.atoms(sp.Rational) if x.q > 9 or abs(x.p) > 1e15}
    )


def shortened(value: sp.Expr) -> sp.Expr:
    """With the extra digits of its floats dropped, once the work that needed them is done."""
    return value.xreplace({x: sp.Float(x, 15) for x in value.atoms(sp.Float)})


def symbols_in(*values: Any) -> frozenset[sp.Symbol]:
    found: frozenset[sp.Symbol] = frozenset()
    for value in values:
        if not isinstance(value, float | int):
            found |= value.free_symbols - {t}
    return found


def too_large(what: str) -> ValueError:
    return ValueError(
        f"{what} is too large or has no closed form; give every parameter a number and ask at numeric times, "
        "or take one subsystem at a time."
    )


def at_time(f: sp.Expr, time: sp.Expr) -> sp.Expr:
    """f at a time, or its limit from the right where that gives 0/0."""
    value = f.subs(t, time).replace(lambda x: x.is_Pow and x.base == 0 and x.exp.is_Symbol, lambda _: 0)
    if time.is_number and value.has(sp.nan, sp.zoo):
        value = attempt(lambda: sp.limit(f, t, time, "+"))
        if value is None or value.has(sp.nan, sp.zoo, sp.Limit):
            raise ValueError(f"the formula's value at t = {time} depends on its symbols; give them numbers.")
    return value


def at_start(f: sp.Expr) -> sp.Expr:
    """f(0), in which an integral from 0 to 0 is 0."""
    return at_time(f, sp.S.Zero).replace(
        sp.Integral,
        lambda g, *limits: sp.S.Zero if limits[-1][1] == limits[-1][2] else sp.Integral(g, *limits),
    )


def slope(f: sp.Expr) -> sp.Expr:
    """df/dt, in which a count of whole periods is constant."""
    counts = {n: sp.Dummy() for n in f.atoms(sp.floor)}
    return f.xreplace(counts).diff(t).xreplace({dummy: n for n, dummy in counts.items()})


def integral(f: sp.Expr, low: Any, high: Any) -> sp.Expr:
    """The integral of f over time: in closed form where one is found, and otherwise unevaluated."""
    low, high = formula(low), formula(high)
    u = sp.Dummy("u", positive=True) if low.has(t) or high.has(t) else t
    unevaluated = sp.Integral(f.xreplace({t: u}), (u, low, high))
    if f.has(sp.Integral, sp.floor):
        return unevaluated
    terms = attempt(lambda: decaying_terms(f))
    if terms is not None:
        parts = [_by_table(c, power, decay, low, high) for (power, decay), c in terms.items() if c != 0]
        if None not in parts and not (result := sp.Add(*parts)).has(sp.nan, sp.zoo):
            return decimal(result) if f.has(sp.Float) else result
        if high == sp.oo and any(decay.has(t) and power_of_t(decay) is None for _, decay in terms):
            return unevaluated  # Weibulls of different shapes

    def by_sympy() -> sp.Expr:
        positive = {s: sp.Dummy(positive=True) for s in symbols_in(f, low, high) if s.is_positive is None}
        result = sp.factor(exact(unevaluated).xreplace(positive).doit())
        result = result.xreplace({dummy: s for s, dummy in positive.items()})
        return decimal(result) if unevaluated.has(sp.Float) else result

    result = None if terms is None else _load_integrator() or attempt(by_sympy)
    return (
        unevaluated if result is None or result.has(sp.Integral, sp.nan, sp.zoo, sp.meijerg, sp.I) else result
    )


@cache
def _load_integrator() -> None:
    """sympy fills a table on first use. The time limit must not count that, or leave it half done."""
    sp.integrate(sp.exp(-t), (t, 0, sp.oo), meijerg=True)


def decaying_terms(f: sp.Expr) -> dict[tuple[sp.Expr, sp.Expr], sp.Expr]:
    """f multiplied out as the sum of c · power · exp(−decay), with no t in c."""
    terms: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    if not f.has(t):
        terms[sp.S.One, sp.S.Zero] = exact(f) if f.is_Float else f  # the terms may nearly cancel
    elif isinstance(f, sp.exp):
        constant, varying = sp.expand_mul(f.exp).as_independent(t, as_Add=True)
        terms[sp.S.One, -(exact(varying) if varying.diff(t).is_polynomial(t) else varying)] = sp.exp(constant)
    elif f.is_Add:
        for term in f.args:
            for key, c in decaying_terms(term).items():
                terms[key] += c
    elif (
        f.is_Pow and f.exp.is_Integer and 1 < f.exp < MOST_TERMS and len(pair := decaying_terms(f.base)) == 2
    ):
        ((p, d), c), ((q, e), other), n = *pair.items(), int(f.exp)
        for k in range(n + 1):
            terms[p**k * q ** (n - k), k * d + (n - k) * e] += math.comb(n, k) * c**k * other ** (n - k)
    elif f.is_Mul or (f.is_Pow and f.exp.is_Integer and 1 < f.exp <= MOST_TERMS):
        factors = (
            [decaying_terms(factor) for factor in f.args]
            if f.is_Mul
            else [decaying_terms(f.base)] * int(f.exp)
        )
        terms = factors[0]
        for factor in factors[1:]:
            before, terms = terms, defaultdict(lambda: sp.S.Zero)
            for (power, decay), c in before.items():
                for (other_power, other_decay), other in factor.items():
                    terms[power * other_power, decay + other_decay] += c * other
                if len(terms) > MOST_TERMS:
                    raise TooHard
    else:
        terms[f, sp.S.Zero] = sp.S.One
    return terms


def power_of_t(f: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(b, k), if f is b·tᵏ."""
    powers = set()
    for term in sp.Add.make_args(f):
        factors = sp.Mul.make_args(sp.expand_power_base(term, force=True).as_independent(t, as_Add=False)[1])
        pairs = [factor.as_base_exp() for factor in factors if factor != 1]
        if any(base != t or k.has(t) for base, k in pairs):
            return None
        powers.add(sp.Add(*(k for _, k in pairs)))
    return (f.xreplace({t: sp.S.One}), powers.pop()) if len(powers) == 1 else None


def _by_table(c: sp.Expr, power: sp.Expr, decay: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """The integral of c · power · exp(−decay), if it is one of the subject's three standard ones."""
    monomial, exponent = power_of_t(power), power_of_t(decay)
    if decay == 0:  # a power of t, or of at + b
        base, n = power.as_base_exp() if monomial is None else (t, monomial[1])
        slope = base.diff(t)
        if base.has(sp.Function) and not base.is_polynomial(t) or slope.has(t) or n.has(t):
            return None
        if not n.is_number and (high == sp.oo or not (n + 1).is_positive):
            return None
        primitive = sp.log(base) if (n + 1).is_zero else power * base / (n + 1)
        return c / slope * primitive.subs(t, high) - c / slope * primitive.subs(t, low)
    if monomial is None or exponent is None or exponent[0].is_negative or exponent[1].is_negative:
        return None
    (scale, n), (b, k) = monomial, exponent
    order = (n + 1) / k
    if (low, high) == (0, sp.oo):  # a gamma function
        plain = order.is_Integer and all(rate.is_Symbol for rate in sp.Add.make_args(b))  # powdenest is slow
        size = b**-order if plain else sp.powdenest(b**-order, force=True)
        return c * scale * sp.gamma(order + 1) / (n + 1) * size
    if order.is_number and 0 < (m := round(order)) <= 30 and math.isclose(order, m):  # by parts, m − 1 times

        def beyond(end: sp.Expr) -> sp.Expr:
            x = decay.subs(t, end)
            return sp.S.Zero if end == sp.oo else sp.exp(-x) * sum(x**j / sp.factorial(j) for j in range(m))

        return c * scale * sp.factorial(m - 1) / (k * b**m) * (beyond(low) - beyond(high))
    return None


def survivor(R: sp.Expr, age: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """R(age + t), and R(age) without any case in which it is 0, since no survivor can be of such an age."""

    def alive(R: sp.Expr) -> sp.Expr:
        if R.is_Mul:
            return sp.Mul(*map(alive, R.args))
        if isinstance(R, sp.Piecewise) and R.args[-1][0] == 0:
            return sp.Piecewise(*R.args[:-2], (R.args[-2][0], True))
        return R

    return R.subs(t, age + t), alive(at_time(R, age))


def one_exponential(f: sp.Expr) -> sp.Expr:
    f = sp.powsimp(f, combine="exp")
    return sp.exp(sp.expand_mul(f.exp)) if isinstance(f, sp.exp) else f


def out_of_reach(goal: float, start: float) -> ValueError:
    return ValueError(
        f"goal {goal:.12g} is out of reach, since R starts at {start:.6g}; "
        "choose a lower goal, or improve the parts that can fail at the start."
    )


def _inverted(f: sp.Expr, value: sp.Expr) -> sp.Expr | None:
    """The t at which f = value, by undoing one operation at a time, as on paper."""
    while f != t:
        if f.is_Add or f.is_Mul:
            constant, rest = f.as_independent(t, as_Add=f.is_Add)
            if rest != f:
                f, value = rest, value - constant if f.is_Add else value / constant
            elif f.is_Mul and all(isinstance(factor, sp.exp) for factor in f.args):
                f, value = sp.Add(*(factor.exp for factor in f.args)), sp.log(value)
            else:
                return (value / power[0]) ** (1 / power[1]) if (power := power_of_t(f)) else None
        elif isinstance(f, sp.exp):
            f, value = f.exp, sp.log(value)
        elif f.is_Pow and not f.exp.has(t):
            f, value = f.base, value ** (1 / f.exp)
        elif f.is_Pow and not f.base.has(t):
            f, value = f.exp, sp.log(value) / sp.log(f.base)
        elif isinstance(f, sp.log | sp.erfc):
            f, value = f.args[0], sp.exp(value) if isinstance(f, sp.log) else sp.erfinv(1 - value)
        else:
            return None
    return value


def _with_letters(f: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """f with a letter for each awkward number, and the letters' values. Simple multiples share a letter.

    sympy would read exp(−0.000253t) as the 253rd power of something, and no time limit can interrupt its
    arithmetic on such powers.
    """
    values: dict[sp.Symbol, sp.Expr] = {}
    letters = {}
    for x in sorted((x for x in f.atoms(sp.Rational) if max(abs(x.p), x.q) > 12), key=abs):
        near = [s for s, value in values.items() if max(abs((x / value).p), (x / value).q) <= 12]
        letter = near[0] if near else sp.Dummy(positive=True)
        letters[x] = x / values.setdefault(letter, abs(x)) * letter
    return f.xreplace(letters), values


def solve_for_time(reliability: sp.Expr, goal: sp.Expr) -> sp.Expr:
    """The one positive t at which R(t) = goal."""
    R, aim, values = exact(reliability), exact(goal), trials(symbols_in(reliability, goal))

    def works(root: sp.Expr, trial: dict[sp.Symbol, sp.Expr]) -> bool:
        trial = {symbol: sp.Float(value, 30) for symbol, value in trial.items()}
        time, target = root.xreplace(trial).evalf(30, chop=True), aim.xreplace(trial)
        return bool(
            time.is_positive
            and 0 < target < 1
            and abs(R.xreplace(trial | {t: time}) - target).evalf() < 1e-12
        )

    def roots_of(f: sp.Expr) -> list[sp.Expr]:
        level, (f, numbers) = sp.Dummy(positive=True), _with_letters(f)
        if (root := _inverted(f, level)) is not None:
            roots = [root]
        elif (H := sp.expand_log(-sp.log(f), force=True)).is_polynomial(t):
            roots = [root.subs(level, -sp.log(level)) for root in sp.solve(H - level, t, check=False)]
        else:
            simple = aim.is_Rational and aim.q <= 1000
            roots = sp.solve(f - (aim if simple else level), t, check=False)
        rounded = reliability.has(sp.Float) or goal.has(sp.Float)
        numbers = {letter: sp.Float(x, 30) if rounded else x for letter, x in numbers.items()}
        return [root.xreplace(numbers | {level: sp.N(aim, 30) if goal.is_Float else aim}) for root in roots]

    def solve() -> sp.Expr | None:
        whole = sp.piecewise_fold(R)
        pieces = [piece for piece, _ in whole.args] if isinstance(whole, sp.Piecewise) else [R]
        roots = [root for piece in pieces if piece.has(t) for root in roots_of(piece)]
        if goal.is_number:  # a cubic's real root may be written with i
            roots = [root.evalf(30, chop=True) if root.has(sp.I) else root for root in roots]
        roots = [root for root in roots if not root.has(sp.I) and any(works(root, each) for each in values)]
        return shortened(roots[0]) if len(roots) == 1 else None

    start = R.subs(t, 0)
    if start.is_Number and goal.is_Number and start != sp.nan and start < goal:
        raise out_of_reach(float(goal), float(start))
    root = None if reliability.has(sp.Integral) else attempt(solve)
    if root is None:
        raise ValueError(
            "the formula for this design life is too large or has no closed form; give every parameter a "
            "number, or find the one unknown with rk.solve."
        )
    return decimal(root) if reliability.has(sp.Float) else root

"""Every kind of record and of life, against SciPy's distributions and a search that shares no code."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats
from sizes import size

import relkit as rk
from relkit import LifeData, fit

TWENTY = [9, 9, 9, 11, 13, 17, 21, 28, 30], [9, 12, 13, 15, 22, 24, 26, 32, 35, 39, 41]  # ReliaWiki
TEN = [25, 43, 53, 65, 76, 86, 95, 115, 132, 150]  # the manual of the reliability package
DELAYED = [152, 171, 183, 196, 204, 215, 229, 238, 251, 266, 280, 301, 327, 356, 410]
MIXED = LifeData(
    [31, 44, 44, 58, 73, 90],
    [25, 60, 60, 100],
    intervals=[(0, 20), (20, 40), (20, 40), (35, 70), (60, 95)],
    entries=[10, 30, 30, 50],
)


class LogLogistic(rk.Lifetime):
    scale: float
    shape: float

    def formula(self, t):
        return 1 / (1 + (t / self.scale) ** self.shape)


class Gompertz(rk.Lifetime):
    rate: float
    growth: float

    def formula(self, t):
        return math.exp(-self.rate / self.growth * math.expm1(self.growth * t))


class Gamma(rk.Lifetime):
    """sympy cannot read this one."""

    shape: float
    scale: float

    def formula(self, t):
        from scipy.special import gdtrc

        return gdtrc(1 / self.scale, self.shape, t)


class OwnLognormal(rk.Lifetime):
    mu: float
    sigma: float
    ranges = {"mu": (-math.inf, math.inf)}

    def formula(self, t):
        return math.erfc((math.log(t) - self.mu) / self.sigma / math.sqrt(2)) / 2


class PowerLaw(rk.Lifetime):
    factor: float
    power: float

    def formula(self, t):
        return np.exp(-self.factor * t**self.power)


SCIPY = {
    rk.Exponential: lambda rate: stats.expon(scale=1 / rate),
    rk.Weibull: lambda scale, shape: stats.weibull_min(shape, scale=scale),
    rk.Lognormal: lambda median, sigma: stats.lognorm(sigma, scale=median),
    rk.Normal: lambda mean, sigma: stats.norm(mean, sigma),
    LogLogistic: lambda scale, shape: stats.fisk(shape, scale=scale),
    Gompertz: lambda rate, growth: stats.gompertz(rate / growth, scale=1 / growth),
    Gamma: lambda shape, scale: stats.gamma(shape, scale=scale),
    OwnLognormal: lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    PowerLaw: lambda factor, power: stats.weibull_min(power, scale=factor ** (-1 / power)),
}


def log_likelihood(life, data):
    start, end = data.intervals.T
    return (
        life.logpdf(data.failures).sum()
        + life.logsf(data.suspensions).sum()
        + np.log(life.cdf(end) - np.where(start > 0, life.cdf(start), 0)).sum()
        - life.logsf(data.entries).sum()
    )


def times(data, unit):
    return LifeData(
        data.failures * unit,
        data.suspensions * unit,
        intervals=data.intervals * unit,
        entries=data.entries * unit,
    )


def shape_and_scale(result):
    return result.model.scale, result.model.shape


@pytest.mark.parametrize("kind", SCIPY)
def test_the_maximum_and_its_curvature(kind):
    result = fit.life(kind, MIXED)
    found = {name: value for name, value in result.model.parameters.items() if value}
    point, h = np.array(list(found.values())), 1e-4

    def height(change):
        return log_likelihood(SCIPY[kind](*point * (1 + change)), MIXED)

    steps = h * np.eye(point.size)
    slope = np.array([height(s) - height(-s) for s in steps]) / (2 * h)
    bend = [[height(a + b) - height(a - b) - height(b - a) + height(-a - b) for a in steps] for b in steps]
    covariance = np.linalg.inv(-np.array(bend) / (4 * h * h))
    assert result.log_likelihood == pytest.approx(height(0), rel=1e-9)
    assert np.abs(covariance @ slope).max() < 1e-5
    errors = point * np.sqrt(np.diag(covariance))
    assert [result.standard_error(name) for name in found] == pytest.approx(errors, rel=1e-3)

    def limits(quantity):
        g = np.array(
            [quantity(SCIPY[kind](*point * (1 + s))) - quantity(SCIPY[kind](*point * (1 - s))) for s in steps]
        )
        return quantity(SCIPY[kind](*point)) + stats.norm.ppf([0.05, 0.95]) * np.sqrt(g @ covariance @ g) / (
            2 * h
        )

    if kind in (rk.Normal, rk.Lognormal):
        R = stats.norm.sf(limits(lambda life: stats.norm.isf(life.sf(30))))
    else:
        R = np.exp(-np.exp(limits(lambda life: np.log(-life.logsf(30)))))
    age = (
        limits(lambda life: life.isf(0.7))
        if kind is rk.Normal
        else np.exp(limits(lambda life: np.log(life.isf(0.7))))
    )
    assert result.reliability_interval(30, confidence=0.9) == pytest.approx(R[::-1], rel=1e-3)
    assert result.life_interval(0.7, confidence=0.9) == pytest.approx(age, rel=1e-3)


FITS = {
    **{kind.__name__: lambda data, kind=kind: fit.life(kind, data) for kind in SCIPY},
    "known shape": lambda data: fit.weibull(data, shape=3),
    "location": lambda data: fit.weibull(data, location="fit"),
    "ranks": lambda data: fit.weibull(data, method="ranks-x"),
}


@pytest.mark.parametrize("name", FITS)
def test_the_unit_of_time_changes_nothing(name):
    data = LifeData(DELAYED, [190, 300]) if name in ("location", "ranks") else MIXED
    t = float(np.median(data.failures))

    def results(unit):
        result = FITS[name](times(data, unit))
        return [
            result.model.reliability(t * unit),
            result.log_likelihood + data.failures.size * math.log(unit),
            *result.reliability_interval(t * unit),
            *np.divide(result.life_interval(0.8), unit),
        ]

    usual = results(1)
    for unit in (1e-9, 1e12):
        assert results(unit) == pytest.approx(usual, rel=2e-4 if name in ("PowerLaw", "Gamma") else 1e-5)


def test_reference_values():
    lognormal = fit.lognormal(*TWENTY).model
    assert (lognormal.median(), lognormal.sigma) == pytest.approx((27.74087419, 0.78738504228), rel=1e-5)
    limits = fit.weibull(*TWENTY).reliability_interval(20, confidence=0.9)
    assert limits == pytest.approx((0.51025070453, 0.8132938126), rel=1e-4)
    assert fit.weibull([120, 310], [400] * 3, shape=2).model.scale == pytest.approx(543.369119476, rel=1e-9)
    assert shape_and_scale(fit.weibull(TEN, method="ranks-y")) == pytest.approx(
        (96.373485339, 2.0273907262), rel=1e-8
    )
    ends = [0, 100, 300, 500, 700, 1000, 2000, 4000]
    inspections = LifeData(
        intervals=np.repeat(np.c_[ends[:-1], ends[1:]], [41, 44, 24, 32, 29, 21, 9], axis=0)
    )
    assert fit.exponential(inspections).model.mttf() == pytest.approx(572.274144001, rel=1e-6)
    delayed = fit.weibull(DELAYED, location="fit").model
    assert list(delayed.parameters.values()) == pytest.approx(
        [116.74083442, 1.4813310443, 145.97845568], rel=1e-4
    )


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            LifeData([34, 41, 38, 29], [45, 50], entries=[30, 25, 20, 35, 10, 28]),
            (41.586424826, 3.0110004033),
        ),
        (
            LifeData(
                [], [40, 50], intervals=[(20, 30), (10, 20), (30, 40), (20, 30)], entries=[5, 10, 2, 12, 8, 3]
            ),
            (40.2395, 1.85191),
        ),
        (LifeData([0.8, 1.4, 2.1, 0.9], intervals=[(0, 0.5)] * 2), (1.05957, 1.46929)),
        (
            LifeData(
                [],
                [100] * 18 + [200] * 14 + [300] * 9,
                intervals=[(0, 100)] * 2 + [(0, 200)] * 6 + [(0, 300)] * 11,
            ),
            (340.757, 1.86838),
        ),
    ],
)
def test_records_from_the_field(data, expected):
    assert shape_and_scale(fit.weibull(data)) == pytest.approx(expected, rel=1e-5)


def test_complete_normal_data_has_closed_forms():
    for lives in (np.array(TEN), 1e6 + np.array(TEN), np.array([0, 5, 6, 9])):
        result = fit.normal(lives)
        assert (result.model.mean, result.model.sigma) == pytest.approx((lives.mean(), lives.std()), rel=1e-7)
        assert result.standard_error("mean") == pytest.approx(lives.std() / math.sqrt(lives.size), rel=1e-5)


def test_late_entry_takes_time_off_the_total():
    data = LifeData([34, 41], [50], entries=[30, 25])
    assert fit.exponential(data).model.mttf() == pytest.approx(35)
    assert fit.weibull(data, shape=2).model.scale ** 2 == pytest.approx(
        (34**2 + 41**2 + 50**2 - 900 - 625) / 2
    )
    assert fit.weibull(data, shape=2).log_likelihood == pytest.approx(
        log_likelihood(stats.weibull_min(2, scale=math.sqrt(1906)), data)
    )


def test_a_known_shape_has_the_limits_of_an_exponential_in_that_power():
    result = fit.weibull([120, 310], [400] * 3, shape=2)
    powers = np.array(fit.mttf_interval(total_time=120**2 + 310**2 + 3 * 400**2, failures=2))
    assert result.interval("scale") == pytest.approx(np.sqrt(powers))
    assert result.reliability_interval(100) == pytest.approx(np.exp(-1e4 / powers))
    assert result.life_interval(0.9) == pytest.approx(np.sqrt(-powers * math.log(0.9)))
    plain = fit.exponential(*TWENTY)
    assert plain.life_interval(math.exp(-1)) == pytest.approx(plain.interval("mttf"))
    assert fit.weibull([50], [10, 20], shape=2).model.scale == pytest.approx(math.sqrt(3000))


def test_a_known_location_shifts_every_age():
    plain, shifted = fit.weibull(TEN, [60]), fit.weibull(np.add(TEN, 500), [560, 70], location=500)
    assert shape_and_scale(shifted) == pytest.approx(shape_and_scale(plain))
    assert shifted.life_interval(0.9) == pytest.approx(np.add(plain.life_interval(0.9), 500))
    assert shifted.reliability_interval(540) == pytest.approx(plain.reliability_interval(40))


def test_a_location_on_a_narrow_ridge():
    lives = [520, 543, 547, 553, 558, 563, 571, 579, 579, 584, 585, 585, 586, 587, 588]
    lives += [588, 589, 591, 591, 593, 593, 597, 598, 602, 608, 614, 617, 622, 626, 627]
    result = fit.weibull(lives, location="fit")
    assert (result.model.location, result.model.shape) == pytest.approx((413.81, 8.422), abs=0.005)
    assert result.log_likelihood == pytest.approx(-137.572, abs=5e-4)


@pytest.mark.parametrize("seed", range(size(6, 40)))
def test_a_location_is_found_wherever_the_profile_has_a_peak(seed):
    lives = 400 + 200 * np.random.default_rng(seed).weibull((8, 15, 3)[seed % 3], 30)

    def profile(location):
        x = (lives - location) / (lives.max() - location)
        k = optimize.brentq(lambda k: x**k @ np.log(x) / sum(x**k) - 1 / k - np.log(x).mean(), 0.01, 1e4)
        scale = (lives.max() - location) * np.mean(x**k) ** (1 / k)
        return 30 * math.log(k / scale) + (k - 1) * np.log((lives - location) / scale).sum() - 30

    heights = np.array([profile(lives.min() - gap) for gap in np.geomspace(lives.min(), 0.01, 150)])
    peaks = heights[1:-1][(heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])]
    if peaks.size:
        result = fit.weibull(lives, location="fit")
        assert peaks.max() - 1e-9 <= result.log_likelihood == pytest.approx(profile(result.model.location))
    else:
        with pytest.raises(ValueError, match="no interior maximum"):
            fit.weibull(lives, location="fit")


def test_a_fitted_location_leaves_the_ages_before_it_uncertain():
    result = fit.weibull(DELAYED, location="fit")
    assert result.interval("location")[1] < min(DELAYED)
    low, high = result.reliability_interval(np.linspace(0, 600, 121))
    assert np.all(np.diff(low) <= 0) and np.all(np.diff(high) <= 0)
    assert 0.5 < result.reliability_interval(140)[0] < 1
    assert result.reliability_interval(result.life_interval(0.8)[0])[0] == pytest.approx(0.8, abs=1e-4)


def test_regressing_on_x_is_scipys_line():
    result = fit.weibull(*TWENTY, method="ranks-x")
    t, F = result.plotting_positions()
    line = stats.linregress(np.log(-np.log(1 - F)), np.log(t))
    assert shape_and_scale(result) == pytest.approx((math.exp(line.intercept), 1 / line.slope))
    assert result.log_likelihood < fit.weibull(*TWENTY).log_likelihood


def test_many_intervals_recover_their_parameters():
    rng = np.random.default_rng(1)
    lives = 100 * rng.weibull(1.7, 20_000)
    for intervals in (np.c_[lives // 20 * 20, lives // 20 * 20 + 20], np.c_[lives * 0.9, lives * 1.1]):
        data = LifeData(intervals=intervals)
        result = fit.weibull(data)
        best = optimize.minimize(
            lambda x, data=data: -log_likelihood(SCIPY[rk.Weibull](*x), data),
            [100, 1.7],
            method="Nelder-Mead",
        )
        assert shape_and_scale(result) == pytest.approx(best.x, rel=1e-4)
        assert shape_and_scale(result) == pytest.approx((100, 1.7), rel=0.02)


@pytest.mark.parametrize("kind", [rk.Normal, rk.Weibull, rk.Lognormal])
def test_an_interval_that_ends_far_out_is_a_suspension(kind):
    far = fit.life(kind, LifeData(TEN[:3], intervals=[(60, 1e15)] * 7))
    assert far.model.parameters == pytest.approx(fit.life(kind, TEN[:3], [60] * 7).model.parameters, rel=1e-6)


def test_a_very_narrow_interval_is_a_failure():
    narrow = LifeData(intervals=[(t, t * (1 + 1e-12)) for t in TEN])
    assert shape_and_scale(fit.weibull(narrow)) == pytest.approx(shape_and_scale(fit.weibull(TEN)), rel=1e-7)


def test_own_kinds_with_a_share_a_count_and_a_location():
    class Weak(rk.Lifetime):
        share: float
        rate: float
        ranges = {"share": (0, 1)}

        def formula(self, t):
            return 1 - self.share + self.share * np.exp(-self.rate * t)

    weak = fit.life(Weak, [1, 2, 3, 6], [1000] * 16)
    assert weak.model.parameters == pytest.approx({"share": 0.2, "rate": 1 / 3})
    assert 0 < weak.interval("share")[0] < 0.2 < weak.interval("share")[1] < 1

    class Erlang(rk.Lifetime):
        stages: int
        rate: float

        def formula(self, t):
            return np.exp(-self.rate * t) * sum(
                (self.rate * t) ** i / math.factorial(i) for i in range(self.stages)
            )

    k = max(range(1, 20), key=lambda k: stats.gamma(k, scale=84 / k).logpdf(TEN).sum())
    assert fit.life(Erlang, TEN).model.parameters == pytest.approx({"stages": k, "rate": k / 84}, rel=1e-6)

    class Delayed(rk.Lifetime):
        scale: float
        shape: float
        location: float = 0

        def formula(self, t):
            return np.exp(-((max(t - self.location, 0) / self.scale) ** self.shape))

    assert shape_and_scale(fit.life(Delayed, DELAYED)) == pytest.approx(shape_and_scale(fit.weibull(DELAYED)))
    found = fit.life(Delayed, DELAYED, start={"location": 130, "shape": 2, "scale": 130})
    assert found.model.location == pytest.approx(145.97845568, rel=1e-5)
    assert 0.5 < found.reliability_interval(140)[0] < 1


NO_MAXIMUM = {
    "all suspended": LifeData([], [5, 9]),
    "one failure, last": LifeData([9], [5, 7]),
    "ties": LifeData([5, 5, 5]),
    "overlapping": LifeData(intervals=[(1, 6), (3, 9), (5, 7)]),
    "touching": LifeData(intervals=[(0, 5), (5, 9), (5, 9)]),
    "a failure inside every interval": LifeData([5], [2], intervals=[(1, 6), (3, 9)]),
    "only left-censored": LifeData(intervals=[(0, 5), (0, 9)]),
    "one inspection": LifeData([], [5] * 6, intervals=[(0, 5)] * 4),
    "the old no worse than the young": LifeData([], [5, 9, 9, 9], intervals=[(0, 5), (0, 5), (0, 9)]),
    "the old just as the young": LifeData([], [5, 9], intervals=[(0, 5), (0, 9)]),
    "heavy truncation": LifeData([101, 102, 104, 110, 900], [5000], entries=[100] * 6),
}


@pytest.mark.parametrize("kind", [rk.Weibull, rk.Lognormal, rk.Normal, LogLogistic])
@pytest.mark.parametrize("name", NO_MAXIMUM)
def test_no_maximum_is_said(name, kind):
    for unit in (1e12,) if kind is LogLogistic else (1, 1e12):  # its search is the slow one
        with pytest.raises(ValueError, match="no finite"):
            fit.life(kind, times(NO_MAXIMUM[name], unit))


def test_own_kinds_with_no_interior_maximum():
    class Twice(rk.Lifetime):
        a: float
        b: float

        def formula(self, t):
            return np.exp(-(self.a + self.b) * t)

    class Uniform(rk.Lifetime):
        limit: float

        def formula(self, t):
            return max(0, 1 - t / self.limit)

    for kind, lives in ((Twice, TEN), (Uniform, TEN), (Gompertz, [1, 2, 3, 50, 400])):
        with pytest.raises(ValueError, match="no finite, interior maximum"):
            fit.life(kind, lives)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit.weibull([101, 102, 105, 120, 190, 600], location="fit"), "runs up to the first failure"),
        (lambda: fit.weibull([50, 80, 90, 95, 98, 100, 102], location="fit"), "no age free of failures"),
        (lambda: fit.weibull(TEN, location=25), "before the first failure"),
        (lambda: fit.weibull(TEN, location="fit", method="ranks-x"), "likelihood only"),
        (lambda: fit.weibull(TEN, method="mle"), "method must be"),
        (lambda: fit.weibull(MIXED, method="ranks-y"), "no ranks"),
        (lambda: fit.weibull([5, 5], [9], method="ranks-y"), "two different times"),
        (lambda: fit.weibull([], [10, 20], shape=2), r"total_time=500, .*power 2"),
        (lambda: fit.exponential(NO_MAXIMUM["only left-censored"]), "no unit was seen working"),
        (lambda: fit.exponential(LifeData([0.1, 0.7], entries=[0.7, 0.1])), "no unit was seen working"),
        (lambda: fit.lognormal([0, 5, 9]), "time of 0"),
        (lambda: fit.normal(LifeData([9, 30], intervals=[(0, 1)] * 8)), "mean below 0"),
        (lambda: fit.life(rk.Weibull(scale=1, shape=1), TEN), "no brackets"),
        (lambda: fit.life(LogLogistic, TEN, start={"slope": 2}), "scale, shape"),
        (lambda: fit.weibull(TEN).life_interval(90), "0.9"),
        (lambda: fit.weibull(TEN, shape=2).interval("shape"), "'scale'"),
        (lambda: fit.kaplan_meier(MIXED), "interval"),
        (lambda: fit.kaplan_meier(*TWENTY).design_life(0.2), "records end"),
        (lambda: fit.compare([5]), "no fits"),
    ],
)
def test_refusals(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_status_codes_from_r_draw_a_warning():
    with pytest.warns(UserWarning, match="status codes"):
        fit.weibull([40, 100, 150, 200], [1, 2, 2, 1])


def test_kaplan_meier():
    estimate = fit.kaplan_meier(*TWENTY)  # the values are those of lifelines 0.30
    assert estimate.reliability([8.9, 9, 30]) == pytest.approx([1, 0.85, 0.40361201299], rel=1e-9)
    assert estimate.reliability_interval(21) == pytest.approx((0.33895570818, 0.79232925428), rel=1e-7)
    assert estimate.reliability_interval(5) == pytest.approx((stats.beta.ppf(0.025, 20, 1), 1))
    assert (estimate.design_life(0.85), estimate.design_life(0.5)) == (9, 30)
    assert estimate.life_interval(0.5) == (13, math.inf)
    with pytest.warns(UserWarning, match="records end at 41"):
        estimate.reliability(50)
    low, high = fit.kaplan_meier([1, 2, 3]).reliability_interval(4)
    assert low == 0 < high < 1


def test_kaplan_meier_counts_a_late_unit_only_from_its_entry():
    data = LifeData([34, 41, 38, 29], [45, 50], entries=[30, 25, 20, 35, 10, 28])
    estimate = fit.kaplan_meier(data)
    assert estimate.at_risk.tolist() == [4, 4, 4, 3] and "has reached 10" in repr(estimate)
    assert estimate.reliability(41) == pytest.approx(0.75**3 * 2 / 3)
    result = fit.weibull(data)
    steps = estimate.reliability([28, 29, 34, 38, 41]) * result.model.reliability(10)
    assert 1 - result.plotting_positions()[1] == pytest.approx((steps[1:] + steps[:-1]) / 2)
    with pytest.warns(UserWarning, match="no unit was left"):
        fit.kaplan_meier(LifeData([5, 30], [40], entries=[20, 20]))


def test_points_for_units_inspected_once_are_the_rising_shares():
    data = LifeData(
        [],
        [1] * 9 + [2] * 5 + [3] * 7 + [4] * 2,
        intervals=[(0, 1)] + [(0, 2)] * 5 + [(0, 3)] * 3 + [(0, 4)] * 8,
    )
    t, F = fit.weibull(data).plotting_positions()
    assert t.tolist() == [1, 2, 4] and F == pytest.approx([0.1, 0.4, 0.8], abs=1e-5)


def test_compare():
    fits = fit.compare(*TWENTY, kinds=[rk.Weibull, rk.Exponential, rk.Lognormal, LogLogistic])
    for result in fits.values():
        found = [value for value in result.model.parameters.values() if value]
        k, height = len(found), log_likelihood(SCIPY[type(result.model)](*found), LifeData(*TWENTY))
        assert result.aicc == pytest.approx(-2 * height + 2 * k * 20 / (20 - k - 1))
    assert list(fits) == sorted(fits, key=lambda name: fits[name].aicc) and fits.best is fits["Lognormal"]
    few = fit.compare([9], [2, 5, 7])
    assert list(few) == ["Exponential"] and "No Weibull fit: " in few._repr_markdown_()


def test_fits_are_pickled_and_released_ones_open():
    result = pickle.loads(pickle.dumps(fit.weibull(MIXED)))
    assert result.life_interval(0.9) == fit.weibull(MIXED).life_interval(0.9)
    old = pickle.loads((Path(__file__).parent / "released" / "fits.pickle").read_bytes())
    for (result, text, table), now in zip(old, (fit.weibull, fit.exponential), strict=True):
        assert (repr(result), result._repr_markdown_()) == (text, table)
        assert result.reliability_interval(20) == now(*TWENTY).reliability_interval(20)

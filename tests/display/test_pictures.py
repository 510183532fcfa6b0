import base64
import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
import sympy as sp
from PIL import Image

import relkit as rk
from relkit import AccuracyError
from relkit.display import chart
from relkit.display.charts.regions import FILLS

PUMP = rk.Weibull(scale=100, shape=1.2)
ALL = ["hazard", "pdf", "reliability", "unreliability"]


def limits(picture, panel=0):
    return [scale.limits for scale in picture.panels[panel].scales()]


def curve(picture, panel=0, layer=0):
    chosen = picture.panels[panel]
    return chosen.layers[layer].trace(chosen.scales()[0])


def pixels(picture):
    return Image.open(io.BytesIO(base64.b64decode(picture._repr_mimebundle_()[0]["image/png"])))


def test_a_picture_shows_as_a_white_png_with_alt_text():
    data, metadata = rk.plot(PUMP, alt="A falling curve")._repr_mimebundle_()
    image = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert image.getpixel((0, 0)) == (255, 255, 255)
    assert metadata["image/png"] == {"width": image.width // 2, "alt": "A falling curve"}
    assert data["text/plain"] == "Picture: A falling curve"


def test_each_panel_draws_its_measure():
    picture = rk.plot(rk.Exponential(rate=2), ALL, until=4)
    t = curve(picture).x
    expected = [2 + 0 * t, 2 * np.exp(-2 * t), np.exp(-2 * t), 1 - np.exp(-2 * t)]
    assert [len(row) for row in picture.rows] == [2, 2] and (t[0], t[-1]) == (0, 4)
    np.testing.assert_allclose([curve(picture, i).y for i in range(4)], expected, rtol=1e-9)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("shape", [0.2, 1, 100])
@pytest.mark.filterwarnings("error")
def test_the_time_range_suits_any_life(scale, shape, page):
    picture = rk.plot(rk.Weibull(scale=scale, shape=shape), ALL)
    median = scale * np.log(2) ** (1 / shape)
    assert median < limits(picture)[0][1] < 12 * median
    assert page(picture).collisions() == []


def test_the_time_range_allows_for_fixed_parts():
    for model in (rk.Series(rk.Exponential(rate=0.01), 0.01), rk.Parallel(rk.Exponential(rate=0.01), 0.9)):
        assert 200 <= limits(rk.plot(model))[0][1] <= 800


def test_an_infinite_hazard_leaves_the_rest_of_the_curve_readable():
    top = limits(rk.plot(rk.Weibull(scale=1, shape=0.5), "hazard", until=4))[1][1]
    assert 0.25 < top < 10 * 0.25  # h(4) = 0.25


def test_curves_are_labelled_and_differ_without_colour(page):
    models = {f"λ = {rate}": rk.Exponential(rate=rate) for rate in (0.1, 0.5, 1, 2, 5)}
    picture = rk.plot(models, ALL, until=4, unit="years")
    drawn = page(picture)
    assert len({layer.style.dashes for layer in picture.panels[0].layers}) == 5
    assert all(drawn.texts.count(label) == 4 for label in models)
    assert "Hazard h(t) (per year)" in drawn.texts and drawn.collisions() == []


def test_curves_that_coincide_are_both_named(page):
    drawn = page(rk.plot({"one": PUMP, "the same": PUMP}))
    assert {"one", "the same"} <= set(drawn.texts) and drawn.collisions() == drawn.struck() == []


def test_labels_show_as_typed(page):
    text = r"$\frac$ <a_b>"
    drawn = page(chart(text, text, title=text).line([0, 1], [0, 1], text).mark(0.2, 0.8, text))
    assert drawn.texts.count(text) == 5


def test_lives_are_estimated_from_the_lives_alone():
    lives = -np.log(1 - (np.arange(20_000) + 0.5) / 20_000)  # the quantiles of a unit exponential
    picture = rk.plot(PUMP, ["reliability", "hazard", "pdf"], until=3, lives=lives)
    survivors, hazards, bars = (panel.layers[1] for panel in picture.panels)
    np.testing.assert_allclose(survivors.y, np.exp(-survivors.x), atol=1e-4)
    np.testing.assert_allclose(hazards.y, 1, rtol=0.01)
    assert np.sum(bars.height * (bars.right - bars.left)) == pytest.approx(1 - np.exp(-3), abs=1e-4)


def test_fixed_reliabilities_are_shown_as_bars():
    np.testing.assert_allclose(rk.plot(rk.Series(0.9, 0.8)).panels[0].layers[0].height, [0.72, 0.28])


def test_a_fit_is_a_straight_line_on_weibull_paper(page):
    fit = rk.fit.weibull([12, 30, 41, 58, 77, 95, 140], [60, 150])
    picture = rk.plot(fit, unit="hours")
    line, points = curve(picture), picture.panels[0].layers[1]
    np.testing.assert_allclose(np.diff(np.log(line.y)) / np.diff(np.log(line.x)), fit.model.shape)
    np.testing.assert_allclose(1 - np.exp(-points.y), fit.plotting_positions()[1])
    assert "63.2" in page(picture).texts and page(picture).collisions() == []


@pytest.mark.parametrize("y", [lambda x: x**2, lambda x: float(x) ** 2, sp.Symbol("x") ** 2])
def test_a_line_takes_a_function_or_a_formula(y):
    layer = chart().line((0, 3), y).panels[0].layers[0]
    assert len(layer.x) > 100
    np.testing.assert_allclose(layer.y, layer.x**2)


def test_a_function_of_a_count_is_given_ints():
    layer = chart().points(range(1, 4), lambda n: rk.Parallel(*[0.5] * n).reliability()).panels[0].layers[0]
    np.testing.assert_allclose(layer.y, [0.5, 0.75, 0.875])


def test_a_layer_leaves_the_first_picture_as_it_was():
    base = rk.plot(PUMP)
    assert len(base.mark(x=10).panels[0].layers) == 2 and len(base.panels[0].layers) == 1


def test_a_region_map_colours_each_side_by_its_winner():
    picture = chart().regions((0, 1), (0, 1), {"right": lambda x, y: x, "top": lambda x, y: y})
    image = pixels(picture).reduce(2)
    colours = ["#{:02x}{:02x}{:02x}".format(*image.getpixel(at)) for at in ((560, 270), (100, 40))]
    assert colours == FILLS[:2]


def test_many_long_bar_names_do_not_collide(page):
    drawn = page(chart("Part", "Importance").bars({f"cooling water pump {i}": i / 20 for i in range(14)}))
    assert drawn.collisions() == []


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_save(tmp_path, suffix, start):
    (rk.draw(PUMP) | rk.plot(PUMP)).save(tmp_path / f"pump.{suffix}")
    assert (tmp_path / f"pump.{suffix}").read_bytes().startswith(start)


def test_the_readers_matplotlib_settings_neither_matter_nor_change():
    picture = rk.draw(rk.Parallel(PUMP, PUMP)) | rk.plot({"pump": PUMP})
    usual = pixels(picture)
    with matplotlib.rc_context({"figure.facecolor": "black", "text.color": "white", "font.size": 30}):
        before = dict(matplotlib.rcParams.copy())
        assert pixels(picture) == usual
        assert all(matplotlib.rcParams[key] == before[key] for key in before if key != "backend")


def test_pyplot_is_never_imported():
    code = (
        "import sys, relkit as rk; m = rk.Exponential(rate=1);"
        "(rk.draw(m) | rk.plot(m))._repr_mimebundle_(); print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: rk.plot([1, 2]), TypeError, "rk.chart"),
        (lambda: rk.plot(PUMP, "hazrd"), ValueError, "show must name one of"),
        (lambda: rk.plot(PUMP, 100), ValueError, "until="),
        (lambda: rk.plot(PUMP, until=-1), ValueError, "until must be a positive"),
        (lambda: rk.plot(PUMP, logy=True, ylim=(0, 1)), ValueError, "positive on a log axis"),
        (lambda: rk.plot(PUMP, "availability"), ValueError, "Markov"),
        (lambda: rk.plot(rk.Exponential(rate=sp.Symbol("a", positive=True))), ValueError, "symbols {a}"),
        (lambda: chart([1], [2]), TypeError, "axis labels"),
        (lambda: chart(xlim=(2, 1)), ValueError, "xlim must run from a lower"),
        (lambda: chart().line([1, 2, 3], [1, 2]), ValueError, "each of the 3"),
        (lambda: chart().mark(), ValueError, "x, y or both"),
        (lambda: rk.draw(PUMP).mark(x=1), TypeError, "no axes"),
        (lambda: chart().save("pump.doc"), ValueError, ".png"),
    ],
)
def test_bad_input(make, error, words):
    with pytest.raises(error, match=words):
        make()


@pytest.mark.parametrize(
    ("measure", "exact"),
    [
        ("unreliability", lambda t: t / (1 + t)),
        ("pdf", lambda t: 1 / (1 + t) ** 2),
        ("hazard", lambda t: 1 / (1 + t)),
    ],
)
def test_an_estimate_is_drawn_where_full_accuracy_is_refused(measure, exact):
    rough = getattr(model := rk.from_reliability(lambda t: 1 / (1 + t)), measure)
    with pytest.raises(AccuracyError):
        rough(1e-9)
    panel = rk.plot(model, measure, xlim=(1e-9, 10), logx=True).panels[0]
    curve = panel.layers[0].trace(panel.x_scale())
    line = rk.chart("t", measure).line([1e-9, 0.5], rough).panels[0].layers[0]
    assert curve.y == pytest.approx(exact(curve.x), rel=1e-3)
    assert line.y == pytest.approx(exact(line.x), rel=1e-3)


def test_a_refusal_with_no_estimate_is_passed_on():
    def refuse(t):
        raise AccuracyError("too rough")

    with pytest.raises(AccuracyError, match="too rough"):
        rk.chart("t", "y").line([0.5, 1.5], refuse)


@pytest.mark.parametrize(
    ("unit", "one"),
    [
        ("hours", "hour"),
        ("cycles", "cycle"),
        ("launches", "launch"),
        ("passes", "pass"),
        ("uses", "use"),
        ("sorties", "sortie"),
        ("deliveries", "delivery"),
        ("ms", "ms"),
    ],
)
def test_a_rate_is_per_one_of_the_unit(unit, one):
    assert rk.plot(PUMP, "hazard", unit=unit).panels[0].y.label == f"Hazard h(t) (per {one})"

"""Pictures on real matplotlib Axes, as SVG, and as a cell's output."""

import base64
import io
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from PIL import Image

import relkit as rk

PUMP = rk.Weibull(scale=100, shape=1.2)
FIT = rk.fit.weibull([12, 30, 41, 58, 77, 95, 140], [60, 150])
TYPED = r'_$\frac$ <a_b> & "c"'
SVG = "{http://www.w3.org/2000/svg}"
PICTURES = {
    "curves": rk.plot(
        {"pump": PUMP, "pair": rk.Parallel(PUMP, PUMP)}, ["reliability", "hazard"], title="Two"
    ),
    "lives": rk.plot(PUMP, ["pdf", "unreliability"], lives=PUMP.simulate(500, seed=1), logx=True),
    "key": rk.plot({TYPED: PUMP, "the same": PUMP}, logy=True).mark(50, 0.6, "here"),
    "fit": rk.plot(FIT),
    "bars": rk.chart().bars({"now": {TYPED: 1, "b": -2}, "then": {"b": 3}}),
    "shade": rk.plot(PUMP).shade((0, 300), PUMP.reliability, label="MTTF").mark(y=0.9, label="goal"),
    "regions": rk.chart().regions(
        (0, 1), (0, 1), {"right": lambda x, y: x, "top": lambda x, y: y, "sliver": lambda x, y: 0.1 + 0 * x}
    ),
    "joined": (rk.draw(rk.Standby(PUMP, PUMP)) | rk.plot(PUMP)) / rk.draw(rk.KOutOfN(2, 0.9, 0.9, 0.9)),
    "empty": rk.chart(xticks=[], yticks=[]),
}
each_picture = pytest.mark.parametrize("picture", PICTURES.values(), ids=PICTURES)


def new_axes(columns=1, **options):
    return Figure(**options).subplots(1, columns)


def live(picture):
    _, _, results = rk.explore(lambda n: picture, n=(1, 2)).widget.children
    return ElementTree.fromstring(results.children[0].value)


def test_a_model_is_drawn_on_the_readers_axes_in_data_coordinates():
    ax, before = new_axes(), dict.copy(matplotlib.rcParams)
    assert rk.plot({"pump": PUMP}, until=300, unit="days", ax=ax) is ax
    (line,) = ax.lines
    t, R = line.get_data()
    np.testing.assert_allclose(R, np.exp(-((t / 100) ** 1.2)))
    assert line.get_transform() == ax.transData and (ax.get_xlim(), ax.get_ylim()) == ((0, 300), (0, 1))
    assert (ax.get_xlabel(), ax.get_legend_handles_labels()[1]) == ("Time t (days)", ["pump"])
    assert dict.copy(matplotlib.rcParams) == before


@pytest.mark.parametrize("dpi", [72, 300])
def test_curves_drawn_one_by_one_differ_and_all_stay_in_view(dpi, page):
    ax = new_axes(dpi=dpi)
    for scale in (300, 100, 30):
        rk.plot({f"θ = {scale}": rk.Weibull(scale=scale, shape=2)}, ax=ax)
    assert len({line.get_color() for line in ax.lines}) == 3
    assert ax.get_xlim()[1] > 300 * np.sqrt(-np.log(0.02))
    drawn = page(ax.figure)
    assert {"θ = 300", "θ = 100", "θ = 30"} <= set(drawn.texts) and drawn.collisions() == []


def test_what_the_reader_set_on_the_axes_is_kept():
    ax = new_axes()
    ax.set(xscale="log", xlim=(1, 50), ylim=(0.5, 1), xlabel="Age")
    rk.plot(PUMP, ax=ax)
    assert (ax.get_xscale(), ax.get_xlim(), ax.get_ylim(), ax.get_xlabel()) == (
        "log",
        (1, 50),
        (0.5, 1),
        "Age",
    )
    assert ax.lines[0].get_xdata()[[0, -1]].tolist() == [1, 50]


def test_the_readers_own_data_stays_in_view_whether_drawn_before_or_after():
    before, after = new_axes(2)
    before.plot([2000], [0.5], "o")
    rk.plot(PUMP, ax=before)
    rk.plot(PUMP, ax=after).plot([2000], [0.5], "o")
    assert before.get_xlim()[1] >= 2000 and after.get_xlim()[1] >= 2000


def test_each_measure_takes_an_axes_of_its_own():
    axes = new_axes(2)
    rk.plot(rk.Exponential(rate=2), ["hazard", "pdf"], ax=axes)
    assert [ax.lines[0].get_ydata()[0] for ax in axes] == [2, 2]
    with pytest.raises(ValueError, match="one Axes for each panel, which is 1, got 2"):
        rk.plot(PUMP, ax=axes)
    with pytest.raises(TypeError, match="ax must be an Axes.*got Figure"):
        rk.plot(PUMP, ax=Figure())


@pytest.mark.parametrize("subject", [FIT, rk.Series(0.9, 0.8)])
def test_a_fit_and_fixed_reliabilities_go_on_the_readers_axes_too(subject, page):
    ax = rk.plot(subject, ax=new_axes())
    assert ax.has_data() and page(ax.figure).collisions() == []


@each_picture
@pytest.mark.filterwarnings("error")
def test_every_picture_is_a_figure_with_an_axes_for_each_panel(picture, page):
    figure = picture.figure()
    assert isinstance(figure, Figure) and len(figure.axes) == len(picture.panels)
    assert page(figure).collisions() == [] and figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("log", [False, True])
def test_a_figures_ticks_follow_new_limits(log):
    (ax,) = rk.plot(PUMP, logx=log).figure().axes
    ax.set_xlim(1000, 9000)
    assert len(ax.get_xticks()) >= 3 and "2000" in [text.get_text() for text in ax.get_xticklabels()]


def test_a_title_added_to_a_figure_is_not_cut_off():
    figure = rk.plot(PUMP).figure()
    figure.axes[0].set_title("A pump\nof two lines, $\\beta = 1.2$")
    assert Image.open(io.BytesIO(figure._repr_png_())).height > figure.bbox.height + 10


def test_a_chart_names_its_series_directly_or_in_a_key_but_never_both():
    (apart,) = rk.plot({"pump": PUMP, "valve": rk.Exponential(rate=0.1)}).figure().axes
    assert len(apart.texts) == 2 and apart.get_legend() is None
    (close,) = rk.plot({"pump": PUMP, "twin": PUMP, "valve": rk.Exponential(rate=0.1)}).figure().axes
    assert not close.texts and [t.get_text() for t in close.get_legend().get_texts()] == [
        "pump",
        "twin",
        "valve",
    ]


@pytest.mark.parametrize("fit", [FIT, rk.fit.exponential([120, 900, 2500], [3000] * 9)])
def test_the_scale_can_be_read_off_a_probability_plot(fit):
    scale = fit.model.design_life(np.exp(-1))
    for ax in (rk.plot(fit) | rk.plot(fit)).figure().axes:
        assert ax.lines[-1].get_xydata().tolist() == [[pytest.approx(scale), 1]]
        ticks = np.r_[ax.get_xticks(), ax.get_xticks(minor=True)]
        assert len(ax.get_xticks()) >= 4 and np.abs(np.log(ticks[ticks > 0] / scale)).min() < np.log(1.42)


def test_a_probability_plot_states_the_fitted_parameters(page):
    assert f"β = {FIT.model.shape:.2f}, θ = {FIT.model.scale:.4g}" in page(rk.plot(FIT)).texts


@each_picture
def test_the_live_picture_has_the_words_of_the_still_one(picture, page):
    root = live(picture)
    assert (root.get("role"), root.get("aria-label")) == ("img", picture.alt)
    assert sorted(text.text for text in root.iter(f"{SVG}text") if text.text) == sorted(page(picture).texts)
    assert not any(re.search("nan|inf", path.get("d")) for path in root.iter(f"{SVG}path"))


def test_a_live_line_lies_where_the_still_one_does_and_breaks_where_it_does():
    picture = rk.chart(logy=True).line([1, 2, 3, 4, 5], [1, 30, np.nan, 7, 500])
    (ax,) = picture.figure().axes
    (line,) = [
        p.get("d") for p in live(picture).iter(f"{SVG}path") if p.get("stroke") == ax.lines[0].get_color()
    ]
    places = np.array(re.findall(r"[-\d.]+", line), float).reshape(-1, 2) * (1, -1)
    np.testing.assert_allclose(places, ax.transData.transform([(1, 1), (2, 30), (4, 7), (5, 500)]), atol=0.1)
    assert re.findall("[A-Z]", line) == list("MLML")


def test_an_outputs_html_has_the_picture_with_its_alt_text():
    data, _ = rk.plot(PUMP, alt=TYPED)._repr_mimebundle_()
    image = BeautifulSoup(data["text/html"], "html.parser").img
    inner, bare = (
        np.asarray(Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), float)
        for png in (image["src"].partition(",")[2], data["image/png"])
    )
    assert image["alt"] == TYPED and np.abs(inner - bare).mean() < 0.1


def test_an_explorers_html_has_its_key_numbers_and_where_its_controls_stand():
    explorer = rk.explore(lambda n, kind: (PUMP, {TYPED: 1 / n}), n=rk.slider(1, 9, 4), kind={"cold": 0})
    text = BeautifulSoup(explorer._repr_mimebundle_()[0]["text/html"], "html.parser").get_text()
    assert f"{TYPED}: 0.25" in text and "n = 4; kind = cold" in text

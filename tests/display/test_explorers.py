import math
from fractions import Fraction

import pytest
import sympy as sp

import relkit as rk
from relkit.display import chart
from relkit.display.charts import figures
from relkit.display.charts.layout import lay_out
from relkit.display.charts.svg import svg
from relkit.display.widgets.sliders import Control


def view(rate):
    part = rk.Exponential(rate=rate)
    return rk.plot({"part": part}, ["reliability", "hazard"], until=4, ylim=(0, 5)), {"MTTF": part.mttf()}


def echo(**values):
    return chart(), values


def png(picture):
    return figures.content(lay_out(picture.rows))


def widgets_in(explorer):
    _, controls, results = explorer.widget.children
    return (controls.children, *results.children)


def test_moving_a_slider_changes_the_picture_and_the_numbers():
    explorer = rk.explore(view, rate=rk.slider(0.1, 5, value=1))
    (slider,), image, numbers = widgets_in(explorer)
    slider.value = 4
    assert explorer.numbers == {"MTTF": 0.25} and "<dd>0.25</dd>" in numbers.value
    assert image.value == svg(lay_out(view(4)[0].rows), view(4)[0].alt)
    assert explorer.png == png(view(4)[0])


def test_the_output_is_one_bundle_whose_text_is_the_key_numbers():
    data, metadata = rk.explore(view, rate=rk.slider(0.1, 5, value=3))._repr_mimebundle_()
    assert set(data) == {"application/vnd.jupyter.widget-view+json", "text/html", "image/png", "text/plain"}
    assert data["text/plain"] == "MTTF: 0.333333" and "Hazard" in metadata["image/png"]["alt"]


def test_explorers_share_nothing_even_when_given_one_slider():
    rate = rk.slider(0.1, 5, value=1)
    first, second = rk.explore(view, rate=rate), rk.explore(view, rate=rate)
    before = second.png
    first.set(rate=5)
    assert (second.values, second.png) == ({"rate": 1}, before)


def test_the_frame_stays_while_the_curve_moves():
    explorer = rk.explore(lambda rate: rk.Exponential(rate=rate), rate=rk.slider(0.1, 5, value=1))
    end = rk.plot(rk.Exponential(rate=1)).panels[0].scales()[0].limits[1]
    assert explorer.set(rate=5).png == png(rk.plot(rk.Exponential(rate=5), until=end))


@pytest.mark.parametrize(
    "changing",
    [
        lambda n: chart(f"x{n}", "y", xlim=(0, n), title=f"{n} units").line([0, 1], [0, 1]),
        lambda n: chart().bars({str(i): 10**i for i in range(n)}),
        lambda n: chart().points(range(n), lambda i: i**3),
        lambda n: rk.draw(rk.Parallel(*[0.9] * n)),
    ],
)
def test_a_view_that_outgrows_its_frame_is_redrawn_whole(changing):
    explorer = rk.explore(changing, n=rk.slider(2, 6, value=2))
    start = explorer.png
    assert explorer.set(n=6).png == png(changing(6))
    assert explorer.set(n=2).png == start


def test_a_bad_value_shows_its_sentence_and_the_slider_lives_on():
    explorer = rk.explore(lambda k: rk.draw(rk.KOutOfN(k, 0.9, 0.9, 0.9)), k=rk.slider(1, 5, value=2))
    with pytest.raises(ValueError) as refusal:
        rk.KOutOfN(5, 0.9, 0.9, 0.9)
    numbers = widgets_in(explorer)[2]
    assert explorer.set(k=5).error == str(refusal.value) and "relkit-error" in numbers.value
    assert explorer.set(k=3).error is None and "relkit-error" not in numbers.value


def test_key_numbers_stay_text():
    explorer = rk.explore(lambda n: (chart(), {"<b>": "<i>"}), n=(1, 3))
    assert "<dt>&lt;b&gt;</dt><dd>&lt;i&gt;</dd>" in widgets_in(explorer)[2].value


def test_every_kind_of_control_reaches_its_ends_exactly():
    explorer = rk.explore(
        echo,
        count=(1, 8),
        share=(0.0, 0.3, 0.1),
        rate=rk.slider(3e-5, 7e-2, value=0.0003456, log=True),
        size=rk.slider(5, 1000, log=True),
        goal=[0.9, 0.99, 0.999],
        kind={"cold": 0.0, "warm": 0.1},
        repair=False,
    )
    assert explorer.values["rate"] == 0.0003456
    low = {"count": 1, "share": 0.0, "rate": 3e-5, "size": 5, "goal": 0.9, "kind": 0.0, "repair": False}
    high = {"count": 8, "share": 0.3, "rate": 7e-2, "size": 1000, "goal": 0.999, "kind": 0.1, "repair": True}
    for end, expected in ((0, low), (-1, high)):
        got = explorer.set(**{name: ends[end] for name, ends in explorer.ends.items()}).numbers
        assert got == expected and list(map(type, got.values())) == list(map(type, expected.values()))


@pytest.mark.parametrize(
    ("low", "high", "value"), [(0.1, 5, 1), (0.5, 0.999, 0.9), (0, 1e-3, 3.4e-4), (0.2, 7.77, 1)]
)
def test_the_default_step_lands_on_the_far_end(low, high, value):
    stops = (high - low) / rk.slider(low, high, value).step
    assert 40 <= stops <= 500 and math.isclose(stops, round(stops))


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    ("low", "high"),
    [(0.99, 0.9999), (0.999, 0.999999), (1.0, 1.5), (1e-9, 1.001e-9), (1 / 3, 1.0), (1e-200, 1e200)],
)
def test_a_narrow_or_vast_slider_has_many_stops_and_its_readout_tells_them_apart(low, high, log):
    control = Control("x", rk.slider(low, high, log=log))
    widget = control.widget
    assert low < control.value < high
    stops = round((widget.max - widget.min) / widget.step)
    digits, kind = int(widget.readout_format[1:-1]), widget.readout_format[-1]
    style = f".{digits - 1}e" if kind == "r" else widget.readout_format  # r is d3's, for significant digits
    given, read = [], []
    for stop in range(stops + 1):
        place = widget.min + stop * widget.step
        widget.value = 10**place if log else place
        given.append(control.value)
        read.append(format(widget.value, style))
    assert stops >= 20 and (given[0], given[-1]) == (low, high)
    assert len(set(given)) == len(set(read)) == stops + 1
    assert max(map(len, read)) <= 12


def test_a_narrow_log_slider_of_whole_numbers_stops_between_its_ends():
    assert Control("n", rk.slider(100, 105, log=True)).widget.options == (100, 101, 102, 103, 104, 105)


@pytest.mark.parametrize("stops", [[1, 2, 5, 1000], ["open", "good", "short"]])
def test_a_slider_over_a_list_stands_only_at_its_stops(stops):
    control = Control("x", rk.slider(stops, value=stops[1], label="Valve"))
    assert (control.value, control.label, control.ends) == (stops[1], "Valve", (stops[0], stops[-1]))
    assert [value for _, value in control.stops()] == stops and Control("x", rk.slider(stops)).value == stops[
        0
    ]
    control.widget.index = 2
    assert control.value == stops[2]


def test_a_slider_takes_exact_numbers():
    explorer = rk.explore(
        echo,
        count=rk.slider(sp.Integer(1), sp.Integer(5), sp.Integer(2)),
        share=rk.slider(sp.Rational(1, 2), 5, sp.Float(1.5), step=Fraction(1, 4)),
    )
    assert [(type(x), x) for x in explorer.values.values()] == [(int, 2), (float, 1.5)]


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: rk.slider(5, 1), ValueError, "low must be below"),
        (lambda: rk.slider(0, 1, log=True), ValueError, "must be positive"),
        (lambda: rk.slider(0, 1, value=2), ValueError, "value must lie"),
        (lambda: rk.slider(0, math.nan), ValueError, "finite"),
        (lambda: rk.slider([1, 2], 2), ValueError, "only value= and label="),
        (lambda: rk.slider([1, 2], value=3), ValueError, "one of 1, 2"),
        (lambda: rk.slider(1), TypeError, "high must be a number"),
        (lambda: rk.slider("0", 1), TypeError, "must be a number"),
        (lambda: rk.explore(view, speed=(1, 2)), TypeError, "named after"),
        (lambda: rk.explore(view, rate=0.5), TypeError, "rate must be a slider"),
        (lambda: rk.explore(lambda n: None, n=(1, 2)), TypeError, "must return a picture"),
        (lambda: rk.explore(view, rate=(1, 2)).set(rate=3), ValueError, "must lie from 1 to 2"),
    ],
)
def test_bad_input(make, error, words):
    with pytest.raises(error, match=words):
        make()

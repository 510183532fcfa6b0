"""Rectangles, text and named styles, and labels that leave the data in view."""

import re

import numpy as np
import pytest
from bs4 import BeautifulSoup
from matplotlib.colors import to_rgb

import relkit as rk

TYPED = r"$\frac$ <a_b>"


def unit_square(**options):
    return rk.chart(xlim=(0, 1), ylim=(0, 1), **options)


def live(picture):
    _, _, results = rk.explore(lambda n: picture, n=(1, 2)).widget.children
    return BeautifulSoup(results.children[0].value, "html.parser")


def colour_at(picture, x, y):
    figure = picture.figure()
    figure.canvas.draw()
    across, up = figure.axes[0].transData.transform((x, y)).astype(int)
    return np.asarray(figure.canvas.buffer_rgba())[::-1][up, across, :3] / 255


def test_rectangles_fill_their_own_places_and_no_other():
    picture = unit_square().rectangles(0, [0.3, 0.9, np.nan], [0, 0.4, 0.8], [0.3, 0.7, 1])
    filled = {(0.25, 0.1): True, (0.35, 0.1): False, (0.85, 0.5): True, (0.1, 0.35): False, (0.1, 0.9): False}
    assert {place: colour_at(picture, *place).min() < 0.9 for place in filled} == filled


@pytest.mark.parametrize("sides", [(0.5, 0.503, 0, 1), (0, 1, 0.5, 0.505)])
def test_a_thin_rectangle_is_not_hidden_by_its_edge(sides):
    (patch,) = unit_square().rectangles(*sides, style=0).figure().axes[0].patches
    assert patch.get_linewidth() == 0


def test_a_live_rectangle_lies_where_the_still_one_does_and_ends_at_the_axes():
    picture = rk.chart(xlim=(1, 100), ylim=(0, 1), logx=True).rectangles(np.inf, 10, 0.2, 0.6)
    (ax,) = picture.figure().axes
    (path,) = [path["d"] for path in live(picture).find_all("path") if path["fill"] != "none"]
    corners = np.array(re.findall(r"[-\d.]+", path), float).reshape(-1, 2) * (1, -1)
    expected = ax.transData.transform([(10, 0.2), (100, 0.2), (100, 0.6), (10, 0.6)])
    np.testing.assert_allclose(corners, expected, atol=0.1)


def test_open_axes_hold_the_rectangles_and_an_empty_list_draws_none():
    (ax,) = rk.chart().rectangles(2, [7, 40], -3, 5).rectangles([], [], 0, 1).figure().axes
    assert len(ax.patches) == 1 and ax.get_xlim() == (2, 40)
    assert ax.get_ylim()[0] <= -3 and ax.get_ylim()[1] >= 5


def test_a_rectangle_shows_its_text_as_typed_but_only_if_it_fits(page):
    picture = unit_square(xticks=[], yticks=[]).rectangles([0, 0.9], [0.9, 0.91], 0, 1, [TYPED, "thin"])
    assert page(picture).texts == [TYPED] and "thin" in picture.alt
    assert [text.text for text in live(picture).find_all("text") if text.text] == [TYPED]


@pytest.mark.parametrize(("align", "side"), [("left", 1), ("center", 0), ("right", -1)])
def test_text_stands_on_the_chosen_side_and_stays_inside_the_axes(align, side, page):
    drawn = page(unit_square().text([0.5, -1, 1], [0.5, 0, 1], [TYPED, "first", "last"], align=align))
    ax, boxes = drawn.figure.axes[0], dict(drawn.boxes)
    middle = ax.transData.transform((0.5, 0.5))[0]
    assert int(boxes[TYPED].x0 > middle) - int(boxes[TYPED].x1 < middle) == side
    assert all(ax.bbox.contains(*corner) for name in ("first", "last") for corner in boxes[name].corners())


def test_a_curves_label_keeps_off_text(page):
    line = unit_square().line([0, 1], [0.5, 0.5], "the curve")
    x, y = line.figure().axes[0].texts[0].get_position()
    assert page(line.text(x, y, "already here")).collisions() == []


def test_a_style_is_the_same_whatever_came_before_and_takes_no_turn_from_the_series():
    x = [0, 1]
    plain, mixed = rk.chart().line(x, x), rk.chart().points(x, x, style="failed").line(x, x)
    cross, line = mixed.points(x, x, style="failed").figure().axes[0].lines[::-1][:2]
    assert cross.get_marker() == "x" and line.get_color() == plain.figure().axes[0].lines[0].get_color()


@pytest.mark.parametrize("styles", [("working", "idle"), (0, 1), (1, 2), (2, 3), (3, 4)])
def test_neighbouring_fills_differ_in_greyscale(styles):
    areas = unit_square().rectangles(0, 1, 0, 0.5, style=styles[0]).shade([0, 1], 1, 0.5, style=styles[1])
    greys = [np.dot(to_rgb(p.get_facecolor()), (0.3, 0.59, 0.11)) for p in areas.figure().axes[0].patches]
    assert abs(greys[0] - greys[1]) > 0.15


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_square_chart_is_square(count):
    picture = square = rk.chart("A", "B", square=True, title="Two events")
    for _ in range(count - 1):
        picture |= square
    assert all(ax.bbox.width == pytest.approx(ax.bbox.height) for ax in picture.figure().axes)


def test_an_axis_with_no_ticks_and_no_label_has_no_line():
    (ax,) = rk.chart("Time", yticks=[]).figure().axes
    assert ax.spines["bottom"].get_visible() and not ax.spines["left"].get_visible()


def test_a_given_tick_at_the_end_of_the_axis_is_not_cut_off(page):
    assert page(rk.chart(xlim=(0, 150_000), xticks=[0, 150_000])).collisions() == []


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("halved", [False, True])
def test_no_label_or_key_hides_a_failure_on_a_probability_plot(seed, halved, page):
    lives = rk.Weibull(scale=1200, shape=2).simulate(30 + 12 * seed, seed=seed)
    fit = (rk.fit.lognormal if seed % 2 else rk.fit.weibull)(lives[lives < 1500], [1500] * sum(lives >= 1500))
    picture = rk.plot(fit).mark(x=fit.model.design_life(0.9), label="B10")
    ax = page(picture | picture if halved else picture).figure.axes[0]
    (failures,) = [ax.transData.transform(line.get_xydata()) for line in ax.lines if line.get_marker() == "s"]
    written = [*ax.texts, *filter(None, [ax.get_legend()])]
    assert sum(each.get_window_extent().count_contains(failures) for each in written) == 0


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: rk.chart().rectangles(0, [1, 2], [0, 1, 2], 3), ValueError, "lengths 1, 2, 3, 1, 1"),
        (lambda: rk.chart().rectangles(0, 1, 0, "top"), TypeError, "top must be numbers"),
        (lambda: rk.chart().points(0, 1, style="red"), ValueError, "style must be one of working"),
        (lambda: rk.chart().text(0, 1, "a", align="top"), ValueError, "left, center or right"),
    ],
)
def test_bad_input(make, error, words):
    with pytest.raises(error, match=words):
        make()

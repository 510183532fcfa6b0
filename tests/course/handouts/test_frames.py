"""Which stops of its sliders an explorer has on a web page."""

import math

import pytest

import relkit as rk
from relkit.course.handouts.frames import FRAMES, frames

PART = rk.plot(rk.Exponential(rate=1))


@pytest.fixture
def stops(monkeypatch):
    monkeypatch.setattr("relkit.course.handouts.frames._Film._frame", lambda _, state: {"at": state})

    def stops(tasks, answers="", room=10**6, **controls):
        data = frames(rk.explore(lambda **_: PART, **controls), tasks, answers, room)
        found = {name: control["texts"] for name, control in zip(controls, data["controls"], strict=True)}
        assert len(data["frames"]) == math.prod(map(len, found.values())) <= max(FRAMES.values())
        return {name: set(map(float, texts)) for name, texts in found.items()}

    return stops


def test_three_tasks_on_seven_sliders_can_all_be_done(stops):
    controls = {"age": rk.slider(1, 150, value=10, label="Age (days)")}
    for i, (shape, scale) in enumerate([(1.2, 100), (0.87, 150), (1.8, 510)], 1):
        controls[f"shape{i}"] = rk.slider(0.5, 3, value=shape, step=0.01, label=f"Part {i} shape β")
        controls[f"scale{i}"] = rk.slider(80, 600, value=scale, step=10, label=f"Part {i} scale θ (days)")
    tasks = """1. Move the age. On about which day does part 1 take the lead from part 2?
    2. Set part 2's shape to 0.5, part 3's to 3 and part 3's scale to 150 days.
    3. Push all three shapes down to 0.5, and move the age again."""
    found = stops(tasks, "1. On day 13.", **controls)
    assert {1, 10, 13, 150} < found["age"] and {150, 510} <= found["scale3"] and 3 in found["shape3"]
    assert all(0.5 in found[f"shape{i}"] for i in (1, 2, 3)) and min(map(len, found.values())) > 1


@pytest.mark.parametrize(
    ("task", "name", "value"),
    [
        (r"Set the rate to $3.7 \times 10^{-4}$.", "rate", 0.00037),
        ("Halve the rate.", "rate", 0.00017),
        ("Set the goal to 93%.", "goal", 0.93),
        ("Make the time 1,370 hours.", "time", 1370),
        ("Use seven units.", "units", 7),
        (r"Set $\delta$ to −13.", "shift", -13),
    ],
)
def test_a_value_that_a_task_names_is_a_stop_however_it_is_written(stops, task, name, value):
    controls = {
        "rate": rk.slider(0.00001, 0.001, value=0.00034, step=0.00001),
        "goal": rk.slider(0.5, 0.99, value=0.9, step=0.01),
        "time": rk.slider(100, 3000, value=500, step=10),
        "units": rk.slider(1, 40, value=2),
        "shift": rk.slider(-20, 20, value=0, label="δ"),
    }
    assert value in stops(task, **controls)[name] - stops("", **controls)[name]


def test_an_explorer_with_little_room_has_fewer_stops(stops):
    slider = rk.slider(1, 50, value=2)
    assert 2 <= len(stops("", room=200, x=slider)["x"]) < len(stops("", x=slider)["x"]) == 50

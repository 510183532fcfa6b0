"""Lesson 00: the rules that it states, tried beyond its example, and a second way to each answer."""

from math import exp

from lessons import routes
from lessons.routes import route

from relkit.course.lessons import course_folder, read_notebook


def test_a_better_valve_helps_as_much_as_a_third_pump():
    def plant(pumps, valve_life):
        return round((1 - (1 - exp(-(0.5**1.5))) ** pumps) * exp(-1 / valve_life), 2)

    assert [plant(2, 10), plant(3, 10), plant(2, 30), plant(100, 10)] == [0.82, 0.88, 0.88, 0.90]


def test_it_links_to_every_lesson_and_each_is_in_its_part():
    from lessons.shipped import LESSONS  # which imports this file

    text = "\n".join(cell.source for cell in read_notebook(course_folder() / "00-start-here.ipynb").cells)
    for lesson in LESSONS[1:]:
        place = read_notebook(lesson).metadata["relkit"]
        rows = text.partition(f"### {place['part']}\n")[2].partition("\n#")[0].splitlines()
        (row,) = [row for row in rows if f"({lesson.name})" in row]
        assert row.startswith("| **") == place.get("lecture", False)


# A second way to each exercise's answer


@route("00-first-answer", "rate of # per hour...of # days")
def camera(rate, days):
    return routes.part(rate).reliability(24 * days)

"""Lesson 00: the rules that it states, tried beyond its example, and a second way to each answer."""

from lessons import routes
from lessons.routes import route

# A second way to each exercise's answer


@route("00-first-answer", "rate of # per hour...of # days")
def camera(rate, days):
    return routes.part(rate).reliability(24 * days)

"""Lesson 00: a first exercise, to try the answer box on."""

from math import exp

from relkit.course.exercises import Draw, Probability, Problem, define, tex

from . import common_slips as slips


@define("00-first-answer")
def first_answer(draw: Draw) -> Problem:
    rate, days = draw(9.5e-5, 4e-5, 1.2e-4, 5e-6), draw(155, 60, 200, 5)
    hours = 24 * days
    r = exp(-rate * hours)
    return Probability(
        title="A first answer",
        statement=f"""
            A weather camera fails at a constant rate of ${tex(rate)}$ per hour. How likely is it to work for
            a whole winter of {days} days?""",
        ask="the reliability",
        answer=r,
        mistakes=[(1 - r, slips.F_FOR_R), (exp(-rate * days), slips.DAYS_FOR_HOURS)],
        diagnoses=[(1 - rate * hours, slips.RARE_EVENT)],
        hints=[r"Use $R = e^{-\lambda t}$.", "The rate is per hour, so put the time in hours first."],
        solution=rf"""
            The winter lasts ${days} \times 24 = {hours}$ h, so

            $$R = e^{{-\lambda t}} = e^{{-{tex(rate * hours)}}} = {tex(r)}$$""",
    )

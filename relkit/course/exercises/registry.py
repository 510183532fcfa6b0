"""Exercises and questions by name.

One that the running program has defined wins, then one in the practice folder beside the notebook, and then
the installed course's. A file is run only when one of its names is wanted, and again once it has changed.
"""

import difflib
import random
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TypeVar

from relkit.course.lessons import course_folder

from . import files
from .draws import Draw, Unsuitable
from .files import FileFault, Source
from .problems import Problem
from .questions import MultipleChoice, Option, read_questions

Seed = int | str | None
Recipe = Callable[[Draw], Problem]
AnyRecipe = TypeVar("AnyRecipe", bound=Recipe)
Item = TypeVar("Item")

ATTEMPTS = 2000
_recipes: dict[str, Recipe] = {}  # from the running program
_questions: dict[str, MultipleChoice] = {}
_being_read: list[dict[str, Recipe | FileFault]] = []  # from the file that is running, if any


def define(name: str) -> Callable[[AnyRecipe], AnyRecipe]:
    """Make the decorated function, from a `Draw` to a problem, the exercise called `name`.

    Defining a name again replaces the earlier version, so a notebook cell can be run twice.

    >>> from relkit.course.exercises import Quantity, exercise
    >>> @define("02-my-fan")
    ... def fan(draw):
    ...     rate = draw(0.002, 0.001, 0.009, step=0.001)
    ...     return Quantity(title="Fan", statement=f"A fan fails at {rate} per hour.", ask="its MTTF",
    ...                     unit="hours", answer=1 / rate, solution="The MTTF is one over the rate.")
    >>> exercise("02-my-fan").answer
    500.0
    >>> del _recipes["02-my-fan"]  # leave the course as it was
    """
    if not isinstance(name, str):
        raise TypeError(f'name must be text, as in @define("02-my-exercise"), got {name!r}')

    def register(recipe: AnyRecipe) -> AnyRecipe:
        if not _being_read:
            _recipes[name] = recipe
        elif _being_read[-1].setdefault(name, recipe) is not recipe:
            raise ValueError(f"there is already an exercise {name!r} in this file")
        return recipe

    return register


def pose(name: str, text: str, *options: Option, guess: bool = False) -> None:
    """Make the question called `name`, with its options in this order. A `guess` opens a lesson."""
    _questions[name] = MultipleChoice(name, text, options, guess)


@cache
def _exercises_in(source: Source) -> Mapping[str, Recipe | FileFault]:
    """If the file cannot be run, each name in it stands for the fault."""
    _being_read.append({})
    try:
        files.run(source)
        return _being_read[-1]
    except FileFault as fault:
        names = re.findall(r"""^ *@[\w.]+\(\s*["']([\w.-]+)""", source.text, re.M)
        return dict.fromkeys(names or [source.path.name], fault)
    finally:
        _being_read.pop()


_questions_in = cache(read_questions)


def _all_exercises(mentioning: str = "") -> dict[str, Recipe | FileFault]:
    wanted = [source for source in files.sources(".py") if mentioning in source.text]
    return {name: x for source in wanted for name, x in _exercises_in(source).items()} | _recipes


def _all_questions() -> dict[str, MultipleChoice | FileFault]:
    _all_exercises(mentioning="pose(")  # a file of exercises may pose questions too
    return {
        name: x for source in files.sources(".md") for name, x in _questions_in(source).items()
    } | _questions


@cache
def _lessons_by_name() -> dict[str, str]:
    return {
        name: number[1]
        for suffix in (".py", ".md")
        for source in files.sources_in(course_folder(), suffix)
        if (number := re.fullmatch(r"lesson(\d+)", source.path.stem))
        for name in re.findall(r'^(?:@define\("|## )([\w-]+)', source.text, re.M)
    }


def lesson_of(name: str) -> str:
    """The number of the course's file that holds this name, since one that moves is not renamed."""
    return _lessons_by_name().get(name) or name.partition("-")[0]


def exercise_names() -> list[str]:
    """The names of all exercises, in the lessons' order and from easy to hard within each lesson.

    >>> "02-router-mission" in exercise_names()
    True
    """
    return _working(_all_exercises())


def question_names() -> list[str]:
    """The names of all questions, in the lessons' order."""
    return _working(_all_questions())


def _working(items: Mapping[str, object]) -> list[str]:
    return sorted((name for name in items if not isinstance(items[name], FileFault)), key=lesson_of)


def faults() -> list[str]:
    """A sentence for each mistake in a practice file."""
    items = [*_all_exercises().values(), *_all_questions().values()]
    return list(dict.fromkeys(str(item) for item in items if isinstance(item, FileFault)))


def find(name: str) -> Recipe:
    """The recipe of this name, or an error that suggests the nearest name."""
    if not isinstance(name, str):
        raise TypeError(f"name must be text such as '02-router-mission', got {name!r}")
    likely = _all_exercises(mentioning=name)
    return _chosen("exercise", name, likely if name in likely else _all_exercises())


def find_question(name: str) -> MultipleChoice:
    if not isinstance(name, str):
        raise TypeError(f"name must be text, one of question_names(), got {name!r}")
    return _chosen("question", name, _all_questions())


def _chosen(kind: str, name: str, items: Mapping[str, Item | FileFault]) -> Item:
    if name not in items:
        # The fault of a file that holds this name may be the very reason why it is not known.
        holders = [s for s in files.sources(".py" if kind == "exercise" else ".md") if name in s.text]
        for fault in items.values():
            if isinstance(fault, FileFault) and any(f"/{s.path.name}," in str(fault) for s in holders):
                raise fault.with_traceback(None)
        raise _unknown(kind, name, list(items))
    if isinstance(item := items[name], FileFault):
        raise item.with_traceback(None)
    return item


def _unknown(kind: str, name: str, names: list[str]) -> ValueError:
    typed = name.strip().lower()[:100]
    containing = [known for known in names if typed and typed in known]
    nearest = difflib.get_close_matches(typed, containing or names, n=1, cutoff=0)[0]
    file = f"{files.FOLDER}/lesson*.{'py' if kind == 'exercise' else 'md'}"
    return ValueError(
        f"there is no {kind} named {name!r} in the course or in {file}; did you mean {nearest!r}? "
        f"({kind}_names() lists them all)"
    )


def build(name: str, recipe: Recipe, seed: Seed) -> Problem:
    """The problem for this seed, drawn until it is new and its answer and mistakes can be told apart."""
    try:
        return _drawn(name, recipe, seed)
    except Exception as error:
        code = getattr(recipe, "__code__", None)
        if code and Path(code.co_filename).parent.name == files.FOLDER:
            raise files.located(error, Path(code.co_filename), code.co_firstlineno) from None
        raise


def _drawn(name: str, recipe: Recipe, seed: Seed) -> Problem:
    usual = None
    for attempt in range(1 if seed is None else ATTEMPTS):
        draw = Draw(name, seed, attempt)
        try:
            problem = recipe(draw)
        except Unsuitable as unsuitable:
            fault: str | None = str(unsuitable)
        else:
            if not isinstance(problem, Problem):
                raise TypeError(
                    f"exercise {name!r} must return a Quantity, Probability, Count or Formula, "
                    f"got {problem!r}"
                )
            fault = problem.clash()
            if fault is None and (seed is None or draw.is_new):
                return problem
            if fault is None:
                usual = problem
        if not draw.drawn:
            break
    if usual is not None:  # the exercise has no other numbers
        return usual
    numbers = "its usual numbers" if seed is None else "every set of numbers tried"
    raise ValueError(f"exercise {name!r} needs other numbers: with {numbers}, {fault}")


def variants(name: str, recipe: Recipe, seeds: Iterable[Seed]) -> Iterator[tuple[Seed, Problem]]:
    """Those seeds, with their problems, that give a new statement in which each slip can be told apart."""
    usual = build(name, recipe, None)
    seen, repeats = {usual.statement}, 0
    for seed in seeds if usual.stands_alone else ():
        problem = build(name, recipe, seed)
        repeats = repeats + 1 if problem.statement in seen else 0
        if repeats > 10 * len(seen):  # it has no more numbers
            return
        if not repeats and problem.is_clear():
            yield seed, problem
        seen.add(problem.statement)


def random_seeds(rng: random.Random) -> list[int]:
    return rng.sample(range(1, 10_000), 100)

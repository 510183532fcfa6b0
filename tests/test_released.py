"""What was written against release 0.1.0, or pickled by it, goes on working."""

import copy
import inspect
import lzma
import pickle
from functools import cache, reduce
from importlib import import_module

import pytest
import written_for_release as user

import relkit as rk

SAVED = pickle.loads(lzma.decompress(user.PICKLES.read_bytes()))
RESULTS = [name for name, saved in SAVED.items() if len(saved) == 2]
NAMES = [line.split() for line in user.PICKLES.with_name("names.txt").read_text().splitlines()[1:]]
models, results = cache(user.models), cache(user.results)


@pytest.mark.parametrize("name", [name for name in SAVED if name not in RESULTS])
def test_a_model_and_its_pickles_give_the_released_answers(name):
    fresh, used, text, answers = SAVED[name]
    made, loaded = models()[name], pickle.loads(used)
    for model in (made, pickle.loads(fresh), loaded, pickle.loads(pickle.dumps(loaded)), copy.deepcopy(made)):
        assert (type(model), model.name) == (type(made), made.name)
        assert repr(model) == text or "sets" in name  # the order of a set's names differs from run to run
        assert user.answers(model) == pytest.approx(answers, rel=1e-8)
    assert loaded == made or "subclass" in name
    assert repr(rk.explain(loaded, 20)) == repr(rk.explain(made, 20))
    assert rk.draw(loaded).alt == rk.draw(made).alt


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickled_result_opens_whole(name):
    loaded, made = pickle.loads(SAVED[name][0]), results()[name]
    if name == "life data":
        assert (list(loaded.failures), list(loaded.suspensions)) == ([120, 410], [340])
        assert rk.fit.exponential(loaded).model.mttf() == pytest.approx(435)
        assert "lives.csv" in repr(loaded)
    elif "fit" in name:
        parameter = "shape" if "weibull" in name else "rate"
        assert loaded.interval(parameter) == pytest.approx(made.interval(parameter))
        assert loaded.model.mttf() == pytest.approx(made.model.mttf())
        assert (repr(loaded), rk.plot(loaded).alt) == (repr(made), rk.plot(made).alt)
    else:
        assert (repr(loaded), loaded.system) == (SAVED[name][1], made.system)


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line[0])
def test_released_names_import_and_take_their_arguments(line):
    module = import_module(line[0])
    for entry in line[1:]:
        name, _, arguments = entry.rstrip(")").partition("(")
        found = reduce(getattr, name.split("."), module)
        if arguments:
            every = [each for each in arguments.split(",") if each[0] not in "*_"]
            for given in (every, [each for each in every if "?" not in each]):
                names = [each.rstrip("=?") for each in given]
                own = [None] * ("." in name and inspect.isfunction(found))
                signature = inspect.signature(found)
                signature.bind_partial(*own, **dict.fromkeys(set(names) - {"view", "k"}))
                if not any("*" in each for each in arguments.split(",")):
                    signature.bind(
                        *own,
                        *(n for n in given if "=" not in n),
                        **{n: 0 for n in names if n + "=" in arguments},
                    )


@pytest.mark.parametrize(
    ("kind", "names"),
    [(rk.Weibull, "scale shape location"), (rk.Exponential, "rate mttf"), (rk.Lognormal, "median sigma")],
)
def test_help_shows_the_parameters(kind, names):
    assert {*names.split(), "name"} <= inspect.signature(kind).parameters.keys()

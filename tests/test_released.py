"""What was written against a release, or pickled by it, goes on working."""

import copy
import inspect
import lzma
import pickle
from functools import cache, reduce
from importlib import import_module

import numpy as np
import pytest
import written_for_release as first
import written_for_second_release as second

import relkit as rk

SAVED = {
    f"{user.PICKLES.stem}: {name}": saved
    for user in (first, second)
    for name, saved in pickle.loads(lzma.decompress(user.PICKLES.read_bytes())).items()
}
RESULTS = [name for name, saved in SAVED.items() if len(saved) == 2]
NAMES = [line.split() for line in first.PICKLES.with_name("names.txt").read_text().splitlines()[2:]]
models, results = cache(second.models), cache(second.results)


@pytest.mark.parametrize("name", [name for name in SAVED if name not in RESULTS])
def test_a_model_and_its_pickles_give_the_released_answers(name):
    fresh, used, text, answers = SAVED[name]
    made, loaded = models()[name.partition(": ")[2]], pickle.loads(used)
    for model in (made, pickle.loads(fresh), loaded, pickle.loads(pickle.dumps(loaded)), copy.deepcopy(made)):
        assert (type(model), model.name) == (type(made), made.name)
        assert repr(model) == text or "sets" in name  # the order of a set's names differs from run to run
        assert first.answers(model) == pytest.approx(answers, rel=1e-8)
    assert loaded == made or "subclass" in name
    assert repr(rk.explain(loaded, 20)) == repr(rk.explain(made, 20))
    assert rk.draw(loaded).alt == rk.draw(made).alt


def test_a_pickled_subclass_keeps_what_it_knew_of_its_parts():
    def loaded(name):
        return pickle.loads(SAVED[f"da707de: subclass of {name}"][1])

    with pytest.raises(rk.AccuracyError, match="plain function"):
        loaded("a plain lifetime").unreliability(1e-3)
    pump = loaded("Repairable")  # λ = 0.01 and μ = 1/3, so a pair lasts (3λ + μ)/2λ²
    assert rk.Parallel(pump, pump).mttf() == pytest.approx((0.03 + 1 / 3) / 2e-4)
    assert loaded("Parallel, repaired").steady_availability() == pytest.approx(1 - (3 / 103) ** 2)
    assert loaded("FaultTree").cut_sets() == [{"power"}, {"a", "b"}, {"a", "c"}, {"b", "c"}]
    assert len(loaded("Network").importance(20, "fussell-vesely")) == 3


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickled_result_opens_whole(name):
    loaded, made = pickle.loads(SAVED[name][0]), results()[name.partition(": ")[2]]
    assert type(loaded) is type(made)
    if "life data" in name:
        assert (list(loaded.failures), list(loaded.suspensions)) == ([120, 410], [340])
        assert rk.fit.exponential(loaded).model.mttf() == pytest.approx(435)
        assert "lives.csv" in repr(loaded)
        return
    assert repr(loaded) == repr(made) == SAVED[name][1]
    if "records" in name:
        assert rk.fit.weibull(loaded).log_likelihood == pytest.approx(rk.fit.weibull(made).log_likelihood)
    elif hasattr(made, "_repr_markdown_"):
        assert rk.plot(loaded).alt == rk.plot(made).alt
        loaded, made = (getattr(each, "best", each) for each in (loaded, made))
        for limits in (lambda fit: fit.reliability_interval(200), lambda fit: fit.life_interval(0.5)):
            assert np.allclose(limits(loaded), limits(made), rtol=1e-5)
        for parameter in {"shape", "rate", "sigma"} & set(repr(made).split()) if "known" not in name else ():
            assert loaded.interval(parameter) == pytest.approx(made.interval(parameter), rel=1e-5)
    else:
        assert loaded == made and getattr(loaded, "system", None) == getattr(made, "system", None)


@pytest.mark.parametrize("line", NAMES, ids=lambda line: " ".join(line[:2]).partition("(")[0])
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

"""What to write instead, for someone who has guessed at a name or brought it from another book."""

import inspect
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from functools import wraps
from numbers import Integral
from typing import Any, TypeVar, cast

from relkit._engine import checks

# What relkit calls a thing, and what others do. The first that a model has is the one advised.
PARAMETERS = {
    "rate=": "lam lamb lambd lambda lambda_ l λ failure_rate hazard",
    "shape=": "beta β k m b c slope",
    "scale=": "eta η theta θ alpha α lam characteristic_life",
    "location=": "gamma γ loc t0 threshold",
    "mttf=": "mtbf mean scale theta life",
    "mean=": "mu μ loc mttf median",
    "median=": "scale t_med tmed",
    "median=exp(mu)": "mu μ meanlog",
    "median=mean*exp(-sigma**2/2)": "mean mttf",
    "sigma=": "s σ shape sdlog sd std stdev scale",
    "switch=": "p switching switch_reliability",
    "dormant_rate=": "dormant standby_rate idle_rate",
}
MEASURES = {
    "reliability(t)": "reliability r sf survival survival_function",
    "unreliability(t)": "cdf ff failure_probability",
    "pdf(t)": "density df",
    "hazard(t)": "h hf failure_rate hazard_rate",
    "mttf()": "mttf mean mtbf mean_life expected_life",
    "std() ** 2": "var variance",
    "design_life(goal), where the goal is a reliability": "ppf isf qf quantile percentile b10 b_life",
    "simulate(n)": "rvs sample random",
}

Maker = TypeVar("Maker", bound=Callable[..., Any])


def _meant(word: str, known: Collection[str]) -> str:
    rights = [right for right, others in PARAMETERS.items() if word.lower() in others.split()]
    rights = [right for right in rights if right.partition("=")[0] in known]
    return [*rights, *(f"{near}=" for near in get_close_matches(word.lower(), known, 1, 0.7)), ""][0]


def on_attribute(name: str, parameters: Collection[str]) -> str:
    """What to write for an attribute that a model lacks, if anything."""
    if name in ("plot", "draw", "explain"):
        return f"rk.{name}(model)"
    if name in ("availability", "steady_availability"):
        return "it with repair, as in Repairable(mttf=1000, mttr=20)"
    if name in ("mtbf", "mttr") and "_repaired" in parameters:  # with repair, the MTBF is not the MTTF
        return "the whole system as one Markov model"
    own = [right[:-1] for right, others in PARAMETERS.items() if name.lower() in others.split()]
    meant = [right for right in own if right in parameters]
    meant += [call for call, others in MEASURES.items() if name.lower() in others.split()]
    return f".{meant[0]}" if meant else ""


def on_arguments(example: str, known: Collection[str], given: Mapping[str, Any]) -> TypeError:
    """For arguments that are unknown, missing or out of place. {n} in the example is a number of parts."""
    wrong = [key for key in given if key not in known]
    counts = [given[key] + (key == "spares") for key in wrong if isinstance(given[key], Integral)]
    example = example.replace("{n}", str([*counts, 3][0]))
    if not wrong and "*[" in example:
        return TypeError(f"write the arguments as in {example}.")
    if not wrong:
        return TypeError(f"give the parameters by name, as in {example}, so that they cannot be mixed up.")
    advice = " and ".join(f"{right} for {key}" for key in wrong if (right := _meant(key, known)))
    return TypeError(
        f"{example.partition('(')[0]} has no {' or '.join(f'{key}=' for key in wrong)}; "
        f"write {f'{advice}, as in ' if advice else ''}{example}."
    )


def as_in(example: str) -> Callable[[Maker], Maker]:
    """Marks a constructor, so that a call which does not fit it is answered with this example."""

    def advised(make: Maker) -> Maker:
        @wraps(make)
        def checked(*unnamed: Any, **given: Any) -> Any:
            try:
                return make(*unnamed, **given)
            except TypeError as error:
                if error.__traceback__ and error.__traceback__.tb_next:  # the call did fit
                    raise
            kind = type(unnamed[0]).__name__ if unnamed else ""
            raise on_arguments(example.replace("{kind}", kind), inspect.signature(make).parameters, given)

        return cast(Maker, checked)

    return advised


def on_counts(maker: str, parts: tuple[Any, ...]) -> None:
    """For someone whose two parts are a unit and a count, where relkit wants the copies."""
    counts = [int(n) for n in parts if isinstance(n, Integral) and n is not True]
    if counts and (n := max(counts)) > 1 and (len(counts) == 1 or min(counts) <= 1):
        raise ValueError(
            f"a bare number is a reliability, and must lie between 0 and 1, got {n}; did you mean "
            f"{f'{n / 100:g}, or ' * (50 <= n <= 100)}{n} equal parts, as in {maker}*[unit] * {n})?"
        )
    if counts == [1] and hasattr(parts[0], "reliability") and maker != "Series(":
        checks.warn(
            f"the 1 in {maker}unit, 1) is a part that never fails, not a count; for one spare write "
            f"{maker}unit, unit), and for a perfect part Fixed(1)."
        )

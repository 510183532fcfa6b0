"""A small helper package for a course in reliability engineering.

Describe a system once, and get its picture, its formula, its number and a simulation.

>>> import relkit as rk
>>> pump = rk.Weibull(scale=100, shape=1.2)
>>> plant = rk.Series(rk.Parallel(pump, pump), rk.Exponential(rate=1e-3), 0.99)
>>> round(plant.reliability(10), 6)
0.976485

To read the source, begin with lifetimes.py, structures.py and standby.py, where each class opens with its
formula, and then model.py, which has the measures. Names that begin with _ can be left for later, and so can
_engine/, which does the numerical work. Throughout, H is the cumulative hazard −ln R, and h the hazard.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relkit import _compat as _compat
from relkit import allocate, maintain
from relkit._engine.checks import AccuracyError
from relkit._engine.symbolic import t
from relkit.dependence import CommonMode, LoadSharing, beta_factor
from relkit.fault_trees import Event, FaultTree, at_least
from relkit.inverse import solve
from relkit.lifetimes import (
    Exponential,
    Fixed,
    Lifetime,
    Lognormal,
    Normal,
    Weibull,
    from_hazard,
    from_pdf,
    from_reliability,
    from_scipy,
)
from relkit.markov import Markov
from relkit.model import Model
from relkit.network import Network, from_cut_sets, from_path_sets
from relkit.overload import stress_strength
from relkit.repair import Repairable
from relkit.standby import Standby
from relkit.structures import KOutOfN, Parallel, Series
from relkit.three_state import ThreeState

if TYPE_CHECKING:
    from relkit import fit
    from relkit.course.delivery.needs import check_lesson
    from relkit.course.exercises import exercise, exercise_names, progress, question, question_names, review
    from relkit.display import chart, draw, equation, explain, explore, plot, slider, table
    from relkit.life_data import LifeData, read_life_data

__all__ = [
    "AccuracyError",
    "CommonMode",
    "Event",
    "Exponential",
    "FaultTree",
    "Fixed",
    "KOutOfN",
    "LifeData",
    "Lifetime",
    "LoadSharing",
    "Lognormal",
    "Markov",
    "Model",
    "Network",
    "Normal",
    "Parallel",
    "Repairable",
    "Series",
    "Standby",
    "ThreeState",
    "Weibull",
    "allocate",
    "at_least",
    "beta_factor",
    "chart",
    "check_lesson",
    "draw",
    "equation",
    "exercise",
    "exercise_names",
    "explain",
    "explore",
    "fit",
    "from_cut_sets",
    "from_hazard",
    "from_path_sets",
    "from_pdf",
    "from_reliability",
    "from_scipy",
    "maintain",
    "plot",
    "progress",
    "question",
    "question_names",
    "read_life_data",
    "review",
    "slider",
    "solve",
    "stress_strength",
    "t",
    "table",
]


def __getattr__(name: str) -> Any:
    """Load the rest when it is first used, so that the mathematics needs no matplotlib or widgets."""
    if name not in __all__:
        raise AttributeError(f"module 'relkit' has no attribute {name!r}")
    if name == "fit":
        return import_module("relkit.fit")
    if name == "check_lesson":
        return import_module("relkit.course.delivery.needs").check_lesson
    practice = ("exercise", "exercise_names", "progress", "question", "question_names", "review")
    home = dict.fromkeys(("LifeData", "read_life_data"), "life_data") | dict.fromkeys(
        practice, "course.exercises"
    )
    return getattr(import_module(f"relkit.{home.get(name, 'display')}"), name)


def __dir__() -> list[str]:
    return __all__

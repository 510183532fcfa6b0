"""What opens the pickles of earlier releases, and keeps their documented imports. Nothing else needs it."""

import sys
from types import ModuleType
from typing import Any

from relkit import allocate, lifetimes, model, repair
from relkit._engine import expressions, parameters, user_functions

# A released "module.name", and what it is now.
MOVED: dict[str, Any] = {
    "custom.FromDensity": lifetimes.FromDensity,
    "custom.FromHazard": lifetimes.FromHazard,
    "custom.FromReliabilityFormula": lifetimes.FromReliability,
    "custom.FromReliabilityFunction": lifetimes.FromReliability,
    "distributions.FromSciPy": lifetimes.FromSciPy,
    "functions.Expression": expressions.Expression,
    "functions.Plain": user_functions.Plain,
    "given.Given": model.Given,
    "lifetimes._Median": parameters.CallableNumber,
    "redundancy.Design": allocate.Design,
}


def _restore_model(self: model.Model, state: Any) -> None:
    """Such a pickle holds a model's attributes. Read its definition from them, and make it afresh."""
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    vars(self).update(attributes or {})
    for name, value in slots.items():
        object.__setattr__(self, name, value)
    if life := vars(self).get("_repair"):
        vars(self).update({method: getattr(life, method) for method in life.TAKES_OVER})
    if self._defined:
        remake, arguments = self.__reduce_ex__(4)
        vars(self).update(vars(remake(*arguments)))


for _path, _value in MOVED.items():
    _module, _, _name = f"relkit.{_path}".rpartition(".")
    setattr(sys.modules.setdefault(_module, ModuleType(_module)), _name, _value)
setattr(repair.Mended, "<lambda>", None)
model.Model.__setstate__ = _restore_model  # type: ignore[attr-defined]
user_functions.Plain.__setstate__ = lambda self, state: self.__init__(state["function"])  # type: ignore[attr-defined]

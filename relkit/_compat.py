"""What opens the pickles of earlier releases, and keeps their documented imports. Nothing else needs it."""

import sys
from types import ModuleType
from typing import Any

from relkit import allocate, lifetimes, model
from relkit._engine import description, formula_values, minimal_sets, network_states, parameters
from relkit._engine.user_functions import PythonFunction

# A released "module.name", and what it is now.
MOVED: dict[str, Any] = {
    "_engine.expressions.Expression": formula_values.Expression,
    "_engine.user_functions.Plain": PythonFunction,
    "blocks.Names": minimal_sets.Names,
    "custom.FromDensity": lifetimes.FromDensity,
    "custom.FromHazard": lifetimes.FromHazard,
    "custom.FromReliabilityFormula": lifetimes.FromReliability,
    "custom.FromReliabilityFunction": lifetimes.FromReliability,
    "distributions.FromSciPy": lifetimes.FromSciPy,
    "functions.Expression": formula_values.Expression,
    "functions.Plain": PythonFunction,
    "given.Given": model.Given,
    "lifetimes._Median": parameters.CallableNumber,
    "redundancy.Design": allocate.Design,
    "repair.Mended": type("Mended", (), {"<lambda>": None}),  # what it held is now worked out again
}
# A user's own subclass is pickled with its attributes, and these have new names.
RENAMED = {
    "_blurred": "_subtracts_for_F",
    "_corners": "_breakpoints",
    "_crewed": "_has_repairable",
    "_forgets_repair": "_ignores_repair",
    "_noise": "_tolerance",
}


def _restore_model(self: model.Model, state: Any) -> None:
    """Take a pickle's attributes. If they hold the model's whole definition, make it afresh from that."""
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    for name, value in (attributes or {}).items():
        if name == "_layers":
            vars(self)["_diagram"] = network_states.from_sweep(value)
        elif name != "_repair" and not (value is None and callable(getattr(type(self), name, None))):
            vars(self)[RENAMED.get(name, name)] = value
    for name, value in slots.items():
        object.__setattr__(self, name, value)
    if self._defined:
        remake, arguments = self.__reduce_ex__(4)
        vars(self).update(vars(remake(*arguments)))


for _path, _value in MOVED.items():
    _module, _, _name = f"relkit.{_path}".rpartition(".")
    setattr(sys.modules.setdefault(_module, ModuleType(_module)), _name, _value)
sys.modules["relkit.description"] = vars(sys.modules["relkit"])["description"] = description
model.Model.__setstate__ = _restore_model  # type: ignore[attr-defined]
PythonFunction.__setstate__ = lambda self, state: self.__init__(state["function"])  # type: ignore[attr-defined]

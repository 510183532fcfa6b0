"""What is here only so that programs and pickles made with release 0.1.0 load. Nothing else needs it."""

import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

from relkit._engine import chains, convolution
from relkit._engine.user_functions import Plain
from relkit.model import Model

# A released module, and the modules in which to look for its names. All are relative to `relkit`.
# A package stands for all its modules. A module that still exists is listed if it has lost some names.
MOVED: dict[str, str] = {
    "blocks": "_compat",
    "chains": "_compat _engine.chains model",
    "checks": "_engine.checks",
    "convolution": "_compat _engine.convolution",
    "custom": "lifetimes",
    "distributions": "lifetimes",
    "functions": "_engine.expressions _engine.user_functions _engine.curves",
    "given": "model _engine.survivors",
    "lifetimes": "",
    "model": "_engine.life _engine.survivors",
    "network": "_engine.sweeps _engine.links _compat",
    "numerics": "_engine.integrals _engine.roots",
    "pivots": "_engine.conditioning",
    "redundancy": "_engine.redundancy allocate",
    "structures": "systems blocks _engine.sweeps _engine.conditioning",
    "symbolic": "_engine.symbolic _compat",
    "tabulated": "_engine.tables",
    "three_state": "",
}
for _home, _modules in {
    "charts": "canvas curves labels layers panels pen pictures regions scales values",
    "diagrams": "captions diagrams networks pieces states",
    "text": "equations tables text",
    "widgets": "explorers sliders",
    "working": "reductions rules steps terms working",
}.items():
    MOVED |= {f"display.{module}": f"display.{_home}" for module in _modules.split()}

# A released name that is spelt differently, as "module.name": "module.name".
RENAMED: dict[str, str] = {
    "custom.FromReliabilityFormula": "lifetimes.FromReliability",
    "custom.FromReliabilityFunction": "lifetimes.FromReliability",
    "lifetimes._Median": "_engine.parameters.CallableNumber",
    "structures._Simple": "systems.Simple",
    "three_state.Switching": "model.Model",
}

MOST_CALLS, MOST_SET_WORK = 600_000, 4_000_000  # limits that nothing reads


class Chain(chains.Chain, Model):
    pass


class Relay(convolution.Convolution, Model):
    pass


def importances(model: Any, time: Any) -> dict[Any, Any]:
    return model.importance(time)


def _inside(module: str) -> list[str]:
    return [each.name for each in iter_modules(vars(import_module(f"relkit.{module}")).get("__path__", ()))]


def _homes(module: str) -> Iterator[ModuleType]:
    for home in MOVED[module].split():
        yield import_module(f"relkit.{home}")
        for name in sorted(_inside(home), key=lambda name: not module.endswith(name)):
            yield import_module(f"relkit.{home}.{name}")


def _find(module: str, name: str) -> Any:
    """What `relkit.module.name` meant."""
    if f"{module}.{name}" in RENAMED:
        home, _, name = RENAMED[f"{module}.{name}"].rpartition(".")
        return getattr(import_module(f"relkit.{home}"), name)
    if name != "__all__" and (name.startswith("__") or name in _inside(module)):
        raise AttributeError(name)  # the import system is asking
    homes = map(vars, _homes(module))
    if name == "__all__" and not hasattr(sys.modules[f"relkit.{module}"], "__file__"):
        return [name for names in homes for name in names if not name.startswith("_")]
    for names in () if name == "__all__" else homes:
        if name in names:
            return names[name]
    raise AttributeError(f"module 'relkit.{module}' has no attribute {name!r}")


class _Gone(ModuleType):
    """A module whose file is gone. Setting one of its names, such as a limit, sets it where it lives."""

    def __setattr__(self, name: str, value: Any) -> None:
        homes = () if name.startswith("__") else _homes(self.__name__.removeprefix("relkit."))
        owners = [home for home in homes if name in vars(home)]
        vars(owners[0] if owners else self)[name] = value


class _Importer(MetaPathFinder, Loader):
    """Imports a module of MOVED, which is empty if its file is gone, and lets it find its released names."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("relkit.") or name.removeprefix("relkit.") not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, self)
        spec.loader = _SourceLoader(name, spec.origin)
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Gone(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        own = vars(module).get("__getattr__")

        def find(name: str) -> Any:
            try:
                return _find(module.__name__.removeprefix("relkit."), name)
            except AttributeError:
                if own is None:
                    raise
            return own(name)

        vars(module)["__getattr__"] = find


class _SourceLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _Importer().exec_module(module)


def _restore_model(model: Model, state: Any) -> None:
    """A released pickle holds a model's attributes. Read its definition from them, and make it afresh."""
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    vars(model).update(attributes or {})
    for name, value in slots.items():
        object.__setattr__(model, name, value)
    if model._defined:
        remake, arguments = model.__reduce_ex__(4)
        vars(model).update(vars(remake(*arguments)))


sys.meta_path.insert(0, _Importer())
for _name in MOVED:
    if f"relkit.{_name}" in sys.modules:
        _Importer().exec_module(sys.modules[f"relkit.{_name}"])
Model.__setstate__ = _restore_model  # type: ignore[attr-defined]
Plain.__setstate__ = lambda self, state: self.__init__(state["function"])  # type: ignore[attr-defined]

"""What is here only so that programs and pickles made with release 0.1.0 load. Nothing else needs it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A released module, and the modules in which to look for its names. All are relative to `relkit`.
# A module that still exists is listed if some of its names live elsewhere.
MOVED: dict[str, str] = {}

# A released name that is spelt differently, as "module.name": "module.name".
RENAMED: dict[str, str] = {}


def _find(module: str, name: str) -> Any:
    """What `relkit.module.name` meant."""
    if f"{module}.{name}" in RENAMED:
        home, _, name = RENAMED[f"{module}.{name}"].rpartition(".")
        return getattr(import_module(f"relkit.{home}"), name)
    for home in () if name.startswith("__") else MOVED[module].split():
        if name in (names := vars(import_module(f"relkit.{home}"))):
            return names[name]
    raise AttributeError(f"module 'relkit.{module}' has no attribute {name!r}")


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


sys.meta_path.insert(0, _Importer())

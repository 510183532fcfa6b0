"""Imports run one way, and display knows a model only by what it says of itself."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import relkit as rk

ROOT = Path(rk.__file__).parent
SOURCES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in ROOT.rglob("*.py")
}
LAYERS = {"_engine": 0, "display": 2, "course": 3, "__main__": 4}  # the subject is 1


def imported(module):
    """The package's modules that this one imports, even inside a function or only for annotations."""
    found = set()
    for node in ast.walk(SOURCES[module]):
        if isinstance(node, ast.Import):
            found |= {name.name for name in node.names}
        elif isinstance(node, ast.ImportFrom):
            package = (
                module
                if any(other.startswith(f"{module}.") for other in SOURCES)
                else module.rpartition(".")[0]
            )
            home = resolve_name("." * node.level + (node.module or ""), package)
            found |= {f"{home}.{x.name}" if f"{home}.{x.name}" in SOURCES else home for x in node.names}
    return {name for name in found if name.split(".")[0] == "relkit"}


IMPORTS = {module: imported(module) for module in SOURCES if module != "relkit"}


def layer(module):
    return LAYERS.get(module.split(".")[1], 1) if "." in module else 3


def test_there_are_no_import_cycles():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) >= len(IMPORTS)


def test_imports_run_one_way():
    assert [(a, b) for a in IMPORTS for b in IMPORTS[a] if layer(b) > layer(a)] == []


def test_nothing_imports_a_module_that_has_moved():
    assert [(a, b) for a in IMPORTS for b in IMPORTS[a] if b not in SOURCES] == []


def test_display_names_no_kind_of_model_and_reads_nothing_private():
    kinds = [rk.Model]
    for kind in kinds:
        kinds += [each for each in kind.__subclasses__() if each.__module__.startswith("relkit.")]
    names = {kind.__name__ for kind in kinds[1:]}
    private = {name for kind in kinds for name in dir(kind) if name[0] == "_" and name[1] != "_"}
    faults = [
        (module, node.lineno)
        for module, tree in SOURCES.items()
        if module.startswith("relkit.display")
        for node in ast.walk(tree)
        if (isinstance(node, ast.alias) and node.name in names)
        or (isinstance(node, ast.Attribute) and node.attr in private and ast.unparse(node.value) != "self")
    ]
    assert faults == []

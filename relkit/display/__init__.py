"""Tables, equations, pictures and explorers. Each is imported when first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relkit.display.curves import plot
    from relkit.display.diagrams import draw
    from relkit.display.equations import equation
    from relkit.display.explorers import explore
    from relkit.display.pictures import chart
    from relkit.display.sliders import slider
    from relkit.display.tables import table
    from relkit.display.working import explain

__all__ = ["chart", "draw", "equation", "explain", "explore", "plot", "slider", "table"]

_HOMES = {
    "chart": "pictures",
    "draw": "diagrams",
    "equation": "equations",
    "explain": "working",
    "explore": "explorers",
    "plot": "curves",
    "slider": "sliders",
    "table": "tables",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""Tables, equations, pictures and explorers. Each is imported when first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relkit.display.charts.curves import plot
    from relkit.display.charts.pictures import chart
    from relkit.display.diagrams.block_diagram import draw
    from relkit.display.text.equations import equation
    from relkit.display.text.tables import table
    from relkit.display.widgets.explorers import explore
    from relkit.display.widgets.sliders import slider
    from relkit.display.working.explanation import explain

__all__ = ["chart", "draw", "equation", "explain", "explore", "plot", "slider", "table"]

_HOMES = {
    "chart": "charts.pictures",
    "draw": "diagrams.block_diagram",
    "equation": "text.equations",
    "explain": "working.explanation",
    "explore": "widgets.explorers",
    "plot": "charts.curves",
    "slider": "widgets.sliders",
    "table": "text.tables",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

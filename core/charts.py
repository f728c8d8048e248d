"""Plotly figures as plain dictionaries, in the product's one style. Show one with `{% chart figure %}`."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Trace = dict[str, Any]
Figure = dict[str, Any]

BLUE, ORANGE, TEAL, PURPLE, GREY = "#1f5f99", "#c8601a", "#12857b", "#7a4fa3", "#6b7785"
PALETTE = (BLUE, ORANGE, TEAL, PURPLE, "#a8326e", "#7d7a12", GREY)
CONDITION_COLOURS = {"good": "#2e8b57", "fair": "#e0a526", "poor": "#c0392b", "unknown": "#9aa5b1"}
RED = CONDITION_COLOURS["poor"]


def text(value: object) -> str:
    """Plotly reads tags in its labels. This keeps a user's text as text."""
    return escape(str(value), quote=False)


def _values(values: ArrayLike) -> list[Any]:
    return [text(value) if isinstance(value, str) else value for value in np.asarray(values).tolist()]


def _trace(kind: str, x: ArrayLike, y: ArrayLike, name: str, **options: Any) -> Trace:
    return {"type": kind, "x": _values(x), "y": _values(y), "name": text(name), **options}


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str | None = None, dash: str = "solid", **more: Any
) -> Trace:
    style = {"width": 2.25, "dash": dash} | ({"color": colour} if colour else {})
    return _trace("scatter", x, y, name, **({"mode": "lines", "line": style} | more))


def points(x: ArrayLike, y: ArrayLike, name: str, colour: str | None = None, **more: Any) -> Trace:
    marker = {"size": 8} | ({"color": colour} if colour else {})
    return _trace("scatter", x, y, name, **({"mode": "markers", "marker": marker} | more))


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str | list[str] | None = None, **more: Any) -> Trace:
    """Pass `orientation="h"` for horizontal bars, with the values in `x`."""
    return _trace("bar", x, y, name, **(({"marker": {"color": colour}} if colour else {}) | more))


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str = BLUE) -> list[Trace]:
    """A shaded range; two traces."""
    shade = f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:7], 16)},0.16)"
    edge = {"mode": "lines", "line": {"width": 0}, "legendgroup": text(name)}
    return [
        _trace("scatter", x, low, f"{name}, lower", showlegend=False, **edge),
        _trace("scatter", x, high, name, fill="tonexty", fillcolor=shade, **edge),
    ]


def figure(
    description: str,
    traces: list[Trace],
    x: str = "",
    y: str = "",
    height: int = 300,
    xaxis: dict[str, Any] | None = None,
    yaxis: dict[str, Any] | None = None,
    table: bool = True,
    **layout: Any,
) -> Figure:
    """`description` is read out in place of the picture. `table` offers the figures under the chart."""

    def axis(title: str, options: dict[str, Any] | None) -> dict[str, Any]:
        style = {
            "automargin": True,
            "ticklabelstandoff": 4,
            "gridcolor": "#e8ecf0",
            "zerolinecolor": "#c9d0d8",
            "exponentformat": "power",
        }
        return {"title": {"text": text(title), "standoff": 8}, **style, **(options or {})}

    defaults = {
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#2b3642"},
        "colorway": PALETTE,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "xaxis": axis(x, {"exponentformat": "SI"} | (xaxis or {})),
        "yaxis": axis(
            y, ({} if (yaxis or {}).get("type") == "log" else {"exponentformat": "B"}) | (yaxis or {})
        ),
    }
    return {"description": description, "data": traces, "layout": defaults | layout, "table": table}

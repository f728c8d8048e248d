"""A bridge's ratings over time."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from assets.models.bridges import Bridge
from core import charts
from inspections.condition import LOWEST_FAIR, LOWEST_GOOD, RATED

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star")


def condition_history(bridge: Bridge) -> charts.Figure | None:
    """Approved ratings over bands of Good, Fair and Poor, with the works done; None with no rating."""
    visits = list(bridge.inspections.approved().order_by("date"))
    traces = []
    for order, name in enumerate(RATED):
        if rated := [visit for visit in visits if name in visit.ratings]:
            # Markers shrink from one component to the next, so that equal ratings all stay visible.
            marker = {"symbol": _SYMBOLS[order], "size": 12 - 2.5 * (order % 3)}
            dates, ratings = (
                [visit.date.isoformat() for visit in rated],
                [visit.ratings[name] for visit in rated],
            )
            colour = charts.PALETTE[order]
            traces.append(
                charts.line(dates, ratings, name.capitalize(), colour, mode="lines+markers", marker=marker)
            )
    if not traces:
        return None
    if works := list(bridge.works.all()):
        traces.append(
            charts.points(
                [work.date.isoformat() for work in works],
                [0.3] * len(works),
                "Work done",
                marker={"symbol": "x", "size": 10, "color": charts.GREY},
                hovertext=[work.get_kind_display() for work in works],
                hoverinfo="x+text",
            )
        )
    edges = {"good": (LOWEST_GOOD, 10), "fair": (LOWEST_FAIR, LOWEST_GOOD), "poor": (0, LOWEST_FAIR)}
    band = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "opacity": 0.08,
        "layer": "below",
        "line": {"width": 0},
    }
    first, last = visits[0].date.year, max([visits[-1].date, *(work.date for work in works)]).year
    return charts.figure(
        "Condition ratings at each inspection",
        traces,
        x="Date",
        y="Rating",
        showlegend=True,
        height=270,
        xaxis={"type": "date", "range": [f"{first - 1}-06", f"{last + 1}-06"], "tickformat": "%Y"}
        | ({"dtick": "M12"} if last - first < 8 else {}),
        yaxis={"range": [-0.5, 9.5], "dtick": 1, "zeroline": False},
        shapes=[
            band | {"y0": low - 0.5, "y1": high - 0.5, "fillcolor": charts.CONDITION_COLOURS[name]}
            for name, (low, high) in edges.items()
        ],
    )


def health_history(health: Mapping[date, float | None]) -> charts.Figure | None:
    """None until there are two values to join."""
    if len(health) < 2:
        return None
    trace = charts.line(
        [day.isoformat() for day in health],
        np.array([*health.values()]),
        "Health index",
        mode="lines+markers",
    )
    return charts.figure(
        "Health index at each inspection", [trace], "Date", "Health index", 270, yaxis={"range": [0, 102]}
    )

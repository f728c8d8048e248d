"""The charts of a test campaign, and the panels that later apps add to its page and to the Tests tab."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from assets.models.bridges import Bridge
from core import charts
from core.discovery import Hook
from core.models.accounts import SignedInRequest
from inspections.measurement.calibration import Calibration
from inspections.measurement.evaluation import Result
from inspections.measurement.methods import QUANTITIES
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import by_position, calibration_pairs

# Each gives a piece of rendered HTML.
tab_panels: Hook[Callable[[SignedInRequest, Bridge], str]] = Hook("views")
campaign_panels: Hook[Callable[[SignedInRequest, Campaign], str]] = Hook("views")

MAX_LABELLED_POSITIONS = 40


def axis_title(quantity: str, unit: str) -> str:
    label = QUANTITIES[quantity].label
    return label if unit == "-" else f"{label} ({unit})"


def readings_chart(campaign: Campaign, result: Result) -> charts.Figure:
    """Corrected readings in their order, with their mean and its 95 % interval."""
    positions: Iterable[Any] = (
        by_position(campaign).index if campaign.cores else (each["position"] for each in campaign.readings)
    )
    labels = [charts.text(position or number) for number, position in enumerate(positions, 1)]
    numbers, ends = np.arange(1, result.size + 1), [0.5, result.size + 0.5]
    margin = result.budget.expanded
    traces = [
        *charts.band(
            ends, [result.mean - margin] * 2, [result.mean + margin] * 2, "95 % interval of the mean"
        ),
        charts.line(ends, [result.mean] * 2, "Mean", charts.BLUE),
        charts.points(numbers, result.values, "Readings", charts.ORANGE, text=labels),
    ]
    ticks = (
        {"tickvals": numbers.tolist(), "ticktext": labels} if result.size <= MAX_LABELLED_POSITIONS else {}
    )
    title = axis_title(campaign.result_quantity, campaign.result_unit)
    return charts.figure("The readings by position", traces, "Position", title, xaxis=ticks, table=False)


def size_chart(campaign: Campaign, result: Result) -> charts.Figure:
    """What more readings would gain, and the floor that the systematic parts set."""
    sizes = np.unique(np.linspace(2, max(30, 2 * result.size), 29).round())
    traces = [
        charts.line(sizes, result.uncertainty_with(sizes), "Combined", charts.BLUE),
        charts.line(
            sizes, np.full(sizes.size, result.systematic.combined), "Systematic", charts.GREY, "dash"
        ),
        charts.points([result.size], [result.budget.combined], "This campaign", charts.ORANGE),
    ]
    return charts.figure(
        "Uncertainty of the mean against the number of readings",
        traces,
        "Number of readings",
        f"Standard uncertainty ({campaign.result_unit})",
        yaxis={"rangemode": "tozero"},
    )


def calibration_chart(campaign: Campaign, calibration: Calibration) -> charts.Figure:
    pairs = calibration_pairs(campaign)
    readings = np.linspace(calibration.lowest_reading, calibration.highest_reading, 15)
    line = calibration.strength(readings)
    margin = np.array([calibration.line_uncertainty(reading) for reading in readings])
    traces = [
        *charts.band(readings, line - margin, line + margin, "Standard uncertainty of the line"),
        charts.line(readings, line, "Calibration", charts.BLUE),
        charts.points(pairs["reading"], pairs["strength"], "Cores", charts.ORANGE),
    ]
    x, y = axis_title(campaign.quantity, campaign.unit), axis_title("concrete_strength", campaign.result_unit)
    return charts.figure("Core strength against the reading at the same place", traces, x, y)

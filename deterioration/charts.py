"""The figures of the deterioration pages."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from core import charts
from core.arrays import FloatArray
from core.charts import Figure
from deterioration.markov.chain import MarkovChain
from deterioration.markov.model_set import CurvePoint
from deterioration.markov.scoring import Score
from inspections.condition import CONDITIONS

PERCENT_AXIS = {"range": [0, 100], "ticksuffix": " %"}
CURVE_STARTS = (9, 8, 7, 6, 5)
CHAIN_YEARS = 60


def outlook_figure(description: str, years: Sequence[int], amounts: FloatArray, height: int = 260) -> Figure:
    """Good, Fair and Poor as stacked shares of `amounts`, which has shape (years, 3)."""
    shares = 100 * amounts / amounts.sum(axis=1, keepdims=True)
    traces = [
        charts.bars(years, share.round(1), name.capitalize(), charts.CONDITION_COLOURS[name])
        for name, share in zip(CONDITIONS[:3], shares.T, strict=True)
    ]
    return charts.figure(
        description, traces[::-1], x="Year", height=height, yaxis=PERCENT_AXIS, barmode="stack"
    )


def rating_figure(component: str, seen: pd.DataFrame, years: Sequence[int], forecast: FloatArray) -> Figure:
    """A component's inspections (`year`, rating), then its expected rating with a range of 80 %."""
    middle, at_or_below = np.asarray(years) + 0.5, forecast.cumsum(axis=1)
    low, high = ((at_or_below < level).sum(axis=1) for level in (0.1, 0.9))
    traces = [
        *charts.band(middle, low, high, "80 % range"),
        charts.line(middle, (forecast @ np.arange(10)).round(2), "Expected", charts.BLUE),
        charts.points(seen["year"].round(1), seen[component], "Inspected", charts.ORANGE),
    ]
    description = f"The {component} rating as inspected and as forecast"
    return charts.figure(description, traces, "Year", "Rating", 260, yaxis={"range": [-0.3, 9.3], "dtick": 1})


def curves_figure(curves: list[CurvePoint]) -> Figure | None:
    traces = []
    for start, colour in zip(CURVE_STARTS, charts.PALETTE, strict=False):
        points = [point for point in curves if point.start == start]
        if len(points) > 1:
            years, name = [point.years for point in points], f"From {start}"
            traces += [
                charts.line(years, [point.forecast for point in points], name, colour, legendgroup=name),
                charts.points(
                    years,
                    [point.observed for point in points],
                    f"{name}, observed",
                    colour,
                    legendgroup=name,
                    showlegend=False,
                ),
            ]
    description = "Mean rating by years since a history began: the model as lines, the records as points"
    return (
        charts.figure(description, traces, "Years since the history began", "Mean rating", 340)
        if traces
        else None
    )


def calibration_figure(scores: Mapping[str, Score]) -> Figure:
    traces = [charts.line([0, 100], [0, 100], "Perfect", charts.GREY, "dot")]
    for (component, score), colour in zip(scores.items(), charts.PALETTE, strict=False):
        forecast, observed = (
            [round(100 * band[key], 1) for band in score.calibration] for key in ("forecast", "observed")
        )
        traces.append(charts.points(forecast, observed, component.capitalize(), colour))
    return charts.figure(
        "The share of ratings that fell, against the forecast chance of a fall",
        traces,
        x="Forecast chance of a fall",
        y="Share that fell",
        height=320,
        xaxis=PERCENT_AXIS,
        yaxis=PERCENT_AXIS,
    )


def states_figure(chain: MarkovChain) -> Figure:
    years = range(CHAIN_YEARS + 1)
    shares = 100 * chain.probabilities(chain.states[0], years).T
    dashes = np.repeat(["solid", "dash", "dot"], len(charts.PALETTE)).tolist()
    traces = [
        charts.line(years, share.round(2), state, dash=dash)
        for state, share, dash in zip(chain.states, shares, cycle(dashes))
    ]
    description = "The probability of each state by year, starting from the first"
    return charts.figure(description, traces, "Years", "Probability", 340, yaxis=PERCENT_AXIS)

"""From rating probabilities to what an owner asks: Good, Fair or Poor, and when."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from core.arrays import FloatArray
from deterioration.markov.covariates import numbers
from deterioration.markov.ratings import RatingModel, years_elapsed
from inspections.condition import LOWEST_FAIR, LOWEST_GOOD

# The range of the time to Poor: one component in ten is there sooner, and one in ten later.
POOR_QUANTILES = (0.1, 0.5, 0.9)
POOR_HORIZON = 100


def condition_probabilities(forecasts: Iterable[FloatArray]) -> FloatArray:
    """P(Good), P(Fair) and P(Poor) on the last axis, for the lowest rating among components.

    The components of a bridge tend to fall at the same inspection, so they are taken as fully dependent.
    A bridge with no rating gives zeros.
    """
    limits = [LOWEST_FAIR - 1, LOWEST_GOOD - 1, -1]
    at_or_below = np.max([forecast.cumsum(axis=-1)[..., limits] for forecast in forecasts], axis=0)
    return np.diff(at_or_below, axis=-1, prepend=0.0)[..., ::-1]


def years_of_poor(model: RatingModel, network: pd.DataFrame, component: str) -> FloatArray:
    """The first year in which the chance of Poor reaches each of `POOR_QUANTILES`: shape (bridges, 3).

    It is the year of the inspection for a component that is Poor already, and NaN if it lies more than
    `POOR_HORIZON` years after it. The search is by bisection, since the chance only grows.
    """
    inspected = numbers(network, f"{component}_year")[:, None]
    first = np.floor(inspected)
    too_soon = np.full((len(network), len(POOR_QUANTILES)), -1)
    reached = np.full_like(too_soon, POOR_HORIZON + 1)
    while np.any(reached - too_soon > 1):
        middle = (too_soon + reached + 1) // 2
        forecast = model.after(network, component, years_elapsed(inspected, first + middle))
        poor = forecast[..., :LOWEST_FAIR].sum(axis=-1) >= POOR_QUANTILES
        reached, too_soon = np.where(poor, middle, reached), np.where(poor, too_soon, middle)
    return np.where(reached <= POOR_HORIZON, first + reached, np.nan)

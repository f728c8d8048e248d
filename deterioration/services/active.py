"""Forecasts by the active model."""

import json
from collections.abc import Sequence
from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import expm

from core.arrays import FloatArray
from deterioration.markov.chain import MarkovChain
from deterioration.markov.published import steel_girder_chain


def forecast_ratings(network: pd.DataFrame, component: str, years: Sequence[int]) -> FloatArray:
    """Probabilities of ratings 0 to 9 in the middle of each year, of shape (bridges, years, 10)."""
    rates = json.loads(files("deterioration.markov").joinpath("default_rates.json").read_text())[component]
    generator = np.diag(rates, -1) - np.diag([0, *rates])
    rating = network[component].to_numpy(dtype=float)
    inspected = np.nan_to_num(network[f"{component}_year"].to_numpy(dtype=float), nan=np.inf)[:, None]
    wanted = np.asarray(years)
    months = np.where(wanted > inspected, np.rint(12 * (wanted + 0.5 - inspected)), 0).astype(int)
    distinct, position = np.unique(months, return_inverse=True)
    table = np.clip(expm(distinct[:, None, None] / 12 * generator), 0, 1)
    forecast = table[position, np.nan_to_num(rating).astype(int)[:, None]]
    forecast[np.isnan(rating)] = 0
    return forecast


def forecast_after_work(
    network: pd.DataFrame, component: str, rating: ArrayLike, work_year: int, years: Sequence[int]
) -> FloatArray:
    """As `forecast_ratings`, had work left the component at `rating` in the middle of `work_year`."""
    rated = np.where(network[component].isna(), np.nan, rating)
    dates = {f"{component}_{column}": work_year + 0.5 for column in ("year", "since", "first_year")}
    restarted = network.assign(**{component: rated, f"{component}_first": rated}, **dates)
    return forecast_ratings(restarted, component, years)


def work_effect(kind: str, component: str) -> FloatArray | None:
    """P(rating after | rating before) as a 10 × 10 matrix, or None where the records are too few."""
    return None


def element_chain(element: str) -> MarkovChain:
    """The chain of an element's condition states, "1" (good) to "4" (severe)."""
    return steel_girder_chain()

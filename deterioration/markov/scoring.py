"""How well a model forecasts inspections that it has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import BoolArray, FloatArray, IntArray
from deterioration.markov.chain import MarkovChain
from deterioration.markov.covariates import numbers
from deterioration.markov.defaults import default_model
from deterioration.markov.histories import Histories
from deterioration.markov.ladder import RATINGS
from deterioration.markov.ratings import RATING_STATES, EnteredRatings, RatingModel

CALIBRATION_BINS = 10
MIN_IN_BIN = 30


@dataclass(frozen=True)
class Score:
    """Mean ranked probability scores on the same pairs; lower is better.

    `gain_error` is the standard error of `counted - model`. `calibration` has a row for each band of the
    forecast chance of a fall: `forecast`, `observed` and `count`.
    """

    pairs: int
    model: float
    counted: float
    default: float
    no_change: float
    gain_error: float
    calibration: list[dict[str, float]]


def ranked_probability_score(forecast: FloatArray, observed: IntArray) -> FloatArray:
    """Σ (forecast − observed cumulative probability)² over the ratings (Epstein 1969), for each row.

    A forecast that is certain scores the number of points by which it misses.
    """
    return np.sum((forecast.cumsum(axis=1) - (np.arange(RATINGS) >= observed[:, None])) ** 2, axis=1)


def held_out_pairs(histories: Histories, component: str, until: int, year: int | None = None) -> pd.DataFrame:
    """Each bridge's last record up to `until`, with the rating `later` at its last inspection after that.

    With `year`, only inspections of that year are scored. Pairs that rose or had work are left out, because
    the forecast is of a bridge left alone.
    """
    table = histories.rated(component)
    calendar = np.floor(table["year"])
    scored = (calendar > until) & (True if year is None else calendar == year)
    start = table[calendar <= until].drop_duplicates("bridge", keep="last")
    end = table[scored].drop_duplicates("bridge", keep="last").set_index("bridge")
    pairs = start.assign(later=start["bridge"].map(end[component]), end=start["bridge"].map(end["year"]))
    pairs = pairs[pairs["later"] <= pairs[component]]
    bridge, first, last = pairs["bridge"].to_numpy(), numbers(pairs, "year"), numbers(pairs, "end")
    return pairs.assign(elapsed=last - first)[~histories.work_between(component, bridge, first, last)]


def counted_matrix(histories: Histories, component: str) -> EnteredRatings:
    """The usual practice: one yearly matrix of changes counted between inspections, per year of exposure."""
    table = histories.rated(component)
    rating, gap = table[component].to_numpy(dtype=np.int64), np.diff(table["year"].to_numpy())
    kept = (np.diff(table["bridge"].to_numpy()) == 0) & (np.diff(rating) <= 0)
    start, end = rating[:-1][kept], rating[1:][kept]
    falls = np.tril(np.bincount(start * RATINGS + end, minlength=RATINGS**2).reshape(RATINGS, RATINGS), -1)
    exposure = np.bincount(start, weights=gap[kept], minlength=RATINGS)
    matrix = falls / np.maximum(exposure, np.maximum(falls.sum(axis=1), 1))[:, None]
    matrix += np.diag(1 - matrix.sum(axis=1))
    return EnteredRatings(MarkovChain(RATING_STATES, np.clip(matrix[::-1, ::-1], 0, 1)))


def pair_forecasts(model: RatingModel, pairs: pd.DataFrame, component: str) -> FloatArray:
    """The probabilities of each pair's later rating, of shape (pairs, 10)."""
    return model.after(pairs, component, numbers(pairs, "elapsed")[:, None])[:, 0]


def score(model: RatingModel, training: Histories, pairs: pd.DataFrame, component: str) -> Score:
    """Score a model on at least one pair, beside its rivals. The matrix is counted from `training`."""
    start, end = (pairs[name].to_numpy(dtype=np.int64) for name in (component, "later"))
    rivals = (counted_matrix(training, component), default_model(component))
    forecasts = [pair_forecasts(each, pairs, component) for each in (model, *rivals)]
    by_model, by_count, by_default = (ranked_probability_score(forecast, end) for forecast in forecasts)
    return Score(
        pairs=len(pairs),
        model=float(by_model.mean()),
        counted=float(by_count.mean()),
        default=float(by_default.mean()),
        no_change=float(np.mean(start - end)),
        gain_error=float(np.std(by_count - by_model) / np.sqrt(len(pairs))),
        calibration=_calibration(1 - forecasts[0][np.arange(start.size), start], end < start),
    )


def _calibration(chance: FloatArray, happened: BoolArray) -> list[dict[str, float]]:
    bins = int(np.clip(chance.size // MIN_IN_BIN, 1, CALIBRATION_BINS))
    band = np.searchsorted(np.quantile(chance, np.arange(1, bins) / bins), chance)
    groups = pd.DataFrame({"forecast": chance, "observed": happened}).groupby(band)
    return groups.mean().assign(count=groups.size()).to_dict("records")

"""Which parts of the rating model improve held-out forecasts? Massachusetts, using no year after 2011.

    BETASPAN_REAL_DATA=<folder with data/histories> python benchmarks/deterioration_choice.py

Each candidate is trained to 2006 and scored on 2011 by the ranked probability score (lower is better).
"""

import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import expm
from scipy.optimize import minimize
from scipy.special import expit

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from deterioration.markov.defaults import read_yearly_histories
from deterioration.markov.rating_fit import fit_ratings
from deterioration.markov.scoring import (
    counted_matrix,
    held_out_pairs,
    pair_forecasts,
    ranked_probability_score,
)

COMPONENTS = ("deck", "superstructure", "substructure")
UNTIL, SCORED = 2006, 2011


def counted(training, test, component):
    return pair_forecasts(counted_matrix(training, component), test, component)


def ladder(training, test, component, without=()):
    return pair_forecasts(
        fit_ratings(training.pairs(component), component, without=without).model, test, component
    )


def with_past_pace(training, test, component):
    """The full model, with bands of points lost so far standing in the place of regions."""

    def banded(pairs):
        return pairs.assign(region=(pairs[f"{component}_first"] - pairs[component]).clip(upper=2).astype(str))

    model = fit_ratings(banded(training.pairs(component)), component).model
    return pair_forecasts(model, banded(test), component)


def with_inspector_error(training, test, component):
    """Pooled rates on a hidden true rating, which an inspector may miss by one point either way."""
    ratings = training.records.pivot(index="bridge", columns="year", values=component)
    seen = ratings.iloc[:, ::-2].iloc[:, ::-1]

    def matrices(x):
        rates, slip = np.exp(x[:9]), expit(x[9]) / 2
        reading = (1 - 2 * slip) * np.eye(10) + slip * (np.eye(10, k=1) + np.eye(10, k=-1)) + 1e-4
        return np.diag(rates, -1) - np.diag([0, *rates]), reading / reading.sum(axis=1, keepdims=True)

    def filtered(x, histories):
        generator, reading = matrices(x)
        belief, total, before = np.full((len(histories), 10), 0.1), 0.0, np.full(len(histories), np.nan)
        for rating in histories.T:
            continues = rating <= before + 1
            belief = np.where(continues[:, None], belief @ expm(2 * generator), 0.1)
            belief *= reading.T[np.nan_to_num(rating).astype(int)]
            total += np.log(belief.sum(axis=1)[continues]).sum()
            belief, before = belief / belief.sum(axis=1, keepdims=True), rating
        return belief, total

    start, histories = np.full(10, -2.5), seen.to_numpy()
    x = minimize(
        lambda x: np.sum((x - start) ** 2) / 2 - filtered(x, histories)[1], start, method="L-BFGS-B"
    ).x
    generator, reading = matrices(x)
    past = seen.loc[test["bridge"]].to_numpy(copy=True)
    past[:, -1] = test[component]
    belief = filtered(x, past)[0]
    forecast = (
        np.einsum("ni,nij->nj", belief, expm(test["elapsed"].to_numpy()[:, None, None] * generator)) @ reading
    )
    forecast *= np.arange(10) <= test[component].to_numpy()[:, None]
    return forecast / forecast.sum(axis=1, keepdims=True)


CANDIDATES = {
    "Counted matrix": counted,
    "Pooled rates": partial(ladder, without=("fresh", "young", "old", "other_ratings")),
    "Pooled rates with inspector error": with_inspector_error,
    "The model": ladder,
    "  less time in state": partial(ladder, without=("fresh",)),
    "  less age": partial(ladder, without=("young", "old")),
    "  less the other ratings": partial(ladder, without=("other_ratings",)),
    "  plus the bridge's past pace": with_past_pace,
}


def main():
    folder = Path(os.environ["BETASPAN_REAL_DATA"]) / "data" / "histories"
    histories = read_yearly_histories(folder / "MA_bridges.csv", folder / "MA_inspections.csv").until(SCORED)
    training, scores = histories.until(UNTIL), {}
    for component in COMPONENTS:
        test = held_out_pairs(histories, component, UNTIL, SCORED)
        later = test["later"].to_numpy(dtype=int)
        scores[component] = {
            name: ranked_probability_score(forecast(training, test, component), later).mean()
            for name, forecast in CANDIDATES.items()
        }
    table = pd.DataFrame(scores)
    print(table.assign(mean=table.mean(axis=1)).round(4).to_string())


if __name__ == "__main__":
    main()

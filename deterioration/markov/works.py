"""What each kind of work does to a rating, learned from the inspections before and after it."""

import numpy as np
import pandas as pd

from core.arrays import FloatArray, IntArray
from deterioration.markov.covariates import numbers
from deterioration.markov.histories import Histories, timeline
from deterioration.markov.ladder import RATINGS

MIN_WORKS = 20
WINDOW_YEARS = 4.0
# A record counts this much less for each point between its starting rating and the one in question.
LIKENESS = 0.2


def ratings_around_works(histories: Histories, component: str) -> pd.DataFrame:
    """`kind`, `before` and `after` for each work with an inspection within four years on either side."""
    table = histories.rated(component)
    works = histories.works[histories.works["component"].isin(["", component])]
    works = works.drop_duplicates(["bridge_id", "year", "kind"])
    inspected = np.concatenate(
        [[-np.inf], timeline(table["bridge"].to_numpy(), numbers(table, "year")), [np.inf]]
    )
    ratings = np.concatenate([[0], table[component].to_numpy(dtype=np.int64), [0]])
    done = timeline(histories.bridge_rows(works), numbers(works, "year"))
    after = np.searchsorted(inspected, done)
    seen = (done - inspected[after - 1] <= WINDOW_YEARS) & (inspected[after] - done <= WINDOW_YEARS)
    around = {"kind": works["kind"].to_numpy(), "before": ratings[after - 1], "after": ratings[after]}
    return pd.DataFrame(around)[seen]


def effect_matrix(before: IntArray, after: IntArray) -> FloatArray:
    """P(rating after | rating before), indexed by ratings 0 to 9.

    A rating with few records borrows from its neighbours. It takes the lesser of their gain and their
    result, so the work is never credited with more than it was seen to do, and never does harm.
    """
    matrix = np.zeros((RATINGS, RATINGS))
    for rating in range(RATINGS):
        result = np.maximum(rating, np.minimum(after, rating + after - before))
        matrix[rating] = np.bincount(result, LIKENESS ** np.abs(before - rating), minlength=RATINGS)
    return matrix / matrix.sum(axis=1, keepdims=True)

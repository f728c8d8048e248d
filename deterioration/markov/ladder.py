"""The continuous-time chain behind a rating from 9 (best) to 0.

Each rating has two phases. A component that has just fallen to a rating is *fresh* in it, and leaves it more
slowly until it has *settled*. Phase `2 * rating` is settled and `2 * rating + 1` fresh, so that a higher
index is always the better state.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import expm
from scipy.special import expit

from core.arrays import FloatArray, IntArray

RATINGS = 10
PHASES = 2 * RATINGS
SETTLING_YEARS = 8.0
STEPS_PER_YEAR = 16
# Wear is time in years of a reference bridge. After this much, forecasts no longer change.
MAX_WEAR = 500.0

# ln of each settled rating's rate of leaving (1/year); logit of the chance that a fall goes one point
# further; ln of the fresh phase's rate over the settled one's, at most 0.
PARAMETERS = (*(f"rate_{rating}" for rating in range(1, RATINGS)), "further", "fresh")


def generator(parameters: FloatArray) -> FloatArray:
    """The 20 × 20 matrix of rates between phases, in 1/year, for values in the order of `PARAMETERS`."""
    settled = np.concatenate([[0.0], np.exp(parameters[: RATINGS - 1])])
    further, fresh = expit(parameters[-2]), np.exp(parameters[-1])
    leaving = np.column_stack([settled, settled * fresh]).ravel()
    fall = np.arange(PHASES)[:, None] // 2 - np.arange(RATINGS)
    to_or_below = np.where(fall > 0, leaving[:, None] * further ** np.maximum(fall - 1, 0), np.inf)
    # No state may fall past a rating faster than a worse state does; this keeps forecasts in order.
    to_or_below = np.minimum.accumulate(to_or_below, axis=0)
    to_or_below[fall <= 0] = 0.0
    rates = np.zeros((PHASES, PHASES))
    rates[:, 1::2] = np.where(fall > 0, np.diff(to_or_below, axis=1, prepend=0.0), 0.0)
    rates[np.arange(1, PHASES, 2), np.arange(0, PHASES, 2)] = 1 / SETTLING_YEARS
    return rates - np.diag(rates.sum(axis=1))


def rating_table(parameters: FloatArray, longest: float) -> FloatArray:
    """P(rating | starting phase) at every step of wear from 0 past `longest`: shape (steps, 20, 10)."""
    steps = int(min(longest, MAX_WEAR) * STEPS_PER_YEAR) + 2
    leap = np.clip(expm(generator(parameters) / STEPS_PER_YEAR), 0.0, 1.0)
    table = np.repeat(np.eye(RATINGS), 2, axis=0)[None]
    while len(table) < steps:
        table = np.concatenate([table, leap @ table[: steps - len(table)]])
        leap = leap @ leap
    return table


def table_rows(rating: IntArray, fresh: FloatArray, wear: FloatArray) -> sparse.csr_array:
    """Weights on the table's (step, phase) rows that mix the two phases and interpolate in wear.

    The arguments broadcast together; there is one row of weights for each element of the result.
    """
    position = np.minimum(wear, MAX_WEAR) * STEPS_PER_YEAR
    step = position.astype(np.int32)
    late = position - step
    first = (step * PHASES + 2 * rating).astype(np.int32)
    columns = first[..., None] + np.array([0, 1, PHASES, PHASES + 1], dtype=np.int32)
    early, settled = 1 - late, 1 - fresh
    weights = np.stack([early * settled, early * fresh, late * settled, late * fresh], axis=-1)
    starts = np.arange(0, weights.size + 1, 4, dtype=np.int32)
    shape = (first.size, (step.max(initial=0) + 2) * PHASES)
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape)


def rating_probabilities(
    parameters: FloatArray, rating: IntArray, fresh: FloatArray, wear: FloatArray
) -> FloatArray:
    """Probabilities of ratings 0 to 9 after `wear`, from `rating` with probability `fresh` of that phase."""
    table = rating_table(parameters, wear.max(initial=0.0)).reshape(-1, RATINGS)
    return (table_rows(rating, fresh, wear) @ table).reshape(*wear.shape, RATINGS)


def mean_stays(parameters: FloatArray) -> FloatArray:
    """Mean years of wear spent in ratings 1 to 9 by a component that has just fallen to each."""
    leaving = -np.diag(generator(parameters))
    settled, fresh = leaving[2::2], leaving[3::2]
    return (1 + 1 / (SETTLING_YEARS * settled)) / fresh

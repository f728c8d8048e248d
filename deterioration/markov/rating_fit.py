"""Fitting a component's rating model to pairs of inspections at any intervals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from core.arrays import FloatArray
from deterioration.markov import ladder
from deterioration.markov.covariates import CONTINUOUS, GROUPS, continuous_covariates, fresh_share, numbers
from deterioration.markov.estimation import (
    DIFFERENCE_STEP,
    Z_90,
    Estimate,
    Likelihood,
    Prior,
    differences,
    estimate,
)
from deterioration.markov.ladder import RATINGS
from deterioration.markov.ratings import FittedRatings

LADDER_SIZE = len(ladder.PARAMETERS)
MAX_PAIRS = 1_000_000
MAX_LEVELS = 30
MIN_BRIDGES_IN_LEVEL = 10

# Standard deviations of the prior about the default parameters. All nine rates share `SHARED_SPREAD`.
RATE_SPREAD, SHARED_SPREAD = 0.4, 0.35
SPREADS = {"further": 1.0, "fresh": 0.5, "young": 0.4, "old": 0.3, "other_ratings": 0.15, "traffic": 0.1}
GROUP_SPREAD, MIN_GROUP_SPREAD = 0.3, 0.03
# These signs keep a worse rating, or more traffic, from ever giving a better forecast.
SIGNS = {"fresh": -1.0, "other_ratings": 1.0, "traffic": 1.0}

# A fall of three points or more is as often a slip or a closure for demolition as it is deterioration.
# Each such outcome is given this probability besides the model's, so that a few cannot bend the rates.
STRAY_FALL, STRAY_PROBABILITY = 3, 1e-3

# A prior that owes nothing to any records: about twelve years in each rating, and no covariate.
NEUTRAL = FittedRatings(dict.fromkeys(ladder.PARAMETERS, -2.5) | {"further": -3.0, "fresh": 0.0})
NEUTRAL_WIDENING = 2.0


@dataclass(frozen=True)
class RatingFit:
    """A fitted model, with the covariance of its parameters in their order."""

    model: FittedRatings
    covariance: FloatArray

    def mean_stays(self) -> FloatArray:
        """Mean years in ratings 1 to 9 with a 90 % interval: rows of estimate, lower and upper."""
        parameters = self.model.ladder_parameters
        slopes = differences(lambda x: np.log(ladder.mean_stays(x)), parameters)
        error = np.sqrt(np.diag(slopes @ self.covariance[:LADDER_SIZE, :LADDER_SIZE] @ slopes.T))
        return ladder.mean_stays(parameters)[:, None] * np.exp(Z_90 * np.outer(error, [0, -1, 1]))

    def factors(self) -> dict[str, FloatArray]:
        """Each effect as a factor on speed with a 90 % interval: estimate, lower and upper."""
        errors = np.sqrt(np.diag(self.covariance))
        factors = {}
        for (name, value), error in zip(self.model.parameters.items(), errors, strict=True):
            if name == "fresh" or name not in ladder.PARAMETERS:
                interval = value + Z_90 * error * np.array([0, -1, 1])
                factors[name] = np.exp(np.where(interval * SIGNS.get(name, 0) < 0, 0.0, interval))
        return factors


def fit_ratings(
    pairs: pd.DataFrame, component: str, default: FittedRatings = NEUTRAL, without: tuple[str, ...] = ()
) -> RatingFit:
    """Fit to `Histories.pairs`, shrinking groups towards the pooled rates and those towards `default`.

    Effects named in `without` keep their default value. Past a million pairs, every nth bridge is used.
    """
    pairs = pairs[pairs["bridge"] % (len(pairs) // MAX_PAIRS + 1) == 0]
    traffic = numbers(pairs, "adt")
    reference_traffic = float(np.median(traffic[traffic > 0])) if np.any(traffic > 0) else None
    elapsed = numbers(pairs, "elapsed")[:, None]
    columns = continuous_covariates(pairs, component, elapsed, reference_traffic) | _level_columns(pairs)
    if reference_traffic is None:
        del columns["traffic"]
    names = [*ladder.PARAMETERS, *columns]
    likelihood = _PairLikelihood(pairs, component, np.hstack(list(columns.values()))).build()

    widening = NEUTRAL_WIDENING if default is NEUTRAL else 1.0
    spreads = np.array([_spread(name) * widening if name not in without else 1e-6 for name in names])
    fitted = estimate(likelihood, _prior(names, default, spreads, widening))
    if any(name not in (*ladder.PARAMETERS, *CONTINUOUS) for name in names):
        spreads = _group_spreads(names, spreads, fitted)
        fitted = estimate(likelihood, _prior(names, default, spreads, widening), fitted.values)
    parameters = dict(zip(names, fitted.values.tolist(), strict=True))
    return RatingFit(FittedRatings(parameters, reference_traffic), fitted.covariance)


class _PairLikelihood:
    """The probability of each pair's later rating, for the ladder's parameters followed by the effects."""

    def __init__(self, pairs: pd.DataFrame, component: str, design: FloatArray) -> None:
        self.pairs, self.design = pairs, design
        self.start, self.end = (pairs[name].to_numpy(dtype=np.int64) for name in (component, "later"))
        self.fresh = fresh_share(pairs, component)
        self.elapsed = numbers(pairs, "elapsed")
        self.stray = np.where(self.start - self.end >= STRAY_FALL, STRAY_PROBABILITY, 1e-12)

    def build(self) -> Likelihood:
        bridges = self.pairs["bridge"].to_numpy(dtype=np.int64)
        return Likelihood(self.values, self.scores, numbers(self.pairs, "weight"), bridges)

    def values(self, x: FloatArray) -> FloatArray:
        return np.log(self._probabilities(x, self._wear(x)))

    def scores(self, x: FloatArray) -> FloatArray:
        wear = self._wear(x)
        probabilities = self._probabilities(x, wear)
        longest = wear.max(initial=0.0)
        table_slopes = differences(
            lambda values: ladder.rating_table(values, longest).ravel(), x[:LADDER_SIZE]
        )
        speed_slope = (self._probabilities(x, wear * (1 + DIFFERENCE_STEP)) - probabilities) / DIFFERENCE_STEP
        slopes = np.hstack([self._cells(wear) @ table_slopes, self.design * speed_slope[:, None]])
        slopes /= probabilities[:, None]
        return slopes

    def _wear(self, x: FloatArray) -> FloatArray:
        return self.elapsed * np.exp(self.design @ x[LADDER_SIZE:])

    def _probabilities(self, x: FloatArray, wear: FloatArray) -> FloatArray:
        table = ladder.rating_table(x[:LADDER_SIZE], wear.max(initial=0.0))
        return self._cells(wear) @ table.ravel() + self.stray

    def _cells(self, wear: FloatArray) -> sparse.csr_array:
        """`ladder.table_rows`, narrowed to the cell of each pair's later rating."""
        rows = ladder.table_rows(self.start, self.fresh, wear)
        cells = rows.indices * RATINGS + np.repeat(self.end, 4)
        return sparse.csr_array((rows.data, cells, rows.indptr), (rows.shape[0], rows.shape[1] * RATINGS))


def _level_columns(pairs: pd.DataFrame) -> dict[str, FloatArray]:
    """A column of ones and zeros for each material and region that has bridges enough."""
    columns: dict[str, FloatArray] = {}
    for group in GROUPS:
        sizes = pairs.groupby(group)["bridge"].nunique().drop("", errors="ignore")
        levels = sizes[sizes >= MIN_BRIDGES_IN_LEVEL].nlargest(MAX_LEVELS).index
        if len(levels) > 1:
            columns |= {f"{group}={x}": (pairs[group] == x).to_numpy(float)[:, None] for x in sorted(levels)}
    return columns


def _spread(name: str) -> float:
    return RATE_SPREAD if name.startswith("rate_") else SPREADS.get(name, GROUP_SPREAD)


def _prior(names: list[str], default: FittedRatings, spreads: FloatArray, widening: float) -> Prior:
    is_rate = np.array([name.startswith("rate_") for name in names])
    return Prior(
        mean=np.array([default.parameters.get(name, 0.0) for name in names]),
        covariance=np.diag(spreads**2) + np.outer(is_rate, is_rate) * (SHARED_SPREAD * widening) ** 2,
        signs=np.array([SIGNS.get(name, 0.0) for name in names]),
    )


def _group_spreads(names: list[str], spreads: FloatArray, fitted: Estimate) -> FloatArray:
    """Re-estimate how much materials, and regions, differ: the scatter of their effects less its noise."""
    spreads = spreads.copy()
    for group in GROUPS:
        members = np.flatnonzero([name.startswith(f"{group}=") for name in names])
        if members.size:
            # The share of each effect that the records, and not the prior, determined (MacKay 1992).
            determined = np.clip(1 - np.diag(fitted.covariance)[members] / spreads[members] ** 2, 1e-6, 1)
            scatter = np.sqrt(np.sum(fitted.values[members] ** 2) / determined.sum())
            spreads[members] = np.clip(scatter, MIN_GROUP_SPREAD, 1.0)
    return spreads

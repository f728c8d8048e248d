"""Annual probability of collapse under traffic, given that the bridge has stood so far.

The capacity left for traffic, C = R − D, is held on a grid for each bridge. Survival reweights the grid, and the
probability that a year's heaviest traffic exceeds C is then a weighted sum.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from core.arrays import FloatArray, IntArray
from core.assumption import Overrides
from reliability.assumptions import screening as assumed
from reliability.engine.probability import mixture
from reliability.screening.inventory import rating_table
from reliability.screening.margin import Margin

GRID_POINTS = 48
ROWS_AT_ONCE = 1024  # keeps the working arrays in the processor's cache
_DEAD_LOAD_NODES, _DEAD_LOAD_WEIGHTS = hermegauss(9)
_LARGEST_EXPONENT = 300.0  # the product of two such powers still fits a float
_LARGEST_SINGLE_EXPONENT = 35.0  # up to here, what underflows in single precision adds under 1e-22 to Pf


@dataclass(frozen=True)
class _Capacity:
    """Values of C less the traffic's mode, and their probabilities; each (points, bridges)."""

    headroom: FloatArray
    weights: FloatArray
    resistance: FloatArray
    """Mean dead load plus the mean of C given survival. Loss and doubt are shares of it."""
    traffic_scale: FloatArray


def overload_pf(
    margin: Margin, states: FloatArray, loss: FloatArray, overrides: Overrides, rough: bool = False
) -> FloatArray:
    """Pf by year, (bridges, years), from rating probabilities (bridges, years, 10) and the share of resistance lost.

    `rough` gives five significant digits, in half the time.
    """
    scatter = rating_table(assumed.CONDITION_SCATTER(overrides))
    pf = np.empty(loss.shape)
    # Bridges of one best rating have the same ratings still possible, so grouping them spares the others.
    order = np.argsort(states[:, 0] @ np.arange(scatter.size), kind="stable")
    for start in range(0, len(order), ROWS_AT_ONCE):
        rows = order[start : start + ROWS_AT_ONCE]
        own = states[rows]
        possible = np.flatnonzero(own.sum(axis=0).any(axis=0))
        by_rating = _pf_by_rating(margin, rows, possible, scatter, loss, rough)
        # Where failure is likelier than not, doubt would be good news. There, no rating is safer than a better one.
        if (likely := by_rating.max(axis=(0, 1)) > 0.5).any():
            every = _pf_by_rating(margin, rows[likely], np.arange(scatter.size), scatter, loss, rough)
            by_rating[..., likely] = np.maximum.accumulate(every[::-1])[::-1]
        pf[rows] = mixture(own, by_rating.T)
    return pf


def _pf_by_rating(
    margin: Margin, rows: IntArray, ratings: IntArray, scatter: FloatArray, loss: FloatArray, rough: bool
) -> FloatArray:
    """(10, years, rows), with zeros for the ratings not asked for."""
    capacity = _surviving_capacity(Margin(**{name: values[rows] for name, values in vars(margin).items()}))
    lost = loss[rows].T * capacity.resistance
    by_rating = np.zeros((scatter.size, *lost.shape))
    single = rough & (lost.max(axis=0) < _LARGEST_SINGLE_EXPONENT * capacity.traffic_scale)
    for precision, chosen in ((np.float32, single), (np.float64, ~single)):
        if chosen.any():
            columns: list[Any] = [lost, *vars(capacity).values()]
            own, *part = (values.compress(chosen, axis=-1).astype(precision) for values in columns)
            found = [_exceedance(_Capacity(*part), float(scatter[rating]), own) for rating in ratings]
            by_rating[np.ix_(ratings, np.arange(len(lost)), chosen)] = found
    return by_rating


def _surviving_capacity(margin: Margin) -> _Capacity:
    scale, mode, years = margin.traffic_scale, margin.traffic_mode, margin.years_survived
    log_variance = np.log1p(margin.resistance_cov**2)
    log_mean = np.log(margin.resistance_mean) - log_variance / 2

    # Below `lowest` a bridge would not have survived. The points are close there and spread out above.
    lowest = scale * (np.log(years) - 3.2)
    highest = np.exp(log_mean + 4 * np.sqrt(log_variance)) - margin.dead_mean - mode
    reach = np.maximum(highest - lowest, 0) + 12 * scale + margin.resistance_mean
    growth = np.exp(np.arcsinh(reach / (4 * scale)) * np.linspace(0, 1, GRID_POINTS)[:, None])
    headroom = lowest + 2 * scale * (growth - 1 / growth)  # a sinh, whose slope is the cosh below

    # But for a constant, the lognormal density is the bell curve in ln R that peaks at the mode of R.
    density, term = np.zeros_like(headroom), np.empty_like(headroom)
    log_mode, steepness = log_mean - log_variance, -0.5 / log_variance
    for node, weight in zip(_DEAD_LOAD_NODES, _DEAD_LOAD_WEIGHTS, strict=True):
        np.add(headroom, mode + margin.dead_mean + node * margin.dead_std, out=term)
        np.log(np.maximum(term, 1e-9, out=term), out=term)
        term -= log_mode
        term *= term
        term *= steepness
        np.exp(np.maximum(term, -2 * _LARGEST_EXPONENT, out=term), out=term)
        term *= weight
        density += term
    weights = density * (growth + 1 / growth) * np.exp(-years * np.exp(-headroom / scale))
    weights /= weights.sum(axis=0)
    return _Capacity(headroom, weights, (headroom * weights).sum(axis=0) + mode + margin.dead_mean, scale)


def _exceedance(capacity: _Capacity, scatter: float, lost: FloatArray) -> FloatArray:
    """Pf at one rating. Its doubt about the resistance widens the Gumbel, where survival cannot vouch for it."""
    scale = np.hypot(capacity.traffic_scale, scatter * capacity.resistance * math.sqrt(6) / math.pi)
    # The Gumbel's exp(−(headroom − lost)/scale), in two factors so that each is computed once.
    by_point = np.exp(capacity.headroom / -scale)
    by_year = np.exp(np.minimum(lost / scale, _LARGEST_EXPONENT))
    exceeded = -by_year[:, None] * by_point
    np.expm1(exceeded, out=exceeded)
    return -np.einsum("ypb,pb->yb", exceeded, capacity.weights)

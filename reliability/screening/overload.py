"""Annual probability of collapse under traffic, given that the bridge has stood so far.

The capacity left for traffic, C = R − D, is held on a grid for each bridge. Survival reweights the grid, and the
probability that a year's heaviest traffic exceeds C is then a weighted sum.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from core.arrays import FloatArray, IntArray
from core.assumption import Overrides
from reliability.assumptions import screening as assumed
from reliability.engine.probability import mixture
from reliability.screening.inventory import rating_table
from reliability.screening.margin import Margin

GRID_POINTS = 48
DEAD_LOAD_POINTS = 9
ROWS_AT_ONCE = 512  # keeps the working arrays in the processor's cache
_LARGEST_EXPONENT = 300.0  # the product of two such powers still fits a float


@dataclass(frozen=True)
class _Capacity:
    """Values of C less the traffic's mode, and their probabilities; each (bridges, points)."""

    headroom: FloatArray
    weights: FloatArray
    resistance: FloatArray
    """Mean dead load plus the mean of C given survival, (bridges, 1). Loss and doubt are shares of it."""


def overload_pf(margin: Margin, states: FloatArray, loss: FloatArray, overrides: Overrides) -> FloatArray:
    """Pf by year, (bridges, years), from rating probabilities (bridges, years, 10) and the share of resistance lost."""
    scatter = rating_table(assumed.CONDITION_SCATTER(overrides))
    pf = np.empty(loss.shape)
    # Bridges of one best rating have the same ratings still possible, so grouping them spares the others.
    order = np.argsort(states[:, 0] @ np.arange(scatter.size), kind="stable")
    for start in range(0, len(order), ROWS_AT_ONCE):
        rows = order[start : start + ROWS_AT_ONCE]
        possible = np.flatnonzero(states[rows].any(axis=(0, 1)))
        by_rating = _pf_by_rating(margin, rows, possible, scatter, loss)
        # Where failure is likelier than not, doubt would be good news. There, no rating is safer than a better one.
        if (likely := by_rating.max(axis=(1, 2)) > 0.5).any():
            every = _pf_by_rating(margin, rows[likely], np.arange(scatter.size), scatter, loss)
            by_rating[likely] = np.maximum.accumulate(every[..., ::-1], axis=-1)[..., ::-1]
        pf[rows] = mixture(states[rows], by_rating)
    return pf


def _pf_by_rating(
    margin: Margin, rows: IntArray, ratings: IntArray, scatter: FloatArray, loss: FloatArray
) -> FloatArray:
    """(rows, years, 10), with zeros for the ratings not asked for."""
    part = Margin(**{name: values[rows] for name, values in vars(margin).items()})
    capacity, lost = _surviving_capacity(part), loss[rows]
    by_rating = np.zeros((*lost.shape, scatter.size))
    for rating in ratings:
        by_rating[..., rating] = _exceedance(part, capacity, scatter[rating], lost)
    return by_rating


def _surviving_capacity(margin: Margin) -> _Capacity:
    scale, mode, years = (
        v[:, None] for v in (margin.traffic_scale, margin.traffic_mode, margin.years_survived)
    )
    log_std = np.sqrt(np.log1p(margin.resistance_cov**2))[:, None]
    log_mean = np.log(margin.resistance_mean)[:, None] - log_std**2 / 2

    # Below `lowest` a bridge would not have survived. The points are close there and spread out above.
    lowest = scale * (np.log(years) - 3.2)
    highest = np.exp(log_mean + 4 * log_std) - margin.dead_mean[:, None] - mode
    reach = np.maximum(highest - lowest, 0) + 12 * scale + margin.resistance_mean[:, None]
    stretch = np.arcsinh(reach / (4 * scale)) * np.linspace(0, 1, GRID_POINTS)
    headroom = lowest + 4 * scale * np.sinh(stretch)

    density = np.zeros_like(headroom)
    for node, weight in zip(*hermegauss(DEAD_LOAD_POINTS), strict=True):
        resistance = np.maximum(headroom + mode + (margin.dead_mean + node * margin.dead_std)[:, None], 1e-9)
        exponent = np.minimum(((np.log(resistance) - log_mean) / log_std) ** 2 / 2, 2 * _LARGEST_EXPONENT)
        density += weight * np.exp(-exponent) / resistance
    weights = density * np.cosh(stretch) * np.exp(-years * np.exp(-headroom / scale))
    weights /= weights.sum(axis=1, keepdims=True)
    mean_capacity = (headroom * weights).sum(axis=1, keepdims=True) + mode
    return _Capacity(headroom, weights, mean_capacity + margin.dead_mean[:, None])


def _exceedance(margin: Margin, capacity: _Capacity, scatter: float, loss: FloatArray) -> FloatArray:
    """Pf at one rating. Its doubt about the resistance widens the Gumbel, where survival cannot vouch for it."""
    resistance = capacity.resistance
    scale = np.hypot(margin.traffic_scale[:, None], scatter * resistance * np.sqrt(6) / np.pi)
    # The Gumbel's exp(−(headroom − lost)/scale), in two factors so that each is computed once.
    by_point = np.exp(-capacity.headroom / scale)
    by_year = np.exp(np.minimum(loss * resistance / scale, _LARGEST_EXPONENT))
    exceeded = np.einsum("by,bp->byp", -by_year, by_point)
    np.expm1(exceeded, out=exceeded)
    return -(exceeded @ capacity.weights[:, :, None])[..., 0]

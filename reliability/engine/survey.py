"""Finding every likely way in which a model fails.

Points are scattered far more widely than the variables ever vary. Only the sign of the limit state is used,
so a mode cannot hide behind another that has a smaller scale. Failing points that no known design point
explains start new searches. Those that remain walk towards likelier failures and mark regions that have no
design point.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import kmeans2, vq
from scipy.special import log_ndtr

from core.arrays import FloatArray
from reliability.engine.sampling import Mixture
from reliability.engine.search import DesignPoints, search
from reliability.engine.space import Space, dot
from reliability.engine.subset import TARGET_ACCEPTANCE, conditional_move

_SPREADS = (1.0, 1.5, 2.0, 3.0, 4.5, 7.0)
_POINTS_PER_SPREAD = 1500
_STARTS_PER_ROUND = 24
_ROUNDS = 10
_SEARCH_ITERATIONS = 60
_SEARCH_OPERATIONS = 400_000
_FEWEST_CALLS = 60
_BISECTIONS = 8
_SAME_POINT = 0.3
_MOST_DESIGN_POINTS = 100
_RELEVANT_SHARE = 1e-3
_WALKERS = 240
_WALK = 100
_CLUSTERS = 12
_REFITS = 3
_REFIT_SAMPLES = 6000


@dataclass(frozen=True)
class Survey:
    points: DesignPoints
    """Distinct design points, nearest first."""
    unexplained: FloatArray
    """Failing points that lie behind none of them."""

    @property
    def log_pf(self) -> FloatArray:
        return log_ndtr(-np.abs(self.points.beta))

    @property
    def relevant(self) -> int:
        """How many design points have at least a thousandth of the first one's probability."""
        return int(np.count_nonzero(self.log_pf >= self.log_pf[:1] + np.log(_RELEVANT_SHARE)))


def _distinct(known: DesignPoints, origin_is_safe: bool) -> DesignPoints:
    facing_origin = known.beta > -1e-9 if origin_is_safe else known.beta < 1e-9
    kept: list[int] = []
    for column in np.argsort(np.abs(known.beta)):
        gaps = known.u[:, kept] - known.u[:, [column]]
        if facing_origin[column] and (dot(gaps, gaps) > _SAME_POINT**2).all():
            kept.append(column)
    return known.take(np.array(kept[:_MOST_DESIGN_POINTS], dtype=int))


def _not_behind(points: DesignPoints, u: FloatArray) -> FloatArray:
    explained = (points.normal.T @ u + points.beta[:, None] <= 0) & (points.beta[:, None] >= 0)
    return u[:, ~explained.any(axis=0)]


def _choose(u: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
    """Up to `count` of the points: the nearest to the origin for one half, any of the rest for the other."""
    order = np.argsort(dot(u, u))
    rng.shuffle(order[count // 2 :])
    return u[:, order[:count]]


def _pull_to_surface(space: Space, u: FloatArray) -> FloatArray:
    """Failing points moved towards the origin until they only just fail."""
    share = np.ones(u.shape[1])
    for halving in range(1, _BISECTIONS + 1):
        trial = share - 0.5**halving
        share = np.where(space.margin(trial * u) <= 0, trial, share)
    return share * u


def rarer_side(space: Space, rng: np.random.Generator) -> tuple[int, Space]:
    """(1, the space) if failure is the less likely outcome, else (−1, its complement).

    Only the less likely of the two can be estimated to a small relative error.
    """
    mostly_fails = (space.margin(rng.standard_normal((space.size, _POINTS_PER_SPREAD))) <= 0).mean() > 0.5
    return (-1, space.complement()) if mostly_fails else (1, space)


def survey(space: Space, rng: np.random.Generator) -> Survey:
    origin = np.zeros((space.size, 1))
    origin_is_safe = bool(space.margin(origin)[0] > 0)
    calls = max(_FEWEST_CALLS, _SEARCH_OPERATIONS // space.cost)
    points = _distinct(search(space, origin, last_call=space.tally.calls + calls), origin_is_safe)
    last_call = space.tally.calls + calls
    scattered = [spread * rng.standard_normal((space.size, _POINTS_PER_SPREAD)) for spread in _SPREADS]
    unexplained = _not_behind(points, np.hstack([u[:, space.margin(u) <= 0] for u in scattered]))
    for _ in range(_ROUNDS):
        if not unexplained.size or space.tally.calls > last_call:
            break
        starts = _pull_to_surface(space, _choose(unexplained, _STARTS_PER_ROUND, rng))
        known = len(points.beta)
        points = _distinct(
            points.joined(search(space, starts, max_iterations=_SEARCH_ITERATIONS, last_call=last_call)),
            origin_is_safe,
        )
        unexplained = _not_behind(points, unexplained)
        if len(points.beta) <= known:
            break
    return Survey(points, unexplained)


def _walk(space: Space, u: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Where Markov chains that start at `u` and never leave failure end, and their late mean positions."""
    spread, total = np.full(u.shape[1], 0.3), np.zeros_like(u)
    for step in range(_WALK):
        proposal, _, accepted = conditional_move(space.margin, u, spread, 0.0, rng)
        u = np.where(accepted, proposal, u)
        spread = np.minimum(spread * np.exp(0.3 * (accepted - TARGET_ACCEPTANCE)), 1.0)
        if step >= _WALK // 2:
            total += u
    return u, total / (_WALK - _WALK // 2)


def _cluster_centres(u: FloatArray, rng: np.random.Generator) -> FloatArray:
    u = np.unique(u, axis=1)
    if u.shape[1] <= _CLUSTERS:
        return u
    with warnings.catch_warnings(action="ignore"):  # An empty cluster keeps its place, which does no harm.
        return kmeans2(u.T, _CLUSTERS, minit="++", seed=rng)[0].T


def sampling_density(
    space: Space, found: Survey, failures: FloatArray, rng: np.random.Generator
) -> Mixture | None:
    """A density over the design points, the unexplained points and `failures`; None without any."""
    walkers = np.hstack(
        [_choose(found.unexplained, _WALKERS, rng), rng.permutation(failures, axis=1)[:, :_WALKERS]]
    )
    centres, variances = found.points.u, np.ones(len(found.points.beta))
    if walkers.size:
        ends, means = _walk(space, walkers, rng)
        clusters = _cluster_centres(means, rng)
        variance = np.mean(vq(ends.T, clusters.T)[1] ** 2) / space.size
        centres, variances = (
            np.hstack([centres, clusters]),
            np.append(variances, [variance] * clusters.shape[1]),
        )
    if not centres.size:
        return None
    log_worth = log_ndtr(-np.sqrt(dot(centres, centres)))
    mixture = Mixture.weighted(centres, variances, np.exp(log_worth - log_worth.max()))
    for _ in range(_REFITS):
        mixture = mixture.refitted(space, rng, _REFIT_SAMPLES, fixed=len(found.points.beta))
    return mixture

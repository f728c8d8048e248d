"""Maximum likelihood with a normal prior, and intervals that allow for a bridge being seen many times."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from core.arrays import BoolArray, FloatArray, IntArray

Z_90 = 1.6448536269514722
MAX_ITERATIONS = 100
# The search ends when a step promises, or brings, less than this gain in log-likelihood.
GAIN_TOLERANCE = 1e-3
DIFFERENCE_STEP = 1e-6


@dataclass(frozen=True)
class Likelihood:
    """Weighted observations: `values(x)` is the log-probability of each, `scores(x)` its gradient."""

    values: Callable[[FloatArray], FloatArray]
    scores: Callable[[FloatArray], FloatArray]
    weights: FloatArray
    clusters: IntArray


@dataclass(frozen=True)
class Prior:
    """A normal prior. `signs` is 1 where a parameter may not be negative, -1 not positive, else 0."""

    mean: FloatArray
    covariance: FloatArray
    signs: FloatArray


@dataclass(frozen=True)
class Estimate:
    """The most probable parameters and their covariance."""

    values: FloatArray
    covariance: FloatArray


def estimate(likelihood: Likelihood, prior: Prior, start: FloatArray | None = None) -> Estimate:
    """The posterior mode, by Newton steps on the outer product of scores (Berndt et al. 1974)."""
    precision = np.linalg.inv(prior.covariance).astype(np.float64)

    def objective(x: FloatArray) -> float:
        distance = x - prior.mean
        return float(likelihood.weights @ likelihood.values(x) - distance @ precision @ distance / 2)

    x = prior.mean if start is None else start
    height = objective(x)
    for _ in range(MAX_ITERATIONS):
        scores = likelihood.scores(x)
        gradient = likelihood.weights @ scores - precision @ (x - prior.mean)
        curvature = scores.T @ (scores * likelihood.weights[:, None]) + precision
        pinned = (x == 0) & (gradient * prior.signs < 0)
        step = _newton_step(gradient, curvature, ~pinned)
        if gradient @ step < GAIN_TOLERANCE:
            break
        higher = _climb(objective, x, height, step / max(1.0, np.abs(step).max()), prior.signs)
        if higher is None:
            break
        gain = higher[1] - height
        x, height = higher
        if gain < GAIN_TOLERANCE:
            break
    return Estimate(x, _sandwich(likelihood, scores, curvature, precision))


def differences(function: Callable[[FloatArray], FloatArray], x: FloatArray) -> FloatArray:
    """Derivatives of an array-valued function, with the parameters on the last axis.

    The differences are backward, so that they hold at a parameter's upper limit.
    """
    base = function(x)
    shifted = [base - function(x - shift) for shift in DIFFERENCE_STEP * np.eye(x.size)]
    return np.stack(shifted, axis=-1) / DIFFERENCE_STEP


def _newton_step(gradient: FloatArray, curvature: FloatArray, free: BoolArray) -> FloatArray:
    step = np.zeros_like(gradient)
    step[free] = np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
    return step


def _climb(
    objective: Callable[[FloatArray], float],
    x: FloatArray,
    height: float,
    step: FloatArray,
    signs: FloatArray,
) -> tuple[FloatArray, float] | None:
    """The first of ever shorter steps that gains height, or None at the top."""
    for halvings in range(20):
        trial = x + step / 2**halvings
        trial[trial * signs < 0] = 0.0
        trial_height = objective(trial)
        if trial_height > height:
            return trial, trial_height
    return None


def _sandwich(
    likelihood: Likelihood, scores: FloatArray, curvature: FloatArray, precision: FloatArray
) -> FloatArray:
    """Covariance from the scatter of scores between clusters, so repeated evidence is not counted twice."""
    count = likelihood.weights.size
    shape = (likelihood.clusters.max(initial=0) + 1, count)
    totals = sparse.csr_array((likelihood.weights, (likelihood.clusters, np.arange(count))), shape) @ scores
    inverse = np.linalg.inv(curvature)
    return inverse @ (totals.T @ totals + precision) @ inverse

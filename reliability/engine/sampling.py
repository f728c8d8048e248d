"""Simulated estimates of a probability: plain Monte Carlo, and sampling from a mixture of normals."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtri_exp

from core.arrays import FloatArray
from reliability.engine.marginal import LOG_SQRT_2PI
from reliability.engine.space import Space, dot

TARGET_BETA_ERROR = 0.002
"""Sampling stops when the standard error of β is under this."""

_ROUND = 20_000
_MANY_VARIABLES = 10
_LEAST_VARIANCE = 0.6
"""Among many variables the failing points may lie well inside the usual radius. At 0.5 the CoV is infinite."""
_SMALLEST_SHARE = 0.15
"""This share of the samples is spread evenly over the centres, whatever each seems to be worth."""


@dataclass(frozen=True)
class Estimate:
    """A simulated probability, held as its logarithm so that it cannot underflow, with its CoV."""

    method: str
    log_pf: float = -math.inf
    cov: float = math.inf

    @property
    def found_failure(self) -> bool:
        return self.log_pf > -math.inf

    @property
    def pf(self) -> float:
        return math.exp(self.log_pf)

    @property
    def beta(self) -> float:
        return 0.0 - float(ndtri_exp(self.log_pf))

    @property
    def beta_error(self) -> float:
        """The standard error of β."""
        if math.isinf(self.beta):
            return math.inf
        return self.cov * math.exp(self.log_pf + 0.5 * self.beta**2 + LOG_SQRT_2PI)


def monte_carlo(space: Space, rng: np.random.Generator, samples: int, target: float = 0.0) -> Estimate:
    """The share of failures in `samples` points, or in fewer once the error of β is under `target`."""
    drawn = failures = 0
    estimate = Estimate("monte-carlo")
    while drawn < samples and estimate.beta_error >= target:
        count = min(space.block, samples - drawn)
        failures += int((space.margin(rng.standard_normal((space.size, count))) <= 0).sum())
        drawn += count
        if failures:
            estimate = Estimate(
                "monte-carlo", math.log(failures / drawn), math.sqrt(1 / failures - 1 / drawn)
            )
    return estimate


@dataclass(frozen=True)
class Mixture:
    """A sampling density: round normals at `centres` (variables, centres), chosen with `shares`."""

    centres: FloatArray
    variances: FloatArray
    shares: FloatArray

    @classmethod
    def weighted(cls, centres: FloatArray, variances: FloatArray, worth: FloatArray) -> "Mixture":
        least = _LEAST_VARIANCE if len(centres) >= _MANY_VARIABLES else 1.0
        shares = (1 - _SMALLEST_SHARE) * worth / worth.sum() + _SMALLEST_SHARE / worth.size
        return cls(centres, np.maximum(variances, least), shares)

    def squared_distances(self, u: FloatArray) -> FloatArray:
        """From each centre to each point, as (centres, points)."""
        return dot(self.centres, self.centres)[:, None] - 2 * self.centres.T @ u + dot(u, u)

    def failures(
        self, space: Space, rng: np.random.Generator, count: int
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The failures among `count` draws: points, log weights, and each centre's part in them."""
        counts = rng.multinomial(count, self.shares)
        u = rng.standard_normal((space.size, count)) * np.repeat(np.sqrt(self.variances), counts)
        u += np.repeat(self.centres, counts, axis=1)
        u = u[:, space.margin(u) <= 0]
        log_peaks = np.log(self.shares) - 0.5 * space.size * np.log(self.variances)
        log_densities = log_peaks[:, None] - self.squared_distances(u) / (2 * self.variances[:, None])
        largest = log_densities.max(axis=0)
        densities = np.exp(log_densities - largest)
        total = densities.sum(axis=0)
        return u, -0.5 * dot(u, u) - largest - np.log(total), densities / total

    def refitted(self, space: Space, rng: np.random.Generator, count: int, fixed: int) -> "Mixture":
        """One cross-entropy step towards the failure domain. The first `fixed` centres stay as they are."""
        u, log_weights, parts = self.failures(space, rng, count)
        if not log_weights.size:
            return self
        weights = parts * np.exp(log_weights - log_weights.max())
        worth = weights.sum(axis=1)
        weights /= np.maximum(worth, np.finfo(float).tiny)[:, None]
        # A mean of few points in many dimensions is mostly noise, so such a centre moves only part way.
        trust = np.where(worth > 0, 1 / (1 + space.size * (weights**2).sum(axis=1)), 0.0)
        trust[:fixed] = 0.0
        centres = self.centres + trust * (u @ weights.T - self.centres)
        scatter = (weights * replace(self, centres=centres).squared_distances(u)).sum(axis=1) / space.size
        return Mixture.weighted(centres, self.variances + trust * (scatter - self.variances), worth)


def importance_sampling(
    space: Space, mixture: Mixture, rng: np.random.Generator, samples: int, target: float = 0.0
) -> Estimate:
    """Pf from `samples` draws of `mixture`, or from fewer once the error of β is under `target`."""
    drawn, log_sum, log_squares = 0, -math.inf, -math.inf
    estimate = Estimate("importance")
    while drawn < samples and (estimate.beta_error >= target or drawn < _ROUND):
        count = min(space.block, _ROUND, samples - drawn)
        log_weights = mixture.failures(space, rng, count)[1]
        drawn += count
        if log_weights.size:
            log_sum = np.logaddexp(log_sum, logsumexp(log_weights))
            log_squares = np.logaddexp(log_squares, logsumexp(2 * log_weights))
        if log_sum > -math.inf:
            cov = math.sqrt(max(math.exp(log_squares - 2 * log_sum) - 1 / drawn, 0.0))
            estimate = Estimate("importance", min(float(log_sum) - math.log(drawn), 0.0), cov)
    return estimate

"""Subset simulation (Au and Beck 2001) with adaptive conditional sampling (Papaioannou et al. 2015).

The CoV comes from the samples' ancestry (Chan and Lai 2013). Every failing sample descends from one of the
first, independent points, and the spread of the family sizes measures the variance. That counts the
correlation within chains and between levels alike, and it grows as it should when few chains move.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from core.errors import InputError
from reliability.engine.limits import MAX_NUMBERS_PER_LEVEL, MAX_SAMPLES_PER_LEVEL
from reliability.engine.sampling import Estimate

Margin = Callable[[FloatArray], FloatArray]

TARGET_ACCEPTANCE = 0.44
_LEVEL_PROBABILITY = 0.1
_SMALLEST_PF = 1e-30
_MOST_LEVELS = 60
_LEVELS_KEPT = 3
_SEEDS_PER_AXIS = 30
_NARROWEST = 0.01
_FEWEST_SAMPLES = 100


@dataclass(frozen=True)
class SubsetRun:
    estimate: Estimate
    failures: FloatArray
    """The failing points of the last level, as (variables, points)."""
    levels: list[FloatArray]
    """The points of the last three levels."""
    log_reached: float
    """The log probability of the last level, which bounds Pf where no point failed."""


def conditional_move(
    margin: Margin, u: FloatArray, spread: FloatArray, threshold: float, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """For each chain: a proposal that keeps the normal density, its margin, and whether it is accepted."""
    proposal = rng.standard_normal(u.shape)
    proposal *= spread
    proposal += np.sqrt(1 - spread**2) * u
    proposed = margin(proposal)
    return proposal, proposed, proposed <= threshold


def _principal_axes(seeds: FloatArray) -> FloatArray:
    """Directions in which to size the steps, so that chains can run along a ridge. Few seeds show none."""
    dimensions, count = seeds.shape
    if count < _SEEDS_PER_AXIS * dimensions:
        return np.eye(dimensions)
    return np.linalg.eigh(np.atleast_2d(np.cov(seeds)))[1]


def _grow_chains(
    margin: Margin,
    u: FloatArray,
    g: FloatArray,
    threshold: float,
    length: int,
    scale: float,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray, float]:
    """`length` states from each seed, step after step, their margins, and the tuned scale of the proposal."""
    axes = _principal_axes(u)
    u = axes.T @ u
    width = np.maximum(u.std(axis=1, keepdims=True), _NARROWEST)
    states, margins = np.empty((len(u), length, len(g))), np.empty((length, len(g)))
    states[:, 0], margins[0] = u, g
    for step in range(1, length):
        spread = np.minimum(scale * width, 1.0)
        proposal, proposed, accepted = conditional_move(lambda w: margin(axes @ w), u, spread, threshold, rng)
        u = states[:, step] = np.where(accepted, proposal, u)
        g = margins[step] = np.where(accepted, proposed, g)
        scale = min(scale * math.exp((accepted.mean() - TARGET_ACCEPTANCE) / math.sqrt(step)), 20.0)
    return axes @ states.reshape(len(u), -1), margins.ravel(), scale


def _threshold(g: FloatArray, wanted: int) -> float:
    """The margin that `wanted` samples reach, or just under it where most samples lie on a plateau there."""
    threshold = np.partition(g, wanted - 1)[wanted - 1]
    return threshold if np.count_nonzero(g <= threshold) <= g.size / 2 else np.nextafter(threshold, -np.inf)


def _ancestry_cov(ancestors: IntArray, samples: int) -> float:
    concentration = float(((np.bincount(ancestors) / ancestors.size) ** 2).sum())
    return math.sqrt(max(concentration - 1 / samples, 0.0) / max(1 - concentration, 0.01))


def subset_simulation(
    margin: Margin, dimensions: int, rng: np.random.Generator, samples: int = 10_000
) -> SubsetRun:
    """P(margin(u) ≤ 0) for standard normal u, shaped (dimensions, points), with `samples` a level."""
    most = min(MAX_SAMPLES_PER_LEVEL, MAX_NUMBERS_PER_LEVEL // dimensions)
    if not _FEWEST_SAMPLES <= samples <= most:
        raise InputError(
            f"Subset simulation of this model takes {_FEWEST_SAMPLES} to {most:,} samples a level."
        )
    u = rng.standard_normal((dimensions, samples))
    g, ancestors = margin(u), np.arange(samples)
    levels = deque([u], maxlen=_LEVELS_KEPT)
    chains, scale, log_reached = round(samples * _LEVEL_PROBABILITY), 0.6, 0.0
    for _ in range(_MOST_LEVELS):
        threshold = _threshold(g, chains)
        seeds = np.flatnonzero(g <= threshold)
        if threshold <= 0 or not seeds.size or log_reached < math.log(_SMALLEST_PF):
            break
        log_reached += math.log(seeds.size / g.size)
        seeds = np.repeat(seeds, max(1, chains // seeds.size))
        length = max(2, round(samples / seeds.size))
        u, g, scale = _grow_chains(margin, u[:, seeds], g[seeds], threshold, length, scale, rng)
        ancestors = np.tile(ancestors[seeds], length)
        levels.append(u)
    failed = g <= 0
    estimate = Estimate("subset")
    if failed.any():
        estimate = Estimate(
            "subset", log_reached + math.log(failed.mean()), _ancestry_cov(ancestors[failed], samples)
        )
    return SubsetRun(estimate, u[:, failed], list(levels), log_reached)

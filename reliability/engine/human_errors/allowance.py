"""What construction errors do to a typical concrete section, for bridges with no model of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from core.arrays import FloatArray
from reliability.engine.human_errors.catalogue import PossibleError
from reliability.engine.human_errors.event_tree import Magnitudes, chance, event_tree
from reliability.engine.human_errors.evidence import Readings, log_likelihood

# Past this mechanical ratio the concrete crushes before the steel yields, so more steel adds nothing.
BALANCED_RATIO = 0.6


@dataclass(frozen=True)
class Allowance:
    """Mean and coefficient of variation of the resistance as built over that as designed."""

    factor: float
    cov: float
    chances: dict[str, float]
    """Of each error, by its code."""


def bending_share(factors: Mapping[str, float | FloatArray], steel_ratio: float) -> FloatArray:
    """Bending resistance of a rectangular section with factors on its quantities, over that without."""
    steel, depth, width, strength = (
        factors.get(name, 1.0) for name in ("reinforcement", "depth", "width", "strength")
    )
    concrete = width * depth * strength
    ratio = np.minimum(steel_ratio * steel / concrete, BALANCED_RATIO)
    return concrete * depth * ratio * (1 - ratio / 2) / (steel_ratio * (1 - steel_ratio / 2))


def allowance(
    errors: Sequence[PossibleError],
    facts: Mapping[str, float],
    readings: Mapping[str, Readings],
    steel_ratio: float,
) -> Allowance:
    """The allowance for errors whose variables are named as their quantities. `facts` are measured ratios."""
    if not errors:
        return Allowance(float(bending_share(facts, steel_ratio)), 0.0, {})
    tree, magnitudes = event_tree(errors), Magnitudes.of(errors)
    shares, logs = [], []
    for scenario, probability in tree.items():
        factors, weights = magnitudes.given(scenario)
        built = {name: facts.get(name, 1.0) * factors.get(name, 1.0) for name in {*facts, *factors}}
        shares.append(np.broadcast_to(bending_share(built, steel_ratio), weights.shape))
        with np.errstate(divide="ignore"):
            logs.append(np.log(probability * weights) + log_likelihood(readings, factors))
    posterior, share = softmax(np.concatenate(logs)), np.concatenate(shares)
    mean = float(posterior @ share)
    by_scenario = np.add.reduceat(posterior, np.cumsum([0, *(each.size for each in shares[:-1])]))
    updated = dict(zip(tree, by_scenario.tolist(), strict=True))
    chances = {error.model.code: chance(updated, i) for i, error in enumerate(errors)}
    return Allowance(mean, float(np.sqrt(posterior @ (share - mean) ** 2)) / mean, chances)

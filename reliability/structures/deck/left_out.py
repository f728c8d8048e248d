"""An estimate of the probability of failure that lies outside the cut sets which a search found.

States of damage are drawn by importance sampling, tilted towards the limits (Glasserman and Li 2005). None
holds a known cut set. Those that the sensitivities say might fail are sampled again and analysed in full.
"""

import numpy as np
from scipy.special import expit, logsumexp, softmax

from core.arrays import BoolArray, FloatArray, IntArray
from reliability.engine.cut_sets import CutSets, Scenarios
from reliability.structures.deck.search import Reach

SAMPLES = 4000
ANALYSES = 100
_TILTED_CHECKS = 16
# Tilts to choose from, for harm measured in units of a check's margin.
_TILTS = np.array([0.0, 1.0, 2.0, 4.0, 7.0, 11.0, 17.0, 26.0, 40.0])


def left_out_probability(
    reach: Reach, found: CutSets, scenarios: Scenarios, rng: np.random.Generator
) -> float:
    """P(the deck fails and no set in `found` is complete); zero if none of the analysed states does."""
    if not reach.checks.size:
        return 0.0
    harm = reach.harm / reach.margins[:, None]
    leading = _leading_checks(reach, harm, scenarios)
    states, weights = _distinct(*_tilted_sample(leading, found, scenarios, rng))

    # How far past a limit the sensitivities put each state, in units of their own doubt.
    doubt = (reach.allowance - 1) * (states @ np.abs(harm).T) + 1e-12
    excess = ((states @ harm.T - 1) / doubt).max(axis=1)
    size = np.where(excess > -1, weights * expit(6 * excess), 0.0)
    chosen, chance = _priority_sample(size, rng)
    fails = np.array([reach.deck.analyse(np.flatnonzero(state)).fails for state in states[chosen]])
    return float(fails @ (weights[chosen] / chance))


def _distinct(states: BoolArray, weights: FloatArray) -> tuple[BoolArray, FloatArray]:
    """Each state once, with the sum of its weights."""
    packed = np.packbits(states, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return states[first], np.bincount(inverse, weights).astype(float)


def _priority_sample(size: FloatArray, rng: np.random.Generator) -> tuple[IntArray, FloatArray]:
    """Up to ANALYSES items, favoured by size, and the chance that each had of being chosen."""
    priority = size / (1 - rng.random(len(size)))
    threshold = np.sort(priority)[-ANALYSES - 1] if len(size) > ANALYSES else 0.0
    chosen = np.flatnonzero(priority > threshold)
    return chosen, size[chosen] / np.maximum(size[chosen], threshold)


def _leading_checks(reach: Reach, harm: FloatArray, scenarios: Scenarios) -> FloatArray:
    """The harm to the checks to tilt towards: the likeliest check in each of the likeliest members."""
    harm = np.clip(harm, -1.0, 1.0)
    average = scenarios.weights @ scenarios.probabilities
    likeliest = np.argsort(-_chernoff(harm, average[None, :])[1][0])
    members = reach.deck.check_members[reach.checks[likeliest]]
    first = np.sort(np.unique(members, return_index=True)[1])
    return harm[likeliest[first[:_TILTED_CHECKS]]]


def _tilted_sample(
    harm: FloatArray, found: CutSets, scenarios: Scenarios, rng: np.random.Generator
) -> tuple[BoolArray, FloatArray]:
    """States of damage (samples, members) that hold no known cut set, and the probability each stands for.

    The density is a mixture over the checks and the scenarios. Each part has the tilt that gives the least
    Chernoff bound on reaching that check's limit, and is drawn in proportion to that bound, with a boost
    for the rarer checks because the known cut sets already cover the likeliest.
    """
    given = scenarios.probabilities
    tilts, log_bounds = _chernoff(harm, given)
    log_parts = log_bounds + np.log(scenarios.weights)[:, None]
    boost = -logsumexp(log_parts, axis=0) / 2
    log_parts += boost
    parts = rng.choice(log_parts.size, SAMPLES, p=softmax(log_parts).ravel())
    scenario, check = np.unravel_index(parts, log_parts.shape)
    odds = given[scenario] * np.exp(tilts[scenario, check, None] * harm[check])

    damaged, chance = _draw_outside(found, odds / (odds + (1 - given[scenario])), rng)
    excess = tilts[scenario] * (damaged @ harm.T - 1) + boost
    return damaged, chance * np.exp(logsumexp(log_parts) - logsumexp(excess, axis=1)) / SAMPLES


def _draw_outside(
    found: CutSets, probabilities: FloatArray, rng: np.random.Generator
) -> tuple[BoolArray, FloatArray]:
    """Draws member by member, keeping sound any that would complete a cut set; and the chance of that luck."""
    damaged = rng.random(probabilities.shape) < probabilities
    chance = np.ones(len(damaged))
    lacking = np.repeat(found.incidence.sum(axis=1, dtype=np.int16)[:, None], len(damaged), axis=1)
    for member in np.argsort(-found.incidence.sum(axis=0), kind="stable"):
        its_sets = np.flatnonzero(found.incidence[:, member])
        kept_sound = (lacking[its_sets] == 1).any(axis=0)
        damaged[kept_sound, member] = False
        chance[kept_sound] *= 1 - probabilities[kept_sound, member]
        lacking[its_sets] -= damaged[:, member]
    return damaged, chance


def _chernoff(harm: FloatArray, probabilities: FloatArray) -> tuple[FloatArray, FloatArray]:
    """(scenarios, checks): the best tilt θ, and ln E[exp(θ(harm − 1))], a bound on ln P(harm ≥ 1)."""
    p = probabilities[:, None, :]
    bounds = np.array([np.log(1 - p + p * np.exp(tilt * harm)).sum(axis=2) - tilt for tilt in _TILTS])
    return _TILTS[bounds.argmin(axis=0)], bounds.min(axis=0)

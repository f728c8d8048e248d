"""The event tree of dependent errors (Galvão et al. 2022, Fig. 2), by quadrature.

One uniform number is drawn for the whole structure, and each error occurs where its own rate exceeds that
number. Given the number, the errors are independent; integrating over it gives their joint probabilities.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from core.arrays import FloatArray
from reliability.engine.human_errors.catalogue import PossibleError, Rate

# The errors present in one outcome, by their place in the list of possible errors.
Scenario = frozenset[int]
Tree = dict[Scenario, float]
NO_ERROR: Scenario = frozenset()

_PANELS = 150
_PANEL_RULE = np.polynomial.legendre.leggauss(4)
_OPPOSITE_RULE = np.polynomial.legendre.leggauss(24)
# The quadrature starts this far, in natural logarithms, below the least median rate.
_DEPTH = 20.0
# A Korobov lattice: a prime number of points, and the multiplier that spreads them best in nine dimensions.
_POINTS, _MULTIPLIER = 4093, 1428
_SPREAD_MEAN, _SPREAD_STD = 0.7, 1.5


def event_tree(errors: Sequence[PossibleError]) -> Tree:
    """The probability of every outcome that can occur, given the errors known to be present."""
    if not errors:
        return {NO_ERROR: 1.0}
    numbers, weights = _uniform_numbers(min(error.rate.median for error in errors))
    outcomes = {NO_ERROR: weights}
    for first, opposite in pairs(errors):
        occurs = errors[first].rate.exceeds(numbers)
        branches = {NO_ERROR: 1 - occurs, frozenset({first}): occurs}
        if opposite is not None:
            reverse = _opposite_occurs(errors[first].rate, errors[opposite].rate, numbers)
            branches |= {NO_ERROR: np.maximum(1 - occurs - reverse, 0), frozenset({opposite}): reverse}
        outcomes = {known | new: a * b for known, a in outcomes.items() for new, b in branches.items()}
    found = {index for index, error in enumerate(errors) if error.found}
    tree = {scenario: float(share.sum()) for scenario, share in outcomes.items() if found <= scenario}
    total = sum(tree.values())
    return {scenario: share / total for scenario, share in tree.items()}


def pairs(errors: Sequence[PossibleError]) -> list[tuple[int, int | None]]:
    """Each error with the opposite error that it excludes, if that is listed too."""
    opposites = {
        i: j for i, error in enumerate(errors) for j, other in enumerate(errors) if other.excludes(error)
    }
    return [(i, opposites.get(i)) for i in range(len(errors)) if i not in opposites.values()]


def only(tree: Tree, kept: Collection[int]) -> Tree:
    """The tree in which no error but those kept can occur."""
    smaller: Tree = defaultdict(float)
    for scenario, share in tree.items():
        smaller[scenario.intersection(kept)] += share
    return dict(smaller)


def chance(tree: Tree, *present: int) -> float:
    """Probability that all these errors are present."""
    return sum(share for scenario, share in tree.items() if scenario.issuperset(present))


def _uniform_numbers(least_median: float) -> tuple[FloatArray, FloatArray]:
    """Quadrature over a uniform number, in its logarithm."""
    edges = np.linspace(np.log(min(least_median, 1.0)) - _DEPTH, 0.0, _PANELS + 1)
    half = (edges[1] - edges[0]) / 2
    points, weights = _PANEL_RULE
    numbers = np.exp(edges[:-1, None] + half * (points + 1))
    return numbers.ravel(), (numbers * half * weights).ravel()


def _opposite_occurs(first: Rate, opposite: Rate, numbers: FloatArray) -> FloatArray:
    """Probability that each number lies above the first rate, but below the sum of the two."""
    points, weights = _OPPOSITE_RULE
    below = 1 - first.exceeds(numbers)
    # Squaring crowds the points towards the number itself, where the integrand changes fastest.
    from_top = (points + 1) / 2
    rates = first.median * np.exp(first.sigma * ndtri(below[:, None] * (1 - from_top**2)))
    return below * (opposite.exceeds(np.maximum(numbers[:, None] - rates, 0)) @ (weights * from_top))


@dataclass(frozen=True)
class Magnitudes:
    """Weighted points that stand for the sizes of the errors: the factor that each puts on its variable."""

    errors: Sequence[PossibleError]
    factors: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, errors: Sequence[PossibleError]) -> "Magnitudes":
        """Lattice points of the bounded lognormal magnitudes, spread towards large ones and weighted back."""
        strides = [pow(_MULTIPLIER, row, _POINTS) for row in range(len(errors))]
        shares = (np.outer(strides, np.arange(_POINTS)) % _POINTS + 0.5) / _POINTS
        factors, weights = np.empty((2, *shares.shape))
        for row, error in enumerate(errors):
            model = error.model
            at_bound = np.log(error.bound / model.typical) / model.sigma
            spread = ndtri(shares[row] * ndtr((max(at_bound, -30) - _SPREAD_MEAN) / _SPREAD_STD))
            z = _SPREAD_MEAN + _SPREAD_STD * spread
            factors[row] = 1 + model.sign * np.minimum(model.typical * np.exp(model.sigma * z), error.bound)
            log_weight = (spread**2 - z**2) / 2
            weights[row] = np.exp(log_weight - log_weight.max())
        return cls(errors, factors, weights)

    def given(self, scenario: Scenario) -> tuple[dict[str, FloatArray], FloatArray]:
        """The factor on each variable that the scenario's errors change, and weights that sum to 1."""
        factors: dict[str, FloatArray] = {}
        weights = np.ones(_POINTS if scenario else 1)
        for index in sorted(scenario):
            variable = self.errors[index].variable
            factors[variable] = factors.get(variable, 1.0) * self.factors[index]
            weights = weights * self.weights[index]
        return factors, weights / weights.sum()

    def range_of(self, variable: str) -> tuple[float, float]:
        """The least and the greatest factor that the errors can put on a variable."""
        furthest = np.array([error.furthest_factor for error in self.errors if error.variable == variable])
        return float(furthest[furthest < 1].prod()), float(furthest[furthest > 1].prod())

"""Systems that fail when every component of any one cut set has failed.

Components may be correlated through one common cause, such as the environment that they share. Component i
fails when √ρ·Z + √(1 − ρ)·Eᵢ < Φ⁻¹(pᵢ), with Z and the Eᵢ independent and standard normal. Given Z the
components are independent, so every probability is a mixture over Z of an independent one.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from core.arrays import FloatArray, IntArray
from reliability.engine.bounds import Bounds, ditlevsen_bounds
from reliability.engine.probability import mixture

MAX_CUT_SETS = 2000
MAX_COMPONENTS = 2000
MAX_CORRELATION = 0.99
# The exact value is given up after this many comparisons of cut sets, or this many decisions.
MAX_EXACT_WORK = 4_000_000
MAX_DECISIONS = 30_000

# Stands for ln 0, so that logarithms can be multiplied by zero and subtracted.
_LOG_ZERO = -1000.0
_NEGLIGIBLE_SHARE = 1e-13


class Scenarios(NamedTuple):
    """Values of the common cause, given each of which the components are independent."""

    weights: FloatArray  # (scenarios,)
    probabilities: FloatArray  # (scenarios, components)


def common_cause(probabilities: FloatArray, correlation: float) -> Scenarios:
    """The trapezoidal rule over Z, for a correlation from 0 to 0.99; good for results above 1e-18."""
    if correlation == 0 or np.isin(probabilities, (0, 1)).all():
        return Scenarios(np.ones(1), probabilities[None, :])
    own = np.sqrt(1 - correlation)
    cause = np.arange(-10.5, 6.5, 0.4 * own)
    weights = np.exp(-(cause**2) / 2)
    given = ndtr((ndtri(probabilities) - np.sqrt(correlation) * cause[:, None]) / own)
    return Scenarios(weights / weights.sum(), given)


def minimal_sets(cut_sets: Iterable[Collection[int]]) -> list[frozenset[int]]:
    """The cut sets that contain no other, once each, smallest first."""
    kept: list[frozenset[int]] = []
    for candidate in sorted(map(frozenset, cut_sets), key=len):
        if not any(smaller <= candidate for smaller in kept):
            kept.append(candidate)
    return kept


class CutSets:
    """A series system of parallel systems, each a non-empty set of indices among `components`."""

    def __init__(self, cut_sets: Sequence[Collection[int]], components: int) -> None:
        self.sets = [sorted(cut_set) for cut_set in cut_sets]
        self.incidence = np.zeros((len(self.sets), components))
        for row, cut_set in enumerate(self.sets):
            self.incidence[row, cut_set] = 1.0

    def probabilities(self, scenarios: Scenarios) -> FloatArray:
        """The probability that each cut set is complete."""
        return mixture(scenarios.weights, np.exp(self.incidence @ _log(scenarios.probabilities).T))

    def bounds(self, scenarios: Scenarios) -> Bounds:
        """Ditlevsen bounds. Two cut sets occur together when every component of their union has failed."""
        used = self.incidence.any(axis=0)
        has, logs = sparse.csr_array(self.incidence[:, used]), _log(scenarios.probabilities[:, used])
        lacks = 1 - has.T.toarray(order="C")
        log_sets = logs @ has.T
        share = scenarios.weights * np.minimum(np.exp(log_sets).sum(axis=1), 1.0)
        joint = np.zeros((len(self.sets), len(self.sets)))
        for scenario in np.flatnonzero(share > _NEGLIGIBLE_SHARE * share.sum()):
            # ln P(i and j) = Σ ln p over the components of i that j lacks + ln P(j).
            both = sparse.csr_array((logs[scenario, has.indices], has.indices, has.indptr), has.shape) @ lacks
            both += log_sets[scenario] + np.log(scenarios.weights[scenario])
            joint += np.exp(both, out=both)
        np.fill_diagonal(joint, self.probabilities(scenarios))
        return ditlevsen_bounds(joint)

    def exact(self, scenarios: Scenarios) -> float | None:
        """The probability of failure by a binary decision diagram, or None if that would be too large."""
        if self._diagram is None:
            return None
        value = np.zeros((self._diagram.size, len(scenarios.weights)))
        value[_FAILED] = 1.0
        for component, nodes, if_failed, if_sound in self._diagram.levels:
            p = scenarios.probabilities[:, component]
            value[nodes] = p * value[if_failed] + (1 - p) * value[if_sound]
        return float(mixture(scenarios.weights, value[self._diagram.root]))

    def importance(self, scenarios: Scenarios) -> FloatArray:
        """Each component's Fussell-Vesely importance: its cut sets' share of the sum over all cut sets."""
        probabilities = self.probabilities(scenarios)
        return probabilities @ self.incidence / (probabilities.sum() or 1.0)

    def reduction(self, before: Scenarios, after: Scenarios) -> FloatArray:
        """What the sum over the cut sets loses if each component alone takes its probability from `after`."""
        logs = _log(before.probabilities)
        through = np.exp(logs @ self.incidence.T) @ self.incidence
        return before.weights @ (through * -np.expm1(np.minimum(_log(after.probabilities) - logs, 0.0)))

    @cached_property
    def _diagram(self) -> "_Diagram | None":
        return _decision_diagram(self.sets)


def _log(probabilities: FloatArray) -> FloatArray:
    return np.log(probabilities, out=np.full(probabilities.shape, _LOG_ZERO), where=probabilities > 0)


# A family of cut sets, each an integer with one bit for each component that has still to fail.
_Family = frozenset[int]
_SOUND, _FAILED = 0, 1


class _Diagram(NamedTuple):
    size: int
    root: int
    levels: list[
        tuple[int, IntArray, IntArray, IntArray]
    ]  # component, nodes, their two outcomes; leaves first


def _decision_diagram(cut_sets: list[list[int]]) -> _Diagram | None:
    """Decides one component after another, and merges the paths that leave the same cut sets to complete."""
    components = list(dict.fromkeys(component for cut_set in cut_sets for component in cut_set))
    bits = {component: 1 << level for level, component in enumerate(components)}
    nodes: dict[_Family, int] = {frozenset(): _SOUND, frozenset([0]): _FAILED}
    waiting: dict[int, list[_Family]] = {bit: [] for bit in bits.values()}

    def node(family: _Family) -> int:
        if family not in nodes:
            nodes[family] = len(nodes)
            remaining = reduce(or_, family)
            waiting[remaining & -remaining].append(family)
        return nodes[family]

    root = node(frozenset(sum(bits[component] for component in cut_set) for cut_set in cut_sets))
    levels, work = [], 0
    for component, bit in bits.items():
        decisions = []
        for family in waiting[bit]:
            shortened = [cut_set ^ bit for cut_set in family if cut_set & bit]
            others = [cut_set for cut_set in family if not cut_set & bit]
            work += len(others) * (len(shortened) + 1)
            if work > MAX_EXACT_WORK or len(nodes) > MAX_DECISIONS:
                return None
            decisions.append((nodes[family], node(_merge(shortened, others)), node(frozenset(others))))
        if decisions:
            here, if_failed, if_sound = np.array(decisions).T
            levels.append((component, here, if_failed, if_sound))
    return _Diagram(len(nodes), root, levels[::-1])


def _merge(shortened: list[int], others: list[int]) -> _Family:
    """The family left once a component has failed, without the sets that now contain a shortened one."""
    if 0 in shortened:
        return frozenset([0])
    for short in shortened:
        others = [cut_set for cut_set in others if cut_set & short != short]
    return frozenset(shortened + others)

"""What a programme must respect: budgets, the planner's decisions, and closures that rule each other out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from core.arrays import BoolArray, FloatArray, IntArray
from planning.economics.candidates import NONE, Candidates
from planning.economics.choices import Choices


@dataclass(frozen=True)
class Budget:
    name: str
    amounts: FloatArray
    """For each year."""
    bridges: BoolArray
    """Whether it pays for each bridge."""


@dataclass(frozen=True)
class Rules:
    """Bridges and actions are given by position."""

    budgets: Sequence[Budget]
    """The first is the budget of the whole programme."""
    committed: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """The action and the year that a bridge must get."""
    excluded: Sequence[tuple[int, int]] = ()
    """A bridge and the action that it must not get; `NONE` rules out every action."""
    conflicts: Sequence[tuple[int, int]] = ()
    """Pairs of bridges that must not close in the same year."""
    safety_first: bool = True

    @property
    def years(self) -> int:
        return self.budgets[0].amounts.size

    def allowed(self, candidates: Candidates) -> Candidates:
        """The candidates that agree with the planner's decisions. A bridge's first is its least costly."""
        keep = np.ones(candidates.bridge.size, dtype=bool)
        for bridge, action in self.excluded:
            own = slice(*np.searchsorted(candidates.bridge, [bridge, bridge + 1]))
            if action == NONE:
                keep[own] &= candidates.action[own] == NONE
            else:
                keep[own] &= (candidates.action[own] != action) & (candidates.interim[own] != action)
        for bridge, (action, year) in self.committed.items():
            own = slice(*np.searchsorted(candidates.bridge, [bridge, bridge + 1]))
            is_it = (candidates.action[own] == action) & (candidates.year[own] == year)
            keep[own] = is_it & (keep[own] | (candidates.interim[own] == NONE))
        return candidates[keep]

    def choices(self, candidates: Candidates) -> Choices:
        """The limits come in runs of one a year: each budget, and then each conflict."""
        blocks = [self._spending(candidates, budget) for budget in self.budgets]
        amounts = [budget.amounts for budget in self.budgets]
        usage = sparse.vstack([*blocks, self._closures(candidates)], format="csc")
        limits = np.concatenate([*amounts, np.ones(len(self.conflicts) * self.years)])
        return Choices(candidates.bridge, candidates.expected_cost, usage, limits)

    def _spending(self, candidates: Candidates, budget: Budget) -> sparse.coo_array:
        pays = budget.bridges[candidates.bridge]
        works = np.flatnonzero(pays & (candidates.cost > 0))
        interims = np.flatnonzero(pays & (candidates.interim_cost > 0))
        amounts = np.append(candidates.cost[works], candidates.interim_cost[interims])
        years = np.append(candidates.year[works], candidates.interim_year[interims])
        shape = (self.years, candidates.bridge.size)
        return sparse.coo_array((amounts, (years, np.append(works, interims))), shape=shape)

    def _closures(self, candidates: Candidates) -> sparse.coo_array:
        pairs = np.array(self.conflicts, dtype=np.int64).reshape(-1, 2)
        first, end = np.searchsorted(candidates.bridge, [pairs.ravel(), pairs.ravel() + 1])
        side, candidate = _ranges(first, end)
        entry, year = _ranges(candidates.closed_from[candidate], candidates.closed_until[candidate])
        rows = side[entry] // 2 * self.years + year
        shape = (len(pairs) * self.years, candidates.bridge.size)
        return sparse.coo_array((np.ones(rows.size), (rows, candidate[entry])), shape=shape)


def _ranges(first: np.ndarray, end: np.ndarray) -> tuple[IntArray, IntArray]:
    """Every number of each range [first, end), with the position of its range."""
    counts = (end - first).astype(np.int64)
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, first[owner] + np.arange(owner.size) - (np.cumsum(counts) - counts)[owner]

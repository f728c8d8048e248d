"""The bridges that a programme looks after, year by year, as they would be with and without each action.

Yearly arrays are (bridges, years) and run past the programme's horizon, to find what its works leave behind.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import BoolArray, FloatArray, IntArray
from inspections.condition import LOWEST_FAIR, LOWEST_GOOD
from planning.economics.catalogue import Action

LOWEST_RATINGS = {"good": LOWEST_GOOD, "fair": LOWEST_FAIR, "poor": LOWEST_FAIR - 1}
"""Below these comes "serious": the part of Poor in which a bridge needs emergency repairs to stay open."""


class Condition(NamedTuple):
    """One component by year. A bridge that lacks it has probabilities of 1, no life and rating 9."""

    at_least: FloatArray
    """Probability of each of `LOWEST_RATINGS` or better: (3, bridges, years)."""
    life: FloatArray
    """Expected remaining life, weighted by the component's share of the bridge's value."""
    rating: NDArray[np.int8]
    """The median forecast."""

    @classmethod
    def of(cls, states: FloatArray, life_by_rating: FloatArray, share_of_value: FloatArray) -> "Condition":
        """From rating probabilities (bridges, years, 10), all zero where the component is absent."""
        flat, shape = states.reshape(-1, 10), states.shape[:-1]
        up_to = (np.tril(np.ones((9, 10))) @ flat.T).reshape(9, *shape)
        at_least = 1 - up_to[[lowest - 1 for lowest in LOWEST_RATINGS.values()]]
        life = (flat @ life_by_rating).reshape(shape) * share_of_value[:, None]
        return cls(at_least, life, (up_to < 0.5).sum(axis=0, dtype=np.int8))


@dataclass(frozen=True)
class Effect:
    """The bridges had an action been done in the first year, with no limit on how long it lasts."""

    overload: FloatArray
    """Annual probability of failure under traffic."""
    other: FloatArray
    """The same by scour and by every other mode."""
    restored: Mapping[str, Condition]


@dataclass(frozen=True)
class Stock:
    horizon: int
    """Years of the programme."""
    discount_rate: float

    deck_area_m2: FloatArray
    rebuilding: FloatArray
    consequence: FloatArray
    target_beta: FloatArray
    is_posted: BoolArray
    is_closed: BoolArray
    posting_cost: FloatArray
    """To users, a year."""
    closure_cost: FloatArray
    """To users, a year."""
    inspection_cost: FloatArray
    """A year, by condition: (2, bridges) for better than Poor and for Poor."""
    upkeep_shares: FloatArray
    """Of the rebuilding cost a year: for Good, Fair, rating 4 and worse."""
    staging_share: float
    """The most that works cost users, as a share of their cost. Beyond it, traffic is kept moving."""

    condition: Mapping[str, Condition]
    overload: FloatArray
    other: FloatArray
    applies: Mapping[Action, BoolArray]
    """Whether each bridge has what the action works on, and could gain by it."""
    effects: Mapping[Action, Effect]
    renewal: Action
    """The replacement that a bridge may get after the horizon."""

    @property
    def size(self) -> int:
        return self.rebuilding.size

    @property
    def span(self) -> int:
        """Years of the yearly arrays."""
        return self.overload.shape[1]

    def rating(self, year: int, component: str = "") -> IntArray:
        """The median forecast of a component's rating, or the lowest of them, if nothing is done."""
        parts = [self.condition[component]] if component else self.condition.values()
        return np.min([part.rating[:, year] for part in parts], axis=0)

    def cost(self, action: Action) -> FloatArray:
        return action.cost(self.deck_area_m2, self.rebuilding)

    def disruption(self, action: Action) -> FloatArray:
        """What the works cost the bridge's users."""
        detours = self.closure_cost * action.closure_days / 365
        return np.minimum(detours, self.staging_share * self.cost(action))

"""What can be done to a bridge: who is eligible, what it costs, what it changes and for how long."""

from dataclasses import dataclass

import numpy as np

from assets.vocabulary import WORK_KINDS
from core.arrays import FloatArray

RESTRICTIONS = {"post": "Posting", "close": "Closure"}
KINDS = {**WORK_KINDS, "assess": "Test or assessment", **RESTRICTIONS}


@dataclass(frozen=True)
class Action:
    """An entry of the catalogue. Its effects combine freely, so one entry may be a package of works."""

    name: str
    label: str
    kind: str
    """A key of `KINDS`. Replacement, posting and closure have the effect that their names say."""

    fixed_cost: float = 0.0
    cost_per_m2: float = 0.0
    """Per square metre of deck."""
    share_of_rebuilding: float = 0.0
    closure_days: float = 0.0

    component: str = ""
    """The component whose rating decides eligibility and is restored; "" for the whole bridge."""
    min_rating: int = 0
    max_rating: int = 9
    material: str = ""
    max_adt: int | None = None
    """Only for a bridge with at most this many vehicles a day."""
    max_beta: float | None = None
    """Only for a bridge whose annual β would be under this."""

    restores_to: int | None = None
    pace: float = 1.0
    """Speed of deterioration while the effect lasts, as a share of the usual."""
    rating_factor: float | None = None
    """The operating rating factor is raised to this."""
    stops_scour: bool = False
    lifts_restriction: bool = False
    risk_avoided: float = 0.0
    """Share of the overload risk that knowing more lets the owner avoid. It never counts towards β."""
    duration_years: int | None = None
    """How long the effects last; None for good. A restored rating wears off by deterioration instead."""

    @property
    def is_restriction(self) -> bool:
        return self.kind in RESTRICTIONS

    def cost(self, deck_area_m2: FloatArray, rebuilding: FloatArray) -> FloatArray:
        """In whole units of money, so that sums against a budget are exact."""
        return np.rint(
            self.fixed_cost + self.cost_per_m2 * deck_area_m2 + self.share_of_rebuilding * rebuilding
        )

"""Every way in which each bridge could go through the years of a programme."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.arrays import BoolArray, FloatArray, IntArray

NONE = -1
"""In place of an action's position in the catalogue: no action."""

SmallInts = NDArray[np.int16]


@dataclass(frozen=True)
class Candidates:
    """One row a candidate: an action in a year, perhaps with a posting or closure (the *interim*) until then.

    Rows are in order of bridge, and a bridge's first row is to do nothing. Years count from 0.
    """

    bridge: IntArray
    action: SmallInts
    year: SmallInts
    cost: FloatArray
    """Not discounted: what the year's budget pays."""
    interim: SmallInts
    interim_year: SmallInts
    interim_cost: FloatArray
    closed_from: SmallInts
    closed_until: SmallInts
    """The candidate closes the bridge for some time in each year from `closed_from` to before this."""
    rating_before: SmallInts
    """The median forecast of the lowest rating in `year`, without the action."""
    rating_after: SmallInts
    expected_cost: FloatArray
    shortfall: FloatArray
    """Over the years in which the bridge is open under its target: Pf as a multiple of the target's."""
    poor_area_m2: FloatArray
    """Deck area times the probability of Poor, in the last year."""

    def __getitem__(self, rows: IntArray | BoolArray) -> "Candidates":
        return Candidates(**{name: column[rows] for name, column in vars(self).items()})

    @classmethod
    def of(cls, bridge: IntArray, **columns: Any) -> "Candidates":
        """Rows from arrays and single values. What is left out is 0, or no action."""
        values = {"action": NONE, "interim": NONE, **columns}
        return cls(
            bridge,
            **{
                field.name: np.full(
                    bridge.size, values.get(field.name, 0), np.int16 if field.type is SmallInts else float
                )
                for field in fields(cls)[1:]
            },
        )

    @classmethod
    def joined(cls, parts: Sequence["Candidates"]) -> "Candidates":
        """All the rows in order of bridge, and otherwise as they came."""
        order = np.argsort(np.concatenate([part.bridge for part in parts]), kind="stable")
        return cls(
            **{name: np.concatenate([vars(part)[name] for part in parts])[order] for name in vars(parts[0])}
        )

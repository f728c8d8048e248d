"""The present value of a bridge's course, with what it leaves at the horizon."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray
from planning.economics.course import Course, follow
from planning.economics.discounting import discount_factors, flow_factors
from planning.economics.stock import Stock


@dataclass(frozen=True)
class Appraisal:
    """Present values for each bridge. The first five fall within the horizon."""

    works: FloatArray
    upkeep: FloatArray
    inspections: FloatArray
    users: FloatArray
    risk: FloatArray
    after_horizon: FloatArray
    """What the bridge will cost from the horizon on, beyond what a bridge new at the horizon would."""

    @property
    def total(self) -> FloatArray:
        return self.works + self.upkeep + self.inspections + self.users + self.risk + self.after_horizon


class Appraiser:
    """After the horizon a bridge is replaced in the year that costs least, if any does.

    Where the yearly arrays end, it is credited with its remaining life's share of the rebuilding cost.
    """

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.lump = discount_factors(stock.discount_rate, stock.span + 1)
        self.flow = flow_factors(stock.discount_rate, stock.span)
        new = follow(stock, np.arange(stock.size), stock.renewal)
        later = np.arange(stock.horizon, stock.span)
        last_age = stock.span - 1 - later
        owning = stock.cost(stock.renewal)[:, None] + np.cumsum(new.running * self.flow, axis=1)[:, last_age]
        left = self.lump[-1] * stock.rebuilding[:, None] * new.life[:, last_age]
        self._from_replacement = self.lump[later] * owning - left
        outlay = stock.cost(stock.renewal) + self.flow[0] * stock.disruption(stock.renewal)
        self.renewing: FloatArray = self.lump[stock.horizon] * outlay
        """Replacing each bridge at the horizon: the most that `after_horizon` can be."""

    def __call__(self, rows: IntArray, course: Course) -> Appraisal:
        horizon = self.stock.horizon
        later = course.running[:, horizon:] * self.flow[horizon:]
        spent = np.cumsum(later, axis=1)
        replaced = self._from_replacement[rows]
        kept = spent[:, -1] - self.lump[-1] * self.stock.rebuilding[rows] * course.life[:, -1]
        least = np.minimum((spent - later + replaced).min(axis=1), kept)
        flow = self.flow[:horizon]
        return Appraisal(
            works=course.works[:, :horizon] @ self.lump[:horizon],
            upkeep=course.upkeep[:, :horizon] @ flow,
            inspections=course.inspections[:, :horizon] @ flow,
            users=course.users[:, :horizon] @ flow,
            risk=course.risk[:, :horizon] @ flow,
            after_horizon=self.renewing[rows] + least - replaced[:, 0],
        )

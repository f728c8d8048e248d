"""Every action that one bridge could get, in every year, with its life-cycle cost."""

from dataclasses import dataclass, replace

import numpy as np

from assets.models.bridges import Bridge
from core.arrays import FloatArray
from core.services import assumptions
from inspections.services.network import stored_network
from planning.economics.appraisal import Appraiser
from planning.economics.catalogue import Action
from planning.economics.course import eligible, follow, shortfall
from planning.economics.stock import Stock
from planning.services import catalogue
from planning.services.stock import stocks_of

_FAMILIES = dict.fromkeys(["preserve", "repair", "rehabilitate", "strengthen", "scour-protection"], "repair")


@dataclass(frozen=True)
class Option:
    """Money is in present values, bar `cost`."""

    action: str
    """Empty for doing nothing."""
    label: str
    family: str
    """One of nothing, repair, replace and other."""
    year: int | None
    cost: float
    works: float
    """The action, and upkeep."""
    inspections: float
    users: float
    risk: float
    after_horizon: float
    """What the bridge will cost from the horizon on, beyond what a bridge new at the horizon would."""
    pf: FloatArray
    """Annual, for each year up to the horizon; 0 while closed."""
    years_under_target: int

    @property
    def total(self) -> float:
        return self.works + self.inspections + self.users + self.risk + self.after_horizon


def stock_of(bridge: Bridge, year: int, years: int) -> Stock:
    """The bridge with and without each action, over `years` years from `year`."""
    overrides = assumptions.current()
    network = stored_network(Bridge.objects.filter(pk=bridge.pk), overrides)
    return next(stocks_of(network, year, years, catalogue.actions(), overrides))


def options_in(stock: Stock, year: int, rate: float, failure_cost_multiplier: float) -> list[Option]:
    """Doing nothing, and then each eligible action in each year from `year` on."""
    stock = replace(stock, discount_rate=rate, consequence=stock.consequence * failure_cost_multiplier)
    appraise, only = Appraiser(stock), np.array([0])

    def option(action: Action | None, start: int) -> Option:
        course = follow(stock, only, action, start)
        values = appraise(only, course)
        family = "nothing" if action is None else _FAMILIES.get(action.kind, "other")
        return Option(
            action=action.name if action else "",
            label=action.label if action else "Do nothing",
            family="replace" if action and action.kind == "replace" else family,
            year=year + start if action else None,
            cost=course.works.sum(),
            works=(values.works + values.upkeep).item(),
            inspections=values.inspections.item(),
            users=values.users.item(),
            risk=values.risk.item(),
            after_horizon=values.after_horizon.item(),
            pf=course.pf[0, : stock.horizon],
            years_under_target=int(np.count_nonzero(shortfall(stock, only, course))),
        )

    possible = [
        (a, start) for a in stock.effects for start in range(stock.horizon) if eligible(stock, a, start)[0]
    ]
    return [option(None, 0), *(option(action, start) for action, start in possible)]

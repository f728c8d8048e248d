"""One bridge's life-cycle costs: doing nothing, repair and replacement, each in its best year.

The costs and effects are those of the network's programmes.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

import pandas as pd
from django.utils import timezone

from assets.models.bridges import Bridge
from core.assumptions import DISCOUNT_RATE
from core.errors import InputError
from core.tables import xlsx_bytes
from planning.economics.stock import Stock
from planning.services.options import Option, options_in, stock_of

FAMILIES = {"nothing": "Do nothing", "repair": "Repair", "replace": "Replace"}
PARTS = {
    "works": "Works",
    "inspections": "Inspections",
    "users": "Users",
    "risk": "Failure risk",
    "after_horizon": "After the period",
}
USUAL_YEARS, MAX_YEARS = 30, 50
DISCOUNT_RATES = (0.01, 0.05, 0.08)
FAILURE_COST_MULTIPLES = (0.1, 10.0)

_KEYS = ("family", "action", "label", "year", "cost", *PARTS, "total", "years_under_target")
_TOTAL = attrgetter("total")


def _best_of_each(options: Iterable[Option], group: Callable[[Option], str]) -> dict[str, Option]:
    """The cheapest option of each group, the cheapest group first."""
    best: dict[str, Option] = {}
    for option in sorted(options, key=_TOTAL):
        best.setdefault(group(option), option)
    return best


@dataclass(frozen=True)
class Comparison:
    stock: Stock
    year: int
    discount_rate: float
    failure_cost_multiple: float = 1.0

    @cached_property
    def options(self) -> list[Option]:
        """Doing nothing, then every eligible action in every year."""
        return options_in(self.stock, self.year, self.discount_rate, self.failure_cost_multiple)

    @cached_property
    def side_by_side(self) -> list[Option]:
        """The cheapest option of each of `FAMILIES` that the bridge is eligible for."""
        best = _best_of_each(self.options, lambda option: option.family)
        return [best[family] for family in FAMILIES if family in best]

    @property
    def best(self) -> Option:
        return min(self.side_by_side, key=_TOTAL)

    @property
    def safest(self) -> Option:
        """Of the options with the fewest years under the target β, posting and closure among them, the cheapest."""
        return min(self.options, key=lambda option: (option.years_under_target, option.total))

    @property
    def by_action(self) -> list[Option]:
        return list(_best_of_each(self.options, lambda option: option.action).values())

    @property
    def years(self) -> range:
        return range(self.year, self.year + self.stock.horizon)

    @property
    def target_beta(self) -> float:
        return float(self.stock.target_beta[0])

    def record(self, option: Option) -> dict[str, Any]:
        """An option as plain data. `saving` is against doing nothing."""
        return {key: getattr(option, key) for key in _KEYS} | {"saving": self.options[0].total - option.total}

    def by_discount_rate(self) -> list["Comparison"]:
        rates = sorted({*DISCOUNT_RATES, self.discount_rate})
        return [self._varied(rate, self.failure_cost_multiple) for rate in rates]

    def by_failure_cost(self) -> list["Comparison"]:
        multiples = sorted({*FAILURE_COST_MULTIPLES, self.failure_cost_multiple})
        return [self._varied(self.discount_rate, multiple) for multiple in multiples]

    def _varied(self, rate: float, multiple: float) -> "Comparison":
        same = (rate, multiple) == (self.discount_rate, self.failure_cost_multiple)
        return self if same else Comparison(self.stock, self.year, rate, multiple)

    def as_dict(self) -> dict[str, Any]:
        """What the API and the command give."""
        return {
            "year": self.year,
            "years": len(self.years),
            "discount_rate": self.discount_rate,
            "target_beta": self.target_beta,
            "best": self.best.family,
            "safest": self.record(self.safest),
            "options": [self.record(each) | {"pf_annual": each.pf.tolist()} for each in self.side_by_side],
            "actions": [self.record(each) for each in self.by_action],
        }

    def workbook(self) -> bytes:
        pf = {f"pf_annual_{each.family}": each.pf for each in self.side_by_side}
        terms = {"discount_rate": [self.discount_rate], "target_beta": [self.target_beta]}
        return xlsx_bytes(
            {
                "Side by side": pd.DataFrame(map(self.record, self.side_by_side)),
                "Every option": pd.DataFrame(map(self.record, self.options)),
                "Probabilities": pd.DataFrame({"year": self.years, **pf}),
                "Terms": pd.DataFrame(terms),
            }
        )


def compare(bridge: Bridge, years: int | None = None, discount_rate: float | None = None) -> Comparison:
    """From this year on. By default over `USUAL_YEARS`, at the assumed rate."""
    years = USUAL_YEARS if years is None else years
    if not 1 <= years <= MAX_YEARS:
        raise InputError(f"The period is {years} years; give from 1 to {MAX_YEARS}.")
    if discount_rate is not None and not 0 <= discount_rate <= DISCOUNT_RATE.maximum:
        raise InputError(f"Give a discount rate from 0 to {DISCOUNT_RATE.maximum:g}, such as 0.04 for 4 %.")
    if bridge.retired_on:
        raise InputError(f"{bridge} is retired, so it has no costs to come.")
    year = timezone.localdate().year
    stock = stock_of(bridge, year, years)
    return Comparison(stock, year, stock.discount_rate if discount_rate is None else discount_rate)

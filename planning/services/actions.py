"""The action that the ranking suggests for each bridge: the one with the best life-cycle benefit, done now."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.arrays import BoolArray
from core.assumption import Overrides
from planning.assumptions.ranking import HORIZON
from planning.economics.candidates import NONE
from planning.economics.catalogue import Action
from planning.economics.options import benefit_and_ratio, candidates_of
from planning.economics.stock import Stock
from planning.services import catalogue
from planning.services.stock import stock_of, stock_years
from reliability.services.chain import Chain

NO_ACTION = "none"


def action_labels() -> dict[str, str]:
    return {NO_ACTION: "Routine inspection", **catalogue.labels()}


def years_to_suggest(first_year: int, overrides: Overrides) -> list[int]:
    return stock_years(first_year, round(HORIZON(overrides)), 0, overrides)


def suggest(chain: Chain, results: pd.DataFrame) -> pd.DataFrame:
    """`action`, `cost`, `benefit_cost_ratio` and `net_benefit`, from the chain in the `years_to_suggest`."""
    actions = catalogue.actions()
    stock = stock_of(chain, round(HORIZON(chain.outlook.overrides)), 0, actions)
    return _best(stock, actions, results["below_target"].to_numpy()).set_axis(results.index)


def _best(stock: Stock, actions: Sequence[Action], is_under: BoolArray) -> pd.DataFrame:
    """A bridge under its target chooses only among the actions that leave it least short of it."""
    candidates = candidates_of(stock, actions, [0], interims=False)
    shortfall = candidates.shortfall * is_under[candidates.bridge]
    order = np.lexsort((candidates.expected_cost, shortfall.round(9), candidates.bridge))
    best = candidates[order[np.searchsorted(candidates.bridge, np.arange(stock.size))]]
    idle_cost = candidates.expected_cost[candidates.action == NONE]
    _, ratio = benefit_and_ratio(best, idle_cost, stock.discount_rate)
    names = np.array([*(action.name for action in actions), NO_ACTION])
    net = np.where(best.action == NONE, np.nan, idle_cost - best.expected_cost)
    return pd.DataFrame(
        {"action": names[best.action], "cost": best.cost, "benefit_cost_ratio": ratio, "net_benefit": net}
    )

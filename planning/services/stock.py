"""The stock of a network: the same chain as the ranking's, run again on each bridge as an action would leave it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from assets.models.bridges import about
from assets.models.works import Work
from core.arrays import BoolArray, FloatArray
from core.assumption import Overrides
from core.assumptions import DISCOUNT_RATE
from core.database import read_frame
from inspections.assumptions.inspections import INTERVAL
from planning.assumptions import life_cycle as assumed
from planning.economics.catalogue import Action
from planning.economics.consequence import DAYS_A_YEAR, consequences
from planning.economics.default_actions import REPLACE
from planning.economics.stock import Stock
from planning.services.effects import Forecasts, forecast_years
from reliability.assumptions.screening import SCOUR_FAILURE
from reliability.screening.inventory import filled
from reliability.services.chain import Chain, evaluate

BRIDGES_AT_ONCE = 8_000


def stock_years(first_year: int, horizon: int, last_start: int, overrides: Overrides) -> list[int]:
    """The years in which `stock_of` needs the chain."""
    end = first_year + horizon + round(assumed.YEARS_AFTER(overrides))
    return forecast_years(range(first_year, end), last_start)


def stocks_of(
    network: pd.DataFrame,
    first_year: int,
    horizon: int,
    actions: Sequence[Action],
    overrides: Overrides,
    committed: Collection[int] = (),
) -> Iterator[Stock]:
    """The network in parts, in order, ready for actions in any year of the horizon."""
    years = stock_years(first_year, horizon, horizon - 1, overrides)
    for start in range(0, len(network), BRIDGES_AT_ONCE):
        chain = evaluate(network.iloc[start : start + BRIDGES_AT_ONCE], years, overrides)
        yield stock_of(chain, horizon, horizon - 1, actions, committed)


def stock_of(
    chain: Chain, horizon: int, last_start: int, actions: Sequence[Action], committed: Collection[int] = ()
) -> Stock:
    """The chain's bridges, ready for actions in the years up to `last_start`.

    The bridges whose keys are `committed` are made ready for every action, eligible or not.
    """
    keys, forecasts = chain.outlook.network.index, Forecasts(chain)
    renewal = next((action for action in actions if action.kind == "replace"), REPLACE)
    stock = _stock(forecasts, horizon, renewal)
    years_preserved = chain.outlook.years[0] - _last_preserved(keys)
    applies = {action: _applies(forecasts, action, years_preserved) for action in (*actions, renewal)}
    wanted = {}
    for action, could in applies.items():
        # Ratings only fall, so the first and the last year tell whether any year is eligible.
        best, worst = (stock.rating(year, action.component) for year in (0, last_start))
        in_range = (best >= action.min_rating) & (worst <= action.max_rating)
        wanted[action] = np.flatnonzero((could & in_range) | keys.isin(committed) | (action == renewal))
    if renewal not in actions:
        applies[renewal][:] = False
    return replace(stock, applies=applies, effects=forecasts.effects(wanted))


def _last_preserved(keys: pd.Index) -> FloatArray:
    works = Work.objects.filter(about(keys), kind="preserve").order_by()
    years = read_frame(works, ["bridge", "date__year"]).groupby("bridge")["date__year"].max()
    return years.reindex(keys).to_numpy(dtype=float)


def _stock(forecasts: Forecasts, horizon: int, renewal: Action) -> Stock:
    network, overrides = forecasts.network, forecasts.overrides
    costs = consequences(network, overrides)
    area = costs["deck_area"].to_numpy()
    return Stock(
        horizon=horizon,
        discount_rate=DISCOUNT_RATE(overrides),
        deck_area_m2=area,
        rebuilding=costs["replacement"].to_numpy(),
        consequence=costs["consequence"].to_numpy(),
        target_beta=forecasts.chain.own_target.fillna(costs["target_beta"]).to_numpy(),
        is_posted=forecasts.is_posted,
        is_closed=(network["status"] == "closed").to_numpy(),
        posting_cost=DAYS_A_YEAR
        * assumed.TRUCKS_DIVERTED(overrides)
        * costs["truck_detour_a_day"].to_numpy(),
        closure_cost=DAYS_A_YEAR * costs["detour_a_day"].to_numpy(),
        inspection_cost=_inspection_cost(network, area, overrides),
        upkeep_shares=np.array(list(assumed.UPKEEP(overrides).values())),
        staging_share=assumed.STAGING(overrides),
        condition=forecasts.condition,
        overload=forecasts.overload,
        other=forecasts.other,
        applies={},
        effects={},
        renewal=renewal,
    )


def _inspection_cost(network: pd.DataFrame, area: FloatArray, overrides: Overrides) -> FloatArray:
    each, per_m2 = assumed.INSPECTION_COST(overrides).values()
    months = network["inspection_interval_months"].fillna(INTERVAL(overrides)).to_numpy()
    return (
        (each + per_m2 * area) * 12 / np.stack([months, np.minimum(months, assumed.POOR_INTERVAL(overrides))])
    )


def _applies(forecasts: Forecasts, action: Action, years_preserved: FloatArray) -> BoolArray:
    """Whether each bridge has what the action works on, and could gain by it."""
    network = forecasts.network
    applies = (network["status"] != "closed").to_numpy() | action.lifts_restriction
    if action.material:
        applies &= (network["material"] == action.material).to_numpy()
    if action.max_adt is not None:
        applies &= (filled(network, forecasts.overrides)["adt"] <= action.max_adt).to_numpy()
    if action.component:
        applies &= network[action.component].notna().to_numpy()
    if action.restores_to is None and action.rating_factor is not None:
        applies &= (forecasts.rating_factor < action.rating_factor) | forecasts.is_assessed
    if action.restores_to is None and action.stops_scour:
        applies &= (
            forecasts.chain.modes["scour"].max(axis=1) > SCOUR_FAILURE(forecasts.overrides)["protected"]
        )
    match action.kind:
        case "post":
            applies &= ~forecasts.is_posted & (forecasts.rating_factor < 1)
        case "close":
            applies &= ~np.asarray(network.get("isolates", False))
        case "assess":
            applies &= ~forecasts.is_assessed
        case "preserve":
            applies &= ~(years_preserved < (action.duration_years or 0))
    return applies

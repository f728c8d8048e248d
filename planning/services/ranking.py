"""Ranking a network by annual risk. Nothing here is stored."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from django.conf import settings

from assets.models.bridges import Bridge
from core.arrays import FloatArray
from core.assumption import Overrides
from core.errors import InputError
from core.processes import in_processes
from inspections.condition import condition_of
from inspections.network import interned
from inspections.services.network import stored_network
from planning.economics.consequence import DAYS_A_YEAR, consequences
from planning.services.actions import suggest, years_to_suggest
from reliability.engine.probability import any_of, beta_from_pf
from reliability.screening import inventory
from reliability.services.chain import MODES, Chain, chunks, evaluate

YEARS = range(1900, 2201)
HORIZONS = range(1, 101)
# Keeps β finite, within ±8, where a model finds failure impossible or certain.
PF_RANGE = (1e-15, 1 - 1e-15)
OLD_INSPECTION_YEARS = 6

FLAGS = {
    "closed": "Closed to traffic: it carries no traffic risk, and costs its users a detour.",
    "below-target": "β is under its target.",
    "scour-critical": "Rated scour critical.",
    "old-inspection": f"Last inspected over {OLD_INSPECTION_YEARS} years ago, so its condition is a long "
    "forecast. If it no longer exists, retire it.",
    **inventory.FLAGS,
}
_SCOUR_CRITICAL = ("critical", "critical-observed", "imminent", "failed")


@dataclass(frozen=True)
class Ranking:
    rows: pd.DataFrame
    """Best-ranked first, with the network's index."""
    years: list[int]
    failures: FloatArray
    """Expected over the bridges open to traffic, in each year, if nothing is done."""
    risk: FloatArray


def age_warning(old: int, bridges: int) -> str:
    """What to say if many bridges have the flag "old-inspection"; else ""."""
    if old <= bridges / 4:
        return ""
    return (
        f"{old:,} of {bridges:,} bridges were last inspected over {OLD_INSPECTION_YEARS} years ago. Their figures are "
        "forecasts that assume no repair since, and may overstate the risk. Load a newer inventory if there is one."
    )


def rank(network: pd.DataFrame, year: int, horizon: int, overrides: Overrides) -> Ranking | None:
    """Order by annual risk in `year`; None with no bridge. Closed bridges follow the rest, by what closure costs."""
    work = partial(rank_part, years=_years(year, horizon), overrides=overrides)
    return combine(in_processes(work, list(chunks(network))))


def rank_stored(
    year: int, horizon: int, overrides: Overrides, progress: Callable[[float], None] = lambda share: None
) -> Ranking | None:
    """The same for the bridges in service. Each chunk is read by the process that ranks it."""
    work = partial(rank_range, years=_years(year, horizon), overrides=overrides)
    ranges, parts = key_ranges(), []
    for part in in_processes(work, ranges):
        parts.append(part)
        progress(len(parts) / len(ranges))
    return combine(parts)


def _years(year: int, horizon: int) -> list[int]:
    if year not in YEARS:
        raise InputError(f"The year must be from {YEARS[0]} to {YEARS[-1]}, not {year}.")
    if horizon not in HORIZONS:
        raise InputError(f"The horizon must be from {HORIZONS[0]} to {HORIZONS[-1]} years, not {horizon}.")
    return list(range(year, year + horizon))


def key_ranges() -> list[tuple[int, int]]:
    """The first and last primary key of each chunk of the bridges in service."""
    keys = list(Bridge.objects.in_service().order_by("pk").values_list("pk", flat=True))
    size = settings.BRIDGES_PER_CHUNK
    return [(keys[at], keys[at : at + size][-1]) for at in range(0, len(keys), size)]


def rank_range(keys: tuple[int, int], years: list[int], overrides: Overrides) -> Ranking | None:
    network = stored_network(Bridge.objects.in_service().filter(pk__range=keys), overrides)
    return None if network.empty else rank_part(network, years, overrides)


def rank_part(network: pd.DataFrame, years: list[int], overrides: Overrides) -> Ranking:
    """One chunk, not yet in order. A bridge's row does not depend on which others share its chunk."""
    for_actions = years_to_suggest(years[0], overrides)
    whole = evaluate(network, sorted({*years, *for_actions}), overrides)
    chain = whole.in_years(years)
    results = assess(network, chain)
    pf = chain.pf * ~results["closed"].to_numpy()[:, None]
    rows = results.join(suggest(whole.in_years(for_actions), results))
    rows = rows.assign(**{name: interned(rows[name]) for name in ("condition", "main_mode", "action")})
    return Ranking(rows, years, pf.sum(axis=0), results["consequence"].to_numpy() @ pf)


def combine(ranked: Iterable[Ranking | None]) -> Ranking | None:
    if not (parts := [part for part in ranked if part]):
        return None
    rows = pd.concat([part.rows for part in parts])
    numbers = rows["bridge_id"].to_numpy(dtype=np.dtypes.StringDType())
    by_number = np.argsort(np.argsort(numbers, kind="stable"))
    rows = rows.take(np.lexsort((by_number, -rows["closure_cost"], -rows["risk"], rows["closed"])))
    rows.insert(0, "rank", np.arange(1, len(rows) + 1))
    failures, risk = np.sum([(part.failures, part.risk) for part in parts], axis=0)
    return Ranking(rows, parts[0].years, failures, risk)


def assess(network: pd.DataFrame, chain: Chain) -> pd.DataFrame:
    """Each bridge's probabilities, consequence, risk and flags, in the network's order."""
    years = chain.outlook.years
    costs = consequences(network, chain.outlook.overrides)
    closed = (network["status"] == "closed").to_numpy()
    pf = np.where(closed[:, None], np.nan, np.clip(_rounded(chain.pf), *PF_RANGE))
    beta = beta_from_pf(pf)
    target = chain.own_target.fillna(costs["target_beta"])
    under = beta < target.to_numpy()[:, None]
    main_mode = np.array(list(MODES))[np.argmax([chain.modes[mode][:, 0] for mode in MODES], axis=0)]
    results = network[["bridge_id", "name", "region", "owner", "latitude", "longitude"]].assign(
        condition=condition_of(network["lowest_rating"]),
        status=network["status"].replace("", "open"),
        closed=closed,
        level=chain.level,
        beta=beta[:, 0],
        target_beta=target,
        below_target=under[:, 0],
        year_below_target=np.where(under.any(axis=1), years[under.argmax(axis=1)], np.nan),
        pf_annual=pf[:, 0],
        pf_horizon=np.maximum(any_of(pf, axis=1), pf[:, 0]),
        main_mode=np.where(closed, "", main_mode),
        consequence=costs["consequence"],
        risk=np.nan_to_num(pf[:, 0]) * costs["consequence"],
        closure_cost=closed * costs["detour_a_day"] * DAYS_A_YEAR,
        replacement=costs["replacement"],
        deck_area=costs["deck_area"],
    )
    return results.assign(flags=_flags(network, results, int(years[0])))


def _rounded(pf: FloatArray) -> FloatArray:
    """To twelve digits. The last few depend on the size of the chunk, and would break ties between twin bridges."""
    mantissa, exponent = np.frexp(pf)
    return np.ldexp(np.rint(mantissa * 2.0**40), exponent - 40)


def _flags(network: pd.DataFrame, results: pd.DataFrame, year: int) -> pd.Series:
    """The names of the `FLAGS` that apply, separated by spaces."""
    raised = inventory.flags(network).assign(
        **{
            "closed": results["closed"],
            "below-target": results["below_target"],
            "scour-critical": network["scour"].isin(_SCOUR_CRITICAL),
            "old-inspection": year - network["inspected_year"] > OLD_INSPECTION_YEARS,
        }
    )
    codes = pd.Series(
        raised[list(FLAGS)].to_numpy(dtype=bool) @ (1 << np.arange(len(FLAGS))), index=network.index
    )
    words = {
        code: " ".join(flag for bit, flag in enumerate(FLAGS) if code >> bit & 1) for code in codes.unique()
    }
    return codes.map(words)

"""What becomes of the stored bridges if nothing is done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import F, QuerySet

from assets.models.bridges import Bridge
from assets.vocabulary import COMPONENTS
from core.arrays import FloatArray
from core.errors import InputError
from deterioration.markov.chain import MAX_YEARS
from deterioration.markov.covariates import numbers
from deterioration.markov.learning import ELEMENT_QUANTITIES
from deterioration.markov.model_set import ELEMENT_STATES, ModelSet
from deterioration.markov.outlook import condition_probabilities, years_of_poor
from deterioration.markov.ratings import RATING_STATES, years_elapsed
from deterioration.services.active import active_models
from deterioration.services.histories import stored_elements
from inspections.condition import CONDITIONS
from inspections.services.network import stored_network

FIRST_YEAR, LAST_YEAR = 1900, 2300
CHUNK = 20_000
POOR_KEYS = ("early", "median", "late")


@dataclass(frozen=True)
class NetworkOutlook:
    """Expected `bridges` and `deck_area_m2` that are Good, Fair and Poor, of shape (years, 3).

    Where `sampled` is more than 1, they are scaled up from one bridge in that many.
    """

    years: list[int]
    bridges: FloatArray
    deck_area_m2: FloatArray
    sampled: int = 1

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "year": year,
                "bridges": dict(zip(CONDITIONS[:3], count, strict=True)),
                "deck_area_m2": dict(zip(CONDITIONS[:3], area, strict=True)),
            }
            for year, count, area in zip(
                self.years, self.bridges.tolist(), self.deck_area_m2.tolist(), strict=True
            )
        ]


def check_year(year: int) -> int:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"The year must lie from {FIRST_YEAR} to {LAST_YEAR}, not {year}.")
    return year


def years_until(year: int) -> range:
    """From this year to `year`, or that year alone if it is past."""
    return range(min(date.today().year, check_year(year)), year + 1)


def network_outlook(
    bridges: QuerySet[Bridge], years: Sequence[int], most: int | None = None
) -> NetworkOutlook:
    """The outlook of the rated bridges in service. Past `most` bridges, an even sample stands for them."""
    step = bridges.count() // (most + 1) + 1 if most else 1
    network = stored_network(bridges.alias(turn=F("pk") % step).filter(turn=0) if step > 1 else bridges)
    models = active_models()
    count, area = np.zeros((2, len(years), 3))
    for chunk in _chunks(network, CHUNK * 10 // max(len(years), 10)):
        rated = [component for component in COMPONENTS if chunk[component].notna().any()]
        if rated:
            shares = condition_probabilities(models.rating_model(c).forecast(chunk, c, years) for c in rated)
            count += shares.sum(axis=0)
            area += np.tensordot(
                np.nan_to_num(numbers(chunk, "length_m") * numbers(chunk, "width_m")), shares, 1
            )
    return NetworkOutlook(list(years), step * count, step * area, step)


def forecast_rows(bridges: QuerySet[Bridge], year: int) -> Iterator[dict[str, Any]]:
    """For each rated component and inspected element, the probability of each state in the middle of `year`."""
    network, models = stored_network(bridges).sort_values("bridge_id"), active_models()
    elements = last_element_conditions(bridges)
    for chunk in _chunks(network):
        rows = [row for component in COMPONENTS for row in _component_rows(models, chunk, component, year)]
        own = elements[elements["bridge_id"].isin(chunk.index)]
        shares = forecast_elements(models, own, [year])[:, 0]
        for number, label, inspected, row in zip(
            own["bridge_id"].map(chunk["bridge_id"]), own["label"], own["year"], shares.tolist(), strict=True
        ):
            rows.append(_row(number, label, year, inspected, dict(zip(ELEMENT_STATES, row, strict=True))))
        yield from sorted(rows, key=lambda row: row["bridge_id"])


def last_element_conditions(bridges: QuerySet[Bridge]) -> pd.DataFrame:
    """Each element's last quantities, with a `label` such as "element 515 on 107"."""
    table = stored_elements(inspection__bridge__in=bridges.values("pk"))
    table = table[table[ELEMENT_QUANTITIES].sum(axis=1) > 0].sort_values(["code", "parent_code", "year"])
    table = table.drop_duplicates("element", keep="last")
    codes = zip(table["code"], table["parent_code"], strict=True)
    return table.assign(label=[f"element {code} on {on}" if on else f"element {code}" for code, on in codes])


def forecast_elements(models: ModelSet, elements: pd.DataFrame, years: Sequence[int]) -> FloatArray:
    """Expected shares of each element's quantity in the four states, of shape (elements, years, 4)."""
    quantities = elements[ELEMENT_QUANTITIES].to_numpy(dtype=float)
    shares = quantities / quantities.sum(axis=1, keepdims=True)
    forecast = np.empty((len(elements), len(years), len(ELEMENT_STATES)))
    for code, of_code in elements.groupby("code").indices.items():
        chain, inspected = models.element_chain(str(code)), numbers(elements, "year")[of_code]
        for moment in np.unique(inspected):
            rows = of_code[inspected == moment]
            elapsed = np.minimum(years_elapsed(moment, np.asarray(years, dtype=float)), MAX_YEARS)
            forecast[rows] = chain.probabilities(shares[rows], elapsed)
    return forecast


def _component_rows(
    models: ModelSet, network: pd.DataFrame, component: str, year: int
) -> Iterator[dict[str, Any]]:
    rated, model = network[network[component].notna()], models.rating_model(component)
    probabilities = model.forecast(rated, component, [year])[:, 0, ::-1].tolist()
    poor = years_of_poor(model, rated, component).tolist()
    for number, inspected, row, limits in zip(
        rated["bridge_id"], rated[f"{component}_year"], probabilities, poor, strict=True
    ):
        poor_from = {
            key: int(limit) if limit > 0 else None for key, limit in zip(POOR_KEYS, limits, strict=True)
        }
        yield _row(number, component, year, inspected, dict(zip(RATING_STATES, row, strict=True)), poor_from)


def _row(
    bridge_id: str,
    component: str,
    year: int,
    inspected: float,
    probabilities: dict[str, float],
    poor_from: dict[str, int | None] | None = None,
) -> dict[str, Any]:
    return {
        "bridge_id": bridge_id,
        "component": component,
        "year": year,
        "probabilities": probabilities,
        "inspected": int(inspected),
        "poor_from": poor_from,
    }


def _chunks(network: pd.DataFrame, size: int = CHUNK) -> Iterator[pd.DataFrame]:
    return (network.iloc[start : start + size] for start in range(0, len(network), size))

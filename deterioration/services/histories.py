"""The stored records, as the arrays that models are fitted to."""

import pandas as pd

from assets.models.bridges import Bridge
from assets.models.works import Work
from assets.vocabulary import COMPONENTS
from core.database import read_frame
from deterioration.markov.histories import BRIDGE_FIELDS, Histories
from deterioration.markov.learning import ELEMENT_QUANTITIES
from inspections.condition import RATED
from inspections.models.inspections import ElementCondition, Inspection
from inspections.network import decimal_years

ELEMENT_FIELDS = {
    "inspection__bridge_id": "bridge_id",
    "inspection__date": "date",
    "inspection__date_precision": "date_precision",
    "element_id": "element",
    "element__code": "code",
    "element__parent_code": "parent_code",
    "element__component": "component",
} | {name: name for name in ELEMENT_QUANTITIES}


def stored_histories() -> Histories:
    """Approved inspections, by the bridge's primary key. Retired bridges count: their past is evidence."""
    bridges = read_frame(Bridge.objects.order_by("pk"), ["pk", *BRIDGE_FIELDS])
    works = read_frame(Work.objects.order_by(), ["bridge_id", "date", "kind", "component"])
    works["year"] = decimal_years(works["date"], pd.Series("day", works.index))
    return Histories(stored_inspections(), bridges.rename(columns={"pk": "bridge_id"}), works)


def stored_inspections(**filters: object) -> pd.DataFrame:
    """Ratings from approved inspections, with their decimal `year`."""
    inspections = read_frame(
        Inspection.objects.approved().filter(**filters).order_by(),
        ["bridge_id", "date", "date_precision", *RATED],
    )
    inspections["year"] = decimal_years(inspections["date"], inspections["date_precision"])
    inspections["year_only"] = inspections["date_precision"] == Inspection.Precision.YEAR
    # As in the ranking, one figure for the whole bridge is forecast as a superstructure.
    whole = inspections[list(COMPONENTS)].isna().all(axis=1)
    inspections["superstructure"] = inspections["superstructure"].where(~whole, inspections["overall"])
    return inspections


def stored_elements(**filters: object) -> pd.DataFrame:
    """Element quantities from approved inspections, with their decimal `year`."""
    conditions = ElementCondition.objects.filter(inspection__status=Inspection.Status.APPROVED, **filters)
    table = read_frame(conditions.order_by(), list(ELEMENT_FIELDS)).rename(columns=ELEMENT_FIELDS)
    return table.assign(year=decimal_years(table["date"], table["date_precision"]))

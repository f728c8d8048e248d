"""A finished project restores its bridge's ratings in the forecast, until an inspection gives real ones."""

import pandas as pd

from assets.models.bridges import about
from assets.vocabulary import COMPONENTS
from core.assumption import Overrides
from core.database import read_frame
from inspections.network import decimal_years
from inspections.services.network import network_columns
from planning.models.programmes import Decision
from planning.services import catalogue
from planning.services.effects import restarted


@network_columns.register
def restore_ratings(network: pd.DataFrame, overrides: Overrides) -> None:
    records = Decision.objects.filter(about(network.index), kind=Decision.DONE).order_by("work__date")
    done = read_frame(records, ["bridge", "action", "work__date"])
    if done.empty:
        return
    entries = catalogue.entries()
    done = done.assign(
        year=decimal_years(done["work__date"], pd.Series("day", done.index)),
        rating=done["action"].map({name: it.restores_to for name, it in entries.items()}).astype(float),
        component=done["action"].map({name: it.component for name, it in entries.items()}),
    ).dropna(subset="rating")
    for name in COMPONENTS:
        last = done[done["component"].isin(["", name])].groupby("bridge").last().reindex(network.index)
        mended = (last["year"] > network[f"{name}_year"]) & (last["rating"] >= network[name])
        for column, values in restarted(network, name, last["rating"], last["year"]).items():
            network[column] = network[column].mask(mended, values)

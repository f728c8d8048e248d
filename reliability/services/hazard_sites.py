"""Storing hazard sites, and finding the one that speaks for a bridge."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import transaction

from assets.models.bridges import Bridge
from assets.roads.network import EARTH_RADIUS_M, distances, to_vectors
from core import evidence
from core.assumption import Overrides
from core.errors import InputError
from core.file_kinds import Counts
from core.models.accounts import User
from core.roles import require_whole_network
from core.services import history
from reliability.assumptions.seismic import HAZARD_SITE_REACH
from reliability.models.piers import BridgePier, HazardSite
from reliability.structures.hazard_files import SiteCurve


@dataclass(frozen=True)
class Nearby:
    site: HazardSite
    distance_km: float


def nearest_site(bridge: Bridge, overrides: Overrides, measure: str | None = None) -> Nearby | None:
    """The nearest site within reach; with `measure`, among those whose curve is for it."""
    if bridge.latitude is None or bridge.longitude is None:
        return None
    reach = 1000 * HAZARD_SITE_REACH(overrides)
    span = np.degrees(reach / EARTH_RADIUS_M)
    sites = HazardSite.objects.filter(latitude__range=(bridge.latitude - span, bridge.latitude + span))
    rows = list(
        (sites.filter(measure=measure) if measure else sites).values_list("longitude", "latitude", "pk")
    )
    if not rows:
        return None
    metres = distances(to_vectors([bridge.longitude, bridge.latitude]), to_vectors(np.array(rows)[:, :2]))
    if metres.min() > reach:
        return None
    return Nearby(HazardSite.objects.get(pk=rows[metres.argmin()][2]), float(metres.min()) / 1000)


def site_for(pier: BridgePier, overrides: Overrides) -> HazardSite:
    """The site chosen for the pier; else the nearest with its intensity measure; else the nearest."""
    if pier.site:
        return pier.site
    if near := nearest_site(pier.bridge, overrides, pier.measure) or nearest_site(pier.bridge, overrides):
        return near.site
    if pier.bridge.latitude is None:
        raise InputError("The bridge has no position. Give it one, or choose a hazard site for the pier.")
    raise InputError(
        f"No hazard site lies within {HAZARD_SITE_REACH(overrides):g} km of the bridge. "
        "Add one, or choose one for the pier."
    )


@transaction.atomic
def save_site(site: HazardSite, user: User) -> None:
    require_whole_network(user)
    if (site.latitude is None) != (site.longitude is None):
        raise InputError("Give both latitude and longitude, or neither.")
    site.measure = site.curve.measure or ""
    evidence.save(site, user, kind="hazard")


@transaction.atomic
def delete_site(site: HazardSite, user: User) -> None:
    require_whole_network(user)
    if pier := BridgePier.objects.filter(site=site).first():
        raise InputError(f"{pier} of {pier.bridge} uses this site. Choose another for it first.")
    evidence.delete(site, user, kind="hazard")


def _fields(read: SiteCurve) -> dict[str, Any]:
    """What a file says of a site. A measure or a position that it leaves out may have been typed in since."""
    values = read.curve.model_dump(mode="json") | {"latitude": read.latitude, "longitude": read.longitude}
    return {name: value for name, value in values.items() if value is not None or name == "years"}


def _update(site: HazardSite, fields: dict[str, Any], user: User | None, source: str) -> bool:
    if all(getattr(site, name) == value for name, value in fields.items()):
        return False
    for name, value in fields.items():
        setattr(site, name, value)
    return history.save(site, user, source)


def store_sites(curves: Sequence[SiteCurve], user: User | None, source: str) -> Counts:
    """Create the sites read from a file, or update those of the same name."""
    if user:
        require_whole_network(user)
    stored = HazardSite.objects.in_bulk([each.name for each in curves], field_name="name")
    new = [HazardSite(name=each.name, **_fields(each)) for each in curves if each.name not in stored]
    HazardSite.objects.bulk_create(new, batch_size=1000)
    updated = sum(
        _update(stored[each.name], _fields(each), user, source) for each in curves if each.name in stored
    )
    if new or updated:
        evidence.changed(None, user, kind="hazard")
    return Counts(len(new), updated, len(stored) - updated)

"""A pier and a hazard curve for tests."""

from datetime import date

import numpy as np

from assets.models.construction import ConstructionFinding
from assets.services.construction import save_entry
from inspections.models.campaigns import Campaign
from inspections.services.campaigns import save_campaign
from reliability.models.piers import BridgePier, HazardSite
from reliability.services.piers import save_pier
from reliability.structures.hazard import HazardCurve
from reliability.structures.pier import Pier

PIER = {
    "depth_m": 1.4,
    "bar_count": 24,
    "bar_diameter_mm": 32,
    "steel_strength": 420,
    "height_m": 6,
    "top": "fixed",
    "dead_load_kn": 8000,
    "live_load_kn": 1000,
}


def pier(**changes):
    return Pier(**PIER | changes)


def power_law(rate_at_tenth_g=0.01, slope=3.0):
    accelerations = np.geomspace(0.01, 5, 12)
    rates = rate_at_tenth_g * (accelerations / 0.1) ** -slope
    return HazardCurve(measure="PGA", accelerations_g=accelerations.tolist(), exceedance=rates.tolist())


def make_site(name="Site", **changes):
    values = {"latitude": 39.01, "longitude": -77.0, **power_law(0.003).model_dump(mode="json"), **changes}
    return HazardSite.objects.create(name=name, **values)


def make_pier(bridge, **changes):
    """A stored and assessed pier, with 28 MPa specified in the bridge's construction record."""
    specify_strength(bridge)
    stored = BridgePier(bridge=bridge, **PIER | changes)
    save_pier(stored, None)
    return stored


def specify_strength(bridge):
    if not ConstructionFinding.objects.filter(bridge=bridge).exists():
        finding = ConstructionFinding(
            bridge=bridge, component="substructure", quantity="strength", specified=28, unit="MPa"
        )
        save_entry(finding, None)


def add_cores(bridge, values, **changes):
    readings = [{"position": "", "value": value} for value in values]
    kind = {"method": "cores", "quantity": "concrete_strength", "unit": "MPa"}
    campaign = Campaign(bridge=bridge, date=date(2020, 1, 1), readings=readings, **kind | changes)
    save_campaign(campaign, None)
    return campaign

"""Small stored networks."""

from datetime import date

from assets.models.bridges import Bridge
from inspections.models.inspections import Inspection

TYPICAL = {
    "name": "Test bridge",
    "latitude": 39.0,
    "longitude": -77.0,
    "year_built": 1970,
    "material": "concrete",
    "structure_type": "girder",
    "spans": 2,
    "max_span_m": 18.0,
    "length_m": 36.0,
    "width_m": 10.0,
    "adt": 4000,
    "truck_percent": 8.0,
    "detour_km": 6.0,
    "rating_factor": 1.2,
    "status": "open",
    "scour": "stable",
}


def inspect(bridge, day, rating=None, **values):
    """An approved inspection, with deck, superstructure and substructure at `rating` unless given."""
    ratings = dict.fromkeys(["deck", "superstructure", "substructure"], rating)
    return Inspection.objects.create(bridge=bridge, date=day, **{"status": "approved", **ratings, **values})


def make_bridge(bridge_id="B1", rating=6, **values):
    """A typical bridge, inspected in January of this year unless `rating` is None."""
    bridge = Bridge.objects.create(bridge_id=bridge_id, **{**TYPICAL, **values})
    if rating is not None:
        inspect(bridge, date(date.today().year, 1, 1), rating)
    return bridge

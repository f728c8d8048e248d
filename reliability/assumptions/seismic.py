"""Defaults for piers in earthquakes."""

from core.assumption import Assumption
from reliability.structures.concrete import Concrete

_GROUP = "Piers and earthquakes"

HAZARD_SITE_REACH = Assumption(
    "hazard_site_reach",
    "Farthest hazard site that a bridge takes by default",
    50.0,
    _GROUP,
    unit="km",
    source="A judgement: hazard changes much over longer distances.",
    maximum=1000,
)
CORE_RATIO = Assumption(
    "core_ratio",
    "Strength of a core over that of a standard specimen",
    float(Concrete.model_fields["core_ratio"].default),
    _GROUP,
    source="ACI 318 and EN 13791 accept cores at 85 % of the specified strength.",
    minimum=0.5,
    maximum=1.5,
)

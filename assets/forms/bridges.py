"""The form for a bridge."""

from django import forms

from assets.models.bridges import Bridge
from core.forms.base import TrackedForm

SECTIONS = {
    "Identity and place": [
        "bridge_id",
        "name",
        "carries",
        "crosses",
        "region",
        "owner",
        "latitude",
        "longitude",
    ],
    "Structure": [
        "material",
        "structure_type",
        "year_built",
        "year_reconstructed",
        "spans",
        "max_span_m",
        "length_m",
        "width_m",
    ],
    "Traffic": ["adt", "truck_percent", "detour_km"],
    "Safety and service": [
        "rating_factor",
        "design_load",
        "status",
        "scour",
        "inspection_interval_months",
        "retired_on",
    ],
}
EDITABLE = [name for names in SECTIONS.values() for name in names]


class BridgeForm(TrackedForm):
    class Meta:
        model = Bridge
        fields = EDITABLE
        help_texts = {
            "bridge_id": "Change it to renumber. Files with the old number still find the bridge.",
            "retired_on": "A retired bridge keeps its records and leaves the ranking.",
        }

    @property
    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in SECTIONS.items()]

"""The form for a bridge."""

from assets.models.bridges import Bridge
from core.forms.base import Sections, TrackedForm
from core.forms.measures import MeasureField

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


class BridgeForm(Sections, TrackedForm):
    bound_field_class = MeasureField
    section_fields = SECTIONS

    class Meta:
        model = Bridge
        fields = EDITABLE
        help_texts = {
            "bridge_id": "Change it to renumber. Files with the old number still find the bridge.",
            "retired_on": "A retired bridge keeps its records and leaves the ranking.",
        }

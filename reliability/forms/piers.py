"""Forms for piers and hazard sites."""

import re
from typing import Any

from django import forms

from core.display_units import us_units
from core.forms.base import Sections, TrackedForm
from core.forms.measures import MeasureField
from core.tables.numbers import decimal_mark, parse_number
from reliability.models.piers import BridgePier, HazardSite
from reliability.structures.hazard import MAX_POINTS

SECTIONS = {
    "Pier": ["name", "height_m", "top", "column_spacing_m"],
    "Section": ["shape", "depth_m", "width_m", "bar_count", "side_bar_count", "bar_diameter_mm", "cover_mm"],
    "Strengths": ["strength_unit", "steel_strength", "nominal_strength", "actual_strength", "strength_cov"],
    "Loads": ["dead_load_kn", "live_load_kn", "eccentricity_m"],
    "Earthquake": ["site", "measure", "amplification", "behaviour_factor", "demand_cov"],
}
PIER_FIELDS = [name for names in SECTIONS.values() for name in names]


class PierForm(Sections, TrackedForm):
    bound_field_class = MeasureField
    section_fields = SECTIONS

    # A grid may have thousands of sites, so a site is named rather than picked from a list of all.
    site = forms.ModelChoiceField(
        HazardSite.objects.all(),
        to_field_name="name",
        required=False,
        label="Hazard site",
        help_text="Leave empty for the nearest.",
        widget=forms.TextInput(attrs={"list": "hazard-sites"}),
        error_messages={"invalid_choice": "There is no hazard site of this name."},
    )

    class Meta:
        model = BridgePier
        fields = PIER_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["site"] = self.instance.site
        if self.instance.pk is None and us_units.get():
            self.initial["strength_unit"] = "psi"


class HazardSiteForm(TrackedForm):
    points = forms.CharField(
        label="Hazard curve",
        max_length=60 * MAX_POINTS,
        widget=forms.Textarea(attrs={"rows": 8, "placeholder": "0.1  0.01\n0.2  0.002\n0.4  0.0003"}),
        help_text="One point a line: the acceleration in g, then how often it is exceeded. That is an annual "
        "rate or, with a period above, a probability such as 0.1. Two columns of a spreadsheet can be pasted.",
    )

    class Meta:
        model = HazardSite
        fields = ["name", "measure", "latitude", "longitude", "years"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["measure"].required = True
        points = zip(self.instance.accelerations_g, self.instance.exceedance, strict=True)
        self.initial["points"] = "\n".join(f"{acceleration!r}  {value!r}" for acceleration, value in points)

    def clean_points(self) -> str:
        text = self.cleaned_data["points"]
        lines = {number: _cells(line) for number, line in enumerate(text.splitlines(), 1) if line.strip()}
        mark = decimal_mark(cell for cells in lines.values() for cell in cells) or "point"
        points = []
        for number, cells in lines.items():
            if len(cells) != 2:
                raise forms.ValidationError(f"Line {number}: give two numbers, separated by a space.")
            try:
                points.append([parse_number(cell, mark) for cell in cells])
            except ValueError as error:
                raise forms.ValidationError(f"Line {number}: {error}") from error
        self.instance.accelerations_g, self.instance.exceedance = map(list, zip(*sorted(points), strict=True))
        return text


def _cells(line: str) -> list[str]:
    """A comma separates only where nothing else does, since it may be a decimal mark."""
    cells = re.split(r",?[\s;]+", line.strip())
    return cells if len(cells) > 1 else line.strip().split(",")

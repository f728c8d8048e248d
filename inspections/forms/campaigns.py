"""The form for a test campaign, with its readings typed, pasted or uploaded."""

import re
from typing import Any

from django import forms

from core.errors import InputError
from core.forms.base import Sections, TrackedForm
from core.tables import Source
from core.tables.numbers import Ambiguous, decimal_mark, parse_number
from inspections.measurement.budget import STATED_AS
from inspections.measurement.estimates import USUAL_CONFIDENCE
from inspections.measurement.methods import measured_quantity
from inspections.models.campaigns import Campaign
from inspections.services.campaign_tables import read_readings
from inspections.services.campaigns import FAULTS_IN_A_MESSAGE, MAX_PARTS, MAX_POSITION_LENGTH, MAX_READINGS

SECTIONS = {
    "What was tested": ["method", "quantity", "unit", "date", "name", "element"],
    "Readings": ["typed_readings", "readings_file"],
    "Report": ["report_file", "notes"],
    "Errors of the measurement": ["instrument_uncertainty", "bias", "cores"],
}
LINE = re.compile(r"(?:(.*)[:;\t])?(.*)")


def parse_typed(text: str) -> list[dict[str, Any]]:
    """One reading a line: a number, or a position and a number parted by a colon, semicolon or tab."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) > MAX_READINGS:
        raise forms.ValidationError(f"A campaign may have at most {MAX_READINGS:,} readings.")
    cells = {number: LINE.findall(line)[0] for number, line in lines}
    mark = decimal_mark(figure.strip() for _, figure in cells.values())
    readings, faults = [], []
    for number, (position, figure) in cells.items():
        try:
            value = parse_number(figure.strip(), mark or ("point" if "." in figure else ""))
            readings.append({"position": position.strip(), "value": value})
        except Ambiguous:
            faults.append(f"Line {number}: '{figure.strip()}' can be read two ways. Write it with no comma.")
        except ValueError as error:
            faults.append(f"Line {number}: {error} Write a position as in “A1: 231”.")
        if len(position) > MAX_POSITION_LENGTH:
            faults.append(f"Line {number}: a position may have at most {MAX_POSITION_LENGTH} characters.")
    if faults:
        raise forms.ValidationError("\n".join(faults[:FAULTS_IN_A_MESSAGE]))
    return readings


class CampaignForm(Sections, TrackedForm):
    section_fields = SECTIONS
    typed_readings = forms.CharField(
        label="Readings",
        required=False,
        max_length=1_000_000,
        widget=forms.Textarea(attrs={"rows": 8, "placeholder": "A1: 231\nA2: 244"}),
        help_text="One a line, with its position and a colon before it if you have one. Two columns pasted from "
        "a spreadsheet work too.",
    )
    readings_file = forms.FileField(
        label="Or a table of readings",
        required=False,
        help_text="CSV or a workbook with the column value, and optionally position and unit. It takes the place "
        "of the readings above.",
    )
    report_file = forms.FileField(label="Report", required=False, help_text="PDF or a picture.")

    class Meta:
        model = Campaign
        fields = [
            "method",
            "quantity",
            "unit",
            "date",
            "name",
            "element",
            "instrument_uncertainty",
            "bias",
            "cores",
            "notes",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        bridge = self.instance.bridge
        cores = bridge.campaigns.filter(quantity="concrete_strength")
        for name, choices in (("element", bridge.elements.all()), ("cores", cores)):
            field = self.fields[name]
            assert isinstance(field, forms.ModelChoiceField)
            field.queryset = choices
        self.initial["typed_readings"] = "\n".join(
            f"{each['position']}: {each['value']!r}".removeprefix(": ") for each in self.instance.readings
        )

    def clean(self) -> None:
        if self.errors:
            return
        data, at_fault = self.cleaned_data, "quantity"
        try:
            quantity = measured_quantity(data["method"], data["quantity"])
            at_fault = "unit"
            unit = quantity.check_unit(data["unit"])
            at_fault = "readings_file"
            if upload := data["readings_file"]:
                self.instance.readings = read_readings(Source(upload.name, upload.read()), quantity, unit)
            else:
                self.instance.readings = parse_typed(data["typed_readings"])
        except InputError as error:
            self.add_error(at_fault, str(error))


class PartForm(forms.Form):
    description = forms.CharField(label="Further source of error", max_length=100)
    value = forms.FloatField(label="Size", min_value=0, max_value=1e12)
    stated_as = forms.ChoiceField(label="Stated as", choices=STATED_AS.items(), initial="standard")
    sensitivity = forms.FloatField(
        label="Sensitivity coefficient", initial=1.0, min_value=-1e12, max_value=1e12
    )


PartFormSet = forms.formset_factory(
    PartForm, extra=0, can_delete=True, max_num=MAX_PARTS, absolute_max=MAX_PARTS, validate_max=True
)


class ConfidenceForm(forms.Form):
    confidence = forms.FloatField(
        required=False,
        min_value=0.5,
        max_value=0.999,
        widget=forms.NumberInput(attrs={"placeholder": USUAL_CONFIDENCE}),
    )

    @property
    def chosen(self) -> float:
        return (self.is_valid() and self.cleaned_data["confidence"]) or USUAL_CONFIDENCE

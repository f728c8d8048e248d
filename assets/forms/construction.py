"""Forms for construction records and findings."""

from typing import Any

from django import forms

from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.services.attachments import content_type_of
from assets.services.construction import faults
from core.errors import InputError
from core.forms.base import TrackedForm


class EntryForm(TrackedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        elements = self.instance.bridge.elements.filter(parent_code="")
        if elements.exists():
            self.fields["element"] = forms.ModelChoiceField(
                elements, required=False, help_text=self.fields["element"].help_text
            )
        else:
            del self.fields["element"]

    def is_valid(self) -> bool:
        """Shows each of the service's objections beside its field."""
        if super().is_valid():
            for field, message in faults(self.instance):
                self.add_error(field, message)
        return super().is_valid()


class RecordForm(EntryForm):
    upload = forms.FileField(label="Attach the report", required=False, help_text="A PDF or a photo.")

    field_order = ["component", "element", "date", "reference", "upload"]

    class Meta:
        model = ConstructionRecord
        fields = [
            "component",
            "element",
            "date",
            "reference",
            "reinforcement_inspected",
            "depth_inspected",
            "width_inspected",
            "strength_inspected",
            "as_built_drawings",
            "grouting",
            "contractor",
            "supplier",
            "notes",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.BooleanField):
                field.widget.attrs["wide"] = True

    def clean(self) -> dict[str, Any]:
        """An attached report is its own reference."""
        if upload := self.cleaned_data.get("upload"):
            try:
                content_type_of(upload)
            except InputError as error:
                self.add_error("upload", str(error))
            self.cleaned_data["reference"] = self.cleaned_data.get("reference") or upload.name[:200]
        return self.cleaned_data


class FindingForm(EntryForm):
    class Meta:
        model = ConstructionFinding
        fields = [
            "quantity",
            "component",
            "element",
            "location",
            "specified",
            "measured",
            "unit",
            "date",
            "nonconformity",
            "description",
            "correction",
        ]

"""Forms for a compensation case and for its review."""

from typing import Any

from django import forms

from core.formatting import significant
from core.forms.base import TrackedForm
from core.services import assumptions
from planning.models.compensation import CompensationCase
from planning.services.compensation import default_terms

TERMS = [
    "title",
    "actual_strength",
    "strength_unit",
    "basis",
    "initial_cost",
    "failure_cost",
    "discount_rate",
    "years",
    "target_beta",
    "notes",
]


class CaseForm(TrackedForm):
    class Meta:
        model = CompensationCase
        fields = TERMS
        widgets = {"title": forms.TextInput(attrs={"wide": True})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, value in default_terms(self.instance.bridge, assumptions.current()).items():
            self.fields[name].widget.attrs["placeholder"] = significant(value, 4)


class ReviewForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    note = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text="Needed to return the case. With an approval it is printed in the report.",
    )

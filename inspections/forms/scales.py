"""Forms for an authority's own condition scale."""

from django import forms

from core.forms.base import TrackedForm
from inspections.condition import RATING_NAMES
from inspections.models.scales import OwnScale
from inspections.scales import MAX_BANDS


class ScaleForm(TrackedForm):
    class Meta:
        model = OwnScale
        fields = ["name", "key"]
        labels = {"key": "Short name"}


class BandForm(forms.Form):
    label = forms.CharField(max_length=50)  # type: ignore[assignment,unused-ignore]
    low = forms.FloatField(label="From", required=False)
    high = forms.FloatField(label="To", required=False)
    rating = forms.TypedChoiceField(
        label="Counts as rating",
        coerce=int,
        choices=[("", "Choose"), *((rating, f"{rating} · {name}") for rating, name in RATING_NAMES.items())],
    )


BandFormSet = forms.formset_factory(
    BandForm, extra=2, can_delete=True, max_num=MAX_BANDS, absolute_max=MAX_BANDS
)

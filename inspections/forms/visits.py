"""The inspection form: one page of ratings, elements, defects and files."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from assets.models.elements import Element
from assets.services.attachments import MAX_BYTES
from core.display_units import in_unit
from core.forms.base import TrackedForm
from core.forms.measures import MeasureField
from inspections.condition import RATED
from inspections.models.inspections import Defect, Inspection
from inspections.scales import Band, Scale
from inspections.services.visits import MAX_DEFECTS, Observations


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _SeveralFilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(upload) for upload in data or []]


def _value_of(band: Band) -> str:
    return band.label if band.low is None else f"{band.low:g}"


def _reading_field(scale: Scale, label: str) -> forms.Field:
    if scale.is_continuous:
        widget = forms.TextInput({"inputmode": "decimal", "placeholder": scale.expected})
        return forms.CharField(label=label, required=False, max_length=50, widget=widget)
    choices = [(_value_of(b), b.label if b.low is None else f"{b.low:g} · {b.label}") for b in scale.bands]
    return forms.ChoiceField(label=label, required=False, choices=[("", "Not rated"), *choices])


def _initial_reading(scale: Scale, value: Any) -> str:
    """The value as the scale's field spells it."""
    text = f"{value:g}" if isinstance(value, int | float) else str(value)
    by_label = {band.label.casefold(): _value_of(band) for band in scale.bands if not scale.is_continuous}
    return by_label.get(text.casefold(), text)


def _number_or_text(text: str) -> str | float:
    try:
        return float(text.replace(",", ".")) if text[-1].isdigit() else text
    except ValueError:
        return text


class VisitForm(TrackedForm):
    photos = _SeveralFilesField(
        required=False,
        widget=_SeveralFiles({"accept": "image/jpeg,image/png,image/webp"}),
        help_text=f"JPEG, PNG or WebP, up to {MAX_BYTES // 2**20} MB each.",
    )
    report = forms.FileField(label="Report (PDF)", required=False, widget=forms.FileInput({"accept": ".pdf"}))

    class Meta:
        model = Inspection
        fields = ["date", "notes"]
        help_texts = {"date": ""}

    def __init__(self, *args: Any, scale: Scale, model: Inspection | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["date"] = self.instance.date or timezone.localdate()
        recorded = model.recorded if model and model.scale == scale.key else {}
        for name in RATED:
            self.fields[name] = _reading_field(
                scale, "Whole bridge" if name == "overall" else name.capitalize()
            )
            self.initial[name] = _initial_reading(scale, recorded[name]) if name in recorded else ""
        self.fields["overall"].help_text = "Only if the parts are not rated."

    @property
    def rating_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in RATED]

    def clean(self) -> None:
        if "date" in self.changed_data:
            self.instance.date_precision = Inspection.Precision.DAY


class QuantitiesForm(forms.Form):
    """What is not fair, poor or severe is good, so the inspector types at most three numbers."""

    bound_field_class = MeasureField

    cs2 = forms.FloatField(label="Fair", min_value=0, required=False)
    cs3 = forms.FloatField(label="Poor", min_value=0, required=False)
    cs4 = forms.FloatField(label="Severe", min_value=0, required=False)
    seen = forms.BooleanField(label="Inspected", required=False)

    def __init__(
        self, data: QueryDict | None, element: Element, total: float, initial: dict[str, Any]
    ) -> None:
        super().__init__(data, initial=initial, prefix=f"element{element.pk}")
        self.element, self.total = element, total
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": f"{element}: {field.label}", "inputmode": "decimal"}
        for state in ("cs2", "cs3", "cs4"):
            self.fields[state].si_unit = element.unit  # type: ignore[attr-defined]

    def clean(self) -> None:
        damaged = sum(self.cleaned_data.get(state) or 0 for state in ("cs2", "cs3", "cs4"))
        # The page shows the total to six digits, and all of it may be typed into one state.
        if damaged > self.total * (1 + 5e-6):
            damaged, total = (in_unit(amount, self.element.unit) for amount in (damaged, self.total))
            raise forms.ValidationError(f"These add up to {damaged:g}, more than the {total:g} there is.")

    @property
    def quantities(self) -> list[float] | None:
        damaged = [self.cleaned_data[state] or 0.0 for state in ("cs2", "cs3", "cs4")]
        if sum(damaged) > self.total:
            damaged = [amount * self.total / sum(damaged) for amount in damaged]
        return [max(self.total - sum(damaged), 0.0), *damaged] if self.cleaned_data["seen"] else None


class DefectForm(forms.ModelForm[Defect]):
    class Meta:
        model = Defect
        fields = ["description", "place", "severity", "element"]

    def __init__(self, *args: Any, elements: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if elements:
            self.fields["element"] = forms.ModelChoiceField(elements, required=False, empty_label="None")
        else:
            del self.fields["element"]


DefectFormSet = forms.formset_factory(
    DefectForm, extra=0, can_delete=True, max_num=MAX_DEFECTS, absolute_max=MAX_DEFECTS, validate_max=True
)


class VisitForms:
    """The page's forms together. `model` is the inspection to start from: this one, or the last approved."""

    def __init__(
        self,
        data: QueryDict | None,
        files: MultiValueDict[str, Any] | None,
        inspection: Inspection,
        model: Inspection | None,
        scale: Scale,
    ) -> None:
        self.main = VisitForm(data, files, instance=inspection, scale=scale, model=model)
        elements = inspection.bridge.elements.all()
        is_new = inspection.pk is None
        source = (
            inspection.bridge.inspections.approved().filter(element_conditions__isnull=False).first()
            if is_new
            else inspection
        )
        known = {row.element_id: row for row in source.element_conditions.all()} if source else {}
        self.elements = []
        for element in elements:
            row = known.get(element.pk)
            initial = (
                {f"cs{state}": f"{row.quantities[state - 1]:.10g}" for state in (2, 3, 4)} if row else {}
            )
            total = sum(row.quantities) if row and not is_new else element.quantity
            self.elements.append(
                QuantitiesForm(data, element, total, initial | {"seen": bool(row) or is_new})
            )
        defects = list(model.defects.values("description", "place", "severity", "element")) if model else []
        # Unbound only: a bound row that equals its initial values would be taken as left empty.
        self.defects = DefectFormSet(
            data, prefix="defects", initial=None if data else defects, form_kwargs={"elements": elements}
        )

    def is_valid(self) -> bool:
        return all(
            [self.main.is_valid(), self.defects.is_valid(), *(form.is_valid() for form in self.elements)]
        )

    def observations(self) -> Observations:
        data = self.main.cleaned_data
        return Observations(
            readings={name: _number_or_text(data[name]) for name in RATED if data[name]},
            quantities={form.element: amounts for form in self.elements if (amounts := form.quantities)},
            defects=[
                form.instance
                for form in self.defects
                if form.has_changed() and not form.cleaned_data["DELETE"]
            ],
            uploads=[*data["photos"], *filter(None, [data["report"]])],
        )


class ReviewForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    note = forms.CharField(
        label="Note to the inspector", required=False, max_length=5_000, widget=forms.Textarea({"rows": 2})
    )

"""The forms for a ready-made limit state and for its knowledge study."""

from typing import Any

from django import forms

from core.forms.measures import MeasureField
from core.forms.numbers import NumbersField
from reliability.forms.assessments import AssessmentForm
from reliability.structures import catalogue
from reliability.structures.knowledge_study import Plan

SECTIONS = {
    "Concrete": (
        "Depths run from the compressed face. Strengths are characteristic, here and below.",
        ("L", "h", "b", "hf", "bw", "bb", "hb", "fc"),
    ),
    "Bars": ("Leave an area empty if there is no such steel.", ("As", "ds", "fy", "Asw", "delta")),
    "Bonded tendons": ("Taken together, at their centroid.", ("Ap", "dp", "dp_end", "fp", "sigma_p", "P")),
    "Actions": (
        "With no partial factors. Traffic is characteristic, with its dynamic allowance.",
        ("M_G", "N_G", "M_Q", "N_Q", "g", "q", "Q"),
    ),
}
SECTION_HINTS = {
    "hf": "Leave this and the web empty for a rectangle.",
    "Ap": "Leave it empty for a reinforced section.",
    "N_G": "Compression is positive.",
    "N_Q": "That goes with the traffic moment.",
}
GIRDER_HINTS = {
    "b": "The effective width of the slab.",
    "dp": "At midspan.",
    "delta": "Leave it empty for vertical stirrups.",
    "g": "With the girder's own weight.",
    "Q": "This girder's share of the heavy axles.",
}
GIRDER_CHECKS = {"girder-bending": "Bending at midspan", "girder-shear": "Shear at the first cracked section"}


class ReadyMadeForm(AssessmentForm):
    """A field for each input of a ready-made limit state, and one for each coefficient of variation."""

    bound_field_class = MeasureField

    years = forms.FloatField(label="Reference period (years)", initial=1, min_value=1, max_value=200)

    class Meta(AssessmentForm.Meta):
        fields = ["name", "component", "reference_rating", "target_beta", "in_ranking"]

    def __init__(self, *args: Any, limit_state: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_state, self.inputs = limit_state, catalogue.ready_made(limit_state).inputs
        if limit_state in GIRDER_CHECKS and self.instance.pk is None:
            self.fields["checks"] = forms.MultipleChoiceField(
                choices=GIRDER_CHECKS,
                initial=list(GIRDER_CHECKS),
                widget=forms.CheckboxSelectMultiple,
                help_text="Each becomes an assessment with its own β.",
            )
        hints = GIRDER_HINTS if limit_state in GIRDER_CHECKS else SECTION_HINTS
        for item in self.inputs:
            self.fields[item.name] = forms.FloatField(
                label=f"{item.label} ({item.unit})", required=False, help_text=hints.get(item.name, "")
            )
            if item.cov:
                self.fields[f"cov_{item.name}"] = _cov_field(item.label, item.cov, lowest=0)
        self.fields["cov_traffic"] = _cov_field(
            "Largest traffic load in a year", catalogue.TRAFFIC_COV, lowest=0.01
        )
        if self.instance.pk and (entered := catalogue.entered_values(self.instance.document)):
            values, covs = entered
            self.initial.update(values | {f"cov_{name}": cov for name, cov in covs.items()})
            self.initial["years"] = self.instance.reference_period_years

    def _bound(self, names: Any) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    @property
    def sections(self) -> list[tuple[str, str, list[forms.BoundField]]]:
        first = ("Assessment", "", self._bound([*self.Meta.fields[:-1], "years", "in_ranking", "checks"]))
        return [first, *((title, lede, self._bound(names)) for title, (lede, names) in SECTIONS.items())]

    @property
    def scatter(self) -> list[forms.BoundField]:
        return self._bound([name for name in self.fields if name.startswith("cov_")])

    def _values(self) -> dict[str, float]:
        given = {item.name: self.cleaned_data[item.name] for item in self.inputs}
        return {name: value for name, value in given.items() if value is not None}

    def clean(self) -> None:
        if not self.errors:
            values = catalogue.completed(self.limit_state, self._values())
            for name, fault in catalogue.faults(self.limit_state, values).items():
                self.add_error(name, f"This {fault}.")

    def documents(self) -> list[dict[str, Any]]:
        """A model for each check asked for."""
        data = self.cleaned_data
        covs = {name.removeprefix("cov_"): value for name, value in data.items() if name.startswith("cov_")}
        names = data.get("checks", [self.limit_state])
        return [catalogue.build_model(name, self._values(), covs, data["years"]) for name in names]


def _cov_field(label: str, usual: float, lowest: float) -> forms.FloatField:
    return forms.FloatField(label=label, initial=usual, min_value=lowest, max_value=0.5)


class KnowledgeStudyForm(forms.Form):
    """An empty field takes the value of `Plan`."""

    sizes = NumbersField("Numbers of tests", forms.IntegerField(), initial="3, 8, 25")
    confidences = NumbersField("Confidence levels", initial="0.5, 0.6, 0.75, 0.85, 0.95")
    error_covs = NumbersField("CoV of the measurement error", initial="0, 0.1")
    campaigns = forms.IntegerField(label="Campaigns to simulate", initial=20_000, required=False)
    seed = forms.IntegerField(initial=0, min_value=0, required=False)

    def plan(self) -> Plan:
        return Plan(**{name: value for name, value in self.cleaned_data.items() if value not in (None, [])})

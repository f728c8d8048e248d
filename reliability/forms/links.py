"""The form that links a test campaign to a variable."""

from typing import Any

from django import forms

from core.forms.base import TrackedForm
from inspections.measurement.methods import QUANTITIES
from reliability.models.links import CampaignLink
from reliability.services.links import usual_scope


class LinkForm(TrackedForm):
    target = forms.ChoiceField(label="Variable", widget=forms.Select(attrs={"wide": True}))
    field_order = ["target"]

    class Meta:
        model = CampaignLink
        fields = ["update", "scope", "factor", "offset"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        campaign = self.instance.campaign
        self.assessments = {each.pk: each for each in campaign.bridge.assessments.all()}
        usual_names = QUANTITIES[campaign.result_quantity].symbols
        groups: list[tuple[str, Any]] = [("", "Choose a variable")]
        for pk, assessment in self.assessments.items():
            variables = assessment.document["variables"]
            groups.append(
                (assessment.name, [(f"{pk}:{name}", _label(name, each)) for name, each in variables.items()])
            )
            for name in (name for name in usual_names if name in variables):
                self.initial.setdefault("target", f"{pk}:{name}")
        self.fields["target"].choices = groups  # type: ignore[attr-defined]
        self.initial["scope"] = usual_scope(campaign)
        self.fields["scope"].choices = CampaignLink.SCOPES  # type: ignore[attr-defined]

    def clean_target(self) -> str:
        pk, _, self.instance.variable = self.cleaned_data["target"].partition(":")
        self.instance.assessment = self.assessments[int(pk)]
        return self.cleaned_data["target"]


def _label(name: str, variable: dict[str, Any]) -> str:
    described = ": ".join(filter(None, (name, variable.get("description"))))
    return f"{described} ({variable['unit']})" if variable.get("unit") else described

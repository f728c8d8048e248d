"""Forms for a bridge's elements and works."""

from assets.models.elements import Element
from assets.models.works import Work
from core.forms.base import TrackedForm


class ElementForm(TrackedForm):
    class Meta:
        model = Element
        fields = ["code", "name", "component", "quantity", "unit", "unit_value", "parent_code"]


class WorkForm(TrackedForm):
    class Meta:
        model = Work
        fields = ["date", "kind", "component", "cost", "description"]

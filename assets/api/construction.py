"""Construction records and findings in the API."""

from typing import Any, cast

from rest_framework import serializers

from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.rest import BridgeIdField, TrackedSerializer, TrackedViewSet
from assets.services.construction import Entry, delete_entry, save_entry
from assets.services.construction_tables import find_element
from core.rest.views import user_of
from core.roles import Role


class EntrySerializer(TrackedSerializer):
    bridge_id = BridgeIdField()
    element = serializers.CharField(
        source="element.code", required=False, allow_null=True, max_length=30, help_text="The element's code."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if "element" in values:
            bridge = values.get("bridge") or cast(Entry, self.instance).bridge
            code = values["element"]["code"]
            values["element"] = code and find_element(list(bridge.elements.all()), code)
        return values


class ConstructionRecordSerializer(EntrySerializer):
    class Meta:
        model = ConstructionRecord
        exclude = ["bridge"]
        read_only_fields = ["report"]


class ConstructionFindingSerializer(EntrySerializer):
    class Meta:
        model = ConstructionFinding
        exclude = ["bridge"]


class EntryViewSet(TrackedViewSet):
    write_roles = (Role.ENGINEER,)

    def save(self, record: Entry) -> None:
        save_entry(record, user_of(self.request))

    def perform_destroy(self, instance: Entry) -> None:
        delete_entry(instance, user_of(self.request))


class ConstructionRecordViewSet(EntryViewSet):
    """Who built a bridge or a part of it, and what was inspected then. Inspection needs a `reference`."""

    queryset = ConstructionRecord.objects.select_related("element")
    serializer_class = ConstructionRecordSerializer


class ConstructionFindingViewSet(EntryViewSet):
    """Specified against measured values, and non-conformities."""

    queryset = ConstructionFinding.objects.select_related("element")
    serializer_class = ConstructionFindingSerializer


routes = [
    ("construction-records", ConstructionRecordViewSet),
    ("construction-findings", ConstructionFindingViewSet),
]

"""The due and overdue lists in the API."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from rest_framework import mixins, serializers, viewsets

from assets.models.bridges import Bridge
from core.request_cache import display_settings
from core.rest.views import user_of
from inspections.services import schedule


class DueSerializer(serializers.ModelSerializer[Bridge]):
    last_inspected = serializers.DateField(allow_null=True)
    due = serializers.SerializerMethodField(help_text="The first day of the month in which it is due.")

    class Meta:
        model = Bridge
        fields = ["id", "bridge_id", "name", "last_inspected", "due"]

    def get_due(self, bridge: Any) -> date | None:
        return schedule.due_date(bridge.due_month)


class DueViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Bridge]):
    """Bridges due for inspection this month or in the next three."""

    queryset = Bridge.objects.none()
    serializer_class = DueSerializer
    select = staticmethod(schedule.due_soon)

    def get_queryset(self) -> QuerySet[Bridge]:
        bridges = Bridge.objects.in_service().visible_to(user_of(self.request))
        return self.select(bridges, timezone.localdate(), display_settings())


class OverdueViewSet(DueViewSet):
    """Bridges past the month in which they were due, or never inspected."""

    select = staticmethod(schedule.overdue)


routes = [("inspections-due", DueViewSet), ("inspections-overdue", OverdueViewSet)]

"""System models and their results in the API."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.rest import BridgeIdField, TrackedSerializer, TrackedViewSet
from core.api.jobs import JobSerializer
from core.rest.views import user_of
from core.roles import Role
from reliability.models.systems import SystemModel, SystemRun
from reliability.services.systems import delete_system, save_system
from reliability.tasks.systems import queue_run


class SystemSerializer(TrackedSerializer):
    bridge_id = BridgeIdField()
    model = serializers.DictField(source="document", help_text="A model file of the kind deck or system.")

    class Meta:
        model = SystemModel
        fields = ["id", "bridge_id", "model", "states_date", "replaces_traffic", "version"]


class SystemRunSerializer(serializers.ModelSerializer[SystemRun]):
    pf_annual = serializers.FloatField(
        read_only=True, allow_null=True, help_text="What the ranking takes for this year; null if nothing."
    )

    class Meta:
        model = SystemRun
        fields = ["created", "stale", "software", "inputs", "pf_annual", "result"]


class SystemViewSet(TrackedViewSet):
    """A bridge's deck model or cut sets. Saving one queues its analysis."""

    queryset = SystemModel.objects.all()
    serializer_class = SystemSerializer
    write_roles = (Role.ENGINEER,)

    def save(self, record: SystemModel) -> None:
        save_system(record, user_of(self.request))

    def perform_destroy(self, instance: SystemModel) -> None:
        delete_system(instance, user_of(self.request))

    @extend_schema(responses=SystemRunSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: int) -> Response:
        """The last complete run; 404 until there is one."""
        return Response(SystemRunSerializer(get_object_or_404(self.get_object().runs, current=True)).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, pk: int) -> Response:
        """Analyse the model again. A run that is already waiting is returned as it is."""
        job = queue_run(self.get_object(), user_of(request))
        return Response(JobSerializer(job).data, status=status.HTTP_202_ACCEPTED)


routes = [("systems", SystemViewSet)]

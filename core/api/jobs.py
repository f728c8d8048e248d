"""Jobs in the API."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import jobs
from core.models.jobs import Job
from core.rest.views import user_of
from core.roles import Role


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = ["id", "kind", "title", "status", "progress", "message", "created", "started", "finished"]


class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Background jobs. Poll one until its status is `done`, `failed` or `cancelled`."""

    queryset = Job.objects.none()
    serializer_class = JobSerializer
    filterset_fields = ["kind", "status"]
    write_roles = (Role.VIEWER,)

    def get_queryset(self) -> QuerySet[Job]:
        return Job.objects.visible_to(user_of(self.request))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a job of your own; an administrator may cancel any."""
        jobs.cancel(self.get_object(), user_of(request))
        return Response(JobSerializer(self.get_object()).data)


routes = [("jobs", JobViewSet)]

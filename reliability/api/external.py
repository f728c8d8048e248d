"""The exchange of points with the engineer's own program, in the API."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.rest import BridgeRecordViewSet
from core.rest.views import user_of
from core.roles import Role
from reliability.engine.kriging.learning import MAX_POINTS
from reliability.models.assessments import Assessment
from reliability.services import external


def _points(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(child=serializers.FloatField()), **options)


class ExternalStandingSerializer(serializers.Serializer[Any]):
    status = serializers.CharField(help_text="waiting, working, settled or stopped.")
    runs = serializers.IntegerField(help_text="How many results are stored.")
    points = _points(help_text="To run next, while the status is waiting.")
    rounds = serializers.ListField(child=serializers.DictField(), help_text="β after each round.")


class ExternalResultsSerializer(serializers.Serializer[Any]):
    runs = _points(min_length=1, max_length=MAX_POINTS, help_text="Each has every variable, and the margin.")


class ExternalModelViewSet(BridgeRecordViewSet):
    """Assessments of the kind "external", by the assessment's id. Create them under `assessments`."""

    queryset = Assessment.objects.all()
    serializer_class = ExternalStandingSerializer
    write_roles = (Role.ENGINEER,)

    def get_object(self) -> Assessment:
        assessment = super().get_object()
        if not external.is_external(assessment):
            raise Http404("This assessment is not an external model.")
        return assessment

    def retrieve(self, request: Request, pk: int) -> Response:
        """The points to run next."""
        return Response(ExternalStandingSerializer(external.standing(self.get_object())).data)

    @extend_schema(request=ExternalResultsSerializer, responses={202: ExternalStandingSerializer})
    @action(detail=True, methods=["post"])
    def results(self, request: Request, pk: int) -> Response:
        """Add results, and queue the next round. Then read the model until its status is no longer working."""
        assessment, sent = self.get_object(), ExternalResultsSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        external.add_runs(assessment, sent.validated_data["runs"], user_of(request))
        return Response(
            ExternalStandingSerializer(external.standing(assessment)).data, status.HTTP_202_ACCEPTED
        )


routes = [("external-models", ExternalModelViewSet)]

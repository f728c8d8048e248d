"""Test campaigns in the API."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from assets.rest import BridgeIdField, TrackedSerializer, TrackedViewSet
from core.rest.views import user_of
from core.roles import Role
from core.strict_json import plain
from inspections.measurement.budget import STATED_AS
from inspections.measurement.estimates import USUAL_CONFIDENCE
from inspections.models.campaigns import Campaign
from inspections.services.campaign_findings import findings
from inspections.services.campaigns import (
    MAX_PARTS,
    MAX_POSITION_LENGTH,
    MAX_READINGS,
    delete_campaign,
    save_campaign,
)


class ReadingSerializer(serializers.Serializer[Any]):
    position = serializers.CharField(max_length=MAX_POSITION_LENGTH, allow_blank=True, default="")
    value = serializers.FloatField()


class UncertaintyPartSerializer(serializers.Serializer[Any]):
    value = serializers.FloatField(min_value=0, max_value=1e12)
    stated_as = serializers.ChoiceField(list(STATED_AS.items()), default="standard")
    sensitivity = serializers.FloatField(min_value=-1e12, max_value=1e12, default=1.0)
    description = serializers.CharField(max_length=100)


class CampaignSerializer(TrackedSerializer):
    bridge_id = BridgeIdField()
    readings = serializers.ListField(child=ReadingSerializer(), max_length=MAX_READINGS)
    other_uncertainties = serializers.ListField(
        child=UncertaintyPartSerializer(), max_length=MAX_PARTS, required=False
    )

    class Meta:
        model = Campaign
        exclude = ["bridge"]
        read_only_fields = ["report"]
        validators: list[Any] = []  # the service says which campaign is already there

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A PATCH makes nested keys optional too, but a list is always replaced whole."""
        for name, row in (
            ("readings", ReadingSerializer),
            ("other_uncertainties", UncertaintyPartSerializer),
        ):
            if self.partial and name in attrs:
                attrs[name] = row(many=True).run_validation(attrs[name])
        return attrs


class ReportSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class CampaignViewSet(TrackedViewSet):
    """Material tests and NDT. Saving one analyses the bridge's assessments again."""

    queryset = Campaign.objects.all()
    serializer_class = CampaignSerializer
    write_roles = (Role.INSPECTOR,)

    def save(self, record: Campaign) -> None:
        save_campaign(record, user_of(self.request))

    def perform_destroy(self, instance: Campaign) -> None:
        delete_campaign(instance, user_of(self.request))

    @extend_schema(parameters=[OpenApiParameter("confidence", float)], responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, pk: int) -> Response:
        """The mean, its uncertainty budget, and characteristic and mean values at a confidence."""
        confidence = serializers.FloatField().run_validation(request.GET.get("confidence", USUAL_CONFIDENCE))
        return Response(plain(findings(self.get_object(), confidence)))

    @extend_schema(request=ReportSerializer, responses=CampaignSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def report(self, request: Request, pk: int) -> Response:
        """Attach the report, a PDF or a picture."""
        campaign, sent = self.get_object(), ReportSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        save_campaign(campaign, user_of(request), report=sent.validated_data["file"])
        return Response(self.get_serializer(campaign).data)


routes = [("tests", CampaignViewSet)]

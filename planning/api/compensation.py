"""Compensation in the API: stored cases, and a calculation that stores nothing."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assets.models.bridges import visible
from assets.rest import TrackedSerializer, TrackedViewSet
from core.errors import InputError
from core.rest.parsers import JSONParser
from core.rest.views import user_of
from core.roles import Role
from core.tables import XLSX_TYPE
from planning.compensation_report import Report, download_report
from planning.economics.compensation import assess_compensation
from planning.economics.compensation_case import Case
from planning.economics.compensation_result import Compensation
from planning.forms.compensation import TERMS
from planning.models.compensation import CompensationCase
from planning.services import compensation as service
from reliability.modelfiles import validate
from reliability.models.piers import BridgePier

_EXPORTS = ("html", "xlsx")


class _PierField(serializers.PrimaryKeyRelatedField[BridgePier]):
    def get_queryset(self) -> QuerySet[BridgePier]:
        return visible(BridgePier.objects.all(), user_of(self.context["request"]))


@extend_schema_field(Case)  # type: ignore[arg-type]
class _InputsField(serializers.JSONField):
    pass


@extend_schema_field(Compensation)  # type: ignore[arg-type]
class _ResultField(serializers.JSONField):
    pass


class CompensationCaseSerializer(TrackedSerializer):
    bridge_id = serializers.CharField(source="bridge.bridge_id", read_only=True)
    pier = _PierField(pk_field=serializers.IntegerField(min_value=1, max_value=2**62), allow_null=True)
    prepared_by = serializers.CharField(read_only=True, allow_null=True)
    reviewed_by = serializers.CharField(read_only=True, allow_null=True)
    inputs = _InputsField(source="run.inputs", read_only=True)
    result = _ResultField(source="run.result", read_only=True)

    class Meta:
        model = CompensationCase
        read_only_fields = ["status", "calculated", "reviewed", "review_note"]
        fields = [
            *("id", "version", "bridge_id", "pier", *TERMS),
            *("prepared_by", "reviewed_by", *read_only_fields, "inputs", "result"),
        ]

    def validate_pier(self, pier: BridgePier | None) -> BridgePier:
        if pier is None or (self.instance and self.instance.bridge_id != pier.bridge_id):
            raise serializers.ValidationError("Name a pier of the case's bridge.")
        return pier

    def unsaved(self) -> CompensationCase:
        case = super().unsaved()
        if self.instance is None:
            case.bridge = case.pier.bridge
            case.strength_unit = self.validated_data.get("strength_unit", case.pier.strength_unit)
        return case


class CompensationReviewSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="Of the case as the planner read it.")
    note = serializers.CharField(default="", allow_blank=True, max_length=5000)


class CompensationCaseViewSet(TrackedViewSet):
    """Any save, even an empty PATCH, calculates the case on today's records. An approved case is frozen."""

    queryset: QuerySet[Any] = CompensationCase.objects.select_related("run", "prepared_by", "reviewed_by")
    serializer_class = CompensationCaseSerializer
    write_roles = (Role.ENGINEER, Role.PLANNER)

    def save(self, record: CompensationCase) -> None:
        service.save_case(record, user_of(self.request))

    def perform_destroy(self, instance: CompensationCase) -> None:
        service.delete_case(instance, user_of(self.request))

    def _review(self, request: Request, approve: bool) -> Response:
        case, review = self.get_object(), CompensationReviewSerializer(data=request.data)
        review.is_valid(raise_exception=True)
        case.version = review.validated_data["version"]
        service.review_case(case, user_of(request), approve, review.validated_data["note"])
        return Response(self.get_serializer(case).data)

    def _download(self, kind: str) -> HttpResponseBase:
        case = self.get_object()
        return download_report(service.report_of(case), f"compensation-{case.pk}", kind)

    @extend_schema(request=CompensationReviewSerializer)
    @action(detail=True, methods=["post"], write_roles=(Role.PLANNER,))
    def approve(self, request: Request, pk: int) -> Response:
        """Approve and freeze the case. For planners."""
        return self._review(request, approve=True)

    @extend_schema(request=CompensationReviewSerializer)
    @action(detail=True, methods=["post"], url_path="return", write_roles=(Role.PLANNER,))
    def send_back(self, request: Request, pk: int) -> Response:
        """Return the case, with a note that says why. For planners."""
        return self._review(request, approve=False)

    @extend_schema(responses={(200, "text/html"): OpenApiTypes.BINARY})
    @action(detail=True)
    def report(self, request: Request, pk: int) -> HttpResponseBase:
        """The print-ready report, as one file."""
        return self._download("html")

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True)
    def workbook(self, request: Request, pk: int) -> HttpResponseBase:
        return self._download("xlsx")


class CompensationView(APIView):
    parser_classes = [JSONParser]
    write_roles = (Role.VIEWER,)

    @extend_schema(
        request=Case,
        responses=Compensation,
        parameters=[
            OpenApiParameter("export", enum=_EXPORTS, description="The report or the workbook instead.")
        ],
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Calculate a model file, as `betaspan compensation` does. Nothing is stored."""
        export = request.query_params.get("export")
        if export and export not in _EXPORTS:
            raise InputError(f"export is {' or '.join(_EXPORTS)}.")
        case = validate(Case, request.data)
        report = Report(case, assess_compensation(case), settings.VERSION)
        return (
            download_report(report, "compensation", export)
            if export
            else Response(report.result.model_dump())
        )


routes = [("compensation-cases", CompensationCaseViewSet)]
urlpatterns = [path("compensation/", CompensationView.as_view(), name="api-compensation")]

"""Condition scales in the API."""

from typing import Any

from rest_framework import serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core.rest.views import user_of
from core.roles import Role, require_whole_network
from inspections.models.scales import OwnScale
from inspections.services.scales import all_scales, save_scale


class BandSerializer(serializers.Serializer[Any]):
    label = serializers.CharField(max_length=50)  # type: ignore[assignment]
    rating = serializers.IntegerField(min_value=0, max_value=9)
    low = serializers.FloatField(allow_null=True, default=None, min_value=-1e9, max_value=1e9)
    high = serializers.FloatField(allow_null=True, default=None, min_value=-1e9, max_value=1e9)


class ScaleSerializer(serializers.Serializer[Any]):
    key = serializers.SlugField(max_length=50)
    name = serializers.CharField(max_length=100)
    bands = BandSerializer(many=True)


class ScaleViewSet(viewsets.ViewSet):
    """The built-in condition scales and your own. Posting a key that exists replaces that scale."""

    serializer_class = ScaleSerializer
    write_roles = (Role.ENGINEER,)

    def list(self, request: Request) -> Response:
        return Response(ScaleSerializer(all_scales().values(), many=True).data)

    def create(self, request: Request) -> Response:
        require_whole_network(request.user)
        sent = ScaleSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        key = sent.validated_data["key"]
        own = OwnScale.objects.filter(key=key).first() or OwnScale(key=key)
        own.name, own.bands = sent.validated_data["name"], sent.validated_data["bands"]
        save_scale(own, user_of(request))
        return Response(sent.data, status=status.HTTP_201_CREATED)


routes = [("scales", ScaleViewSet)]

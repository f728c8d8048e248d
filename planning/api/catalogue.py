"""The catalogue of actions in the API."""

from collections.abc import Collection
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from rest_framework import exceptions, serializers, viewsets

from assets.rest import TrackedSerializer
from core.rest.views import user_of
from core.roles import Role, require_whole_network
from planning.models.catalogue import CatalogueEntry
from planning.services import catalogue

Record = TypeVar("Record", bound=models.Model)


def cleaned(record: Record, exclude: Collection[str] = ()) -> Record:
    """The record, if it passes the checks that its form would make."""
    try:
        record.full_clean(exclude, validate_unique=False)
    except ValidationError as error:
        raise serializers.ValidationError(serializers.as_serializer_error(error)) from error
    return record


class ActionSerializer(TrackedSerializer):
    class Meta:
        model = CatalogueEntry
        exclude = ["id"]

    def validate_name(self, name: str) -> str:
        if self.instance and name != self.instance.name:
            raise serializers.ValidationError("An action's name cannot change.")
        if not self.instance and name in catalogue.DEFAULTS:
            raise serializers.ValidationError("An action with this name exists already.")
        return name


class ActionViewSet(viewsets.ModelViewSet[CatalogueEntry]):
    """What can be done to a bridge. Deleting a shipped action puts it back as it was."""

    queryset = CatalogueEntry.objects.none()
    serializer_class = ActionSerializer
    lookup_field = "name"
    filter_backends = ()
    pagination_class = None
    write_roles = (Role.PLANNER, Role.ENGINEER)

    def get_queryset(self) -> Any:
        return list(catalogue.entries().values())

    def get_object(self) -> CatalogueEntry:
        if entry := catalogue.entries().get(self.kwargs["name"]):
            return entry
        raise exceptions.NotFound("There is no such action.")

    def perform_create(self, serializer: Any) -> None:
        require_whole_network(self.request.user)
        serializer.instance = cleaned(serializer.unsaved())
        catalogue.save(serializer.instance, user_of(self.request))

    def perform_update(self, serializer: Any) -> None:
        self.perform_create(serializer)

    def perform_destroy(self, instance: CatalogueEntry) -> None:
        require_whole_network(self.request.user)
        catalogue.remove(instance, user_of(self.request))


routes = [("actions", ActionViewSet)]

"""Roles in the API."""

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from core.roles import Role, require, require_whole_network


class RolePermission(BasePermission):
    """Whoever is signed in may read. Writing needs one of the view's `write_roles`, by default administrator.

    A view with `whole_network = True` is closed to accounts limited to a region or an owner.
    """

    def has_permission(self, request: Request, view: object) -> bool:
        if not request.user.is_authenticated:
            return False
        if request.method not in SAFE_METHODS:
            require(request.user, *getattr(view, "write_roles", (Role.ADMINISTRATOR,)))
        if getattr(view, "whole_network", False):
            require_whole_network(request.user)
        return True

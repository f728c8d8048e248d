"""Typed access to the caller."""

from typing import cast

from rest_framework.request import Request

from core.models.accounts import User


def user_of(request: Request) -> User:
    """The caller, whom `RolePermission` has already found to be signed in."""
    return cast(User, request.user)

"""Who may do what. Everyone who is signed in may read."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest

View = TypeVar("View", bound=Callable[..., Any])


class Role(models.TextChoices):
    VIEWER = "viewer"
    INSPECTOR = "inspector"
    ENGINEER = "engineer"
    PLANNER = "planner"
    ADMINISTRATOR = "administrator"


ACTS_AS: dict[str, set[str]] = {
    Role.VIEWER: {Role.VIEWER},
    Role.INSPECTOR: {Role.VIEWER, Role.INSPECTOR},
    Role.ENGINEER: {Role.VIEWER, Role.INSPECTOR, Role.ENGINEER},
    Role.PLANNER: {Role.VIEWER, Role.PLANNER},
    Role.ADMINISTRATOR: set(Role),
}


def require(user: Any, *roles: Role) -> None:
    """Refuse unless the user may act in one of the roles."""
    if not any(role in user.can for role in roles):
        raise PermissionDenied(f"This needs the role of {' or '.join(roles)}.")


def require_whole_network(user: Any) -> None:
    if user.is_limited:
        raise PermissionDenied(
            "This concerns the whole network, and your account is limited to a part of it."
        )


def requires(*roles: Role, whole_network: bool = False) -> Callable[[View], View]:
    """Limit a view to users who may act in one of the roles and, if asked, who see every bridge."""

    def check(user: Any) -> None:
        require(user, *roles)
        if whole_network:
            require_whole_network(user)

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            check(request.user)
            return view(request, *args, **kwargs)

        guarded.check = check  # type: ignore[attr-defined]
        return cast(View, guarded)

    return decorate


def may_open(view: Callable[..., Any], user: Any) -> bool:
    """Whether `requires` would let the user through."""
    if user.is_authenticated and hasattr(view, "check"):
        try:
            view.check(user)
        except PermissionDenied:
            return False
    return user.is_authenticated

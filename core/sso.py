"""Single sign-on by OpenID Connect. It lets in only those for whom an administrator has made an account."""

from functools import cache
from typing import Any

import requests
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from jwt import PyJWTError
from mozilla_django_oidc import auth, views

from core.errors import InputError

_ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}


@cache
def _discovered(issuer: str) -> dict[str, str]:
    try:
        response = requests.get(
            f"{issuer.rstrip('/')}/.well-known/openid-configuration", timeout=settings.OIDC_TIMEOUT
        )
        response.raise_for_status()
        return {setting: response.json()[key] for setting, key in _ENDPOINTS.items()}
    except (requests.RequestException, KeyError) as error:
        raise InputError(
            "The single sign-on provider does not answer as it should. Try again later."
        ) from error


def _setting(name: str, *default: Any) -> Any:
    return (
        _discovered(settings.OIDC_ISSUER)[name] if name in _ENDPOINTS else getattr(settings, name, *default)
    )


class Backend(auth.OIDCAuthenticationBackend):
    get_settings = staticmethod(_setting)

    def __init__(self) -> None:
        """Django makes a backend for every request. The provider is asked only once somebody signs in with it."""

    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> Any:
        if "nonce" not in credentials:
            return None
        super().__init__()
        try:
            return super().authenticate(request, **credentials)
        except (requests.RequestException, PyJWTError, SuspiciousOperation):
            return None

    def verify_token(self, token: str, **expected: Any) -> dict[str, Any]:
        """Adds the checks of issuer and audience that OpenID Connect Core, 3.1.3.7, asks for."""
        claims: dict[str, Any] = super().verify_token(token, **expected)
        audience = claims.get("aud")
        for_us = settings.OIDC_RP_CLIENT_ID in (audience if isinstance(audience, list) else [audience])
        if not for_us or str(claims.get("iss")).rstrip("/") != settings.OIDC_ISSUER.rstrip("/"):
            raise SuspiciousOperation("The token is from another issuer, or for another client.")
        return claims

    def verify_claims(self, claims: dict[str, Any]) -> bool:
        return bool(claims.get("email")) and claims.get("email_verified") not in (False, "false")

    def get_user(self, user_id: int) -> Any:
        return auth.ModelBackend().get_user(
            user_id
        )  # which, unlike the library's, refuses an inactive account


class StartView(views.OIDCAuthenticationRequestView):
    get_settings = staticmethod(_setting)


class CallbackView(views.OIDCAuthenticationCallbackView):
    def login_failure(self) -> HttpResponse:
        messages.error(self.request, "Single sign-on failed, or no active account has your email address.")
        return redirect("sign-in")

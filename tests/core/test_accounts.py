import re

import pytest
from django.conf import settings
from rest_framework.test import APIClient

from core.models.accounts import ApiToken, User

pytestmark = pytest.mark.django_db
PASSWORD = "a long test passphrase"


def test_health_needs_no_sign_in_and_pages_do(client):
    assert client.get("/health/").status_code == 200
    assert client.get("/jobs/").url == "/sign-in/?next=/jobs/"
    assert client.get("/api/v1/jobs/").status_code == 401


def test_debug_is_off_and_the_key_is_generated():
    assert not settings.DEBUG
    assert (settings.HOME / "secret-key").read_text() == settings.SECRET_KEY
    assert len(settings.SECRET_KEY) > 50


def test_five_wrong_passwords_lock_out_the_right_one(client):
    User.objects.create_user("someone", password=PASSWORD)
    assert client.post("/sign-in/", {"username": "someone", "password": PASSWORD}).status_code == 302
    client.post("/sign-out/")
    for _ in range(5):
        client.post("/sign-in/", {"username": "someone", "password": "wrong"})
    assert client.post("/sign-in/", {"username": "someone", "password": PASSWORD}).status_code == 429


def test_a_token_is_shown_once_and_works_until_revoked(client_as):
    page = client_as("viewer")
    key = re.search(r'id="new-token">([^<]+)', page.post("/account/", {"name": "GIS"}).text)[1]
    api = APIClient(HTTP_AUTHORIZATION=f"Token {key}")
    assert api.get("/api/v1/jobs/").status_code == 200
    assert key not in page.get("/account/").text
    assert key not in str(list(ApiToken.objects.values()))
    page.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert api.get("/api/v1/jobs/").status_code == 401


def test_only_an_administrator_adds_users(client_as):
    new = {
        "username": "north",
        "role": "inspector",
        "region": "North",
        "new_password": PASSWORD,
        "is_active": "on",
    }
    assert client_as("engineer").post("/users/add/", new).status_code == 403
    assert "too short" in client_as("administrator").post("/users/add/", new | {"new_password": "abc"}).text
    assert client_as("administrator").post("/users/add/", new).status_code == 302
    user = User.objects.get(username="north")
    assert user.check_password(PASSWORD)
    assert user.can == {"viewer", "inspector"}


def test_an_administrator_cannot_demote_themselves(client_as, user_as):
    me = user_as("administrator")
    client_as("administrator").post(f"/users/{me.pk}/", {"username": me.username, "role": "viewer"})
    me.refresh_from_db()
    assert (me.role, me.is_active) == ("administrator", True)

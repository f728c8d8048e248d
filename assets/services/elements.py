"""Saving a bridge's elements."""

from django.db import transaction
from django.db.models import ProtectedError, RestrictedError

from assets.models.elements import Element
from core import evidence
from core.errors import InputError
from core.models.accounts import User


@transaction.atomic
def save_element(element: Element, user: User | None) -> None:
    same = element.bridge.elements.filter(code=element.code, parent_code=element.parent_code)
    if same.exclude(pk=element.pk).exists():
        raise InputError(f"This bridge already has an element {element.code}.")
    evidence.save(element, user, kind="inventory")


@transaction.atomic
def delete_element(element: Element, user: User | None) -> None:
    try:
        evidence.delete(element, user, kind="inventory")
    except (ProtectedError, RestrictedError) as error:
        raise InputError(f"Element {element} has inspections or other records, so it is kept.") from error

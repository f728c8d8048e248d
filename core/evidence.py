"""Announcing that something a stored result rests on has changed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from django.db import transaction

from core.discovery import Hook
from core.models.accounts import User
from core.models.history import Tracked
from core.services import history


@dataclass(frozen=True)
class Evidence:
    bridges: Collection[int] | None
    """Primary keys; None for the whole network."""
    user: User | None
    kind: str
    """Such as "inventory", "inspection", "assumptions" or "result"."""


listeners: Hook[Callable[[Evidence], None]] = Hook()


def changed(bridges: Collection[int] | None, user: User | None, kind: str) -> None:
    """Let the higher apps mark their results stale and queue new runs. Call it from a service, after saving."""
    for listener in listeners:
        listener(Evidence(bridges, user, kind))


@transaction.atomic
def save(record: Tracked, user: User | None, kind: str) -> None:
    """`history.save`, announcing a change for the record's bridge or, where it has none, for the network."""
    if history.save(record, user):
        changed(_bridges_of(record), user, kind)


@transaction.atomic
def delete(record: Tracked, user: User | None, kind: str) -> None:
    bridges = _bridges_of(record)
    history.delete(record, user)
    changed(bridges, user, kind)


def _bridges_of(record: Tracked) -> list[int] | None:
    return [record.subject] if record.subject else None

"""Announcing that something a stored result rests on has changed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from core.discovery import Hook
from core.models.accounts import User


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

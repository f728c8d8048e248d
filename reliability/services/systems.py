"""Giving a bridge a system model, and taking it away."""

from django.db import IntegrityError, transaction
from django.utils import timezone

from assets.models.bridges import Bridge
from core import evidence
from core.errors import InputError
from core.models.accounts import User
from core.services import history
from reliability.models.systems import SystemModel
from reliability.services.system_elements import Inspected
from reliability.services.system_runs import context_of, parse_system
from reliability.tasks.systems import queue_run

EARLIEST_YEAR = 1900


def system_of(bridge: Bridge) -> SystemModel:
    """The bridge's model, or a blank one that is not yet saved."""
    return SystemModel.objects.filter(bridge=bridge).first() or SystemModel(bridge=bridge, document={})


def save_system(system: SystemModel, user: User | None, source: str = "") -> None:
    """Checks the model against its bridge, stores it and queues its analysis. A bad model stores nothing."""
    if system.states_date > timezone.localdate() or system.states_date.year < EARLIEST_YEAR:
        raise InputError(f"The date of the stated conditions must lie between {EARLIEST_YEAR} and today.")
    model = parse_system(system.document)
    model.forecast(context_of(system, Inspected(system.bridge)))
    system.document = model.document()
    try:
        with transaction.atomic():
            changed = history.save(system, user, source)
            if changed or not system.runs.filter(current=True, stale=False).exists():
                queue_run(system, user)
    except IntegrityError:
        raise history.EditConflict("The bridge has a system model already. Change that one.") from None


def delete_system(system: SystemModel, user: User | None) -> None:
    """The bridge goes back to the best level that it has left."""
    evidence.delete(system, user, kind="result")

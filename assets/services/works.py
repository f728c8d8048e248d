"""Recording works done."""

from django.db import transaction
from django.utils import timezone

from assets.models.works import Work
from core import evidence
from core.errors import InputError
from core.models.accounts import User
from core.services import history


@transaction.atomic
def save_work(work: Work, user: User | None) -> None:
    if work.date > timezone.localdate():
        raise InputError("Work is recorded once it is finished, so its date cannot be in the future.")
    if history.save(work, user):
        evidence.changed([work.bridge_id], user, kind="work")


@transaction.atomic
def delete_work(work: Work, user: User | None) -> None:
    history.delete(work, user)
    evidence.changed([work.bridge_id], user, kind="work")

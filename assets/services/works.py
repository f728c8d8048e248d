"""Recording works done."""

from django.db import transaction
from django.utils import timezone

from assets.models.works import Work
from core import evidence
from core.errors import InputError
from core.models.accounts import User


@transaction.atomic
def save_work(work: Work, user: User | None) -> None:
    if work.date > timezone.localdate():
        raise InputError("Work is recorded once it is finished, so its date cannot be in the future.")
    evidence.save(work, user, kind="work")


def delete_work(work: Work, user: User | None) -> None:
    evidence.delete(work, user, kind="work")

"""Recording an inspection, and its way from draft to approval."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from assets.models.attachments import Attachment
from assets.models.elements import Element
from assets.services.attachments import attach_all
from core import evidence
from core.errors import InputError, did_you_mean
from core.models.accounts import User
from core.roles import Role, require
from core.services import history
from inspections.condition import RATED
from inspections.models.inspections import Defect, ElementCondition, Inspection
from inspections.scales import NBI
from inspections.services.scales import get_scale

Status = Inspection.Status
MAX_DEFECTS = 200
MAX_ATTACHMENTS = 60
QUANTITY_TOLERANCE = 0.005


@dataclass(frozen=True)
class Observations:
    """What a visit found. None leaves that part as it is stored."""

    readings: Mapping[str, str | float] | None = None
    """By component, on the inspection's scale."""
    quantities: Mapping[Element, Sequence[float]] | None = None
    defects: Sequence[Defect] | None = None
    uploads: Sequence[UploadedFile] = ()


def may_edit(inspection: Inspection, user: User) -> bool:
    """An engineer may correct any inspection; an inspector their own, until it is submitted."""
    own = inspection.pk is None or inspection.inspector_id in (user.pk, None)
    unsubmitted = inspection.status in (Status.DRAFT, Status.RETURNED)
    return Role.ENGINEER in user.can or (Role.INSPECTOR in user.can and own and unsubmitted)


def require_editable(inspection: Inspection, user: User) -> None:
    if not may_edit(inspection, user):
        raise PermissionDenied(
            "Only an engineer can change an inspection that is submitted, or is somebody else's."
        )


@transaction.atomic
def save_inspection(
    inspection: Inspection, found: Observations, user: User, and_submit: bool = False
) -> None:
    require_editable(inspection, user)
    _check_date(inspection)
    if found.readings is not None:
        _set_ratings(inspection, found.readings)
    if inspection.pk is None:
        inspection.inspector = user
    changed = history.save(inspection, user)
    parts_changed = _save_quantities(inspection, found.quantities, user) | _save_defects(
        inspection, found.defects, user
    )
    if parts_changed and not changed:  # so that another open form notices
        inspection.version += 1
        inspection.save(update_fields=["version"])
    if inspection.status in (Status.SUBMITTED, Status.APPROVED):
        _check_complete(inspection)
    elif and_submit:
        submit(inspection, user)
    if inspection.status == Status.APPROVED and (changed or parts_changed):
        evidence.changed([inspection.bridge_id], user, kind="inspection")
    if inspection.attachments.count() + len(found.uploads) > MAX_ATTACHMENTS:
        raise InputError(f"An inspection holds at most {MAX_ATTACHMENTS} photos and reports.")
    inspection.attachments.add(*attach_all(inspection.bridge, found.uploads, user))


@transaction.atomic
def submit(inspection: Inspection, user: User) -> None:
    require_editable(inspection, user)
    _check_complete(inspection)
    _move(inspection, (Status.DRAFT, Status.RETURNED), Status.SUBMITTED, user)


@transaction.atomic
def review(inspection: Inspection, user: User, approve: bool, note: str = "") -> None:
    """Approve, which queues a new ranking, or return to the inspector."""
    require(user, Role.ENGINEER)
    if not approve and not note.strip():
        raise InputError("Say what the inspector should change.")
    inspection.reviewer, inspection.review_note = user, note.strip()
    _move(inspection, (Status.SUBMITTED,), Status.APPROVED if approve else Status.RETURNED, user)
    if approve:
        evidence.changed([inspection.bridge_id], user, kind="inspection")


@transaction.atomic
def delete_inspection(inspection: Inspection, user: User) -> None:
    require_editable(inspection, user)
    for part in [*inspection.element_conditions.all(), *inspection.defects.all()]:
        history.delete(part, user)
    for attachment in inspection.attachments.all():
        remove_attachment(inspection, attachment, user)
    history.delete(inspection, user)
    if inspection.status == Status.APPROVED:
        evidence.changed([inspection.bridge_id], user, kind="inspection")


@transaction.atomic
def remove_attachment(inspection: Inspection, attachment: Attachment, user: User) -> None:
    require_editable(inspection, user)
    history.note(inspection, user, field="attachments", old=attachment.name, new="removed")
    attachment.delete()
    transaction.on_commit(lambda: attachment.file.delete(save=False))


def _move(inspection: Inspection, allowed_from: Sequence[str], status: str, user: User) -> None:
    if inspection.status not in allowed_from:
        raise InputError(f"This inspection is {inspection.status}, so it cannot be {status} now.")
    inspection.status = status
    history.save(inspection, user)


def _check_date(inspection: Inspection) -> None:
    if inspection.date_precision != Inspection.Precision.DAY:
        by_year = inspection.date_precision == Inspection.Precision.YEAR
        inspection.date = inspection.date.replace(day=1, month=1 if by_year else inspection.date.month)
    # One day of grace, for an inspector in a time zone ahead of the server's.
    if (inspection.date - timezone.localdate()).days > 1:
        raise InputError("The date of the inspection is in the future.")
    same_date = inspection.bridge.inspections.filter(
        date=inspection.date, date_precision=inspection.date_precision
    )
    if twin := same_date.exclude(pk=inspection.pk).first():
        raise InputError(
            f"This bridge already has an inspection of {twin.date_text} ({twin.status}). Edit that one."
        )


def _check_complete(inspection: Inspection) -> None:
    if not inspection.ratings and not inspection.element_conditions.exists():
        raise InputError("Give at least one rating, or the condition of an element.")


def _set_ratings(inspection: Inspection, readings: Mapping[str, str | float]) -> None:
    scale = get_scale(inspection.scale)
    for name in readings.keys() - set(RATED):
        raise InputError(f"'{name}' is not a component.{did_you_mean(name, RATED)}")
    for name in RATED:
        try:
            setattr(inspection, name, scale.rating(readings[name]) if name in readings else None)
        except InputError as error:
            raise InputError(f"{name.capitalize()}: {error}") from None
    inspection.readings = None if scale is NBI else dict(readings)


def _save_quantities(
    inspection: Inspection, quantities: Mapping[Element, Sequence[float]] | None, user: User
) -> bool:
    if quantities is None:
        return False
    stored = {row.element_id: row for row in inspection.element_conditions.all()}
    changed = False
    for element, amounts in quantities.items():
        row = stored.pop(element.pk, None) or ElementCondition(inspection=inspection, element=element)
        if element.bridge_id != inspection.bridge_id:
            raise InputError(f"Element {element.pk} is not on this bridge.")
        # An earlier visit may have seen another total, before the element was widened or measured again.
        totals = [element.quantity, sum(row.quantities)] if row.pk else [element.quantity]
        if not any(math.isclose(sum(amounts), total, rel_tol=QUANTITY_TOLERANCE) for total in totals):
            raise InputError(
                f"Element {element}: the states add up to {sum(amounts):g}, not to {element.quantity:g}."
            )
        row.cs1, row.cs2, row.cs3, row.cs4 = amounts
        changed |= history.save(row, user)
    for row in stored.values():
        history.delete(row, user)
    return changed or bool(stored)


def _save_defects(inspection: Inspection, defects: Sequence[Defect] | None, user: User) -> bool:
    if defects is None:
        return False
    if len(defects) > MAX_DEFECTS:
        raise InputError(f"An inspection holds at most {MAX_DEFECTS} defects.")
    stored = list(inspection.defects.all())
    changed = False
    for defect in defects:
        if defect.element and defect.element.bridge_id != inspection.bridge_id:
            raise InputError(f"Element {defect.element.pk} is not on this bridge.")
        if same := next((old for old in stored if _content(old) == _content(defect)), None):
            stored.remove(same)
        else:
            defect.inspection = inspection
            changed |= history.save(defect, user)
    for old in stored:
        history.delete(old, user)
    return changed or bool(stored)


def _content(defect: Defect) -> tuple[object, ...]:
    return defect.element_id, defect.description, defect.place, defect.severity

"""Checking and saving construction-quality records."""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from assets.models.bridges import Bridge
from assets.models.construction import (
    QUANTITY_UNITS,
    ConstructionFinding,
    ConstructionRecord,
    Grouting,
    Nonconformity,
)
from core import evidence
from core.errors import InputError
from core.models.accounts import User
from core.units import convert

Entry = ConstructionRecord | ConstructionFinding

# A value outside these is taken for a mistake in the unit.
PLAUSIBLE_RATIO = (0.1, 3.0)
PLAUSIBLE_SPECIFIED = {
    "reinforcement": (10, 1e6),
    "depth": (30, 2e4),
    "width": (50, 1e5),
    "strength": (5, 200),
}
# The fields that tell one entry from another. A file loaded again finds its entries by them.
IDENTITY = {
    ConstructionRecord: ("bridge_id", "component", "element_id", "reference"),
    ConstructionFinding: ("bridge_id", "component", "element_id", "quantity", "location"),
}


def faults(entry: Entry) -> Iterator[tuple[str, str]]:
    """Each field that cannot be stored as it is, with the reason."""
    if entry.date and entry.date > timezone.localdate():
        yield "date", f"The date, {entry.date}, is in the future."
    if entry.element and entry.element.bridge_id != entry.bridge_id:
        yield "element", "The element belongs to another bridge."
    elif entry.element and entry.component and entry.element.component not in ("", entry.component):
        yield "element", f"The element is part of the {entry.element.component}, not the {entry.component}."
    if isinstance(entry, ConstructionFinding):
        yield from _finding_faults(entry)
        return
    claims = (
        entry.inspected
        or entry.as_built_drawings
        or entry.grouting in (Grouting.VERIFIED, Grouting.REGROUTED)
    )
    if claims and not (entry.reference or entry.report):
        yield "reference", "Name the document that shows this, or attach it."
    if not (claims or entry.grouting or entry.contractor or entry.supplier or entry.notes or entry.report):
        yield "notes", "The record says nothing. Give what was inspected, who built the bridge, or a note."


def _finding_faults(finding: ConstructionFinding) -> Iterator[tuple[str, str]]:
    if finding.specified is None and (finding.measured is not None or not finding.nonconformity):
        yield (
            "specified",
            "Give the specified value" + ("." if finding.measured else ", or a non-conformity."),
        )
    if finding.nonconformity == Nonconformity.CORRECTED and not finding.correction:
        yield "correction", "Say how the non-conformity was corrected."
    if finding.correction and finding.nonconformity != Nonconformity.CORRECTED:
        yield (
            "nonconformity",
            "A correction is described. Mark the non-conformity as corrected, or remove it.",
        )
    if finding.specified is None or finding.quantity not in QUANTITY_UNITS:
        return
    unit = QUANTITY_UNITS[finding.quantity]
    try:
        specified = convert(finding.specified, finding.unit, unit)
    except InputError as error:
        yield "unit", str(error) if finding.unit else f"Give the unit, such as {unit}."
        return
    lowest, highest = PLAUSIBLE_SPECIFIED[finding.quantity]
    if not lowest <= specified <= highest:
        yield (
            "specified",
            f"This is {specified:,.6g} {unit}, outside the plausible {lowest:,.0f} to {highest:,.0f}.",
        )
    if finding.ratio and not PLAUSIBLE_RATIO[0] <= finding.ratio <= PLAUSIBLE_RATIO[1]:
        yield "measured", f"This is {finding.ratio:.3g} times the specified value. Are both in one unit?"


def _twins(entry: Entry) -> QuerySet[ConstructionRecord] | QuerySet[ConstructionFinding]:
    """The other stored entries with this one's identity."""
    identity = {name: getattr(entry, name) for name in IDENTITY[type(entry)]}
    return type(entry).objects.filter(**identity).exclude(pk=entry.pk)


def check_entry(entry: Entry) -> None:
    if found := [message for _, message in faults(entry)]:
        raise InputError("\n".join(found))
    if _twins(entry).exists():
        other = "source document" if isinstance(entry, ConstructionRecord) else "location"
        raise InputError(f"This part already has such an entry. Edit that one, or give another {other}.")


@transaction.atomic
def save_entry(entry: Entry, user: User | None) -> None:
    """Check and store a record or a finding, and have what rests on it computed again."""
    check_entry(entry)
    evidence.save(entry, user, kind="construction")


def delete_entry(entry: Entry, user: User | None) -> None:
    evidence.delete(entry, user, kind="construction")


def troubled_siblings(bridge: Bridge, user: User) -> QuerySet[Bridge]:
    """Other bridges with an uncorrected non-conformity that share a contractor or supplier with this one."""
    records = bridge.constructionrecords.all()
    shared = Q(constructionrecords__contractor__in=records.exclude(contractor="").values("contractor")) | Q(
        constructionrecords__supplier__in=records.exclude(supplier="").values("supplier")
    )
    troubled = Q(constructionfindings__nonconformity=Nonconformity.OPEN)
    return Bridge.objects.visible_to(user).filter(shared & troubled).exclude(pk=bridge.pk).distinct()

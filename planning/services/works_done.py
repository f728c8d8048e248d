"""Entering a finished project in its bridge's record."""

from datetime import date

from django.db import transaction

from assets.models.bridges import Bridge
from assets.models.works import Work
from assets.services.works import save_work
from assets.vocabulary import WORK_KINDS
from core import evidence
from core.errors import InputError
from core.models.accounts import User
from core.services import history
from planning.economics.catalogue import Action
from planning.models.programmes import Decision, Project
from planning.services import catalogue

PROTECTED_ALREADY = ("no-waterway", "dry", "stable", "protected")


def _action_of(project: Project) -> Action:
    entry = catalogue.entries().get(project.action)
    if entry is None or project.group != Project.FUNDED:
        raise InputError("Only a funded project whose action is in the catalogue can be marked as done.")
    return entry.action()


@transaction.atomic
def mark_done(
    project: Project, day: date, cost: float | None, rating_factor: float | None, user: User | None
) -> Work:
    """Record the work, and change the inventory as it did. `rating_factor` is the new load rating, if any."""
    action, programme = _action_of(project), project.run.programme
    bridge = Bridge.objects.select_for_update().get(pk=project.bridge_id)
    decisions = programme.decisions.filter(bridge=bridge, action=action.name)
    if decisions.filter(kind=Decision.DONE).exists():
        raise InputError(f"This project on {bridge} has been marked as done already.")
    if bridge.year_built and day.year < bridge.year_built:
        raise InputError(f"The date lies before the bridge was built, in {bridge.year_built}.")
    work = Work(
        bridge=bridge,
        date=day,
        kind=action.kind if action.kind in WORK_KINDS else "other",
        component=action.component,
        cost=project.cost if cost is None else cost,
        description=f"{action.label}, from the programme “{programme}”.",
    )
    save_work(work, user)
    for fulfilled in decisions:
        history.delete(fulfilled, user)
    done = Decision(
        programme=programme, bridge=bridge, kind=Decision.DONE, action=action.name, year=day.year, work=work
    )
    history.save(done, user)
    _change_inventory(bridge, action, day, rating_factor)
    evidence.save(bridge, user, kind="inventory")
    return work


def _change_inventory(bridge: Bridge, action: Action, day: date, rating_factor: float | None) -> None:
    before = vars(bridge).copy()
    if rating_factor is not None:
        bridge.rating_factor = rating_factor
    if action.kind == "replace":
        bridge.year_built, bridge.year_reconstructed, bridge.design_load = day.year, None, "heavy"
        bridge.rating_factor = rating_factor  # the old bridge's rating says nothing of the new one
    if action.stops_scour and bridge.scour not in PROTECTED_ALREADY:
        bridge.scour = "stable" if action.kind == "replace" else "protected"
    if action.lifts_restriction:
        bridge.status = "open"
    elif action.is_restriction:
        bridge.status = "posted" if action.kind == "post" else "closed"
    if vars(bridge) != before:  # so that an older inventory file does not undo this
        bridge.inventory_date = max(day, bridge.inventory_date or day)

"""New evidence marks the plans stale. A planner solves them again, so that an agreed plan never changes by itself."""

from django.utils import timezone

from core import evidence
from planning.models.programmes import ProgrammeRun


@evidence.listeners.register
def mark_plans_stale(change: evidence.Evidence) -> None:
    ProgrammeRun.objects.update(inputs_changed=timezone.now())

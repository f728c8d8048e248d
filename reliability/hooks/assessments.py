"""Assessments enter the ranking, and are analysed again when the evidence on their bridge changes."""

from core import evidence
from reliability.models.assessments import Assessment
from reliability.services.assessed_modes import assessed_modes
from reliability.services.assessments import refresh
from reliability.services.modes import refiners

_NO_BEARING = ("result", "deterioration", "roads", "detours", "catalogue", "hazard")
"""Evidence that outdates no run. A run holds a probability for every rating, so a new forecast is among it."""

refiners.register(assessed_modes)


@evidence.listeners.register
def refresh_assessments(change: evidence.Evidence) -> None:
    if change.kind in _NO_BEARING:
        return
    assessments = Assessment.objects.filter(bridge__retired_on=None)
    if change.bridges is not None:
        assessed = set(assessments.values_list("bridge", flat=True))
        assessments = assessments.filter(bridge__in=assessed.intersection(change.bridges))
    refresh(assessments.select_related("bridge"), change.user)

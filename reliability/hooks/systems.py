"""System models join the chain, and are run again when their evidence changes."""

from core.evidence import Evidence, listeners
from reliability.models.systems import SystemRun
from reliability.services.modes import refiners
from reliability.services.system_runs import system_estimates
from reliability.tasks.systems import queue_run

refiners.register(system_estimates)


@listeners.register
def rerun_systems(evidence: Evidence) -> None:
    """Every run records its bridge's rating; only those linked to elements rest on rates and assumptions."""
    runs = SystemRun.objects.filter(current=True).select_related("system__bridge").defer("result", "inputs")
    if evidence.kind in ("assumptions", "deterioration"):
        runs = runs.filter(linked=True)
    elif evidence.kind not in ("inspection", "work"):
        return
    bridges = None if evidence.bridges is None else set(evidence.bridges)
    for run in runs:
        if bridges is None or run.system.bridge_id in bridges:
            queue_run(run.system, evidence.user)

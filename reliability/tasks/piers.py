"""Assessing piers again after new evidence."""

from django.db import transaction

from core import evidence
from core.jobs import Progress, job
from core.services import assumptions
from reliability.models.piers import BridgePier
from reliability.services.piers import compute_run, store_run


@job("piers", feeds_ranking=True)
def reassess_piers(progress: Progress, bridges: list[int]) -> str:
    chosen = list(BridgePier.objects.filter(bridge__in=bridges).select_related("bridge", "site"))
    overrides, runs = assumptions.current(), []
    for done, pier in enumerate(chosen):
        progress(done / len(chosen), f"{pier} of {pier.bridge}")
        runs.append(compute_run(pier, overrides))
    with transaction.atomic():
        for pier, run in zip(chosen, runs, strict=True):
            # A pier edited in the meantime already has a newer result.
            if BridgePier.objects.filter(pk=pier.pk, version=pier.version).exists():
                store_run(pier, run)
        evidence.changed({pier.bridge_id for pier in chosen}, progress.job.user, kind="result")
    return f"Piers assessed: {len(chosen)}."

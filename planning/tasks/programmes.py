"""Solving programmes in the background."""

from django.db import transaction
from django.urls import reverse

from core.jobs import Progress, job
from core.models.accounts import User
from core.models.jobs import Job
from planning.models.programmes import Programme, ProgrammeRun


@job("programme", time_limit=3 * 3600)
def solve_programme(progress: Progress, programme: int, outlook: bool) -> str:
    from planning.services import programmes  # the solver is slow to import, and few commands need it

    return f"Planned {len(programmes.solve(programme, progress, outlook)['projects']):,} projects."


@transaction.atomic
def submit(programme: Programme, user: User | None, outlook: bool = False) -> Job:
    page = reverse("programme-budgets" if outlook else "programme", args=[programme.pk])
    queued = solve_programme.submit(
        f"Solve “{programme}”", user, page, programme=programme.pk, outlook=outlook
    )
    ProgrammeRun.objects.filter(programme=programme).update(job=queued)
    return queued

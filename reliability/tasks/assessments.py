"""Analysing assessments in the background."""

from core import evidence
from core.formatting import odds
from core.jobs import Progress, job
from core.models.jobs import Job, JobQuerySet
from reliability.chain import NoBeta, awaited
from reliability.engine.studies import Moment
from reliability.models.assessments import Assessment, AssessmentRun
from reliability.services.assessment_runs import run_assessment, run_study


@job("assessment", feeds_ranking=True)
def assess(progress: Progress, assessment: int) -> str:
    record = Assessment.objects.filter(pk=assessment).first()
    if record is None:
        return "The assessment has been deleted."
    try:
        run = run_assessment(record, progress.job.user, progress)
    except NoBeta as stop:
        for waiting_for in awaited:
            if message := waiting_for(record, stop.result):
                return message
        raise
    # Whatever changed while this ran has queued another job.
    if jobs_of(record).filter(pk__gt=progress.job.pk).exclude(status=Job.Status.DONE).exists():
        record.runs.filter(pk=run.pk).update(stale=True)
    evidence.changed([record.bridge_id], progress.job.user, "result")
    return f"Failure: {odds(run.pf_annual)} a year, before deterioration."


@job("parameter-study")
def study_parameter(
    progress: Progress, run: int, variable: str, moment: Moment, low: float | None, high: float | None
) -> str:
    record = AssessmentRun.objects.filter(pk=run).first()
    if record is None:
        return "The assessment has been deleted."
    return f"{run_study(record, variable, moment, low, high, progress)} is studied."


def jobs_of(assessment: Assessment) -> JobQuerySet:
    """The jobs that analyse it, newest first."""
    return Job.objects.filter(kind=assess.name, parameters__assessment=assessment.pk)

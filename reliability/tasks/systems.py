"""The job that analyses a system model."""

from core.jobs import Progress, job
from core.models.accounts import User
from core.models.jobs import Job
from reliability.models.systems import SystemModel
from reliability.services.system_runs import run_system


@job("system", feeds_ranking=True, time_limit=1800)
def analyse_system(progress: Progress, system: int) -> str:
    model = SystemModel.objects.select_related("bridge").filter(pk=system).first()
    run = run_system(model, progress.job.user, progress) if model else None
    if run is None:
        return "The model was changed or removed in the meantime."
    return f"Cut sets: {len(run.result['cut_sets']):,}."


def queue_run(system: SystemModel, user: User | None) -> Job:
    """Marks the current run stale, and asks for a new one."""
    system.runs.filter(current=True).update(stale=True)
    title = f"System reliability of {system.bridge.bridge_id}"
    return analyse_system.submit(title, user, system.get_absolute_url(), system=system.pk)


def last_job(system: SystemModel) -> Job | None:
    return Job.objects.filter(kind=analyse_system.name, parameters__system=system.pk).first()

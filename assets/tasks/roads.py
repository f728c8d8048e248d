"""Finding detours in the background."""

from core.jobs import Progress, job


@job("detours", feeds_ranking=True)
def find_detours(progress: Progress) -> str:
    from assets.services.roads import (
        update_detours,
    )  # scipy.spatial is slow to import, and few commands need it

    return update_detours(progress.job.user, progress)

"""Taking jobs from Redis."""

from typing import Any

import django_rq
from django.conf import settings
from django.db import close_old_connections
from django_tasks_rq import Job
from redis.exceptions import RedisError
from rq import SimpleWorker

from core.errors import InputError


class InProcessWorker(SimpleWorker):
    """Runs jobs in its own process, so that a job neither forks nor loads the numerical libraries again."""

    def perform_job(self, *args: Any, **kwargs: Any) -> bool:
        close_old_connections()
        return super().perform_job(*args, **kwargs)


def serve_queues() -> None:
    try:
        worker = django_rq.get_worker(
            *settings.JOB_QUEUES, worker_class=f"{__name__}.InProcessWorker", job_class=Job
        )
        worker.work(logging_level="WARNING")
    except RedisError as error:
        raise InputError(f"Cannot reach Redis at REDIS_URL: {error}") from error

"""A ranking split into chunks across workers.

The job that starts it takes chunks too, so it finishes with any number of workers, and takes over from one that died.
"""

import json
import os
import socket
import time
import uuid
import zlib
from collections.abc import Callable
from datetime import timedelta

import numpy as np
import pandas as pd
from django.db.models import Q
from django.utils import timezone
from django_tasks import task

from core.assumption import Overrides
from planning.models.ranking import RankingChunk
from planning.services.ranking import Ranking, combine, key_ranges, rank_range

PATIENCE = timedelta(seconds=60)
ABANDONED = timedelta(days=1)


def rank_on_workers(
    years: list[int], overrides: Overrides, progress: Callable[[float], None]
) -> tuple[Ranking | None, int]:
    """The ranking of every bridge in service, or None if there is none, and how many workers took part."""
    RankingChunk.objects.filter(created__lt=timezone.now() - ABANDONED).delete()
    run = uuid.uuid4()
    made = RankingChunk.objects.bulk_create(
        RankingChunk(run=run, first=first, last=last, years=years, assumptions=overrides)
        for first, last in key_ranges()
    )
    chunks = RankingChunk.objects.filter(run=run).order_by("pk")
    try:
        for _ in made[1:]:
            rank_next_chunk.enqueue(str(run))
        while left := chunks.filter(result=None).count():
            progress(1 - left / len(made))
            if not rank_next_chunk.call(str(run)):
                time.sleep(0.1)
        parts = [_decoded(result, years) for result in chunks.values_list("result", flat=True) if result]
        return combine(parts), len(set(chunks.values_list("worker", flat=True)))
    finally:
        chunks.delete()


@task(queue_name="ranking")
def rank_next_chunk(run: str) -> bool:
    """Take a chunk that nobody is working on; False if there is none."""
    free = Q(taken=None) | Q(taken__lt=timezone.now() - PATIENCE)
    waiting = RankingChunk.objects.filter(free, run=run, result=None)
    for chunk in waiting.order_by("pk"):
        if waiting.filter(pk=chunk.pk).update(taken=timezone.now()):
            part = rank_range((chunk.first, chunk.last), chunk.years, chunk.assumptions)
            result = _encoded(part) if part else b""
            worker = f"{socket.gethostname()}:{os.getpid()}"
            RankingChunk.objects.filter(pk=chunk.pk).update(result=result, worker=worker)
            return True
    return False


def _encoded(part: Ranking) -> bytes:
    """As JSON, which keeps every digit of a float and, unlike a pickle, is only data."""
    columns = {name: values.tolist() for name, values in part.rows.items()}
    content = [part.rows.index.tolist(), columns, part.failures.tolist(), part.risk.tolist()]
    return zlib.compress(json.dumps(content).encode(), level=1)


def _decoded(result: bytes | memoryview, years: list[int]) -> Ranking:
    index, columns, failures, risk = json.loads(zlib.decompress(result))
    return Ranking(pd.DataFrame(columns, index), years, np.array(failures), np.array(risk))

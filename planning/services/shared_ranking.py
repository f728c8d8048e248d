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
from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django_tasks import task

from assets.models.bridges import Bridge
from core.assumption import Overrides
from inspections.services.network import stored_network
from planning.models.ranking import RankingChunk
from planning.services.ranking import Ranking, combine, rank_part

PATIENCE = timedelta(seconds=60)
ABANDONED = timedelta(days=1)


def rank_on_workers(
    years: list[int], overrides: Overrides, progress: Callable[[float], None]
) -> tuple[Ranking | None, int]:
    """The ranking of every bridge in service, or None if there is none, and how many workers took part."""
    RankingChunk.objects.filter(created__lt=timezone.now() - ABANDONED).delete()
    keys = list(Bridge.objects.in_service().order_by("pk").values_list("pk", flat=True))
    run, size = uuid.uuid4(), settings.BRIDGES_PER_CHUNK
    made = RankingChunk.objects.bulk_create(
        RankingChunk(
            run=run, first=keys[at], last=keys[at : at + size][-1], years=years, assumptions=overrides
        )
        for at in range(0, len(keys), size)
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
        return combine(parts) if parts else None, len(set(chunks.values_list("worker", flat=True)))
    finally:
        chunks.delete()


@task(queue_name="ranking")
def rank_next_chunk(run: str) -> bool:
    """Take a chunk that nobody is working on; False if there is none."""
    free = Q(taken=None) | Q(taken__lt=timezone.now() - PATIENCE)
    waiting = RankingChunk.objects.filter(free, run=run, result=None)
    for chunk in waiting.order_by("pk"):
        if waiting.filter(pk=chunk.pk).update(taken=timezone.now()):
            bridges = Bridge.objects.in_service().filter(pk__range=(chunk.first, chunk.last))
            network = stored_network(bridges, chunk.assumptions)
            result = b"" if network.empty else _encoded(rank_part(network, chunk.years, chunk.assumptions))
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

"""Spreading array work over the processor's cores. numpy lets go of the interpreter while it computes."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from django.db import connection

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MOST_THREADS = 4  # each holds its own working arrays


def in_threads(work: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
    """`map`, in order. Inside a transaction it uses this thread alone, since others would not see its rows."""
    if len(items) < 2 or connection.in_atomic_block:
        yield from map(work, items)
        return

    def work_and_disconnect(item: Item) -> Outcome:
        try:
            return work(item)
        finally:
            connection.close()

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS))
    try:
        yield from pool.map(work_and_disconnect, items)
    finally:
        pool.shutdown(cancel_futures=True)

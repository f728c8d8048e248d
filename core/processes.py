"""Spreading work over the processor's cores. Threads would queue for the interpreter between numpy's calls."""

import ctypes
import multiprocessing
import os
import platform
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import TypeVar

import django
from django.db import connection

from core.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MOST_PROCESSES = 4  # each holds its own working arrays
FEWEST_ITEMS = 5  # a process takes as long to start as a few chunks take to rank
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h


def in_processes(work: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
    """`map`, in order, for work that pickles. A transaction keeps it here, since others would not see its rows."""
    if len(items) < FEWEST_ITEMS or connection.in_atomic_block or not (pool := _pool()):
        yield from map(work, items)
        return
    try:
        yield from pool.map(work, items)
    except BrokenExecutor as error:
        raise InputError("A process that shared the work was stopped, perhaps for want of memory.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _pool() -> ProcessPoolExecutor | None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores < 2:
        return None
    try:
        return ProcessPoolExecutor(min(cores, MOST_PROCESSES), multiprocessing.get_context("spawn"), _start)
    except (OSError, NotImplementedError):  # some containers have no semaphores
        return None


def _start() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the work
    if hasattr(os, "nice"):
        os.nice(5)  # pages go first
    if platform.libc_ver()[0] == "glibc":  # keep freed arrays for the next chunk, as fresh pages are slow
        for setting, size in ((_M_TRIM_THRESHOLD, 2**30), (_M_MMAP_THRESHOLD, 2**25)):
            ctypes.CDLL(None).mallopt(setting, size)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    django.setup()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

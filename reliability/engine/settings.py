"""The choices that an analysis takes beside its model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from reliability.engine.limits import MAX_ITERATIONS, MAX_SAMPLES
from reliability.engine.search import ITERATIONS

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, from 0 to 1, and what comes next."""


def no_progress(share: float, message: str) -> None:
    """Reports to nobody."""


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    samples: int | None = None
    """In all for `monte-carlo` and `importance`, a level for `subset`, at most for `kriging`."""
    max_iterations: int = ITERATIONS
    """For `form` and `sorm`."""
    progress: Progress = no_progress

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError(f"seed must be 0 or more, not {self.seed}.")
        if self.samples is not None and not 1 <= self.samples <= MAX_SAMPLES:
            raise InputError(f"samples must be from 1 to {MAX_SAMPLES:,}, not {self.samples:,}.")
        if not 1 <= self.max_iterations <= MAX_ITERATIONS:
            raise InputError(
                f"max_iterations must be from 1 to {MAX_ITERATIONS:,}, not {self.max_iterations:,}."
            )

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

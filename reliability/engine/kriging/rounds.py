"""Kriging for a model that its user runs elsewhere, a few points at a time.

Nothing is kept but the runs. The rounds are replayed from them, so that runs can be added or corrected, and
the variables changed, at any time.
"""

from collections.abc import Mapping

import numpy as np

from core.arrays import FloatArray
from reliability.engine.kriging.learning import Lesson, Round, first_points, learn
from reliability.engine.marginal import LARGEST_U
from reliability.engine.settings import Settings
from reliability.engine.space import Space

# The latest rounds are all that the stopping rule needs; those before only draw the plot.
_MOST_ROUNDS = 15


def to_standard(space: Space, values: Mapping[str, FloatArray]) -> FloatArray:
    """The inverse of `Space.to_x`."""
    with np.errstate(all="ignore"):
        own = np.array([each.to_u(values[name]) for name, each in space.model.variables.items()])
    own = np.clip(np.nan_to_num(own, nan=-LARGEST_U), -LARGEST_U, LARGEST_U)
    return np.linalg.solve(space.correlate(np.eye(space.size)), own)


def missing_first_points(space: Space, points: FloatArray, seed: int) -> FloatArray:
    """What the runs still lack of a first design: as many of its points as are needed, the least covered."""
    first = first_points(space.size, seed)
    gaps = np.linalg.norm(first[:, :, None] - points[:, None, :], axis=0).min(axis=1, initial=np.inf)
    return first[:, np.sort(np.argsort(-gaps, kind="stable")[: max(first.shape[1] - points.shape[1], 0)])]


def replay(
    points: FloatArray, margins: FloatArray, per_round: int, settings: Settings
) -> tuple[list[Round], Lesson]:
    """The rounds that end with the last run, `per_round` runs apart, and what the last of them teaches."""
    fewest = first_points(len(points), settings.seed).shape[1]
    counts = range(margins.size, fewest - 1, -per_round)[:_MOST_ROUNDS][::-1]
    rounds: list[Round] = []
    for done, count in enumerate(counts):
        settings.progress(done / len(counts), f"Kriging: {count} runs")
        wanted = per_round if count == margins.size else 0
        lesson = learn(points[:, :count], margins[:count], rounds, settings.seed, wanted)
        rounds.append(lesson.round)
    return rounds, lesson

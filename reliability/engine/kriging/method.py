"""β by active-learning kriging, for a model that is costly to run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.errors import InputError
from reliability.engine import reporting
from reliability.engine.kriging.learning import MAX_POINTS, POINTS_PER_ROUND, Round, first_points, learn
from reliability.engine.kriging.regression import Surrogate
from reliability.engine.model import Model
from reliability.engine.result import Result
from reliability.engine.settings import Settings
from reliability.engine.space import Space
from reliability.engine.subset import subset_simulation

DEFAULT_CALLS = 120
_CALLS_PER_VARIABLE = 6
_FINAL_SAMPLES = 20_000
_POOR_FIT = 0.05


class _SurrogateSpace(Space):
    """The model's variables with the surrogate for a limit state, so that a search costs no model runs."""

    def __init__(self, model: Model, surrogate: Surrogate) -> None:
        super().__init__(model)
        self.surrogate = surrogate

    def margin_and_gradient(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        step = 0.01
        slopes = [
            self.surrogate.mean(u + shift) - self.surrogate.mean(u - shift)
            for shift in step * np.eye(self.size)[..., None]
        ]
        return self.surrogate.mean(u), np.array(slopes) / (2 * step)


def kriging(space: Space, settings: Settings) -> Result:
    """Runs the model where the surrogate is least sure, until β settles or for `settings.samples` calls."""
    points = first_points(space.size, settings.seed)
    most = settings.samples or max(DEFAULT_CALLS, _CALLS_PER_VARIABLE * space.size)
    if not points.shape[1] <= most <= MAX_POINTS:
        raise InputError(
            f"Kriging takes {points.shape[1]} to {MAX_POINTS} calls of this model, not {most:,}."
        )
    margins = space.margin(points)
    rounds: list[Round] = []
    while True:
        wanted = min(POINTS_PER_ROUND, most - margins.size)
        lesson = learn(points, margins, rounds, settings.seed, wanted)
        rounds.append(lesson.round)
        if not lesson.next_points.size:
            return conclude(space.model, lesson.surrogate, rounds, settings.seed)
        settings.progress(margins.size / most, f"Kriging: {margins.size} model calls")
        points = np.hstack([points, lesson.next_points])
        margins = np.append(margins, space.margin(lesson.next_points))


def conclude(model: Model, surrogate: Surrogate, rounds: Sequence[Round], seed: int) -> Result:
    """The result, with the rounds under the key "kriging". It has no β unless they settled."""
    last = rounds[-1]
    if last.settled:
        run = subset_simulation(
            surrogate.mean, len(model.variables), np.random.default_rng(seed), _FINAL_SAMPLES
        )
        result = replace(reporting.from_estimate(run.estimate), method="kriging")
        rounds = [*rounds[:-1], last.moved_to(run.estimate.beta)]
        result = reporting.with_likeliest(result, _SurrogateSpace(model, surrogate), run.failures)
        if last.leave_one_out_error > _POOR_FIT:
            why = f"The surrogate fits poorly: its leave-one-out error is {last.leave_one_out_error:.2g}."
            result = reporting.warned(result, f"{why} Check β by another method.")
    else:
        found = "found no limit surface" if last.beta is None else f"last gave about {last.beta:.1f}"
        why = f"Kriging has not converged after {last.calls} model calls, so it gives no β."
        result = reporting.unanswered("kriging", f"{why} The surrogate {found}.")
    return replace(
        result,
        evaluations=last.calls,
        reference_period_years=model.reference_period_years,
        extras={"kriging": {"leave_one_out_error": last.leave_one_out_error, "rounds": list(rounds)}},
    )

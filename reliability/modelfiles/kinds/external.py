"""A limit state that the engineer evaluates in a program of their own. BetaSpan only names the points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from core.arrays import FloatArray
from core.errors import InputError
from core.tables import header_key
from reliability.engine import reporting
from reliability.engine.kriging.learning import MAX_POINTS, POINTS_PER_ROUND, first_points
from reliability.engine.kriging.method import conclude
from reliability.engine.kriging.regression import Surrogate
from reliability.engine.kriging.rounds import missing_first_points, replay, to_standard
from reliability.engine.model import LimitStateFunction, Model
from reliability.engine.result import Result
from reliability.engine.settings import Settings
from reliability.engine.space import Space
from reliability.modelfiles.kinds.limit_state import LimitStateFile

# The columns of a table of runs beside the variables.
POINT, MARGIN = "point", "margin"
MAX_POINTS_PER_ROUND = 20
LARGEST_VALUE = 1e30
# Points are written with this many significant digits, which every program and spreadsheet keeps.
DIGITS = 8
# A value further from the median than this, in standard deviations, is taken for a mistake.
FURTHEST = 25.0

Run = dict[str, Annotated[float, Field(strict=True, ge=-LARGEST_VALUE, le=LARGEST_VALUE)]]


class ExternalFile(LimitStateFile):
    """Each run gives every variable and the `margin` there, which is at or below zero at failure."""

    runs: list[Run] = Field([], max_length=MAX_POINTS)
    points_per_round: Annotated[int, Field(strict=True, ge=1, le=MAX_POINTS_PER_ROUND)] = POINTS_PER_ROUND

    @property
    def costly(self) -> bool:
        return True

    def check(self) -> None:
        for key in ("limit_state", "ready_made", "constants", "errors"):
            if getattr(self, key):
                raise InputError(
                    f"{key}: an external model cannot have this. Only its variables are known here."
                )
        columns = [POINT, MARGIN, *self.variables]
        for position, name in enumerate(columns):
            if twin := next(
                (each for each in columns[:position] if header_key(each) == header_key(name)), None
            ):
                raise InputError(
                    f"variables: rename {name}. In a table of runs it would be taken for '{twin}'."
                )
        first_points(len(self.variables), 0)
        for number, run in enumerate(self.runs, 1):
            if wrong := sorted(run.keys() ^ {*self.variables, MARGIN}):
                raise InputError(
                    f"runs[{number}]: a run gives every variable and {MARGIN}; check {', '.join(wrong)}."
                )
        super().check()
        for position, name, why in self.out_of_range(self.runs):
            raise InputError(f"runs[{position + 1}].{name}: {why}")

    def out_of_range(self, runs: Sequence[Run]) -> Iterator[tuple[int, str, str]]:
        """The position, variable and reason of each value that its variable could not take."""
        for name, variable in self.distributions().items():
            lowest, highest = variable.from_u(np.array([-FURTHEST, FURTHEST]))
            slack = 10.0 ** (2 - DIGITS)
            for position, run in enumerate(runs):
                if not lowest - slack * abs(lowest) <= run[name] <= highest + slack * abs(highest):
                    yield (
                        position,
                        name,
                        f"{run[name]:g} is far outside this variable's range. Check the unit.",
                    )

    def margin(self) -> LimitStateFunction:
        """The surrogate, for nearby variants of the model such as a deteriorated one."""

        def predicted(**values: FloatArray) -> FloatArray:
            space, surrogate = self._surrogate
            return surrogate.mean(to_standard(space, values))

        return predicted

    def design_model(self) -> Model:
        return replace(super().design_model(), difference_step=0.01)

    @cached_property
    def _surrogate(self) -> tuple[Space, Surrogate]:
        space = Space(self.design_model())
        return space, Surrogate.fit(*self._runs_in(space))

    def _runs_in(self, space: Space) -> tuple[FloatArray, FloatArray]:
        columns = {name: np.array([run[name] for run in self.runs]) for name in (*self.variables, MARGIN)}
        return to_standard(space, columns), columns[MARGIN]

    def solve(self, model: Model, method: str, settings: Settings) -> Result:
        """β if the runs settle it. The key "next_points" lists the points to run until they do."""
        if method not in ("auto", "kriging"):
            raise InputError(f"An external model is analysed by kriging, not by {method}.")
        space = Space(model)
        points, margins = self._runs_in(space)
        wanted = missing_first_points(space, points, settings.seed)
        if wanted.size:
            why = f"Kriging needs {wanted.shape[1]} more runs before it can start."
            result = replace(
                reporting.unanswered("kriging", why), reference_period_years=self.reference_period_years
            )
        else:
            rounds, lesson = replay(points, margins, self.points_per_round, settings)
            result, wanted = conclude(model, lesson.surrogate, rounds, settings.seed), lesson.next_points
        values = space.to_x(wanted[:, : MAX_POINTS - margins.size])
        rows = zip(*values.values(), strict=True)
        next_points = [
            {name: float(f"{x:.{DIGITS}g}") for name, x in zip(values, row, strict=True)} for row in rows
        ]
        return replace(result, evaluations=margins.size, extras={**result.extras, "next_points": next_points})


KIND = ExternalFile

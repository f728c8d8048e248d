"""From a campaign's readings to its result: best estimate, scatter and uncertainty budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import FloatArray
from inspections.measurement.budget import Budget, Part
from inspections.measurement.calibration import Calibration
from inspections.measurement.estimates import Population, Summary, summarise


@dataclass(frozen=True)
class Result:
    """What a campaign found, in the unit of its result.

    `values` are the corrected readings. `scatter` is the standard deviation from place to place, which for an
    indirect test includes what the calibration line leaves unexplained. `systematic` holds the errors that
    all the readings share, which more readings do not reduce.
    """

    values: FloatArray
    scatter: float
    systematic: Budget
    calibration: Calibration | None = None

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    @property
    def budget(self) -> Budget:
        """The uncertainty of the mean."""
        random = Part(
            f"Scatter of {self.size} readings", "A", self.scatter / math.sqrt(self.size), 1, self.size - 1
        )
        return Budget((random, *self.systematic.parts))

    def uncertainty_with(self, sizes: FloatArray) -> FloatArray:
        """Standard uncertainty that the mean would have with other numbers of readings."""
        return np.hypot(self.scatter / np.sqrt(sizes), self.systematic.combined)

    def summary(self, population: Population) -> Summary:
        """The statistics behind characteristic and mean values."""
        summary = summarise(self.values, population)
        if self.calibration is None:
            return summary
        residual = self.calibration.residual / (self.mean if population == "lognormal" else 1)
        # The cores set the level of an indirect test, so it counts for no more tests than there are cores.
        return replace(summary, size=self.calibration.pairs, std=np.hypot(summary.std, residual))


def evaluate_direct(readings: FloatArray, bias: float = 0.0, parts: Sequence[Part] = ()) -> Result:
    """The result of readings that are too high by `bias` (Küttenbaum et al. 2025, figure 16)."""
    values = readings - bias
    return Result(values, float(summarise(values).std), Budget(tuple(parts)))


def evaluate_indirect(
    readings: FloatArray,
    calibration: Calibration,
    parts: Sequence[Part] = (),
    core_parts: Sequence[Part] = (),
) -> Result:
    """The strengths that indirect readings imply.

    `parts` are in the readings' unit and reach the result through the line's slope; `core_parts` are the
    systematic errors of the cores, which the line inherits.
    """
    values = calibration.strength(readings)
    line = Part(
        f"Calibration line through {calibration.pairs} cores",
        "A",
        calibration.line_uncertainty(float(readings.mean())),
        degrees_of_freedom=calibration.degrees_of_freedom,
    )
    through_line = [part.scaled(calibration.slope) for part in parts]
    of_cores = [replace(part, source=f"Cores: {part.source}") for part in core_parts]
    scatter = math.hypot(float(summarise(values).std), calibration.residual)
    return Result(values, scatter, Budget((line, *through_line, *of_cores)), calibration)

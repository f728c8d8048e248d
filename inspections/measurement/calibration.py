"""Calibrating an indirect test, such as a rebound hammer, against cores taken at the same places."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.errors import InputError

MIN_PAIRS = 4


@dataclass(frozen=True)
class Calibration:
    """A least-squares line from reading to strength, through the centre of the pairs."""

    pairs: int
    mean_reading: float
    mean_strength: float
    slope: float
    slope_uncertainty: float
    residual: float
    r_squared: float
    lowest_reading: float
    highest_reading: float

    @property
    def degrees_of_freedom(self) -> int:
        return self.pairs - 2

    def strength(self, readings: FloatArray) -> FloatArray:
        return self.mean_strength + self.slope * (readings - self.mean_reading)

    def line_uncertainty(self, reading: float) -> float:
        """Standard uncertainty of the line itself at a reading (GUM, eq. H.15)."""
        lever = reading - self.mean_reading
        return math.hypot(self.residual / math.sqrt(self.pairs), lever * self.slope_uncertainty)


def calibrate(readings: FloatArray, strengths: FloatArray) -> Calibration:
    """Fit core strengths to the indirect readings taken where the cores were drilled."""
    if readings.size < MIN_PAIRS:
        raise InputError(
            f"A calibration needs at least {MIN_PAIRS} positions with both a reading and a core, "
            f"and there are {readings.size}. Give the readings and the cores the same position names."
        )
    if np.ptp(readings) == 0:
        raise InputError("The readings at the cores are all the same, so they give no calibration line.")
    across, up = readings - readings.mean(), strengths - strengths.mean()
    slope = float(across @ up / (across @ across))
    if slope <= 0:
        raise InputError("Core strength does not rise with the readings, so they cannot stand in for cores.")
    residuals = up - slope * across
    residual = float(residuals.std(ddof=2))
    return Calibration(
        pairs=readings.size,
        mean_reading=float(readings.mean()),
        mean_strength=float(strengths.mean()),
        slope=slope,
        slope_uncertainty=residual / float(np.linalg.norm(across)),
        residual=residual,
        r_squared=float(1 - residuals @ residuals / (up @ up)),
        lowest_reading=float(readings.min()),
        highest_reading=float(readings.max()),
    )

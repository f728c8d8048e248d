"""Characteristic and mean values from n tests, with unknown variance (Poeta et al. 2024, section 4.3).

A sample runs along the last axis, so that one call evaluates any number of campaigns.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nctdtrit, ndtri, stdtrit

from core.arrays import FloatArray
from core.errors import InputError

Population = Literal["normal", "lognormal"]

MIN_SAMPLE_SIZE = 2
CHARACTERISTIC_FRACTILE = 0.05
USUAL_CONFIDENCE = 0.75
MIN_CONFIDENCE, MAX_CONFIDENCE = 0.001, 0.999


def check_sample_size(size: int) -> None:
    """Refuse a sample that shows no scatter."""
    if size < MIN_SAMPLE_SIZE:
        found = "One reading says" if size == 1 else "No readings say"
        raise InputError(f"{found} nothing about scatter. Give at least {MIN_SAMPLE_SIZE} readings.")


def _check(size: int, confidence: float) -> None:
    check_sample_size(size)
    if not MIN_CONFIDENCE <= confidence <= MAX_CONFIDENCE:
        raise InputError(
            f"The confidence must lie between {MIN_CONFIDENCE} and {MAX_CONFIDENCE}, not {confidence:g}."
        )


def coverage_factor(size: int, confidence: float = USUAL_CONFIDENCE) -> float:
    """k such that m − k·s is under the 5 % fractile with the given confidence (eq. 22)."""
    _check(size, confidence)
    root = np.sqrt(size)
    return float(nctdtrit(size - 1, -ndtri(CHARACTERISTIC_FRACTILE) * root, confidence) / root)


def mean_factor(size: int, confidence: float = USUAL_CONFIDENCE) -> float:
    """k such that m − k·s is under the mean with the given confidence.

    Eq. 23 is printed with a plus sign, which would put the estimate on the unsafe side.
    """
    _check(size, confidence)
    return float(stdtrit(size - 1, confidence) / np.sqrt(size))


@dataclass(frozen=True)
class Summary:
    """Size, mean and standard deviation of samples; of their logarithms for a lognormal population."""

    size: int
    mean: FloatArray
    std: FloatArray
    population: Population = "normal"

    def characteristic(self, confidence: float) -> FloatArray:
        """Lower 5 % fractile by the coverage method (eq. 21), in the sample's unit."""
        value = self.mean - coverage_factor(self.size, confidence) * self.std
        return np.exp(value) if self.population == "lognormal" else value

    def lower_mean(self, confidence: float) -> FloatArray:
        """Lower bound on the mean by Student's t (eq. 23); by Cox's method for a lognormal population."""
        k = mean_factor(self.size, confidence)
        if self.population == "normal":
            return self.mean - k * self.std
        variance = self.std**2
        spread = np.sqrt(variance + variance**2 * self.size / (2 * (self.size - 1)))
        return np.exp(self.mean + variance / 2 - k * spread)


def summarise(sample: ArrayLike, population: Population = "normal") -> Summary:
    """The statistics from which the estimates at every confidence follow."""
    values = np.atleast_1d(np.asarray(sample, dtype=float))
    check_sample_size(values.shape[-1])
    if not np.isfinite(values).all():
        raise InputError("Every reading must be a finite number.")
    if population == "lognormal":
        if (values <= 0).any():
            raise InputError(
                "A lognormal population has only positive values, and a reading is zero or less."
            )
        values = np.log(values)
    return Summary(values.shape[-1], values.mean(axis=-1), values.std(axis=-1, ddof=1), population)


def characteristic_value(
    sample: ArrayLike, confidence: float = USUAL_CONFIDENCE, population: Population = "normal"
) -> FloatArray:
    """A value that is under the population's 5 % fractile with the given confidence."""
    return summarise(sample, population).characteristic(confidence)


def mean_value(
    sample: ArrayLike, confidence: float = USUAL_CONFIDENCE, population: Population = "normal"
) -> FloatArray:
    """A value that is under the population's mean with the given confidence."""
    return summarise(sample, population).lower_mean(confidence)

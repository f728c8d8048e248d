"""Construction errors: how often each occurs and how large it is (Galvão et al. 2022, section 2)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from core.arrays import FloatArray
from core.errors import InputError

Inspection = Literal["before", "after"]

# The paper's value of the standard normal 90th percentile (eq. 1 and 3).
PERCENTILE_90 = 1.2817
LEAST_SPREAD = 1.05
RATE_SCALES = (1e-12, 1e6)
LEAST_BOUND = 0.01


@dataclass(frozen=True)
class Rate:
    """A human error probability (HEP): lognormal, and capped at 1.

    The error factor is the 90th percentile over the median.
    """

    median: float
    error_factor: float

    def __post_init__(self) -> None:
        if not 0 < self.median < np.inf:
            raise InputError(f"The median rate of an error must be above 0, not {self.median:g}.")
        if not LEAST_SPREAD <= self.error_factor <= 100:
            raise InputError(
                f"An error factor must be from {LEAST_SPREAD} to 100, not {self.error_factor:g}."
            )

    @property
    def sigma(self) -> float:
        """Standard deviation of the logarithm (eq. 1)."""
        return float(np.log(self.error_factor) / PERCENTILE_90)

    @property
    def mean(self) -> float:
        """The chance of the error."""
        cap = -np.log(self.median) / self.sigma
        return float(self.median * np.exp(self.sigma**2 / 2) * ndtr(cap - self.sigma) + ndtr(-cap))

    def exceeds(self, level: FloatArray) -> FloatArray:
        """Probability that the rate lies above each level between 0 and 1."""
        with np.errstate(divide="ignore"):
            return ndtr(np.log(self.median / level) / self.sigma)


@dataclass(frozen=True)
class ErrorModel:
    """One kind of error. It multiplies a variable by 1 + `sign` · magnitude.

    The magnitude is lognormal, with `typical` as its median and `large` as its 90th percentile.
    `quantity` names what the error changes, and `opposite_of` the error that excludes it.
    """

    code: str
    name: str
    quantity: str
    sign: int
    before: Rate
    after: Rate
    typical: float
    large: float
    opposite_of: str = ""

    def __post_init__(self) -> None:
        if not 0 < self.typical * LEAST_SPREAD <= self.large:
            raise InputError(
                f"{self.code}: the median magnitude ({self.typical:g}) must be above 0, and the 90th "
                f"percentile ({self.large:g}) at least {LEAST_SPREAD} times as large."
            )

    @property
    def sigma(self) -> float:
        """Standard deviation of the logarithm of the magnitude (eq. 3)."""
        return float(np.log(self.large / self.typical) / PERCENTILE_90)


def _inspectable(
    code: str, name: str, quantity: str, rates: tuple[float, float, float], sizes: tuple[float, float]
) -> ErrorModel:
    """A row of Table 1 for an error that inspection can find: its rates, and its signed sizes in per cent."""
    before, error_factor, after = rates
    sign = 1 if sizes[0] > 0 else -1
    opposite = f"E{int(code[1]) - 1}" if sign > 0 else ""
    typical, large = (round(abs(size) / 100, 6) for size in sizes)
    return ErrorModel(
        code, name, quantity, sign, Rate(before, error_factor), Rate(after, 10), typical, large, opposite
    )


PAPER_MODELS = {
    model.code: model
    for model in (
        _inspectable(
            "E1", "Too little reinforcement", "reinforcement", (0.0218, 5, 3.73e-4), (-14.30, -82.22)
        ),
        _inspectable("E2", "Too much reinforcement", "reinforcement", (0.0114, 5, 1.95e-4), (15.16, 69.22)),
        _inspectable("E3", "Effective depth too small", "depth", (0.0296, 5, 5.06e-4), (-7.10, -21.14)),
        _inspectable("E4", "Effective depth too large", "depth", (0.0188, 5, 3.21e-4), (6.27, 16.60)),
        _inspectable("E5", "Beam too narrow", "width", (0.0081, 3, 1.39e-4), (-5.24, -14.54)),
        _inspectable("E6", "Beam too wide", "width", (0.0083, 3, 1.42e-4), (5.22, 16.52)),
        # Looking at concrete does not reveal its strength, so inspection leaves this rate as it is.
        ErrorModel(
            "E7", "Weak concrete mix", "strength", -1, Rate(0.0049, 3), Rate(0.0049, 3), 0.0958, 0.381
        ),
    )
}

TEST_THAT_RULES_OUT = {
    "reinforcement": "a radar or radiographic survey of the bars and tendons",
    "depth": "a cover meter or radar survey of the depth of the steel",
    "width": "a measured survey of the cross-section",
    "strength": "compression tests on cores",
}


@dataclass(frozen=True)
class PossibleError:
    """An error that may have changed one variable of a model.

    `bound` is its largest magnitude, and `rate_scale` multiplies its rate. `found` says that it is known to
    be present, though not how large it is.
    """

    model: ErrorModel
    variable: str
    inspection: Inspection = "before"
    bound: float = 1.0
    rate_scale: float = 1.0
    found: bool = False

    def __post_init__(self) -> None:
        if not LEAST_BOUND <= self.bound <= 1:
            raise InputError(
                f"{self.model.code}: bound must be from {LEAST_BOUND} to 1, not {self.bound:g}. "
                "It is a share: 0.5 stands for 50 %."
            )

    @property
    def rate(self) -> Rate:
        rate = self.model.before if self.inspection == "before" else self.model.after
        return Rate(rate.median * self.rate_scale, rate.error_factor)

    @property
    def furthest_factor(self) -> float:
        return 1 + self.model.sign * self.bound

    def excludes(self, other: "PossibleError") -> bool:
        """Whether this is the opposite of `other` on the same variable, such as E2 to E1."""
        return self.variable == other.variable and self.model.opposite_of == other.model.code

"""Present values. Discounting is continuous: money at time t is worth e^(−rt) today."""

import math

import numpy as np
from scipy.special import exprel

from core.arrays import FloatArray
from core.errors import InputError


def _check(rate: float, years: float) -> None:
    if not 0 <= rate < 1:
        raise InputError(
            f"The discount rate is {rate:g}; give a fraction from 0 up to 1, such as 0.04 for 4 %."
        )
    if not 0 <= years < math.inf:
        raise InputError(f"The period is {years:g} years; it must be finite and not negative.")


def present_value_factor(rate: float, years: float) -> float:
    """Present value of one unit a year, spread evenly over `years`: (1 − e^(−rT))/r, and T where r = 0.

    `rate` is the net annual rate as a fraction (Front. Built Environ. 2018, 4:76, eq. 2).
    """
    _check(rate, years)
    return float(years * exprel(-rate * years))


def discount_factors(rate: float, years: int) -> FloatArray:
    """Present value of one unit paid at the start of each of the years 0 … `years` − 1. For works."""
    _check(rate, years)
    return np.exp(-rate * np.arange(years))


def flow_factors(rate: float, years: int) -> FloatArray:
    """Present value of one unit spread over each of the years 0 … `years` − 1. For risk and users' costs.

    The factors sum to `present_value_factor(rate, years)`.
    """
    return discount_factors(rate, years) * present_value_factor(rate, 1)

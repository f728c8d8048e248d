"""A pier column under dead, live and seismic load, and the ground motion that exhausts it."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from scipy.optimize import brentq

from core.arrays import BoolArray, FloatArray
from core.errors import InputError
from reliability.structures.hazard import IntensityMeasure
from reliability.structures.interaction import KN_PER_MN, Forces, Section, reach, reserve

UNIT_WEIGHT = 24.0  # kN/m³
CRACKED_STIFFNESS_RATIO = 0.4  # of Ec·Ig (ACI 318, eq. 6.6.4.4.4a, for short-term sway)
PLATEAU_AMPLIFICATION = 2.5  # spectral over peak ground acceleration (EN 1998-1, eq. 3.3)


class FailsUnderGravity(InputError):
    """The pier cannot carry its dead and live load."""


class Pier(Section):
    """One column of a pier, with the loads that it carries.

    The earthquake is an equivalent static force at the top: weight × acceleration × `amplification` ÷
    `behaviour_factor`, times a lognormal factor of mean 1 and CoV `demand_cov`. With `column_spacing_m` the
    column is one of two under a rigid cap, and overturning presses one down and lifts the other.
    """

    height_m: float = Field(ge=0.5, le=200)
    top: Literal["free", "fixed"] = "free"
    column_spacing_m: float | None = Field(default=None, le=100)
    dead_load_kn: float = Field(ge=1, le=1e7)
    live_load_kn: float = Field(default=0, ge=0, le=1e7)
    eccentricity_m: float = Field(default=0.05, ge=0, le=20)
    measure: IntensityMeasure = "PGA"
    amplification: float | None = Field(default=None, ge=0.05, le=10)
    behaviour_factor: float = Field(default=3, ge=1, le=10)
    demand_cov: float = Field(default=0.3, ge=0.05, le=1.5)
    strength_cov: float = Field(default=0, ge=0, le=0.4)

    @model_validator(mode="after")
    def _is_a_frame(self) -> Self:
        if self.column_spacing_m is None:
            return self
        if self.top != "fixed":
            raise InputError("Two columns act as a frame only where the top is fixed to the cap.")
        if self.column_spacing_m <= self.depth_m:
            raise InputError("The spacing of the columns, centre to centre, must exceed their depth.")
        return self

    @property
    def own_weight(self) -> float:
        """Weight of the column in kN."""
        return UNIT_WEIGHT * self.area * self.height_m

    @property
    def gravity_load(self) -> float:
        """Axial force at the base in kN."""
        return self.dead_load_kn + self.live_load_kn + self.own_weight

    @property
    def shear_span(self) -> float:
        """Height from the base to the point of zero moment, in m."""
        return self.height_m if self.top == "free" else self.height_m / 2

    @property
    def response_ratio(self) -> float:
        """The deck's elastic acceleration over the hazard curve's: by default 2.5 for PGA and 1 for SA."""
        return self.amplification or (PLATEAU_AMPLIFICATION if self.measure == "PGA" else 1.0)

    @property
    def shear_per_g(self) -> float:
        """Mean lateral force in kN for 1 g. The loads and the upper half of the column move with the deck."""
        return (self.gravity_load - self.own_weight / 2) * self.response_ratio / self.behaviour_factor


def _stability_ratio(pier: Pier, strength: ArrayLike) -> FloatArray:
    """Axial force over the buckling load in sway, with Ec = 4700 √f′c (ACI 318, 19.2.2.1)."""
    stiffness = CRACKED_STIFFNESS_RATIO * KN_PER_MN * 4700 * np.sqrt(strength) * pier.second_moment
    return pier.gravity_load * (2 * pier.shear_span) ** 2 / (np.pi**2 * stiffness)


def _load_path(pier: Pier, strength: ArrayLike) -> tuple[Forces, list[Forces]]:
    """The forces under gravity, and for each column what 1 g adds. Moments are magnified for slenderness."""
    magnifier = 1 / np.maximum(1 - _stability_ratio(pier, strength), 1e-9)
    axial = np.full_like(magnifier, pier.gravity_load)
    sway_moment = magnifier * pier.shear_per_g * pier.shear_span
    overturning = [0.0] if pier.column_spacing_m is None else np.array([2, -2]) / pier.column_spacing_m
    gravity = Forces(axial, magnifier * axial * pier.eccentricity_m)
    return gravity, [Forces(ratio * sway_moment, sway_moment) for ratio in overturning]


def demand(pier: Pier, strength: float, acceleration: float) -> Forces:
    """The mean forces at the base of the governing column, for `strength` in MPa and `acceleration` in g."""
    gravity, steps = _load_path(pier, strength)
    columns = [Forces(*(np.array(gravity) + acceleration * np.array(step))) for step in steps]
    return min(columns, key=lambda forces: float(reserve(pier, strength, forces)))


def gravity_reserve(pier: Pier, strength: ArrayLike) -> FloatArray:
    """Resisting over acting length with no earthquake; 0 where the column buckles."""
    gravity, _ = _load_path(pier, strength)
    return np.where(_stability_ratio(pier, strength) < 1, reserve(pier, strength, gravity), 0.0)


def stands(pier: Pier, strength: ArrayLike) -> BoolArray:
    """Whether the pier carries its dead and live load."""
    return gravity_reserve(pier, strength) > 1


def require_standing(pier: Pier, strength: float) -> None:
    """Refuse a pier that fails with no earthquake, since a seismic failure probability means nothing then."""
    ratio = float(gravity_reserve(pier, strength))
    if ratio <= 1:
        how = f"it can carry only {ratio * pier.gravity_load:,.0f} kN" if ratio else "it buckles"
        raise FailsUnderGravity(
            f"The pier fails under its own weight and traffic, with no earthquake: the load is "
            f"{pier.gravity_load:,.0f} kN and with concrete of {strength:.1f} MPa {how}. Check the loads, "
            "the section and the units. If they are right, the pier needs propping now."
        )


def least_strength(pier: Pier, low: float, high: float) -> float:
    """The least strength from `low` to `high` MPa at which the pier stands. It must stand at `high`."""
    if stands(pier, low):
        return low
    return float(brentq(lambda strength: gravity_reserve(pier, strength) - 1, low, high)) * (1 + 1e-9)


def capacity_acceleration(pier: Pier, strength: ArrayLike) -> FloatArray:
    """The acceleration in g at which the mean demand reaches the diagram. The pier must stand."""
    gravity, steps = _load_path(pier, strength)
    return np.min([reach(pier, strength, gravity, step) for step in steps], axis=0)

"""Shear resistance of a cracked concrete web (EN 1992-1-1:2004, 6.2; Poeta et al. 2024, eq. 8 to 11).

Units are N and mm, and compression is positive. Every number may be an array.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from reliability.structures.bending import LONG_TERM_FACTOR, Number

COT_THETA_RANGE = (1.0, 2.5)


@dataclass(frozen=True)
class Web:
    """A web, with the mean axial stress on its whole section and the cylinder strength of its concrete."""

    width: Number
    effective_depth: Number
    axial_stress: Number
    fc: Number
    gamma_c: float = 1.0

    @property
    def design_strength(self) -> Number:
        return LONG_TERM_FACTOR * self.fc / self.gamma_c


def shear_without_stirrups(web: Web, tension_steel_area: Number) -> FloatArray:
    """VRd,c (eq. 11; EN 1992-1-1, eq. 6.2)."""
    area = web.width * web.effective_depth
    size = np.minimum(1 + np.sqrt(200 / web.effective_depth), 2)
    steel_ratio = np.minimum(tension_steel_area / area, 0.02)
    concrete = 0.18 / web.gamma_c * size * np.cbrt(100 * steel_ratio * web.fc)
    least = 0.035 * size * np.sqrt(size * web.fc)
    return (
        np.maximum(concrete, least) + 0.15 * np.minimum(web.axial_stress, 0.2 * web.design_strength)
    ) * area


def shear_with_stirrups(
    web: Web, area_per_length: Number, strength: Number, angle: Number = 90.0
) -> FloatArray:
    """The lesser of the stirrups' and the struts' resistance, at the best strut angle (eq. 8 to 10).

    `strength` is the stirrups' yield strength, already divided by any partial factor. `angle` is theirs to
    the beam's axis, from 45 to 90 degrees.
    """
    compression = web.axial_stress / web.design_strength
    chord_factor = np.clip(np.minimum(1 + compression, 2.5 * (1 - compression)), 0, 1.25)
    struts = web.width * chord_factor * 0.6 * (1 - web.fc / 250) * web.design_strength
    radians = np.radians(angle)
    ties = area_per_length * strength * np.sin(radians)
    # The two resistances are equal where 1 + cot²θ = struts / ties.
    cot_theta = np.clip(np.sqrt(np.maximum(struts / np.maximum(ties, 1e-12) - 1, 0)), *COT_THETA_RANGE)
    length = 0.9 * web.effective_depth * (cot_theta + 1 / np.tan(radians))
    return length * np.minimum(ties, struts / (1 + cot_theta**2))

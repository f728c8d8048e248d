"""Ultimate moment of a concrete rectangle or T-section under axial force (EN 1992-1-1, 6.1).

Units are N and mm. Depths run from the compressed face, and compression is positive. Every number may be an
array.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np

from core.arrays import FloatArray

Number = float | FloatArray

BAR_MODULUS = 200_000.0
TENDON_MODULUS = 195_000.0
LONG_TERM_FACTOR = 0.85  # αcc


@dataclass(frozen=True)
class Outline:
    """A web with a compression flange at least as wide. A rectangle has the two widths equal."""

    height: Number
    flange_width: Number
    flange_depth: Number
    web_width: Number

    @property
    def overhang_area(self) -> Number:
        return (self.flange_width - self.web_width) * self.flange_depth

    @property
    def centroid(self) -> Number:
        web = self.web_width * self.height
        return (web * self.height + self.overhang_area * self.flange_depth) / (2 * (web + self.overhang_area))


@dataclass(frozen=True)
class Steel:
    """A bonded layer of bars or tendons, elastic and then perfectly plastic."""

    area: Number
    depth: Number
    strength: Number
    modulus: float = BAR_MODULUS
    prestress: Number = 0.0


@dataclass(frozen=True)
class StressBlock:
    """The rectangular block: its stress, its depth over the neutral axis's, and the crushing strain."""

    stress: Number
    depth_ratio: Number
    strain: Number


def stress_block(fc: Number, gamma_c: float = 1.0) -> StressBlock:
    """The block of EN 1992-1-1, 3.1.7 (3), for a cylinder strength up to 90 MPa."""
    excess = np.clip(fc - 50, 0, 40)
    strain = np.minimum(3.5e-3, 2.6e-3 + 35e-3 * ((40 - excess) / 100) ** 4)
    return StressBlock((1 - excess / 200) * LONG_TERM_FACTOR * fc / gamma_c, 0.8 - excess / 400, strain)


def _neutral_axis(outline: Outline, block: StressBlock, layers: Sequence[Steel], axial: Number) -> FloatArray:
    """The depth at which the forces balance.

    With each layer taken as either yielded or elastic, and the block as inside or below the flange,
    equilibrium is a quadratic. A layer carries the lesser of its two forces and so does the concrete, which
    picks the true root.
    """
    roots = []
    for yielded in product((True, False), repeat=len(layers)):
        steady, bending = axial, np.zeros(())
        for layer, has_yielded in zip(layers, yielded, strict=True):
            if has_yielded:
                steady = steady + layer.area * layer.strength
            else:
                steady = steady + layer.area * (layer.prestress - layer.modulus * block.strain)
                bending = bending + layer.area * layer.modulus * block.strain * layer.depth
        per_width = block.stress * block.depth_ratio
        in_flange = _positive_root(per_width * outline.flange_width, steady, bending)
        below = _positive_root(
            per_width * outline.web_width, steady - block.stress * outline.overhang_area, bending
        )
        roots.append(np.maximum(in_flange, below))
    return reduce(np.minimum, roots)


def _positive_root(a: Number, b: Number, c: Number) -> FloatArray:
    """The root of a·x² = b·x + c that is not negative."""
    return (b + np.sqrt(b * b + 4 * a * np.maximum(c, 0))) / (2 * a)


def bending_resistance(
    outline: Outline, block: StressBlock, layers: Sequence[Steel], axial: Number = 0.0
) -> FloatArray:
    """Ultimate moment about the centroid, in Nmm; negative where the axial force alone breaks the section.

    Where the steel yields this is eq. 14 of Poeta et al. (2024) and eq. 1 of Küttenbaum et al. (2025). Steel
    that does not yield, as in a weak or heavily compressed section, counts only for the stress that its
    strain gives.
    """
    axis = np.maximum(_neutral_axis(outline, block, layers, axial), 1e-9)
    depth = block.depth_ratio * axis
    in_flange = np.minimum(depth, outline.flange_depth)
    centroid = outline.centroid
    moment = block.stress * (
        outline.web_width * depth * (centroid - depth / 2)
        + (outline.flange_width - outline.web_width) * in_flange * (centroid - in_flange / 2)
    )
    for layer in layers:
        elastic = layer.prestress + layer.modulus * block.strain * (layer.depth / axis - 1)
        moment = moment + layer.area * np.minimum(elastic, layer.strength) * (layer.depth - centroid)
    tension_reserve = axial + sum(layer.area * layer.strength for layer in layers)
    return np.where(tension_reserve > 0, moment, tension_reserve * outline.height)

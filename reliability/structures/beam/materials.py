"""Stress against strain for concrete and steel. Stresses and moduli are in MPa."""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from core.arrays import FloatArray

# One number, or one for each beam of a batch.
Value = float | FloatArray
Part = TypeVar("Part")

TANGENT_OVER_SECANT = 1.05
# A stiffness too low for the strength would bring the curve to zero stress before the concrete crushes.
LEAST_CURVE_MARGIN = 1.1


def map_arrays(part: Part, change: Callable[[FloatArray], FloatArray]) -> Part:
    """A copy of nested dataclasses and tuples with `change` applied to every array in them."""
    node: Any = part
    if isinstance(node, np.ndarray) and node.ndim:
        node = change(node)
    elif isinstance(node, tuple):
        node = tuple(map_arrays(item, change) for item in node)
    elif is_dataclass(node) and not isinstance(node, type):
        node = replace(node, **{f.name: map_arrays(getattr(node, f.name), change) for f in fields(node)})
    return node


@dataclass(frozen=True)
class Concrete:
    """Concrete for non-linear analysis (EN 1992-1-1, eq. 3.14), linear in tension until it cracks."""

    strength: Value
    modulus: Value
    tensile_strength: Value
    peak_strain: Value
    crushing_strain: Value = 0.0035

    @property
    def initial_modulus(self) -> Value:
        """Slope of the curve at the origin."""
        least = LEAST_CURVE_MARGIN * self.strength * self.crushing_strain / self.peak_strain**2
        return np.maximum(TANGENT_OVER_SECANT * self.modulus, least)

    def compression(self, shortening: FloatArray) -> FloatArray:
        """Compressive stress at a shortening between zero and the crushing strain."""
        k = self.initial_modulus * self.peak_strain / self.strength
        eta = shortening / self.peak_strain
        return self.strength * eta * (k - eta) / (1 + (k - 2) * eta)


@dataclass(frozen=True)
class Steel:
    """Elastic to yield, hardening in a line to the ultimate strength at `peak_strain`, then level."""

    yield_strength: Value
    ultimate_strength: Value
    modulus: Value = 200_000.0
    peak_strain: Value = 0.025
    rupture_strain: Value = 0.05

    def stress(self, strain: FloatArray) -> FloatArray:
        """Stress with the sign of the strain."""
        size = np.abs(strain)
        yield_strain = self.yield_strength / self.modulus
        hardened = np.clip((size - yield_strain) / np.maximum(self.peak_strain - yield_strain, 1e-9), 0, 1)
        plastic = self.yield_strength + hardened * np.maximum(self.ultimate_strength - self.yield_strength, 0)
        return np.copysign(np.minimum(self.modulus * size, plastic), strain)

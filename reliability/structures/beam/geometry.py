"""A continuous beam on knife-edge supports, and the stations at which it is analysed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from core.arrays import FloatArray, IntArray
from reliability.structures.beam.materials import Concrete, Steel, Value, map_arrays
from reliability.structures.beam.section import (
    KN_PER_MN,
    Layer,
    MomentCurvature,
    Reinforcement,
    Section,
    moment_curvature,
)

FEWEST_SEGMENTS = 8
MOST_SEGMENTS = 40


@dataclass(frozen=True)
class Bars:
    """Reinforcing bars (m²) at one depth, fully anchored from `start` to `end` along the beam (m)."""

    area: Value
    depth: Value
    steel: Steel
    start: float = 0.0
    end: float = np.inf


@dataclass(frozen=True)
class Tendon:
    """A bonded tendon over the whole beam, with its force after all losses (kN).

    It runs in a smooth curve through `depths` at `positions`, level at its high and low points.
    """

    area: Value
    force: Value
    steel: Steel
    positions: tuple[float, ...]
    depths: tuple[Value, ...]


@dataclass(frozen=True)
class Stations:
    """Points along a beam, about one plastic hinge apart, with one on every support and mid-span."""

    spans: tuple[float, ...]
    hinge_length: float

    @cached_property
    def supports(self) -> FloatArray:
        return np.concatenate([[0.0], np.cumsum(self.spans)])

    @cached_property
    def positions(self) -> FloatArray:
        """The stations, less the two ends, which carry no moment."""
        halves = np.round(np.array(self.spans) / self.hinge_length / 2).astype(int)
        segments = np.clip(2 * halves, FEWEST_SEGMENTS, MOST_SEGMENTS)
        ends = zip(self.supports[:-1], self.supports[1:], segments, strict=True)
        return np.concatenate([np.linspace(left, right, n + 1)[1:] for left, right, n in ends])[:-1]

    @cached_property
    def lengths(self) -> FloatArray:
        """The length of beam that each station stands for."""
        edges = np.concatenate([[0.0], self.positions, self.supports[-1:]])
        return (edges[2:] - edges[:-2]) / 2

    def support_shapes(self, x: FloatArray) -> FloatArray:
        """Moments at `x` (rows) from a unit moment over each inner support (columns)."""
        units = np.eye(self.supports.size)[1:-1]
        return np.array([np.interp(x, self.supports, unit) for unit in units]).reshape(-1, x.size).T

    def span_of(self, x: FloatArray) -> IntArray:
        return np.clip(np.searchsorted(self.supports, x) - 1, 0, len(self.spans) - 1)

    def free_moments(self, x: FloatArray, loaded_at: FloatArray) -> FloatArray:
        """Moments at `x` (rows) from unit loads (columns), with every span simply supported."""
        span = self.span_of(x)[:, None]
        left, right = self.supports[span], self.supports[span + 1]
        near, far = np.minimum(x[:, None], loaded_at), np.maximum(x[:, None], loaded_at)
        return np.maximum(near - left, 0) * np.maximum(right - far, 0) / (right - left)

    def free_rotations(self, loaded_at: FloatArray) -> FloatArray:
        """EI times the kink over each inner support (rows) from unit loads (columns) on simple spans."""
        spans = np.array(self.spans)
        offset = loaded_at - self.supports[1:-1, None]
        span = np.where(offset < 0, spans[:-1, None], spans[1:, None])
        from_far_end = np.maximum(span - np.abs(offset), 0)
        return from_far_end * (span**2 - from_far_end**2) / (6 * span)

    @cached_property
    def flexibility(self) -> FloatArray:
        """EI times the kinks from unit support moments: the matrix of the three-moment equation."""
        spans = np.array(self.spans)
        beside = np.diag(spans / 6, 1)[1:-1, 1:-1]
        return np.diag((spans[:-1] + spans[1:]) / 3) + beside + beside.T


@dataclass(frozen=True)
class Beam:
    """One concrete outline over all spans. Any `Value` may be an array of length `count`, for a batch.

    `unit_weight` (kN/m³) gives the self-weight, and `permanent_load` (kN/m) is carried beside it.
    """

    stations: Stations
    concrete: Concrete
    layers: tuple[Layer, ...]
    bars: tuple[Bars, ...] = ()
    tendons: tuple[Tendon, ...] = ()
    unit_weight: Value = 25.0
    permanent_load: Value = 0.0
    count: int = 1

    @property
    def dead_load(self) -> FloatArray:
        """Self-weight and permanent load, kN/m."""
        area = sum(layer.thickness * (layer.top_width + layer.bottom_width) / 2 for layer in self.layers)
        return np.broadcast_to(self.unit_weight * area + self.permanent_load, self.count)

    @property
    def gross_stiffness(self) -> FloatArray:
        """EI of the uncracked concrete alone, kNm²."""
        points, weights = np.polynomial.legendre.leggauss(2)
        sums = np.zeros((3, self.count))
        upper: Value = 0.0
        for layer in self.layers:
            for share, weight in zip((points + 1) / 2, weights / 2, strict=True):
                width = layer.top_width + share * (layer.bottom_width - layer.top_width)
                depth = upper + share * layer.thickness
                for power in range(3):
                    sums[power] += weight * layer.thickness * width * depth**power
            upper = upper + layer.thickness
        return KN_PER_MN * self.concrete.initial_modulus * (sums[2] - sums[1] ** 2 / sums[0])

    def tables(self) -> MomentCurvature:
        """Moment–curvature tables by beam and station. Stations with the same section share the work."""
        x = self.stations.positions
        present = [(x >= each.start - 1e-9) & (x <= each.end + 1e-9) for each in self.bars]
        depths = [self._tendon_depths(tendon) for tendon in self.tendons]
        signature = np.vstack([*present, *depths], dtype=float).round(9)
        _, distinct, same_as = np.unique(signature, axis=1, return_index=True, return_inverse=True)

        spread = map_arrays(self, lambda values: np.repeat(values, distinct.size))
        steel = [
            Reinforcement(
                np.where(np.tile(here[distinct], self.count), each.area, 0.0), each.depth, each.steel
            )
            for each, here in zip(spread.bars, present, strict=True)
        ]
        for tendon, depth in zip(spread.tendons, depths, strict=True):
            prestrain = tendon.force / (KN_PER_MN * tendon.area * tendon.steel.modulus)
            steel.append(Reinforcement(tendon.area, depth[:, distinct].ravel(), tendon.steel, prestrain))
        section = Section(spread.concrete, spread.layers, tuple(steel))
        tables = moment_curvature(section, self.count * distinct.size)
        return map_arrays(tables, lambda values: values.reshape(self.count, distinct.size, -1)[:, same_as])

    def _tendon_depths(self, tendon: Tendon) -> FloatArray:
        depths = np.column_stack([np.broadcast_to(depth, self.count) for depth in tendon.depths])
        return PchipInterpolator(tendon.positions, depths, axis=1)(self.stations.positions)

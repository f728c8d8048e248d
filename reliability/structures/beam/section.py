"""Moment against curvature of a layered concrete section with bonded steel and no axial load.

Plane sections stay plane. Any number in a section may be a one-dimensional array, for a batch of sections.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize.elementwise import find_root

from core.arrays import BoolArray, FloatArray, IntArray
from reliability.structures.beam.materials import Concrete, Steel, Value, map_arrays

KN_PER_MN = 1000.0
# Curvatures tabulated on each side, as shares of the one at failure. They crowd where concrete cracks.
CURVATURE_SHARES = np.array([0.003, 0.008, 0.02, 0.04, 0.07, 0.11, 0.17, 0.3, 0.55])
# Each step of the table gains at least this share of the moment range, so that it can be inverted.
LEAST_RISE = 1e-7
COMPRESSION_RULE = np.polynomial.legendre.leggauss(4)
TENSION_RULE = np.polynomial.legendre.leggauss(2)


@dataclass(frozen=True)
class Layer:
    """A trapezoid of concrete, in m."""

    thickness: Value
    top_width: Value
    bottom_width: Value


@dataclass(frozen=True)
class Reinforcement:
    """Bonded steel at one depth. `prestrain` is its stretch while the concrete beside it is unstrained."""

    area: Value
    depth: Value
    steel: Steel
    prestrain: Value = 0.0


@dataclass(frozen=True)
class Section:
    """Layers from the top face down, and the steel in them."""

    concrete: Concrete
    layers: tuple[Layer, ...]
    reinforcement: tuple[Reinforcement, ...]

    @property
    def height(self) -> Value:
        return sum(layer.thickness for layer in self.layers)

    def upside_down(self) -> "Section":
        layers = tuple(Layer(each.thickness, each.bottom_width, each.top_width) for each in self.layers[::-1])
        steel = tuple(replace(each, depth=self.height - each.depth) for each in self.reinforcement)
        return Section(self.concrete, layers, steel)


@dataclass(frozen=True)
class MomentCurvature:
    """Rising tables along the last axis, from failure in hogging to failure in sagging (kNm and 1/m).

    `ruptures` says of those two ends whether steel breaks before the concrete crushes.
    """

    moment: FloatArray
    curvature: FloatArray
    ruptures: BoolArray


def moment_curvature(section: Section, count: int = 1) -> MomentCurvature:
    """The tables of `count` sections.

    The moment never falls: it holds level while a crack opens, and is capped at its value at failure.
    """
    sag_moment, sag_curvature, sag_ruptures = _sagging_branch(section, count)
    hog_moment, hog_curvature, hog_ruptures = _sagging_branch(section.upside_down(), count)
    # Both branches start from the same straight state, which the joined table holds once.
    moment = np.hstack([-hog_moment[:, :0:-1], sag_moment])
    curvature = np.hstack([-hog_curvature[:, :0:-1], sag_curvature])
    moment = np.maximum.accumulate(moment, axis=1)
    steps = np.arange(moment.shape[1]) - moment.shape[1] // 2
    moment += LEAST_RISE * steps * np.maximum(np.ptp(moment, axis=1, keepdims=True), 1.0)
    return MomentCurvature(moment, curvature, np.column_stack([hog_ruptures, sag_ruptures]))


def _sagging_branch(section: Section, count: int) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Moments and curvatures from straight to failure, and whether that failure is a rupture."""
    top_at_failure, failure_curvature = _failure_state(section, count)
    shares = np.concatenate([[0.0], CURVATURE_SHARES])
    curvature = np.outer(failure_curvature, shares).ravel()
    owner = np.repeat(np.arange(count), shares.size)

    def axial_force(top: FloatArray, rows: IntArray) -> FloatArray:
        return _axial_force(_pick(section, owner[rows]), top, curvature[rows])

    top = _root(axial_force, np.full(owner.size, -1e-9), top_at_failure[owner])
    moment = _moment(_pick(section, owner), top, curvature).reshape(count, -1)
    at_failure = _moment(section, top_at_failure, failure_curvature)[:, None]
    moment = np.minimum(np.maximum.accumulate(np.hstack([moment, at_failure]), axis=1), at_failure)
    ruptures = top_at_failure < section.concrete.crushing_strain * (1 - 1e-9)
    return moment, np.outer(failure_curvature, np.append(shares, 1.0)), ruptures


def _failure_state(section: Section, count: int) -> tuple[FloatArray, FloatArray]:
    """Shortening of the top face, and curvature, when the top crushes or any steel ruptures."""

    def state(part: Section, log_depth: FloatArray) -> tuple[FloatArray, FloatArray]:
        neutral_axis = part.height * np.exp(log_depth)
        radius = neutral_axis / part.concrete.crushing_strain
        for each in part.reinforcement:
            spare_strain = np.maximum(each.steel.rupture_strain - each.prestrain, 1e-6)
            radius = np.maximum(radius, np.where(each.area > 0, each.depth - neutral_axis, 0) / spare_strain)
        return neutral_axis / radius, 1 / radius

    def axial_force(log_depth: FloatArray, rows: IntArray) -> FloatArray:
        part = _pick(section, rows)
        return _axial_force(part, *state(part, log_depth))

    return state(section, _root(axial_force, np.full(count, -9.0), np.full(count, 4.0)))


def _root(
    force: Callable[[FloatArray, IntArray], FloatArray], lower: FloatArray, upper: FloatArray
) -> FloatArray:
    """Where a rising axial force is zero; the nearer end for a section that nothing balances."""
    found = find_root(force, (lower, upper), args=(np.arange(lower.size),), tolerances={"xrtol": 1e-7})
    return np.where(found.success, found.x, np.where(found.f_bracket[0] > 0, lower, upper))


def _pick(section: Section, rows: IntArray) -> Section:
    return map_arrays(section, lambda values: values[rows])


def _axial_force(section: Section, top: FloatArray, curvature: FloatArray) -> FloatArray:
    return np.sum([force.sum(axis=0) for force, _ in _fibres(section, top, curvature)], axis=0)


def _moment(section: Section, top: FloatArray, curvature: FloatArray) -> FloatArray:
    about_top = [(force * depth).sum(axis=0) for force, depth in _fibres(section, top, curvature)]
    return -KN_PER_MN * np.sum(about_top, axis=0)


def _fibres(section: Section, top: FloatArray, curvature: FloatArray) -> Iterator[tuple[FloatArray, Value]]:
    """Compressive forces (MN; fibres down the first axis) and their depths, for a sagging strain plane.

    Gauss points lie within the compressed and the uncracked parts of each layer, so the forces change
    smoothly as the neutral axis and the crack tip move.
    """
    concrete = section.concrete
    modulus = concrete.initial_modulus
    radius = 1 / np.maximum(curvature, 1e-30)
    neutral_axis = top * radius
    crack_tip = (top + concrete.tensile_strength / modulus) * radius
    upper: Value = 0.0
    for layer in section.layers:
        axis, tip = (np.clip(level - upper, 0, layer.thickness) for level in (neutral_axis, crack_tip))
        depth, area = _gauss_strips(layer, upper, 0.0, axis, COMPRESSION_RULE)
        yield area * concrete.compression(np.maximum(top - curvature * depth, 0)), depth
        depth, area = _gauss_strips(layer, upper, axis, tip, TENSION_RULE)
        yield area * modulus * (top - curvature * depth), depth
        upper = upper + layer.thickness
    for each in section.reinforcement:
        force = each.area * each.steel.stress(top - curvature * each.depth - each.prestrain)
        yield force[None], each.depth


def _gauss_strips(
    layer: Layer, upper: Value, start: Value, end: FloatArray, rule: tuple[FloatArray, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """Depths and areas that integrate over the part of a layer from `start` to `end` below its top."""
    points, weights = rule
    within = start + (end - start) * ((points[:, None] + 1) / 2)
    width = layer.top_width + within * ((layer.bottom_width - layer.top_width) / layer.thickness)
    return upper + within, width * (end - start) * (weights[:, None] / 2)

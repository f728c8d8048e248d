"""Downward loads on a grillage, and what they do within the members that carry them. Units: kN and m."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from core.arrays import FloatArray, IntArray
from reliability.structures.deck.grillage import Grillage

LimitState = Literal["bending", "shear", "deflection"]

# A load this near a member, or a member's end, stands on it.
_TOUCHING_M = 1e-3


class PointLoad(NamedTuple):
    """A force on a member, at a fraction of its length from its start."""

    member: int
    position: float
    force: float


@dataclass(frozen=True)
class LoadCase:
    """Loads that act together, and the limit states to check under them."""

    name: str
    line: FloatArray  # kN/m along each member
    points: list[PointLoad]
    limit_states: tuple[LimitState, ...]

    def within_members(self) -> list[PointLoad]:
        """The point loads that do not stand on a node."""
        return [load for load in self.points if 0 < load.position < 1]


def crossings(grid: Grillage, axis: int, value: float) -> tuple[IntArray, FloatArray, FloatArray]:
    """Where the line x = `value` (axis 0) or y = `value` (axis 1) crosses members, in order along it.

    Returns the members, the fractions of their lengths, and the other coordinate of each crossing.
    """
    members = np.flatnonzero(np.abs(grid.chords[:, axis]) > _TOUCHING_M)
    starts, chords = grid.xy[grid.ends[members, 0]], grid.chords[members]
    position = (value - starts[:, axis]) / chords[:, axis]
    for end in (0.0, 1.0):
        position[np.abs((position - end) * chords[:, axis]) <= _TOUCHING_M] = end
    along = starts[:, 1 - axis] + position * chords[:, 1 - axis]
    crossed = np.flatnonzero((position >= 0) & (position <= 1))
    crossed = crossed[np.argsort(along[crossed], kind="stable")]
    return members[crossed], position[crossed], along[crossed]


def place(grid: Grillage, x: float, y: float, force: float) -> list[PointLoad]:
    """A force anywhere on the deck, shared by the lever rule between the members to either side of it.

    The list is empty when the point is off the deck.
    """
    members, position, across = crossings(grid, 0, x)
    if not members.size or not across[0] - _TOUCHING_M <= y <= across[-1] + _TOUCHING_M:
        return []
    nearest = int(np.abs(across - y).argmin())
    if abs(across[nearest] - y) <= _TOUCHING_M:
        shares = {nearest: 1.0}
    else:
        right = int(np.searchsorted(across, y))
        lever = float((y - across[right - 1]) / (across[right] - across[right - 1]))
        shares = {right - 1: 1 - lever, right: lever}
    return [PointLoad(int(members[i]), float(position[i]), force * share) for i, share in shares.items()]


def simple_reactions(grid: Grillage, line: FloatArray, points: list[PointLoad]) -> FloatArray:
    """(members, 2): the end reactions of each member, taken as simply supported."""
    reactions = np.outer(line * grid.lengths / 2, np.ones(2))
    for member, position, force in points:
        reactions[member] += force * (1 - position), force * position
    return reactions


def simple_moments(grid: Grillage, case: LoadCase, members: IntArray, positions: FloatArray) -> FloatArray:
    """The sagging moment at each of `positions` along `members`, taken as simply supported."""
    moments = case.line[members] * grid.lengths[members] ** 2 * positions * (1 - positions) / 2
    for member, position, force in case.within_members():
        on = members == member
        lever = np.minimum(positions[on], position) * (1 - np.maximum(positions[on], position))
        moments[on] += force * grid.lengths[member] * lever
    return moments


def fixed_end_forces(grid: Grillage, case: LoadCase) -> FloatArray:
    """(members, 3): the sagging end moments and the torque of each member, with both its ends clamped."""
    forces = np.outer(-case.line * grid.lengths**2 / 12, [1.0, 1.0, 0.0])
    for member, position, force in case.within_members():
        peak = force * grid.lengths[member] * position * (1 - position)
        forces[member, :2] -= peak * (1 - position), peak * position
    return forces


def fixed_end_sag(grid: Grillage, case: LoadCase) -> FloatArray:
    """The deflection at the middle of each undamaged member, with both its ends clamped."""
    sag = case.line * grid.lengths**4 / 384
    for member, position, force in case.within_members():
        near = min(position, 1 - position)
        sag[member] += force * grid.lengths[member] ** 3 * near**2 * (3 - 4 * near) / 48
    return sag / grid.ei


def nodal_loads(grid: Grillage, case: LoadCase) -> FloatArray:
    """The load vector, over the nodes' freedoms, that is equivalent to the case."""
    loads = -(grid.compatibility.T @ fixed_end_forces(grid, case).ravel())
    np.add.at(loads, 3 * grid.ends, simple_reactions(grid, case.line, case.points))
    return loads

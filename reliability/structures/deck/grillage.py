"""A plane grid of Euler-Bernoulli beams with torsion, loaded at right angles to its plane. Units: kN and m.

A node has three freedoms: the deflection w (downward) and the slopes ∂w/∂x and ∂w/∂y. A member has three
deformations (two end rotations against its chord, and its twist) and three forces that match them (two
sagging end moments and the torque). With the compatibility matrix B and the members' stiffness D, K = BᵀDB.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee

from core.arrays import BoolArray, FloatArray, IntArray
from core.errors import InputError

MAX_BANDWIDTH = 250
SHORTEST_MEMBER_M = 1e-3
# The least stiffness of any shape, relative to that of its freedoms one at a time, that counts as stable.
_STABILITY_LIMIT = 1e-12


@dataclass(frozen=True)
class Grillage:
    """Nodes, supports and members."""

    nodes: list[str]
    xy: FloatArray  # (nodes, 2)
    held: BoolArray  # (nodes, 3): the freedoms that a support holds
    members: list[str]
    ends: IntArray  # (members, 2)
    ei: FloatArray  # kN·m²
    gj: FloatArray  # kN·m²

    @cached_property
    def chords(self) -> FloatArray:
        """The vector from each member's start to its end."""
        return self.xy[self.ends[:, 1]] - self.xy[self.ends[:, 0]]

    @cached_property
    def lengths(self) -> FloatArray:
        return np.hypot(*self.chords.T)

    @cached_property
    def compatibility(self) -> sparse.csr_array:
        """B: the members' deformations from the nodes' freedoms."""
        count = len(self.members)
        cos, sin = (self.chords / self.lengths[:, None]).T
        chord, zero = 1 / self.lengths, np.zeros(count)
        blocks = np.array(
            [
                [chord, cos, sin, -chord, zero, zero],
                [-chord, zero, zero, chord, -cos, -sin],
                [zero, sin, -cos, zero, -sin, cos],
            ]
        ).transpose(2, 0, 1)
        freedoms = (3 * self.ends[:, :, None] + np.arange(3)).reshape(count, 1, 6)
        rows, columns = np.broadcast_arrays(np.arange(3 * count).reshape(count, 3, 1), freedoms)
        shape = (3 * count, 3 * len(self.nodes))
        return sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=shape)

    @cached_property
    def forces(self) -> sparse.csr_array:
        """DB: the undamaged members' forces from the nodes' freedoms."""
        count = len(self.members)
        blocks = np.zeros((count, 3, 3))
        blocks[:, :2, :2] = (self.ei / self.lengths)[:, None, None] * np.array([[4, -2], [-2, 4]])
        blocks[:, 2, 2] = self.gj / self.lengths
        stiffness = sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1)))
        return sparse.csr_array(stiffness @ self.compatibility)


@dataclass(frozen=True)
class Factorisation:
    """The Cholesky factor of one stiffness matrix, for any number of loads."""

    factor: FloatArray
    free: IntArray

    def solve(self, loads: FloatArray) -> FloatArray:
        """Displacements (freedoms, n) under `loads` (freedoms, n); zero at the supports."""
        displacements = np.zeros(loads.shape)
        displacements[self.free] = cho_solve_banded((self.factor, True), loads[self.free], check_finite=False)
        return displacements


class Stiffness:
    """Assembles and factorises K for any stiffness of the members. Refuses a grid that cannot stand.

    The freedoms are numbered once for a narrow band (reverse Cuthill-McKee), and the band is one sparse
    product with the members' stiffness factors, so that a damaged deck costs little more than its Cholesky.
    """

    def __init__(self, grid: Grillage) -> None:
        _check_geometry(grid)
        self._free = _band_order(grid)
        self._assembly = _band_assembly(grid, self._free)
        self._check_stability(grid)

    def factorise(self, factors: FloatArray) -> Factorisation:
        """K with each member's EI and GJ multiplied by its factor (above zero)."""
        factor = cholesky_banded(self._band(factors), lower=True, overwrite_ab=True, check_finite=False)
        return Factorisation(factor, self._free)

    def _band(self, factors: FloatArray) -> FloatArray:
        return (self._assembly @ factors).reshape(len(self._free), -1).T

    def _check_stability(self, grid: Grillage) -> None:
        """Finds the softest shape by inverse iteration; a shape with no stiffness is a mechanism."""
        band = self._band(np.ones(len(grid.members)))
        diagonal = np.maximum(band[0], 1e-18 * band[0].max())
        band[0] += 0.1 * _STABILITY_LIMIT * diagonal
        try:
            factor = cholesky_banded(band, lower=True)
        except LinAlgError:
            raise InputError("The deck is a mechanism. Check its supports and its members' ends.") from None
        shape = np.random.default_rng(0).normal(size=len(diagonal)) / np.sqrt(diagonal)
        for _ in range(4):
            shape = cho_solve_banded((factor, True), diagonal * shape)
            flexibility = np.sqrt(diagonal @ shape**2)
            shape /= flexibility
        if flexibility * _STABILITY_LIMIT > 1:
            motion = np.zeros(grid.held.size)
            motion[self._free] = np.abs(shape)
            raise InputError(_describe_mechanism(grid, motion.reshape(-1, 3)))


def _describe_mechanism(grid: Grillage, motion: FloatArray) -> str:
    if motion[:, 0].max() > 1e-3 * motion.max():
        node = grid.nodes[int(motion[:, 0].argmax())]
        return (
            f"The deck is a mechanism: node '{node}' can sink without bending any member. "
            "Add a support, or a member that ties that part to the rest."
        )
    node = grid.nodes[int(motion.max(axis=1).argmax())]
    return (
        f"The deck is a mechanism: node '{node}' can twist freely. "
        "Add a cross-beam there, or give its members torsional stiffness and a 'fork' support."
    )


def _check_geometry(grid: Grillage) -> None:
    loose = np.setdiff1d(np.arange(len(grid.nodes)), grid.ends)
    if loose.size:
        others = f" (and {loose.size - 1} more)" if loose.size > 1 else ""
        raise InputError(
            f"Node '{grid.nodes[loose[0]]}'{others} is loose: no member starts or ends there. "
            "Connect it or remove it."
        )
    if grid.lengths.min() < SHORTEST_MEMBER_M:
        member = grid.members[int(grid.lengths.argmin())]
        raise InputError(f"Member '{member}' has no length: its two ends are at the same place.")
    if grid.held.all():
        raise InputError("Every node is fixed, so no member affects another. Add nodes along the spans.")


def _band_order(grid: Grillage) -> IntArray:
    """The freedoms that no support holds, in an order that keeps K's band narrow."""
    count = len(grid.nodes)
    links = sparse.csr_array((np.ones(len(grid.ends)), tuple(grid.ends.T)), shape=(count, count))
    nodes = reverse_cuthill_mckee(links).astype(np.int64)
    freedoms = (3 * nodes[:, None] + np.arange(3)).ravel()
    return freedoms[~grid.held.ravel()[freedoms]]


def _band_assembly(grid: Grillage, free: IntArray) -> sparse.csc_array:
    """The matrix that turns the members' stiffness factors into K's lower band, column after column."""
    size = len(free)
    compatibility, forces = grid.compatibility[:, free], grid.forces[:, free]
    parts = [
        sparse.tril(compatibility[row : row + 3].T @ forces[row : row + 3], format="coo")
        for row in range(0, forces.shape[0], 3)
    ]
    rows = np.concatenate([part.row for part in parts])
    columns = np.concatenate([part.col for part in parts])
    width = int((rows - columns).max(initial=0)) + 1
    if width > MAX_BANDWIDTH:
        raise InputError(
            f"The members tie too many nodes to one another: the stiffness matrix has a band of {width} "
            f"freedoms, and the limit is {MAX_BANDWIDTH}. Use a coarser grid."
        )
    members = np.repeat(np.arange(len(parts)), [part.nnz for part in parts])
    values = np.concatenate([part.data for part in parts])
    return sparse.csc_array((values, (columns * width + rows - columns, members)), (size * width, len(parts)))

"""The moments, shears and deflections that a deck is checked for, and their design sensitivities."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np
from scipy import sparse

from core.arrays import FloatArray, IntArray
from reliability.structures.deck import loads
from reliability.structures.deck.grillage import Factorisation, Grillage, Stiffness
from reliability.structures.deck.loads import LimitState, LoadCase

LIMIT_STATES: tuple[LimitState, ...] = get_args(LimitState)
BENDING, SHEAR, DEFLECTION = range(3)
# The peak moment under a line load is looked for at this many points along the member.
_PEAK_SAMPLES = 65
_MOST_ADJOINT_SOLVES = 900


class _Stations(NamedTuple):
    """Responses of one kind under one load case: each is `rows` @ displacements + `local`."""

    members: IntArray
    positions: FloatArray
    rows: sparse.csr_array
    local: FloatArray  # from the loads on the member itself, with its ends clamped


class Responses:
    """Every response that the load cases ask to check, as flat arrays with one entry a response.

    Bending: at both ends of each member, under each point load, and where a line load makes the undamaged
    member peak. Shear: at both ends. Deflection: at the nodes and the middle of each member.
    """

    def __init__(self, grid: Grillage, cases: list[LoadCase]) -> None:
        self.grid, self.cases = grid, cases
        self._stiffness = Stiffness(grid)
        self._loads = np.column_stack([loads.nodal_loads(grid, case) for case in cases])
        undamaged = self._stiffness.factorise(np.ones(len(grid.members))).solve(self._loads)

        groups = [
            (index, LIMIT_STATES.index(state), _stations(grid, case, state, undamaged[:, index]))
            for index, case in enumerate(cases)
            for state in case.limit_states
        ]
        case_of, kind_of, stations = zip(*groups, strict=True)
        sizes = [len(group.members) for group in stations]
        self.case: IntArray = np.repeat(case_of, sizes)
        self.kind: IntArray = np.repeat(kind_of, sizes)
        self.member: IntArray = np.concatenate([group.members for group in stations])
        self.position: FloatArray = np.concatenate([group.positions for group in stations])
        self.local: FloatArray = np.concatenate([group.local for group in stations])
        self.rows = sparse.vstack([group.rows for group in stations], format="csr")
        self.is_force = self.kind != DEFLECTION

        # The same rows, reading each response's own load case from the flattened displacements.
        entries = self.rows.tocoo()
        columns = entries.col * len(cases) + self.case[entries.row]
        self._reader = sparse.csr_array((entries.data, (entries.row, columns)), (sum(sizes), undamaged.size))

    def analyse(self, factors: FloatArray) -> "Solution":
        """A full analysis, with each member's stiffness multiplied by its factor."""
        factorisation = self._stiffness.factorise(factors)
        displacements = factorisation.solve(self._loads)
        elastic = self._reader @ displacements.ravel()
        own = factors[self.member]
        values = np.where(self.is_force, own * elastic + self.local, elastic + self.local / own)
        return Solution(self, factors, factorisation, displacements, values)


@dataclass(frozen=True)
class Solution:
    """One analysis. `values` are in kN·m (sagging positive), kN and m (downward positive)."""

    responses: Responses
    factors: FloatArray
    factorisation: Factorisation
    displacements: FloatArray  # (freedoms, load cases)
    values: FloatArray

    def sensitivities(self, chosen: IntArray) -> FloatArray:
        """(chosen responses, members): the derivative of each response by each member's stiffness factor.

        The adjoint method, on this analysis's factorisation: for r = c·u, ∂r/∂sⱼ = −(Bⱼλ)·(DⱼBⱼu) with
        Kλ = c. A response also depends directly on the stiffness of the member that it is in.
        """
        responses = self.responses
        grid, rows = responses.grid, responses.rows[chosen]
        if len(chosen) > min(rows.shape[1], _MOST_ADJOINT_SOLVES):
            adjoint = (rows @ self._influence).T
        else:
            adjoint = grid.compatibility @ self.factorisation.solve(rows.toarray().T)
        work = adjoint * (grid.forces @ self.displacements)[:, responses.case[chosen]]
        derivatives = -work.reshape(len(grid.members), 3, len(chosen)).sum(axis=1).T

        members, local, is_force = (
            responses.member[chosen],
            responses.local[chosen],
            responses.is_force[chosen],
        )
        own = self.factors[members]
        derivatives *= np.where(is_force, own, 1.0)[:, None]
        direct = np.where(is_force, (self.values[chosen] - local) / own, -local / own**2)
        derivatives[np.arange(len(chosen)), members] += direct
        return derivatives

    @cached_property
    def _influence(self) -> FloatArray:
        """K⁻¹Bᵀ, which serves every response when they are too many to solve for one by one."""
        return self.factorisation.solve(self.responses.grid.compatibility.T.toarray())


def _stations(grid: Grillage, case: LoadCase, state: LimitState, undamaged: FloatArray) -> _Stations:
    if state == "bending":
        return _moments(grid, case, *_moment_stations(grid, case, undamaged))
    return _shears(grid, case) if state == "shear" else _deflections(grid, case)


def _both_ends(grid: Grillage) -> tuple[IntArray, FloatArray]:
    count = len(grid.members)
    return np.repeat(np.arange(count), 2), np.tile([0.0, 1.0], count)


def _moment_stations(grid: Grillage, case: LoadCase, undamaged: FloatArray) -> tuple[IntArray, FloatArray]:
    loaded = np.flatnonzero(case.line)
    samples = np.linspace(0, 1, _PEAK_SAMPLES)
    members, positions = np.repeat(loaded, _PEAK_SAMPLES), np.tile(samples, len(loaded))
    ends = (grid.forces @ undamaged).reshape(-1, 3) + loads.fixed_end_forces(grid, case)
    moments = ends[members, 0] * (1 - positions) + ends[members, 1] * positions
    moments += loads.simple_moments(grid, case, members, positions)
    peaks = samples[moments.reshape(-1, _PEAK_SAMPLES).argmax(axis=1)]

    stations = {*zip(*_both_ends(grid), strict=True), *zip(loaded, peaks, strict=True)}
    stations.update((load.member, load.position) for load in case.within_members())
    table = np.array(sorted(stations))
    return table[:, 0].astype(np.int64), table[:, 1]


def _from_end_moments(
    grid: Grillage, case: LoadCase, members: IntArray, at_start: FloatArray, at_end: FloatArray
) -> tuple[sparse.csr_array, FloatArray]:
    """The rows and the clamped values of weighted sums of the two end moments of `members`."""
    rows = at_start[:, None] * grid.forces[3 * members] + at_end[:, None] * grid.forces[3 * members + 1]
    clamped = loads.fixed_end_forces(grid, case)[members]
    return sparse.csr_array(rows), at_start * clamped[:, 0] + at_end * clamped[:, 1]


def _moments(grid: Grillage, case: LoadCase, members: IntArray, positions: FloatArray) -> _Stations:
    rows, clamped = _from_end_moments(grid, case, members, 1 - positions, positions)
    return _Stations(members, positions, rows, clamped + loads.simple_moments(grid, case, members, positions))


def _shears(grid: Grillage, case: LoadCase) -> _Stations:
    members, positions = _both_ends(grid)
    slope = 1 / grid.lengths[members]
    rows, clamped = _from_end_moments(grid, case, members, -slope, slope)
    simple = loads.simple_reactions(grid, case.line, case.within_members()) * [1, -1]
    return _Stations(members, positions, rows, clamped + simple.ravel())


def _deflections(grid: Grillage, case: LoadCase) -> _Stations:
    deflection = sparse.eye_array(grid.held.size, format="csr")[::3]
    rotations = grid.compatibility[::3] + grid.compatibility[1::3]
    chord = (deflection[grid.ends[:, 0]] + deflection[grid.ends[:, 1]]) / 2
    middles = chord + (grid.lengths / 8)[:, None] * rotations
    # Each node is checked once, as an end of the first member that reaches it.
    members, positions = _both_ends(grid)
    first = np.unique(grid.ends.ravel(), return_index=True)[1]
    count = len(grid.members)
    return _Stations(
        np.concatenate([members[first], np.arange(count)]),
        np.concatenate([positions[first], np.full(count, 0.5)]),
        sparse.vstack([deflection, middles], format="csr"),
        np.concatenate([np.zeros(len(first)), loads.fixed_end_sag(grid, case)]),
    )

"""The factor on the traffic load at which a beam crushes or ruptures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from reliability.structures.beam.geometry import Beam
from reliability.structures.beam.load_path import LoadPath, State
from reliability.structures.beam.traffic import (
    LoadEffect,
    Placement,
    Traffic,
    placements,
    traffic_effect,
    uniform_effect,
)

# A span or support with more placements than this is searched coarsely, and then closely around the worst.
MOST_PLACEMENTS = 100


@dataclass(frozen=True)
class Collapse:
    """One beam at failure. Moments (kNm) are at `positions` (m).

    `deflections` (m, downward, from the permanent state) are those under `factors` at `deflection_at`.
    """

    load_factor: float
    placement: Placement
    cause: str
    failure_at: float
    positions: FloatArray
    permanent_moments: FloatArray
    moments: FloatArray
    hogging_capacity: FloatArray
    sagging_capacity: FloatArray
    deflection_at: float
    factors: FloatArray
    deflections: FloatArray


def load_factors(beam: Beam, traffic: Traffic, tried: Sequence[Placement]) -> FloatArray:
    """The load factor of each beam of a batch (rows) under each placement (columns).

    A beam that cannot carry its permanent load gets a negative factor: its excess moment over the largest
    moment from the traffic. The factor therefore passes through zero without a jump.
    """
    path, permanent, effect = _prepare(beam, traffic, tried)
    return _factors(path, permanent, path.to_failure(permanent, effect), effect).reshape(beam.count, -1)


def critical_placements(beam: Beam, traffic: Traffic) -> list[Placement]:
    """The worst placement on a single beam for each span and each inner support, the worst of all first."""
    groups = placements(beam.stations, traffic)
    strides = [-(-len(group) // MOST_PLACEMENTS) for group in groups]
    worst = _worst_of_each(
        beam, traffic, [group[::stride] for group, stride in zip(groups, strides, strict=True)]
    )
    if max(strides) > 1:
        nearby = [
            group[max(group.index(placement) - stride, 0) : group.index(placement) + stride + 1]
            for group, stride, (_, placement) in zip(groups, strides, worst, strict=True)
        ]
        worst = _worst_of_each(beam, traffic, nearby)
    # Mirror images on a symmetric beam give the same factor, and one of them is enough.
    distinct = {f"{factor:.6g}": placement for factor, placement in worst}
    return [distinct[factor] for factor in sorted(distinct, key=float)]


def _worst_of_each(
    beam: Beam, traffic: Traffic, groups: list[list[Placement]]
) -> list[tuple[float, Placement]]:
    factors = load_factors(beam, traffic, [placement for group in groups for placement in group])[0]
    by_group = np.split(factors, np.cumsum([len(group) for group in groups])[:-1])
    return [(each.min(), group[each.argmin()]) for group, each in zip(groups, by_group, strict=True)]


def worst_collapse(beam: Beam, traffic: Traffic) -> Collapse:
    """How a single beam fails with the traffic at its worst position."""
    placement = critical_placements(beam, traffic)[0]
    path, permanent, effect = _prepare(beam, traffic, [placement])
    history = [permanent]
    failed = path.to_failure(permanent, effect, history)
    x = beam.stations.positions
    station = int(path.excess(failed)[0].argmax())
    capacity = path.tables.moment[0]
    sagging = failed.moments[0, station] > capacity[station, capacity.shape[1] // 2]
    deflections = np.array([_deflections(path, permanent, state) for state in history])
    deepest = int(deflections[-1].argmax())
    return Collapse(
        load_factor=float(_factors(path, permanent, failed, effect)[0]),
        placement=placement,
        cause="steel ruptures" if path.tables.ruptures[0, station, int(sagging)] else "concrete crushes",
        failure_at=float(x[station]),
        positions=x,
        permanent_moments=permanent.moments[0],
        moments=failed.moments[0],
        hogging_capacity=capacity[:, 0],
        sagging_capacity=capacity[:, -1],
        deflection_at=float(x[deepest]),
        factors=np.array([state.factor[0] for state in history]),
        deflections=deflections[:, deepest],
    )


def _prepare(beam: Beam, traffic: Traffic, tried: Sequence[Placement]) -> tuple[LoadPath, State, LoadEffect]:
    """One case for each beam and placement, standing under its permanent load."""
    stations, tables, stiffness = beam.stations, beam.tables(), beam.gross_stiffness
    unit = uniform_effect(stations)
    dead = LoadEffect(np.outer(beam.dead_load, unit.moments), np.outer(beam.dead_load, unit.rotations))
    standing = LoadPath(stations, tables, stiffness, np.arange(beam.count)).carry(dead)
    owner = np.repeat(np.arange(beam.count), len(tried))
    effects = [traffic_effect(stations, traffic, placement) for placement in tried]
    effect = LoadEffect(
        np.tile([each.moments for each in effects], (beam.count, 1)),
        np.tile([each.rotations for each in effects], (beam.count, 1)),
    )
    permanent = State(standing.moments[owner], standing.pieces[owner], standing.factor[owner])
    return LoadPath(stations, tables, stiffness, owner), permanent, effect


def _factors(path: LoadPath, permanent: State, failed: State, effect: LoadEffect) -> FloatArray:
    excess = path.excess(permanent).max(axis=1)
    return np.where(excess > 0, -excess / np.abs(effect.moments).max(axis=1), failed.factor)


def _deflections(path: LoadPath, permanent: State, state: State) -> FloatArray:
    """Deflection of each station since the permanent state, by virtual work on the simple spans."""
    stations = path.stations
    bending = (path.curvatures(state) - path.curvatures(permanent))[0] * stations.lengths
    return bending @ stations.free_moments(stations.positions, stations.positions)

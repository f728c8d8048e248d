"""Traffic on a beam: axles with a distributed load, and the places where they may stand."""

from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from reliability.structures.beam.geometry import Stations


@dataclass(frozen=True)
class Traffic:
    """Axle loads (kN) at their spacings (m), and a distributed load (kN/m) on whichever spans it harms.

    The distributed load stops `clearance` m short of the outer axles; with None it runs on under them.
    """

    axles: tuple[float, ...] = ()
    spacings: tuple[float, ...] = ()
    distributed: float = 0.0
    clearance: float | None = None

    @property
    def offsets(self) -> FloatArray:
        """Distance of each axle from the first."""
        return np.concatenate([[0.0], np.cumsum(self.spacings)])[: len(self.axles)]


# Characteristic values with α = 1 (EN 1991-2, 6.3.2).
LM71 = Traffic(axles=(250.0,) * 4, spacings=(1.6,) * 3, distributed=80.0, clearance=0.8)


@dataclass(frozen=True)
class Placement:
    """Where each axle stands (m from the left end), and which spans (from 0) carry the distributed load."""

    axles_at: tuple[float, ...]
    loaded_spans: tuple[int, ...]


@dataclass(frozen=True)
class LoadEffect:
    """What a load does to the beam with its spans simply supported.

    `moments` are at the stations (kNm); `rotations` are EI times the kinks over the inner supports.
    """

    moments: FloatArray
    rotations: FloatArray


def placements(stations: Stations, traffic: Traffic) -> list[list[Placement]]:
    """Placements to try: one list for sagging in each span, and one for hogging over each inner support.

    Every axle stands in turn on every station of the spans concerned, in both directions of travel.
    """
    count = len(stations.spans)
    targets = [(span, span) for span in range(count)] + [(span, span + 1) for span in range(count - 1)]
    x = stations.positions
    groups = []
    for first, last in targets:
        loaded = tuple(sorted({*range(first, -1, -2), *range(last, count, 2)}))
        within = x[(x > stations.supports[first]) & (x < stations.supports[last + 1])]
        groups.append([Placement(at, loaded) for at in _axle_positions(traffic, within)])
    return groups


def _axle_positions(traffic: Traffic, stations_at: FloatArray) -> list[tuple[float, ...]]:
    if not traffic.axles:
        return [()]
    offsets = traffic.offsets
    symmetric = traffic.axles == traffic.axles[::-1] and traffic.spacings == traffic.spacings[::-1]
    directions = (1,) if symmetric else (1, -1)
    found = {
        tuple((x + direction * (offsets - offset)).round(9).tolist())
        for x in stations_at
        for offset in offsets
        for direction in directions
    }
    return sorted(found, key=lambda at: (at[0] > at[-1], at))


def traffic_effect(stations: Stations, traffic: Traffic, placement: Placement) -> LoadEffect:
    axles_at = np.array(placement.axles_at)
    stretches = [(stations.supports[span], stations.supports[span + 1]) for span in placement.loaded_spans]
    if traffic.axles and traffic.clearance is not None:
        before, after = axles_at.min() - traffic.clearance, axles_at.max() + traffic.clearance
        stretches = [
            part
            for left, right in stretches
            for part in ((left, min(right, before)), (max(left, after), right))
        ]
    points, lengths = _as_point_loads(stations, stretches)
    loads = np.concatenate([traffic.axles, traffic.distributed * lengths])
    return _effect(stations, np.concatenate([axles_at, points]), loads)


def uniform_effect(stations: Stations) -> LoadEffect:
    """The effect of 1 kN/m over the whole beam."""
    return _effect(stations, *_as_point_loads(stations, [(0.0, stations.supports[-1])]))


def _effect(stations: Stations, at: FloatArray, loads: FloatArray) -> LoadEffect:
    return LoadEffect(
        stations.free_moments(stations.positions, at) @ loads, stations.free_rotations(at) @ loads
    )


def _as_point_loads(
    stations: Stations, stretches: list[tuple[float, float]]
) -> tuple[FloatArray, FloatArray]:
    """Positions and lengths of point loads that stand for a distributed load.

    Influence lines are at most cubic between stations, so two Gauss points in each interval are exact.
    """
    x = stations.positions
    cuts = [
        np.concatenate([[left], x[(x > left) & (x < right)], [max(left, right)]]) for left, right in stretches
    ]
    middle = np.concatenate([(each[1:] + each[:-1]) / 2 for each in cuts])
    half = np.concatenate([np.diff(each) / 2 for each in cuts])
    return np.concatenate([middle - half / np.sqrt(3), middle + half / np.sqrt(3)]), np.tile(half, 2)

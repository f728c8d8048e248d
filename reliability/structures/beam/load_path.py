"""The response of a continuous beam to a growing load, by the force method from event to event.

The unknowns are the moments over the inner supports, and the condition is that the beam has no kink there.
Each station follows a table of straight pieces, so the response is linear until some station reaches the
end of its piece. Stepping from one such event to the next needs no iteration and cannot diverge.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import FloatArray, IntArray
from reliability.structures.beam.geometry import Stations
from reliability.structures.beam.section import MomentCurvature
from reliability.structures.beam.traffic import LoadEffect

# A station passes each point of its table once or twice; this allows far more.
EVENTS_PER_TABLE_POINT = 10


@dataclass(frozen=True)
class State:
    """By case and station: the moment, and the piece of the table that holds it. By case: the load factor."""

    moments: FloatArray
    pieces: IntArray
    factor: FloatArray


class LoadPath:
    """Cases to follow together. Case i is beam `owner[i]` of the tables, with that beam's gross stiffness."""

    def __init__(self, stations: Stations, tables: MomentCurvature, stiffness: FloatArray, owner: IntArray):
        self.stations = stations
        self.owner = owner
        self.stiffness = stiffness[owner]
        self.shapes = stations.support_shapes(stations.positions)
        # Piece k runs from point k to point k + 1. An elastic piece is added beyond each end of the tables.
        outward = ((0, 0), (0, 0), (1, 1))
        self.points = np.pad(tables.moment, outward, constant_values=(-np.inf, np.inf))
        slopes = np.diff(tables.curvature) / np.diff(tables.moment) * stiffness[:, None, None]
        self.softness = np.pad(slopes, outward, constant_values=1.0)
        self.tables = tables
        self._here = (owner[:, None], np.arange(stations.positions.size))

    def curvatures(self, state: State) -> FloatArray:
        start = np.maximum(state.pieces - 1, 0)
        beyond = state.moments - self.tables.moment[*self._here, start]
        slope = self.softness[*self._here, state.pieces] / self.stiffness[:, None]
        return self.tables.curvature[*self._here, start] + slope * beyond

    def excess(self, state: State) -> FloatArray:
        """How far each station's moment lies beyond failure, kNm; negative while it holds."""
        ends = self.tables.moment[..., [0, -1]][self.owner]
        return np.maximum(ends[..., 0] - state.moments, state.moments - ends[..., -1])

    def carry(self, dead_load: LoadEffect) -> State:
        """The state under permanent load and prestress, even where that takes a station beyond failure.

        The camber of the spans leaves kinks over the supports; closing them gives the secondary moments.
        """
        moments = np.zeros((self.owner.size, self.stations.positions.size))
        pieces = (self.tables.moment <= 0).sum(axis=-1)[self.owner]
        unloaded = State(moments, pieces, np.zeros(self.owner.size))
        camber = (self.curvatures(unloaded) * self.stations.lengths) @ self.shapes * self.stiffness[:, None]
        load = replace(dead_load, rotations=dead_load.rotations + camber)
        return replace(self._follow(unloaded, load, until=1.0), factor=unloaded.factor)

    def to_failure(self, state: State, traffic: LoadEffect, history: list[State] | None = None) -> State:
        """The state when a station first crushes or ruptures. `history` receives the state at each event."""
        return self._follow(state, traffic, np.inf, history)

    def _follow(
        self, start: State, load: LoadEffect, until: float, history: list[State] | None = None
    ) -> State:
        moments, pieces, factor = start.moments.copy(), start.pieces.copy(), start.factor.copy()
        last_piece = self.softness.shape[-1] - 1
        station_index = self._here[1]
        cases = np.arange(self.owner.size)
        for _ in range(EVENTS_PER_TABLE_POINT * self.points[0].size):
            if until == np.inf:
                cases = cases[((pieces[cases] > 0) & (pieces[cases] < last_piece)).all(axis=1)]
            if not cases.size:
                return State(moments, pieces, factor)
            beams, piece = self.owner[cases, None], pieces[cases]
            softness = self.softness[beams, station_index, piece]
            rate = self._moment_rates(softness, load.moments[cases], load.rotations[cases])
            room = self.points[beams, station_index, piece + (rate > 0)] - moments[cases]
            steps = np.divide(room, rate, out=np.full_like(room, np.inf), where=rate != 0)
            row, first = np.arange(cases.size), steps.argmin(axis=1)
            remaining = until - factor[cases]
            step = np.clip(steps[row, first], 0, remaining)
            moments[cases] += step[:, None] * rate
            factor[cases] += step
            going = step < remaining
            pieces[cases, first] += np.where(rate[row, first] > 0, 1, -1) * going
            cases = cases[going]
            if history is not None:
                history.append(State(moments.copy(), pieces.copy(), factor.copy()))
        factor[cases] = np.nan
        return State(moments, pieces, factor)

    def _moment_rates(self, softness: FloatArray, free: FloatArray, rotations: FloatArray) -> FloatArray:
        """Growth of the moments with the load factor, given each station's flexibility over the gross one.

        The gross elastic beam is integrated exactly, and only the departure from it is lumped at stations.
        """
        extra = (softness - 1) * self.stations.lengths
        flexibility = self.stations.flexibility + (self.shapes.T * extra[:, None, :]) @ self.shapes
        kinks = rotations + (extra * free) @ self.shapes
        return free - np.linalg.solve(flexibility, kinks[..., None])[..., 0] @ self.shapes.T

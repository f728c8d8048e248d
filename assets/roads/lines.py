"""What goes into a road network, and what can come of a search in it."""

from dataclasses import dataclass
from enum import StrEnum

from core.arrays import FloatArray


@dataclass(frozen=True)
class Line:
    coordinates: FloatArray
    """Longitude and latitude of each vertex, in degrees."""
    name: str = ""
    is_bridge: bool = False
    """Whether the map marks the line as a bridge, as OpenStreetMap does."""


class Outcome(StrEnum):
    ROUTED = "routed"
    ESTIMATED = "estimated"
    """The bridge leads off the map. Its detour leaves by another such bridge and comes back off the map."""
    CUT_OFF = "cut-off"
    EDGE = "edge"
    """The bridge leads off the map and no other near it does, so the map cannot tell."""
    FAR = "far"

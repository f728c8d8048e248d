"""A continuous reinforced or post-tensioned concrete beam, followed to crushing or rupture.

Units are kN, m and MPa. Depths are measured down from the top face, and a sagging moment is positive.
"""

from reliability.structures.beam.capacity import Collapse, critical_placements, load_factors, worst_collapse
from reliability.structures.beam.geometry import Bars, Beam, Stations, Tendon
from reliability.structures.beam.materials import Concrete, Steel
from reliability.structures.beam.section import Layer, Reinforcement, Section, moment_curvature
from reliability.structures.beam.traffic import LM71, Placement, Traffic

__all__ = [
    "LM71",
    "Bars",
    "Beam",
    "Collapse",
    "Concrete",
    "Layer",
    "Placement",
    "Reinforcement",
    "Section",
    "Stations",
    "Steel",
    "Tendon",
    "Traffic",
    "critical_placements",
    "load_factors",
    "moment_curvature",
    "worst_collapse",
]

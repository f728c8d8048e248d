"""A pier's interaction diagram with the design earthquake on it, as plain numbers to store and draw."""

from pydantic import BaseModel

from reliability.structures.interaction import Forces, interaction_diagram, reserve, resisting_point
from reliability.structures.pier import Pier, demand


class ForcePoint(BaseModel):
    axial_kn: float
    moment_knm: float


class Diagram(BaseModel):
    """An interaction diagram, with the mean demand and the resisting point on its ray."""

    axial_kn: list[float]
    moment_knm: list[float]
    demand: ForcePoint
    resisting: ForcePoint
    reserve: float


def _point(forces: Forces) -> ForcePoint:
    return ForcePoint(axial_kn=float(forces.axial), moment_knm=float(forces.moment))


def pier_diagram(pier: Pier, strength: float, acceleration: float) -> Diagram:
    """For `strength` in MPa and `acceleration` in g."""
    acting = demand(pier, strength, acceleration)
    axial, moment = interaction_diagram(pier, strength)
    return Diagram(
        axial_kn=axial.round(1).tolist(),
        moment_knm=moment.round(1).tolist(),
        demand=_point(acting),
        resisting=_point(resisting_point(pier, strength, acting)),
        reserve=float(reserve(pier, strength, acting)),
    )

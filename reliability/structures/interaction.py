"""Axial force and moment interaction of a reinforced concrete section, by strain compatibility.

Strengths are nominal, with no resistance factor. The concrete is the rectangular stress block of ACI 318
(0.85 f′c over β1·c, crushing at a strain of 0.003) and the bars are elastic, then perfectly plastic.
Forces are in kN with compression positive, moments in kNm about the centroid, strengths in MPa.
"""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, model_validator
from scipy.optimize.elementwise import find_root

from core.arrays import FloatArray
from core.errors import InputError
from core.units import convert, parse_unit
from reliability.engine.schema import Table

CRUSHING_STRAIN = 0.003
BLOCK_STRESS_RATIO = 0.85
STEEL_MODULUS = 200_000.0  # MPa
CONCRETE_RANGE = (3.0, 150.0)  # MPa
STEEL_RANGE = (150.0, 1000.0)  # MPa
KN_PER_MN = 1000.0
_PURE_TENSION = 1e-12  # the neutral axis position (see `section_forces`) at which no concrete is compressed


def _stress_unit(text: str) -> str:
    convert(1.0, "MPa", text)
    return parse_unit(text).symbol


StressUnit = Annotated[str, AfterValidator(_stress_unit)]


def strength_in_mpa(
    value: float, unit: str, what: str, limits: tuple[float, float] = CONCRETE_RANGE
) -> float:
    """A strength in MPa. One outside `limits` (MPa) is refused, since its unit is most likely wrong."""
    strength = convert(value, unit, "MPa")
    if not limits[0] <= strength <= limits[1]:
        low, high = (convert(limit, "MPa", unit) for limit in limits)
        raise InputError(
            f"The {what} is {value:g} {unit}, outside the range of {low:,.0f} to {high:,.0f} {unit}. "
            "Check the value and its unit."
        )
    return strength


class Forces(NamedTuple):
    """A point, or an array of points, in the plane of the diagram."""

    axial: FloatArray
    moment: FloatArray


class Section(Table):
    """A circular or rectangular section, bent in the direction of its depth.

    A circle has its bars evenly on a ring. A rectangle has `side_bar_count` bars between the corners of each
    side face, and half of the others on each of the compressed and the stretched face.
    """

    shape: Literal["circular", "rectangular"] = "circular"
    depth_m: float = Field(ge=0.2, le=15)
    width_m: float | None = Field(default=None, ge=0.2, le=50)
    cover_mm: float = Field(default=50, ge=0, le=500)
    bar_count: int = Field(ge=4, le=1000)
    side_bar_count: int = Field(default=0, ge=0)
    bar_diameter_mm: float = Field(ge=6, le=75)
    steel_strength: float
    strength_unit: StressUnit = "MPa"

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        strength_in_mpa(self.steel_strength, self.strength_unit, "steel strength", STEEL_RANGE)
        on_a_face = (self.bar_count - 2 * self.side_bar_count) / 2
        if self.shape == "circular":
            if self.width_m is not None or self.side_bar_count:
                raise InputError(
                    "A circular section has no width and no side bars; its depth is its diameter."
                )
            rows = [(self.bar_count, 2 * np.pi * self._lever)]
        elif self.width_m is None:
            raise InputError("A rectangular section needs a width.")
        elif on_a_face < 2 or not on_a_face.is_integer():
            raise InputError(
                "A rectangular section needs an even number of bars, and at least four besides the side bars."
            )
        else:
            across = self.width_m - self.depth_m + 2 * self._lever
            rows = [(int(on_a_face) - 1, across), (self.side_bar_count + 1, 2 * self._lever)]
        # Bars may be bundled in pairs, so each takes up at least half its diameter along the row.
        if any(count * self.bar_diameter_mm / 2000 > length for count, length in rows):
            raise InputError("The bars do not fit in the section. Check its size, the cover and the bars.")
        return self

    @property
    def _lever(self) -> float:
        """Distance from the centroid to the centre of the outermost bars, in m."""
        return self.depth_m / 2 - (self.cover_mm + self.bar_diameter_mm / 2) / 1000

    @property
    def area(self) -> float:
        """Gross area in m²."""
        return np.pi * self.depth_m**2 / 4 if self.width_m is None else self.width_m * self.depth_m

    @property
    def second_moment(self) -> float:
        """Gross second moment of area about the bending axis, in m⁴."""
        return self.area * self.depth_m**2 / (16 if self.shape == "circular" else 12)

    def bar_layers(self) -> tuple[FloatArray, FloatArray]:
        """Each layer's height above the centroid in m, and its number of bars."""
        if self.shape == "circular":
            angles = 2 * np.pi * np.arange(self.bar_count) / self.bar_count
            heights, counts = np.unique(np.cos(angles).round(12), return_counts=True)
            return self._lever * heights, counts.astype(float)
        on_a_face = self.bar_count / 2 - self.side_bar_count
        heights = np.linspace(-self._lever, self._lever, self.side_bar_count + 2)
        return heights, np.array([on_a_face, *[2.0] * self.side_bar_count, on_a_face])


def _circular_cap(radius: float, depth: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Area of the top `depth` of a circle, and its first moment about the centre."""
    cosine = np.clip(1 - depth / radius, -1, 1)
    sine = np.sqrt(1 - cosine**2)
    return radius**2 * (np.arccos(cosine) - sine * cosine), 2 / 3 * (radius * sine) ** 3


def block_depth_ratio(strength: FloatArray) -> FloatArray:
    """β1, the depth of the stress block over that of the neutral axis (ACI 318, table 22.2.2.4.3)."""
    return np.clip(0.85 - 0.05 * (strength - 28) / 7, 0.65, 0.85)


def section_forces(section: Section, strength: ArrayLike, position: ArrayLike) -> Forces:
    """The forces that crush the section. The arguments broadcast.

    `position` is c / (c + depth) for a neutral axis at depth c: near 0 is pure tension, 1 pure compression.
    """
    strength, position = np.broadcast_arrays(np.asarray(strength, float), np.asarray(position, float))
    depth = section.depth_m
    inverse_axis_depth = (1 - position) / (position * depth)
    ratio = block_depth_ratio(strength)
    block = ratio / np.maximum(inverse_axis_depth, ratio / depth)
    if section.width_m is None:
        area, first_moment = _circular_cap(depth / 2, block)
    else:
        area = section.width_m * block
        first_moment = area * (depth - block) / 2

    heights, counts = section.bar_layers()
    bar_depths = depth / 2 - heights
    radius = section.bar_diameter_mm / 2000
    yield_strength = convert(section.steel_strength, section.strength_unit, "MPa")
    strains = CRUSHING_STRAIN * (1 - bar_depths * inverse_axis_depth[..., None])
    stresses = np.clip(STEEL_MODULUS * strains, -yield_strength, yield_strength)
    displaced, _ = _circular_cap(radius, block[..., None] - (bar_depths - radius))
    block_stress = BLOCK_STRESS_RATIO * strength
    bars = counts * (stresses * np.pi * radius**2 - block_stress[..., None] * displaced)
    return Forces(
        KN_PER_MN * (block_stress * area + bars.sum(axis=-1)),
        KN_PER_MN * (block_stress * first_moment + bars @ heights),
    )


def interaction_diagram(section: Section, strength: float, points: int = 120) -> Forces:
    """The diagram from pure tension to pure compression, for concrete of `strength` MPa."""
    # Past 0.7 the whole section is inside the stress block and the diagram is nearly straight.
    positions = np.append(np.linspace(_PURE_TENSION, 0.7, points - 4), [0.75, 0.8, 0.9, 1.0])
    return section_forces(section, strength, positions)


def reach(section: Section, strength: ArrayLike, start: Forces, step: Forces) -> FloatArray:
    """The multiple of `step` that leads from `start`, inside the diagram, onto it. Arguments broadcast."""

    def side_of_line(position: FloatArray, strength: FloatArray, *line: FloatArray) -> FloatArray:
        axial, moment = section_forces(section, strength, position)
        return (axial - line[0]) * line[3] - (moment - line[1]) * line[2]

    # A trace of moment keeps a purely axial step from meeting the diagram at both of its ends.
    step = Forces(step.axial, np.maximum(step.moment, 1e-7 * section.depth_m * np.abs(step.axial)))
    root = find_root(
        side_of_line, (_PURE_TENSION, 1.0), args=(strength, *start, *step), tolerances={"xrtol": 1e-12}
    )
    end = section_forces(section, strength, root.x)
    along = (end.axial - start.axial) * step.axial + (end.moment - start.moment) * step.moment
    return along / (step.axial**2 + step.moment**2)


def reserve(section: Section, strength: ArrayLike, demand: Forces) -> FloatArray:
    """Resisting length over acting length along the demand's ray from the origin. Failure is at 1 or less."""
    origin = Forces(np.zeros(()), np.zeros(()))
    return reach(section, strength, origin, Forces(demand.axial, np.abs(demand.moment)))


def resisting_point(section: Section, strength: ArrayLike, demand: Forces) -> Forces:
    """Where the ray from the origin through the demand meets the diagram."""
    ratio = reserve(section, strength, demand)
    return Forces(ratio * demand.axial, ratio * demand.moment)

import numpy as np
import pytest
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar_circular_array, add_bar_rectangular_array
from sectionproperties.pre.library import circular_section_by_area, rectangular_section

from reliability.structures.interaction import (
    Forces,
    Section,
    interaction_diagram,
    reserve,
    resisting_point,
    section_forces,
)

BARS = {"cover_mm": 50, "bar_diameter_mm": 32, "steel_strength": 420}
CIRCLE = Section(depth_m=1.0, bar_count=11, **BARS)
RECTANGLE = Section(shape="rectangular", depth_m=1.2, width_m=0.8, bar_count=12, side_bar_count=2, **BARS)
BAR_AREA = np.pi * 16**2


def peer_section(section, strength, block_depth_ratio):
    concrete = Concrete(
        "concrete",
        2.4e-6,
        profiles.ConcreteLinear(elastic_modulus=30e3),
        "grey",
        profiles.RectangularStressBlock(strength, alpha=0.85, gamma=block_depth_ratio, ultimate_strain=0.003),
        0,
    )
    steel = SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(420, 200e3, 1.0), "black")
    if section.shape == "circular":
        outline = circular_section_by_area(np.pi * 500**2, 32, concrete)
        return ConcreteSection(add_bar_circular_array(outline, BAR_AREA, steel, 11, 434, theta_0=np.pi / 2))
    outline = rectangular_section(d=1200, b=800, material=concrete)
    return ConcreteSection(
        add_bar_rectangular_array(outline, BAR_AREA, steel, 4, 668 / 3, 4, 356, (66, 66), exterior_only=True)
    )


@pytest.mark.parametrize("section", [CIRCLE, RECTANGLE], ids=["circle", "rectangle"])
@pytest.mark.parametrize(("strength", "block_depth_ratio"), [(16, 0.85), (42, 0.75)])
def test_the_diagram_matches_concreteproperties(section, strength, block_depth_ratio):
    peer = peer_section(section, strength, block_depth_ratio).moment_interaction_diagram(
        n_points=12, progress_bar=False
    )
    axial, moment = np.array(peer.get_results_lists("m_x"))
    assert reserve(section, strength, Forces(axial / 1e3, moment / 1e6)) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("section", [CIRCLE, RECTANGLE])
def test_the_ends_are_the_closed_forms(section):
    steel = section.bar_count * BAR_AREA / 1e6
    squash = 1000 * (0.85 * 30 * (section.area - steel) + 420 * steel)
    diagram = interaction_diagram(section, 30)
    assert diagram.axial[[0, -1]] == pytest.approx([-420e3 * steel, squash])
    assert diagram.moment[[0, -1]] == pytest.approx(0, abs=1e-6)
    assert resisting_point(section, 30, Forces(100.0, 0.0)).axial == pytest.approx(squash, rel=1e-5)


def test_any_ray_finds_the_point_of_the_diagram_that_it_passes_through():
    random = np.random.default_rng(1)
    strength, scale = random.uniform(10, 90, 300), random.uniform(0.01, 20, 300)
    axial, moment = section_forces(CIRCLE, strength, random.uniform(0.01, 0.99, 300))
    assert reserve(CIRCLE, strength, Forces(axial / scale, -moment / scale)) == pytest.approx(scale, rel=1e-5)


@pytest.mark.parametrize(("value", "unit"), [(4282.808, "kg/cm2"), (60915.85, "psi")])
def test_the_unit_of_strength_changes_nothing(value, unit):
    other = Section(**CIRCLE.model_dump() | {"steel_strength": value, "strength_unit": unit})
    assert section_forces(other, 30, 0.3) == pytest.approx(section_forces(CIRCLE, 30, 0.3), rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"steel_strength": 4200}, "Check the value and its unit"),
        ({"strength_unit": "kN"}, "not of force"),
        ({"bar_count": 400}, "do not fit"),
        ({"cover_mm": 500}, "do not fit"),
        ({"width_m": 1}, "no width"),
        ({"shape": "rectangular"}, "needs a width"),
        ({"shape": "rectangular", "width_m": 1}, "even number of bars"),
    ],
)
def test_sections_that_cannot_be_built_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        Section(**CIRCLE.model_dump() | changes)

import numpy as np
import pytest

from reliability.structures.interaction import (
    Forces,
    Section,
    interaction_diagram,
    reserve,
    resisting_point,
    section_forces,
)
from tests.support.pier_sections import BAR_AREA, CIRCLE, RECTANGLE, peer_diagram


@pytest.mark.parametrize("section", [CIRCLE, RECTANGLE], ids=["circle", "rectangle"])
@pytest.mark.parametrize(("strength", "block_depth_ratio"), [(16, 0.85), (42, 0.75)])
def test_the_diagram_matches_concreteproperties(section, strength, block_depth_ratio):
    peer = peer_diagram(section, strength, block_depth_ratio, points=12)
    assert reserve(section, strength, peer) == pytest.approx(1, abs=0.005)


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

"""Two pier sections, and the same two built in concreteproperties."""

import numpy as np
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar_circular_array, add_bar_rectangular_array
from sectionproperties.pre.library import circular_section_by_area, rectangular_section

from reliability.structures.interaction import Forces, Section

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


def peer_diagram(section, strength, block_depth_ratio, points):
    peer = peer_section(section, strength, block_depth_ratio)
    diagram = peer.moment_interaction_diagram(n_points=points, progress_bar=False)
    axial, moment = np.array(diagram.get_results_lists("m_x"))
    return Forces(axial / 1e3, moment / 1e6)

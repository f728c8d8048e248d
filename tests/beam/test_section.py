"""The layered section against hand formulas and concreteproperties."""

from dataclasses import replace

import numpy as np
import pytest

from reliability.structures.beam import Concrete, Layer, Reinforcement, Section, Steel, moment_curvature

CONCRETE = Concrete(strength=43.0, modulus=34_000.0, tensile_strength=3.2, peak_strain=0.0023)
BAR = Steel(560.0, 580.0)
STRAND = Steel(1644.0, 1934.0, peak_strain=0.02)
RECTANGLE = (Layer(0.8, 0.4, 0.4),)
RIB = (Layer(0.25, 3.0, 3.0), Layer(1.25, 1.3, 1.0))
SECTIONS = {
    "reinforced": Section(
        CONCRETE, RECTANGLE, (Reinforcement(0.003, 0.73, BAR), Reinforcement(0.0015, 0.07, BAR))
    ),
    "over-reinforced": Section(
        replace(CONCRETE, strength=25.0),
        RECTANGLE,
        (Reinforcement(0.009, 0.7, BAR), Reinforcement(0.001, 0.08, BAR)),
    ),
    "post-tensioned": Section(
        CONCRETE,
        RIB,
        (
            Reinforcement(0.004, 0.07, BAR),
            Reinforcement(0.004, 1.43, BAR),
            Reinforcement(0.0099, 0.6, STRAND, prestrain=0.0053),
        ),
    ),
}


def peer_moment(section):
    """Sagging moment at crushing by concreteproperties, kNm, with the same stress–strain curves."""
    from concreteproperties import material
    from concreteproperties import stress_strain_profile as profile
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.pre import add_bar
    from concreteproperties.prestressed_section import PrestressedSection
    from sectionproperties.pre.geometry import Geometry
    from shapely import Polygon

    fc = section.concrete.strength
    curve = profile.EurocodeNonLinear(34_000, 0.0035, fc, 0.0023, 0.0, 1.0, n_points_1=8, n_points_2=3)
    points = np.array([curve.strains, curve.stresses])
    strains, stresses = points[:, (points[0] >= 0) & (points[0] <= 0.0035)]
    ultimate = profile.ConcreteUltimateProfile([-0.0035, *strains], [0.0, *stresses], fc)
    concrete = material.Concrete("concrete", 2.4e-6, profile.ConcreteLinear(34_000), "grey", ultimate, 3.2)
    right, y = [], 0.0
    for layer in section.layers:
        right += [(500 * layer.top_width, y), (500 * layer.bottom_width, y := y - 1000 * layer.thickness)]
    shape = Geometry(Polygon(right + [(-x, y) for x, y in reversed(right)]), concrete)
    for each in section.reinforcement:
        steel = each.steel
        e = [steel.yield_strength / steel.modulus, steel.peak_strain, steel.rupture_strain]
        s = [steel.yield_strength, steel.ultimate_strength, steel.ultimate_strength]
        table = ([-v for v in e[::-1]] + [0, *e], [-v for v in s[::-1]] + [0, *s])
        if each.prestrain:
            law = profile.StrandProfile(*table, steel.yield_strength)
            made = material.SteelStrand("strand", 7.85e-6, law, "black", each.prestrain * steel.modulus)
        else:
            law = profile.SteelProfile(*table, steel.yield_strength, steel.modulus, steel.rupture_strain)
            made = material.SteelBar("bar", 7.85e-6, law, "black")
        shape = add_bar(shape, 1e6 * each.area, made, 0, -1000 * each.depth)
    kind = PrestressedSection if section.reinforcement[-1].prestrain else ConcreteSection
    return kind(shape).ultimate_bending_capacity().m_x / 1e6


@pytest.mark.parametrize(
    "section",
    [*SECTIONS.values(), SECTIONS["post-tensioned"].upside_down()],
    ids=[*SECTIONS, "post-tensioned, hogging"],
)
def test_moment_at_crushing_matches_concreteproperties(section):
    tables = moment_curvature(section)
    assert not tables.ruptures[0, 1]
    assert tables.moment[0, -1] == pytest.approx(peer_moment(section), rel=0.02)


def test_cracked_stiffness_is_that_of_the_transformed_section():
    width, depth, area = 0.4, 0.73, 0.003
    plain = replace(CONCRETE, tensile_strength=0.0)
    tables = moment_curvature(Section(plain, RECTANGLE, (Reinforcement(area, depth, BAR),)))
    modulus = 1.05 * plain.modulus
    transformed = area * BAR.modulus / modulus
    axis = (np.sqrt(transformed**2 + 2 * width * transformed * depth) - transformed) / width
    inertia = width * axis**3 / 3 + transformed * (depth - axis) ** 2
    first = tables.moment.shape[1] // 2 + 1
    assert tables.moment[0, first] / tables.curvature[0, first] == pytest.approx(
        1e3 * modulus * inertia, rel=0.005
    )


def test_light_steel_ruptures_at_its_full_strength():
    tables = moment_curvature(Section(CONCRETE, RIB, (Reinforcement(0.002, 1.43, BAR),)))
    assert tables.ruptures[0, 1]
    assert tables.moment[0, -1] == pytest.approx(1e3 * 0.002 * 580 * 1.42, rel=0.01)


def test_tables_rise_and_mirror_for_any_section():
    rng = np.random.default_rng(1)
    count = 60
    section = Section(
        replace(CONCRETE, strength=rng.uniform(0.5, 70, count)),
        (Layer(0.25, 3.0, 3.0), Layer(1.25, rng.uniform(0.05, 2, count), rng.uniform(0.05, 2, count))),
        (
            Reinforcement(rng.uniform(0, 0.02, count), rng.uniform(0.05, 1.45, count), BAR),
            Reinforcement(rng.uniform(0, 0.02, count), rng.uniform(0.1, 1.4, count), STRAND, 0.005),
        ),
    )
    tables, turned = moment_curvature(section, count), moment_curvature(section.upside_down(), count)
    assert (np.diff(tables.moment) > 0).all() and (np.diff(tables.curvature) > 0).all()
    assert turned.curvature == pytest.approx(-tables.curvature[:, ::-1], rel=1e-6)

import numpy as np
import pytest
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar, SteelStrand
from concreteproperties.pre import add_bar
from concreteproperties.prestressed_section import PrestressedSection
from sectionproperties.pre.library import rectangular_section
from structuralcodes.codes import ec2_2004

from core.errors import InputError
from reliability.structures import partial_factors
from reliability.structures.bending import Outline, Steel, bending_resistance, stress_block
from reliability.structures.catalogue import build_model, limit_state
from reliability.structures.checks import Factors, girder_shear
from reliability.structures.shear import Web, shear_with_stirrups, shear_without_stirrups
from reliability.structures.worked_examples import GIRDER, SLAB

OUTLINE = Outline(height=900, flange_width=1200, flange_depth=120, web_width=350)


def peer_geometry(fc):
    """`OUTLINE`, symmetric about x = 0, with its soffit at y = 0."""
    block = profiles.RectangularStressBlock(fc, 0.85, 0.8, 0.0035)
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(30e3), "grey", block, 3.0)
    web = rectangular_section(780, 350, concrete).shift_section(-175, 0)
    return web + rectangular_section(120, 1200, concrete).shift_section(-600, 780)


@pytest.mark.parametrize(
    ("area", "fc", "axial"),
    [(2000, 35, 0), (8000, 30, 0), (16000, 20, 0), (4000, 30, 2.5e6), (4000, 30, 5e6), (4000, 30, -1e6)],
    ids=["in flange", "in web", "over-reinforced", "compressed", "heavily compressed", "in tension"],
)
def test_reinforced_bending_matches_concreteproperties(area, fc, axial):
    steel = SteelBar("bar", 7.85e-6, profiles.SteelElasticPlastic(500, 200e3, 1), "black")
    section = ConcreteSection(
        add_bar(peer_geometry(fc), area, steel, 0, 100), moment_centroid=(0, 900 - OUTLINE.centroid)
    )
    ours = bending_resistance(OUTLINE, stress_block(fc), [Steel(area, 800, 500)], axial)
    assert ours == pytest.approx(section.ultimate_bending_capacity(n=axial).m_x, rel=0.002)


@pytest.mark.parametrize("area", [1500, 5000], ids=["yields", "stays elastic"])
def test_prestressed_bending_matches_concreteproperties(area):
    strain = 1500 / 195e3
    law = profiles.StrandProfile([-1, -strain, 0, strain, 1], [-1500, -1500, 0, 1500, 1500], 1500)
    strand = SteelStrand("strand", 7.85e-6, law, "black", prestress_stress=1000)
    peer = PrestressedSection(add_bar(peer_geometry(35), area, strand, 0, 200)).ultimate_bending_capacity()
    ours = bending_resistance(OUTLINE, stress_block(35), [Steel(area, 700, 1500, 195e3, 1000)])
    assert ours == pytest.approx(peer.m_x, rel=0.002)


@pytest.mark.parametrize("axial", [-2.1e6, 2e7])
def test_a_section_that_the_axial_force_breaks_resists_nothing(axial):
    assert bending_resistance(OUTLINE, stress_block(30), [Steel(4000, 800, 500)], axial) < 0


@pytest.mark.parametrize("seed", range(25))
def test_shear_matches_structuralcodes(seed):
    low, high = (150, 150, 20, 0, 200, 0.1, 45), (600, 2000, 60, 0.9, 15000, 6, 90)
    width, depth, fck, compression, steel, stirrups, angle = np.random.default_rng(seed).uniform(low, high)
    fcd, area = 0.85 * fck / 1.5, 1e6
    force = compression * fcd * area
    web = Web(width, depth, force / area, fck, 1.5)
    assert shear_without_stirrups(web, steel) == pytest.approx(
        ec2_2004.VRdc(fck, depth, steel, width, force, area, fcd)
    )
    best = max(
        min(
            ec2_2004.VRds(stirrups, 1, 0.9 * depth, theta, 450, angle),
            ec2_2004.VRdmax(width, 0.9 * depth, fck, theta, force, area, fcd, angle),
        )
        for theta in np.linspace(21.802, 45, 1000)
    )
    assert shear_with_stirrups(web, stirrups, 450 / 1.15, angle) == pytest.approx(best, rel=1e-3)


def test_first_cracked_section_matches_a_walk_along_a_rectangular_girder():
    girder = {**GIRDER, "b": 500, "bw": 500, "bb": 500, "traffic": 1.0}
    x = np.linspace(0, 15, 150_001)
    depth = 0.8 + 0.85 * x * (30 - x) / 225
    moment = 1.35 * (65 * x * (30 - x) / 2 + 550 * x * (30 - x) / 30)
    soffit = (moment - 7331 * (depth - 0.915)) / (0.5 * 1.83**2 / 6) - 7331 / (0.5 * 1.83)
    first = np.argmax(soffit / 1000 > ec2_2004.fctk_5(ec2_2004.fctm(38.3)) / 1.5)
    check = girder_shear(girder, Factors())
    assert check.position == pytest.approx(x[first], abs=1e-3)
    assert check.tendon == pytest.approx(7331 * np.sin(np.arctan(np.gradient(depth, x)[first])), rel=1e-3)
    assert check.effect == pytest.approx(1.35 * (65 * (15 - x[first]) + 550 * (1 - x[first] / 30)), rel=1e-3)
    assert girder_shear({**girder, "P": 6000}, Factors()).position < check.position


@pytest.mark.parametrize("procedure", partial_factors.PROCEDURES.values())
def test_more_scatter_means_a_larger_partial_factor(procedure):
    assert procedure(0.03, 0.03) < procedure(0.06, 0.03) < procedure(0.06, 0.08)
    with pytest.raises(InputError, match="coefficient of variation"):
        procedure(0.4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fc": -30}, "between 8 and 90 MPa"),
        ({"dp": 500}, "exceed the overall depth"),
        ({"As": 0, "Ap": 0}, "above zero"),
    ],
)
def test_impossible_members_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        build_model("section", {**SLAB, **change})


def test_a_model_that_lacks_an_input_is_refused():
    with pytest.raises(InputError, match="also needs traffic, theta_R, theta_E"):
        limit_state("section", SLAB)

import numpy as np
import pytest

from core.errors import InputError
from reliability.structures.deck.building import build_deck
from reliability.structures.deck.description import DeckDescription
from reliability.structures.deck.loads import nodal_loads, place
from reliability.structures.deck.responses import BENDING, DEFLECTION, SHEAR
from tests.support.decks import TRUCK, deck_data, pynite_model

SKEW_DECK = deck_data(
    {"spans_m": [18, 24], "girders": 3, "cross_beams": 3, "skew_deg": 25},
    vehicle=TRUCK | {"lanes_y_m": [1.3], "positions": 2},
    load_cases=[
        {
            "name": "kerb",
            "line_loads_kn_m": {"G3-*": 12},
            "forces": [{"x_m": 9, "y_m": 0, "force_kn": 200}, {"x_m": 26, "y_m": 3.1, "force_kn": 90}],
        }
    ],
    deflection_limit_mm=60,
)


def beam(supports=("fork", "free", "pinned"), spare_nodes=(), **changes):
    """A 12 m beam in two members, under 10 kN/m."""
    nodes = [
        {"name": name, "x_m": x, "y_m": 0, "support": support}
        for name, x, support in zip("ABC", (0, 4, 12), supports, strict=True)
    ]
    section = {"ei_knm2": 1e5, "gj_knm2": 1e4, "sagging_knm": 400, "dead_kn_m": 10} | changes
    members = [{"name": ends, "start": ends[0], "end": ends[1]} | section for ends in ("AB", "BC")]
    return DeckDescription(nodes=[*nodes, *spare_nodes], members=members, load_cases=[{"name": "own weight"}])


def test_forces_and_deflections_match_pynite():
    responses = build_deck(DeckDescription(**SKEW_DECK)).responses
    grid = responses.grid
    factors = np.random.default_rng(0).uniform(0.5, 1, len(grid.members))
    model = pynite_model(grid, responses.cases, factors)
    readers = {
        BENDING: lambda member, x, case: -member.moment("Mz", x, case),
        SHEAR: lambda member, x, case: member.shear("Fy", x, case),
        DEFLECTION: lambda member, x, case: -member.deflection("dy", x, case),
    }
    values = responses.analyse(factors).values
    for kind, read in readers.items():
        chosen = np.flatnonzero(responses.kind == kind)
        chosen = chosen[np.lexsort((responses.member[chosen], responses.case[chosen]))]
        expected = [
            read(
                model.members[grid.members[member]],
                position * grid.lengths[member],
                responses.cases[case].name,
            )
            for member, position, case in zip(
                responses.member[chosen], responses.position[chosen], responses.case[chosen], strict=True
            )
        ]
        assert values[chosen] == pytest.approx(expected, rel=1e-6, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("every", [1, 17])
def test_sensitivities_match_finite_differences(every):
    responses = build_deck(DeckDescription(**SKEW_DECK)).responses
    factors = np.random.default_rng(1).uniform(0.5, 1, len(responses.grid.members))
    chosen = np.arange(0, len(responses.kind), every)
    differences = np.column_stack(
        [
            (responses.analyse(factors + step).values - responses.analyse(factors - step).values) / 2e-5
            for step in 1e-5 * np.eye(len(factors))
        ]
    )[chosen]
    analytic = responses.analyse(factors).sensitivities(chosen)
    for kind in (BENDING, SHEAR, DEFLECTION):
        rows = responses.kind[chosen] == kind
        assert analytic[rows] == pytest.approx(differences[rows], abs=1e-7 * np.abs(differences[rows]).max())


def test_the_peak_moment_between_nodes_is_found():
    nearest = build_deck(beam()).analyse().nearest_limit()
    assert (nearest.member, nearest.limit_state) == ("BC", "bending")
    assert nearest.utilisation == pytest.approx(10 * 12**2 / 8 / 400)


def test_hogging_has_its_own_capacity():
    nearest = build_deck(beam(("fixed", "free", "fixed"), hogging_knm=150)).analyse().nearest_limit()
    assert nearest.utilisation == pytest.approx(10 * 12**2 / 12 / 150)


def test_the_lever_rule_keeps_a_force_where_it_stands():
    grid = build_deck(DeckDescription(**SKEW_DECK)).responses.grid
    for x, y in np.random.default_rng(2).uniform((2.4, 0), (42, 5), (40, 2)):
        shares = place(grid, x, y, 100.0)
        moments = sum(force * (grid.xy[grid.ends[m, 0]] + at * grid.chords[m]) for m, at, force in shares)
        assert moments == pytest.approx((100 * x, 100 * y), abs=0.2)
    assert place(grid, 0.5, 4.0, 100.0) == []


def test_every_position_of_the_vehicle_is_wholly_on_the_deck():
    vehicle = TRUCK | {"lanes_y_m": [1.0, 4.0], "positions": 4, "factor": 1.5, "dead_factor": 0}
    responses = build_deck(DeckDescription(**deck_data({"skew_deg": -30}, vehicle=vehicle))).responses
    totals = [nodal_loads(responses.grid, case)[::3].sum() for case in responses.cases]
    assert totals == pytest.approx([1.5 * 325] * 8 + [3 * 325] * 4)


@pytest.mark.parametrize(
    ("description", "message"),
    [
        (beam(("fork", "free", "free")), "mechanism: node 'C' can sink"),
        (beam(("free", "free", "free")), "mechanism"),
        (beam(("pinned", "free", "pinned")), "mechanism: node '.' can twist"),
        (beam(("fork", "free", "fork"), gj_knm2=0), "mechanism: node 'B' can twist"),
        (beam(("fixed", "fixed", "fixed")), "Every node is fixed"),
        (beam(spare_nodes=[{"name": "D", "x_m": 3, "y_m": 3}]), "Node 'D' is loose"),
        (beam(spare_nodes=[{"name": "A", "x_m": 3, "y_m": 3}]), "Node 'A' is listed 2 times"),
        (beam(end="Z"), "Member 'AB' ends at 'Z', which is not a node"),
        (beam(start="A", end="A", name="AA"), "Member 'AA' is listed 2 times"),
        (beam(sagging_knm=None), "nothing to check"),
        (beam(sagging_knm=150), "no damage at all: BC is at 120.0 % of its bending limit under 'own weight'"),
        (beam(dead_kn_m=0), "'own weight' has no load"),
        (DeckDescription(**deck_data(vehicle=TRUCK | {"lanes_y_m": [0.5]})), "wheels at y = -0.4 m"),
        (DeckDescription(**deck_data({"girders": 30, "cross_beams": 50})), "limit is 1,000"),
        (
            DeckDescription(**deck_data(vehicle=TRUCK | {"lanes_y_m": [1, 4], "positions": 90})),
            "270 load cases",
        ),
    ],
)
def test_a_deck_that_cannot_be_analysed_says_why(description, message):
    with pytest.raises(InputError, match=message):
        build_deck(description)

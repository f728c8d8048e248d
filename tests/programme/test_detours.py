import networkx as nx
import numpy as np
import pytest

from assets.roads.detours import CIRCUITY, find_detours
from assets.roads.lines import Line, Outcome
from assets.roads.network import EARTH_RADIUS_M, RoadNetwork
from assets.roads.snapping import Site

DEGREES_PER_KM = np.degrees(1000 / EARTH_RADIUS_M)


def line(*points_km, **properties):
    return Line(np.array(points_km, dtype=float) * DEGREES_PER_KM, **properties)


def site(x_km, y_km, **properties):
    return Site(x_km * DEGREES_PER_KM, y_km * DEGREES_PER_KM, **properties)


def detours(lines, *sites):
    return find_detours(RoadNetwork(lines), sites)


BANKS = [line((0, -1), (0, 0), (0, 2), (0, 5), (0, 6)), line((1, -1), (1, 0), (1, 2), (1, 5), (1, 6))]
RIVER = [*BANKS, *(line((0, y), (1, y)) for y in (0, 2, 5))]


def test_the_detour_is_the_extra_distance_over_the_next_crossing():
    first, second, third = detours(RIVER, site(0.5, 0.02), site(0.5, 2), site(0.5, 5))
    assert [d.extra_km for d in (first, second, third)] == pytest.approx([4, 4, 6], rel=1e-4)
    assert [d.via for d in (first, second, third)] == [{1}, {0}, {1}]
    assert first.snap_distance_m == pytest.approx(20, abs=0.1)
    assert first.lines[0] / DEGREES_PER_KM == pytest.approx(
        np.array([(0, 0), (0, 2), (1, 2), (1, 0)]), abs=1e-3
    )


def test_a_closed_bridge_is_no_detour_but_has_one():
    first, closed = detours(RIVER, site(0.5, 0), site(0.5, 2, is_open=False))
    assert (first.extra_km, closed.extra_km) == pytest.approx((10, 4), rel=1e-4)


def test_a_bridge_far_from_any_road_is_not_snapped():
    near, far = detours(RIVER, site(0.5, 0.07), site(0.5, 0.08, length_m=400))
    assert (near.outcome, far.outcome, far.extra_km) == (Outcome.ROUTED, Outcome.FAR, None)


def test_the_only_way_in_cuts_off_the_roads_beyond():
    village = [line((1, 2), (2, 2)), line((2, 1.5), (2, 2), (2, 3))]
    (only,) = detours(RIVER + village, site(1.25, 2))
    assert (only.outcome, only.cut_off_km) == (Outcome.CUT_OFF, pytest.approx(0.75 + 1.5, rel=1e-3))


def test_both_carriageways_close_with_one_deck_but_a_twin_bridge_stays_open():
    dual = [*RIVER, line((0, 0), (0.1, 0.012), (0.9, 0.012), (1, 0))]
    (one_deck,) = detours(dual, site(0.5, 0, width_m=20))
    twin, _ = detours(dual, site(0.5, 0, width_m=20), site(0.5, 0.012, width_m=20))
    assert one_deck.extra_km == pytest.approx(4, rel=1e-4)
    assert twin.extra_km < 0.01
    assert twin.via == {1}


@pytest.mark.parametrize("mark", [{"name": "Mill Road"}, {"is_bridge": True}])
def test_an_overpass_snaps_to_the_road_that_it_carries(mark):
    lines = [*BANKS, line((0, 0), (1, 0), **mark), line((0, 2), (1, 2))]
    beneath = line((0.5, -1), (0.5, 1), (0, 2), name="Canal Road")
    (overpass,) = detours([*lines, beneath], site(0.5, 0.01, carries="MILL RD"))
    assert overpass.extra_km == pytest.approx(4, rel=1e-4)


def test_bridges_that_lead_off_the_map_detour_over_each_other():
    shore = [BANKS[0], line((0, 0), (0.2, 0)), line((0, 2), (0.2, 2))]
    first, second = detours(shore, site(0.25, 0, length_m=100), site(0.25, 2, length_m=100))
    assert (first.outcome, first.via, second.via) == (Outcome.ESTIMATED, {1}, {0})
    assert first.extra_km == pytest.approx(2 + 2 * CIRCUITY, rel=1e-3)
    assert detours(shore, site(0.25, 0, length_m=100))[0].outcome == Outcome.EDGE


def test_ends_that_nearly_meet_are_joined_and_repeated_lines_count_once():
    lines = [*BANKS, line((0.0002, 0), (1, 0)), line((1, 0), (0, 0)), line((0, 2), (1, 2.0002))]
    assert detours(lines, site(0.5, 0))[0].extra_km == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_on_a_thinned_grid_it_agrees_with_removing_the_edge(seed):
    rng = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(7, 7)
    grid.remove_edges_from([edge for edge in grid.edges if rng.random() < 0.25])
    edges = [(u, v) for u, v in grid.edges if grid.degree[u] > 2 and grid.degree[v] > 2]
    found = detours([line(*edge) for edge in grid.edges], *(site(*np.mean(edge, axis=0)) for edge in edges))
    for (u, v), detour in zip(edges, found, strict=True):
        without = nx.restricted_view(grid, [], [(u, v)])
        if nx.has_path(without, u, v):
            assert detour.extra_km == pytest.approx(nx.shortest_path_length(without, u, v) - 1, rel=1e-3)
        else:
            assert detour.outcome == Outcome.CUT_OFF

import json

import pytest
from django.core.management import CommandError

from assets.models.roads import BridgeDetour, RoadMap
from assets.services.bridges import save_bridge
from core import jobs
from tests.support.bridges import make_bridge
from tests.support.programmes import RIVER, load_roads, position, roads_document

pytestmark = pytest.mark.django_db


def consequences(run):
    return {row["bridge_id"]: row["consequence"] for row in json.loads(run("rank", "--format", "json"))}


def test_the_road_detour_replaces_the_inventorys_in_the_consequence(run, tmp_path, client_as):
    for name, place in {"ON": (0.5, 0), "END": (2, 2), "FAR": (0.5, 1)}.items():
        make_bridge(name, detour_km=30, **position(*place))
    make_bridge("AS-ON", detour_km=4, latitude=None, longitude=None)
    before = consequences(run)
    report = load_roads(run, tmp_path)
    after = consequences(run)
    assert (report["kind"], report["created"]) == ("roads", 5)
    assert [it["message"][:20] for it in report["warnings"]] == ["Bridge FAR is more t"]
    assert after["ON"] == pytest.approx(before["AS-ON"], rel=1e-3)
    assert after["END"] > after["FAR"] == before["FAR"]

    client_as("engineer").post(f"/roads/{RoadMap.objects.get().pk}/delete/")
    assert consequences(run) == before


def test_loading_twice_changes_nothing_and_a_new_version_replaces_the_old(run, tmp_path):
    make_bridge(**position(0.5, 0))
    load_roads(run, tmp_path)
    assert load_roads(run, tmp_path, name="copy.json")["unchanged"] == 5
    shortcut = roads_document([(0, -1), (1, -1)])["features"]
    assert load_roads(run, tmp_path, RIVER | {"features": RIVER["features"] + shortcut})["updated"] == 6
    assert RoadMap.objects.count() == 1
    assert BridgeDetour.objects.get().extra_km == pytest.approx(2, rel=1e-3)


def test_closing_a_bridge_reroutes_its_neighbour(run, tmp_path, user_as):
    first, second = (make_bridge(f"B{y}", **position(0.5, y)) for y in (0, 2))
    load_roads(run, tmp_path)
    second.status = "closed"
    save_bridge(second, user_as("engineer"))
    jobs.drain()
    assert BridgeDetour.objects.get(bridge=first).outcome == "cut-off"


@pytest.mark.parametrize(
    ("coordinates", "cause"),
    [
        ([[565000, 4180000], [565100, 4180000]], "WGS 84"),
        ([[37.7, -122.2], [37.8, -122.2]], "in that order"),
        ([[10, 0]], "two or more"),
        ([[10, 0], ["10.1", 0]], "pair of numbers"),
        ([[10, 0], [None, 0]], "pair of numbers"),
        ([[10, 0], [10**400, 0]], "pair of numbers"),
        (7, "two or more"),
        ([[10, 0], [0, 0]], "jumps"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_stored(run, tmp_path, coordinates, cause):
    bad = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": coordinates}}
    document = RIVER | {"features": [*RIVER["features"], bad]}
    with pytest.raises(CommandError):
        load_roads(run, tmp_path, document)
    assert not RoadMap.objects.exists()
    report = load_roads(run, tmp_path, document, "roads.geojson", "--skip-invalid")
    assert (report["created"], report["errors"][0]["row"]) == (5, 6)
    assert cause in report["errors"][0]["message"]


def test_pages_and_api_show_a_limited_account_only_its_own_bridges(run, tmp_path, client_as, api_as):
    own = make_bridge("OWN", region="North", **position(0.5, 0))
    other = make_bridge("OTHER", region="South", **position(0.5, 2))
    load_roads(run, tmp_path)
    limited = client_as("viewer", region="North")
    for url in ("/roads/", "/roads/map/", f"/roads/map/{own.pk}/", f"/bridges/{own.pk}/plans/"):
        assert "OTHER" in client_as("viewer").get(url).text
        assert "OWN" in limited.get(url).text
        assert "OTHER" not in limited.get(url).text
    assert limited.get(f"/roads/map/{other.pk}/").status_code == 404
    (seen,) = api_as("viewer", region="North").get("/api/v1/detours/").json()["results"]
    assert (seen["bridge_id"], seen["via"], round(seen["extra_km"])) == ("OWN", [], 4)


@pytest.mark.real_data
def test_alameda(run, real_data):
    run("load", *(real_data / "data" / "roads").glob("alameda_*.geojson"))
    jobs.drain()
    found = {it.bridge.carries: it for it in BridgeDetour.objects.all()}
    crossed = {name: [bridge.carries for bridge in it.via.all()] for name, it in found.items()}
    assert len(found) == 7
    # The inventory gives Grand Street 2 km, and Ballena Boulevard the code for a dead end.
    assert (found["GRAND ST"].outcome, round(found["GRAND ST"].extra_km)) == ("routed", 2)
    assert found["BALLENA BLVD"].outcome == "cut-off"
    assert crossed["PARK ST"] == crossed["HIGH ST"] == ["FRUITVALE AVE"]
    assert crossed["FRUITVALE AVE"] == crossed["S260-CONSTITUTION"] == ["PARK ST"]
    assert crossed["STATE ROUTE 61"] == ["HIGH ST"]

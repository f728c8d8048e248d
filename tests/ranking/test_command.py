import csv
import io
import json
import math
from collections import Counter

import openpyxl
import pytest
from django.core.management import CommandError
from scipy import stats

from assets.models.bridges import Bridge
from planning.economics.consequence import consequences
from tests.support.networks import network_of

pytestmark = pytest.mark.django_db

BRIDGES = """bridge_id,name,latitude,longitude,material,length_m,width_m,adt,rating_factor,status
A,Sound,39.1,-77.1,steel,30,10,5000,1.8,open
B,=Weak,39.2,-77.2,steel,30,10,5000,0.6,open
C,Shut,,,steel,30,10,5000,0,closed
"""
INSPECTIONS = "bridge_id,date,deck,superstructure,substructure\nA,2020,8,8,8\nB,2020-06,5,4,5\n"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "bridges.csv").write_text(BRIDGES)
    (tmp_path / "inspections.csv").write_text(INSPECTIONS)
    return tmp_path / "bridges.csv", tmp_path / "inspections.csv"


def ranked(run, *arguments):
    return json.loads(run("rank", *arguments, "--format", "json"), parse_constant=pytest.fail)


def test_files_rank_as_they_would_if_stored_and_nothing_is_stored(run, files):
    from_files = ranked(run, *files)
    assert not Bridge.objects.exists()
    run("load", *files)
    assert ranked(run) == from_files


def test_the_figures_of_a_row_agree_with_each_other(run, files):
    weak, sound, shut = ranked(run, *files, "--year", 2021)
    assert [(row["rank"], row["bridge_id"], row["condition"]) for row in (weak, sound, shut)] == [
        (1, "B", "poor"),
        (2, "A", "good"),
        (3, "C", "unknown"),
    ]
    assert weak["beta"] == pytest.approx(stats.norm.isf(weak["pf_annual"]))
    assert weak["risk"] == pytest.approx(weak["pf_annual"] * weak["consequence"])
    assert weak["below_target"]
    assert {"below-target", "weak-not-posted"} <= set(weak["flags"])
    assert (shut["status"], shut["beta"], shut["pf_annual"], shut["latitude"]) == ("closed", None, None, None)
    assert shut["closure_cost"] > 0


def test_the_horizon_joins_the_years(run, files):
    years = [ranked(run, *files, "--year", year)[0]["pf_annual"] for year in (2021, 2022, 2023)]
    horizon = ranked(run, *files, "--year", 2021, "--horizon", 3)[0]["pf_horizon"]
    assert years == sorted(set(years))
    assert horizon == pytest.approx(1 - math.prod(1 - pf for pf in years))


def test_every_format(run, files, tmp_path):
    rows = list(csv.DictReader(io.StringIO(run("rank", *files, "--format", "csv"))))
    assert [row["name"] for row in rows] == ["'=Weak", "Sound", "Shut"]
    features = json.loads(run("rank", *files, "--format", "geojson"))["features"]
    assert [feature["geometry"] and feature["geometry"]["coordinates"] for feature in features][::2] == [
        [-77.2, 39.2],
        None,
    ]
    run("rank", *files, "--output", tmp_path / "ranking.xlsx")
    name = openpyxl.load_workbook(tmp_path / "ranking.xlsx").active["C2"]
    assert (name.value, name.data_type) == ("=Weak", "s")
    assert "3 of 3 bridges" in run("rank", *files)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--horizon", 0], "from 1 to 100"),
        (["--year", 20], "from 1900"),
        (["--format", "xlsx"], "add --output"),
        (["--output", "no/such/folder/r.csv"], "No such file"),
    ],
)
def test_refusals(run, files, arguments, message):
    with pytest.raises(CommandError, match=message):
        run("rank", *files, *arguments)


def test_an_empty_home_says_what_to_do(run):
    with pytest.raises(CommandError, match="betaspan load"):
        run("rank")


def test_a_consequence_worked_by_hand():
    row = {"length_m": 50, "width_m": 10, "adt": 2000, "truck_percent": 10, "detour_km": 8, "inspected": 2020}
    costs = consequences(network_of([row]), {}).iloc[0]
    assert costs.rebuilding == pytest.approx(500 * 1825 * 1.8 * 1.5)
    assert costs.distance == pytest.approx(365 * 8 * (1800 * 0.35 + 200 * 0.76))
    assert costs.time == pytest.approx(365 * 8 / 64 * (1800 * 21.8 * 1.52 + 200 * 37.2))
    assert costs.casualties == pytest.approx((2000 / 24 * 0.15 / 64 + 0.1) * 1.52 * 0.2 * 13.7e6)
    assert 5 < costs.consequence / costs.replacement < 6
    assert costs.target_beta == 3.7


@pytest.mark.real_data
def test_maryland_2017(run, real_data):
    rows = ranked(run, real_data / "data/nbi/MD17.txt", "--year", 2017)
    assert Counter(row["condition"] for row in rows) == {"good": 1772, "fair": 3275, "poor": 288}
    in_use = [row for row in rows if row["status"] != "closed"]
    assert len(in_use) == 5335 - 22
    assert all(math.isfinite(row["beta"]) for row in in_use)
    assert [row["risk"] for row in rows] == sorted((row["risk"] for row in rows), reverse=True)
    assert 0.2 < sum(row["pf_annual"] for row in in_use) < 3


@pytest.mark.real_data
def test_nebraska_2022_with_the_same_parameters(run, real_data):
    rows = ranked(run, real_data / "data/infobridge/NE_2022.csv", "--year", 2022, "--horizon", 1)
    assert Counter(row["condition"] for row in rows) == {"good": 7952, "fair": 6164, "poor": 1220}
    assert 0.6 < sum(row["pf_annual"] for row in rows) < 10

import json

import pytest
from django.core.management import CommandError

from assets.models.bridges import Bridge, BridgeAlias
from core import evidence
from core.errors import InputError
from core.file_kinds import Counts, FileKind, file_kinds
from core.models.history import Change
from inspections.importing.loading import read_network
from inspections.models.inspections import Inspection
from tests.support.files import BRIDGES, INSPECTIONS, counts, loaded, places, stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def files(tmp_path):
    (tmp_path / "b.csv").write_text(BRIDGES)
    (tmp_path / "i.csv").write_text(INSPECTIONS)
    return tmp_path / "i.csv", tmp_path / "b.csv"


def test_the_command_takes_inspections_before_their_bridges_and_reports_each_file(run, files):
    reports = json.loads(run("load", *files, "--json"))
    assert [(r["file"], r["kind"], r["created"]) for r in reports] == [
        (str(files[0]), "inspections", 3),
        (str(files[1]), "bridges", 2),
    ]
    assert [visit.date_text for visit in Inspection.objects.all()] == ["2022", "May 2021", "14 Mar 2020"]


def test_files_can_be_read_without_storing_them(files):
    bridges, inspections, _ = read_network(files)
    assert bridges["bridge_id"].tolist() == ["A", "B"]
    assert inspections.groupby("bridge_id")["deck"].min().to_dict() == {"A": 6, "B": 4}
    assert not Bridge.objects.exists()
    with pytest.raises(InputError, match="row 2, column bridge_id: There is no bridge 'A'"):
        read_network(files[:1])


def test_one_bad_file_stops_the_whole_load_and_every_problem_can_be_saved(run, files, tmp_path):
    files[0].write_text(INSPECTIONS + "A,2019,12,7\nC,2019,5,5\nB,2150,5,5\nB,,5,5\n")
    with pytest.raises(CommandError, match="Nothing was stored: 4 errors"):
        run("load", *files, "--problems", tmp_path / "problems.csv")
    assert not Bridge.objects.exists()
    rows = [line.split(",")[2:4] for line in (tmp_path / "problems.csv").read_text().splitlines()[1:]]
    assert rows == [["5", "deck"], ["6", "bridge_id"], ["7", "date"], ["8", "date"]]


def test_a_missing_file_is_named(run):
    with pytest.raises(CommandError, match=r"nowhere\.csv: cannot be read"):
        run("load", "nowhere.csv")


def test_a_changed_rating_keeps_both_values_with_who_and_which_file(user_as):
    loaded(BRIDGES, INSPECTIONS)
    engineer = user_as("engineer")
    (report,) = loaded(INSPECTIONS.replace("14,7", "14,5"), user=engineer, name="march.csv")
    assert counts(report) == (0, 1, 2)
    change, visit = Change.objects.get(field="deck"), Inspection.objects.get(deck=5)
    assert (change.old, change.new, change.user, change.source) == ("7", "5", engineer, "march.csv")
    assert (change.subject, change.object_id, change.record, visit.version) == (
        visit.bridge_id,
        visit.pk,
        str(visit),
        2,
    )


def test_a_dry_run_shows_the_changes_and_stores_nothing():
    loaded(BRIDGES)
    before = stored()
    (report,) = loaded(BRIDGES.replace("900", "950") + "C,New,,,,,\n", dry_run=True)
    assert (counts(report), report["stored"], stored()) == ((1, 1, 1), False, before)
    assert report["changes"] == [
        {"bridge_id": "A", "record": "Inventory", "field": "adt", "old": "900", "new": "950"}
    ]


def test_a_blank_or_absent_column_erases_nothing():
    loaded(BRIDGES)
    loaded("bridge_id,name,adt\nA,,5\n")
    assert Bridge.objects.values_list("name", "material", "adt").get(bridge_id="A") == ("Mill", "steel", 5)


def test_a_doubtful_optional_field_costs_no_bridge():
    (report,) = loaded("bridge_id,latitude,longitude,material,spans\nA,95,9,cheese,1.5\n")
    assert (report["created"], len(report["warnings"])) == (1, 3)


def test_a_misspelt_header_is_reported():
    (warning,) = loaded(BRIDGES, INSPECTIONS.replace("deck", "dekc"))[1]["warnings"][:1]
    assert (warning["column"], "'deck'" in warning["message"]) == ("dekc", True)


def test_repeated_rows_must_agree():
    assert places(loaded(BRIDGES + "B,Weir,,,,,\n")[0]["warnings"]) == [(4, None)]
    assert places(loaded(BRIDGES + "B,Other,,,,,\n")[0]["errors"]) == [(4, "bridge_id")]
    assert places(loaded(INSPECTIONS + "A,2022,5,5\n")[0]["errors"]) == [(5, "bridge_id")]


def test_where_a_bridges_rows_differ_the_latest_counts_and_the_load_says_so():
    (report,) = loaded("bridge_id,name,adt,date,deck\nA,,9,2022,5\nA,Mill,7,2020,6\n")
    assert (places(report["warnings"]), Bridge.objects.values_list("name", "adt").get()) == (
        [(None, "adt")],
        ("Mill", 9),
    )


def test_an_authority_may_tell_numbers_apart_by_their_zeros():
    loaded("bridge_id\n10-7\n")
    assert counts(loaded("bridge_id\n10-7\n10-07\n007\n7\n")[0]) == (3, 0, 1)


def test_a_former_number_finds_its_bridge():
    loaded(BRIDGES)
    BridgeAlias.objects.create(bridge=Bridge.objects.get(bridge_id="A"), former_id="OLD")
    loaded("bridge_id,adt,date,deck\nOLD,77,2020,5\n")
    assert Bridge.objects.values_list("bridge_id", "adt").get(inspections__deck=5) == ("A", 77)


def test_other_scales_keep_the_reading_and_give_a_rating():
    loaded(BRIDGES, "bridge_id;date;overall;scale\nA;2020;2,7;german\nB;2020;72.5;index-100\n")
    assert list(Inspection.objects.order_by("pk").values_list("overall", "scale", "readings")) == [
        (5, "german", {"overall": 2.7}),
        (7, "index-100", {"overall": 72.5}),
    ]
    loaded("bridge_id,date,deck\nA,2020,4\n")
    visit = Inspection.objects.get(bridge__bridge_id="A")
    assert (visit.ratings, visit.scale, visit.readings) == ({"deck": 4}, "nbi", None)


def test_good_fair_poor_alone_is_enough():
    (report,) = loaded("bridge_id,condition\nA,GOOD\nB,fair\nC,Poor\n")
    assert [bridge.inspections.get().condition for bridge in Bridge.objects.all()] == ["good", "fair", "poor"]
    assert "--date" in report["warnings"][0]["message"]


def test_good_fair_poor_with_no_load_rating_ranks_flagged(run, tmp_path):
    (tmp_path / "f.csv").write_text("bridge_id,condition\nA,Good\nB,Fair\nC,Poor\n")
    ranking = json.loads(run("rank", tmp_path / "f.csv", "--format", "json"))
    assert [row["condition"] for row in ranking] == ["poor", "fair", "good"]
    assert all(row["beta"] and any("rating" in flag for flag in row["flags"]) for row in ranking)


def test_an_inspectors_load_is_submitted_and_cannot_touch_what_is_approved(user_as):
    loaded(BRIDGES, INSPECTIONS)
    inspector = user_as("inspector")
    (report,) = loaded(INSPECTIONS.replace("14,7", "14,2"), user=inspector)
    assert places(report["errors"]) == [(2, "date")]
    loaded("bridge_id,adt,date,deck\nA,1,2023,3\nA,1,2022,6\n", user=inspector)
    visit = Inspection.objects.get(deck=3)
    assert (visit.status, visit.inspector, visit.bridge.adt) == ("submitted", inspector, 900)
    assert "submitted" in loaded("bridge_id,date,deck\nA,2023,8\n")[0]["errors"][0]["message"]


def test_a_limited_account_reaches_only_its_own_region(user_as):
    loaded("bridge_id,region\nN1,North\nS1,South\n")
    before, north = stored(), user_as("engineer", region="North")
    for attempt in ("region\nS1,North", "region\nN1,South", "region\nNEW,South", "date,deck\nS1,2020,1"):
        assert loaded(f"bridge_id,{attempt}\n", user=north)[0]["errors"]
    assert stored() == before
    loaded("bridge_id,former_ids\nN2,S1\n", user=north)
    assert dict(Bridge.objects.values_list("bridge_id", "region")) == {
        "N1": "North",
        "N2": "North",
        "S1": "South",
    }


def test_only_a_load_that_changes_something_announces_it(monkeypatch):
    announced = []
    monkeypatch.setattr(
        evidence, "changed", lambda bridges, user, kind: announced.append((len(bridges), kind))
    )
    loaded(BRIDGES, INSPECTIONS)
    loaded(BRIDGES, INSPECTIONS)
    assert announced == [(2, "inventory"), (2, "inspection")]


def test_another_features_file_is_stored_after_the_bridges_and_with_its_role(monkeypatch, user_as):
    kind = FileKind(
        "paint", "Paint", lambda part: part.has("colour"), lambda *_: Counts(Bridge.objects.count())
    )
    monkeypatch.setattr(file_kinds, "_items", [*file_kinds, kind])
    paint = "bridge_id,colour\nA,red\n"
    assert [(r["kind"], r["created"]) for r in loaded(paint, BRIDGES)] == [("paint", 2), ("bridges", 2)]
    assert "role of engineer" in loaded(paint, user=user_as("inspector"))[0]["errors"][0]["message"]


def test_the_number_of_queries_does_not_grow_with_the_rows(django_assert_max_num_queries):
    rows = "".join(f"B{number},1960,2020,7\n" for number in range(500))
    with django_assert_max_num_queries(45):
        assert loaded("bridge_id,year_built,date,deck\n" + rows)[0]["created"] == 500

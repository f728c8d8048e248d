"""Construction records by upload and API, and what they add up to."""

import json

import pytest

from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.models.elements import Element
from assets.services.construction import troubled_siblings
from assets.services.construction_quality import Quality, builders, dossier
from core.errors import InputError
from core.file_kinds import LoadOptions
from core.tables import Source
from inspections.importing.loading import load
from tests.support.bridges import make_bridge
from tests.support.construction import ALL_INSPECTED, add_finding, add_record

pytestmark = pytest.mark.django_db


def quality(bridge, quantity, component="superstructure"):
    return dossier(bridge).quality(component)[quantity]


def girders(bridge):
    return [
        Element.objects.create(bridge=bridge, code=code, component="superstructure", quantity=1)
        for code in "AB"
    ]


def test_good_news_counts_only_once_it_covers_the_component():
    bridge = make_bridge()
    first, second = girders(bridge)
    add_record(bridge, component="substructure", **ALL_INSPECTED)
    add_record(bridge, element=first, **ALL_INSPECTED)
    assert not quality(bridge, "depth").inspected and quality(bridge, "depth", "substructure").inspected
    add_record(bridge, element=second, **ALL_INSPECTED)
    assert quality(bridge, "depth").inspected


def test_bad_news_about_one_element_counts_for_its_component_alone():
    bridge = make_bridge()
    add_finding(bridge, "depth", element=girders(bridge)[0], specified=800, measured=720, unit="mm")
    assert quality(bridge, "depth") == Quality(ratio=0.9)
    assert quality(bridge, "depth", "substructure") == Quality()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"measured": 27}, Quality(ratio=0.9, settled=True)),
        ({"measured": 39}, Quality(settled=True)),
        ({"nonconformity": "open"}, Quality(found=True)),
        ({"measured": 20, "nonconformity": "corrected", "correction": "Recast"}, Quality()),
        ({}, Quality()),
    ],
)
def test_a_finding_is_a_fact_a_known_error_or_only_a_specified_value(values, expected):
    bridge = make_bridge()
    add_finding(bridge, "strength", specified=30, unit="MPa", **values)
    assert quality(bridge, "strength") == expected


@pytest.mark.parametrize(
    ("grouting", "expected"),
    [("verified", Quality(True)), ("unverified", Quality()), ("defective", Quality(True, found=True))],
)
def test_grouting_bears_on_the_steel(grouting, expected):
    bridge = make_bridge()
    add_record(bridge, grouting=grouting, **ALL_INSPECTED)
    assert quality(bridge, "reinforcement") == expected


def test_as_built_drawings_vouch_for_dimensions_only():
    bridge = make_bridge()
    add_record(bridge, reference="Drawing set 4", as_built_drawings=True)
    assert [name for name, known in dossier(bridge).quality("deck").items() if known.inspected] == ["width"]


def test_a_components_own_values_go_before_the_bridges(user_as):
    bridge, other = make_bridge(), make_bridge("B2")
    add_finding(bridge, "strength", specified=40, unit="MPa")
    add_finding(bridge, "strength", component="substructure", specified=4000, unit="psi")
    add_record(bridge, contractor="Main", supplier="Mix")
    add_record(bridge, component="substructure", contractor="Piles")
    records = dossier(bridge)
    assert records.specified("strength", "substructure") == pytest.approx(27.58, abs=0.01)
    assert records.specified("strength", "deck") == 40
    assert builders(records.records, "substructure") == ("Piles", "Mix")
    add_record(other, supplier="Mix")
    add_finding(other, "other", nonconformity="open")
    assert list(troubled_siblings(bridge, user_as("viewer"))) == [other]
    assert not troubled_siblings(bridge, user_as("viewer", region="Elsewhere"))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"measured": 30, "unit": "MPa"}, "Give the specified value"),
        ({"specified": 30}, "Give the unit"),
        ({"specified": 30, "unit": "mm"}, "mm"),
        ({"specified": 4000, "unit": "MPa"}, "outside the plausible"),
        ({"specified": 30, "measured": 4200, "unit": "MPa"}, "one unit"),
        ({"nonconformity": "corrected"}, "Say how"),
    ],
)
def test_unsound_findings_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        add_finding(make_bridge(), "strength", **values)


def test_loading_creates_then_changes_nothing_then_updates_only_the_columns_given(run, tmp_path):
    girders(make_bridge())
    path = tmp_path / "records.csv"

    def counts(text):
        path.write_text(text)
        report = json.loads(run("load", path, "--json"))[0]
        return report["kind"], report["created"], report["updated"], report["unchanged"]

    records = "bridge_id;element;reference;Depth inspected;contractor;date\nB1;A;Diary;YES;Main;1971-03-02\n"
    assert counts(records) == ("construction-records", 1, 0, 0)
    assert counts(records) == ("construction-records", 0, 0, 1)
    assert counts("bridge_id,element,reference,supplier\nB1,A,Diary,Mix\n") == (
        "construction-records",
        0,
        1,
        0,
    )
    record = ConstructionRecord.objects.get()
    assert (record.element.code, record.inspected, record.contractor, record.supplier) == (
        "A",
        ["depth"],
        "Main",
        "Mix",
    )
    findings = "bridge_id,quantity,specified,measured,unit\nB1,strength,35,31.5,MPa\n"
    assert counts(findings) == ("construction-findings", 1, 0, 0)
    assert ConstructionFinding.objects.get().ratio == 0.9


def test_every_bad_row_is_named_and_nothing_is_stored():
    make_bridge()
    rows = [
        "B1,,depth,800,mm",
        "B1,,depth,810,mm",
        "B9,,depth,800,mm",
        "B1,Z,width,400,mm",
        "B1,,strength,30,mm",
    ]
    text = "\n".join(["bridge_id,element,quantity,specified,unit", *rows])
    errors = load([Source("findings.csv", text.encode())], LoadOptions(), None).reports[0].as_dict()["errors"]
    places = [(each["row"], each["column"]) for each in errors]
    assert places == [(3, "location"), (4, "bridge_id"), (5, "element"), (6, "unit")]
    assert not ConstructionFinding.objects.exists()


def test_api_shares_the_rules_and_the_roles(api_as):
    girders(make_bridge())
    api, url = api_as("engineer"), "/api/v1/construction-records/"
    sent = {"bridge_id": "B1", "element": "A", "depth_inspected": True}
    assert "Name the document" in api.post(url, sent, format="json").content.decode()
    sent["reference"] = "Diary"
    assert api_as("viewer").post(url, sent, format="json").status_code == 403
    made = api.post(url, sent, format="json").json()
    assert made["element"] == "A"
    assert api.post(url, sent, format="json").status_code == 400
    own = f"{url}{made['id']}/"
    assert api.patch(own, {"element": "Z"}, format="json").status_code == 400
    assert api.patch(own, {"element": None, "version": 1}, format="json").json()["element"] is None
    assert api.patch(own, {"supplier": "Mix", "version": 1}, format="json").status_code == 409
    assert api_as("engineer", region="Elsewhere").get(own).status_code == 404
    assert api.delete(own).status_code == 204
    finding = {"bridge_id": "B1", "quantity": "width", "specified": 400, "unit": "mm"}
    assert api.post("/api/v1/construction-findings/", finding, format="json").status_code == 201

import pytest
from django.core.management import CommandError

from assets.models.bridges import Bridge
from core.errors import InputError
from core.tables import Source, read_table
from inspections.importing.mapping import Mapping, mapping_from, read_mapping
from inspections.importing.suggest import suggest
from inspections.models.inspections import Inspection
from tests.support.files import counts, loaded

pytestmark = pytest.mark.django_db

GERMAN = """Brücken im Kreis
Bauwerksnummer;Bauwerk;Baujahr;Länge;Baustoff;Prüfdatum;Zustandsnote
4711;Mühlbach;1962;12,5;Spannbeton;03.05.2018;2,1
4711;;;;;04.06.2021;3,2
4712;Wehr;1980;1.204,5;Wellstahl;03.05.2018;1,4
"""
YEARLY = "Asset No,Length (ft),Inspected,BCI,BCI 2019,BCI 2021\nX1,100,2021-06-01,58,71.5,58\nX2,50,,,80,\n"


def suggested(text):
    return suggest(read_table(Source("t", text.encode())))


def test_inventory_and_inspections_in_one_sheet_with_its_own_words():
    mapping = suggested(GERMAN)
    assert (mapping.scale, mapping.columns["overall"], mapping.columns["length_m"]) == (
        "german",
        "Zustandsnote",
        "Länge",
    )
    mapping = mapping.model_copy(update={"words": {"material": {"Wellstahl": "steel"}}})
    (report,) = loaded(GERMAN, given_mapping=mapping)
    assert (report["kind"], counts(report), report["warnings"]) == ("mapped", (2, 0, 0), [])
    assert list(Bridge.objects.values_list("name", "length_m", "material")) == [
        ("Mühlbach", 12.5, "prestressed"),
        ("Wehr", 1204.5, "steel"),
    ]
    assert [(v.date_text, v.condition) for v in Bridge.objects.first().inspections.all()] == [
        ("4 Jun 2021", "poor"),
        ("3 May 2018", "fair"),
    ]


def test_units_and_a_column_a_year_where_the_dated_visit_stands_for_its_year():
    (report,) = loaded(YEARLY, mapping="auto")
    assert "length_m in ft" in report["warnings"][0]["message"]
    assert [bridge.length_m for bridge in Bridge.objects.all()] == pytest.approx([30.48, 15.24])
    assert {(v.bridge.bridge_id, v.date_text, v.readings["overall"]) for v in Inspection.objects.all()} == {
        ("X1", "2019", 71.5),
        ("X1", "1 Jun 2021", 58),
        ("X2", "2019", 80),
    }


def test_a_suggestion_is_printed_edited_saved_and_reused(run, tmp_path):
    table, toml = tmp_path / "t.csv", tmp_path / "m.toml"
    table.write_text(YEARLY)
    toml.write_text(run("mapping", table).replace('"ft"', '"yd"'))
    run("mapping", "--mapping", toml, "--save", "county")
    assert run("mapping").split() == ["county"]
    run("load", table, "--mapping", "county")
    assert Bridge.objects.first().length_m == pytest.approx(91.44)
    assert "2 unchanged" in run("load", table, "--mapping", toml)
    with pytest.raises(CommandError, match="Did you mean 'county'"):
        run("load", table, "--mapping", "conty")


def test_a_mapping_survives_its_toml():
    mapping = Mapping(columns={"bridge_id": 'Nr. "ä"'}, date_order="dmy", words={"status": {"zu.": "closed"}})
    assert read_mapping(Source("m", mapping.as_toml().encode())) == mapping


def test_a_column_that_the_mapping_needs_must_be_there():
    (report,) = loaded(YEARLY.replace("Inspected", "Inspectd"), given_mapping=suggested(YEARLY))
    assert "Did you mean 'Inspectd'" in report["errors"][0]["message"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"columns": {"name": "N"}}, "bridge_id"),
        ({"columns": {"bridge_id": "N", "dekc": "D"}}, "Did you mean 'deck'"),
        ({"units": {"length_m": "kg"}}, "not of length"),
        ({"yearly": {"deck": "2020"}}, "{year}"),
        ({"words": {"status": {"zu": "shut"}}}, "open, posted, closed"),
        ({"colums": {}}, "colums"),
    ],
)
def test_a_faulty_mapping_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        mapping_from({"columns": {"bridge_id": "N"}} | change)

from datetime import date
from itertools import permutations

import pytest

from assets.models.bridges import Bridge
from core.models.history import Change
from inspections.models.inspections import Inspection
from tests.support.files import counts, fixed_width, forget_everything, loaded, nbi, places, stored

pytestmark = pytest.mark.django_db


def bridge(number="GEN01"):
    return Bridge.objects.get(bridge_id=f"24-{number}")


def test_a_row_becomes_a_bridge_in_si_units_and_an_approved_inspection():
    (report,) = loaded(nbi({}))
    assert (report["kind"], counts(report), report["warnings"]) == ("nbi", (1, 0, 0), [])
    expected = {
        "name": "MAIN ST over MILL CREEK",
        "region": "MD county 031",
        "owner": "County Highway Agency",
        "latitude": 39.51,
        "longitude": -77.25,
        "year_built": 1960,
        "year_reconstructed": None,
        "material": "steel",
        "structure_type": "girder",
        "spans": 3,
        "max_span_m": 15.2,
        "width_m": 9.1,
        "adt": 1200,
        "truck_percent": 8,
        "detour_km": 5,
        "rating_factor": 1.5,
        "design_load": "standard",
        "status": "open",
        "scour": "stable",
        "inspection_interval_months": 24,
    }
    assert Bridge.objects.values(*expected).get(bridge_id="24-GEN01") == expected
    visit = Inspection.objects.approved().get()
    assert (visit.date_text, visit.ratings) == (
        "Jun 2015",
        {"deck": 7, "superstructure": 6, "substructure": 7},
    )
    bridge().full_clean()


def test_apostrophes_and_commas_inside_quoted_text_are_read_whole():
    loaded(nbi({"007": "'O'NEIL RD'", "006A": "'MAIN ST, N'", "009": "'BY JONES', 12\" PIPE'"}))
    assert (bridge().carries, bridge().crosses, bridge().adt) == ("O'NEIL RD", "MAIN ST, N", 1200)


def test_quirky_values():
    culvert = {"008": "C", "058": "N", "059": "N", "060": "N", "062": "6", "052": "0"}
    rows = {"008": "Z", "064": "0"}, culvert, {"008": "D", "090": "699"}, {"008": "M", "090": "1315"}
    (report,) = loaded(nbi(*rows, {"008": "L", "016": "0"}, {"008": "F", "063": "8", "064": "1.2"}))
    assert bridge("Z").rating_factor == 0
    assert (bridge("C").inspections.get().condition, bridge("C").width_m) == ("fair", 7.3)
    assert bridge("D").inspections.get().date == date(1999, 6, 1)
    assert bridge("M").inspections.get().date_text == "2015"
    assert (bridge("L").latitude, bridge("L").longitude) == (None, None)
    assert bridge("F").rating_factor == 1.2
    assert places(report["warnings"]) == [(5, "DATE_OF_INSPECT_090")]


@pytest.mark.parametrize(
    ("item", "text", "field"),
    [
        ("016", "39751200", "latitude"),
        ("016", "00393036", "latitude"),
        ("027", "60", "year_built"),
        ("027", "2150", "year_built"),
        ("029", "many", "adt"),
        ("109", "140", "truck_percent"),
        ("113", "Q", "scour"),
    ],
)
def test_a_doubtful_field_is_a_warning_and_a_blank(item, text, field):
    (report,) = loaded(nbi({item: text}))
    assert not getattr(bridge(), field)
    assert [(row, column[-3:]) for row, column in places(report["warnings"])] == [(2, item)]


def test_guam_lies_east_of_greenwich():
    loaded(nbi({"001": "66", "016": "13300000", "017": "144450000"}))
    assert Bridge.objects.values_list("latitude", "longitude").get() == (13.5, 144.75)


def test_routes_under_are_left_out_and_a_repeated_bridge_keeps_both_inspections():
    (report,) = loaded(nbi({"029": "50", "090": "617"}, {"005A": "2", "029": "90000"}, {"005A": "A"}, {}))
    assert (report["created"], report["skipped"]) == (1, 2)
    assert (bridge().adt, bridge().inspections.count()) == (50, 2)


def test_a_row_cut_short_is_an_error_and_nothing_is_stored_unless_it_is_skipped():
    cut = nbi({}, {"008": "GEN02"})[:-30]
    (report,) = loaded(cut)
    assert "cut short" in report["errors"][0]["message"]
    assert (report["errors"][0]["row"], counts(report), Bridge.objects.count()) == (3, (0, 0, 0), 0)
    (report,) = loaded(cut, skip_invalid=True)
    assert (report["created"], report["skipped"], Bridge.objects.count()) == (1, 1, 1)


def test_a_number_rounded_by_a_spreadsheet_is_refused():
    assert "spreadsheet" in loaded(nbi({"008": "1.00E+14"}))[0]["errors"][0]["message"]


def test_loading_twice_changes_nothing():
    loaded(nbi({}))
    before = stored(), Change.objects.count(), bridge().version
    assert counts(loaded(nbi({}))[0]) == (0, 0, 1)
    assert (stored(), Change.objects.count(), bridge().version) == before


def test_two_annual_files_with_the_same_inspection_date_give_one_inspection():
    newer = nbi({"029": "1500", "058": "6"}, {"008": "X", "090": "616"}, {"008": "Y", "090": "616"})
    for files in permutations([nbi({}), newer]):
        forget_everything()
        for file in files:
            loaded(file)
        assert (bridge().adt, bridge().inspections.get().deck) == (1500, 6)


def test_files_of_three_years_give_the_same_database_in_any_order():
    files = [
        nbi({"008": "000000000000042", "090": "591", "029": "100", "106": "1980", "113": "3"}),
        nbi({"008": "0042", "090": "505", "029": "200", "027": "2000"}),
        nbi({"008": "42   ", "090": "524", "029": "300", "027": "2000", "016": ""}),
    ]
    results = []
    for order in (files, files[::-1], [files[1], files[2], files[0]]):
        forget_everything()
        loaded(*order)
        results.append(stored())
    assert all(result == results[0] for result in results)
    assert (bridge("42").adt, bridge("42").latitude, bridge("42").inspections.count()) == (300, 39.51, 3)
    assert bridge("42").year_reconstructed is None  # that was the bridge which this one replaced


def test_a_stated_date_makes_a_file_the_newer_one():
    loaded(nbi({"090": "620"}))
    assert "--date" in loaded(nbi({"029": "7"}))[0]["warnings"][0]["message"]
    assert bridge().adt == 1200
    loaded(nbi({"029": "7"}), date="2021")
    assert bridge().adt == 7


def test_fixed_width_gives_the_same_as_delimited():
    loaded(nbi({}))
    expected = stored()
    forget_everything()
    (report,) = loaded(fixed_width() + fixed_width(record_type="2"))
    assert (report["kind"], report["skipped"], stored()) == ("nbi", 1, expected)


def test_a_fixed_width_record_cut_short_is_an_error():
    assert places(loaded(fixed_width() + fixed_width("B")[:300])[0]["errors"]) == [(2, None)]

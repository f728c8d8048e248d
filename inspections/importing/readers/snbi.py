"""JSON in the form of FHWA's Specifications for the National Bridge Inventory (SNBI, 2022).

A row number here is the bridge's place in the file's list.
"""

from dataclasses import replace
from typing import Any

import pandas as pd

from assets.vocabulary import COMPONENTS
from core.file_kinds import LoadOptions, Part
from core.tables import Column, Date, Integer, Number, Problem, Problems, Text, parse_columns
from core.tables.table import table_of
from core.tables.workbook import cell_text
from core.units import FOOT, MILE
from inspections.importing.network import Batch
from inspections.importing.readers import federal, us_codes
from inspections.importing.readers.documents import Records, records_in
from inspections.importing.readers.fields import Reading, blank_implausible, rate
from inspections.importing.readers.mapped import reject_future, stated_date, this_year
from inspections.importing.readers.us_columns import Code, State, StructureNumber
from inspections.importing.readers.us_elements import described, element_columns
from inspections.scales import NBI

# Codes that end in -T are FHWA's temporary ones, for values carried over from the 1995 guide.
MATERIALS: us_codes.Codes = {
    "concrete": ("C01 C02 CX CR-T", ""),
    "prestressed": ("C03 C04 C05 CP-T", ""),
    "steel": ("", "S"),
    "timber": ("", "T"),
    "masonry": ("", "M"),
    "metal": ("", "A, I"),
    "other": ("", "F, P, X"),
}
STRUCTURE_TYPES: us_codes.Codes = {
    "arch": ("", "A"),
    "box": ("", "B"),
    "frame": ("", "F"),
    "girder": ("", "G"),
    "cable": ("", "L"),
    "movable": ("", "M"),
    "culvert": ("C-T", "P"),
    "slab": ("", "S"),
    "truss": ("", "T"),
    "other": ("", "X, Z"),
}
STATUSES: us_codes.Codes = {
    "closed": ("C", ""),
    "posted": ("PP TP SP PD TD SD PM TM SM PP-T", ""),
    "open": ("N PO TO SO PA TA SA PR TR SR PA-T PR-T", ""),
}
VULNERABILITY: us_codes.Codes = {
    "unevaluated": ("0 E", ""),
    "stable": ("A AB-T", ""),
    "protected": ("B BCE-T", ""),
    "critical": ("C D CD-T", ""),
    "unknown-foundation": ("U", ""),
    "no-waterway": ("N", ""),
}
SCOUR_SEEN = {
    "0": "failed",
    "1": "imminent",
    "2": "critical-observed",
    "3": "critical-observed",
    "MA-T": "critical-observed",
}
OWNERS = {"S01": "1", "L01": "2", "L02": "3", "L03": "4", "S02": "11", "L04": "12", "SX": "21", "LX": "25"}
OWNERS |= {"P": "26", "R": "27", "S03": "31", "L05": "32", "U": "80"}
RATINGS = dict(zip(COMPONENTS, ("BC01", "BC02", "BC03", "BC04"), strict=True))

COLUMNS: list[Column] = [
    State("state", header="BL01", required=True),
    StructureNumber("number", header="BID01", required=True),
    StructureNumber("former_number", header="BID03"),
    Text("name", header="BID02", max_length=200),
    Text("county", header="BL02", max_length=100),
    Text("owner", header="BCL01", max_length=100),
    Text("carries", header="BF03 (carried)", max_length=200),
    Text("crosses", header="BF03 (below)", max_length=200),
    Number("latitude", header="BL05"),
    Number("longitude", header="BL06"),
    Integer("year_built", header="BW01"),
    Number("nbis_length", header="BG01", factor=FOOT),
    Number("length_m", header="BG02", factor=FOOT),
    Number("max_span_m", header="BG03", factor=FOOT),
    Number("width_m", header="BG05", factor=FOOT),
    Integer("spans", header="BSP02"),
    Code("material", MATERIALS, header="BSP04"),
    Code("structure_type", STRUCTURE_TYPES, header="BSP06"),
    Text("span_set", header="BSP01"),
    Integer("adt", header="BH09"),
    Number("trucks", header="BH10"),
    Number("detour_km", header="BH17", factor=MILE / 1000),
    Code("design_load", us_codes.DESIGN_LOADS, header="BLR01"),
    Number("rating_factor", header="BLR06"),
    Code("status", STATUSES, header="BPS01"),
    Code("scour", VULNERABILITY, header="BAP03"),
    Text("scour_seen", header="BC11"),
    Date("date", header="BIE02"),
    Integer("inspection_interval_months", header="BIE05"),
    *(Reading(name, header=key) for name, key in RATINGS.items()),
]
ELEMENT_COLUMNS = element_columns("BE01", "BE02", "BE03", ["BCS01", "BCS02", "BCS03", "BCS04"])
ROUTINE = "2"
NO_DETOUR_KM = 199
"""SNBI codes "no detour" as 999 miles; the 1995 guide's ceiling keeps the two kinds of file comparable."""


def bridges_in(document: Any) -> Records:
    """The list of bridges, which may stand alone, under one key, or be a single bridge."""
    candidates = [document, [document], *(document.values() if isinstance(document, dict) else ())]
    lists = (records_in(candidate) for candidate in candidates)
    return next((found for found in lists if any("BID01" in _keyed(bridge) for bridge in found[:20])), [])


def read_snbi(part: Part) -> Batch:
    problems, options = part.problems, part.options
    records = [_keyed(bridge) for bridge in bridges_in(part.document)]
    columns = [replace(column, lenient=True) for column in COLUMNS]
    items = problems.good_rows(_parsed(list(map(_flattened, records)), columns, options, problems))
    items = items.assign(bridge_id=federal.federal_ids(items["state"], items["number"]))
    reject_future(items["date"], "BIE02", problems)
    stated = stated_date(options)
    latest = (
        items["date"].clip(lower=federal.file_date(items["date"])) if items["date"].notna().any() else None
    )
    items["inventory_date"] = stated[0] if stated else latest

    ratings = rate(items[list(COMPONENTS)], NBI, RATINGS, problems, lenient=True)
    undated = items["date"].isna()
    if not stated:
        message = "The ratings have no date and count as this year's. Give one with --date."
        problems.warn_rows(items["date"][undated & (ratings["scale"] != "")], "BIE02", message)
    items.loc[undated, ["date", "date_precision"]] = stated or this_year()
    items = items.sort_values("date", kind="stable")
    visits = items[["bridge_id", "date", "date_precision"]]
    former = items[~items["former_number"].isin(["", "0"])]
    return Batch(
        _bridges(items, problems),
        former[["bridge_id"]].assign(former_id=federal.federal_ids(former["state"], former["former_number"])),
        visits.join(ratings).query("scale != ''"),
        _elements(records, options, problems).join(visits, how="inner"),
        federal=True,
    )


def _keyed(record: dict[str, Any]) -> dict[str, Any]:
    """ "B.ID.01" and "bid01" are BID01."""
    return {key.replace(".", "").upper(): value for key, value in record.items()}


def _children(bridge: dict[str, Any], name: str) -> Records:
    return [_keyed(child) for child in records_in(bridge.get(name))]


def _text(record: dict[str, Any], key: str) -> str:
    return cell_text(record.get(key)).strip().upper()


def _flattened(bridge: dict[str, Any]) -> dict[str, Any]:
    """The bridge's own items with those of its main spans, busiest road, latest posting and latest inspection."""
    spans, features = _children(bridge, "SPANSETS"), _children(bridge, "FEATURES")
    main = min(spans, key=lambda span: _text(span, "BSP01")[:1] not in ("M", "C"), default={})
    counts = [_text(span, "BSP02") for span in spans if not _text(span, "BSP01").startswith(("V", "W"))]
    carried = [feature for feature in features if _text(feature, "BF02") in ("C", "T", "L")]
    below = [feature for feature in features if _text(feature, "BF02") == "B"]
    road = max(carried, key=lambda feature: _text(feature, "BH09").zfill(12), default={})
    posting = max(_children(bridge, "POSTINGSTATUSES"), key=lambda status: _text(status, "BPS02"), default={})
    visits = sorted(
        _children(bridge, "INSPECTIONS"), key=lambda visit: _text(visit, "BIE02") or _text(visit, "BIE03")
    )
    latest = visits[-1] if visits else {}
    routine = [visit for visit in visits if _text(visit, "BIE01") == ROUTINE] or [latest]
    derived = {
        "BSP02": sum(int(count[:9]) for count in counts if count.isdecimal()) or None,
        "BF03 (carried)": road.get("BF03"),
        "BF03 (below)": below[0].get("BF03") if below else None,
        "BIE02": latest.get("BIE02") or latest.get("BIE03"),
        "BIE05": routine[-1].get("BIE05"),
    }
    return (
        bridge | main | road | posting | {key: value for key, value in derived.items() if value is not None}
    )


def _parsed(
    records: Records, columns: list[Column], options: LoadOptions, problems: Problems
) -> pd.DataFrame:
    keys = [column.names[0] for column in columns]
    rows = ([cell_text(record.get(key)) for key in keys] for record in records)
    return parse_columns(table_of(keys, rows, options, problems), columns)


def _bridges(items: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    taken = [
        "bridge_id",
        "inventory_date",
        "carries",
        "crosses",
        "latitude",
        "longitude",
        "year_built",
        "spans",
    ]
    taken += ["material", "adt", "design_load", "rating_factor", "status", "inspection_interval_months"]
    seen = items["scour_seen"].str.upper()
    scour = items["scour"].mask((items["scour"] == "") & (seen == "N"), "no-waterway")
    owners = {code: us_codes.OWNERS[number] for code, number in OWNERS.items()}
    bridges = items[taken].assign(
        name=items["name"].where(items["name"] != "", federal.names(items["carries"], items["crosses"])),
        region=federal.regions(items["state"], items["county"]),
        owner=items["owner"].map(owners).fillna(items["owner"]),
        structure_type=items["structure_type"].mask(
            items["span_set"].str.upper().str.startswith("C"), "culvert"
        ),
        length_m=items["length_m"].fillna(items["nbis_length"]).round(2),
        max_span_m=items["max_span_m"].round(2),
        width_m=items["width_m"].round(2),
        truck_percent=federal.percent(items["trucks"], items["adt"]),
        detour_km=items["detour_km"].clip(upper=NO_DETOUR_KM).round(1),
        scour=seen.map(SCOUR_SEEN).fillna(scour),
    )
    headers = {column.name: column.names[0] for column in COLUMNS}
    bridges = federal.within_limits(bridges, headers, problems)
    blank_implausible(bridges, headers, problems)
    return bridges


def _elements(records: Records, options: LoadOptions, problems: Problems) -> pd.DataFrame:
    """Indexed by the bridge's row. A doubtful element is left out with a warning, and its bridge is kept."""
    listed = [
        (row, element) for row, bridge in enumerate(records, 1) for element in _children(bridge, "ELEMENTS")
    ]
    doubts = Problems(problems.file)
    rows = described(
        _parsed([element for _, element in listed], ELEMENT_COLUMNS, options, doubts), "BE03", doubts
    )
    problems.warnings += [
        Problem(listed[(doubt.row or 1) - 1][0], doubt.column, f"{doubt.message} The element was left out.")
        for doubt in doubts.errors
    ]
    rows = doubts.good_rows(rows)
    return rows.set_axis(pd.Index([listed[number - 1][0] for number in rows.index], dtype="int64"))

"""The stored network as BetaSpan's own tables, which load again unchanged."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

import pandas as pd
from django.db.models import QuerySet

from assets.models.bridges import Bridge
from core.errors import InputError
from core.tables import CSV_TYPE, XLSX_TYPE, csv_bytes, xlsx_bytes
from core.tables.write import plain_value
from inspections.condition import RATED
from inspections.importing.network import RECORDS, STATES, Network
from inspections.importing.parts import TABLES_BESIDE_POINTS
from inspections.importing.readers.fields import QUANTITY_TOLERANCE
from inspections.importing.store import read_stored

CONTENT_TYPES = {
    "csv": CSV_TYPE,
    "xlsx": XLSX_TYPE,
    "geojson": "application/geo+json",
    "zip": "application/zip",
}
TABLES = ("bridges", "inspections", "elements", "works")
BRIDGES_AT_ONCE = 20_000
DATE_LENGTHS = {"day": 10, "month": 7, "year": 4}


def export(bridges: QuerySet[Bridge], form: str, table: str = "") -> bytes:
    """All tables, or one. A CSV file of all holds the bridges and their inspections, one row an inspection."""
    tables = export_tables(bridges)
    if form == "geojson":
        if table not in ("", "bridges"):
            raise InputError("GeoJSON is a layer of bridges. Choose another format for one table alone.")
        return _geojson(tables, () if table else TABLES_BESIDE_POINTS)
    if form == "csv":
        return csv_bytes(
            tables[table] if table else tables["bridges"].merge(tables["inspections"], "left", "bridge_id")
        )
    chosen = {
        name: tables[name]
        for name in TABLES
        if name == table or (not table and (name == "bridges" or len(tables[name])))
    }
    return (
        xlsx_bytes({name.capitalize(): frame for name, frame in chosen.items()})
        if form == "xlsx"
        else _zip(chosen)
    )


def csv_in_parts(bridges: QuerySet[Bridge], table: str = "") -> Iterator[bytes]:
    """The same CSV file, so many bridges at a time that a national network streams."""
    starts = list(bridges.order_by("pk").values_list("pk", flat=True))[::BRIDGES_AT_ONCE] or [0]
    for number, (first, following) in enumerate(zip_longest(starts, starts[1:])):
        part = bridges.filter(pk__gte=first, **({"pk__lt": following} if following else {}))
        content = export(part, "csv", table)
        yield content.split(b"\n", 1)[1] if number else content


def export_tables(bridges: QuerySet[Bridge]) -> dict[str, pd.DataFrame]:
    """Of inspections, only the approved."""
    network = read_stored(bridges).network
    network["inspections"]["date"] = date_texts(network["inspections"])
    former = network["aliases"].groupby("bridge")["former_id"].agg("; ".join)
    tables = {
        "bridges": network["bridges"].assign(former_ids=former),
        "inspections": _inspections(network),
        "elements": _elements(network),
        "works": _named(network, network["works"])[
            ["bridge_id", "date", "kind", "component", "cost", "description"]
        ],
    }
    order = ("bridge_id", "date", "element", "parent_code")
    return {
        name: frame.sort_values([c for c in order if c in frame], kind="stable")
        for name, frame in tables.items()
    }


def date_texts(visits: pd.DataFrame) -> list[str]:
    """Each date with no more detail than is known: 2024-03-31, 2024-03 or 2024."""
    pairs = zip(visits["date"].to_numpy().astype(str).tolist(), visits["date_precision"], strict=True)
    return [day[: DATE_LENGTHS[precision]] for day, precision in pairs]


def _named(network: Network, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(bridge_id=network["bridges"]["bridge_id"].to_numpy()[rows["bridge"]])


def _inspections(network: Network) -> pd.DataFrame:
    """Each rating as it was recorded, on its own scale."""
    visits = network["inspections"].query("status == 'approved'")
    visits = visits[visits[list(RATED)].notna().any(axis=1) | (visits["notes"] != "")]
    as_read = visits["readings"] != ""
    readings = pd.DataFrame(
        list(map(json.loads, visits["readings"][as_read])), visits.index[as_read], list(RATED)
    )
    ratings = {name: visits[name].astype(object).mask(as_read, readings[name]) for name in RATED}
    visits = _named(network, visits.assign(**ratings, scale=visits["scale"].where(as_read, "nbi")))
    return visits[["bridge_id", "date", *RATED, "scale", "notes"]]


def _elements(network: Network) -> pd.DataFrame:
    """A row for each condition found. An element whose own quantity no such row gives has an undated row too."""
    elements = _named(network, network["elements"])
    found = network["conditions"].join(network["inspections"][["date", "status"]], on="inspection")
    found = found.query("status == 'approved'").join(elements.drop(columns="quantity"), on="element")
    found = found.assign(quantity=found[list(STATES)].sum(axis=1).round(8)).sort_values("date", kind="stable")
    is_latest = ~found["element"].duplicated(keep="last")
    own = found["element"].map(elements["quantity"])
    agrees = is_latest & ((found["quantity"] - own).abs() <= QUANTITY_TOLERANCE * own)
    found["quantity"] = found["quantity"].mask(agrees, own)
    rows = pd.concat([found, elements.drop(found["element"][agrees])]).drop(columns="element")
    columns = ["bridge_id", "date", "element", "parent_code", *RECORDS["elements"].values, *STATES]
    return rows.rename(columns={"code": "element"})[columns]


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [list(map(plain_value, values.tolist())) for _, values in frame.items()]
    return [dict(zip(frame.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _geojson(tables: Mapping[str, pd.DataFrame], beside: tuple[str, ...]) -> bytes:
    """The other tables stand beside the features, where a GIS ignores them (RFC 7946, section 6.1)."""
    features = []
    for bridge in _records(tables["bridges"]):
        position = [bridge.pop("longitude"), bridge.pop("latitude")]
        point = None if None in position else {"type": "Point", "coordinates": position}
        features.append({"type": "Feature", "geometry": point, "properties": bridge})
    document = {"type": "FeatureCollection", "features": features} | {n: _records(tables[n]) for n in beside}
    return json.dumps(document, ensure_ascii=False, allow_nan=False, default=str).encode()


def _zip(tables: Mapping[str, pd.DataFrame]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, frame in tables.items():
            archive.writestr(f"{name}.csv", csv_bytes(frame))
    return output.getvalue()

"""JSON documents, and GeoJSON points as a table."""

import json
import re
from typing import Any

import numpy as np

from core.errors import InputError
from core.file_kinds import LoadOptions
from core.tables import Problems, Source, Table, header_key, limits
from core.tables.table import table_of
from core.tables.text import clean, open_text
from core.tables.workbook import cell_text

Records = list[dict[str, Any]]
WGS84 = re.compile(
    r"CRS84|\D(4326|4269|4258)\b"
)  # with the North American and European datums, within 2 m of it


def read_json(source: Source, options: LoadOptions, problems: Problems) -> Any:
    text = open_text(source, options.encoding, problems).read()
    try:
        document = json.loads(text, parse_constant=lambda _: None)
        too_deep = _depth(text) > limits.MAX_NESTING
    except RecursionError:
        too_deep = True
    except ValueError as error:
        raise InputError(f"{source.name}: the JSON is damaged or cut short: {error}.") from error
    if too_deep:
        raise InputError(f"{source.name}: nested deeper than the limit of {limits.MAX_NESTING} levels.")
    return document


def _depth(text: str) -> int:
    outside_strings = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    codes = np.frombuffer(re.sub(r"[^\[\]{}]+", "", outside_strings).encode(), dtype=np.uint8)
    return int(np.where(np.isin(codes, list(b"[{")), 1, -1).cumsum().max(initial=0))


def records_in(value: Any) -> Records:
    """The objects of a JSON list; anything else in it counts as an empty one, which keeps the numbering."""
    return [item if isinstance(item, dict) else {} for item in value] if isinstance(value, list) else []


def records_table(records: Records, options: LoadOptions, problems: Problems) -> Table:
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = ([cell_text(record.get(key)) for key in keys] for record in records)
    return table_of([clean(key) or "(no name)" for key in keys] or ["bridge_id"], rows, options, problems)


def holds_points(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        return False
    kinds = {str(_member(feature, "geometry").get("type")) for feature in records_in(document["features"])}
    return not kinds & {"LineString", "MultiLineString"}


def points_table(document: dict[str, Any], options: LoadOptions, problems: Problems) -> Table:
    """Each feature's properties as a row, with its point as latitude and longitude."""
    system = _member(_member(document, "crs"), "properties").get("name", "CRS84")
    if not WGS84.search(str(system)):
        raise InputError(
            f"{problems.file}: the coordinates are in {system}. Save the layer in WGS 84 (EPSG:4326)."
        )
    records = []
    for number, feature in enumerate(records_in(document["features"]), 1):
        record, geometry = _member(feature, "properties"), _member(feature, "geometry")
        point = geometry.get("coordinates")
        if geometry.get("type") == "MultiPoint" and isinstance(point, list) and point:
            point = point[0]
        if isinstance(point, list) and len(point) >= 2 and not isinstance(point[0], list):
            record = {k: v for k, v in record.items() if header_key(k) not in ("latitude", "longitude")}
            record |= {"longitude": point[0], "latitude": point[1]}
        elif geometry:
            problems.warn(number, "geometry", "This is not a point. The position was left blank.")
        records.append(record)
    return records_table(records, options, problems)


def _member(parent: dict[str, Any], key: str) -> dict[str, Any]:
    return value if isinstance(value := parent.get(key), dict) else {}
